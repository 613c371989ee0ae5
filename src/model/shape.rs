//! A curve or a surface: its geometry, where it came from, and what was done to
//! it since.

use super::edit::Edit;
use super::finder::Memo;
use super::form::Density;
use super::lineage::{Derivation, Lineage};
use super::recipe::Solution;
use super::{Direction, Form, Provenance, Spline, enclose};
use crate::base::number::{Exact, linspace};
use crate::base::{Interval, Num, Result, fail, limits};
use crate::fuzzy::{Array, Item, Layout, Reading, Treatment};
use crate::geo::Crs;
use std::sync::{Arc, OnceLock};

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
    /// The tracks are opposite corners of boxes: it is the band of a reading.
    pub boxed: bool,
    /// What its spreads are taken to mean, if a script has said so. The form keeps the tracks.
    pub reading: Option<Reading>,
    pub band: Band,
    pub lineage: Option<Arc<Lineage>>,
    pub heights: Memo,
}

/// The range of a shape's points under its reading, found when it is first needed. That may
/// take calls of the language's operations, so whoever names the reading says how.
#[derive(Debug, Default)]
pub struct Band {
    find: Option<fn(&Shape) -> Result<Shape>>,
    found: OnceLock<Arc<Shape>>,
}

impl Band {
    pub fn found_by(find: fn(&Shape) -> Result<Shape>) -> Self {
        Self {
            find: Some(find),
            found: OnceLock::new(),
        }
    }
}

/// A clone has found nothing yet, since shapes are cloned in order to be changed.
impl Clone for Band {
    fn clone(&self) -> Self {
        self.find.map(Self::found_by).unwrap_or_default()
    }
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
    /// A shape in the coordinate system of its data, if it has any.
    pub fn new(form: impl Into<Form>, provenance: Provenance) -> Self {
        Self {
            form: form.into(),
            crs: provenance.data().and_then(|data| data.crs.clone()),
            provenance,
            edits: Vec::new(),
            unblended: None,
            graph: false,
            boxed: false,
            reading: None,
            band: Band::default(),
            lineage: None,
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
        if self.is_periodic() {
            return Ok(domain.wrap(t));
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
        Ok(self.form.sample(params)?.with_crs(self.crs.clone()))
    }

    pub fn at(&self, at: &[f64]) -> Result<Item> {
        Ok(self.form.at(at)?.with_crs(self.crs.clone()))
    }

    /// The data, unless the shape is only an iso-curve of the surface that they made.
    pub fn data(&self) -> Option<&Array> {
        let is_iso_curve = self.edits.iter().any(|edit| matches!(edit, Edit::Fix(..)));
        let is_blend = self
            .provenance
            .solution()
            .is_some_and(|own| own.recipe.is_blend());
        self.provenance
            .data()
            .filter(|_| !is_iso_curve && !is_blend)
    }

    /// What `blend` made it from, unless an edit has left only the spline that follows that.
    pub fn own_basis(&self) -> Option<&Solution> {
        let solution = self.provenance.solution()?;
        (solution.recipe.is_blend() && self.edits.is_empty()).then_some(solution)
    }

    /// Those on its own basis, or else those of its spline.
    pub fn control(&self) -> Option<&Array> {
        let given = self.own_basis().map(|solution| &solution.data);
        given.or(self.spline().map(Spline::control))
    }

    pub fn has_given_control(&self) -> bool {
        self.provenance.is_control_points() || self.own_basis().is_some()
    }

    /// The spline, for what would mislead if it spoke of the spline that only follows a basis.
    pub fn need_own_spline(&self) -> Result<&Spline> {
        if self.own_basis().is_some() {
            fail!(
                "this {} has a basis of its own, and so no knots, degree or weights", self.noun();
                "`.control` gives its control points, and `basis` their weights"
            );
        }
        self.need_spline()
    }

    /// As if no reading had been named.
    pub fn unread(&self) -> Self {
        Self {
            reading: None,
            band: Band::default(),
            ..self.clone()
        }
    }

    /// The shape whose tracks are the edges of this one's reading. None if its own are.
    pub fn band(&self) -> Result<Option<&Arc<Self>>> {
        let Some(find) = self.band.find.filter(|_| !self.boxed) else {
            return Ok(None);
        };
        if self.band.found.get().is_none() {
            drop(self.band.found.set(Arc::new(find(self)?)));
        }
        Ok(self.band.found.get())
    }

    /// Itself, or its [band](Self::band).
    pub fn shown(&self) -> Result<&Self> {
        Ok(self.band()?.map_or(self, |band| band))
    }

    /// Whether a reading has anything to move.
    pub fn is_uncertain(&self) -> bool {
        self.layout().kind.is_fuzzy() || self.has_fit()
    }

    /// Whether it is a fitted curve, or was made from one.
    pub fn has_fit(&self) -> bool {
        self.provenance.fit().is_some() || self.lineage.as_ref().is_some_and(|own| own.has_fit)
    }

    /// Whether it is a graph that repeats beyond its domain.
    pub fn is_periodic(&self) -> bool {
        self.graph && self.spline().is_some_and(Spline::repeats)
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        match treatment {
            // A searched band is only samples of boxes, whose means make no sound solid.
            Treatment::Defuzz | Treatment::Named(_)
                if self.reading.is_some() && enclose::fidelity(self).is_none() =>
            {
                return self.unread().treated(treatment);
            }
            Treatment::Track(..) | Treatment::Defuzz | Treatment::Named(_)
                if let Some(band) = self.band()? =>
            {
                return band.unread().treated(treatment);
            }
            Treatment::Crisp if self.reading.is_some() => return self.unread().treated(treatment),
            _ if treatment.keeps(self.layout()) => return Ok(self.clone()),
            _ => {}
        }

        let of_boxes = (self.boxed && self.layout().kind.is_fuzzy()).then(|| treatment.of_boxes());
        let treatment = of_boxes.as_ref().unwrap_or(treatment);
        let provenance = self.provenance.treated(treatment)?;
        let form = match (self.spline(), provenance.solution()) {
            // Under fuzzy knots or weights or a named method, treated control points would
            // miss the treated data.
            (Some(spline), Some(solution))
                if !spline.shares_basis() || matches!(treatment, Treatment::Named(_)) =>
            {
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
        let lineage = match (treatment, &self.lineage) {
            (Treatment::Cut(_) | Treatment::Reduce, Some(whole)) => {
                Lineage::new(Derivation::Narrowed(whole.clone(), treatment.clone()))
            }
            (Treatment::Crisp, Some(whole)) if whole.has_fit && whole.has_calls() => {
                Lineage::new(Derivation::Narrowed(whole.clone(), treatment.clone()))
            }
            _ => None,
        };
        let keeps_reading = matches!(
            treatment,
            Treatment::Cut(_) | Treatment::Reduce | Treatment::Affine(_)
        );
        Ok(Self {
            reading: self.reading.filter(|_| keeps_reading),
            band: if keeps_reading {
                self.band.clone()
            } else {
                Band::default()
            },
            lineage,
            crs: treatment.crs(self.crs.clone()),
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
            lineage: None,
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
            crs: self.crs.clone(),
            graph: self.graph,
            boxed: self.boxed,
            ..Self::new(self.form.clone(), Provenance::ControlPoints)
        }
    }
}
