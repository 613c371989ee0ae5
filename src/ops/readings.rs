//! Saying what a spread is to mean.

use super::reading::under;
use crate::base::{Num, Result, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, required, subject};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Reading;
use crate::model::enclose;

const VALUE: Parameter = subject("value", Type::TRACKED);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "envelope",
        summary: "The worst case. Every number with a spread that points or a shape were made from \
            runs over its own cut, and each later question gives its whole range.",
        parameters: &[VALUE],
        example: "let field = [p +/- (0.5, 0.5) for p in [(0, 0), (10, 0), (10, 10), (0, 10)]]\n\
            print field |> envelope |> enclosed",
        run: Run::Heeding(|call| named(call, Reading::Envelope)),
    },
    Builtin {
        name: "confidence",
        summary: "The likely case. The same numbers are independent, each with its membership \
            function as its density, and each later question gives the interval that holds a \
            share of the results. A number gives its own interval.",
        parameters: &[VALUE, required("share", Type::NUMBER, "such as 0.95")],
        example: "let field = [p +/- (0.5, 0.5) for p in [(0, 0), (10, 0), (10, 10), (0, 10)]]\n\
            print round(field |> confidence 0.95 |> enclosed)",
        run: Run::Heeding(|call| {
            let share = open_share(call, "share")?;
            named(call, Reading::Confidence(share))
        }),
    },
    Builtin {
        name: "tracks",
        summary: "The papers' reading: each later question is put to each track. That is so \
            without it too, but then a result warns if it hides most of the envelope.",
        parameters: &[VALUE],
        example: "let field = [p +/- (0.5, 0.5) for p in [(0, 0), (10, 0), (10, 10), (0, 10)]]\n\
            print field |> tracks |> enclosed",
        run: Run::Heeding(|call| named(call, Reading::Tracks)),
    },
];

/// A share that is more than none and less than all.
pub fn open_share(call: &Invocation<'_>, name: &'static str) -> Result<f64> {
    match call.share(name)? {
        share @ (0.0 | 1.0) => {
            let fault = fault!(
                "`{name}` must be more than 0 and less than 1, but is {}", Num(share);
                "the range that holds every case is the `envelope`"
            );
            Err(fault.blame(name))
        }
        share => Ok(share),
    }
}

fn named(call: &mut Invocation<'_>, reading: Reading) -> Result<Value> {
    let subject = call.subject()?;
    if let Value::Shape(shape) = subject
        && reading != Reading::Tracks
        && enclose::misses_data(shape)
    {
        call.warnings.push(fault!(
            "this {} does not remember what it was made from, so `{reading}` moves its control \
             points, and is no bound on what other data would give",
            shape.noun();
            "make it again from its script, in fewer than 1000 steps"
        ));
    }
    under(subject, reading)
}
