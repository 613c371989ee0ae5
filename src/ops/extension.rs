//! The extension principle for a script's functions.

use crate::base::{Num, Result, fail};
use crate::eval::builtin::{Builtin, Run, required, rest};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::{Item, Kind, extension};

pub const BUILTINS: &[Builtin] = &[Builtin {
    name: "extend",
    summary: "The range of a function as its arguments run over their supports, and over their \
        cores. A quantity that appears twice in it counts once. It is a search, which can miss a \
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
    let numbers: Vec<Item> = call
        .value("numbers")?
        .items()
        .filter_map(|number| number.as_item())
        .collect();
    if numbers.is_empty() {
        return Err(call.missing("numbers"));
    }

    let mut evaluate = |place: &[f64]| {
        let value = call.apply_to_all(&function, place)?;
        let crisp = value
            .as_crisp_number()
            .map(|number| Item::crisp_from(&[number]));
        match value
            .as_item()
            .filter(|item| item.layout.kind == Kind::CRISP)
            .or(crisp)
        {
            Some(item) => Ok(item),
            None => {
                let place: Vec<String> = place.iter().map(|&x| Num(x).to_string()).collect();
                fail!(
                    "{}({}) must give a crisp number or point, but gives {}",
                    function.name(), place.join(", "), value.describe();
                    "pass each fuzzy number to `extend` as an argument"
                )
            }
        }
    };
    extension::extend(&mut evaluate, &numbers).map(Value::from)
}
