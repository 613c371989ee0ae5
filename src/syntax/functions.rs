//! Building a script's own functions.

use super::tree::{Function, FunctionBody};
use super::{Builder, Built, Problem, Rule, bound_names, part, parts_without};
use crate::base::{fault, limits};
use pest::iterators::Pair;
use std::mem;

impl Builder<'_> {
    pub(super) fn function(&mut self, pair: Pair<'_, Rule>) -> Built<Function> {
        let mut parts = parts_without(pair, Rule::equals);
        let word = part(&mut parts);
        let name = self.name(&word);
        if self.in_function {
            let fault =
                fault!("a function cannot be defined inside another"; "move it before this one");
            return Err(Problem::new(fault, name.span));
        }
        self.known.functions.insert(name.symbol);
        self.own_functions.insert(name.symbol);

        for parameter in part(&mut parts).into_inner() {
            self.parameter(&parameter)?;
        }
        let parameters = self.locals.clone();

        self.in_function = true;
        let outer_loops = mem::take(&mut self.loops);
        let body = self.function_body(part(&mut parts))?;
        self.loops = outer_loops;
        self.in_function = false;
        self.locals.clear();

        Ok(Function {
            name,
            text: word.as_str().into(),
            parameters,
            mentions: self.mentions.drain().collect(),
            body,
        })
    }

    fn function_body(&mut self, pair: Pair<'_, Rule>) -> Built<FunctionBody> {
        if pair.as_rule() != Rule::block {
            return self.expression(pair).map(FunctionBody::Value);
        }

        let parameters = self.locals.len();
        for word in bound_names(pair.clone().into_inner()) {
            let name = self.name(&word);
            if name.local.is_none() && word.as_str() != "it" {
                self.locals.push(name.symbol);
            }
        }
        Ok(FunctionBody::Block {
            locals: self.locals[parameters..].to_vec(),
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
