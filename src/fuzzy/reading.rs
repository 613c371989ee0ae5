//! What a spread is taken to mean when a question is asked.

use crate::base::Num;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// One crisp shape for each track, as in the papers.
    Tracks,
    /// Every crisp shape whose numbers lie in their cuts.
    Envelope,
    /// This share of the crisp shapes, when each number follows its membership function.
    Confidence(f64),
}

impl Reading {
    /// The operations that name one.
    pub const OPERATIONS: &[&str] = &["envelope", "confidence", "tracks"];
}

/// As a script names it.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tracks => f.write_str("tracks"),
            Self::Envelope => f.write_str("envelope"),
            Self::Confidence(share) => write!(f, "confidence {}", Num(*share)),
        }
    }
}
