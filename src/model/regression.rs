//! The statistical model of a fitted curve, applied to the tracks of its data.

use super::recipe::Solution;
use super::{Axis, Spline, precision};
use crate::base::number::norm;
use crate::base::{Result, buffer, fail};
use crate::fuzzy::extension::Density;
use crate::fuzzy::{Array, Treatment};
use crate::regression::{Limits, Model, Posterior, Prior, Series};
use crate::spline::Basis;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Among more points than this, an even sample tells how uncertain they say they are.
const MOST_ASKED: usize = 500;

#[derive(Clone)]
pub struct Regression {
    pub model: Arc<Model>,
    /// x is the parameter, and has no noise.
    pub is_graph: bool,
    /// The data have been transformed since, so the model no longer speaks of them.
    pub is_moved: bool,
    found: Arc<Found>,
}

#[derive(Default)]
struct Found {
    of_scatter: OnceLock<Arc<Posterior>>,
    with_spreads: OnceLock<Arc<Posterior>>,
}

impl fmt::Debug for Regression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}

/// Least squares on `basis`, with this `strength` of smoothing.
pub fn plain_model(basis: &Basis, strength: f64) -> Model {
    let prior = if strength > 0.0 {
        Prior::Bending(strength)
    } else {
        Prior::Flat
    };
    Model::plain(basis.clone(), prior)
}

impl Regression {
    pub fn new(model: Model, is_graph: bool) -> Self {
        Self {
            model: Arc::new(model),
            is_graph,
            is_moved: false,
            found: Arc::default(),
        }
    }

    /// The same model, for other data.
    pub fn anew(&self) -> Self {
        Self {
            found: Arc::default(),
            ..self.clone()
        }
    }

    pub fn treated(&self, treatment: &Treatment) -> Self {
        Self {
            is_moved: self.is_moved || matches!(treatment, Treatment::Affine(_)),
            ..self.anew()
        }
    }
}

/// A curve that was fitted to its data.
#[derive(Clone, Copy)]
pub struct Fit<'a> {
    pub solution: &'a Solution,
    pub regression: &'a Regression,
}

impl<'a> Fit<'a> {
    pub fn of(solution: &'a Solution) -> Option<Self> {
        let regression = solution.recipe.regression.as_ref()?;
        Some(Self {
            solution,
            regression,
        })
    }

    pub fn model(self) -> &'a Model {
        &self.regression.model
    }

    /// The first coordinate that has noise.
    pub fn first_noisy(self) -> usize {
        usize::from(self.regression.is_graph)
    }

    /// The indexes of the readings that only repeat another.
    pub fn copies(self) -> Vec<usize> {
        let is_series = self.regression.is_graph && self.solution.data.layout.dim() == 2;
        if is_series {
            precision::copies(&self.solution.data)
        } else {
            Vec::new()
        }
    }

    /// Whether each coordinate is the same weighted sum of the data.
    pub fn is_linear(self) -> bool {
        let is_periodic = self.regression.is_graph && self.solution.recipe.steps[0].closed;
        self.model().limits == Limits::NONE && self.model().correlation == 0.0 && !is_periodic
    }

    /// Whether normal equations solve it, which is far quicker.
    pub fn is_plain(self) -> bool {
        self.is_linear() && !self.is_automatic()
    }

    pub fn is_automatic(self) -> bool {
        matches!(self.model().priors[0].1, Prior::Process(_))
    }

    fn series_of(self, channels: Vec<Vec<f64>>) -> Series {
        let recipe = &self.solution.recipe;
        let period = recipe.steps[0].closed.then_some(recipe.steps[0].domain);
        Series::new(
            self.solution.params[0].clone(),
            channels,
            recipe.precisions.clone(),
            period,
        )
    }

    /// The crisp coordinates that have noise.
    pub fn series(self) -> Series {
        let data = &self.solution.data;
        let channel =
            |axis: usize| buffer::build_rows(data.len(), 1, |i, out| out[0] = data.crisp(i)[axis]);
        self.series_of(
            (self.first_noisy()..data.layout.dim())
                .map(channel)
                .collect(),
        )
    }

    /// By the scatter of the crisp data, and any stated errors.
    pub fn posterior(self) -> Result<&'a Arc<Posterior>> {
        cached(&self.regression.found.of_scatter, || {
            let posterior = Posterior::new(self.series(), self.model())?;
            let has_profile = self.model().profile.is_some() || self.model().stated_noise.is_some();
            Ok(if has_profile {
                posterior
            } else {
                posterior.with_own_profile()
            })
        })
    }

    /// The same, for a script that asks about the noise.
    pub fn of_scatter(self) -> Result<&'a Arc<Posterior>> {
        self.speaking(self.posterior()?)
    }

    /// The same, but that the points are no surer than their own spreads say.
    pub fn of_true_curve(self) -> Result<&'a Arc<Posterior>> {
        if !self.solution.data.layout.kind.is_fuzzy() || self.model().stated_noise.is_some() {
            return self.of_scatter();
        }
        self.speaking(cached(&self.regression.found.with_spreads, || {
            Ok(Posterior::clone(self.posterior()?).with_least_noise(self.own_deviation()?))
        })?)
    }

    fn speaking(self, posterior: &'a Arc<Posterior>) -> Result<&'a Arc<Posterior>> {
        if self.regression.is_moved {
            fail!("this curve has been moved since it was fitted"; "ask the fit as it was made");
        }
        if !posterior.knows_noise() {
            fail!(
                "this fit passes through its points, which leaves no scatter to tell the noise from";
                "use fewer control points or more data, or state `errors`"
            );
        }
        Ok(posterior)
    }

    /// That of a point of precision 1, with its memberships as densities. Doubt about x counts
    /// by the slope.
    fn own_deviation(self) -> Result<f64> {
        let Solution {
            data,
            params,
            recipe,
        } = self.solution;
        let crisp = self.solution.treated(&Treatment::Crisp)?.solve()?;
        let (dim, asked) = (
            data.layout.dim(),
            (0..data.len()).step_by(data.len().div_ceil(MOST_ASKED)),
        );

        let mut sum = 0.0;
        for (index, axis) in asked
            .clone()
            .flat_map(|index| (0..dim).map(move |axis| (index, axis)))
        {
            let number = Treatment::Coordinate(axis).item(&data.item(index));
            if number.has_spread() {
                let slope = || norm(&crisp.derivative(&[params[0][index]], &[1]).row()[1..]);
                let factor = if axis < self.first_noisy() {
                    slope()
                } else {
                    1.0
                };
                let precision = recipe.precisions.as_ref().map_or(1.0, |all| all[index]);
                sum += precision * factor * factor * Density::of(&number.into())?.moments().1;
            }
        }
        Ok((sum / (asked.len() * (dim - self.first_noisy())) as f64).sqrt())
    }

    /// The spline of every track.
    pub fn solve(self) -> Result<Spline> {
        let (data, params) = (&self.solution.data, &self.solution.params[0]);
        let (layout, basis) = (data.layout, &self.model().basis);
        let is_x = |channel: usize| {
            self.regression.is_graph
                && channel < layout.coordinates()
                && channel.is_multiple_of(layout.dim())
        };

        // What an x adds to its parameter is fitted as a grade is: within no limits.
        let column = |channel: usize| {
            let own = data.channel(channel).zip(params.iter());
            own.map(|(value, t)| if is_x(channel) { value - t } else { value })
                .collect::<Vec<f64>>()
        };
        let is_parameter =
            |channel: usize| is_x(channel) && data.channel(channel).eq(params.iter().copied());
        let (heights, free): (Vec<usize>, Vec<usize>) = (0..layout.width())
            .filter(|&channel| !is_parameter(channel))
            .partition(|&channel| channel < layout.coordinates() && !is_x(channel));

        let mut values = vec![0.0; basis.count() * layout.width()];
        let mut fill = |channels: &[usize], posterior: &Posterior| {
            for (own, &channel) in channels.iter().enumerate() {
                let slots = values[channel..].iter_mut().step_by(layout.width());
                slots
                    .zip(posterior.control(own))
                    .for_each(|(slot, value)| *slot = value);
            }
        };
        let fitted = |channels: &[usize], limits: Limits| {
            let series = self.series_of(channels.iter().map(|&channel| column(channel)).collect());
            Posterior::new(
                series,
                &Model {
                    limits,
                    ..self.model().clone()
                },
            )
        };

        match layout.kind.is_fuzzy() {
            true => fill(&heights, &fitted(&heights, self.model().limits)?),
            false => fill(&heights, self.posterior()?),
        }
        if !free.is_empty() {
            fill(&free, &fitted(&free, Limits::NONE)?);
        }
        for (index, value) in values
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| is_x(index % layout.width()))
        {
            *value += basis.greville(index / layout.width());
        }
        Spline::new(
            vec![Axis::crisp(basis.clone())],
            Array::list(layout, values),
            None,
        )
    }
}

fn cached(
    cell: &OnceLock<Arc<Posterior>>,
    find: impl FnOnce() -> Result<Posterior>,
) -> Result<&Arc<Posterior>> {
    if let Some(known) = cell.get() {
        return Ok(known);
    }
    let found = Arc::new(find()?);
    Ok(cell.get_or_init(|| found))
}
