//! The exact range of a spline at each parameter, where no spline holds it.

use super::recipe::{Solution, Solver};
use super::regression::Fit;
use super::tracked::Parting;
use super::{Axis, Spline};
use crate::base::sorting::SortByNumber;
use crate::base::vector::add_scaled;
use crate::base::{Interval, Result, Shared, buffer, fail, work};
use crate::fuzzy::item::enclose;
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::regression::Posterior;
use crate::spline::functional::{self, Term};
use crate::spline::net::{acting, along};
use crate::spline::{Basis, Net};
use rayon::prelude::*;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Envelope {
    /// The spline whose range this is, as it was first built.
    pub spline: Arc<Spline>,
    /// The data that move, unless the control points do.
    pub solution: Option<Solution>,
    /// Treatments such as `defuzz` that apply to the range, not to the points
    /// behind it.
    pub after: Vec<Treatment>,
    method: Arc<Method>,
}

#[derive(Debug)]
enum Method {
    Signed(Signed),
    Weighted(Weighted),
}

/// The value is Σ cᵢ(t) dataᵢ, so each datum goes to the side of its box that
/// the sign of its coefficient asks for.
#[derive(Debug)]
struct Signed {
    systems: Vec<Influence>,
    /// From each datum's crisp point to the corners of its boxes.
    offsets: Array,
    weight_function: Option<Net>,
}

/// What turns data into control points along one axis.
enum Influence {
    Solver(Solver),
    Posterior(Basis, Arc<Posterior>),
}

impl fmt::Debug for Influence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Influence")
    }
}

impl Influence {
    /// The coefficient of each datum in the sum of `terms`.
    fn influence_on(&self, terms: &[Term]) -> Vec<(usize, f64)> {
        match self {
            Self::Solver(solver) => solver.influence_on(terms),
            Self::Posterior(basis, posterior) => {
                let influence = posterior.influence(&functional::coefficients(basis, terms));
                influence.into_iter().enumerate().collect()
            }
        }
    }
}

/// Fuzzy weights on control points: the fuzzy weighted average.
#[derive(Debug)]
struct Weighted {
    boxes: Array,
    weights: Array,
}

pub fn has_spread(weights: Option<&Array>) -> bool {
    let differs = |weight: &[f64]| weight.iter().any(|track| *track != weight[0]);
    weights.is_some_and(|weights| weights.rows().any(differs))
}

impl Envelope {
    pub fn new(
        spline: Arc<Spline>,
        solution: Option<Solution>,
        after: Vec<Treatment>,
    ) -> Result<Self> {
        let method = match &solution {
            Some(solution) => Method::Signed(Signed::new(solution, spline.layout())?),
            None => Method::Weighted(Weighted::new(&spline)),
        };
        Ok(Self {
            spline,
            solution,
            after,
            method: Arc::new(method),
        })
    }

    pub fn layout(&self) -> Layout {
        Treatment::layout_after(&self.after, self.spline.layout())
    }

    /// A cut or a transform gives the range of the cut or transformed points.
    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        if self.after.is_empty() && matches!(treatment, Treatment::Cut(_) | Treatment::Affine(_)) {
            let spline = Arc::new(self.spline.treated(treatment)?);
            let solution = self
                .solution
                .as_ref()
                .map(|solution| solution.treated(treatment));
            return Self::new(spline, solution.transpose()?, Vec::new());
        }

        let mut treated = self.clone();
        treated.after.push(treatment.clone());
        Ok(treated)
    }

    /// How far the corners of the boxes move the sum of `products` from its crisp
    /// value, unless fuzzy weights or later treatments make that no linear matter.
    pub fn reach(&self, products: &[[Term; 2]]) -> Option<Item> {
        let (Method::Signed(signed), []) = (&*self.method, &self.after[..]) else {
            return None;
        };
        let products = functional::over_weights(products, signed.weight_function.as_ref());
        let coefficients =
            functional::over_grid(&products, &signed.offsets.counts(), |axis, terms| {
                signed.systems[axis].influence_on(terms)
            });
        Some(signed_sum(&signed.offsets, coefficients))
    }

    pub fn sample(&self, params: &[&[f64]]) -> Result<Shared> {
        let layout = self.spline.layout();
        let tracks = Array::list(layout, self.spline.gather(|part| part.sample(params)));
        let values = match &*self.method {
            Method::Signed(signed) => signed.ranges(&tracks, params)?,
            Method::Weighted(weighted) => weighted.ranges(&tracks, params, self.spline.axes()),
        };

        Ok(Array::list(layout, values).treated_by(&self.after).values)
    }
}

impl Signed {
    fn new(solution: &Solution, layout: Layout) -> Result<Self> {
        let Solution {
            data,
            params,
            recipe,
        } = solution;
        if has_spread(recipe.weights.as_ref()) {
            fail!(
                "there is no exact envelope of an interpolation under fuzzy weights";
                "use crisp weights, such as `weights=W.crisp`"
            );
        }

        let boxes = data.treated(&Treatment::Enclose);
        let (systems, rows, weight_function) = match Fit::of(solution).filter(|fit| !fit.is_plain())
        {
            Some(fit) => {
                let solver =
                    Influence::Posterior(fit.model().basis.clone(), fit.posterior()?.clone());
                (vec![solver], boxes, None)
            }
            None => {
                let whole = Parting { layout, count: 1 };
                let own = recipe.equations(&boxes.widened(layout), params, whole, 0)?;
                (
                    own.systems.into_iter().map(Influence::Solver).collect(),
                    own.rows,
                    own.weight_function,
                )
            }
        };
        let offsets = rows.map(layout, |row, out| {
            Treatment::Enclose.apply(layout, row, out);
            for (out, crisp) in out.iter_mut().zip(layout.crisp(row).iter().cycle()) {
                *out -= crisp;
            }
        });
        Ok(Self {
            systems,
            offsets,
            weight_function,
        })
    }

    /// The boxes around the crisp points of `tracks`, which lie at `params`.
    fn ranges(&self, tracks: &Array, params: &[&[f64]]) -> Result<Vec<f64>> {
        let layout = tracks.layout;
        let mut counts = self.offsets.counts();
        let mut offsets = self.offsets.values.clone();
        for (axis, system) in self.systems.iter().enumerate() {
            let sums = |rows: &[f64], width| signed_sums(system, params[axis], rows, width, layout);
            offsets = along(&offsets, &counts, axis, sums)?.into();
            counts[axis] = params[axis].len();
        }

        let divisors = self
            .weight_function
            .as_ref()
            .map(|function| function.sample(params));
        Ok(buffer::build_rows(
            tracks.len(),
            layout.width(),
            |i, out| {
                let divisor = divisors.as_ref().map_or(1.0, |divisors| divisors[i]);
                let crisp = tracks.crisp(i);
                let offsets = &offsets[i * layout.width()..];
                for (channel, out) in out.iter_mut().enumerate() {
                    *out = crisp[channel % layout.dim()] + offsets[channel] / divisor;
                }
            },
        ))
    }
}

/// Adds `coefficient` times a box. A negative one takes each track from the track
/// opposite.
#[inline]
fn add_box(sum: &mut [f64], coefficient: f64, corners: &[f64], dim: usize) {
    let last = corners.len() - dim;
    for (track, sum) in sum.chunks_exact_mut(dim).enumerate() {
        let start = if coefficient < 0.0 {
            last - track * dim
        } else {
            track * dim
        };
        add_scaled(sum, coefficient, &corners[start..]);
    }
}

/// The corners of the range of Σ coefficient · point, as each point moves in its `boxes`.
pub fn signed_sum(boxes: &Array, coefficients: impl IntoIterator<Item = (usize, f64)>) -> Item {
    let mut sum = Item::zero(boxes.layout);
    for (index, coefficient) in coefficients {
        add_box(
            sum.row_mut(),
            coefficient,
            boxes.row(index),
            boxes.layout.dim(),
        );
    }
    sum
}

/// The same at each parameter, for rows of several boxes.
fn signed_sums(
    system: &Influence,
    params: &[f64],
    rows: &[f64],
    width: usize,
    layout: Layout,
) -> Result<Vec<f64>> {
    let sum_at = |(out, &t): (&mut [f64], &f64)| {
        for (index, coefficient) in system.influence_on(&[Term { t, ..Term::UNIT }]) {
            let boxes = rows[index * width..].chunks_exact(layout.width());
            for (sum, corners) in out.chunks_exact_mut(layout.width()).zip(boxes) {
                add_box(sum, coefficient, corners, layout.dim());
            }
        }
        work::proceed()
    };

    let mut sums = buffer::zeros(params.len() * width);
    sums.par_chunks_mut(width)
        .zip(params)
        .with_min_len(16)
        .try_for_each(sum_at)?;
    Ok(sums)
}

impl Weighted {
    fn new(spline: &Spline) -> Self {
        let ones = || Array::numbers(vec![1.0; spline.control().len()]);
        let weights = spline.weights().cloned().unwrap_or_else(ones);
        Self {
            boxes: spline.control().treated(&Treatment::Enclose),
            weights: weights.widened(Layout::new(spline.layout().kind, 1)),
        }
    }

    /// The boxes around the crisp points of `tracks`, which lie at `params`.
    fn ranges(&self, tracks: &Array, params: &[&[f64]], axes: &[Axis]) -> Vec<f64> {
        let layout = tracks.layout;
        buffer::build_rows(tracks.len(), layout.width(), |i, out| {
            let at = match params {
                [us, vs] => [us[i / vs.len()], vs[i % vs.len()]],
                _ => [params[0][i], 0.0],
            };
            let mut acting = acting(axes.iter().map(Axis::crisp_basis), &at);
            acting.retain(|(_, value)| *value > 0.0);

            for (axis, &centre) in tracks.crisp(i).iter().enumerate() {
                let bound = |track: usize| self.bound(&acting, track, axis, centre);
                let mut number: Vec<f64> = (0..layout.kind.tracks()).map(bound).collect();
                enclose(&mut number);
                for (track, value) in number.into_iter().enumerate() {
                    out[track * layout.dim() + axis] = value;
                }
            }
        })
    }

    /// One coordinate of one corner of the box around `centre`.
    fn bound(&self, acting: &[(usize, f64)], track: usize, axis: usize, centre: f64) -> f64 {
        let layout = self.boxes.layout;
        let opposite = layout.kind.tracks() - 1 - track;
        if track == opposite {
            return centre;
        }

        // The greatest mean is the least of the values turned over.
        let sign = if track < opposite { 1.0 } else { -1.0 };
        let term = |&(i, basis): &(usize, f64)| {
            let weights = self.weights.row(i);
            let value = sign * (self.boxes.row(i)[track * layout.dim() + axis] - centre);
            (
                value,
                Interval::spanning([basis * weights[track], basis * weights[opposite]]),
            )
        };
        centre + sign * least_mean(acting.iter().map(term).collect())
    }
}

/// The least weighted mean of values whose weights lie in intervals (Karnik and
/// Mendel). It gives the greatest weights to the values below some switch point,
/// and the least to the rest. Every switch is tried.
fn least_mean(mut terms: Vec<(f64, Interval)>) -> f64 {
    terms.sort_by_number(|own| own.0);
    let mut sum: f64 = terms.iter().map(|(value, weight)| value * weight.low).sum();
    let mut total: f64 = terms.iter().map(|(_, weight)| weight.low).sum();

    let mut least = sum / total;
    for (value, weight) in terms {
        sum += value * weight.width();
        total += weight.width();
        least = least.min(sum / total);
    }
    least
}
