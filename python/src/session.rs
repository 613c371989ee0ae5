//! Sessions, whose results, warnings, notes and figures go to `fzs._messages`.

use crate::converting::{from_python, to_python};
use crate::running::{end_call, locked, on_workers, report};
use fzs::{Diagnostic, Session, Value, Workers};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use std::io::{self, LineWriter, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

/// For calls outside any script's session. They hold no variables.
static IDLE: Mutex<Vec<Session>> = Mutex::new(Vec::new());

fn tell(message: impl FnOnce(&Bound<'_, PyModule>) -> PyResult<()> + Send + 'static) {
    Workers::on_caller(|| {
        Python::attach(|py| message(&py.import("fzs._messages")?)).unwrap_or_else(end_call)
    });
}

fn tell_text(listener: &'static str, text: String) {
    tell(move |messages| messages.call_method1(listener, (text,)).map(drop));
}

struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        tell_text("write", String::from_utf8_lossy(bytes).into());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn new_session(viewer: Option<Py<PyAny>>) -> Session {
    let warn = |warning: Diagnostic| {
        tell(move |messages| {
            let warning = report(messages.py(), "Warning", &warning)?;
            messages.call_method1("warn", (warning,)).map(drop)
        });
    };
    let session = Session::new()
        .with_output(LineWriter::new(Output))
        .with_warnings(warn)
        .with_notes(|note| tell_text("note", note.into()));

    let Some(viewer) = viewer.map(Arc::new) else {
        return session;
    };
    session.with_figures(move |svg| {
        let (viewer, svg) = (viewer.clone(), svg.to_owned());
        tell(move |messages| viewer.call1(messages.py(), (svg,)).map(drop));
    })
}

struct Call<'a> {
    operation: &'a str,
    is_piped: bool,
    arguments: Vec<Value>,
    options: Vec<(String, Value)>,
}

impl<'a> Call<'a> {
    /// An option that is `None` is not given, nor are such arguments at the end.
    fn new(
        operation: &'a str,
        is_piped: bool,
        given: &Bound<'_, PyTuple>,
        named: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let count = given
            .iter()
            .rposition(|argument| !argument.is_none())
            .map_or(0, |last| last + 1);
        let arguments = given
            .iter()
            .take(count)
            .map(|argument| from_python(&argument));
        let options = named.iter().filter(|(_, value)| !value.is_none());
        let options = options.map(|(name, value)| Ok((name.extract()?, from_python(&value)?)));
        Ok(Self {
            operation,
            is_piped,
            arguments: arguments.collect::<PyResult<_>>()?,
            options: options.collect::<PyResult<_>>()?,
        })
    }

    fn run(&self, session: &mut Session) -> Result<Value, Diagnostic> {
        let options = self
            .options
            .iter()
            .map(|(name, value)| (name.as_str(), value.clone()));
        let call = if self.is_piped {
            Session::pipe
        } else {
            Session::call
        };
        call(
            session,
            self.operation,
            &self.arguments,
            &Vec::from_iter(options),
        )
    }
}

#[pyfunction]
pub fn call<'py>(
    py: Python<'py>,
    operation: &str,
    is_piped: bool,
    arguments: &Bound<'py, PyTuple>,
    options: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyAny>> {
    let call = Call::new(operation, is_piped, arguments, options)?;
    let idle = locked(&IDLE).pop();
    let mut session = match idle {
        Some(session) => session,
        None => new_session(
            py.import("fzs._messages")?
                .call_method0("viewer")?
                .extract()?,
        ),
    };

    let result = on_workers(py, || call.run(&mut session));
    locked(&IDLE).push(session);
    to_python(py, result?)
}

/// A session, which threads use in turn.
#[pyclass(frozen)]
pub struct Runner {
    session: Mutex<Session>,
    user: Mutex<Option<ThreadId>>,
}

struct Turn<'a>(&'a Runner);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        *locked(&self.0.user) = None;
    }
}

impl Runner {
    fn turn(&self, py: Python<'_>) -> PyResult<Turn<'_>> {
        let this = thread::current().id();
        loop {
            match &mut *locked(&self.user) {
                free @ None => {
                    *free = Some(this);
                    return Ok(Turn(self));
                }
                Some(user) if *user == this => {
                    return Err(PyRuntimeError::new_err(
                        "a function that a session calls cannot use that session",
                    ));
                }
                Some(_) => {}
            }
            py.detach(|| thread::sleep(Duration::from_millis(1)));
            py.check_signals()?;
        }
    }

    fn with<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut Session) -> Result<T, Diagnostic> + Send,
    ) -> PyResult<T> {
        let _turn = self.turn(py)?;
        on_workers(py, || job(&mut locked(&self.session)))
    }
}

#[pymethods]
impl Runner {
    #[new]
    fn new(folder: PathBuf, digits: Option<usize>, viewer: Option<Py<PyAny>>) -> Self {
        let session = new_session(viewer).with_folder(folder);
        Self {
            session: Mutex::new(digits.into_iter().fold(session, Session::with_digits)),
            user: Mutex::default(),
        }
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        script: &str,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let last = self.with(py, |session| session.run(name, script))?;
        last.map(|value| to_python(py, value)).transpose()
    }

    fn call<'py>(
        &self,
        py: Python<'py>,
        operation: &str,
        arguments: &Bound<'py, PyTuple>,
        options: &Bound<'py, PyDict>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let call = Call::new(operation, false, arguments, options)?;
        to_python(py, self.with(py, |session| call.run(session))?)
    }

    /// `None` for a function, and for a name that is not known.
    fn get<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = self.with(py, |session| Ok(session.get(name)))?;
        let value = value.filter(|value| !value.is_function());
        value.map(|value| to_python(py, value)).transpose()
    }

    fn set(&self, py: Python<'_>, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let value = from_python(value)?;
        self.with(py, |session| session.set(name, value))
    }

    fn names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.with(py, |session| {
            Ok(session.names().map(String::from).collect())
        })
    }
}
