//! `help`, from the table of built-ins.

use super::{FIRST, TOPICS, Topic};
use crate::base::words::{did_you_mean, is_slip_of};
use crate::base::{Fault, Result, fault};
use crate::eval::builtin::{Builtin, Parameter, Role};

const WIDTH: usize = 96;

/// The statements, which are no operations but are asked about like them.
const STATEMENTS: [(&str, &str); 15] = [
    (
        "let",
        "let name = value\n\nNames a value. A `let` inside a block outlives the block.",
    ),
    (
        "fn",
        "fn name(a, b) = value\n\
         fn name(a, b) { … }\n\n\
         Defines a function. It hides a built-in of its name, can be piped into, and can be passed \
         by name.\nThe value of a block is its last line, and its `let`s are its own.",
    ),
    (
        "while",
        "while condition { … }\n\nRepeats statements as long as the condition holds.",
    ),
    ("break", "break\n\nLeaves the innermost `for` or `while`."),
    (
        "continue",
        "continue\n\nGoes on to the next turn of the innermost `for` or `while`.",
    ),
    (
        "return",
        "return value\n\nLeaves a function at once, with this value.",
    ),
    (
        "import",
        "import \"file.fzs\"\n\nRuns another script once, and keeps what it defines.",
    ),
    (
        "for",
        "for x in list { … }\n\
         for a, b in zip(A, B) { … }\n\
         [f(x) for x in list if condition]\n\n\
         Repeats statements, or builds a list.",
    ),
    (
        "if",
        "if condition { … } else { … }\n\nChooses between statements, or between values.",
    ),
    (
        "print",
        "print a, b\n\n\
         Writes values, separated by a space. Numbers, points and lists read back as literals.",
    ),
    (
        "assert",
        "assert condition, \"message\"\n\n\
         Stops the script unless the condition holds. `~=` compares within 1e-9.",
    ),
    (
        "points",
        "points P = [(0, 0), (1, 2)]\n\
         fuzzy points P { (0, 0) (0.5, 0) (1, 0) }\n\n\
         Declares points. A table has a point a row, or with `fuzzy` or `type2` its tracks,\n\
         or with `intuitionistic` a point, μ and ν.",
    ),
    (
        "knots",
        "knots U = [0, 0, 0, fuzzy(0.4, 0.5, 0.6), 1, 1, 1]\n\n\
         Declares knots, and checks that no track falls.",
    ),
    (
        "weights",
        "weights W = [1, fuzzy(0.5, 1, 2), 1]\n\n\
         Declares weights, and checks that they are positive.",
    ),
    (
        "it",
        "it\n\n\
         The latest points, grid, curve or surface. An operation that is given no subject takes \
         `it`.",
    ),
];

fn wrapped(text: &str, indent: usize) -> String {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if indent + line.chars().count() + word.chars().count() < WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines.join(&format!("\n{:indent$}", ""))
}

/// What a parameter means, with its default.
pub fn meaning(parameter: &Parameter) -> String {
    let meaning = match parameter.role {
        Role::Subject => "the subject: piped in, or first, or `it`",
        _ => parameter.meaning,
    };
    match parameter.default_text() {
        Some(default) => format!("{meaning} (default {default})"),
        None => meaning.to_owned(),
    }
}

/// Every operation's name, by topic.
pub fn overview() -> String {
    let paragraph = |topic: &Topic| {
        let names: Vec<&str> = topic.builtins().map(|builtin| builtin.name).collect();
        format!("{}\n  {}\n", topic.title, wrapped(&names.join(" "), 2))
    };

    let topics: String = TOPICS.iter().map(paragraph).collect();
    let statements = STATEMENTS.map(|(name, _)| name).join(" ");
    let first = FIRST.map(|(_, names)| names.join(" ")).join(" ");
    format!(
        "To start with\n  {}\n{topics}Statements\n  {statements}\n",
        wrapped(&first, 2)
    )
}

/// An operation's signature, meaning and example, as asked for by this `command`.
pub fn help(name: &str, command: &str) -> Result<String> {
    if let Some((_, text)) = STATEMENTS.iter().find(|(statement, _)| *statement == name) {
        return Ok(format!("{text}\n"));
    }

    super::find(name)
        .map(entries)
        .ok_or_else(|| unknown(name, command))
}

/// One for each of its forms.
pub fn entries(builtin: &'static Builtin) -> String {
    let entries: Vec<String> = builtin.variants().map(entry).collect();
    entries.join("\n")
}

fn unknown(name: &str, command: &str) -> Fault {
    let operations = super::all()
        .map(|builtin| builtin.name)
        .filter(|own| is_slip_of(name, own));
    let statements = STATEMENTS.map(|(name, _)| name);
    let near = did_you_mean(name, operations.chain(statements));

    fault!("there is no operation `{name}`")
        .hint(near.unwrap_or(format!("`{command}` alone lists them")))
}

fn entry(builtin: &Builtin) -> String {
    let names = builtin
        .parameters
        .iter()
        .map(|parameter| parameter.name.len());
    let column = names.max().unwrap_or(0);
    let line = |parameter: &Parameter| {
        let text = format!("{} — {}", meaning(parameter), parameter.describe());
        format!(
            "  {:column$}  {}\n",
            parameter.name,
            wrapped(&text, column + 4)
        )
    };

    format!(
        "{}\n\n{}\n\n{}\nExample\n  {}\n",
        wrapped(&builtin.signature(), 4),
        wrapped(builtin.summary, 0),
        builtin.parameters.iter().map(line).collect::<String>(),
        builtin.example.replace('\n', "\n  ")
    )
}
