//! Units of length.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    pub metres: f64,
    /// How else a header may spell it.
    spellings: &'static [&'static str],
}

const fn unit(name: &'static str, metres: f64, spellings: &'static [&'static str]) -> Unit {
    Unit {
        name,
        metres,
        spellings,
    }
}

const ALL: [Unit; 10] = [
    unit(
        "m",
        1.0,
        &["metre", "metres", "meter", "meters", "masl", "mbsl"],
    ),
    unit("cm", 0.01, &["centimetres", "centimeters"]),
    unit("ft", 0.3048, &["feet", "foot", "ift"]),
    unit("usft", 1200.0 / 3937.0, &["ftus", "sft", "us-ft"]),
    unit("fathom", 1.8288, &["fathoms", "fm", "fms", "ftm"]),
    unit("mm", 0.001, &["millimetres", "millimeters"]),
    unit("dm", 0.1, &["decimetres", "decimeters"]),
    unit("inch", 0.0254, &["inches"]),
    unit("yd", 0.9144, &["yard", "yards"]),
    unit("km", 1000.0, &["kilometres", "kilometers"]),
];

impl Unit {
    pub const METRE: Self = ALL[0];

    pub fn names() -> Vec<&'static str> {
        ALL.iter().map(|unit| unit.name).collect()
    }

    /// `word` is in lower case.
    pub fn named(word: &str) -> Option<Self> {
        ALL.into_iter()
            .find(|unit| unit.name == word || unit.spellings.contains(&word))
    }

    pub fn of_size(metres: f64) -> Option<Self> {
        ALL.into_iter()
            .find(|unit| (unit.metres / metres - 1.0).abs() < 5e-7)
    }
}
