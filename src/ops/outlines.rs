//! Curves and surfaces from others of their sort.

use super::evaluation::SHAPE;
use super::ordering::rearranged;
use super::reading::build;
use crate::base::{Result, fail, fault};
use crate::cad::{self, Tracks};
use crate::eval::builtin::{Builtin, Run, named, required, rest, subject};
use crate::eval::{Invocation, Type, Value};
use crate::model::Shape;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "reverse",
        summary: "A list from last to first, or a shape that runs the other way over its domain.",
        parameters: &[
            subject("value", Type::SHAPE.or(Type::LIST)),
            named("along", Type::TEXT, "the direction, on a surface").or_first_of(&["u", "v"]),
        ],
        example: "print reverse([1, 2, 3]), [(0, 0), (4, 2)] |> bezier |> reverse |> at 0.25",
        run: Run::Heeding(|call| match call.subject()? {
            Value::Shape(_) => build(call, reverse),
            _ => reverse(call),
        }),
    },
    Builtin {
        name: "join",
        summary: "One curve or surface from pieces that meet end to end. Each continues the \
            domain of the one before.",
        parameters: &[
            rest(
                "pieces",
                Type::SHAPE.or(Type::OTHER_LIST),
                "the shapes, or one list of them",
            )
            .or_advise("`concat` joins lists, and `+` joins texts"),
            named("tolerance", Type::NUMBER, "the widest gap to pull shut"),
        ],
        example: "print join(bezier([(1, -2), (1, 0)]), arc(1, 0, 90)) |> length",
        run: Run::Heeding(|call| build(call, join)),
    },
    Builtin {
        name: "cap",
        summary: "Closes a curve with a straight line, or a tube with a lid at each open end.",
        parameters: &[SHAPE],
        example: "print circle 1 |> extrude 2 |> cap |> enclosed",
        run: Run::Heeding(|call| {
            build(call, |call| {
                cad::cap::cap(&tracks(call, call.shape()?)?).map(Value::from)
            })
        }),
    },
    Builtin {
        name: "simplify",
        summary: "The shape without the knots that it does not need. At no parameter does a track \
            move by more than the tolerance.",
        parameters: &[
            SHAPE,
            named(
                "tolerance",
                Type::NUMBER,
                "a distance; unless given, the shape stays the same",
            ),
        ],
        example: "print ([(0, 0), (1, 0), (2, 0), (2, 1)] |> bspline degree=1 |> simplify \
            tolerance=0.1).control",
        run: Run::Heeding(|call| {
            build(call, |call| {
                let shape = call.shape()?;
                let tolerance = call.maybe("tolerance", Invocation::positive)?;
                let simple = cad::simplify::simplify(&tracks(call, shape)?, tolerance)?;
                Ok(simple.with_graph(shape.graph).into())
            })
        }),
    },
    Builtin {
        name: "offset",
        summary: "The curve at a distance from a plane curve: outward from a closed one, and to \
            the left of an open one. Outer corners are rounded, and loops cut off.",
        parameters: &[
            subject("curve", Type::CURVE),
            required(
                "distance",
                Type::FUZZY_NUMBER,
                "negative for the other side",
            ),
            named(
                "tolerance",
                Type::NUMBER,
                "the greatest error; a millionth of the curve's size unless given",
            ),
        ],
        example: "print circle 2 |> offset 1 |> length",
        run: Run::Heeding(|call| {
            build(call, |call| {
                let tolerance = call.maybe("tolerance", Invocation::positive)?;
                let curve = tracks(call, call.shape()?)?;
                cad::offset::offset(&curve, &call.item("distance")?, tolerance).map(Value::from)
            })
        }),
    },
];

/// Those of a shape to build on, with a warning of what the result will no longer know.
pub fn tracks(call: &mut Invocation<'_>, shape: &Shape) -> Result<Tracks> {
    let tracks = Tracks::of(shape)?;
    warn_of_losses(call, shape);
    Ok(tracks)
}

fn warn_of_losses(call: &mut Invocation<'_>, shape: &Shape) {
    if shape.axes() == 2 && shape.provenance.survey().is_some() {
        call.warnings.push(fault!(
            "after `{}`, a survey covers its whole rectangle and no longer its ground",
            call.name();
            "measure it `within=` the survey's `.ground`"
        ));
    }
}

pub fn reversed(shape: &Shape, axis: usize) -> Result<Shape> {
    let tracks = Tracks::of(shape)?.mapped(|_, own| Ok(own.along(axis).reversed()?.along(axis)))?;
    Ok(Shape {
        boxed: shape.boxed,
        ..tracks.into_shape()?
    })
}

fn reverse(call: &mut Invocation<'_>) -> Result<Value> {
    let subject = call.subject()?;
    let is_surface = matches!(subject, Value::Shape(shape) if shape.axes() == 2);
    if call.has("along") && !is_surface {
        return Err(fault!("`along` applies only to a surface").blame("along"));
    }

    if let Some(length) = subject.len() {
        return rearranged(subject, &Vec::from_iter((0..length).rev()));
    }
    let shape = call.shape()?;
    let turned = reversed(shape, usize::from(&*call.text("along")? == "v"))?;
    warn_of_losses(call, shape);
    Ok(turned.into())
}

fn join(call: &mut Invocation<'_>) -> Result<Value> {
    let mut pieces = Vec::new();
    for argument in call.subject()?.items() {
        match argument.len() {
            Some(_) => pieces.extend(argument.items()),
            None => pieces.push(argument),
        }
    }

    let mut all: Vec<Tracks> = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        match (piece, &pieces[0]) {
            (Value::Shape(shape), Value::Shape(first)) if shape.axes() == first.axes() => {
                all.push(tracks(call, shape)?)
            }
            _ => fail!(
                "`join` needs all curves or all surfaces, but piece {index} is {}",
                piece.describe();
                "`concat` joins lists, and `+` joins texts"
            ),
        }
    }
    if all.is_empty() {
        return Err(call.missing("pieces"));
    }

    cad::join::join(&all, call.maybe("tolerance", Invocation::positive)?).map(Value::from)
}
