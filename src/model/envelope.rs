//! The exact range of a shape as each of its points moves freely in the box that its tracks span.

use super::edit::Edit;
use super::recipe::Equations;
use super::tracked::Parting;
use super::{Axis, Form, Rule, Shape, Source, Spline, Window};
use crate::base::number::extent;
use crate::base::{Result, Shared, buffer, fail, work};
use crate::fuzzy::item::enclose;
use crate::fuzzy::{Array, Layout, Treatment};
use crate::spline::Net;
use crate::spline::net::{acting, along};
use crate::spline::system::System;
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Debug)]
pub struct Envelope {
    /// The shape whose range this is, as it was first built.
    pub base: Shape,
    /// Treatments such as `defuzz` that apply to the range, not to the points behind it.
    pub after: Vec<Treatment>,
    method: Arc<Method>,
}

#[derive(Debug)]
enum Method {
    /// The value is Σ cᵢ(t) dataᵢ, so each datum goes to the side of its box that its sign asks for.
    Signed {
        systems: Vec<System>,
        offsets: Array,
        weight_function: Option<Net>,
    },
    /// Fuzzy weights on control points: the fuzzy weighted average.
    Weighted { boxes: Array, weights: Array },
}

fn has_fuzzy_knots(axes: &[Axis]) -> bool {
    axes.iter()
        .any(|axis| axis.bases().iter().any(|basis| basis != axis.crisp_basis()))
}

fn has_spread(weights: Option<&Array>) -> bool {
    weights.is_some_and(|weights| {
        weights
            .rows()
            .any(|row| row.iter().any(|weight| *weight != row[0]))
    })
}

pub fn envelope(shape: &Shape) -> Result<Shape> {
    if shape.layout().has_grades() {
        fail!("intuitionistic points have grades but no spread, so there is no envelope"; "`cut` keeps the parts that reach a grade");
    }
    if !shape.layout().kind.is_fuzzy() || matches!(shape.form, Form::Computed(Rule::Envelope(_), _))
    {
        return Ok(shape.clone());
    }
    if let Some(origin) = &shape.origin {
        return edited_like(
            shape,
            envelope(&Shape::new(Form::Spline(origin.spline.clone())))?,
            &origin.edits,
        );
    }
    let solved = shape
        .source
        .as_ref()
        .and_then(|source| Some((source, source.recipe.as_ref()?)));
    let axes = solved
        .map(|(_, recipe)| recipe.axes())
        .or_else(|| Some(shape.spline()?.axes().to_vec()));
    if has_fuzzy_knots(&axes.unwrap_or_default()) {
        fail!("there is no exact envelope under fuzzy knots"; "use crisp knots, such as `knots=U.crisp`");
    }
    if solved.is_none() && !has_spread(shape.spline().and_then(Spline::weights)) {
        // No coefficient is negative, so the corners of the boxes give the corners of the range.
        return Ok(Shape {
            boxed: true,
            ..shape.treated(&Treatment::Enclose)?
        });
    }
    let (base, edits) = match solved {
        Some((source, recipe)) if !source.edits.is_empty() => {
            let spline = recipe.solve(&source.data, &source.params)?;
            (
                Shape {
                    source: Some(Source {
                        edits: Vec::new(),
                        ..source.clone()
                    }),
                    ..spline.into()
                },
                &source.edits[..],
            )
        }
        _ => (shape.clone(), &[][..]),
    };
    let window = Window {
        domains: (0..base.axes()).map(|axis| base.domain(axis)).collect(),
        fixed: None,
    };
    let whole = Shape::new(Form::Computed(
        Rule::Envelope(Arc::new(Envelope::new(base, Vec::new())?)),
        window,
    ));
    edited_like(shape, whole, edits)
}

/// The part of the `whole` envelope that belongs to `shape`.
fn edited_like(shape: &Shape, whole: Shape, edits: &[Edit]) -> Result<Shape> {
    let is_spline = whole.spline().is_some();
    let mut edits = edits
        .iter()
        .filter(|edit| is_spline || matches!(edit, Edit::Restrict(..) | Edit::Fix(..)));
    let form = edits
        .try_fold(whole, |shape, edit| shape.edited(*edit))?
        .form;
    Ok(Shape {
        form,
        boxed: true,
        origin: None,
        ..shape.clone()
    })
}

impl Envelope {
    pub fn new(base: Shape, after: Vec<Treatment>) -> Result<Self> {
        let (spline, layout) = (base.need_spline()?, base.layout());
        let method = match &base.source {
            Some(Source {
                data,
                params,
                recipe: Some(recipe),
                ..
            }) => {
                if has_spread(recipe.weights.as_ref()) {
                    fail!("there is no exact envelope of an interpolation under fuzzy weights"; "use crisp weights, such as `weights=W.crisp`");
                }
                let Equations {
                    systems,
                    rows,
                    weight_function,
                } = recipe.equations(
                    &data.widened(layout),
                    params,
                    Parting { layout, count: 1 },
                    0,
                )?;
                let offsets = rows.map(layout, |row, out| {
                    Treatment::Enclose.apply(layout, row, out);
                    out.iter_mut()
                        .zip(row[layout.crisp()].iter().cycle())
                        .for_each(|(out, crisp)| *out -= crisp);
                });
                Method::Signed {
                    systems,
                    offsets,
                    weight_function,
                }
            }
            _ => {
                let ones = || Array::numbers(vec![1.0; spline.control().len()]);
                let weights = spline
                    .weights()
                    .cloned()
                    .unwrap_or_else(ones)
                    .widened(Layout::new(layout.kind, 1));
                Method::Weighted {
                    boxes: spline.control().treated(&Treatment::Enclose),
                    weights,
                }
            }
        };
        Ok(Self {
            base,
            after,
            method: Arc::new(method),
        })
    }

    pub fn layout(&self) -> Layout {
        self.after
            .iter()
            .fold(self.base.layout(), |layout, treatment| {
                treatment.layout(layout)
            })
    }

    /// A cut or a transform gives the range of the cut or transformed points.
    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        if self.after.is_empty() && matches!(treatment, Treatment::Cut(_) | Treatment::Affine(_)) {
            return Self::new(self.base.treated(treatment)?, Vec::new());
        }
        let after = self.after.iter().chain([treatment]).cloned().collect();
        Ok(Self {
            base: self.base.clone(),
            after,
            method: self.method.clone(),
        })
    }

    pub fn sample(&self, params: &[&[f64]]) -> Result<Shared> {
        let (layout, points) = (self.base.layout(), self.base.sample(params)?);
        let values = match &*self.method {
            Method::Signed {
                systems,
                offsets,
                weight_function,
            } => {
                let (mut counts, mut reach) = (offsets.counts(), offsets.values.clone());
                for (axis, system) in systems.iter().enumerate() {
                    reach = along(&reach, &counts, axis, |rows, width| {
                        signed_sums(system, params[axis], rows, width, layout)
                    })?
                    .into();
                    counts[axis] = params[axis].len();
                }
                let divisors = weight_function
                    .as_ref()
                    .map(|function| function.sample(params));
                buffer::build_rows(points.len(), layout.width(), |i, out| {
                    let divisor = divisors.as_ref().map_or(1.0, |divisors| divisors[i]);
                    for ((out, reach), crisp) in out
                        .iter_mut()
                        .zip(&reach[i * layout.width()..])
                        .zip(points.crisp(i).iter().cycle())
                    {
                        *out = crisp + reach / divisor;
                    }
                })
            }
            Method::Weighted { boxes, weights } => {
                let axes = self.base.need_spline()?.axes();
                buffer::build_rows(points.len(), layout.width(), |i, out| {
                    let at = points.columns.map_or_else(
                        || vec![params[0][i]],
                        |n| vec![params[0][i / n], params[1][i % n]],
                    );
                    let mut terms = acting(axes.iter().map(Axis::crisp_basis), &at);
                    terms.retain(|(_, value)| *value > 0.0);
                    weighted_range(&terms, boxes, weights, points.crisp(i), out);
                })
            }
        };
        Ok(self
            .after
            .iter()
            .fold(Array::list(layout, values), |array, treatment| {
                array.treated(treatment)
            })
            .values)
    }
}

/// At each parameter, the sum of the rows' offsets from their crisp track. A negative coefficient
/// takes each track's offset from the track opposite.
fn signed_sums(
    system: &System,
    params: &[f64],
    rows: &[f64],
    width: usize,
    layout: Layout,
) -> Result<Vec<f64>> {
    let (dim, cell) = (layout.dim(), layout.width());
    let opposite: Vec<usize> = (0..cell)
        .map(|channel| cell - dim - channel / dim * dim + channel % dim)
        .collect();
    let mut sums = buffer::zeros(params.len() * width);
    sums.par_chunks_mut(width)
        .zip(params)
        .with_min_len(16)
        .try_for_each(|(out, &t)| {
            for (index, coefficient) in system.influence(t) {
                for (out, row) in out
                    .chunks_exact_mut(cell)
                    .zip(rows[index * width..].chunks_exact(cell))
                {
                    for channel in 0..cell {
                        out[channel] += coefficient
                            * row[if coefficient < 0.0 {
                                opposite[channel]
                            } else {
                                channel
                            }];
                    }
                }
            }
            work::proceed()
        })?;
    Ok(sums)
}

/// Karnik and Mendel: the least mean gives the greatest weights to the values below some switch
/// point and the least weights to the rest, and the greatest mean the reverse. Every switch is tried.
fn weighted_range(
    acting: &[(usize, f64)],
    boxes: &Array,
    weights: &Array,
    crisp: &[f64],
    out: &mut [f64],
) {
    let (dim, tracks) = (boxes.layout.dim(), boxes.layout.kind.tracks());
    for (axis, &centre) in crisp.iter().enumerate() {
        let bound = |track: usize| {
            let sign = if track < tracks / 2 { 1.0 } else { -1.0 };
            let term = |&(i, basis): &(usize, f64)| {
                let [light, heavy] =
                    extent([weights.row(i)[track], weights.row(i)[tracks - 1 - track]]);
                (
                    sign * (boxes.row(i)[track * dim + axis] - centre),
                    basis * light,
                    basis * heavy,
                )
            };
            let mut terms: Vec<(f64, f64, f64)> = acting.iter().map(term).collect();
            terms.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut sum, mut total) = terms
                .iter()
                .fold((0.0, 0.0), |(sum, total), (x, light, _)| {
                    (sum + x * light, total + light)
                });
            let mut least = sum / total;
            for (x, light, heavy) in terms {
                (sum, total) = (sum + x * (heavy - light), total + (heavy - light));
                least = least.min(sum / total);
            }
            centre + sign * least
        };
        let mut number: Vec<f64> = (0..tracks)
            .map(|track| {
                if track == tracks / 2 {
                    centre
                } else {
                    bound(track)
                }
            })
            .collect();
        enclose(&mut number);
        number
            .iter()
            .enumerate()
            .for_each(|(track, value)| out[track * dim + axis] = *value);
    }
}
