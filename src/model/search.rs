//! Finding a place on crisp geometry: an extreme, or the nearest point.

use super::Form;
use super::form::Density;
use crate::base::number::{distance, norm};
use crate::base::sorting::SortByNumber;
use crate::base::{Result, work};
use crate::fuzzy::Array;
use nalgebra::{Matrix2, Vector2};

/// How many of the lowest sampled minima are followed to their bottom.
const CANDIDATES: usize = 12;
/// The length of a long step, in mean steps of the fewest samples.
const LONG_STEP: f64 = 3.0;
const ALONG_CURVE: Density = Density {
    per_span: 16,
    least: 1024,
    most: 4_000_000,
};
const ALONG_SURFACE: Density = Density {
    per_span: 8,
    least: 96,
    most: 1200,
};

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The least value of this coordinate.
    Least(usize),
    Greatest(usize),
    NearestTo(&'a [f64]),
}

impl Goal<'_> {
    /// What the search makes least.
    fn cost(self, point: &[f64]) -> f64 {
        match self {
            Self::Least(axis) => point[axis],
            Self::Greatest(axis) => -point[axis],
            Self::NearestTo(target) => distance(point, target),
        }
    }
}

pub struct Minimum {
    pub at: Vec<f64>,
    pub cost: f64,
}

/// Uneven weights can rush most of a shape's length into a sliver of its parameters.
fn halve_long_steps(
    form: &Form,
    params: &mut [Vec<f64>],
    axis: usize,
    density: Density,
) -> Result<()> {
    const MOST_ROUNDS: usize = 40;

    for _ in 0..MOST_ROUNDS {
        let points = form.sample(params)?;
        let columns = points.columns.unwrap_or(1);
        let stride = if axis == 0 { columns } else { 1 };
        let own = &params[axis];

        // The longest step of any line from each parameter to the next.
        let mut steps = vec![0f64; own.len() - 1];
        for i in 0..points.len() {
            if let Some(step) = steps.get_mut(i / stride % own.len()) {
                *step = step.max(distance(points.row(i), points.row(i + stride)));
            }
        }

        let long = LONG_STEP * steps.iter().sum::<f64>() / density.least as f64;
        let halved = own.windows(2).zip(&steps).filter(|(_, step)| **step > long);
        let middles: Vec<f64> = halved.map(|(ends, _)| ends[0].midpoint(ends[1])).collect();
        if middles.is_empty() || own.len() >= density.most {
            break;
        }
        params[axis].extend(middles);
        params[axis].sort_by(f64::total_cmp);
        params[axis].dedup();
    }
    Ok(())
}

/// Crisp geometry, sampled so densely that each local minimum has a sample near it.
pub struct Samples<'a> {
    form: &'a Form,
    pub params: Vec<Vec<f64>>,
    pub points: Array,
}

impl<'a> Samples<'a> {
    pub fn new(form: &'a Form) -> Result<Self> {
        let density = if form.axes() == 1 {
            ALONG_CURVE
        } else {
            ALONG_SURFACE
        };
        let mut params: Vec<Vec<f64>> = (0..form.axes())
            .map(|axis| form.dense_params(axis, density))
            .collect();
        if form
            .spline()
            .is_some_and(|spline| spline.weights().is_some())
        {
            for axis in 0..params.len() {
                halve_long_steps(form, &mut params, axis, density)?;
            }
        }

        Ok(Self {
            points: form.sample(&params)?,
            params,
            form,
        })
    }

    pub fn best(&self, goal: Goal<'_>) -> Result<Minimum> {
        let columns = self.points.columns.unwrap_or(1);
        let start = self.params.iter().map(|params| params[0]).collect();
        let mut best = Minimum {
            at: start,
            cost: f64::INFINITY,
        };

        for i in self.candidates(goal) {
            let found = self.descend(goal, &[i / columns, i % columns])?;
            if found.cost < best.cost {
                best = found;
            }
        }

        match goal {
            Goal::NearestTo(target) => self.polish(target, best),
            _ => Ok(best),
        }
    }

    /// The samples that are local minima and might lead to the global one.
    fn candidates(&self, goal: Goal<'_>) -> Vec<usize> {
        let costs: Vec<f64> = self.points.rows().map(|point| goal.cost(point)).collect();
        let columns = self.points.columns.unwrap_or(1);
        let neighbours = |i: usize| {
            let before = (!i.is_multiple_of(columns)).then(|| i - 1);
            let after = (i % columns + 1 < columns).then_some(i + 1);
            let indexes = [before, after, i.checked_sub(columns), Some(i + columns)];
            indexes
                .into_iter()
                .flatten()
                .filter_map(|j| costs.get(j).copied())
        };

        let is_minimum = |&i: &usize| neighbours(i).all(|cost| costs[i] <= cost);
        let mut minima: Vec<usize> = (0..costs.len()).filter(is_minimum).collect();
        minima.sort_by_number(|&index| costs[index]);

        // The bottom may lie below its sample by about the rise to the neighbours.
        let lowest = minima.first().map_or(0.0, |&i| costs[i]);
        minima.retain(|&i| 2.0 * costs[i] - neighbours(i).fold(costs[i], f64::max) <= lowest);
        minima.truncate(CANDIDATES);
        minima
    }

    /// Compass search from a sample. It needs no derivatives, so corners and edges
    /// do not stop it.
    pub fn descend(&self, goal: Goal<'_>, indexes: &[usize]) -> Result<Minimum> {
        const MOST_ROUNDS: usize = 2000;
        const MOST_HALVINGS: usize = 45;

        let mut at = Vec::new();
        let mut steps = Vec::new();
        for (params, &i) in self.params.iter().zip(indexes) {
            let after = params[(i + 1).min(params.len() - 1)];
            let before = params[i.saturating_sub(1)];
            at.push(params[i]);
            steps.push((after - before) / 2.0);
        }

        let mut best = self.probe(goal, at)?;
        let mut halvings = 0;
        for _ in 0..MOST_ROUNDS {
            let before = best.cost;
            for (axis, step) in steps.iter().enumerate() {
                for step in [-step, *step] {
                    let mut moved = best.at.clone();
                    moved[axis] = self.form.domain(axis).clamp(moved[axis] + step);
                    let there = self.probe(goal, moved)?;
                    if there.cost < best.cost {
                        best = there;
                    }
                }
            }

            if best.cost == before {
                steps = steps.iter().map(|step| step / 2.0).collect();
                halvings += 1;
            }
            if halvings > MOST_HALVINGS {
                break;
            }
        }
        work::proceed().map(|()| best)
    }

    fn probe(&self, goal: Goal<'_>, at: Vec<f64>) -> Result<Minimum> {
        let cost = goal.cost(self.form.at(&at)?.row());
        Ok(Minimum { at, cost })
    }

    /// Comparing distances finds a smooth minimum to only half the digits; Newton's
    /// method on the gradient finds the rest. Steps that lead away are not taken.
    fn polish(&self, target: &[f64], mut best: Minimum) -> Result<Minimum> {
        let is_inside = |&axis: &usize| !self.form.domain(axis).ends().contains(&best.at[axis]);
        let free: Vec<usize> = (0..best.at.len()).filter(is_inside).collect();

        for _ in 0..8 {
            let Some(step) = self.newton_step(target, &best.at, &free)? else {
                break;
            };
            let moved = |axis: usize| self.form.domain(axis).clamp(best.at[axis] - step[axis]);
            let there = self.probe(
                Goal::NearestTo(target),
                (0..best.at.len()).map(moved).collect(),
            )?;

            let rounding = 8.0 * f64::EPSILON * (best.cost + norm(self.form.at(&best.at)?.row()));
            if there.cost > best.cost + rounding {
                break;
            }
            best = there;
        }
        Ok(best)
    }

    /// Newton's step on half the squared distance to `target`, along the `free` axes.
    fn newton_step(
        &self,
        target: &[f64],
        at: &[f64],
        free: &[usize],
    ) -> Result<Option<Vector2<f64>>> {
        let derivative = |axes: &[usize]| {
            let mut orders = vec![0; at.len()];
            for &axis in axes {
                orders[axis] += 1;
            }
            self.form.derivative(at, &orders)
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();

        let point = self.form.at(at)?;
        let away: Vec<f64> = point.row().iter().zip(target).map(|(a, b)| a - b).collect();
        let mut gradient = Vector2::zeros();
        let mut hessian = Matrix2::identity();
        for &i in free {
            let tangent = derivative(&[i])?;
            gradient[i] = dot(&away, tangent.row());
            for &j in free {
                let bending = dot(&away, derivative(&[i, j])?.row());
                hessian[(i, j)] = dot(tangent.row(), derivative(&[j])?.row()) + bending;
            }
        }

        let step = hessian.lu().solve(&gradient);
        Ok(step.filter(|step| step.iter().all(|part| part.is_finite())))
    }
}
