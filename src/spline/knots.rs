//! Ways to place knots.

use crate::base::buffer;
use crate::base::number::linspace;
use std::iter::repeat_n;

/// `breaks` with each end standing `degree + 1` times.
pub fn clamped(breaks: &[f64], degree: usize) -> Vec<f64> {
    let start = breaks[0];
    let end = breaks[breaks.len() - 1];
    repeat_n(start, degree)
        .chain(breaks.iter().copied())
        .chain(repeat_n(end, degree))
        .collect()
}

/// Clamped and evenly spaced on [0, 1], for `count` control points.
pub fn uniform(count: usize, degree: usize) -> Vec<f64> {
    clamped(&linspace(0.0, 1.0, count - degree + 1), degree)
}

/// The breaks of one period, continued by `degree` knots on each side.
pub fn periodic(breaks: &[f64], degree: usize) -> Vec<f64> {
    let spans = breaks.len() as isize - 1;
    let period = breaks[spans as usize] - breaks[0];
    let knot = |i: isize| {
        if i == spans {
            // Adding the period to the first break could round.
            breaks[i as usize]
        } else {
            breaks[i.rem_euclid(spans) as usize] + period * i.div_euclid(spans) as f64
        }
    };

    (-(degree as isize)..=spans + degree as isize)
        .map(knot)
        .collect()
}

/// De Boor's averages of `degree` consecutive parameters, which always make
/// interpolation solvable.
pub fn averaged(params: &[f64], degree: usize) -> Vec<f64> {
    let share = 1.0 / degree as f64;
    one_for_each_run(params, degree, |run| {
        run[0] + run[1..].iter().map(|t| t - run[0]).sum::<f64>() * share
    })
}

/// Not-a-knot: the parameters themselves, or midway between them at even degree.
pub fn at_data(params: &[f64], degree: usize) -> Vec<f64> {
    one_for_each_run(params, degree, |run| {
        run[(degree - 1) / 2].midpoint(run[degree / 2])
    })
}

/// Clamped, with an inner knot for each run of `degree` inner parameters.
fn one_for_each_run(
    params: &[f64],
    degree: usize,
    of_run: impl Fn(&[f64]) -> f64 + Sync,
) -> Vec<f64> {
    let count = params.len();
    buffer::build_rows(count + degree + 1, 1, |i, knot| {
        knot[0] = if i <= degree {
            params[0]
        } else if i >= count {
            params[count - 1]
        } else {
            of_run(&params[i - degree..i])
        };
    })
}

/// Knots for closed interpolation; `params` ends with the parameter at which
/// the curve closes.
///
/// At odd degree they are the parameters. At even degree that system can be
/// singular, so they lie midway between parameters, and the domain overhangs by
/// half a step at each end.
pub fn closed_interpolation(params: &[f64], degree: usize) -> Vec<f64> {
    if degree % 2 == 1 {
        return periodic(params, degree);
    }

    let period = params[params.len() - 1] - params[0];
    let mut breaks: Vec<f64> = params
        .windows(2)
        .map(|pair| pair[0].midpoint(pair[1]))
        .collect();
    breaks.insert(0, breaks[breaks.len() - 1] - period);

    let mut knots = periodic(&breaks, degree);
    knots.push(knots[knots.len() + 1 - params.len()] + period);
    knots
}

/// `count` of the ascending, distinct `params`, evenly spread by rank and
/// interpolated between ranks.
pub fn by_rank(params: &[f64], count: usize) -> Vec<f64> {
    let at_rank = |rank: f64| {
        let below = rank as usize;
        match params.get(below + 1) {
            Some(next) => params[below] + rank.fract() * (next - params[below]),
            None => params[below],
        }
    };

    linspace(0.0, (params.len() - 1) as f64, count)
        .into_iter()
        .map(at_rank)
        .collect()
}
