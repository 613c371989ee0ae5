//! The built-in operations, by topic. Each checks its arguments and calls the engine.

mod bases;
mod constructors;
pub mod content;
mod contours;
#[cfg(test)]
mod editor_grammar;
mod edits;
mod evaluation;
mod extension;
mod features;
mod fitting;
mod folders;
#[cfg(test)]
mod generated;
mod graphs;
mod heights;
mod kinds;
mod lists;
mod literals;
mod loading;
pub mod manual;
mod maps;
mod mass;
mod mathematics;
mod measures;
mod ordering;
mod outlines;
mod plot_options;
mod plot_subjects;
mod plotting;
#[cfg(test)]
mod python_stubs;
mod ranking;
mod reading;
mod readings;
#[cfg(test)]
mod reference;
mod saving;
mod sets;
mod solids;
mod statistics;
mod sugeno;
mod survey;
mod tables;
mod terrain;
mod transforms;
mod vectors;

use crate::eval::builtin::Builtin;

pub struct Topic {
    pub title: &'static str,
    /// Some operations follow the table of kinds, and are made on first use.
    groups: &'static [fn() -> &'static [Builtin]],
}

pub const TOPICS: &[Topic] = &[
    Topic {
        title: "Fuzzy values",
        groups: &[
            || &literals::BUILTINS,
            || kinds::BUILTINS,
            || sets::BUILTINS,
            || ranking::BUILTINS,
        ],
    },
    Topic {
        title: "Ranges and confidence",
        groups: &[|| readings::BUILTINS, || extension::BUILTINS],
    },
    Topic {
        title: "Making curves and surfaces",
        groups: &[
            || constructors::BUILTINS,
            || bases::BUILTINS,
            || fitting::BUILTINS,
        ],
    },
    Topic {
        title: "Evaluating and measuring",
        groups: &[
            || evaluation::BUILTINS,
            || measures::BUILTINS,
            || heights::BUILTINS,
            || features::BUILTINS,
        ],
    },
    Topic {
        title: "Editing and transforming",
        groups: &[|| edits::BUILTINS, || transforms::BUILTINS],
    },
    Topic {
        title: "Solids and outlines",
        groups: &[
            || solids::BUILTINS,
            || outlines::BUILTINS,
            || mass::BUILTINS,
        ],
    },
    Topic {
        title: "Takagi-Sugeno design",
        groups: &[|| sugeno::BUILTINS],
    },
    Topic {
        title: "Surveys",
        groups: &[
            || maps::BUILTINS,
            || terrain::BUILTINS,
            || survey::BUILTINS,
            || contours::BUILTINS,
        ],
    },
    Topic {
        title: "Files and pictures",
        groups: &[
            || &*loading::BUILTINS,
            || folders::BUILTINS,
            || saving::BUILTINS,
            || &*plotting::BUILTINS,
        ],
    },
    Topic {
        title: "Lists and numbers",
        groups: &[
            || lists::BUILTINS,
            || ordering::BUILTINS,
            || statistics::BUILTINS,
            || tables::BUILTINS,
            || mathematics::BUILTINS,
            || vectors::BUILTINS,
        ],
    },
];

/// The operations that most scripts are made of, by what they are for.
pub const FIRST: [(&str, &[&str]); 6] = [
    ("write uncertain values", &["fuzzy", "type2"]),
    ("read a file", &["load", "load_survey"]),
    (
        "make a curve or a surface",
        &["interpolate", "fit", "bspline", "fit_surface"],
    ),
    (
        "narrow it, or bound it",
        &["cut", "reduce", "defuzz", "envelope", "confidence"],
    ),
    (
        "ask it for numbers",
        &["at", "height", "sample", "length", "enclosed", "volume"],
    ),
    ("show it, and keep it", &["plot", "save"]),
];

impl Topic {
    pub fn builtins(&self) -> impl Iterator<Item = &'static Builtin> + use<> {
        self.groups.iter().flat_map(|group| group())
    }
}

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    TOPICS.iter().flat_map(Topic::builtins)
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    all().find(|builtin| builtin.name == name)
}
