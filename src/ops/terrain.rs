//! From scattered points to a surface.

use super::constructors::POINTS;
use super::maps::{REGION, region_among};
use super::reading::build;
use crate::base::{Interval, Num, Result, fault};
use crate::eval::builtin::{Builtin, Run, named, required};
use crate::eval::list::{self, Element};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Array;
use crate::geo::{Crs, Place};
use crate::model::form::Density;
use crate::survey::options::{Options, Shore, checked_extent};
use crate::survey::{bin, projection, terrain, triangulation};

/// A line, or a list of them.
const LINES: Type = Type::POINTS.or(Type::CURVE).or(Type::OTHER_LIST);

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
            and adds the points' own spread. Blunders go to `.rejected`, groups get `.offsets`, and \
            `.ground` is the region that the survey covers.",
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
                "the spline's cells along x and y over the data; as fine as the data unless given",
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
            named(
                "shore",
                REGION,
                "a region or a ring, at whose edge the bed meets the water's level",
            )
            .or_advise("a file is loaded first, as in shore=load(\"lake.shp\")"),
            named(
                "level",
                Type::NUMBER,
                "the height of the water at the shore",
            )
            .or_number(0.0),
            named(
                "limits",
                Type::CRISP_POINT,
                "(low, high), which no track leaves",
            ),
            named(
                "walls",
                LINES,
                "parts of the shore that the bed need not rise to: a dam, or the ends of a reach",
            ),
            named(
                "within",
                REGION,
                "in place of a shore, a ground that forces no height",
            ),
            named(
                "along",
                LINES,
                "a centre line, along which cross sections are joined",
            ),
            named(
                "noise",
                Type::NUMBER,
                "the deviation of a point's height, as `.noise` estimates it; 0 keeps and meets every point",
            ),
            named("robust", Type::BOOL, "whether to set blunders aside").or_bool(true),
        ],
        example: "let s = [(x, y, x + 2 * y) for x in range(5) for y in range(5)] |> fit_surface\n\
            print round((s |> height 1.5 2).crisp, 6)",
        run: Run::Heeding(|call| build(call, fit_surface)),
    },
    Builtin {
        name: "triangulate",
        summary: "The exact surface through scattered 3D points of any kind, flat on Delaunay's \
            triangles. Its tracks are a true range. It ends at the outermost points.",
        parameters: &[
            POINTS,
            named(
                "breaklines",
                LINES,
                "lines of 3D points that no triangle crosses, such as a ridge or a kerb",
            ),
            named("within", REGION, "a region or a ring to cut it to"),
        ],
        example: "print [(0, 0, 0), (4, 0, 0), (0, 3, 0), (1, 1, 2 +/- 0.5)] |> triangulate |> volume above=true",
        run: Run::Heeding(|call| build(call, triangulate)),
    },
];

/// Those that an option gives, as they lie among points of the system `crs`.
fn lines(call: &mut Invocation<'_>, name: &'static str, crs: Option<Crs>) -> Result<Vec<Array>> {
    let Some(given) = call.given(name) else {
        return Ok(Vec::new());
    };
    let is_one = given
        .items()
        .next()
        .map_or(given.len().is_none(), |first| first.as_row().is_some());
    let members: Vec<Value> = if is_one {
        vec![given.clone()]
    } else {
        given.items().collect()
    };

    let mut line = |member: &Value| {
        let points = match member {
            Value::Shape(curve) if curve.axes() == 1 => curve.sample(&[curve.dense_params(
                0,
                Density {
                    per_span: 8,
                    least: 200,
                    most: 5000,
                },
            )])?,
            _ => list::packed(member, Element::Point)?,
        };
        match points.crs.clone().zip(crs.clone()) {
            _ if points.len() < 2 => Err(fault!("a line needs at least 2 points")),
            Some((own, crs)) if !own.agrees_with(&crs) => {
                projection::moved(&points, &own, &crs, &mut call.warnings)
            }
            _ => Ok(points.with_crs(crs.clone())),
        }
    };
    members
        .iter()
        .map(|member| line(member).map_err(|fault| fault.blame(name)))
        .collect()
}

fn on_map(lines: Vec<Array>) -> Vec<Vec<Place>> {
    lines
        .iter()
        .map(|line| (0..line.len()).map(|i| line.place(i)).collect())
        .collect()
}

fn triangulate(call: &mut Invocation<'_>) -> Result<Value> {
    let points = call.points("points")?;
    let breaklines = lines(call, "breaklines", points.crs.clone())?;
    let within = region_among(call, "within", points.crs.clone())?;
    triangulation::triangulate(&points, &breaklines, within, &mut call.warnings).map(Value::from)
}

fn bin(call: &mut Invocation<'_>) -> Result<Value> {
    let points = call.some_points("points")?.flat();
    let cells = [call.whole("n", 1)?, call.whole("m", 1)?];
    bin::bin(&points, cells, &mut call.warnings).map(Value::from)
}

fn fit_surface(call: &mut Invocation<'_>) -> Result<Value> {
    let size = |call: &Invocation<'_>, name| match call.number(name)? {
        size @ ..0.0 => {
            Err(fault!("`{name}` is a distance and cannot be {}", Num(size)).blame(name))
        }
        size => Ok(size),
    };
    for [name, other] in [["noise", "smooth"], ["within", "shore"]] {
        if call.has(name) && call.has(other) {
            return Err(
                fault!("`{name}` takes the place of `{other}`"; "keep one of them").blame(name),
            );
        }
    }
    if let Some(name) = ["level", "walls"]
        .into_iter()
        .find(|name| call.has(name) && !call.has("shore"))
    {
        let instead = (name == "level").then(|| "`limits=` keeps a surface below a height".into());
        let fault =
            fault!("`{name}` describes the shore, and there is no `shore`").maybe_hint(instead);
        return Err(fault.blame(name));
    }

    let points = call.points("points")?;
    let (level, walls) = (
        call.number("level")?,
        on_map(lines(call, "walls", points.crs.clone())?),
    );
    let shore = region_among(call, "shore", points.crs.clone())?.map(|region| Shore {
        region,
        level,
        walls,
    });
    let mut along = on_map(lines(call, "along", points.crs.clone())?);
    if along.len() > 1 {
        return Err(
            fault!("`along` is one line, but here are {}", along.len(); "fit each reach by itself")
                .blame("along"),
        );
    }

    let extent = |call: &Invocation<'_>, name| {
        checked_extent(&call.points(name)?).map_err(|fault| fault.blame(name))
    };
    let options = Options {
        coverage: call.share("coverage")?,
        cells: call.maybe("cells", Invocation::counts)?,
        smoothing: call.maybe("smooth", size)?,
        noise: call.maybe("noise", size)?,
        within: region_among(call, "within", points.crs.clone())?,
        along: along.pop(),
        extent: call.maybe("extent", extent)?,
        shore,
        limits: call.maybe("limits", limits)?,
        robust: call.flag("robust")?,
    };
    let (surface, note) = terrain::fit_surface(&points, &options, &mut call.warnings)?;
    call.host.note(&note);
    Ok(surface.into())
}

fn limits(call: &Invocation<'_>, name: &'static str) -> Result<Interval> {
    match *call.item(name)?.row() {
        [low, high] if low < high => Ok(Interval::new(low, high)),
        _ => Err(fault!("`{name}` are a low and a higher height, as in (-40, 0)").blame(name)),
    }
}
