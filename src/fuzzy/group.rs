//! The group of a measurement, such as the day on which it was taken.

use std::sync::Arc;

/// The most groups in one file. More than this are measurements, and not groups of them.
pub const MOST_GROUPS: usize = 1000;

/// A label behind one thin pointer, since it rides on every point. Equal labels are equal
/// groups, so one day is one group in every file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Group(Arc<String>);

impl Group {
    pub fn labelled(label: &str) -> Self {
        Self(Arc::new(label.into()))
    }

    pub fn label(&self) -> &str {
        &self.0
    }
}
