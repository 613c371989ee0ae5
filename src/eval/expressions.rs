//! Evaluating expressions.

use super::builtin::Role;
use super::compare::Sides;
use super::evaluator::{Evaluated, Evaluator};
use super::list::ListBuilder;
use super::operators::SliceEnds;
use super::statements::Scope;
use super::value::Origin;
use super::{Callable, Environment, Value, compare, fields, operators, print};
use crate::base::format::Format;
use crate::base::{Fault, Result, fault, limits};
use crate::fuzzy::arithmetic::Operator;
use crate::fuzzy::{Item, Kind, Layout};
use crate::syntax::source::At;
use crate::syntax::tree::{Call, Comparison, Expr, Function, Name, Node, TextPart};
use crate::syntax::{Problem, Span};
use smallvec::SmallVec;
use std::sync::Arc;

impl Evaluator<'_> {
    /// Leaves are most of any tree, so they are handled without a call.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Evaluated {
        match &expr.node {
            Node::Number(number) => Ok(Value::Number(*number)),
            Node::Name(name) => match self.variable(name) {
                Some(Value::Number(number)) => Ok(Value::Number(*number)),
                Some(value) => Ok(value.clone()),
                None => self.operation_alone(name),
            },
            Node::Arithmetic(..) | Node::Call(_)
                if let Some(number) = self.plain().try_number(expr) =>
            {
                Ok(Value::Number(number))
            }
            Node::Arithmetic(first, run) => self.arithmetic(first, run),
            Node::Call(call) => self.call(call, None),
            Node::Point(coordinates) => match self.rebuilt_from(coordinates) {
                None => self.point(coordinates, expr.span),
                Some(origin) => Ok(self.point(coordinates, expr.span)?.with_origin(origin)),
            },
            _ => self.compound(expr),
        }
    }

    #[inline]
    pub(super) fn variable(&self, name: &Name) -> Option<&Value> {
        match name.local {
            Some(slot) => match &self.stack[self.frame + slot as usize] {
                Value::Nothing => None,
                value => Some(value),
            },
            None if name.symbol == Environment::IT => self.it(),
            None => self.environment.meaning(name.symbol).variable.as_ref(),
        }
    }

    #[inline]
    pub(super) fn it(&self) -> Option<&Value> {
        self.own_it.as_ref().or(self.environment.it())
    }

    /// A name that is no variable: a function with parameters is itself, and any
    /// other operation runs.
    fn operation_alone(&mut self, name: &Name) -> Evaluated {
        match self.environment.operation(name.symbol) {
            Some(Callable::Script(function)) if !function.parameters.is_empty() => {
                Ok(Value::Function(Callable::Script(function)))
            }
            Some(_) => self.call(&Call::bare(*name), None),
            None => Err(self.environment.unknown_name(name.symbol)).at(name.span),
        }
    }

    fn compound(&mut self, expr: &Expr) -> Evaluated {
        let span = expr.span;
        match &expr.node {
            Node::Bool(truth) => Ok(Value::Bool(*truth)),
            Node::Text(pieces) => self.text(pieces, span),
            Node::List(items) => self.list(items, span),
            Node::Comprehension(item, clauses) => self.comprehension(item, clauses, span),
            Node::Negate(inner) => operators::negate(&self.evaluate(inner)?).at(span),
            Node::Not(inner) => Ok(Value::Bool(!self.condition(inner)?)),
            Node::Compare(first, run) => Ok(Value::Bool(self.first_failure(first, run)?.is_none())),
            Node::All(run) => self.any_is(run, false).map(|any| Value::Bool(!any)),
            Node::Any(run) => self.any_is(run, true).map(Value::Bool),
            Node::If(arms) => self.choose(arms),
            Node::Field(subject, name) => {
                let subject = self.evaluate(subject)?;
                let field = fields::field(&subject, self.environment.text(name.symbol));
                field
                    .map_err(|fault| self.environment.unknown_field(name.symbol, fault))
                    .at(name.span)
            }
            Node::Index(subject, index) => {
                operators::index(&self.evaluate(subject)?, &self.evaluate(index)?).at(span)
            }
            Node::Slice(subject, ends) => self.slice(subject, ends, span),
            Node::Pipeline(first, stages) => self.pipeline(first, stages),
            Node::Function(function) => self.close_over(function).at(span),
            Node::Number(_)
            | Node::Name(_)
            | Node::Arithmetic(..)
            | Node::Call(_)
            | Node::Point(_) => self.evaluate(expr),
        }
    }

    fn close_over(&self, function: &Arc<Function>) -> Result<Value> {
        let value = |(slot, name): (usize, &Name)| match self.variable(name) {
            Some(value) if function.own_slot != Some(slot) => value.clone(),
            _ => Value::Nothing,
        };
        let captured = function.captures.iter().enumerate().map(value).collect();
        Callable::closing_over(function, captured).map(Value::Function)
    }

    #[inline]
    fn list(&mut self, items: &[Expr], span: Span) -> Evaluated {
        let mut list = ListBuilder::default();
        for item in items {
            let value = match self.function_named(item) {
                Some(function) => Value::Function(function),
                None => self.evaluate(item)?,
            };
            list.push(value).at(item.span)?;
        }
        list.finish().at(span)
    }

    /// A built-in that could not run without an argument is itself in a list, as in [sin, cos].
    fn function_named(&self, item: &Expr) -> Option<Callable> {
        let Node::Name(name) = &item.node else {
            return None;
        };
        if self.variable(name).is_some() {
            return None;
        }
        let needs_argument = |callable: &Callable| {
            matches!(callable, Callable::Builtin(builtin)
                if builtin.parameters.first().is_some_and(|first| first.role == Role::Required))
        };
        self.environment
            .operation(name.symbol)
            .filter(needs_argument)
    }

    /// `arms` holds conditions and their values in turn, then the `else` value.
    #[inline]
    fn choose(&mut self, arms: &[Expr]) -> Evaluated {
        for arm in arms.chunks_exact(2) {
            if self.condition(&arm[0])? {
                return self.evaluate(&arm[1]);
            }
        }
        self.evaluate(&arms[arms.len() - 1])
    }

    fn slice(&mut self, subject: &Expr, [start, end]: &[Option<Expr>; 2], span: Span) -> Evaluated {
        let subject = self.evaluate(subject)?;
        let ends = SliceEnds {
            start: self.evaluate_given(start.as_ref())?,
            end: self.evaluate_given(end.as_ref())?,
        };
        operators::slice(&subject, &ends).at(span)
    }

    pub(super) fn evaluate_given(&mut self, expr: Option<&Expr>) -> Evaluated<Option<Value>> {
        expr.map(|expr| self.evaluate(expr)).transpose()
    }

    #[inline]
    fn pipeline(&mut self, first: &Expr, stages: &[Call]) -> Evaluated {
        let mut value = self.evaluate(first)?;
        for stage in stages {
            value = self.call(stage, Some(value))?;
        }
        Ok(value)
    }

    fn arithmetic(&mut self, first: &Expr, run: &[(Operator, Expr)]) -> Evaluated {
        let mut left = self.evaluate(first)?;
        for (operator, expr) in run {
            let span = first.span.to(expr.span);
            match (&mut left, self.evaluate(expr)?) {
                (Value::Number(a), Value::Number(b)) if *operator != Operator::PlusMinus => {
                    *a = operator.on_numbers(*a, b).at(span)?
                }
                (&mut Value::Number(a), Value::Number(b))
                    if b >= 0.0 && (a.abs() + b).is_finite() =>
                {
                    let number = Item::new(Layout::new(Kind::TYPE1, 1), &[a - b, a, a + b]);
                    left = Value::Item(number.into());
                }
                (_, right) => left = operators::apply(*operator, &left, &right).at(span)?,
            }
        }
        Ok(left)
    }

    /// The origin of `p` in `(p.x, p.y, …)`, which is the same place on the same map.
    #[inline]
    fn rebuilt_from(&self, coordinates: &[Expr]) -> Option<Origin> {
        let [x, y, ..] = coordinates else { return None };
        let (Node::Field(of_x, x), Node::Field(of_y, y)) = (&x.node, &y.node) else {
            return None;
        };
        let (Node::Name(point), Node::Name(other)) = (&of_x.node, &of_y.node) else {
            return None;
        };

        let fields = [x, y].map(|field| self.environment.text(field.symbol));
        let point = self
            .variable(point)
            .filter(|_| point.symbol == other.symbol && fields == ["x", "y"])?;
        Some(point.origin())
    }

    fn point(&mut self, coordinates: &[Expr], span: Span) -> Evaluated {
        let mut crisp = [0.0; 3];
        for (axis, expr) in coordinates.iter().enumerate() {
            match self.evaluate(expr)? {
                Value::Number(number) if axis < 3 => crisp[axis] = number,
                other => return self.any_point(&crisp[..axis], other, &coordinates[axis..], span),
            }
        }

        let layout = Layout::new(Kind::CRISP, coordinates.len());
        Ok(Value::Point(layout, crisp))
    }

    /// Goes on from the `crisp` coordinates so far and the value of the first of the `rest`.
    #[inline(never)]
    fn any_point(&mut self, crisp: &[f64], first: Value, rest: &[Expr], span: Span) -> Evaluated {
        let mut values: SmallVec<[Value; 4]> = crisp.iter().map(|&x| Value::Number(x)).collect();
        let mut first = Some(first);
        for expr in rest {
            let value = first.take().map_or_else(|| self.evaluate(expr), Ok)?;
            if !value.as_row().is_some_and(|(layout, _)| layout.is_number()) {
                return Err(not_a_coordinate(&value)).at(expr.span);
            }
            values.push(value);
        }

        // Whole items are large enough that copying them would show.
        let rows = values.iter().filter_map(Value::as_row);
        let numbers: SmallVec<[_; 4]> = rows.map(|(layout, row)| (layout.kind, row)).collect();
        match Item::from_numbers(&numbers, values[0].crs()) {
            Ok(point) if point.layout.kind != Kind::CRISP => Ok(Value::Item(point.into())),
            other => other.map(Value::from).at(span),
        }
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Evaluated<bool> {
        if let Some(truth) = self.plain().try_truth(expr) {
            return Ok(truth);
        }
        match self.evaluate(expr)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(not_a_condition(&other)).at(expr.span),
        }
    }

    fn any_is(&mut self, conditions: &[Expr], wanted: bool) -> Evaluated<bool> {
        for condition in conditions {
            if self.condition(condition)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The two sides of the first comparison that does not hold.
    pub(super) fn first_failure(
        &mut self,
        first: &Expr,
        run: &[(Comparison, Expr)],
    ) -> Evaluated<Option<Sides>> {
        let mut left = self.evaluate(first)?;
        for (comparison, expr) in run {
            let right = self.evaluate(expr)?;
            if !compare::holds(*comparison, &left, &right).at(first.span.to(expr.span))? {
                return Ok(Some(Sides { left, right }));
            }
            left = right;
        }
        Ok(None)
    }

    fn text(&mut self, pieces: &[TextPart], span: Span) -> Evaluated {
        let mut text = String::new();
        for piece in pieces {
            match piece {
                TextPart::Literal(literal) => text.push_str(literal),
                TextPart::Inserted(expr, format) => text.push_str(&self.insertion(expr, *format)?),
            }
            operators::check_text_length(text.len()).at(span)?;
        }
        Ok(Value::Text(text.into()))
    }

    /// What `{expr}` becomes in text.
    fn insertion(&mut self, expr: &Expr, format: Option<Format>) -> Evaluated<String> {
        let value = self.evaluate(expr).map_err(|problem| {
            let hint = "braces in text insert a value; for a brace itself write `{{` or `}}`, \
                        and for LaTeX r\"…\"";
            Problem::new(problem.fault.clone().hint(hint), problem.span)
        })?;
        if let Some(format) = format {
            return print::formatted(&value, self.host.digits(), format).at(expr.span);
        }
        Ok(print::brief(
            &value,
            self.host.digits(),
            limits::SCRIPT_BYTES + 1,
        ))
    }
}

fn not_a_coordinate(value: &Value) -> Fault {
    fault!(
        "a coordinate must be a number, but this is {}", value.describe();
        "a list is written [a, b], and a fuzzy point fuzzy((0, 0), (1, 0), (2, 0))"
    )
}

fn not_a_condition(value: &Value) -> Fault {
    fault!(
        "a condition must be true or false, but this is {}", value.describe();
        "compare it, as in `x > 0`"
    )
}
