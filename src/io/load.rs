//! What `load` and `read` make of a file.

use super::content::Content;
use super::open::{Opened, Source, named, open};
use super::raster::Raster;
use super::rows::points::{self, field_names};
use super::rows::{DataFrame, Datum, Filter, Request, Rows, Stated};
use crate::base::words::counted;
use crate::base::{Result, Warnings, fail, fault};
use crate::fuzzy::Array;
use crate::geo::Crs;
use std::sync::Arc;

pub fn load(
    source: &Source,
    request: &Request,
    filter: Option<Filter<'_>>,
    warnings: &mut Warnings,
) -> Result<Content> {
    let name = source.name();
    let mut content = match open(source, request, warnings)? {
        Opened::Saved(_) | Opened::Raster(_) if let Some((option, _)) = request.columns.first() => {
            let fault = fault!(
                "{name} is no table, so it has no columns to choose";
                "leave out `{option}=`"
            );
            return Err(fault.blame(option));
        }
        Opened::Saved(content) if filter.is_none() => content,
        Opened::Raster(raster) if filter.is_none() => {
            Content::Array(cells(&name, &raster, warnings)?)
        }
        Opened::Surface(surface) if filter.is_none() && request.columns.is_empty() => {
            let shape =
                surface.into_shape(&name, request.crs.clone().and_then(Stated::crs), warnings);
            Content::Shape(shape.map_err(|fault| named(fault, &name))?.into())
        }
        Opened::Features(features) if features.is_region() && request.columns.is_empty() => {
            Content::Region(features.into_region(filter, warnings)?.into())
        }
        opened => Content::Array(with_points(&name, opened, request, |rows| {
            points::load(rows, request, filter, warnings)
        })?),
    };

    let crs = match &mut content {
        Content::Array(points) if !points.layout.is_number() => Some(&mut points.crs),
        Content::Region(region) => Some(&mut Arc::make_mut(region).crs),
        _ => None,
    };
    if let Some((crs, stated)) = crs.zip(request.crs.clone()) {
        *crs = relabelled(&name, crs.clone(), stated, warnings);
    }
    Ok(content)
}

/// The script's word holds, since the file may be wrong about its own system.
fn relabelled(
    name: &str,
    own: Option<Crs>,
    stated: Stated,
    warnings: &mut Warnings,
) -> Option<Crs> {
    if let (Some(own), Stated::System(stated)) = (own, stated.clone())
        && !own.agrees_with(&stated)
    {
        let fault = fault!(
            "{name} is in {own} by its own account, and its numbers are taken as {stated}";
            "to move the points there, leave out `crs=` and `project` them"
        );
        warnings.push(fault.blame("crs"));
    }
    stated.crs()
}

fn cells(name: &str, raster: &Raster, warnings: &mut Warnings) -> Result<Array> {
    let points = raster.points().map_err(|fault| named(fault, name))?;
    let gaps = raster.counts[0] * raster.counts[1] - points.len();
    if gaps > 0 {
        warnings.push(fault!(
            "{name} has no value in {}, so it gives a list of points and not a grid",
            counted(gaps, "cell")
        ));
    }
    if let Some(unit) = raster.vertical.unit.filter(|unit| unit.metres != 1.0) {
        warnings.push(fault!(
            "the heights of {name} are in {}, and `load` does not convert them to metres",
            unit.name;
            "`load_survey` does"
        ));
    }
    if raster.vertical.is_downward {
        warnings.push(fault!("{name} holds depths, and `load` does not turn them upward"; "`load_survey` does"));
    }
    Ok(points)
}

/// Hands `read` the rows that hold a file's points.
pub(super) fn with_points<T>(
    name: &str,
    opened: Opened,
    request: &Request,
    read: impl FnOnce(&dyn Rows) -> Result<T>,
) -> Result<T> {
    let frame = match opened {
        Opened::Text(text) => return text.with_rows(request, 2, read),
        Opened::DataFrame(frame) => frame,
        Opened::Surface(surface) => surface.rows(name)?,
        Opened::Features(features) => features.into_vertices()?,
        Opened::Raster(raster) => raster.rows(name).map_err(|fault| named(fault, name))?,
        Opened::Saved(Content::Array(points)) => DataFrame::of_points(name, &points)?,
        Opened::Saved(_) => fail!("{name} holds no list of points"; "`load` reads it"),
    };
    read(&frame)
}

/// Hands `visit` the columns' names and the cells of each row.
pub fn read(
    source: &Source,
    request: &Request,
    warnings: &mut Warnings,
    mut visit: impl FnMut(&[Arc<str>], &[Datum]) -> Result<()>,
) -> Result<()> {
    let opened = open(source, request, warnings)?;
    let each_row = |rows: &dyn Rows| {
        let names = field_names(rows.header());
        warnings.extend(rows.header().loss_warning());
        rows.each_row(true, &mut |key, cells| {
            visit(&names, cells).map_err(|fault| rows.locate(key, fault))
        })
    };

    match opened {
        Opened::Text(text) => text.with_rows(request, 0, each_row),
        Opened::Features(features) => with_points(
            "",
            Opened::DataFrame(features.into_rows()?),
            request,
            each_row,
        ),
        opened => with_points(&source.name(), opened, request, each_row),
    }
}
