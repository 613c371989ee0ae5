//! The same shape on another basis, and parts of it.

use super::evaluation::SHAPE;
use super::reading::build;
use crate::base::{Interval, Num, Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::model::Direction;
use crate::model::edit::Edit;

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
        run: Run::Heeding(|call| build(call, elevate)),
    },
    Builtin {
        name: "insert_knot",
        summary: "The same shape with one knot more.",
        parameters: &[SHAPE, T, U, V],
        example: "print ([(0, 0), (1, 2), (2, 0)] |> bezier |> insert_knot 0.5).control",
        run: Run::Heeding(|call| build(call, insert_knot)),
    },
    Builtin {
        name: "split",
        summary: "The two pieces before and after a parameter. They keep their parameters.",
        parameters: &[SHAPE, T, U, V],
        example: "print [piece.domain for piece in ([(0, 0), (1, 2), (2, 0)] |> bezier |> split \
            0.25)]",
        run: Run::Heeding(|call| build(call, split)),
    },
    Builtin {
        name: "iso",
        summary: "The curve of a surface on which u, or v, is constant.",
        parameters: &[SURFACE, U, V],
        example: "print [[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 2)]] |> bezier |> iso u=0.5 \
            |> at 1",
        run: Run::Heeding(|call| build(call, iso)),
    },
    Builtin {
        name: "boundary",
        summary: "The four edge curves: at u first, u last, v first and v last.",
        parameters: &[SURFACE],
        example: "print ([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 2)]] |> bezier \
            |> boundary)[1].control",
        run: Run::Heeding(|call| build(call, boundary)),
    },
];

/// A parameter along one direction of a shape.
#[derive(Clone, Copy)]
struct Place {
    direction: Direction,
    t: f64,
}

/// The parameters that the call names.
fn places(call: &Invocation<'_>) -> Result<Vec<Place>> {
    let shape = call.shape()?;
    let operation = call.name();
    let mut given = vec![Direction::T, Direction::U, Direction::V];
    given.retain(|direction| call.has(direction.name()));

    let is_foreign = |direction: &Direction| !shape.directions().contains(direction);
    if given.is_empty() || given.iter().any(is_foreign) {
        if shape.axes() == 1 {
            fail!(
                "on a curve, `{operation}` takes one parameter without a name";
                "as in `{operation} 0.5`"
            );
        }
        fail!(
            "on a surface, `{operation}` needs the direction named";
            "as in `{operation} u=0.5` or `{operation} v=0.5`"
        );
    }

    let place = |direction: Direction| {
        let name = direction.name();
        let t = shape
            .inside(direction, call.number(name)?)
            .map_err(|fault| fault.blame(name))?;
        Ok(Place { direction, t })
    };
    given.into_iter().map(place).collect()
}

fn one_place(call: &Invocation<'_>) -> Result<Place> {
    match places(call)?[..] {
        [place] => Ok(place),
        _ => fail!("`{}` takes either u or v, not both", call.name()),
    }
}

fn elevate(call: &mut Invocation<'_>) -> Result<Value> {
    let mut shape = call.shape()?.clone();
    for axis in 0..shape.axes() {
        shape = shape.edited(Edit::Elevate(axis))?;
    }
    Ok(shape.into())
}

fn insert_knot(call: &mut Invocation<'_>) -> Result<Value> {
    let mut shape = call.shape()?.clone();
    for Place { direction, t } in places(call)? {
        shape = shape
            .edited(Edit::InsertKnot(direction.axis(), t))
            .map_err(|fault| direction.locate(fault).blame(direction.name()))?;
    }
    Ok(shape.into())
}

fn split(call: &mut Invocation<'_>) -> Result<Value> {
    let shape = call.shape()?;
    let Place { direction, t } = one_place(call)?;
    let axis = direction.axis();

    let domain = shape.domain(axis);
    if t == domain.low || t == domain.high {
        let fault = fault!(
            "splitting at {} leaves an empty piece: the domain runs from {} to {}",
            Num(t),
            Num(domain.low),
            Num(domain.high)
        );
        return Err(fault.blame(direction.name()));
    }

    let pieces = [Interval::new(domain.low, t), Interval::new(t, domain.high)];
    list::collect(pieces.map(|piece| shape.edited(Edit::Restrict(axis, piece))))
}

fn iso(call: &mut Invocation<'_>) -> Result<Value> {
    let Place { direction, t } = one_place(call)?;
    let curve = call.shape()?.edited(Edit::Fix(direction.axis(), t))?;
    Ok(curve.into())
}

fn boundary(call: &mut Invocation<'_>) -> Result<Value> {
    let surface = call.shape()?;
    let edges = |axis: usize| {
        let ends = surface.domain(axis).ends();
        ends.map(|t| surface.edited(Edit::Fix(axis, t)))
    };
    list::collect((0..2).flat_map(edges))
}
