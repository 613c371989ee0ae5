//! From the model's deviations to half-widths that hold their share.
//!
//! Single points are predicted in fresh trials. Their errors, in deviations,
//! give the local scale of the errors, and then the conformal quantile.

use crate::base::number::{distance, median};
use crate::base::sorting::SortByNumber;
use crate::geo::Place;
use crate::geo::neighbours::Tree;
use rayon::prelude::*;

pub const MOST_TRIALS: usize = 8000;
/// The local scale is the mean error of so many trials,
const LOCAL: usize = 24;
/// and of this many more that have the survey's mean.
const SHRINKAGE: f64 = 6.0;
/// Trials are put in classes by their deviation, in case the model has the growth
/// with distance wrong. A class has at least so many.
const LEAST_IN_CLASS: usize = 400;
const MOST_CLASSES: usize = 4;

/// The error of one trial.
pub struct Error {
    pub place: Place,
    /// To the nearest site that it was predicted from.
    pub gap: f64,
    pub deviation: f64,
    /// The error's size, in deviations.
    pub size: f64,
}

/// An error over its local scale.
struct Score {
    deviation: f64,
    score: f64,
}

struct Class {
    deviation: f64,
    /// Ascending.
    scores: Vec<f64>,
}

impl Class {
    fn new(members: &[Score]) -> Self {
        let mut deviations: Vec<f64> = members.iter().map(|member| member.deviation).collect();
        let mut scores: Vec<f64> = members.iter().map(|member| member.score).collect();
        scores.sort_by(f64::total_cmp);
        Self {
            deviation: median(&mut deviations),
            scores,
        }
    }

    fn quantile(&self, share: f64) -> f64 {
        let rank = (share * (self.scores.len() + 1) as f64).ceil() as usize;
        let index = rank.min(self.scores.len()).checked_sub(1);
        index.map_or(0.0, |index| self.scores[index])
    }
}

pub struct Calibration {
    errors: Vec<Error>,
    tree: Tree,
    mean_size: f64,
    caution: f64,
    /// By ascending deviation.
    classes: Vec<Class>,
}

impl Calibration {
    /// The band aims to miss the share `caution` less often than it may.
    pub fn new(errors: Vec<Error>, caution: f64) -> Self {
        let mut calibration = Self {
            tree: Tree::new(errors.iter().map(|error| error.place)),
            mean_size: errors.iter().map(|error| error.size).sum::<f64>()
                / errors.len().max(1) as f64,
            errors,
            caution,
            classes: Vec::new(),
        };
        calibration.classes = calibration.classes();
        calibration
    }

    fn classes(&self) -> Vec<Class> {
        // A place on the map has no trials beside it either, whose errors would give
        // its own away.
        let scored = self.errors.par_iter().enumerate().map(|(own, error)| {
            let is_apart = |index: usize| {
                index != own && distance(&self.errors[index].place, &error.place) >= 2.0 * error.gap
            };
            Score {
                deviation: error.deviation,
                score: error.size / self.scale(error.place, is_apart).max(f64::MIN_POSITIVE),
            }
        });
        let mut scored: Vec<Score> = scored.collect();
        scored.sort_by_number(|own| own.deviation);

        let count = (scored.len() / LEAST_IN_CLASS).clamp(1, MOST_CLASSES);
        let classes = scored.chunks(scored.len().div_ceil(count).max(1));
        classes.map(Class::new).collect()
    }

    fn scale(&self, place: Place, accept: impl Fn(usize) -> bool) -> f64 {
        let mut sum = SHRINKAGE * self.mean_size;
        let mut count = SHRINKAGE;
        for index in self.tree.nearest(place, LOCAL, accept).into_indexes() {
            sum += self.errors[index].size;
            count += 1.0;
        }
        sum / count
    }

    /// Half the width of the band for an error of this `deviation` by the model.
    pub fn half_width(&self, place: Place, deviation: f64, coverage: f64) -> f64 {
        let share = coverage + self.caution * coverage * (1.0 - coverage);
        let quantile = |class: &Class| class.quantile(share);

        let above = self
            .classes
            .partition_point(|class| class.deviation < deviation);
        let factor = match (self.classes[..above].last(), self.classes.get(above)) {
            (Some(low), Some(high)) => {
                let along =
                    (deviation / low.deviation).ln() / (high.deviation / low.deviation).ln();
                (1.0 - along) * quantile(low) + along * quantile(high)
            }
            (low, high) => low.or(high).map_or(0.0, quantile),
        };
        factor * self.scale(place, |_| true) * deviation
    }
}
