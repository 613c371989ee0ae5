//! How far a file's geometry lies from the shapes that its format cannot hold.

use super::content::SaveOptions;
use crate::base::{Fault, Result, fault, number};
use crate::fuzzy::Array;
use crate::model::{Shape, Spline, approximate};

/// An error below this share of the coordinates' size is only rounding.
const ROUNDING: f64 = 1e-14;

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
    pub fn facets(&mut self, shape: &Shape, options: &SaveOptions) -> Result<Array> {
        let (corners, error) = approximate::facets(shape, options.samples.as_deref())
            .map_err(|fault| fault.blame("samples"))?;
        if error > ROUNDING * corners.magnitude() {
            self.note(error);
        }
        Ok(corners)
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
