//! What the readings and a model say of the true curve, and of new readings.

use super::evidence::{Likelihood, Noise};
use super::noise::{self, Profile};
use super::series::{BandedBasis, Series};
use super::triangle::{BORDER, Triangle, add_outer_product, quadratic_form};
use super::{Limits, Model, Prior, student};
use crate::base::parallel::InParallel;
use crate::base::{Interval, Result, fail, work};
use rayon::prelude::*;
use std::sync::OnceLock;

/// Control points with their coefficients in a value, a slope or an integral.
pub type Functional = Vec<(usize, f64)>;

/// The posterior under one of the model's priors.
#[derive(Clone)]
struct Component {
    weight: f64,
    triangle: Triangle,
    /// The control points of each channel, in the series' own scale.
    means: Vec<Vec<f64>>,
    noise: Noise,
    /// What the limits add to the squared residuals.
    strain: f64,
}

#[derive(Clone)]
pub struct Posterior {
    pub(super) series: Series,
    pub(super) frame: BandedBasis,
    components: Vec<Component>,
    limits: Limits,
    /// The readings' equations, for the leverages.
    reduced: Triangle,
    /// The control points of each channel, in the series' own scale.
    pub(super) means: Vec<Vec<f64>>,
    covariances: OnceLock<Covariances>,
    /// How the noise varies beyond what the precisions say.
    pub(super) profile: Option<Profile>,
    /// Whether it is plain least squares, whose likelihood already counts every unknown.
    is_flat: bool,
    /// Whether the readings were weighed by that profile.
    pub(super) is_weighed: bool,
}

/// Each is the band of a covariance of the unknowns.
#[derive(Clone)]
pub(super) struct Covariances {
    /// The covariance of the control points, for noise of the variance 1.
    pub unit: Vec<f64>,
    /// The whole covariance of each channel, with what the priors disagree on.
    whole: Vec<Vec<f64>>,
    freedom: f64,
}

impl Posterior {
    /// The precisions of `series` include the model's profile.
    pub fn new(series: Series, model: &Model) -> Result<Self> {
        let frame = BandedBasis::of(model, &series);
        let channels = 0..series.channels.len();
        let reduced: Vec<Triangle> = channels
            .into_par_iter()
            .map(|channel| series.reduced(&frame, channel))
            .collect();
        let (readings, rounding) = (series.kept().count(), series.rounding());
        let total_weight: f64 = series.kept().map(|index| series.precision(index)).sum();

        let component = |(weight, prior): &(f64, Prior)| {
            work::proceed()?;
            let (rows, factor) = prior.rows(&frame);
            let mut triangles: Vec<Triangle> =
                reduced.iter().map(|own| own.with(&rows, factor)).collect();
            let mean = |(channel, triangle): (usize, &Triangle)| {
                scaled(model.limits, &series, channel).solution(&frame, triangle, total_weight)
            };
            let means: Vec<Vec<f64>> = triangles.iter().enumerate().map(mean).collect();
            if !means.iter().flatten().all(|value| value.is_finite()) {
                fail!("the readings do not determine the curve"; "use fewer control points, or less uneven `errors`");
            }

            let free = match prior {
                Prior::Flat => frame.unknowns.count,
                _ => 2 - usize::from(frame.unknowns.closed),
            };
            let likelihood = Likelihood {
                spare: (reduced.len() * readings.saturating_sub(free)) as f64,
                stated_noise: model.stated_noise.map(|noise| noise / series.scale),
                rounding,
            };
            let strain = |((own, mean), triangle): ((&Triangle, &Vec<f64>), &Triangle)| {
                let held: Vec<f64> = (0..frame.unknowns.count)
                    .map(|k| mean[frame.unknowns.control(k)])
                    .collect();
                (own.misfit(&held) - own.misfit(&triangle.solution())).max(0.0)
            };
            let limited = reduced
                .iter()
                .zip(&means)
                .zip(&triangles)
                .filter(|_| model.limits != Limits::NONE);
            let strain: f64 = limited.map(strain).sum();
            let squares: f64 = triangles.iter().map(Triangle::squared_residuals).sum();
            Ok(Component {
                strain,
                weight: *weight,
                means,
                noise: likelihood.noise(squares + strain),
                triangle: triangles.swap_remove(0),
            })
        };
        let components: Vec<Component> = model.priors.try_in_parallel(component)?;

        let mean = |channel: usize| {
            let at = |index: usize| {
                components
                    .iter()
                    .map(|own| own.weight * own.means[channel][index])
                    .sum()
            };
            (0..frame.basis.count()).map(at).collect()
        };
        Ok(Self {
            means: (0..reduced.len()).map(mean).collect(),
            reduced: reduced
                .into_iter()
                .next()
                .unwrap_or_else(|| frame.triangle()),
            covariances: OnceLock::new(),
            profile: model.profile.clone(),
            is_flat: matches!(model.priors[0].1, Prior::Flat),
            is_weighed: true,
            limits: model.limits,
            components,
            series,
            frame,
        })
    }

    /// Lets the noise vary along the curve, for a fit that weighed its readings alike: new ones
    /// still scatter as their neighbours do.
    pub fn with_own_profile(mut self) -> Self {
        self.profile = noise::profile(&self.residuals());
        self.is_weighed = false;
        self
    }

    /// Takes the noise to be at least this deviation for a reading of precision 1.
    pub fn with_least_noise(mut self, deviation: f64) -> Self {
        let least = (deviation / self.series.scale).powi(2);
        for noise in self.components.iter_mut().map(|own| &mut own.noise) {
            if least > 0.0 && (noise.variance < least || !noise.variance.is_finite()) {
                (noise.variance, noise.freedom) = (least, 1e6);
            }
        }
        self.covariances = OnceLock::new();
        self
    }

    /// The control points of a channel.
    pub fn control(&self, channel: usize) -> Vec<f64> {
        self.unscaled(channel, self.means[channel].clone())
    }

    fn unscaled(&self, channel: usize, mut control: Vec<f64>) -> Vec<f64> {
        let (origin, scale) = (self.series.origins[channel], self.series.scale);
        control
            .iter_mut()
            .for_each(|value| *value = origin + scale * *value);
        self.limits.enforce(&mut control);
        control
    }

    fn averaged(&self, of: impl Fn(&Noise) -> f64) -> f64 {
        self.components
            .iter()
            .map(|own| own.weight * of(&own.noise))
            .sum()
    }

    /// Whether any readings are left over to tell the noise from.
    pub fn knows_noise(&self) -> bool {
        self.components
            .iter()
            .all(|own| own.noise.variance.is_finite() && own.noise.freedom > 0.0)
    }

    /// The deviation of a reading of precision 1.
    pub fn unit_noise(&self) -> f64 {
        self.series.scale * self.averaged(|noise| noise.variance).sqrt()
    }

    /// The geometric mean of the readings' deviations.
    pub fn noise(&self) -> f64 {
        self.unit_noise()
            * libm::exp(-self.series.log_precision() / (2 * self.series.kept().count()) as f64)
    }

    /// How far the limits hold the curve from where it would run, as the root of what they add
    /// to the mean square of a reading of precision 1.
    pub fn strain(&self) -> f64 {
        let squares: f64 = self
            .components
            .iter()
            .map(|own| own.weight * own.strain)
            .sum();
        self.series.scale * (squares / self.series.kept().count() as f64).sqrt()
    }

    /// The effective degrees of freedom of one channel: the trace of the smoother.
    pub fn freedom(&self) -> f64 {
        self.covariances().freedom
    }

    /// Those of the estimate of the noise. What the curve has used up tells nothing of it.
    pub(super) fn freedom_of_noise(&self) -> f64 {
        let used = match self.is_flat {
            true => 0.0,
            false => self.means.len() as f64 * (self.freedom() - 2.0).max(0.0),
        };
        (1.0 / self.averaged(|noise| 1.0 / noise.freedom) - used).max(1.0)
    }

    /// How many deviations of the true curve hold this share.
    pub fn critical(&self, share: f64) -> f64 {
        student::half_width(share, self.freedom_of_noise())
    }

    pub(super) fn covariances(&self) -> &Covariances {
        self.covariances.get_or_init(|| {
            let size = self.frame.unknowns.count * self.frame.width;
            let mut unit = vec![0.0; size];
            let mut whole = vec![vec![0.0; size]; self.means.len()];
            for own in &self.components {
                let band = own.triangle.covariance_band();
                unit.iter_mut()
                    .zip(&band)
                    .for_each(|(sum, entry)| *sum += own.weight * entry);

                for (channel, whole) in whole.iter_mut().enumerate() {
                    let factor = own.weight * own.noise.variance;
                    whole
                        .iter_mut()
                        .zip(&band)
                        .for_each(|(sum, entry)| *sum += factor * entry);
                    let control = |unknown: usize| self.frame.unknowns.control(unknown);
                    let apart =
                        |index: usize| own.means[channel][index] - self.means[channel][index];
                    let apart: Vec<f64> = (0..self.frame.unknowns.count)
                        .map(control)
                        .map(apart)
                        .collect();
                    add_outer_product(whole, own.weight, &apart);
                }
            }
            Covariances {
                freedom: self.reduced.trace_with(&unit),
                unit,
                whole,
            }
        })
    }

    /// The squared scale of its Student's t.
    pub fn variance(&self, functional: &Functional, channel: usize) -> f64 {
        let terms = functional
            .iter()
            .map(|&(index, coefficient)| (self.frame.unknowns.of(index), coefficient));
        let reach = Interval::spanning(terms.clone().map(|(unknown, _)| unknown as f64)).width();
        if reach < self.frame.width as f64 {
            let variance =
                quadratic_form(&self.covariances().whole[channel], self.frame.width, terms);
            return self.series.scale.powi(2) * variance.max(0.0);
        }

        let vector = self.as_vector(functional);
        let of = |control: &[f64]| {
            functional
                .iter()
                .map(|&(index, coefficient)| coefficient * control[index])
                .sum::<f64>()
        };
        let of_component = |own: &Component| {
            let within: f64 = own
                .triangle
                .covariance_times(&vector)
                .iter()
                .zip(&vector)
                .map(|(a, b)| a * b)
                .sum();
            own.weight
                * (own.noise.variance * within
                    + (of(&own.means[channel]) - of(&self.means[channel])).powi(2))
        };
        self.series.scale.powi(2)
            * self
                .components
                .iter()
                .map(of_component)
                .sum::<f64>()
                .max(0.0)
    }

    fn as_vector(&self, functional: &Functional) -> Vec<f64> {
        let mut vector = vec![0.0; self.frame.unknowns.count];
        for &(index, coefficient) in functional {
            vector[self.frame.unknowns.of(index)] += coefficient;
        }
        vector
    }

    /// The coefficient of each reading in a functional of the fit, for independent noise.
    pub fn influence(&self, functional: &Functional) -> Vec<f64> {
        let vector = self.as_vector(functional);
        let mut sum = vec![0.0; vector.len()];
        for own in &self.components {
            let product = own.triangle.covariance_times(&vector);
            sum.iter_mut()
                .zip(product)
                .for_each(|(sum, value)| *sum += own.weight * value);
        }

        let mut influence = self
            .frame
            .sample(&self.frame.control(&sum), &self.series.params);
        influence
            .iter_mut()
            .enumerate()
            .for_each(|(index, value)| *value *= self.series.precision(index));
        influence
    }

    /// How many standard normal numbers make one [draw](Self::draw).
    pub fn dimensions(&self) -> usize {
        2 + self.means.len() * (self.frame.unknowns.count + BORDER - 1)
    }

    /// The control points of each channel of a curve that the readings allow. The first of
    /// `normals` chooses a prior, and the second the size of the noise.
    pub fn draw(&self, normals: &[f64]) -> Vec<Vec<f64>> {
        let mut share = libm::erfc(-normals[0] / std::f64::consts::SQRT_2) / 2.0;
        let is_chosen = |own: &&Component| {
            share -= own.weight;
            share <= 0.0
        };
        let own = self
            .components
            .iter()
            .find(is_chosen)
            .unwrap_or(&self.components[0]);
        let scale =
            own.noise.variance.sqrt() * student::scale_factor(normals[1], self.freedom_of_noise());

        let of_channel = |(channel, normals): (usize, &[f64])| {
            // The last unknowns move the whole curve, so they get the first, most even, numbers.
            let reversed: Vec<f64> = normals.iter().rev().copied().collect();
            let apart = self.frame.control(&own.triangle.draw(&reversed));
            let control = own.means[channel]
                .iter()
                .zip(apart)
                .map(|(mean, apart)| mean + scale * apart);
            self.unscaled(channel, control.collect())
        };
        normals[2..]
            .chunks_exact(self.frame.unknowns.count + BORDER - 1)
            .enumerate()
            .map(of_channel)
            .collect()
    }
}

/// The limits in the series' own scale.
fn scaled(limits: Limits, series: &Series, channel: usize) -> Limits {
    let [low, high] = limits
        .heights
        .ends()
        .map(|end| (end - series.origins[channel]) / series.scale);
    Limits {
        heights: Interval::new(low, high),
        ..limits
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::{Basis, knots};

    #[test]
    fn a_line_has_the_textbook_errors() {
        let (xs, ys) = (vec![0.0, 1.0, 2.0, 3.0, 4.0], vec![1.0, 3.0, 2.0, 5.0, 4.0]);
        let line = Basis::new(1, knots::clamped(&[0.0, 4.0], 1)).unwrap();
        let series = Series::new(xs.into(), vec![ys], None, None);
        let fit = Posterior::new(series, &Model::plain(line, Prior::Flat)).unwrap();

        // The squared residuals are 3.6 on 3 degrees of freedom, and Σ(x − x̄)² is 10.
        let slope = vec![(0, -0.25), (1, 0.25)];
        let found = [
            fit.control(0)[0],
            fit.freedom(),
            fit.noise().powi(2),
            fit.variance(&slope, 0),
            fit.influence(&slope)[4],
        ];
        for (found, wanted) in found.into_iter().zip([1.4, 2.0, 1.2, 0.12, 0.2]) {
            assert!((found - wanted).abs() < 1e-12, "{found} for {wanted}");
        }
        assert!((fit.critical(0.95) - 3.1824).abs() < 1e-4);
        assert!((fit.reach_of_new_readings(0.95)(2.0, 0.24) - 3.1824 * 1.2).abs() < 1e-3);
    }
}
