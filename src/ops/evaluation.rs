//! Points and vectors of a shape.

use super::reading::{self, Question, ask, on_bands};
use crate::base::{Result, fail, fault, limits};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Kind, Reading, Treatment};
use crate::model::enclose::Fidelity;
use crate::model::intervals::Intervals;
use crate::model::{Direction, Shape, blend, edit, length, measure, ranges};

pub const SHAPE: Parameter = subject("shape", Type::SHAPE);
pub const T: Parameter = optional("t", Type::NUMBER, "a curve's parameter, or a surface's u");
const T_OR_LIST: Parameter = optional(
    "t",
    Type::NUMBER.or(Type::NUMBER_LIST),
    "a curve's parameter or a list of them, or a surface's u",
);
pub const V: Parameter = optional("v", Type::NUMBER, "a surface's second parameter");
pub const U: Parameter = named("u", Type::NUMBER, "a surface's first parameter, by name");

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "at",
        summary: "The point of a curve at t, or of a surface at u and v; the degree of an equality \
            at x and y.",
        parameters: &[
            subject("shape", Type::SHAPE.or(Type::EQUALITY)),
            T_OR_LIST,
            V,
            U,
        ],
        example: "print [(0, 0), (2, 2 +/- 1)] |> bezier |> at 0.25",
        run: Run::Heeding(at),
    },
    Builtin {
        name: "sample",
        summary: "Exactly n points of a curve, or a grid of n × m of a surface, both ends \
            included.",
        parameters: &[
            SHAPE,
            required("n", Type::NUMBER, "how many points, or rows"),
            optional("m", Type::NUMBER, "how many columns; n unless given"),
            named(
                "by",
                Type::TEXT,
                "even steps of the parameter, or of length along a curve's crisp track",
            )
            .or_first_of(&["parameter", "length"]),
        ],
        example: "print [(0, 0), (1, 2), (2, 0)] |> bezier |> sample 3",
        run: Run::Heeding(sample),
    },
    Builtin {
        name: "derivative",
        summary: "The derivative by the parameter. A graded shape gives that of its position.",
        parameters: &[
            SHAPE,
            T_OR_LIST,
            V,
            U,
            named("order", Type::NUMBER, "on a curve").or_number(1.0),
            named(
                "du",
                Type::NUMBER,
                "a surface's order along u: 1, or 0 if only `dv` is given",
            ),
            named("dv", Type::NUMBER, "its order along v").or_number(0.0),
        ],
        example: "print [(0, 0), (1, 2), (2, 0)] |> bezier |> derivative 0",
        run: Run::Heeding(|call| {
            warn_of_band(call);
            ask(
                call,
                Question::measure(derivative).with_shortcut(exact_derivative),
            )
        }),
    },
    Builtin {
        name: "normal",
        summary: "The unit vector to the left of a 2D curve, or along Sᵤ × Sᵥ of a surface. At a smooth pole it is the limit.",
        parameters: &[SHAPE, T, V, U],
        example: "print [[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]] |> bezier |> normal 0.5 \
            0.5",
        run: Run::Heeding(|call| {
            ask(
                call,
                Question::measure(|call| {
                    measure::normal(call.shape()?, &place(call)?).map(Value::from)
                }),
            )
        }),
    },
    Builtin {
        name: "casteljau",
        summary: "The levels of de Casteljau's algorithm, from the control points down to the one \
            point. On a surface it starts from each row's point at v. On a B-spline it is de \
            Boor's, from the control points that act there.",
        parameters: &[SHAPE, T, V, U],
        example: "print [(0, 0), (1, 2), (2, 0)] |> bezier |> casteljau 0.5",
        run: Run::Heeding(|call| ask(call, Question::measure(casteljau).unchecked())),
    },
];

/// The parameters `t`, or `u` and `v`, checked against the shape's domain.
pub fn place(call: &Invocation<'_>) -> Result<Vec<f64>> {
    let shape = call.shape()?;
    let operation = call.name();
    let names: Vec<&'static str> = ["t", "u", "v"]
        .into_iter()
        .filter(|name| call.has(name))
        .collect();

    match (shape.axes(), &names[..]) {
        (1, ["t"]) | (2, ["t" | "u", "v"]) => {}
        (1, _) => {
            fail!(
                "a curve takes one parameter, but `{operation}` is given {}", names.len();
                "as in `{operation} 0.5`"
            )
        }
        _ => fail!("a surface takes two parameters, u and v"; "as in `{operation} 0.5 0.5`"),
    }

    let inside = |(&direction, name): (&Direction, &'static str)| {
        shape
            .inside(direction, call.number(name)?)
            .map_err(|fault| fault.blame(name))
    };
    shape.directions().iter().zip(names).map(inside).collect()
}

fn at(call: &mut Invocation<'_>) -> Result<Value> {
    let is_given_a_list =
        || call.all().count() == 2 && call.given("t").is_some_and(|t| t.len().is_some());

    match call.subject()? {
        Value::Equality(equality) => degree_at(call, equality)?.finite(),
        Value::Shape(curve) if curve.axes() == 1 && is_given_a_list() => {
            points(call, vec![listed_params(call, curve)?]).map(Value::from)
        }
        _ if call.shape()?.reading.is_none() => {
            Value::from(call.shape()?.at(&place(call)?)?).finite()
        }
        _ => {
            let params = place(call)?.into_iter().map(|t| vec![t]).collect();
            Ok(points(call, params)?.item(0).into())
        }
    }
}

/// Those at every combination of each axis's parameters, under the shape's reading.
fn points(call: &mut Invocation<'_>, params: Vec<Vec<f64>>) -> Result<Array> {
    let Value::Shape(shape) = call.subject()? else {
        return Err(call.missing("shape"));
    };
    match shape.reading {
        Some(reading @ (Reading::Envelope | Reading::Confidence(_))) if shape.is_uncertain() => {
            reading::points(call, shape, reading, params)
        }
        _ => shape.sample(&params),
    }
}

fn degree_at(call: &Invocation<'_>, equality: &Equality) -> Result<Value> {
    if equality.needs_nodes() {
        fail!(
            "an equality with scale=\"nodes\" has no degrees until it meets data";
            "leave out the scale to see its degrees by rank"
        );
    }
    if !call.has("t") || !call.has("v") {
        fail!("an equality compares two numbers"; "as in `at 1 1.5`");
    }

    let x = call.number("t")?;
    let y = call.number("v")?;
    equality.check_scales(x, y)?;
    equality.degree(x, y).map(Value::from)
}

/// The list `t`, checked against the curve's domain.
fn listed_params(call: &Invocation<'_>, curve: &Shape) -> Result<Vec<f64>> {
    let given = call.plain_numbers("t")?;
    if given.layout.kind != Kind::CRISP {
        return Err(fault!("parameters must be crisp numbers").blame("t"));
    }

    let mut params = Vec::with_capacity(given.len());
    for (index, &t) in given.values.iter().enumerate() {
        let inside = curve.inside(Direction::T, t);
        params.push(inside.map_err(|fault| fault.blame("t").at_item(index))?);
    }
    Ok(params)
}

fn sample(call: &mut Invocation<'_>) -> Result<Value> {
    let shape = call.shape()?;
    let rows = call.whole("n", 2)?;
    let columns = call.maybe("m", |call, name| call.whole(name, 2))?;
    let is_by_length = &*call.text("by")? == "length";

    let is_curve = shape.axes() == 1;
    if is_curve && columns.is_some() {
        return Err(fault!("a curve takes one count"; "as in `sample 100`").blame("m"));
    }
    if is_by_length && !is_curve {
        let fault =
            fault!("only a curve can be sampled by length"; "`iso` takes a curve from a surface");
        return Err(fault.blame("by"));
    }

    let params = if is_by_length {
        let count = limits::check_points(rows as f64)?;
        vec![length::params_by_length(shape, count)?]
    } else {
        let counts = [rows, columns.unwrap_or(rows)];
        shape.even_params(&counts[..shape.axes()])?
    };
    points(call, params).map(Value::from)
}

fn orders(call: &Invocation<'_>, shape: &Shape) -> Result<Vec<usize>> {
    let (own, foreign): (&[&'static str], &[&'static str]) = if shape.axes() == 1 {
        (&["order"], &["du", "dv"])
    } else {
        (&["du", "dv"], &["order"])
    };
    if let Some(name) = foreign.iter().find(|name| call.has(name)) {
        let fault = fault!(
            "`{name}` does not apply to a {}", shape.noun();
            "use `{}`", own.join("` and `")
        );
        return Err(fault.blame(name));
    }

    own.iter().map(|name| order(call, name)).collect()
}

fn order(call: &Invocation<'_>, name: &'static str) -> Result<usize> {
    if name == "du" && !call.has("du") {
        return Ok(if call.has("dv") { 0 } else { 1 });
    }

    let order = call.whole(name, 0)?;
    if order > limits::DEGREE {
        return Err(fault!("the order of a derivative is at most {}", limits::DEGREE).blame(name));
    }
    Ok(order)
}

/// Warns of a band of new readings before a slope or an integral, in which the noise of single
/// readings would average out.
pub fn warn_of_band(call: &mut Invocation<'_>) {
    let is_band = |curve: &Shape| {
        let is_as_band = matches!(curve.reading, None | Some(Reading::Envelope));
        is_as_band
            && curve.axes() == 1
            && curve.provenance.has_band()
            && curve.layout().kind.is_fuzzy()
    };
    if call.shape().is_ok_and(is_band) {
        call.warnings.push(fault!(
            "this is a band for new readings, so the spread of its `{}` is no interval for the true curve's", call.name();
            "put `confidence 0.95` before it";
            "`tracks` keeps this result, without the warning"
        ));
    }
}

fn exact_derivative(call: &mut Invocation<'_>, reading: Reading) -> Result<Option<Value>> {
    if Intervals::new(call.shape()?)?.is_some() {
        return derivative(call).map(Some);
    }
    let is_linear = |band: &Shape| Ok(ranges::is_linear(band));
    on_bands(
        call,
        reading,
        Fidelity::EachCoordinate,
        is_linear,
        derivative,
    )
}

fn derivative(call: &mut Invocation<'_>) -> Result<Value> {
    let shape = call.shape()?;
    let orders = orders(call, shape)?;
    let intervals = Intervals::new(shape)?;
    let vector_at = |at: &[f64]| -> Result<Value> {
        if let Some(intervals) = &intervals {
            return Ok(intervals.at(at[0], orders[0]).into());
        }
        if let Some(range) = ranges::of_derivative(shape, at, &orders) {
            return Ok(range.into());
        }

        let vector = blend::derivative(shape, at, &orders)?;
        if vector.layout.has_grades() {
            Ok(Treatment::Crisp.item(&vector).into())
        } else {
            Ok(vector.into())
        }
    };

    let is_list = call.given("t").is_some_and(|t| t.len().is_some());
    if is_list && shape.axes() == 1 && !call.has("u") && !call.has("v") {
        list::collect(
            listed_params(call, shape)?
                .into_iter()
                .map(|t| vector_at(&[t])),
        )
    } else {
        vector_at(&place(call)?)
    }
}

fn casteljau(call: &mut Invocation<'_>) -> Result<Value> {
    let shape = call.shape()?;
    let at = place(call)?;
    let levels = edit::casteljau(shape.need_own_spline()?, &at).into_iter();
    list::collect(levels.map(|level| Ok(level.with_crs(shape.crs.clone()))))
}
