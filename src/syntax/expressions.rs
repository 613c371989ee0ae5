//! Building expressions: operator precedence, calls and pipelines.

use super::tree::{Call, Clause, Comparison, Expr, Name, Node};
use super::{Builder, Built, Problem, Rule, Span, part};
use crate::base::{fault, limits};
use crate::fuzzy::arithmetic::Operator;
use pest::iterators::Pair;
use std::collections::{HashSet, VecDeque};

type Run<'i> = VecDeque<Pair<'i, Rule>>;

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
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
        Some(match pair.as_str() {
            _ if !matches!(pair.as_rule(), Rule::infix | Rule::minus) => return None,
            "or" => Self::Or,
            "and" => Self::And,
            "==" => Self::Compare(Comparison::Equal),
            "!=" | "≠" => Self::Compare(Comparison::Unequal),
            "~=" | "≈" => Self::Compare(Comparison::Near),
            "<" => Self::Compare(Comparison::Less),
            "<=" | "≤" => Self::Compare(Comparison::AtMost),
            ">" => Self::Compare(Comparison::Greater),
            ">=" | "≥" => Self::Compare(Comparison::AtLeast),
            "+" => Self::Arithmetic(Operator::Add),
            "+/-" | "+/−" | "±" => Self::Arithmetic(Operator::PlusMinus),
            "*" | "×" => Self::Arithmetic(Operator::Multiply),
            "/" => Self::Arithmetic(Operator::Divide),
            "%" => Self::Arithmetic(Operator::Remainder),
            "^" => Self::Arithmetic(Operator::Power),
            _ => Self::Arithmetic(Operator::Subtract),
        })
    }

    fn level(self) -> Level {
        match self {
            Self::Or => Level::Or,
            Self::And => Level::And,
            Self::Compare(_) => Level::Comparison,
            Self::Arithmetic(Operator::Add | Operator::Subtract | Operator::PlusMinus) => {
                Level::Sum
            }
            Self::Arithmetic(Operator::Power) => Level::Power,
            Self::Arithmetic(_) => Level::Product,
        }
    }

    /// `left` with `right` joined on. `extends` says that `left` is a run of this level, not a bracket.
    fn join(self, mut left: Expr, right: Expr, extends: bool) -> Expr {
        let span = left.span.to(right.span);
        match (self, &mut left.node) {
            (Self::Or, Node::Any(run)) | (Self::And, Node::All(run)) if extends => run.push(right),
            (Self::Compare(comparison), Node::Compare(_, run)) if extends => {
                run.push((comparison, right))
            }
            (Self::Arithmetic(operator), Node::Arithmetic(_, run)) if extends => {
                run.push((operator, right))
            }
            (Self::Or, _) => {
                return Expr {
                    node: Node::Any(vec![left, right]),
                    span,
                };
            }
            (Self::And, _) => {
                return Expr {
                    node: Node::All(vec![left, right]),
                    span,
                };
            }
            (Self::Compare(comparison), _) => {
                return Expr {
                    node: Node::Compare(Box::new(left), vec![(comparison, right)]),
                    span,
                };
            }
            (Self::Arithmetic(operator), _) => {
                return Expr {
                    node: Node::Arithmetic(Box::new(left), vec![(operator, right)]),
                    span,
                };
            }
        }
        Expr { span, ..left }
    }
}

impl Builder<'_> {
    /// From any rule whose parts are a run of operands, operators and pipes.
    pub(super) fn expression(&mut self, pair: Pair<'_, Rule>) -> Built<Expr> {
        crate::base::work::with_stack(|| {
            let (span, rule) = (self.span(&pair), pair.as_rule());
            let mut run: Run<'_> = pair.into_inner().collect();
            let first = match rule {
                Rule::continued => Expr {
                    node: Node::Name(self.name_at("it", self.span(&run[0]))),
                    span: self.span(&run[0]),
                },
                _ => self.formula(&mut run, Level::Or)?,
            };
            let mut stages = Vec::new();
            while run.pop_front().is_some() {
                stages.push(self.stage(&mut run)?);
            }
            Ok(if stages.is_empty() {
                first
            } else {
                Expr {
                    node: Node::Pipeline(Box::new(first), stages),
                    span,
                }
            })
        })
    }

    /// The operation after a `|>`.
    fn stage(&mut self, run: &mut Run<'_>) -> Built<Call> {
        let pair = part(&mut std::iter::from_fn(|| run.pop_front()));
        let span = self.span(&pair);
        let call = match pair.as_rule() {
            Rule::name => Call::bare(self.name(&pair)),
            Rule::call | Rule::command => self.call(pair)?,
            _ => {
                return Err(Problem::new(
                    fault!("an operation must follow `|>`"; "as in `P |> bspline degree=2`"),
                    span,
                ));
            }
        };
        match run.front().filter(|next| next.as_rule() != Rule::pipe) {
            None => Ok(call),
            Some(next) => {
                let fault = fault!("`|>` binds loosest, so `{}` cannot follow its operation", crate::base::words::shortened(next.as_str(), 20);
                    "put the pipeline in brackets, as in `(c |> at 0) ~= p`, or the argument, as in `cut (1 / 2)`");
                Err(Problem::new(fault, self.span(next)))
            }
        }
    }

    /// Precedence climbing over operators at least as tight as `loosest`.
    fn formula(&mut self, run: &mut Run<'_>, loosest: Level) -> Built<Expr> {
        let (mut left, mut previous) = (self.operand(run)?, None);
        while let Some(infix) = run
            .front()
            .and_then(Infix::of)
            .filter(|infix| infix.level() >= loosest)
        {
            run.pop_front();
            let right = match infix.level() {
                Level::Or => self.formula(run, Level::And),
                Level::And => self.formula(run, Level::Not),
                Level::Comparison => self.formula(run, Level::Sum),
                Level::Sum => self.formula(run, Level::Product),
                Level::Product => self.formula(run, Level::Sign),
                _ => self.nested(left.span, |builder| builder.formula(run, Level::Sign)),
            }?;
            left = infix.join(
                left,
                right,
                previous.replace(infix.level()) == Some(infix.level()),
            );
        }
        Ok(left)
    }

    fn operand(&mut self, run: &mut Run<'_>) -> Built<Expr> {
        let pair = part(&mut std::iter::from_fn(|| run.pop_front()));
        let (span, rule) = (self.span(&pair), pair.as_rule());
        let node = match rule {
            Rule::minus | Rule::plus | Rule::not => {
                let inner = self.nested(span, |builder| {
                    builder.formula(
                        run,
                        if rule == Rule::not {
                            Level::Not
                        } else {
                            Level::Sign
                        },
                    )
                })?;
                let span = span.to(inner.span);
                let node = match (rule, &inner.node) {
                    (Rule::not, _) => Node::Not(Box::new(inner)),
                    (Rule::plus, _) => inner.node,
                    (_, Node::Number(number)) => Node::Number(-number),
                    _ => Node::Negate(Box::new(inner)),
                };
                return Ok(Expr { node, span });
            }
            Rule::command => return self.command(pair, run),
            Rule::number => Node::Number(number(pair.as_str(), span)?),
            Rule::boolean => Node::Bool(pair.as_str() == "true"),
            Rule::text => Node::Text(self.text(pair.as_str(), span)?),
            Rule::name => Node::Name(self.name(&pair)),
            Rule::call => Node::Call(Box::new(self.call(pair)?)),
            Rule::conditional => Node::If(self.nested(span, |builder| builder.expressions(pair))?),
            Rule::square => self.square(pair)?,
            _ => {
                let mut inner = self.expressions(pair)?;
                if inner.len() == 1 {
                    inner.swap_remove(0).node
                } else {
                    Node::Point(inner)
                }
            }
        };
        self.postfixes(Expr { node, span }, run)
    }

    fn expressions(&mut self, pair: Pair<'_, Rule>) -> Built<Vec<Expr>> {
        pair.into_inner()
            .map(|pair| self.expression(pair))
            .collect()
    }

    fn postfixes(&mut self, subject: Expr, run: &mut Run<'_>) -> Built<Expr> {
        let Some(pair) =
            run.pop_front_if(|pair| matches!(pair.as_rule(), Rule::field | Rule::index))
        else {
            return Ok(subject);
        };
        let (own_span, subject) = (self.span(&pair), Box::new(subject));
        let span = subject.span.to(own_span);
        let (mut ends, mut side) = ([None, None], 0);
        let node = if pair.as_rule() == Rule::field {
            Node::Field(subject, self.name(&part(&mut pair.into_inner())))
        } else {
            for inner in pair.into_inner() {
                match inner.as_rule() {
                    Rule::colon => side = 1,
                    _ => ends[side] = Some(self.expression(inner)?),
                }
            }
            match (side, ends) {
                (0, [Some(index), _]) => Node::Index(subject, Box::new(index)),
                (0, _) => {
                    return Err(Problem::new(
                        fault!("an index is missing between these brackets"; "the first item is [0], the last [-1]"),
                        own_span,
                    ));
                }
                (_, ends) => Node::Slice(subject, Box::new(ends)),
            }
        };
        self.nested(own_span, |builder| {
            builder.postfixes(Expr { node, span }, run)
        })
    }

    fn is_operation(&self, name: Name) -> bool {
        let (known, symbol) = (&self.known, name.symbol);
        let is_variable = name.local.is_some()
            || known.variables.contains(&symbol)
            || (self.in_function && self.bound_later.contains(&symbol));
        !is_variable && known.functions.contains(&symbol)
    }

    /// A word-style call, or a variable followed by subtractions, which go back into `run`.
    fn command<'i>(&mut self, pair: Pair<'i, Rule>, run: &mut Run<'i>) -> Built<Expr> {
        let mut parts = pair.clone().into_inner();
        let name = self.name(&part(&mut parts));
        let is_negative = |argument: Pair<'_, Rule>| {
            argument
                .into_inner()
                .next()
                .is_some_and(|first| first.as_rule() == Rule::minus)
        };
        if !self.is_operation(name) && parts.clone().all(is_negative) {
            parts
                .flat_map(Pair::into_inner)
                .rev()
                .for_each(|pair| run.push_front(pair));
            return Ok(Expr {
                node: Node::Name(name),
                span: name.span,
            });
        }
        let call = self.call(pair)?;
        // `cut 1/2` would otherwise quietly mean (cut 1) / 2.
        if let Some(next) = run
            .front()
            .filter(|next| matches!(Infix::of(next), Some(Infix::Arithmetic(_))))
        {
            let fault = fault!("a word-style argument is one term, so `{}` cannot follow it", next.as_str();
                "put brackets around the argument, as in `cut (1 / 2)`, or write a call, as in `sqrt(2) / 2`");
            return Err(Problem::new(fault, self.span(next)));
        }
        Ok(Expr {
            span: call.span,
            node: Node::Call(Box::new(call)),
        })
    }

    fn call(&mut self, pair: Pair<'_, Rule>) -> Built<Call> {
        let (span, mut parts) = (self.span(&pair), pair.into_inner());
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
            let mut parts = argument
                .into_inner()
                .filter(|pair| pair.as_rule() != Rule::equals);
            let named = part(&mut parts);
            let name = self.name(&named);
            if !given.insert(name.symbol) {
                return Err(Problem::new(
                    fault!("`{}` is given twice", named.as_str(); "keep one of them"),
                    name.span,
                ));
            }
            call.options
                .push((name, self.expression(part(&mut parts))?));
        }
        Ok(call)
    }

    fn square(&mut self, pair: Pair<'_, Rule>) -> Built<Node> {
        let mut parts = pair.clone().into_inner();
        let item = parts.next().filter(|_| {
            parts
                .peek()
                .is_some_and(|next| next.as_rule() == Rule::for_clause)
        });
        let Some(item) = item else {
            return self.expressions(pair).map(Node::List);
        };
        let (outer, mut clauses) = (self.locals.len(), Vec::new());
        for clause in parts {
            if clauses.len() == limits::DEPTH {
                return Err(Problem::new(super::too_deep(), self.span(&clause)));
            }
            let (rule, mut parts) = (
                clause.as_rule(),
                clause
                    .into_inner()
                    .filter(|pair| pair.as_rule() != Rule::in_word),
            );
            if rule == Rule::if_clause {
                clauses.push(Clause::If(self.expression(part(&mut parts))?));
            } else {
                let name = self.name(&part(&mut parts));
                clauses.push(Clause::For(self.expression(part(&mut parts))?));
                self.locals.push(name.symbol);
            }
        }
        let item = self.expression(item)?;
        self.locals.truncate(outer);
        Ok(Node::Comprehension(Box::new(item), clauses))
    }
}

fn number(text: &str, span: Span) -> Built<f64> {
    let value = text
        .parse::<f64>()
        .or_else(|_| text.replace(['−', '–'], "-").parse())
        .ok();
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        Problem::new(
            fault!("this number is too large"; "numbers reach about 1.8e308"),
            span,
        )
    })
}
