//! Where a net's control points stand on the ground, and fields over them.

use crate::base::buffer;
use crate::geo::Place;
use crate::spline::Basis;
use rayon::prelude::*;

/// Smooth fields are computed at no more control points than this along an axis, and interpolated.
const SMOOTH_FIELD: usize = 160;

/// Where the control points stand.
pub struct Stands(Vec<f64>, Vec<f64>);

impl Stands {
    pub fn new(bases: &[Basis]) -> Self {
        let along = |axis: usize| {
            bases.get(axis).map_or(vec![0.0], |basis| {
                (0..basis.count()).map(|i| basis.greville(i)).collect()
            })
        };
        Self(along(0), along(1))
    }

    pub fn len(&self) -> usize {
        self.0.len() * self.1.len()
    }

    pub fn place(&self, index: usize) -> Place {
        [self.0[index / self.1.len()], self.1[index % self.1.len()]]
    }

    /// A field of `width` numbers at every control point, computed at some and interpolated between.
    pub fn smooth_field(&self, width: usize, field: impl Fn(Place, &mut [f64]) + Sync) -> Vec<f64> {
        let step = if self.1.len() == 1 {
            1
        } else {
            (self.len().isqrt()).div_ceil(SMOOTH_FIELD)
        };
        let counts = [self.0.len(), self.1.len()].map(|count| count.div_ceil(step) + 1);
        let at = |stands: &[f64], i: usize| stands[(i * step).min(stands.len() - 1)];
        let mut coarse = vec![0.0; counts[0] * counts[1] * width];
        coarse
            .par_chunks_mut(width)
            .enumerate()
            .for_each(|(k, out)| {
                field(
                    [at(&self.0, k / counts[1]), at(&self.1, k % counts[1])],
                    out,
                )
            });
        buffer::build_rows(self.len(), width, |index, out| {
            let (i, j) = (index / self.1.len(), index % self.1.len());
            let (a, b) = (
                (i % step) as f64 / step as f64,
                (j % step) as f64 / step as f64,
            );
            for (offset, weight) in [
                (0, (1.0 - a) * (1.0 - b)),
                (1, (1.0 - a) * b),
                (counts[1], a * (1.0 - b)),
                (counts[1] + 1, a * b),
            ] {
                crate::base::vector::add_scaled(
                    out,
                    weight,
                    &coarse[(i / step * counts[1] + j / step + offset) * width..],
                );
            }
        })
    }

    /// The distance from each control point to the nearest site. Each site marks the control points
    /// around it, and two sweeps hand the marks on (Danielsson), which errs by a fraction of a cell at most.
    pub fn distances(&self, sites: &[Place]) -> Vec<f64> {
        let (rows, columns) = (self.0.len(), self.1.len());
        let mut nearest = vec![(f64::INFINITY, sites[0]); self.len()];
        let offer = |known: &mut (f64, Place), place: Place, site: Place| {
            let squared = (site[0] - place[0]).powi(2) + (site[1] - place[1]).powi(2);
            if squared < known.0 {
                *known = (squared, site);
            }
        };
        let around = |stands: &[f64], at: f64| {
            let after = stands.partition_point(|&stand| stand < at);
            after.saturating_sub(1)..(after + 1).min(stands.len())
        };
        for &site in sites {
            let near = around(&self.1, site[1]);
            for (i, j) in around(&self.0, site[0]).flat_map(|i| near.clone().map(move |j| (i, j))) {
                offer(&mut nearest[i * columns + j], [self.0[i], self.1[j]], site);
            }
        }
        for (from, i) in (0..rows)
            .map(|i| (i.saturating_sub(1), i))
            .chain((1..rows).rev().map(|i| (i, i - 1)))
        {
            let mut hand = |source: usize, j: usize| {
                let site = nearest[source].1;
                offer(&mut nearest[i * columns + j], [self.0[i], self.1[j]], site);
            };
            (0..columns).for_each(|j| hand(from * columns + j, j));
            (1..columns).for_each(|j| hand(i * columns + j - 1, j));
            (1..columns)
                .rev()
                .for_each(|j| hand(i * columns + j, j - 1));
        }
        buffer::build_rows(self.len(), 1, |i, out| out[0] = nearest[i].0.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::distance;

    #[test]
    fn swept_distances_are_those_of_a_full_search() {
        let uneven = |count: i32| {
            (0..count)
                .map(|i| (f64::from(i) / f64::from(count)).powi(2))
                .collect()
        };
        let sites: Vec<Place> = (0..40)
            .map(|i| [f64::from(i).sin().abs(), f64::from(i * i).cos().abs()])
            .collect();
        let stands = Stands(uneven(50), uneven(70));
        for (i, found) in stands.distances(&sites).into_iter().enumerate() {
            let exact = sites
                .iter()
                .map(|site| distance(site, &stands.place(i)))
                .fold(9.0, f64::min);
            assert!((found - exact).abs() < 0.01, "{found} {exact}");
        }
    }
}
