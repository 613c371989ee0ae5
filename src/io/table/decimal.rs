//! Finding a table's decimal mark.

use super::cells::{self, Cell, Decimal, is_comment, is_number, lines};
use super::dialect::{Table, sample};
use crate::base::{Result, fault};
use rayon::prelude::*;

impl Table<'_> {
    /// Beside decimal commas, a column of nothing but 10.123 and the like may be thousands or not,
    /// unless a cell such as 1.030,25 shows that the file groups its digits.
    fn check_commas(&self, columns: &[usize]) -> Result<()> {
        let rows = sample(&self.file.text[self.start..], self.separator, 1);
        let is_grouped = |cell: &str| {
            cell.contains('.')
                && cells::parse(cell, Decimal::Point) == Cell::Text
                && is_number(cell)
        };
        if rows
            .iter()
            .flat_map(|(_, cells)| cells)
            .any(|cell| is_grouped(cell))
        {
            return Ok(());
        }
        for &column in columns {
            let cells = || {
                rows.iter().filter_map(|(at, cells)| {
                    Some((at, cells.get(column).filter(|cell| is_number(cell))?))
                })
            };
            if let Some((at, cell)) = cells().next()
                && cells().all(|(_, cell)| cell.matches('.').count() == 1 && !cell.contains(','))
            {
                let fault = fault!("{cell} has a point, but other columns have decimal commas"; "if the point marks thousands, say decimal=\",\"; if not, give every column the same mark");
                return Err(self.file.quote(fault, self.start + at, cell));
            }
        }
        Ok(())
    }

    /// From the first cell of `columns` that can be read only one way.
    pub fn decimal(&self, columns: &[usize]) -> Result<Decimal> {
        let body = &self.file.text.as_bytes()[self.start..];
        if self.separator != b';'
            && body.par_chunks(1 << 20).all(|part| {
                memchr::memchr(if self.separator == b',' { b'"' } else { b',' }, part).is_none()
            })
        {
            return Ok(Decimal::Point);
        }
        let (mut cells, mut doubtful, mut plain) = (Vec::new(), None, vec![false; self.width]);
        for (at, line) in
            lines(self.file.text, self.start, self.separator).filter(|(_, line)| !is_comment(line))
        {
            cells::split(line, self.separator, &mut cells);
            for (column, cell) in columns
                .iter()
                .filter_map(|&column| Some((column, cells.get(column)?)))
            {
                match (
                    cells::parse(cell, Decimal::Point),
                    cells::parse(cell, Decimal::Comma),
                ) {
                    (Cell::Number(_), Cell::Text) => return Ok(Decimal::Point),
                    (Cell::Text, Cell::Number(_)) => {
                        return self.check_commas(columns).map(|()| Decimal::Comma);
                    }
                    (Cell::Number(a), Cell::Number(b)) if a != b => {
                        _ = doubtful.get_or_insert_with(|| (at, column, cell.to_string(), a, b))
                    }
                    (Cell::Number(_), _) => plain[column] = true,
                    _ => {}
                }
            }
        }
        // Only cells such as 1,234 or 1.234 are left. A column that has three decimals throughout, with
        // the mark that goes with its separator, is no run of thousands.
        match doubtful {
            None => Ok(Decimal::Point),
            Some((_, column, cell, ..))
                if cell.contains('.') && (self.separator != b';' || !plain[column]) =>
            {
                Ok(Decimal::Point)
            }
            Some((_, column, cell, ..))
                if cell.contains(',') && self.separator == b';' && !plain[column] =>
            {
                Ok(Decimal::Comma)
            }
            Some((at, _, cell, point, comma)) => {
                let fault = fault!("{cell} is ambiguous: it is {point} with a decimal point, and {comma} with a decimal comma"; "settle it with decimal=\".\" or decimal=\",\"");
                Err(self.file.quote(fault, at, &cell))
            }
        }
    }
}
