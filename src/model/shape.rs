//! A curve or a surface, however it was made.

use super::edit::Edit;
use super::envelope::Envelope;
use super::height::Memo;
use super::recipe::Recipe;
use super::sugeno::Sugeno;
use super::{Direction, Spline};
use crate::base::number::{Exact, linspace};
use crate::base::{Num, Result, Shared, buffer, fail, fault, limits};
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::spline::knots;
use std::sync::Arc;

/// A parameter this near the domain, as a share of its length, is its end after rounding.
const DOMAIN_SLACK: f64 = 1e-12;
/// The step of a finite difference, as a share of the spacing of nodes, for orders 1 and 2.
/// It balances the fourth-order error of the formula against rounding.
const DIFFERENCE_STEPS: [f64; 2] = [3e-4, 2e-3];

#[derive(Clone, Debug)]
pub struct Shape {
    pub form: Form,
    /// The data that the shape was made from; absent if its control points were given.
    pub source: Option<Source>,
    /// The parameters run along x, or x and y: the shape is a graph y(x) or z(x, y).
    pub graph: bool,
    /// The tracks are opposite corners of boxes, as `envelope` makes them.
    pub boxed: bool,
    pub origin: Option<Arc<Origin>>,
    pub heights: Memo,
}

/// The spline that edits started from, if no recipe leads back to it. An edit blends control points,
/// after which they no longer move freely, so `envelope` has to start from here.
#[derive(Clone, Debug)]
pub struct Origin {
    pub spline: Arc<Spline>,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug)]
pub enum Form {
    Spline(Arc<Spline>),
    /// No spline holds it, so it is computed at each parameter.
    Computed(Rule, Window),
}

#[derive(Clone, Debug)]
pub enum Rule {
    Sugeno(Arc<Sugeno>),
    Envelope(Arc<Envelope>),
}

/// The part of a rule's domain that a shape shows.
#[derive(Clone, Debug)]
pub struct Window {
    /// For each axis of the rule.
    pub domains: Vec<[f64; 2]>,
    /// An axis held at one parameter, which makes a curve of a surface.
    pub fixed: Option<(usize, f64)>,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub data: Array,
    /// For each axis; empty for scattered data.
    pub params: Vec<Shared>,
    /// How to make the shape again from other data; absent if it is not linear in them.
    pub recipe: Option<Recipe>,
    /// What was done to the shape since.
    pub edits: Vec<Edit>,
}

impl Window {
    /// The rule's axis that is `axis` of the shape.
    pub fn rule_axis(&self, axis: usize) -> usize {
        self.fixed.map_or(axis, |(fixed, _)| 1 - fixed)
    }
}

impl Rule {
    fn layout(&self) -> Layout {
        match self {
            Self::Sugeno(sugeno) => sugeno.layout(),
            Self::Envelope(envelope) => envelope.layout(),
        }
    }

    fn breaks(&self, axis: usize) -> Vec<f64> {
        match self {
            Self::Sugeno(sugeno) => sugeno.breaks(axis),
            Self::Envelope(envelope) => envelope.base.breaks(axis),
        }
    }

    fn sample(&self, params: &[&[f64]]) -> Result<Shared> {
        match self {
            Self::Sugeno(sugeno) => sugeno.sample(params).map(Shared::from),
            Self::Envelope(envelope) => envelope.sample(params),
        }
    }
}

impl From<Spline> for Shape {
    fn from(spline: Spline) -> Self {
        Self::new(Form::Spline(Arc::new(spline)))
    }
}

impl Shape {
    pub fn new(form: Form) -> Self {
        Self {
            form,
            source: None,
            graph: false,
            boxed: false,
            origin: None,
            heights: Memo::default(),
        }
    }

    pub fn spline(&self) -> Option<&Spline> {
        match &self.form {
            Form::Spline(spline) => Some(spline),
            Form::Computed(..) => None,
        }
    }

    /// For operations that work on control points.
    pub fn need_spline(&self) -> Result<&Spline> {
        self.spline().ok_or_else(|| {
            fault!("this {} has no control points or knots", self.noun();
                "`sample` it and `interpolate` the points to get a spline that follows it")
        })
    }

    /// 1 for a curve, 2 for a surface.
    pub fn axes(&self) -> usize {
        match &self.form {
            Form::Spline(spline) => spline.axes().len(),
            Form::Computed(_, window) => window.domains.len() - usize::from(window.fixed.is_some()),
        }
    }

    pub fn directions(&self) -> &'static [Direction] {
        Direction::all(self.axes())
    }

    pub fn noun(&self) -> &'static str {
        match (&self.form, self.axes()) {
            (Form::Computed(Rule::Envelope(_), _), 1) => "curve envelope",
            (Form::Computed(Rule::Envelope(_), _), _) => "surface envelope",
            (Form::Computed(..), 1) => "Takagi-Sugeno curve",
            (Form::Computed(..), _) => "Takagi-Sugeno surface",
            (_, 1) => "curve",
            _ => "surface",
        }
    }

    pub fn layout(&self) -> Layout {
        match &self.form {
            Form::Spline(spline) => spline.layout(),
            Form::Computed(rule, _) => rule.layout(),
        }
    }

    pub fn domain(&self, axis: usize) -> [f64; 2] {
        match &self.form {
            Form::Spline(spline) => spline.axes()[axis].domain(),
            Form::Computed(_, window) => window.domains[window.rule_axis(axis)],
        }
    }

    /// The data, unless the shape is only an iso-curve of the surface that they made.
    pub fn own_source(&self) -> Option<&Source> {
        self.source.as_ref().filter(|source| {
            !source
                .edits
                .iter()
                .any(|edit| matches!(edit, Edit::Fix(..)))
        })
    }

    /// The parameters between which the shape is smooth, the domain's ends included.
    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        let [start, end] = self.domain(axis);
        let mut breaks = match &self.form {
            Form::Spline(spline) => spline.axes()[axis]
                .bases()
                .iter()
                .flat_map(|basis| basis.breaks())
                .collect(),
            Form::Computed(rule, window) => rule.breaks(window.rule_axis(axis)),
        };
        breaks.retain(|&t| start < t && t < end);
        breaks.extend([start, end]);
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        breaks
    }

    /// Ascending parameters that follow the shape's detail: `per_span` in each span, but from
    /// about `least` to `most` in all.
    pub fn stations(&self, axis: usize, per_span: usize, least: usize, most: usize) -> Vec<f64> {
        let breaks = self.breaks(axis);
        let spans = breaks.len() - 1;
        if spans >= most {
            return knots::by_rank(&breaks, most);
        }
        let length = breaks[spans] - breaks[0];
        let mut stations = vec![breaks[0]];
        for pair in breaks.windows(2) {
            let by_length = (least as f64 * (pair[1] - pair[0]) / length).round() as usize;
            stations.extend(
                &linspace(
                    pair[0],
                    pair[1],
                    per_span.min(most / spans).max(by_length).max(1) + 1,
                )[1..],
            );
        }
        stations
    }

    /// `t` if it is in the domain, or the end that it misses only by rounding.
    pub fn inside(&self, direction: Direction, t: f64) -> Result<f64> {
        let [start, end] = self.domain(direction.axis());
        let slack = DOMAIN_SLACK * (end - start);
        if t < start - slack || t > end + slack {
            fail!("{} = {} is outside the domain, which runs from {} to {}", direction.name(), Exact(t), Num(start), Num(end);
                "{}", if [start, end] == [0.0, 1.0] && t.abs() > 2.0 { "the parameter is not x; `height` goes by x, and params=\"x\" makes x the parameter" } else { "`.domain` gives the first and the last parameter" });
        }
        Ok(t.clamp(start, end))
    }

    /// The points at every combination of each axis's parameters, which lie in the domain.
    pub fn sample(&self, params: &[&[f64]]) -> Result<Array> {
        let counts: Vec<usize> = params.iter().map(|params| params.len()).collect();
        limits::check_points(counts.iter().map(|&count| count as f64).product())?;
        let values = match &self.form {
            Form::Spline(spline) => spline.gather(|part| part.sample(params)),
            Form::Computed(rule, Window { fixed: None, .. }) => rule.sample(params)?,
            Form::Computed(
                rule,
                Window {
                    fixed: Some((0, t)),
                    ..
                },
            ) => rule.sample(&[&[*t], params[0]])?,
            Form::Computed(
                rule,
                Window {
                    fixed: Some((_, t)),
                    ..
                },
            ) => rule.sample(&[params[0], &[*t]])?,
        };
        // A polynomial spline stays between its control points, so large samples need no check.
        let bounded = self.spline().is_some_and(|spline| {
            let control = &spline.control().values;
            spline.weights().is_none()
                && control.len() < values.len()
                && control.iter().all(|v| v.abs() < f64::MAX / 2.0)
        });
        if !bounded && !buffer::all_finite(&values) {
            fail!("the {}'s points are too large to compute", self.noun(); "scale the points or the weights");
        }
        Ok(Array::with_counts(self.layout(), &counts, values))
    }

    /// [`Self::sample`] for parameters that the caller owns.
    pub fn sample_grid(&self, params: &[Vec<f64>]) -> Result<Array> {
        self.sample(&params.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    /// `counts` evenly spaced parameters along each axis.
    pub fn even_params(&self, counts: &[usize]) -> Result<Vec<Vec<f64>>> {
        limits::check_points(counts.iter().map(|&count| count as f64).product())?;
        let along = |(axis, &count): (usize, &usize)| {
            linspace(self.domain(axis)[0], self.domain(axis)[1], count)
        };
        Ok(counts.iter().enumerate().map(along).collect())
    }

    pub fn at(&self, at: &[f64]) -> Result<Item> {
        match &self.form {
            Form::Spline(spline) => Ok(spline.derivative(at, &[0, 0])),
            Form::Computed(..) => Ok(self.sample(&at.chunks(1).collect::<Vec<_>>())?.item(0)),
        }
    }

    /// Exact on a spline, and by finite differences otherwise.
    pub fn derivative(&self, at: &[f64], orders: &[usize]) -> Result<Item> {
        if let Form::Spline(spline) = &self.form {
            return Ok(spline.derivative(at, orders));
        }
        let Some(axis) = orders.iter().position(|&order| order > 0) else {
            return self.at(at);
        };
        if orders.iter().sum::<usize>() > 2 {
            fail!("a {} has derivatives up to order 2", self.noun());
        }
        let ([start, end], order) = (self.domain(axis), orders[axis]);
        let step = DIFFERENCE_STEPS[orders.iter().sum::<usize>() - 1] * (end - start)
            / self.typical_spans(axis);
        // Five points, moved inward near an end; the weights differentiate the quartic through them.
        let centre = at[axis].clamp(start + 2.0 * step, end - 2.0 * step);
        let s = (at[axis] - centre) / step;
        const POWERS: [[f64; 5]; 4] = [
            [2.0, -16.0, 0.0, 16.0, -2.0],
            [-1.0, 16.0, -30.0, 16.0, -1.0],
            [-2.0, 4.0, 0.0, -4.0, 2.0],
            [1.0, -4.0, 6.0, -4.0, 1.0],
        ];
        let slopes = if order == 1 {
            [1.0, 2.0 * s, 3.0 * s * s, 4.0 * s * s * s]
        } else {
            [0.0, 2.0, 6.0 * s, 12.0 * s * s]
        };
        let (mut place, mut lower, mut sum) =
            (at.to_vec(), orders.to_vec(), Item::zero(self.layout()));
        lower[axis] = 0;
        let here = self.derivative(at, &lower)?;
        for k in 0..5 {
            place[axis] = (centre + (k as f64 - 2.0) * step).clamp(start, end);
            let weight = POWERS
                .iter()
                .zip(slopes)
                .map(|(power, slope)| power[k] * slope)
                .sum::<f64>()
                / (24.0 * step.powi(order as i32));
            let there = self.derivative(&place, &lower)?;
            for ((sum, there), here) in sum.row_mut().iter_mut().zip(there.row()).zip(here.row()) {
                *sum += weight * (there - here);
            }
        }
        Ok(sum)
    }

    fn typical_spans(&self, axis: usize) -> f64 {
        let counts = self
            .source
            .as_ref()
            .map(|source| source.data.counts())
            .unwrap_or_default();
        counts
            .get(axis)
            .or(counts.first())
            .map_or(10.0, |&count| count as f64)
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        if treatment.keeps(self.layout()) {
            return Ok(self.clone());
        }
        let source = self
            .source
            .as_ref()
            .map(|source| source.treated(treatment))
            .transpose()?;
        let form = match (&self.form, &source) {
            // Under fuzzy knots or weights, treating the control points would miss the treated data.
            (
                Form::Spline(spline),
                Some(
                    source @ Source {
                        recipe: Some(recipe),
                        ..
                    },
                ),
            ) if !spline.shares_basis() => {
                let rebuilt = Self::from(recipe.solve(&source.data, &source.params)?);
                source
                    .edits
                    .iter()
                    .try_fold(rebuilt, |shape, edit| shape.edited(*edit))?
                    .form
            }
            (Form::Spline(spline), _) => Form::Spline(Arc::new(spline.treated(treatment)?)),
            (Form::Computed(Rule::Sugeno(sugeno), window), _) => Form::Computed(
                Rule::Sugeno(Arc::new(sugeno.treated(treatment))),
                window.clone(),
            ),
            (Form::Computed(Rule::Envelope(envelope), window), _) => Form::Computed(
                Rule::Envelope(Arc::new(envelope.treated(treatment)?)),
                window.clone(),
            ),
        };
        let turned = matches!(treatment, Treatment::Affine(map) if !map.keeps_axes());
        let origin = self
            .origin
            .as_ref()
            .filter(|_| treatment.layout(self.layout()).kind.is_fuzzy())
            .map(|origin| -> Result<Arc<Origin>> {
                Ok(Arc::new(Origin {
                    spline: Arc::new(origin.spline.treated(treatment)?),
                    edits: origin.edits.clone(),
                }))
            });
        let shape = Self {
            source,
            boxed: self.boxed && !turned,
            origin: origin.transpose()?,
            ..Self::new(form)
        };
        let graph = self.graph && !turned && shape.layout().dim() == self.layout().dim();
        Ok(Self { graph, ..shape })
    }

    /// Each track as a crisp shape without data.
    pub fn tracks(&self) -> Result<Vec<Self>> {
        let kind = self.layout().kind;
        (0..kind.tracks())
            .map(|track| self.bare().treated(&Treatment::Track(kind, track)))
            .collect()
    }

    pub fn crisp_track(&self) -> Result<Self> {
        self.bare().treated(&Treatment::CRISP)
    }

    /// Without data that would only be dragged through treatments.
    pub fn bare(&self) -> Self {
        Self {
            source: self.source.clone().filter(|_| self.spline().is_none()),
            origin: None,
            ..self.clone()
        }
    }
}

impl Source {
    pub fn new(data: Array, params: Vec<Shared>, recipe: Option<Recipe>) -> Self {
        Self {
            data,
            params,
            recipe,
            edits: Vec::new(),
        }
    }

    fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let recipe = self
            .recipe
            .as_ref()
            .map(|recipe| recipe.treated(treatment))
            .transpose()?;
        Ok(Self {
            data: self.data.treated(treatment),
            params: self.params.clone(),
            recipe,
            edits: self.edits.clone(),
        })
    }
}
