//! The covariance under which the trials' targets are likeliest, by Fisher scoring.
//!
//! Their errors are taken to follow Student's t, so that a few large ones do not
//! decide.

use super::covariance::{COUNT, PRIOR, Parameters};
use super::site::Site;
use super::trials::Trials;
use crate::base::{Result, work};
use nalgebra::{SMatrix, SVector};
use rayon::prelude::*;

/// The degrees of freedom of Student's t.
const FREEDOM: f64 = 4.0;
const MOST_STEPS: usize = 15;
/// A gain in log-likelihood below this is not worth another step.
const SETTLED: f64 = 0.5;
/// The step of finite differences.
const NUDGE: f64 = 1e-3;
/// No parameter moves farther in one step.
const LONGEST_STEP: f64 = 1.5;

type Vector = SVector<f64, COUNT>;

struct Outcome {
    residual: f64,
    variance: f64,
}

fn outcomes(sites: &[Site], trials: &Trials, parameters: &Parameters) -> Vec<Outcome> {
    let covariance = parameters.covariance();
    let outcomes = trials.0.par_iter().with_min_len(64).map(|trial| {
        let target = &sites[trial.target];
        let prediction = trial.predict(&covariance, sites, target);
        Outcome {
            residual: target.height - prediction.mean,
            variance: prediction.variance.max(1e-30),
        }
    });
    outcomes.collect()
}

/// The negative logarithm of the posterior, but for a constant.
fn cost(outcomes: &[Outcome], parameters: &Parameters, guess: &Parameters) -> f64 {
    let of_outcome = |Outcome { residual, variance }: &Outcome| {
        variance.ln() + (FREEDOM + 1.0) * (residual * residual / (FREEDOM * variance)).ln_1p()
    };
    let of_prior = |k: usize| ((parameters.values[k] - guess.values[k]) / PRIOR[k]).powi(2);
    (outcomes.iter().map(of_outcome).sum::<f64>() + (0..COUNT).map(of_prior).sum::<f64>()) / 2.0
}

/// The step to the least cost, were the cost as its expected curvature says.
fn scoring_step(
    sites: &[Site],
    trials: &Trials,
    here: &[Outcome],
    parameters: &Parameters,
    guess: &Parameters,
) -> Option<Vector> {
    let nudged = |k: usize| {
        let mut nudged = *parameters;
        nudged.values[k] += NUDGE;
        outcomes(sites, trials, &nudged)
    };
    let nudged: Vec<Vec<Outcome>> = (0..COUNT).map(nudged).collect();

    let precision = Vector::from_fn(|k, _| PRIOR[k].powi(-2));
    let mut score = Vector::from_fn(|k, _| (guess.values[k] - parameters.values[k]) * precision[k]);
    let mut information = SMatrix::<f64, COUNT, COUNT>::from_diagonal(&precision);
    for (i, &Outcome { residual, variance }) in here.iter().enumerate() {
        let deviation = variance.sqrt();
        let of_mean =
            Vector::from_fn(|k, _| (residual - nudged[k][i].residual) / (NUDGE * deviation));
        let of_spread = Vector::from_fn(|k, _| (nudged[k][i].variance / variance).ln() / NUDGE);

        let standard = residual / deviation;
        let weight = (FREEDOM + 1.0) / (FREEDOM + standard * standard);
        score += of_mean * (weight * standard)
            + of_spread * ((weight * standard * standard - 1.0) / 2.0);
        information.ger(weight.min(1.0), &of_mean, &of_mean, 1.0);
        information.ger(
            FREEDOM / (2.0 * (FREEDOM + 3.0)),
            &of_spread,
            &of_spread,
            1.0,
        );
    }

    // Levenberg's damping shortens the step most where the data say least.
    let mut damping = 0.0;
    loop {
        let step = (information + SMatrix::identity() * damping)
            .cholesky()?
            .solve(&score);
        if step.amax() <= LONGEST_STEP || !damping.is_finite() {
            return Some(step);
        }
        damping = (2.0 * damping).max(0.1);
    }
}

pub fn best(
    sites: &[Site],
    trials: &Trials,
    guess: Parameters,
    start: Parameters,
) -> Result<Parameters> {
    let mut parameters = start;
    let mut here = outcomes(sites, trials, &parameters);
    if here.iter().all(|outcome| outcome.residual == 0.0) {
        return Ok(parameters);
    }

    for _ in 0..MOST_STEPS {
        work::proceed()?;
        let before = cost(&here, &parameters, &guess);
        let Some(step) = scoring_step(sites, trials, &here, &parameters, &guess) else {
            break;
        };

        let improved = [1.0, 0.4, 0.1].into_iter().find_map(|share| {
            let mut moved = parameters;
            moved.values = (Vector::from(moved.values) + step * share).into();
            let there = outcomes(sites, trials, &moved);
            let gain = before - cost(&there, &moved, &guess);
            (gain > 0.0).then_some((moved, there, gain))
        });
        let Some((moved, there, gain)) = improved else {
            break;
        };
        parameters = moved;
        here = there;
        if gain < SETTLED {
            break;
        }
    }
    Ok(parameters)
}
