//! Bases: a script's own, and that of any shape.

use super::constructors::POINTS;
use super::evaluation::{SHAPE, U, V, place};
use super::reading::{Question, ask, build};
use crate::base::words::counted;
use crate::base::{Num, Result, fail, fault};
use crate::eval::builtin::{Builtin, Run, optional, required};
use crate::eval::list::{self, Element};
use crate::eval::{Callable, Foreign, Invocation, Type, Value};
use crate::model::{Direction, Shape, blend};
use crate::spline::blending::Blending;
use std::sync::Arc;

/// The matrix from control points to the spline is dense.
const MOST_FUNCTIONS: usize = 500;

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "blend",
        summary: "The curve of a list of control points, or the tensor-product surface of a grid, \
            on a basis of your own.",
        parameters: &[
            POINTS,
            required(
                "basis",
                Type::FUNCTION.or(Type::OTHER_LIST),
                "gives a crisp weight for each point at a t in [0, 1]; a surface may take a list \
                 of two, for u and v",
            ),
        ],
        example: "fn ball(t) = [(1 - t) ^ 2, 2 * t * (1 - t) ^ 2, 2 * t ^ 2 * (1 - t), t ^ 2]\n\
            print [(0, 0), (1, 2 +/- 1), (2, 2), (3, 0)] |> blend basis=ball |> at 0.5",
        run: Run::Heeding(|call| build(call, blended)),
    },
    Builtin {
        name: "basis",
        summary: "The weight of each of a shape's `.control` points in its point at t, or at u \
            and v. Without t, the function of t that gives them, which `plot` draws.",
        parameters: &[
            SHAPE,
            optional("t", Type::NUMBER, "a curve's parameter, or a surface's u"),
            V,
            U,
        ],
        example: "print [(0, 0), (1, 2), (2, 0)] |> bezier |> basis 0.25",
        run: Run::Heeding(basis),
    },
];

fn blended(call: &mut Invocation<'_>) -> Result<Value> {
    let points = call.some_points("points")?;
    let counts = points.counts();
    let functions = functions(call, counts.len()).map_err(|fault| fault.blame("basis"))?;

    let mut blendings = Vec::new();
    for (&direction, function) in Direction::all(counts.len()).iter().zip(&functions) {
        let count = counts[direction.axis()];
        if !(2..=MOST_FUNCTIONS).contains(&count) {
            fail!(
                "`blend` takes 2 to {MOST_FUNCTIONS} {}s, but is given {count}",
                direction.noun()
            );
        }
        let blending = Blending::following(&mut |t| weights(call, function, t, count, direction));
        blendings.push(blending.map_err(|fault| direction.locate(fault).blame("basis"))?);
    }
    blend::blend(&points, blendings, &mut call.warnings).map(Value::from)
}

/// One for each of the `axes`.
fn functions(call: &Invocation<'_>, axes: usize) -> Result<Vec<Callable>> {
    let given = call.value("basis")?;
    let each = match &given {
        Value::Function(_) => vec![given.clone(); axes],
        list => list.items().collect(),
    };
    let function = |value: &Value| match value {
        Value::Function(function) if each.len() == axes => Ok(function.clone()),
        _ => Err(fault!(
            "a basis is one function that gives a list of weights, or one for each of a \
             surface's u and v";
            "as in basis=(fn(t) = [1 - t, t])"
        )),
    };
    each.iter().map(function).collect()
}

fn weights(
    call: &mut Invocation<'_>,
    function: &Callable,
    t: f64,
    count: usize,
    direction: Direction,
) -> Result<Vec<f64>> {
    let place = || format!("at {} = {}", direction.name(), Num(t));
    let given = call
        .apply(function, Value::Number(t))
        .map_err(|fault| fault.within(&place()))?;

    let numbers = list::packed(&given, Element::Number).ok();
    let Some(numbers) = numbers.filter(|numbers| numbers.counts() == [count]) else {
        fail!(
            "{} need a list of {count} weights, but {} the basis gives {}",
            counted(count, direction.noun()),
            place(),
            given.describe()
        );
    };
    match numbers.as_crisp() {
        Some(crisp) => Ok(crisp.values.to_vec()),
        None => fail!(
            "a basis gives crisp weights, but {} it gives {}", place(), given.describe();
            "`extend` takes a fuzzy shape parameter through a function that calls `blend`"
        ),
    }
}

fn basis(call: &mut Invocation<'_>) -> Result<Value> {
    if let Value::Shape(curve) = call.subject()?
        && curve.axes() == 1
        && call.all().count() == 1
    {
        return as_function(curve.clone());
    }
    let weights =
        |call: &mut Invocation<'_>| blend::basis_at(call.shape()?, &place(call)?).map(Value::from);
    ask(call, Question::measure(weights).unchecked())
}

fn as_function(curve: Arc<Shape>) -> Result<Value> {
    let domain = curve.domain(0);
    blend::basis_at(&curve, &[domain.low])?;

    let body = move |arguments: Vec<Value>| {
        let [Value::Number(t)] = arguments[..] else {
            fail!("a basis takes one crisp number");
        };
        blend::basis_at(&curve, &[curve.inside(Direction::T, t)?]).map(Value::from)
    };
    let function = Foreign {
        name: "basis".into(),
        parameters: vec!["t".into()],
        domain: Some(domain),
        body: Box::new(body),
    };
    Ok(Value::Function(Callable::Foreign(function.into())))
}
