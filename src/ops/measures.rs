//! Numbers that describe a shape.

use super::evaluation::{SHAPE, place};
use super::reading::{Question, ask, on_bands};
use crate::base::number::{self, distance};
use crate::base::{Interval, Result, buffer, fail, fault};
use crate::cad::mass;
use crate::eval::builtin::{Builtin, Run, required, subject};
use crate::eval::types::element_of;
use crate::eval::{Invocation, Record, Type, Value, list};
use crate::fuzzy::{Array, Item, Kind, Layout};
use crate::geo::Crs;
use crate::model::enclose::Fidelity;
use crate::model::form::Density;
use crate::model::quadrature::Care;
use crate::model::{AxisOptions, Shape, construct, length, measure};
use std::sync::Arc;

const COMPARABLE: Type = Type::POINTS.or(Type::NUMBERS);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "curvature",
        summary: "The curvature at t.",
        parameters: &[
            subject("curve", Type::CURVE),
            required("t", Type::NUMBER, "the parameter"),
        ],
        example: "print [(2, 0), (2, 2), (0, 2)] |> bezier weights=[1, sqrt(0.5), 1] |> curvature \
            0.3",
        run: Run::Heeding(|call| {
            ask(
                call,
                Question::measure(|call| {
                    measure::curvature(call.shape()?, place(call)?[0]).map(Value::from)
                }),
            )
        }),
    },
    Builtin {
        name: "length",
        summary: "The length of a curve, or of the polyline through points.",
        parameters: &[subject("curve", Type::CURVE.or(Type::POINT_LIST))],
        example: "print [(0, 0), (3, 4 +/- 1)] |> bezier |> length",
        run: Run::Heeding(|call| {
            let length = Question::measure(|call| length::length(&line(call)?).map(Value::from));
            ask(
                call,
                length.with_rough(|call| mass::skin(&line(call)?, Care::Rough).map(Value::from)),
            )
        }),
    },
    Builtin {
        name: "bounds",
        summary: "[low corner, high corner] of the box around a shape or points.",
        parameters: &[subject("shape", Type::SHAPE.or(Type::POINTS))],
        example: "print [(0, 0), (1, 2), (2, 0)] |> bezier |> bounds",
        run: Run::Heeding(|call| {
            let exactly = |call: &mut Invocation<'_>, reading| {
                on_bands(
                    call,
                    reading,
                    Fidelity::Exact,
                    |band| Ok(band.spline().is_some()),
                    bounds,
                )
            };
            ask(
                call,
                Question::measure(bounds)
                    .with_rough(rough_bounds)
                    .with_shortcut(exactly)
                    .bounded_by_band()
                    .unchecked(),
            )
        }),
    },
    Builtin {
        name: "closest",
        summary: "The crisp track's nearest point, with the fields `.param`, `.point` and \
            `.distance`.",
        parameters: &[
            SHAPE,
            required("point", Type::POINT, "the point to come near"),
        ],
        example: "print ([(0, 0), (4, 0)] |> bezier |> closest (1, 2)).point",
        run: Run::Heeding(|call| closest(call)?.finite()),
    },
    Builtin {
        name: "deviation",
        summary: "Compares two crisp lists or grids: `.each`, `.mean`, `.max` and `.rms` of the \
            distances, and `.relative`, the mean of (this − other) / other in the last coordinate. \
            `plot` charts it point by point.",
        parameters: &[
            subject("points", COMPARABLE),
            required("other", COMPARABLE, "the points to compare with"),
        ],
        example: "print [(0, 11), (1, 22)] |> deviation [(0, 10), (1, 20)]",
        run: Run::Checked(deviation),
    },
];

/// The curve, or the polyline through a list of points.
fn line(call: &Invocation<'_>) -> Result<Shape> {
    if let Value::Shape(curve) = call.subject()? {
        return Ok((**curve).clone());
    }

    let straight = AxisOptions {
        degree: Some(1),
        ..AxisOptions::default()
    };
    construct::bspline(&call.points("curve")?, &[straight], None)
}

fn bounds(call: &mut Invocation<'_>) -> Result<Value> {
    match call.subject()? {
        Value::Shape(shape) => measure::bounds(shape).map(Value::from),
        _ => Ok(measure::bounds_of_points(&call.some_points("shape")?).into()),
    }
}

fn rough_bounds(call: &mut Invocation<'_>) -> Result<Value> {
    let Value::Shape(shape) = call.subject()? else {
        return bounds(call);
    };
    let density = Density {
        per_span: 8,
        least: [400, 32][shape.axes() - 1],
        most: [4000, 128][shape.axes() - 1],
    };
    let params: Vec<Vec<f64>> = (0..shape.axes())
        .map(|axis| shape.dense_params(axis, density))
        .collect();
    Ok(measure::bounds_of_points(&shape.sample(&params)?).into())
}

fn closest(call: &mut Invocation<'_>) -> Result<Value> {
    let shape = call.shape()?;
    let point = call.item("point")?;
    let closest = measure::closest(shape, &point).map_err(|fault| fault.blame("point"))?;

    let fields = [
        ("param", Item::crisp_from(&closest.params).into()),
        ("point", closest.point.into()),
        ("distance", closest.distance.into()),
    ];
    Ok(Value::record("closest", fields))
}

fn deviation(call: &mut Invocation<'_>) -> Result<Value> {
    let these = crisp_items(call, "points")?;
    let others = crisp_items(call, "other")?;
    if these.counts() != others.counts() || these.layout.dim() != others.layout.dim() {
        fail!(
            "`deviation` compares point by point, but here are {} and {}",
            call.value("points")?.describe(),
            call.value("other")?.describe()
        );
    }
    Crs::joined(these.crs.clone(), others.crs.clone())?;

    let mut fields = distance_fields(&these, &others);
    let mut undefined = None;
    match relative_deviation(&these, &others) {
        Ok(relative) => fields.push(("relative", relative.into())),
        Err(why) => undefined = Some(("relative", why)),
    }

    let fields = fields.into_iter().map(|(name, value)| (name.into(), value));
    let mut record = Record::new("deviation", fields.collect());
    record.undefined = undefined;
    Ok(Value::Record(Arc::new(record)))
}

fn crisp_items(call: &Invocation<'_>, name: &'static str) -> Result<Array> {
    let value = call.value(name)?;
    let items = list::packed(&value, element_of(&value)).map_err(|fault| fault.blame(name))?;

    let items = items.as_crisp().unwrap_or(items);
    if items.layout.kind != Kind::CRISP || items.is_empty() {
        let fault = fault!(
            "`deviation` compares crisp points, but here is {}", value.describe();
            "`defuzz` or `.crisp` makes them crisp"
        );
        return Err(fault.blame(name));
    }
    Ok(items)
}

/// The distance between each pair, and their summaries.
fn distance_fields(these: &Array, others: &Array) -> Vec<(&'static str, Value)> {
    let each = buffer::build_rows(these.len(), 1, |i, out| {
        out[0] = distance(these.row(i), others.row(i))
    });

    let count = these.len() as f64;
    let mean: f64 = each.iter().map(|distance| distance / count).sum();
    let max = Interval::spanning(each.iter().copied()).high;
    let norm = each.iter().copied().fold(0.0, f64::hypot);
    let rms = norm / count.sqrt();

    let each = Array::with_counts(Layout::NUMBER, &these.counts(), each);
    vec![
        ("each", each.into()),
        ("mean", mean.into()),
        ("max", max.into()),
        ("rms", rms.into()),
    ]
}

/// The mean of (this − other) / other in the last coordinate.
fn relative_deviation(these: &Array, others: &Array) -> Result<f64> {
    let last = these.layout.dim() - 1;
    if let Some(i) = others.channel(last).position(|value| value == 0.0) {
        fail!(
            "`relative` divides by the last coordinate of the other points, which is zero at item \
             {i}, {}",
            number::point(others.row(i))
        );
    }

    let pairs = these.channel(last).zip(others.channel(last));
    let total: f64 = pairs.map(|(this, other)| (this - other) / other).sum();
    Ok(total / these.len() as f64)
}
