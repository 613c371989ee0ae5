//! Ordering fuzzy numbers, and the named methods of `defuzz` and `reduce`.

use crate::base::{Result, fail};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::order::{self, Index};
use crate::fuzzy::outline::Outline;
use crate::fuzzy::{Curved, Item, Kind, Layout};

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

fn each_number(
    value: &Value,
    method: &str,
    map: &dyn Fn(&Curved) -> Result<Item>,
) -> Result<Value> {
    match value.as_curved() {
        Some(number) if number.tracks.layout.is_number() => {
            Ok(map(&number)?.with_crs(number.tracks.crs.clone()).into())
        }
        None if value.len().is_some() => {
            list::collect(value.items().map(|item| each_number(&item, method, map)))
        }
        _ => fail!(
            "the method \"{method}\" needs numbers, but here is {}", value.describe();
            "`.y` takes a coordinate of a point"
        ),
    }
}

pub fn defuzz(value: &Value, method: &str) -> Result<Value> {
    each_number(value, method, &|number| {
        let profile = number.profile()?;
        let upper = Outline::upper(&profile);
        let crisp = match method {
            "maximum" => number.tracks.crisp()[0],
            "nie_tan" => upper.centroid_with(&Outline::lower(&profile)),
            _ if is_type2(profile.layout) => fail!(
                "the method \"{method}\" needs a type-1 number, but here is {}",
                profile.layout.a_noun();
                "`reduce` it first, or use method=\"nie_tan\""
            ),
            "bisector" => upper.bisector(),
            "expected" => upper.expected(),
            _ => upper.centroid_with(&upper),
        };
        Ok(Item::crisp_from(&[crisp]))
    })
}

pub fn karnik_mendel(value: &Value) -> Result<Value> {
    let Some(trapezoid) = Kind::with_id("trapezoid") else {
        fail!("there is no kind for an interval");
    };
    each_number(value, "karnik_mendel", &|number| {
        let profile = number.profile()?;
        let range = Outline::upper(&profile).centroids_above(&Outline::lower(&profile));
        let row = [range.low, range.low, range.high, range.high];
        Ok(Item::new(Layout::new(trapezoid, 1), &row))
    })
}
