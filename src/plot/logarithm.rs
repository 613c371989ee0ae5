//! Logarithmic axes: a scene's coordinates as their logarithms, and ticks for those.

use super::scene::{Mark, Point, Scene};
use super::ticks::{self, Tick};
use crate::base::{Interval, Num, Result, fail};

/// A straight line is bent by the logarithm, so it is cut into pieces of at most this many decades.
const PIECE: f64 = 0.04;
const MOST_PIECES: f64 = 200.0;

/// Up to this many decades, the numbers between the powers of ten get ticks too.
const MOST_DIVIDED: f64 = 5.0;

pub fn apply(scene: &mut Scene, axis: usize) -> Result<()> {
    let name = ["x", "y"][axis];
    if scene.solid {
        fail!("only flat axes can be logarithmic");
    }
    let low = scene.extent(axis).low;
    if low <= 0.0 {
        fail!(
            "{name} reaches {}, but a logarithmic axis shows only positive numbers",
            Num(low);
            "{name}lim=(low, high) leaves the rest out"
        );
    }

    // Clipping may leave a point a rounding below its limit.
    let moved = |mut point: Point| {
        point[axis] = point[axis].max(low).log10();
        point
    };
    let bent = |line: &mut Vec<Point>| *line = divided(line, axis).into_iter().map(moved).collect();

    for mark in &mut scene.marks {
        match mark {
            Mark::Line(line, _) => bent(line),
            Mark::Areas(areas, ..) => areas.iter_mut().flatten().for_each(bent),
            Mark::Dots(dots, _) => dots.iter_mut().for_each(|dot| *dot = moved(*dot)),
            Mark::Sheet(sheet) => sheet
                .points
                .iter_mut()
                .for_each(|point| *point = moved(*point)),
            Mark::Label(at, _) => *at = moved(*at),
        }
    }
    for (at, _) in &mut scene.names {
        *at = moved(*at);
    }

    scene.limits[axis] = scene.limits[axis].map(|ends| ends.map(f64::log10));
    scene.equal = Some(false);
    scene.has_scale_bar = false;
    Ok(())
}

fn divided(line: &[Point], axis: usize) -> Vec<Point> {
    let mut points = Vec::from_iter(line.first().copied());
    for &[from, to] in line.array_windows() {
        let ratio = to[axis] / from[axis];
        let pieces = (ratio.log10().abs() / PIECE).ceil().min(MOST_PIECES);

        for piece in (1..pieces as usize).filter(|_| ratio.is_normal()) {
            let share = (ratio.powf(piece as f64 / pieces) - 1.0) / (ratio - 1.0);
            points.push([0, 1, 2].map(|k| from[k] + share * (to[k] - from[k])));
        }
        points.push(to);
    }
    points
}

/// The ticks of a `range` of logarithms, with at most about `most` labels.
pub fn ticks(range: Interval, most: usize) -> Vec<Tick> {
    if range.width() < 1.0 {
        let plain = ticks::ticks(
            Interval::spanning(range.ends().map(|end| 10f64.powf(end))),
            most,
        );
        let moved = |tick: Tick| Tick {
            value: tick.value.log10(),
            ..tick
        };
        return plain.into_iter().map(moved).collect();
    }

    let most = most.max(3) as f64;
    let stride = (range.width() / (1.5 * most)).ceil() as i32;
    let labelled: &[i32] = if 3.0 * range.width() <= most || range.width() < 2.0 {
        &[1, 2, 5]
    } else {
        &[1]
    };
    let factors = if range.width() <= MOST_DIVIDED {
        1..10
    } else {
        1..2
    };
    let is_short = range.magnitude() < 4.3;

    let tick = |power: i32, factor: i32| {
        let label = match (labelled.contains(&factor) && power % stride == 0, factor) {
            (false, _) => String::new(),
            (true, _) if is_short => Num(f64::from(factor) * 10f64.powi(power)).to_string(),
            (true, 1) => format!("$10^{{{power}}}$"),
            (true, _) => format!("${factor}\\times10^{{{power}}}$"),
        };
        Tick {
            value: f64::from(power) + f64::from(factor).log10(),
            label,
        }
    };

    let powers = (range.low.floor() as i32..=range.high.ceil() as i32)
        .filter(|power| stride < 3 || power % stride == 0);
    let all = powers.flat_map(|power| factors.clone().map(move |factor| tick(power, factor)));
    all.filter(|tick| range.padded(1e-9).contains(tick.value))
        .collect()
}
