//! Telling which crossing or turn of one curve is which of another.

use super::Form;
use super::crossings::{Feature, Relief};
use crate::base::sorting::SortByNumber;
use crate::base::{Interval, Result};

/// The features of the crisp curve, each with the parameters in which its like is sought.
#[derive(Clone)]
pub struct Landmarks {
    pub all: Vec<Feature>,
    cells: Vec<Interval>,
    /// The length of the domain, if the curve is closed.
    period: Option<f64>,
    /// How far x moves on in that.
    advance: f64,
}

impl Landmarks {
    /// A cell reaches to the neighbouring features, but only halfway to one of the same sense.
    pub fn new(curve: &Form, relief: &Relief<'_>, all: Vec<Feature>) -> Self {
        let period = relief.is_closed().then(|| curve.domain(0).width());
        let count = all.len() as isize;
        let neighbour = |index: isize| {
            let laps = index.div_euclid(count) as f64;
            let other = all[index.rem_euclid(count) as usize];
            let shift = period
                .map(|period| laps * period)
                .or((laps == 0.0).then_some(0.0))?;
            Some((other.t + shift, other.sense))
        };

        let cell = |index: isize| {
            let own = all[index as usize];
            let edge = |step: isize| {
                let halfway =
                    |(t, sense): (f64, i8)| (sense == own.sense).then(|| t.midpoint(own.t));
                let limits = [
                    neighbour(index + step).map(|(t, _)| t),
                    neighbour(index + step).and_then(halfway),
                    neighbour(index + 2 * step).and_then(halfway),
                ];
                let reach = limits.iter().flatten().map(|t| (t - own.t).abs());
                own.t + step as f64 * reach.fold(f64::INFINITY, f64::min)
            };
            Interval::new(edge(-1), edge(1))
        };
        Self {
            cells: (0..count).map(cell).collect(),
            all,
            period,
            advance: relief.points.row(relief.params.len() - 1)[0] - relief.points.row(0)[0],
        }
    }

    /// The feature among `others` that stands for landmark `index`: of those in its cell, the
    /// one with the least `cost`, which is given its distance too.
    pub fn like(
        &self,
        index: usize,
        others: &[Feature],
        cost: impl Fn(&Feature, f64) -> f64,
    ) -> Option<Feature> {
        let own = self.all[index];
        let offset = |other: &Feature| match self.period {
            Some(period) => (other.t - own.t + period / 2.0).rem_euclid(period) - period / 2.0,
            None => other.t - own.t,
        };
        let suits = |other: &&Feature| {
            other.sense * own.sense >= 0 && self.cells[index].contains(own.t + offset(other))
        };

        let cost = |other: &Feature| cost(other, offset(other).abs());
        let best = others
            .iter()
            .filter(suits)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)));
        best.map(|&other| {
            let laps = self.period.map_or(0.0, |period| {
                ((own.t + offset(&other) - other.t) / period).round()
            });
            Feature {
                point: [other.point[0] + laps * self.advance, other.point[1]],
                ..other
            }
        })
    }

    /// The highest peak, or the lowest trough, in the cell of a landmark that is one.
    pub fn like_turn(&self, index: usize, others: &[Feature]) -> Option<Feature> {
        self.like(index, others, |turn, _| {
            -f64::from(turn.sense) * turn.point[1]
        })
    }

    /// The indexes of the landmarks that are `wanted`, by ascending x.
    pub fn by_x(&self, wanted: impl Fn(&Feature) -> bool) -> Vec<usize> {
        let mut indexes: Vec<usize> = (0..self.all.len())
            .filter(|&i| wanted(&self.all[i]))
            .collect();
        indexes.sort_by_number(|&index| self.all[index].point[0]);
        indexes
    }

    pub fn of_turns(curve: &Form) -> Result<Self> {
        let relief = Relief::new(curve)?;
        Ok(Self::new(curve, &relief, relief.turns()?))
    }

    pub fn of_crossings(curve: &Form, level: f64) -> Result<Self> {
        let relief = Relief::new(curve)?;
        Ok(Self::new(curve, &relief, relief.crossings(level)?))
    }
}
