//! The linear recipe that turns data into a spline, kept so that treated data can go through it again.

use super::axis::wrapped;
use super::tracked::{Parting, append_weights, treated_weights};
use super::{Axis, Direction, Spline};
use crate::base::{Interval, Result, Shared, buffer, work};
use crate::fuzzy::{Array, Item, Kind, Treatment};
use crate::spline::least_squares::Normal;
use crate::spline::net::along;
use crate::spline::system::{System, TangentRow};
use crate::spline::{Basis, Net, refine};

#[derive(Clone, Debug)]
pub struct Recipe {
    pub steps: Vec<Step>,
    /// One for each data point; only interpolation has them.
    pub weights: Option<Array>,
    /// A curve's first derivative at its start and end, in the layout of its data.
    pub tangents: [Option<Item>; 2],
}

/// Data, with what turned them into a spline.
#[derive(Clone, Debug)]
pub struct Solution {
    pub data: Array,
    /// For each axis.
    pub params: Vec<Shared>,
    pub recipe: Recipe,
}

impl Solution {
    pub fn solve(&self) -> Result<Spline> {
        self.recipe.solve(&self.data, &self.params)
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
    /// That of the axis, but for closed interpolation at even degree, where the axis overhangs.
    pub domain: Interval,
    pub closed: bool,
    /// The strength of smoothing of a least-squares fit; absent for interpolation.
    pub smoothing: Option<f64>,
}

/// The equations of one part: a system for each direction, and the rows to solve them for.
pub struct Equations {
    pub systems: Vec<System>,
    /// The data with any tangents among them, times the weight function at their parameters.
    pub rows: Array,
    pub weight_function: Option<Net>,
}

impl Recipe {
    pub fn axes(&self) -> Vec<Axis> {
        self.steps.iter().map(|step| step.axis.clone()).collect()
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let step = |step: &Step| {
            Ok(Step {
                axis: step.axis.treated(treatment)?,
                ..*step
            })
        };
        Ok(Self {
            steps: self.steps.iter().map(step).collect::<Result<_>>()?,
            weights: treated_weights(self.weights.as_ref(), treatment),
            tangents: self
                .tangents
                .map(|tangent| tangent.map(|tangent| treatment.vector(&tangent))),
        })
    }

    /// The data with a row for each tangent beside its end, and the parameters of those rows.
    fn with_tangents(&self, data: &Array, params: &[Shared]) -> (Array, Vec<Shared>, Vec<usize>) {
        if self.tangents.iter().all(Option::is_none) {
            return (data.clone(), params.to_vec(), Vec::new());
        }
        let (mut values, mut params, mut indexes) =
            (data.values.to_vec(), params[0].to_vec(), Vec::new());
        for (end, tangent) in self.tangents.iter().enumerate() {
            if let Some(tangent) = tangent {
                let (index, t) = if end == 0 {
                    (1, params[0])
                } else {
                    (params.len() - 1, params[params.len() - 1])
                };
                let at = index * data.layout.width();
                values.splice(at..at, tangent.widened(data.layout).row().iter().copied());
                params.insert(index, t);
                indexes.push(index);
            }
        }
        (
            Array::list(data.layout, values),
            vec![params.into()],
            indexes,
        )
    }

    /// The equations for `part` of `parting`.
    pub fn equations(
        &self,
        data: &Array,
        params: &[Shared],
        parting: Parting,
        part: usize,
    ) -> Result<Equations> {
        let (rows, params, tangent_indexes) = self.with_tangents(data, params);
        let mut rows = parting.share(&rows, part);
        let bases: Vec<Basis> = self
            .steps
            .iter()
            .map(|step| step.axis.basis(parting.layout.kind, part))
            .collect::<Result<_>>()?;
        let weight_function = self.weights.as_ref().map(|weights| {
            let track = if parting.count == 1 {
                Treatment::Crisp
            } else {
                Treatment::Track(parting.layout.kind, part)
            };
            Net {
                bases: bases.clone(),
                rows: wrapped(&weights.treated(&track), &self.axes()).values,
                width: 1,
            }
        });
        // Σ N w P / W = Q is the polynomial problem Σ N (w P) = W Q, which splits by direction.
        if let Some(function) = &weight_function {
            let factors =
                function.sample(&params.iter().map(|params| &**params).collect::<Vec<_>>());
            let scale = |i: usize, out: &mut [f64]| {
                out.iter_mut()
                    .zip(rows.row(i))
                    .for_each(|(out, value)| *out = value * factors[i])
            };
            rows.values = buffer::build_rows(rows.len(), rows.layout.width(), scale).into();
        }
        let tangent_row = |&index: &usize| {
            let (mut weight, mut slope) = ([1.0], [0.0]);
            if let Some(function) = &weight_function {
                function.derivative(&[params[0][index]], &[0], &mut weight);
                function.derivative(&[params[0][index]], &[1], &mut slope);
            }
            TangentRow {
                index,
                weight_slope: slope[0] / weight[0],
            }
        };
        let tangents: Vec<TangentRow> = tangent_indexes.iter().map(tangent_row).collect();
        let system = |&direction: &Direction| {
            let axis = direction.axis();
            let (step, basis, params) = (&self.steps[axis], bases[axis].clone(), &params[axis]);
            let system = match step.smoothing {
                Some(strength) => Normal::new(basis, params.clone(), step.closed).system(strength),
                None if step.closed => System::interpolating_closed(basis, params),
                None => System::interpolating(basis, params, &tangents),
            };
            let kind = if step.axis.kind().is_fuzzy() {
                parting.layout.kind
            } else {
                Kind::CRISP
            };
            system.map_err(|fault| {
                direction
                    .locate(super::axis::in_track(fault, kind, part))
                    .blame(direction.knots_name())
            })
        };
        let systems = Direction::all(bases.len())
            .iter()
            .map(system)
            .collect::<Result<_>>()?;
        Ok(Equations {
            systems,
            rows,
            weight_function,
        })
    }

    pub fn solve(&self, data: &Array, params: &[Shared]) -> Result<Spline> {
        let parting = Parting::new(data.layout, &self.axes(), self.weights.as_ref())?;
        let part = |part: usize| {
            let Equations {
                systems,
                rows,
                weight_function,
            } = self.equations(data, params, parting, part)?;
            let (mut counts, mut width, mut values) =
                (rows.counts(), rows.layout.width(), rows.values);
            for (axis, system) in systems.iter().enumerate() {
                values = along(&values, &counts, axis, |rows, width| {
                    work::proceed().map(|()| system.solve(rows, width))
                })?
                .into();
                counts[axis] = system.basis.count();
            }
            if let Some(function) = weight_function {
                values = append_weights(&values, width, &function.rows, false).into();
                width += 1;
            }
            let net = Net {
                bases: systems.into_iter().map(|system| system.basis).collect(),
                rows: values,
                width,
            };
            self.steps
                .iter()
                .enumerate()
                .try_fold(net, |net, (axis, step)| match &net.bases[axis] {
                    basis if basis.domain() == step.domain.ends() => Ok(net),
                    basis => net.rebased(
                        axis,
                        Basis::new(
                            basis.degree(),
                            refine::restricted(basis, step.domain.ends()),
                        )?,
                    ),
                })
        };
        Spline::from_parts(
            parting.layout,
            (0..parting.count).map(part).collect::<Result<_>>()?,
        )
    }
}
