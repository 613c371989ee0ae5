//! The trials of single soundings that a survey's band is calibrated on.

use super::Field;
use super::site::Site;
use super::trials::{Trials, targets};
use crate::base::random::scrambled;
use crate::survey::calibration::{Calibration, Error, MOST_TRIALS};
use rayon::prelude::*;

/// Trials lie on the lines, and miss what lies wholly between them. On a survey of
/// lines the band therefore aims to miss this share less often than it may.
const CAUTION: f64 = 0.3;

impl Field {
    /// `sounding` gives one of a site's own soundings, picked by a random number.
    pub fn calibration(&self, sounding: impl Fn(usize, u64) -> Site + Sync) -> Calibration {
        let targets = targets(self.soundings, MOST_TRIALS, 1);
        let trials = Trials::new(&self.sites, &self.levels, &self.gaps, targets);
        let errors = trials.0.par_iter().map(|trial| {
            let sounding = sounding(trial.target, scrambled(trial.target));
            let prediction = trial.predict(&self.covariance, &self.sites, &sounding);
            let deviation = prediction.variance.sqrt().max(1e-15);
            Error {
                place: sounding.place,
                gap: trial.gap(&self.sites),
                deviation,
                size: (sounding.height - prediction.mean).abs() / deviation,
            }
        });
        Calibration::new(errors.collect(), CAUTION * self.lineness())
    }
}
