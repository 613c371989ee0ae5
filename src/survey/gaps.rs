//! How much wider a series' band must be over a gap in its data.
//!
//! Leaving out single points says nothing of a gap. So stretches as long as the gap are
//! left out elsewhere, as discs are in a survey, and the curve is fitted again.

use crate::base::number::{median, quantile};
use crate::base::{Interval, Result, work};
use crate::spline::Basis;
use crate::spline::least_squares::Normal;
use crate::spline::net::sample_curve;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// A gap is longer than so many usual steps of x, and than half a usual span of the knots.
const LEAST_STEPS: f64 = 4.0;

/// A trial leaves out one stretch in so many, and each trial starts half a stretch later.
const PERIOD: f64 = 4.0;
const TRIALS: usize = 8;

/// Gaps within this factor of each other share their trials.
const ALIKE: f64 = 1.4;

/// A fitted series, with the half-width of its band at each point.
pub struct Series<'a> {
    pub basis: &'a Basis,
    pub strength: f64,
    pub xs: &'a [f64],
    pub heights: Vec<f64>,
    pub precisions: &'a [f64],
    pub half_widths: Vec<f64>,
}

/// Adds the control points of an arch over `gap` that is about `rise` high. Each is the
/// blossom of a parabola at the point's knots.
fn add_arch(control: &mut [f64], basis: &Basis, gap: Interval, rise: f64) {
    let degree = basis.degree();
    let first = basis.span(gap.low) - degree;

    for (index, point) in (first..).zip(&mut control[first..=basis.span(gap.high)]) {
        let knots = &basis.knots()[index + 1..][..degree];
        let shares = knots.iter().map(|&knot| gap.share_of(gap.clamp(knot)));
        let sum: f64 = shares.clone().sum();
        let with_itself: f64 = shares.map(|share| share * (1.0 - share)).sum();

        let count = degree as f64;
        let mean = match degree {
            1 => with_itself,
            _ => (sum * (count - sum) - with_itself) / (count * (count - 1.0)),
        };
        *point += 4.0 * mean * rise;
    }
}

fn usual_step(ascending: &[f64]) -> f64 {
    let steps = ascending.array_windows().map(|[a, b]| b - a);
    median(&mut steps.filter(|&step| step > 0.0).collect::<Vec<f64>>())
}

pub fn gaps(basis: &Basis, xs: &[f64]) -> Vec<Interval> {
    let least = (LEAST_STEPS * usual_step(xs)).max(usual_step(&basis.breaks()) / 2.0);
    let steps = xs
        .array_windows()
        .map(|&[low, high]| Interval::new(low, high));
    steps.filter(|step| step.width() > least).collect()
}

impl Series<'_> {
    /// For each control point, what to add to the half-width: an arch over each gap.
    pub fn widening(&self, gaps: &[Interval], coverage: f64) -> Result<Vec<f64>> {
        let longest = (self.xs[self.xs.len() - 1] - self.xs[0]) / PERIOD;
        let step = usual_step(self.xs);
        let mut rises = BTreeMap::new();
        let mut added = vec![0.0; self.basis.count()];

        for &gap in gaps {
            // The points on either side of a stretch lie a step farther apart than it is long.
            let missing = gap.width() - step;
            let class = missing.min(longest).log(ALIKE).round() as i32;
            let length = ALIKE.powi(class).min(longest);
            let rise = match rises.entry(class) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(place) => *place.insert(self.rise(length, coverage)?),
            };

            // What a smooth curve does unseen grows with the square of the distance.
            let rise = rise * (gap.width() / (length + step)).powi(2);
            add_arch(&mut added, self.basis, gap, rise);
        }
        Ok(added)
    }

    /// The height of the arch that holds the share `coverage` of the points left out.
    fn rise(&self, length: f64, coverage: f64) -> Result<f64> {
        let mut needed = Vec::new();
        for trial in 0..TRIALS {
            work::proceed()?;
            // Too few points may be left to fit.
            needed.extend(
                self.trial(length, PERIOD * trial as f64 / TRIALS as f64)
                    .unwrap_or_default(),
            );
        }
        Ok(if needed.is_empty() {
            0.0
        } else {
            quantile(&mut needed, coverage).max(0.0)
        })
    }

    /// The rise that each point left out would need. The first stretch starts so many of its
    /// lengths from the first point.
    fn trial(&self, length: f64, start: f64) -> Result<Vec<f64>> {
        let [low, high] = self.basis.domain();
        let is_seen = |x: &f64| {
            let share = ((x - low) / length - start) % PERIOD;
            let has_margins =
                x - (share + 0.25) * length > low && x + (1.25 - share) * length < high;
            !(0.0 < share && share < 1.0 && has_margins)
        };

        let (seen, unseen): (Vec<usize>, Vec<usize>) =
            (0..self.xs.len()).partition(|&i| is_seen(&self.xs[i]));
        let of = |all: &[f64], indexes: &[usize]| -> Vec<f64> {
            indexes.iter().map(|&i| all[i]).collect()
        };

        let knots: Vec<f64> = self.basis.knots().iter().copied().filter(is_seen).collect();
        let basis = Basis::new(self.basis.degree(), knots)?;
        let precisions = Some(of(self.precisions, &seen).into());
        let system = Normal::new(basis.clone(), of(self.xs, &seen).into(), precisions, false)
            .system(self.strength)?;
        let control = system.solve(&of(&self.heights, &seen), 1);

        let mut arches = vec![0.0; basis.count()];
        for &[before, after] in seen
            .array_windows()
            .filter(|[before, after]| after - before > 1)
        {
            add_arch(
                &mut arches,
                &basis,
                Interval::new(self.xs[before], self.xs[after]),
                1.0,
            );
        }

        let places = of(self.xs, &unseen);
        let [predicted, arches] =
            [control, arches].map(|rows| sample_curve(&basis, &rows, 1, &places));
        let needed = |(k, &i): (usize, &usize)| {
            let beyond = (self.heights[i] - predicted[k]).abs() - self.half_widths[i];
            (arches[k] > 0.0).then(|| beyond / arches[k])
        };
        Ok(unseen.iter().enumerate().filter_map(needed).collect())
    }
}
