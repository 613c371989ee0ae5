//! Calling built-ins and a script's own functions.

use super::binding::{Argument, Bound};
use super::builtin::{Builtin, Run, unknown_option};
use super::{Callable, Environment, Evaluated, Evaluator, Invocation, Type, Value};
use crate::base::words::counted;
use crate::base::{Fault, fault, limits, work};
use crate::fuzzy::{Item, Kind};
use crate::syntax::source::At;
use crate::syntax::tree::{Call, Expr, Function, Name, Node};
use crate::syntax::{Problem, Span};
use std::time::Instant;

impl Evaluator<'_> {
    pub(super) fn call(&mut self, call: &Call, piped: Option<Value>) -> Evaluated {
        let name = &call.name;
        let meaning = self.environment.meaning(name.symbol);
        if let (Some(_), Some(Value::Function(callable))) = (name.local, self.variable(name)) {
            return self.call_known(&callable.clone(), call, piped);
        }
        if let Some(function) = &meaning.function {
            return self.call_function(function, call, piped);
        }
        match self.environment.operation(name.symbol) {
            Some(callable) => self.call_known(&callable, call, piped),
            None => Err(self
                .environment
                .unknown_operation(name.symbol, self.variable(name).is_some()))
            .at(name.span),
        }
    }

    fn call_known(&mut self, callable: &Callable, call: &Call, piped: Option<Value>) -> Evaluated {
        match (callable, &call.arguments[..]) {
            (Callable::Script(function), _) => self.call_function(function, call, piped),
            // `sin(t)` on a crisp number needs none of the general matching.
            (
                Callable::Builtin(
                    builtin @ Builtin {
                        run: Run::Numeric(formula, _),
                        ..
                    },
                ),
                [only],
            ) if piped.is_none() && call.options.is_empty() => {
                let value = self.evaluate(only)?;
                if let Value::Number(number) = value
                    && let result = formula(number)
                    && result.is_finite()
                {
                    return Ok(Value::Number(result));
                }
                self.run(
                    builtin,
                    Bound::new(builtin, call.span),
                    vec![Argument {
                        value,
                        expr: Some(only),
                    }],
                    false,
                )
            }
            (
                Callable::Builtin(
                    builtin @ Builtin {
                        run: Run::Tracks(kind, _),
                        ..
                    },
                ),
                tracks,
            ) if piped.is_none() && call.options.is_empty() && tracks.len() == kind.tracks() => {
                let mut values = [const { Value::Bool(false) }; 5];
                for (value, expr) in values.iter_mut().zip(tracks) {
                    *value = self.evaluate(expr)?;
                }
                if let Some(item) = plain_tracks(*kind, &values[..tracks.len()]) {
                    return Ok(Value::Item(item.into()));
                }
                let arguments = values
                    .into_iter()
                    .zip(tracks)
                    .map(|(value, expr)| Argument {
                        value,
                        expr: Some(expr),
                    });
                self.run(
                    builtin,
                    Bound::new(builtin, call.span),
                    arguments.collect(),
                    false,
                )
            }
            (Callable::Builtin(builtin), _) => self.call_builtin(builtin, call, piped),
        }
    }

    /// Calls with one argument, for the engine.
    pub(super) fn apply(&mut self, callable: &Callable, value: Value, span: Span) -> Evaluated {
        self.call_known(
            callable,
            &Call::bare(Name {
                symbol: Environment::IT,
                local: None,
                span,
            }),
            Some(value),
        )
    }

    /// Where a function is wanted, a bare name passes the operation and does not run it.
    fn argument(&mut self, expr: &Expr, may_be_function: bool) -> Evaluated {
        if let (true, Node::Name(name)) = (may_be_function, &expr.node)
            && self.variable(name).is_none()
            && let Some(callable) = self.environment.operation(name.symbol)
        {
            return Ok(Value::Function(callable));
        }
        self.evaluate(expr)
    }

    fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        call: &Call,
        piped: Option<Value>,
    ) -> Evaluated {
        let was_piped = piped.is_some();
        let mut arguments = Vec::with_capacity(call.arguments.len() + 1);
        arguments.extend(piped.map(|value| Argument { value, expr: None }));
        for expr in &call.arguments {
            let value =
                self.argument(expr, builtin.parameters[0].takes.overlaps(Type::FUNCTION))?;
            arguments.push(Argument {
                value,
                expr: Some(expr),
            });
        }
        let mut bound = Bound::new(builtin, call.span);
        for (name, expr) in &call.options {
            let index = builtin
                .option_index(self.environment.text(name.symbol))
                .at(name.span)?;
            let parameter = &builtin.parameters[index];
            if let Node::Name(word) = &expr.node
                && let text = self.environment.text(word.symbol)
                && parameter.choices.contains(&text)
                && self.variable(word).is_none()
                && self.environment.meaning(word.symbol).function.is_none()
            {
                return Err(
                    fault!("`{text}` is not defined"; "text goes in quotes: {}=\"{text}\"", parameter.name),
                )
                .at(expr.span);
            }
            let value = self.argument(expr, parameter.takes.overlaps(Type::FUNCTION))?;
            bound.set(
                index,
                Argument {
                    value,
                    expr: Some(expr),
                },
            )?;
        }
        self.run(builtin, bound, arguments, was_piped)
    }

    fn run<'e>(
        &mut self,
        builtin: &'static Builtin,
        mut bound: Bound<'e>,
        arguments: Vec<Argument<'e>>,
        piped: bool,
    ) -> Evaluated {
        bound.place(
            arguments,
            piped,
            self.environment.meaning(Environment::IT).variable.as_ref(),
        )?;
        let started = self.host.keeps_time().then(Instant::now);
        let mut invocation = Invocation {
            builtin,
            arguments: &bound.values,
            environment: self.environment,
            host: self.host,
            warnings: Vec::new(),
        };
        let result = match builtin.run {
            Run::Checked(run) | Run::Numeric(_, run) => {
                run(&mut invocation).and_then(Value::finite)
            }
            Run::Finite(run) | Run::Tracks(_, run) => run(&mut invocation),
        };
        for warning in invocation.warnings {
            self.host.warn(bound.locate(warning));
        }
        if let Some(started) = started {
            self.host.took(builtin.name, started.elapsed());
        }
        work::proceed()
            .and(result)
            .map_err(|fault| bound.locate(fault))
    }

    fn call_function(
        &mut self,
        function: &Function,
        call: &Call,
        piped: Option<Value>,
    ) -> Evaluated {
        let (frame, wanted) = (self.stack.len(), function.parameters.len());
        let given = usize::from(piped.is_some()) + call.arguments.len() + call.options.len();
        let it = self.environment.meaning(Environment::IT).variable.as_ref();
        let subject = match it {
            Some(it) if given + 1 == wanted && piped.is_none() && !names_first(function, call) => {
                Some(it.clone())
            }
            _ if given == wanted => piped,
            _ => return Err(wrong_count(self.environment, function, given)).at(call.span),
        };
        // Arguments wait aside, since a comprehension among them takes the next free slot.
        let mut values: smallvec::SmallVec<[Value; 4]> = subject.into_iter().collect();
        for expr in &call.arguments {
            values.push(self.argument(expr, true)?);
        }
        let unplaced = &function.parameters[values.len()..];
        if let Some((name, _)) = call
            .options
            .iter()
            .find(|(name, _)| !unplaced.contains(&name.symbol))
        {
            let names = unplaced.iter().map(|symbol| self.environment.text(*symbol));
            return Err(unknown_option(
                &function.text,
                self.environment.text(name.symbol),
                names,
            ))
            .at(name.span);
        }
        for (_, expr) in unplaced
            .iter()
            .filter_map(|symbol| call.options.iter().find(|(name, _)| name.symbol == *symbol))
        {
            values.push(self.argument(expr, true)?);
        }
        if self.calls >= limits::DEPTH {
            return Err(
                fault!("calls are nested more than {} deep, which is the limit", limits::DEPTH;
                "a function that calls itself needs a case in which it stops"),
            )
            .at(call.span);
        }
        work::proceed().at(call.span)?;
        self.stack.extend(values);
        let outer = std::mem::replace(&mut self.frame, frame);
        self.calls += 1;
        let result = work::with_stack(|| self.evaluate(&function.body));
        self.calls -= 1;
        self.frame = outer;
        self.stack.truncate(frame);
        result.map_err(|problem: Problem| problem.called_from(call.span))
    }
}

/// From ascending crisp numbers, or crisp points of one layout.
fn plain_tracks(kind: Kind, values: &[Value]) -> Option<Item> {
    let layout = values[0].as_row()?.0;
    let mut item = Item::zero(layout.with_kind(kind));
    let mut channels =
        (layout.kind == Kind::Crisp && layout.dim() <= 3).then(|| item.row_mut().iter_mut())?;
    for value in values {
        let (_, row) = value.as_row().filter(|(own, _)| *own == layout)?;
        row.iter()
            .zip(&mut channels)
            .for_each(|(number, channel)| *channel = *number);
    }
    (!layout.is_number() || item.row().is_sorted()).then_some(item)
}

fn names_first(function: &Function, call: &Call) -> bool {
    call.options
        .iter()
        .any(|(name, _)| name.symbol == function.parameters[0])
}

fn wrong_count(environment: &Environment, function: &Function, given: usize) -> Fault {
    let names: Vec<&str> = function
        .parameters
        .iter()
        .map(|symbol| environment.text(*symbol))
        .collect();
    fault!("`{}` takes {}, but is given {given}", function.text, counted(names.len(), "argument");
        "it is called as `{}({})`, with no space before the bracket", function.text, names.join(", "))
}
