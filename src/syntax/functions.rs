//! Building a script's own functions.

use super::tree::{Expr, Function, FunctionBody, Name, Node, Statement, Symbol};
use super::{Builder, Built, Problem, Rule, Span};
use super::{bound_names, function_names, part, parts_without};
use crate::base::{fault, limits};
use pest::iterators::Pair;
use std::mem;
use std::sync::Arc;

impl Builder<'_> {
    /// `fn name(…)`. Inside another function it sets a variable of that one.
    pub(super) fn definition(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let span = self.span(&pair);
        let text = pair.as_str();
        let mut parts = parts_without(pair, Rule::equals);
        let word = part(&mut parts);
        let name = self.name(&word);

        if !self.in_function {
            self.known.functions.insert(name.symbol);
            self.own_functions.insert(name.symbol);
            let function = self.function(word.as_str(), Vec::new(), parts)?;
            return Ok(Statement::Define(name, Arc::new(function)));
        }

        let captures = self.captures(text, span);
        let own_slot = captures.iter().position(|own| own.symbol == name.symbol);
        let function = Function {
            own_slot,
            ..self.nested(span, |builder| {
                builder.function(word.as_str(), captures, parts)
            })?
        };
        let value = Expr::new(Node::Function(Arc::new(function)), span);
        Ok(Statement::Let(name, value))
    }

    /// `fn(…)` as an expression.
    pub(super) fn lambda(&mut self, pair: Pair<'_, Rule>) -> Built<Node> {
        let span = self.span(&pair);
        let captures = self.captures(pair.as_str(), span);
        let parts = parts_without(pair, Rule::equals);
        let function = self.nested(span, |builder| builder.function("fn", captures, parts))?;
        Ok(Node::Function(Arc::new(function)))
    }

    /// The variables in scope that `text` may use. It goes by words, and not by the
    /// tree, since their slots must be known first and texts hold expressions too.
    fn captures(&mut self, text: &str, span: Span) -> Vec<Name> {
        let is_in_name =
            |c: char| c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c);

        let mut captures: Vec<Name> = Vec::new();
        for word in text.split(|c| !is_in_name(c)).filter(|word| *word != "it") {
            let Some(symbol) = self.known.symbols.find(word) else {
                continue;
            };
            let is_visible = self.locals.contains(&symbol)
                || (!self.in_function && self.known.variables.contains(&symbol));
            if is_visible && captures.iter().all(|name| name.symbol != symbol) {
                captures.push(self.name_at(word, span));
            }
        }
        captures
    }

    /// From its parameters and its body.
    fn function<'i>(
        &mut self,
        text: &str,
        captures: Vec<Name>,
        mut parts: impl Iterator<Item = Pair<'i, Rule>>,
    ) -> Built<Function> {
        let outer_locals = mem::take(&mut self.locals);
        for parameter in part(&mut parts).into_inner() {
            self.parameter(&parameter)?;
        }
        let parameters = self.locals.clone();
        self.locals
            .splice(..0, captures.iter().map(|name| name.symbol));

        let was_in_function = mem::replace(&mut self.in_function, true);
        let outer_mentions = mem::take(&mut self.mentions);
        let outer_loops = mem::take(&mut self.loops);
        let body = self.function_body(part(&mut parts))?;
        self.loops = outer_loops;
        self.in_function = was_in_function;
        self.locals = outer_locals;

        let mentions = mem::replace(&mut self.mentions, outer_mentions);
        let mentions: Vec<Symbol> = mentions.into_iter().collect();
        if was_in_function {
            self.mentions.extend(&mentions);
        }

        Ok(Function {
            text: text.into(),
            captures,
            own_slot: None,
            parameters,
            mentions,
            body,
        })
    }

    fn function_body(&mut self, pair: Pair<'_, Rule>) -> Built<FunctionBody> {
        if pair.as_rule() != Rule::block {
            return self.expression(pair).map(FunctionBody::Value);
        }

        let given = self.locals.len();
        let variables = bound_names(pair.clone().into_inner());
        let functions = function_names(pair.clone().into_inner());
        for word in variables.iter().chain(&functions) {
            let name = self.name(word);
            if name.local.is_none() && word.as_str() != "it" {
                self.locals.push(name.symbol);
            }
        }
        Ok(FunctionBody::Block {
            locals: self.locals[given..].to_vec(),
            statements: self.block(pair)?,
        })
    }

    /// Brings a parameter into scope.
    fn parameter(&mut self, pair: &Pair<'_, Rule>) -> Built<()> {
        let name = self.name(pair);
        if name.local.is_some() {
            let fault = fault!("the parameter `{}` is named twice", pair.as_str());
            return Err(Problem::new(fault, name.span));
        }
        if self.locals.len() == limits::DEPTH {
            let fault = fault!("a function takes at most {} parameters", limits::DEPTH);
            return Err(Problem::new(fault, name.span));
        }

        self.locals.push(name.symbol);
        Ok(())
    }
}
