//! The whole diagnostic of each script in `scripts/refused.fzs`.

use crate::golden;
use crate::support::{quiet_session, root, source};

#[test]
fn refused_scripts_explain_themselves() {
    let mut reports = String::new();
    for case in source("tests/scripts/refused.fzs").split("#--- ").skip(1) {
        let (title, script) = case.split_once('\n').unwrap();
        let error = quiet_session().run("case.fzs", script).expect_err(title);
        assert!(error.position().is_some(), "{title} has no position");
        reports += &format!("--- {title}\n{error}\n\n");
    }

    golden::compare_text(&root().join("tests/golden/diagnostics.txt"), &reports);
}

#[test]
fn an_error_gives_its_line_and_column() {
    let error = quiet_session()
        .run("", "let a = 2\nprint  1 / 0")
        .unwrap_err();
    assert_eq!(error.position(), Some((2, 8)));
}

#[test]
fn a_failed_script_leaves_the_session_as_it_was() {
    let mut session = quiet_session();
    session.run("first", "let a = 1").unwrap();

    let failing = "let a = 2; let b = [(0, 0)]\nprint 1 / 0";
    session.run("second", failing).unwrap_err();

    assert_eq!(session.get("a").unwrap().as_number(), Some(1.0));
    assert!(session.get("b").is_none(), "`b` is defined");
    assert!(session.get("it").is_none(), "`it` is defined");
}
