//! Ordering fuzzy numbers.

use crate::base::{Result, fail};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Layout;
use crate::fuzzy::order::{self, Index};

const COMPARED: &[Parameter] = &[
    required("a", Type::FUZZY_NUMBER, "the number that may be greater"),
    required("b", Type::FUZZY_NUMBER, "the number to compare it with"),
    named("strict", Type::BOOL, "ask whether a > b").or_bool(false),
];

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "possibility",
        summary: "How possible it is that a ≥ b, from 0 to 1, after Dubois and Prade.",
        parameters: COMPARED,
        example: "print possibility(fuzzy(2, 3, 5), 4.5)",
        run: Run::Checked(|call| compare(call, Index::Possibility)),
    },
    Builtin {
        name: "necessity",
        summary: "How certain it is that a ≥ b, from 0 to 1, after Dubois and Prade.",
        parameters: COMPARED,
        example: "print necessity(fuzzy(2, 3, 5), 2.5)",
        run: Run::Checked(|call| compare(call, Index::Necessity)),
    },
];

fn is_type2(layout: Layout) -> bool {
    layout.kind.reduced() != layout.kind
}

fn compare(call: &Invocation<'_>, index: Index) -> Result<Value> {
    let number = |name: &'static str| {
        let number = call.curved(name)?;
        let layout = number.tracks.layout;
        if !layout.is_number() || is_type2(layout) {
            fail!(
                "`{}` compares type-1 numbers, but `{name}` is {}", call.name(), layout.a_noun();
                "`reduce` makes a type-2 number type-1"
            );
        }
        Ok(number)
    };
    order::compare(index, &number("a")?, &number("b")?, call.flag("strict")?).map(Value::from)
}
