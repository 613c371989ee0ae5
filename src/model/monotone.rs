//! PCHIP: the piecewise cubic that turns only where its data do, after Fritsch
//! and Butland.

use super::{Axis, Spline};
use crate::base::{Result, buffer};
use crate::fuzzy::Array;
use crate::spline::{Basis, knots};

/// The straight step from one datum to the next.
#[derive(Clone, Copy)]
struct Secant {
    run: f64,
    slope: f64,
}

/// Each channel of `data` by itself, at the strictly rising `params`.
pub fn through(data: &Array, params: &[f64]) -> Result<Spline> {
    let last = params.len() - 1;

    // With double knots, a datum has a control point on its tangent to each side.
    let control = buffer::build_rows(2 * params.len(), data.layout.width(), |index, out| {
        let i = index / 2;
        let neighbour = if index % 2 == 0 {
            i.saturating_sub(1)
        } else {
            last.min(i + 1)
        };
        let reach = (params[neighbour] - params[i]) / 3.0;
        for (channel, out) in out.iter_mut().enumerate() {
            *out = data.row(i)[channel] + reach * slope(data, params, channel, i);
        }
    });

    let doubled: Vec<f64> = params.iter().flat_map(|&t| [t, t]).collect();
    let basis = Basis::new(3, knots::clamped(&doubled, 2))?;
    Spline::new(
        vec![Axis::crisp(basis)],
        Array::list(data.layout, control),
        None,
    )
}

fn slope(data: &Array, params: &[f64], channel: usize, i: usize) -> f64 {
    let secant = |from: usize| {
        let run = params[from + 1] - params[from];
        let rise = data.row(from + 1)[channel] - data.row(from)[channel];
        Secant {
            run,
            slope: rise / run,
        }
    };

    match params.len() - 1 {
        1 => secant(0).slope,
        _ if i == 0 => end_slope(secant(0), secant(1)),
        last if i == last => end_slope(secant(i - 1), secant(i - 2)),
        _ => inner_slope(secant(i - 1), secant(i)),
    }
}

fn agree(a: f64, b: f64) -> bool {
    (a > 0.0 && b > 0.0) || (a < 0.0 && b < 0.0)
}

/// A weighted harmonic mean, which is never above three times the gentler slope.
fn inner_slope(before: Secant, after: Secant) -> f64 {
    if !agree(before.slope, after.slope) {
        return 0.0;
    }
    let share = (before.run + 2.0 * after.run) / (3.0 * (before.run + after.run));
    (share / before.slope + (1.0 - share) / after.slope).recip()
}

/// That of the parabola through three data, held back where it would overshoot.
fn end_slope(outer: Secant, inner: Secant) -> f64 {
    let slope = outer.slope + (outer.slope - inner.slope) * outer.run / (outer.run + inner.run);
    if agree(slope, outer.slope) {
        slope.abs().min(3.0 * outer.slope.abs()).copysign(slope)
    } else {
        0.0
    }
}
