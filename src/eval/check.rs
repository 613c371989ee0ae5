//! Finding unknown names and options without running anything.

use super::builtin::Run;
use super::builtin::{Builtin, unknown_option};
use super::evaluator::Evaluated;
use super::{Callable, Environment, Value};
use crate::base::sorting::SortByNumber;
use crate::base::{Fault, work};
use crate::syntax::source::At;
use crate::syntax::tree::{
    Body, Call, Clause, Expr, Function, FunctionBody, Name, Node, Statement, TextPart,
};
use crate::syntax::{Problem, Span, Symbol};
use std::sync::Arc;

struct Checker {
    /// Variables hold a placeholder: only that they exist matters.
    environment: Environment,
    /// Bodies are checked last, since they may use names that are defined after them.
    functions: Vec<Arc<Function>>,
    problems: Vec<Problem>,
}

/// Enough to mend at one sitting; it also bounds the search for near names.
const MOST_PROBLEMS: usize = 20;
const PLACEHOLDER: Value = Value::Bool(false);

pub fn check<'s>(
    statements: impl IntoIterator<Item = &'s Statement>,
    environment: &Environment,
) -> Vec<Problem> {
    let mut checker = Checker {
        environment: environment.clone(),
        functions: Vec::new(),
        problems: Vec::new(),
    };
    checker.environment.meaning_mut(Environment::IT).variable = Some(PLACEHOLDER);

    checker.block(statements);
    while let Some(function) = checker.functions.pop() {
        match &function.body {
            FunctionBody::Value(expr) => checker.expr(expr),
            FunctionBody::Block { statements, .. } => checker.block(statements),
        }
    }

    checker
        .problems
        .sort_by_number(|problem| problem.span.start as f64);
    checker.problems
}

impl Checker {
    fn report(&mut self, span: Span, fault: impl FnOnce(&Environment) -> Fault) {
        if self.problems.len() < MOST_PROBLEMS {
            self.problems
                .push(Problem::new(fault(&self.environment), span));
        }
    }

    fn define(&mut self, name: &Name) {
        if name.local.is_none() {
            self.environment.meaning_mut(name.symbol).variable = Some(PLACEHOLDER);
        }
    }

    fn is_variable(&self, name: &Name) -> bool {
        name.local.is_some() || self.environment.meaning(name.symbol).variable.is_some()
    }

    /// A later turn of a loop sees what an earlier one defined further down.
    fn define_all(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(name, _) => self.define(name),
                Statement::If(arms, otherwise) => {
                    for (_, block) in arms {
                        self.define_all(block);
                    }
                    self.define_all(otherwise);
                }
                Statement::For(.., body) | Statement::While(_, body) => self.define_all(body),
                _ => {}
            }
        }
    }

    fn block<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(name, expr) => {
                self.expr(expr);
                self.define(name);
            }
            Statement::Declare(declaration) => {
                match &declaration.body {
                    Body::Value(expr) => self.expr(expr),
                    Body::Table(rows) => self.all(rows.iter().flat_map(|row| &row.cells)),
                }
                self.define(&declaration.name);
            }
            Statement::Define(name, function) => {
                self.environment.meaning_mut(name.symbol).function = Some(function.clone());
                self.functions.push(function.clone());
            }
            Statement::While(condition, body) => {
                self.expr(condition);
                self.define_all(body);
                self.block(body);
            }
            Statement::Break | Statement::Continue | Statement::Import(..) => {}
            Statement::Return(value) => self.all(value),
            Statement::For(names, list, body) => {
                self.expr(list);
                names.iter().for_each(|name| self.define(name));
                self.define_all(body);
                self.block(body);
            }
            Statement::If(arms, otherwise) => {
                for (condition, block) in arms {
                    self.expr(condition);
                    self.block(block);
                }
                self.block(otherwise);
            }
            Statement::Print(_, exprs) => self.all(exprs),
            Statement::Assert(condition, message) => {
                self.all([condition].into_iter().chain(message))
            }
            Statement::Evaluate(expr) => self.expr(expr),
        }
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        for expr in exprs {
            work::with_stack(|| self.expr(expr));
        }
    }

    fn name(&mut self, name: &Name) {
        if !self.is_variable(name) && self.environment.operation(name.symbol).is_none() {
            self.report(name.span, |environment| {
                environment.unknown_name(name.symbol)
            });
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.node {
            Node::Number(_) | Node::Bool(_) => {}
            Node::Name(name) => self.name(name),
            Node::Text(pieces) => self.all(pieces.iter().filter_map(inserted)),
            Node::Point(exprs)
            | Node::List(exprs)
            | Node::All(exprs)
            | Node::Any(exprs)
            | Node::If(exprs) => self.all(exprs),
            Node::Comprehension(item, clauses) => {
                let sources = clauses
                    .iter()
                    .map(|(Clause::For(_, expr) | Clause::If(expr))| expr);
                self.all(sources.chain([&**item]));
            }
            Node::Negate(inner) | Node::Not(inner) | Node::Field(inner, _) => self.expr(inner),
            Node::Arithmetic(first, run) => {
                self.all(run.iter().map(|(_, expr)| expr).chain([&**first]))
            }
            Node::Compare(first, run) => {
                self.all(run.iter().map(|(_, expr)| expr).chain([&**first]))
            }
            Node::Index(subject, index) => self.all([&**subject, index]),
            Node::Slice(subject, ends) => self.all(ends.iter().flatten().chain([&**subject])),
            Node::Function(function) => self.functions.push(function.clone()),
            Node::Call(call) => self.call(call),
            Node::Pipeline(first, stages) => {
                self.expr(first);
                for stage in stages {
                    self.call(stage);
                }
            }
        }
    }

    fn call(&mut self, call: &Call) {
        self.all(&call.arguments);
        self.all(call.options.iter().map(|(_, expr)| expr));

        // Only running tells whether a variable holds a function.
        let name = &call.name;
        let operation = self.environment.operation(name.symbol);
        let Some(callable) = operation.filter(|_| name.local.is_none()) else {
            if !self.is_variable(name) {
                self.report(name.span, |environment| {
                    environment.unknown_operation(name.symbol)
                });
            }
            return;
        };

        for (option, expr) in &call.options {
            let checked = match &callable {
                Callable::Script(function) => self.function_option(function, option),
                Callable::Closure(closure) => self.function_option(&closure.function, option),
                Callable::Builtin(Builtin {
                    run: Run::Record, ..
                })
                | Callable::Foreign(_) => Ok(()),
                Callable::Builtin(builtin) => self.builtin_option(builtin, option, expr),
            };
            if let Err(problem) = checked {
                self.report(problem.span, |_| problem.fault.clone());
            }
        }
    }

    fn function_option(&self, function: &Function, option: &Name) -> Evaluated<()> {
        if function.parameters.contains(&option.symbol) {
            return Ok(());
        }

        let text = |symbol: &Symbol| self.environment.text(*symbol);
        let known = function.parameters.iter().map(text);
        Err(unknown_option(&function.text, text(&option.symbol), known)).at(option.span)
    }

    fn builtin_option(
        &self,
        builtin: &'static Builtin,
        option: &Name,
        expr: &Expr,
    ) -> Evaluated<()> {
        let longest = builtin.variants().last().unwrap_or(builtin);
        let name = self.environment.text(option.symbol);
        let index = longest.option_index(name).at(option.span)?;

        if let Node::Text(pieces) = &expr.node
            && let [TextPart::Literal(choice)] = &pieces[..]
        {
            longest.parameters[index]
                .check_choice(choice)
                .at(expr.span)?;
        }
        Ok(())
    }
}

fn inserted(piece: &TextPart) -> Option<&Expr> {
    match piece {
        TextPart::Inserted(expr, _) => Some(expr),
        TextPart::Literal(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::Session;

    fn problems(script: &str) -> Vec<String> {
        let found = Session::new().check("test", script);
        found
            .iter()
            .map(|problem| problem.message().to_owned())
            .collect()
    }

    #[test]
    fn a_name_is_unknown_before_its_let() {
        assert_eq!(
            problems("print a\nlet a = 1\nprint a"),
            ["`a` is not defined"]
        );
    }

    #[test]
    fn a_branch_that_never_runs_is_checked() {
        assert_eq!(
            problems("if false { print nowhere }"),
            ["`nowhere` is not defined"]
        );
    }

    #[test]
    fn a_function_may_use_a_name_defined_after_it() {
        assert_eq!(
            problems("fn f(x) = x + later + never\nlet later = 1"),
            ["`never` is not defined"]
        );
    }

    #[test]
    fn a_loop_sees_what_its_earlier_turns_define() {
        assert_eq!(
            problems("for i in range(2) {\nprint last, never\nlet last = i\n}"),
            ["`never` is not defined"]
        );
    }

    #[test]
    fn an_unknown_operation_is_found() {
        assert_eq!(
            problems("frobnicate(1)"),
            ["there is no operation `frobnicate`"]
        );
    }

    #[test]
    fn an_unknown_option_of_a_builtin_is_found() {
        assert_eq!(
            problems("range(3, stride=2)"),
            ["`range` has no option `stride`"]
        );
    }

    #[test]
    fn an_unknown_option_of_a_function_is_found() {
        assert_eq!(problems("fn f(x) = x\nf(y=1)"), ["`f` has no option `y`"]);
    }

    #[test]
    fn a_text_outside_the_choices_is_found() {
        assert_eq!(
            problems("rotate(90, axis=\"w\")"),
            ["`axis` cannot be \"w\""]
        );
    }

    #[test]
    fn problems_come_in_the_order_of_the_script() {
        assert_eq!(
            problems("fn f(x) = first\nprint second"),
            ["`first` is not defined", "`second` is not defined"]
        );
    }

    #[test]
    fn the_number_of_problems_is_bounded() {
        let script = "print nowhere\n".repeat(50);
        assert_eq!(problems(&script).len(), super::MOST_PROBLEMS);
    }
}
