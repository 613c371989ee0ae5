//! Choosing a model from the readings: its knots, its noise, and the processes to average.

use super::evidence::{self, Candidate, Evidence, Family};
use super::pattern::Pattern;
use super::series::{BandedBasis, Series};
use super::{Limits, Model, Posterior, Prior, Profile, noise, placement, warp};
use crate::base::parallel::InParallel;
use crate::base::{Result, Shared};
use crate::spline::Basis;
use rayon::prelude::*;
use std::cell::LazyCell;

/// A first fit has at most so many spans, and they multiply until they no longer limit it.
const FIRST_SPANS: usize = 128;
/// Few readings get knots between them too, where the curve is least certain.
const LEAST_SPANS: usize = 24;
/// On a basis this long, every process takes time to weigh.
const LONG: usize = 2000;
/// The logarithms of the probabilities beforehand: of a process of each order, of each other
/// axis, and of a straight line. A line is one candidate, where a family has a hundred.
const ORDERS: [(usize, f64); 2] = [(3, 0.0), (2, -1.0)];
const BY_RANK: f64 = -1.0;
const BY_BENDING: f64 = -2.0;
const LINE: f64 = 5.0;
const CLEARLY: f64 = 3.0;
/// So many processes stand for all, in a first fit and in the last. A long basis has fewer.
const FIRST_PRIORS: usize = 6;
const PRIORS: usize = 24;
/// Uneven noise is given up if its fit misses unseen readings by this many times as much.
const WORSE: f64 = 1.5;
/// Whole numbers that scatter by less than this share of their root are no counts.
const LEAST_DISPERSION: f64 = 0.6;
/// The correlations of neighbouring readings' noise that are tried.
const CORRELATIONS: [f64; 10] = [0.0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.97, 0.99];

/// What a script has said of the curve and its noise.
pub struct Wishes {
    pub degree: usize,
    pub is_correlated: bool,
    /// The deviation of a reading of precision 1.
    pub stated_noise: Option<f64>,
}

/// An axis for the process, with the logarithm of its probability beforehand.
#[derive(Clone)]
struct Axis {
    sites: Shared,
    credit: f64,
}

/// The readings on one basis, and the processes that explain them.
#[derive(Clone)]
struct Attempt {
    frame: BandedBasis,
    /// The axes that do not depend on the heights.
    axes: Vec<Axis>,
    candidates: Vec<Candidate>,
}

/// The readings under one account of their noise.
#[derive(Clone)]
struct Account {
    series: Series,
    profile: Option<Profile>,
    attempt: Attempt,
}

impl Account {
    fn model(&self, wishes: &Wishes, count: usize) -> Model {
        Model {
            profile: self.profile.clone(),
            ..self.attempt.model(wishes, count)
        }
    }

    fn posterior(&self, wishes: &Wishes) -> Result<Posterior> {
        Posterior::new(self.series.clone(), &self.model(wishes, FIRST_PRIORS))
    }

    /// From an account with even noise to one with this `profile`, and with the bends of a `fit`.
    fn adapted(&self, wishes: &Wishes, profile: Option<Profile>, fit: &Posterior) -> Result<Self> {
        let mut adapted = self.clone();
        adapted.series.precisions = weighed(&self.series, profile.as_ref());
        adapted.attempt.adapt(&adapted.series, wishes, fit)?;
        Ok(Self { profile, ..adapted })
    }

    /// The logarithm of the readings' probability.
    fn evidence(&self) -> f64 {
        self.attempt.total() + self.series.log_precision() / 2.0
    }
}

/// The precisions of `series` take in the profile of the noise that is found.
pub fn estimate(series: &mut Series, wishes: &Wishes) -> Result<Model> {
    let (attempt, first) = first_fit(series, wishes)?;
    let count = attempt.frame.basis.count();
    let even = Account {
        series: series.clone(),
        profile: None,
        attempt,
    };

    // Where the knots set the smoothness, no other axis can help.
    let best = match count < LONG || first.freedom() < count as f64 / 2.0 {
        true => with_uneven_noise(&even, &first, wishes)?,
        false => even,
    };
    let model = best.model(wishes, (200_000 / count).clamp(4, PRIORS));
    *series = best.series;
    Ok(model)
}

fn with_uneven_noise(even: &Account, first: &Posterior, wishes: &Wishes) -> Result<Account> {
    // Beside a quiet baseline, a peak may pass for noise. The fit then predicts it far worse.
    let allowed = LazyCell::new(|| WORSE * first.prediction_error());
    let is_sound = |account: &Account| -> Result<bool> {
        Ok(account.profile.is_none() || account.posterior(wishes)?.prediction_error() <= *allowed)
    };

    // The noise and the axis each depend on a fit, which depends on them. Two rounds settle that.
    let settled = |profile_of: &dyn Fn(&Posterior) -> Option<Profile>| -> Result<Account> {
        let once = even.adapted(wishes, profile_of(first), first)?;
        if once.attempt.frame.basis.count() >= LONG {
            return Ok(once);
        }
        let second = once.posterior(wishes)?;
        Account {
            attempt: once.attempt,
            ..even.clone()
        }
        .adapted(wishes, profile_of(&second), &second)
    };

    // Stated errors already say how the noise varies.
    let is_free = wishes.stated_noise.is_none();
    let mut best: Account = settled(&|fit| is_free.then(|| noise_of(fit))?)?;
    if !is_sound(&best)? {
        best = even.adapted(wishes, None, first)?;
    }

    // Counts scatter as the root of their level, which a few residuals on a peak cannot show.
    if is_free && first.profile_of_counts().is_some() {
        let counts = settled(&Posterior::profile_of_counts)?;
        let is_poisson = counts.posterior(wishes)?.unit_noise() > LEAST_DISPERSION;
        if is_poisson && counts.evidence() + CLEARLY > best.evidence() && is_sound(&counts)? {
            best = counts;
        }
    }
    Ok(best)
}

/// With even noise. Readings that huddle get no knots between them, unless they clearly need some.
fn first_fit(series: &Series, wishes: &Wishes) -> Result<(Attempt, Posterior)> {
    let sites = series.sites();
    let apart = on_enough_knots(series, wishes, &sites)?;
    let merged = placement::merged(&sites);
    if 10 * merged.len() > 9 * sites.len() {
        return Ok(apart);
    }
    let together = on_enough_knots(series, wishes, &merged)?;
    Ok(if apart.0.total() > together.0.total() + CLEARLY {
        apart
    } else {
        together
    })
}

/// On knots at the `sites`, which multiply wherever they limit it.
fn on_enough_knots(
    series: &Series,
    wishes: &Wishes,
    sites: &[f64],
) -> Result<(Attempt, Posterior)> {
    let fit = |breaks: &[f64], least: usize, is_uneven: bool| {
        let basis = placement::basis(breaks, least, wishes.degree, series.period.is_some())?;
        let attempt = Attempt::best(series, wishes, &basis, sites, is_uneven)?;
        Posterior::new(series.clone(), &attempt.model(wishes, FIRST_PRIORS))
            .map(|first| (attempt, first))
    };

    // Noise is carried on only from one span to the next, so it allows no knots between readings.
    let least = if wishes.is_correlated {
        2 * wishes.degree + 4
    } else {
        LEAST_SPANS
    };
    let mut breaks = placement::by_rank(sites, FIRST_SPANS);
    let mut is_uneven = false;
    loop {
        if breaks.len() > LONG / 4 && !wishes.is_correlated {
            let finer = placement::refined(&breaks, sites, |_| true);
            if finer.len() > breaks.len() && defeats_least_squares(series, &breaks, wishes.degree)?
            {
                breaks = finer;
                continue;
            }
        }

        let (attempt, first) = fit(&breaks, least, is_uneven)?;
        let (pattern, spans) = (Pattern::of(&first), breaks.len() - 1);
        let local = placement::refined(&breaks, sites, |span| pattern.shows_in(span));
        let is_local = (spans + 1..2 * spans).contains(&(local.len() - 1));
        let is_general = pattern.is_general || first.freedom() > spans as f64 / 3.0;

        let finer = if is_general && !is_local {
            placement::refined(&breaks, sites, |_| true)
        } else {
            local
        };
        if finer.len() > breaks.len() {
            (breaks, is_uneven) = (finer, is_uneven || is_local);
            continue;
        }

        // A curve that follows each reading could do as much again between them, unseen.
        let count = attempt.frame.basis.count();
        let is_rough = first.freedom() > count as f64 / 2.0 && !wishes.is_correlated;
        return match is_rough && count < LONG {
            true => fit(&breaks, 2 * count, is_uneven),
            false => Ok((attempt, first)),
        };
    }
}

/// Whether even a fit with next to no smoothing leaves a pattern all along. That is quickly seen.
fn defeats_least_squares(series: &Series, breaks: &[f64], degree: usize) -> Result<bool> {
    let basis = placement::basis(breaks, 0, degree, series.period.is_some())?;
    let slight = Prior::Bending(1e-6 / (basis.count() as f64).powi(3));
    Ok(Pattern::of(&Posterior::new(
        series.clone(),
        &Model::plain(basis, slight),
    )?)
    .is_general)
}

/// How the noise varies, beyond any stated errors, by the residuals of a `fit`.
fn noise_of(fit: &Posterior) -> Option<Profile> {
    let mut residuals = fit.residuals();
    residuals
        .par_iter_mut()
        .with_min_len(4096)
        .for_each(|own| own.size = fit.series.resolution.max(own.size * fit.factor(own.t)));
    noise::profile(&residuals)
}

/// The precisions of `series` over the squares of the profile.
fn weighed(series: &Series, profile: Option<&Profile>) -> Option<Shared> {
    let Some(profile) = profile else {
        return series.precisions.clone();
    };
    let precision =
        |(index, &t): (usize, &f64)| series.precision(index) / profile.factor(t).powi(2);
    Some(
        series
            .params
            .par_iter()
            .with_min_len(4096)
            .enumerate()
            .map(precision)
            .collect::<Vec<f64>>()
            .into(),
    )
}

/// The correlation that the prior of a fit on given knots makes likeliest.
pub fn estimate_correlation(series: &Series, model: &Model) -> f64 {
    let score = |&correlation: &f64| {
        let frame = BandedBasis::new(model.basis.clone(), series.period.is_some(), correlation);
        let (rows, factor) = model.priors[0].1.rows(&frame);
        (
            Evidence::new(series, &frame, model.stated_noise).of_rows(&rows, factor),
            correlation,
        )
    };
    let scores: Vec<(f64, f64)> = CORRELATIONS.map_in_parallel(score);
    scores
        .into_iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, correlation)| correlation)
}

impl Attempt {
    /// At the correlation that explains the readings best. `is_uneven` says that the knots
    /// crowd where the curve needs them, so that their order is an axis too.
    fn best(
        series: &Series,
        wishes: &Wishes,
        basis: &Basis,
        sites: &[f64],
        is_uneven: bool,
    ) -> Result<Self> {
        let tried = if wishes.is_correlated {
            &CORRELATIONS[..]
        } else {
            &[0.0]
        };
        let attempt = |&correlation: &f64| {
            let frame = BandedBasis::new(basis.clone(), series.period.is_some(), correlation);
            let plain = Axis {
                sites: warp::plain(&frame),
                credit: 0.0,
            };
            let by_rank = warp::by_rank(&frame, sites).map(|sites| Axis {
                sites,
                credit: BY_RANK,
            });
            let by_knots = is_uneven.then(|| Axis {
                sites: warp::by_knots(&frame),
                credit: BY_BENDING,
            });
            let axes: Vec<Axis> = [plain].into_iter().chain(by_rank).chain(by_knots).collect();

            let mut attempt = Self {
                frame,
                axes: axes.clone(),
                candidates: Vec::new(),
            };
            attempt
                .weigh(series, wishes, &axes, &ORDERS[..1])
                .map(|()| attempt)
        };

        let attempts: Vec<Self> = tried.try_in_parallel(attempt)?;
        Ok(attempts
            .into_iter()
            .rev()
            .max_by(|a, b| a.total().total_cmp(&b.total()))
            .expect("some are tried"))
    }

    /// The logarithm of the readings' probability.
    fn total(&self) -> f64 {
        evidence::total(&self.candidates)
    }

    fn weigh(
        &mut self,
        series: &Series,
        wishes: &Wishes,
        axes: &[Axis],
        orders: &[(usize, f64)],
    ) -> Result<()> {
        let evidence = Evidence::new(series, &self.frame, wishes.stated_noise);
        let families = axes.iter().flat_map(|axis| {
            orders.iter().map(|&(order, credit)| Family {
                sites: axis.sites.clone(),
                order,
                credit: axis.credit + credit,
            })
        });
        let families: Vec<Family> = families.collect();
        let found: Vec<Vec<Candidate>> =
            families.try_in_parallel(|family| evidence.explore(family))?;

        self.candidates = vec![evidence.line(&axes[0].sites, LINE)];
        self.candidates.extend(found.into_iter().flatten());
        Ok(())
    }

    /// Weighs the processes again, with the bends that `fit` shows.
    fn adapt(&mut self, series: &Series, wishes: &Wishes, fit: &Posterior) -> Result<()> {
        let axes: Vec<Axis> = self
            .axes
            .iter()
            .cloned()
            .chain(self.bent_axis(fit))
            .collect();
        self.weigh(series, wishes, &axes, &ORDERS)
    }

    /// The likeliest axis, stretched where the `first` fit bends. That is made from the same
    /// readings, so it must explain those clearly better to count.
    fn bent_axis(&self, first: &Posterior) -> Option<Axis> {
        let share = |axis: &Axis| {
            let is_on = |own: &&Candidate| own.process.sites.as_ptr() == axis.sites.as_ptr();
            self.candidates
                .iter()
                .filter(is_on)
                .map(|own| own.score)
                .fold(f64::NEG_INFINITY, f64::max)
        };
        let base = self
            .axes
            .iter()
            .max_by(|a, b| share(a).total_cmp(&share(b)))
            .unwrap_or(&self.axes[0]);

        Some(Axis {
            sites: warp::by_bending(&self.frame, &base.sites, &first.means, first.freedom())?,
            credit: base.credit + BY_BENDING,
        })
    }

    fn model(&self, wishes: &Wishes, count: usize) -> Model {
        let chosen = evidence::representatives(&self.candidates, count);
        Model {
            basis: self.frame.basis.clone(),
            priors: chosen
                .into_iter()
                .map(|(weight, process)| (weight, Prior::Process(process)))
                .collect(),
            correlation: self.frame.correlation,
            stated_noise: wishes.stated_noise,
            profile: None,
            limits: Limits::NONE,
        }
    }
}
