//! How the noise varies along the curve, and how heavy its tails are.

use super::student;
use super::triangle::{Rows, Triangle};

/// Residuals are pooled into at most so many groups, each of at least so many.
const MOST_GROUPS: usize = 40;
const LEAST_POOLED: usize = 3;
/// Among more residuals than this, an even sample will do.
const MOST_POOLED: usize = 100_000;
/// The mean of |z|^⅔ for a standard normal z. That power is nearly normal itself, and a
/// wild reading does not rule it (Wilson and Hilferty, 1931).
const MEAN_POWER: f64 = 0.8024;
/// The variance of that power over its squared mean.
const RELATIVE_VARIANCE: f64 = 0.29;
/// Neighbouring residuals are not independent, which adds to the variance of their mean.
const DEPENDENCE: f64 = 1.3;
/// The logarithms of the odds beforehand of even noise, and of a plain trend, to a random walk.
const CREDITS: [f64; 2] = [3.0, 1.5];
/// Noise is taken to be even if it has this probability.
const EVEN_ENOUGH: f64 = 0.4;

/// The deviation of the noise along the curve, as a factor whose logarithm is straight between
/// these parameters.
#[derive(Clone, Debug)]
pub struct Profile {
    pub params: Vec<f64>,
    pub logarithms: Vec<f64>,
    /// The variance of each logarithm.
    pub doubts: Vec<f64>,
}

impl Profile {
    fn between(&self, values: &[f64], t: f64) -> f64 {
        let after = self.params.partition_point(|&own| own < t);
        match (after.checked_sub(1), self.params.get(after)) {
            (Some(before), Some(end)) => {
                let share = (t - self.params[before]) / (end - self.params[before]);
                values[before] + share * (values[after] - values[before])
            }
            (before, _) => values[before.unwrap_or(0)],
        }
    }

    pub fn factor(&self, t: f64) -> f64 {
        libm::exp(self.between(&self.logarithms, t))
    }

    /// The variance of the factor's logarithm.
    pub fn doubt(&self, t: f64) -> f64 {
        self.between(&self.doubts, t)
    }
}

/// A residual over its own deviation, which is in proportion to the noise there.
#[derive(Clone, Copy)]
pub struct Residual {
    pub t: f64,
    pub size: f64,
    /// The share of a degree of freedom that the fit has left it.
    pub spare: f64,
}

struct Group {
    t: f64,
    logarithm: f64,
    precision: f64,
}

fn groups(residuals: &[Residual]) -> Vec<Group> {
    let wanted = residuals.len().div_ceil(MOST_GROUPS).max(LEAST_POOLED);
    let power = |own: &Residual| own.spare * libm::cbrt(own.size * own.size);
    let least = 1e-3 * residuals.iter().map(power).sum::<f64>() / residuals.len() as f64;

    let mut groups = Vec::new();
    let mut rest = residuals;
    while !rest.is_empty() {
        // Readings at one parameter stay together, and a short remainder joins the last group.
        let edge = rest[wanted.min(rest.len()) - 1].t;
        let count = Some(rest.partition_point(|own| own.t <= edge))
            .filter(|count| rest.len() - count >= LEAST_POOLED);
        let (pooled, later) = rest.split_at(count.unwrap_or(rest.len()));
        rest = later;

        let spare: f64 = pooled.iter().map(|own| own.spare).sum();
        let mean = (pooled.iter().map(power).sum::<f64>() / spare).max(least) / MEAN_POWER;
        let variance = RELATIVE_VARIANCE / spare;
        groups.push(Group {
            t: pooled[pooled.len() / 2].t,
            logarithm: 1.5 * (libm::log(mean) + RELATIVE_VARIANCE / pooled.len() as f64 / 2.0),
            precision: 1.0 / (2.25 * variance * DEPENDENCE),
        });
    }
    groups
}

/// The logarithm of the deviation is a level, a trend and a random walk over the groups, each
/// of a size that is averaged by its likelihood. None if even noise explains the `residuals`.
pub fn profile(residuals: &[Residual]) -> Option<Profile> {
    let some: Vec<Residual> = residuals
        .iter()
        .step_by(residuals.len().div_ceil(MOST_POOLED).max(1))
        .copied()
        .collect();
    let groups = groups(&some);
    let count = groups.len();
    if count < 3
        || groups
            .iter()
            .any(|group| !(group.logarithm + group.precision).is_finite())
    {
        return None;
    }

    let mut seen = Triangle::new(count, 2);
    for (index, group) in groups.iter().enumerate() {
        seen.add(
            index,
            group.precision,
            &[1.0, 0.0],
            [0.0, 0.0, group.logarithm],
        );
    }

    // Each size is that of the change from the first group to the last.
    let sizes = [0.0, 0.3, 0.6, 1.2, 2.4, 4.8];
    let pairs = sizes
        .iter()
        .flat_map(|&walk| [0.0, 1.5].map(|trend| (walk, trend)));
    let fit = |(walk, trend): (f64, f64)| {
        let steps = (count - 1) as f64;
        let [of_step, of_trend] = [
            steps / f64::max(walk, 1e-4).powi(2),
            f64::max(trend, 1e-4).powi(-2),
        ];
        let mut rows = Rows::new(2);
        for index in 1..count {
            rows.push(
                of_step,
                [(index - 1, -1.0), (index, 1.0)].into_iter(),
                [0.0, -1.0 / steps, 0.0],
            );
        }
        rows.push(of_trend, [(count - 1, 0.0)].into_iter(), [0.0, 1.0, 0.0]);

        let both = seen.with(&rows, 1.0);
        let of_prior = steps * libm::log(of_step) + libm::log(of_trend);
        let credit = if walk == 0.0 {
            CREDITS[usize::from(trend > 0.0)]
        } else {
            0.0
        };
        (
            credit + (of_prior - both.log_determinant() - both.squared_residuals()) / 2.0,
            both,
        )
    };
    let fits: Vec<(f64, Triangle)> = pairs.map(fit).collect();

    let best = fits
        .iter()
        .map(|(score, _)| *score)
        .fold(f64::NEG_INFINITY, f64::max);
    let total: f64 = fits.iter().map(|(score, _)| libm::exp(score - best)).sum();
    if libm::exp(fits[0].0 - best) / total > EVEN_ENOUGH {
        return None;
    }

    let (mut logarithms, mut doubts) = (vec![0.0; count], vec![0.0; count]);
    for (score, fit) in &fits {
        let weight = libm::exp(score - best) / total;
        for (index, (value, band)) in fit
            .solution()
            .iter()
            .zip(fit.covariance_band().chunks(2))
            .enumerate()
        {
            logarithms[index] += weight * value;
            doubts[index] += weight * band[0];
        }
    }

    // The level is the posterior's own to estimate, and so is its doubt.
    let level = logarithms.iter().sum::<f64>() / count as f64;
    let of_level = 1.0 / groups.iter().map(|group| group.precision).sum::<f64>();
    Some(Profile {
        params: groups.iter().map(|group| group.t).collect(),
        logarithms: logarithms.iter().map(|value| value - level).collect(),
        doubts: doubts
            .iter()
            .map(|doubt| (doubt - of_level).max(0.0))
            .collect(),
    })
}

/// The degrees of freedom of the noise's own distribution, as Student's t, with its scale as a
/// share of its deviation. Normal noise is taken unless the `sizes` speak clearly against it.
pub fn tails(sizes: &[f64]) -> (f64, f64) {
    let mean_square = sizes.iter().map(|size| size * size).sum::<f64>() / sizes.len() as f64;
    let fit = |freedom: f64| {
        let mut variance = mean_square;
        for _ in 0..12 {
            let weighted =
                |size: &f64| size * size * (freedom + 1.0) / (freedom + size * size / variance);
            variance = sizes.iter().map(weighted).sum::<f64>() / sizes.len() as f64;
        }
        let kernel: f64 = sizes
            .iter()
            .map(|size| libm::log1p(size * size / variance / freedom))
            .sum();
        let constant = student::log_density(0.0, freedom) - libm::log(variance) / 2.0;
        let credit = if freedom > 1e3 { 3.0 } else { 0.0 };
        (
            credit + sizes.len() as f64 * constant - (freedom + 1.0) / 2.0 * kernel,
            freedom,
            (variance / mean_square).sqrt(),
        )
    };

    let fits = [1e6, 12.0, 6.0, 4.0, 3.0]
        .map(fit)
        .into_iter()
        .filter(|fit| fit.0.is_finite());
    fits.max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or((1e6, 1.0), |(_, freedom, scale)| (freedom, scale))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    fn residuals(deviation: impl Fn(f64) -> f64) -> Vec<Residual> {
        let mut random = Random::seeded(3);
        let residual = |index: i32| {
            let t = f64::from(index) / 2000.0;
            Residual {
                t,
                size: deviation(t) * random.normal(),
                spare: 1.0,
            }
        };
        (0..2000).map(residual).collect()
    }

    #[test]
    fn even_noise_has_no_profile_and_no_tails() {
        let even = residuals(|_| 2.0);
        assert!(profile(&even).is_none());
        assert!(tails(&even.iter().map(|own| own.size).collect::<Vec<f64>>()).0 > 100.0);
    }

    #[test]
    fn growing_noise_is_followed() {
        let found = profile(&residuals(|t| (3.0 * t).exp())).unwrap();
        let ratio = found.factor(0.8) / found.factor(0.2);
        assert!((ratio / 1.8_f64.exp() - 1.0).abs() < 0.15, "{ratio}");
    }
}
