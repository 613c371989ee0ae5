//! The ways in which a script can write a value of each kind.

use super::definition::{Argument, Literal};
use super::{Item, Kind};
use crate::base::Result;
use crate::base::words::distinct;
use smallvec::SmallVec;

/// One literal of one kind.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub kind: Kind,
    pub literal: &'static Literal,
}

impl Spelling {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Kind::all().flat_map(|kind| {
            let literals = kind.definition().literals.iter();
            literals.map(move |literal| Self { kind, literal })
        })
    }

    /// Those that use `word`, shortest first.
    pub fn of(word: &str) -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(move |spelling| spelling.literal.word == word)
    }

    /// Each word once.
    pub fn words() -> Vec<&'static str> {
        distinct(Self::all().map(|spelling| spelling.literal.word))
    }

    /// The numbers or points that it takes. Any grades follow them.
    pub fn tracks(self) -> Vec<Argument> {
        if let Some(shorthand) = &self.literal.shorthand {
            return shorthand.arguments.to_vec();
        }
        let tracks = self.kind.definition().tracks.iter();
        tracks
            .map(|track| Argument {
                name: track.name,
                meaning: track.meaning,
            })
            .collect()
    }

    /// Whether `count` arguments are just the tracks of its kind.
    #[inline]
    pub fn takes_tracks(self, count: usize) -> bool {
        self.literal.shorthand.is_none() && self.kind.is_fuzzy() && count == self.kind.tracks()
    }

    /// The value of these tracks. A fault names the one that is its cause.
    pub fn of_tracks(self, given: &[Item]) -> Result<Item> {
        let Some(shorthand) = &self.literal.shorthand else {
            return Item::from_tracks(self.kind, given);
        };

        Item::check_tracks(self.literal.word, given)?;
        let tracks: SmallVec<[Item; 4]> =
            shorthand.tracks.iter().map(|&i| given[i].clone()).collect();
        Item::from_tracks(self.kind, &tracks)
    }
}
