//! Building statements.

use super::tree::{
    Body, Call, Declaration, Declared, Expr, Name, Node, Row, Statement, Symbol, TextPart,
};
use super::{Builder, Built, Grammar, Problem, Rule, part, parts_without};
use crate::base::fault;
use crate::base::words::did_you_mean;
use crate::fuzzy::Spelling;
use pest::Parser;
use pest::iterators::Pair;
use std::mem;

impl Builder<'_> {
    pub(super) fn statement(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        match pair.as_rule() {
            Rule::binding => self.binding(pair),
            Rule::declaration => match self.other_operation(&pair) {
                Some(word) => self.call_like_declaration(&pair, &word),
                None => Ok(Statement::Declare(self.declaration(pair)?)),
            },
            Rule::function => self.definition(pair),
            Rule::returning => self.returning(pair),
            Rule::repetition => self.repetition(pair),
            Rule::persistence => self.persistence(pair),
            Rule::branch => self.branch(pair),
            Rule::print => Ok(Statement::Print(
                self.span(&pair),
                self.listed(pair, "print")?,
            )),
            Rule::assert => self.assertion(pair),
            _ => self.line(pair),
        }
    }

    fn binding(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let mut parts = parts_without(pair, Rule::equals);
        let name = self.name(&part(&mut parts));
        let value = self.expression(part(&mut parts))?;

        self.bind(name);
        Ok(Statement::Let(name, value))
    }

    fn bind(&mut self, name: Name) {
        if !self.in_function {
            self.known.variables.insert(name.symbol);
        }
    }

    /// An expression, unless it is `break`, `continue` or `import` and the script has given
    /// those no meaning of its own.
    fn line(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let mut expr = self.expression(pair)?;
        let means = |name: &Name, word: &str| {
            self.known.symbols.text(name.symbol) == word
                && !self.known.functions.contains(&name.symbol)
        };
        let is_variable =
            |name: &Name| name.local.is_some() || self.known.variables.contains(&name.symbol);

        match &mut expr.node {
            Node::Name(name) if means(name, "break") && self.loops > 0 && !is_variable(name) => {
                return Ok(Statement::Break);
            }
            Node::Name(name) if means(name, "continue") && self.loops > 0 && !is_variable(name) => {
                return Ok(Statement::Continue);
            }
            Node::Call(call) if means(&call.name, "import") && !is_variable(&call.name) => {
                return self.import(call);
            }
            Node::Call(call) => call.ends_line = true,
            Node::Pipeline(_, stages) => {
                if let Some(last) = stages.last_mut() {
                    last.ends_line = true;
                }
            }
            _ => {}
        }
        Ok(Statement::Evaluate(expr))
    }

    /// `return`, unless the line reads as a use of the script's own name.
    fn returning(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let symbol = self.known.symbols.intern("return");
        let rest = &pair.as_str()["return".len()..];
        let is_variable = self.locals.contains(&symbol)
            || self.known.variables.contains(&symbol)
            || self.bound_later.contains(&symbol);
        let could_be_variable = !rest.starts_with(' ')
            || !rest
                .trim_start()
                .starts_with(|c: char| c.is_alphanumeric() || "([\"'_".contains(c));
        let is_own = self.defines_return
            || self.known.functions.contains(&symbol)
            || self.locals.contains(&symbol)
            || (is_variable && could_be_variable);

        let span = self.span(&pair);
        if (is_own || !self.in_function)
            && let Ok(mut parsed) = Grammar::parse(Rule::whole_expression, pair.as_str())
        {
            let outer = mem::replace(&mut self.offset, span.start as usize);
            let line = self.line(part(&mut parsed));
            self.offset = outer;
            return line;
        }
        if !self.in_function {
            let fault = fault!("`return` can stand only inside a function");
            return Err(Problem::new(fault, span));
        }

        let value = pair
            .into_inner()
            .find(|part| part.as_rule() == Rule::expression);
        Ok(Statement::Return(
            value.map(|value| self.expression(value)).transpose()?,
        ))
    }

    fn import(&self, call: &Call) -> Built<Statement> {
        if self.blocks > 0 {
            return Err(Problem::new(
                fault!("`import` cannot stand inside a block"),
                call.span,
            ));
        }
        if let ([file], []) = (&call.arguments[..], &call.options[..])
            && let Node::Text(pieces) = &file.node
            && let [TextPart::Literal(path)] = &pieces[..]
        {
            return Ok(Statement::Import(path.clone(), file.span));
        }
        let fault = fault!(
            "`import` takes the name of one script, in quotes";
            "as in `import \"helpers.fzs\"`; the operations need no import"
        );
        Err(Problem::new(fault, call.span))
    }

    fn repetition(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let mut parts = pair.into_inner();
        let mut clause = parts_without(part(&mut parts), Rule::in_word);
        let names = self.loop_names(part(&mut clause))?;
        let list = self.expression(part(&mut clause))?;

        let symbols = names.iter().map(|name| name.symbol);
        let new: Vec<Symbol> = symbols
            .filter(|&symbol| self.known.variables.insert(symbol))
            .collect();
        let block = self.loop_block(part(&mut parts))?;
        for symbol in new {
            self.known.variables.remove(&symbol);
        }
        Ok(Statement::For(names, list, block))
    }

    fn persistence(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let mut parts = pair.into_inner();
        let condition = self.expression(part(&mut parts))?;
        Ok(Statement::While(
            condition,
            self.loop_block(part(&mut parts))?,
        ))
    }

    fn loop_block(&mut self, pair: Pair<'_, Rule>) -> Built<Vec<Statement>> {
        self.loops += 1;
        let block = self.block(pair);
        self.loops -= 1;
        block
    }

    fn branch(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let mut parts = pair.into_inner();
        let mut arms = Vec::new();
        let mut otherwise = Vec::new();

        while let Some(next) = parts.next() {
            if next.as_rule() == Rule::block {
                otherwise = self.block(next)?;
            } else {
                let condition = self.expression(next)?;
                let block = self.block(part(&mut parts))?;
                arms.push((condition, block));
            }
        }
        Ok(Statement::If(arms, otherwise))
    }

    fn assertion(&mut self, pair: Pair<'_, Rule>) -> Built<Statement> {
        let span = self.span(&pair);
        let mut listed = self.listed(pair, "assert")?.into_iter();

        match (listed.next(), listed.next(), listed.next()) {
            (Some(condition), message, None) => Ok(Statement::Assert(condition, message)),
            _ => {
                let fault = fault!("`assert` takes a condition and at most one message");
                Err(Problem::new(fault, span))
            }
        }
    }

    pub(super) fn block(&mut self, pair: Pair<'_, Rule>) -> Built<Vec<Statement>> {
        self.blocks += 1;
        let block = pair.into_inner().map(|pair| self.statement(pair)).collect();
        self.blocks -= 1;
        block
    }

    /// The expressions after `keyword`. Written like a call, `print(a, b)`
    /// means `print a, b`.
    fn listed(&mut self, pair: Pair<'_, Rule>, keyword: &str) -> Built<Vec<Expr>> {
        let like_call = pair.as_str()[keyword.len()..].starts_with('(');
        let expressions = pair
            .into_inner()
            .filter(|pair| pair.as_rule() == Rule::expression);
        let mut listed: Vec<Expr> = expressions
            .map(|pair| self.expression(pair))
            .collect::<Built<_>>()?;

        if like_call
            && let [only] = &mut listed[..]
            && let Node::Point(inner) = &mut only.node
        {
            return Ok(mem::take(inner));
        }
        Ok(listed)
    }

    /// The first word of what reads like a declaration, if it is no kind of point
    /// here: `plot points title="a"` is a call. The grammar cannot tell, since
    /// kinds come from their table, and a script may have its own `picture`.
    fn other_operation<'i>(&mut self, declaration: &Pair<'i, Rule>) -> Option<Pair<'i, Rule>> {
        let mut parts = declaration.clone().into_inner();
        let word = part(&mut parts);
        if word.as_rule() != Rule::point_kind {
            return None;
        }

        let operation = self.name(&word).symbol;
        let noun = self.name(&part(&mut parts)).symbol;
        let is_own =
            |name| self.own_functions.contains(name) || self.known.variables.contains(name);
        let is_kind = Spelling::of(word.as_str()).next().is_some();
        (!is_kind || (is_own(&operation) && is_own(&noun))).then_some(word)
    }

    fn call_like_declaration(
        &mut self,
        pair: &Pair<'_, Rule>,
        word: &Pair<'_, Rule>,
    ) -> Built<Statement> {
        let Ok(mut parsed) = Grammar::parse(Rule::whole_expression, pair.as_str()) else {
            let near = did_you_mean(word.as_str(), Spelling::words());
            let fault = fault!("`{}` is no kind of point", word.as_str());
            let hint = near.unwrap_or("a table starts like `fuzzy points P {`".into());
            return Err(Problem::new(fault.hint(hint), self.span(word)));
        };

        let start = self.span(pair).start as usize;
        self.expression_at(start, part(&mut parsed))
            .map(Statement::Evaluate)
    }

    fn declaration(&mut self, pair: Pair<'_, Rule>) -> Built<Declaration> {
        let mut parts = parts_without(pair, Rule::equals).peekable();
        let kind_word = parts.next_if(|pair| pair.as_rule() == Rule::point_kind);
        let kind = kind_word
            .as_ref()
            .and_then(|word| Spelling::of(word.as_str()).next())
            .map(|spelling| spelling.literal.word);
        let declared = match (part(&mut parts).as_str(), kind_word) {
            ("points", _) => Declared::Points(kind),
            (noun, Some(word)) => {
                let fault = fault!("{noun} take their kind from their values";
                    "write `{noun} Name = [1, fuzzy(1, 2, 3)]`, without `{}` in front",
                    word.as_str());
                return Err(Problem::new(fault, self.span(&word)));
            }
            ("knots", _) => Declared::Knots,
            _ => Declared::Weights,
        };

        let name = self.name(&part(&mut parts));
        let body = self.body(part(&mut parts))?;
        self.bind(name);
        Ok(Declaration {
            declared,
            name,
            body,
        })
    }

    fn body(&mut self, pair: Pair<'_, Rule>) -> Built<Body> {
        if pair.as_rule() != Rule::table {
            return self.expression(pair).map(Body::Value);
        }
        let rows = pair.into_inner().map(|row| self.row(row));
        Ok(Body::Table(rows.collect::<Built<_>>()?))
    }

    fn row(&mut self, pair: Pair<'_, Rule>) -> Built<Row> {
        let span = self.span(&pair);
        let cells = self.expressions(pair)?;
        Ok(Row {
            span: cells.last().map_or(span, |last| span.to(last.span)),
            cells,
        })
    }
}
