//! Which points each trial fit leaves out.
//!
//! Single points tell how well a fit predicts beside the data. Whole tiles tell how it behaves in
//! the gaps between survey lines, which no single point can.

use crate::geo::stations::Groups;

/// Folds are left out until this many points have been predicted.
const ENOUGH_HELD_OUT: usize = 10_000;
const FOLDS: usize = 10;
/// Few points get more folds, up to this many, since every one left out is missed.
const MOST_SMALL_FOLDS: usize = 30;
/// A fit leaves out one tile in this many, at most.
const TILE_FOLDS: usize = 16;

/// What is left out together.
pub struct Parts {
    /// Single points, or repeats at one place.
    pub stations: Groups,
    /// Squares about as wide as the gaps in the data; there may be none.
    pub tiles: Groups,
    /// How much the error in tiles counts, beside 1 for the error at stations.
    pub tile_weight: f64,
}

/// The fit that leaves a point out by itself, and the one that leaves out its tile.
#[derive(Clone, Copy)]
pub struct Folds {
    own: u16,
    tile: u16,
}

impl Folds {
    pub const NONE: Self = Self {
        own: u16::MAX,
        tile: u16::MAX,
    };

    #[inline(always)]
    pub fn is_left_out_of(self, fit: usize) -> bool {
        fit == usize::from(self.own) || fit == usize::from(self.tile)
    }

    /// The fit that lacks this point but has its neighbours, if it is among the first `fits`.
    pub fn alone(self, fits: usize) -> Option<usize> {
        Some(self.own.into()).filter(|&fit| fit < fits && self.own != self.tile)
    }

    pub fn with_tile(self, fits: usize) -> Option<usize> {
        Some(self.tile.into()).filter(|&fit| fit < fits)
    }
}

/// A fixed shuffle into `count` equal folds, so that none follows a rhythm in the data.
fn shuffled(items: usize, count: usize) -> Vec<u16> {
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut folds: Vec<u16> = (0..items).map(|i| (i % count) as u16).collect();
    for i in (1..items).rev() {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        folds.swap(i, (state >> 33) as usize % (i + 1));
    }
    folds
}

/// Each point's folds, and the number of fits worth making.
pub fn deal(
    Parts {
        stations, tiles, ..
    }: &Parts,
) -> (Vec<Folds>, usize) {
    let places = stations.count;
    let count = (3000 / places)
        .clamp(FOLDS, MOST_SMALL_FOLDS)
        .max(places / ENOUGH_HELD_OUT)
        .min(places);
    let (of_stations, of_tiles) = (
        shuffled(places, count),
        shuffled(tiles.count, count.clamp(TILE_FOLDS, MOST_SMALL_FOLDS)),
    );
    let folds = |(i, &station): (usize, &u32)| Folds {
        own: of_stations[station as usize],
        tile: tiles
            .of_points
            .get(i)
            .map_or(u16::MAX, |&tile| of_tiles[tile as usize]),
    };
    let fits = (ENOUGH_HELD_OUT * count)
        .div_ceil(places)
        .next_multiple_of(2)
        .min(count);
    (
        stations.of_points.iter().enumerate().map(folds).collect(),
        fits,
    )
}
