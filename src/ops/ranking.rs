//! Ordering fuzzy numbers, and the named methods of `defuzz` and `reduce`.

use crate::base::{Result, fail};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::outline::Outline;
use crate::fuzzy::{Item, Kind, Layout};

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
        run: Run::Checked(|call| compare(call, Outline::possibility)),
    },
    Builtin {
        name: "necessity",
        summary: "How certain it is that a ≥ b, from 0 to 1, after Dubois and Prade.",
        parameters: COMPARED,
        example: "print necessity(fuzzy(2, 3, 5), 2.5)",
        run: Run::Checked(|call| compare(call, Outline::necessity)),
    },
];

fn is_type2(number: &Item) -> bool {
    number.layout.kind.reduced() != number.layout.kind
}

fn compare(call: &Invocation<'_>, index: fn(Outline, Outline, bool) -> f64) -> Result<Value> {
    let outline = |name: &'static str| {
        let number = call.item(name)?;
        if !number.layout.is_number() || is_type2(&number) {
            fail!(
                "`{}` compares type-1 numbers, but `{name}` is {}", call.name(), number.layout.a_noun();
                "`reduce` makes a type-2 number type-1"
            );
        }
        Ok(Outline::upper(&number))
    };
    Ok(index(outline("a")?, outline("b")?, call.flag("strict")?).into())
}

fn each_number(value: &Value, method: &str, map: &dyn Fn(&Item) -> Result<Value>) -> Result<Value> {
    match value.as_item() {
        Some(number) if number.layout.is_number() => map(&number),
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
        let upper = Outline::upper(number);
        let crisp = match method {
            "maximum" => upper.maximum(),
            "nie_tan" => upper.centroid_with(Outline::lower(number)),
            _ if is_type2(number) => fail!(
                "the method \"{method}\" needs a type-1 number, but here is {}", number.layout.a_noun();
                "`reduce` it first, or use method=\"nie_tan\""
            ),
            "bisector" => upper.bisector(),
            "expected" => upper.expected(),
            _ => upper.centroid_with(upper),
        };
        Ok(Item::crisp_from(&[crisp]).with_crs(number.crs).into())
    })
}

pub fn karnik_mendel(value: &Value) -> Result<Value> {
    let Some(trapezoid) = Kind::with_id("trapezoid") else {
        fail!("there is no kind for an interval");
    };
    each_number(value, "karnik_mendel", &|number| {
        let range = Outline::upper(number).centroids_above(Outline::lower(number));
        let row = [range.low, range.low, range.high, range.high];
        let interval = Item::new(Layout::new(trapezoid, 1), &row);
        Ok(interval.with_crs(number.crs).into())
    })
}
