//! The same shape on another basis, and parts of it.

use super::evaluation::SHAPE;
use crate::base::{Interval, Num, Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::model::edit::Edit;
use crate::model::{Direction, Shape};

const SURFACE: Parameter = subject("surface", Type::SURFACE);
const T: Parameter = optional("t", Type::NUMBER, "the parameter, on a curve");
const U: Parameter = named("u", Type::NUMBER, "the parameter along u, on a surface");
const V: Parameter = named("v", Type::NUMBER, "the parameter along v");

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "elevate",
        summary: "The same shape with one degree more; a surface gains one in both directions.",
        parameters: &[SHAPE],
        example: "print ([(0, 0), (3, 3), (6, 0)] |> bezier |> elevate).control",
        run: Run::Finite(|call| {
            let shape = call.shape()?;
            (0..shape.axes())
                .try_fold(shape.clone(), |shape, axis| {
                    shape.edited(Edit::Elevate(axis))
                })
                .map(Value::from)
        }),
    },
    Builtin {
        name: "insert_knot",
        summary: "The same shape with one knot more.",
        parameters: &[SHAPE, T, U, V],
        example: "print ([(0, 0), (1, 2), (2, 0)] |> bezier |> insert_knot 0.5).control",
        run: Run::Finite(|call| {
            let insert = |shape: Shape, (direction, t): (Direction, f64)| {
                shape
                    .edited(Edit::InsertKnot(direction.axis(), t))
                    .map_err(|fault| direction.locate(fault).blame(direction.name()))
            };
            places(call)?
                .into_iter()
                .try_fold(call.shape()?.clone(), insert)
                .map(Value::from)
        }),
    },
    Builtin {
        name: "split",
        summary: "The two pieces before and after a parameter. They keep their parameters.",
        parameters: &[SHAPE, T, U, V],
        example: "print [piece.domain for piece in ([(0, 0), (1, 2), (2, 0)] |> bezier |> split 0.25)]",
        run: Run::Finite(split),
    },
    Builtin {
        name: "iso",
        summary: "The curve of a surface on which u, or v, is constant.",
        parameters: &[SURFACE, U, V],
        example: "print [[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 2)]] |> bezier |> iso u=0.5 |> at 1",
        run: Run::Finite(|call| {
            let (direction, t) = one_place(call)?;
            call.shape()?
                .edited(Edit::Fix(direction.axis(), t))
                .map(Value::from)
        }),
    },
    Builtin {
        name: "boundary",
        summary: "The four edge curves: at u first, u last, v first and v last.",
        parameters: &[SURFACE],
        example: "print ([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 2)]] |> bezier |> boundary)[1].control",
        run: Run::Finite(|call| {
            let surface = call.shape()?;
            list::collect((0..2).flat_map(|axis| {
                surface
                    .domain(axis)
                    .ends()
                    .map(|t| surface.edited(Edit::Fix(axis, t)))
            }))
        }),
    },
];

/// The parameters that the call names, each with its direction.
fn places(call: &Invocation<'_>) -> Result<Vec<(Direction, f64)>> {
    let (shape, operation) = (call.shape()?, call.name());
    let given: Vec<Direction> = [Direction::T, Direction::U, Direction::V]
        .into_iter()
        .filter(|d| call.given(d.name()).is_some())
        .collect();
    if given.is_empty()
        || given
            .iter()
            .any(|direction| !shape.directions().contains(direction))
    {
        match shape.axes() {
            1 => {
                fail!("on a curve, `{operation}` takes one parameter without a name"; "as in `{operation} 0.5`")
            }
            _ => {
                fail!("on a surface, `{operation}` needs the direction named"; "as in `{operation} u=0.5` or `{operation} v=0.5`")
            }
        }
    }
    let place = |d: Direction| {
        Ok((
            d,
            shape
                .inside(d, call.number(d.name())?)
                .map_err(|fault| fault.blame(d.name()))?,
        ))
    };
    given.into_iter().map(place).collect()
}

fn one_place(call: &Invocation<'_>) -> Result<(Direction, f64)> {
    match places(call)?[..] {
        [place] => Ok(place),
        _ => fail!("`{}` takes either u or v, not both", call.name()),
    }
}

fn split(call: &mut Invocation<'_>) -> Result<Value> {
    let (shape, (direction, t)) = (call.shape()?, one_place(call)?);
    let [start, end] = shape.domain(direction.axis()).ends();
    if t == start || t == end {
        return Err(fault!(
            "splitting at {} leaves an empty piece: the domain runs from {} to {}",
            Num(t),
            Num(start),
            Num(end)
        )
        .blame(direction.name()));
    }
    list::collect(
        [Interval::new(start, t), Interval::new(t, end)]
            .map(|domain| shape.edited(Edit::Restrict(direction.axis(), domain))),
    )
}
