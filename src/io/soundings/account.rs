//! The note that says how a survey was read.

use crate::base::words::{counted, listed};
use crate::base::{Fault, fault};
use crate::fuzzy::Array;
use crate::io::open::Source;
use std::collections::HashSet;

/// Files that each lost something are summed up beyond this many.
const MOST_LOSSES: usize = 4;

pub struct Account {
    source: String,
    pub files: usize,
    /// Each once, however many files it holds for.
    assumptions: Vec<String>,
    /// The rows dropped for each reason.
    dropped: Vec<(&'static str, usize)>,
    /// What the readers left out.
    pub losses: Vec<String>,
}

impl Account {
    pub fn new(sources: &[Source]) -> Self {
        let source = match sources {
            [only] => only.name(),
            _ => counted(sources.len(), "file"),
        };
        Self {
            source,
            files: sources.len(),
            assumptions: Vec::new(),
            dropped: Vec::new(),
            losses: Vec::new(),
        }
    }

    pub fn assume(&mut self, words: String) {
        if !self.assumptions.contains(&words) {
            self.assumptions.push(words);
        }
    }

    pub fn drop(&mut self, reason: &'static str, count: usize) {
        match self.dropped.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, so_far)) => *so_far += count,
            None if count > 0 => self.dropped.push((reason, count)),
            None => {}
        }
    }

    fn dropped(&self) -> String {
        let rows = self
            .dropped
            .iter()
            .map(|(reason, count)| format!("{} {reason}", counted(*count, "row")));
        let mut all: Vec<String> = rows
            .chain(self.losses.iter().take(MOST_LOSSES).cloned())
            .collect();
        if self.losses.len() > MOST_LOSSES {
            all.push("more in later files".into());
        }
        if all.is_empty() {
            "no rows".into()
        } else {
            listed(all, "and")
        }
    }

    pub fn nothing_left(&self) -> Fault {
        fault!(
            "no point of {} is left after dropping {}",
            self.source,
            self.dropped()
        )
    }

    pub fn note(&self, points: &Array) -> String {
        let mut count = counted(points.len(), "point");
        if let Some(groups) = &points.groups {
            let distinct: HashSet<_> = groups.chunk_by(|a, b| a == b).map(|run| &run[0]).collect();
            count += &format!(" in {}", counted(distinct.len(), "group"));
        }
        format!(
            "{count} from {}: {}; dropped {}",
            self.source,
            self.assumptions.join("; "),
            self.dropped()
        )
    }
}
