//! `help` and the reference page, both from the table of built-ins.

use super::TOPICS;
use crate::base::words::did_you_mean;
use crate::base::{Result, fault};
use crate::eval::builtin::{Builtin, Parameter, Role};

const WIDTH: usize = 96;

/// The statements, which are no operations but are asked about like them.
const STATEMENTS: [(&str, &str); 10] = [
    (
        "let",
        "let name = value\n\nNames a value. A `let` inside a block outlives the block.",
    ),
    (
        "fn",
        "fn name(a, b) = value\n\nDefines a function. It hides a built-in of its name, can be piped into, and can be passed by name.",
    ),
    (
        "for",
        "for x in list { … }\n[f(x) for x in list if condition]\n\nRepeats statements, or builds a list.",
    ),
    (
        "if",
        "if condition { … } else { … }\n\nChooses between statements, or between values.",
    ),
    (
        "print",
        "print a, b\n\nWrites values, separated by a space. Numbers, points and lists read back as literals.",
    ),
    (
        "assert",
        "assert condition, \"message\"\n\nStops the script unless the condition holds. `~=` compares within 1e-9.",
    ),
    (
        "points",
        "points P = [(0, 0), (1, 2)]\nfuzzy points P { (0, 0) (0.5, 0) (1, 0) }\n\nDeclares points. A table has a point a row, or with `fuzzy` or `type2` its tracks,\nor with `intuitionistic` a point, μ and ν.",
    ),
    (
        "knots",
        "knots U = [0, 0, 0, fuzzy(0.4, 0.5, 0.6), 1, 1, 1]\n\nDeclares knots, and checks that no track falls.",
    ),
    (
        "weights",
        "weights W = [1, fuzzy(0.5, 1, 2), 1]\n\nDeclares weights, and checks that they are positive.",
    ),
    (
        "it",
        "it\n\nThe latest points, grid, curve or surface. An operation that is given no subject takes `it`.",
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

fn meaning(parameter: &Parameter) -> String {
    let meaning = if parameter.role == Role::Subject {
        "the subject: piped in, or first, or `it`"
    } else {
        parameter.meaning
    };
    meaning.to_owned()
        + &parameter
            .default_text()
            .map(|default| format!(" (default {default})"))
            .unwrap_or_default()
}

/// Every operation's name, by topic.
pub fn overview() -> String {
    let topic = |topic: &super::Topic| {
        format!(
            "{}\n  {}\n",
            topic.title,
            wrapped(
                &topic
                    .builtins()
                    .map(|builtin| builtin.name)
                    .collect::<Vec<_>>()
                    .join(" "),
                2
            )
        )
    };
    let statements = STATEMENTS.map(|(name, _)| name).join(" ");
    format!(
        "{}Statements\n  {statements}\n",
        TOPICS.iter().map(topic).collect::<String>()
    )
}

/// An operation's signature, meaning and example.
pub fn help(name: &str) -> Result<String> {
    if let Some((_, text)) = STATEMENTS.iter().find(|(statement, _)| *statement == name) {
        return Ok(format!("{text}\n"));
    }
    let builtin = super::find(name).ok_or_else(|| {
        let near = did_you_mean(
            name,
            super::all()
                .map(|builtin| builtin.name)
                .chain(STATEMENTS.map(|(name, _)| name)),
        );
        fault!("there is no operation `{name}`")
            .hint(near.unwrap_or("`help` alone lists them".into()))
    })?;
    Ok(builtin
        .variants()
        .map(entry)
        .collect::<Vec<String>>()
        .join("\n"))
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

/// The reference page, with what `run` says that each example prints.
#[cfg(test)]
pub fn reference(run: impl Fn(&Builtin) -> String) -> String {
    let entry = |builtin: &Builtin| {
        let row = |p: &Parameter| {
            format!(
                "| `{}` | {} | {} |\n",
                p.name,
                p.describe(),
                meaning(p).replace('|', "\\|")
            )
        };
        let output: String = run(builtin)
            .lines()
            .map(|line| format!("#> {line}\n"))
            .collect();
        format!(
            "\n`{}`\n\n{}\n\n| parameter | takes | meaning |\n|---|---|---|\n{}\n```fzs\n{}\n{output}```\n",
            builtin.signature(),
            builtin.summary,
            builtin.parameters.iter().map(row).collect::<String>(),
            builtin.example
        )
    };
    let entry = |builtin: &'static Builtin| {
        let variants: String = builtin.variants().map(&entry).collect();
        format!("\n### {}\n{variants}", builtin.name)
    };
    let link = |builtin: &Builtin| format!("[`{0}`](#{0})", builtin.name);
    let index = TOPICS.iter().map(|topic| {
        format!(
            "| {} | {} |\n",
            topic.title,
            topic.builtins().map(link).collect::<Vec<_>>().join(" ")
        )
    });
    let topics = TOPICS.iter().map(|topic| {
        format!(
            "\n## {}\n{}",
            topic.title,
            topic.builtins().map(entry).collect::<String>()
        )
    });
    format!(
        "# Reference\n\nEvery built-in operation; `fzs help NAME` shows the same. Lines that start with `#>` are what the example prints.\n\
         This page is generated from `src/ops/` by `FZS_UPDATE=1 cargo test`.\n\n| topic | operations |\n|---|---|\n{}{}",
        index.collect::<String>(),
        topics.collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use std::path::Path;
    use std::{env, fs};

    fn assert_current(file: &str, fresh: &str) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
        if env::var_os("FZS_UPDATE").is_some() {
            fs::write(&path, fresh).unwrap();
        }
        assert!(
            fs::read_to_string(path).unwrap() == fresh,
            "{file} is stale: run `FZS_UPDATE=1 cargo test`"
        );
    }

    #[test]
    fn every_example_runs_and_the_reference_page_is_current() {
        let folder = tempfile::tempdir().unwrap();
        let printed = folder.path().join("printed");
        let page = super::reference(|builtin| {
            assert!(builtin.example.contains(builtin.name));
            let session = crate::Session::new()
                .with_folder(folder.path())
                .with_warnings(drop);
            session
                .with_output(fs::File::create(&printed).unwrap())
                .run(builtin.name, builtin.example)
                .unwrap();
            fs::read_to_string(&printed).unwrap()
        });
        assert_current("docs/reference.md", &page);
    }

    #[test]
    fn the_editor_grammar_is_current() {
        let words = |words: Vec<&str>| format!("\\b({})\\b", words.join("|"));
        let rule = |name: &str, pattern: &str| serde_json::json!({ "name": format!("{name}.fzs"), "match": pattern });
        let text = |quote: &str| {
            let patterns = [
                rule("constant.character.escape", r"\{\{|\}\}"),
                rule("variable.other", r"\{[\w.]+\}"),
            ];
            serde_json::json!({ "name": "string.quoted.fzs", "begin": quote, "end": format!("{quote}|$"), "patterns": patterns })
        };
        let patterns = [
            rule("comment.line.number-sign", "#.*$"),
            text("\""),
            text("'"),
            rule(
                "constant.numeric",
                r"(?<!\w)(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?",
            ),
            rule(
                "constant.language",
                &words(vec!["true", "false", "pi", "it"]),
            ),
            rule("keyword.control", &words(crate::syntax::KEYWORDS.into())),
            rule(
                "storage.type",
                &format!(
                    r"\b(({})\s+)?(points|knots|weights)(?=\s+\w+\s*[={{])",
                    crate::fuzzy::Spelling::words().join("|")
                ),
            ),
            rule("variable.other.member", r"(?<=\.)\w+"),
            rule("variable.parameter", r"\b\w+(?==[^=])"),
            rule(
                "support.function",
                &words(crate::ops::all().map(|builtin| builtin.name).collect()),
            ),
            rule("keyword.operator", r"\|>|\+/-|±|[~=!<>]=|[-+*/%^<>=]"),
        ];
        let grammar = serde_json::json!({ "name": "fzs", "scopeName": "source.fzs", "fileTypes": ["fzs"], "patterns": patterns });
        assert_current("editors/fzs.tmLanguage.json", &format!("{grammar:#}\n"));
    }
}
