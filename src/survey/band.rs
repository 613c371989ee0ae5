//! The tracks of a band: a calibrated half-width, and the points' own spread.
//!
//! Each track's distance from the crisp one is itself a spline whose control points
//! have one sign, so the band cannot turn inside out.

use super::nodes::Nodes;
use crate::base::vector::add_scaled;
use crate::base::{Interval, Result, buffer};
use crate::fuzzy::item::enclose;
use crate::fuzzy::{Array, Kind, Layout, MOST_TRACKS};
use crate::geo::Place;
use crate::geo::neighbours::Tree;
use crate::model::{Axis, Spline};
use crate::spline::Net;
use crate::spline::net::acting;

/// The points' own spread at a place is the mean of so many neighbours', weighted
/// by nearness,
const NEIGHBOURS: usize = 4;
/// among about this many points at most.
const SAMPLE: usize = 200_000;

/// Around `heights`, a net of one channel over x or over x and y.
pub struct Band<'a> {
    heights: &'a Net,
    data: &'a Array,
    nodes: Nodes,
    kind: Kind,
    /// How far each track lies above each control point.
    offsets: Vec<f64>,
    /// The mean half-width that the points' own spread gives it.
    pub own_spread: f64,
}

impl<'a> Band<'a> {
    /// With one of `half_widths` for each control point.
    pub fn new(heights: &'a Net, data: &'a Array, half_widths: &[f64]) -> Result<Self> {
        let kind = data.layout.kind.joined(Kind::TYPE1)?;
        let nodes = Nodes::new(&heights.bases);
        let offsets = buffer::zeros(nodes.len() * kind.tracks());
        let mut band = Self {
            heights,
            data,
            nodes,
            kind,
            offsets,
            own_spread: 0.0,
        };
        if data.layout.kind != Kind::CRISP {
            band.add_own_spread();
        }

        for (offsets, half_width) in band
            .offsets
            .chunks_exact_mut(kind.tracks())
            .zip(half_widths)
        {
            for (track, offset) in offsets.iter_mut().enumerate() {
                *offset += half_width * kind.track(track).side.sign();
            }
        }
        Ok(band)
    }

    fn place(&self, index: usize) -> Place {
        let point = self.data.crisp(index);
        [point[0], if point.len() > 2 { point[1] } else { 0.0 }]
    }

    /// How far each track of a point lies from its crisp height. Doubt about its
    /// position counts by the slope there, in whichever direction does most harm.
    fn own_offsets(&self, index: usize) -> [f64; MOST_TRACKS] {
        let axes = self.heights.bases.len();
        let crisp = self.data.crisp(index);
        let track = |track: usize| {
            self.data
                .layout
                .widened_track(self.data.row(index), self.kind, track)
        };
        let tracks = self.kind.tracks();

        let mut offsets = [0.0; MOST_TRACKS];
        for axis in 0..=axes {
            let mut shifts: [f64; MOST_TRACKS] = std::array::from_fn(|own| {
                if own < tracks {
                    track(own)[axis] - crisp[axis]
                } else {
                    0.0
                }
            });
            if axis < axes && shifts.iter().any(|&shift| shift != 0.0) {
                let mut slope = [0.0];
                self.heights
                    .derivative(&crisp[..axes], &[1 - axis, axis][..axes], &mut slope);
                shifts = shifts.map(|shift| shift * slope[0]);
            }
            enclose(&mut shifts[..tracks]);
            add_scaled(&mut offsets, 1.0, &shifts);
        }
        offsets
    }

    fn add_own_spread(&mut self) {
        let tracks = self.kind.tracks();
        let sample: Vec<usize> = (0..self.data.len())
            .step_by(self.data.len().div_ceil(SAMPLE))
            .collect();
        let tree = Tree::new(sample.iter().map(|&index| self.place(index)));
        let own = buffer::build_rows(sample.len(), tracks, |k, out| {
            out.copy_from_slice(&self.own_offsets(sample[k])[..tracks])
        });

        self.offsets = self.nodes.smooth_field(tracks, |place, out| {
            let nearest = tree.nearest(place, NEIGHBOURS, |_| true);
            let reach = nearest
                .iter()
                .fold(f64::MIN_POSITIVE, |reach, (distance, _)| {
                    distance.max(reach)
                });
            let weight = |distance: f64| 1.0 / (0.05 + distance / reach).powi(2);
            let total: f64 = nearest.iter().map(|(distance, _)| weight(distance)).sum();
            for (distance, k) in nearest.iter() {
                add_scaled(out, weight(distance) / total, &own[k * tracks..]);
            }
        });
        let widths = own
            .chunks_exact(tracks)
            .map(|offsets| offsets[tracks - 1] - offsets[0]);
        self.own_spread = widths.sum::<f64>() / (2 * sample.len()) as f64;
    }

    /// Widens the band around each point that it misses. The weights at a place sum
    /// to 1, so moving all its control points by the shortfall moves the band by as much.
    pub fn enclose_all(&mut self) {
        let tracks = self.kind.tracks();
        let margin = 1e-12 * Interval::spanning(self.heights.rows.iter().copied()).magnitude();
        for index in 0..self.data.len() {
            let terms = acting(&self.heights.bases, &self.place(index));
            let blended = |value: &dyn Fn(usize) -> f64| {
                terms
                    .iter()
                    .map(|&(i, weight)| weight * value(i))
                    .sum::<f64>()
            };
            let residual = self.data.height(index) - blended(&|i| self.heights.rows[i]);
            let own = self.own_offsets(index);

            for (track, side) in [(0, -1.0), (tracks - 1, 1.0)] {
                let reached = blended(&|i| self.offsets[i * tracks + track]);
                let shortfall = (side * (residual + own[track] - reached) + margin).max(0.0);
                for &(i, _) in &terms {
                    self.offsets[i * tracks + track] += side * shortfall;
                }
            }
        }
    }

    /// The graph of the heights, with every track held within `limits`.
    pub fn spline(&self, limits: Interval) -> Result<Spline> {
        let axes = self.heights.bases.len();
        let layout = Layout::new(self.kind, axes + 1);
        let control = buffer::build_rows(self.nodes.len(), layout.width(), |i, out| {
            let offsets = &self.offsets[i * self.kind.tracks()..];
            for (point, offset) in out.chunks_exact_mut(axes + 1).zip(offsets) {
                point[..axes].copy_from_slice(&self.nodes.place(i)[..axes]);
                point[axes] = limits.clamp(self.heights.rows[i] + offset);
            }
        });

        let axes = self
            .heights
            .bases
            .iter()
            .cloned()
            .map(Axis::crisp)
            .collect();
        Spline::new(
            axes,
            Array::with_counts(layout, &self.heights.counts(), control),
            None,
        )
    }
}
