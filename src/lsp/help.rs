//! Completion, hover and signatures, from the table of built-ins and the script's own names.

use super::document::Document;
use super::names::{Names, name_at};
use crate::assist::call::{self, Call};
use crate::assist::completion::complete;
use crate::assist::definitions::Definition;
use crate::eval::builtin::{Builtin, Parameter, Role};
use crate::eval::{Environment, Value, fields};
use crate::ops::{self, manual};
use crate::syntax::brackets::{Token, tokens};
use serde_json::{Value as Json, json};

/// The protocol's kinds of completion.
const FUNCTION: u8 = 3;
const FIELD: u8 = 5;
const VARIABLE: u8 = 6;
const OPTION: u8 = 10;
const CHOICE: u8 = 12;
const KEYWORD: u8 = 14;

fn call_before<'a>(names: &Names<'a>, offset: usize) -> Option<Call<'a>> {
    call::innermost(
        &names.document.text[..offset],
        |word| ops::find(word).is_some() || names.function(word).is_some(),
        |word| {
            names
                .find(word, false)
                .is_some_and(|(_, found)| found.parameters.is_none())
        },
    )
}

fn option_of(call: Option<Call<'_>>, name: &str) -> Option<&'static Parameter> {
    let longest = ops::find(call?.operation)?.variants().last()?;
    longest.options().find(|option| option.name == name)
}

fn explained(parameter: &Parameter) -> String {
    format!("{} — {}", manual::meaning(parameter), parameter.describe())
}

/// Only that the script's variables exist matters, since nothing has run.
fn environment(names: &Names<'_>) -> Environment {
    let mut environment = Environment::new(ops::all());
    for found in names.visible().filter(|found| found.parameters.is_none()) {
        environment.meaning_of(&found.name).variable = Some(Value::Bool(false));
    }
    environment
}

pub fn completion(document: &Document, offset: usize) -> Option<Json> {
    let typed = &document.text[..offset];
    if matches!(
        tokens(typed).last(),
        Some((Token::Comment | Token::Number, _))
    ) {
        return None;
    }

    let names = Names::new(document, offset);
    let mut found = complete(typed, &environment(&names));
    let is_field = typed[..found.start].ends_with('.');
    if is_field {
        found.candidates = fields::all_names().into_iter().map(String::from).collect();
    } else {
        let functions = names.visible().filter(|own| own.parameters.is_some());
        let fitting = functions.filter(|own| own.name.starts_with(&typed[found.start..]));
        found.candidates.extend(fitting.map(|own| own.name.clone()));
    }

    // An editor may have closed the quote already.
    let is_quoted =
        typed[found.start..].starts_with('"') && document.text[offset..].starts_with('"');
    let replaced = document.range(&(found.start..offset + usize::from(is_quoted)));
    let call = call_before(&names, found.start);

    let item = |word: &String| {
        let (kind, detail) = match (names.find(word, false), ops::find(word)) {
            _ if is_field => (FIELD, None),
            _ if word.starts_with('"') => (CHOICE, None),
            _ if let Some(name) = word.strip_suffix('=') => {
                (OPTION, option_of(call, name).map(explained))
            }
            (Some((_, own)), _) => (
                if own.parameters.is_some() {
                    FUNCTION
                } else {
                    VARIABLE
                },
                None,
            ),
            (_, Some(builtin)) => (FUNCTION, Some(builtin.summary.to_owned())),
            _ => (KEYWORD, None),
        };
        json!({
            "label": word,
            "kind": kind,
            "documentation": detail.unwrap_or_default(),
            "textEdit": { "range": replaced, "newText": word },
        })
    };

    // Other words fit once more is typed, so the editor must ask again.
    let items: Vec<Json> = found.candidates.iter().map(item).collect();
    Some(json!({ "isIncomplete": true, "items": items }))
}

/// Its line, with the comments just above it.
fn quoted(script: &Document, found: &Definition) -> String {
    let start = script.text[..found.place.start]
        .rfind('\n')
        .map_or(0, |end| end + 1);
    let above = script.text[..start].lines().rev();

    let mut lines: Vec<&str> = above
        .take_while(|line| line.trim_start().starts_with('#'))
        .collect();
    lines.reverse();
    lines.extend(script.text[start..].lines().next());
    lines.join("\n")
}

pub fn hover(document: &Document, offset: usize) -> Option<Json> {
    let place = name_at(document, offset)?;
    let names = Names::new(document, offset);
    let word = &document.text[place.clone()];
    let is_named = document.text[place.end..].starts_with('=');

    let (language, text) = match names.meant(&place) {
        Some((script, found)) => ("fzs", quoted(script, found)),
        None if document.text[..place.start].ends_with('.') => return None,
        None if is_named
            && let Some(option) = option_of(call_before(&names, place.start), word) =>
        {
            ("text", format!("{word}: {}", explained(option)))
        }
        None => ("text", manual::help(word, "fzs help").ok()?),
    };

    Some(json!({
        "contents": { "kind": "markdown", "value": format!("````{language}\n{}\n````", text.trim_end()) },
        "range": document.range(&place),
    }))
}

pub fn signature(document: &Document, offset: usize) -> Option<Json> {
    let names = Names::new(document, offset);
    let call = call_before(&names, offset)?;
    let position = call.earlier + usize::from(call.is_piped);

    let signatures: Vec<Json> = match names.function(call.operation) {
        Some((_, found)) => vec![of_function(found, call, position)],
        None => ops::find(call.operation)?
            .variants()
            .map(|builtin| of_builtin(builtin, call, position))
            .collect(),
    };
    let active = signatures[0]["activeParameter"].clone();
    Some(json!({ "signatures": signatures, "activeSignature": 0, "activeParameter": active }))
}

/// `words` are joined by `between`, and each is marked by its place in UTF-16 units.
fn labelled(
    mut label: String,
    between: &str,
    words: impl Iterator<Item = (String, String)>,
) -> (String, Vec<Json>) {
    let mut parameters = Vec::new();
    for (word, meaning) in words {
        label += if parameters.is_empty() { "" } else { between };
        let start = label.encode_utf16().count();
        label += &word;
        parameters.push(
            json!({ "label": [start, label.encode_utf16().count()], "documentation": meaning }),
        );
    }
    (label, parameters)
}

fn of_function(function: &Definition, call: Call<'_>, position: usize) -> Json {
    let own = function.parameters.as_deref().unwrap_or_default();
    let words = own.iter().map(|name| (name.clone(), String::new()));
    let (label, parameters) = labelled(format!("{}(", function.name), ", ", words);

    let named = own
        .iter()
        .position(|name| Some(name.as_str()) == call.option);
    json!({ "label": label + ")", "parameters": parameters, "activeParameter": named.unwrap_or(position) })
}

fn of_builtin(builtin: &Builtin, call: Call<'_>, position: usize) -> Json {
    let all = builtin.parameters;
    let words = all
        .iter()
        .map(|parameter| (parameter.placeholder(), explained(parameter)));
    let (label, parameters) = labelled(format!("{} ", builtin.name), " ", words);

    let takes = |(index, parameter): (usize, &Parameter)| match (call.option, parameter.role) {
        (Some(name), _) => parameter.name == name,
        (None, Role::Named) => false,
        (None, Role::Rest) => index <= position,
        (None, _) => index == position,
    };
    let active = all.iter().enumerate().position(takes).unwrap_or(all.len());
    json!({ "label": label, "documentation": builtin.summary, "parameters": parameters, "activeParameter": active })
}
