//! A plane curve as a fine polygon: where it crosses itself, and how near a point is.

use super::space::{self, Vector};
use crate::base::{Result, work};
use crate::geo::Place;
use crate::model::Form;
use crate::model::form::Density;
use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree, RTreeObject};

const CORNERS: Density = Density {
    per_span: 8,
    least: 4096,
    most: 2_000_000,
};

/// Toward a corner, where two sides may cross at a tiny angle, the steps shrink so many times.
const SHRINKINGS: i32 = 6;

/// Chords can cross where the curves only come near, as at a cusp. A loop counts once it
/// has this share of the area that the curve sweeps.
const LEAST_LOOP: f64 = 1e-6;

pub struct Outline {
    pub params: Vec<f64>,
    points: Vec<Vector>,
    /// The axis that it is seen along.
    dropped: usize,
    sides: RTree<GeomWithData<Line<Place>, usize>>,
}

pub struct Crossing {
    /// The earlier first.
    pub params: [f64; 2],
    sides: [usize; 2],
    point: Vector,
}

fn corner_params(curve: &Form) -> Vec<f64> {
    let even = curve.dense_params(0, CORNERS);
    let joints = curve
        .spline()
        .map(|spline| spline.axes()[0].crisp_basis().joints());
    let mut params = even.clone();

    for joint in joints.unwrap_or_default() {
        let index = even.partition_point(|&t| t < joint);
        for neighbour in [index.wrapping_sub(1), index + 1]
            .iter()
            .filter_map(|&i| even.get(i))
        {
            params.extend(
                (1..=SHRINKINGS).map(|times| joint + (neighbour - joint) / 4f64.powi(times)),
            );
        }
    }

    let domain = curve.domain(0);
    params.retain(|&t| domain.contains(t));
    params.sort_by(f64::total_cmp);
    params.dedup();
    params
}

impl Outline {
    /// As seen along `normal`. Corners within `slack` are one, or else all the sides of an arc
    /// that has shrunk to a point would cross each other.
    pub fn new(curve: &Form, normal: Vector, slack: f64) -> Result<Self> {
        let params = corner_params(curve);
        let points = space::points_at(curve, &[&params])?;
        let mut corners: Vec<(f64, Vector)> = params.into_iter().zip(points).collect();
        corners.dedup_by(|next, kept| (next.1 - kept.1).norm() <= slack);

        let (params, points) = corners.into_iter().unzip();
        let mut outline = Self {
            params,
            points,
            dropped: normal.iamax(),
            sides: RTree::new(),
        };

        let side = |(index, &[a, b]): (usize, &[Vector; 2])| {
            GeomWithData::new(Line::new(outline.flat(a), outline.flat(b)), index)
        };
        let sides = outline.points.array_windows().enumerate().map(side);
        let has_length = |side: &GeomWithData<Line<Place>, usize>| side.geom().length_2() > 0.0;
        outline.sides = RTree::bulk_load(sides.filter(has_length).collect());
        Ok(outline)
    }

    fn flat(&self, point: Vector) -> Place {
        [1, 2].map(|step| (point - self.points[0])[(self.dropped + step) % 3])
    }

    pub fn distance_to(&self, point: Vector) -> f64 {
        let place = self.flat(point);
        self.sides
            .nearest_neighbor(place)
            .map_or(0.0, |side| side.distance_2(&place).sqrt())
    }

    /// How far the polygon lies from its `curve`.
    pub fn error(&self, curve: &Form) -> Result<f64> {
        let middles: Vec<f64> = self
            .params
            .array_windows()
            .map(|&[a, b]| a.midpoint(b))
            .collect();
        let points = space::points_at(curve, &[middles])?;
        Ok(points
            .into_iter()
            .map(|point| self.distance_to(point))
            .fold(0.0, f64::max))
    }

    pub fn crossings(&self) -> Result<Vec<Crossing>> {
        let mut found = Vec::new();

        for side in self.sides.iter() {
            work::proceed()?;
            for other in self.sides.locate_in_envelope_intersecting(side.envelope()) {
                let sides @ [i, j] = [side.data, other.data];
                if let Some(shares) = crossing(side.geom(), other.geom()).filter(|_| j > i + 1) {
                    let param = |k: usize| {
                        let [from, to] = [0, 1].map(|end| self.params[sides[k] + end]);
                        from + shares[k] * (to - from)
                    };
                    found.push(Crossing {
                        params: [param(0), param(1)],
                        sides,
                        point: self.points[i].lerp(&self.points[i + 1], shares[0]),
                    });
                }
            }
        }

        found.sort_by_key(|crossing| crossing.sides);
        Ok(found)
    }

    /// The first crossing that parts it into two loops of some size.
    pub fn first_loop(&self) -> Result<Option<Vector>> {
        let places: Vec<Place> = self.points.iter().map(|&point| self.flat(point)).collect();

        // Twice the signed area that is swept from the start up to each corner.
        let mut swept = vec![0.0];
        for &[a, b] in places.array_windows() {
            swept.push(swept[swept.len() - 1] + turn([0.0; 2], a, b));
        }
        let total = swept[swept.len() - 1];
        let least = LEAST_LOOP
            * swept
                .array_windows()
                .map(|[a, b]| (b - a).abs())
                .sum::<f64>();
        let is_open = (self.points[self.points.len() - 1] - self.points[0]).norm() > least.sqrt();

        let counts = |crossing: &&Crossing| {
            let [i, j] = crossing.sides;
            let place = self.flat(crossing.point);
            let closing = turn([0.0; 2], places[j], place) + turn([0.0; 2], place, places[i + 1]);
            let in_loop = swept[j] - swept[i + 1] + closing;
            in_loop.abs() > least && (is_open || (total - in_loop).abs() > least)
        };
        Ok(self
            .crossings()?
            .iter()
            .find(counts)
            .map(|crossing| crossing.point))
    }
}

/// Twice the signed area of a triangle.
fn turn(a: Place, b: Place, c: Place) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// How far along each of two sides they meet.
fn crossing(side: &Line<Place>, other: &Line<Place>) -> Option<[f64; 2]> {
    // A corner of one side may lie on the other, and rounding must not let both miss it.
    let share = |own: &Line<Place>, across: &Line<Place>| {
        let [from, to] = [own.from, own.to].map(|end| turn(across.from, across.to, end));
        Some(from / (from - to)).filter(|share| (-1e-9..=1.0 + 1e-9).contains(share))
    };
    Some([share(side, other)?, share(other, side)?])
}
