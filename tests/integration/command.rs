//! Arguments and exit statuses.

use crate::support::{Scratch, assert_contains, outcome};
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn a_script_runs_from_a_file() {
    let scratch = Scratch::new().file("a.fzs", "print 1 / 3");
    scratch.run(&["a.fzs"]).prints("0.3333333333");
}

#[test]
fn a_script_runs_from_code() {
    Scratch::new()
        .eval("print (1, sin(pi)), -0")
        .prints("(1, 0) 0");
}

#[test]
fn a_script_runs_from_a_pipe() {
    outcome(Scratch::new().command(&[]), "print [1,\n2]").prints("[1, 2]");
}

#[test]
fn paths_start_at_the_scripts_folder() {
    let scratch = Scratch::new().file("in/a.fzs", "[(0, 0), (1, 1)] |> save 'new/p.csv'");
    scratch.run(&["in/a.fzs"]).succeeds();
    assert_eq!(scratch.read("in/new/p.csv"), "x,y\n0,0\n1,1\n");
}

#[test]
fn digits_sets_the_precision() {
    let scratch = Scratch::new().file("a.fzs", "print 1 / 3");
    scratch
        .run(&["run", "a.fzs", "--digits", "3"])
        .prints("0.333");
}

#[test]
fn timings_go_to_standard_error() {
    Scratch::new()
        .run(&["-e", "print 1", "--timings"])
        .prints("1")
        .says("total");
}

#[test]
fn a_script_may_be_utf16_with_windows_line_ends() {
    let bytes: Vec<u8> = "\u{feff}let α\u{a0}= −1\r\nprint α\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    Scratch::new()
        .file("a.fzs", bytes)
        .run(&["a.fzs"])
        .prints("-1");
}

#[test]
fn only_noise_prints_as_zero() {
    let code = "print [(1, 2.5), (40, 2e17)], (1e9, 2e-6), \
        [(sin(pi), sin(pi)), (1, 1)], (5e6, 5e6 * sin(pi))";
    Scratch::new()
        .eval(code)
        .prints("[(1, 2.5), (40, 2e17)] (1000000000, 2e-6) [(0, 0), (1, 1)] (5000000, 0)");
}

fn script_with_settings() -> Scratch {
    let script = "let alpha = 1 / 0; let file = 'x'; print alpha * 2, file";
    Scratch::new().file("a.fzs", script)
}

#[test]
fn set_replaces_a_top_level_let() {
    script_with_settings()
        .run(&["a.fzs", "--set", "alpha=1 +/- 1"])
        .prints("fuzzy(0, 2, 4) x");
}

#[test]
fn set_takes_a_path_without_quotes() {
    script_with_settings()
        .run(&["a.fzs", "--set", "alpha=1", "--set", "file=data/b.csv"])
        .prints("2 data/b.csv");
}

#[test]
fn set_keeps_a_date_as_text() {
    script_with_settings()
        .run(&["a.fzs", "--set", "alpha=1", "--set", "file=2020-01-05"])
        .prints("2 2020-01-05");
}

#[test]
fn set_suggests_the_nearest_name() {
    script_with_settings()
        .run(&["a.fzs", "--set", "alpah=1"])
        .fails(2, "did you mean `alpha`");
}

#[test]
fn check_reports_every_name_and_prints_nothing() {
    let scratch = Scratch::new().file("bad.fzs", "print 1\nbspline Q degre=2");
    let checked = scratch.run(&["check", "bad.fzs"]);
    assert_eq!(checked.stdout, "");
    checked.fails(1, "bad.fzs:2:9").says("`degree`");
}

#[test]
fn check_evaluates_nothing_and_knows_later_names() {
    let scratch = Scratch::new().file("good.fzs", "fn f(x) = x + later\nlet later = 1 / 0");
    scratch.run(&["check", "good.fzs"]).prints("");
}

#[test]
fn help_starts_with_the_usage() {
    let help = Scratch::new().run(&["help", "cut"]).succeeds().stdout;
    assert!(help.starts_with("cut VALUE ALPHA [beta=…]"), "{help}");
}

#[test]
fn help_suggests_the_nearest_operation() {
    Scratch::new()
        .run(&["help", "bsplin"])
        .fails(2, "`bspline`");
}

#[test]
fn completions_know_the_flags() {
    let script = Scratch::new().run(&["completions", "bash"]).succeeds();
    assert_contains(&script.stdout, "--digits");
}

#[test]
fn a_flag_out_of_range_is_wrong_usage() {
    Scratch::new()
        .run(&["--digits", "0", "-e", "1"])
        .fails(2, "--digits");
}

#[test]
fn a_missing_script_is_named() {
    Scratch::new().run(&["none.fzs"]).fails(1, "none.fzs");
}

#[test]
fn a_closed_pipe_is_no_error_and_loses_no_file() {
    let scratch = Scratch::new();
    let mut child = scratch
        .command(&["-e", "print range(200000); [(0, 0)] |> save 'p.csv'"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut String::new())
        .unwrap();

    assert!(child.wait().unwrap().success());
    assert_eq!(scratch.read("p.csv"), "x,y\n0,0\n");
}

#[test]
fn a_long_sum_is_not_deep() {
    Scratch::new()
        .file("a.fzs", format!("print 0{}", " + 1".repeat(20_000)))
        .run(&["a.fzs"])
        .prints("20000");
}

#[test]
fn watch_follows_renames_errors_and_loaded_files() {
    let scratch = Scratch::new()
        .file("a.fzs", "print load('p.csv')[0].x")
        .file("p.csv", "1,2\n");
    let mut child = scratch
        .command(&["run", "--watch", "a.fzs"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut results = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let mut notes = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);

    let replace = |name, text| {
        fs::write(scratch.path("new"), text).unwrap();
        fs::rename(scratch.path("new"), scratch.path(name)).unwrap();
    };

    assert_eq!(results.next().unwrap(), "1");

    replace("p.csv", "77,2\n");
    assert_eq!(results.next().unwrap(), "77");

    replace("a.fzs", "print (");
    assert!(notes.any(|line| line.contains("never closed")));

    replace("b.fzs", "let word = 'imported'");
    replace("a.fzs", "import 'b.fzs'\nprint word");
    assert_eq!(results.next().unwrap(), "imported");

    replace("b.fzs", "let word = 'mended'");
    assert_eq!(results.next().unwrap(), "mended");

    child.kill().unwrap();
    child.wait().unwrap();
}
