//! Finding unknown names and options without running anything.

use super::builtin::unknown_option;
use super::{Callable, Environment, Value};
use crate::base::{Fault, work};
use crate::syntax::tree::{Body, Call, Clause, Expr, Function, Name, Node, Piece, Statement};
use crate::syntax::{Problem, Span};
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

pub fn check<'s>(
    statements: impl IntoIterator<Item = &'s Statement>,
    environment: &Environment,
) -> Vec<Problem> {
    let mut checker = Checker {
        environment: environment.clone(),
        functions: Vec::new(),
        problems: Vec::new(),
    };
    checker.environment.meaning_mut(Environment::IT).variable = Some(Value::Bool(false));
    checker.block(statements);
    for function in std::mem::take(&mut checker.functions) {
        checker.expr(&function.body);
    }
    checker.problems.sort_by_key(|problem| problem.span.start);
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
        self.environment.meaning_mut(name.symbol).variable = Some(Value::Bool(false));
    }

    fn is_variable(&self, name: &Name) -> bool {
        name.local.is_some() || self.environment.meaning(name.symbol).variable.is_some()
    }

    /// A later turn of a loop sees what an earlier one defined further down.
    fn define_all(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(name, _) => self.define(name),
                Statement::If(arms, otherwise) => arms
                    .iter()
                    .map(|(_, block)| block)
                    .chain([otherwise])
                    .for_each(|block| self.define_all(block)),
                _ => {}
            }
        }
    }

    fn block<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) {
        for statement in statements {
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
                Statement::Define(function) => {
                    self.environment.meaning_mut(function.name.symbol).function =
                        Some(function.clone());
                    self.functions.push(function.clone());
                }
                Statement::For(name, list, body) => {
                    self.expr(list);
                    self.define(name);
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
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) {
        exprs
            .into_iter()
            .for_each(|expr| work::with_stack(|| self.expr(expr)));
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.node {
            Node::Number(_) | Node::Bool(_) => {}
            Node::Name(name) => {
                if !self.is_variable(name) && self.environment.operation(name.symbol).is_none() {
                    self.report(name.span, |environment| {
                        environment.unknown_name(name.symbol)
                    });
                }
            }
            Node::Text(pieces) => self.all(pieces.iter().filter_map(|piece| {
                if let Piece::Inserted(expr) = piece {
                    Some(expr)
                } else {
                    None
                }
            })),
            Node::Point(exprs)
            | Node::List(exprs)
            | Node::All(exprs)
            | Node::Any(exprs)
            | Node::If(exprs) => self.all(exprs),
            Node::Comprehension(item, clauses) => self.all(
                clauses
                    .iter()
                    .map(|(Clause::For(expr) | Clause::If(expr))| expr)
                    .chain([&**item]),
            ),
            Node::Negate(inner) | Node::Not(inner) | Node::Field(inner, _) => self.expr(inner),
            Node::Arithmetic(first, run) => {
                self.all(run.iter().map(|(_, expr)| expr).chain([&**first]))
            }
            Node::Compare(first, run) => {
                self.all(run.iter().map(|(_, expr)| expr).chain([&**first]))
            }
            Node::Index(subject, index) => self.all([&**subject, index]),
            Node::Slice(subject, ends) => self.all(ends.iter().flatten().chain([&**subject])),
            Node::Call(call) => self.call(call),
            Node::Pipeline(first, stages) => {
                self.expr(first);
                stages.iter().for_each(|stage| self.call(stage));
            }
        }
    }

    fn call(&mut self, call: &Call) {
        self.all(
            call.arguments
                .iter()
                .chain(call.options.iter().map(|(_, expr)| expr)),
        );
        // Only running tells whether a variable holds a function.
        let Some(callable) = self
            .environment
            .operation(call.name.symbol)
            .filter(|_| call.name.local.is_none())
        else {
            if !self.is_variable(&call.name) {
                self.report(call.name.span, |environment| {
                    environment.unknown_operation(call.name.symbol, false)
                });
            }
            return;
        };
        for (name, expr) in &call.options {
            let text = self.environment.text(name.symbol);
            let flaw = match (&callable, &expr.node) {
                (Callable::Script(function), _) => (!function.parameters.contains(&name.symbol))
                    .then(|| {
                        (
                            unknown_option(
                                &function.text,
                                text,
                                function
                                    .parameters
                                    .iter()
                                    .map(|symbol| self.environment.text(*symbol)),
                            ),
                            name.span,
                        )
                    }),
                (Callable::Builtin(builtin), node) => match (
                    builtin
                        .variants()
                        .last()
                        .unwrap_or(builtin)
                        .option_index(text),
                    node,
                ) {
                    (Err(fault), _) => Some((fault, name.span)),
                    (Ok(index), Node::Text(pieces)) => match &pieces[..] {
                        [Piece::Literal(choice)] => builtin.parameters[index]
                            .check_choice(choice)
                            .err()
                            .map(|fault| (fault, expr.span)),
                        _ => None,
                    },
                    _ => None,
                },
            };
            if let Some((fault, span)) = flaw {
                self.report(span, |_| fault);
            }
        }
    }
}
