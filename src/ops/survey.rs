//! From soundings to a surface, and what is measured on it.

use super::constructors::POINTS;
use super::maps::{REGION, region_among};
use crate::base::{Num, Result, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value};
use crate::model::Shape;
use crate::survey::scattered::Wishes;
use crate::survey::volume::{self, Side};
use crate::survey::{bin, projection, terrain, validate};

const SURFACE: Parameter = subject("surface", Type::SURFACE);
const BELOW: &[Parameter] = &[
    SURFACE,
    optional("level", Type::NUMBER, "the height of the water").or_number(0.0),
    named(
        "within",
        REGION,
        "a region or a ring to measure in; otherwise the ground that the data cover",
    ),
    named(
        "above",
        Type::BOOL,
        "measure where the surface lies above the level, as for a stockpile",
    ),
];

/// What is measured between a surface and a level.
#[derive(Clone, Copy)]
enum Measure {
    Volume,
    Area,
}

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "bin",
        summary: "Scattered points as an n × m grid over their bounding box: cell centres with z = \
            fuzzy(min, median, max). An empty cell takes the nearest full one, with a warning.",
        parameters: &[
            POINTS,
            required("n", Type::NUMBER, "cells along x"),
            required("m", Type::NUMBER, "cells along y"),
        ],
        example: "print [(0, 0, 1), (1, 1, 2), (2, 2, 6)] |> bin 1 1",
        run: Run::Checked(bin),
    },
    Builtin {
        name: "fit_surface",
        summary: "A bicubic height field z(x, y) from scattered points, with a band that holds a \
            share of unseen points. The band follows the local scatter, widens away from the data, \
            and adds the points' own spread.",
        parameters: &[
            POINTS,
            named(
                "coverage",
                Type::NUMBER,
                "the share to hold; 1 also encloses every given point",
            )
            .or_number(0.95),
            named(
                "cells",
                Type::PAIR,
                "cells along x and y over the data; chosen by cross-validation unless given",
            ),
            named(
                "smooth",
                Type::NUMBER,
                "the distance to smooth over, in units of x and y; chosen by cross-validation \
                 unless given",
            ),
            named(
                "extent",
                Type::POINT_LIST,
                "[low corner, high corner] of the domain; otherwise the bounding box and 5%",
            ),
        ],
        example: "let s = [(x, y, x + 2 * y) for x in range(5) for y in range(5)] |> fit_surface\n\
            print round((s |> height 1.5 2).crisp, 6)",
        run: Run::Finite(fit_surface),
    },
    Builtin {
        name: "validate",
        summary: "A y(x) curve or a height field against points: `.rms` and `.max` of the misses, \
            the `.coverage` and mean `.width` of the band, the `.count` of points compared, and \
            those `.outside` the shape.",
        parameters: &[
            subject("shape", Type::SHAPE),
            required("points", Type::POINTS, "the points to compare with"),
        ],
        example: "print [(0, 0 +/- 1), (4, 4 +/- 1)] |> bezier |> validate [(1, 1.5), (2, 4), (9, \
            9)]",
        run: Run::Checked(validate),
    },
    Builtin {
        name: "volume",
        summary: "The volume between a level and the surface below it, from the least to the \
            greatest of the tracks.",
        parameters: BELOW,
        example: "print [[(x, y, -2 +/- 0.5) for y in [0, 3]] for x in [0, 4]] |> bezier |> volume \
            level=0",
        run: Run::Checked(|call| below(call, Measure::Volume)),
    },
    Builtin {
        name: "area",
        summary: "The map area where the surface lies below a level, from the least to the \
            greatest of the tracks. Of a region, its area in square metres.",
        parameters: &[
            subject("surface", Type::SURFACE.or(Type::REGION)),
            BELOW[1],
            BELOW[2],
            BELOW[3],
        ],
        example: "print [[(x, y, x +/- 1) for y in [0, 3]] for x in [0, 4]] |> bezier |> area \
            level=2",
        run: Run::Checked(area),
    },
];

fn bin(call: &mut Invocation<'_>) -> Result<Value> {
    let points = call.some_points("points")?.flat();
    let cells = [call.whole("n", 1)?, call.whole("m", 1)?];
    bin::bin(&points, cells, &mut call.warnings).map(Value::from)
}

fn fit_surface(call: &mut Invocation<'_>) -> Result<Value> {
    let smoothing = call.maybe("smooth", Invocation::number)?;
    if let Some(length) = smoothing.filter(|length| *length < 0.0) {
        return Err(fault!("`smooth` is a distance and cannot be {}", Num(length)).blame("smooth"));
    }

    let cells = call.maybe("cells", Invocation::counts)?;
    let extent = call.maybe("extent", |call, name| {
        terrain::checked_extent(&call.points(name)?).map_err(|fault| fault.blame(name))
    })?;
    let options = terrain::Options {
        coverage: call.share("coverage")?,
        wishes: Wishes { cells, smoothing },
        extent,
    };
    terrain::fit_surface(&call.points("points")?, &options, &mut call.warnings).map(Value::from)
}

fn validate(call: &mut Invocation<'_>) -> Result<Value> {
    let found = validate::validate(call.shape()?, &call.some_points("points")?)?;
    let fields = [
        ("rms", found.rms.into()),
        ("max", found.max.into()),
        ("coverage", found.coverage.into()),
        ("width", found.width.into()),
        ("count", found.count.into()),
        ("outside", found.outside.into()),
    ];
    Ok(Value::record("validate", fields))
}

fn area(call: &mut Invocation<'_>) -> Result<Value> {
    let Value::Region(region) = call.subject()? else {
        return below(call, Measure::Area);
    };
    if let Some(option) = BELOW[1..].iter().find(|option| call.has(option.name)) {
        return Err(
            fault!("`{}` applies to a surface, not to a region", option.name).blame(option.name),
        );
    }
    projection::area(region).map(Value::from)
}

fn below(call: &mut Invocation<'_>, measure: Measure) -> Result<Value> {
    let surface = call.shape()?;
    let within = region_among(call, "within", surface.crs)?;
    let level = call.number("level")?;
    let side = match call.maybe("above", Invocation::flag)? {
        Some(true) => Side::Above,
        _ => Side::Below,
    };

    let measures = volume::measure(surface, level, side, within, &mut call.warnings)?;
    if level == 0.0 && side == Side::Below && has_no_negative_height(surface) {
        call.warnings.push(fault!(
            "no point lies below the level 0";
            "if z is depth, counted downward, turn it over first: `scale (1, 1, -1)`"
        ));
    }

    Ok(match measure {
        Measure::Volume => measures.volume.into(),
        Measure::Area => measures.area.into(),
    })
}

/// Whether the surface was made from data, all of them at or above 0.
fn has_no_negative_height(surface: &Shape) -> bool {
    surface.provenance.data().is_some_and(|data| {
        let last = data.layout.dim() - 1;
        data.crisps().all(|point| point[last] >= 0.0)
    })
}
