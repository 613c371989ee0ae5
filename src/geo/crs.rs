//! Coordinate reference systems.

use crate::base::{Result, fail};
use std::fmt;
use std::num::NonZeroU16;

/// The EPSG codes of UTM on WGS 84 are these plus the zone's number.
const UTM_NORTH: u16 = 32600;
const UTM_SOUTH: u16 = 32700;

/// What x and y are measured in, by its EPSG code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crs(NonZeroU16);

/// A zone of UTM on WGS 84.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone {
    /// From 1 to 60.
    pub number: u8,
    pub south: bool,
}

impl Zone {
    pub const NUMBERS: std::ops::RangeInclusive<u8> = 1..=60;

    pub fn meridian(self) -> f64 {
        f64::from(self.number) * 6.0 - 183.0
    }
}

/// As in "15N".
impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.number, if self.south { "S" } else { "N" })
    }
}

impl From<Zone> for Crs {
    fn from(zone: Zone) -> Self {
        let first = if zone.south { UTM_SOUTH } else { UTM_NORTH };
        Self(NonZeroU16::MIN.saturating_add(first - 1 + u16::from(zone.number)))
    }
}

impl Crs {
    pub fn from_epsg(code: u16) -> Option<Self> {
        NonZeroU16::new(code)
            .map(Self)
            .filter(|crs| crs.zone().is_some())
    }

    pub fn epsg(self) -> u16 {
        self.0.get()
    }

    pub fn zone(self) -> Option<Zone> {
        let number = (self.epsg() % 100) as u8;
        let south = match self.epsg() - u16::from(number) {
            UTM_NORTH => false,
            UTM_SOUTH => true,
            _ => return None,
        };
        Zone::NUMBERS
            .contains(&number)
            .then_some(Zone { number, south })
    }

    /// The system of points that are used together. Points without one, such as
    /// a typed shoreline, are taken to be in that of the others.
    #[inline]
    pub fn joined(a: Option<Self>, b: Option<Self>) -> Result<Option<Self>> {
        match (a, b) {
            (Some(a), Some(b)) if a != b => a.refuse(b),
            _ => Ok(a.or(b)),
        }
    }

    #[cold]
    fn refuse(self, other: Self) -> Result<Option<Self>> {
        let zone = self.zone().map_or(String::new(), |zone| zone.to_string());
        fail!(
            "points in {self} and points in {other} do not go together";
            "join them first and `project` once, or give each `project zone=\"{zone}\"`"
        )
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.zone() {
            Some(zone) => write!(f, "UTM zone {zone}"),
            None => write!(f, "EPSG:{}", self.epsg()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zones_have_their_epsg_codes() {
        let zone = Zone {
            number: 33,
            south: true,
        };
        assert_eq!(Crs::from(zone).epsg(), 32733);
        assert_eq!(Crs::from(zone).zone(), Some(zone));
    }

    #[test]
    fn points_without_a_system_join_any() {
        let crs = Crs::from_epsg(32615);
        assert_eq!(Crs::joined(None, crs).unwrap(), crs);
        assert_eq!(Crs::joined(crs, None).unwrap(), crs);
    }

    #[test]
    fn the_hemispheres_of_one_zone_do_not_join() {
        let fault = Crs::joined(Crs::from_epsg(32615), Crs::from_epsg(32715)).unwrap_err();
        assert!(fault.message.contains("15N") && fault.message.contains("15S"));
    }
}
