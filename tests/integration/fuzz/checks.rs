//! What must be true of any run, whatever its input.

use fzs::{Diagnostic, Session, Value};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How fzs writes a number that is infinite or NaN.
const NOT_FINITE: &str = "more than 1e308";
/// Rust's words for such numbers, and traces of `Debug` and of panics.
const RUST_WORDS: [&str; 8] = [
    "NaN", "inf", "Some", "None", "Ok", "Err", "unwrap", "panicked",
];

/// Says what is wrong.
type Checked<T = ()> = Result<T, String>;

/// Runs `code`, and tells whether it got as far as a result. `file` is the
/// text that it loads, which a message may quote.
pub fn run(session: &mut Session, code: &str, file: &str) -> Checked<bool> {
    let before = variables(session, code);
    let attempt = AssertUnwindSafe(|| match session.run("fuzz", code) {
        Ok(last) => {
            last.as_ref().map_or(Ok(()), check_finite)?;
            Ok(true)
        }
        Err(error) => {
            check_position(&error, code)?;
            check_wording(&error, &format!("{code}\n{file}"))?;
            if variables(session, code) != before {
                return Err("an error changed a variable".into());
            }
            Ok(false)
        }
    });
    catch_unwind(attempt).unwrap_or_else(|_| Err("a panic".into()))
}

fn words(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.filter(|word| !word.is_empty()).collect()
}

/// The printed values of `it` and of every name that `code` could set.
fn variables(session: &Session, code: &str) -> Vec<Option<String>> {
    let mut names = vec!["it"];
    for pair in words(code).windows(2) {
        if ["let", "for", "points", "knots", "weights"].contains(&pair[0]) {
            names.push(pair[1]);
        }
    }

    let printed = |name| session.get(name).map(|value| value.to_string());
    names.into_iter().map(printed).collect()
}

fn check_finite(value: &Value) -> Checked {
    // A shape prints only a summary, so its control points are read too.
    let control = value.field("control");
    let numbers = value
        .numbers()
        .or(control.as_ref().and_then(Value::numbers));
    if let Some(number) = numbers.into_iter().flatten().find(|x| !x.is_finite()) {
        return Err(format!("the result holds {number}"));
    }

    if value.to_string().contains(NOT_FINITE) {
        return Err(format!("the result prints `{NOT_FINITE}`"));
    }
    Ok(())
}

fn check_position(error: &Diagnostic, code: &str) -> Checked {
    // The cause may lie in a function from an earlier script, but its call cannot.
    let call = error.hints().iter().find_map(|hint| {
        let (line, column) = hint.strip_prefix("called at fuzz:")?.split_once(':')?;
        Some((line.parse().ok()?, column.parse().ok()?))
    });
    let Some((line, column)) = call.or(error.position()) else {
        return Err(format!("no position: {error}"));
    };

    let code = code.replace("\r\n", "\n");
    let text = code.split(['\n', '\r']).nth(line.wrapping_sub(1));
    if text.is_some_and(|text| (1..=text.chars().count()).contains(&column)) {
        Ok(())
    } else {
        Err(format!("{line}:{column} is outside the script: {error}"))
    }
}

fn check_wording(error: &Diagnostic, input: &str) -> Checked {
    if error.message().trim().is_empty() {
        return Err("an empty message".into());
    }

    let said = format!("{}\n{}", error.message(), error.hints().join("\n"));
    let is_foreign = |word: &&str| RUST_WORDS.contains(word) && !input.contains(word);
    if let Some(word) = words(&said).into_iter().find(is_foreign) {
        return Err(format!("`{word}` in a message: {said}"));
    }

    // Only a count can truly be that large.
    let uncounted = said.replace(&format!("would make {NOT_FINITE}"), "");
    if uncounted.contains(NOT_FINITE) {
        return Err(format!("`{NOT_FINITE}` in a message: {said}"));
    }

    let report = error.to_string();
    if !report.contains(error.message().trim()) || !report.contains("╭─[") {
        return Err(format!(
            "the report lacks its message or its line: {report}"
        ));
    }
    Ok(())
}
