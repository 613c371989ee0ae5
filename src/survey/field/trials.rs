//! Cross-validation that resembles the map.
//!
//! A site is predicted with all its neighbours within some radius left out. The
//! radii are drawn from the distances between the map's places and the data, so
//! that what does well here does well between the lines (Milà et al., 2022).

use super::covariance::Covariance;
use super::kriging::{Kriging, Prediction};
use super::levels::Levels;
use super::site::Site;
use crate::base::number::distance;
use crate::base::random::scrambled;
use rayon::prelude::*;

/// From each level in turn.
pub const NEIGHBOURS: [usize; 4] = [8, 6, 6, 4];
/// Each trial's radius is one of these shares of a drawn distance. The small ones
/// tell noise from relief.
const SHARES: [f64; 4] = [0.0, 0.25, 1.0, 1.0];
/// A trial with the whole radius also leaves out up to so many pings before and
/// after its target, which may share its error however slowly the boat went.
const ROWS: f64 = 30.0;

pub struct Trial {
    pub target: usize,
    neighbours: Vec<u32>,
}

pub struct Trials(pub Vec<Trial>);

/// Up to `most` of the first `count` sites, spread evenly, each with a number to
/// draw its radius by. Another `seed` gives others.
pub fn targets(count: usize, most: usize, seed: usize) -> Vec<(usize, u64)> {
    let chosen = count.min(most);
    let target = |k: usize| {
        let draw = scrambled(k + (seed << 32));
        let stretch = k * count / chosen..(k + 1) * count / chosen;
        (stretch.start + (draw >> 40) as usize % stretch.len(), draw)
    };
    (0..chosen).map(target).collect()
}

/// The draw of a trial that leaves out its target alone.
pub fn without_gap(draw: u64) -> u64 {
    draw - draw % SHARES.len() as u64
}

/// What a trial leaves out around its target.
struct Omission {
    radius: f64,
    /// Pings before and after it.
    rows: f64,
}

impl Omission {
    /// Separate bits of the random `draw` choose the share, the gap and the number of pings.
    fn drawn(draw: u64, gaps: &[f64]) -> Self {
        let share = SHARES[draw as usize % SHARES.len()];
        let gap = gaps[(draw >> 8) as usize % gaps.len()];
        let pings = ROWS * f64::from((draw >> 24) as u8) / f64::from(u8::MAX);
        Self {
            radius: share * gap,
            rows: if share == 1.0 { pings } else { 0.0 },
        }
    }
}

impl Trials {
    pub fn new(sites: &[Site], levels: &Levels, gaps: &[f64], targets: Vec<(usize, u64)>) -> Self {
        let trial = |(target, draw): (usize, u64)| {
            let Site { place, row, .. } = sites[target];
            let Omission { radius, rows } = Omission::drawn(draw, gaps);
            let is_left = |index: usize| {
                let site = &sites[index];
                index != target
                    && (site.row - row).abs() >= rows
                    && distance(&site.place, &place) >= radius
            };

            let mut neighbours = Vec::new();
            levels.choose(place, radius / 2.0, &NEIGHBOURS, is_left, &mut neighbours);
            (!neighbours.is_empty()).then_some(Trial { target, neighbours })
        };
        Self(targets.into_par_iter().filter_map(trial).collect())
    }

    /// The rise and the run from each target to its nearest neighbour.
    pub fn nearest_pairs(&self, sites: &[Site]) -> impl Iterator<Item = (f64, f64)> {
        self.0.iter().map(|trial| {
            let target = &sites[trial.target];
            let neighbour = &sites[trial.neighbours[0] as usize];
            (
                target.height - neighbour.height,
                distance(&target.place, &neighbour.place),
            )
        })
    }
}

impl Trial {
    /// From the target to the nearest site that it is predicted from.
    pub fn gap(&self, sites: &[Site]) -> f64 {
        distance(
            &sites[self.target].place,
            &sites[self.neighbours[0] as usize].place,
        )
    }

    /// The prediction of the target, or of one of its soundings.
    pub fn predict(&self, covariance: &Covariance, sites: &[Site], site: &Site) -> Prediction {
        Kriging::new(covariance, sites, &self.neighbours).predict(site)
    }
}
