//! Which way leads to the envelope of a shape.

use super::edit::Edit;
use super::envelope::{Envelope, has_spread};
use super::{Axis, Form, Provenance, Rule, Shape, Spline};
use crate::base::{Result, fail};
use crate::fuzzy::Treatment;
use std::sync::Arc;

/// The exact range of a shape as each of its points moves freely in the box
/// that its tracks span.
pub fn envelope(shape: &Shape) -> Result<Shape> {
    let kind = shape.layout().kind;
    if shape.layout().has_grades() {
        fail!(
            "{} points have grades but no spread, so there is no envelope", kind.adjective();
            "`cut` keeps the parts that reach a grade"
        );
    }
    if !kind.is_fuzzy() || shape.boxed {
        return Ok(shape.clone());
    }

    let boxed = |form: Form| Shape {
        form,
        boxed: true,
        unblended: None,
        ..shape.clone()
    };
    if let Some(unblended) = &shape.unblended {
        let whole = of_control_points(&unblended.spline)?;
        return part_of(whole, &shape.edits[unblended.edits_done..]).map(boxed);
    }

    if let Some(solution) = shape.provenance.solution() {
        require_crisp_knots(&solution.recipe.axes())?;
        let spline = match &shape.form {
            Form::Spline(spline) if shape.edits.is_empty() => spline.clone(),
            _ => Arc::new(solution.solve()?),
        };
        let whole = Envelope::new(spline, Some(solution.clone()), Vec::new())?;
        return part_of(Rule::Envelope(Arc::new(whole)).into(), &shape.edits).map(boxed);
    }

    if let Form::Spline(spline) = &shape.form {
        require_crisp_knots(spline.axes())?;
        if has_spread(spline.weights()) {
            return of_control_points(spline).map(boxed);
        }
    }
    Ok(Shape {
        boxed: true,
        ..shape.treated(&Treatment::Enclose)?
    })
}

/// Whether a spline keeps no linear recipe from its data, as a monotone or a revolved one.
pub fn misses_data(shape: &Shape) -> bool {
    let is_computed = matches!(
        shape.provenance,
        Provenance::Computed { .. } | Provenance::Built
    );
    is_computed && shape.spline().is_some() && shape.layout().kind.is_fuzzy() && !shape.boxed
}

fn require_crisp_knots(axes: &[Axis]) -> Result<()> {
    let is_crisp = |axis: &Axis| axis.bases().iter().all(|basis| basis == axis.crisp_basis());
    if !axes.iter().all(is_crisp) {
        fail!(
            "there is no exact envelope under fuzzy knots";
            "use crisp knots, such as `knots=U.crisp`"
        );
    }
    Ok(())
}

fn of_control_points(spline: &Arc<Spline>) -> Result<Form> {
    require_crisp_knots(spline.axes())?;
    if has_spread(spline.weights()) {
        let envelope = Envelope::new(spline.clone(), None, Vec::new())?;
        return Ok(Rule::Envelope(Arc::new(envelope)).into());
    }

    // No coefficient is negative, so the corners of the boxes give the corners of
    // the range.
    spline.treated(&Treatment::Enclose).map(Form::from)
}

/// What `edits` leave of the `whole` envelope. A rule has no basis to change.
fn part_of(whole: Form, edits: &[Edit]) -> Result<Form> {
    let mut edits = edits.to_vec();
    if whole.spline().is_none() {
        edits.retain(|edit| matches!(edit, Edit::Restrict(..) | Edit::Fix(..)));
    }
    whole.edited_by(&edits)
}
