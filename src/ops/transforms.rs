//! Affine maps of points and shapes.

use crate::base::{Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::fields::treat;
use crate::eval::{Invocation, Type, Value};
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
        summary: "Moves points or a shape.",
        parameters: &[
            MOVABLE,
            required("offset", Type::POINT, "how far, which may be fuzzy"),
        ],
        example: "print [(0, 0), (1, 2)] |> translate (10, 0)",
        run: Run::Checked(|call| {
            let offset = call.item("offset")?;
            transform(call, Some(&offset), |dim| {
                diagonal(&Item::crisp_from(&[1.0]), dim)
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
        run: Run::Checked(|call| {
            let factor = call.item("factor")?;
            transform(call, None, |dim| diagonal(&factor, dim))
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
                "in 3D, also any direction such as (1, 1, 0)",
            )
            .or_first_of(&["z", "x", "y"]),
        ],
        example: "print (1, 0) |> rotate 90",
        run: Run::Checked(rotate),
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
        run: Run::Checked(|call| {
            let matrix = call.numbers("matrix")?;
            let offset = call.maybe("offset", Invocation::item)?;
            transform(call, offset.as_ref(), |_| Ok(matrix.clone()))
        }),
    },
];

/// `matrix` gives the map for points of a dimension.
fn transform(
    call: &Invocation<'_>,
    offset: Option<&Item>,
    matrix: impl Fn(usize) -> Result<Array>,
) -> Result<Value> {
    treat(call.subject()?, &|layout: Layout| {
        if layout.is_number() {
            fail!(
                "`{}` works on points and shapes, not on numbers",
                call.name()
            );
        }
        Affine::new(&matrix(layout.dim())?, offset, layout).map(Treatment::Affine)
    })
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

/// Exact at multiples of a right angle.
fn sine_and_cosine(degrees: f64) -> (f64, f64) {
    let turned = degrees.rem_euclid(360.0);
    let (sine, cosine) = (turned % 90.0).to_radians().sin_cos();

    match (turned / 90.0) as usize % 4 {
        0 => (sine, cosine),
        1 => (cosine, -sine),
        2 => (-sine, -cosine),
        _ => (-cosine, sine),
    }
}

/// The unit vector that the `axis` option names.
fn axis(call: &Invocation<'_>) -> Result<Vector3<f64>> {
    let axis = match call.value("axis")? {
        Value::Text(name) if &*name == "x" => Some(Vector3::x()),
        Value::Text(name) if &*name == "y" => Some(Vector3::y()),
        Value::Text(_) => Some(Vector3::z()),
        _ => match *call.item("axis")?.row() {
            [x, y, z] => Vector3::new(x, y, z).try_normalize(0.0),
            _ => None,
        },
    };
    axis.ok_or_else(|| fault!("an axis is a 3D direction other than (0, 0, 0)").blame("axis"))
}

fn rotate(call: &mut Invocation<'_>) -> Result<Value> {
    let axis = axis(call)?;
    let (sine, cosine) = sine_and_cosine(call.number("degrees")?);

    // Rodrigues' formula.
    let along = axis * axis.transpose();
    let rotation = along + (Matrix3::identity() - along) * cosine + axis.cross_matrix() * sine;

    transform(call, None, |dim| {
        if dim != 3 && axis.z.abs() != 1.0 {
            return Err(fault!("2D points turn only about z").blame("axis"));
        }

        let entry = |cell: usize| {
            rotation
                .get((cell / dim, cell % dim))
                .copied()
                .unwrap_or(0.0)
        };
        let entries: Vec<f64> = (0..dim * dim).map(entry).collect();
        Ok(Array::with_counts(
            Layout::new(Kind::CRISP, 1),
            &[dim, dim],
            entries,
        ))
    })
}
