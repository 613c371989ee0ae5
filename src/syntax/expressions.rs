//! Building expressions: operator precedence, calls and pipelines.

use super::text::unquoted;
use super::tree::{Call, Clause, Comparison, Expr, Name, Node, TextPart};
use super::{Builder, Built, Problem, Rule, Span};
use super::{no_operation_after_pipe, part, parts_without, too_deep};
use crate::base::words::shortened;
use crate::base::{fault, limits, work};
use crate::fuzzy::arithmetic::Operator;
use pest::iterators::Pair;
use std::collections::{HashSet, VecDeque};

type Run<'i> = VecDeque<Pair<'i, Rule>>;

/// The next part of a run, which the grammar guarantees.
fn take<'i>(run: &mut Run<'i>) -> Pair<'i, Rule> {
    part(&mut run.pop_front().into_iter())
}

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

#[derive(Clone, Copy)]
enum Infix {
    Or,
    And,
    Compare(Comparison),
    Arithmetic(Operator),
}

impl Infix {
    fn of(pair: &Pair<'_, Rule>) -> Option<Self> {
        if !matches!(pair.as_rule(), Rule::infix | Rule::minus) {
            return None;
        }

        Some(match pair.as_str() {
            "or" => Self::Or,
            "and" => Self::And,
            "==" => Self::Compare(Comparison::Equal),
            "!=" | "≠" => Self::Compare(Comparison::Unequal),
            "~=" | "≈" => Self::Compare(Comparison::Near),
            "<" => Self::Compare(Comparison::Less),
            "<=" | "≤" => Self::Compare(Comparison::AtMost),
            ">" => Self::Compare(Comparison::Greater),
            ">=" | "≥" => Self::Compare(Comparison::AtLeast),
            "in" => Self::Compare(Comparison::In),
            word if word.starts_with("not") => Self::Compare(Comparison::NotIn),
            "+" => Self::Arithmetic(Operator::Add),
            "+/-" | "+/−" | "±" => Self::Arithmetic(Operator::PlusMinus),
            "*" | "×" => Self::Arithmetic(Operator::Multiply),
            "/" => Self::Arithmetic(Operator::Divide),
            "%" => Self::Arithmetic(Operator::Remainder),
            "^" => Self::Arithmetic(Operator::Power),
            _ => Self::Arithmetic(Operator::Subtract),
        })
    }

    fn level(self) -> Precedence {
        match self {
            Self::Or => Precedence::Or,
            Self::And => Precedence::And,
            Self::Compare(_) => Precedence::Comparison,
            Self::Arithmetic(Operator::Add | Operator::Subtract | Operator::PlusMinus) => {
                Precedence::Sum
            }
            Self::Arithmetic(Operator::Power) => Precedence::Power,
            Self::Arithmetic(_) => Precedence::Product,
        }
    }

    /// A new run of two operands.
    fn join(self, left: Expr, right: Expr) -> Expr {
        let span = left.span.to(right.span);
        let node = match self {
            Self::Or => Node::Any(vec![left, right]),
            Self::And => Node::All(vec![left, right]),
            Self::Compare(comparison) => Node::Compare(Box::new(left), vec![(comparison, right)]),
            Self::Arithmetic(operator) => Node::Arithmetic(Box::new(left), vec![(operator, right)]),
        };
        Expr::new(node, span)
    }

    /// `left`, which is a run of this level, with one more operand.
    fn extend(self, mut left: Expr, right: Expr) -> Expr {
        let span = left.span.to(right.span);
        match (self, &mut left.node) {
            (Self::Or, Node::Any(run)) | (Self::And, Node::All(run)) => run.push(right),
            (Self::Compare(comparison), Node::Compare(_, run)) => run.push((comparison, right)),
            (Self::Arithmetic(operator), Node::Arithmetic(_, run)) => run.push((operator, right)),
            _ => return self.join(left, right),
        }
        Expr { span, ..left }
    }
}

impl Builder<'_> {
    /// From any rule whose parts are a run of operands, operators and pipes.
    pub(super) fn expression(&mut self, pair: Pair<'_, Rule>) -> Built<Expr> {
        work::with_stack(|| self.pipeline(pair))
    }

    fn pipeline(&mut self, pair: Pair<'_, Rule>) -> Built<Expr> {
        let span = self.span(&pair);
        let continues_it = pair.as_rule() == Rule::continued;
        let mut run: Run<'_> = pair.into_inner().collect();

        let first = if continues_it {
            let span = self.span(&run[0]);
            let node = Node::Name(self.name_at("it", span));
            Expr::new(node, span)
        } else {
            self.formula(&mut run, Precedence::Or)?
        };

        let mut stages: Vec<Call> = Vec::new();
        while let Some(_pipe) = run.pop_front() {
            let stage = self.stage(&mut run)?;
            if let Some(before) = stages.last_mut() {
                before.next = Some(stage.name);
            }
            stages.push(stage);
        }
        if stages.is_empty() {
            return Ok(first);
        }
        let node = Node::Pipeline(Box::new(first), stages);
        Ok(Expr::new(node, span))
    }

    /// The operation after a `|>`.
    fn stage(&mut self, run: &mut Run<'_>) -> Built<Call> {
        let pair = take(run);
        let call = match pair.as_rule() {
            Rule::name => Call::bare(self.name(&pair)),
            Rule::call | Rule::command => self.call(pair)?,
            _ => return Err(Problem::new(no_operation_after_pipe(), self.span(&pair))),
        };

        if let Some(next) = run.front()
            && next.as_rule() != Rule::pipe
        {
            let found = shortened(next.as_str(), 20);
            let fault = fault!("`|>` binds loosest, so `{found}` cannot follow its operation";
                "put the pipeline in brackets, as in `(c |> at 0) ~= p`, \
                or the argument, as in `cut (1 / 2)`");
            return Err(Problem::new(fault, self.span(next)));
        }
        Ok(call)
    }

    /// Precedence climbing over operators at least as tight as `loosest`.
    fn formula(&mut self, run: &mut Run<'_>, loosest: Precedence) -> Built<Expr> {
        let mut left = self.operand(run)?;
        let mut previous = None;

        while let Some(infix) = run.front().and_then(Infix::of)
            && infix.level() >= loosest
        {
            run.pop_front();
            let level = infix.level();
            let right = match level {
                Precedence::Or => self.formula(run, Precedence::And),
                Precedence::And => self.formula(run, Precedence::Not),
                Precedence::Comparison => self.formula(run, Precedence::Sum),
                Precedence::Sum => self.formula(run, Precedence::Product),
                Precedence::Product => self.formula(run, Precedence::Sign),
                _ => self.nested(left.span, |builder| builder.formula(run, Precedence::Sign)),
            }?;

            left = if previous == Some(level) {
                infix.extend(left, right)
            } else {
                infix.join(left, right)
            };
            previous = Some(level);
        }
        Ok(left)
    }

    fn operand(&mut self, run: &mut Run<'_>) -> Built<Expr> {
        let pair = take(run);
        let span = self.span(&pair);

        let node = match pair.as_rule() {
            prefix @ (Rule::minus | Rule::plus | Rule::not) => {
                return self.prefixed(prefix, span, run);
            }
            Rule::command => return self.command(pair, run),
            Rule::number => Node::Number(number(pair.as_str(), span)?),
            Rule::boolean => Node::Bool(pair.as_str() == "true"),
            Rule::text => Node::Text(self.text(pair.as_str(), span)?),
            Rule::raw => Node::Text(vec![TextPart::Literal(
                unquoted(&pair.as_str()[1..]).into(),
            )]),
            Rule::name => Node::Name(self.name(&pair)),
            Rule::call => Node::Call(Box::new(self.call(pair)?)),
            Rule::conditional => Node::If(self.nested(span, |builder| builder.expressions(pair))?),
            Rule::lambda => self.lambda(pair)?,
            Rule::square => self.square(pair)?,
            _ => self.round(pair)?,
        };
        self.postfixes(Expr::new(node, span), run)
    }

    /// A sign or a `not` at `span`, with what it applies to.
    fn prefixed(&mut self, prefix: Rule, span: Span, run: &mut Run<'_>) -> Built<Expr> {
        let level = match prefix {
            Rule::not => Precedence::Not,
            _ => Precedence::Sign,
        };
        let inner = self.nested(span, |builder| builder.formula(run, level))?;

        let span = span.to(inner.span);
        let node = match (prefix, &inner.node) {
            (Rule::not, _) => Node::Not(Box::new(inner)),
            (Rule::plus, _) => inner.node,
            (_, Node::Number(number)) => Node::Number(-number),
            _ => Node::Negate(Box::new(inner)),
        };
        Ok(Expr::new(node, span))
    }

    /// Each part of a rule as an expression.
    pub(super) fn expressions(&mut self, pair: Pair<'_, Rule>) -> Built<Vec<Expr>> {
        pair.into_inner()
            .map(|pair| self.expression(pair))
            .collect()
    }

    fn postfixes(&mut self, subject: Expr, run: &mut Run<'_>) -> Built<Expr> {
        let is_postfix =
            |pair: &mut Pair<'_, Rule>| matches!(pair.as_rule(), Rule::field | Rule::index);
        let Some(pair) = run.pop_front_if(is_postfix) else {
            return Ok(subject);
        };

        let own_span = self.span(&pair);
        let span = subject.span.to(own_span);
        let subject = Box::new(subject);
        let node = if pair.as_rule() == Rule::field {
            Node::Field(subject, self.name(&part(&mut pair.into_inner())))
        } else {
            self.index(subject, pair)?
        };

        let whole = Expr::new(node, span);
        self.nested(own_span, |builder| builder.postfixes(whole, run))
    }

    /// `subject[i]`, or the slice `subject[i:j]`.
    fn index(&mut self, subject: Box<Expr>, pair: Pair<'_, Rule>) -> Built<Node> {
        let span = self.span(&pair);
        let mut is_slice = false;
        let mut start = None;
        let mut end = None;
        for inner in pair.into_inner() {
            match inner.as_rule() {
                Rule::colon => is_slice = true,
                _ if is_slice => end = Some(self.expression(inner)?),
                _ => start = Some(self.expression(inner)?),
            }
        }

        if is_slice {
            return Ok(Node::Slice(subject, Box::new([start, end])));
        }
        let Some(index) = start else {
            let fault = fault!("an index is missing between these brackets";
                "the first item is [0], the last [-1]");
            return Err(Problem::new(fault, span));
        };
        Ok(Node::Index(subject, Box::new(index)))
    }

    fn is_operation(&self, name: Name) -> bool {
        let is_variable = name.local.is_some()
            || self.known.variables.contains(&name.symbol)
            || (self.in_function && self.bound_later.contains(&name.symbol));
        !is_variable && self.known.functions.contains(&name.symbol)
    }

    /// A word-style call, or a variable followed by subtractions, which go back
    /// into `run`.
    fn command<'i>(&mut self, pair: Pair<'i, Rule>, run: &mut Run<'i>) -> Built<Expr> {
        let mut parts = pair.clone().into_inner();
        let name = self.name(&part(&mut parts));
        if !self.is_operation(name) && parts.clone().all(starts_with_minus) {
            for pair in parts.flat_map(Pair::into_inner).rev() {
                run.push_front(pair);
            }
            return Ok(Expr::new(Node::Name(name), name.span));
        }

        let call = self.call(pair)?;

        // `cut 1/2` would otherwise quietly mean (cut 1) / 2.
        if let Some(next) = run.front()
            && let Some(Infix::Arithmetic(_)) = Infix::of(next)
        {
            let found = next.as_str();
            let fault = fault!("a word-style argument is one term, so `{found}` cannot follow it";
                "put brackets around the argument, as in `cut (1 / 2)`, \
                or write a call, as in `sqrt(2) / 2`");
            return Err(Problem::new(fault, self.span(next)));
        }
        let span = call.span;
        Ok(Expr::new(Node::Call(Box::new(call)), span))
    }

    fn call(&mut self, pair: Pair<'_, Rule>) -> Built<Call> {
        let span = self.span(&pair);
        let mut parts = pair.into_inner();
        let mut call = Call {
            span,
            ..Call::bare(self.name(&part(&mut parts)))
        };

        let mut given = HashSet::new();
        for argument in parts {
            if !matches!(argument.as_rule(), Rule::option | Rule::named) {
                call.arguments.push(self.expression(argument)?);
                continue;
            }

            let mut parts = parts_without(argument, Rule::equals);
            let word = part(&mut parts);
            let name = self.name(&word);
            if !given.insert(name.symbol) {
                let fault = fault!("`{}` is given twice", word.as_str(); "keep one of them");
                return Err(Problem::new(fault, name.span));
            }
            let value = self.expression(part(&mut parts))?;
            call.options.push((name, value));
        }
        Ok(call)
    }

    /// Round brackets: a group, or a point.
    fn round(&mut self, pair: Pair<'_, Rule>) -> Built<Node> {
        let mut inner = self.expressions(pair)?;
        if inner.len() == 1 {
            Ok(inner.swap_remove(0).node)
        } else {
            Ok(Node::Point(inner))
        }
    }

    /// Square brackets: a list, or a comprehension.
    fn square(&mut self, pair: Pair<'_, Rule>) -> Built<Node> {
        let second = pair.clone().into_inner().nth(1);
        if second.is_none_or(|second| second.as_rule() != Rule::for_clause) {
            return self.expressions(pair).map(Node::List);
        }

        let mut parts = pair.into_inner();
        let item = part(&mut parts);
        let outer_locals = self.locals.len();
        let mut clauses = Vec::new();
        for clause in parts {
            if clauses.len() == limits::DEPTH {
                return Err(Problem::new(too_deep(), self.span(&clause)));
            }
            clauses.push(self.clause(clause)?);
        }

        let item = self.expression(item)?;
        self.locals.truncate(outer_locals);
        Ok(Node::Comprehension(Box::new(item), clauses))
    }

    /// A `for` clause leaves its variable in scope.
    fn clause(&mut self, pair: Pair<'_, Rule>) -> Built<Clause> {
        let is_condition = pair.as_rule() == Rule::if_clause;
        let mut parts = parts_without(pair, Rule::in_word);
        if is_condition {
            return Ok(Clause::If(self.expression(part(&mut parts))?));
        }

        let names = self.loop_names(part(&mut parts))?;
        let list = self.expression(part(&mut parts))?;
        self.locals.extend(names.iter().map(|name| name.symbol));
        Ok(Clause::For(names.len(), list))
    }

    pub(super) fn loop_names(&mut self, pair: Pair<'_, Rule>) -> Built<Vec<Name>> {
        let mut seen = HashSet::new();
        let mut names = Vec::new();
        for word in pair.into_inner() {
            if !seen.insert(word.as_str()) && word.as_str() != "_" {
                let fault = fault!("`{}` is named twice", word.as_str());
                return Err(Problem::new(fault, self.span(&word)));
            }
            names.push(self.name(&word));
        }
        Ok(names)
    }
}

fn starts_with_minus(argument: Pair<'_, Rule>) -> bool {
    let first = argument.into_inner().next();
    first.is_some_and(|first| first.as_rule() == Rule::minus)
}

fn number(text: &str, span: Span) -> Built<f64> {
    let parsed = text
        .parse::<f64>()
        .or_else(|_| text.replace(['−', '–'], "-").parse());

    match parsed {
        Ok(value) if value.is_finite() => Ok(value),
        _ => {
            let fault = fault!("this number is too large"; "numbers reach about 1.8e308");
            Err(Problem::new(fault, span))
        }
    }
}
