//! A checked knot vector and its B-spline functions.

use crate::base::number::Exact;
use crate::base::{Interval, Num, Result, Shared, fail, fault, limits};

/// Room for the functions that are not zero at one parameter.
pub type Values = [f64; limits::DEGREE + 1];
pub const NO_VALUES: Values = [0.0; limits::DEGREE + 1];

#[derive(Clone, Debug, PartialEq)]
pub struct Basis {
    degree: usize,
    knots: Shared,
}

/// Knots may repeat but never fall.
pub fn check_ascending(knots: &[f64]) -> Result<()> {
    let Some(i) = knots.windows(2).position(|pair| pair[0] > pair[1]) else {
        return Ok(());
    };
    let fault = fault!("knots must not fall, but {} is followed by {}",
        Exact(knots[i]), Exact(knots[i + 1]);
        "write the knots in ascending order");
    Err(fault.at_item(i + 1))
}

impl Basis {
    /// Guarantees a domain of positive, finite length on which the spline is
    /// continuous.
    pub fn new(degree: usize, knots: impl Into<Shared>) -> Result<Self> {
        limits::check_degree(degree)?;
        if degree == 0 {
            fail!("the degree must be at least 1");
        }

        let knots = knots.into();
        let needed = 2 * degree + 2;
        let given = knots.len();
        if given < needed {
            fail!("degree {degree} needs at least {needed} knots, but there are {given}");
        }
        check_ascending(&knots)?;
        if !(knots[given - 1] - knots[0]).is_finite() {
            fail!("the knots lie too far apart to compute with"; "scale them down");
        }

        let basis = Self { degree, knots };
        basis.check_multiplicities()?;
        let [start, end] = basis.domain();
        if start == end {
            fail!(
                "these knots leave no domain: at degree {degree} it would run from {0} to {0}",
                Num(start)
            );
        }
        Ok(basis)
    }

    fn check_multiplicities(&self) -> Result<()> {
        let degree = self.degree;
        let knots = &*self.knots;
        let [start, end] = self.domain();

        for (i, &knot) in knots.iter().enumerate().skip(degree) {
            if knot != knots[i - degree] {
                continue;
            }
            let inside = start < knot && knot < end;
            if inside || (i > degree && knot == knots[i - degree - 1]) {
                let times = knots.iter().filter(|&&other| other == knot).count();
                let fault = fault!(
                    "the knot {} stands {times} times, too often for degree {degree}", Num(knot);
                    "an end knot may stand {} times and an inner one {degree}", degree + 1);
                return Err(fault.at_item(i));
            }
        }
        Ok(())
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn knots(&self) -> &Shared {
        &self.knots
    }

    /// The number of functions, and so of control points.
    pub fn count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.count()]]
    }

    /// Where the function of control point `index` is not zero.
    pub fn support(&self, index: usize) -> Interval {
        Interval::new(self.knots[index], self.knots[index + self.degree + 1])
    }

    /// The distinct knots of the domain, its ends included.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.knots[self.degree..=self.count()].to_vec();
        breaks.dedup();
        breaks
    }

    /// The knots that stand so often that a spline may have a corner there, or an end.
    pub fn joints(&self) -> Vec<f64> {
        let runs = self.knots.chunk_by(|a, b| a == b);
        let full = runs.filter(|run| run.len() >= self.degree);
        full.map(|run| run[0]).collect()
    }

    /// The parameter that control point `index` stands for: a spline of these
    /// is the identity.
    pub fn greville(&self, index: usize) -> f64 {
        let knots = &self.knots[index + 1..=index + self.degree];
        let offsets = knots
            .iter()
            .map(|knot| (knot - knots[0]) / self.degree as f64);
        knots[0] + offsets.sum::<f64>()
    }

    /// The span `s` with `knots[s] <= t < knots[s + 1]`. The domain's end
    /// belongs to the last span.
    pub fn span(&self, t: f64) -> usize {
        let [start, end] = self.domain();
        let inner = &self.knots[self.degree + 1..self.count()];
        self.degree + inner.partition_point(|&knot| knot <= t.max(start) && knot < end)
    }

    /// [`Self::span`] in constant time when `t` is in or just after the
    /// span `near`.
    #[inline(always)]
    pub fn span_near(&self, t: f64, near: usize) -> usize {
        let knots = &*self.knots;
        if knots[near] <= t {
            if t < knots[near + 1] {
                return near;
            }
            if near + 1 < self.count() && t < knots[near + 2] {
                return near + 1;
            }
        }
        self.span(t)
    }

    /// The functions `span - degree ..= span` at `t`; `out` holds `degree + 1`
    /// numbers.
    #[inline(always)]
    pub fn values(&self, span: usize, t: f64, out: &mut [f64]) {
        if let Ok(cubic) = <&mut [f64; 4]>::try_from(&mut *out) {
            *cubic = cubic_values(&self.knots[span - 2..span + 4], t);
        } else {
            self.blossom(span, |_| t, out);
        }
    }

    /// The Cox-de Boor recurrence with its own argument at each level, counted
    /// from 0. Each step is a convex split, so the values sum to 1 and are exact
    /// at the ends of a clamped vector.
    #[inline(always)]
    pub fn blossom(&self, span: usize, argument: impl Fn(usize) -> f64, out: &mut [f64]) {
        let knots = &*self.knots;
        out[0] = 1.0;

        for level in 1..out.len() {
            let t = argument(level - 1);
            let mut carried = 0.0;
            for r in 0..level {
                let low = knots[span + r + 1 - level];
                let high = knots[span + r + 1];
                let share = out[r] * ((t - low) / (high - low));
                out[r] = carried + (out[r] - share);
                carried = share;
            }
            out[level] = carried;
        }
    }

    /// The `order`-th derivatives of the functions that [`Self::values`] gives.
    pub fn derivatives(&self, span: usize, t: f64, order: usize, out: &mut [f64]) {
        if order > self.degree {
            return out.fill(0.0);
        }

        self.values(span, t, &mut out[..=self.degree - order]);
        for level in self.degree - order + 1..=self.degree {
            let mut carried = 0.0;
            for (r, value) in out[..level].iter_mut().enumerate() {
                let width = self.knots[span + r + 1] - self.knots[span + r + 1 - level];
                let slope = level as f64 * *value / width;
                *value = carried - slope;
                carried = slope;
            }
            out[level] = carried;
        }
    }
}

/// [`Basis::blossom`] written out for degree 3 on the six knots around a span,
/// with its six divisions side by side so that they run as vector instructions.
#[inline(always)]
fn cubic_values(k: &[f64], t: f64) -> [f64; 4] {
    let lows = [k[0], k[1], k[2], k[2], k[1], k[2]];
    let highs = [k[3], k[4], k[5], k[3], k[3], k[4]];
    let mut ratios = [0.0; 6];
    for i in 0..6 {
        ratios[i] = (t - lows[i]) / (highs[i] - lows[i]);
    }

    let linear = [1.0 - ratios[3], ratios[3]];

    let a = linear[0] * ratios[4];
    let b = linear[1] * ratios[5];
    let square = [linear[0] - a, a + (linear[1] - b), b];

    let a = square[0] * ratios[0];
    let b = square[1] * ratios[1];
    let c = square[2] * ratios[2];
    [square[0] - a, a + (square[1] - b), b + (square[2] - c), c]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bezier_knots_give_bernstein_polynomials() {
        let basis = Basis::new(3, vec![0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0]).unwrap();
        let mut out = [0.0; 4];
        basis.values(3, 0.25, &mut out);
        assert_eq!(out, [27.0, 27.0, 9.0, 1.0].map(|v| v / 64.0));
        basis.derivatives(3, 0.0, 2, &mut out);
        assert_eq!(out, [6.0, -12.0, 6.0, 0.0]);
    }

    #[test]
    fn the_cubic_shortcut_gives_the_bits_of_the_recurrence() {
        let basis =
            Basis::new(3, vec![0.0, 0.1, 0.1, 0.3, 0.35, 0.35, 0.9, 1.0, 1.3, 2.0]).unwrap();
        for t in [0.3, 0.31, 0.35, 0.6, 0.9] {
            let mut fast = [0.0; 4];
            let mut general = [0.0; 4];
            basis.values(basis.span(t), t, &mut fast);
            basis.blossom(basis.span(t), |_| t, &mut general);
            assert_eq!(fast, general);
        }
    }
}
