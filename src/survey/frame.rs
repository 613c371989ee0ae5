//! Between a survey's own coordinates and the model's, which lie near a unit box.

use crate::base::number::median;
use crate::base::{Interval, Rect};
use crate::geo::Place;
use nalgebra::{Matrix3, Vector3};

/// A box more oblong than this is taken to have x and y in different units.
const OBLONG: f64 = 100.0;
/// A plane is taken out of the heights if it leaves less than this share of their
/// variance. A weaker one would only send the surface astray beyond the data.
const LEFT_BY_PLANE: f64 = 0.05;

#[derive(Clone, Copy)]
pub struct UnitBox {
    centre: Place,
    /// The length of a unit along x and along y.
    pub units: [f64; 2],
}

impl UnitBox {
    /// Points with a coordinate system have x and y in one unit.
    pub fn new(bounds: Rect, has_system: bool) -> Self {
        let is_oblong = !has_system && bounds.longer_side() > OBLONG * bounds.shorter_side();
        let units = [0, 1].map(|axis| {
            if is_oblong {
                bounds[axis].width()
            } else {
                bounds.longer_side()
            }
        });
        Self {
            centre: [bounds.x.middle(), bounds.y.middle()],
            units,
        }
    }

    #[inline]
    pub fn along(&self, axis: usize, at: f64) -> f64 {
        (at - self.centre[axis]) / self.units[axis]
    }

    #[inline]
    pub fn scaled(&self, [x, y]: Place) -> Place {
        [self.along(0, x), self.along(1, y)]
    }

    pub fn unscaled(&self, place: Place) -> Place {
        [0, 1].map(|axis| self.centre[axis] + place[axis] * self.units[axis])
    }
}

/// What is taken out of the heights before the model sees them, over scaled places.
pub struct Trend {
    plane: Vector3<f64>,
    /// Where the data lie.
    bounds: Rect,
    /// The spread of what is left; 0 if the plane is all.
    pub unit: f64,
}

impl Trend {
    pub fn new(points: &[(Place, f64)]) -> Self {
        let row = |[x, y]: Place| Vector3::new(1.0, x, y);
        let middle = median(
            &mut points
                .iter()
                .map(|(_, height)| *height)
                .collect::<Vec<f64>>(),
        );
        let mut normal = Matrix3::zeros();
        let mut right = Vector3::zeros();
        for &(place, height) in points {
            normal += row(place) * row(place).transpose();
            right += row(place) * (height - middle);
        }

        let spread = |plane: Vector3<f64>| {
            let left = points
                .iter()
                .map(|&(place, height)| height - plane.dot(&row(place)));
            left.fold(0.0, f64::hypot) / (points.len() as f64).sqrt()
        };
        let level = Vector3::new(middle, 0.0, 0.0);
        let tilted = normal.cholesky().map(|factor| level + factor.solve(&right));
        let plane = tilted
            .filter(|&plane| spread(plane) < LEFT_BY_PLANE.sqrt() * spread(level))
            .unwrap_or(level);

        let size = Interval::spanning(points.iter().map(|(_, height)| *height)).magnitude();
        let unit = Some(spread(plane))
            .filter(|&unit| unit > 1e-11 * size)
            .unwrap_or(0.0);
        Self {
            plane,
            bounds: Rect::around(points.iter().map(|(place, _)| *place)),
            unit,
        }
    }

    /// Makes sure that strays can differ from a plane that fits all the rest.
    pub fn cover(&mut self, points: impl Iterator<Item = (Place, f64)>) {
        let differences = Interval::spanning(points.map(|(place, height)| height - self.at(place)));
        if self.unit == 0.0 && differences.magnitude() > 1e-9 * self.plane.amax() {
            self.unit = differences.magnitude();
        }
    }

    pub fn at(&self, [x, y]: Place) -> f64 {
        self.plane.dot(&Vector3::new(1.0, x, y))
    }

    /// How far the plane has run on since the edge of the data.
    pub fn beyond(&self, [x, y]: Place) -> f64 {
        self.at([x, y]) - self.at([self.bounds.x.clamp(x), self.bounds.y.clamp(y)])
    }

    pub fn reduced(&self, place: Place, height: f64) -> f64 {
        if self.unit > 0.0 {
            (height - self.at(place)) / self.unit
        } else {
            0.0
        }
    }
}
