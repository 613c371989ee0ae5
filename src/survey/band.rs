//! A band that holds a stated share of unseen points, and the points' own spread.
//!
//! Its half-width is itself a spline with no negative control point, so it cannot turn inside out.

use super::evidence::Evidence;
use super::stands::Stands;
use super::width::half_widths;
use crate::base::{Result, buffer, number};
use crate::fuzzy::{Array, Kind, Layout, MOST_TRACKS};
use crate::geo::Place;
use crate::model::{Axis, Spline};
use crate::spline::Net;
use crate::spline::net::acting;

/// The points' own spread is the mean of this many neighbours', weighted by nearness.
const SPREAD_NEIGHBOURS: usize = 4;

/// How far each track of a point lies from its crisp height, once widened to `kind`.
fn own_offsets(data: &Array, kind: Kind, index: usize, out: &mut [f64]) {
    let crisp = data.crisp(index).height();
    for (track, out) in out.iter_mut().enumerate() {
        *out = data
            .layout
            .widened_track(data.row(index), kind, track)
            .height()
            - crisp;
    }
    crate::fuzzy::item::enclose(out);
}

/// The graph of `heights`, a net of one channel over x or over x and y, with its band as tracks.
pub fn banded(heights: &Net, evidence: &Evidence<'_>, coverage: f64) -> Result<Spline> {
    let (data, bases, axes) = (evidence.data, &heights.bases[..], heights.bases.len());
    let kind = data.layout.kind.joined(Kind::TYPE1)?;
    let (tracks, stands, tree) = (kind.tracks(), Stands::new(bases), &evidence.tree);
    let half_widths = half_widths(heights, evidence, coverage)?;
    let mut offsets = match data.layout.kind {
        Kind::CRISP => buffer::zeros(stands.len() * tracks),
        _ => stands.smooth_field(tracks, |place, out| {
            let (nearest, mut own) = (
                tree.nearest(place, SPREAD_NEIGHBOURS, |_| true),
                [0.0; MOST_TRACKS],
            );
            let reach = nearest
                .iter()
                .last()
                .map_or(0.0, |(distance, _)| distance)
                .max(f64::MIN_POSITIVE);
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
            .for_each(|(track, offset)| *offset += half_width * kind.track(track).side.sign());
    }
    if coverage == 1.0 {
        enclose_all(heights, data, &evidence.sites, kind, &mut offsets);
    }
    let layout = Layout::new(kind, axes + 1);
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
    let (tracks, mut own) = (kind.tracks(), [0.0; MOST_TRACKS]);
    let margin = 1e-12 * number::extent(heights.rows.iter().map(|z| z.abs()))[1];
    for (index, &site) in sites.iter().enumerate() {
        let terms = acting(&heights.bases, &site);
        let miss = data.crisp(index)[heights.bases.len()]
            - terms
                .iter()
                .map(|(i, weight)| weight * heights.rows[*i])
                .sum::<f64>();
        own_offsets(data, kind, index, &mut own[..tracks]);
        for (track, side) in [(0, -1.0), (tracks - 1, 1.0)] {
            let reached: f64 = terms
                .iter()
                .map(|(i, weight)| weight * offsets[i * tracks + track])
                .sum();
            let shortfall = (side * (miss + own[track] - reached) + margin).max(0.0);
            terms
                .iter()
                .for_each(|(i, _)| offsets[i * tracks + track] += side * shortfall);
        }
    }
}
