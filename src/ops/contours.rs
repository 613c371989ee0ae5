//! `contours`, and its levels as the records that `plot` and `save` take.

use super::survey::band_of_heights;
use crate::base::{Result, fail};
use crate::eval::builtin::{Builtin, Run, required, subject};
use crate::eval::list::{self, Element};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Kind;
use crate::survey::contour::{self, Isolines};

const MOST_LEVELS: usize = 1000;

pub const BUILTINS: &[Builtin] = &[Builtin {
    name: "contours",
    summary: "For each level, its `.level` and a list of lines for each track, under the track's \
        name. A line is a list of 3D points; a closed one repeats its first. `plot` and `save` \
        take the result.",
    parameters: &[
        subject("surface", Type::SURFACE),
        required(
            "levels",
            Type::NUMBER.or(Type::NUMBER_LIST),
            "a height, or a list of them",
        ),
    ],
    example: "let lines = [[(x, y, x +/- 1) for y in [0, 3]] for x in [0, 4]] |> bezier \
        |> contours [2.5]\n\
        print lines[0].left[0] |> bounds",
    run: Run::Heeding(contours),
}];

fn contours(call: &mut Invocation<'_>) -> Result<Value> {
    let heights = heights(call, "levels")?;
    let levels = contour::contours(band_of_heights(call)?, &heights)?;
    list::collect(levels.into_iter().map(level_value))
}

pub fn heights(call: &Invocation<'_>, name: &'static str) -> Result<Vec<f64>> {
    if let Value::Number(height) = call.value(name)? {
        return Ok(vec![height]);
    }

    let levels = call.plain_numbers(name)?;
    if levels.layout.kind != Kind::CRISP || levels.len() > MOST_LEVELS {
        fail!("levels are at most {MOST_LEVELS} crisp numbers");
    }
    Ok(levels.values.to_vec())
}

pub fn level_value(level: Isolines) -> Result<Value> {
    let mut fields = vec![("level", level.height.into())];
    for (name, lines) in level.kind.track_names().zip(level.tracks) {
        fields.push((name, list::collect(lines.into_iter().map(Ok))?));
    }
    Ok(Value::record("contours", fields))
}

/// The inverse of [`level_value`].
pub fn contour_level(value: &Value) -> Option<Isolines> {
    let Value::Record(record) = value else {
        return None;
    };
    let &Value::Number(height) = record
        .field("level")
        .filter(|_| record.name == "contours")?
    else {
        return None;
    };

    let track_fields = &record.fields[1..];
    let names = || track_fields.iter().map(|(name, _)| &**name);
    let kind = Kind::all().find(|kind| kind.track_names().eq(names()))?;

    let mut tracks = Vec::new();
    for (_, lines) in track_fields {
        let lines = lines
            .items()
            .map(|line| list::packed(&line, Element::Point).ok());
        tracks.push(lines.collect::<Option<_>>()?);
    }
    Some(Isolines {
        height,
        kind,
        tracks,
    })
}
