//! The whole diagnostic of each script in `scripts/refused.fzs`.

use crate::golden;
use crate::support::{quiet_session, root};

#[test]
fn refused_scripts_explain_themselves() {
    let scripts = std::fs::read_to_string(root().join("tests/scripts/refused.fzs")).unwrap();
    let report = |case: &str| {
        let (title, script) = case.split_once('\n').unwrap();
        let error = quiet_session().run("case.fzs", script).expect_err(title);
        assert!(error.position().is_some(), "{title}");
        format!("--- {title}\n{error}\n\n")
    };
    golden::compare(
        &root().join("tests/golden/diagnostics.txt"),
        &scripts
            .split("#--- ")
            .skip(1)
            .map(report)
            .collect::<String>(),
        0.0,
    );
}

#[test]
fn a_failed_script_leaves_the_session_as_it_was() {
    let mut session = quiet_session();
    session.run("first", "let a = 1").unwrap();
    let error = session
        .run("second", "let a = 2; let b = [(0, 0)]\nprint  1 / 0")
        .unwrap_err();
    assert_eq!(error.position(), Some((2, 8)));
    assert_eq!(session.get("a").unwrap().as_number(), Some(1.0));
    assert!(session.get("b").is_none() && session.get("it").is_none());
}
