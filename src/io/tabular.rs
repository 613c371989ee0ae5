//! The rows that a value makes in a table, whatever the table's format.

use super::columns;
use super::content::{Content, SaveOptions, closed_rings};
use crate::base::{Result, fail, limits};
use crate::fuzzy::{Array, Builder};
use std::iter::repeat_n;

/// The least and the most points of a curve, and along each axis of a surface,
/// unless `samples` is given.
pub type Samples = [[usize; 2]; 2];

pub struct Rows {
    pub items: Array,
    pub keys: Vec<Key>,
}

/// A column that says where each item belongs.
pub struct Key {
    pub name: &'static str,
    pub cells: Vec<String>,
}

impl Key {
    pub fn new(name: &'static str, cells: impl IntoIterator<Item = impl ToString>) -> Self {
        let cells = cells.into_iter().map(|cell| cell.to_string()).collect();
        Self { name, cells }
    }
}

/// One member of a list.
struct Member {
    /// Only a contour line has one.
    track: Option<&'static str>,
    items: Array,
}

impl Rows {
    pub fn new(content: &Content, options: &SaveOptions, samples: Samples) -> Result<Self> {
        match content {
            Content::Item(item) => Ok(Self::of_array(Array::from(item))),
            Content::Array(items) => Ok(Self::of_array(items.clone())),
            Content::Shape(shape) => options.sampled(shape, samples).map(Self::of_array),
            Content::Equality(_) => fail!("an equality is no table"; "save it as .json"),
            Content::Record(_) | Content::Text(_) | Content::Bool(_) => {
                fail!(
                    "a table holds numbers and points, or else records alone";
                    "`record(name=…)` makes a row with text in it"
                )
            }
            Content::Contours(_) | Content::Region(_) | Content::List(_) => {
                let mut pieces = Vec::new();
                gather(content, options, samples, &mut pieces)?;
                Self::of_pieces(&pieces)
            }
        }
    }

    fn of_array(items: Array) -> Self {
        let mut keys = Vec::new();
        if let Some(width) = items.columns {
            let [row, column] = columns::GRID;
            keys.push(Key::new(row, (0..items.len()).map(|k| k / width)));
            keys.push(Key::new(column, (0..items.len()).map(|k| k % width)));
        }
        Self { items, keys }
    }

    fn of_pieces(pieces: &[Member]) -> Result<Self> {
        let Some(first) = pieces.first() else {
            fail!("there is nothing to save");
        };

        let mut builder = Builder::new(first.items.layout);
        let mut numbers = Vec::new();
        let mut tracks = Vec::new();
        for (index, Member { track, items }) in pieces.iter().enumerate() {
            builder.push_all(items)?;
            numbers.extend(repeat_n(index, items.len()));
            tracks.extend(repeat_n(track.unwrap_or_default(), items.len()));
        }

        let mut keys = vec![Key::new("piece", numbers)];
        if pieces.iter().any(|piece| piece.track.is_some()) {
            keys.push(Key::new("track", tracks));
        }
        Ok(Self {
            items: builder.finish(),
            keys,
        })
    }
}

fn gather(
    content: &Content,
    options: &SaveOptions,
    samples: Samples,
    pieces: &mut Vec<Member>,
) -> Result<()> {
    match content {
        Content::List(members) => {
            for member in members {
                gather(member, options, samples, pieces)?;
            }
        }
        Content::Contours(level) => {
            for (name, lines) in level.kind.track_names().zip(&level.tracks) {
                pieces.extend(lines.iter().map(|line| Member {
                    track: Some(name),
                    items: line.clone(),
                }));
            }
        }
        Content::Region(region) => {
            let rings = closed_rings(region, 2).into_iter();
            pieces.extend(rings.map(|items| Member { track: None, items }));
        }
        single => pieces.push(Member {
            track: None,
            items: Rows::new(single, options, samples)?.items,
        }),
    }

    let total = pieces.iter().map(|piece| piece.items.len() as f64).sum();
    limits::check_points(total)?;
    Ok(())
}
