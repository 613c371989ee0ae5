//! Matching a call's arguments to a built-in's parameters.

use super::builtin::{Builtin, Parameter, Role, Run};
use super::{Evaluated, Type, Value, list};
use crate::base::{Fault, fault};
use crate::fuzzy::{Item, Spelling, Treatment};
use crate::syntax::source::At;
use crate::syntax::tree::Expr;
use crate::syntax::{Problem, Span};
use std::ops::Range;

/// A value, with the expression that gave it unless it came through a pipe or from `it`.
pub struct Argument<'a> {
    pub value: Value,
    pub expr: Option<&'a Expr>,
}

/// For each parameter, its value and the expression to blame.
pub struct Bound<'a> {
    pub values: Vec<Option<Value>>,
    exprs: Vec<Option<&'a Expr>>,
    builtin: &'static Builtin,
    span: Span,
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
        }
    }

    /// Points at the argument, or the item of it, that the fault blames.
    pub fn locate(&self, fault: Fault) -> Problem {
        let given = |name: &str| {
            self.exprs[self
                .builtin
                .parameters
                .iter()
                .position(|parameter| parameter.name == name)?]
        };
        // A surface's `knots` stand for both `knots_u` and `knots_v`.
        let expr = fault.blamed.and_then(|name| {
            given(name).or_else(|| given(name.strip_suffix(['u', 'v'])?.strip_suffix('_')?))
        });
        let span = expr.map_or(self.span, |expr| expr.item_span(fault.item));
        Problem::new(fault, span)
    }

    fn span_of(&self, argument: &Argument<'_>) -> Span {
        argument.expr.map_or(self.span, |expr| expr.span)
    }

    pub fn set(&mut self, index: usize, argument: Argument<'a>) -> Evaluated<()> {
        let (parameter, span) = (&self.builtin.parameters[index], self.span_of(&argument));
        if parameter.role != Role::Rest {
            self.check_type(parameter, &argument.value).at(span)?;
        }
        (self.values[index], self.exprs[index]) = (Some(argument.value), argument.expr);
        Ok(())
    }

    fn check_type(&self, parameter: &Parameter, value: &Value) -> Result<(), Fault> {
        if !parameter.takes.accepts(value) {
            let (operation, wanted, found) =
                (self.builtin.name, parameter.describe(), value.describe());
            let fault = match parameter.role {
                Role::Subject => fault!("`{operation}` works on {wanted}, but here is {found}"),
                _ => fault!(
                    "`{}` of `{operation}` must be {wanted}, but is {found}",
                    parameter.name
                ),
            };
            let hint = match value {
                _ if parameter.takes.overlaps(Type::SHAPE) && Type::POINTS.accepts(value) => {
                    "make a shape first, with `interpolate`, `bspline` or `fit`".into()
                }
                Value::Shape(_) if parameter.takes.overlaps(Type::POINTS) => {
                    "`sample`, `.control` and `.data` give a shape's points".into()
                }
                Value::Item(item)
                    if item.layout.kind.is_fuzzy() && parameter.takes.overlaps(Type::PAIR) =>
                {
                    "`defuzz` or `.crisp` makes it crisp".into()
                }
                _ => format!("it is written `{}`", self.builtin.signature()),
            };
            return Err(fault.hint(hint));
        }
        if let Value::Text(text) = value {
            parameter.check_choice(text)
        } else {
            Ok(())
        }
    }

    /// Places the unnamed arguments, after the named ones have been [set](Self::set).
    pub fn place(
        &mut self,
        mut arguments: Vec<Argument<'a>>,
        piped: bool,
        it: Option<&Value>,
    ) -> Evaluated<()> {
        let parameters = self.builtin.parameters;
        let open: Vec<usize> = (0..parameters.len())
            .filter(|&i| parameters[i].is_positional() && self.values[i].is_none())
            .collect();
        let needed = open
            .iter()
            .filter(|&&i| parameters[i].role == Role::Required)
            .count();
        if parameters[0].role == Role::Subject {
            if let given @ 2..=3 = arguments.len()
                && open.is_empty()
                && !piped
                && takes_only_points(&parameters[0])
            {
                self.gather(&mut arguments, 0..given)?;
            }
            let first_parameter = open.first().map(|&i| &parameters[i]);
            let gives_subject = piped
                || arguments.first().is_some_and(|first| {
                    let fits_otherwise =
                        first_parameter.is_some_and(|parameter| fits(parameter, &first.value));
                    match parameters[0].takes.accepts(&first.value) {
                        true => arguments.len() > needed || !fits_otherwise,
                        // A misfit is blamed on the subject only if the other parameters have no room for it.
                        false => {
                            !fits_otherwise
                                && (arguments.len() > open.len()
                                    || (it.is_none() && arguments.len() > needed))
                        }
                    }
                });
            let subject = match it {
                _ if gives_subject => arguments.remove(0),
                Some(it) => Argument {
                    value: it.clone(),
                    expr: None,
                },
                None => {
                    let name = self.builtin.name;
                    return Err(fault!("`{name}` has nothing to work on"; "pipe {} into it, as in `x |> {name} …`", parameters[0].describe())).at(self.span);
                }
            };
            self.set(0, subject)?;
        }
        // `intuitionistic(1, 2, 0.5, 0.3)`. One number more could be z or π, so that stays an error.
        if needed > 1 && arguments.len() == needed + 1 && takes_only_points(&parameters[open[0]]) {
            self.gather(&mut arguments, 0..2)?;
        }
        self.regroup(&mut arguments, &open, needed)?;
        let mut arguments = arguments.into_iter();
        for &index in &open {
            let parameter = &parameters[index];
            if parameter.role == Role::Rest {
                let rest: Vec<Argument<'_>> = arguments.by_ref().collect();
                rest.iter().try_for_each(|argument| {
                    self.check_type(parameter, &argument.value)
                        .at(self.span_of(argument))
                })?;
                self.values[index] = Some(list::loose(
                    rest.into_iter().map(|argument| argument.value).collect(),
                ));
            } else if let Some(argument) = arguments.next() {
                self.set(index, argument)?;
            } else if parameter.role == Role::Required {
                let (operation, name) = (self.builtin.name, parameter.name);
                return Err(fault!("`{operation}` needs its `{name}`: {}", parameter.meaning; "it is written `{}`", self.builtin.signature())).at(self.span);
            }
        }
        match arguments.next() {
            None => Ok(()),
            Some(extra) => {
                let fault = fault!("this is one argument too many for `{}`", self.builtin.name; "it is written `{}`", self.builtin.signature());
                Err(fault.maybe_hint(self.other_literals(open.len() + 1 + arguments.len())))
                    .at(self.span_of(&extra))
            }
        }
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
            argument
                .value
                .as_item()
                .filter(|item| item.layout.is_number())
        };
        if let Some(numbers) = arguments[range.clone()]
            .iter()
            .map(number)
            .collect::<Option<Vec<Item>>>()
        {
            let value = Item::from_coordinates(&numbers).at(self.span)?.into();
            arguments.splice(range, [Argument { value, expr: None }]);
        }
        Ok(())
    }

    /// Makes `f(1, 2)` and `f (1, 2)` agree: trailing numbers become the point that the last
    /// parameter takes, and a trailing point becomes the numbers that several parameters take.
    fn regroup(
        &self,
        arguments: &mut Vec<Argument<'a>>,
        open: &[usize],
        needed: usize,
    ) -> Evaluated<()> {
        let parameter = |position: usize| {
            open.get(position)
                .map(|&index| &self.builtin.parameters[index])
        };
        let (Some(last), Some(final_parameter)) =
            (arguments.last(), parameter(open.len().wrapping_sub(1)))
        else {
            return Ok(());
        };
        let (position, expr) = (arguments.len() - 1, last.expr);
        if arguments.len() > open.len()
            && final_parameter.takes.overlaps(Type::POINT)
            && parameter(open.len().wrapping_sub(2))
                .is_none_or(|before| !before.takes.overlaps(Type::POINT))
            && final_parameter.role != Role::Rest
        {
            self.gather(arguments, open.len() - 1..position + 1)?;
        } else if let (Value::Point(layout, ..), Some(own)) = (&last.value, parameter(position))
            && (!own.takes.accepts(&last.value)
                || arguments.len() + layout.dim() - 1 == needed && position == 0)
            && (position + layout.dim() <= open.len() || final_parameter.role == Role::Rest)
            && own.takes.overlaps(Type::NUMBER)
        {
            let point = last.value.as_item().into_iter();
            let numbers: Vec<Item> = point
                .flat_map(|point| {
                    (0..layout.dim()).map(move |axis| Treatment::Coordinate(axis).item(&point))
                })
                .collect();
            arguments.splice(
                position..,
                numbers.into_iter().map(|number| Argument {
                    value: number.into(),
                    expr,
                }),
            );
        }
        Ok(())
    }
}

fn takes_only_points(parameter: &Parameter) -> bool {
    parameter.takes.overlaps(Type::POINT) && !parameter.takes.overlaps(Type::NUMBER)
}

/// Whether the value could be this parameter's argument, or part of it, before regrouping.
fn fits(parameter: &Parameter, value: &Value) -> bool {
    let regrouped = match value {
        Value::Point(..) => parameter.takes.overlaps(Type::NUMBER),
        _ => parameter.takes.overlaps(Type::POINT) && Type::FUZZY_NUMBER.accepts(value),
    };
    regrouped || parameter.takes.accepts(value)
}
