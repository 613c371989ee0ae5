//! The envelope of a shape that is linear in its points, which needs no search.

use super::edit::Edit;
use super::envelope::{Envelope, has_spread};
use super::regression::Fit;
use super::{Axis, Form, Provenance, Rule, Shape, Spline};
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Treatment};
use std::sync::Arc;

/// How closely the boxes of an [`envelope`] describe the shapes inside it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Fidelity {
    /// The boxes hold every shape, and may be wider.
    Bound,
    /// Each coordinate's range is exact, but they cannot all be reached together.
    EachCoordinate,
    Exact,
}

/// That of the shape's [`envelope`]. None if it has none.
pub fn fidelity(shape: &Shape) -> Option<Fidelity> {
    if !shape.layout().kind.is_fuzzy() || shape.boxed {
        return Some(Fidelity::Exact);
    }
    if is_monotone(shape) || (matches!(shape.provenance, Provenance::Built) && !misses_data(shape))
    {
        return None;
    }

    let of_points = |points: &Array| match points.moved.as_deref().map(|moved| &moved.maps[..]) {
        None | Some([]) => Fidelity::Exact,
        Some([map]) if map.is_crisp() => Fidelity::EachCoordinate,
        Some(_) => Fidelity::Bound,
    };
    if let Some(solution) = shape.provenance.solution() {
        let fidelity = of_points(&solution.data);
        let has_tangents = solution.recipe.has_tangents();
        let is_linear = !has_spread(solution.recipe.weights.as_ref())
            && shape.provenance.fit().is_none_or(Fit::is_linear);
        return (is_linear && (fidelity == Fidelity::Exact || !has_tangents)).then_some(fidelity);
    }

    match (
        shape
            .unblended
            .as_ref()
            .map(|whole| &*whole.spline)
            .or(shape.spline()),
        &shape.form,
    ) {
        (Some(spline), _) => match of_points(spline.control()) {
            Fidelity::Exact if has_spread(spline.weights()) => Some(Fidelity::EachCoordinate),
            Fidelity::EachCoordinate if has_spread(spline.weights()) => Some(Fidelity::Bound),
            fidelity => Some(fidelity),
        },
        (None, Form::Computed(Rule::Sugeno(sugeno), _)) => Some(of_points(&sugeno.outputs)),
        (None, Form::Computed(Rule::Triangles(triangles), _)) => {
            Some(of_points(&triangles.vertices))
        }
        (None, _) => None,
    }
}

/// Refuses a shape whose numbers cannot move freely in their boxes.
pub fn require_boxes(shape: &Shape) -> Result<()> {
    if shape.layout().has_grades() {
        fail!(
            "{} points have grades but no spread, so there is no envelope",
            shape.layout().kind.adjective();
            "`cut` keeps the parts that reach a grade"
        );
    }
    match (shape.provenance.solution(), shape.spline()) {
        (Some(solution), _) => require_crisp_knots(&solution.recipe.axes()),
        (None, Some(spline)) => require_crisp_knots(spline.axes()),
        (None, None) => Ok(()),
    }
}

/// The range of each coordinate as each point moves freely in the box that its tracks
/// span, for a shape that has a [`fidelity`].
pub fn envelope(shape: &Shape) -> Result<Shape> {
    let shape = &Shape {
        lineage: None,
        ..shape.unread()
    };
    if !shape.layout().kind.is_fuzzy() || shape.boxed {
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
        let spline = match &shape.form {
            Form::Spline(spline) if shape.edits.is_empty() => spline.clone(),
            _ => Arc::new(solution.solve()?),
        };
        let whole = Envelope::new(spline, Some(solution.clone()), Vec::new())?;
        return part_of(Rule::Envelope(Arc::new(whole)).into(), &shape.edits).map(boxed);
    }

    if let Form::Spline(spline) = &shape.form
        && has_spread(spline.weights())
    {
        return of_control_points(spline).map(boxed);
    }
    Ok(Shape {
        boxed: true,
        ..shape.treated(&Treatment::Enclose)?
    })
}

/// Whether it is `interpolate monotone=true`, which is not linear in its data.
pub fn is_monotone(shape: &Shape) -> bool {
    matches!(
        shape.provenance,
        Provenance::Computed {
            params: Some(_),
            ..
        }
    ) && shape.spline().is_some()
        && shape.layout().kind.is_fuzzy()
}

/// Whether it was built from other shapes and does not remember how, as in an old file.
pub fn misses_data(shape: &Shape) -> bool {
    let remembers = shape
        .lineage
        .as_ref()
        .is_some_and(|lineage| lineage.has_calls());
    matches!(shape.provenance, Provenance::Built)
        && shape.layout().kind.is_fuzzy()
        && !shape.boxed
        && !remembers
}

pub fn require_crisp_knots(axes: &[Axis]) -> Result<()> {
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
