//! Circles, and surfaces from curves.

use super::outlines::tracks;
use super::reading::build;
use super::transforms::axis;
use crate::base::{Result, fault};
use crate::cad::loft::Section;
use crate::cad::revolve::{AxisOfRevolution, Turn};
use crate::cad::sweep::ProfileMotion;
use crate::cad::{self, revolve};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Item;

const RADIUS: Parameter = required("radius", Type::FUZZY_NUMBER, "which may be fuzzy");
const CENTRE: Parameter = named(
    "centre",
    Type::POINT,
    "a 2D or 3D point of any kind; (0, 0) unless given",
);
const PROFILE: Parameter = subject("profile", Type::CURVE);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "circle",
        summary: "An exact circle, anticlockwise from the x axis as t goes from 0 to 1.",
        parameters: &[RADIUS, CENTRE],
        example: "print circle (2 +/- 0.1) |> at 0.25",
        run: Run::Heeding(|call| build(call, |call| arc(call, &Turn::new(0.0, 360.0)?))),
    },
    Builtin {
        name: "arc",
        summary: "An exact part of a circle. It runs clockwise if the end is below the start.",
        parameters: &[
            RADIUS,
            required(
                "start",
                Type::NUMBER,
                "the first angle, in degrees from the x axis",
            ),
            required("end", Type::NUMBER, "the last angle"),
            CENTRE,
        ],
        example: "print arc 2 0 90 |> length",
        run: Run::Heeding(|call| {
            build(call, |call| {
                let start = call.number("start")?;
                let turn = Turn::new(start % 360.0, call.number("end")? - start);
                arc(call, &turn.map_err(|fault| fault.blame("end"))?)
            })
        }),
    },
    Builtin {
        name: "extrude",
        summary: "The surface that a curve makes as it slides along a vector, with u along the \
            curve. A 2D curve lies in the plane z = 0.",
        parameters: &[
            PROFILE,
            required(
                "vector",
                Type::POINT.or(Type::FUZZY_NUMBER),
                "how far, which may be fuzzy; a number goes along z",
            ),
        ],
        example: "print circle 1 |> extrude (0, 0, 2) |> surface_area",
        run: Run::Heeding(|call| build(call, extrude)),
    },
    Builtin {
        name: "revolve",
        summary: "The surface that a curve makes as it turns, with u along the curve. About z, a \
            2D curve gives radius and height.",
        parameters: &[
            PROFILE,
            optional("degrees", Type::NUMBER, "how far it turns").or_number(360.0),
            named(
                "axis",
                Type::TEXT.or(Type::CRISP_POINT),
                "also any direction",
            )
            .or_first_of(&["z", "x", "y"]),
            named(
                "through",
                Type::CRISP_POINT,
                "a point of the axis; the origin unless given",
            ),
        ],
        example: "print arc 1 -90 90 |> revolve |> enclosed",
        run: Run::Heeding(|call| build(call, revolve)),
    },
    Builtin {
        name: "loft",
        summary: "The surface through curves of any degrees and knots, with u along them and v \
            across. The first or the last may be a point.",
        parameters: &[
            subject("sections", Type::OTHER_LIST)
                .or_advise("it takes a list of curves, as in `loft [root, tip]`"),
            named(
                "degree",
                Type::NUMBER,
                "along v: 3, or as high as the sections allow",
            ),
        ],
        example: "print loft [circle(1), (0, 0, 3)] |> cap |> enclosed",
        run: Run::Heeding(|call| build(call, loft)),
    },
    Builtin {
        name: "sweep",
        summary: "The surface that a curve makes as it is carried along a path without twisting, \
            with u along the curve. A 2D profile is set across the path, with its y upward; a 3D \
            one starts where it is.",
        parameters: &[
            PROFILE,
            required("path", Type::CURVE, "the curve to follow"),
            named(
                "turn",
                Type::BOOL,
                "false slides the profile, which is exact",
            )
            .or_bool(true),
            named(
                "tolerance",
                Type::NUMBER,
                "the greatest error; a millionth of the profile's reach unless given",
            ),
        ],
        example: "print circle 1 |> sweep circle(5) |> enclosed",
        run: Run::Heeding(|call| build(call, sweep)),
    },
];

fn arc(call: &Invocation<'_>, turn: &Turn) -> Result<Value> {
    let centre = call
        .maybe("centre", point)?
        .unwrap_or(Item::crisp_from(&[0.0, 0.0]));
    revolve::arc(&call.item("radius")?, &centre, turn).map(Value::from)
}

fn point(call: &Invocation<'_>, name: &'static str) -> Result<Item> {
    match call.item(name)? {
        point if point.layout.dim() > 3 => {
            Err(fault!("`{name}` has 2 or 3 coordinates").blame(name))
        }
        point => Ok(point),
    }
}

fn extrude(call: &mut Invocation<'_>) -> Result<Value> {
    let mut vector = point(call, "vector")?;
    if vector.layout.is_number() {
        let zero = Item::crisp_from(&[0.0]);
        vector = Item::from_coordinates(&[zero.clone(), zero, vector])?;
    }

    revolve::extrude(&tracks(call, call.shape()?)?, &vector).map(Value::from)
}

fn revolve(call: &mut Invocation<'_>) -> Result<Value> {
    let through = call.maybe("through", point)?;
    let turning_axis = AxisOfRevolution {
        through: cad::vector(through.as_ref().map_or(&[], Item::row)),
        direction: axis(call)?,
    };

    let profile = tracks(call, call.shape()?)?;
    revolve::revolve(&profile, &turning_axis, call.number("degrees")?).map(Value::from)
}

fn loft(call: &mut Invocation<'_>) -> Result<Value> {
    let mut sections = Vec::new();
    for (index, item) in call.subject()?.items().enumerate() {
        sections.push(match (&item, item.as_item()) {
            (Value::Shape(curve), _) if curve.axes() == 1 => Section::Curve(tracks(call, curve)?),
            (_, Some(tip)) if (2..=3).contains(&tip.layout.dim()) => Section::Point(tip.into()),
            _ => {
                let fault = fault!(
                    "section {index} must be a curve, but is {}",
                    item.describe();
                    "`interpolate` makes a curve of a list of points"
                );
                return Err(fault.blame("sections").at_item(index));
            }
        });
    }

    let degree = call.maybe("degree", |call, name| call.whole(name, 1))?;
    let surface = cad::loft::loft(&sections, degree, &mut call.warnings);
    surface
        .map(Value::from)
        .map_err(|fault| fault.blame("sections"))
}

fn sweep(call: &mut Invocation<'_>) -> Result<Value> {
    let Some(Value::Shape(path)) = call.given("path") else {
        return Err(call.missing("path"));
    };
    let tolerance = call.maybe("tolerance", Invocation::positive)?;
    let motion = match call.flag("turn")? {
        true => ProfileMotion::Turning { tolerance },
        false => ProfileMotion::Sliding,
    };

    let profile = tracks(call, call.shape()?)?;
    let path = tracks(call, path).map_err(|fault| fault.blame("path"))?;
    cad::sweep::sweep(&profile, &path, motion).map(Value::from)
}
