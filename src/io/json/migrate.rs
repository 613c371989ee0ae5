//! From version 1 of the format to the current one.

use super::{v1, v3};
use crate::base::{Result, fail};

pub fn value(old: v1::Value) -> Result<v3::Value> {
    Ok(match old {
        v1::Value::Item(old) => v3::Value::Item(items(old)),
        v1::Value::Items(old) => v3::Value::Items(items(old)),
        v1::Value::Shape(old) => v3::Value::Shape(Box::new(shape(*old)?)),
        v1::Value::Equality(terms) => v3::Value::Equality(terms),
        v1::Value::Contours {
            level,
            kind,
            tracks,
        } => {
            let tracks = tracks.into_iter().map(all_items).collect();
            v3::Value::Contours {
                level,
                kind,
                tracks,
            }
        }
        v1::Value::List(list) => {
            v3::Value::List(list.into_iter().map(value).collect::<Result<_>>()?)
        }
    })
}

fn items(old: v1::Items) -> v3::Items {
    v3::Items {
        kind: old.kind,
        dim: old.dim,
        columns: old.columns,
        crs: old.utm_zone.map(epsg),
        groups: None,
        curved: Vec::new(),
        reading: None,
        quantity: None,
        moved: None,
        values: old.values,
    }
}

/// A zone is negative in the south.
fn epsg(zone: i8) -> v3::System {
    let first = if zone < 0 { 32700 } else { 32600 };
    v3::System::Epsg(first + u16::from(zone.unsigned_abs()))
}

fn all_items(old: Vec<v1::Items>) -> Vec<v3::Items> {
    old.into_iter().map(items).collect()
}

fn axis(old: v1::Axis) -> v3::Axis {
    v3::Axis {
        degree: old.degree,
        knots: items(old.knots),
    }
}

/// Version 1 logs edits with the data, and again with the unblended spline.
fn shape(old: v1::Shape) -> Result<v3::Shape> {
    let form = form(old.form)?;
    let has_source = old.source.is_some();
    let mut edits = Vec::new();
    let mut provenance = v3::Provenance::ControlPoints;
    if let Some(mut source) = old.source {
        edits = std::mem::take(&mut source.edits);
        provenance = self::provenance(source, &form);
    }

    let mut unblended = None;
    if let Some((origin, later_edits)) = old.origin {
        let edits_done = if has_source {
            edits.len().saturating_sub(later_edits.len())
        } else {
            0
        };
        edits.truncate(edits_done);
        edits.extend(later_edits);
        unblended = Some(v3::Unblended {
            spline: spline(origin)?,
            edits_done,
        });
    }
    // Version 1 keeps the zone with the points that are blended.
    let crs = match &form {
        v3::Form::Spline(spline) => spline.control.crs.clone(),
        v3::Form::Sugeno { rules, .. } => rules.outputs.crs.clone(),
        _ => envelope_crs(&form, &provenance),
    };
    Ok(v3::Shape {
        crs,
        form,
        provenance,
        edits,
        unblended,
        graph: old.graph,
        boxed: old.boxed,
        reading: None,
        lineage: Vec::new(),
    })
}

/// An envelope's data have had every treatment, and its control points only some.
fn envelope_crs(form: &v3::Form, provenance: &v3::Provenance) -> Option<v3::System> {
    match (provenance, form) {
        (v3::Provenance::Solved(solution), _) => solution.data.crs.clone(),
        (_, v3::Form::Envelope { spline, after, .. }) => {
            let is_moved = after
                .iter()
                .any(|step| matches!(step, v3::Treatment::Affine { .. }));
            spline.control.crs.clone().filter(|_| !is_moved)
        }
        _ => None,
    }
}

/// Version 1 tells provenance by what is absent.
fn provenance(old: v1::Source, form: &v3::Form) -> v3::Provenance {
    let data = items(old.data);
    let is_scattered = old.params.is_empty();
    let params = old.params;

    match old.recipe {
        Some(recipe) => v3::Provenance::Solved(Box::new(v3::Solution {
            data,
            params,
            steps: recipe.steps.into_iter().map(step).collect(),
            weights: recipe.weights.map(items),
            tangents: recipe.tangents.map(|tangent| tangent.map(items)),
            all_tangents: None,
            natural: false,
            regression: None,
        })),
        None if matches!(form, v3::Form::Sugeno { .. }) => v3::Provenance::Computed {
            data,
            params: (!is_scattered).then_some(params),
        },
        None if is_scattered => v3::Provenance::Surveyed {
            data,
            survey: v3::Survey::default(),
        },
        None => v3::Provenance::Banded { data, params },
    }
}

fn step(old: v1::Step) -> v3::Step {
    v3::Step {
        axis: axis(old.axis),
        domain: old.domain,
        closed: old.closed,
        smoothing: old.smoothing,
        precisions: None,
        blending: None,
    }
}

fn spline(old: v1::Form) -> Result<v3::Spline> {
    match form(old)? {
        v3::Form::Spline(spline) => Ok(spline),
        _ => fail!("the shape does not follow from its origin"),
    }
}

fn form(old: v1::Form) -> Result<v3::Form> {
    Ok(match old {
        v1::Form::Spline {
            axes,
            control,
            weights,
        } => v3::Form::Spline(v3::Spline {
            axes: axes.into_iter().map(axis).collect(),
            control: items(control),
            weights: weights.map(items),
        }),
        v1::Form::Sugeno {
            equality,
            nodes,
            outputs,
            slopes,
            window,
        } => {
            let rules = v3::Sugeno {
                equality,
                further: Vec::new(),
                by_point: false,
                nodes,
                outputs: items(outputs),
                slopes: all_items(slopes),
            };
            v3::Form::Sugeno { rules, window }
        }
        v1::Form::Envelope {
            base,
            after,
            window,
        } => {
            let base = shape(*base)?;
            let v3::Form::Spline(spline) = base.form else {
                fail!("an envelope has no control points");
            };
            let solution = match base.provenance {
                v3::Provenance::Solved(solution) => Some(solution),
                _ => None,
            };
            let after = after.into_iter().map(treatment).collect();
            v3::Form::Envelope {
                spline,
                solution,
                after,
                window,
            }
        }
    })
}

fn treatment(old: v1::Treatment) -> v3::Treatment {
    match old {
        v1::Treatment::Cut(alpha) => v3::Treatment::Cut(alpha),
        v1::Treatment::Reduce => v3::Treatment::Reduce,
        v1::Treatment::Defuzz => v3::Treatment::Defuzz,
        v1::Treatment::Track(name) => v3::Treatment::Track(name),
        v1::Treatment::Affine { matrix, offset } => v3::Treatment::Affine {
            matrix: items(matrix).into(),
            offset: items(offset).into(),
            of_boxes: false,
        },
    }
}
