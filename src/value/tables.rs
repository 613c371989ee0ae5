//! A program's tables, column by column.

use super::Value;
use crate::Diagnostic;
use crate::base::{Fault, fail};
use crate::eval;
use crate::fuzzy::Array;
use crate::io::columns;
use crate::io::rows::{DataFrame, Datum, Sort, System};

/// The cells of a table's column. NaN and `None` are empty cells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Column {
    /// Crisp numbers.
    Numbers(Vec<f64>),
    /// Numbers that label the rows, and are a coordinate only if an option names them.
    Index(Vec<f64>),
    /// Dates, in days since 1970.
    Dates(Vec<f64>),
    /// Crisp numbers, dates, text and truths.
    Cells(Vec<Option<Value>>),
}

impl Value {
    /// A table, which `load`, `load_survey` and `read` take in place of a file. Anywhere else it
    /// is what `load` makes of it; or what `read` does, where any list will do and the table
    /// holds more than points.
    pub fn table(columns: impl IntoIterator<Item = (String, Column)>) -> Result<Self, Diagnostic> {
        let mut table = DataFrame::new("the table", System::default());
        for (name, column) in columns {
            match column {
                Column::Numbers(numbers) => table.add_numbers(&name, Sort::Number, numbers)?,
                Column::Index(labels) => table.add_numbers(&name, Sort::Index, labels)?,
                Column::Dates(days) => table.add_numbers(&name, Sort::Date, days)?,
                Column::Cells(cells) => {
                    let cells = cells.into_iter().map(|cell| datum(&name, cell));
                    table.add_cells(&name, cells.collect::<Result<_, _>>()?)?;
                }
            }
        }
        Ok(Self::plain(eval::Value::Table(table.into())))
    }

    /// The columns that `save` writes for numbers or points.
    pub fn columns(&self) -> Option<Vec<(String, Column)>> {
        let items = match &self.inner {
            eval::Value::Array(array) => (**array).clone(),
            other => Array::from(&other.as_item()?),
        };
        let layout = items.layout;
        let numbers =
            |of_item: &dyn Fn(usize) -> f64| Vec::from_iter((0..items.len()).map(of_item));

        let mut table = Vec::new();
        if let Some(width) = items.columns {
            let [row, column] = columns::GRID.map(String::from);
            table.push((row, Column::Numbers(numbers(&|k| (k / width) as f64))));
            table.push((column, Column::Numbers(numbers(&|k| (k % width) as f64))));
        }

        let axes = columns::axes(layout);
        for (axis, name) in axes.iter().enumerate() {
            let sort = if axis == 0 && self.is_dated() {
                Column::Dates
            } else {
                Column::Numbers
            };
            table.push((name.to_string(), sort(numbers(&|k| items.crisp(k)[axis]))));
        }
        for (channel, name) in columns::names(layout).into_iter().enumerate() {
            if !axes.contains(&name.as_str()) {
                table.push((name, Column::Numbers(items.channel(channel).collect())));
            }
        }

        if let Some(groups) = &items.groups {
            let labels = groups
                .iter()
                .map(|group| Some(group.as_ref()?.label().into()));
            table.push(("group".into(), Column::Cells(labels.collect())));
        }
        Some(table)
    }
}

fn datum(column: &str, cell: Option<Value>) -> Result<Datum, Fault> {
    Ok(match cell.map(|cell| cell.inner) {
        None => Datum::Missing,
        Some(eval::Value::Number(number)) => Datum::Number(number),
        Some(eval::Value::Date(days)) => Datum::Date(days),
        Some(eval::Value::Bool(truth)) => Datum::Bool(truth),
        Some(eval::Value::Text(text)) => Datum::Text(text),
        Some(other) => fail!(
            "the column `{column}` holds {}", other.describe();
            "a cell holds a crisp number, a date, text or a truth"
        ),
    })
}
