//! Affine maps of points and shapes.

use super::outlines::reversed;
use super::reading::build_each;
use crate::base::number::sine_and_cosine;
use crate::base::{Result, fail, fault};
use crate::cad;
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::fields::treat;
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::affine::Affine;
use crate::fuzzy::{Array, Item, Kind, Layout, Treatment};
use nalgebra::{Matrix3, Vector3};

const MOVABLE: Parameter = subject(
    "shape",
    Type::POINT
        .or(Type::POINTS)
        .or(Type::SHAPE)
        .or(Type::OTHER_LIST),
);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "translate",
        summary: "Moves points or a shape. A 3D offset lifts 2D points out of the plane z = 0.",
        parameters: &[
            MOVABLE,
            required("offset", Type::POINT, "how far, which may be fuzzy"),
        ],
        example: "print [(0, 0), (1, 2)] |> translate (10, 0)",
        run: Run::Heeding(|call| {
            build_each(call, |call| {
                let offset = call.item("offset")?;
                let space = Space::needed_if(offset.layout.dim() == 3);
                transform(call, Some(&offset), space, |dim| {
                    diagonal(&Item::crisp_from(&[1.0]), dim)
                })
            })
        }),
    },
    Builtin {
        name: "scale",
        summary: "Scales points or a shape about the origin.",
        parameters: &[
            MOVABLE,
            required(
                "factor",
                Type::FUZZY_NUMBER.or(Type::POINT),
                "one for all coordinates, or one for each",
            ),
        ],
        example: "print (1, 2, 3) |> scale (1, 1, -1)",
        run: Run::Heeding(|call| {
            build_each(call, |call| {
                let factor = call.item("factor")?;
                transform(call, None, Space::Needless, |dim| diagonal(&factor, dim))
            })
        }),
    },
    Builtin {
        name: "rotate",
        summary: "Turns points or a shape about an axis through the origin, anticlockwise as seen \
            from its tip.",
        parameters: &[
            MOVABLE,
            required("degrees", Type::NUMBER, "the angle"),
            named(
                "axis",
                Type::TEXT.or(Type::CRISP_POINT),
                "also any direction such as (1, 1, 0); 2D points turn out of their plane",
            )
            .or_first_of(&["z", "x", "y"]),
        ],
        example: "print (1, 0) |> rotate 90",
        run: Run::Heeding(|call| build_each(call, rotate)),
    },
    Builtin {
        name: "mirror",
        summary: "Negates a coordinate of points or a shape. A surface also has its u reversed, so \
            that its normals keep pointing outward.",
        parameters: &[
            MOVABLE,
            required(
                "axis",
                Type::TEXT.or(Type::CRISP_POINT),
                "the coordinate, or the normal of any mirror through the origin",
            )
            .one_of(&["x", "y", "z"]),
        ],
        example: "print [(1, 2), (3, 4)] |> mirror \"x\"",
        run: Run::Heeding(|call| build_each(call, mirror)),
    },
    Builtin {
        name: "affine",
        summary: "matrix · point + offset. Each track of the points goes through its own track of \
            the matrix and the offset.",
        parameters: &[
            MOVABLE,
            required(
                "matrix",
                Type::NUMBER_GRID,
                "a list of rows, whose entries may be fuzzy",
            ),
            optional("offset", Type::POINT, "added afterwards, and may be fuzzy"),
        ],
        example: "print (1, 1) |> affine [[fuzzy(1, 2, 3), 0], [0, 1]] (0, 5)",
        run: Run::Heeding(|call| {
            build_each(call, |call| {
                let matrix = call.numbers("matrix")?;
                let offset = call.maybe("offset", Invocation::item)?;
                transform(call, offset.as_ref(), Space::Needless, |_| {
                    Ok(matrix.clone())
                })
            })
        }),
    },
];

/// `matrix` gives the map for points of a dimension. A map that needs `space` takes 2D
/// points as lying in the plane z = 0.
fn transform(
    call: &Invocation<'_>,
    offset: Option<&Item>,
    space: Space,
    matrix: impl Fn(usize) -> Result<Array>,
) -> Result<Value> {
    treat(call.subject()?, &|layout: Layout| {
        if layout.is_number() {
            fail!(
                "`{}` works on points and shapes, not on numbers",
                call.name()
            );
        }

        let matrix = match (space, layout.dim()) {
            (Space::Needed, 2) => matrix(3)?.select_along(1, &[0, 1]),
            (_, dim) => matrix(dim)?,
        };
        Affine::new(&matrix, offset, layout).map(Treatment::Affine)
    })
}

#[derive(Clone, Copy)]
enum Space {
    Needed,
    Needless,
}

impl Space {
    fn needed_if(is_needed: bool) -> Self {
        if is_needed {
            Self::Needed
        } else {
            Self::Needless
        }
    }
}

fn diagonal(factor: &Item, dim: usize) -> Result<Array> {
    let layout = factor.layout;
    if layout.has_grades() || !(layout.is_number() || layout.dim() == dim) {
        let fault = fault!(
            "{dim}D points cannot be scaled by a {}", layout.noun();
            "give one factor, or {dim}"
        );
        return Err(fault.blame("factor"));
    }

    let tracks = layout.kind.tracks();
    let mut entries = vec![0.0; dim * dim * tracks];
    for axis in 0..dim {
        let cell = axis * dim + axis;
        for track in 0..tracks {
            entries[cell * tracks + track] = factor.track(track)[axis % layout.dim()];
        }
    }
    Ok(Array::with_counts(
        Layout::new(layout.kind, 1),
        &[dim, dim],
        entries,
    ))
}

/// The unit vector that the argument `axis` names.
pub fn axis(call: &Invocation<'_>) -> Result<Vector3<f64>> {
    let axis = match call.value("axis")? {
        Value::Text(name) if &*name == "x" => Some(Vector3::x()),
        Value::Text(name) if &*name == "y" => Some(Vector3::y()),
        Value::Text(_) => Some(Vector3::z()),
        _ => match call.item("axis")?.row() {
            direction @ ([_, _] | [_, _, _]) => cad::vector(direction).try_normalize(0.0),
            _ => None,
        },
    };
    axis.ok_or_else(|| fault!("an axis is a direction other than (0, 0, 0)").blame("axis"))
}

/// The upper left corner of `matrix`.
fn crisp_matrix(matrix: &Matrix3<f64>, dim: usize) -> Array {
    let entry = |cell: usize| matrix.get((cell / dim, cell % dim)).copied().unwrap_or(0.0);
    let entries: Vec<f64> = (0..dim * dim).map(entry).collect();
    Array::with_counts(Layout::new(Kind::CRISP, 1), &[dim, dim], entries)
}

fn rotate(call: &mut Invocation<'_>) -> Result<Value> {
    let axis = axis(call)?;
    let (sine, cosine) = sine_and_cosine(call.number("degrees")?);

    // Rodrigues' formula.
    let along = axis * axis.transpose();
    let rotation = along + (Matrix3::identity() - along) * cosine + axis.cross_matrix() * sine;

    let space = Space::needed_if(axis.z.abs() != 1.0);
    transform(call, None, space, |dim| Ok(crisp_matrix(&rotation, dim)))
}

fn mirror(call: &mut Invocation<'_>) -> Result<Value> {
    let axis = axis(call)?;
    let reflection = Matrix3::identity() - axis * axis.transpose() * 2.0;

    let space = Space::needed_if(axis.z != 0.0);
    let image = transform(call, None, space, |dim| Ok(crisp_matrix(&reflection, dim)))?;
    facing_outward(&image)
}

/// A mirror turns a surface inside out, and reversing u turns it back. A survey has no
/// inside, and would lose its ground.
fn facing_outward(image: &Value) -> Result<Value> {
    match image {
        Value::Shape(shape) if shape.axes() == 2 && shape.provenance.survey().is_none() => {
            reversed(shape, 0).map(Value::from)
        }
        Value::List(_) => list::collect(image.items().map(|item| facing_outward(&item))),
        _ => Ok(image.clone()),
    }
}
