//! What the header of a column says: which coordinate it is, and in which unit.

use crate::base::unit::Unit;

/// The usual names of x, y and z, the likelier first.
const USUAL: [&[&str]; 3] = [
    &["x", "easting", "east", "lon", "longitude", "long", "lng"],
    &["y", "northing", "north", "lat", "latitude"],
    &["z", "depth", "elevation", "elev", "height", "altitude"],
];
const DEGREES: [&str; 6] = ["lon", "longitude", "long", "lng", "lat", "latitude"];
const ANGLES: [&str; 4] = ["deg", "dd", "degrees", "wgs84"];
const DEPTHS: [&str; 11] = [
    "dybde",
    "djup",
    "depth",
    "depths",
    "dpt",
    "sounding",
    "tiefe",
    "wassertiefe",
    "profondeur",
    "profundidad",
    "diepte",
];
const THICKNESSES: [&str; 2] = ["thickness", "thick"];
const HEIGHTS: [&str; 9] = [
    "contour",
    "elevations",
    "z",
    "elevation",
    "elev",
    "height",
    "bed",
    "bottom",
    "rl",
];
const ALTITUDES: [&str; 2] = ["altitude", "alt"];
const DISTANCES: [&str; 2] = ["distance", "range"];
/// With one of these, a column is about a coordinate, and is not that coordinate.
const QUALIFIERS: [&str; 21] = [
    "sd",
    "std",
    "stdev",
    "sigma",
    "err",
    "error",
    "unc",
    "uncertainty",
    "accuracy",
    "acc",
    "var",
    "rms",
    "vel",
    "velocity",
    "speed",
    "offset",
    "quality",
    "flag",
    "confidence",
    "id",
    "valid",
];

pub fn same_name(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

/// A header taken apart: "BT Depth (m)" has the words "bt" and "depth".
pub struct Name {
    words: Vec<String>,
    /// What stands in brackets, or else a last word that is a unit.
    pub unit_text: Option<String>,
}

/// Which coordinate a header usually means. The least is the likeliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Usual {
    pub axis: usize,
    /// Other words stand before it, as in "GPS lat".
    pub is_qualified: bool,
    pub rank: usize,
}

/// What a column may say of the bed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Vertical {
    Depth,
    Height,
    /// On a boat, this is the antenna's.
    Altitude,
    /// To the bed, or along the track.
    Distance,
}

/// Its words in lower case, split at spaces and signs, and where a capital follows a small letter.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_small = false;
    for c in text.chars() {
        if after_small && c.is_uppercase() {
            spaced.push(' ');
        }
        after_small = c.is_lowercase();
        spaced.extend(c.to_lowercase());
    }

    let words = spaced.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

impl Name {
    pub fn new(header: &str) -> Self {
        let (bare, bracketed) = header
            .split_once(['(', '[', '/', ','])
            .unwrap_or((header, ""));
        let bracketed = bracketed.trim_matches([')', ']', ' ']);
        let mut words = words(bare);

        let is_unit =
            |word: &mut String| Unit::named(word).is_some() || ANGLES.contains(&word.as_str());
        let last = if words.len() > 1 {
            words.pop_if(is_unit)
        } else {
            None
        };
        if last.is_some() {
            words.pop_if(|word| word == "in");
        }

        let unit_text = last.or((!bracketed.is_empty()).then(|| bracketed.to_lowercase()));
        Self { words, unit_text }
    }

    fn has_any(&self, vocabulary: &[&str]) -> bool {
        self.words
            .iter()
            .any(|word| vocabulary.contains(&word.as_str()))
    }

    /// Whether it is one word, but for its unit.
    pub fn is_exact(&self) -> bool {
        self.words.len() == 1
    }

    pub fn unit(&self) -> Option<Unit> {
        // Only alone is "in" a unit: "in feet" is not in inches.
        let words = words(match self.unit_text.as_deref()? {
            "in" => "inch",
            "'" => "ft",
            text => text,
        });
        let unit = words.iter().find_map(|word| Unit::named(word))?;
        let is_survey_foot =
            unit.name == "ft" && words.iter().any(|word| word == "us" || word == "survey");
        if is_survey_foot {
            Unit::named("usft")
        } else {
            Some(unit)
        }
    }

    pub fn usual(&self) -> Option<Usual> {
        let last = self.words.last()?;
        let is_qualified = !self.is_exact();
        let found = USUAL.iter().enumerate().find_map(|(axis, names)| {
            let rank = names.iter().position(|name| name == last)?;
            Some(Usual {
                axis,
                is_qualified,
                rank,
            })
        })?;

        // "GPS lat" is a latitude, but "start x" or "max depth" need not be the one meant.
        let may_be_qualified = found.axis < 2 && last.len() > 2 && !self.has_any(&QUALIFIERS);
        (!is_qualified || may_be_qualified).then_some(found)
    }

    pub fn says_thickness(&self) -> bool {
        self.has_any(&THICKNESSES)
    }

    /// Whether they differ in their units at most.
    pub fn is_like(&self, other: &Self) -> bool {
        self.words == other.words
    }

    /// Whether its column holds the unit of another.
    pub fn says_unit(&self) -> bool {
        self.has_any(&["unit", "units", "uom"])
    }

    pub fn says_degrees(&self) -> bool {
        self.has_any(&DEGREES)
    }

    pub fn vertical(&self) -> Option<Vertical> {
        let roles = [
            (&DEPTHS[..], Vertical::Depth),
            (&ALTITUDES, Vertical::Altitude),
            (&HEIGHTS, Vertical::Height),
            (&DISTANCES, Vertical::Distance),
        ];
        let (_, role) = roles.into_iter().find(|(words, _)| self.has_any(words))?;
        let is_of_antenna = role == Vertical::Height && self.has_any(&["gps", "gnss", "antenna"]);
        let role = if is_of_antenna {
            Vertical::Altitude
        } else {
            role
        };
        (!self.has_any(&QUALIFIERS)).then_some(role)
    }
}

pub fn is_usual(header: &str) -> bool {
    Name::new(header).usual().is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_found_however_it_is_attached() {
        for header in [
            "Depth (ft)",
            "DEPTH_FT",
            "depth [feet]",
            "DepthFt",
            "depth in feet",
            "depth/ft",
        ] {
            let name = Name::new(header);
            assert_eq!(name.unit().map(|unit| unit.name), Some("ft"), "{header}");
            assert!(name.is_exact(), "{header}");
        }
    }

    #[test]
    fn the_survey_foot_is_told_from_the_foot() {
        assert_eq!(
            Name::new("Elev (US survey ft)").unit().unwrap().name,
            "usft"
        );
    }

    #[test]
    fn a_whole_name_outranks_a_last_word() {
        assert!(Name::new("lon").usual() < Name::new("UTM easting").usual());
    }

    #[test]
    fn a_column_about_a_coordinate_is_not_that_coordinate() {
        assert_eq!(Name::new("sd_east").usual(), None);
        assert_eq!(Name::new("Depth error (m)").vertical(), None);
    }
}
