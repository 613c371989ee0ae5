//! Calling built-ins and a script's own functions.

use super::binding::{Argument, Bound};
use super::builtin::{Builtin, Run, unknown_option};
use super::{Callable, Environment, Evaluated, Evaluator, Invocation, Type, Value, literal};
use crate::base::words::counted;
use crate::base::{Fault, fault, limits, work};
use crate::fuzzy::{Kind, MOST_TRACKS};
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
        let builtin = match callable {
            Callable::Script(function) => return self.call_function(function, call, piped),
            Callable::Builtin(builtin) => builtin,
        };
        let given = usize::from(piped.is_some()) + call.arguments.len() + call.options.len();
        let builtin = builtin.variant_for(given);

        // Calls that scripts make by the million skip the general matching.
        let is_plain = given == call.arguments.len();
        match builtin.run {
            Run::Numeric(formula, _) if is_plain && given == 1 => {
                self.call_numeric(builtin, formula, call)
            }
            Run::Literal { spelling, .. } if is_plain && spelling.takes_tracks(given) => {
                self.call_literal(builtin, spelling.kind, call)
            }
            _ => self.call_builtin(builtin, call, piped),
        }
    }

    #[inline]
    fn call_numeric(
        &mut self,
        builtin: &'static Builtin,
        formula: fn(f64) -> f64,
        call: &Call,
    ) -> Evaluated {
        let expr = &call.arguments[0];
        let value = self.evaluate(expr)?;
        if let Value::Number(number) = value
            && let result = formula(number)
            && result.is_finite()
        {
            return Ok(Value::Number(result));
        }

        let arguments = vec![Argument {
            value,
            expr: Some(expr),
        }];
        self.run(builtin, Bound::new(builtin, call.span), arguments, false)
    }

    fn call_literal(&mut self, builtin: &'static Builtin, kind: Kind, call: &Call) -> Evaluated {
        let mut values = [const { Value::Bool(false) }; MOST_TRACKS];
        for (value, expr) in values.iter_mut().zip(&call.arguments) {
            *value = self.evaluate(expr)?;
        }
        if let Some(item) = literal::from_plain_tracks(kind, &values[..call.arguments.len()]) {
            return Ok(Value::Item(item.into()));
        }

        let arguments = values.into_iter().zip(&call.arguments);
        let arguments = arguments.map(|(value, expr)| Argument {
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
            Run::Finite(run) => run(&mut invocation),
            Run::Literal { spelling, .. } => literal::from_call(spelling, &invocation),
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
