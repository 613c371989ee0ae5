//! The extension principle for a script's functions.

use super::reading::{Plan, Repeats, Study, flatten, numbers_of};
use super::readings::open_share;
use crate::base::parallel::InParallel;
use crate::base::sorting::SortByNumber;
use crate::base::{Fault, Result, fail, work};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required, rest};
use crate::eval::print::brief;
use crate::eval::value::MADE_BY_SCRIPT;
use crate::eval::{Callable, Invocation, Type, Value, list};
use crate::fuzzy::Reading;
use crate::fuzzy::extension::Effort;

const ARGUMENTS: Parameter = rest(
    "arguments",
    Type::TRACKED
        .or(Type::RECORD)
        .or(Type::TEXT)
        .or(Type::BOOL)
        .or(Type::REGION),
    "numbers, points, lists, grids or shapes, with up to 10,000 uncertain numbers in all",
);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "extend",
        summary: "The range of a function as every uncertain number in its arguments runs over \
            each of its cuts. An argument that the function uses twice counts once. It is exact where \
            the function is monotone in each; otherwise it is a search, which can miss a narrow spike.",
        parameters: &[
            required(
                "f",
                Type::FUNCTION,
                "from crisp values to a number, a point, a list or a record",
            ),
            ARGUMENTS,
            named(
                "coverage",
                Type::NUMBER,
                "gives the interval that holds this share of the results, as `confidence` does",
            ),
        ],
        example: "print extend(fn(x) = x * (1 - x), fuzzy(0, 0.25, 1))",
        run: Run::Heeding(extend),
    },
    Builtin {
        name: "sensitivity",
        summary: "The uncertainty budget: a record for each uncertain number, the greatest \
            `.effect` first. That is the width of the function's range when the number alone \
            varies. `.argument`, `.item` and `.coordinate` count from 0, and `.name` says the \
            same in words. `plot` draws it as bars.",
        parameters: &[
            required("f", Type::FUNCTION, "from crisp values to a number"),
            ARGUMENTS,
        ],
        example: "print sensitivity(fn(h, r) = pi * r ^ 2 * h, 30 +/- 0.1, 2 +/- 0.1)",
        run: Run::Heeding(sensitivity),
    },
];

fn function(call: &Invocation<'_>) -> Result<Callable> {
    match call.value("f")? {
        Value::Function(function) => Ok(function),
        _ => Err(call.missing("f")),
    }
}

fn arguments(call: &Invocation<'_>, function: &Callable) -> Result<Vec<Option<Value>>> {
    let given: Vec<Value> = call.value("arguments")?.items().collect();
    let wanted = function.arity();
    match &given[..] {
        [] => Err(call.missing("arguments")),
        // `extend f (1, 2)` passes two numbers to a function of two.
        [point]
            if let Some(numbers) = point.as_crisp_point()
                && wanted == Some(numbers.len()) =>
        {
            Ok(numbers.iter().map(|&number| Some(number.into())).collect())
        }
        _ => Ok(given.into_iter().map(Some).collect()),
    }
}

/// The function's study, with its result for the crisp values.
fn study(call: &mut Invocation<'_>, reading: Reading) -> Result<(Study, Value)> {
    let function = function(call)?;
    let arguments = arguments(call, &function)?;
    let plan = Plan::new(&arguments, Repeats::Separate, reading)?;

    let given =
        |arguments: &[Option<Value>]| arguments.iter().flatten().cloned().collect::<Vec<Value>>();
    let at_centre = plan.arguments_at(&plan.centre())?;
    let crisp = call.apply_to_all(&function, given(&at_centre))?;
    let numbers = numbers_of(&crisp).map_err(|fault| at(fault, &function, &at_centre))?;

    let kept = call.keep(&function);
    let pattern = crisp.clone();
    let ask = move |arguments: &[Option<Value>]| {
        let mut numbers = Vec::new();
        let result = work::with_stack(|| kept.apply_to_all(given(arguments)))?;
        flatten(&result, &pattern, &mut numbers)
            .map_err(|fault| at(fault, &function, arguments))?;
        Ok(numbers)
    };

    // A function of a few plain numbers is likely to be cheap, and may well have several peaks.
    let is_number = |value: &Value| Type::FUZZY_NUMBER.accepts(value);
    let effort = if arguments.iter().flatten().all(is_number) {
        Effort::Thorough
    } else {
        Effort::Wary
    };
    Ok((Study::new(plan, numbers, ask).strict(effort), crisp))
}

/// Names the call whose result is at fault.
fn at(fault: Fault, function: &Callable, arguments: &[Option<Value>]) -> Fault {
    let shown: Vec<String> = arguments
        .iter()
        .flatten()
        .map(|value| brief(value, 7, 40))
        .collect();
    fault.within(&format!("of {}({})", function.name(), shown.join(", ")))
}

fn extend(call: &mut Invocation<'_>) -> Result<Value> {
    let reading = match (call.maybe("coverage", open_share)?, call.reading()) {
        (Some(share), _) => Reading::Confidence(share),
        (None, named) => named?
            .filter(|&named| named != Reading::Tracks)
            .unwrap_or(Reading::Envelope),
    };

    let (study, crisp) = study(call, reading)?;
    if crisp.len().is_none() && crisp.as_row().is_none() && !matches!(crisp, Value::Record(_)) {
        fail!(
            "the function must give a number, a point, a list or a record, but gives {}",
            crisp.describe();
            "for a condition, give 1 if it holds and 0 if not"
        );
    }
    let findings = study.under(reading)?;
    findings.report(call);
    findings.answers.in_form_of(&crisp)?.finite()
}

fn sensitivity(call: &mut Invocation<'_>) -> Result<Value> {
    let (study, crisp) = study(call, Reading::Envelope)?;
    if !Type::FUZZY_NUMBER.accepts(&crisp) {
        fail!(
            "the function must give one number, but gives {}", crisp.describe();
            "take one coordinate, item or field of it"
        );
    }
    let plan = study.plan();
    if let Some(note) = &plan.note {
        call.host.note(note);
    }

    let effect = |number: usize| Ok(study.ranges_by(number)?[0].width());
    let effects: Vec<Result<f64>> = (0..plan.free().len()).map_in_parallel(effect);
    let mut budget: Vec<_> = plan
        .free()
        .zip(effects.into_iter().collect::<Result<Vec<f64>>>()?)
        .collect();
    budget.sort_by_number(|own| -own.1);

    let function = function(call)?;
    let given = arguments(call, &function)?;
    let records = budget.into_iter().map(|(unknown, effect)| {
        let parameter = call.parameter_name(&function, unknown.argument);
        let mut name = parameter.unwrap_or_else(|| format!("argument {}", unknown.argument));
        if !unknown.role.is_empty() {
            name += &format!(": {} {}", unknown.role, unknown.item);
        } else if let Some(Value::Record(record)) = &given[unknown.argument]
            && record
                .fields
                .iter()
                .all(|(_, field)| field.as_row().is_some())
        {
            name += &format!(".{}", record.fields[unknown.item].0);
        } else if given[unknown.argument]
            .as_ref()
            .is_some_and(|value| value.as_row().is_none())
        {
            name += &format!("[{}]", unknown.item);
        }
        if let Some(axis) = unknown.coordinate {
            name += [".x", ".y", ".z"][axis];
        }

        let fields = [
            ("argument", unknown.argument.into()),
            ("item", unknown.item.into()),
            ("coordinate", unknown.coordinate.unwrap_or(0).into()),
            ("effect", effect.into()),
            ("name", Value::Text(name.into())),
        ];
        Ok(Value::record(MADE_BY_SCRIPT, fields))
    });
    list::collect(records)?.finite()
}
