//! A triangulated surface: flat between its vertices, on every track.

use crate::base::number::linspace;
use crate::base::vector::add_scaled;
use crate::base::{Interval, Rect, Result, buffer, work};
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::geo::Place;
use crate::geo::network::Network;
use std::sync::Arc;

/// A place this near the edge, as a share of the surface's size, is on it.
const ON_EDGE: f64 = 1e-7;

#[derive(Clone, Debug)]
pub struct Triangles {
    /// Its places are the parameters: the crisp x and y of the vertices as they were given.
    pub network: Arc<Network>,
    pub vertices: Array,
    /// How a point moves with each parameter beyond the edge, where the surface is level.
    pub slopes: [Item; 2],
    bounds: Rect,
}

impl Triangles {
    /// `vertices` are 3D points, one for each of the network's places.
    pub fn new(network: Arc<Network>, vertices: Array) -> Self {
        let unit = |axis: usize| {
            let mut unit = Item::zero(vertices.layout);
            vertices
                .layout
                .channels_of(axis)
                .for_each(|channel| unit.row_mut()[channel] = 1.0);
            unit
        };
        Self {
            bounds: Rect::around(network.places().iter().copied()),
            slopes: [0, 1].map(unit),
            network,
            vertices,
        }
    }

    pub fn layout(&self) -> Layout {
        self.vertices.layout
    }

    pub fn domains(&self) -> Vec<Interval> {
        vec![self.bounds.x, self.bounds.y]
    }

    /// It bends at no parameter all across, so these only say how finely to sample it.
    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        let count = (4 * self.vertices.len().isqrt()).clamp(64, 1000);
        linspace(self.bounds[axis].low, self.bounds[axis].high, count + 1)
    }

    /// Whether a triangle lies at these parameters.
    pub fn covers(&self, at: Place) -> bool {
        self.network.foot(at).distance <= ON_EDGE * self.bounds.longer_side()
    }

    pub fn sample(&self, params: &[&[f64]]) -> Result<Vec<f64>> {
        let (us, vs) = (params[0], params[1]);
        let values =
            buffer::build_rows(us.len() * vs.len(), self.layout().width(), |index, out| {
                let at = [us[index / vs.len()], vs[index % vs.len()]];
                let foot = self.network.foot(at);
                for (channel, out) in out.iter_mut().enumerate() {
                    *out = foot.blend(|corner| self.vertices.row(corner)[channel]);
                }
                for axis in (0..2).filter(|_| foot.distance > 0.0) {
                    let beyond =
                        at[axis] - foot.blend(|corner| self.network.places()[corner][axis]);
                    add_scaled(out, beyond, self.slopes[axis].row());
                }
            });
        work::proceed().map(|()| values)
    }

    pub fn treated(&self, treatment: &Treatment) -> Self {
        Self {
            vertices: self.vertices.treated(treatment),
            slopes: self.slopes.clone().map(|slope| treatment.vector(&slope)),
            ..self.clone()
        }
    }
}
