//! Readings along x: whether they came out of order, and where they lie in a period.

use crate::base::number::median;
use crate::base::{Fault, Interval, Num, Result, fail, fault};
use crate::fuzzy::Array;
use crate::geo::{Crs, Place};

/// Sorting must leave less than this share of a path's length.
const FAR_SHORTER: f64 = 0.7;
/// A first look takes about so many steps of a long path.
const GLANCE: usize = 2000;

/// The warning for 2D points that look like readings out of order, and not like an outline.
pub fn shuffled(points: &Array) -> Option<Fault> {
    if points.columns.is_some() || points.layout.dim() != 2 || points.len() < 4 {
        return None;
    }
    let stride = points.len().div_ceil(GLANCE);
    let some = (1..points.len()).step_by(stride);
    let [run, rise] = [0, 1].map(|axis| {
        Interval::spanning(some.clone().chain([0]).map(|i| points.place(i)[axis])).width()
    });
    let travel: f64 = some
        .map(|i| (points.place(i)[0] - points.place(i - 1)[0]).abs())
        .sum();
    if stride as f64 * travel <= 1.2 * run || rise == 0.0 {
        return None;
    }

    // An outline turns back twice at most, and has no leap to start again.
    let mut places: Vec<Place> = (0..points.len()).map(|i| points.place(i)).collect();
    let mut runs: Vec<f64> = places
        .windows(2)
        .map(|pair| pair[1][0] - pair[0][0])
        .filter(|&run| run != 0.0)
        .collect();
    let reversals = runs
        .windows(2)
        .filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0))
        .count();
    runs.iter_mut().for_each(|run| *run = run.abs());
    let longest = Interval::spanning(runs.iter().copied()).high;
    let leaps = longest > run / 2.0 && longest > 3.0 * median(&mut runs);

    let length = |places: &[Place]| {
        let step =
            |[from, to]: &[Place; 2]| ((to[0] - from[0]) / run).hypot((to[1] - from[1]) / rise);
        places.array_windows().map(step).sum::<f64>()
    };
    let given = length(&places);
    places.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    ((reversals > 2 || leaps) && length(&places) < FAR_SHORTER * given).then(|| {
        fault!(
            "these points run back and forth along x, and `fit` follows them in that order";
            "if y is a function of x, add params=\"x\""
        )
    })
}

/// The points with their x moved into one period, and that period. It starts at 0, unless the
/// points are dated or need no moving.
pub fn folded(points: &Array, period: f64) -> Result<(Array, Interval)> {
    let xs = Interval::spanning(points.crisps().map(|point| point[0]));
    let multiple = (xs.low / period).floor() * period;
    let start = match () {
        () if xs.high <= multiple + period => multiple,
        () if xs.width() <= period || points.crs == Some(Crs::Calendar) => xs.low,
        () => 0.0,
    };
    let cycle = Interval::new(start, start + period);
    if !(1e-9 * xs.magnitude()..1e290).contains(&period) || period < 1e-290 {
        fail!(
            "a period of {} cannot be told apart at x = {}",
            Num(period),
            Num(xs.high)
        );
    }

    // Readings that differ only by the rounding of whole periods are at one x.
    let scale = libm::exp10(-libm::log10(1e-13 * xs.magnitude().max(period)).ceil());
    let layout = points.layout;
    let moved = points.map(layout, |row, out| {
        let x = layout.crisp(row)[0];
        let phase = (cycle.wrap(x) * scale).round() / scale;
        let phase = if phase < cycle.high {
            cycle.clamp(phase)
        } else {
            cycle.low
        };
        out.copy_from_slice(row);
        layout
            .channels_of(0)
            .for_each(|channel| out[channel] = phase + (row[channel] - x));
    });
    Ok((moved, cycle))
}
