//! Graded points as a fuzzy set over their places.

use super::definition::{Grading, Threshold};
use super::grading::GRADE_SLACK;
use super::{Array, Layout};
use crate::base::{Result, fail};
use crate::geo::Crs;
use std::collections::BTreeMap;

type Key = Vec<u64>;

/// Each place once, in the order of its first appearance.
pub struct Set {
    layout: Layout,
    grading: &'static Grading,
    crs: Option<Crs>,
    rows: Vec<Vec<f64>>,
    index: BTreeMap<Key, usize>,
}

impl Set {
    /// A place that comes twice has the union of its grades.
    pub fn new(points: &Array) -> Result<Self> {
        let layout = points.layout;
        let Some(grading) = layout.kind.grading() else {
            fail!("a set is made of graded points, but here is {}", layout.a_noun(); "as in `intuitionistic((0, 0), 0.6, 0.3)`");
        };

        let mut set = Self {
            layout,
            grading,
            crs: points.crs.clone(),
            rows: Vec::new(),
            index: BTreeMap::new(),
        };
        points.rows().for_each(|row| set.insert(row));
        Ok(set)
    }

    pub fn union(mut self, other: &Self) -> Result<Array> {
        self.crs = self.joined_crs(other)?;
        other.rows.iter().for_each(|row| self.insert(row));
        Ok(Array::list(self.layout, self.rows.concat()).with_crs(self.crs.clone()))
    }

    pub fn intersection(&self, other: &Self) -> Result<Array> {
        let crs = self.joined_crs(other)?;
        let shared = |row: &Vec<f64>| Some(self.combined(row, other.at(row)?, f64::min, f64::max));
        let values: Vec<f64> = self.rows.iter().filter_map(shared).flatten().collect();
        Ok(Array::list(self.layout, values).with_crs(crs))
    }

    /// Whether `other` adds nothing to it.
    pub fn includes(&self, other: &Self) -> Result<bool> {
        self.joined_crs(other)?;
        let holds = |row: &Vec<f64>| {
            let absent = self.absent(row);
            let own = self.at(row).unwrap_or(&absent);
            let united = self.combined(own, row, f64::max, f64::min);
            united
                .iter()
                .zip(own)
                .all(|(a, b)| (a - b).abs() <= GRADE_SLACK)
        };
        Ok(other.rows.iter().all(holds))
    }

    fn joined_crs(&self, other: &Self) -> Result<Option<Crs>> {
        if self.layout != other.layout {
            fail!(
                "two sets need points of one kind, but here are {} and {}",
                self.layout.a_noun(),
                other.layout.a_noun()
            );
        }
        Crs::joined(self.crs.clone(), other.crs.clone())
    }

    fn key(&self, row: &[f64]) -> Key {
        // Adding 0 turns −0 into 0.
        row[..self.layout.coordinates()]
            .iter()
            .map(|value| (value + 0.0).to_bits())
            .collect()
    }

    fn at(&self, row: &[f64]) -> Option<&[f64]> {
        self.index.get(&self.key(row)).map(|&i| &self.rows[i][..])
    }

    fn insert(&mut self, row: &[f64]) {
        let key = self.key(row);
        let i = *self.index.entry(key).or_insert(self.rows.len());
        match self.rows.get(i) {
            Some(known) => self.rows[i] = self.combined(known, row, f64::max, f64::min),
            None => self.rows.push(row.to_vec()),
        }
    }

    /// The place of `row` with the grades of no member.
    fn absent(&self, row: &[f64]) -> Vec<f64> {
        self.combined(row, row, |_, _| 0.0, |_, _| 1.0)
    }

    /// A grade that speaks neither for nor against membership takes the lesser value.
    fn combined(
        &self,
        a: &[f64],
        b: &[f64],
        in_favour: fn(f64, f64) -> f64,
        against: fn(f64, f64) -> f64,
    ) -> Vec<f64> {
        let mut row = a.to_vec();
        for (channel, grade) in (self.layout.coordinates()..).zip(self.grading.given) {
            let combine = match grade.threshold {
                Some(Threshold::Alpha) => in_favour,
                Some(Threshold::Beta | Threshold::Gamma) => against,
                None => f64::min,
            };
            row[channel] = combine(a[channel], b[channel]);
        }
        row
    }
}
