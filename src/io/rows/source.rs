//! What every reader of rows offers.

use super::{Header, Plan};
use crate::base::number::Exact;
use crate::base::{Fault, Result, Warnings, date, fail, fault};
use crate::fuzzy::{Group, MOST_GROUPS};
use std::sync::{Arc, Mutex, PoisonError};

/// The value of a cell.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Missing,
    Number(f64),
    /// A date, in days since 1970.
    Date(f64),
    Bool(bool),
    Text(Arc<str>),
}

impl Datum {
    /// As the label of a group. A date stands for its day.
    pub fn label(&self) -> String {
        match self {
            Self::Missing => String::new(),
            Self::Number(number) => Exact(*number).to_string(),
            Self::Date(days) => date::format(days.floor()),
            Self::Bool(truth) => truth.to_string(),
            Self::Text(text) => text.to_string(),
        }
    }
}

/// Hears a row's key, which tells it from the others, and its cells.
pub type Visit<'a> = &'a mut dyn FnMut(usize, &[Datum]) -> Result<()>;

/// Whether to keep a row, given the columns' names and its cells.
pub type Filter<'a> = &'a mut dyn FnMut(&[Arc<str>], &[Datum]) -> Result<bool>;

pub trait Rows {
    fn header(&self) -> &Header;

    /// The numbers that `plan` asks of each row, but for the rows whose keys are
    /// among the ascending `unwanted`.
    fn extract(&self, plan: &Plan, unwanted: &[usize], warnings: &mut Warnings) -> Result<Extract>;

    /// Dates that could be read two ways are an error if `strict`, and else text.
    fn each_row(&self, strict: bool, visit: Visit<'_>) -> Result<()>;

    /// Shows `look` the rows for as long as it answers true. Faults of the file are left to
    /// whoever reads its points.
    fn glance(&self, look: &mut dyn FnMut(&[Datum]) -> bool) {
        drop(self.each_row(false, &mut |_, cells| match look(cells) {
            true => Ok(()),
            false => Err(fault!("seen enough")),
        }));
    }

    /// Points a fault at a row.
    fn locate(&self, key: usize, fault: Fault) -> Fault;
}

pub struct Extract {
    /// [`Plan::width`] for each row.
    pub numbers: Vec<f64>,
    pub labels: GroupLabels,
    pub skipped: Option<Skipped>,
}

/// The rows that lack a value.
pub struct Skipped {
    pub count: usize,
    pub first_key: usize,
    /// As in "line 7".
    pub first_place: String,
}

/// The labels that a column of groups has shown so far.
#[derive(Default)]
pub struct GroupLabels(Mutex<Vec<String>>);

impl GroupLabels {
    pub fn index_of(&self, label: &str) -> Result<usize> {
        let mut labels = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = labels.iter().rposition(|known| known == label) {
            return Ok(index);
        }
        if labels.len() == MOST_GROUPS {
            fail!(
                "the column of `group` has more than {MOST_GROUPS} different values";
                "a group is many soundings that share an offset, such as those of one day"
            );
        }

        labels.push(label.into());
        Ok(labels.len() - 1)
    }

    pub fn into_groups(self) -> Vec<Group> {
        let labels = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        labels.iter().map(|label| Group::labelled(label)).collect()
    }
}
