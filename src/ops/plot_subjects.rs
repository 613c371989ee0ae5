//! From a script's values to what `plot` draws.

use super::contours::contour_level;
use super::graphs;
use crate::base::{Interval, Result, fail, fault};
use crate::eval::list::{self, Element};
use crate::eval::{Callable, Invocation, Value};
use crate::fuzzy::{Array, Item, Kind};
use crate::model::Shape;
use crate::plot::{Options, Subject};

const MOST_SUBJECTS: usize = 1000;

/// With curves in place of each function. Those that are given no labels get their names.
pub fn with_graphs(
    call: &mut Invocation<'_>,
    value: &Value,
    options: &mut Options,
) -> Result<Value> {
    if !holds_function(value) {
        return Ok(value.clone());
    }
    let items = match value {
        Value::Function(_) => vec![value.clone()],
        list => list.items().collect(),
    };
    let range = options.limits[0]
        .map(|[low, high]| Interval::new(low, high))
        .or_else(|| range_of(value));

    let mut drawn = Vec::new();
    let mut names = Vec::new();
    for item in &items {
        let Value::Function(function) = item else {
            drawn.push(with_graphs(call, item, &mut options.clone())?);
            names.push(None);
            continue;
        };
        let mut curves = graphs_of(call, function, range, options)?;
        if options.layout.is_some() && items.len() > 1 {
            curves = vec![list::loose(curves)];
        }
        if items.len() == 1 && range_of(item).is_some() && options.axis_labels[0].is_none() {
            options.axis_labels[0] = call.parameter_name(function, 0);
        }
        let name = Some(function.name()).filter(|&name| name != "fn");
        match curves.len() {
            1 => names.push(name.map(String::from)),
            count => names
                .extend((0..count).map(|index| Some(format!("{}[{index}]", name.unwrap_or("f"))))),
        }
        drawn.extend(curves);
    }

    if options.labels.is_empty() && names.len() > 1 && options.layout.is_none() {
        options.labels = names.into_iter().collect::<Option<_>>().unwrap_or_default();
    }
    Ok(list::loose(drawn))
}

fn holds_function(value: &Value) -> bool {
    match value {
        Value::List(list) => list.items().iter().any(holds_function),
        other => matches!(other, Value::Function(_)),
    }
}

/// The x that it covers, where that is known.
fn range_of(value: &Value) -> Option<Interval> {
    let range = match value {
        Value::Function(Callable::Foreign(foreign)) => foreign.domain?,
        Value::Array(points) if !points.layout.is_number() => points.extent(0),
        Value::Shape(curve) if curve.graph && curve.axes() == 1 => curve.control()?.extent(0),
        _ if let Some(bins) = bins_of(value) => {
            Interval::spanning(bins.iter().flat_map(|(bin, _)| bin.ends()))
        }
        Value::List(list) => Interval::spanning(
            list.items()
                .iter()
                .filter_map(range_of)
                .flat_map(Interval::ends),
        ),
        _ => return None,
    };
    (range.low < range.high).then_some(range)
}

/// A list of curves for each of the function's values.
fn graphs_of(
    call: &mut Invocation<'_>,
    function: &Callable,
    range: Option<Interval>,
    options: &Options,
) -> Result<Vec<Value>> {
    let Some(range) = range else {
        fail!("a function is plotted over a range of x"; "as in xlim=(0, 1)");
    };
    let shown = options.limits[1].map(|[low, high]| Interval::new(low, high));
    let graph = graphs::graph(call, function, range, shown, options.is_logarithmic)?;

    let is_page = call
        .maybe("file", Invocation::text)?
        .is_some_and(|file| file.to_lowercase().ends_with(".html"));
    if graph.has_curved_sides && (is_page || !options.cuts.is_empty()) {
        call.warnings.push(fault!(
            "the function's cuts are drawn evenly between its band and its crisp line, which is not exact";
            "plot functions that `cut` its value, as in fn(x) = f(x) |> cut 0.5"
        ));
    }
    let of_stretches =
        |curves: Vec<Shape>| list::loose(curves.into_iter().map(Value::from).collect());
    Ok(graph.curves.into_iter().map(of_stretches).collect())
}

/// The subjects to overlay, or to give a panel each.
pub fn subjects(value: &Value, options: &Options) -> Result<Vec<Subject>> {
    let has_panels = options
        .layout
        .is_some_and(|[rows, columns]| rows * columns > 1);
    let wants_rows = has_panels || options.labels.len() > 1;
    let is_several = match value {
        Value::List(_) => budget_of(value).is_none() && bins_of(value).is_none(),
        // Equally long lists of points are stored as a grid, but may be meant as several subjects.
        Value::Array(array) if array.columns.is_some() => {
            wants_rows || (array.layout.dim() < 3 && value.len() <= Some(8))
        }
        Value::Array(array) => {
            array.layout.is_number()
                && (wants_rows || (array.layout.kind != Kind::CRISP && array.len() <= 50))
        }
        _ => false,
    };

    let mut budget = MOST_SUBJECTS;
    if is_several {
        value
            .items()
            .map(|item| one_subject(&item, &mut budget))
            .collect()
    } else {
        Ok(vec![one_subject(value, &mut budget)?])
    }
}

/// The name and the effect of each record of `sensitivity`.
fn budget_of(value: &Value) -> Option<Vec<(String, f64)>> {
    let bar = |item: &Value| match item {
        Value::Record(record) => match (record.field("name")?, record.field("effect")?) {
            (Value::Text(name), Value::Number(effect)) => Some((name.to_string(), *effect)),
            _ => None,
        },
        _ => None,
    };
    match value {
        Value::List(list) => list.items().iter().map(bar).collect(),
        _ => None,
    }
}

/// Those of `histogram`, or of any records with its fields.
fn bins_of(value: &Value) -> Option<Vec<(Interval, Item)>> {
    let bin = |item: &Value| {
        let Value::Record(record) = item else {
            return None;
        };
        let edge = |name| record.field(name)?.as_crisp_number();
        let count = record
            .field("count")?
            .as_item()
            .filter(|count| count.layout.is_number())?;
        Some((Interval::spanning([edge("low")?, edge("high")?]), count))
    };
    match value {
        Value::List(list) => list.items().iter().map(bin).collect(),
        _ => None,
    }
}

fn one_subject(value: &Value, budget: &mut usize) -> Result<Subject> {
    if *budget == 0 {
        fail!(
            "a plot takes at most {MOST_SUBJECTS} subjects";
            "`concat` joins lists of points into one"
        );
    }
    *budget -= 1;

    Ok(match (value, value.as_curved()) {
        (_, Some(number)) if number.tracks.layout.is_number() => Subject::Number(number),
        (_, Some(point)) => Subject::Points(Array::from(&point)),
        (Value::Array(array), _) if array.is_empty() => {
            fail!("there is nothing to plot: the list is empty")
        }
        (Value::Array(array), _) if array.layout.is_number() => {
            Subject::Series(array.flat(), "value")
        }
        (Value::Array(points), _) => Subject::Points(points.flat()),
        _ if let Some(bars) = budget_of(value) => Subject::Bars(bars),
        _ if let Some(bins) = bins_of(value) => Subject::Histogram(bins),
        (Value::List(_), _) => {
            let members = value.items().map(|item| one_subject(&item, budget));
            Subject::Group(members.collect::<Result<_>>()?)
        }
        (Value::Region(region), _) => Subject::Region(region.clone()),
        (Value::Shape(shape), _) => Subject::Shape(shape.clone()),
        (Value::Equality(equality), _) => Subject::Equality(equality.clone()),
        (Value::Record(record), _) if let Some(each) = record.field("each") => {
            Subject::Series(list::packed(each, Element::Number)?.flat(), "distance")
        }
        _ if let Some(level) = contour_level(value) => Subject::Lines(level),
        _ => fail!("{} cannot be plotted", value.describe()),
    })
}
