//! A band that holds a stated share of unseen points.
//!
//! Its half-width is `factor · scatter(place) · growth(distance to the data)`. Scatter is the mean
//! size of the nearest cross-validated misses, and the factor is the conformal quantile of those
//! misses, each measured against a width that it had no part in. The half-width is itself a spline
//! with no negative control point, so the band cannot turn inside out.

use super::neighbours::Tree;
use super::{Place, places};
use crate::base::number::{self, median};
use crate::base::{Result, buffer, fail, work};
use crate::fuzzy::{Array, Kind, Layout};
use crate::model::{Axis, Spline};
use crate::spline::basis::NO_VALUES;
use crate::spline::scattered::HeldOut;
use crate::spline::{Basis, Net};
use rayon::prelude::*;

/// The neighbourhoods, and the powers of distance, among which the misses choose.
const NEIGHBOURHOODS: [usize; 3] = [8, 16, 32];
const GROWTHS: [f64; 4] = [0.25, 0.5, 0.75, 1.0];
/// The overall mean miss counts as so many neighbours, so that a few lucky ones cannot close the band.
const PRIORS: [f64; 3] = [0.25, 2.0, 16.0];
/// The points' own spread is the mean of this many neighbours', weighted by nearness.
const SPREAD_NEIGHBOURS: usize = 4;
/// Smooth fields are computed at no more control points than this along an axis, and interpolated.
const SMOOTH_FIELD: usize = 160;
const MOST_MISSES: usize = 20_000;

pub struct Evidence<'a> {
    /// 2D or 3D points, whose last coordinate the net fits.
    pub data: &'a Array,
    pub held_out: Vec<HeldOut>,
    /// A held-out point was predicted without the points of its own fold.
    pub fold_of: &'a (dyn Fn(usize) -> u32 + Sync),
}

/// The control points that act at a place, with their weights.
fn acting(bases: &[Basis], place: Place) -> smallvec::SmallVec<[(usize, f64); 16]> {
    let mut terms = smallvec::smallvec![(0, 1.0)];
    for (basis, t) in bases.iter().zip(place) {
        let (span, mut values) = (basis.span(t), NO_VALUES);
        let values = &mut values[..=basis.degree()];
        basis.values(span, t, values);
        let local = || (span - basis.degree()..).zip(values.iter());
        let outer: smallvec::SmallVec<[(usize, f64); 16]> = terms;
        terms = outer
            .iter()
            .flat_map(|(index, factor)| {
                local().map(move |(i, value)| (index * basis.count() + i, factor * value))
            })
            .collect();
    }
    terms
}

/// Where the control points stand.
struct Stands(Vec<f64>, Vec<f64>);

impl Stands {
    fn new(bases: &[Basis]) -> Self {
        let along = |axis: usize| {
            bases.get(axis).map_or(vec![0.0], |basis| (0..basis.count()).map(|i| basis.greville(i)).collect())
        };
        Self(along(0), along(1))
    }

    fn len(&self) -> usize {
        self.0.len() * self.1.len()
    }

    fn place(&self, index: usize) -> Place {
        [self.0[index / self.1.len()], self.1[index % self.1.len()]]
    }

    /// A field of `width` numbers at every control point, computed at some and interpolated between.
    fn smooth_field(&self, width: usize, field: impl Fn(Place, &mut [f64]) + Sync) -> Vec<f64> {
        let step = if self.1.len() == 1 { 1 } else { (self.len().isqrt()).div_ceil(SMOOTH_FIELD) };
        let counts = [self.0.len(), self.1.len()].map(|count| count.div_ceil(step) + 1);
        let at = |stands: &[f64], i: usize| stands[(i * step).min(stands.len() - 1)];
        let mut coarse = vec![0.0; counts[0] * counts[1] * width];
        coarse
            .par_chunks_mut(width)
            .enumerate()
            .for_each(|(k, out)| field([at(&self.0, k / counts[1]), at(&self.1, k % counts[1])], out));
        buffer::build_rows(self.len(), width, |index, out| {
            let (i, j) = (index / self.1.len(), index % self.1.len());
            let (a, b) = ((i % step) as f64 / step as f64, (j % step) as f64 / step as f64);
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
}

/// How the width depends on the place, before the factor.
#[derive(Clone)]
struct Shaping {
    neighbours: usize,
    prior: f64,
    power: f64,
    usual_distance: f64,
    /// Each miss, as it would be at the data.
    sizes: Vec<f64>,
    mean_size: f64,
}

impl Shaping {
    fn growth(&self, distance: f64) -> f64 {
        let ratio = 1.0 + distance / self.usual_distance;
        (0..(4.0 * self.power) as i32)
            .fold((1.0, ratio.sqrt().sqrt()), |(product, root), _| (product * root, root))
            .0
    }

    fn scatter(&self, nearest: impl Iterator<Item = usize>) -> f64 {
        let prior = (self.prior * self.mean_size, self.prior);
        let (sum, count) =
            nearest.take(self.neighbours).fold(prior, |(sum, count), i| (sum + self.sizes[i], count + 1.0));
        (sum / count).max(f64::MIN_POSITIVE)
    }
}

fn half_widths(
    bases: &[Basis],
    evidence: &Evidence<'_>,
    sites: &[Place],
    tree: &Tree,
    coverage: f64,
) -> Result<Vec<f64>> {
    let stands = Stands::new(bases);
    let held: Vec<&HeldOut> =
        evidence.held_out.iter().step_by(evidence.held_out.len().div_ceil(MOST_MISSES)).collect();
    let misses = Tree::new(held.iter().map(|point| sites[point.index]));
    let gap = |place: Place, fold: Option<u32>| {
        tree.nearest(place, 1, |i| fold.is_none_or(|fold| (evidence.fold_of)(i) != fold))
            .iter()
            .next()
            .map_or(0.0, |(distance, _)| distance)
    };
    // Each held-out point sees the distances as the spline will blend them, with its fold away.
    let blended = |point: &&HeldOut| {
        let fold = Some((evidence.fold_of)(point.index));
        acting(bases, sites[point.index])
            .into_iter()
            .filter(|(_, weight)| *weight > 0.004)
            .map(|(control, weight)| weight * gap(stands.place(control), fold))
            .sum()
    };
    let distances: Vec<f64> = held.par_iter().map(blended).collect();
    let others = |(own, point): (usize, &&HeldOut)| {
        misses
            .nearest(sites[point.index], super::neighbours::MOST, |i| i != own)
            .iter()
            .map(|(_, i)| i as u32)
            .collect()
    };
    let neighbours: Vec<Vec<u32>> = held.par_iter().enumerate().map(others).collect();
    work::proceed()?;
    let usual_distance = median(&mut distances.clone())
        .max(number::extent(distances.iter().copied())[1] / 1000.0)
        .max(f64::MIN_POSITIVE);
    let widths_of = |shaping: &Shaping| -> Vec<f64> {
        neighbours
            .iter()
            .zip(&distances)
            .map(|(nearest, &distance)| {
                shaping.scatter(nearest.iter().map(|&i| i as usize)) * shaping.growth(distance)
            })
            .collect()
    };
    let candidate = |(power, neighbours, prior): (f64, usize, f64)| {
        let mut shaping =
            Shaping { neighbours, prior, power, usual_distance, sizes: Vec::new(), mean_size: 0.0 };
        shaping.sizes = held
            .iter()
            .zip(&distances)
            .map(|(point, &distance)| point.miss.abs() / shaping.growth(distance))
            .collect();
        shaping.mean_size = shaping.sizes.iter().sum::<f64>() / held.len() as f64;
        let widths = widths_of(&shaping);
        let mut scores: Vec<f64> =
            widths.iter().zip(&held).map(|(width, point)| point.miss.abs() / width).collect();
        let rank = (((scores.len() + 1) as f64 * coverage).ceil() as usize).min(scores.len());
        let factor =
            rank.checked_sub(1).map_or(0.0, |rank| *scores.select_nth_unstable_by(rank, f64::total_cmp).1);
        // The interval score of Gneiting and Raftery: width, and a price for each point left out.
        let price = 1.0 / (1.0 - coverage).max(0.01);
        let cost = |(width, point): (&f64, &&HeldOut)| {
            factor * width + price * (point.miss.abs() - factor * width).max(0.0)
        };
        (widths.iter().zip(&held).map(cost).sum::<f64>(), factor, shaping)
    };
    let choices = GROWTHS.into_iter().flat_map(|power| {
        NEIGHBOURHOODS.into_iter().flat_map(move |count| PRIORS.map(|prior| (power, count, prior)))
    });
    let best = choices.collect::<Vec<_>>().into_par_iter().map(candidate).min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((_, factor, shaping)) = best else { fail!("there are no points to set a band from") };
    let scatter = stands.smooth_field(1, |place, out| {
        out[0] = shaping.scatter(misses.nearest(place, shaping.neighbours, |_| true).iter().map(|(_, i)| i))
    });
    // Far from all data the power law means little; the whole relief is bound enough.
    let [lowest, highest] = evidence.data.extent(bases.len());
    let widest = (highest - lowest).max(number::extent(held.iter().map(|point| point.miss.abs()))[1]);
    Ok(buffer::build_rows(stands.len(), 1, |i, out| {
        out[0] = (factor * scatter[i] * shaping.growth(gap(stands.place(i), None))).min(widest)
    }))
}

/// How far each track of a point lies from its crisp height, with type-1 at the least.
fn own_offsets(data: &Array, kind: Kind, index: usize, out: &mut [f64]) {
    let (layout, row) = (data.layout, data.row(index));
    let height = |track: usize| row[layout.track(layout.kind.track_for(kind, track)).end - 1];
    out.iter_mut().enumerate().for_each(|(track, out)| *out = height(track) - height(kind.crisp_track()));
    crate::fuzzy::item::enclose(out);
}

/// The graph of `heights`, a net of one channel over x or over x and y, with its band as tracks.
pub fn banded(heights: &Net, evidence: &Evidence<'_>, coverage: f64) -> Result<Spline> {
    let (data, bases, axes) = (evidence.data, &heights.bases[..], heights.bases.len());
    let kind = data.layout.kind.max(Kind::Type1);
    let (tracks, middle, stands, sites) =
        (kind.tracks(), kind.crisp_track(), Stands::new(bases), places(data));
    let tree = Tree::new(sites.iter().copied());
    let half_widths = half_widths(bases, evidence, &sites, &tree, coverage)?;
    let mut offsets = match data.layout.kind {
        Kind::Crisp => buffer::zeros(stands.len() * tracks),
        _ => stands.smooth_field(tracks, |place, out| {
            let (nearest, mut own) = (tree.nearest(place, SPREAD_NEIGHBOURS, |_| true), [0.0; 5]);
            let reach = nearest.iter().last().map_or(0.0, |(distance, _)| distance).max(f64::MIN_POSITIVE);
            let weight = |distance: f64| 1.0 / (0.05 + distance / reach).powi(2);
            let total: f64 = nearest.iter().map(|(distance, _)| weight(distance)).sum();
            for (distance, index) in nearest.iter() {
                own_offsets(data, kind, index, &mut own[..tracks]);
                crate::base::vector::add_scaled(out, weight(distance) / total, &own);
            }
        }),
    };
    for (offsets, half_width) in offsets.chunks_exact_mut(tracks).zip(half_widths) {
        offsets
            .iter_mut()
            .enumerate()
            .for_each(|(track, offset)| *offset += half_width * f64::from(track.cmp(&middle) as i8));
    }
    if coverage == 1.0 {
        enclose_all(heights, data, &sites, kind, &mut offsets);
    }
    let layout = Layout::new(kind, axes + 1).with_zone(data.layout.zone);
    let control = buffer::build_rows(stands.len(), layout.width(), |i, out| {
        for (point, offset) in out.chunks_exact_mut(axes + 1).zip(&offsets[i * tracks..]) {
            point[..axes].copy_from_slice(&stands.place(i)[..axes]);
            point[axes] = heights.rows[i] + offset;
        }
    });
    Spline::new(
        bases.iter().cloned().map(Axis::crisp).collect(),
        Array::with_counts(layout, &heights.counts(), control),
        None,
    )
}

/// Widens the band around each point that it misses. The weights at a place sum to 1, so moving
/// all its control points by the shortfall moves the band by as much.
fn enclose_all(heights: &Net, data: &Array, sites: &[Place], kind: Kind, offsets: &mut [f64]) {
    let (tracks, mut own) = (kind.tracks(), [0.0; 5]);
    let margin = 1e-12 * number::extent(heights.rows.iter().map(|z| z.abs()))[1];
    for (index, &site) in sites.iter().enumerate() {
        let terms = acting(&heights.bases, site);
        let miss = data.crisp(index)[heights.bases.len()]
            - terms.iter().map(|(i, weight)| weight * heights.rows[*i]).sum::<f64>();
        own_offsets(data, kind, index, &mut own[..tracks]);
        for (track, side) in [(0, -1.0), (tracks - 1, 1.0)] {
            let reached: f64 = terms.iter().map(|(i, weight)| weight * offsets[i * tracks + track]).sum();
            let shortfall = (side * (miss + own[track] - reached) + margin).max(0.0);
            terms.iter().for_each(|(i, _)| offsets[i * tracks + track] += side * shortfall);
        }
    }
}
