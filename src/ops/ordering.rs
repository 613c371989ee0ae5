//! Putting the items of a list in order.

use crate::base::{Result, fail, fault, work};
use crate::eval::builtin::{Builtin, Parameter, Run, named, subject};
use crate::eval::list::{self, Element};
use crate::eval::{Invocation, Type, Value, fields};
use crate::fuzzy::{Array, Treatment};
use std::cmp::Ordering;
use std::sync::Arc;

const LIST: Parameter = subject("list", Type::LIST);
const BY: Parameter = named(
    "by",
    Type::FUNCTION.or(Type::TEXT),
    "a function of an item, or the name of a field such as \"x\"",
);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "sort",
        summary: "The list in ascending order; equal items keep theirs. Fuzzy numbers are ranked \
            by `defuzz`, with a warning where their tracks disagree.",
        parameters: &[
            LIST,
            BY,
            named("descending", Type::BOOL, "put the greatest first").or_bool(false),
        ],
        example: "print [(0, 3), (1, 1), (2, 2)] |> sort by=\"y\"",
        run: Run::Finite(sort),
    },
    Builtin {
        name: "argmin",
        summary: "The index of the least item, in the order of `sort`; the first if several tie.",
        parameters: &[LIST, BY],
        example: "print argmin([4, 1, 3])",
        run: Run::Finite(|call| foremost(call, Order::Ascending)),
    },
    Builtin {
        name: "argmax",
        summary: "The index of the greatest item; the first if several tie.",
        parameters: &[LIST, BY],
        example: "print [(0, 3), (1, 9), (2, 2)] |> argmax by=\"y\"",
        run: Run::Finite(|call| foremost(call, Order::Descending)),
    },
];

#[derive(Clone, Copy)]
enum Order {
    Ascending,
    Descending,
}

/// What the items are compared by.
enum Keys {
    Numbers { tracks: Box<Array>, centres: Array },
    Texts(Vec<Arc<str>>),
}

impl Keys {
    fn of(call: &mut Invocation<'_>) -> Result<Self> {
        let items = call.subject()?;
        let keys = match call.given("by") {
            Some(Value::Function(function)) => {
                list::collect(items.items().map(|item| call.apply(function, item)))
            }
            Some(Value::Text(name)) => fields::field(items, name),
            _ => Ok(items.clone()),
        };
        let keys = keys.map_err(|fault| fault.blame("by"))?;

        let text = |key: Value| match key {
            Value::Text(text) => Some(text),
            _ => None,
        };
        if let Some(texts) = keys.items().map(text).collect() {
            return Ok(Self::Texts(texts));
        }

        match list::packed(&keys, Element::Number) {
            Ok(tracks) if tracks.columns.is_none() => Ok(Self::Numbers {
                centres: tracks.treated(&Treatment::Defuzz),
                tracks: tracks.into(),
            }),
            _ => Err(fault!(
                "`{}` compares all numbers or all texts, but here is {}",
                call.name(),
                keys.describe();
                "say what to compare, as in by=\"x\", or with `by=` a function that gives a number"
            )
            .blame("by")),
        }
    }

    fn compare(&self, a: usize, b: usize, order: Order) -> Ordering {
        let ascending = match self {
            // Adding 0 turns −0 into 0.
            Self::Numbers { centres, .. } => {
                (centres.values[a] + 0.0).total_cmp(&(centres.values[b] + 0.0))
            }
            Self::Texts(texts) => texts[a].cmp(&texts[b]),
        };

        match order {
            Order::Ascending => ascending,
            Order::Descending => ascending.reverse(),
        }
    }

    /// Whether one key is the lower in some track, and the higher in another.
    fn disagree(&self, a: usize, b: usize) -> bool {
        let Self::Numbers { tracks, .. } = self else {
            return false;
        };

        let pairs = || tracks.row(a).iter().zip(tracks.row(b));
        pairs().any(|(a, b)| a < b) && pairs().any(|(a, b)| a > b)
    }

    fn warn_of_doubt(
        &self,
        call: &mut Invocation<'_>,
        mut pairs: impl Iterator<Item = (usize, usize)>,
    ) {
        if let Some((a, b)) = pairs.find(|&(a, b)| self.disagree(a, b)) {
            call.warnings.push(fault!(
                "the tracks of items {a} and {b} disagree on their order, so they are ranked by \
                 `defuzz`";
                "`by=` chooses the measure, and `possibility` says how far one exceeds another"
            ));
        }
    }
}

fn sort(call: &mut Invocation<'_>) -> Result<Value> {
    let items = call.subject()?;
    let keys = Keys::of(call)?;
    let order = match call.flag("descending")? {
        true => Order::Descending,
        false => Order::Ascending,
    };

    let mut indexes: Vec<usize> = (0..items.len().unwrap_or(0)).collect();
    indexes.sort_by(|&a, &b| keys.compare(a, b, order));
    work::proceed()?;

    keys.warn_of_doubt(call, indexes.windows(2).map(|pair| (pair[0], pair[1])));
    rearranged(items, &indexes)
}

/// The items of a list at `indexes`.
pub fn rearranged(items: &Value, indexes: &[usize]) -> Result<Value> {
    match items {
        Value::Array(array) => Ok(array.select_along(0, indexes).into()),
        _ => list::collect(indexes.iter().map(|&index| Ok(items.nth(index)))),
    }
}

fn foremost(call: &mut Invocation<'_>, order: Order) -> Result<Value> {
    let indexes = 0..call.subject()?.len().unwrap_or(0);
    let keys = Keys::of(call)?;
    let Some(first) = indexes.clone().min_by(|&a, &b| keys.compare(a, b, order)) else {
        fail!("`{}` needs an item, but the list is empty", call.name());
    };

    keys.warn_of_doubt(call, indexes.map(|other| (first, other)));
    Ok(first.into())
}
