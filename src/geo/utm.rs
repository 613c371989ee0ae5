//! The zones of UTM on WGS 84.

use super::Place;
use crate::base::Interval;
use crate::base::number::median;
use std::fmt;
use std::ops::RangeInclusive;

/// A zone's EPSG code is one of these plus its number.
const NORTH: u16 = 32600;
const SOUTH: u16 = 32700;

/// Longitudes may be counted either way from Greenwich, or all eastward.
pub const LONGITUDES: Interval = Interval::new(-180.0, 360.0);
pub const LATITUDES: Interval = Interval::new(-90.0, 90.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone {
    pub number: u8,
    pub south: bool,
}

/// A longitude from −180 up to 180.
pub fn wrapped(degrees: f64) -> f64 {
    if degrees.abs() < 180.0 {
        degrees
    } else {
        (degrees + 180.0).rem_euclid(360.0) - 180.0
    }
}

pub fn could_be_degrees([longitude, latitude]: Place) -> bool {
    LONGITUDES.contains(longitude) && LATITUDES.contains(latitude)
}

impl Zone {
    pub const NUMBERS: RangeInclusive<u8> = 1..=60;
    pub const LATITUDES: Interval = Interval::new(-80.0, 84.0);

    /// That of the median of longitudes and latitudes, of which there is at least one.
    pub fn of_median(places: impl Iterator<Item = Place> + Clone) -> Self {
        // Measured from the first, longitudes have a median even across the date line.
        let first = places.clone().next().map_or(0.0, |place| place[0]);
        let mut eastward: Vec<f64> = places
            .clone()
            .map(|place| wrapped(place[0] - first))
            .collect();
        let longitude = wrapped(first + median(&mut eastward));
        let mut latitudes: Vec<f64> = places.map(|place| place[1]).collect();

        Self {
            number: ((longitude + 180.0) / 6.0).min(59.0) as u8 + 1,
            south: median(&mut latitudes) < 0.0,
        }
    }

    pub fn from_epsg(code: u16) -> Option<Self> {
        let number = (code % 100) as u8;
        let south = match code - u16::from(number) {
            NORTH => false,
            SOUTH => true,
            _ => return None,
        };
        Self::NUMBERS
            .contains(&number)
            .then_some(Self { number, south })
    }

    pub fn epsg(self) -> u16 {
        u16::from(self.number) + if self.south { SOUTH } else { NORTH }
    }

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zones_have_their_epsg_codes() {
        let zone = Zone {
            number: 33,
            south: true,
        };
        assert_eq!(zone.epsg(), 32733);
        assert_eq!(Zone::from_epsg(32733), Some(zone));
    }

    #[test]
    fn the_median_is_found_across_the_date_line() {
        let places = [[179.0, -17.0], [-179.5, -17.0], [179.9, -17.0]];
        assert_eq!(Zone::of_median(places.into_iter()).to_string(), "60S");
    }
}
