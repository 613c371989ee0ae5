//! A list of records, printed in aligned columns.

use super::value::MADE_BY_SCRIPT;
use super::{Record, Value};
use crate::base::{date, work};
use std::fmt::{self, Write};
use unicode_width::UnicodeWidthStr;

pub struct Table<'a> {
    records: Vec<&'a Record>,
    /// Every field of any record, in the order of first use.
    names: Vec<&'a str>,
}

impl<'a> Table<'a> {
    /// None unless the value is a list of a script's own records.
    pub fn of(value: &'a Value) -> Option<Self> {
        let Value::List(list) = value else {
            return None;
        };

        let mut table = Self {
            records: Vec::new(),
            names: Vec::new(),
        };
        for item in list.items() {
            let record = match item {
                Value::Record(record) if record.name == MADE_BY_SCRIPT => record,
                _ => return None,
            };
            for (name, _) in &record.fields {
                if !table.names.contains(&&**name) {
                    table.names.push(name);
                }
            }
            table.records.push(record);
        }
        Some(table)
    }

    /// Text stands at the left of its column, and all else at the right. A table of
    /// more than `most_rows` shows only its first and last.
    pub fn write(
        &self,
        out: &mut dyn Write,
        most_rows: usize,
        brief: impl Fn(&Value) -> String,
    ) -> fmt::Result {
        let count = self.records.len();
        let left_out = if count > most_rows {
            most_rows / 2..count - most_rows / 2
        } else {
            count..count
        };
        let cell = |record: &Record, name: &str| match record.field(name) {
            Some(Value::Date(days)) => date::format(*days),
            Some(value) => brief(value).replace(char::is_control, " "),
            None => String::new(),
        };

        let mut lines = vec![
            self.names
                .iter()
                .map(|name| name.replace(char::is_control, " "))
                .collect::<Vec<_>>(),
        ];
        let shown = self.records[..left_out.start]
            .iter()
            .chain(&self.records[left_out.end..]);
        for record in shown.take_while(|_| !work::stopped()) {
            lines.push(self.names.iter().map(|name| cell(record, name)).collect());
        }

        let width = |column: usize| {
            lines
                .iter()
                .map(|line| line[column].width())
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.names.len()).map(width).collect();
        let is_text: Vec<bool> = self
            .names
            .iter()
            .map(|name| self.holds_text(name))
            .collect();
        for (index, line) in lines.iter().enumerate() {
            if index == left_out.start + 1 {
                write!(out, "\n# … {} more; `print` shows all", left_out.len())?;
            }

            let padded = line.iter().enumerate().map(|(column, cell)| {
                let gap = " ".repeat(widths[column] - cell.width());
                if is_text[column] {
                    format!("{cell}{gap}")
                } else {
                    format!("{gap}{cell}")
                }
            });
            let separator = if index > 0 { "\n" } else { "" };
            write!(
                out,
                "{separator}{}",
                padded.collect::<Vec<_>>().join("  ").trim_end()
            )?;
        }
        Ok(())
    }

    fn holds_text(&self, name: &str) -> bool {
        let mut cells = self.records.iter().filter_map(|record| record.field(name));
        cells.any(|cell| matches!(cell, Value::Text(text) if !text.is_empty()))
    }
}
