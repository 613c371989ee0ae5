//! Matching a call's arguments to a built-in's parameters.

use super::builtin::{Builtin, Parameter, Role, Run};
use super::evaluator::Evaluated;
use super::outside::read_to_suit;
use super::{Type, Value, list};
use crate::base::{Fault, fault, number};
use crate::fuzzy::{Item, Spelling, Treatment};
use crate::syntax::source::At;
use crate::syntax::tree::{Expr, Name};
use crate::syntax::{Problem, Span};
use std::ops::Range;

/// A value, with the expression that gave it unless it came through a pipe or from `it`.
pub struct Argument<'a> {
    pub value: Value,
    pub expr: Option<&'a Expr>,
}

impl<'a> Argument<'a> {
    #[inline]
    pub fn written(value: Value, expr: &'a Expr) -> Self {
        Self {
            value,
            expr: Some(expr),
        }
    }

    #[inline]
    pub fn implied(value: Value) -> Self {
        Self { value, expr: None }
    }
}

/// Where a call's first unnamed argument came from.
#[derive(Clone, Copy, PartialEq)]
pub enum First {
    Piped,
    Written,
}

/// The positional parameters that no named argument has filled.
struct Open {
    parameters: &'static [Parameter],
    indexes: Vec<usize>,
    /// How many of them are required.
    needed: usize,
}

impl Open {
    fn len(&self) -> usize {
        self.indexes.len()
    }

    fn get(&self, position: usize) -> Option<&'static Parameter> {
        self.indexes
            .get(position)
            .map(|&index| &self.parameters[index])
    }

    /// Counted from the last, which is 0.
    fn get_back(&self, position: usize) -> Option<&'static Parameter> {
        self.get(self.len().checked_sub(position + 1)?)
    }
}

/// For each parameter, its value and the expression to blame.
pub struct Bound<'a> {
    pub values: Vec<Option<Value>>,
    exprs: Vec<Option<&'a Expr>>,
    builtin: &'static Builtin,
    pub span: Span,
    /// The stage of a pipeline that takes the result.
    pub next: Option<Name>,
}

impl<'a> Bound<'a> {
    /// `span` is that of the whole call.
    pub fn new(builtin: &'static Builtin, span: Span) -> Self {
        let count = builtin.parameters.len();
        Self {
            values: vec![None; count],
            exprs: vec![None; count],
            builtin,
            span,
            next: None,
        }
    }

    /// Points at the argument, or the item of it, that the fault blames.
    pub fn locate(&self, fault: Fault) -> Problem {
        let expr = fault.blamed.and_then(|name| {
            // A surface's `knots` stand for both `knots_u` and `knots_v`.
            let for_both = || name.strip_suffix(['u', 'v'])?.strip_suffix('_');
            self.expr_of(name).or_else(|| self.expr_of(for_both()?))
        });
        let span = expr.map_or(self.span, |expr| expr.item_span(fault.item));
        Problem::new(fault, span)
    }

    fn expr_of(&self, name: &str) -> Option<&'a Expr> {
        self.exprs[self.builtin.index_of(name)?]
    }

    fn span_of(&self, argument: &Argument<'_>) -> Span {
        argument.expr.map_or(self.span, |expr| expr.span)
    }

    pub fn set(&mut self, index: usize, mut argument: Argument<'a>) -> Evaluated<()> {
        let parameter = &self.builtin.parameters[index];
        if self.span == Span::OUTSIDE
            && let Some(value) = read_to_suit(&argument.value, parameter.takes)
        {
            argument.value = value;
        }
        // A fuzzy number with no spread serves as a crisp one.
        if !parameter.takes.accepts(&argument.value)
            && parameter.takes.overlaps(Type::NUMBER)
            && let Some(number) = argument.value.as_crisp_number()
        {
            argument.value = Value::Number(number);
        }
        if parameter.role != Role::Rest {
            self.check(parameter, &argument)?;
        }

        // A subject may be saved or handed on, and so stays a date.
        let is_subject = parameter.role == Role::Subject;
        self.values[index] = Some(if is_subject {
            argument.value
        } else {
            argument.value.undated()
        });
        self.exprs[index] = argument.expr;
        Ok(())
    }

    fn check(&self, parameter: &Parameter, argument: &Argument<'_>) -> Evaluated<()> {
        let checked = match &argument.value {
            value if !parameter.takes.accepts(value) => Err(self.wrong_type(parameter, value)),
            Value::Text(text) => parameter.check_choice(text),
            _ => Ok(()),
        };
        checked.at(self.span_of(argument))
    }

    fn wrong_type(&self, parameter: &Parameter, value: &Value) -> Fault {
        let operation = self.builtin.name;
        let wanted = parameter.describe();
        let found = value.describe();
        let fault = match parameter.role {
            Role::Subject => fault!("`{operation}` works on {wanted}, but here is {found}"),
            _ => fault!(
                "`{}` of `{operation}` must be {wanted}, but is {found}",
                parameter.name
            ),
        };

        let hint = match value {
            _ if let Some(point) = meant_as_point(parameter, value) => {
                format!("a point has round brackets: write {point}")
            }
            _ if let Some(advice) = parameter.advice => advice.into(),
            _ if parameter.takes.overlaps(Type::SHAPE) && Type::POINTS.accepts(value) => {
                "make a shape first, with `interpolate`, `bspline` or `fit`".into()
            }
            Value::Shape(_) if parameter.takes.overlaps(Type::POINTS) => {
                "`sample`, `.control` and `.data` give a shape's points".into()
            }
            _ if value
                .as_row()
                .is_some_and(|(layout, _)| layout.kind.is_fuzzy())
                && parameter.takes.overlaps(Type::PAIR) =>
            {
                "`defuzz` or `.crisp` makes it crisp".into()
            }
            _ => self.builtin.usage(),
        };
        fault.hint(hint)
    }

    /// Places the unnamed arguments, after the named ones have been [set](Self::set).
    pub fn place(
        &mut self,
        mut arguments: Vec<Argument<'a>>,
        first: First,
        it: Option<&Value>,
    ) -> Evaluated<()> {
        let open = self.open();
        if self.builtin.parameters[0].role == Role::Subject {
            let subject = self.take_subject(&mut arguments, &open, first, it)?;
            self.set(0, subject)?;
        }

        // As in `intuitionistic(1, 2, 0.5, 0.3)`. One number more could be z or π,
        // so that stays an error.
        let has_one_extra = open.needed > 1 && arguments.len() == open.needed + 1;
        if has_one_extra && open.get(0).is_some_and(takes_only_points) {
            self.gather(&mut arguments, 0..2)?;
        }

        self.regroup(&mut arguments, &open)?;
        self.fill(arguments, &open)
    }

    fn open(&self) -> Open {
        let parameters = self.builtin.parameters;
        let is_open = |&i: &usize| parameters[i].is_positional() && self.values[i].is_none();
        let indexes: Vec<usize> = (0..parameters.len()).filter(is_open).collect();

        let is_required = |&&i: &&usize| parameters[i].role == Role::Required;
        let needed = indexes.iter().filter(is_required).count();
        Open {
            parameters,
            indexes,
            needed,
        }
    }

    /// The first of `arguments` if that is meant as the subject, and otherwise `it`.
    fn take_subject(
        &self,
        arguments: &mut Vec<Argument<'a>>,
        open: &Open,
        first: First,
        it: Option<&Value>,
    ) -> Evaluated<Argument<'a>> {
        if first == First::Piped {
            return Ok(arguments.remove(0));
        }

        let subject = &self.builtin.parameters[0];
        if let given @ 2..=3 = arguments.len()
            && open.indexes.is_empty()
            && takes_only_points(subject)
        {
            self.gather(arguments, 0..given)?;
        }
        if starts_with_subject(arguments, subject, open, it) {
            return Ok(arguments.remove(0));
        }

        let Some(it) = it else {
            let name = self.builtin.name;
            let fault = fault!(
                "`{name}` has nothing to work on";
                "pipe {} into it, as in `x |> {name} …`", subject.describe()
            );
            return Err(fault).at(self.span);
        };
        Ok(Argument::implied(it.clone()))
    }

    /// Gives each open parameter the next argument.
    fn fill(&mut self, arguments: Vec<Argument<'a>>, open: &Open) -> Evaluated<()> {
        let mut arguments = arguments.into_iter();
        for &index in &open.indexes {
            let parameter = &open.parameters[index];
            if parameter.role == Role::Rest {
                let mut rest = Vec::with_capacity(arguments.len());
                for argument in arguments.by_ref() {
                    self.check(parameter, &argument)?;
                    rest.push(argument.value);
                }
                self.values[index] = Some(list::loose(rest));
            } else if let Some(argument) = arguments.next() {
                self.set(index, argument)?;
            } else if parameter.role == Role::Required {
                let fault = fault!(
                    "`{}` needs its `{}`: {}",
                    self.builtin.name,
                    parameter.name,
                    parameter.meaning
                );
                return Err(fault.hint(self.builtin.usage())).at(self.span);
            }
        }

        let Some(extra) = arguments.next() else {
            return Ok(());
        };
        let given = open.len() + 1 + arguments.len();
        let fault = fault!("this is one argument too many for `{}`", self.builtin.name)
            .hint(self.builtin.usage())
            .maybe_hint(self.other_literals(given));
        Err(fault).at(self.span_of(&extra))
    }

    /// For a literal that is given `count` tracks, a hint at one that takes so many.
    fn other_literals(&self, count: usize) -> Option<String> {
        let is_literal =
            matches!(self.builtin.run, Run::Literal { spelling, .. } if spelling.kind.is_fuzzy());
        let other = Spelling::all().find(|other| is_literal && other.takes_tracks(count))?;
        Some(format!("`{}` takes {count} tracks", other.literal.word))
    }

    /// Makes one point of these arguments, if they are all numbers.
    fn gather(&self, arguments: &mut Vec<Argument<'a>>, range: Range<usize>) -> Evaluated<()> {
        let number = |argument: &Argument<'_>| {
            let item = argument.value.as_item()?;
            item.layout.is_number().then_some(item)
        };
        let numbers: Option<Vec<Item>> = arguments[range.clone()].iter().map(number).collect();

        if let Some(numbers) = numbers {
            let point = Item::from_coordinates(&numbers).at(self.span)?;
            arguments.splice(range, [Argument::implied(point.into())]);
        }
        Ok(())
    }

    /// Makes `f(1, 2)` and `f (1, 2)` agree: trailing numbers become the point that
    /// the last parameter takes, and a trailing point becomes the numbers that
    /// several parameters take.
    fn regroup(&self, arguments: &mut Vec<Argument<'a>>, open: &Open) -> Evaluated<()> {
        let Some(last) = open.get_back(0) else {
            return Ok(());
        };
        let takes_point = |parameter: &Parameter| parameter.takes.overlaps(Type::POINT);

        let given = arguments.len();
        if given > open.len()
            && last.role != Role::Rest
            && takes_point(last)
            && !open.get_back(1).is_some_and(takes_point)
        {
            return self.gather(arguments, open.len() - 1..given);
        }

        if ends_with_coordinates(arguments, open) {
            spread_last(arguments);
        }
        Ok(())
    }
}

/// Whether the first argument is meant as the subject, and not for a parameter after it.
fn starts_with_subject(
    arguments: &[Argument<'_>],
    subject: &Parameter,
    open: &Open,
    it: Option<&Value>,
) -> bool {
    let Some(first) = arguments.first() else {
        return false;
    };
    let fits_otherwise = open.get(0).is_some_and(|next| fits(next, &first.value));
    let has_spare = arguments.len() > open.needed;

    if subject.takes.accepts(&first.value) {
        return has_spare || !fits_otherwise;
    }

    // A misfit is blamed on the subject only if the other parameters have no room for it.
    let has_no_room = arguments.len() > open.len() || (it.is_none() && has_spare);
    !fits_otherwise && has_no_room
}

/// Whether the last argument is a crisp point that stands for several numbers.
fn ends_with_coordinates(arguments: &[Argument<'_>], open: &Open) -> bool {
    let Some(point) = arguments.last().map(|last| &last.value) else {
        return false;
    };
    let Some(dim) = point.as_crisp_point().map(<[f64]>::len) else {
        return false;
    };
    let position = arguments.len() - 1;
    let Some(own) = open.get(position) else {
        return false;
    };

    let fills_the_call = position == 0 && dim == open.needed;
    let ends_in_rest = open.get_back(0).is_some_and(|last| last.role == Role::Rest);
    let has_room = position + dim <= open.len() || ends_in_rest;
    own.takes.overlaps(Type::NUMBER) && has_room && (fills_the_call || !own.takes.accepts(point))
}

/// Replaces a point at the end with its coordinates.
fn spread_last(arguments: &mut Vec<Argument<'_>>) {
    if let Some(last) = arguments.last()
        && let Some(point) = last.value.as_item()
    {
        let expr = last.expr;
        arguments.pop();
        for axis in 0..point.layout.dim() {
            let value = Treatment::Coordinate(axis).item(&point).into();
            arguments.push(Argument { value, expr });
        }
    }
}

/// The first list of two or three numbers in `value` as a point, if points are wanted.
fn meant_as_point(parameter: &Parameter, value: &Value) -> Option<String> {
    let mut list = value.clone();
    let mut wanted = Type::POINT;
    while list.len() > Some(0) && list.nth(0).len().is_some() {
        list = list.nth(0);
        wanted = Type::POINTS;
    }

    if !parameter.takes.overlaps(wanted) || !matches!(list.len(), Some(2 | 3)) {
        return None;
    }

    let coordinate = |item: Value| {
        Some(
            item.as_item()
                .filter(|item| item.layout.is_number())?
                .crisp()[0],
        )
    };
    let coordinates: Vec<f64> = list.items().map(coordinate).collect::<Option<_>>()?;
    Some(number::point(&coordinates))
}

fn takes_only_points(parameter: &Parameter) -> bool {
    parameter.takes.overlaps(Type::POINT) && !parameter.takes.overlaps(Type::NUMBER)
}

/// Whether the value could be this parameter's argument, or part of it, before regrouping.
fn fits(parameter: &Parameter, value: &Value) -> bool {
    let regrouped = match value.as_crisp_point() {
        Some(_) => parameter.takes.overlaps(Type::NUMBER),
        None => parameter.takes.overlaps(Type::POINT) && Type::FUZZY_NUMBER.accepts(value),
    };
    regrouped || parameter.takes.accepts(value)
}

#[cfg(test)]
mod tests {
    use crate::eval::testing::{error, shown};

    #[test]
    fn a_piped_value_is_the_subject() {
        assert_eq!(shown("fuzzy(4, 5, 7) |> cut 0.5"), "fuzzy(4.5, 5, 6)");
    }

    #[test]
    fn the_first_argument_may_be_the_subject() {
        assert_eq!(shown("cut(fuzzy(4, 5, 7), 0.5)"), "fuzzy(4.5, 5, 6)");
    }

    #[test]
    fn it_stands_in_for_a_missing_subject() {
        assert_eq!(
            shown("let P = [(0, 0), (1, 2)]\ntranslate (10, 0)"),
            "[(10, 0), (11, 2)]"
        );
    }

    #[test]
    fn a_missing_subject_without_it_is_an_error() {
        let error = error("cut 0.5");
        assert_eq!(error.message(), "`cut` has nothing to work on");
    }

    #[test]
    fn unnamed_arguments_fill_what_named_ones_leave() {
        assert_eq!(shown("linspace(0, 3, end=1)"), "[0, 0.5, 1]");
    }

    #[test]
    fn trailing_numbers_become_a_point() {
        assert_eq!(shown("translate((1, 2), 10, 20)"), "(11, 22)");
    }

    #[test]
    fn a_trailing_point_becomes_numbers() {
        assert_eq!(shown("linspace (0, 1, 3)"), "[0, 0.5, 1]");
    }

    #[test]
    fn leading_numbers_become_a_graded_point() {
        assert_eq!(shown("intuitionistic(1, 2, 0.5, 0.25).crisp"), "(1, 2)");
    }

    #[test]
    fn a_rest_parameter_takes_every_further_argument() {
        assert_eq!(shown("sum(1, 2, 3, 4)"), "10");
    }

    #[test]
    fn a_missing_argument_is_named() {
        let error = error("linspace(0, 1)");
        assert_eq!(error.message(), "`linspace` needs its `count`: how many");
    }

    #[test]
    fn an_extra_argument_is_an_error() {
        let error = error("linspace(0, 1, 3, 4)");
        assert_eq!(
            error.message(),
            "this is one argument too many for `linspace`"
        );
    }

    #[test]
    fn an_argument_of_the_wrong_type_is_described() {
        let error = error("linspace(0, true, 3)");
        assert_eq!(
            error.message(),
            "`end` of `linspace` must be a number, but is `true`"
        );
    }

    #[test]
    fn an_operations_fault_points_at_the_blamed_argument() {
        assert_eq!(error("range(1, 5, 0)").position(), Some((1, 13)));
    }
}
