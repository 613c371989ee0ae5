//! Making and summarising lists.

use crate::base::number::linspace;
use crate::base::words::counted;
use crate::base::{Num, Result, buffer, fail, fault, limits};
use crate::eval::builtin::{Builtin, Parameter, Run, optional, required, rest, subject};
use crate::eval::list::{self, Element};
use crate::eval::types::element_of;
use crate::eval::{Invocation, Type, Value, operators};
use crate::fuzzy::arithmetic::Operator;
use crate::fuzzy::{Array, Builder, Item, curved};
use crate::geo::Crs;

pub const VALUES: &[Parameter] = &[rest(
    "values",
    Type::FUZZY_NUMBER.or(Type::NUMBERS),
    "numbers, or one list of them",
)];
const TERMS: &[Parameter] = &[rest(
    "values",
    Type::FUZZY_NUMBER.or(Type::POINT).or(Type::LIST),
    "numbers or points, or one list of them",
)];

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "len",
        summary: "The number of items in a list, of rows in a grid, or of characters in text.",
        parameters: &[subject("list", Type::LIST.or(Type::TEXT))],
        example: "print len([(0, 0), (1, 2)])",
        run: Run::Finite(|call| match call.subject()? {
            Value::Text(text) => Ok(text.chars().count().into()),
            list => Ok(list.len().unwrap_or(0).into()),
        }),
    },
    Builtin {
        name: "range",
        summary: "The numbers from a start up to an end, which is left out.",
        parameters: &[
            required(
                "start",
                Type::NUMBER,
                "the first number; alone, it is the end and the start is 0",
            ),
            optional("end", Type::NUMBER, "the number to stop before"),
            optional("step", Type::NUMBER, "the difference between numbers").or_number(1.0),
        ],
        example: "print range(3), range(2, 5)",
        run: Run::Finite(range),
    },
    Builtin {
        name: "linspace",
        summary: "Evenly spaced numbers, both ends included.",
        parameters: &[
            required("start", Type::NUMBER, "the first number"),
            required("end", Type::NUMBER, "the last number"),
            required("count", Type::NUMBER, "how many"),
        ],
        example: "print linspace(0, 1, 5)",
        run: Run::Finite(|call| {
            let count = limits::check_points(call.whole("count", 1)? as f64)?;
            let start = call.number("start")?;
            let end = call.number("end")?;
            Ok(Array::numbers(linspace(start, end, count)).into())
        }),
    },
    Builtin {
        name: "grid",
        summary: "Arranges a list as rows of equal length. Rows go with u, and columns with v.",
        parameters: &[
            subject("list", Type::POINTS.or(Type::NUMBERS)),
            required("rows", Type::NUMBER, "the number of rows"),
            required("columns", Type::NUMBER, "the length of each row"),
        ],
        example: "print [(0, 0), (0, 1), (1, 0), (1, 1)] |> grid 2 2",
        run: Run::Finite(grid),
    },
    Builtin {
        name: "concat",
        summary: "Joins lists end to end. Given one list of lists, such as a grid, it joins those.",
        parameters: &[rest("lists", Type::LIST, "the lists")],
        example: "print concat([0, 0], linspace(0, 1, 3), [1, 1])",
        run: Run::Finite(concat),
    },
    Builtin {
        name: "zip",
        summary: "The first items of several equally long lists, then the second, and so on.",
        parameters: &[rest("lists", Type::LIST, "the lists")],
        example: "print [a * b for a, b in zip([1, 2], [3, 4])]",
        run: Run::Finite(zip),
    },
    Builtin {
        name: "enumerate",
        summary: "Each item of a list after its index, which starts at 0.",
        parameters: &[subject("list", Type::LIST)],
        example: "for i, name in enumerate([\"root\", \"tip\"]) { print i, name }",
        run: Run::Finite(|call| {
            let items = call.subject()?.items().enumerate();
            list::collect(items.map(|(index, item)| list::unwidened(vec![index.into(), item])))
        }),
    },
    Builtin {
        name: "min",
        summary: "The least number; of fuzzy numbers, track by track.",
        parameters: VALUES,
        example: "print min(3, 1, 2), min([fuzzy(0, 3, 4), 2])",
        run: Run::Finite(|call| extreme(call, f64::min)),
    },
    Builtin {
        name: "max",
        summary: "The greatest number; of fuzzy numbers, track by track.",
        parameters: VALUES,
        example: "print max([(0, 5), (1, 7)].y)",
        run: Run::Finite(|call| extreme(call, f64::max)),
    },
    Builtin {
        name: "sum",
        summary: "The sum of numbers or points of any kind.",
        parameters: TERMS,
        example: "print sum([1, 2 +/- 0.5])",
        run: Run::Checked(|call| total(&operands(call)?)),
    },
    Builtin {
        name: "mean",
        summary: "The mean of numbers or points of any kind.",
        parameters: TERMS,
        example: "print mean([(0, 0), (2, 1)])",
        run: Run::Checked(|call| {
            let values = some_operands(call)?;
            operators::apply(Operator::Divide, &total(&values)?, &values.len().into())
        }),
    },
];

fn range(call: &mut Invocation<'_>) -> Result<Value> {
    let first = call.number("start")?;
    let step = call.number("step")?;
    let second = call.maybe("end", Invocation::number)?;
    if step == 0.0 {
        return Err(fault!("`step` must not be zero").blame("step"));
    }

    let start = if second.is_some() { first } else { 0.0 };
    let end = second.unwrap_or(first);

    // Rounding must not let the end in, as 2.1 / 0.7 would.
    let steps = (end - start) / step * (1.0 - 4.0 * f64::EPSILON);
    let count = limits::check_points(steps.ceil())?;
    let numbers = buffer::build_rows(count, 1, |i, out| out[0] = start + i as f64 * step);
    Ok(Array::numbers(numbers).into())
}

fn grid(call: &mut Invocation<'_>) -> Result<Value> {
    let subject = call.subject()?;
    let mut items = list::packed(subject, element_of(subject))?;
    let rows = call.whole("rows", 1)?;
    let columns = call.whole("columns", 1)?;
    if rows.checked_mul(columns) != Some(items.len()) {
        fail!(
            "a grid of {rows} × {columns} needs {} items, but there are {}",
            Num(rows as f64 * columns as f64),
            items.len()
        );
    }

    items.columns = Some(columns);
    Ok(items.into())
}

/// The one list that was given, or else the arguments as a list.
fn only_list(arguments: &Value) -> Value {
    match arguments.items().next() {
        Some(first) if arguments.len() == Some(1) && first.len().is_some() => first,
        _ => arguments.clone(),
    }
}

fn concat(call: &mut Invocation<'_>) -> Result<Value> {
    let arguments = call.subject()?;
    let inner = only_list(arguments);
    let holds_lists = inner.items().all(|item| item.len().is_some());
    let source = if holds_lists { &inner } else { arguments };
    let lists: Vec<Value> = source.items().collect();

    let count: usize = lists.iter().filter_map(Value::len).sum();
    limits::check_points(count as f64)?;
    lists.iter().map(Value::crs).try_fold(None, Crs::joined)?;

    // Point by point, turned points would forget their boxes.
    let is_turned = |list: &Value| matches!(list, Value::Array(points) if points.moved.is_some());
    let all = list::collect(lists.iter().flat_map(Value::items).map(Ok))?;
    match &all {
        Value::Array(points) if points.columns.is_none() && lists.iter().any(is_turned) => {
            let mut whole = Builder::new(points.layout);
            for list in lists.iter().filter(|list| list.len() > Some(0)) {
                whole.push_all(&list::packed(list, Element::Point)?)?;
            }
            Ok(whole.finish().into())
        }
        _ => Ok(all),
    }
}

fn zip(call: &mut Invocation<'_>) -> Result<Value> {
    let lists: Vec<Value> = call.subject()?.items().collect();
    let lengths: Vec<usize> = lists.iter().filter_map(Value::len).collect();
    let [length, _, ..] = lengths[..] else {
        fail!("`zip` needs at least two lists"; "as in `zip(A, B)`");
    };

    if let Some(other) = lengths.iter().find(|&&other| other != length) {
        fail!(
            "`zip` needs equally long lists, but one has {} and another {other}",
            counted(length, "item");
            "a slice shortens a list: A[:-1] leaves out the last item"
        );
    }

    let row = |index: usize| list::unwidened(lists.iter().map(|list| list.nth(index)).collect());
    list::collect((0..length).map(row))
}

fn operands(call: &Invocation<'_>) -> Result<Array> {
    let values = only_list(call.subject()?);
    let element = match values.len() {
        Some(1..) => element_of(&values),
        _ => Element::Number,
    };
    list::packed(&values, element)
}

pub fn some_operands(call: &Invocation<'_>) -> Result<Array> {
    let values = operands(call)?;
    if values.is_empty() {
        fail!(
            "`{}` needs at least one value, but the list is empty",
            call.name()
        );
    }
    Ok(values)
}

fn extreme(call: &mut Invocation<'_>, pick: fn(f64, f64) -> f64) -> Result<Value> {
    let values = some_operands(call)?;
    let extreme = curved::summary(&values, move |cuts| {
        let row: Vec<f64> = (0..cuts.layout.width())
            .filter_map(|track| cuts.channel(track).reduce(pick))
            .collect();
        Item::new(cuts.layout, &row).with_crs(cuts.crs.clone())
    });
    extreme.map(Value::from)
}

fn total(values: &Array) -> Result<Value> {
    if values.layout.has_grades() {
        fail!(
            "{} points cannot be added", values.layout.kind.adjective();
            "`.crisp` gives their positions"
        );
    }

    let add = |cuts: &Array| {
        let row: Vec<f64> = (0..cuts.layout.width())
            .map(|channel| cuts.channel(channel).sum())
            .collect();
        Item::new(cuts.layout, &row)
    };
    match values.sides {
        Some(_) => Value::from(curved::summary(values, add)?).finite(),
        None => Value::from(add(values)).finite(),
    }
}
