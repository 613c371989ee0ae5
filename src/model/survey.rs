//! What a fitted survey knows beside its spline.

use crate::fuzzy::{Array, Kind, Layout, Treatment};
use crate::geo::{Place, Region};

/// Empty for a survey that was saved in version 1 of the JSON format.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub ground: Option<Region>,
    /// That of the water, if the ground's edge is a shore.
    pub level: Option<f64>,
    /// The indexes of the data that were set aside.
    pub rejected: Vec<usize>,
    /// How far each group lies above the first.
    pub offsets: Vec<f64>,
    pub error: Option<VolumeError>,
    /// The deviation of one point's height.
    pub noise: Option<f64>,
    /// Whether its tracks are those of its points, and no calibrated band.
    pub is_exact: bool,
}

/// How the errors of the heights add up over an area.
#[derive(Clone, Debug)]
pub struct VolumeError {
    /// Their errors are independent of each other.
    pub patches: Vec<Patch>,
    /// The deviation of an error that all places share.
    pub shared: f64,
    /// The half-width that the points were given, which need not average out.
    pub own_spread: f64,
}

#[derive(Clone, Debug)]
pub struct Patch {
    pub centre: Place,
    /// The standard deviation of the height at a place in it.
    pub deviation: f64,
    /// The area over which errors are as good as the same.
    pub correlated_area: f64,
}

/// The crisp images of points.
fn images(points: impl Iterator<Item = [f64; 3]>, treatment: &Treatment) -> Array {
    let points = Array::list(
        Layout::new(Kind::CRISP, 3),
        points.flatten().collect::<Vec<f64>>(),
    );
    points.treated(treatment).treated(&Treatment::Crisp)
}

impl Survey {
    /// Only a transform changes it. One that tilts the ground leaves just the rejections.
    pub fn treated(&self, treatment: &Treatment) -> Self {
        if !matches!(treatment, Treatment::Affine(_)) {
            return self.clone();
        }

        let corners = images(
            [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].into_iter(),
            treatment,
        );
        let tilted = Self {
            rejected: self.rejected.clone(),
            is_exact: self.is_exact,
            ..Self::default()
        };
        if corners.layout.dim() != 3 {
            return tilted;
        }
        let [x, y, z] = [1, 2, 3].map(|corner| {
            [0, 1, 2].map(|axis| corners.crisp(corner)[axis] - corners.crisp(0)[axis])
        });
        if [x[2], y[2], z[0], z[1]] != [0.0; 4] {
            return tilted;
        }

        let moved = |places: &[Place]| {
            let images = images(places.iter().map(|&[x, y]| [x, y, 0.0]), treatment);
            (0..images.len())
                .map(|i| images.place(i))
                .collect::<Vec<Place>>()
        };
        let moved_ground = |ground: &Region| {
            Region::from_outlines(
                ground.rings().iter().map(|ring| moved(ring)).collect(),
                None,
            )
            .ok()
        };
        let moved_error = |error: &VolumeError| {
            let centres: Vec<Place> = error.patches.iter().map(|patch| patch.centre).collect();
            let patch = |(patch, centre): (&Patch, Place)| Patch {
                centre,
                deviation: patch.deviation * z[2].abs(),
                correlated_area: patch.correlated_area * (x[0] * y[1] - x[1] * y[0]).abs(),
            };
            VolumeError {
                patches: error
                    .patches
                    .iter()
                    .zip(moved(&centres))
                    .map(patch)
                    .collect(),
                shared: error.shared * z[2].abs(),
                own_spread: error.own_spread * z[2].abs(),
            }
        };
        Self {
            ground: self
                .ground
                .as_ref()
                .and_then(moved_ground)
                .filter(|ground| ground.area() > 0.0),
            level: self
                .level
                .filter(|_| z[2] > 0.0)
                .map(|level| corners.crisp(0)[2] + level * z[2]),
            noise: self.noise.map(|noise| noise * z[2].abs()),
            offsets: self
                .offsets
                .iter()
                .map(|offset| offset * z[2] + 0.0)
                .collect(),
            error: self.error.as_ref().map(moved_error),
            ..tilted
        }
    }
}
