//! What describes a kind of value. [`super::table`] has one for each kind.

/// A kind of number or point.
#[derive(Debug)]
pub struct Definition {
    /// Names the kind in saved files and in `load kind=`, so it never changes.
    pub id: &'static str,
    /// The kind's name in messages: "a *type-2* number".
    pub adjective: &'static str,
    /// From left to right. Each track makes a pair with its mirror image, and
    /// the pairs nest.
    pub tracks: &'static [Track],
    /// The narrower kinds that widen to this one. Crisp values widen to every
    /// kind without grades, and are not listed.
    pub widens_from: &'static [Widening],
    /// The id of the kind that `reduce` gives, if that is another.
    pub reduces_to: Option<&'static str>,
    pub grading: Option<Grading>,
    /// The first is how a value prints.
    pub literals: &'static [Literal],
}

#[derive(Debug)]
pub struct Track {
    pub name: &'static str,
    pub meaning: &'static str,
    pub side: Side,
    /// The index of the track that a cut moves this one toward.
    pub toward: usize,
    /// The option of `load` that names the column of this track's height.
    pub limit: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    /// Fully plausible, so no cut moves it.
    Core,
    Right,
}

impl Side {
    /// The direction in which a number's track lies from its core.
    pub fn sign(self) -> f64 {
        match self {
            Self::Left => -1.0,
            Self::Core => 0.0,
            Self::Right => 1.0,
        }
    }
}

/// Two tracks by their indexes, which may be the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub left: usize,
    pub right: usize,
}

impl Pair {
    pub const fn new(left: usize, right: usize) -> Self {
        Self { left, right }
    }

    pub const fn only(track: usize) -> Self {
        Self::new(track, track)
    }

    /// Halfway between the values of the two tracks.
    #[inline]
    pub fn halfway(self, value_of: impl Fn(usize) -> f64) -> f64 {
        if self.left == self.right {
            value_of(self.left)
        } else {
            value_of(self.left).midpoint(value_of(self.right))
        }
    }
}

#[derive(Debug)]
pub struct Widening {
    /// The id of the narrower kind.
    pub from: &'static str,
    /// Each wider track lies halfway between a pair of the narrower tracks.
    pub sources: &'static [Pair],
}

/// The grades of a point. Each lies in [0, 1], and Σ gradeᵖᵒʷᵉʳ ≤ `most`.
#[derive(Debug)]
pub struct Grading {
    /// Those that a literal gives and a spline blends, in the order of their
    /// channels.
    pub given: &'static [Grade],
    pub power: Power,
    pub most: f64,
    /// The grade that fills the sum up to `most`, if the kind names one.
    pub remainder: Option<Grade>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Power {
    One,
    Two,
    Three,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grade {
    /// The parameter of the literal, and the field that gives the grade alone.
    pub name: &'static str,
    /// The field that gives the point with this grade as one more coordinate.
    pub field: &'static str,
    pub noun: &'static str,
    pub symbol: &'static str,
    /// The option of `load` that names its column.
    pub option: &'static str,
    /// Its column in a saved table, which tells this kind from any other.
    pub column: &'static str,
    pub threshold: Option<Threshold>,
}

/// What a cut asks of a grade.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threshold {
    /// At least α.
    Alpha,
    /// At most β.
    Beta,
    /// At most γ.
    Gamma,
}

/// The operation that makes a value, and the word of its declaration.
#[derive(Debug)]
pub struct Literal {
    /// Kinds with different numbers of tracks may share a word.
    pub word: &'static str,
    pub summary: &'static str,
    pub example: &'static str,
    pub shorthand: Option<Shorthand>,
}

/// A literal with fewer arguments than the kind has tracks.
#[derive(Debug)]
pub struct Shorthand {
    pub arguments: &'static [Argument],
    /// For each track, the index of its argument.
    pub tracks: &'static [usize],
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub name: &'static str,
    pub meaning: &'static str,
}
