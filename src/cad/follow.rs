//! Curves that follow a guide to a tolerance, as offsets and the frames of a sweep do.
//!
//! They are interpolated in homogeneous coordinates, on the guide's own knots and
//! weights. So whatever follows a line or a circle comes out exact.

use super::nurbs::{Control, Nurbs, WIDTH};
use super::space::rough;
use crate::base::{Num, Result, fail, work};
use crate::spline::system::System;
use crate::spline::{Basis, refine};

const LEAST_DEGREE: usize = 3;
const MOST_ROUNDS: usize = 30;
const MOST_KNOTS: usize = 200_000;

/// The error is measured at so many places in each span, and may be this much larger between.
const PROBES: usize = 7;
const SAFETY: f64 = 1.25;

/// `wanted` gives the points at a parameter, each with the guide's weight there.
pub fn follow<const N: usize>(
    guide: &Nurbs,
    tolerance: f64,
    wanted: impl Fn(f64) -> Result<[Control; N]>,
) -> Result<Vec<Nurbs>> {
    let degree = guide.basis().degree().max(LEAST_DEGREE);
    let own = guide.elevated(degree)?.basis().knots().to_vec();
    let mut knots = own.clone();
    let mut worst: f64 = 0.0;

    for round in 0..MOST_ROUNDS {
        let basis = Basis::new(degree, knots.clone())?;
        let curves = through(&basis, &wanted)?;

        let mut middles = Vec::new();
        let before = std::mem::take(&mut worst);
        for &[low, high] in basis.breaks().array_windows() {
            let error = error_between(&curves, [low, high], &wanted)?;
            worst = error.max(worst);
            middles.extend((error > tolerance).then(|| low.midpoint(high)));
        }

        if middles.is_empty() {
            return Ok(curves);
        }
        // Halving the spans cuts a smooth error sixteenfold. One that stays is rounding, or a cusp.
        let has_stalled = round >= 4 && middles.len() > 200 && worst > 0.9 * before;
        if has_stalled || knots.len() > MOST_KNOTS + own.len() {
            break;
        }
        knots = match round {
            0 => rougher(&own, degree),
            _ => refine::union(&knots, &middles),
        };
    }

    if !worst.is_finite() {
        fail!("the shape is too large to follow within a tolerance");
    }
    fail!(
        "the tolerance of {} cannot be met: the best try misses by {}",
        Num(rough(tolerance)),
        Num(rough(worst));
        "give a larger `tolerance`, or smooth the curve where it turns sharply"
    )
}

/// A tangent is once less smooth than its curve, so each inner knot stands once more.
fn rougher(knots: &[f64], degree: usize) -> Vec<f64> {
    let once_more = |run: &[f64]| vec![run[0]; run.len() + usize::from(run.len() < degree)];
    knots.chunk_by(|a, b| a == b).flat_map(once_more).collect()
}

fn through<const N: usize>(
    basis: &Basis,
    wanted: impl Fn(f64) -> Result<[Control; N]>,
) -> Result<Vec<Nurbs>> {
    let [low, high] = basis.domain();
    let params: Vec<f64> = (0..basis.count())
        .map(|i| basis.greville(i).clamp(low, high))
        .collect();
    let points: Vec<[Control; N]> = params.iter().map(|&t| wanted(t)).collect::<Result<_>>()?;
    let system = System::interpolating(basis.clone(), &params, &[])?;

    let curve = |index: usize| {
        let data = Nurbs::new(vec![basis.clone()], points.iter().map(|all| all[index]))?;
        Ok(Nurbs::from_rows(
            vec![basis.clone()],
            system.solve(&data.0.rows, WIDTH),
        ))
    };
    (0..N).map(curve).collect()
}

fn error_between<const N: usize>(
    curves: &[Nurbs],
    [low, high]: [f64; 2],
    wanted: impl Fn(f64) -> Result<[Control; N]>,
) -> Result<f64> {
    work::proceed()?;
    let mut worst: f64 = 0.0;

    for probe in 0..PROBES {
        let t = low + (high - low) * (probe as f64 + 0.5) / PROBES as f64;
        for (curve, exact) in curves.iter().zip(wanted(t)?) {
            worst = worst.max((curve.at(t).point - exact.point).norm());
        }
    }
    Ok(SAFETY * worst)
}
