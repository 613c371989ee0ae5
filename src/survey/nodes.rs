//! Where a net's control points stand on the ground (their Greville points), and
//! smooth fields over them.

use crate::base::number::linspace;
use crate::base::vector::add_scaled;
use crate::base::{Interval, Result, buffer, work};
use crate::geo::Place;
use crate::spline::Basis;
use crate::spline::net::acting;

/// A smooth field is computed at about this many nodes at most, and interpolated.
const COARSE: usize = 30_000;
/// Beyond the data, each span is this much longer than the one before.
const GROWTH: f64 = 1.3;

/// A cubic basis on `domain`, with `spans` even ones across `core` and ever longer
/// ones beyond.
pub fn basis(core: Interval, spans: usize, domain: Interval) -> Result<Basis> {
    let outward = |from: f64, to: f64| {
        let mut step = (core.width() / spans as f64).copysign(to - from);
        let mut breaks = Vec::new();
        let mut at = from;
        while (to - at) / step > 1.5 {
            at += step;
            step *= GROWTH;
            breaks.push(at);
        }
        breaks.extend((to != from).then_some(to));
        breaks
    };

    let mut breaks = outward(core.low, domain.low);
    breaks.reverse();
    breaks.extend(linspace(core.low, core.high, spans + 1));
    breaks.extend(outward(core.high, domain.high));
    Basis::new(
        3,
        [&[domain.low; 3], &breaks[..], &[domain.high; 3]].concat(),
    )
}

/// Moves `control` heights, within `limits`, until their spline comes within `slack` of these
/// points if it can. Each in turn moves those around it by the least that will do (Kaczmarz, 1937).
pub fn meet(
    bases: &[Basis],
    control: &mut [f64],
    points: &[(Place, f64)],
    slack: f64,
    limits: Interval,
) -> Result<()> {
    // Points that contradict each other within a span must not be chased for long.
    let sweeps = if slack > 0.0 {
        2
    } else {
        (2_000_000 / points.len().max(1)).clamp(2, 200)
    };
    for _ in 0..sweeps {
        work::proceed()?;
        for &(place, height) in points {
            let terms = acting(bases, &place);
            let miss = height
                - terms
                    .iter()
                    .map(|&(i, weight)| weight * control[i])
                    .sum::<f64>();
            let miss = miss - miss.clamp(-slack, slack);
            let squares: f64 = terms.iter().map(|(_, weight)| weight * weight).sum();
            terms.iter().for_each(|&(i, weight)| {
                control[i] = limits.clamp(control[i] + miss * weight / squares)
            });
        }
    }
    Ok(())
}

/// The second axis runs fastest. A curve has one node along it.
#[derive(Clone)]
pub struct Nodes {
    pub axes: [Vec<f64>; 2],
}

impl Nodes {
    pub fn new(bases: &[Basis]) -> Self {
        let grevilles = |basis: &Basis| (0..basis.count()).map(|i| basis.greville(i)).collect();
        Self {
            axes: [0, 1].map(|axis| bases.get(axis).map_or(vec![0.0], grevilles)),
        }
    }

    pub fn len(&self) -> usize {
        self.axes[0].len() * self.axes[1].len()
    }

    pub fn place(&self, index: usize) -> Place {
        let [xs, ys] = &self.axes;
        [xs[index / ys.len()], ys[index % ys.len()]]
    }

    /// Every so many along each axis, and the last.
    pub fn coarse(&self) -> Self {
        let step = if self.axes[1].len() == 1 {
            1
        } else {
            (self.len() / COARSE).isqrt().max(1)
        };
        let thinned = |all: &Vec<f64>| {
            let (last, others) = all.split_last().expect("an axis has a node");
            others.iter().step_by(step).chain([last]).copied().collect()
        };
        Self {
            axes: self.axes.each_ref().map(thinned),
        }
    }

    /// From `width` numbers at each of the `coarse` nodes.
    pub fn interpolated(&self, coarse: &Self, values: &[f64], width: usize) -> Vec<f64> {
        let [rows, columns] = [0, 1].map(|axis| {
            let known = &coarse.axes[axis];
            let weights = |&at: &f64| {
                let after = known
                    .partition_point(|&node| node < at)
                    .min(known.len() - 1);
                let before = after.saturating_sub(1);
                let share = if known[after] > known[before] {
                    (at - known[before]) / (known[after] - known[before])
                } else {
                    1.0
                };
                [(before, 1.0 - share), (after, share)]
            };
            self.axes[axis].iter().map(weights).collect::<Vec<_>>()
        });

        buffer::build_rows(self.len(), width, |index, out| {
            for (i, of_row) in rows[index / columns.len()] {
                for (j, of_column) in columns[index % columns.len()] {
                    add_scaled(
                        out,
                        of_row * of_column,
                        &values[(i * coarse.axes[1].len() + j) * width..],
                    );
                }
            }
        })
    }

    /// `width` numbers at every node, computed at the coarse ones.
    pub fn smooth_field(&self, width: usize, field: impl Fn(Place, &mut [f64]) + Sync) -> Vec<f64> {
        let coarse = self.coarse();
        let values = buffer::build_rows(coarse.len(), width, |index, out| {
            field(coarse.place(index), out)
        });
        self.interpolated(&coarse, &values, width)
    }

    /// The control heights of a bicubic that all but passes through `heights` at the
    /// nodes: each less a share of its second difference (quasi-interpolation).
    pub fn control(&self, bases: &[Basis], mut heights: Vec<f64>) -> Vec<f64> {
        let columns = self.axes[1].len();
        for (axis, stride) in [(0, columns), (1, 1)] {
            let nodes = &self.axes[axis];
            let knots = bases[axis].knots();
            let old = heights;
            heights = buffer::build_rows(old.len(), 1, |index, out| {
                let i = index / stride % nodes.len();
                out[0] = old[index];
                if i > 0 && i + 1 < nodes.len() {
                    let slope_before =
                        (old[index] - old[index - stride]) / (nodes[i] - nodes[i - 1]);
                    let slope_after =
                        (old[index + stride] - old[index]) / (nodes[i + 1] - nodes[i]);
                    let spread: f64 = knots[i + 1..i + 4]
                        .iter()
                        .map(|knot| (knot - nodes[i]).powi(2))
                        .sum();
                    out[0] -=
                        spread / 6.0 * (slope_after - slope_before) / (nodes[i + 1] - nodes[i - 1]);
                }
            });
        }
        heights
    }
}
