//! A kind of value, and what follows from its row of the table.

use super::definition::{Definition, Grading, Pair, Side, Track};
use super::table::KINDS;
use crate::base::{Result, fail};

/// The index of a row of the table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Kind(u8);

pub const MOST_TRACKS: usize = {
    let mut most = 0;
    let mut row = 0;
    while row < KINDS.len() {
        if KINDS[row].tracks.len() > most {
            most = KINDS[row].tracks.len();
        }
        row += 1;
    }
    most
};

impl Kind {
    pub const CRISP: Self = Self(0);
    pub const TYPE1: Self = Self(1);

    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        (0..KINDS.len() as u8).map(Self)
    }

    pub fn with_id(id: &str) -> Option<Self> {
        Self::all().find(|kind| kind.id() == id)
    }

    #[inline]
    pub fn definition(self) -> &'static Definition {
        &KINDS[usize::from(self.0)]
    }

    pub fn id(self) -> &'static str {
        self.definition().id
    }

    pub fn adjective(self) -> &'static str {
        self.definition().adjective
    }

    /// The word that its values print with. Crisp values have none.
    pub fn word(self) -> &'static str {
        let literal = self.definition().literals.first();
        literal.map_or("", |literal| literal.word)
    }

    /// The number of tracks.
    #[inline]
    pub fn tracks(self) -> usize {
        self.definition().tracks.len()
    }

    pub fn track(self, index: usize) -> &'static Track {
        &self.definition().tracks[index]
    }

    pub fn track_names(self) -> impl Iterator<Item = &'static str> + Clone {
        self.definition().tracks.iter().map(|track| track.name)
    }

    pub fn tracks_on(self, side: Side) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.tracks()).filter(move |&track| self.track(track).side == side)
    }

    /// Whether it has a spread, which a graded point has not.
    #[inline]
    pub fn is_fuzzy(self) -> bool {
        self.tracks() > 1
    }

    /// The innermost pair of tracks. The crisp value lies halfway between them.
    #[inline]
    pub fn core(self) -> Pair {
        Pair::new((self.tracks() - 1) / 2, self.tracks() / 2)
    }

    /// The track that is the crisp value, unless the core is a range.
    #[inline]
    pub fn crisp_track(self) -> Option<usize> {
        let core = self.core();
        (core.left == core.right).then_some(core.left)
    }

    /// The nested pairs of tracks, from the core outward.
    #[inline]
    pub fn pairs(self) -> impl DoubleEndedIterator<Item = Pair> + Clone {
        let core = self.core();
        (0..=core.left).map(move |step| Pair::new(core.left - step, core.right + step))
    }

    pub fn outermost(self) -> Pair {
        Pair::new(0, self.tracks() - 1)
    }

    #[inline]
    pub fn grading(self) -> Option<&'static Grading> {
        self.definition().grading.as_ref()
    }

    /// The options of `load` that name the columns of its limits or its grades,
    /// each with what that column holds.
    pub fn column_options(self) -> Vec<(&'static str, &'static str)> {
        let tracks = self.definition().tracks.iter();
        let limits = tracks.filter_map(|track| Some((track.limit?, track.name)));
        let grades = self.grading().into_iter().flat_map(|grading| grading.given);
        limits
            .chain(grades.map(|grade| (grade.option, grade.noun)))
            .collect()
    }

    /// The kind that `reduce` gives.
    pub fn reduced(self) -> Self {
        let id = self.definition().reduces_to;
        id.and_then(Self::with_id).unwrap_or(self)
    }

    /// The kind of a length, a bound or a tangent, to which grades mean nothing.
    pub fn without_grades(self) -> Self {
        if self.is_fuzzy() { self } else { Self::CRISP }
    }

    /// The sources of each track of `wider`, if its row lists this kind.
    fn listed_sources(self, wider: Self) -> Option<&'static [Pair]> {
        let mut widenings = wider.definition().widens_from.iter();
        let widening = widenings.find(|widening| widening.from == self.id())?;
        Some(widening.sources)
    }

    pub fn widens_to(self, wider: Self) -> bool {
        self == wider
            || (self == Self::CRISP && wider.grading().is_none())
            || self.listed_sources(wider).is_some()
    }

    /// The tracks of this kind between which `track` of a `wider` kind lies.
    #[inline]
    pub fn sources(self, wider: Self, track: usize) -> Pair {
        if self == wider {
            return Pair::only(track);
        }
        if !self.is_fuzzy() {
            return Pair::only(0);
        }
        let sources = self.listed_sources(wider);
        sources.map_or(self.core(), |sources| sources[track])
    }

    /// The kind that holds both.
    #[inline]
    pub fn joined(self, other: Self) -> Result<Self> {
        if other.widens_to(self) {
            return Ok(self);
        }
        if self.widens_to(other) {
            return Ok(other);
        }

        if self.grading().is_none() && other.grading().is_none() {
            fail!(
                "{} values do not mix with {} ones", self.adjective(), other.adjective();
                "`reduce` makes a type-2 value type-1, which mixes with both"
            );
        }
        let (graded, plain) = match self.grading() {
            Some(_) => (self.adjective(), other.adjective()),
            None => (other.adjective(), self.adjective()),
        };
        fail!(
            "{graded} points do not mix with {plain} values";
            "give every point its grades, or take `.crisp` of the {graded} ones"
        )
    }
}

impl std::fmt::Debug for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.id())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_named_kinds_are_their_rows() {
        assert_eq!(Kind::CRISP.id(), "crisp");
        assert_eq!(Kind::TYPE1.id(), "fuzzy");
    }

    #[test]
    fn ids_are_distinct_and_those_that_rows_mention_exist() {
        for kind in Kind::all() {
            assert_eq!(Kind::with_id(kind.id()), Some(kind));

            let row = kind.definition();
            let narrower = row.widens_from.iter().map(|widening| widening.from);
            for id in narrower.chain(row.reduces_to) {
                assert!(Kind::with_id(id).is_some(), "{kind:?} mentions {id}");
            }
        }
    }

    #[test]
    fn each_pair_of_tracks_lies_on_opposite_sides() {
        for kind in Kind::all() {
            for pair in kind.pairs() {
                let left = kind.track(pair.left).side;
                let right = kind.track(pair.right).side;
                assert_eq!(left.sign(), -right.sign(), "{kind:?}");
                assert_eq!(left == Side::Core, pair == kind.core(), "{kind:?}");
            }
        }
    }

    #[test]
    fn a_cut_moves_each_track_toward_the_core() {
        for kind in Kind::all() {
            for track in kind.definition().tracks {
                assert_eq!(kind.track(track.toward).side, Side::Core, "{kind:?}");
            }
        }
    }

    #[test]
    fn widening_is_transitive_and_gives_every_track_a_source() {
        for narrow in Kind::all() {
            for wide in Kind::all().filter(|&wide| narrow.widens_to(wide)) {
                if let Some(sources) = narrow.listed_sources(wide) {
                    assert_eq!(sources.len(), wide.tracks(), "{narrow:?} to {wide:?}");
                }
                for widest in Kind::all().filter(|&widest| wide.widens_to(widest)) {
                    assert!(narrow.widens_to(widest), "{narrow:?} to {widest:?}");
                }
            }
        }
    }

    #[test]
    fn a_graded_kind_mixes_with_no_other() {
        for graded in Kind::all().filter(|kind| kind.grading().is_some()) {
            for other in Kind::all().filter(|&other| other != graded) {
                let fault = other.joined(graded).unwrap_err();
                assert!(fault.message.contains(graded.adjective()), "{fault:?}");
            }
        }
    }
}
