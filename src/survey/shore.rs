//! The shore: where the bed meets the water's level, and how far off a place lies.

use crate::base::number::distance;
use crate::geo::neighbours::Tree;
use crate::geo::network::nearest_on_side;
use crate::geo::{Place, Region};

/// Whatever the spacing asked for, a shore has no more points than about this.
const MOST_POINTS: f64 = 20_000.0;

/// A wall may be drawn this far from the shore, as a share of the water's size.
const ON_WALL: f64 = 0.02;

/// Points along every ring, at most about `spacing` apart.
pub fn along(region: &Region, spacing: f64) -> Vec<Place> {
    let rings = region.rings();
    let sides = |ring: &Vec<Place>| {
        (0..ring.len())
            .map(|i| [ring[i], ring[(i + 1) % ring.len()]])
            .collect::<Vec<_>>()
    };
    let length = |ring: &Vec<Place>| sides(ring).iter().map(|[a, b]| distance(a, b)).sum::<f64>();
    let spacing = spacing.max(rings.iter().map(length).sum::<f64>() / MOST_POINTS);

    let mut points = Vec::new();
    for ring in &rings {
        let step = length(ring) / (length(ring) / spacing).ceil().max(3.0);
        let mut ahead = step / 2.0;
        for [a, b] in sides(ring) {
            let side = distance(&a, &b);
            while ahead < side {
                points.push([0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * ahead / side));
                ahead += step;
            }
            ahead -= side;
        }
    }
    points
}

/// Those of the points [`along`] a region that lie on any of the `walls`, and the others.
pub fn parted(region: &Region, walls: &[Vec<Place>], spacing: f64) -> (Vec<Place>, Vec<Place>) {
    let reach = ON_WALL * region.area().sqrt();
    let is_on = |&[a, b]: &[Place; 2], place: Place| {
        let (share, distance) = nearest_on_side(a, b, place);
        distance
            <= if share == 0.0 || share == 1.0 {
                spacing.min(reach)
            } else {
                reach
            }
    };
    let is_on_wall = |&place: &Place| {
        walls
            .iter()
            .flat_map(|wall| wall.array_windows())
            .any(|side| is_on(side, place))
    };
    along(region, spacing).into_iter().partition(is_on_wall)
}

/// A bed changes less along a bank than across it. With this as a third
/// coordinate, places equally far from the shore are nearer each other.
pub struct Offshore {
    shore: Tree,
    /// The coordinate levels off at this distance, or it would put a crease along
    /// the middle of the water.
    limit: f64,
}

impl Offshore {
    /// `ground` is a fair sample of the water.
    pub fn new(shore: &[Place], ground: &[Place]) -> Self {
        let shore = Tree::new(shore.iter().copied());
        let farthest = ground
            .iter()
            .map(|&place| shore.reach(place, 1))
            .fold(1e-9, f64::max);
        Self {
            shore,
            limit: farthest / 2.0,
        }
    }

    pub fn distance(&self, place: Place) -> f64 {
        self.shore.reach(place, 1)
    }

    pub fn coordinate(&self, distance: f64) -> f64 {
        self.limit * (distance / self.limit).tanh()
    }
}
