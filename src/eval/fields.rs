//! `value.field`, and treatments applied to whatever has tracks.

use super::Value;
use super::list::{self, Element};
use crate::base::words::{did_you_mean, distinct, listed};
use crate::base::{Fault, Interval, Result, fail, fault};
use crate::fuzzy::{Array, Item, Kind, Layout, Reading, Treatment};
use crate::geo::{Crs, Region};
use crate::model::{Form, Rule, Shape, robust};
use crate::survey::ground;

const CURVE_FIELDS: [&str; 7] = [
    "control", "knots", "weights", "degree", "domain", "data", "params",
];
const SURFACE_FIELDS: [&str; 9] = [
    "control", "knots", "knots_u", "knots_v", "weights", "degree", "domain", "data", "params",
];
const FIT_FIELDS: [&str; 4] = ["noise", "freedom", "smooth", "rejected"];
const SURVEY_FIELDS: [&str; 4] = ["ground", "rejected", "offsets", "noise"];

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
        (Value::Array(array), _) if array.sides.is_some() => {
            list::collect(value.items().map(|item| treat(&item, choose)))
        }
        (Value::Curved(number), _) => match choose(number.tracks.layout)? {
            Treatment::Cut(alpha) => number.cut(alpha).map(Value::from),
            treatment => number
                .mapped(move |tracks| Ok(treatment.item(tracks)))
                .map(Value::from),
        },
        (Value::Array(array), _) => Ok(array.treated(&choose(array.layout)?).into()),
        (Value::Shape(shape), _) => shape.treated(&choose(shape.layout())?).map(Value::from),
        (_, Some(item)) => Ok(choose(item.layout)?.item(&item).into()),
        _ => fail!(
            "this needs numbers, points or shapes, but here is {}",
            value.describe()
        ),
    }
}

pub fn names(value: &Value) -> Vec<&str> {
    match value {
        Value::Record(record) => record.fields.iter().map(|(name, _)| &**name).collect(),
        Value::Region(_) => vec!["rings"],
        Value::List(list) => names(&list.items()[0]),
        Value::Shape(shape) => shape_names(shape),
        _ => layout_of(value).map(layout_names).unwrap_or_default(),
    }
}

/// Those of any point or shape, for an editor, which cannot know the value.
pub fn all_names() -> Vec<&'static str> {
    let of_points = Kind::all().flat_map(|kind| layout_names(Layout::new(kind, 3)));
    distinct(
        of_points
            .chain(SURFACE_FIELDS)
            .chain(SURVEY_FIELDS)
            .chain(FIT_FIELDS)
            .chain(["rings"]),
    )
}

fn layout_names(layout: Layout) -> Vec<&'static str> {
    let treatments = Treatment::fields(layout).into_iter().map(|(name, _)| name);
    treatments
        .chain(layout.has_grades().then_some("grades"))
        .collect()
}

fn shape_names(shape: &Shape) -> Vec<&'static str> {
    let mut names = Vec::new();
    for (name, treatment) in Treatment::fields(layout_shown(shape)) {
        if let Treatment::Crisp | Treatment::Track(..) | Treatment::WithGrade(_) = treatment {
            names.push(name);
        }
    }

    if shape.axes() == 1 {
        names.extend(CURVE_FIELDS);
    } else {
        names.extend(SURFACE_FIELDS);
    }
    if shape.provenance.fit().is_some() {
        names.extend(FIT_FIELDS);
    }
    if shape.axes() == 2 && shape.provenance.survey().is_some() {
        names.extend(SURVEY_FIELDS);
    }
    names
}

/// That of its tracks, which a crisp fit has only under `confidence`.
fn layout_shown(shape: &Shape) -> Layout {
    match shape.reading {
        Some(Reading::Confidence(_)) if shape.is_uncertain() => {
            shape.layout().with_kind(Kind::TYPE1)
        }
        _ => shape.layout(),
    }
}

pub fn field(value: &Value, name: &str) -> Result<Value> {
    match (value, name) {
        (Value::Item(point), "x")
            if point.crs == Some(Crs::Calendar) && point.layout.kind == Kind::CRISP =>
        {
            Ok(Value::Date(point.row()[0]))
        }
        (_, "x") if let Some(&[x, ..]) = value.as_crisp_point() => Ok(Value::Number(x)),
        (_, "y") if let Some(&[_, y, ..]) = value.as_crisp_point() => Ok(Value::Number(y)),
        (_, "z") if let Some(&[_, _, z]) = value.as_crisp_point() => Ok(Value::Number(z)),
        (Value::List(_), _) => field_of_each(value, name).or_else(|fault| {
            // Rows of different kinds have, as one grid, the fields of the widest.
            let grid = list::packed(value, Element::Point).map_err(|_| fault)?;
            field(&grid.into(), name)
        }),
        (Value::Array(array), _) if array.is_empty() => Ok(value.clone()),
        (Value::Item(point), "grades") if point.layout.has_grades() => {
            Ok(Array::numbers(point.grades().to_vec()).into())
        }
        (Value::Array(points), "grades") if points.layout.has_grades() => {
            field_of_each(value, name)
        }
        (Value::Region(region), "rings") => list::collect(rings(region).map(Ok)),
        (Value::Item(point), "group") if let Some(group) = &point.group => {
            Ok(Value::Text(group.label().into()))
        }
        (Value::Array(points), "group") if points.groups.is_some() => field_of_each(value, name),
        (Value::Record(record), _) if let Some(field) = record.field(name) => Ok(field.clone()),
        (Value::Record(record), _)
            if let Some((undefined, why)) = &record.undefined
                && *undefined == name =>
        {
            Err(why.clone())
        }
        _ => listed_field(value, name),
    }
}

/// Each ends where it starts.
fn rings(region: &Region) -> impl Iterator<Item = Array> {
    region.rings().into_iter().map(|mut ring| {
        ring.extend(ring.first().copied());
        Array::list(Layout::new(Kind::CRISP, 2), ring.concat()).with_crs(region.crs.clone())
    })
}

fn field_of_each(items: &Value, name: &str) -> Result<Value> {
    list::collect(items.items().map(|item| field(&item, name)))
}

/// One of the fields that [`names`] lists.
fn listed_field(value: &Value, name: &str) -> Result<Value> {
    let names = names(value);
    if !names.contains(&name) {
        return Err(unknown_field(value, name, &names));
    }

    let layout = match value {
        Value::Shape(shape) => Some(layout_shown(shape)),
        other => layout_of(other),
    };
    if let Some(treatment) = layout.and_then(|layout| Treatment::field(name, layout)) {
        // The crisp track of a reading needs no search for its band.
        let is_crisp = name == "crisp" && matches!(value, Value::Shape(_));
        let treatment = if is_crisp {
            Treatment::Crisp
        } else {
            treatment
        };
        return treat(value, &|_| Ok(treatment.clone()));
    }
    match value {
        Value::Shape(shape) => shape_field(shape, name),
        _ => fail!("there is no field `{name}`"),
    }
}

fn unknown_field(value: &Value, name: &str, names: &[&str]) -> Fault {
    let fault = fault!("{} has no field `{name}`", value.describe());
    if names.contains(&"left_outer") && ["left", "right"].contains(&name) {
        let hint =
            format!("it has `{name}_outer` and `{name}_inner`; `reduce` makes one track of them");
        return fault.hint(hint);
    }

    let all = listed(names.iter().map(|name| format!("`{name}`")), "and");
    let overview = (!all.is_empty()).then(|| format!("it has {all}"));
    fault.maybe_hint(did_you_mean(name, names.iter().copied()).or(overview))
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

    let fit = shape.provenance.fit();
    match name {
        "domain" => {
            let ends = |domain: Interval| Array::numbers(vec![domain.low, domain.high]);
            per_axis(shape.form.domains().into_iter().map(ends).collect())
        }
        "data" => Ok(data()?.clone().into()),
        "smooth" if let Some(fit) = fit => {
            Ok(fit.solution.recipe.steps[0].smoothing.unwrap_or(0.0).into())
        }
        "noise" if let Some(fit) = fit => Value::from(fit.of_scatter()?.noise()).finite(),
        "freedom" if let Some(fit) = fit => Value::from(fit.posterior()?.freedom()).finite(),
        "ground" => {
            let ground =
                ground::covered(shape).ok_or_else(|| fault!("this surface covers no ground"))?;
            Ok(Value::Region(ground.into()))
        }
        "rejected" if let Some(survey) = shape.provenance.survey() => {
            Ok(data()?.select(&survey.rejected).into())
        }
        "rejected" if let Some(fit) = fit => Ok(data()?.select(&robust::rejected(fit)).into()),
        "noise" if let Some(survey) = shape.provenance.survey() => match survey.noise {
            Some(noise) => Ok(noise.into()),
            None => fail!("this surface has no estimate of its noise"; "`fit_surface` makes one"),
        },
        "offsets" if let Some(survey) = shape.provenance.survey() => {
            Ok(Array::numbers(survey.offsets.clone()).into())
        }
        "params" => {
            data()?;
            let Some(params) = shape.provenance.params() else {
                fail!(
                    "the parameters of scattered points are their x and y";
                    "`.data` gives the points"
                );
            };
            per_axis(params.iter().cloned().map(Array::numbers).collect())
        }
        "control" if matches!(shape.form, Form::Computed(Rule::Sugeno(_), _)) && !shape.boxed => {
            Ok(data()?.clone().into())
        }
        "control" if let Some(solution) = shape.own_basis() => Ok(solution.data.clone().into()),
        _ => spline_field(shape, name),
    }
}

fn spline_field(shape: &Shape, name: &str) -> Result<Value> {
    // The control points of an envelope span boxes, if its band is a spline on the same knots.
    let has_boxes =
        shape.reading == Some(Reading::Envelope) && shape.provenance.is_control_points();
    let band = if has_boxes { shape.band()? } else { None };
    let boxes = band
        .filter(|band| band.provenance.is_control_points())
        .and_then(|band| band.spline());
    let spline = boxes.map_or_else(|| shape.need_own_spline(), Ok)?;
    let axes = spline.axes();
    let control = spline.control();

    match name {
        "control" => Ok(control.clone().with_crs(shape.crs.clone()).into()),
        "weights" => {
            let weights = match spline.weights() {
                Some(weights) => weights.treated(&Treatment::Enclose),
                None => {
                    Array::with_counts(Layout::NUMBER, &control.counts(), vec![1.0; control.len()])
                }
            };
            Ok(weights.into())
        }
        "degree" => {
            let degrees: Vec<f64> = axes.iter().map(|axis| axis.degree() as f64).collect();
            Ok(Item::crisp_from(&degrees).into())
        }
        "knots" => per_axis(axes.iter().map(|axis| axis.knots()).collect()),
        "knots_v" => Ok(axes[1].knots().into()),
        _ => Ok(axes[0].knots().into()),
    }
}
