//! `value.field`, and treatments applied to whatever has tracks.

use super::{Value, list};
use crate::base::words::{did_you_mean, listed};
use crate::base::{Result, fail, fault};
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::model::{Form, Rule, Shape};

const CURVE_FIELDS: [&str; 7] = [
    "control", "knots", "weights", "degree", "domain", "data", "params",
];
const SURFACE_FIELDS: [&str; 9] = [
    "control", "knots", "knots_u", "knots_v", "weights", "degree", "domain", "data", "params",
];

pub fn layout_of(value: &Value) -> Option<Layout> {
    match value {
        Value::Array(array) => Some(array.layout),
        Value::Shape(shape) => Some(shape.layout()),
        other => other.as_row().map(|(layout, _)| layout),
    }
}

/// Applies the treatment that `choose` picks for each layout, through any lists.
pub fn treat(value: &Value, choose: &dyn Fn(Layout) -> Result<Treatment>) -> Result<Value> {
    match (value, value.as_item()) {
        (Value::List(_), _) => list::collect(value.items().map(|item| treat(&item, choose))),
        (Value::Array(array), _) if array.is_empty() => Ok(value.clone()),
        (Value::Array(array), _) => Ok(array.treated(&choose(array.layout)?).into()),
        (Value::Shape(shape), _) => shape.treated(&choose(shape.layout())?).map(Value::from),
        (_, Some(item)) => Ok(choose(item.layout)?.item(&item).into()),
        _ => fail!(
            "this needs numbers, points or shapes, but here is {}",
            value.describe()
        ),
    }
}

pub fn names(value: &Value) -> Vec<&'static str> {
    let of_layout = layout_of(value)
        .map(Treatment::fields)
        .unwrap_or_default()
        .into_iter();
    match value {
        Value::Record(record) => record.fields.iter().map(|(name, _)| *name).collect(),
        Value::List(list) => names(&list.items()[0]),
        Value::Shape(shape) => {
            let tracks = of_layout.filter(|(_, treatment)| {
                matches!(
                    treatment,
                    Treatment::Crisp | Treatment::Track(..) | Treatment::WithGrade(_)
                )
            });
            let own = if shape.axes() == 1 {
                &CURVE_FIELDS[..]
            } else {
                &SURFACE_FIELDS
            };
            tracks
                .map(|(name, _)| name)
                .chain(own.iter().copied())
                .collect()
        }
        _ => {
            let has_grades = layout_of(value).is_some_and(Layout::has_grades);
            of_layout
                .map(|(name, _)| name)
                .chain(has_grades.then_some("grades"))
                .collect()
        }
    }
}

pub fn field(value: &Value, name: &str) -> Result<Value> {
    match (value, name) {
        (Value::Point(.., coordinates), "x") => return Ok(Value::Number(coordinates[0])),
        (Value::Point(.., coordinates), "y") => return Ok(Value::Number(coordinates[1])),
        (Value::Point(layout, _, coordinates), "z") if layout.dim() == 3 => {
            return Ok(Value::Number(coordinates[2]));
        }
        (Value::List(_), _) => {
            // Rows of different kinds have, as one grid, the fields of the widest.
            let as_grid =
                |fault| field(&list::packed(value, true).map_err(|_| fault)?.into(), name);
            return list::collect(value.items().map(|item| field(&item, name))).or_else(as_grid);
        }
        (Value::Array(array), _) if array.is_empty() => return Ok(value.clone()),
        (Value::Item(point), "grades") if point.layout.has_grades() => {
            return Ok(Array::numbers(point.grades().to_vec()).into());
        }
        (Value::Array(points), "grades") if points.layout.has_grades() => {
            return list::collect(value.items().map(|item| field(&item, name)));
        }
        (Value::Record(record), _) => record
            .undefined
            .iter()
            .filter(|(field, _)| *field == name)
            .try_for_each(|(_, why)| Err(why.clone()))?,
        _ => {}
    }
    let names = names(value);
    if !names.contains(&name) {
        let all = listed(names.iter().map(|name| format!("`{name}`")), "and");
        let reduce =
            (names.contains(&"left_outer") && ["left", "right"].contains(&name)).then(|| {
                format!(
                    "it has `{name}_outer` and `{name}_inner`; `reduce` makes one track of them"
                )
            });
        let hint = reduce
            .or(did_you_mean(name, names).or((!all.is_empty()).then(|| format!("it has {all}"))));
        return Err(fault!("{} has no field `{name}`", value.describe()).maybe_hint(hint));
    }
    match (
        value,
        layout_of(value).and_then(|layout| Treatment::field(name, layout)),
    ) {
        (_, Some(treatment)) => treat(value, &|_| Ok(treatment.clone())),
        (Value::Shape(shape), _) => shape_field(shape, name),
        (Value::Record(record), _) => record
            .field(name)
            .cloned()
            .ok_or_else(|| fault!("there is no field `{name}`")),
        _ => fail!("there is no field `{name}`"),
    }
}

/// One array for a curve; for a surface, the list of that along u and that along v.
fn per_axis(mut arrays: Vec<Array>) -> Result<Value> {
    if arrays.len() == 1 {
        Ok(arrays.swap_remove(0).into())
    } else {
        list::collect(arrays.into_iter().map(Ok))
    }
}

fn shape_field(shape: &Shape, name: &str) -> Result<Value> {
    let data = || {
        shape.data().ok_or_else(|| {
            fault!(
                "this {} was not made from data, so it has no `{name}`", shape.noun();
                "`.control` gives its control points"
            )
        })
    };
    match name {
        "domain" => {
            let domains = shape.form.domains().into_iter();
            return per_axis(
                domains
                    .map(|domain| Array::numbers(domain.ends().to_vec()))
                    .collect(),
            );
        }
        "data" => return Ok(data()?.clone().into()),
        "params" => {
            data()?;
            let Some(params) = shape.provenance.params() else {
                fail!(
                    "the parameters of scattered points are their x and y";
                    "`.data` gives the points"
                );
            };
            return per_axis(params.iter().cloned().map(Array::numbers).collect());
        }
        "control" if matches!(shape.form, Form::Computed(Rule::Sugeno(_), _)) && !shape.boxed => {
            return Ok(data()?.clone().into());
        }
        _ => {}
    }

    let spline = shape.need_spline()?;
    let (axes, control) = (spline.axes(), spline.control());
    let ones = || Array::with_counts(Layout::NUMBER, &control.counts(), vec![1.0; control.len()]);
    match name {
        "control" => Ok(control.clone().with_crs(shape.crs).into()),
        "weights" => Ok(spline
            .weights()
            .map_or_else(ones, |weights| weights.treated(&Treatment::Enclose))
            .into()),
        "degree" => Ok(Item::crisp_from(
            &axes
                .iter()
                .map(|axis| axis.degree() as f64)
                .collect::<Vec<f64>>(),
        )
        .into()),
        "knots" => per_axis(axes.iter().map(|axis| axis.knots()).collect()),
        _ => Ok(axes[usize::from(name == "knots_v")].knots().into()),
    }
}
