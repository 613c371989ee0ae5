//! From rings as people draw them to a region. A ring inside another is a hole,
//! and one inside a hole an island again, whichever way each runs.

use super::{Crs, Place, Region};
use crate::base::number::point;
use crate::base::sorting::SortByNumber;
use crate::base::{Rect, Result, fail, fault, work};
use ::geo::bool_ops::{FillRule, unary_union};
use ::geo::coordinate_position::{CoordPos, CoordinatePosition};
use ::geo::line_intersection::LineIntersection;
use ::geo::sweep::Intersections;
use ::geo::{Area, BooleanOps, Coord, Line, LineString, MultiPolygon, Polygon};
use std::collections::HashSet;

/// A ring's loops may turn the wrong way over this share of its area. More than
/// that is no slip of the hand: its corners are out of order.
const SLIP: f64 = 0.05;
/// Whether a ring lies in another is judged at about this many of its corners.
const PROBES: usize = 15;
/// The squares of larger coordinates would overflow.
const LARGEST: f64 = 1e150;

struct Ring {
    polygon: Polygon,
    bounds: Rect,
    area: f64,
    /// The smallest ring around it.
    parent: Option<usize>,
    /// How many rings lie around it.
    depth: usize,
}

impl Region {
    /// A fault names the ring that is its cause.
    pub fn from_rings(rings: Vec<Vec<Place>>, crs: Option<Crs>) -> Result<Self> {
        if rings.is_empty() {
            fail!("a region needs at least one ring");
        }

        let mut checked = Vec::new();
        for (index, corners) in rings.into_iter().enumerate() {
            checked.push(Ring::new(corners).map_err(|fault| fault.at_item(index))?);
        }

        let is_tidy = first_contact(&checked).is_none();
        if !is_tidy {
            for (index, ring) in checked.iter().enumerate() {
                ring.check_order().map_err(|fault| fault.at_item(index))?;
            }
        }

        let rings = nested(checked)?;
        let polygons = if is_tidy {
            assembled(rings)
        } else {
            overlaid(&rings)
        };
        if polygons.unsigned_area() == 0.0 {
            fail!(
                "this polygon encloses no area";
                "give at least three corners, in order around it"
            );
        }
        Ok(Self::new(&polygons, crs))
    }

    /// From the rings of several features, each of which has its own holes. A feature in another's
    /// hole fills it, and one on another's ground makes a hole there. Gives how many do that.
    pub fn from_features(
        features: Vec<Vec<Vec<Place>>>,
        crs: Option<Crs>,
    ) -> Result<(Self, usize)> {
        if let [only] = &features[..] {
            return Ok((Self::from_rings(only.clone(), crs)?, 0));
        }
        let each = features.iter().enumerate().map(|(index, rings)| {
            Self::from_rings(rings.clone(), None)
                .map_err(|fault| fault.within(&format!("in polygon {}", index + 1)))
        });
        let mut each: Vec<Self> = each.collect::<Result<_>>()?;
        each.sort_by_number(|own| -own.area());

        let bounds: Vec<Rect> = each.iter().map(Self::bounds).collect();
        let areas: Vec<f64> = each.iter().map(Self::area).collect();
        let mut depths = vec![0; each.len()];
        for (index, own) in each.iter().enumerate() {
            work::proceed()?;
            let middle = [bounds[index].x.middle(), bounds[index].y.middle()];
            let covers = |&other: &usize| {
                bounds[other].contains(middle)
                    && areas[other] > areas[index]
                    && each[other].intersection(own).area() > areas[index] * (1.0 - SLIP)
            };
            depths[index] = (0..index)
                .rfind(covers)
                .map_or(0, |parent| depths[parent] + 1);
        }

        let inner = depths.iter().filter(|&&depth| depth > 0).count();
        if features.iter().all(|rings| rings.len() == 1) {
            return Ok((Self::from_rings(features.concat(), crs)?, inner));
        }
        let level = |depth: usize| {
            unary_union(
                each.iter()
                    .zip(&depths)
                    .filter(|(_, own)| **own == depth)
                    .map(|(region, _)| region.outline()),
            )
        };
        Ok((
            Self::new(
                &by_turns((0..=depths.iter().copied().max().unwrap_or(0)).map(level)),
                crs,
            ),
            inner,
        ))
    }

    /// For each ring of one feature, whether it is a hole.
    pub fn are_holes(rings: Vec<Vec<Place>>) -> Vec<bool> {
        let rings: Vec<Option<Ring>> = rings
            .into_iter()
            .map(|corners| Ring::new(corners).ok())
            .collect();
        let is_hole = |own: &Ring| {
            rings
                .iter()
                .flatten()
                .filter(|other| own.lies_in(other))
                .count()
                % 2
                == 1
        };
        rings
            .iter()
            .map(|ring| ring.as_ref().is_some_and(is_hole))
            .collect()
    }

    /// The region of rings that are known not to cross, though they may touch.
    pub fn from_outlines(rings: Vec<Vec<Place>>, crs: Option<Crs>) -> Result<Self> {
        let rings = rings
            .into_iter()
            .filter_map(|corners| Ring::new(corners).ok());
        Ok(Self::new(&assembled(nested(rings.collect())?), crs))
    }
}

impl Ring {
    fn new(mut corners: Vec<Place>) -> Result<Self> {
        corners.dedup();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        if corners.len() < 3 {
            fail!(
                "this polygon encloses no area";
                "give at least three corners, in order around it"
            );
        }
        if !corners
            .iter()
            .flatten()
            .all(|coordinate| coordinate.abs() < LARGEST)
        {
            fail!("the corners of this polygon lie too far out to compute with");
        }

        let bounds = Rect::around(corners.iter().copied());
        let polygon = Polygon::new(LineString::from(corners), Vec::new());
        Ok(Self {
            area: polygon.unsigned_area(),
            polygon,
            bounds,
            parent: None,
            depth: 0,
        })
    }

    /// All that it winds around, either way.
    fn filled(&self) -> MultiPolygon {
        self.polygon
            .union_with_fill_rule(&MultiPolygon::empty(), FillRule::NonZero)
    }

    fn check_order(&self) -> Result<()> {
        // A loop that turns the wrong way counts against the plain area, and for
        // the filled one.
        let filled = self.filled().unsigned_area();
        if (filled - self.area).abs() <= 2.0 * SLIP * filled {
            return Ok(());
        }

        let place = first_contact(std::slice::from_ref(self)).unwrap_or(self.polygon.exterior()[0]);
        Err(fault!(
            "this polygon crosses itself, at {}", point(&[place.x, place.y]);
            "give its corners in order around it"
        ))
    }

    /// By most of its corners, so that an island may overlap the shore a little.
    fn lies_in(&self, other: &Self) -> bool {
        let middle = [self.bounds.x.middle(), self.bounds.y.middle()];
        if other.area <= self.area || !other.bounds.contains(middle) {
            return false;
        }

        let corners = &self.polygon.exterior().0[1..];
        let probes = corners.iter().step_by(corners.len().div_ceil(PROBES));
        let vote = |corner: &Coord| match other.polygon.coordinate_position(corner) {
            CoordPos::Inside => 1,
            CoordPos::OnBoundary => 0,
            CoordPos::Outside => -1,
        };
        probes.map(vote).sum::<i32>() > 0
    }
}

/// A place where two sides meet that do not follow one another.
fn first_contact(rings: &[Ring]) -> Option<Coord> {
    let sides = || {
        rings
            .iter()
            .flat_map(|ring| ring.polygon.exterior().lines())
    };
    let mut starts = HashSet::new();
    let is_repeat = |side: &Line| !starts.insert([side.start.x.to_bits(), side.start.y.to_bits()]);
    if let Some(side) = sides().find(is_repeat) {
        return Some(side.start);
    }

    Intersections::from_iter(sides()).find_map(|(a, b, contact)| match contact {
        LineIntersection::Collinear { intersection } => Some(intersection.start),
        LineIntersection::SinglePoint { .. } if a.end == b.start || b.end == a.start => None,
        LineIntersection::SinglePoint { intersection, .. } => Some(intersection),
    })
}

/// Largest first, each with its place among the others.
fn nested(mut rings: Vec<Ring>) -> Result<Vec<Ring>> {
    rings.sort_by_number(|own| -own.area);
    for index in 0..rings.len() {
        work::proceed()?;
        let parent = rings[..index]
            .iter()
            .rposition(|other| rings[index].lies_in(other));
        rings[index].depth = parent.map_or(0, |parent| rings[parent].depth + 1);
        rings[index].parent = parent;
    }
    Ok(rings)
}

/// Keeps every corner exactly.
fn assembled(rings: Vec<Ring>) -> MultiPolygon {
    let mut polygons: Vec<Option<Polygon>> = Vec::new();
    for ring in rings {
        let holed = ring.parent.and_then(|parent| polygons[parent].as_mut());
        if let Some(polygon) = holed {
            polygon.interiors_push(ring.polygon.into_inner().0);
            polygons.push(None);
        } else {
            polygons.push(Some(ring.polygon));
        }
    }
    polygons.into_iter().flatten().collect()
}

/// Adds and takes away depth by depth. Corners move by rounding.
fn overlaid(rings: &[Ring]) -> MultiPolygon {
    let deepest = rings.iter().map(|ring| ring.depth).max().unwrap_or(0);
    let level = |depth: usize| {
        let level = rings.iter().filter(|ring| ring.depth == depth);
        unary_union(&level.map(Ring::filled).collect::<Vec<_>>())
    };
    by_turns((0..=deepest).map(level))
}

/// Adds the first, takes the second away, and so on.
fn by_turns(levels: impl Iterator<Item = MultiPolygon>) -> MultiPolygon {
    let next = |region: MultiPolygon, (depth, level): (usize, MultiPolygon)| match depth % 2 {
        0 => region.union(&level),
        _ => region.difference(&level),
    };
    levels.enumerate().fold(MultiPolygon::empty(), next)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(x: f64, half: f64) -> Vec<Place> {
        vec![
            [x - half, -half],
            [x + half, -half],
            [x + half, half],
            [x - half, half],
        ]
    }

    fn area(rings: Vec<Vec<Place>>) -> f64 {
        Region::from_rings(rings, None).unwrap().area()
    }

    #[test]
    fn nesting_decides_whatever_the_order_and_winding() {
        let mut pond = square(0.0, 1.0);
        pond.reverse();
        assert_eq!(
            area(vec![square(0.0, 2.0), pond, square(0.0, 5.0)]),
            100.0 - 16.0 + 4.0
        );
    }

    #[test]
    fn tidy_rings_keep_their_corners() {
        let ring = square(0.1, 0.7);
        assert_eq!(
            Region::from_rings(vec![ring.clone()], None)
                .unwrap()
                .rings(),
            [ring]
        );
    }

    #[test]
    fn a_ring_that_is_given_twice_counts_once() {
        assert_eq!(area(vec![square(0.0, 1.0), square(0.0, 1.0)]), 4.0);
    }

    #[test]
    fn neighbours_that_overlap_are_joined() {
        assert_eq!(area(vec![square(0.0, 1.0), square(1.75, 1.0)]), 7.5);
    }

    #[test]
    fn an_island_may_touch_the_shore() {
        assert_eq!(area(vec![square(0.0, 5.0), square(4.0, 1.0)]), 96.0);
    }

    #[test]
    fn a_ring_may_overshoot_its_start() {
        let ring = vec![
            [-0.25, 0.0],
            [8.0, 0.0],
            [8.0, 8.0],
            [0.0, 8.0],
            [0.0, -0.25],
        ];
        assert!((area(vec![ring]) - 64.0).abs() < 0.05);
    }

    #[test]
    fn a_bow_tie_is_refused_with_its_crossing() {
        let ring = vec![[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]];
        let fault = Region::from_rings(vec![ring], None).unwrap_err();
        assert_eq!(fault.message, "this polygon crosses itself, at (1, 1)");
    }

    #[test]
    fn corners_on_one_line_are_refused() {
        let ring = vec![[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]];
        assert!(
            Region::from_rings(vec![ring], None)
                .unwrap_err()
                .message
                .contains("no area")
        );
    }
}
