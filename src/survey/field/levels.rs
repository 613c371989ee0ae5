//! The sites thinned again and again, for neighbours at several scales.
//!
//! The nearest sites to a place all lie on one line. Taking some from each of the
//! coarser levels reaches the other lines too.

use super::site::Site;
use crate::base::random::scrambled;
use crate::geo::Place;
use crate::geo::neighbours::{MOST, Tree};
use std::collections::HashSet;

/// The coarsest level has no more sites than this.
const FEWEST: usize = 8;

struct Resolution {
    /// It has at most one site in each square of this side.
    spacing: f64,
    sites: Vec<u32>,
    tree: Tree,
}

pub struct Levels(Vec<Resolution>);

impl Levels {
    pub fn new(sites: &[Site], cell: f64) -> Self {
        let mut kept: Vec<u32> = (0..sites.len() as u32).collect();
        kept.sort_by_key(|&index| scrambled(index as usize));

        let mut levels = Vec::new();
        let mut spacing = cell;
        loop {
            let tree = Tree::new(kept.iter().map(|&index| sites[index as usize].place));
            levels.push(Resolution {
                spacing,
                sites: kept.clone(),
                tree,
            });
            if kept.len() <= FEWEST {
                return Self(levels);
            }

            spacing *= 2.0;
            let mut taken = HashSet::new();
            kept.retain(|&index| {
                taken.insert(
                    sites[index as usize]
                        .place
                        .map(|at| (at / spacing).floor() as i64),
                )
            });
        }
    }

    pub fn cell(&self) -> f64 {
        self.0[0].spacing
    }

    /// Within which so many sites lie.
    pub fn distance(&self, place: Place, count: usize) -> f64 {
        self.0[0].tree.reach(place, count)
    }

    pub fn nearest(&self, place: Place, count: usize) -> impl Iterator<Item = usize> {
        let all = &self.0[0];
        let nearest = all.tree.nearest(place, count, |_| true);
        nearest
            .into_indexes()
            .map(|index| all.sites[index] as usize)
    }

    /// Adds to `chosen` the nearest sites that `accept` allows: so many from each
    /// level, starting at the last whose sites are at most `spacing` apart. The
    /// finest level makes up for any that the coarse ones lack.
    pub fn choose(
        &self,
        place: Place,
        spacing: f64,
        counts: &[usize],
        accept: impl Fn(usize) -> bool,
        chosen: &mut Vec<u32>,
    ) {
        let first = self
            .0
            .partition_point(|level| level.spacing <= spacing)
            .saturating_sub(1);
        let wanted = chosen.len() + counts.iter().sum::<usize>();
        let add = |level: &Resolution, count: usize, chosen: &mut Vec<u32>| {
            let is_new = |index: usize| {
                accept(level.sites[index] as usize) && !chosen.contains(&level.sites[index])
            };
            let nearest = level.tree.nearest(place, count, is_new);
            chosen.extend(nearest.into_indexes().map(|index| level.sites[index]));
        };

        for (level, &count) in self.0[first..]
            .iter()
            .zip(counts)
            .filter(|(_, count)| **count > 0)
        {
            add(level, count, chosen);
        }
        if chosen.len() < wanted {
            add(&self.0[0], (wanted - chosen.len()).min(MOST), chosen);
        }
    }
}
