//! One named test for each case of the scripts in this folder.
//!
//! A case starts at `#--- name` and runs in a scratch folder, with a copy of
//! the `data/` beside its file. It must succeed, and its comments say what else
//! it must do:
//!
//! | comment | expects |
//! |---|---|
//! | `#> text` | the next printed line, but for the last digit of a number |
//! | `#> between a and b` | a line with one number in that range |
//! | `{329 ± 8}` in such a line | an estimate that near to the truth |
//! | `{holds 329 ± 8}` | a fuzzy number whose middle is so near, and whose range holds the truth |
//! | `#! error: a, b` | that this line fails, with these words |
//! | `#! warning: a, b` | a warning with these words |
//! | `#! quiet` | no warning |
//! | `#! wrote: a, b` | these files, none of them empty |

#[path = "../integration/similar.rs"]
mod similar;
mod truth;

use libtest_mimic::{Arguments, Failed, Trial};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut trials = Vec::new();

    for file in scripts_under(&root) {
        let group = file.strip_prefix(&root).unwrap().with_extension("");
        let text = fs::read_to_string(&file).unwrap().replace("\r\n", "\n");

        for case in format!("\n{text}").split("\n#--- ").skip(1) {
            let (name, script) = case.split_once('\n').unwrap();
            let script = script.to_owned();
            let data = file.with_file_name("data");
            let name = format!("{}: {name}", group.display());
            trials.push(Trial::test(name, move || run(&script, &data)));
        }
    }

    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn scripts_under(folder: &Path) -> Vec<PathBuf> {
    let mut scripts = Vec::new();
    for path in entries(folder) {
        if path.extension().is_some_and(|extension| extension == "fzs") {
            scripts.push(path);
        } else {
            scripts.extend(scripts_under(&path));
        }
    }
    scripts
}

/// The words after each `#! label:`, with the number of their line.
fn expected<'a>(script: &'a str, label: &str) -> Vec<(usize, &'a str)> {
    let marker = format!("#! {label}:");
    let mut found = Vec::new();
    for (index, line) in script.lines().enumerate() {
        if let Some((_, words)) = line.split_once(&marker) {
            found.extend(words.split(',').map(|word| (index + 1, word.trim())));
        }
    }
    found
}

fn require(holds: bool, complaint: String) -> Result<(), Failed> {
    if holds { Ok(()) } else { Err(complaint.into()) }
}

fn run(script: &str, data: &Path) -> Result<(), Failed> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    fs::create_dir(folder.join("data"))?;
    for file in entries(data) {
        fs::copy(&file, folder.join("data").join(file.file_name().unwrap()))?;
    }

    // A diagnostic quotes its line, and must not find the expected words there.
    let lines = script.lines().filter_map(|line| line.split("#!").next());
    fs::write(
        folder.join("case.fzs"),
        lines.collect::<Vec<_>>().join("\n"),
    )?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_fzs"));
    let output = command.arg("case.fzs").current_dir(folder).output()?;
    let printed = String::from_utf8(output.stdout)?;
    let said = String::from_utf8(output.stderr)?;

    let errors = expected(script, "error");
    let status = i32::from(!errors.is_empty());
    require(
        output.status.code() == Some(status),
        format!("{}\n{said}", output.status),
    )?;

    for (line, word) in errors {
        let report = said.rsplit("error:").next().unwrap_or_default();
        let place = format!("case.fzs:{line}:");
        require(report.contains(&place), format!("no {place} in\n{said}"))?;
        require(report.contains(word), format!("no `{word}` in\n{said}"))?;
    }
    for (_, word) in expected(script, "warning") {
        let warned = said.contains("warning:") && said.contains(word);
        require(warned, format!("no warning with `{word}` in\n{said}"))?;
    }
    let is_needless = script.contains("#! quiet") && said.contains("warning:");
    require(!is_needless, format!("a needless warning in\n{said}"))?;
    for (_, file) in expected(script, "wrote") {
        let written = fs::metadata(folder.join(file)).is_ok_and(|file| file.len() > 0);
        require(written, format!("{file} was not written"))?;
    }

    let wanted = script.lines().filter_map(|line| line.strip_prefix("#> "));
    let mut found = printed.lines();
    let wanted = wanted.map(|line| match found.next() {
        Some(found) if truth::is_met(line, found) == Some(true) => found,
        _ => line,
    });
    let wanted = wanted.collect::<Vec<_>>().join("\n");
    let difference = similar::first_difference(&wanted, &printed);
    difference.map_or(Ok(()), |difference| Err(difference.into()))
}
