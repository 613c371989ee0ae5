//! Which columns make the points.

use crate::base::number::point;
use crate::base::{Num, Result, fail};
use crate::fuzzy::Layout;

pub struct Plan {
    pub layout: Layout,
    /// The column of each channel, then those of a grid's i and j.
    pub columns: Vec<usize>,
    /// The outer tracks' last coordinate holds a half-width, still to be applied.
    pub has_error: bool,
    /// The tracks' last coordinates are limits, which must ascend.
    pub has_limits: bool,
    pub extra: Extra,
}

/// What is read of a row beside its point.
#[derive(Clone, Copy, PartialEq)]
pub enum Extra {
    Nothing,
    GridPlace,
    /// The index of this column's label, after the other numbers.
    Group(usize),
}

impl Plan {
    /// The numbers that a row gives.
    pub fn width(&self) -> usize {
        self.columns.len() + usize::from(matches!(self.extra, Extra::Group(_)))
    }

    /// Whether a row's cells are its numbers as they stand.
    pub fn is_plain(&self) -> bool {
        let is_first_use = |(index, column)| !self.columns[..index].contains(column);
        !(self.has_error || self.has_limits || self.layout.has_grades())
            && self.width() == self.columns.len()
            && self.columns.iter().enumerate().all(is_first_use)
    }

    /// Applies an error, and checks limits and grades, in a row's cells.
    #[inline]
    pub fn finish(&self, row: &mut [f64]) -> Result<()> {
        let layout = self.layout;
        let heights = layout.channels_of(layout.dim() - 1);

        if self.has_error {
            let [low, crisp, high] = [0, 1, 2].map(|track| layout.channel(track, layout.dim() - 1));
            let error = row[low];
            if error < 0.0 || !(row[crisp].abs() + error).is_finite() {
                fail!("an error is a half-width and cannot be {}", Num(error));
            }
            row[low] = row[crisp] - error;
            row[high] = row[crisp] + error;
        } else if self.has_limits && !heights.clone().map(|channel| row[channel]).is_sorted() {
            let heights: Vec<f64> = heights.map(|channel| row[channel]).collect();
            fail!(
                "the limits and the value must ascend, but they are {}", point(&heights);
                "`low` and `high` are the limits themselves; for a half-width use `error=`"
            );
        } else if let Some(grading) = layout.kind.grading() {
            let hint = "if the grades follow another rule, name it with `kind=`";
            grading
                .check(layout.grades(row))
                .map_err(|fault| fault.hint(hint))?;
        }
        Ok(())
    }
}
