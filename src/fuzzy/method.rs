//! The named ways to defuzzify a number, and to reduce a type-2 one.

use super::outline::Outline;
use super::profile::Profile;
use super::{Item, Kind, Layout};
use crate::base::{Result, fail};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Centroid,
    Bisector,
    Expected,
    Maximum,
    NieTan,
    KarnikMendel,
}

const NAMES: [(Method, &str); 6] = [
    (Method::Centroid, "centroid"),
    (Method::Bisector, "bisector"),
    (Method::Expected, "expected"),
    (Method::Maximum, "maximum"),
    (Method::NieTan, "nie_tan"),
    (Method::KarnikMendel, "karnik_mendel"),
];

impl Method {
    pub fn named(name: &str) -> Option<Self> {
        NAMES
            .into_iter()
            .find_map(|(method, own)| (own == name).then_some(method))
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// The kind of its result. An interval is a trapezoid.
    pub fn kind(self) -> Kind {
        let interval = Kind::with_id("trapezoid").filter(|_| self == Self::KarnikMendel);
        interval.unwrap_or(Kind::CRISP)
    }

    pub fn check(self, layout: Layout) -> Result<()> {
        let needs_type1 = matches!(self, Self::Centroid | Self::Bisector | Self::Expected);
        if needs_type1 && layout.kind.reduced() != layout.kind {
            fail!(
                "the method \"{}\" needs a type-1 number, but here is {}", self.name(), layout.a_noun();
                "`reduce` it first, or use method=\"nie_tan\""
            );
        }
        Ok(())
    }

    pub fn apply(self, number: &Profile) -> Item {
        let upper = Outline::upper(number);
        let centre = match self {
            Self::Centroid => upper.centroid_with(&upper),
            Self::Bisector => upper.bisector(),
            Self::Expected => upper.expected(),
            Self::Maximum => number.cut(0.0).crisp()[0],
            Self::NieTan => upper.centroid_with(&Outline::lower(number)),
            Self::KarnikMendel => {
                let range = upper.centroids_above(&Outline::lower(number));
                return Item::enclosing(
                    self.kind(),
                    &[range.low, range.low, range.high, range.high],
                );
            }
        };
        Item::crisp_from(&[centre])
    }
}
