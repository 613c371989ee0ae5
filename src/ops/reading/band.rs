//! The band of a shape under a reading: the boxes that hold its points.

use super::answers::numbers_of;
use super::construction::check_suits;
use super::plan::{Plan, Repeats, TOO_MANY};
use super::question::{ONLY_A_BOUND, band_for};
use super::study::{Findings, Study, band_is_no_density};
use crate::base::{Result, buffer, fault};
use crate::cad;
use crate::eval::fields::treat;
use crate::eval::{Invocation, Value, list};
use crate::fuzzy::extension::Density;
use crate::fuzzy::{Array, Curved, Item, Kind, Reading, Treatment};
use crate::model::enclose::{self, Fidelity};
use crate::model::intervals::Intervals;
use crate::model::{Axis, Provenance, Shape, Spline, form};
use crate::spline::{Basis, knots};
use std::sync::Arc;

/// The samples between which a searched band is straight, on a curve and on a surface.
const SAMPLES: [form::Density; 2] = [
    form::Density {
        per_span: 12,
        least: 480,
        most: 3000,
    },
    form::Density {
        per_span: 4,
        least: 40,
        most: 100,
    },
];

/// The band of a shape under `envelope` or `confidence`.
pub(super) fn find(shape: &Shape) -> Result<Shape> {
    let reading = shape.reading.unwrap_or(Reading::Envelope);
    let fidelity = enclose::fidelity(shape).filter(|_| reading == Reading::Envelope);
    let band = match fidelity {
        _ if !shape.is_uncertain()
            || (fidelity.is_none() && shape.provenance.is_fitted_survey()) =>
        {
            shape.unread()
        }
        Some(Fidelity::Exact | Fidelity::EachCoordinate) => enclose::envelope(shape)?,
        _ => match through_samples(shape, reading) {
            Err(fault) if fault.blamed == Some(TOO_MANY) && fidelity.is_some() => {
                enclose::envelope(shape)?
            }
            band => band?,
        },
    };
    Ok(Shape {
        reading: Some(reading),
        ..band
    })
}

fn through_samples(shape: &Shape, reading: Reading) -> Result<Shape> {
    let density = SAMPLES[shape.axes() - 1];
    let params: Vec<Vec<f64>> = (0..shape.axes())
        .map(|axis| shape.dense_params(axis, density))
        .collect();
    let (mut boxes, _) = points_at(&Arc::new(shape.clone()), reading, params.clone())?;
    if shape.axes() == 2 && boxes.layout.dim() == 3 && !shape.graph {
        boxes = inside_and_outside(&boxes);
    }

    let straight = |params: &Vec<f64>| Basis::new(1, knots::clamped(params, 1)).map(Axis::crisp);
    let spline = Spline::new(
        params.iter().map(straight).collect::<Result<_>>()?,
        boxes.with_crs(None),
        None,
    )?;
    let provenance = match shape.data() {
        Some(data) if shape.edits.is_empty() => Provenance::Computed {
            data: data.clone(),
            params: shape.provenance.params().map(<[_]>::to_vec),
        },
        _ => Provenance::Built,
    };
    Ok(Shape {
        crs: shape.crs.clone(),
        graph: shape.graph,
        boxed: true,
        ..Shape::new(spline, provenance)
    })
}

/// Takes each box of a surface by the corners that lie across it, so that the left tracks
/// run inside a solid and the right ones outside.
fn inside_and_outside(boxes: &Array) -> Array {
    let (layout, counts) = (boxes.layout, boxes.counts());
    let point = |i: usize, j: usize| {
        cad::vector(&boxes.crisp(i.min(counts[0] - 1) * counts[1] + j.min(counts[1] - 1)))
    };
    let normal = |index: usize| {
        // An edge may be a single point, so it takes the normal beside it.
        let [i, j] = [0, 1]
            .map(|axis| [index / counts[1], index % counts[1]][axis].clamp(1, counts[axis] - 2));
        (point(i + 1, j) - point(i - 1, j)).cross(&(point(i, j + 1) - point(i, j - 1)))
    };

    let middle = point(counts[0] / 2, counts[1] / 2);
    let outward = |index: usize| normal(index).dot(&(cad::vector(&boxes.crisp(index)) - middle));
    let sign = (0..boxes.len()).map(outward).sum::<f64>().signum();

    let last = layout.kind.tracks() - 1;
    let values = buffer::build_rows(boxes.len(), layout.width(), |index, out| {
        let (row, crisp) = (boxes.row(index), boxes.crisp(index));
        let across = normal(index).try_normalize(0.0).unwrap_or_default() * sign;
        for (track, axis) in (0..=last).flat_map(|track| (0..3).map(move |axis| (track, axis))) {
            // A coordinate along the surface fades out, where it would otherwise jump.
            let corner = if across[axis] < 0.0 {
                last - track
            } else {
                track
            };
            let share = (4.0 * across[axis].abs()).min(1.0);
            out[layout.channel(track, axis)] =
                crisp[axis] + share * (row[layout.channel(corner, axis)] - crisp[axis]);
        }
    });
    Array::with_counts(layout, &counts, values)
}

/// The boxes at every combination of each axis's parameters.
pub fn points(
    call: &mut Invocation<'_>,
    shape: &Arc<Shape>,
    reading: Reading,
    params: Vec<Vec<f64>>,
) -> Result<Array> {
    if let Some(band) = band_for(shape, reading, Fidelity::EachCoordinate)? {
        return band.sample(&params);
    }
    if reading != Reading::Envelope && shape.provenance.is_fitted_survey() {
        return Err(band_is_no_density());
    }
    match points_at(shape, reading, params.clone()) {
        Err(fault) if fault.blamed == Some(TOO_MANY) => {
            let bound = band_for(shape, reading, Fidelity::Bound)?.ok_or(fault)?;
            call.host.note(ONLY_A_BOUND);
            bound.sample(&params)
        }
        found => {
            let (boxes, findings) = found?;
            findings.inspect(|findings| findings.report(call));
            Ok(boxes)
        }
    }
}

/// The same from a fit's posterior, by a search, or by draws.
fn points_at(
    shape: &Arc<Shape>,
    reading: Reading,
    params: Vec<Vec<f64>>,
) -> Result<(Array, Option<Findings>)> {
    if let Some(intervals) = Intervals::new(shape)? {
        let fill =
            |i: usize, out: &mut [f64]| out.copy_from_slice(intervals.at(params[0][i], 0).row());
        let values = buffer::build_rows(params[0].len(), intervals.layout.width(), fill);
        return Ok((
            Array::list(intervals.layout, values).with_crs(shape.crs.clone()),
            None,
        ));
    }

    let crisp = shape.treated(&Treatment::Crisp)?.sample(&params)?;
    let plan = Plan::new(&[Some(Value::Shape(shape.clone()))], Repeats::One, reading)?;

    // Joined pieces may end a little sooner or later when their lengths change.
    let domains = shape.form.domains();
    let sample = move |arguments: &[Option<Value>]| {
        let [Some(Value::Shape(shape))] = arguments else {
            return Err(fault!("a band belongs to a shape"));
        };
        let own = |axis: usize| match (domains[axis], shape.domain(axis)) {
            (whole, own) if whole == own => params[axis].clone(),
            (whole, own) => params[axis]
                .iter()
                .map(|&t| own.clamp(own.at_share(whole.share_of(t))))
                .collect(),
        };
        Ok(shape
            .sample(&(0..params.len()).map(own).collect::<Vec<_>>())?
            .values
            .to_vec())
    };

    let pattern = Value::from(crisp);
    let mut findings = Study::new(plan, numbers_of(&pattern)?, sample).under(reading)?;
    findings.answers.cuts = None;
    let boxes = list::packed(
        &findings.answers.in_form_of(&pattern)?,
        list::Element::Point,
    )?;
    Ok((boxes, Some(findings)))
}

/// With each shape's band in its place, for a picture or a file that knows only tracks.
pub fn shown(value: &Value) -> Result<Value> {
    match value {
        Value::Shape(shape) => Ok(Value::Shape(shape.band()?.unwrap_or(shape).clone())),
        Value::Array(points) if let Some(reading @ Reading::Confidence(_)) = points.reading => {
            let boxes = points.treated(&Treatment::Enclose);
            of_items(
                &Array {
                    reading: None,
                    ..boxes
                }
                .into(),
                reading,
            )
        }
        Value::List(items) => Ok(list::loose(
            items.items().iter().map(shown).collect::<Result<_>>()?,
        )),
        other => Ok(other.clone()),
    }
}

/// A number or a point cannot keep a reading, so it becomes its own band at once.
pub(super) fn of_items(value: &Value, reading: Reading) -> Result<Value> {
    match (reading, value.as_curved()) {
        (Reading::Tracks, _) => treat(value, &|_| Ok(Treatment::NONE)),
        (Reading::Confidence(share), Some(item)) => holding(&item, share).map(Value::from),
        (Reading::Confidence(_), None) if value.len().is_some() => {
            list::collect(value.items().map(|item| of_items(&item, reading)))
        }
        _ => treat(value, &|_| Ok(Treatment::Enclose)),
    }
}

/// The interval that holds this share of each coordinate.
fn holding(item: &Curved, share: f64) -> Result<Item> {
    let layout = item.tracks.layout;
    check_suits(layout, Reading::Confidence(share))?;

    let coordinate = |axis: usize| {
        let number = item.mapped(move |point| Ok(Treatment::Coordinate(axis).item(point)))?;
        let crisp = number.tracks.crisp()[0];
        if !number.tracks.has_spread() {
            return Ok(Item::enclosing(Kind::TYPE1, &[crisp; 3]));
        }

        let density = Density::of(&number)?;
        let [low, median, high] =
            [0.5 - share / 2.0, 0.5, 0.5 + share / 2.0].map(|below| density.quantile(below));
        let middle = if (low..=high).contains(&crisp) {
            crisp
        } else {
            median
        };
        Ok(Item::enclosing(Kind::TYPE1, &[low, middle, high]))
    };
    let coordinates: Vec<Item> = (0..layout.dim()).map(coordinate).collect::<Result<_>>()?;
    Ok(Item::from_coordinates(&coordinates)?.with_crs(item.tracks.crs.clone()))
}
