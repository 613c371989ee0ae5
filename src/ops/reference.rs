//! The reference page, from the table of built-ins and what their examples print.

use super::generated::assert_current;
use super::manual::meaning;
use super::{TOPICS, Topic};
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
    let mut page = format!("{INTRODUCTION}| topic | operations |\n|---|---|\n");
    page.extend(TOPICS.iter().map(index_row));

    for topic in TOPICS {
        page += &format!("\n## {}\n", topic.title);
        for builtin in topic.builtins() {
            page += &format!("\n### {}\n", builtin.name);
            page.extend(builtin.variants().map(|variant| entry(variant, folder)));
        }
    }
    page
}

fn index_row(topic: &Topic) -> String {
    let link = |builtin: &Builtin| format!("[`{0}`](#{0})", builtin.name);
    let links: Vec<String> = topic.builtins().map(link).collect();
    format!("| {} | {} |\n", topic.title, links.join(" "))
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
