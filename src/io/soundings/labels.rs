//! Columns of text that say how to read a column of numbers: hemispheres and units.

use super::columns::Columns;
use crate::base::unit::Unit;
use crate::base::{Result, fail, work};
use crate::fuzzy::Array;
use crate::io::rows::names::Name;
use crate::io::rows::{Datum, Rows, Sort};

/// The different things that a column of text means. There are none if its first
/// text means nothing.
fn meanings<T: PartialEq>(
    rows: &dyn Rows,
    column: usize,
    meaning: impl Fn(&str) -> Option<T>,
) -> Result<Vec<T>> {
    let mut found = Vec::new();
    if rows.header().sorts.get(column) != Some(&Sort::Text) {
        return Ok(found);
    }

    rows.glance(&mut |cells| {
        let Datum::Text(text) = &cells[column] else {
            return true;
        };
        let new = meaning(&text.to_lowercase()).filter(|meant| !found.contains(meant));
        found.extend(new);
        !found.is_empty()
    });
    work::proceed()?;
    Ok(found)
}

/// With the signs of the letters in the columns after the degrees, as in `45.5,S`.
pub fn in_hemispheres(mut points: Array, rows: &dyn Rows, columns: &Columns) -> Result<Array> {
    let header = rows.header();
    for (axis, letters) in [["e", "w"], ["n", "s"]].into_iter().enumerate() {
        let column = columns.place[axis];
        if !header.name(column).says_degrees() {
            continue;
        }

        let is_negative = |text: &str| letters.contains(&text).then(|| text == letters[1]);
        match meanings(rows, column + 1, is_negative)?[..] {
            [] | [false] => {}
            [true] => points = made_negative(&points, axis),
            _ => fail!(
                "the column {} of {} has both hemispheres", header.label(column + 1), header.file;
                "put each letter in the cell of its degrees, as in 45.5S"
            ),
        }
    }
    Ok(points)
}

fn made_negative(points: &Array, axis: usize) -> Array {
    let layout = points.layout;
    points.map(layout, |row, out| {
        out.copy_from_slice(row);
        for channel in layout.channels_of(axis) {
            out[channel] = -row[channel].abs();
        }
    })
}

/// The unit of a column, from its header or else from a column of units.
pub fn unit_of(rows: &dyn Rows, column: usize) -> Result<Option<Unit>> {
    let header = rows.header();
    if let Some(unit) = header.name(column).unit() {
        return Ok(Some(unit));
    }

    let is_about_it =
        |name: Name| name.is_exact() || name.vertical() == header.name(column).vertical();
    let has_units =
        |&other: &usize| header.name(other).says_unit() && is_about_it(header.name(other));
    let Some(units) = (0..header.width()).find(has_units) else {
        return Ok(None);
    };

    match meanings(rows, units, Unit::named)?[..] {
        [first, second, ..] => fail!(
            "the column {} of {} has both {} and {}",
            header.label(units), header.file, first.name, second.name;
            "read the rows of each with `where=` and `unit=`, and `concat` them"
        ),
        ref found => Ok(found.first().copied()),
    }
}
