//! The base class of `fzs.Value`. Its names start with an underscore, to leave all others to
//! fields and operations.

use crate::converting::{FEW, from_python, function, made, to_python};
use crate::numbers::Numbers;
use crate::running::{exception, here, on_workers};
use fzs::{Column, Diagnostic, Value};
use pyo3::exceptions::PyNotImplementedError;
use pyo3::prelude::*;
use std::mem;

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, subclass, module = "fzs._native")]
pub struct Handle(pub Value);

/// How a value's numbers lie in memory.
#[derive(IntoPyObject)]
struct Memory {
    address: usize,
    length: usize,
    counts: Vec<usize>,
    tracks: usize,
    dimension: usize,
}

/// A column's sort, as `fzs._inputs` and `fzs._exports` name it, and its cells.
type Cells<'py> = (String, Object<'py>);

fn is_small(value: &Value) -> bool {
    let is_crisp = value.kind() == Some("crisp");
    is_crisp && value.numbers().is_some_and(|numbers| numbers.len() < FEW)
}

/// An uncertain value may search for its sides when it is asked anything.
fn computed<T: Send>(
    py: Python<'_>,
    is_small: bool,
    job: impl FnOnce() -> Result<T, Diagnostic> + Send,
) -> PyResult<T> {
    if is_small {
        here(py, job)?.map_err(|error| exception(py, &error))
    } else {
        on_workers(py, job)
    }
}

fn taken(numbers: &Object<'_>) -> PyResult<Vec<f64>> {
    Ok(mem::take(&mut numbers.cast::<Numbers>()?.borrow_mut().0))
}

fn column_from((sort, cells): &Cells<'_>) -> PyResult<Column> {
    let cell = |cell: PyResult<Object<'_>>| {
        let given = Some(cell?).filter(|cell| !cell.is_none());
        given.as_ref().map(from_python).transpose()
    };
    Ok(match sort.as_str() {
        "numbers" => Column::Numbers(taken(cells)?),
        "index" => Column::Index(taken(cells)?),
        "dates" => Column::Dates(taken(cells)?),
        _ => Column::Cells(cells.try_iter()?.map(cell).collect::<PyResult<_>>()?),
    })
}

fn cells_of(py: Python<'_>, column: Column) -> PyResult<Cells<'_>> {
    let numbers = |numbers| Bound::new(py, Numbers(numbers)).map(Bound::into_any);
    Ok(match column {
        Column::Numbers(cells) => ("numbers".into(), numbers(cells)?),
        Column::Dates(days) => ("dates".into(), numbers(days)?),
        Column::Cells(cells) => {
            let cells = cells
                .into_iter()
                .map(|cell| cell.map(|cell| to_python(py, cell)).transpose());
            (
                "cells".into(),
                cells.collect::<PyResult<Vec<_>>>()?.into_pyobject(py)?,
            )
        }
        _ => {
            return Err(PyNotImplementedError::new_err(
                "a column of an unknown sort",
            ));
        }
    })
}

#[pymethods]
impl Handle {
    #[new]
    fn new(data: &Object<'_>) -> PyResult<Self> {
        from_python(data).map(Self)
    }

    #[staticmethod]
    fn _of_numbers(numbers: &Object<'_>, dimension: usize, counts: Vec<usize>) -> PyResult<Self> {
        let values = taken(numbers)?;
        made(numbers.py(), values.len(), || {
            Value::from_vec("crisp", dimension, &counts, values)
        })
        .map(Self)
    }

    #[staticmethod]
    fn _of_dates(numbers: &Object<'_>) -> PyResult<Self> {
        let days = taken(numbers)?;
        made(numbers.py(), days.len(), || Value::dates(days)).map(Self)
    }

    #[staticmethod]
    fn _of_date(days: f64) -> Self {
        Self(Value::date(days))
    }

    #[staticmethod]
    fn _of_columns(py: Python<'_>, columns: Vec<(String, Cells<'_>)>) -> PyResult<Self> {
        let named = |(name, cells): (String, Cells<'_>)| Ok((name, column_from(&cells)?));
        let columns: Vec<(String, Column)> =
            columns.into_iter().map(named).collect::<PyResult<_>>()?;
        on_workers(py, || Value::table(columns)).map(Self)
    }

    #[staticmethod]
    fn _of_function(callable: Py<PyAny>, name: &str, parameters: Vec<String>) -> Self {
        Self(function(callable, name, parameters))
    }

    #[staticmethod]
    fn _from_json<'py>(py: Python<'py>, text: &str) -> PyResult<Object<'py>> {
        to_python(py, on_workers(py, || Value::from_json(text))?)
    }

    fn _json(&self, py: Python<'_>) -> PyResult<String> {
        on_workers(py, || self.0.to_json())
    }

    fn _text(&self, py: Python<'_>, most_items: Option<usize>) -> PyResult<String> {
        computed(py, is_small(&self.0), || {
            Ok(self.0.abridged(most_items.unwrap_or(usize::MAX)))
        })
    }

    fn _describe(&self) -> String {
        self.0.describe()
    }

    fn _kind(&self) -> Option<&'static str> {
        self.0.kind()
    }

    fn _is_shape(&self) -> bool {
        self.0.is_shape()
    }

    fn _is_record(&self) -> bool {
        self.0.is_record()
    }

    /// The items of a list, or the coordinates of a point.
    fn _length(&self) -> Option<usize> {
        let coordinates = || {
            self.0
                .dimension()
                .filter(|&dimension| dimension > 1 && !self.0.is_shape())
        };
        self.0.item_count().or_else(coordinates)
    }

    fn _memory(&self) -> Option<Memory> {
        let numbers = self.0.numbers()?;
        Some(Memory {
            address: numbers.as_ptr().expose_provenance(),
            length: numbers.len(),
            counts: self.0.counts(),
            tracks: self.0.tracks()?,
            dimension: self.0.dimension()?,
        })
    }

    fn _columns<'py>(&self, py: Python<'py>) -> PyResult<Option<Vec<(String, Cells<'py>)>>> {
        let named = |(name, column)| Ok((name, cells_of(py, column)?));
        let columns = py.detach(|| self.0.columns());
        columns
            .map(|columns| columns.into_iter().map(named).collect())
            .transpose()
    }

    fn _field_names(&self) -> Vec<&str> {
        self.0.field_names()
    }

    fn _has_field(&self, name: &str) -> bool {
        self.0.field_names().contains(&name)
    }

    fn _field<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
        let is_small = self.0.is_record() || is_small(&self.0);
        to_python(py, computed(py, is_small, || self.0.try_field(name))?)
    }

    fn _index<'py>(&self, py: Python<'py>, index: isize) -> PyResult<Object<'py>> {
        let item = self.0.index(&(index as f64).into());
        to_python(py, item.map_err(|error| exception(py, &error))?)
    }

    fn _slice<'py>(&self, py: Python<'py>, start: usize, end: usize) -> PyResult<Object<'py>> {
        to_python(
            py,
            computed(py, is_small(&self.0), || self.0.slice(start, end))?,
        )
    }

    fn _operate<'py>(&self, py: Python<'py>, symbol: &str, other: &Self) -> PyResult<Object<'py>> {
        let are_small = is_small(&self.0) && is_small(&other.0);
        to_python(
            py,
            computed(py, are_small, || self.0.operate(symbol, &other.0))?,
        )
    }
}
