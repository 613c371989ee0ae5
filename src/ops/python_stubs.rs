//! The types of the Python module's operations, from the table of built-ins.

use super::generated::assert_current;
use crate::eval::Type;
use crate::eval::builtin::Parameter;
use crate::{Operation, Passing};

const HEAD: &str = "# Generated from src/ops/ by `FZS_UPDATE=1 cargo test`.
from typing import Any, Literal

from ._types import Data, Function, Number, Text

";

fn annotation(parameter: &Parameter) -> String {
    let takes = parameter.takes;
    let text = match parameter.choices {
        [] => "Text".into(),
        choices => format!("Literal{choices:?}"),
    };
    let simple = [
        (Type::NUMBER, "Number".into()),
        (Type::TEXT, text),
        (Type::BOOL, "bool".into()),
        (Type::FUNCTION, "Function".into()),
    ];

    let all = simple
        .iter()
        .fold(Type::NUMBER, |all, (one, _)| all.or(*one));
    let taken = simple.into_iter().filter(|(one, _)| takes.overlaps(*one));
    let mut names: Vec<String> = taken.map(|(_, name)| name).collect();
    names.extend((takes.or(all) != all).then(|| "Data".into()));
    names.join(" | ")
}

fn parameters(operation: Operation) -> Vec<String> {
    let mut words = Vec::new();
    let mut is_by_name = false;
    for (name, passing) in operation.parameters() {
        let known = operation
            .0
            .parameters
            .iter()
            .find(|known| known.name == name);
        let takes = known.map_or("Any".into(), annotation);
        if passing == Passing::Named && !is_by_name {
            words.push("*".into());
        }
        is_by_name |= matches!(passing, Passing::Named | Passing::Rest);

        words.push(match passing {
            Passing::Subject => format!("{name}: {takes}, /"),
            Passing::Required => format!("{name}: {takes}"),
            Passing::Optional | Passing::Named => format!("{name}: {takes} | None = ..."),
            Passing::Rest => format!("*{name}: Any"),
            Passing::AnyNames => format!("**{name}: Any"),
        });
    }
    words
}

fn definition(operation: Operation, parameters: &[String], indent: &str) -> String {
    let summary = operation
        .0
        .summary
        .replace('\\', "\\\\")
        .replace('"', "\\\"");
    format!(
        "{indent}def {}({}) -> Any:\n{indent}    \"\"\"{summary}\"\"\"\n",
        operation.name(),
        parameters.join(", ")
    )
}

fn method(operation: Operation) -> String {
    let mut parameters = parameters(operation);
    parameters.drain(..usize::from(!parameters[0].starts_with('*')));
    parameters.insert(0, "self".into());
    definition(operation, &parameters, "    ")
}

#[test]
fn the_stubs_are_current() {
    let function = |operation| definition(operation, &parameters(operation), "");
    let functions: String = Operation::all().map(function).collect();
    let stages = Operation::all().filter(|operation| operation.is_stage());
    let methods: String = stages.map(method).collect();
    assert_current(
        "python/fzs/_operations.pyi",
        &format!("{HEAD}{functions}\nclass Methods:\n{methods}"),
    );
}
