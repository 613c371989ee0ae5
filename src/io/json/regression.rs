//! The statistical model of a fitted curve, in JSON and back.

use super::restore_items::require;
use super::v3;
use crate::base::{Interval, Result, Shared};
use crate::fuzzy::Layout;
use crate::model::recipe::{Recipe, Step};
use crate::model::regression::{Regression, plain_model};
use crate::regression::{Limits, MOST_ORDER, Model, Prior, Process, Profile, Trend};

const WHAT: &str = "the terms of the fit's model";

pub fn store(regression: &Regression) -> v3::Regression {
    let model = &regression.model;
    let (mut axes, mut processes) = (Vec::<Vec<f64>>::new(), Vec::new());
    for (weight, prior) in &model.priors {
        if let Prior::Process(process) = prior {
            let known = axes.iter().position(|sites| **sites == *process.sites);
            axes.extend(known.is_none().then(|| process.sites.to_vec()));
            processes.push(v3::Process {
                weight: *weight,
                axis: known.unwrap_or(axes.len() - 1),
                order: process.order,
                rate: process.rate,
                signal: process.signal,
            });
        }
    }

    let rows = |own: &Profile| {
        (0..own.params.len())
            .map(|i| [own.params[i], own.logarithms[i], own.doubts[i]])
            .collect()
    };
    v3::Regression {
        graph: regression.is_graph,
        moved: regression.is_moved,
        axes,
        processes,
        correlation: model.correlation,
        stated_noise: model.stated_noise,
        profile: model.profile.as_ref().map_or(Vec::new(), rows),
        rising: model.limits.trend.map(|trend| trend == Trend::Rising),
        limits: (model.limits.heights != Limits::NONE.heights).then(|| model.limits.heights.ends()),
    }
}

/// The model of least squares, if these are the steps of a fitted curve.
fn plain(steps: &[Step]) -> Option<Model> {
    match steps {
        [step] => Some(plain_model(step.axis.crisp_basis(), step.smoothing?)),
        _ => None,
    }
}

/// Before version 3, a fitted curve was least squares and said nothing of it.
pub fn supply(recipe: &mut Recipe, is_graph: bool) {
    if recipe.regression.is_none() {
        recipe.regression = plain(&recipe.steps).map(|model| Regression::new(model, is_graph));
    }
}

pub fn restore(stored: v3::Regression, steps: &[Step], layout: Layout) -> Result<Regression> {
    let plain = plain(steps);
    require(plain.is_some() && layout.dim() > 1, WHAT)?;
    let mut model = plain.expect("it was required");
    let unknowns = model.basis.count()
        - if steps[0].closed {
            model.basis.degree()
        } else {
            0
        };

    let axes: Vec<Shared> = stored.axes.into_iter().map(Shared::from).collect();
    require(
        axes.iter()
            .all(|sites| sites.len() == unknowns && sites.is_sorted()),
        WHAT,
    )?;
    let prior = |own: &v3::Process| {
        let has_room =
            (1..=MOST_ORDER).contains(&own.order) && own.order < unknowns && own.axis < axes.len();
        require(
            has_room && own.weight.min(own.rate).min(own.signal) > 0.0,
            WHAT,
        )?;
        let process = Process {
            sites: axes[own.axis].clone(),
            order: own.order,
            rate: own.rate,
            signal: own.signal,
        };
        Ok((own.weight, Prior::Process(process)))
    };
    if !stored.processes.is_empty() {
        model.priors = stored.processes.iter().map(prior).collect::<Result<_>>()?;
    }

    let column = |k: usize| stored.profile.iter().map(|row| row[k]).collect();
    model.profile = (!stored.profile.is_empty()).then(|| Profile {
        params: column(0),
        logarithms: column(1),
        doubts: column(2),
    });
    model.correlation = stored.correlation;
    model.stated_noise = stored.stated_noise;
    model.limits = Limits {
        trend: stored
            .rising
            .map(|rises| if rises { Trend::Rising } else { Trend::Falling }),
        heights: stored
            .limits
            .map_or(Limits::NONE.heights, |[low, high]| Interval::new(low, high)),
    };

    let total: f64 = model.priors.iter().map(|(weight, _)| weight).sum();
    let is_sound = (total - 1.0).abs() < 1e-9
        && (0.0..1.0).contains(&model.correlation)
        && model.limits.heights.low < model.limits.heights.high
        && stored.profile.is_sorted_by_key(|row| row[0]);
    require(is_sound, WHAT)?;

    let mut regression = Regression::new(model, stored.graph);
    regression.is_moved = stored.moved;
    Ok(regression)
}
