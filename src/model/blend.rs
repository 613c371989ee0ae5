//! Shapes on a basis of a script's own, and the basis of any shape.

use super::recipe::{Recipe, Solution, Step};
use super::{Axis, Direction, Form, Provenance, Rule, Shape, Spline, approximate, grades};
use crate::base::number::{self, linspace, norm};
use crate::base::{Interval, Num, Result, Warnings, fail, fault};
use crate::fuzzy::{Array, Item, Layout};
use crate::spline::blending::Blending;
use crate::spline::functional::Term;
use crate::spline::net::acting;

/// A derivative that may be off by this share is refused.
const ROUGHEST: f64 = 0.01;

/// Σ bᵢ(t) Pᵢ, with a blending for each axis of the `points`.
pub fn blend(points: &Array, blendings: Vec<Blending>, warnings: &mut Warnings) -> Result<Shape> {
    let mut steps = Vec::new();
    for (&direction, blending) in Direction::all(blendings.len()).iter().zip(blendings) {
        if let Some((t, sum)) = blending.wrong_sum() {
            let fault = fault!(
                "the basis adds up to {} at {} = {}, and not to 1", Num(sum), direction.name(), Num(t);
                "so the shape depends on where the origin lies; divide the weights by their sum"
            );
            warnings.push(fault.blame("basis"));
        }
        steps.push(Step {
            axis: Axis::crisp(blending.basis.clone()),
            domain: Interval::UNIT,
            closed: false,
            smoothing: None,
            blending: Some(blending),
        });
    }

    // Control points have no parameters, so these are only placeholders.
    let evenly = |count: usize| linspace(0.0, 1.0, count).into();
    let solution = Solution {
        data: points.clone(),
        params: points.counts().into_iter().map(evenly).collect(),
        recipe: Recipe {
            steps,
            ..Recipe::default()
        },
    };
    let shape = Shape::new(solution.solve()?, Provenance::Solved(Box::new(solution)));
    grades::warn_of_overshoot(&shape, warnings);
    Ok(shape)
}

/// The shape's derivative. On a basis that a spline only follows, it keeps the digits that are
/// the basis's own.
pub fn derivative(shape: &Shape, at: &[f64], orders: &[usize]) -> Result<Item> {
    let mut derivative = shape.form.derivative(at, orders)?;
    let solution = shape.provenance.solution();
    let Some(solution) =
        solution.filter(|own| own.recipe.is_blend() && own.params.len() == at.len())
    else {
        return Ok(derivative);
    };

    let blendings = solution.recipe.steps.iter().flat_map(|step| &step.blending);
    let errors = blendings
        .zip(at)
        .zip(orders)
        .map(|((own, &t), &order)| own.error_at(t, order));
    let size = approximate::diagonal(&solution.data);
    let error = size * errors.sum::<f64>();
    if error > ROUGHEST * norm(derivative.row()).max(size) {
        fail!(
            "the basis is not known to be smooth enough for this derivative at {}", number::point(at);
            "ask a little to the side, or for a lower order"
        );
    }

    if error > 0.0 {
        let scale = 10f64.powf(-error.log10().ceil());
        for value in derivative
            .row_mut()
            .iter_mut()
            .filter(|_| scale.is_finite())
        {
            *value = (*value * scale).round() / scale + 0.0;
        }
    }
    Ok(derivative)
}

/// The weight of each of the shape's control points in its point `at` these parameters.
pub fn basis_at(shape: &Shape, at: &[f64]) -> Result<Array> {
    if let Some(solution) = shape.own_basis() {
        let mut weights = vec![1.0];
        let blendings = solution.recipe.steps.iter().flat_map(|step| &step.blending);
        for (blending, &t) in blendings.zip(at) {
            let along = blending.weights_in(&[Term { t, ..Term::UNIT }]);
            let products = weights
                .iter()
                .flat_map(|a| along.iter().map(move |b| a * b));
            weights = products.collect();
        }
        return Ok(Array::with_counts(
            Layout::NUMBER,
            &solution.data.counts(),
            weights,
        ));
    }

    match &shape.form {
        Form::Spline(spline) => Ok(of_spline(spline, at)),
        Form::Computed(Rule::Sugeno(sugeno), window) if window.fixed.is_none() => {
            sugeno.weights_at(at)
        }
        Form::Computed(..) => fail!("this {} has no control points to weigh", shape.noun()),
    }
}

/// Under fuzzy knots or weights, from the least to the greatest of the tracks' own.
fn of_spline(spline: &Spline, at: &[f64]) -> Array {
    let control = spline.control();
    let parts = spline.parts();
    let mut of_parts = vec![0.0; control.len() * parts.len()];
    for (part, net) in parts.iter().enumerate() {
        let mut terms = acting(&net.bases, at);
        if spline.weights().is_some() {
            for (index, term) in &mut terms {
                *term *= net.rows[(*index + 1) * net.width - 1];
            }
        }
        let sum: f64 = terms.iter().map(|(_, term)| term).sum();
        for (index, term) in terms {
            of_parts[index * parts.len() + part] = term / sum;
        }
    }

    if parts.len() == 1 {
        return Array::with_counts(Layout::NUMBER, &control.counts(), of_parts);
    }
    let kind = spline.layout().kind;
    let number = |tracks: &[f64]| Item::enclosing(kind, tracks).row().to_vec();
    let values: Vec<f64> = of_parts.chunks(parts.len()).flat_map(number).collect();
    Array::with_counts(Layout::new(kind, 1), &control.counts(), values)
}
