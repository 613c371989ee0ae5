//! Polygons with holes.

use super::{Crs, Place};
use crate::base::Rect;
use ::geo::indexed::IntervalTreeMultiPolygon;
use ::geo::orient::{Direction, Orient};
use ::geo::{Area, BooleanOps, Coord, GeodesicArea, Intersects, LineString, MultiPolygon, Polygon};

/// A part of the plane. Its polygons do not overlap.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// Outlines run anticlockwise, and holes clockwise.
    polygons: MultiPolygon,
    pub crs: Option<Crs>,
}

/// Tells quickly whether a place lies in a region or on its edge.
pub struct Interior(IntervalTreeMultiPolygon<f64>);

impl Interior {
    pub fn contains(&self, place: Place) -> bool {
        self.0.intersects(&Coord::from(place))
    }
}

impl Region {
    pub(super) fn new(polygons: &MultiPolygon, crs: Option<Crs>) -> Self {
        Self {
            polygons: polygons.orient(Direction::Default),
            crs,
        }
    }

    pub(super) fn outline(&self) -> &MultiPolygon {
        &self.polygons
    }

    /// The rings of each polygon: its outline, then its holes.
    pub fn polygons(&self) -> impl Iterator<Item = Vec<Vec<Place>>> {
        let corners = |ring: &LineString| {
            let open = &ring.0[..ring.0.len().saturating_sub(1)];
            open.iter().map(|corner| [corner.x, corner.y]).collect()
        };
        self.polygons.iter().map(move |polygon| {
            let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
            rings.map(corners).collect()
        })
    }

    /// Every ring, with the region on its left. The last corner is not the first again.
    pub fn rings(&self) -> Vec<Vec<Place>> {
        self.polygons().flatten().collect()
    }

    /// On the ellipsoid, of a region in degrees.
    pub fn geodesic_area(&self) -> f64 {
        self.polygons.geodesic_area_signed().abs()
    }

    pub fn rectangle(Rect { x, y }: Rect) -> Self {
        let rect = ::geo::Rect::new((x.low, y.low), (x.high, y.high));
        Self::new(&rect.to_polygon().into(), None)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::new(
            &self.polygons.intersection(&other.polygons),
            self.crs.clone().or(other.crs.clone()),
        )
    }

    /// Those of its polygons in which any of the places lies.
    pub fn holding(&self, places: impl Iterator<Item = Place> + Clone) -> Self {
        let holds_one = |polygon: &&Polygon| {
            let alone = Self::new(&(*polygon).clone().into(), None);
            let bounds = alone.bounds();
            let interior = alone.interior();
            places
                .clone()
                .any(|place| bounds.contains(place) && interior.contains(place))
        };
        Self {
            polygons: self.polygons.iter().filter(holds_one).cloned().collect(),
            crs: self.crs.clone(),
        }
    }

    pub fn area(&self) -> f64 {
        self.polygons.unsigned_area()
    }

    pub fn bounds(&self) -> Rect {
        let outlines = self.polygons.iter().flat_map(|polygon| polygon.exterior());
        Rect::around(outlines.map(|corner| [corner.x, corner.y]))
    }

    pub fn interior(&self) -> Interior {
        Interior(IntervalTreeMultiPolygon::new(&self.polygons))
    }
}
