//! Points and lists of numbers as vectors. Fuzzy coordinates move freely in their ranges.

use crate::base::words::counted;
use crate::base::{Result, fail};
use crate::eval::builtin::{Builtin, Parameter, Run, required, subject};
use crate::eval::operators::apply;
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::arithmetic::Operator::{Add, Multiply, Power, Subtract};
use crate::fuzzy::{Item, Treatment};

const VECTOR: Type = Type::POINT.or(Type::NUMBER_LIST);
const TWO: &[Parameter] = &[
    required("a", VECTOR, "the first vector"),
    required("b", VECTOR, "the second"),
];

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "dot",
        summary: "The scalar product of two points, or of two lists of numbers.",
        parameters: TWO,
        example: "print dot((1, 2), (3, 4 +/- 1))",
        run: Run::Checked(|call| {
            let [a, b] = alike(call)?;
            total(a.iter().zip(&b).map(|(a, b)| apply(Multiply, a, b)))
        }),
    },
    Builtin {
        name: "cross",
        summary: "The vector product. In 2D it is a number, which is positive if b lies to the \
            left of a.",
        parameters: TWO,
        example: "print cross((1, 0, 0), (0, 1, 0))",
        run: Run::Checked(cross),
    },
    Builtin {
        name: "norm",
        summary: "The length of a vector; `norm(p - q)` is a distance.",
        parameters: &[subject("vector", VECTOR)],
        example: "print norm((3, 4))",
        run: Run::Checked(norm),
    },
];

fn coordinates(call: &Invocation<'_>, name: &'static str) -> Result<Vec<Value>> {
    let Some(point) = call.value(name)?.as_item() else {
        return Ok(Value::from(call.numbers(name)?).items().collect());
    };

    let coordinate = |axis: usize| Treatment::Coordinate(axis).item(&point).into();
    Ok((0..point.layout.dim()).map(coordinate).collect())
}

fn alike(call: &Invocation<'_>) -> Result<[Vec<Value>; 2]> {
    let a = coordinates(call, "a")?;
    let b = coordinates(call, "b")?;
    if a.len() != b.len() {
        fail!(
            "`{}` needs vectors of one size, but one has {} and the other {}",
            call.name(),
            counted(a.len(), "coordinate"),
            b.len()
        );
    }
    Ok([a, b])
}

fn total(mut terms: impl Iterator<Item = Result<Value>>) -> Result<Value> {
    terms.try_fold(Value::Number(0.0), |sum, term| apply(Add, &sum, &term?))
}

fn cross(call: &mut Invocation<'_>) -> Result<Value> {
    let [a, b] = alike(call)?;
    let minor = |i: usize, j: usize| {
        let forward = apply(Multiply, &a[i], &b[j])?;
        let backward = apply(Multiply, &a[j], &b[i])?;
        apply(Subtract, &forward, &backward)
    };

    match a.len() {
        2 => minor(0, 1),
        3 => {
            let minors = [minor(1, 2)?, minor(2, 0)?, minor(0, 1)?];
            let numbers: Vec<Item> = minors.iter().filter_map(Value::as_item).collect();
            Item::from_coordinates(&numbers).map(Value::from)
        }
        count => fail!("`cross` needs 2 or 3 coordinates, but there are {count}"),
    }
}

fn norm(call: &mut Invocation<'_>) -> Result<Value> {
    let coordinates = coordinates(call, "vector")?;
    let crisp: Option<Vec<f64>> = coordinates.iter().map(Value::as_crisp_number).collect();
    if let Some(crisp) = crisp {
        return Ok(crisp.into_iter().fold(0.0, f64::hypot).into());
    }

    let squares = coordinates
        .iter()
        .map(|number| apply(Power, number, &2.0.into()));
    apply(Power, &total(squares)?, &0.5.into())
}
