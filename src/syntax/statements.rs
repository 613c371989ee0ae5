//! Building statements.

use super::tree::{Body, Declaration, Declared, Expr, Function, Node, Row, Statement};
use super::{Builder, Built, Problem, Rule, part};
use crate::base::fault;
use crate::fuzzy::Kind;
use pest::iterators::Pair;
use std::sync::Arc;

impl Builder<'_> {
    pub(super) fn statement(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let (span, mut parts) = (
            self.span(&pair),
            pair.clone()
                .into_inner()
                .filter(|pair| pair.as_rule() != Rule::equals),
        );
        Ok(match pair.as_rule() {
            Rule::binding => {
                let (name, value) = (
                    self.name(&part(&mut parts)),
                    self.expression(part(&mut parts))?,
                );
                self.known.variables.insert(name.symbol);
                Statement::Let(name, value)
            }
            Rule::declaration => Statement::Declare(self.declaration(pair)?),
            Rule::function => Statement::Define(Arc::new(self.function(pair)?)),
            Rule::repetition => {
                let mut clause = part(&mut parts)
                    .into_inner()
                    .filter(|pair| pair.as_rule() != Rule::in_word);
                let (name, list) = (
                    self.name(&part(&mut clause)),
                    self.expression(part(&mut clause))?,
                );
                let is_new = self.known.variables.insert(name.symbol);
                let block = self.block(part(&mut parts))?;
                if is_new {
                    self.known.variables.remove(&name.symbol);
                }
                Statement::For(name, list, block)
            }
            Rule::branch => {
                let (mut arms, mut otherwise) = (Vec::new(), Vec::new());
                while let Some(next) = parts.next() {
                    match next.as_rule() {
                        Rule::block => otherwise = self.block(next)?,
                        _ => arms.push((self.expression(next)?, self.block(part(&mut parts))?)),
                    }
                }
                Statement::If(arms, otherwise)
            }
            Rule::print => Statement::Print(span, self.listed(pair, "print")?),
            Rule::assert => {
                let mut listed = self.listed(pair, "assert")?.into_iter();
                match (listed.next(), listed.next(), listed.next()) {
                    (Some(condition), message, None) => Statement::Assert(condition, message),
                    _ => {
                        return Err(Problem::new(
                            fault!("`assert` takes a condition and at most one message"),
                            span,
                        ));
                    }
                }
            }
            _ => Statement::Evaluate(self.expression(pair)?),
        })
    }

    fn block(&mut self, pair: Pair<'_, Rule>) -> Built<Vec<Statement>> {
        pair.into_inner().map(|pair| self.statement(pair)).collect()
    }

    /// The expressions after `keyword`. Written like a call, `print(a, b)` means `print a, b`.
    fn listed(&mut self, pair: Pair<'_, Rule>, keyword: &str) -> Built<Vec<Expr>> {
        let like_call = pair.as_str()[keyword.len()..].starts_with('(');
        let expressions = pair
            .into_inner()
            .filter(|pair| pair.as_rule() == Rule::expression);
        let mut listed: Vec<Expr> = expressions
            .map(|pair| self.expression(pair))
            .collect::<Built<_>>()?;
        if let (
            true,
            [
                Expr {
                    node: Node::Point(inner),
                    ..
                },
            ],
        ) = (like_call, &mut listed[..])
        {
            return Ok(std::mem::take(inner));
        }
        Ok(listed)
    }

    fn function(&mut self, pair: Pair<'_, Rule>) -> Built<Function> {
        let mut parts = pair
            .into_inner()
            .filter(|pair| pair.as_rule() != Rule::equals);
        let named = part(&mut parts);
        let name = self.name(&named);
        self.known.functions.insert(name.symbol);
        for pair in part(&mut parts).into_inner() {
            let parameter = self.name(&pair);
            if parameter.local.is_some() || self.locals.len() == crate::base::limits::DEPTH {
                let fault = match parameter.local {
                    Some(_) => fault!("the parameter `{}` is named twice", pair.as_str()),
                    None => fault!("a function takes at most {} parameters", self.locals.len()),
                };
                return Err(Problem::new(fault, parameter.span));
            }
            self.locals.push(parameter.symbol);
        }
        self.in_function = true;
        let body = self.expression(part(&mut parts))?;
        self.in_function = false;
        Ok(Function {
            name,
            text: named.as_str().into(),
            parameters: std::mem::take(&mut self.locals),
            body,
        })
    }

    fn declaration(&mut self, pair: Pair<'_, Rule>) -> Built<Declaration> {
        let mut parts = pair
            .into_inner()
            .filter(|pair| pair.as_rule() != Rule::equals)
            .peekable();
        let kind_word = parts.next_if(|pair| pair.as_rule() == Rule::point_kind);
        let kinds = [Kind::Type1, Kind::Type2, Kind::Intuitionistic];
        let kind = kind_word.as_ref().and_then(|word| {
            kinds
                .into_iter()
                .find(|kind| kind.literal() == word.as_str())
        });
        let declared = match (part(&mut parts).as_str(), kind_word) {
            ("points", _) => Declared::Points(kind),
            (noun, Some(word)) => {
                let fault = fault!("{noun} take their kind from their values"; "write `{noun} Name = [1, fuzzy(1, 2, 3)]`, without `{}` in front", word.as_str());
                return Err(Problem::new(fault, self.span(&word)));
            }
            ("knots", _) => Declared::Knots,
            _ => Declared::Weights,
        };
        let (name, body) = (self.name(&part(&mut parts)), part(&mut parts));
        let body = match body.as_rule() {
            Rule::table => Body::Table(
                body.into_inner()
                    .map(|row| self.row(row))
                    .collect::<Built<_>>()?,
            ),
            _ => Body::Value(self.expression(body)?),
        };
        self.known.variables.insert(name.symbol);
        Ok(Declaration {
            declared,
            name,
            body,
        })
    }

    fn row(&mut self, pair: Pair<'_, Rule>) -> Built<Row> {
        let span = self.span(&pair);
        let cells: Vec<Expr> = pair
            .into_inner()
            .map(|cell| self.expression(cell))
            .collect::<Built<_>>()?;
        Ok(Row {
            span: cells.last().map_or(span, |last| span.to(last.span)),
            cells,
        })
    }
}
