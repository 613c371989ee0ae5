//! The parts of a survey that cross-validation leaves out: stations, and tiles as wide as its gaps.

use crate::base::number::median;
use crate::geo::Place;
use crate::geo::neighbours::Tree;
use crate::geo::stations::{firsts, squares, stations};
use crate::survey::scattered::Parts;

const PROBES: usize = 600;
/// A tile is this many times as wide as a large distance to the data.
const SIDE: f64 = 4.0;
/// It takes many tiles to judge a fit by. Between a few survey lines, a few still tell the band
/// more than smaller ones would, which test only along the lines.
const MANY_TILES: usize = 48;
const FEW_TILES: usize = 8;
/// Tiles with fewer stations say nothing that single stations do not.
const LEAST_STATIONS: usize = 4;
/// Where the data have real gaps, the error in them counts this much.
const WEIGHT: f64 = 0.25;
/// The gaps of an even scatter, in spacings, are a little less than this.
const EVEN: f64 = 0.7;

/// `tree` holds at least `all`.
pub fn parts(all: &[Place], tree: &Tree) -> Parts {
    let stations = stations(all, tree);
    let places = firsts(all, &stations);
    let without_repeats = (places.len() < all.len()).then(|| Tree::new(places.iter().copied()));
    let tree = without_repeats.as_ref().unwrap_or(tree);
    // Irrational steps spread the probes over the list, and midpoints keep them among the data.
    let pick = |probe: usize, step: f64| {
        places[((probe as f64 * step).fract() * places.len() as f64) as usize]
    };
    let probes =
        || (1..=PROBES).map(|probe| [pick(probe, 0.754_877_666), pick(probe, 0.569_840_291)]);
    let mut gaps: Vec<f64> = probes()
        .map(|[a, b]| tree.reach([0, 1].map(|axis| a[axis].midpoint(b[axis])), 1))
        .collect();
    let gap = *gaps
        .select_nth_unstable_by(PROBES * 3 / 4, f64::total_cmp)
        .1;
    let spacing = median(
        &mut probes()
            .map(|[a, _]| tree.reach(a, 1 + LEAST_STATIONS))
            .collect::<Vec<f64>>(),
    );
    let realness = (gap / spacing.max(f64::MIN_POSITIVE) - EVEN).clamp(0.0, 1.0);
    let least = if realness < 1.0 {
        MANY_TILES
    } else {
        FEW_TILES
    };
    let mut sizes = [1.0, 0.5, 0.25]
        .into_iter()
        .map(|share| squares(all, share * SIDE * gap.max(EVEN * spacing)));
    let tiles = sizes
        .find(|tiles| (least..=places.len() / LEAST_STATIONS).contains(&tiles.count))
        .unwrap_or_default();
    Parts {
        stations,
        tile_weight: if tiles.count >= MANY_TILES {
            WEIGHT * realness
        } else {
            0.0
        },
        tiles,
    }
}
