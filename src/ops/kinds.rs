//! Making fuzzy values, and making them crisp again.

use crate::base::{Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::fields::{layout_of, treat};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::treatment::cut_margin;
use crate::fuzzy::{Array, Item, Kind, Treatment};
use crate::model::{enclose, grades};
use smallvec::SmallVec;

const fn track(name: &'static str, meaning: &'static str) -> Parameter {
    required(name, Type::PAIR, meaning)
}

const VALUE: Parameter = subject("value", Type::TRACKED);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "fuzzy",
        summary: "A type-1 fuzzy number or point. A number must ascend; a point's tracks may lie in any direction.",
        parameters: &[
            track("left", "the left track"),
            track("crisp", "the most plausible value"),
            track("right", "the right track"),
        ],
        example: "print fuzzy(1, 2, 4), (1, fuzzy(4, 5, 7))",
        run: Run::Tracks(Kind::Type1, |call| from_tracks(call, Kind::Type1)),
    },
    Builtin {
        name: "type2",
        summary: "A type-2 fuzzy number or point: each side has an outer and an inner track.",
        parameters: &[
            track("left_outer", "the outer edge of the left footprint"),
            track("left_inner", "its inner edge"),
            track("crisp", "the most plausible value"),
            track("right_inner", "the inner edge of the right footprint"),
            track("right_outer", "its outer edge"),
        ],
        example: "print type2(0, 1, 2, 3, 4).right_inner",
        run: Run::Tracks(Kind::Type2, |call| from_tracks(call, Kind::Type2)),
    },
    Builtin {
        name: "intuitionistic",
        summary: "A point with grades of membership μ and non-membership ν, where μ + ν ≤ 1.",
        parameters: &[
            required("point", Type::CRISP_POINT, "the position"),
            required("mu", Type::NUMBER, "the membership"),
            required("nu", Type::NUMBER, "the non-membership"),
            optional(
                "pi",
                Type::NUMBER,
                "the uncertainty, checked to be 1 − μ − ν within 0.01",
            ),
        ],
        example: "print intuitionistic((2, 2), 0.6, 0.3).uncertainty",
        run: Run::Finite(|call| {
            let pi = call.maybe("pi", Invocation::number)?;
            Item::intuitionistic(
                call.item("point")?,
                call.number("mu")?,
                call.number("nu")?,
                pi,
            )
            .map(Value::from)
        }),
    },
    Builtin {
        name: "cut",
        summary: "The α-cut: each track moves the share α of the way to the crisp one. Of intuitionistic points, \
                  it keeps those with μ ≥ α and ν ≤ β; of such a curve, it lists the pieces where that holds.",
        parameters: &[
            VALUE,
            required("alpha", Type::NUMBER, "the level, from 0 to 1"),
            named(
                "beta",
                Type::NUMBER,
                "the greatest non-membership to keep; 1 − α unless given",
            ),
        ],
        example: "print fuzzy(1, 2, 4) |> cut 0.5",
        run: Run::Checked(|call| {
            cut(
                call.subject()?,
                call.share("alpha")?,
                call.maybe("beta", Invocation::share)?,
            )
        }),
    },
    Builtin {
        name: "reduce",
        summary: "Type-2 to type-1: the mean of the two left tracks, and of the two right. Other kinds pass unchanged.",
        parameters: &[VALUE],
        example: "print type2(0, 1, 2, 3, 6) |> reduce",
        run: Run::Finite(|call| treat(call.subject()?, &|_| Ok(Treatment::Reduce))),
    },
    Builtin {
        name: "defuzz",
        summary: "The mean of left, crisp and right. Type-2 is reduced first; an intuitionistic value gives its position.",
        parameters: &[VALUE],
        example: "print fuzzy(1, 2, 6) |> defuzz",
        run: Run::Checked(|call| treat(call.subject()?, &|_| Ok(Treatment::Defuzz))),
    },
    Builtin {
        name: "grade",
        summary: "The membership of x in a fuzzy number; for type-2, the list [lower, upper].",
        parameters: &[
            subject("number", Type::FUZZY_NUMBER.or(Type::NUMBERS)),
            required("x", Type::NUMBER, "the value to grade"),
        ],
        example: "print fuzzy(1, 2, 4) |> grade 3",
        run: Run::Checked(|call| grade(call.subject()?, call.number("x")?)),
    },
    Builtin {
        name: "envelope",
        summary: "The exact range of each coordinate as every input point moves freely in the box that its tracks span. \
                  Tracks through interpolated or fitted data are narrower than this, and may cross.",
        parameters: &[VALUE],
        example: "let c = [(0, 0 +/- 1), (1, 0 +/- 1), (2, 0 +/- 1)] |> interpolate params=\"x\"\n\
                  print (c |> at 0.5).y, (c |> envelope |> at 0.5).y",
        run: Run::Finite(|call| enveloped(call.subject()?)),
    },
];

fn from_tracks(call: &mut Invocation<'_>, kind: Kind) -> Result<Value> {
    let tracks: SmallVec<[Item; 5]> = call.all().filter_map(Value::as_item).collect();
    Item::from_tracks(kind, &tracks)
        .map(Value::from)
        .map_err(|fault| match fault.item {
            Some(track) => fault.blame(kind.track_names()[track]),
            None => fault,
        })
}

fn cut(value: &Value, alpha: f64, beta: Option<f64>) -> Result<Value> {
    let limit = beta.unwrap_or(1.0 - alpha);
    let kept = |points: &Array| {
        points.select(
            &(0..points.len())
                .filter(|&i| cut_margin(points.row(i), alpha, limit) >= 0.0)
                .collect::<Vec<_>>(),
        )
    };
    match (value, value.as_row()) {
        (Value::List(_), _) => list::collect(value.items().map(|item| cut(&item, alpha, beta))),
        _ if !layout_of(value).is_some_and(|layout| layout.has_grades()) => match beta {
            Some(_) if value.len() != Some(0) => Err(fault!(
                "`beta` applies only to intuitionistic points, but here is {}",
                value.describe()
            )
            .blame("beta")),
            _ => treat(value, &|_| Ok(Treatment::Cut(alpha))),
        },
        (Value::Shape(curve), _) => {
            list::collect(grades::cut_pieces(curve, alpha, limit)?.into_iter().map(Ok))
        }
        (Value::Array(points), _) => Ok(kept(points).into()),
        (_, point) => Ok(point.map_or(value.clone(), |(layout, row)| {
            kept(&Array::list(layout, row.to_vec())).into()
        })),
    }
}

fn grade(value: &Value, x: f64) -> Result<Value> {
    match value
        .as_item()
        .filter(|number| number.layout.is_number())
        .map(|number| number.grades_of(x))
    {
        Some(grades) if grades.len() == 1 => Ok(grades[0].into()),
        Some(grades) => Ok(Array::numbers(grades).into()),
        None if value.len().is_some() => list::collect(value.items().map(|item| grade(&item, x))),
        None => fail!(
            "`grade` needs fuzzy numbers, but here is {}",
            value.describe()
        ),
    }
}

fn enveloped(value: &Value) -> Result<Value> {
    match value {
        Value::Shape(shape) => enclose::envelope(shape).map(Value::from),
        Value::List(_) => list::collect(value.items().map(|item| enveloped(&item))),
        _ => treat(value, &|_| Ok(Treatment::Enclose)),
    }
}
