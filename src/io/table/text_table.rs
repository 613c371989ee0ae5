//! A text whose dialect and header are known, and what each of its lines is.

use super::cells::{is_number, is_summary, is_value};
use super::lines::{Field, is_comment, lines, split};
use crate::base::fault::Excerpt;
use crate::base::{Fault, Result, fault};
use crate::io::rows::{Header, Request, Sort};

#[derive(Clone, Copy)]
pub struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl File<'_> {
    /// The line that starts at byte `line`, with `cell` underlined if it can be
    /// found there.
    pub fn excerpt(&self, line: usize, cell: &str) -> Excerpt {
        let text = self.text[line..].lines().next().unwrap_or_default();
        let offset = (cell.as_ptr() as usize).checked_sub(text.as_ptr() as usize);
        let own = offset.filter(|offset| offset + cell.len() <= text.len());
        let start = own.or_else(|| text.find(cell)).filter(|_| !cell.is_empty());

        let range = start.map_or(0..text.len(), |start| start..start + cell.len());
        Excerpt::new(self.name, self.text, line + range.start..line + range.end)
    }

    pub fn quote(&self, fault: Fault, line: usize, cell: &str) -> Fault {
        fault.quoting(self.excerpt(line, cell))
    }
}

pub struct Table<'a> {
    pub file: File<'a>,
    pub request: &'a Request,
    pub separator: u8,
    /// Where the rows start, in bytes.
    pub start: usize,
    pub header: Header,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Line {
    Row,
    /// Empty, or a comment.
    Nothing,
    /// Like a row, but commented out, cut short, or the sum of the others.
    Skipped,
}

impl<'a> Table<'a> {
    /// The lines from the first row on, each with its first byte.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        lines(self.file.text, self.start, self.separator)
    }

    /// Splits the line at byte `at` into `fields`, and says what it is.
    pub fn split(&self, at: usize, line: &'a str, fields: &mut Vec<Field<'a>>) -> Result<Line> {
        let sorts = &self.header.sorts;
        split(line, self.separator, Some(sorts.len()), fields);
        let Some(first) = fields.iter().find(|field| !field.text.is_empty()) else {
            return Ok(Line::Nothing);
        };

        // "#12" is a label in a column of labels, and else a row that is commented out.
        if is_comment(line) || (line.starts_with('#') && sorts[0] != Sort::Text) {
            return Ok(if self.could_be_row(fields) {
                Line::Skipped
            } else {
                Line::Nothing
            });
        }

        // Between spaces, a short row does not show which of its cells is the missing one.
        let is_short = self.separator == b' '
            && sorts
                .iter()
                .skip(fields.len())
                .any(|sort| sort.is_measure());
        if is_short || is_summary(first.text.as_bytes()) {
            return Ok(Line::Skipped);
        }

        let has_more_numbers = fields
            .iter()
            .skip(sorts.len())
            .any(|field| is_number(&field.text));
        if has_more_numbers && (sorts[sorts.len() - 1].is_measure() || self.separator == b',') {
            let fault = fault!(
                "this row has {} cells, but the others have {}", fields.len(), sorts.len();
                "a separator inside a cell needs quotes around the cell"
            );
            return Err(self.file.quote(fault, at, ""));
        }
        Ok(Line::Row)
    }

    fn could_be_row(&self, fields: &[Field<'_>]) -> bool {
        let fits = |(field, sort): (&Field<'_>, &Sort)| {
            !sort.is_measure() || is_value(field.text.trim_start_matches('#'))
        };
        fields.len() == self.header.width() && fields.iter().zip(&self.header.sorts).all(fits)
    }
}
