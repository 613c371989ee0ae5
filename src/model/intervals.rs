//! Confidence intervals of whatever is linear in a fitted curve, which need no draws.

use super::{Shape, Spline};
use crate::base::Result;
use crate::fuzzy::{Item, Kind, Layout, Reading};
use crate::regression::{Limits, Posterior};
use crate::spline::functional::{self, Term};

pub struct Intervals<'a> {
    spline: &'a Spline,
    posterior: &'a Posterior,
    first_noisy: usize,
    /// How many deviations hold the share.
    critical: f64,
    pub layout: Layout,
}

impl<'a> Intervals<'a> {
    /// None unless the curve is a fit as it was made, within no limits, under `confidence`.
    pub fn new(curve: &'a Shape) -> Result<Option<Self>> {
        let is_as_made =
            curve.edits.is_empty() && !curve.lineage.as_ref().is_some_and(|own| own.has_calls());
        let fit = curve
            .provenance
            .fit()
            .filter(|fit| is_as_made && fit.model().limits == Limits::NONE);
        let (Some(fit), Some(spline), Some(Reading::Confidence(share))) =
            (fit, curve.spline(), curve.reading)
        else {
            return Ok(None);
        };

        let posterior = fit.of_true_curve()?;
        Ok(Some(Self {
            spline,
            posterior,
            first_noisy: fit.first_noisy(),
            critical: posterior.critical(share),
            layout: curve.layout().with_kind(Kind::TYPE1),
        }))
    }

    /// The sum of `terms`, with the interval of each coordinate.
    pub fn of_terms(&self, terms: &[Term]) -> Item {
        let functional = functional::coefficients(self.spline.axes()[0].crisp_basis(), terms);
        let mut point = Item::zero(self.layout);
        for axis in 0..self.layout.dim() {
            let term = |&(index, coefficient): &(usize, f64)| {
                coefficient * self.spline.control().crisp(index)[axis]
            };
            let value: f64 = functional.iter().map(term).sum();
            let channel = axis.checked_sub(self.first_noisy);
            let variance =
                channel.map_or(0.0, |channel| self.posterior.variance(&functional, channel));

            for (track, side) in [-1.0, 0.0, 1.0].into_iter().enumerate() {
                point.row_mut()[self.layout.channel(track, axis)] =
                    value + side * self.critical * variance.sqrt();
            }
        }
        point
    }

    /// The point at `t`, or a derivative there.
    pub fn at(&self, t: f64, order: usize) -> Item {
        self.of_terms(&[Term {
            t,
            order,
            weight: 1.0,
        }])
    }
}
