//! Residuals that follow one another, as they do where a fit has missed something.

use super::Posterior;
use crate::base::Interval;

/// No run of noise goes so many deviations to one side, even in a long record.
const SURPRISE: f64 = 5.5;
/// The most that a residual counts for in a run, so that a wild reading makes no pattern.
const MOST_SAY: f64 = 3.0;
const RUNS: [usize; 3] = [6, 16, 48];
/// Residuals below this share of the readings' range are not worth more knots.
const NEGLIGIBLE: f64 = 3e-6;
/// And those above this share show in a plot.
const VISIBLE: f64 = 0.05;
/// A miss of this many times the usual noise is worth a look, however the noise varies.
const OUTLANDISH: f64 = 20.0;

#[derive(Default)]
pub struct Pattern {
    /// Whether neighbours are alike all along.
    pub is_general: bool,
    /// The ascending parameters of the readings in runs that are.
    places: Vec<f64>,
}

/// A reading that a fit misses by far more than the usual noise.
pub struct Miss {
    pub t: f64,
    pub size: f64,
}

impl Posterior {
    /// The worst that would show in a plot: in a run, or so far out that it is no noise.
    pub fn worst_miss(&self) -> Option<Miss> {
        let (series, pattern) = (&self.series, Pattern::of(self));
        let (usual, noise) = (self.noise(), self.variance_of_new_readings());
        let misses = self.misses(0);
        let miss = |index: usize| Miss {
            t: series.params[index],
            size: series.scale * misses[index].abs(),
        };
        let is_clear = |&Miss { t, size }: &Miss| {
            let is_in_run =
                || pattern.shows_in(Interval::new(t, t)) && size > SURPRISE * noise(t).sqrt();
            size > VISIBLE * 2.0 * series.scale && (size > OUTLANDISH * usual || is_in_run())
        };
        series
            .kept()
            .map(miss)
            .filter(is_clear)
            .max_by(|a, b| a.size.total_cmp(&b.size))
    }
}

impl Pattern {
    pub fn of(fit: &Posterior) -> Self {
        let carried: Vec<(usize, f64)> = fit.series.carried(&fit.frame).collect();
        let mut is_telling = vec![false; carried.len()];
        let mut pattern = Self::default();

        for channel in 0..fit.means.len() {
            let misses = fit.misses(channel);
            let mut before = 0.0;
            let fresh = |&(index, carried): &(usize, f64)| {
                let own = misses[index] * fit.series.precision(index).sqrt();
                own - carried * std::mem::replace(&mut before, own)
            };
            let mut fresh: Vec<f64> = carried.iter().map(fresh).collect();
            let deviation =
                (fresh.iter().map(|value| value * value).sum::<f64>() / fresh.len() as f64).sqrt();
            if deviation > NEGLIGIBLE {
                fresh.iter_mut().for_each(|value| *value /= deviation);
                pattern.is_general |= are_alike(&fresh);
                mark_runs(&fresh, &mut is_telling);
            }
        }

        let telling = carried
            .iter()
            .zip(is_telling)
            .filter(|(_, is_telling)| *is_telling);
        pattern.places = telling
            .map(|(&(index, _), _)| fit.series.params[index])
            .collect();
        pattern
    }

    pub fn shows_in(&self, span: Interval) -> bool {
        let next = self.places.partition_point(|&t| t < span.low);
        self.places.get(next).is_some_and(|&t| t <= span.high)
    }
}

/// Whether the products of neighbours add up to more than three times their own deviation.
fn are_alike(residuals: &[f64]) -> bool {
    let products = residuals.windows(2).map(|pair| pair[0] * pair[1]);
    products.clone().sum::<f64>()
        > 3.0
            * products
                .map(|product| product * product)
                .sum::<f64>()
                .sqrt()
}

/// The `residuals` have a deviation of 1.
fn mark_runs(residuals: &[f64], is_telling: &mut [bool]) {
    for (index, pair) in residuals.windows(2).enumerate() {
        if pair[0] * pair[1] > 0.0 && pair[0].abs().min(pair[1].abs()) > SURPRISE - 1.0 {
            is_telling[index..][..2].fill(true);
        }
    }

    let say = |index: usize| residuals[index].clamp(-MOST_SAY, MOST_SAY);
    for run in RUNS {
        let (mut sum, limit) = (0.0, SURPRISE * (run as f64).sqrt());
        for last in 0..residuals.len() {
            sum += say(last) - last.checked_sub(run).map_or(0.0, say);
            if sum.abs() > limit {
                is_telling[(last + 1).saturating_sub(run)..=last].fill(true);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn a_run_tells_and_a_wild_reading_does_not() {
        let mut random = Random::seeded(1);
        let mut residuals: Vec<f64> = (0..10_000).map(|_| random.normal()).collect();
        residuals[100] = 50.0;
        residuals[5000..5020]
            .iter_mut()
            .for_each(|residual| *residual += 2.0);

        let mut is_telling = vec![false; residuals.len()];
        mark_runs(&residuals, &mut is_telling);
        assert!(
            is_telling[5010]
                && !is_telling[..4900].contains(&true)
                && !are_alike(&residuals[..5000])
        );
    }
}
