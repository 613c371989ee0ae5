//! From soundings to a surface, and what is measured on it.

use super::constructors::POINTS;
use crate::base::words::shortened;
use crate::base::{Num, Result, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Array;
use crate::geo::{Crs, Region, Zone};
use crate::model::Shape;
use crate::survey::projection::ZoneChoice;
use crate::survey::scattered::Wishes;
use crate::survey::volume::{self, Side};
use crate::survey::{bin, projection, terrain, validate};

const SURFACE: Parameter = subject("surface", Type::SURFACE);
const BELOW: &[Parameter] = &[
    SURFACE,
    optional("level", Type::NUMBER, "the height of the water").or_number(0.0),
    named(
        "within",
        Type::POINT_LIST,
        "the corners of a polygon to measure in; otherwise the ground that the data cover",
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
        name: "project",
        summary: "Longitude and latitude in degrees to UTM metres on WGS 84. Heights pass \
            unchanged.",
        parameters: &[
            subject("points", Type::POINTS.or(Type::POINT)),
            named(
                "zone",
                Type::NUMBER.or(Type::TEXT),
                "1 to 60, or with its hemisphere as \"33S\"; that of the median point unless given",
            ),
        ],
        example: "print (15, 60) |> project",
        run: Run::Finite(project),
    },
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
            greatest of the tracks.",
        parameters: BELOW,
        example: "print [[(x, y, x +/- 1) for y in [0, 3]] for x in [0, 4]] |> bezier |> area \
            level=2",
        run: Run::Checked(|call| below(call, Measure::Area)),
    },
];

/// What the `zone` option says.
pub fn zone(call: &Invocation<'_>) -> Result<ZoneChoice> {
    let written = match call.given("zone") {
        None => return Ok(ZoneChoice::default()),
        Some(Value::Text(text)) => text.trim().to_uppercase(),
        Some(_) => Num(call.number("zone")?).to_string(),
    };

    let digits = written.strip_suffix(['N', 'S']).unwrap_or(&written).trim();
    let number = digits
        .parse()
        .ok()
        .filter(|number| Zone::NUMBERS.contains(number));
    if number.is_none() {
        let fault = fault!(
            "a zone is a number from 1 to 60, or text such as \"33S\", but this is {}",
            shortened(&written, 20)
        );
        return Err(fault.blame("zone"));
    }

    let south = written
        .ends_with(['N', 'S'])
        .then(|| written.ends_with('S'));
    Ok(ZoneChoice { number, south })
}

fn project(call: &mut Invocation<'_>) -> Result<Value> {
    let zone = zone(call)?;
    if let Some(point) = call.subject()?.as_item() {
        let projected = projection::project(&Array::from(&point), zone, &mut call.warnings)?;
        return Ok(projected.item(0).into());
    }
    projection::project(&call.some_points("points")?, zone, &mut call.warnings).map(Value::from)
}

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

fn region(call: &Invocation<'_>, name: &'static str) -> Result<Region> {
    let corners = call.points(name)?;
    Crs::joined(call.shape()?.crs, corners.crs)
        .and_then(|crs| {
            Region::from_rings(
                vec![(0..corners.len()).map(|i| corners.place(i)).collect()],
                crs,
            )
        })
        .map_err(|fault| fault.blame(name))
}

fn below(call: &mut Invocation<'_>, measure: Measure) -> Result<Value> {
    let within = call.maybe("within", region)?;
    let surface = call.shape()?;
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
