//! Measurements repeated at one place, or nearly. Cross-validation has to leave them out together,
//! or each is predicted by its twin and the surface looks perfect.

use super::Place;
use super::neighbours::{MOST, Tree};
use crate::base::number::median;
use std::collections::HashMap;
use std::hash::Hash;

/// A station is this share of the usual distance that holds [`MOST`] other places.
const SIZE: f64 = 0.01;
/// Fewer repeats than this share are mere chance, and do no harm.
const CHANCE: f64 = 0.2;
const PROBES: usize = 200;

#[derive(Default)]
pub struct Groups {
    /// For each point, a number below `count`.
    pub of_points: Vec<u32>,
    pub count: usize,
}

/// Numbers the keys in the order of their first appearance.
fn grouped<Key: Hash + Eq>(keys: impl Iterator<Item = Key>) -> Groups {
    let mut numbers = HashMap::new();
    let number = |key: Key| {
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    };
    Groups {
        of_points: keys.map(number).collect(),
        count: numbers.len(),
    }
}

/// The squares of a raster, whose lines avoid the first place and round offsets from it.
pub fn squares(places: &[Place], side: f64) -> Groups {
    grouped(places.iter().map(|place| {
        [0, 1].map(|axis| ((place[axis] - places[0][axis]) / side + 0.382).floor() as i64)
    }))
}

/// One place of each group.
pub fn firsts(places: &[Place], groups: &Groups) -> Vec<Place> {
    let mut firsts = Vec::with_capacity(groups.count);
    for (&place, &group) in places.iter().zip(&groups.of_points) {
        firsts.extend((group as usize == firsts.len()).then_some(place));
    }
    firsts
}

fn probes(places: &[Place]) -> impl Iterator<Item = Place> + '_ {
    places
        .iter()
        .copied()
        .step_by(places.len().div_ceil(PROBES) | 1)
}

fn station_size(places: &[Place], tree: &Tree) -> f64 {
    SIZE * median(
        &mut probes(places)
            .map(|place| tree.reach(place, MOST))
            .collect::<Vec<f64>>(),
    )
}

/// Each point is its own station, unless repeats are common. `tree` holds the places.
pub fn stations(places: &[Place], tree: &Tree) -> Groups {
    let each_alone = || Groups {
        of_points: (0..places.len() as u32).collect(),
        count: places.len(),
    };
    let size = station_size(places, tree);
    let repeats = probes(places)
        .filter(|&place| tree.reach(place, 2) <= size)
        .count();
    if (repeats as f64) < CHANCE * probes(places).count() as f64 {
        return each_alone();
    }
    let exact = grouped(places.iter().map(|place| place.map(f64::to_bits)));
    let distinct = firsts(places, &exact);
    let size = station_size(&distinct, &Tree::new(distinct.iter().copied()));
    let near = if size.is_normal() {
        squares(places, size)
    } else {
        exact
    };
    if (3.0..(1.0 - CHANCE) * places.len() as f64).contains(&(near.count as f64)) {
        near
    } else {
        each_alone()
    }
}
