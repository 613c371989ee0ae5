//! A shape whose own data or control points are free, made again from crisp ones.
//!
//! Its parameters, knots and smoothing stay those of the crisp track, as they do for every track.

use super::blank::Blanks;
use super::plan::{Planner, Repeats};
use crate::base::{Result, Shared, fail};
use crate::fuzzy::{Array, Treatment};
use crate::model::edit::Edit;
use crate::model::recipe::Solution;
use crate::model::sugeno::Sugeno;
use crate::model::triangles::Triangles;
use crate::model::{Axis, Form, Provenance, Rule, Shape, Spline, enclose, monotone};
use std::sync::Arc;

pub struct Root {
    crisp: Shape,
    geometry: Geometry,
    /// Those that came after the geometry.
    edits: Vec<Edit>,
}

enum Geometry {
    Solved {
        crisp: Box<Solution>,
        data: Blanks,
        weights: Option<Blanks>,
        /// At the start, at the end, and at every point.
        tangents: Box<[Option<Blanks>; 3]>,
    },
    Control {
        axes: Vec<Axis>,
        control: Blanks,
        weights: Option<Blanks>,
    },
    Monotone {
        data: Blanks,
        params: Shared,
    },
    Sugeno {
        crisp: Box<Sugeno>,
        outputs: Blanks,
    },
    Triangles {
        crisp: Box<Triangles>,
        vertices: Blanks,
    },
}

impl Root {
    pub fn new(shape: &Shape, planner: &mut Planner) -> Result<Self> {
        enclose::require_boxes(shape)?;
        planner.has_band |= shape.provenance.has_band();
        let mut edits = shape.edits.clone();

        let geometry = match (&shape.provenance, &shape.form) {
            (Provenance::Solved(solution), _) => solved(solution, planner)?,
            (
                Provenance::Computed {
                    data,
                    params: Some(params),
                },
                _,
            ) if enclose::is_monotone(shape) => Geometry::Monotone {
                data: planner.blanks(data, "point", Repeats::One)?,
                params: params[0].clone(),
            },
            _ if let Some(whole) = &shape.unblended => {
                edits.drain(..whole.edits_done);
                of_control_points(&whole.spline, planner)?
            }
            (_, Form::Spline(spline)) => {
                edits.clear();
                of_control_points(spline, planner)?
            }
            (_, Form::Computed(Rule::Envelope(envelope), _)) if envelope.after.is_empty() => {
                of_control_points(&envelope.spline, planner)?
            }
            (_, Form::Computed(Rule::Sugeno(sugeno), _)) => Geometry::Sugeno {
                crisp: Box::new(sugeno.treated(&Treatment::Crisp)?),
                outputs: planner.blanks(&sugeno.outputs, "point", Repeats::Separate)?,
            },
            (_, Form::Computed(Rule::Triangles(triangles), _)) => Geometry::Triangles {
                crisp: Box::new(triangles.treated(&Treatment::Crisp)),
                vertices: planner.blanks(&triangles.vertices, "point", Repeats::Separate)?,
            },
            (_, Form::Computed(..)) => fail!(
                "this envelope was saved without the numbers that it was made from";
                "make it again from its script"
            ),
        };

        let crisp = Shape {
            boxed: false,
            ..shape.treated(&Treatment::Crisp)?
        };
        Ok(Self {
            crisp,
            geometry,
            edits,
        })
    }

    pub fn filled(&self, numbers: &[f64]) -> Result<Shape> {
        let some = |blanks: &Option<Blanks>| {
            blanks
                .as_ref()
                .map(|blanks| blanks.filled(numbers))
                .transpose()
        };
        let mut provenance = self.crisp.provenance.clone();

        let form: Form = match &self.geometry {
            Geometry::Solved {
                crisp,
                data,
                weights,
                tangents,
            } => {
                let mut solution = Box::new(crisp.with_data(data.filled(numbers)?));
                solution.recipe.weights = some(weights)?;
                for (tangent, blanks) in solution.recipe.tangents.iter_mut().zip(&**tangents) {
                    *tangent = some(blanks)?.map(|only| only.item(0));
                }
                solution.recipe.all_tangents = some(&tangents[2])?;
                let spline = solution.solve()?;
                provenance = Provenance::Solved(solution);
                spline.into()
            }
            Geometry::Control {
                axes,
                control,
                weights,
            } => Spline::new(axes.clone(), control.filled(numbers)?, some(weights)?)?.into(),
            Geometry::Monotone { data, params } => {
                let data = data.filled(numbers)?;
                let spline = monotone::through(&data, params)?;
                provenance = Provenance::Computed {
                    data,
                    params: Some(vec![params.clone()]),
                };
                spline.into()
            }
            Geometry::Sugeno { crisp, outputs } => {
                let mut sugeno = (**crisp).clone();
                sugeno.outputs = outputs.filled(numbers)?;
                Rule::Sugeno(Arc::new(sugeno)).into()
            }
            Geometry::Triangles { crisp, vertices } => {
                let mut triangles = (**crisp).clone();
                triangles.vertices = vertices.filled(numbers)?;
                Rule::Triangles(Arc::new(triangles)).into()
            }
        };

        // Once x moves, it no longer runs evenly with the parameter.
        Ok(Shape {
            crs: self.crisp.crs.clone(),
            edits: self.crisp.edits.clone(),
            graph: self.crisp.graph && !self.moves_places(),
            ..Shape::new(form.edited_by(&self.edits)?, provenance)
        })
    }

    fn moves_places(&self) -> bool {
        let (Geometry::Solved { data: points, .. }
        | Geometry::Control {
            control: points, ..
        }
        | Geometry::Monotone { data: points, .. }
        | Geometry::Triangles {
            vertices: points, ..
        }
        | Geometry::Sugeno {
            outputs: points, ..
        }) = &self.geometry;
        let dim = points.crisp.layout.dim();
        !points.maps.is_empty()
            || points
                .slots
                .iter()
                .any(|slot| slot.position % dim != dim - 1)
    }
}

fn solved(solution: &Solution, planner: &mut Planner) -> Result<Geometry> {
    // Equal readings in a fit are separate measurements.
    let is_fit = solution
        .recipe
        .steps
        .iter()
        .any(|step| step.smoothing.is_some());
    let repeats = if is_fit {
        Repeats::Separate
    } else {
        Repeats::One
    };
    let data = planner.blanks(&solution.data, "point", repeats)?;

    let recipe = &solution.recipe;
    let weights = recipe
        .weights
        .as_ref()
        .map(|weights| planner.blanks(weights, "weight", Repeats::Separate));
    let [start, end] = recipe
        .tangents
        .each_ref()
        .map(|end| end.as_ref().map(Array::from));
    let [start, end, all] = [start, end, recipe.all_tangents.clone()].map(|tangents| {
        tangents.map(|tangents| planner.blanks(&tangents, "tangent", Repeats::Separate))
    });
    Ok(Geometry::Solved {
        crisp: Box::new(solution.treated(&Treatment::Crisp)?),
        data,
        weights: weights.transpose()?,
        tangents: Box::new([start.transpose()?, end.transpose()?, all.transpose()?]),
    })
}

fn of_control_points(spline: &Spline, planner: &mut Planner) -> Result<Geometry> {
    let axes = spline
        .axes()
        .iter()
        .map(|axis| axis.treated(&Treatment::Crisp));
    let control = planner.blanks(spline.control(), "point", Repeats::One)?;

    // A closed shape repeats its first control points, and their weights with them.
    let weights = spline
        .weights()
        .map(|weights| planner.blanks(weights, "weight", Repeats::With(spline.control())));
    Ok(Geometry::Control {
        axes: axes.collect::<Result<_>>()?,
        control,
        weights: weights.transpose()?,
    })
}
