//! The trials of single soundings that a survey's band is calibrated on.

use super::fitted::Field;
use super::kriging::Prediction;
use super::rival::Bout;
use super::site::Site;
use super::trials::{self, Trials, targets};
use crate::base::random::scrambled;
use crate::survey::calibration::{Calibration, Error, MOST_TRIALS};
use rayon::prelude::*;

/// Trials lie on the lines, and miss what lies wholly between them. On a survey of
/// lines the band therefore aims to miss this share less often than it may.
const CAUTION: f64 = 0.3;

impl Field {
    /// `sounding` gives one of a site's own soundings, picked by a random number. The `share` of
    /// triangulation in the surface is that of the `bouts` among the trials with a gap.
    pub fn calibration(
        &self,
        sounding: impl Fn(usize, u64) -> Site + Sync,
        bouts: &[Bout],
        share: f64,
    ) -> Calibration {
        let mut targets = targets(self.soundings, MOST_TRIALS, 1);
        let is_replaced =
            |&(_, draw): &(usize, u64)| f64::from((draw >> 32) as u8) < 256.0 * share * share;
        targets
            .iter_mut()
            .filter(|target| is_replaced(target))
            .for_each(|target| target.1 = trials::without_gap(target.1));

        let error = |sounding: &Site, prediction: Prediction, gap: f64| {
            let deviation = prediction.variance.sqrt().max(1e-15);
            Error {
                place: sounding.place,
                gap,
                deviation,
                size: (sounding.height - prediction.mean).abs() / deviation,
            }
        };
        let gain = self.gain(bouts, share);
        let trials = Trials::new(&self.sites, &self.levels, &self.gaps, targets);
        let of_trials = trials.0.par_iter().map(|trial| {
            let sounding = sounding(trial.target, scrambled(trial.target));
            error(
                &sounding,
                trial.predict(&self.covariance, &self.sites, &sounding),
                trial.gap(&self.sites),
            )
        });
        let of_bouts = bouts
            .par_iter()
            .filter(|bout| is_replaced(&(0, scrambled(bout.target))))
            .map(|bout| {
                error(
                    &self.sites[bout.target],
                    Prediction {
                        mean: bout.blended(share),
                        variance: gain * bout.kriged.variance,
                    },
                    bout.gap,
                )
            });
        Calibration::new(
            of_trials.chain(of_bouts).collect(),
            CAUTION * self.share_on_lines(),
        )
    }
}
