//! Points and vectors of a shape.

use crate::base::{Result, fail, fault, limits};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::{Item, Kind, Treatment};
use crate::model::{Direction, Shape, edit, length, measure};

pub const SHAPE: Parameter = subject("shape", Type::SHAPE);
pub const T: Parameter = optional("t", Type::NUMBER, "a curve's parameter, or a surface's u");
pub const V: Parameter = optional("v", Type::NUMBER, "a surface's second parameter");
pub const U: Parameter = named("u", Type::NUMBER, "a surface's first parameter, by name");

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "at",
        summary: "The point of a curve at t, or of a surface at u and v; the degree of an equality at x and y.",
        parameters: &[
            subject("shape", Type::SHAPE.or(Type::EQUALITY)),
            optional(
                "t",
                Type::NUMBER.or(Type::NUMBER_LIST),
                "a curve's parameter or a list of them, or a surface's u",
            ),
            V,
            U,
        ],
        example: "print [(0, 0), (2, 2 +/- 1)] |> bezier |> at 0.25",
        run: Run::Checked(at),
    },
    Builtin {
        name: "sample",
        summary: "Exactly n points of a curve, or a grid of n × m of a surface, both ends included.",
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
        run: Run::Finite(sample),
    },
    Builtin {
        name: "derivative",
        summary: "The derivative of each track. A graded shape gives that of its position.",
        parameters: &[
            SHAPE,
            T,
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
        run: Run::Checked(derivative),
    },
    Builtin {
        name: "normal",
        summary: "The unit vector along Sᵤ × Sᵥ of each track.",
        parameters: &[subject("surface", Type::SURFACE), T, V, U],
        example: "print [[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]] |> bezier |> normal 0.5 0.5",
        run: Run::Checked(|call| measure::normal(call.shape()?, &place(call)?).map(Value::from)),
    },
    Builtin {
        name: "casteljau",
        summary: "The levels of de Casteljau's algorithm, from the control points down to the one point. On a surface it \
                  starts from each row's point at v. On a B-spline it is de Boor's, from the control points that act there.",
        parameters: &[SHAPE, T, V, U],
        example: "print [(0, 0), (1, 2), (2, 0)] |> bezier |> casteljau 0.5",
        run: Run::Checked(|call| {
            let at = place(call)?;
            let levels = edit::casteljau(call.shape()?.need_spline()?, &at);
            list::collect(
                levels
                    .into_iter()
                    .map(|level| Ok(level.with_crs(call.shape()?.crs))),
            )
        }),
    },
];

/// The parameters `t`, or `u` and `v`, checked against the shape's domain.
pub fn place(call: &Invocation<'_>) -> Result<Vec<f64>> {
    let (shape, operation) = (call.shape()?, call.name());
    let names: Vec<&'static str> = ["t", "u", "v"]
        .into_iter()
        .filter(|name| call.given(name).is_some())
        .collect();
    match (shape.axes(), &names[..]) {
        (1, ["t"]) | (2, ["t" | "u", "v"]) => {}
        (1, _) => {
            fail!("a curve takes one parameter, but `{operation}` is given {}", names.len(); "as in `{operation} 0.5`")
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
    match call.subject()? {
        Value::Equality(equality) if equality.needs_nodes() => {
            fail!("an equality with scale=\"nodes\" has no degrees until it meets data"; "leave out the scale to see its degrees by rank")
        }
        Value::Equality(_) if call.given("t").is_none() || call.given("v").is_none() => {
            fail!("an equality compares two numbers"; "as in `at 1 1.5`")
        }
        Value::Equality(equality) => {
            let (x, y) = (call.number("t")?, call.number("v")?);
            equality.check_scales(x, y)?;
            equality.degree(x, y).map(Value::from)
        }
        Value::Shape(curve)
            if curve.axes() == 1
                && call.all().count() == 2
                && call.given("t").is_some_and(|t| t.len().is_some()) =>
        {
            let params = call.numbers("t")?;
            if params.layout.kind != Kind::CRISP {
                return Err(fault!("parameters must be crisp numbers").blame("t"));
            }
            let inside = |(i, &t): (usize, &f64)| {
                curve
                    .inside(Direction::T, t)
                    .map_err(|fault| fault.blame("t").at_item(i))
            };
            curve
                .sample(&[params
                    .values
                    .iter()
                    .enumerate()
                    .map(inside)
                    .collect::<Result<Vec<f64>>>()?])
                .map(Value::from)
        }
        _ => call.shape()?.at(&place(call)?).map(Value::from),
    }
}

fn sample(call: &mut Invocation<'_>) -> Result<Value> {
    let (shape, n) = (call.shape()?, call.whole("n", 2)?);
    let params = match (
        shape.axes(),
        call.maybe("m", |call, m| call.whole(m, 2))?,
        &*call.text("by")?,
    ) {
        (1, Some(_), _) => {
            return Err(fault!("a curve takes one count"; "as in `sample 100`").blame("m"));
        }
        (1, _, "length") => vec![length::params_by_length(
            shape,
            limits::check_points(n as f64)?,
        )?],
        (_, _, "length") => {
            return Err(
                fault!("only a curve can be sampled by length"; "`iso` takes a curve from a surface")
                    .blame("by"),
            );
        }
        (axes, m, _) => shape.even_params(&[n, m.unwrap_or(n)][..axes])?,
    };
    shape.sample(&params).map(Value::from)
}

fn orders(call: &Invocation<'_>, shape: &Shape) -> Result<Vec<usize>> {
    let (own, foreign): (&[&'static str], &[&'static str]) = if shape.axes() == 1 {
        (&["order"], &["du", "dv"])
    } else {
        (&["du", "dv"], &["order"])
    };
    if let Some(name) = foreign.iter().find(|name| call.given(name).is_some()) {
        return Err(fault!("`{name}` does not apply to a {}", shape.noun(); "use `{}`", own.join("` and `"))
            .blame(name));
    }
    let order = |&name: &&'static str| match call.given(name) {
        None if name == "du" => Ok(usize::from(call.given("dv").is_none())),
        _ if call.whole(name, 0)? > limits::DEGREE => {
            Err(fault!("the order of a derivative is at most {}", limits::DEGREE).blame(name))
        }
        _ => call.whole(name, 0),
    };
    own.iter().map(order).collect()
}

fn derivative(call: &mut Invocation<'_>) -> Result<Value> {
    let shape = call.shape()?;
    let vector = shape
        .form
        .derivative(&place(call)?, &orders(call, shape)?)?;
    let vector: Item = if vector.layout.has_grades() {
        Treatment::Crisp.item(&vector)
    } else {
        vector
    };
    Ok(vector.into())
}
