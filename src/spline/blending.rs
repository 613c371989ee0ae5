//! Any basis on [0, 1], as splines that follow its functions to within rounding.
//!
//! A shape on such a basis is then a spline too, and everything that takes splines takes it.

use super::functional::{self, Term};
use super::net::sample_curve;
use super::system::System;
use super::{Basis, knots};
use crate::base::vector::add_scaled;
use crate::base::{Interval, Num, Result, Shared, fail, work};
use std::f64::consts::PI;

/// One span up to this degree holds a polynomial exactly, and the usual sines to rounding.
const HIGHEST_DEGREE: usize = 16;
const DEGREE_OF_PIECES: usize = 9;
/// As shares of the largest weight. Pieces try the looser one if the functions round too much.
const TOLERANCE_OF_ONE_SPAN: f64 = 2e-14;
const TOLERANCES_OF_PIECES: [f64; 2] = [1e-12, 1e-9];
const MOST_SPANS: usize = 4000;
/// A span is not halved below this. What it then misses by more than [`JUMP`] is one.
const SHORTEST_SPAN: f64 = 1e-12;
const JUMP: f64 = 1e-4;
const PROBES: usize = 23;
/// A sum this near 1 is that, with coefficients typed to nine digits.
const SUM_SLACK: f64 = 1e-8;

/// The weights at a parameter, always as many.
pub type Weights<'a> = &'a mut dyn FnMut(f64) -> Result<Vec<f64>>;

#[derive(Clone, Debug)]
pub struct Blending {
    pub basis: Basis,
    /// For each function of `basis`, its coefficient in each of the functions that it follows.
    pub coefficients: Shared,
}

/// The Bézier form of the polynomials that meet the functions at Chebyshev's points.
struct Span {
    range: Interval,
    rows: Vec<f64>,
    miss: f64,
}

impl Span {
    fn new(weights: Weights<'_>, range: Interval, degree: usize) -> Result<Self> {
        work::proceed()?;
        let at = |share: f64| range.low * (1.0 - share) + range.high * share;
        let chebyshev = |k: usize| 0.5 - 0.5 * (PI * k as f64 / degree as f64).cos();
        let shares: Vec<f64> = (0..=degree).map(chebyshev).collect();
        let mut values = Vec::new();
        for &share in &shares {
            values.extend(weights(at(share))?);
        }

        let count = values.len() / shares.len();
        let bernstein = Basis::new(degree, knots::uniform(degree + 1, degree))?;
        let rows = System::interpolating(bernstein.clone(), &shares, &[])?.solve(&values, count);

        // Off the middle, so that no symmetry hides a miss.
        let size = values.iter().fold(1.0, |most, value| value.abs().max(most));
        let mut miss: f64 = 0.0;
        for share in (0..PROBES).map(|k| (k as f64 + 0.37) / PROBES as f64) {
            let own = sample_curve(&bernstein, &rows, count, &[share]);
            for (own, wanted) in own.iter().zip(weights(at(share))?) {
                miss = miss.max((own - wanted).abs() / size);
            }
        }
        Ok(Self { range, rows, miss })
    }
}

impl Blending {
    pub fn following(weights: Weights<'_>) -> Result<Self> {
        for degree in 1..=HIGHEST_DEGREE {
            let whole = Span::new(weights, Interval::UNIT, degree)?;
            if whole.miss <= TOLERANCE_OF_ONE_SPAN {
                return Self::of_spans(vec![whole], degree);
            }
        }
        for tolerance in TOLERANCES_OF_PIECES {
            if let Some(spans) = pieces(weights, tolerance)? {
                return Self::of_spans(spans, DEGREE_OF_PIECES);
            }
        }
        fail!("the basis is too rough to follow with {MOST_SPANS} polynomials")
    }

    fn of_spans(spans: Vec<Span>, degree: usize) -> Result<Self> {
        let count = spans[0].rows.len() / (degree + 1);
        let mut knots = vec![0.0; degree + 1];
        let mut coefficients = spans[0].rows[..count].to_vec();
        for span in &spans {
            knots.extend(std::iter::repeat_n(span.range.high, degree));
            coefficients.extend(&span.rows[count..]);
        }
        knots.push(1.0);

        Ok(Self {
            basis: Basis::new(degree, knots)?,
            coefficients: coefficients.into(),
        })
    }

    /// How many functions it follows.
    pub fn count(&self) -> usize {
        self.coefficients.len() / self.basis.count()
    }

    /// The spline's control rows, for a row of `width` channels for each function.
    pub fn control(&self, rows: &[f64], width: usize) -> Vec<f64> {
        let mut control = vec![0.0; self.basis.count() * width];
        let coefficients = self.coefficients.chunks_exact(self.count());
        for (out, coefficients) in control.chunks_exact_mut(width).zip(coefficients) {
            for (&coefficient, row) in coefficients.iter().zip(rows.chunks_exact(width)) {
                add_scaled(out, coefficient, row);
            }
        }
        control
    }

    /// What each function gives for the sum of `terms`.
    pub fn weights_in(&self, terms: &[Term]) -> Vec<f64> {
        let count = self.count();
        let mut weights = vec![0.0; count];
        for (index, factor) in functional::coefficients(&self.basis, terms) {
            add_scaled(
                &mut weights,
                factor,
                &self.coefficients[index * count..][..count],
            );
        }
        weights
    }

    /// How far a derivative of this `order` may be from the functions' own, by Markov's
    /// inequality for the span of `t`.
    pub fn error_at(&self, t: f64, order: usize) -> f64 {
        let degree = self.basis.degree();
        let is_whole = self.basis.count() == degree + 1;
        let miss = if is_whole {
            TOLERANCE_OF_ONE_SPAN
        } else {
            TOLERANCES_OF_PIECES[0]
        };

        let span = self.basis.span(t);
        let width = self.basis.knots()[span + 1] - self.basis.knots()[span];
        let growth = |k: usize| {
            2.0 * (degree * degree).saturating_sub(k * k).max(1) as f64
                / ((2 * k + 1) as f64 * width)
        };
        miss * (0..order).map(growth).product::<f64>()
    }

    /// The parameter at which the functions' sum is farthest from 1, with that sum. None if it is
    /// 1 throughout.
    pub fn wrong_sum(&self) -> Option<(f64, f64)> {
        let sums = self.control(&vec![1.0; self.count()], 1);
        let sites: Vec<f64> = (0..sums.len()).map(|i| self.basis.greville(i)).collect();
        let sums = sample_curve(&self.basis, &sums, 1, &sites);
        let farther =
            |a: &(f64, f64), b: &(f64, f64)| (a.1 - 1.0).abs().total_cmp(&(b.1 - 1.0).abs());
        sites
            .into_iter()
            .zip(sums)
            .max_by(farther)
            .filter(|(_, sum)| (sum - 1.0).abs() > SUM_SLACK)
    }
}

/// Halves spans until each is within `tolerance`. None if that takes too many.
fn pieces(weights: Weights<'_>, tolerance: f64) -> Result<Option<Vec<Span>>> {
    let mut done = Vec::new();
    let mut waiting = vec![Interval::UNIT];
    while let Some(range) = waiting.pop() {
        let span = Span::new(weights, range, DEGREE_OF_PIECES)?;
        let middle = range.low.midpoint(range.high);
        if span.miss > tolerance && range.width() > SHORTEST_SPAN {
            waiting.push(Interval::new(middle, range.high));
            waiting.push(Interval::new(range.low, middle));
        } else if span.miss > JUMP {
            fail!(
                "the basis jumps at t = {}", Num((middle * 1e9).round() / 1e9);
                "it must be continuous on [0, 1], both ends included"
            );
        } else if done.len() == MOST_SPANS {
            return Ok(None);
        } else {
            done.push(span);
        }
    }
    Ok(Some(done))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn followed(function: fn(f64) -> f64) -> Result<Blending> {
        Blending::following(&mut |t| Ok(vec![function(t), 1.0 - function(t)]))
    }

    #[test]
    fn a_polynomial_keeps_its_degree() {
        let blending = followed(|t| 2.0 * t * (1.0 - t).powi(2)).unwrap();
        assert_eq!((blending.basis.degree(), blending.basis.count()), (3, 4));
    }

    #[test]
    fn smooth_kinked_and_steep_functions_are_followed() {
        let sine: fn(f64) -> f64 = |t| (PI * t / 2.0).sin().powi(2);
        let functions = [
            (sine, 1e-13),
            (|t| (40.0 * t).cos(), 1e-11),
            (|t| (t - 1.0 / 3.0).abs(), 1e-11),
            (f64::sqrt, 1e-11),
        ];
        for (function, tolerance) in functions {
            let blending = followed(function).unwrap();
            for t in (0..=999).map(|k| f64::from(k) / 999.0) {
                let miss = blending.weights_in(&[Term { t, ..Term::UNIT }])[0] - function(t);
                assert!(miss.abs() < tolerance, "{miss} at {t}");
            }
            assert_eq!(blending.wrong_sum(), None);
        }
    }

    #[test]
    fn a_jump_is_refused_where_it_is() {
        let fault = followed(|t| f64::from(t > 0.3)).unwrap_err();
        assert_eq!(fault.message, "the basis jumps at t = 0.3");
    }
}
