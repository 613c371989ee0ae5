//! From the format's values to the engine's. A file may have been edited or
//! damaged, so everything that the engine takes for granted is checked.

use super::restore_items::{all, crs, equality, items, kind, only, require};
use super::restore_shape::shape;
use super::v3;
use crate::base::Result;
use crate::fuzzy::curved::Sides;
use crate::fuzzy::profile::Profile;
use crate::fuzzy::{Array, Kind, Layout};
use crate::geo::Region;
use crate::io::content::Content;
use crate::survey::contour::Isolines;
use std::sync::Arc;

pub fn content(value: v3::Value) -> Result<Content> {
    Ok(match value {
        v3::Value::Item(stored) => {
            let array = ordered(stored)?;
            only(&array)?;
            Content::Item(array.curved(0))
        }
        v3::Value::Items(stored) => Content::Array(ordered(stored)?),
        v3::Value::Shape(stored) => Content::Shape(Arc::new(shape(*stored)?)),
        v3::Value::Equality(terms) => Content::Equality(equality(terms)?),
        v3::Value::Contours {
            level,
            kind: id,
            tracks,
        } => Content::Contours(contours(level, kind(&id)?, tracks)?),
        v3::Value::Region { rings, crs: system } => {
            Content::Region(Region::from_rings(rings, crs(system)?)?.into())
        }
        v3::Value::Text(text) => Content::Text(text.into()),
        v3::Value::Bool(truth) => Content::Bool(truth),
        v3::Value::Record(fields) => {
            require(!fields.is_empty(), "the fields of a record")?;
            Content::Record(all(fields, |(name, field)| {
                Ok((name.into(), content(field)?))
            })?)
        }
        v3::Value::List(list) => Content::List(all(list, content)?),
    })
}

pub fn ordered(mut stored: v3::Items) -> Result<Array> {
    let curved = std::mem::take(&mut stored.curved);
    let mut array = items(stored)?;
    let ascends = !array.layout.is_number() || array.rows().all(<[f64]>::is_sorted);
    require(ascends, "the tracks of a fuzzy number")?;

    if !curved.is_empty() {
        let mut sides = vec![None; array.len()];
        for stored in curved {
            let item = stored.item;
            let profile = profile(stored, &array)?;
            sides[item] = Some(Sides::from_table(profile, array.crs.clone()));
        }
        array.sides = Some(sides.into());
    }
    Ok(array)
}

fn profile(stored: v3::Sides, numbers: &Array) -> Result<Profile> {
    let v3::Sides { item, levels, cuts } = stored;
    let layout = numbers.layout;
    let rises = matches!(levels[..], [0.0, .., 1.0]) && levels.is_sorted_by(|a, b| a < b);
    let fits =
        layout.kind.is_fuzzy() && item < numbers.len() && cuts.starts_with(numbers.row(item));
    let is_whole = cuts.len() == levels.len() * layout.width();
    let ascends = !layout.is_number() || cuts.chunks(layout.width()).all(<[f64]>::is_sorted);
    require(
        rises && fits && is_whole && ascends,
        "the cuts of a curved number",
    )?;
    Ok(Profile {
        layout,
        levels,
        cuts,
    })
}

fn contours(height: f64, kind: Kind, tracks: Vec<Vec<v3::Items>>) -> Result<Isolines> {
    let tracks = all(tracks, |lines| all(lines, items))?;
    let is_line = |line: &Array| line.layout == Layout::new(Kind::CRISP, 3) && line.len() > 1;
    let fits = tracks.len() == kind.tracks() && tracks.iter().flatten().all(is_line);
    require(fits, "the contour lines")?;
    Ok(Isolines {
        height,
        kind,
        tracks,
    })
}
