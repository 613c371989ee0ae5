//! The columns of a file, and finding those that a script names.

use super::names::{Name, same_name};
use super::{Choice, Heights};
use crate::base::fault::Excerpt;
use crate::base::unit::Unit;
use crate::base::words::{did_you_mean, listed, shortened};
use crate::base::{Fault, Result, fault};
use crate::fuzzy::Array;
use crate::geo::Crs;
use crate::geo::utm::could_be_degrees;

const MOST_LISTED: usize = 40;

/// What most of a column's cells are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Number,
    /// Degrees, minutes and seconds, or degrees with a hemisphere.
    Longitude,
    Latitude,
    Angle,
    Date,
    /// A time of day.
    Clock,
    /// The numbers that a data frame writes before its rows.
    Index,
    Text,
    Empty,
}

impl Sort {
    pub fn is_angle(self) -> bool {
        matches!(self, Self::Longitude | Self::Latitude | Self::Angle)
    }

    /// Whether it could be a coordinate without being asked for.
    pub fn is_measure(self) -> bool {
        self == Self::Number || self.is_angle()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub file: String,
    /// One for each column, or none.
    pub names: Vec<String>,
    /// From a line under the names, if there is one.
    pub units: Vec<String>,
    pub sorts: Vec<Sort>,
    /// The line that errors about columns show.
    pub excerpt: Option<Excerpt>,
    /// As the file, or its .prj, states it.
    pub crs: Option<Crs>,
    pub heights: Heights,
    /// What the reader assumed, for the note of a survey.
    pub remarks: Vec<String>,
    /// What it left out, as in "3 sentences with a bad checksum".
    pub losses: Vec<String>,
    /// Warnings for a survey that takes every row.
    pub doubts: Vec<Fault>,
}

impl Header {
    pub fn width(&self) -> usize {
        self.sorts.len()
    }

    pub fn name(&self, column: usize) -> Name {
        let mut name = Name::new(self.names.get(column).map_or("", String::as_str));
        let below = self.units.get(column).filter(|unit| !unit.is_empty());
        name.unit_text = name.unit_text.or(below.map(|unit| unit.to_lowercase()));
        name
    }

    pub fn set_unit(&mut self, column: usize, unit: Option<Unit>) {
        self.units.resize(self.width(), String::new());
        self.units[column] = unit.map_or("", |unit| unit.name).into();
    }

    pub fn loss_warning(&self) -> Option<Fault> {
        let losses = listed(&self.losses, "and");
        (!losses.is_empty()).then(|| fault!("left out {losses} in {}", self.file))
    }

    /// The file's system, unless these points plainly come from columns in another:
    /// a table may hold degrees beside metres.
    pub fn crs_of(&self, points: &Array) -> Option<Crs> {
        const SAMPLE: usize = 1000;
        let crs = self
            .crs
            .clone()
            .filter(|_| !points.layout.is_number() && !points.is_empty())?;
        let sample = (0..points.len()).step_by(points.len().div_ceil(SAMPLE));
        let in_degrees = sample
            .clone()
            .filter(|&i| could_be_degrees(points.place(i)));
        (crs.is_geographic() == (2 * in_degrees.count() > sample.count())).then_some(crs)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|own| same_name(own, name))
    }

    pub fn columns_of(&self, is_wanted: impl Fn(Sort) -> bool) -> Vec<usize> {
        (0..self.width())
            .filter(|&column| is_wanted(self.sorts[column]))
            .collect()
    }

    /// As an option would name it: in quotes, or by its number.
    pub fn label(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("\"{}\"", shortened(name, 40)),
            None => (column + 1).to_string(),
        }
    }

    pub fn labels(&self, columns: &[usize]) -> String {
        let labels = columns
            .iter()
            .take(MOST_LISTED)
            .map(|&column| self.label(column));
        listed(labels, "and")
    }

    /// Shows the header's line.
    pub fn quote(&self, fault: Fault) -> Fault {
        self.excerpt.iter().cloned().fold(fault, Fault::quoting)
    }

    /// Shows the header's line, and lists the columns.
    pub fn about_columns(&self, fault: Fault) -> Fault {
        let hint = if self.names.is_empty() {
            format!(
                "it has {} columns and no header; choose by number, as in x=1 y=2",
                self.width()
            )
        } else {
            format!(
                "its columns are {}",
                self.labels(&self.columns_of(|_| true))
            )
        };
        self.quote(fault.hint(hint))
    }

    /// The column that `option` chooses.
    pub fn find(&self, option: &'static str, choice: &Choice) -> Result<usize> {
        let file = &self.file;
        let fault = match choice {
            Choice::Number(number) if *number <= self.width() => return Ok(number - 1),
            Choice::Number(number) => fault!("{file} has no column {number}"),
            Choice::Name(name) => {
                let columns = 0..self.names.len();
                let found: Vec<usize> = columns
                    .filter(|&column| same_name(&self.names[column], name))
                    .collect();
                match found[..] {
                    [column] => return Ok(column),
                    [] => fault!("{file} has no column \"{}\"", shortened(name, 40))
                        .maybe_hint(did_you_mean(name, self.names.iter().map(String::as_str))),
                    [first, ..] => fault!(
                        "columns {} have the same name",
                        listed(found.iter().map(|column| (column + 1).to_string()), "and");
                        "choose one by number: {option}={}", first + 1
                    ),
                }
            }
        };
        Err(self.about_columns(fault).blame(option))
    }
}
