//! Statistics of a list, and random numbers.

use super::lists::{VALUES, some_operands};
use crate::base::number::linspace;
use crate::base::random::Random;
use crate::base::words::counted;
use crate::base::{Interval, Num, Result, fail, fault, limits};
use crate::eval::builtin::{Builtin, Run, named, optional, required, subject};
use crate::eval::{Invocation, MADE_BY_SCRIPT, Type, Value, list};
use crate::fuzzy::histogram::{self, Histogram};
use crate::fuzzy::{Array, Item, Layout, curved, statistics};

const MOST_BINS: usize = 10_000;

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
        name: "histogram",
        summary: "How many numbers lie in each bin, as records of `low`, `high` and `count`, which \
            `plot` draws as bars. A bin holds its low edge, and the last one both. Of fuzzy \
            numbers, a count runs from those that must lie in the bin to those that may.",
        parameters: &[
            subject("values", Type::NUMBERS),
            named("edges", Type::NUMBER_LIST, "those of the bins, ascending"),
            named(
                "bins",
                Type::NUMBER,
                "or else how many, from the least number to the greatest; by Sturges's rule \
                 unless given",
            ),
        ],
        example: "print [1, 2, 2, 3, 9] |> histogram edges=[0, 2.5, 5, 10]",
        run: Run::Checked(histogram),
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

fn histogram(call: &mut Invocation<'_>) -> Result<Value> {
    let values = call.plain_numbers("values")?;
    let edges = match call.maybe("edges", Invocation::plain_numbers)? {
        Some(_) if call.has("bins") => fail!("give `edges` or `bins`, but not both"),
        Some(edges) => checked_edges(&edges).map_err(|fault| fault.blame("edges"))?,
        None => even_edges(
            &values,
            call.maybe("bins", |call, name| call.whole(name, 1))?,
        )?,
    };

    let Histogram { counts, outside } = histogram::histogram(&values, &edges);
    if outside > 0 {
        let left_out = counted(outside, "number");
        call.warnings
            .push(fault!("no bin counts {left_out} beyond the edges").blame("edges"));
    }
    let bin = |(&[low, high], count): (&[f64; 2], Item)| {
        let fields = [
            ("low", low.into()),
            ("high", high.into()),
            ("count", count.into()),
        ];
        Ok(Value::record(MADE_BY_SCRIPT, fields))
    };
    list::collect(edges.array_windows().zip(counts).map(bin))
}

fn checked_edges(edges: &Array) -> Result<Vec<f64>> {
    let are_counted = (2..=MOST_BINS + 1).contains(&edges.len());
    if edges.layout != Layout::NUMBER || !are_counted || !edges.values.is_sorted_by(|a, b| a < b) {
        fail!("the edges are crisp numbers that rise, for 1 to {MOST_BINS} bins");
    }
    Ok(edges.values.to_vec())
}

fn even_edges(values: &Array, bins: Option<usize>) -> Result<Vec<f64>> {
    if values.is_empty() {
        fail!("an empty list has no range to divide"; "give `edges`");
    }
    let bins = bins.unwrap_or((values.len() as f64).log2().ceil() as usize + 1);
    if bins > MOST_BINS {
        return Err(fault!("a histogram has at most {MOST_BINS} bins").blame("bins"));
    }

    let range = values.extent(0);
    let range = if range.width() > 0.0 {
        range
    } else {
        range.padded(0.5)
    };
    checked_edges(&Array::numbers(linspace(range.low, range.high, bins + 1))).map_err(
        |_| fault!("these numbers differ too little for {}", counted(bins, "bin"); "give `edges`"),
    )
}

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
