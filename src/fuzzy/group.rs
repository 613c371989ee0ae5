//! The group of a measurement, such as the day on which it was taken.

use crate::base::{Result, fault};
use std::collections::HashMap;
use std::num::NonZeroU16;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

/// In one file. More than this are measurements, and not groups of them.
pub const MOST_GROUPS: usize = 1000;

/// A handle small enough to ride on every point. Equal labels have equal
/// handles, so one day is one group in every file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Group(NonZeroU16);

#[derive(Default)]
struct Labels {
    in_order: Vec<Arc<str>>,
    groups: HashMap<Arc<str>, Group>,
}

fn labels() -> MutexGuard<'static, Labels> {
    static LABELS: LazyLock<Mutex<Labels>> = LazyLock::new(Mutex::default);
    LABELS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Group {
    pub fn labelled(label: &str) -> Result<Self> {
        let mut labels = labels();
        if let Some(&group) = labels.groups.get(label) {
            return Ok(group);
        }

        let handle = u16::try_from(labels.in_order.len() + 1)
            .ok()
            .and_then(NonZeroU16::new);
        let group = Self(handle.ok_or_else(|| fault!("there are too many groups"))?);
        let label = Arc::<str>::from(label);
        labels.in_order.push(label.clone());
        labels.groups.insert(label, group);
        Ok(group)
    }

    pub fn label(self) -> Arc<str> {
        labels().in_order[usize::from(self.0.get()) - 1].clone()
    }
}
