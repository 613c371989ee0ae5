//! The geometry of a shape: a spline, or a rule that is computed at each
//! parameter.

use super::Spline;
use super::edit::{Edit, edited_spline};
use super::envelope::Envelope;
use super::sugeno::Sugeno;
use super::triangles::Triangles;
use crate::base::number::linspace;
use crate::base::{Interval, Result, Shared, buffer, fail, fault, limits};
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::spline::knots;
use std::sync::Arc;

/// The step of a finite difference, as a share of the spacing of nodes, for
/// orders 1 and 2. It balances the formula's fourth-order error against rounding.
const DIFFERENCE_STEPS: [f64; 2] = [3e-4, 2e-3];
/// The nodes that a rule without data is taken to have along an axis.
const USUAL_NODES: usize = 10;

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
    Derived(Arc<Derived>),
    Triangles(Arc<Triangles>),
}

/// Other geometry, whose points are treated once they are blended.
#[derive(Debug)]
pub struct Derived {
    pub base: Form,
    pub after: Vec<Treatment>,
}

impl From<Derived> for Rule {
    fn from(derived: Derived) -> Self {
        Self::Derived(Arc::new(derived))
    }
}

/// The part of a rule's domain that a shape shows.
#[derive(Clone, Debug)]
pub struct Window {
    /// The part that is shown of each axis of the rule.
    pub domains: Vec<Interval>,
    /// What makes a curve of a surface.
    pub fixed: Option<Fixed>,
}

/// An axis held at one parameter.
#[derive(Clone, Copy, Debug)]
pub struct Fixed {
    pub axis: usize,
    pub at: f64,
}

/// How many parameters to take along an axis.
#[derive(Clone, Copy)]
pub struct Density {
    pub per_span: usize,
    pub least: usize,
    pub most: usize,
}

impl Window {
    /// The rule's axis that is `axis` of the shape.
    fn rule_axis(&self, axis: usize) -> usize {
        self.fixed.map_or(axis, |fixed| 1 - fixed.axis)
    }
}

impl Rule {
    pub fn domains(&self) -> Vec<Interval> {
        match self {
            Self::Sugeno(sugeno) => sugeno.domains(),
            Self::Triangles(triangles) => triangles.domains(),
            Self::Envelope(envelope) => envelope.spline.domains(),
            Self::Derived(derived) => derived.base.domains(),
        }
    }

    fn layout(&self) -> Layout {
        match self {
            Self::Sugeno(sugeno) => sugeno.layout(),
            Self::Triangles(triangles) => triangles.layout(),
            Self::Envelope(envelope) => envelope.layout(),
            Self::Derived(derived) => {
                Treatment::layout_after(&derived.after, derived.base.layout())
            }
        }
    }

    fn breaks(&self, axis: usize) -> Vec<f64> {
        match self {
            Self::Sugeno(sugeno) => sugeno.breaks(axis),
            Self::Triangles(triangles) => triangles.breaks(axis),
            Self::Envelope(envelope) => envelope.spline.breaks(axis),
            Self::Derived(derived) => derived.base.breaks(axis),
        }
    }

    fn nodes(&self, axis: usize) -> usize {
        let data = match self {
            Self::Sugeno(sugeno) => Some(&sugeno.outputs),
            Self::Triangles(triangles) => return triangles.breaks(axis).len(),
            Self::Envelope(envelope) => envelope.solution.as_ref().map(|solution| &solution.data),
            Self::Derived(derived) => derived.base.spline().map(Spline::control),
        };
        let counts = data.map_or(vec![USUAL_NODES], Array::counts);
        counts[axis.min(counts.len() - 1)]
    }

    fn sample(&self, window: &Window, params: &[&[f64]]) -> Result<Shared> {
        let held = window.fixed.map(|fixed| (fixed.axis, [fixed.at]));
        let mut params = params.to_vec();
        if let Some((axis, at)) = &held {
            params.insert(*axis, at);
        }

        match self {
            Self::Sugeno(sugeno) => sugeno.sample(&params).map(Shared::from),
            Self::Envelope(envelope) => envelope.sample(&params),
            Self::Triangles(triangles) => triangles.sample(&params).map(Shared::from),
            Self::Derived(derived) => Ok(derived
                .base
                .sample(&params)?
                .treated_by(&derived.after)
                .values),
        }
    }

    fn treated(&self, treatment: &Treatment) -> Result<Self> {
        Ok(match self {
            Self::Sugeno(sugeno) => Self::Sugeno(Arc::new(sugeno.treated(treatment)?)),
            Self::Triangles(triangles) => Self::Triangles(Arc::new(triangles.treated(treatment))),
            Self::Envelope(envelope) => Self::Envelope(Arc::new(envelope.treated(treatment)?)),
            Self::Derived(derived) => {
                let after = derived.after.iter().chain([treatment]).cloned().collect();
                Derived {
                    base: derived.base.clone(),
                    after,
                }
                .into()
            }
        })
    }
}

impl From<Spline> for Form {
    fn from(spline: Spline) -> Self {
        Self::Spline(Arc::new(spline))
    }
}

impl From<Rule> for Form {
    fn from(rule: Rule) -> Self {
        let window = Window {
            domains: rule.domains(),
            fixed: None,
        };
        Self::Computed(rule, window)
    }
}

impl Form {
    pub fn spline(&self) -> Option<&Spline> {
        match self {
            Self::Spline(spline) => Some(spline),
            Self::Computed(..) => None,
        }
    }

    /// Those of a triangulated surface, unless it has been cut to a part.
    pub fn triangles(&self) -> Option<&Triangles> {
        match self {
            Self::Computed(Rule::Triangles(triangles), window) => (window.fixed.is_none()
                && window.domains == triangles.domains())
            .then_some(triangles),
            _ => None,
        }
    }

    /// The spline, or an error, for operations that work on control points.
    pub fn need_spline(&self) -> Result<&Spline> {
        self.spline().ok_or_else(|| {
            fault!(
                "this {} has no control points or knots", self.noun();
                "`sample` it and `interpolate` the points to get a spline that follows it"
            )
        })
    }

    /// 1 for a curve, 2 for a surface.
    pub fn axes(&self) -> usize {
        match self {
            Self::Spline(spline) => spline.axes().len(),
            Self::Computed(_, window) => window.domains.len() - usize::from(window.fixed.is_some()),
        }
    }

    pub fn noun(&self) -> &'static str {
        let (curve, surface) = match self {
            Self::Computed(Rule::Envelope(_), _) => ("curve envelope", "surface envelope"),
            Self::Computed(Rule::Sugeno(_), _) => ("Takagi-Sugeno curve", "Takagi-Sugeno surface"),
            Self::Computed(Rule::Triangles(_), _) => ("section", "triangulated surface"),
            Self::Spline(_) | Self::Computed(Rule::Derived(_), _) => ("curve", "surface"),
        };
        if self.axes() == 1 { curve } else { surface }
    }

    pub fn layout(&self) -> Layout {
        match self {
            Self::Spline(spline) => spline.layout(),
            Self::Computed(rule, _) => rule.layout(),
        }
    }

    pub fn domain(&self, axis: usize) -> Interval {
        match self {
            Self::Spline(spline) => spline.axes()[axis].domain(),
            Self::Computed(_, window) => window.domains[window.rule_axis(axis)],
        }
    }

    pub fn domains(&self) -> Vec<Interval> {
        (0..self.axes()).map(|axis| self.domain(axis)).collect()
    }

    /// The parameters between which it is smooth, the domain's ends included.
    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        let mut breaks = match self {
            Self::Spline(spline) => spline.breaks(axis),
            Self::Computed(rule, window) => rule.breaks(window.rule_axis(axis)),
        };

        let domain = self.domain(axis);
        breaks.retain(|&t| domain.contains(t));
        breaks.extend(domain.ends());
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        breaks
    }

    /// Ascending parameters that follow the detail along an axis.
    pub fn dense_params(&self, axis: usize, density: Density) -> Vec<f64> {
        let breaks = self.breaks(axis);
        let spans = breaks.len() - 1;
        if spans >= density.most {
            return knots::by_rank(&breaks, density.most);
        }

        let length = self.domain(axis).width();
        let per_span = density.per_span.min(density.most / spans).max(1);
        let mut params = vec![breaks[0]];
        for span in breaks.windows(2) {
            let by_length = (density.least as f64 * (span[1] - span[0]) / length).round() as usize;
            let steps = per_span.max(by_length);
            params.extend(&linspace(span[0], span[1], steps + 1)[1..]);
        }
        params
    }

    /// The points at every combination of each axis's parameters, which lie in
    /// the domain.
    pub fn sample(&self, params: &[impl AsRef<[f64]>]) -> Result<Array> {
        let params: Vec<&[f64]> = params.iter().map(AsRef::as_ref).collect();
        let counts: Vec<usize> = params.iter().map(|params| params.len()).collect();
        limits::check_points(counts.iter().map(|&count| count as f64).product())?;

        let values = match self {
            Self::Spline(spline) => spline.gather(|part| part.sample(&params)),
            Self::Computed(rule, window) => rule.sample(window, &params)?,
        };

        // A polynomial spline stays between its control points, so those can be
        // checked in place of a larger sample.
        let is_bounded = self.spline().is_some_and(|spline| {
            let control = &spline.control().values;
            spline.weights().is_none()
                && control.len() < values.len()
                && control.iter().all(|value| value.abs() < f64::MAX / 2.0)
        });
        if !is_bounded && !buffer::all_finite(&values) {
            fail!(
                "the {}'s points are too large to compute", self.noun();
                "scale the points or the weights"
            );
        }
        Ok(Array::with_counts(self.layout(), &counts, values))
    }

    pub fn at(&self, at: &[f64]) -> Result<Item> {
        match self {
            Self::Spline(spline) => Ok(spline.derivative(at, &[0, 0])),
            Self::Computed(..) => Ok(self.sample(&at.chunks(1).collect::<Vec<_>>())?.item(0)),
        }
    }

    /// Exact on a spline, and by finite differences otherwise.
    pub fn derivative(&self, at: &[f64], orders: &[usize]) -> Result<Item> {
        let rule = match self {
            Self::Spline(spline) => return Ok(spline.derivative(at, orders)),
            Self::Computed(rule, _) => rule,
        };
        let Some(axis) = orders.iter().position(|&order| order > 0) else {
            return self.at(at);
        };
        let Some(share) = DIFFERENCE_STEPS.get(orders.iter().sum::<usize>() - 1) else {
            fail!("a {} has derivatives up to order 2", self.noun());
        };

        let domain = self.domain(axis);
        let step = share * domain.width() / rule.nodes(axis) as f64;
        let mut other_orders = orders.to_vec();
        other_orders[axis] = 0;
        let here = self.derivative(at, &other_orders)?;

        let mut sum = Item::zero(self.layout());
        let mut probe = at.to_vec();
        for (t, weight) in stencil(at[axis], orders[axis], step, domain) {
            probe[axis] = t;
            let there = self.derivative(&probe, &other_orders)?;
            for ((sum, there), here) in sum.row_mut().iter_mut().zip(there.row()).zip(here.row()) {
                *sum += weight * (there - here);
            }
        }
        Ok(sum)
    }

    /// With its control points, knots and weights treated, whatever data they
    /// were solved from.
    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        match self {
            _ if treatment.keeps(self.layout()) => Ok(self.clone()),
            _ if treatment.follows_blending(self.layout()) => {
                let derived = Derived {
                    base: self.clone(),
                    after: vec![treatment.clone()],
                };
                Ok(Rule::from(derived).into())
            }
            Self::Spline(spline) => spline.treated(treatment).map(Self::from),
            Self::Computed(rule, window) => {
                Ok(Self::Computed(rule.treated(treatment)?, window.clone()))
            }
        }
    }

    /// Each track by itself, as crisp geometry.
    pub fn tracks(&self) -> Result<Vec<Self>> {
        let kind = self.layout().kind;
        (0..kind.tracks())
            .map(|track| self.treated(&Treatment::Track(kind, track)))
            .collect()
    }

    pub fn edited(&self, edit: Edit) -> Result<Self> {
        match (self, edit) {
            (Self::Computed(rule, window), Edit::Restrict(axis, domain)) => {
                let mut part = window.clone();
                part.domains[window.rule_axis(axis)] = domain;
                Ok(Self::Computed(rule.clone(), part))
            }
            (Self::Computed(rule, window), Edit::Fix(axis, at)) => {
                let fixed = Some(Fixed { axis, at });
                Ok(Self::Computed(
                    rule.clone(),
                    Window {
                        fixed,
                        ..window.clone()
                    },
                ))
            }
            _ => edited_spline(self.need_spline()?, edit).map(Self::from),
        }
    }

    pub fn edited_by(self, edits: &[Edit]) -> Result<Self> {
        edits.iter().try_fold(self, |form, &edit| form.edited(edit))
    }
}

/// Five parameters around `t`, moved inward near an end, each with its weight in
/// the derivative of the quartic through them.
fn stencil(t: f64, order: usize, step: f64, domain: Interval) -> [(f64, f64); 5] {
    /// 24 times the quartic's coefficients of s, s², s³ and s⁴.
    const COEFFICIENTS: [[f64; 5]; 4] = [
        [2.0, -16.0, 0.0, 16.0, -2.0],
        [-1.0, 16.0, -30.0, 16.0, -1.0],
        [-2.0, 4.0, 0.0, -4.0, 2.0],
        [1.0, -4.0, 6.0, -4.0, 1.0],
    ];

    let centre = domain.padded(-2.0 * step).clamp(t);
    let s = (t - centre) / step;
    let derivatives_of_powers = match order {
        1 => [1.0, 2.0 * s, 3.0 * s * s, 4.0 * s * s * s],
        _ => [0.0, 2.0, 6.0 * s, 12.0 * s * s],
    };

    std::array::from_fn(|k| {
        let terms = COEFFICIENTS.iter().zip(derivatives_of_powers);
        let weight: f64 = terms.map(|(row, derivative)| row[k] * derivative).sum();
        let probe = domain.clamp(centre + (k as f64 - 2.0) * step);
        (probe, weight / (24.0 * step.powi(order as i32)))
    })
}
