//! Narrowing fuzzy values, and making them crisp again.

use crate::base::words::listed;
use crate::base::{Fault, Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required, subject};
use crate::eval::fields::{layout_of, treat};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::definition::{Grading, Threshold};
use crate::fuzzy::grading::Levels;
use crate::fuzzy::{Array, Item, Kind, Method, Treatment, order};
use crate::model::grades;

const VALUE: Parameter = subject("value", Type::TRACKED);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "cut",
        summary: "The α-cut: each track moves the share α of the way to the crisp one, or to its \
            end of the core. Of graded points, it keeps those with μ ≥ α and ν ≤ β; of such a \
            curve, it lists the pieces where that holds.",
        parameters: &[
            VALUE,
            required("alpha", Type::NUMBER, "the level, from 0 to 1"),
            named(
                "beta",
                Type::NUMBER,
                "the greatest non-membership, or indeterminacy, to keep; unless given, \
                 1 − α, or the root of 1 − α² or 1 − α³ where the rule has those powers",
            ),
            named(
                "gamma",
                Type::NUMBER,
                "the greatest falsity to keep; 1 − α unless given",
            ),
        ],
        example: "print fuzzy(1, 2, 4) |> cut 0.5",
        run: Run::Heeding(|call| {
            let levels = Levels {
                alpha: call.share("alpha")?,
                beta: call.maybe("beta", Invocation::share)?,
                gamma: call.maybe("gamma", Invocation::share)?,
            };
            cut(call.subject()?, levels)?.finite()
        }),
    },
    Builtin {
        name: "reduce",
        summary: "Type-2 to type-1: the mean of the left tracks, and of the right. Other kinds \
            pass unchanged.",
        parameters: &[
            VALUE,
            named(
                "method",
                Type::TEXT,
                "\"karnik_mendel\" gives the interval of the centroids of each coordinate",
            )
            .or_first_of(&["mean", "karnik_mendel"]),
        ],
        example: "print type2(0, 1, 2, 3, 6) |> reduce",
        run: Run::Heeding(|call| by_method(call, Treatment::Reduce)),
    },
    Builtin {
        name: "defuzz",
        summary: "The mean of the tracks. Type-2 is reduced first; a graded value gives its \
            position.",
        parameters: &[
            VALUE,
            named(
                "method",
                Type::TEXT,
                "another centre, of each coordinate; \"nie_tan\" is for type-2",
            )
            .or_first_of(&[
                "mean", "centroid", "bisector", "expected", "maximum", "nie_tan",
            ]),
        ],
        example: "print fuzzy(1, 2, 6) |> defuzz",
        run: Run::Heeding(|call| by_method(call, Treatment::Defuzz)?.finite()),
    },
    Builtin {
        name: "grade",
        summary: "The membership of x in a fuzzy number; for type-2, a list from the lower \
            membership to the upper. In a fuzzy point it is the least of the coordinates' own.",
        parameters: &[
            subject(
                "number",
                Type::FUZZY_NUMBER
                    .or(Type::NUMBERS)
                    .or(Type::POINT)
                    .or(Type::POINTS),
            ),
            required("x", Type::PAIR, "the number or the crisp point to grade"),
        ],
        example: "print fuzzy(1, 2, 4) |> grade 3",
        run: Run::Checked(|call| grade(call.subject()?, &call.item("x")?)),
    },
];

fn by_method(call: &Invocation<'_>, mean: Treatment) -> Result<Value> {
    match Method::named(&call.text("method")?) {
        Some(method) => by_named(call.subject()?, method),
        None => treat(call.subject()?, &|_| Ok(mean.clone())),
    }
}

/// A number or the range of a point may have curved sides, which no treatment of tracks sees.
fn by_named(value: &Value, method: Method) -> Result<Value> {
    let has_sides = matches!(value, Value::Curved(_)) || Type::FUZZY_NUMBER.accepts(value);
    match (value, value.as_curved()) {
        (_, Some(item)) if has_sides => {
            let layout = item.tracks.layout;
            method.check(layout)?;
            let coordinate = |axis: usize| match layout.is_number() {
                true => Ok(method.apply(&item.profile()?)),
                false => {
                    let number =
                        item.mapped(move |point| Ok(Treatment::Coordinate(axis).item(point)))?;
                    Ok(method.apply(&number.profile()?))
                }
            };
            let coordinates: Vec<Item> =
                (0..layout.dim()).map(coordinate).collect::<Result<_>>()?;
            Ok(Item::from_coordinates(&coordinates)?
                .with_crs(item.tracks.crs.clone())
                .into())
        }
        (Value::Array(points), _) if !points.layout.is_number() && points.sides.is_none() => {
            by_tracks(value, method)
        }
        _ if value.len().is_some() => {
            list::collect(value.items().map(|item| by_named(&item, method)))
        }
        _ => by_tracks(value, method),
    }
}

fn by_tracks(value: &Value, method: Method) -> Result<Value> {
    treat(value, &|layout| {
        method.check(layout).map(|()| Treatment::Named(method))
    })
}

fn cut(value: &Value, levels: Levels) -> Result<Value> {
    if matches!(value, Value::List(_)) || value.len() == Some(0) {
        return list::collect(value.items().map(|item| cut(&item, levels)));
    }

    let grading = layout_of(value).and_then(|layout| layout.kind.grading());
    for (name, given, threshold) in [
        ("beta", levels.beta, Threshold::Beta),
        ("gamma", levels.gamma, Threshold::Gamma),
    ] {
        if given.is_some() && !grading.is_some_and(|grading| grading.has_threshold(threshold)) {
            return Err(inapplicable(name, threshold, value));
        }
    }

    match (grading, value, value.as_item()) {
        (Some(grading), Value::Shape(curve), _) => list::collect(
            grades::cut_pieces(curve, grading, levels)?
                .into_iter()
                .map(Ok),
        ),
        (Some(grading), Value::Array(points), _) => Ok(cut_points(points, grading, levels).into()),
        (Some(grading), _, Some(point)) => {
            Ok(cut_points(&Array::from(&point), grading, levels).into())
        }
        _ => treat(value, &|_| Ok(Treatment::Cut(levels.alpha))),
    }
}

fn inapplicable(option: &'static str, threshold: Threshold, value: &Value) -> Fault {
    let applies = |kind: &Kind| {
        kind.grading()
            .is_some_and(|grading| grading.has_threshold(threshold))
    };
    let kinds = listed(Kind::all().filter(applies).map(Kind::adjective), "and");
    fault!(
        "`{option}` applies only to {kinds} points, but here is {}",
        value.describe()
    )
    .blame(option)
}

fn cut_points(points: &Array, grading: &Grading, levels: Levels) -> Array {
    let is_kept =
        |&i: &usize| grading.cut_margin(points.layout.grades(points.row(i)), levels) >= 0.0;
    points.select(&(0..points.len()).filter(is_kept).collect::<Vec<usize>>())
}

fn grade(value: &Value, place: &Item) -> Result<Value> {
    let Some(item) = value.as_item() else {
        if value.len().is_some() {
            return list::collect(value.items().map(|item| grade(&item, place)));
        }
        fail!(
            "`grade` needs fuzzy numbers, but here is {}",
            value.describe()
        );
    };
    if item.layout.has_grades() || item.layout.dim() != place.layout.dim() {
        fail!(
            "{} cannot grade {}",
            item.layout.a_noun(),
            place.layout.a_noun()
        );
    }

    let mut grades: Vec<f64> = Vec::new();
    for (axis, &x) in place.crisp().iter().enumerate() {
        let number = match value {
            Value::Curved(own) => {
                own.mapped(move |tracks| Ok(Treatment::Coordinate(axis).item(tracks)))?
            }
            _ => Treatment::Coordinate(axis).item(&item).into(),
        };
        let own = order::memberships(&number, x)?;
        grades.resize(own.len(), 1.0);
        for (grade, own) in grades.iter_mut().zip(own) {
            *grade = grade.min(own);
        }
    }
    match grades[..] {
        [grade] => Ok(grade.into()),
        _ => Ok(Array::numbers(grades).into()),
    }
}
