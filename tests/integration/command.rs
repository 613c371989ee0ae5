//! Arguments, exit statuses and limits.

use crate::support::{FZS, Scratch, outcome};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

#[test]
fn a_script_runs_from_a_file_from_code_and_from_a_pipe() {
    let scratch = Scratch::new().file(
        "in/a.fzs",
        "print 1 / 3; [(0, 0), (1, 1)] |> save 'new/p.csv'",
    );
    scratch.run(&["in/a.fzs"]).prints("0.3333333333");
    assert_eq!(scratch.read("in/new/p.csv"), "x,y\n0,0\n1,1\n");
    scratch
        .run(&["run", "in/a.fzs", "--digits", "3"])
        .prints("0.333");
    scratch
        .run(&["-e", "print (1, sin(pi)), -0", "--timings"])
        .prints("(1, 0) 0")
        .says("total");
    outcome(scratch.command(&[]), "print [1,\n2]").prints("[1, 2]");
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
    let code = "print [(1, 2.5), (40, 2e17)], (1e9, 2e-6), [(sin(pi), sin(pi)), (1, 1)], (5e6, 5e6 * sin(pi))";
    Scratch::new()
        .eval(code)
        .prints("[(1, 2.5), (40, 2e17)] (1000000000, 2e-6) [(0, 0), (1, 1)] (5000000, 0)");
}

#[test]
fn set_replaces_a_top_level_let() {
    let scratch = Scratch::new().file(
        "a.fzs",
        "let alpha = 1 / 0; let file = 'x'; print alpha * 2, file",
    );
    scratch
        .run(&[
            "a.fzs",
            "--set",
            "alpha=1 +/- 1",
            "--set",
            "file=data/b.csv",
        ])
        .prints("fuzzy(0, 2, 4) data/b.csv");
    scratch
        .run(&["a.fzs", "--set", "alpha=1", "--set", "file=2020-01-05"])
        .prints("2 2020-01-05");
    scratch
        .run(&["a.fzs", "--set", "alpah=1"])
        .fails(2, "did you mean `alpha`");
}

#[test]
fn check_reports_every_name_and_runs_nothing() {
    let scratch = Scratch::new()
        .file("bad.fzs", "print 1\nbspline Q degre=2")
        .file("good.fzs", "fn f(x) = x + later\nlet later = 1 / 0");
    assert_eq!(
        scratch
            .run(&["check", "bad.fzs"])
            .fails(1, "bad.fzs:2:9")
            .says("`degree`")
            .stdout,
        ""
    );
    scratch.run(&["check", "good.fzs"]).prints("");
}

#[test]
fn help_and_wrong_usage() {
    let scratch = Scratch::new();
    assert!(
        scratch
            .run(&["help", "cut"])
            .succeeds()
            .stdout
            .starts_with("cut VALUE ALPHA [beta=…]")
    );
    assert!(
        scratch
            .run(&["completions", "bash"])
            .succeeds()
            .stdout
            .contains("--digits")
    );
    scratch.run(&["help", "bsplin"]).fails(2, "`bspline`");
    scratch
        .run(&["--digits", "0", "-e", "1"])
        .fails(2, "--digits");
    scratch.run(&["none.fzs"]).fails(1, "none.fzs");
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
#[cfg(target_os = "linux")]
fn limits_are_refused_under_a_memory_cap() {
    let surface = "let s = [[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]] |> bezier\n";
    let cases = [
        ("#".repeat((16 << 20) + 1), "16 MiB"),
        (
            format!("print {}1{}", "(".repeat(5000), ")".repeat(5000)),
            "200",
        ),
        (format!("print {}1", "-".repeat(5000)), "200"),
        (format!("print 2{}", "^2".repeat(5000)), "200"),
        (format!("print [1]{}", "[0]".repeat(5000)), "200"),
        (format!("let a = {}true", "if ".repeat(100_000)), "error"),
        (
            format!(
                "let a = 1; print {}*{}",
                "a -(f 1 -(".repeat(90),
                "))".repeat(90)
            ),
            "cannot stand here",
        ),
        ("fn f(x) = f(x); f(1)".into(), "200"),
        (
            "let a = ['x']; for i in range(300) { let a = [a] }".into(),
            "200",
        ),
        (
            "let a = ['x']; for i in range(99) { let a = [a, a] }".into(),
            "50 million",
        ),
        (
            "let a = 'x'; for i in range(99) { let a = '{a}{a}' }".into(),
            "16 MiB",
        ),
        ("[(i, 0) for i in range(102)] |> bezier".into(), "100"),
        ("range(1e300)".into(), "50 million"),
        (
            "[(i, j) for i in range(1e5) for j in range(1e5)]".into(),
            "50 million",
        ),
        (
            "[[(i, j) for j in range(1e5)] for i in range(1e5)]".into(),
            "50 million",
        ),
        (format!("{surface}s |> sample 1e5 1e5"), "50 million"),
        (
            format!("{surface}s |> save 'a.asc' cell=1e-9"),
            "50 million",
        ),
        (
            format!("{surface}s |> save 'a.stl' samples=1e6"),
            "50 million",
        ),
        (
            format!("{surface}s |> plot 'a.png' size=(1e6, 1e6)"),
            "8000",
        ),
        (format!("{surface}s.control |> bin 1e6 1e6"), "50 million"),
        (
            format!("{surface}s.control |> fit_surface cells=5000"),
            "4 million",
        ),
        (format!("{surface}s |> sample 7000 7000"), "out of memory"),
    ];
    for (script, words) in cases {
        let scratch = Scratch::new().file("a.fzs", script);
        let mut capped = Command::new("sh");
        capped
            .args(["-c", "ulimit -v 600000; exec \"$0\" \"$1\"", FZS])
            .arg(scratch.path("a.fzs"))
            .env("RAYON_NUM_THREADS", "2");
        outcome(capped, "").fails(1, words);
    }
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
        std::fs::write(scratch.path("new"), text).unwrap();
        std::fs::rename(scratch.path("new"), scratch.path(name)).unwrap();
    };
    assert_eq!(results.next().unwrap(), "1");
    replace("p.csv", "77,2\n");
    assert_eq!(results.next().unwrap(), "77");
    replace("a.fzs", "print (");
    assert!(notes.any(|line| line.contains("never closed")));
    replace("a.fzs", "print 'mended'");
    assert_eq!(results.next().unwrap(), "mended");
    child.kill().unwrap();
    child.wait().unwrap();
}
