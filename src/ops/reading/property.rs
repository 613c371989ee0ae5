//! Every operation that takes a shape, under the envelope, beside crisp shapes from inside its
//! boxes. Arguments follow from the types of the parameters, so a new operation joins unasked.

use super::answers::numbers_of;
use crate::Session;
use crate::base::Interval;
use crate::base::random::Random;
use crate::eval::builtin::{Builtin, Role};
use crate::eval::{Type, Value};
use crate::fuzzy::Treatment;
use crate::ops;
use rayon::prelude::*;

/// Each is made of `a`, `b` and `c`, which lie within 0.1 of 1.
const SHAPES: [&str; 6] = [
    "[(0, a), (0.2, 0), (0.5, b), (0.8, -c), (1, 0)] |> interpolate params='x'",
    "[(a - 1.3, 0), (0.5, b), (1.2, c - 1)] |> bezier |> rotate 5",
    "[(0, 0), (a, 0), (b, 1), (0, c)] |> bspline degree=2 closed=true",
    "[(a, 0), (b + 1, 1), (c, 2)] |> bezier",
    "[[(i / 2, j, z - 1.2) for j, z in enumerate(row)] for i, row in enumerate([[a, 0], [b, 1], [1, c]])] |> interpolate params='x'",
    "[(0, 0), (a, 0), (b, c), (0, 1)] |> bspline degree=1 |> revolve",
];

/// They write or draw the band, narrow it or make it crisp, or name a reading themselves.
const NO_QUESTIONS: &[&str] = &[
    "plot",
    "save",
    "cut",
    "reduce",
    "defuzz",
    "envelope",
    "confidence",
    "tracks",
    "contours",
    "validate",
    "round",
];
/// They say that they go by the crisp track.
const CRISP: &[&str] = &["closest", "crossings", "intersect"];

/// Ways to write an argument of each type.
const ARGUMENTS: &[(Type, &[&str])] = &[
    (Type::NUMBER, &["0.3", "3"]),
    (Type::CRISP_POINT, &["(0.4, 2)"]),
    (Type::NUMBER_GRID, &["[[1, 0.5], [0, 2]]"]),
    (Type::CURVE, &["bezier([(0.3, -5, 0), (0.3, 5, 0)])"]),
];

/// Calls on the shape `s`, of which the first that works is tried.
fn calls(builtin: &Builtin) -> Vec<String> {
    let name = builtin.name;
    let mut lists = vec![String::new()];
    let mut calls = Vec::new();
    for parameter in builtin.parameters[1..]
        .iter()
        .filter(|parameter| parameter.is_positional())
    {
        if parameter.role != Role::Required {
            calls.extend(lists.iter().map(|list| format!("{name}(s{list})")));
        }
        let suits = ARGUMENTS
            .iter()
            .filter(|(kind, _)| parameter.takes.overlaps(*kind));
        let words: Vec<&str> = suits.flat_map(|(_, words)| *words).copied().collect();
        lists = lists
            .iter()
            .flat_map(|list| words.iter().map(move |word| format!("{list}, {word}")))
            .collect();
    }
    calls.extend(lists.iter().map(|list| format!("{name}(s{list})")));

    calls.push(format!("{name}(s, u=0.3)"));
    calls.push(format!("{name}([s, s |> translate (0, 0, 1)])"));
    calls.push(format!("{name}(s, s |> reverse)"));
    calls.push(format!("{name}(fn(s) = at(s, 0.3).y, s)"));
    calls
}

fn run(script: &str) -> Option<Value> {
    let mut session = Session::new().with_warnings(drop).with_notes(|_| {});
    Some(session.run("test", script).ok()??.inner)
}

/// The answer to a call. Of shapes that it makes, some points stand for the rest.
fn answer(shape: &str, numbers: [String; 3], reading: &str, call: &str) -> Option<Value> {
    let [a, b, c] = numbers;
    let script = format!(
        "let a = {a}; let b = {b}; let c = {c}\nlet s = {shape}{reading}\nlet r = {call}\n"
    );
    match run(&format!("{script}r"))? {
        Value::Shape(_) => run(&format!("{script}sample(r, 3)")),
        list if matches!(list.items().next(), Some(Value::Shape(_))) => {
            run(&format!("{script}sample(r[0], 3)"))
        }
        other => Some(other),
    }
}

fn ranges(value: &Value) -> Vec<Interval> {
    match (value, value.as_item()) {
        (_, Some(item)) => {
            let number = |axis: usize| Treatment::Coordinate(axis).item(&item);
            (0..item.layout.dim())
                .map(|axis| Interval::spanning(number(axis).row().iter().copied()))
                .collect()
        }
        (Value::Record(record), _) => record
            .fields
            .iter()
            .flat_map(|(_, field)| ranges(field))
            .collect(),
        _ => value.items().flat_map(|item| ranges(&item)).collect(),
    }
}

/// Whether the call has an answer for this shape. It panics if that is no true range.
fn holds(builtin: &Builtin, shape: &str, call: &str) -> bool {
    let crisp = |place: [f64; 3]| {
        let value = answer(shape, place.map(|x| format!("{x}")), "", call)?;
        numbers_of(&value)
            .ok()
            .filter(|numbers| !numbers.is_empty())
    };
    let Some(at_centre) = crisp([1.0; 3]) else {
        return false;
    };
    let Some(found) = answer(
        shape,
        [(); 3].map(|()| "1 +/- 0.1".into()),
        " |> envelope",
        call,
    ) else {
        return false;
    };
    let found = ranges(&found);

    // The corners, the middles of the edges and faces, and places at random.
    let mut random = Random::seeded(1);
    let lattice =
        (0..27).map(|k| [k % 3, k / 3 % 3, k / 9].map(|step| 0.9 + 0.1 * f64::from(step)));
    let scattered = (0..10).map(|_| [(); 3].map(|()| 0.9 + 0.2 * random.uniform()));
    let places = lattice
        .chain(scattered)
        .filter(|_| !CRISP.contains(&builtin.name));
    let others = places
        .filter_map(crisp)
        .filter(|numbers| numbers.len() == at_centre.len());
    let all: Vec<Vec<f64>> = others.chain([at_centre.clone()]).collect();

    assert_eq!(found.len(), at_centre.len(), "{call} on {shape}");
    for (index, range) in found.into_iter().enumerate() {
        let seen = Interval::spanning(all.iter().map(|numbers| numbers[index]));
        let slack = 1e-4 * range.width() + 1e-6;
        let is_inside = seen
            .ends()
            .iter()
            .all(|&end| range.padded(slack).contains(end));
        let is_reached = seen.width() >= 0.85 * range.width() - slack;
        assert!(
            is_inside && is_reached,
            "{call} on {shape}: answer {index} is {range:?}, but crisp ones span {seen:?}"
        );
    }
    true
}

#[test]
fn every_operation_on_an_envelope_gives_the_range_of_the_shapes_inside() {
    let takes_shape = |builtin: &&Builtin| {
        let shapes = |takes: Type| takes.overlaps(Type::SHAPE) || takes == Type::OTHER_LIST;
        builtin
            .parameters
            .iter()
            .any(|own| own.role != Role::Named && shapes(own.takes))
    };
    let builtins = ops::all()
        .filter(takes_shape)
        .filter(|builtin| !NO_QUESTIONS.contains(&builtin.name));

    let is_untried = |builtin: &&Builtin| {
        let works = |shape: &&&str| {
            calls(builtin)
                .iter()
                .any(|call| holds(builtin, shape, call))
        };
        SHAPES.iter().filter(works).count() == 0
    };
    let all: Vec<&Builtin> = builtins
        .filter(|builtin| builtin.name != "sensitivity")
        .collect();
    let untried: Vec<&str> = all
        .into_par_iter()
        .filter(is_untried)
        .map(|builtin| builtin.name)
        .collect();
    assert_eq!(untried, [""; 0], "no shape or arguments here suit them");
}
