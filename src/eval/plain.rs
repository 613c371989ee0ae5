//! Expressions and functions of crisp numbers alone, which are most of any loop.
//!
//! This has no effects and reports no errors. At anything else it gives up, and the general
//! evaluator starts over. An expression on which it has given up is not tried again.

use super::builtin::{Builtin, Run};
use super::{Environment, Value};
use crate::base::{limits, work};
use crate::fuzzy::Layout;
use crate::fuzzy::arithmetic::Operator;
use crate::syntax::tree::{
    Call, Comparison, Expr, Function, FunctionBody, Name, Node, Statement, Symbol,
};
use std::sync::atomic::Ordering::Relaxed;

/// A function's parameters and variables together.
const MOST_LOCALS: usize = 10;

/// The room on the stack is checked at every so many nested calls.
const CALLS_A_CHECK: usize = 8;

/// No script has this number, so it can stand for giving up, and stay in a register.
const GIVEN_UP: f64 = f64::NAN;

pub(super) trait Locals {
    fn number(&self, slot: usize) -> f64;

    fn value(&self, slot: usize) -> Option<&Value>;
}

impl Locals for [Value] {
    #[inline(always)]
    fn number(&self, slot: usize) -> f64 {
        match self[slot] {
            Value::Number(number) => number,
            _ => GIVEN_UP,
        }
    }

    fn value(&self, slot: usize) -> Option<&Value> {
        Some(&self[slot])
    }
}

impl Locals for [f64; MOST_LOCALS] {
    #[inline(always)]
    fn number(&self, slot: usize) -> f64 {
        self[slot]
    }

    fn value(&self, _slot: usize) -> Option<&Value> {
        None
    }
}

pub(super) struct Plain<'a, L: ?Sized> {
    pub environment: &'a Environment,
    pub locals: &'a L,
    /// Those that are under way.
    pub calls: usize,
}

#[cold]
fn mixed<T>(expr: &Expr) -> Option<T> {
    expr.is_mixed.store(true, Relaxed);
    None
}

#[inline(always)]
fn finite(number: f64) -> f64 {
    if number.is_finite() { number } else { GIVEN_UP }
}

/// The operators that may call the library stand apart, so that the others save no registers.
#[inline(always)]
fn operate(operator: Operator, left: f64, right: f64) -> f64 {
    #[inline(never)]
    fn slowly(operator: Operator, left: f64, right: f64) -> f64 {
        let is_known = !left.is_nan() && !right.is_nan();
        if is_known {
            finite(operator.formula(left, right))
        } else {
            GIVEN_UP
        }
    }

    match operator {
        Operator::PlusMinus => GIVEN_UP,
        Operator::Remainder | Operator::Power => slowly(operator, left, right),
        _ => finite(operator.formula(left, right)),
    }
}

impl<L: Locals + ?Sized> Plain<'_, L> {
    #[inline(always)]
    pub fn try_number(&self, expr: &Expr) -> Option<f64> {
        if expr.is_mixed.load(Relaxed) {
            return None;
        }
        let number = self.number(expr);
        if number.is_nan() {
            mixed(expr)
        } else {
            Some(number)
        }
    }

    #[inline(always)]
    pub fn try_truth(&self, expr: &Expr) -> Option<bool> {
        if expr.is_mixed.load(Relaxed) {
            return None;
        }
        self.truth(expr).or_else(|| mixed(expr))
    }

    #[inline(always)]
    fn leaf(&self, expr: &Expr) -> Option<f64> {
        match &expr.node {
            Node::Number(number) => Some(*number),
            Node::Name(Name {
                local: Some(slot), ..
            }) => Some(self.locals.number(*slot as usize)),
            _ => None,
        }
    }

    #[inline(always)]
    fn number(&self, expr: &Expr) -> f64 {
        if let Some(number) = self.leaf(expr) {
            return number;
        }

        match &expr.node {
            Node::Arithmetic(first, run) => match (self.leaf(first), &run[..]) {
                (Some(left), [(operator, second)]) if let Some(right) = self.leaf(second) => {
                    operate(*operator, left, right)
                }
                _ => self.arithmetic(first, run),
            },
            node => self.compound(node),
        }
    }

    #[inline(never)]
    fn arithmetic(&self, first: &Expr, run: &[(Operator, Expr)]) -> f64 {
        let mut left = self.number(first);
        for (operator, expr) in run {
            if left.is_nan() {
                break;
            }
            left = operate(*operator, left, self.number(expr));
        }
        left
    }

    #[inline(never)]
    fn compound(&self, node: &Node) -> f64 {
        match node {
            Node::Name(name) if let Some(Value::Number(number)) = self.global(name) => *number,
            Node::Call(call) => self.call(call),
            Node::Negate(inner) => self.negated(inner),
            Node::Index(list, index) => self.item(list, index),
            Node::If(arms) => self.choose(arms),
            _ => GIVEN_UP,
        }
    }

    /// A function may have an `it` of its own, which is not known here.
    #[inline(always)]
    fn global(&self, name: &Name) -> Option<&Value> {
        let variable = self.environment.meaning(name.symbol).variable.as_ref();
        variable.filter(|_| name.symbol != Environment::IT)
    }

    #[inline(never)]
    fn negated(&self, inner: &Expr) -> f64 {
        -self.number(inner)
    }

    #[inline(never)]
    fn choose(&self, arms: &[Expr]) -> f64 {
        let mut chosen = &arms[arms.len() - 1];
        for [condition, value] in arms.as_chunks().0 {
            match self.truth(condition) {
                Some(false) => continue,
                Some(true) => chosen = value,
                None => return GIVEN_UP,
            }
            break;
        }
        self.number(chosen)
    }

    /// An item of a named list of crisp numbers.
    #[inline(never)]
    fn item(&self, list: &Expr, index: &Expr) -> f64 {
        let list = match &list.node {
            Node::Name(Name {
                local: Some(slot), ..
            }) => self.locals.value(*slot as usize),
            Node::Name(name) => self.global(name),
            _ => None,
        };
        let Some(Value::Array(list)) = list else {
            return GIVEN_UP;
        };
        let is_plain =
            list.layout == Layout::NUMBER && list.columns.is_none() && list.crs.is_none();

        let index = self.number(index);
        let whole = index as usize;
        let item = list
            .values
            .get(whole)
            .filter(|_| is_plain && whole as f64 == index);
        item.copied().unwrap_or(GIVEN_UP)
    }

    #[inline(always)]
    fn truth(&self, expr: &Expr) -> Option<bool> {
        let Node::Compare(first, run) = &expr.node else {
            return self.logic(&expr.node);
        };

        let mut left = self.number(first);
        for (comparison, expr) in run {
            let right = self.number(expr);
            if left.is_nan() || right.is_nan() {
                return None;
            }

            let holds = match comparison {
                Comparison::Equal => left == right,
                Comparison::Unequal => left != right,
                Comparison::Less => left < right,
                Comparison::AtMost => left <= right,
                Comparison::Greater => left > right,
                Comparison::AtLeast => left >= right,
                Comparison::Near | Comparison::In | Comparison::NotIn => return None,
            };
            if !holds {
                return Some(false);
            }
            left = right;
        }
        Some(true)
    }

    #[inline(never)]
    fn logic(&self, node: &Node) -> Option<bool> {
        let (run, decisive) = match node {
            Node::Bool(truth) => return Some(*truth),
            Node::Not(inner) => return self.truth(inner).map(|truth| !truth),
            Node::All(run) => (run, false),
            Node::Any(run) => (run, true),
            _ => return None,
        };

        for condition in run {
            if self.truth(condition)? == decisive {
                return Some(decisive);
            }
        }
        Some(!decisive)
    }

    #[inline(never)]
    fn call(&self, call: &Call) -> f64 {
        let count = call.arguments.len();
        if call.name.local.is_some() || !call.options.is_empty() || count > MOST_LOCALS {
            return GIVEN_UP;
        }

        let meaning = self.environment.meaning(call.name.symbol);
        match (&meaning.function, &meaning.variable, meaning.builtin) {
            (Some(function), ..) if function.parameters.len() == count => {
                self.apply(function, &call.arguments)
            }
            (
                None,
                None,
                Some(Builtin {
                    run: Run::Numeric(formula, _),
                    ..
                }),
            ) if count == 1 => {
                let argument = self.number(&call.arguments[0]);
                finite(formula(argument))
            }
            _ => GIVEN_UP,
        }
    }

    #[inline(always)]
    fn apply(&self, function: &Function, arguments: &[Expr]) -> f64 {
        let mut frame = CallFrame {
            environment: self.environment,
            locals: [GIVEN_UP; MOST_LOCALS],
            calls: self.calls + 1,
        };
        for (local, argument) in frame.locals.iter_mut().zip(arguments) {
            *local = self.number(argument);
            if local.is_nan() {
                return GIVEN_UP;
            }
        }
        if self.calls >= limits::DEPTH || work::stopped() {
            return GIVEN_UP;
        }

        let result = match frame.calls % CALLS_A_CHECK {
            0 => work::with_stack(|| frame.body(function)),
            _ => frame.body(function),
        };
        result.unwrap_or(GIVEN_UP)
    }
}

/// One call of a script's function.
struct CallFrame<'a> {
    environment: &'a Environment,
    locals: [f64; MOST_LOCALS],
    calls: usize,
}

enum Ending {
    Done,
    Gave(f64),
    Broke,
    Continued,
    Returned(f64),
}

impl CallFrame<'_> {
    #[inline(always)]
    fn plain(&self) -> Plain<'_, [f64; MOST_LOCALS]> {
        Plain {
            environment: self.environment,
            locals: &self.locals,
            calls: self.calls,
        }
    }

    #[inline(always)]
    fn body(&mut self, function: &Function) -> Option<f64> {
        match &function.body {
            FunctionBody::Value(expr) => self.plain().try_number(expr),
            FunctionBody::Block { locals, statements } => {
                self.block_body(function, locals, statements)
            }
        }
    }

    #[inline(never)]
    fn block_body(
        &mut self,
        function: &Function,
        locals: &[Symbol],
        statements: &[Statement],
    ) -> Option<f64> {
        // Until its first `let`, a name means what it does outside.
        let slots = self.locals[function.parameters.len()..].get_mut(..locals.len())?;
        for (slot, &symbol) in slots.iter_mut().zip(locals) {
            if let Some(Value::Number(outer)) = self.environment.meaning(symbol).variable {
                *slot = outer;
            }
        }

        match self.block(statements)? {
            Ending::Gave(number) | Ending::Returned(number) => Some(number),
            Ending::Done | Ending::Broke | Ending::Continued => None,
        }
    }

    fn block(&mut self, statements: &[Statement]) -> Option<Ending> {
        let mut ending = Ending::Done;
        for statement in statements {
            ending = match statement {
                Statement::Let(name, expr) => {
                    self.locals[name.local? as usize] = self.plain().try_number(expr)?;
                    Ending::Done
                }
                Statement::Evaluate(expr) => Ending::Gave(self.plain().try_number(expr)?),
                Statement::If(arms, otherwise) => self.branch(arms, otherwise)?,
                Statement::While(condition, body) => self.persist(condition, body)?,
                Statement::Break => Ending::Broke,
                Statement::Continue => Ending::Continued,
                Statement::Return(Some(expr)) => Ending::Returned(self.plain().try_number(expr)?),
                _ => return None,
            };
            if !matches!(ending, Ending::Done | Ending::Gave(_)) {
                break;
            }
        }
        Some(ending)
    }

    fn branch(
        &mut self,
        arms: &[(Expr, Vec<Statement>)],
        otherwise: &[Statement],
    ) -> Option<Ending> {
        for (condition, block) in arms {
            if self.plain().try_truth(condition)? {
                return self.block(block);
            }
        }
        self.block(otherwise)
    }

    fn persist(&mut self, condition: &Expr, body: &[Statement]) -> Option<Ending> {
        while self.plain().try_truth(condition)? {
            if work::stopped() {
                return None;
            }
            match self.block(body)? {
                Ending::Broke => break,
                returned @ Ending::Returned(_) => return Some(returned),
                _ => {}
            }
        }
        Some(Ending::Done)
    }
}

#[cfg(test)]
mod tests {
    use crate::Session;
    use crate::base::random::Random;

    struct Scripts(Random);

    impl Scripts {
        fn pick<'a>(&mut self, words: &[&'a str]) -> &'a str {
            words[(self.0.uniform() * words.len() as f64) as usize]
        }

        /// Each number and name is marked as `@(…)`.
        fn number(&mut self, depth: usize) -> String {
            if depth == 0 {
                let leaves = ["x", "y", "n", "k", "0", "1", "2", "-3", "0.5", "1e200"];
                return format!("@({})", self.pick(&leaves));
            }
            let [a, b] = [(); 2].map(|()| self.number(depth - 1));
            match self.pick(&[
                "operator", "operator", "operator", "call", "if", "index", "sign",
            ]) {
                "operator" => format!("({a} {} {b})", self.pick(&["+", "-", "*", "/", "%", "^"])),
                "call" => format!(
                    "{}({a})",
                    self.pick(&["sqrt", "abs", "floor", "ln", "twice"])
                ),
                "if" => format!("(if {} {{ {a} }} else {{ {b} }})", self.truth(depth - 1)),
                "index" => format!("L[{a}]"),
                _ => format!("(-{a})"),
            }
        }

        fn truth(&mut self, depth: usize) -> String {
            let [a, b] = [(); 2].map(|()| self.number(depth.min(1)));
            let comparison = format!("{a} {} {b}", self.pick(&["<", "<=", ">", ">=", "==", "!="]));
            match (depth, self.pick(&["and", "or", "not", ""])) {
                (0, _) | (_, "") => comparison,
                (_, "not") => format!("not {comparison}"),
                (_, word) => format!("{comparison} {word} {}", self.truth(depth - 1)),
            }
        }

        fn statement(&mut self) -> String {
            let (value, condition) = (self.number(2), self.truth(1));
            match self.pick(&["let x", "let k", "let y", "break", "continue", "return"]) {
                "return" => format!("if {condition} {{ return {value} }}"),
                word @ ("break" | "continue") => format!("if {condition} {{ {word} }}"),
                word => format!("{word} = {value}"),
            }
        }

        fn script(&mut self) -> String {
            let body = [(); 3].map(|()| self.statement()).join("\n");
            format!(
                "let k = 2; let L = [4, 1, 0]
                fn twice(x) = @(2) * @(x)
                fn f(x, y) {{
                    let n = @(0)
                    while @(n) < @(3) {{ let n = @(n) + @(1)\n{body} }}
                    {}
                }}
                f(@(1), @(0.25))",
                self.number(2)
            )
        }
    }

    /// `max` of one number is that number, but only the general evaluator knows it.
    #[test]
    fn it_agrees_with_the_general_evaluator() {
        let outcome = |script: String| {
            let result = Session::new().with_digits(17).run("test", &script);
            result
                .map(|value| value.unwrap().to_string())
                .map_err(|error| error.message().to_owned())
        };

        let mut scripts = Scripts(Random::seeded(1));
        let mut results = 0;
        for _ in 0..600 {
            let script = scripts.script();
            let quickly = outcome(script.replace('@', ""));
            assert_eq!(quickly, outcome(script.replace('@', "max")), "{script}");
            results += usize::from(quickly.is_ok());
        }
        assert!(results > 150, "only {results} scripts have a value");
    }
}
