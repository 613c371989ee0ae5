//! Union, intersection and inclusion of graded points.

use crate::base::Result;
use crate::eval::builtin::{Builtin, Parameter, Run, required, subject};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Array;
use crate::fuzzy::sets::Set;

const GRADED: Type = Type::POINT.or(Type::POINTS);
const SETS: &[Parameter] = &[
    subject("points", GRADED),
    required("other", GRADED, "graded points of the same kind"),
];

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "union",
        summary: "The places of either set of graded points, with the greater membership and the \
            lesser non-membership.",
        parameters: SETS,
        example: "print union(intuitionistic((0, 0), 0.6, 0.3), intuitionistic((0, 0), 0.5, 0.1))",
        run: Run::Checked(|call| {
            set(call, "points")?
                .union(&set(call, "other")?)
                .map(Value::from)
        }),
    },
    Builtin {
        name: "intersection",
        summary: "The places of both sets of graded points, with the lesser membership and the \
            greater non-membership.",
        parameters: SETS,
        example: "let p = intuitionistic((0, 0), 0.6, 0.3)\n\
            print p |> intersection intuitionistic((0, 0), 0.5, 0.1)",
        run: Run::Checked(|call| {
            set(call, "points")?
                .intersection(&set(call, "other")?)
                .map(Value::from)
        }),
    },
    Builtin {
        name: "includes",
        summary: "Whether each of the other points is in the set with at least its membership and \
            at most its non-membership.",
        parameters: SETS,
        example: "print intuitionistic((0, 0), 0.6, 0.3) |> includes intuitionistic((0, 0), 0.5, 0.4)",
        run: Run::Checked(|call| {
            set(call, "points")?
                .includes(&set(call, "other")?)
                .map(Value::Bool)
        }),
    },
];

fn set(call: &Invocation<'_>, name: &'static str) -> Result<Set> {
    let points = match call.value(name)?.as_item() {
        Some(point) => Array::from(&point),
        None => call.some_points(name)?,
    };
    Set::new(&points).map_err(|fault| fault.blame(name))
}
