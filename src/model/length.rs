//! Arc length, by adaptive Gauss-Legendre quadrature.

use super::form::Density;
use super::quadrature::{self, Effort, Sums};
use super::{Form, Shape};
use crate::base::number::{linspace, norm};
use crate::base::parallel::InParallel;
use crate::base::{Interval, Result, fail, work};
use crate::fuzzy::{Item, Treatment};
use rayon::prelude::*;

/// Two estimates that agree to this share end the subdivision.
const AGREEMENT: f64 = 1e-11;
/// The same where the speed comes from finite differences.
const AGREEMENT_OF_DIFFERENCES: f64 = 1e-7;
const MOST_HALVINGS: usize = 17;
const PIECES: Density = Density {
    per_span: 1,
    least: 64,
    most: usize::MAX,
};

/// From the shortest track's to the longest's.
pub fn length(curve: &Shape) -> Result<Item> {
    let mut lengths = Vec::new();
    for track in curve.form.tracks()? {
        lengths.push(ArcLength::new(&track)?.total());
    }
    Ok(Item::enclosing(curve.layout().kind, &lengths))
}

/// `count` parameters that are evenly spaced along the crisp track.
pub fn params_by_length(curve: &Shape, count: usize) -> Result<Vec<f64>> {
    let crisp = curve.form.treated(&Treatment::Crisp)?;
    let arc = ArcLength::new(&crisp)?;
    if !arc.total().is_finite() {
        fail!("the curve is too long to measure");
    }

    let lengths = linspace(0.0, arc.total(), count);
    let mut params = lengths.try_in_parallel(|&length| arc.parameter_at(length))?;
    [params[0], params[count - 1]] = curve.domain(0).ends();
    Ok(params)
}

/// The length of a crisp curve as a function of its parameter.
struct ArcLength<'a> {
    curve: &'a Form,
    params: Vec<f64>,
    /// From the start to each of `params`.
    lengths: Vec<f64>,
}

impl<'a> ArcLength<'a> {
    fn new(curve: &'a Form) -> Result<Self> {
        let mut arc = Self {
            curve,
            params: curve.dense_params(0, PIECES),
            lengths: vec![0.0],
        };

        let piece = |ends: &[f64]| {
            work::proceed()?;
            arc.over(Interval::new(ends[0], ends[1]))
        };
        let pieces = arc.params.par_windows(2).with_min_len(256).map(piece);
        for piece in pieces.collect::<Result<Vec<f64>>>()? {
            arc.lengths.push(arc.total() + piece);
        }
        Ok(arc)
    }

    fn total(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    fn speed(&self, t: f64) -> Result<f64> {
        Ok(norm(self.curve.derivative(&[t], &[1])?.row()))
    }

    fn over(&self, span: Interval) -> Result<f64> {
        let speed = |at: &[f64]| Ok(Sums::from([self.speed(at[0])?]));
        let whole = quadrature::gauss(&[span], &speed)?;
        let is_exact = self.curve.spline().is_some();
        let agreement = if is_exact {
            AGREEMENT
        } else {
            AGREEMENT_OF_DIFFERENCES
        };

        // Below the rounding of the coordinates, halving gains nothing.
        let rounding = 16.0 * f64::EPSILON * norm(self.curve.at(&[span.low])?.row());
        let effort = Effort {
            tolerance: agreement * whole.x + rounding,
            halvings: MOST_HALVINGS,
        };
        Ok(quadrature::refined(&[span], whole, effort, &speed)?.x)
    }

    /// Newton's method, kept inside a shrinking bracket.
    fn parameter_at(&self, length: f64) -> Result<f64> {
        let inner = &self.lengths[1..self.lengths.len() - 1];
        let piece = inner.partition_point(|&reached| reached < length);
        let start = self.params[piece];
        let wanted = length - self.lengths[piece];
        let whole = self.lengths[piece + 1] - self.lengths[piece];
        let tolerance = 10.0 * AGREEMENT * whole + f64::EPSILON * length;

        let mut bracket = Interval::new(start, self.params[piece + 1]);
        let share = if whole > 0.0 { wanted / whole } else { 0.0 };
        let mut t = bracket.clamp(bracket.at_share(share));
        for _ in 0..60 {
            let excess = self.over(Interval::new(start, t))? - wanted;
            if excess.abs() <= tolerance {
                break;
            }

            if excess > 0.0 {
                bracket.high = t
            } else {
                bracket.low = t
            }
            let next = t - excess / self.speed(t)?;
            let is_inside = bracket.low < next && next < bracket.high;
            t = if is_inside { next } else { bracket.middle() };
        }
        work::proceed().map(|()| t)
    }
}
