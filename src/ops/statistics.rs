//! Statistics of a list, and random numbers.

use super::lists::{VALUES, some_operands};
use crate::base::random::Random;
use crate::base::{Interval, Num, Result, fail, fault, limits};
use crate::eval::builtin::{Builtin, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::{Array, curved, statistics};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "median",
        summary: "The middle number, or the mean of the middle two; of fuzzy numbers, the exact \
            range.",
        parameters: VALUES,
        example: "print median([1, 9, 3 +/- 1])",
        run: Run::Checked(|call| quantile(&some_operands(call)?, 0.5)),
    },
    Builtin {
        name: "quantile",
        summary: "The number that a share of the list lies below, interpolated between the two \
            nearest ranks.",
        parameters: &[
            subject("values", Type::NUMBERS),
            required(
                "share",
                Type::NUMBER.or(Type::NUMBER_LIST),
                "from 0 to 1, or a list of them",
            ),
        ],
        example: "print [1, 2, 3, 4] |> quantile 0.25",
        run: Run::Checked(quantiles),
    },
    Builtin {
        name: "std",
        summary: "The standard deviation of a sample, which divides by n − 1. Of fuzzy numbers it \
            is the exact range; beyond twelve of them, its right end is a bound.",
        parameters: VALUES,
        example: "print std([1, 2, 3])",
        run: Run::Checked(|call| {
            let values = some_operands(call)?;
            if values.len() < 2 {
                fail!("the deviation of a sample needs at least 2 numbers, but there is 1");
            }
            curved::summary(&values, statistics::deviation).map(Value::from)
        }),
    },
    Builtin {
        name: "random",
        summary: "A random number, or a list of them. Every run of a script draws the same ones.",
        parameters: &[
            optional("count", Type::NUMBER, "how many, for a list"),
            named(
                "seed",
                Type::NUMBER,
                "a whole number that fixes this call's draws; without it, each call draws anew",
            ),
            named(
                "distribution",
                Type::TEXT,
                "\"normal\" has a mean of 0 and a deviation of 1",
            )
            .or_first_of(&["uniform", "normal"]),
            named("low", Type::NUMBER, "the least uniform number").or_number(0.0),
            named("high", Type::NUMBER, "the number that they stay below").or_number(1.0),
        ],
        example: "print round(random(3, seed=7), 3)",
        run: Run::Checked(random),
    },
];

fn quantile(values: &Array, share: f64) -> Result<Value> {
    curved::summary(values, move |cuts| statistics::quantile(cuts, share)).map(Value::from)
}

fn quantiles(call: &mut Invocation<'_>) -> Result<Value> {
    let values = some_operands(call)?;
    let shares = call.value("share")?;
    if shares.len().is_none() {
        return quantile(&values, call.share("share")?);
    }

    list::collect(shares.items().map(|share| {
        match share.as_crisp_number() {
            Some(share @ 0.0..=1.0) => quantile(&values, share),
            _ => Err(fault!(
                "a share lies between 0 and 1, but here is {}",
                share.describe()
            )
            .blame("share")),
        }
    }))
}

fn random(call: &mut Invocation<'_>) -> Result<Value> {
    let count = call.maybe("count", |call, name| call.whole(name, 0))?;
    let seed = call.maybe("seed", |call, name| call.whole(name, 0))?;
    let is_normal = &*call.text("distribution")? == "normal";
    let range = Interval::new(call.number("low")?, call.number("high")?);

    if is_normal && (call.has("low") || call.has("high")) {
        fail!("normal numbers have no `low` or `high`"; "multiply by the deviation, and add the mean");
    }
    if range.low >= range.high {
        let fault = fault!("`low` must be below `high`, which is {}", Num(range.high));
        return Err(fault.blame("low"));
    }

    let mut seeded = seed.map(|seed| Random::seeded(seed as u64));
    let stream = match &mut seeded {
        Some(own) => own,
        None => call.host.stream()?,
    };
    let mut draw = || match is_normal {
        true => stream.normal(),
        false => range.at_share(stream.uniform()),
    };

    let Some(count) = count else {
        return Ok(draw().into());
    };
    let numbers: Vec<f64> = (0..limits::check_points(count as f64)?)
        .map(|_| draw())
        .collect();
    Ok(Array::numbers(numbers).into())
}
