//! How the command ends.

/// The exit status.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Success = 0,
    ScriptError = 1,
    WrongUsage = 2,
    Interrupted = 130,
}
