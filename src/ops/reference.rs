//! The reference page, from the table of built-ins and what their examples print.

use super::generated::assert_current;
use super::manual::meaning;
use super::{FIRST, TOPICS};
use crate::Session;
use crate::eval::builtin::{Builtin, Parameter};
use std::fs::{self, File};
use std::path::Path;

const INTRODUCTION: &str = "# Reference\n\n\
    Every built-in operation; `fzs help NAME` shows the same. \
    Lines that start with `#>` are what the example prints.\n\
    This page is generated from `src/ops/` by `FZS_UPDATE=1 cargo test`.\n\n";

/// The examples run in `folder`.
fn page(folder: &Path) -> String {
    let mut page = format!("{INTRODUCTION}## Twenty to start with\n\n| to | use |\n|---|---|\n");
    page.extend(FIRST.map(|(purpose, names)| index_row(purpose, names.iter().copied())));

    page += "\n## All, by topic\n\n| topic | operations |\n|---|---|\n";
    page.extend(
        TOPICS
            .iter()
            .map(|topic| index_row(topic.title, topic.builtins().map(|builtin| builtin.name))),
    );

    for topic in TOPICS {
        page += &format!("\n## {}\n", topic.title);
        for builtin in topic.builtins() {
            page += &format!("\n### {}\n", builtin.name);
            page.extend(builtin.variants().map(|variant| entry(variant, folder)));
        }
    }
    page
}

fn index_row<'a>(title: &str, names: impl Iterator<Item = &'a str>) -> String {
    let link = |name: &str| format!("[`{0}`](#{0})", super::find(name).unwrap().name);
    let links: Vec<String> = names.map(link).collect();
    format!("| {title} | {} |\n", links.join(" "))
}

fn entry(builtin: &Builtin, folder: &Path) -> String {
    let signature = builtin.signature();
    let summary = builtin.summary;
    let rows: String = builtin.parameters.iter().map(parameter_row).collect();

    let example = builtin.example;
    let printed = run_example(builtin, folder);
    let output: String = printed.lines().map(|line| format!("#> {line}\n")).collect();

    format!(
        "\n`{signature}`\n\n{summary}\n\n\
         | parameter | takes | meaning |\n|---|---|---|\n{rows}\n\
         ```fzs\n{example}\n{output}```\n"
    )
}

fn parameter_row(parameter: &Parameter) -> String {
    let takes = parameter.describe();
    let meaning = meaning(parameter).replace('|', "\\|");
    format!("| `{}` | {takes} | {meaning} |\n", parameter.name)
}

/// What the example prints.
fn run_example(builtin: &Builtin, folder: &Path) -> String {
    assert!(builtin.example.contains(builtin.name));

    let printed = folder.join("printed");
    let mut session = Session::new()
        .with_folder(folder)
        .with_warnings(drop)
        .with_output(File::create(&printed).unwrap());
    session.run(builtin.name, builtin.example).unwrap();
    fs::read_to_string(&printed).unwrap()
}

#[test]
fn every_example_runs_and_the_reference_page_is_current() {
    let folder = tempfile::tempdir().unwrap();
    assert_current("docs/reference.md", &page(folder.path()));
}
