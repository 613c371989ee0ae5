//! Finding a place on a crisp shape: a boundary, an extreme, the nearest point.

use super::Shape;
use crate::base::number::distance;
use crate::base::{Result, work};
use crate::fuzzy::Array;
use nalgebra::{Matrix2, Vector2};

/// How many of the lowest sampled hollows are followed to their bottom.
const CANDIDATES: usize = 12;

/// The parameter between `low`, where `holds` is true, and `high`, where it is not, at which it changes.
pub fn bisect(mut low: f64, mut high: f64, holds: impl Fn(f64) -> Result<bool>) -> Result<f64> {
    for _ in 0..64 {
        let middle = low.midpoint(high);
        if middle == low || middle == high {
            break;
        }
        if holds(middle)? {
            low = middle
        } else {
            high = middle
        }
    }
    Ok(low.midpoint(high))
}

/// What to make least.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// A coordinate times a sign.
    Coordinate(usize, f64),
    DistanceTo(&'a [f64]),
}

impl Goal<'_> {
    fn of(self, point: &[f64]) -> f64 {
        match self {
            Self::Coordinate(axis, sign) => sign * point[axis],
            Self::DistanceTo(target) => distance(point, target),
        }
    }
}

/// A crisp shape, sampled densely enough that each of its hollows holds a sample.
pub struct Survey<'a> {
    shape: &'a Shape,
    pub stations: Vec<Vec<f64>>,
    pub points: Array,
}

impl<'a> Survey<'a> {
    pub fn new(shape: &'a Shape) -> Result<Self> {
        let stations: Vec<Vec<f64>> = match shape.axes() {
            1 => vec![shape.stations(0, 16, 1024, 4_000_000)],
            _ => (0..2)
                .map(|axis| shape.stations(axis, 8, 96, 1200))
                .collect(),
        };
        Ok(Self {
            points: shape.sample_grid(&stations)?,
            stations,
            shape,
        })
    }

    /// The parameters at which `goal` is least, and its value there.
    pub fn least(&self, goal: Goal<'_>) -> Result<(Vec<f64>, f64)> {
        let values: Vec<f64> = self.points.rows().map(|point| goal.of(point)).collect();
        let columns = self.points.columns.unwrap_or(1);
        let neighbours = |i: usize| {
            let beside = [
                (!i.is_multiple_of(columns)).then(|| i - 1),
                (i % columns + 1 < columns).then_some(i + 1),
            ];
            beside
                .into_iter()
                .chain([i.checked_sub(columns), Some(i + columns)])
                .flatten()
                .filter_map(|j| values.get(j))
        };
        // A hollow's bottom may lie below its sample by about the rise to its neighbours.
        let floor = |i: usize| {
            2.0 * values[i] - neighbours(i).fold(values[i], |most, value| most.max(*value))
        };
        let mut hollows: Vec<usize> = (0..values.len())
            .filter(|&i| neighbours(i).all(|value| values[i] <= *value))
            .collect();
        hollows.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let lowest = hollows.first().map_or(0.0, |&i| values[i]);
        let mut best = (
            self.stations.iter().map(|stations| stations[0]).collect(),
            f64::INFINITY,
        );
        for i in hollows
            .into_iter()
            .filter(|&i| floor(i) <= lowest)
            .take(CANDIDATES)
        {
            let found = self.descend(goal, &[i / columns, i % columns])?;
            if found.1 < best.1 {
                best = found;
            }
        }
        self.polish(goal, best)
    }

    /// Compass search from a sample: it needs no derivatives, so corners and edges do not stop it.
    pub fn descend(&self, goal: Goal<'_>, indexes: &[usize]) -> Result<(Vec<f64>, f64)> {
        let (mut at, mut steps): (Vec<f64>, Vec<f64>) = (self.stations.iter().zip(indexes))
            .map(|(stations, &i)| {
                (
                    stations[i],
                    (stations[(i + 1).min(stations.len() - 1)] - stations[i.saturating_sub(1)])
                        / 2.0,
                )
            })
            .unzip();
        let mut value = goal.of(self.shape.at(&at)?.row());
        let mut halvings = 0;
        for _ in 0..2000 {
            let before = value;
            for (axis, sign) in (0..at.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
                let (mut moved, [start, end]) = (at.clone(), self.shape.domain(axis));
                moved[axis] = (at[axis] + sign * steps[axis]).clamp(start, end);
                let there = goal.of(self.shape.at(&moved)?.row());
                if there < value {
                    (at, value) = (moved, there);
                }
            }
            if value == before {
                steps.iter_mut().for_each(|step| *step /= 2.0);
                halvings += 1;
            }
            if halvings > 45 {
                break;
            }
        }
        work::proceed().map(|()| (at, value))
    }

    /// Comparing values finds a smooth minimum to only half the digits; Newton's method on the
    /// gradient finds the rest. Steps that make the value worse are not taken.
    fn polish(
        &self,
        goal: Goal<'_>,
        (mut at, mut value): (Vec<f64>, f64),
    ) -> Result<(Vec<f64>, f64)> {
        let Goal::DistanceTo(target) = goal else {
            return Ok((at, value));
        };
        let free: Vec<usize> = (0..at.len())
            .filter(|&axis| !self.shape.domain(axis).contains(&at[axis]))
            .collect();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for _ in 0..8 {
            let derivative = |axes: &[usize]| {
                let orders: Vec<usize> = (0..at.len())
                    .map(|axis| axes.iter().filter(|&&a| a == axis).count())
                    .collect();
                self.shape.derivative(&at, &orders)
            };
            let point = self.shape.at(&at)?;
            let away: Vec<f64> = point.row().iter().zip(target).map(|(a, b)| a - b).collect();
            let (mut gradient, mut hessian) = (Vector2::zeros(), Matrix2::identity());
            for &i in &free {
                gradient[i] = dot(&away, derivative(&[i])?.row());
                for &j in &free {
                    hessian[(i, j)] = dot(derivative(&[i])?.row(), derivative(&[j])?.row())
                        + dot(&away, derivative(&[i, j])?.row());
                }
            }
            let Some(step) = hessian
                .lu()
                .solve(&gradient)
                .filter(|step| step.iter().all(|s| s.is_finite()))
            else {
                break;
            };
            let moved: Vec<f64> = (0..at.len())
                .map(|i| (at[i] - step[i]).clamp(self.shape.domain(i)[0], self.shape.domain(i)[1]))
                .collect();
            let there = goal.of(self.shape.at(&moved)?.row());
            if there > value + 8.0 * f64::EPSILON * (value + crate::base::number::norm(point.row()))
            {
                break;
            }
            (at, value) = (moved, there);
        }
        Ok((at, value))
    }
}
