//! From the format's values to the engine's. A file may have been edited or
//! damaged, so everything that the engine takes for granted is checked.

use super::restore_items::{all, crs, equality, items, kind, only, require};
use super::restore_shape::shape;
use super::v2;
use crate::base::Result;
use crate::fuzzy::{Array, Kind, Layout};
use crate::geo::Region;
use crate::io::content::Content;
use crate::survey::contour::Level;
use std::sync::Arc;

pub fn content(value: v2::Value) -> Result<Content> {
    Ok(match value {
        v2::Value::Item(stored) => Content::Item(only(&ordered(stored)?)?),
        v2::Value::Items(stored) => Content::Array(ordered(stored)?),
        v2::Value::Shape(stored) => Content::Shape(Arc::new(shape(*stored)?)),
        v2::Value::Equality(terms) => Content::Equality(equality(terms)?),
        v2::Value::Contours {
            level,
            kind: id,
            tracks,
        } => Content::Contours(contours(level, kind(&id)?, tracks)?),
        v2::Value::Region { rings, crs: system } => {
            Content::Region(Region::from_rings(rings, crs(system)?)?.into())
        }
        v2::Value::Text(text) => Content::Text(text.into()),
        v2::Value::Bool(truth) => Content::Bool(truth),
        v2::Value::Record(fields) => {
            require(!fields.is_empty(), "the fields of a record")?;
            Content::Record(all(fields, |(name, field)| {
                Ok((name.into(), content(field)?))
            })?)
        }
        v2::Value::List(list) => Content::List(all(list, content)?),
    })
}

fn ordered(stored: v2::Items) -> Result<Array> {
    let array = items(stored)?;
    let ascends = !array.layout.is_number() || array.rows().all(<[f64]>::is_sorted);
    require(ascends, "the tracks of a fuzzy number")?;
    Ok(array)
}

fn contours(height: f64, kind: Kind, tracks: Vec<Vec<v2::Items>>) -> Result<Level> {
    let tracks = all(tracks, |lines| all(lines, items))?;
    let is_line = |line: &Array| line.layout == Layout::new(Kind::CRISP, 3) && line.len() > 1;
    let fits = tracks.len() == kind.tracks() && tracks.iter().flatten().all(is_line);
    require(fits, "the contour lines")?;
    Ok(Level {
        height,
        kind,
        tracks,
    })
}
