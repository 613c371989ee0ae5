//! Records as the rows of a table, under their own headers.

use super::content::Content;
use crate::base::{Result, fail};
use std::sync::Arc;

type Record = [(Arc<str>, Content)];

pub struct Records<'a> {
    /// Every field of any record, in the order of first use.
    pub names: Vec<&'a str>,
    records: Vec<&'a Record>,
}

impl<'a> Records<'a> {
    /// None if the content is no record, and no list of them.
    pub fn of(content: &'a Content) -> Result<Option<Self>> {
        let members = match content {
            Content::List(members) if matches!(members.first(), Some(Content::Record(_))) => {
                &members[..]
            }
            Content::Record(_) => std::slice::from_ref(content),
            _ => return Ok(None),
        };

        let mut table = Self {
            names: Vec::new(),
            records: Vec::new(),
        };
        for (index, member) in members.iter().enumerate() {
            let Content::Record(record) = member else {
                fail!("item {index} is no record, so it makes no row of the table");
            };
            for (name, field) in record {
                if !matches!(
                    field,
                    Content::Item(_) | Content::Text(_) | Content::Bool(_)
                ) {
                    fail!(
                        "the field `{name}` does not fit in a cell";
                        "a cell holds a number, a point or text; save `.{name}` by itself"
                    );
                }
                if !table.names.contains(&&**name) {
                    table.names.push(name);
                }
            }
            table.records.push(record);
        }
        Ok(Some(table))
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn cell(&self, row: usize, column: usize) -> Option<&'a Content> {
        let record = self.records[row];
        let is_wanted = |(name, _): &&(Arc<str>, Content)| **name == *self.names[column];
        let in_its_place = record.get(column).filter(is_wanted);
        in_its_place
            .or_else(|| record.iter().find(is_wanted))
            .map(|(_, field)| field)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &'a Content> {
        (0..self.len()).filter_map(move |row| self.cell(row, column))
    }
}
