//! Removing the knots that a shape does not need (Tiller, 1992). Each removal is judged by
//! the control points on the first knots, which bound the distance from the first shape.

use super::nurbs::{Control, Nurbs, WIDTH};
use super::tracks::Tracks;
use crate::base::sorting::SortByNumber;
use crate::base::{Result, work};
use crate::model::Shape;
use crate::spline::Basis;
use std::collections::HashSet;
use std::ops::Range;

/// Without a tolerance, only knots that make no difference go.
pub fn simplify(shape: &Tracks, tolerance: Option<f64>) -> Result<Shape> {
    let mut shape = shape.clone().unified()?;
    let axes = shape.each[0].0.bases.len();
    let extent = shape.each[0].extent();
    let gauge = Gauge {
        tolerance: tolerance.unwrap_or(extent.slack()) / axes as f64,
        size: extent.size(),
    };

    for axis in 0..axes {
        let turned: Vec<Nurbs> = shape.each.iter().map(|nurbs| nurbs.along(axis)).collect();
        shape.each = gauge
            .thinned(&turned)?
            .iter()
            .map(|nurbs| nurbs.along(axis))
            .collect();
    }
    shape.into_shape()
}

/// One knot less, and the control points that then change.
struct Removal {
    /// The index of the last knot of its value.
    knot: usize,
    /// The old control points that give way to one fewer.
    replaced: Range<usize>,
    /// The control rows of each track.
    rows: Vec<Vec<f64>>,
    error: f64,
}

struct Gauge {
    tolerance: f64,
    size: f64,
}

fn row(nurbs: &Nurbs, index: usize) -> &[f64] {
    &nurbs.0.rows[index * nurbs.row_width()..][..nurbs.row_width()]
}

impl Gauge {
    /// A change of weight or of grade counts by the size of the shape.
    fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let between = |(a, b): (&[f64], &[f64])| {
            let [a, b] = [a, b].map(Control::from_weighted);
            let weights = (a.weight - b.weight).abs() / a.weight.min(b.weight).max(0.0);
            let distance =
                (a.point - b.point).norm() + self.size * (weights + (a.grades - b.grades).amax());
            if distance.is_nan() {
                f64::INFINITY
            } else {
                distance
            }
        };
        a.chunks(WIDTH)
            .zip(b.chunks(WIDTH))
            .map(between)
            .fold(0.0, f64::max)
    }

    /// Each round removes knots that lie far enough apart not to affect each other.
    fn thinned(&self, first: &[Nurbs]) -> Result<Vec<Nurbs>> {
        let mut tracks = first.to_vec();
        let mut needed = HashSet::new();

        loop {
            work::proceed()?;
            let mut chosen = self.choose(&tracks, &needed);
            if chosen.is_empty() {
                return Ok(tracks);
            }

            let basis = tracks[0].basis();
            let misses = self.misses(first, &applied(&tracks, &chosen)?)?;
            let is_missed = |removal: &Removal| {
                let low = basis.support(removal.replaced.start).low;
                let high = basis.support(removal.replaced.end - 1).high;
                let next = misses.get(misses.partition_point(|&t| t < low));
                next.is_some_and(|&t| t <= high)
            };

            let missed: Vec<Removal> = chosen
                .extract_if(.., |removal| is_missed(removal))
                .collect();
            needed.extend(
                missed
                    .iter()
                    .map(|removal| basis.knots()[removal.knot].to_bits()),
            );
            tracks = applied(&tracks, &chosen)?;
        }
    }

    /// The least harmful first, and then in the order of their knots.
    fn choose(&self, tracks: &[Nurbs], needed: &HashSet<u64>) -> Vec<Removal> {
        let basis = tracks[0].basis();
        let knots = basis.knots();
        let is_open = |&i: &usize| knots[i] < knots[i + 1] && !needed.contains(&knots[i].to_bits());

        let inner = (basis.degree() + 1..basis.count()).filter(is_open);
        let mut removals: Vec<Removal> = inner.map(|knot| self.removal(tracks, knot)).collect();
        // The bound on the first knots can be far smaller than this error.
        removals.retain(|removal| removal.error <= 10.0 * self.tolerance);
        removals.sort_by_number(|own| own.error);

        let mut is_taken = vec![false; basis.count()];
        removals.retain(|removal| {
            let around = &mut is_taken[removal.replaced.start - 1..=removal.replaced.end];
            let is_free = !around.contains(&true);
            if is_free {
                around.fill(true);
            }
            is_free
        });

        removals.sort_by_number(|removal| removal.knot as f64);
        removals
    }

    /// Undoes the knot's insertion from both sides, which leaves one equation unmet.
    fn removal(&self, tracks: &[Nurbs], knot: usize) -> Removal {
        let degree = tracks[0].basis().degree();
        let knots = tracks[0].basis().knots();
        let times = knots[..=knot]
            .iter()
            .rev()
            .take_while(|&&t| t == knots[knot])
            .count();
        let replaced = knot - degree..knot - times + 1;

        let share = |i: usize| (knots[knot] - knots[i]) / (knots[i + degree + 1] - knots[i]);
        let unmet = replaced
            .clone()
            .find(|&i| share(i) < 0.5)
            .unwrap_or(replaced.end - 1);
        let beyond = |old: &[f64], known: &[f64], share: f64| -> Vec<f64> {
            old.iter()
                .zip(known)
                .map(|(old, known)| known + (old - known) / share)
                .collect()
        };

        let mut error: f64 = 0.0;
        let mut rows = Vec::new();
        for nurbs in tracks {
            let mut left = vec![row(nurbs, replaced.start - 1).to_vec()];
            for i in replaced.start..unmet {
                left.push(beyond(row(nurbs, i), &left[left.len() - 1], share(i)));
            }
            let mut right = vec![row(nurbs, replaced.end).to_vec()];
            for i in (unmet + 1..replaced.end).rev() {
                right.push(beyond(
                    row(nurbs, i),
                    &right[right.len() - 1],
                    1.0 - share(i),
                ));
            }

            let pairs = left[left.len() - 1].iter().zip(&right[right.len() - 1]);
            let blend: Vec<f64> = pairs.map(|(a, b)| a + share(unmet) * (b - a)).collect();
            error = error.max(self.distance(&blend, row(nurbs, unmet)));
            rows.push(
                left[1..]
                    .iter()
                    .chain(right[1..].iter().rev())
                    .flatten()
                    .copied()
                    .collect(),
            );
        }

        let mut weights = rows
            .iter()
            .flat_map(|rows: &Vec<f64>| rows.iter().skip(WIDTH - 1).step_by(WIDTH));
        if weights.any(|&weight| weight <= 0.0) {
            error = f64::INFINITY;
        }

        Removal {
            knot,
            replaced,
            rows,
            error,
        }
    }

    /// The ascending parameters near which `thin` may be too far from `first`.
    fn misses(&self, first: &[Nurbs], thin: &[Nurbs]) -> Result<Vec<f64>> {
        let basis = first[0].basis();
        let refined = thin
            .iter()
            .map(|nurbs| nurbs.refined(basis.knots().to_vec()));
        let refined: Vec<Nurbs> = refined.collect::<Result<_>>()?;

        let is_missed = |&i: &usize| {
            let mut pairs = first.iter().zip(&refined);
            pairs.any(|(a, b)| self.distance(row(a, i), row(b, i)) > self.tolerance)
        };
        Ok((0..basis.count())
            .filter(is_missed)
            .map(|i| basis.greville(i))
            .collect())
    }
}

fn applied(tracks: &[Nurbs], removals: &[Removal]) -> Result<Vec<Nurbs>> {
    let old = tracks[0].basis();
    let is_kept = |i: &usize| {
        removals
            .binary_search_by_key(i, |removal| removal.knot)
            .is_err()
    };
    let knots: Vec<f64> = (0..old.knots().len())
        .filter(is_kept)
        .map(|i| old.knots()[i])
        .collect();
    let basis = Basis::new(old.degree(), knots)?;

    let thinned = |(track, nurbs): (usize, &Nurbs)| {
        let width = nurbs.row_width();
        let mut rows = Vec::new();
        let mut copied = 0;
        for removal in removals {
            rows.extend(&nurbs.0.rows[copied * width..removal.replaced.start * width]);
            rows.extend(&removal.rows[track]);
            copied = removal.replaced.end;
        }
        rows.extend(&nurbs.0.rows[copied * width..]);

        let mut bases = nurbs.0.bases.clone();
        bases[0] = basis.clone();
        Nurbs::from_rows(bases, rows)
    };
    Ok(tracks.iter().enumerate().map(thinned).collect())
}
