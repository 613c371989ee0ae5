//! The REPL under a pseudo-terminal.
#![cfg(unix)]

use crate::support::Scratch;
use rexpect::session::{PtySession, spawn_command};

struct Repl(PtySession);

impl Repl {
    fn start(scratch: &Scratch) -> Self {
        let mut command = scratch.command(&[]);
        command.env("TERM", "xterm").env("NO_COLOR", "1");
        let mut repl = Self(spawn_command(command, Some(60_000)).unwrap());
        repl.await_prompt();
        repl
    }

    /// The editor turns bracketed paste on just before it reads.
    fn await_prompt(&mut self) -> String {
        self.0.exp_string("\x1b[?2004h").unwrap()
    }

    fn keys(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    #[track_caller]
    fn answers(&mut self, keys: &str, expected: &str) {
        self.keys(&format!("{keys}\r"));
        self.0.exp_string("\x1b[?2004l").unwrap();
        // rexpect hands each byte over as a character.
        let answer =
            String::from_utf8(self.await_prompt().chars().map(|byte| byte as u8).collect())
                .unwrap();
        assert!(answer.contains(expected), "no `{expected}` in {answer:?}");
    }
}

#[test]
fn a_session_continues_completes_survives_errors_and_saves() {
    let scratch = Scratch::new().file("more.fzs", "let loaded = 41");
    let mut repl = Repl::start(&scratch);
    repl.answers("points P { # (\r(0, 0)\r(2, 4)\r}", "");
    repl.answers("|> bezi\t", "degree 1");
    repl.answers("let a = 1; print 1 / 0", "division by zero");
    repl.answers("a", "not defined");
    repl.answers("let b = at 0.5", "");
    repl.answers("|> plot", "⠉");
    repl.answers(":vars", "b = (1, 2)");
    repl.answers(":load more.fzs", "");
    repl.answers("print loaded + 1, b", "42");
    repl.answers(":help cut", "ALPHA");
    repl.answers(":save kept.fzs", "kept.fzs");
    repl.keys(":quit\r");
    repl.0.exp_eof().unwrap();
    assert!(
        scratch
            .run(&["kept.fzs"])
            .succeeds()
            .stdout
            .ends_with("42 (1, 2)\n")
    );
    Repl::start(&scratch).answers("\x1b[A\x1b[A\x1b[A", "ALPHA");
}

#[test]
fn long_work_shows_progress_and_stops_at_ctrl_c() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.answers("let kept = 6", "");
    repl.keys("for i in range(1e6) { for j in range(1e6) { let kept = 0 } }\r");
    repl.0.exp_string("working").unwrap();
    repl.0.send_control('c').unwrap();
    assert!(repl.await_prompt().contains("interrupted"));
    repl.answers("kept * 7", "42");
}
