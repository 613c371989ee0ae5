//! From rows to points.

use super::axes::{AXES, Free};
use super::names::Vertical;
use super::uncertainty::{Chosen, other_grades, saved_plan};
use super::{Datum, Extra, Filter, Header, Plan, Request, Rows, Skipped, Sort};
use crate::base::unit::Unit;
use crate::base::words::counted;
use crate::base::{Fault, Result, Warnings, fault};
use crate::fuzzy::Array;
use crate::geo::Crs;
use std::sync::Arc;

/// Names that suggest uncertainty, alone or after an underscore. It is read only when asked for.
const SPREADS: [&str; 14] = [
    "error",
    "err",
    "sigma",
    "sd",
    "std",
    "unc",
    "uncertainty",
    "low",
    "high",
    "xl",
    "yl",
    "lower",
    "left",
    "outer",
];

/// Points, and what became of the other rows.
pub struct Gathered {
    pub points: Array,
    pub skipped: Option<Skipped>,
    /// The rows that the filter turned down.
    pub filtered: usize,
}

/// What `load` makes of rows.
pub fn load(
    rows: &dyn Rows,
    request: &Request,
    filter: Option<Filter<'_>>,
    warnings: &mut Warnings,
) -> Result<Array> {
    let header = rows.header();
    let plan = plan(header, request, warnings)?;
    let Gathered {
        points,
        skipped,
        filtered,
    } = gather(rows, &plan, filter, warnings)?;
    if points.is_empty() && filtered == 0 {
        return Err(no_rows(header));
    }

    if let Some(Skipped {
        count,
        first_key,
        first_place,
    }) = skipped
    {
        let fault = fault!(
            "skipped {} with a missing value or a marker; the first is {first_place}",
            counted(count, "row")
        );
        warnings.push(rows.locate(first_key, fault));
    }

    warnings.extend(header.loss_warning());
    let is_series = header.sorts[plan.columns[0]] == Sort::Date;
    let crs = if is_series {
        Some(Crs::Calendar)
    } else {
        header.crs_of(&points)
    };
    Ok(points.with_crs(crs))
}

pub fn no_rows(header: &Header) -> Fault {
    header.quote(fault!(
        "no row of {} has numbers in all the chosen columns", header.file;
        "names cannot be coordinates; choose other columns"
    ))
}

fn plan(header: &Header, request: &Request, warnings: &mut Warnings) -> Result<Plan> {
    if let Some(plan) = saved_plan(header, request.kind).filter(|_| request.columns.is_empty()) {
        warnings.extend(other_grades(header, &plan));
        return Ok(plan);
    }

    let chosen = Chosen::new(header, request)?;
    let kind = chosen.kind(request.kind)?;
    let free = Free::new(header, &chosen.columns());

    let mut asked = AXES.map(|axis| chosen.get(axis));
    if kind.crisp_track().is_none() {
        let has_y = asked[1].is_some() || (asked[0].is_none() && free.by_name(1).is_some());
        asked[1 + usize::from(has_y)] = chosen.core(kind);
    }

    let warned = warnings.len();
    let axes = free.axes(asked, warnings)?;
    if request.columns.is_empty() && warnings.len() == warned {
        warnings.extend(unread_spread(header, &axes));
    }
    if let [_, _, height] = axes[..] {
        warnings.extend(not_in_metres(header, height));
        warnings.extend(
            asked[2]
                .is_none()
                .then(|| second_height(&free, height))
                .flatten(),
        );
    }
    Ok(chosen.plan(kind, &axes))
}

fn unread_spread(header: &Header, axes: &[usize]) -> Option<Fault> {
    let column = header.names.iter().position(|name| {
        SPREADS.contains(&name.to_lowercase().rsplit('_').next().unwrap_or_default())
    })?;
    let fate = if axes.contains(&column) {
        "a coordinate"
    } else {
        "nothing"
    };
    Some(fault!(
        "read crisp points, and took the column {} for {fate}", header.label(column);
        "`error=`, `low=` and `high=` read uncertainty; whole tracks are read from columns \
         such as x_left, y_left, x, y, x_right, y_right"
    ))
}

fn not_in_metres(header: &Header, height: usize) -> Option<Fault> {
    let unit = header
        .name(height)
        .unit()
        .filter(|&unit| unit != Unit::METRE)?;
    Some(fault!(
        "the column {} is in {}, and `load` does not convert it to metres",
        header.label(height), unit.name;
        "`load_survey` does"
    ))
}

fn second_height(free: &Free<'_>, height: usize) -> Option<Fault> {
    let header = free.header;
    let is_rival = |&column: &usize| {
        let role = header.name(column).vertical();
        column != height && role.is_some_and(|role| role != Vertical::Distance)
    };
    let rivals: Vec<usize> = free.columns.iter().copied().filter(is_rival).collect();
    let first = *rivals.first()?;
    Some(fault!(
        "took the column {} for the height, and passed over {}",
        header.label(height), header.labels(&rivals);
        "z={} or z={} settles it", header.label(height), header.label(first)
    ))
}

/// The name of each column as a record's field. One without a name has its number.
pub fn field_names(header: &Header) -> Vec<Arc<str>> {
    let mut fields: Vec<Arc<str>> = Vec::new();
    for column in 0..header.width() {
        let own = header.names.get(column).map_or("", |name| name.trim());
        let is_usable = !own.is_empty() && !fields.iter().any(|field| **field == *own);
        fields.push(if is_usable {
            own.into()
        } else {
            (column + 1).to_string().into()
        });
    }
    fields
}

/// The keys of the rows that have a point, and that `filter` turns down.
fn unwanted(rows: &dyn Rows, plan: &Plan, filter: Filter<'_>) -> Result<Vec<usize>> {
    let names = field_names(rows.header());
    let mut keys = Vec::new();
    rows.each_row(false, &mut |key, cells| {
        let has_point = plan.columns.iter().all(|&column| match cells[column] {
            Datum::Missing => false,
            Datum::Text(ref text) => text.contains(|c: char| c.is_ascii_digit()),
            _ => true,
        });
        if has_point && !filter(&names, cells).map_err(|fault| rows.locate(key, fault))? {
            keys.push(key);
        }
        Ok(())
    })?;
    Ok(keys)
}

pub fn gather(
    rows: &dyn Rows,
    plan: &Plan,
    filter: Option<Filter<'_>>,
    warnings: &mut Warnings,
) -> Result<Gathered> {
    let unwanted = filter.map_or(Ok(Vec::new()), |filter| unwanted(rows, plan, filter))?;
    let extract = rows.extract(plan, &unwanted, warnings)?;

    let channels = plan.layout.width();
    let extras = extract
        .numbers
        .chunks_exact(plan.width())
        .map(|row| &row[channels..]);
    let without_extras = || {
        let points = extract
            .numbers
            .chunks_exact(plan.width())
            .flat_map(|row| &row[..channels]);
        Array::list(plan.layout, points.copied().collect::<Vec<f64>>())
    };

    let points = match plan.extra {
        Extra::Nothing => Array::list(plan.layout, extract.numbers),
        Extra::GridPlace => Array {
            columns: grid_columns(extras),
            ..without_extras()
        },
        Extra::Group(_) => {
            let groups = extract.labels.into_groups();
            let of_points = extras.map(|label| Some(groups[label[0] as usize].clone()));
            Array {
                groups: Some(of_points.collect()),
                ..without_extras()
            }
        }
    };
    Ok(Gathered {
        points,
        skipped: extract.skipped,
        filtered: unwanted.len(),
    })
}

/// The length of a row, if the places i and j count through a whole grid.
fn grid_columns<'a>(places: impl ExactSizeIterator<Item = &'a [f64]> + Clone) -> Option<usize> {
    let columns = places.clone().take_while(|place| place[0] == 0.0).count();
    let is_in_turn =
        |(k, place): (usize, &[f64])| place == [(k / columns) as f64, (k % columns) as f64];
    let is_grid =
        columns > 0 && places.len().is_multiple_of(columns) && places.enumerate().all(is_in_turn);
    is_grid.then_some(columns)
}
