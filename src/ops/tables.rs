//! Records and dates.

use crate::base::date::{self, Evidence, Order};
use crate::base::words::shortened;
use crate::base::{Result, fail};
use crate::eval::builtin::{Builtin, Run, named, required, rest};
use crate::eval::{Invocation, Type, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "record",
        summary: "Named values, each given as `name=value` and read as `.name` or `[\"name\"]`. A \
            list of records prints as a table, and saves to .csv and .tex.",
        parameters: &[rest(
            "more",
            Type::RECORD.or(Type::TEXT),
            "a record to extend, or a name that is no word followed by its value",
        )],
        example: "print [record(name=\"pier\", depth=2), record(name=\"buoy\", depth=13.5)]",
        run: Run::Record,
    },
    Builtin {
        name: "date",
        summary: "A date and time as days since 1970-01-01 UTC. Plots and tables show it as a \
            date, also after days are added to it.",
        parameters: &[
            required(
                "moment",
                Type::TEXT.or(Type::NUMBER),
                "such as \"2021-03-01T12:00\", or a number of days",
            ),
            named(
                "dates",
                Type::TEXT,
                "whether 01/02/2021 has its day or its month first",
            )
            .one_of(&["dmy", "mdy"]),
        ],
        example: "print date \"2021-03-01T12:00\"",
        run: Run::Finite(date),
    },
];

fn date(call: &mut Invocation<'_>) -> Result<Value> {
    let Value::Text(text) = call.value("moment")? else {
        return call.number("moment").map(Value::Date);
    };

    let shown = shortened(&text, 40);
    let order = match (
        call.maybe("dates", Invocation::text)?.as_deref(),
        date::evidence(&text),
    ) {
        (Some("mdy"), _) | (None, Evidence::Only(Order::MonthFirst)) => Order::MonthFirst,
        (None, Evidence::Ambiguous) => fail!(
            "\"{shown}\" could have its day or its month first";
            "add dates=\"dmy\" or dates=\"mdy\", or write the year first"
        ),
        _ => Order::DayFirst,
    };
    match date::parse(&text, order) {
        Some(days) => Ok(Value::Date(days)),
        None => {
            fail!("\"{shown}\" is no date"; "write it as \"2021-03-01\" or \"2021-03-01T12:00\"")
        }
    }
}
