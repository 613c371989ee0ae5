//! The box around a scene, and its parallel projection onto the page.

use crate::base::Interval;
use crate::plot::ink::{Pixel, PixelBox};
use crate::plot::scene::Scene;
use crate::plot::scene::{Figure, Point};
use nalgebra::{Matrix3, RowVector3, Vector3};

/// A point as the camera sees it, from the middle of the box: x to the right,
/// y upward and z toward the viewer.
pub type Seen = Vector3<f64>;

pub struct Camera {
    pub ranges: [Interval; 3],
    pub centre: Pixel,
    /// The sides of the box; the longest is 1.
    sides: [f64; 3],
    /// Its rows point right, up and toward the viewer.
    rotation: Matrix3<f64>,
    /// Pixels for each unit of `sides`.
    zoom: f64,
}

/// True proportions where they show the shape; otherwise each axis gets a side
/// that does. The longest is 1.
pub fn box_sides(ranges: &[[f64; 2]; 3], scene: &Scene) -> [f64; 3] {
    let [x, y, z] = ranges.map(|[low, high]| high - low);
    let ground = x.max(y);
    // A lake as deep as it is wide would show only its outer walls.
    let lowest = if scene.is_terrain { 0.16 } else { 0.42 };
    let sides = match scene.equal {
        Some(true) => [x, y, z],
        None if ground < 6.0 * x.min(y) => [x, y, z.clamp(lowest * ground, 1.2 * ground)],
        _ => [1.0, 1.0, 0.7],
    };

    let longest = Interval::spanning(sides).high;
    sides.map(|side| side / longest)
}

/// The angles are in degrees.
fn rotation(azimuth: f64, elevation: f64) -> Matrix3<f64> {
    let (sin_a, cos_a) = azimuth.to_radians().sin_cos();
    let (sin_e, cos_e) = elevation.to_radians().sin_cos();

    let right = RowVector3::new(-sin_a, cos_a, 0.0);
    let up = RowVector3::new(-sin_e * cos_a, -sin_e * sin_a, cos_e);
    let toward = RowVector3::new(cos_e * cos_a, cos_e * sin_a, sin_e);
    Matrix3::from_rows(&[right, up, toward])
}

impl Camera {
    /// Looks from the figure's direction, so that the box just fills `room`.
    pub fn new(ranges: [Interval; 3], sides: [f64; 3], figure: &Figure, room: PixelBox) -> Self {
        let mut camera = Self {
            ranges,
            centre: room.centre(),
            sides,
            rotation: rotation(figure.azimuth, figure.elevation),
            zoom: 1.0,
        };

        let [width, height] = camera.box_size();
        camera.zoom = (room.width() / width).min(room.height() / height);
        camera
    }

    /// The width and height of the box on the page.
    pub fn box_size(&self) -> [f64; 2] {
        let size = self.rotation.abs() * Vector3::from(self.sides);
        [self.zoom * size.x, self.zoom * size.y]
    }

    /// The length of an axis on the page.
    pub fn axis_length(&self, axis: usize) -> f64 {
        let foreshortening = self.rotation.column(axis).xy().norm();
        self.zoom * self.sides[axis] * foreshortening
    }

    pub fn see(&self, point: &Point) -> Seen {
        let in_box = Vector3::from_fn(|axis, _| {
            let share = self.ranges[axis].share_of(point[axis]);
            (share - 0.5) * self.sides[axis]
        });
        self.rotation * in_box
    }

    pub fn flatten(&self, seen: &Seen) -> Pixel {
        let [x, y] = self.centre;
        [x + self.zoom * seen.x, y - self.zoom * seen.y]
    }

    pub fn pixel(&self, point: &Point) -> Pixel {
        self.flatten(&self.see(point))
    }

    pub fn far_corner(&self) -> Point {
        self.corner(|seen_axis| seen_axis.z < 0.0)
    }

    pub fn near_corner(&self) -> Point {
        self.corner(|seen_axis| seen_axis.z >= 0.0)
    }

    pub fn left_corner(&self) -> Point {
        self.corner(|seen_axis| seen_axis.x < 0.0)
    }

    /// `is_high` picks the end of each axis from the direction it is seen in.
    fn corner(&self, is_high: impl Fn(Seen) -> bool) -> Point {
        [0, 1, 2].map(|axis| {
            let range = self.ranges[axis];
            let seen_axis = self.rotation.column(axis).into_owned();
            if is_high(seen_axis) {
                range.high
            } else {
                range.low
            }
        })
    }
}
