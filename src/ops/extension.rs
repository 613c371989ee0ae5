//! The extension principle for a script's functions.

use crate::base::{Num, Result, fail};
use crate::eval::builtin::{Builtin, Run, required, rest};
use crate::eval::{Callable, Invocation, Type, Value};
use crate::fuzzy::curved::Operand;
use crate::fuzzy::{Curved, Item, Kind, extension};

/// What a search counts as in the length of a formula.
const SEARCH_STEPS: usize = 20;

pub const BUILTINS: &[Builtin] = &[Builtin {
    name: "extend",
    summary: "The range of a function as its arguments run over each of their cuts. \
        A quantity that appears twice in it counts once. It is a search, which can miss a \
        narrow spike, of at most 8 numbers with a spread.",
    parameters: &[
        required(
            "f",
            Type::FUNCTION,
            "from crisp numbers to a crisp number or point",
        ),
        rest("numbers", Type::FUZZY_NUMBER, "its arguments"),
    ],
    example: "fn hump(x) = x * (1 - x)\nprint extend hump fuzzy(0, 0.25, 1)",
    run: Run::Finite(extend),
}];

fn extend(call: &mut Invocation<'_>) -> Result<Value> {
    let Value::Function(function) = call.value("f")? else {
        return Err(call.missing("f"));
    };
    let arguments = call.value("numbers")?;
    let numbers: Vec<Curved> = arguments
        .items()
        .filter_map(|number| number.as_curved())
        .collect();
    if numbers.is_empty() {
        return Err(call.missing("numbers"));
    }

    let tracks: Vec<Item> = numbers.iter().map(|number| number.tracks).collect();
    let mut evaluate =
        |place: &[f64]| crisp(&function, place, call.apply_to_all(&function, place)?);
    let tracks = extension::extend(&mut evaluate, &tracks)?;
    if !tracks.layout.is_number() {
        return Ok(tracks.into());
    }

    // A cut is a search of its own, so it waits until it is asked for.
    let kept = call.keep(&function)?;
    let operands: Vec<Operand> = numbers.iter().map(Curved::operand).collect::<Result<_>>()?;
    let steps = SEARCH_STEPS + operands.iter().map(Operand::steps).sum::<usize>();
    let cut = move |alpha: f64| {
        let cuts = operands.iter().map(|operand| operand.cut(alpha));
        let mut evaluate = |place: &[f64]| crisp(&function, place, kept.apply_to_all(place)?);
        extension::extend(&mut evaluate, &cuts.collect::<Result<Vec<Item>>>()?)
    };
    Ok(Curved::new(tracks, steps, cut).into())
}

/// The `value` of `function` at `place`, which must have no spread.
fn crisp(function: &Callable, place: &[f64], value: Value) -> Result<Item> {
    if let Some(item) = value
        .as_item()
        .filter(|item| item.layout.kind == Kind::CRISP)
    {
        return Ok(item);
    }
    if let Some(number) = value.as_crisp_number() {
        return Ok(Item::crisp_from(&[number]));
    }

    let place: Vec<String> = place.iter().map(|&x| Num(x).to_string()).collect();
    fail!(
        "{}({}) must give a crisp number or point, but gives {}",
        function.name(),
        place.join(", "),
        value.describe();
        "pass each fuzzy number to `extend` as an argument"
    )
}
