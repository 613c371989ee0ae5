//! How far a file's geometry lies from the shapes that its format cannot hold.

use super::content::SaveOptions;
use crate::base::{Fault, Num, Result, fault, limits, number};
use crate::geo::Region;
use crate::model::height::Heights;
use crate::model::{Shape, Spline, approximate};
use crate::survey::trim::{Faces, own_faces, trimmed};

/// An error below this share of the coordinates' size is only rounding.
const ROUNDING: f64 = 1e-14;

/// Along each axis of a survey.
const MOST_FACES: usize = 500;

/// And where a tolerance is asked for.
const MOST_FACES_ASKED: usize = 2000;

/// Approximates the shapes of one file, and keeps the largest errors.
pub struct Approximation<'a> {
    options: &'a SaveOptions,
    of_splines: f64,
    of_meshes: f64,
}

impl<'a> Approximation<'a> {
    pub fn new(options: &'a SaveOptions) -> Self {
        Self {
            options,
            of_splines: 0.0,
            of_meshes: 0.0,
        }
    }

    /// A spline whose degree is at most `highest_degree`.
    pub fn spline(&mut self, shape: &Shape, highest_degree: usize) -> Result<Spline> {
        let (spline, error) = approximate::spline(shape, highest_degree, self.options.tolerance)?;
        self.of_splines = self.of_splines.max(error.unwrap_or(0.0));
        Ok(spline)
    }

    /// The corners of a polyline or a mesh.
    pub fn facets(&mut self, shape: &Shape, ground: Option<&Region>) -> Result<Faces> {
        let SaveOptions {
            samples, tolerance, ..
        } = self.options;
        if let Some(faces) = own_faces(shape, ground).filter(|_| samples.is_none()) {
            return Ok(faces);
        }
        let made = match ground {
            Some(ground) => self.terrain(shape, ground),
            None => approximate::facets(shape, samples.as_deref(), *tolerance)
                .map(|facets| (facets.corners.into(), facets.error)),
        };

        let (faces, error): (Faces, f64) = made.map_err(|fault| fault.blame("samples"))?;
        if error > ROUNDING * faces.points.magnitude() {
            self.of_meshes = self.of_meshes.max(error);
        }
        Ok(faces)
    }

    /// A face for each of the survey's spans, unless the options say otherwise.
    fn terrain(&self, surface: &Shape, ground: &Region) -> Result<(Faces, f64)> {
        let SaveOptions {
            samples, tolerance, ..
        } = self.options;
        let mut counts = [0, 1].map(|axis| match samples {
            Some(samples) => samples[axis] - 1,
            None => surface.breaks(axis).len().min(MOST_FACES),
        });
        limits::check_points(counts[0] as f64 * counts[1] as f64)?;

        loop {
            let faces = trimmed(surface, ground, counts)?;
            let error = height_error(surface, &faces)?;
            let can_grow = samples.is_none() && 2 * counts[0].max(counts[1]) <= MOST_FACES_ASKED;
            if !can_grow || tolerance.is_none_or(|tolerance| error <= tolerance) {
                return Ok((faces, error));
            }
            counts = counts.map(|count| 2 * count);
        }
    }

    fn error(&self) -> f64 {
        self.of_splines.max(self.of_meshes)
    }

    /// The error rounded up to two digits, unless there is none.
    pub fn bound(&self) -> Option<String> {
        let rounded_up = self.error() * 1.06;
        let met = self
            .options
            .tolerance
            .filter(|&asked| self.error() <= asked && asked < 1.06 * rounded_up);
        (self.error() > 0.0).then(|| {
            met.map_or(number::format(rounded_up, 2), |asked| {
                number::format(asked, 6)
            })
        })
    }

    pub fn statement(&self) -> Option<String> {
        Some(format!("approximated to within about {}", self.bound()?))
    }

    /// No one takes a mesh for exact, so only a spline's error is worth a warning unasked.
    pub fn warning(&self, format: &str) -> Option<Fault> {
        let statement = self.statement()?;
        match self.options.tolerance {
            None if self.of_splines > 0.0 => Some(fault!(
                "{format} cannot hold this shape exactly; it is {statement}"
            )),
            Some(asked) if self.error() > asked => Some(
                fault!(
                    "the tolerance of {} is missed: the shape is {statement}",
                    Num(asked);
                    "leave out any `samples`, or `split` the shape and save its pieces"
                )
                .blame("tolerance"),
            ),
            _ => None,
        }
    }
}

/// At the middle of each face.
fn height_error(surface: &Shape, faces: &Faces) -> Result<f64> {
    let heights = Heights::new(surface)?;
    let mut largest: f64 = 0.0;

    for first in faces.firsts() {
        let [a, _, c, _] = faces.corners(first).map(|i| faces.points.row(i));
        let [x, y, z] = [0, 1, 2].map(|axis| a[axis].midpoint(c[axis]));
        if let Some(height) = heights.above(&[x, y])?.heights() {
            largest = largest.max((height[0] - z).abs());
        }
    }
    Ok(largest)
}
