//! Degrees, minutes and seconds in their usual spellings.

use crate::io::rows::Sort;
use smallvec::SmallVec;

const DEGREE_SIGNS: [char; 5] = ['°', 'º', '˚', 'd', '\u{fffd}'];
const OTHER_SIGNS: [char; 11] = ['\'', '"', '′', '″', '’', '”', '´', 'm', 's', ':', ' '];

pub struct Angle {
    pub degrees: f64,
    /// A longitude or a latitude, if it has a hemisphere.
    pub sort: Sort,
}

/// Reads `33°30.6'S`, `W 70 15 18`, `52:20:32.4N`, `-12° 59' 54.16"` and `47.5N`.
/// Without a hemisphere or a degree sign, such a cell could be a time or a count.
pub fn parse(cell: &str) -> Option<Angle> {
    let cell = cell.trim();
    if cell.len() > 40 {
        return None;
    }

    let is_hemisphere = |c: char| matches!(c, 'N' | 'S' | 'E' | 'W');
    let lettered = cell
        .strip_suffix(is_hemisphere)
        .or(cell.strip_prefix(is_hemisphere));
    let hemisphere = lettered.and_then(|_| cell.chars().find(|&c| is_hemisphere(c)));
    let numbers = lettered.unwrap_or(cell).trim();
    let unsigned = numbers.trim_start_matches(['-', '−', '+']);

    let parts =
        unsigned.split(|c| DEGREE_SIGNS.contains(&c) || OTHER_SIGNS.contains(&c) || c == '-');
    let parts: SmallVec<[&str; 4]> = parts.filter(|part| !part.is_empty()).take(4).collect();

    // "N1" and "12W" are labels far more often than places.
    let is_marked = unsigned.contains(DEGREE_SIGNS) && (parts.len() > 1 || !unsigned.contains('d'));
    let is_precise = parts.len() > 1 || unsigned.contains(['.', ',']);
    if !(is_marked || (hemisphere.is_some() && is_precise)) {
        return None;
    }

    let size = sexagesimal(&parts)?;
    let is_negative = numbers.starts_with(['-', '−']) || matches!(hemisphere, Some('S' | 'W'));
    let (sort, limit) = match hemisphere {
        Some('N' | 'S') => (Sort::Latitude, 90.0),
        Some(_) => (Sort::Longitude, 360.0),
        None => (Sort::Angle, 360.0),
    };
    (size <= limit).then_some(Angle {
        degrees: if is_negative { -size } else { size },
        sort,
    })
}

/// Only the last part may have a fraction.
fn sexagesimal(parts: &[&str]) -> Option<f64> {
    let mut degrees = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let is_last = index + 1 == parts.len();
        let is_digit = |c: char| c.is_ascii_digit() || (is_last && matches!(c, '.' | ','));
        let value: f64 = part
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|_| part.chars().all(is_digit))?;
        if index > 0 && value > 60.0 {
            return None;
        }
        degrees += value / [1.0, 60.0, 3600.0].get(index)?;
    }
    (!parts.is_empty()).then_some(degrees)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_agree() {
        for cell in [
            "33°30.6'S",
            "S 33 30 36",
            "33:30:36S",
            "-33° 30' 36.0\"",
            "33.51S",
            "33d30m36sS",
            "33°30′36,0″ S",
            "33-30-36S",
        ] {
            let error = (parse(cell).unwrap().degrees + 33.51).abs();
            assert!(error < 1e-12, "{cell}");
        }
    }

    #[test]
    fn a_minus_before_zero_degrees_counts() {
        assert_eq!(parse("-0° 30'").unwrap().degrees, -0.5);
    }

    #[test]
    fn labels_times_and_impossible_angles_are_none() {
        for cell in [
            "N1", "12W", "12:30:00", "3d", "33°75'", "95.5N", "SW", "1.5°30'",
        ] {
            assert!(parse(cell).is_none(), "{cell}");
        }
    }
}
