//! The linear recipe that turns data into a spline, kept so that treated data
//! can go through it again.

use super::axis::{in_track, wrapped};
use super::regression::{Fit, Regression};
use super::tracked::{Parting, Rows, append_weights, treated_weights};
use super::{Axis, Direction, Spline};
use crate::base::{Interval, Result, Shared, buffer, work};
use crate::fuzzy::{Array, Item, Kind, Treatment};
use crate::spline::blending::Blending;
use crate::spline::functional::Term;
use crate::spline::least_squares::Normal;
use crate::spline::net::along;
use crate::spline::system::{System, TangentRow};
use crate::spline::{Basis, Net, blocks, refine};

#[derive(Clone, Debug, Default)]
pub struct Recipe {
    pub steps: Vec<Step>,
    /// One for each data point; only interpolation has them.
    pub weights: Option<Array>,
    /// How much each point counts in the fit of a curve; all alike if absent.
    pub precisions: Option<Shared>,
    /// A curve's first derivative at its start and end, in the layout of its data.
    pub tangents: [Option<Item>; 2],
    /// That at each of the data, in their layout, for Hermite's curve.
    pub all_tangents: Option<Array>,
    /// An end without a tangent has no second derivative.
    pub natural: bool,
    /// A fitted curve's.
    pub regression: Option<Regression>,
}

/// Data, with what turned them into a spline.
#[derive(Clone, Debug)]
pub struct Solution {
    pub data: Array,
    /// The data's parameters along each axis.
    pub params: Vec<Shared>,
    pub recipe: Recipe,
}

impl Solution {
    pub fn solve(&self) -> Result<Spline> {
        match Fit::of(self).filter(|fit| !fit.is_plain()) {
            Some(fit) => fit.solve(),
            None => self.recipe.solve(&self.data, &self.params),
        }
    }

    pub fn with_data(&self, data: Array) -> Self {
        let mut other = Self {
            data,
            ..self.clone()
        };
        other.recipe.regression = self.recipe.regression.as_ref().map(Regression::anew);
        other
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        Ok(Self {
            data: self.data.treated(treatment),
            params: self.params.clone(),
            recipe: self.recipe.treated(treatment)?,
        })
    }
}

/// What happens along one direction.
#[derive(Clone, Debug)]
pub struct Step {
    pub axis: Axis,
    /// That of the axis, but for closed interpolation at even degree, where the
    /// axis overhangs.
    pub domain: Interval,
    pub closed: bool,
    /// The strength of smoothing of a least-squares fit, or that which would leave an automatic
    /// one its freedom. Absent for interpolation.
    pub smoothing: Option<f64>,
    /// A script's own basis, of which the data are the control points.
    pub blending: Option<Blending>,
}

/// The linear map from data to control points along one direction.
#[derive(Debug)]
pub enum Solver {
    System(System),
    Blending(Blending),
}

impl Solver {
    fn basis(&self) -> &Basis {
        match self {
            Self::System(system) => &system.basis,
            Self::Blending(blending) => &blending.basis,
        }
    }

    fn solve(&self, rows: &[f64], width: usize) -> Vec<f64> {
        match self {
            Self::System(system) => system.solve(rows, width),
            Self::Blending(blending) => blending.control(rows, width),
        }
    }

    /// The coefficient of each datum in the sum of `terms`.
    pub fn influence_on(&self, terms: &[Term]) -> Vec<(usize, f64)> {
        match self {
            Self::System(system) => system.influence_on(terms),
            Self::Blending(blending) => {
                blending.weights_in(terms).into_iter().enumerate().collect()
            }
        }
    }
}

/// The equations of one part: a system for each direction, and the rows to
/// solve them for.
pub struct Equations {
    pub systems: Vec<Solver>,
    /// The data with any tangents among them, times the weight function at
    /// their parameters.
    pub rows: Array,
    pub weight_function: Option<Net>,
}

/// What an interpolant has to meet: the data, with a row for each tangent
/// beside its end.
struct Conditions {
    rows: Array,
    params: Vec<Shared>,
    derivatives: Vec<Prescribed>,
}

/// A row of the conditions that holds a derivative.
struct Prescribed {
    index: usize,
    order: usize,
}

impl Conditions {
    /// Each point and then its tangent, but the other way round at the end, which keeps the
    /// matrix's diagonal from vanishing.
    fn of_hermite(data: &Array, tangents: &Array, params: &[f64]) -> Self {
        let mut values = Vec::new();
        let mut derivatives = Vec::new();
        for point in 0..data.len() {
            let mut rows = [data.row(point), tangents.row(point)];
            let is_last = point + 1 == data.len();
            if is_last {
                rows.reverse();
            }
            values.extend(rows.concat());
            let index = 2 * point + usize::from(!is_last);
            derivatives.push(Prescribed { index, order: 1 });
        }

        let twice: Vec<f64> = params.iter().flat_map(|&t| [t, t]).collect();
        Self {
            rows: Array::list(data.layout, values),
            params: vec![twice.into()],
            derivatives,
        }
    }
}

impl Step {
    fn system(
        &self,
        basis: Basis,
        params: &Shared,
        precisions: Option<Shared>,
        tangents: &[TangentRow],
    ) -> Result<Solver> {
        if let Some(blending) = &self.blending {
            return Ok(Solver::Blending(blending.clone()));
        }
        let system = match self.smoothing {
            Some(strength) => {
                Normal::new(basis, params.clone(), precisions, self.closed).system(strength)
            }
            None if self.closed => System::interpolating_closed(basis, params),
            None => System::interpolating(basis, params, tangents),
        };
        system.map(Solver::System)
    }
}

impl Recipe {
    pub fn axes(&self) -> Vec<Axis> {
        self.steps.iter().map(|step| step.axis.clone()).collect()
    }

    pub fn has_tangents(&self) -> bool {
        self.all_tangents.is_some() || self.tangents.iter().any(Option::is_some)
    }

    /// Whether moved data give the moved shape, as they do unless a basis does not add up to 1.
    pub fn follows_moves(&self) -> bool {
        let mut blendings = self.steps.iter().flat_map(|step| &step.blending);
        blendings.all(|blending| blending.wrong_sum().is_none())
    }

    pub fn is_blend(&self) -> bool {
        self.steps[0].blending.is_some()
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let step = |step: &Step| {
            Ok(Step {
                axis: step.axis.treated(treatment)?,
                ..step.clone()
            })
        };
        Ok(Self {
            steps: self.steps.iter().map(step).collect::<Result<_>>()?,
            weights: treated_weights(self.weights.as_ref(), treatment),
            precisions: self.precisions.clone(),
            tangents: self
                .tangents
                .clone()
                .map(|tangent| tangent.map(|tangent| treatment.vector(&tangent))),
            all_tangents: self.all_tangents.as_ref().map(|all| treatment.vectors(all)),
            natural: self.natural,
            regression: self.regression.as_ref().map(|own| own.treated(treatment)),
        })
    }

    fn conditions(&self, data: &Array, params: &[Shared]) -> Conditions {
        if let Some(tangents) = &self.all_tangents {
            return Conditions::of_hermite(data, &tangents.widened(data.layout), &params[0]);
        }
        if !self.has_tangents() && !self.natural {
            return Conditions {
                rows: data.clone(),
                params: params.to_vec(),
                derivatives: Vec::new(),
            };
        }

        let mut values = data.values.to_vec();
        let mut params = params[0].to_vec();
        let mut derivatives = Vec::new();
        for (end, tangent) in self.tangents.iter().enumerate() {
            let (derivative, order) = match tangent {
                Some(tangent) => (tangent.widened(data.layout), 1),
                None if self.natural => (Item::zero(data.layout), 2),
                None => continue,
            };

            // After the first point, or before the last.
            let last = params.len() - 1;
            let index = if end == 0 { 1 } else { last };
            let t = if end == 0 { params[0] } else { params[last] };

            let at = index * data.layout.width();
            values.splice(at..at, derivative.row().iter().copied());
            params.insert(index, t);
            derivatives.push(Prescribed { index, order });
        }

        Conditions {
            rows: Array::list(data.layout, values),
            params: vec![params.into()],
            derivatives,
        }
    }

    /// The denominator W of one part of a rational spline.
    fn weight_function(&self, bases: &[Basis], parting: Parting, part: usize) -> Option<Net> {
        let weights = self.weights.as_ref()?;
        let track = if parting.count == 1 {
            Treatment::Crisp
        } else {
            Treatment::Track(parting.layout.kind, part)
        };
        Some(Net {
            bases: bases.to_vec(),
            rows: wrapped(&weights.treated(&track), &self.axes()).values,
            width: 1,
        })
    }

    /// The equations for `part` of `parting`.
    pub fn equations(
        &self,
        data: &Array,
        params: &[Shared],
        parting: Parting,
        part: usize,
    ) -> Result<Equations> {
        let conditions = self.conditions(data, params);
        let params = &conditions.params;
        let kind = parting.layout.kind;
        let bases = self.steps.iter().map(|step| step.axis.basis(kind, part));
        let bases: Vec<Basis> = bases.collect::<Result<_>>()?;

        let weight_function = self.weight_function(&bases, parting, part);
        let mut rows = parting.share(&conditions.rows, part);
        if let Some(function) = &weight_function {
            rows.values = weighted_values(&rows, function, params).into();
        }
        let tangents: Vec<TangentRow> = conditions
            .derivatives
            .iter()
            .map(|row| tangent_row(row, params[0][row.index], weight_function.as_ref()))
            .collect();

        let mut systems = Vec::new();
        for (&direction, basis) in Direction::all(bases.len()).iter().zip(bases) {
            let step = &self.steps[direction.axis()];
            let has_tracks = step.axis.kind().is_fuzzy();
            let named_kind = if has_tracks { kind } else { Kind::CRISP };
            let locate = |fault| {
                let fault = in_track(fault, named_kind, part);
                direction.locate(fault).blame(direction.knots_name())
            };
            let system = step.system(
                basis,
                &params[direction.axis()],
                self.precisions.clone(),
                &tangents,
            );
            systems.push(system.map_err(locate)?);
        }

        Ok(Equations {
            systems,
            rows,
            weight_function,
        })
    }

    fn solve(&self, data: &Array, params: &[Shared]) -> Result<Spline> {
        let parting = Parting::new(data.layout, &self.axes(), self.weights.as_ref())?;
        if let Some(net) = self.solve_in_blocks(data, params) {
            return Spline::from_parts(parting.layout, vec![net]);
        }

        let mut parts = Vec::new();
        for part in 0..parting.count {
            let net = self.equations(data, params, parting, part)?.solve()?;
            parts.push(self.without_overhang(net)?);
        }
        Spline::from_parts(parting.layout, parts)
    }

    /// The quick way, for a long open curve with no conditions but its points.
    fn solve_in_blocks(&self, data: &Array, params: &[Shared]) -> Option<Net> {
        let [
            Step {
                axis,
                closed: false,
                smoothing: None,
                blending: None,
                ..
            },
        ] = &self.steps[..]
        else {
            return None;
        };
        let basis = axis.crisp_basis().clone();
        if self.weights.is_some() || axis.kind().is_fuzzy() || basis.count() != data.len() {
            return None;
        }

        let width = data.layout.width();
        let rows = blocks::interpolate(&basis, &params[0], &data.values, width)?;
        Some(Net {
            bases: vec![basis],
            rows: rows.into(),
            width,
        })
    }

    /// Restricts each axis to the domain of its step.
    fn without_overhang(&self, mut net: Net) -> Result<Net> {
        for (axis, step) in self.steps.iter().enumerate() {
            let basis = &net.bases[axis];
            if basis.domain() != step.domain.ends() {
                let knots = refine::restricted(basis, step.domain.ends());
                net = net.rebased(axis, Basis::new(basis.degree(), knots)?)?;
            }
        }
        Ok(net)
    }
}

impl Equations {
    /// The control net, in homogeneous coordinates if there are weights.
    fn solve(self) -> Result<Net> {
        let mut counts = self.rows.counts();
        let mut width = self.rows.layout.width();
        let mut values = self.rows.values;
        for (axis, system) in self.systems.iter().enumerate() {
            let solved = along(&values, &counts, axis, |rows, width| {
                work::proceed().map(|()| system.solve(rows, width))
            })?;
            values = solved.into();
            counts[axis] = system.basis().count();
        }

        if let Some(function) = self.weight_function {
            values = append_weights(&values, width, &function.rows, Rows::Weighted).into();
            width += 1;
        }

        let bases = self.systems.iter().map(|system| system.basis().clone());
        Ok(Net {
            bases: bases.collect(),
            rows: values,
            width,
        })
    }
}

/// Each row times the weight function at its parameters: Σ N w P / W = Q is the
/// polynomial problem Σ N (w P) = W Q, which splits by direction.
fn weighted_values(rows: &Array, function: &Net, params: &[Shared]) -> Vec<f64> {
    let params: Vec<&[f64]> = params.iter().map(|params| &**params).collect();
    let factors = function.sample(&params);
    buffer::build_rows(rows.len(), rows.layout.width(), |i, out| {
        for (out, value) in out.iter_mut().zip(rows.row(i)) {
            *out = value * factors[i];
        }
    })
}

fn tangent_row(row: &Prescribed, t: f64, weight_function: Option<&Net>) -> TangentRow {
    let mut weight = [1.0];
    let mut slope = [0.0];
    if let Some(function) = weight_function {
        function.derivative(&[t], &[0], &mut weight);
        function.derivative(&[t], &[1], &mut slope);
    }

    TangentRow {
        index: row.index,
        order: row.order,
        weight_slope: slope[0] / weight[0],
    }
}
