//! From a survey's own x and y to metres on a map.

use super::columns::Columns;
use super::request::SurveyRequest;
use crate::base::unit::Unit;
use crate::base::{Fault, Rect, Result, Warnings, fault};
use crate::fuzzy::Array;
use crate::geo::Crs;
use crate::geo::utm::{LATITUDES, could_be_degrees};
use crate::io::rows::{Header, Stated};
use crate::survey::projection;

/// Numbers without a header are degrees only if they span fewer than this.
const WIDEST_IN_DEGREES: f64 = 15.0;

pub struct Placed {
    pub points: Array,
    /// The unit that x and y had, if they were lengths.
    pub unit: Unit,
    /// How the points were placed, for the note.
    pub account: String,
}

/// Without the rows at 0, 0 that a receiver writes before it has a fix. On a local
/// grid that place is like any other, and then others lie about as near to it as
/// to each other.
pub fn with_a_fix(points: &Array, header: &Header, columns: &Columns) -> Array {
    let is_fixed = |i: &usize| points.place(*i) != [0.0, 0.0];
    if (0..points.len()).all(|i| is_fixed(&i)) {
        return points.clone();
    }

    let fixed: Vec<usize> = (0..points.len()).filter(is_fixed).collect();
    let is_far = || {
        let others = Rect::around(fixed.iter().map(|&i| points.place(i)));
        others.x.clamp(0.0).hypot(others.y.clamp(0.0)) > others.longer_side()
    };
    let in_degrees =
        columns.says_degrees(header) || header.crs.as_ref().is_some_and(Crs::is_geographic);
    let is_local = header.crs.is_none() && header.name(columns.place[0]).unit().is_some();
    if in_degrees || (!is_local && !fixed.is_empty() && is_far()) {
        return points.select(&fixed);
    }
    points.clone()
}

/// Whether unnamed numbers are a small patch far from 0, 0, as degrees would be.
fn look_like_degrees(points: &Array) -> bool {
    let bounds = points.footprint();
    let is_on_globe =
        |place: [f64; 2]| could_be_degrees(place) || could_be_degrees([place[1], place[0]]);
    let corners = [[bounds.x.low, bounds.y.low], [bounds.x.high, bounds.y.high]];
    let gap = bounds.x.clamp(0.0).hypot(bounds.y.clamp(0.0));
    let has_fine_digits = points
        .crisps()
        .any(|point| (100.0 * point[0] - (100.0 * point[0]).round()).abs() > 1e-6);
    corners.into_iter().all(is_on_globe)
        && has_fine_digits
        && bounds.longer_side() < WIDEST_IN_DEGREES.min(gap / 2.0)
}

fn swapped(points: &Array) -> Array {
    let layout = points.layout;
    points.map(layout, |row, out| {
        out.copy_from_slice(row);
        for point in out[..layout.coordinates()].chunks_exact_mut(3) {
            point.swap(0, 1);
        }
    })
}

/// The system of the file's own numbers.
fn source(
    points: &Array,
    header: &Header,
    columns: &Columns,
    request: &SurveyRequest,
) -> Result<Option<Crs>> {
    let stated = match request.table.crs.clone() {
        Some(Stated::Local) => return Ok(None),
        stated => stated.and_then(Stated::crs),
    };
    if let Some(own) = header.crs_of(points) {
        return Ok(Some(own));
    }

    let is_on_globe = || {
        2 * points
            .crisps()
            .filter(|point| point[0].abs().max(point[1].abs()) <= 360.0)
            .count()
            > points.len()
    };
    let is_named_x = header.name(columns.place[0]).usual().is_some();
    let in_degrees = if columns.says_degrees(header) {
        is_on_globe()
    } else {
        !is_named_x && request.xy_unit.is_none() && look_like_degrees(points)
    };

    match stated {
        Some(stated) if stated.is_geographic() || !in_degrees => Ok(Some(stated)),
        _ => in_degrees.then(Crs::degrees).transpose(),
    }
}

/// `target` is the system of the files before this one.
pub fn placed(
    mut points: Array,
    header: &Header,
    columns: &Columns,
    request: &SurveyRequest,
    target: Option<Crs>,
    warnings: &mut Warnings,
) -> Result<Placed> {
    let [mut x, mut y] = columns.place.map(|column| header.label(column));
    let Some(source) = source(&points, header, columns, request)? else {
        let (points, unit, how) = local(points, header, columns, request, warnings);
        return Ok(Placed {
            points,
            unit,
            account: format!("x and y from {x} and {y}, {how} with no coordinate system"),
        });
    };

    if source.is_geographic() && columns.is_in_order {
        let could_be_latitude =
            [0, 1].map(|axis| points.extent(axis).magnitude() <= LATITUDES.high);
        match could_be_latitude {
            [true, false] if !could_be_degrees(points.place(0)) => {
                points = swapped(&points);
                std::mem::swap(&mut x, &mut y);
            }
            [true, true] => warnings.push(fault!(
                "took column {x} of {} for the longitude and {y} for the latitude, but they \
                 could be the other way round",
                header.file;
                "if the latitude comes first, add x={y} y={x}; if not, x={x} y={y} settles it";
                "if they are no degrees at all, add crs=0"
            )),
            _ => {}
        }
    }

    let points = points.with_crs(Some(source.clone()));
    warnings.extend(source.area_warning(points.place(points.len() / 2)));
    let stated = request
        .table
        .crs
        .clone()
        .and_then(Stated::crs)
        .filter(|crs| crs.unit() == Some(1.0) && *crs != source);
    let target = stated
        .or(target)
        .map_or_else(|| projection::true_to_scale(&points, &source), Ok)?;
    let unit = source.unit().and_then(Unit::of_size).unwrap_or(Unit::METRE);
    if source.agrees_with(&target) {
        return Ok(Placed {
            points,
            unit,
            account: format!("x and y from {x} and {y}, in {source}"),
        });
    }

    let points = projection::moved(&points, &source, &target, warnings)
        .map_err(|fault| fault.within(&format!("in {}", header.file)))?;
    Ok(Placed {
        points,
        unit,
        account: format!("x and y from {x} and {y}, projected from {source} to {target}"),
    })
}

/// The points in metres, with the unit that they had and the words for it.
fn local(
    points: Array,
    header: &Header,
    columns: &Columns,
    request: &SurveyRequest,
    warnings: &mut Warnings,
) -> (Array, Unit, String) {
    let Some(unit) = request.xy_unit.or(header.name(columns.place[0]).unit()) else {
        warnings.extend(doubt_about_metres(&points, header, columns, request));
        return (points, Unit::METRE, "assumed in m".into());
    };

    let layout = points.layout;
    let in_metres = points.map(layout, |row, out| {
        out.copy_from_slice(row);
        for channel in layout.channels_of(0).chain(layout.channels_of(1)) {
            out[channel] *= unit.metres;
        }
    });
    (in_metres, unit, format!("in {}", unit.name))
}

fn doubt_about_metres(
    points: &Array,
    header: &Header,
    columns: &Columns,
    request: &SurveyRequest,
) -> Option<Fault> {
    let file = &header.file;
    let vertical = request.unit.or(header.name(columns.vertical).unit());
    if request.table.crs.is_none() && look_like_degrees(points) {
        return Some(fault!(
            "x and y of {file} are taken for metres, though they look like degrees";
            "if they are longitude and latitude, add crs=4326; if not, crs=0 settles it"
        ));
    }

    // A receiver writes 45°30.25' as 4530.25.
    let could_be_minutes =
        points.extent(0).magnitude() <= 18_000.0 && points.extent(1).magnitude() <= 9000.0;
    if request.table.crs.is_none() && columns.says_degrees(header) && could_be_minutes {
        return Some(fault!(
            "the longitude and latitude of {file} are too large for degrees, and are taken \
             for metres";
            "if 4530.25 stands for 45°30.25', write it so; if they are metres, crs=0 settles it"
        ));
    }

    let feet = vertical
        .filter(|unit| (0.3..0.31).contains(&unit.metres))?
        .name;
    Some(fault!(
        "x and y of {file} are taken for metres, though its depths are in {feet}";
        "`crs=` names their system, or xy_unit=\"{feet}\" or xy_unit=\"m\" their unit"
    ))
}
