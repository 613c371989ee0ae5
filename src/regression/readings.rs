//! What a posterior says of the readings: those that it has seen, and new ones.

use super::noise::{self, Profile, Residual};
use super::triangle::quadratic_form;
use super::{Posterior, student};
use rayon::prelude::*;

/// The tails of the noise are judged by at most so many residuals.
const MOST_JUDGED: usize = 4000;
/// A reading that decides the fit alone still gets this share of a degree of freedom.
const LEAST_SPARE: f64 = 1e-3;
/// Even where nothing was counted, the true rate may be this.
const LEAST_COUNT: f64 = 0.2;

/// What the residuals alone say of a reading of precision 1.
pub struct Scatter {
    pub deviation: f64,
    pub freedom: f64,
}

impl Posterior {
    /// The variance of the curve at each reading, for noise of the variance 1.
    fn unit_variances(&self) -> Vec<f64> {
        let (frame, band) = (&self.frame, &self.covariances().unit);
        frame.at_each(&self.series.params, |first, values| {
            let terms = values
                .iter()
                .enumerate()
                .map(|(k, &value)| (frame.unknowns.of(first + k), value));
            quadratic_form(band, frame.width, terms)
        })
    }

    /// Each reading less the curve, in the series' own scale.
    pub(super) fn misses(&self, channel: usize) -> Vec<f64> {
        let mut misses = self.frame.sample(&self.means[channel], &self.series.params);
        misses
            .iter_mut()
            .zip(&*self.series.channels[channel])
            .for_each(|(miss, reading)| *miss = reading - *miss);
        misses
    }

    /// The mean square of each reading's misses in all channels.
    fn squared_misses(&self) -> Vec<f64> {
        let mut squares = vec![0.0; self.series.params.len()];
        for channel in 0..self.means.len() {
            let pairs = squares.iter_mut().zip(self.misses(channel));
            pairs.for_each(|(sum, miss)| *sum += miss * miss / self.means.len() as f64);
        }
        squares
    }

    /// The residuals of the readings that are kept, in the order of their parameters.
    pub(super) fn residuals(&self) -> Vec<Residual> {
        let (variances, squares) = (self.unit_variances(), self.squared_misses());
        let residual = |index: usize| {
            let precision = self.series.precision(index);
            let spare = (1.0 - precision * variances[index]).max(LEAST_SPARE);
            Residual {
                t: self.series.params[index],
                size: (precision * squares[index] / spare).sqrt(),
                spare,
            }
        };
        self.series.kept().map(residual).collect()
    }

    /// The root mean square by which it would miss each reading without it, whatever the profile.
    pub(super) fn prediction_error(&self) -> f64 {
        let residuals = self.residuals();
        let square = |own: &Residual| (own.size * self.factor(own.t)).powi(2) / own.spare;
        (residuals.iter().map(square).sum::<f64>() / residuals.len() as f64).sqrt()
    }

    /// The root of the curve, if the readings are whole numbers that could be counts, of a wide range.
    pub(super) fn profile_of_counts(&self) -> Option<Profile> {
        let ([readings], series) = (&self.series.channels[..], &self.series) else {
            return None;
        };
        let height = |scaled: &f64| series.origins[0] + series.scale * scaled;
        let is_count = |height: f64| height > -1e-6 && (height - height.round()).abs() < 1e-6;
        let is_tenfold = height(&1.0) > 10.0 * height(&-1.0);
        if !is_tenfold || !readings.iter().map(height).all(is_count) {
            return None;
        }

        let params = self.frame.basis.breaks();
        let levels = self.frame.sample(&self.means[0], &params);
        Some(Profile {
            logarithms: levels
                .iter()
                .map(|level| libm::log(height(level).max(LEAST_COUNT)) / 2.0)
                .collect(),
            doubts: vec![0.0; params.len()],
            params,
        })
    }

    pub fn scatter(&self) -> Scatter {
        let residuals = self.residuals();
        let spare: f64 = residuals.iter().map(|own| own.spare).sum();
        let squares: f64 = residuals
            .iter()
            .map(|own| own.spare * own.size * own.size)
            .sum();
        Scatter {
            deviation: self.series.scale * (squares / spare).sqrt(),
            freedom: spare * self.means.len() as f64,
        }
    }

    /// How far each reading lies from what the others predict, scaled so that the usual size is
    /// the [unit noise](Self::unit_noise). `stated` has the precisions of those left out too.
    pub fn surprises(&self, stated: &[f64]) -> Vec<f64> {
        let (variances, squares) = (self.unit_variances(), self.squared_misses());
        let surprise = |index: usize| {
            let variance = match self.series.precision(index) {
                0.0 => {
                    self.factor(self.series.params[index]).powi(2) / stated[index]
                        + variances[index]
                }
                precision => (1.0 / precision - variances[index]).max(LEAST_SPARE / precision),
            };
            self.series.scale * (squares[index] / variance).sqrt()
        };
        (0..squares.len())
            .into_par_iter()
            .with_min_len(4096)
            .map(surprise)
            .collect()
    }

    /// That of the profile by which the readings were weighed.
    pub(super) fn factor(&self, t: f64) -> f64 {
        self.profile
            .as_ref()
            .filter(|_| self.is_weighed)
            .map_or(1.0, |profile| profile.factor(t))
    }

    /// That of the profile, if the readings were not weighed by it.
    fn unweighed_factor(&self, t: f64) -> f64 {
        self.profile
            .as_ref()
            .filter(|_| !self.is_weighed)
            .map_or(1.0, |profile| profile.factor(t))
    }

    /// The variance of a new reading at a parameter. It is taken to be as precise as the nearest
    /// one, but for what the profile changes between them.
    pub fn variance_of_new_readings(&self) -> impl Fn(f64) -> f64 + Sync + '_ {
        let params = &self.series.params;
        let kept: Vec<usize> = self.series.kept().collect();
        let judged = kept.iter().step_by(kept.len().div_ceil(MOST_JUDGED));
        let squares = judged
            .clone()
            .map(|&index| self.unweighed_factor(params[index]).powi(2));
        let variance = self.unit_noise().powi(2) * judged.len() as f64 / squares.sum::<f64>();

        move |t: f64| {
            let after = kept.partition_point(|&index| params[index] < t);
            let beside = [after.saturating_sub(1), after.min(kept.len() - 1)].map(|k| kept[k]);
            let nearest = beside[usize::from(t - params[beside[0]] > params[beside[1]] - t)];
            let change = self.unweighed_factor(t) * self.factor(t) / self.factor(params[nearest]);
            variance * change * change / self.series.precision(nearest)
        }
    }

    /// From a parameter and the curve's variance there, to how far on each side this share of
    /// new readings lies.
    pub fn reach_of_new_readings(&self, share: f64) -> impl Fn(f64, f64) -> f64 + Sync + '_ {
        let residuals = self.residuals();
        let judged = residuals
            .iter()
            .step_by(residuals.len().div_ceil(MOST_JUDGED));
        let sizes: Vec<f64> = judged
            .map(|own| own.size / self.unweighed_factor(own.t))
            .collect();
        let (tails, narrowing) = noise::tails(&sizes);
        let (of_noise, freedom) = (self.variance_of_new_readings(), self.freedom_of_noise());

        move |t: f64, of_curve: f64| {
            let of_noise = of_noise(t);
            let part = (of_noise / (of_noise + of_curve).max(f64::MIN_POSITIVE)).powi(2);

            // The doubt in the profile makes the tails heavier too (Satterthwaite, 1946).
            let doubt = self
                .profile
                .as_ref()
                .map_or(0.0, |profile| profile.doubt(t));
            let freedom = 1.0 / (1.0 / freedom + part * (2.0 * doubt + 1.0 / tails));
            let scale = (1.0 - part * (1.0 - narrowing)) * (of_noise + of_curve).sqrt();
            student::half_width(share, freedom.max(1.0)) * scale
        }
    }
}
