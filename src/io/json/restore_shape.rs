//! Restoring and checking a shape.

use super::restore_items::{all, crs, equality, item, items, reading, require, treatments};
use super::{lineage, regression, survey, v3};
use crate::base::{Interval, Result, Shared, fail};
use crate::fuzzy::equalities::Equalities;
use crate::fuzzy::{Array, Reading};
use crate::geo::network::Network;
use crate::model::edit::Edit;
use crate::model::envelope::Envelope;
use crate::model::form::{Derived, Fixed};
use crate::model::recipe::{Recipe, Solution, Step};
use crate::model::shape::Unblended;
use crate::model::sugeno::Sugeno;
use crate::model::tracked::{Parting, check_weights};
use crate::model::triangles::Triangles;
use crate::model::{Axis, Form, Provenance, Rule, Shape, Spline, Window};
use crate::spline::blending::Blending;
use std::sync::Arc;

pub fn shape(stored: v3::Shape) -> Result<Shape> {
    let form = form(stored.form)?;
    let edits: Vec<Edit> = stored.edits.into_iter().map(edit).collect();
    let mut provenance = provenance(stored.provenance)?;
    if let Provenance::Solved(solution) = &mut provenance {
        regression::supply(&mut solution.recipe, stored.graph);
    }

    if let Some(data) = provenance.data() {
        require(
            data.len() > 1 && data.layout.dim() == form.layout().dim(),
            "the data",
        )?;
        if let Some(params) = provenance.params() {
            check_params(params, data)?;
        }
    }
    if let Some(solution) = provenance.solution() {
        check_solves_to(solution, &edits, &form)?;
    }
    if let Some(fit) = provenance.fit() {
        let is_own = |spline: &Spline| {
            *spline.axes()[0].crisp_basis() == fit.model().basis && spline.weights().is_none()
        };
        let is_as_made = edits.is_empty() && form.axes() == 1 && form.spline().is_none_or(is_own);
        let domains = after_edits(vec![fit.solution.recipe.steps[0].domain], &edits)?;
        require(
            domains == form.domains() && (is_as_made || !edits.is_empty()),
            "the fit",
        )?;
    }

    let named = stored.reading.map(reading).transpose()?;
    let unblended = stored
        .unblended
        .map(|stored| unblended(stored, &edits, &form));
    Ok(Shape {
        crs: crs(stored.crs.clone())?,
        edits,
        unblended: unblended.transpose()?,
        graph: stored.graph,
        boxed: stored.boxed,
        // Before version 3, an envelope was saved as its band.
        reading: named
            .or((stored.boxed && form.layout().kind.is_fuzzy()).then_some(Reading::Envelope)),
        lineage: lineage::restore(stored.lineage)?,
        ..Shape::new(form, provenance)
    })
}

fn interval([low, high]: [f64; 2]) -> Interval {
    Interval::new(low, high)
}

fn is_part_of(part: Interval, whole: Interval) -> bool {
    whole.low <= part.low && part.low < part.high && part.high <= whole.high
}

fn lists(stored: Vec<Vec<f64>>) -> Vec<Shared> {
    stored.into_iter().map(Shared::from).collect()
}

fn form(stored: v3::Form) -> Result<Form> {
    let (rule, stored_window) = match stored {
        v3::Form::Spline(stored) => return spline(stored).map(Form::from),
        v3::Form::Derived {
            base,
            after,
            window,
        } => {
            let base = form(*base)?;
            let after = treatments(after, base.layout())?;
            (Derived { base, after }.into(), window)
        }
        v3::Form::Triangles {
            places,
            faces,
            vertices,
            slopes,
            window,
        } => {
            let (vertices, [along_u, along_v]) = (items(vertices)?, slopes.map(item));
            let slopes = [along_u?, along_v?];
            let are_alike = slopes
                .iter()
                .all(|slope| slope.row().len() == vertices.layout.width());
            require(
                are_alike && vertices.len() == places.len() && !vertices.layout.is_number(),
                "the vertices",
            )?;

            let mut triangles = Triangles::new(Network::new(places, faces)?.into(), vertices);
            triangles.slopes = slopes;
            (Rule::Triangles(triangles.into()), window)
        }
        v3::Form::Sugeno { rules, window } => (Rule::Sugeno(Arc::new(sugeno(rules)?)), window),
        v3::Form::Envelope {
            spline,
            solution,
            after,
            window,
        } => (
            Rule::Envelope(Arc::new(envelope(spline, solution, after)?)),
            window,
        ),
    };
    let window = window(stored_window, &rule.domains())?;
    Ok(Form::Computed(rule, window))
}

fn window(stored: v3::Window, whole: &[Interval]) -> Result<Window> {
    let domains: Vec<Interval> = stored.domains.into_iter().map(interval).collect();
    let fixed = stored.fixed.map(|(axis, at)| Fixed { axis, at });

    let are_parts = domains.len() == whole.len()
        && domains
            .iter()
            .zip(whole)
            .all(|(part, whole)| is_part_of(*part, *whole));
    let is_inside =
        |fixed: Fixed| whole.len() == 2 && fixed.axis < 2 && whole[fixed.axis].contains(fixed.at);
    require(are_parts && fixed.is_none_or(is_inside), "the domains")?;
    Ok(Window { domains, fixed })
}

fn axis(stored: v3::Axis) -> Result<Axis> {
    let knots = items(stored.knots)?;
    require(knots.layout.is_number(), "the knots")?;
    Axis::new(stored.degree, &knots)
}

fn weights(stored: Option<v3::Items>, counts: &[usize]) -> Result<Option<Array>> {
    let Some(weights) = stored.map(items).transpose()? else {
        return Ok(None);
    };
    require(
        weights.layout.is_number() && weights.counts() == counts,
        "the weights",
    )?;
    check_weights(&weights)?;
    Ok(Some(weights))
}

fn spline(stored: v3::Spline) -> Result<Spline> {
    let axes = all(stored.axes, axis)?;
    let control = items(stored.control)?;
    let counts = axes.iter().map(|axis| axis.crisp_basis().count());
    require(
        !control.layout.is_number() && counts.eq(control.counts()),
        "the control points",
    )?;

    let weights = weights(stored.weights, &control.counts())?;
    Spline::new(axes, control, weights)
}

fn sugeno(stored: v3::Sugeno) -> Result<Sugeno> {
    let nodes = lists(stored.nodes);
    let outputs = items(stored.outputs)?;
    let slopes = all(stored.slopes, item)?;

    // Scattered outputs are one list, with nodes along both axes.
    let counts = match outputs.columns {
        Some(_) => outputs.counts(),
        None => vec![outputs.len(); nodes.len().clamp(1, 2)],
    };
    let are_counted = nodes.iter().map(|nodes| nodes.len()).eq(counts);
    let mut ascending = nodes.iter().take(outputs.counts().len());
    let ascend = ascending.all(|nodes| nodes.len() > 1 && nodes.is_sorted());
    require(
        !outputs.layout.is_number() && are_counted && ascend,
        "the nodes",
    )?;

    let are_alike = slopes
        .iter()
        .all(|slope| slope.row().len() == outputs.layout.width());
    require(
        [0, nodes.len()].contains(&slopes.len()) && are_alike,
        "the slopes",
    )?;

    let each = all(
        [stored.equality]
            .into_iter()
            .chain(stored.further)
            .collect(),
        equality,
    )?;
    let equalities = if stored.by_point {
        Equalities::ByPoint(each)
    } else {
        Equalities::ByAxis(each)
    };
    require(
        equalities.suit(nodes.len(), outputs.len()),
        "the equalities",
    )?;
    Sugeno::new(equalities, nodes, outputs, slopes)
}

fn envelope(
    stored: v3::Spline,
    stored_solution: Option<Box<v3::Solution>>,
    after: Vec<v3::Treatment>,
) -> Result<Envelope> {
    let spline = Arc::new(spline(stored)?);
    require(spline.layout().kind.is_fuzzy(), "the envelope's points")?;

    let solution = stored_solution
        .map(|stored| solution(*stored))
        .transpose()?;
    if let Some(solution) = &solution {
        check_solves_to(solution, &[], &Form::Spline(spline.clone()))?;
    }

    let after = treatments(after, spline.layout())?;
    Envelope::new(spline, solution, after)
}

fn edit(stored: v3::Edit) -> Edit {
    match stored {
        v3::Edit::Elevate(axis) => Edit::Elevate(axis),
        v3::Edit::InsertKnot(axis, t) => Edit::InsertKnot(axis, t),
        v3::Edit::Restrict(axis, domain) => Edit::Restrict(axis, interval(domain)),
        v3::Edit::Fix(axis, t) => Edit::Fix(axis, t),
    }
}

/// The domains that `edits` leave, if each lies in the one before.
fn after_edits(mut domains: Vec<Interval>, edits: &[Edit]) -> Result<Vec<Interval>> {
    for &edit in edits {
        let (Edit::Elevate(axis)
        | Edit::InsertKnot(axis, _)
        | Edit::Restrict(axis, _)
        | Edit::Fix(axis, _)) = edit;
        match (edit, domains.get(axis).copied()) {
            (Edit::Elevate(_), Some(_)) => {}
            (Edit::InsertKnot(_, t), Some(domain)) if domain.contains(t) => {}
            (Edit::Restrict(_, part), Some(whole)) if is_part_of(part, whole) => {
                domains[axis] = part
            }
            (Edit::Fix(_, t), Some(domain)) if domains.len() == 2 && domain.contains(t) => {
                domains.remove(axis);
            }
            _ => fail!("an edit lies outside the shape"),
        }
    }
    Ok(domains)
}

fn unblended(stored: v3::Unblended, edits: &[Edit], form: &Form) -> Result<Unblended> {
    let spline = spline(stored.spline)?;
    let follows = match edits.get(stored.edits_done..) {
        Some(later) => after_edits(spline.domains(), later)? == form.domains(),
        None => false,
    };
    if !follows || spline.layout() != form.layout() {
        fail!("the shape does not follow from its origin");
    }
    Ok(Unblended {
        spline: Arc::new(spline),
        edits_done: stored.edits_done,
    })
}

fn provenance(stored: v3::Provenance) -> Result<Provenance> {
    Ok(match stored {
        v3::Provenance::ControlPoints => Provenance::ControlPoints,
        v3::Provenance::Built => Provenance::Built,
        v3::Provenance::Solved(stored) => Provenance::Solved(Box::new(solution(*stored)?)),
        v3::Provenance::Predicted(stored) => Provenance::Predicted(Box::new(solution(*stored)?)),
        v3::Provenance::Computed { data, params } => Provenance::Computed {
            data: items(data)?,
            params: params.map(lists),
        },
        v3::Provenance::Banded { data, params } => Provenance::Banded {
            data: items(data)?,
            params: lists(params),
        },
        v3::Provenance::Surveyed { data, survey } => {
            let data = items(data)?;
            Provenance::Surveyed {
                survey: survey::restore(survey, data.len())?.into(),
                data,
            }
        }
    })
}

fn check_params(params: &[Shared], data: &Array) -> Result<()> {
    let are_counted = params.iter().map(|params| params.len()).eq(data.counts());
    let ascend = params
        .iter()
        .all(|params| params.len() > 1 && params.is_sorted());
    require(are_counted && ascend, "the parameters")
}

fn check_solves_to(solution: &Solution, edits: &[Edit], form: &Form) -> Result<()> {
    let Solution { data, recipe, .. } = solution;
    let layout = form.layout();
    require(data.layout.dim() == layout.dim(), "the data")?;
    require(
        data.layout.has_grades() == layout.has_grades(),
        "the grades",
    )?;

    if form.spline().is_some() {
        let parting = Parting::new(data.layout, &recipe.axes(), recipe.weights.as_ref())?;
        require(parting.layout.kind == layout.kind, "the data's tracks")?;
    }

    let domains = recipe.steps.iter().map(|step| step.domain).collect();
    require(after_edits(domains, edits)? == form.domains(), "the edits")
}

fn solution(stored: v3::Solution) -> Result<Solution> {
    let data = items(stored.data)?;
    let params = lists(stored.params);
    check_params(&params, &data)?;

    let [start, end] = stored.tangents.map(|tangent| tangent.map(item).transpose());
    let tangents = [start?, end?];
    let mut conditions = data.counts();
    conditions[0] += if stored.natural {
        2
    } else {
        tangents.iter().flatten().count()
    };
    let all_tangents = stored.all_tangents.map(items).transpose()?;
    if let Some(all) = &all_tangents {
        let is_open_curve = matches!(&stored.steps[..], [step] if !step.closed);
        let are_alike = all.layout == data.layout && all.counts() == conditions;
        require(
            is_open_curve && are_alike && conditions == [data.len()],
            "the tangents",
        )?;
        conditions[0] *= 2;
    }
    let weights = weights(stored.weights, &conditions)?;

    let precisions = stored
        .steps
        .first()
        .and_then(|step| step.precisions.clone());
    let steps = all(stored.steps, step)?;
    if let Some(precisions) = &precisions {
        let is_fitted_curve = steps.len() == 1 && steps[0].smoothing.is_some();
        let are_weights = precisions.iter().all(|&precision| precision >= 0.0)
            && precisions.iter().any(|&precision| precision > 0.0);
        require(
            is_fitted_curve && are_weights && precisions.len() == data.len(),
            "the precisions",
        )?;
    }
    require(steps.len() == conditions.len(), "the directions")?;
    for ((step, params), &conditions) in steps.iter().zip(&params).zip(&conditions) {
        let is_plain = weights.is_none() && conditions == params.len();
        let interpolates = step.smoothing.is_none() && step.blending.is_none();
        let is_alike = step.blending.is_some() == steps[0].blending.is_some();
        let suits = is_solvable(step, conditions) && is_alike && (interpolates || is_plain);
        let are_inside = params.iter().all(|&t| step.domain.contains(t));
        require(suits && are_inside, "the knots and parameters")?;
    }

    let is_open_curve = steps.len() == 1 && !steps[0].closed;
    let mut given = tangents.iter().flatten();
    require(
        given.all(|tangent| is_open_curve && tangent.layout == data.layout),
        "the tangents",
    )?;
    require(
        !stored.natural || (is_open_curve && weights.is_none()),
        "the natural ends",
    )?;

    let regression = stored
        .regression
        .map(|own| regression::restore(own, &steps, data.layout));
    let recipe = Recipe {
        regression: regression.transpose()?,
        steps,
        weights,
        precisions: precisions.map(Into::into),
        tangents,
        all_tangents,
        natural: stored.natural,
    };
    Ok(Solution {
        data,
        params,
        recipe,
    })
}

fn step(stored: v3::Step) -> Result<Step> {
    let axis = axis(stored.axis)?;
    let blending = stored.blending.map(|coefficients| Blending {
        basis: axis.crisp_basis().clone(),
        coefficients: coefficients.into(),
    });
    Ok(Step {
        axis,
        blending,
        domain: interval(stored.domain),
        closed: stored.closed,
        smoothing: stored.smoothing,
    })
}

fn is_solvable(step: &Step, conditions: usize) -> bool {
    let basis = step.axis.crisp_basis();
    if let Some(blending) = &step.blending {
        let is_plain = !step.closed && step.smoothing.is_none() && !step.axis.kind().is_fuzzy();
        let are_counted = blending.coefficients.len() == basis.count() * conditions;
        return is_plain && are_counted && step.domain == step.axis.domain();
    }

    let repeated = if step.closed { basis.degree() } else { 0 };
    let unknowns = basis.count().saturating_sub(repeated);

    let are_counted = match step.smoothing {
        Some(strength) => strength >= 0.0 && unknowns >= 2 + usize::from(step.closed),
        None => unknowns == conditions || (step.closed && unknowns == conditions + 1),
    };
    are_counted && is_part_of(step.domain, step.axis.domain())
}
