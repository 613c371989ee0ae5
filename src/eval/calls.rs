//! Calling built-ins and a script's own functions.

use super::binding::{Argument, Bound, First};
use super::builtin::{Builtin, Parameter, Run, unknown_option};
use super::callable::{Closure, Foreign};
use super::evaluator::{Evaluated, Evaluator};
use super::{Callable, Environment, Invocation, Type, Value, literal};
use crate::base::words::counted;
use crate::base::{Fault, fault, limits, work};
use crate::fuzzy::{Kind, MOST_TRACKS};
use crate::syntax::source::At;
use crate::syntax::tree::{Call, Expr, Function, FunctionBody, Node};
use crate::syntax::{Problem, Span, Symbol};
use smallvec::SmallVec;
use std::sync::Arc;
use std::time::Instant;

impl Evaluator<'_> {
    pub(super) fn call(&mut self, call: &Call, piped: Option<Value>) -> Evaluated {
        let name = &call.name;
        let meaning = self.environment.meaning(name.symbol);
        if let (Some(_), Some(Value::Function(callable))) = (name.local, self.variable(name)) {
            return self.call_known(&callable.clone(), call, piped);
        }
        if let Some(function) = &meaning.function {
            return self.call_function(function, None, call, piped);
        }
        if let Some(callable) = self.environment.operation(name.symbol) {
            return self.call_known(&callable, call, piped);
        }

        let fault = match self.variable(name) {
            Some(_) => self.environment.not_an_operation(name.symbol),
            None => self.environment.unknown_operation(name.symbol),
        };
        Err(fault).at(name.span)
    }

    fn call_known(&mut self, callable: &Callable, call: &Call, piped: Option<Value>) -> Evaluated {
        let builtin = match callable {
            Callable::Builtin(builtin) => builtin,
            Callable::Foreign(foreign) => return self.call_foreign(foreign, call, piped),
            Callable::Script(function) => return self.call_function(function, None, call, piped),
            Callable::Closure(closure) => {
                return self.call_function(&closure.function, Some(closure), call, piped);
            }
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
            Run::Record => self.record(call, piped),
            _ => self.call_builtin(builtin, call, piped),
        }
    }

    fn call_foreign(&mut self, foreign: &Foreign, call: &Call, piped: Option<Value>) -> Evaluated {
        if let Some((name, _)) = call.options.first() {
            let option = self.environment.text(name.symbol);
            return Err(unknown_option(&foreign.name, option, std::iter::empty())).at(name.span);
        }

        let mut values = Vec::from_iter(piped);
        for expr in &call.arguments {
            values.push(self.evaluate(expr)?);
        }
        (foreign.body)(values).at(call.span)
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

        let bound = Bound::new(builtin, call.span);
        let arguments = vec![Argument::written(value, expr)];
        self.run(builtin, bound, arguments, First::Written)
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
        let arguments = arguments.map(|(value, expr)| Argument::written(value, expr));
        let bound = Bound::new(builtin, call.span);
        self.run(builtin, bound, arguments.collect(), First::Written)
    }

    /// Calls with one argument, for the engine.
    pub(super) fn apply(&mut self, callable: &Callable, value: Value, span: Span) -> Evaluated {
        let name = Environment::it_at(span);
        self.call_known(callable, &Call::bare(name), Some(value))
    }

    /// Calls a function with these values as all its arguments.
    pub(super) fn apply_to_all(
        &mut self,
        callable: &Callable,
        values: Vec<Value>,
        span: Span,
    ) -> Evaluated {
        let (function, closure) = match callable {
            Callable::Script(function) => (function, None),
            Callable::Closure(closure) => (&closure.function, Some(closure)),
            Callable::Foreign(foreign) => return (foreign.body)(values).at(span),
            Callable::Builtin(builtin) => {
                let builtin = builtin.variant_for(values.len());
                let arguments = values.into_iter().map(Argument::implied).collect();
                let bound = Bound::new(builtin, span);
                return self.run(builtin, bound, arguments, First::Written);
            }
        };
        if values.len() != function.parameters.len() {
            return Err(wrong_count(self.environment, function, values.len())).at(span);
        }
        if self.calls >= limits::DEPTH {
            return Err(too_deep()).at(span);
        }
        work::proceed().at(span)?;

        let frame = self.stack.len();
        self.push_captured(closure);
        self.stack.extend(values);
        match self.evaluate_in_frame(&function.body, frame) {
            Ok(Value::Nothing) => Err(no_value(function)).at(span),
            result => result,
        }
    }

    /// Where a function may be wanted, a bare name passes the operation and does not run it.
    fn argument(&mut self, expr: &Expr, wanted: Type) -> Evaluated {
        if let Node::Name(name) = &expr.node
            && wanted.overlaps(Type::FUNCTION)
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
        let first = match piped {
            Some(_) => First::Piped,
            None => First::Written,
        };
        let mut arguments = Vec::with_capacity(call.arguments.len() + 1);
        arguments.extend(piped.map(Argument::implied));
        for expr in &call.arguments {
            let value = self.argument(expr, builtin.parameters[0].takes)?;
            arguments.push(Argument::written(value, expr));
        }

        let mut bound = Bound::new(builtin, call.span);
        bound.next = call.next;
        for (name, expr) in &call.options {
            let option = self.environment.text(name.symbol);
            let index = builtin.option_index(option).at(name.span)?;
            let parameter = &builtin.parameters[index];
            self.check_quoted(parameter, expr)?;

            let value = self.argument(expr, parameter.takes)?;
            bound.set(index, Argument::written(value, expr))?;
        }

        self.run(builtin, bound, arguments, first)
    }

    /// Refuses one of a parameter's choices that is written without its quotes.
    fn check_quoted(&self, parameter: &Parameter, expr: &Expr) -> Evaluated<()> {
        if let Node::Name(word) = &expr.node
            && let text = self.environment.text(word.symbol)
            && parameter.choices.contains(&text)
            && self.variable(word).is_none()
            && self.environment.meaning(word.symbol).function.is_none()
        {
            let fault = fault!(
                "`{text}` is not defined";
                "text goes in quotes: {}=\"{text}\"", parameter.name
            );
            return Err(fault).at(expr.span);
        }
        Ok(())
    }

    fn run<'e>(
        &mut self,
        builtin: &'static Builtin,
        mut bound: Bound<'e>,
        arguments: Vec<Argument<'e>>,
        first: First,
    ) -> Evaluated {
        bound.place(arguments, first, self.it())?;

        let started = self.host.keeps_time().then(Instant::now);
        let mut invocation = Invocation {
            builtin,
            arguments: &bound.values,
            environment: self.environment,
            span: bound.span,
            calls: self.calls,
            host: self.host,
            warnings: Vec::new(),
        };
        let result = builtin.compute(&mut invocation);

        for warning in invocation.warnings {
            let next = bound.next.map(|name| self.environment.text(name.symbol));
            if !next.is_some_and(|next| warning.remedies.contains(&next)) {
                self.host.warn(bound.locate(warning));
            }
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
        closure: Option<&Arc<Closure>>,
        call: &Call,
        piped: Option<Value>,
    ) -> Evaluated {
        let frame = self.stack.len();
        let wanted = function.parameters.len();
        let given = usize::from(piped.is_some()) + call.arguments.len() + call.options.len();
        let subject = match self.it() {
            Some(it) if given + 1 == wanted && piped.is_none() && !names_first(function, call) => {
                Some(it.clone())
            }
            _ if given == wanted => piped,
            _ => return Err(wrong_count(self.environment, function, given)).at(call.span),
        };

        // Arguments wait aside, since a comprehension among them takes the next free slot.
        let mut values = SmallVec::<[Value; 4]>::new();
        if let Some(subject) = subject {
            values.push(subject);
        }
        for expr in &call.arguments {
            values.push(self.argument(expr, Type::FUNCTION)?);
        }

        let unplaced = &function.parameters[values.len()..];
        self.check_options(function, call, unplaced)?;
        for symbol in unplaced {
            if let Some((_, expr)) = call.options.iter().find(|(name, _)| name.symbol == *symbol) {
                values.push(self.argument(expr, Type::FUNCTION)?);
            }
        }

        if self.calls >= limits::DEPTH {
            return Err(too_deep()).at(call.span);
        }
        work::proceed().at(call.span)?;

        self.push_captured(closure);
        for value in values {
            self.stack.push(value);
        }
        match self.evaluate_in_frame(&function.body, frame) {
            Ok(Value::Nothing) if !call.ends_line => Err(no_value(function)).at(call.span),
            result => result.map_err(|problem: Problem| problem.called_from(call.span)),
        }
    }

    /// Starts a frame with what a function keeps.
    #[inline]
    fn push_captured(&mut self, closure: Option<&Arc<Closure>>) {
        let Some(closure) = closure else { return };
        let frame = self.stack.len();
        self.stack.extend_from_slice(&closure.captured);
        if let Some(slot) = closure.function.own_slot {
            self.stack[frame + slot] = Value::Function(Callable::Closure(closure.clone()));
        }
    }

    /// Each option must name one of the `unplaced` parameters.
    #[inline]
    fn check_options(
        &self,
        function: &Function,
        call: &Call,
        unplaced: &[Symbol],
    ) -> Evaluated<()> {
        for (name, _) in &call.options {
            if !unplaced.contains(&name.symbol) {
                let option = self.environment.text(name.symbol);
                let known = unplaced.iter().map(|symbol| self.environment.text(*symbol));
                return Err(unknown_option(&function.text, option, known)).at(name.span);
            }
        }
        Ok(())
    }

    /// With the locals that lie on the stack from `frame` on, which it then drops.
    #[inline(always)]
    fn evaluate_in_frame(&mut self, body: &FunctionBody, frame: usize) -> Evaluated {
        let outer = std::mem::replace(&mut self.frame, frame);
        self.calls += 1;

        let result = work::with_stack(|| self.body(body));

        self.calls -= 1;
        self.frame = outer;
        self.stack.truncate(frame);
        result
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
    fault!(
        "`{}` takes {}, but is given {given}", function.text, counted(names.len(), "argument");
        "it is called as `{}({})`, with no space before the bracket",
        function.text, names.join(", ")
    )
}

#[cold]
fn no_value(function: &Function) -> Fault {
    fault!(
        "`{}` gives no value here", function.text;
        "a function's value is that of a `return`, or else its last line: an expression, or an \
         `if` whose every branch ends in one"
    )
}

fn too_deep() -> Fault {
    fault!(
        "calls are nested more than {} deep, which is the limit", limits::DEPTH;
        "a function that calls itself needs a case in which it stops"
    )
}
