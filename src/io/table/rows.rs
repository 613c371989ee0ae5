//! Reading the rows of a table whose dialect and columns are known.

use super::cells::{self, Cell, Cells, Decimal};
use super::choose::Plan;
use super::dialect::Table;
use super::plain::PlainRows;
use crate::base::fault::Excerpt;
use crate::base::words::{counted, shortened};
use crate::base::{Num, Result, Warnings, buffer, fail, fault, limits, work};
use crate::fuzzy::{Array, Kind};
use rayon::prelude::*;

/// Bytes that one thread reads at a time.
const PIECE: usize = 1 << 19;
const PATIENCE: usize = 8;

struct Reader<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    decimal: Decimal,
    missing: Option<f64>,
    plain: Option<PlainRows>,
}

#[derive(Default)]
struct Piece {
    /// The numbers written.
    filled: usize,
    skipped: usize,
    first_skipped: Option<usize>,
}

impl Reader<'_> {
    /// Reads any line's wanted columns into `numbers`; false if the row has to be skipped.
    fn any_row(&self, at: usize, cells: &Cells<'_>, numbers: &mut [f64]) -> Result<bool> {
        let (table, file) = (self.table, self.table.file);
        let read = |column: usize| match cells
            .get(column)
            .map_or(Cell::Missing, |cell| cells::parse(cell, self.decimal))
        {
            Cell::Number(number) if Some(number) == self.missing => Cell::Missing,
            cell => cell,
        };
        let wanted = || {
            self.plan
                .columns
                .iter()
                .map(|&column| (column, read(column)))
        };
        // Between spaces, a short row does not show which of its cells is the missing one.
        let is_marker = !self
            .plan
            .columns
            .iter()
            .any(|&column| cells.get(column).is_some_and(|cell| cells::is_number(cell)));
        let is_short = table.separator == b' '
            && table
                .numeric
                .iter()
                .skip(cells.len())
                .any(|&is_numeric| is_numeric);
        if is_marker
            || is_short
            || cells
                .first()
                .is_some_and(|label| cells::is_summary(label.as_bytes()))
        {
            return Ok(false);
        }
        let extra = cells.iter().skip(table.width).any(|cell| !cell.is_empty());
        if extra
            && (cells
                .iter()
                .skip(table.width)
                .any(|cell| cells::is_number(cell))
                && (table.numeric[table.width - 1] || table.separator == b','))
        {
            let fault = fault!("this row has {} cells, but the others have {}", cells.len(), table.width; "a separator inside a cell needs quotes around the cell");
            return Err(file.quote(fault, at, ""));
        }
        for (column, cell) in wanted() {
            match cell {
                Cell::Number(number) => numbers[column] = number,
                Cell::Missing => return Ok(false),
                // A label in the first cell, as in "Total", marks a line that is no measurement.
                Cell::Text if !cells[column].contains(|c: char| c.is_ascii_digit()) => {
                    return Ok(false);
                }
                Cell::Text => {
                    let hint = match cells::is_number(&cells[column]) {
                        true => {
                            "the file mixes decimal points and commas; mend the cell, or say which is meant with `decimal=`"
                        }
                        false => {
                            "mend the cell, leave it empty to skip the row, or choose other columns"
                        }
                    };
                    return Err(file.quote(fault!("\"{}\" in column {} is not a number", shortened(&cells[column], 40), column + 1; "{hint}"), at, &cells[column]));
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn assemble(&self, numbers: &[f64], out: &mut [f64]) -> Result<()> {
        out.iter_mut()
            .zip(&self.plan.columns)
            .for_each(|(out, &column)| *out = numbers[column]);
        let (layout, dim) = (self.plan.layout, self.plan.layout.dim());
        if self.plan.has_error {
            let (error, centre) = (out[dim - 1], out[2 * dim - 1]);
            if error < 0.0 || !(centre.abs() + error).is_finite() {
                fail!("an error is a half-width and cannot be {}", Num(error));
            }
            (out[dim - 1], out[3 * dim - 1]) = (centre - error, centre + error);
        } else if self.plan.has_limits
            && !out[..layout.width()]
                .iter()
                .skip(dim - 1)
                .step_by(dim)
                .is_sorted()
        {
            let heights: Vec<f64> = out[..layout.width()]
                .iter()
                .skip(dim - 1)
                .step_by(dim)
                .copied()
                .collect();
            fail!("the limits and the value must ascend, but they are {}", crate::base::number::point(&heights);
                "`low` and `high` are the limits themselves; for a half-width use `error=`");
        } else if let Some(grading) = layout.kind.grading() {
            let hint = "if the grades follow another rule, name it with `kind=`";
            grading
                .check(layout.grades(out))
                .map_err(|fault| fault.hint(hint))?;
        }
        Ok(())
    }

    fn piece(&self, mut at: usize, end: usize, out: &mut [f64]) -> Result<Piece> {
        work::proceed()?;
        let (table, width) = (self.table, self.plan.columns.len());
        let (text, mut piece) = (&table.file.text[..end], Piece::default());
        let (mut numbers, mut cells) = (vec![0.0; table.width], Vec::new());
        // Bare reading stops at every unusual line, and is given up if it gains nothing in between.
        let is_distinct = |k: usize| !self.plan.columns[..k].contains(&self.plan.columns[k]);
        let mut patience = if self.plan.layout.kind == Kind::CRISP && (0..width).all(is_distinct) {
            PATIENCE
        } else {
            0
        };
        while at < end {
            if let Some(plain) = self.plain.as_ref().filter(|_| patience > 0) {
                let count;
                (at, count) = plain.read_bare(text.as_bytes(), at, &mut out[piece.filled..], width);
                (piece.filled, patience) = (
                    piece.filled + count * width,
                    if count > 0 { PATIENCE } else { patience - 1 },
                );
                if at == end {
                    break;
                }
            }
            let start = at;
            if let Some(next) = self
                .plain
                .as_ref()
                .and_then(|plain| plain.read(text.as_bytes(), at, &mut numbers))
            {
                at = next;
            } else {
                let mut lines = cells::lines(text, start, table.separator);
                let line = lines.next().map_or("", |(_, line)| line);
                at = start
                    + line.len()
                    + memchr::memchr(b'\n', &text.as_bytes()[start + line.len()..])
                        .map_or(end, |offset| offset + 1);
                cells::split(line, table.separator, &mut cells);
                let is_comment = cells::is_comment(line);
                if (is_comment && !table.may_be_row(&cells))
                    || cells.iter().all(|cell| cell.is_empty())
                {
                    continue;
                }
                if is_comment || !self.any_row(start, &cells, &mut numbers)? {
                    piece.skipped += 1;
                    piece.first_skipped.get_or_insert(start);
                    continue;
                }
            }
            self.assemble(&numbers, &mut out[piece.filled..][..width])
                .map_err(|fault| table.file.quote(fault, start, ""))?;
            piece.filled += width;
        }
        Ok(piece)
    }
}

pub fn read(
    table: &Table<'_>,
    plan: &Plan,
    decimal: Decimal,
    missing: Option<f64>,
    warnings: &mut Warnings,
) -> Result<Array> {
    let (file, bytes, width) = (table.file, table.file.text.as_bytes(), plan.columns.len());
    let next = |&at: &usize| {
        (at < bytes.len()).then(|| {
            bytes
                .get(at + PIECE..)
                .and_then(|rest| memchr::memchr(b'\n', rest))
                .map_or(bytes.len(), |offset| at + PIECE + offset + 1)
        })
    };
    let mut bounds: Vec<usize> = std::iter::successors(Some(table.start), next).collect();
    let count =
        |byte: u8, pair: &[usize]| memchr::memchr_iter(byte, &bytes[pair[0]..pair[1]]).count();
    // A quoted cell may span lines, and so pieces.
    let has_odd_quotes = |pair: &[usize]| {
        memchr::memchr(b'"', &bytes[pair[0]..pair[1]]).is_some() && count(b'"', pair) % 2 == 1
    };
    if bounds.par_windows(2).any(has_odd_quotes) {
        bounds = vec![table.start, bytes.len()];
    }
    // A row takes a line of at least two bytes, which bounds the room that a piece needs.
    let room = |pair: &[usize]| {
        (count(b'\n', pair) + usize::from(pair[1] == bytes.len())).min((pair[1] - pair[0]) / 2 + 1)
            * width
    };
    let rooms: Vec<usize> = bounds.par_windows(2).map(room).collect();
    limits::check_points((rooms.iter().sum::<usize>() / width) as f64 - 1.0)?;
    let mut values = buffer::zeros(rooms.iter().sum());
    let mut rest = &mut values[..];
    let outs: Vec<&mut [f64]> = rooms
        .iter()
        .filter_map(|&room| rest.split_off_mut(..room))
        .collect();
    let channels = (0..table.width)
        .map(|column| plan.columns.iter().position(|&own| own == column))
        .collect();
    let reader = Reader {
        table,
        plan,
        decimal,
        missing,
        plain: PlainRows::new(table.separator, decimal, missing, channels),
    };
    let pieces: Vec<Result<Piece>> = bounds
        .par_windows(2)
        .zip(outs)
        .map(|(pair, out)| reader.piece(pair[0], pair[1], out))
        .collect();
    let (mut total, mut from) = (Piece::default(), 0);
    for (piece, room) in pieces.into_iter().zip(rooms) {
        let piece = piece?;
        if from != total.filled {
            values.copy_within(from..from + piece.filled, total.filled);
        }
        total = Piece {
            filled: total.filled + piece.filled,
            skipped: total.skipped + piece.skipped,
            first_skipped: total.first_skipped.or(piece.first_skipped),
        };
        from += room;
    }
    values.truncate(total.filled);
    if values.is_empty() {
        return Err(file.quote(fault!("no row of {} has numbers in all the chosen columns", file.name; "dates and names cannot be coordinates; choose other columns"), table.start, ""));
    }
    if let Some(at) = total.first_skipped {
        let line = Excerpt::new(file.name, file.text, at..at).line;
        warnings.push(file.quote(
            fault!(
                "skipped {} with a missing value or a marker; the first is line {line}",
                counted(total.skipped, "row")
            ),
            at,
            "",
        ));
    }
    Ok(if width == plan.layout.width() {
        Array::list(plan.layout, values)
    } else {
        as_grid(plan, &values)
    })
}

/// From rows that end in i and j: a grid if those count through one, else a list.
fn as_grid(plan: &Plan, values: &[f64]) -> Array {
    let (width, rows) = (plan.layout.width(), || {
        values.chunks_exact(plan.columns.len())
    });
    let columns = rows().take_while(|row| row[width] == 0.0).count().max(1);
    let is_grid = rows().len() % columns == 0
        && rows()
            .enumerate()
            .all(|(k, row)| row[width..] == [(k / columns) as f64, (k % columns) as f64]);
    Array {
        layout: plan.layout,
        crs: None,
        columns: is_grid.then_some(columns),
        values: rows()
            .flat_map(|row| &row[..width])
            .copied()
            .collect::<Vec<f64>>()
            .into(),
    }
}
