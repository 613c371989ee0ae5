//! A fitted curve, made again as one of the true curves that its data allow.

use super::plan::Planner;
use crate::base::Result;
use crate::fuzzy::{Array, Treatment};
use crate::model::regression::Fit;
use crate::model::{Form, Provenance, Shape, Spline, enclose};
use crate::regression::Posterior;
use std::ops::Range;
use std::sync::Arc;

pub struct Drawn {
    crisp: Shape,
    /// The crisp fit, before any edits.
    spline: Spline,
    posterior: Arc<Posterior>,
    first_noisy: usize,
    normals: Range<usize>,
}

impl Drawn {
    pub fn new(shape: &Shape, fit: Fit<'_>, planner: &mut Planner) -> Result<Self> {
        enclose::require_boxes(shape)?;
        let posterior = fit.of_true_curve()?.clone();
        let normals = planner.normals(posterior.dimensions())?;

        let crisp = shape.treated(&Treatment::Crisp)?;
        let spline = match crisp.spline() {
            Some(spline) if crisp.edits.is_empty() => spline.clone(),
            _ => fit.solution.treated(&Treatment::Crisp)?.solve()?,
        };
        Ok(Self {
            crisp,
            spline,
            posterior,
            first_noisy: fit.first_noisy(),
            normals,
        })
    }

    /// Where all its numbers are 0, it is the fit itself: the mean of all the curves.
    pub fn filled(&self, numbers: &[f64]) -> Result<Shape> {
        let normals = &numbers[self.normals.clone()];
        if normals.iter().all(|&normal| normal == 0.0) {
            return Ok(self.crisp.clone());
        }

        let layout = self.spline.layout();
        let mut values = self.spline.control().values.to_vec();
        for (axis, control) in (self.first_noisy..).zip(self.posterior.draw(normals)) {
            let slots = values[axis..].iter_mut().step_by(layout.width());
            slots.zip(control).for_each(|(slot, value)| *slot = value);
        }

        let spline = Spline::new(
            self.spline.axes().to_vec(),
            Array::list(layout, values),
            None,
        )?;
        let form = Form::from(spline).edited_by(&self.crisp.edits)?;
        Ok(Shape::new(form, Provenance::Built)
            .with_crs(self.crisp.crs.clone())
            .with_graph(self.crisp.graph))
    }
}
