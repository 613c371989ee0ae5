//! A curve or a surface: its geometry, where it came from, and what was done to
//! it since.

use super::edit::Edit;
use super::finder::Memo;
use super::form::Density;
use super::{Direction, Form, Provenance, Spline};
use crate::base::number::{Exact, linspace};
use crate::base::{Interval, Num, Result, fail, limits};
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::geo::Crs;
use std::sync::Arc;

/// A parameter this near the domain, as a share of its length, is its end after
/// rounding.
const DOMAIN_SLACK: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Shape {
    pub form: Form,
    pub provenance: Provenance,
    pub crs: Option<Crs>,
    pub edits: Vec<Edit>,
    pub unblended: Option<Unblended>,
    /// The parameters run along x, or x and y: the shape is a graph y(x) or z(x, y).
    pub graph: bool,
    /// The tracks are opposite corners of boxes, as `envelope` makes them.
    pub boxed: bool,
    pub heights: Memo,
}

/// A fuzzy spline as it was before edits, if no recipe leads back to it. An edit
/// blends control points, after which they no longer move freely, so `envelope`
/// has to start from here.
#[derive(Clone, Debug)]
pub struct Unblended {
    pub spline: Arc<Spline>,
    /// How many of the shape's edits it already has.
    pub edits_done: usize,
}

impl Shape {
    /// In the coordinate system of its data, if it has any.
    pub fn new(form: impl Into<Form>, provenance: Provenance) -> Self {
        Self {
            form: form.into(),
            crs: provenance.data().and_then(|data| data.crs),
            provenance,
            edits: Vec::new(),
            unblended: None,
            graph: false,
            boxed: false,
            heights: Memo::default(),
        }
    }

    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self { crs, ..self }
    }

    pub fn with_graph(self, graph: bool) -> Self {
        Self { graph, ..self }
    }

    pub fn spline(&self) -> Option<&Spline> {
        self.form.spline()
    }

    pub fn need_spline(&self) -> Result<&Spline> {
        self.form.need_spline()
    }

    /// 1 for a curve, 2 for a surface.
    pub fn axes(&self) -> usize {
        self.form.axes()
    }

    pub fn directions(&self) -> &'static [Direction] {
        Direction::all(self.axes())
    }

    pub fn noun(&self) -> &'static str {
        self.form.noun()
    }

    pub fn layout(&self) -> Layout {
        self.form.layout()
    }

    pub fn domain(&self, axis: usize) -> Interval {
        self.form.domain(axis)
    }

    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        self.form.breaks(axis)
    }

    pub fn dense_params(&self, axis: usize, density: Density) -> Vec<f64> {
        self.form.dense_params(axis, density)
    }

    /// `counts` evenly spaced parameters along each axis.
    pub fn even_params(&self, counts: &[usize]) -> Result<Vec<Vec<f64>>> {
        limits::check_points(counts.iter().map(|&count| count as f64).product())?;
        let along = |(domain, &count): (Interval, &usize)| linspace(domain.low, domain.high, count);
        Ok(self
            .form
            .domains()
            .into_iter()
            .zip(counts)
            .map(along)
            .collect())
    }

    /// `t` if it is in the domain, or the end that it misses only by rounding.
    pub fn inside(&self, direction: Direction, t: f64) -> Result<f64> {
        let domain = self.domain(direction.axis());
        if domain.padded(DOMAIN_SLACK * domain.width()).contains(t) {
            return Ok(domain.clamp(t));
        }

        let hint = if domain == Interval::UNIT && t.abs() > 2.0 {
            "the parameter is not x; `height` goes by x, and params=\"x\" makes x the parameter"
        } else {
            "`.domain` gives the first and the last parameter"
        };
        fail!(
            "{} = {} is outside the domain, which runs from {} to {}",
            direction.name(), Exact(t), Num(domain.low), Num(domain.high);
            "{hint}"
        )
    }

    /// The points at every combination of each axis's parameters, which lie in
    /// the domain.
    pub fn sample(&self, params: &[impl AsRef<[f64]>]) -> Result<Array> {
        Ok(self.form.sample(params)?.with_crs(self.crs))
    }

    pub fn at(&self, at: &[f64]) -> Result<Item> {
        Ok(self.form.at(at)?.with_crs(self.crs))
    }

    /// The data, unless the shape is only an iso-curve of the surface that they made.
    pub fn data(&self) -> Option<&Array> {
        let is_iso_curve = self.edits.iter().any(|edit| matches!(edit, Edit::Fix(..)));
        self.provenance.data().filter(|_| !is_iso_curve)
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        if treatment.keeps(self.layout()) {
            return Ok(self.clone());
        }

        let of_boxes = (self.boxed && self.layout().kind.is_fuzzy()).then(|| treatment.of_boxes());
        let treatment = of_boxes.as_ref().unwrap_or(treatment);
        let provenance = self.provenance.treated(treatment)?;
        let form = match (self.spline(), provenance.solution()) {
            // Under fuzzy knots or weights, treated control points would miss the
            // treated data.
            (Some(spline), Some(solution)) if !spline.shares_basis() => {
                Form::from(solution.solve()?).edited_by(&self.edits)?
            }
            _ => self.form.treated(treatment)?,
        };

        let mut unblended = self
            .unblended
            .clone()
            .filter(|_| form.layout().kind.is_fuzzy());
        if let Some(unblended) = &mut unblended {
            unblended.spline = Arc::new(unblended.spline.treated(treatment)?);
        }

        let is_turned = matches!(treatment, Treatment::Affine(map) if !map.keeps_axes());
        Ok(Self {
            crs: treatment.crs(self.crs),
            edits: self.edits.clone(),
            unblended,
            graph: self.graph && !is_turned && form.layout().dim() == self.layout().dim(),
            boxed: self.boxed,
            ..Self::new(form, provenance)
        })
    }

    pub fn edited(&self, edit: Edit) -> Result<Self> {
        let mut edited = Self {
            form: self.form.edited(edit)?,
            ..self.clone()
        };
        edited.edits.push(edit);
        edited.graph &= !matches!(edit, Edit::Fix(..));

        if let (None, Form::Spline(spline)) = (&self.unblended, &self.form)
            && spline.layout().kind.is_fuzzy()
            && self.provenance.solution().is_none()
            && !self.boxed
        {
            let edits_done = self.edits.len();
            edited.unblended = Some(Unblended {
                spline: spline.clone(),
                edits_done,
            });
        }
        Ok(edited)
    }

    /// Without a history that would only be dragged through treatments.
    pub fn bare(&self) -> Self {
        Self {
            crs: self.crs,
            graph: self.graph,
            boxed: self.boxed,
            ..Self::new(self.form.clone(), Provenance::ControlPoints)
        }
    }
}
