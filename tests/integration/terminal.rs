//! The REPL under a pseudo-terminal.
#![cfg(unix)]

use crate::support::{Scratch, assert_contains};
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
        let bytes = self.await_prompt().chars().map(|byte| byte as u8).collect();
        assert_contains(&String::from_utf8(bytes).unwrap(), expected);
    }

    fn enter(&mut self, keys: &str) {
        self.answers(keys, "");
    }

    fn quit(mut self) {
        self.keys(":quit\r");
        self.0.exp_eof().unwrap();
    }
}

#[test]
fn an_open_bracket_goes_on_to_the_next_line() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.enter("points P { # (\r(0, 0)\r(2, 4)\r}");
    repl.answers("P[1] * 2", "(4, 8)");
}

#[test]
fn a_completed_file_name_closes_its_quote() {
    let scratch = Scratch::new().file("depths.csv", "7,42\n");
    Repl::start(&scratch).answers("load \"dep\t", "(7, 42)");
}

#[test]
fn tab_completes_an_operation() {
    let scratch = Scratch::new();
    Repl::start(&scratch).answers("[(0, 0), (2, 4)] |> bezi\t", "degree 1");
}

#[test]
fn a_leading_pipe_continues_from_it() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.enter("bezier [(0, 0), (2, 4)]");
    repl.answers("|> plot", "⠉");
}

#[test]
fn an_input_that_fails_defines_nothing() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.answers("let a = 1; print 1 / 0", "division by zero");
    repl.answers("a", "not defined");
}

#[test]
fn vars_lists_the_variables() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.enter("let b = (2, 4) / 2");
    repl.answers(":vars", "b = (1, 2)");
}

#[test]
fn load_runs_a_script_in_the_session() {
    let scratch = Scratch::new().file("more.fzs", "let loaded = 41");
    let mut repl = Repl::start(&scratch);
    repl.enter(":load more.fzs");
    repl.answers("print loaded + 1", "42");
}

#[test]
fn save_writes_the_inputs_that_worked_as_a_script() {
    let scratch = Scratch::new().file("more.fzs", "let loaded = 41");
    let mut repl = Repl::start(&scratch);
    repl.enter("points P { # (\r(0, 0)\r(2, 4)\r}");
    repl.enter("|> bezier");
    repl.enter("print 1 / 0");
    repl.enter("let b = at 0.5");
    repl.enter("|> sample 2");
    repl.enter(":load more.fzs");
    repl.enter("print loaded + 1, b");
    repl.answers(":save kept.fzs", "wrote kept.fzs");
    repl.quit();

    scratch.run(&["kept.fzs"]).prints("42 (1, 2)");
}

#[test]
fn advice_names_the_prompts_own_help() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.answers(":help qqqqq", "`:help` alone");
    repl.answers("qqqqq(1)", "`:help` lists");
}

#[test]
fn history_outlasts_its_session() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.answers(":help cut", "ALPHA");
    repl.quit();

    let up = "\x1b[A";
    Repl::start(&scratch).answers(&up.repeat(2), "ALPHA");
}

#[test]
fn long_work_shows_progress_and_stops_at_ctrl_c() {
    let scratch = Scratch::new();
    let mut repl = Repl::start(&scratch);
    repl.enter("let kept = 6");

    repl.keys("while true { let kept = 0 }\r");
    repl.0.exp_string("working").unwrap();
    repl.0.send_control('c').unwrap();

    assert_contains(&repl.await_prompt(), "interrupted");
    repl.answers("kept * 7", "42");
}
