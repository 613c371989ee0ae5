//! Functions of numbers. On a fuzzy number each gives the exact range; on a list, a list.

use crate::base::number::Exact;
use crate::base::{Fault, Num, Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, optional, required};
use crate::eval::fields::layout_of;
use crate::eval::readings::item_by_item;
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::arithmetic::{angle, image};
use std::f64::consts::{FRAC_PI_2, PI};

const NUMBERS: Type = Type::FUZZY_NUMBER.or(Type::NUMBERS);
const X: &[Parameter] = &[required("x", NUMBERS, "the number, or a list of them")];

macro_rules! numeric {
    ($name:literal, $formula:expr, $turns:expr, $summary:literal, $example:literal) => {
        Builtin {
            name: $name,
            summary: $summary,
            parameters: X,
            example: $example,
            run: Run::Numeric($formula, |call| {
                map($name, call.subject()?, $formula, $turns)
            }),
        }
    };
}

pub const BUILTINS: &[Builtin] = &[
    numeric!(
        "abs",
        f64::abs,
        |_, _| vec![0.0],
        "The size of a number.",
        "print abs(fuzzy(-2, 1, 3))"
    ),
    numeric!(
        "sqrt",
        f64::sqrt,
        monotone,
        "The square root.",
        "print sqrt(fuzzy(1, 4, 9))"
    ),
    numeric!("exp", f64::exp, monotone, "e to a power.", "print exp(1)"),
    numeric!(
        "ln",
        f64::ln,
        monotone,
        "The natural logarithm.",
        "print ln(exp(2))"
    ),
    numeric!(
        "log10",
        f64::log10,
        monotone,
        "The logarithm to base 10.",
        "print log10(1000)"
    ),
    numeric!(
        "sin",
        f64::sin,
        |low, _| next_two(low, FRAC_PI_2),
        "The sine of an angle in radians.",
        "print sin(fuzzy(0, 1, 2))"
    ),
    numeric!(
        "cos",
        f64::cos,
        |low, _| next_two(low, 0.0),
        "The cosine of an angle in radians.",
        "print cos(pi)"
    ),
    Builtin {
        name: "tan",
        summary: "The tangent of an angle in radians.",
        parameters: X,
        example: "print tan(pi / 4)",
        run: Run::Numeric(f64::tan, tan),
    },
    numeric!(
        "asin",
        f64::asin,
        monotone,
        "The angle in radians with this sine, from −π/2 to π/2.",
        "print asin(1) / pi"
    ),
    numeric!(
        "acos",
        f64::acos,
        monotone,
        "The angle in radians with this cosine, from 0 to π.",
        "print acos(fuzzy(-1, 0, 1)) / pi"
    ),
    numeric!(
        "atan",
        f64::atan,
        monotone,
        "The angle in radians with this tangent.",
        "print 4 * atan(1)"
    ),
    Builtin {
        name: "atan2",
        summary: "The angle in radians from the x axis to the point (x, y), from −π to π.",
        parameters: &[
            required("y", Type::FUZZY_NUMBER, "the second coordinate"),
            required("x", Type::FUZZY_NUMBER, "the first coordinate"),
        ],
        example: "print atan2(1, -1) / pi",
        run: Run::Checked(|call| {
            let angle = call.curved("y")?.combined(&call.curved("x")?, angle)?;
            Ok(angle.into())
        }),
    },
    numeric!(
        "floor",
        f64::floor,
        monotone,
        "The greatest whole number that is not above x.",
        "print floor(-1.5)"
    ),
    numeric!(
        "ceil",
        f64::ceil,
        monotone,
        "The least whole number that is not below x.",
        "print ceil(-1.5)"
    ),
    numeric!(
        "sign",
        sign,
        monotone,
        "−1, 0 or 1.",
        "print sign([-2, 0, 3])"
    ),
    Builtin {
        name: "round",
        summary: "The nearest whole number; halves go away from zero. Points are rounded \
            coordinate by coordinate.",
        parameters: &[
            Parameter {
                takes: Type::TRACKED,
                ..X[0]
            },
            optional("decimals", Type::NUMBER, "round to this many decimals").or_number(0.0),
        ],
        example: "print round(2.5), round(pi, 2)",
        run: Run::Numeric(f64::round, round),
    },
];

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn monotone(_low: f64, _high: f64) -> Vec<f64> {
    Vec::new()
}

/// The first two numbers `phase + kπ` from `low` on.
fn next_two(low: f64, phase: f64) -> Vec<f64> {
    let first = ((low - phase) / PI).ceil();
    vec![phase + first * PI, phase + (first + 1.0) * PI]
}

fn map(
    name: &'static str,
    value: &Value,
    formula: impl Fn(f64) -> f64 + Copy + Send + Sync + 'static,
    turns: fn(f64, f64) -> Vec<f64>,
) -> Result<Value> {
    let checked = move |x: f64| match formula(x) {
        result if result.is_finite() => Ok(result),
        _ => Err(no_result(name, x)),
    };

    match value.as_curved() {
        Some(number) if number.tracks.layout.is_number() => number
            .mapped(move |cut| image(cut, checked, turns))
            .map(Value::from),
        None if value.len().is_some() => {
            list::collect(value.items().map(|item| map(name, &item, formula, turns)))
        }
        _ => fail!("`{name}` needs numbers, but here is {}", value.describe()),
    }
}

/// Why the function `name` has no finite value at `x`.
fn no_result(name: &str, x: f64) -> Fault {
    let wanted = match name {
        "ln" | "log10" => "a positive number",
        "sqrt" => "a zero or positive number",
        "asin" | "acos" => "a number from -1 to 1",
        _ => {
            return fault!(
                "{name}({}) is too large for a number",
                Num(x);
                "numbers reach about 1.8e308"
            );
        }
    };

    // Rounding can leave a cosine just above 1.
    let shown = if Num(x.abs()).to_string() == "1" {
        Exact(x).to_string()
    } else {
        Num(x).to_string()
    };
    fault!("{name}({shown}) is not defined"; "`{name}` needs {wanted}")
}

fn tan(call: &mut Invocation<'_>) -> Result<Value> {
    let x = call.subject()?;
    let numbers = if x.len().is_some() {
        call.numbers("x")?.values.to_vec()
    } else {
        call.item("x")?.row().to_vec()
    };

    let tracks = layout_of(x).map_or(1, |layout| layout.width());
    for number in numbers.chunks(tracks) {
        let low = number[0];
        let high = number[number.len() - 1];
        if low < high && next_two(low, FRAC_PI_2)[0] <= high {
            fail!(
                "the tangent has a pole between {} and {}",
                Num(low),
                Num(high)
            );
        }
    }

    map("tan", x, f64::tan, monotone)
}

fn round(call: &mut Invocation<'_>) -> Result<Value> {
    let scale = 10f64.powi(call.whole("decimals", 0)?.min(308) as i32);
    rounded(call.subject()?, move |x| {
        let nearest = (x * scale).round() / scale;
        if nearest.is_finite() { nearest } else { x }
    })
}

/// Points are rounded coordinate by coordinate, and keep their grades.
fn rounded(
    value: &Value,
    round: impl Fn(f64) -> f64 + Copy + Send + Sync + 'static,
) -> Result<Value> {
    match value.as_curved() {
        Some(whole) => whole
            .mapped(move |cut| {
                let mut item = cut.clone();
                let coordinates = item.layout.coordinates();
                for number in &mut item.row_mut()[..coordinates] {
                    *number = round(*number);
                }
                Ok(item)
            })
            .map(Value::from),
        None if value.len().is_some() => item_by_item(value, false, &|item| rounded(item, round)),
        None => {
            fail!(
                "`round` needs numbers or points, but here is {}", value.describe();
                "`sample` gives a shape's points"
            )
        }
    }
}
