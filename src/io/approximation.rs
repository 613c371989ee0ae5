//! How far a file's geometry lies from the shapes that its format cannot hold.

use super::content::SaveOptions;
use crate::base::{Fault, Result, fault, limits, number};
use crate::geo::Region;
use crate::model::height::Heights;
use crate::model::{Shape, Spline, approximate};
use crate::survey::trim::{Faces, trimmed};

/// An error below this share of the coordinates' size is only rounding.
const ROUNDING: f64 = 1e-14;

/// Along each axis of a survey.
const MOST_FACES: usize = 500;

/// Approximates the shapes of one file, and keeps the largest error.
#[derive(Default)]
pub struct Approximation {
    largest_error: Option<f64>,
}

impl Approximation {
    fn note(&mut self, error: f64) {
        let largest = self.largest_error.map_or(error, |known| known.max(error));
        self.largest_error = Some(largest);
    }

    /// A spline whose degree is at most `highest_degree`.
    pub fn spline(&mut self, shape: &Shape, highest_degree: usize) -> Result<Spline> {
        let (spline, error) = approximate::spline(shape, highest_degree)?;
        if let Some(error) = error {
            self.note(error);
        }
        Ok(spline)
    }

    /// The corners of a polyline or a mesh.
    pub fn facets(
        &mut self,
        shape: &Shape,
        ground: Option<&Region>,
        options: &SaveOptions,
    ) -> Result<Faces> {
        if let Some(ground) = ground {
            return self.terrain(shape, ground, options);
        }

        let (corners, error) = approximate::facets(shape, options.samples.as_deref())
            .map_err(|fault| fault.blame("samples"))?;
        if error > ROUNDING * corners.magnitude() {
            self.note(error);
        }
        Ok(corners.into())
    }

    /// A face for each of the survey's spans, unless `samples` says otherwise.
    fn terrain(
        &mut self,
        surface: &Shape,
        ground: &Region,
        options: &SaveOptions,
    ) -> Result<Faces> {
        let counts = [0, 1].map(|axis| match &options.samples {
            Some(samples) => samples[axis] - 1,
            None => surface.breaks(axis).len().min(MOST_FACES),
        });
        limits::check_points(counts[0] as f64 * counts[1] as f64)
            .map_err(|fault| fault.blame("samples"))?;
        let faces = trimmed(surface, ground, counts)?;

        let heights = Heights::new(surface)?;
        for first in faces.firsts() {
            let [a, _, c, _] = faces.corners(first).map(|i| faces.points.row(i));
            let [x, y, z] = [0, 1, 2].map(|axis| a[axis].midpoint(c[axis]));
            let error = heights
                .above(&[x, y])?
                .heights()
                .map_or(0.0, |height| (height[0] - z).abs());
            if error > ROUNDING * x.abs().max(y.abs()).max(z.abs()) {
                self.note(error);
            }
        }
        Ok(faces)
    }

    /// Rounded up to two digits.
    pub fn statement(&self) -> Option<String> {
        let bound = number::format(self.largest_error? * 1.06, 2);
        Some(format!("approximated to within about {bound}"))
    }

    pub fn warning(&self, format: &str) -> Option<Fault> {
        self.statement()
            .map(|statement| fault!("{format} cannot hold this shape exactly; it is {statement}"))
    }
}
