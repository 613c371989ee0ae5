//! Running small scripts, for the evaluator's tests.

use super::Value;
use crate::{Diagnostic, Session};

fn run(script: &str) -> crate::Value {
    let last = Session::new().run("test", script).unwrap();
    last.expect("the script ends with an expression")
}

/// The value of the script's last expression.
pub fn value(script: &str) -> Value {
    run(script).inner
}

/// That value as `print` writes it.
pub fn shown(script: &str) -> String {
    run(script).to_string()
}

pub fn error(script: &str) -> Diagnostic {
    Session::new().run("test", script).unwrap_err()
}
