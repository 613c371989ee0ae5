//! Between Python's objects and values. `fzs._inputs` deals with all but the plainest.

use crate::handle::Handle;
use crate::running::{end_call, exception, on_workers};
use fzs::{Diagnostic, Value, Workers};
use pyo3::exceptions::{PyException, PyRecursionError, PyTypeError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};
use std::sync::Arc;

/// The language's limit on nesting, which a list that holds itself also meets.
const DEPTH: usize = 200;
/// Work on fewer numbers than this takes microseconds, and starts no threads.
pub const FEW: usize = 2048;

pub fn from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    nested(object, 0)
}

fn nested(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    static CONVERT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = object.py();
    if depth > DEPTH {
        return Err(PyRecursionError::new_err(format!(
            "this is nested more than {DEPTH} deep"
        )));
    }

    if let Ok(handle) = object.cast::<Handle>() {
        Ok(handle.get().0.clone())
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Ok(truth.is_true().into())
    } else if object.is_instance_of::<PyFloat>() || object.is_instance_of::<PyInt>() {
        Ok(object.extract::<f64>()?.into())
    } else if let Ok(text) = object.cast::<PyString>() {
        Ok((*text.to_cow()?).into())
    } else if object.is_exact_instance_of::<PyTuple>() || object.is_instance_of::<PyList>() {
        sequence(object, depth)
    } else if let Ok(fields) = object.cast::<PyDict>() {
        record(fields, depth)
    } else {
        let convert = CONVERT.import(py, "fzs._inputs", "plainer")?;
        nested(&convert.call1((object,))?, depth + 1)
    }
}

/// A tuple of two or three numbers is a point.
fn sequence(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    let py = object.py();
    let items = object.try_iter()?.map(|item| nested(&item?, depth + 1));
    let items: Vec<Value> = items.collect::<PyResult<_>>()?;

    let is_number = |item: &Value| item.dimension() == Some(1) && item.item_count().is_none();
    if object.is_instance_of::<PyTuple>()
        && matches!(items.len(), 2 | 3)
        && items.iter().all(is_number)
    {
        return Value::point(&items).map_err(|error| exception(py, &error));
    }
    let size = items.iter().map(size).sum();
    made(py, size, || Value::list(items))
}

fn record(dictionary: &Bound<'_, PyDict>, depth: usize) -> PyResult<Value> {
    let mut fields = Vec::new();
    for (key, value) in dictionary.copy()? {
        let no_name = |_| PyTypeError::new_err(format!("a field's name is a string, not {key:?}"));
        fields.push((
            key.extract::<String>().map_err(no_name)?,
            nested(&value, depth + 1)?,
        ));
    }
    let size = fields.iter().map(|(_, value)| size(value)).sum();
    let named = fields
        .iter()
        .map(|(name, value)| (name.as_str(), value.clone()));
    made(dictionary.py(), size, || Value::record(named))
}

fn size(value: &Value) -> usize {
    match value.numbers() {
        Some(numbers) => numbers.len(),
        None if value.is_record() || value.item_count().is_some() => FEW,
        None => 1,
    }
}

/// Makes a value of `size` numbers, which asks nothing of Python.
pub fn made(
    py: Python<'_>,
    size: usize,
    make: impl FnOnce() -> Result<Value, Diagnostic> + Send,
) -> PyResult<Value> {
    if size < FEW {
        make().map_err(|error| exception(py, &error))
    } else {
        on_workers(py, make)
    }
}

pub fn function(callable: Py<PyAny>, name: &str, parameters: Vec<String>) -> Value {
    let callable = Arc::new(callable);
    Value::function(name, parameters, move |arguments| {
        let (callable, arguments) = (callable.clone(), arguments.to_vec());
        Ok(Workers::on_caller(move || {
            Python::attach(|py| call_back(callable.bind(py), arguments))
        })?)
    })
}

fn call_back(callable: &Bound<'_, PyAny>, arguments: Vec<Value>) -> PyResult<Value> {
    let py = callable.py();
    let arguments = arguments.into_iter().map(|value| to_python(py, value));
    let arguments = PyTuple::new(py, arguments.collect::<PyResult<Vec<_>>>()?)?;
    let result = callable
        .call1(arguments)
        .and_then(|result| from_python(&result));

    // An operation may try a function where it is not defined, but Ctrl-C is no such failure.
    result.inspect_err(|error| {
        if !error.is_instance_of::<PyException>(py) {
            end_call(error.clone_ref(py));
        }
    })
}

pub fn to_python(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    static VALUE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static DATE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

    match (value.as_number(), value.as_bool(), value.as_text()) {
        (Some(days), ..) if value.is_dated() => {
            DATE.import(py, "fzs._dates", "from_days")?.call1((days,))
        }
        (Some(number), ..) => Ok(PyFloat::new(py, number).into_any()),
        (_, Some(truth), _) => Ok(PyBool::new(py, truth).to_owned().into_any()),
        (.., Some(text)) => Ok(PyString::new(py, text).into_any()),
        _ => VALUE
            .import(py, "fzs._value", "Value")?
            .call1((Handle(value),)),
    }
}
