//! The compiled part of the Python module. `python/fzs/` gives it its face.

mod converting;
mod handle;
mod numbers;
mod running;
mod session;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use fzs::Operation;
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use crate::{handle::Handle, numbers::Numbers, session::Runner, session::call};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[derive(IntoPyObject)]
    struct Description {
        name: &'static str,
        help: String,
        has_subject: bool,
        is_stage: bool,
        /// The name of each, and how it is passed.
        parameters: Vec<(&'static str, String)>,
    }

    #[pyfunction]
    fn operations() -> Vec<Description> {
        let describe = |operation: Operation| {
            let parameters = operation.parameters().into_iter();
            Description {
                name: operation.name(),
                help: operation.help(),
                has_subject: operation.has_subject(),
                is_stage: operation.is_stage(),
                parameters: parameters
                    .map(|(name, passing)| (name, format!("{passing:?}")))
                    .collect(),
            }
        };
        Operation::all().map(describe).collect()
    }

    /// Only for a process that is the command.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        crate::running::here(py, || fzs::run_command_with(arguments))
    }
}
