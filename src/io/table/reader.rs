//! Reading the wanted columns of every row, on several threads.

use super::cells::{self, Cell};
use super::lines::{Field, line_end};
use super::marks::{self, Reading};
use super::plain::{PlainRows, Wanted};
use super::records::datum;
use super::text_table::{Line, Table};
use crate::base::words::shortened;
use crate::base::{Fault, Result, Warnings, buffer, fault, limits, work};
use crate::io::rows::{Extra, Extract, GroupLabels, Plan, Skipped};
use rayon::prelude::*;
use std::ops::Range;

/// Bytes that one thread reads at a time.
const PIECE: usize = 1 << 19;
/// Bare reading stops at every unusual line, and is given up after this many in a row.
const PATIENCE: usize = 8;

struct Reader<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    /// The reading of each of the plan's columns.
    readings: Vec<Reading>,
    group: Option<(usize, Reading)>,
    labels: GroupLabels,
    unwanted: &'a [usize],
    plain: Option<PlainRows>,
}

/// What became of the lines of one piece. Lines go by their first bytes.
#[derive(Default)]
struct Tally {
    /// The numbers written.
    filled: usize,
    skipped: usize,
    first_skipped: Option<usize>,
    /// The first line with the other decimal mark than its column has.
    first_mixed: Option<usize>,
}

pub fn extract(
    table: &Table<'_>,
    plan: &Plan,
    unwanted: &[usize],
    warnings: &mut Warnings,
) -> Result<Extract> {
    let reader = Reader::new(table, plan, unwanted)?;
    let pieces = pieces(table);
    let rooms: Vec<usize> = pieces
        .iter()
        .map(|(_, lines)| lines * plan.width())
        .collect();
    limits::check_points((rooms.iter().sum::<usize>() / plan.width()) as f64 - 1.0)?;

    let mut numbers = buffer::zeros(rooms.iter().sum());
    let mut rest = &mut numbers[..];
    let outs: Vec<&mut [f64]> = rooms
        .iter()
        .filter_map(|&room| rest.split_off_mut(..room))
        .collect();
    let tallies = pieces
        .into_par_iter()
        .zip(outs)
        .map(|((bytes, _), out)| reader.piece(bytes, out));
    let tallies: Vec<Result<Tally>> = tallies.collect();

    let mut total = Tally::default();
    let mut from = 0;
    for (tally, room) in tallies.into_iter().zip(rooms) {
        let tally = tally?;
        if from != total.filled {
            numbers.copy_within(from..from + tally.filled, total.filled);
        }
        from += room;
        total.filled += tally.filled;
        total.skipped += tally.skipped;
        total.first_skipped = total.first_skipped.or(tally.first_skipped);
        total.first_mixed = total.first_mixed.or(tally.first_mixed);
    }
    numbers.truncate(total.filled);

    if let Some(at) = total.first_mixed {
        let fault = fault!(
            "one column has both decimal points and commas, and each is read as a decimal mark"
        );
        warnings.push(table.file.quote(fault, at, ""));
    }
    let skipped = total.first_skipped.map(|at| Skipped {
        count: total.skipped,
        first_key: at,
        first_place: format!("line {}", table.file.excerpt(at, "").line),
    });
    Ok(Extract {
        numbers,
        labels: reader.labels,
        skipped,
    })
}

/// Runs of whole lines, each with the most rows that it can hold.
fn pieces(table: &Table<'_>) -> Vec<(Range<usize>, usize)> {
    let bytes = table.file.text.as_bytes();
    let next = |&at: &usize| {
        let end = bytes
            .get(at + PIECE..)
            .and_then(|rest| memchr::memchr(b'\n', rest));
        (at < bytes.len()).then(|| end.map_or(bytes.len(), |offset| at + PIECE + offset + 1))
    };
    let bounds: Vec<usize> = std::iter::successors(Some(table.start), next).collect();

    let count = |byte: u8, part: &[u8]| memchr::memchr_iter(byte, part).count();
    let measure = |ends: &[usize]| {
        let part = &bytes[ends[0]..ends[1]];
        // A row takes a line of at least two bytes.
        let lines =
            (count(b'\n', part) + usize::from(ends[1] == bytes.len())).min(part.len() / 2 + 1);
        ((ends[0]..ends[1], lines), count(b'"', part) % 2 == 1)
    };
    let (pieces, odd_quotes): (Vec<_>, Vec<bool>) = bounds.par_windows(2).map(measure).unzip();

    // A quoted cell may span lines, and so pieces.
    if odd_quotes.contains(&true) {
        return vec![(
            table.start..bytes.len(),
            pieces.iter().map(|(_, lines)| lines).sum(),
        )];
    }
    pieces
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table<'a>, plan: &'a Plan, unwanted: &'a [usize]) -> Result<Self> {
        let mut columns = plan.columns.clone();
        if let Extra::Group(column) = plan.extra {
            columns.push(column);
        }
        let mut readings: Vec<Reading> = marks::readings(table, &columns)?
            .into_iter()
            .collect::<Result<_>>()?;
        let group = columns
            .get(plan.columns.len())
            .copied()
            .zip(readings.split_off(plan.columns.len()).pop());

        let mut wanted = vec![None; table.header.width()];
        let mut is_simple = group.is_none() && unwanted.is_empty();
        for (channel, (&column, reading)) in plan.columns.iter().zip(&readings).enumerate().rev() {
            match reading {
                Reading::Number(decimal) => {
                    wanted[column] = Some(Wanted {
                        channel,
                        mark: decimal.mark(),
                    })
                }
                Reading::Date(..) => is_simple = false,
            }
        }

        let plain =
            PlainRows::new(table.separator, table.request.missing, wanted).filter(|_| is_simple);
        Ok(Self {
            table,
            plan,
            readings,
            group,
            labels: GroupLabels::default(),
            unwanted,
            plain,
        })
    }

    fn piece(&self, bytes: Range<usize>, out: &mut [f64]) -> Result<Tally> {
        work::proceed()?;
        let text = &self.table.file.text[..bytes.end];
        let width = self.plan.width();
        let mut tally = Tally::default();
        let mut by_column = vec![0.0; self.table.header.width()];
        let mut fields = Vec::new();
        let mut patience = if self.plan.is_plain() { PATIENCE } else { 0 };

        let mut at = bytes.start;
        while at < bytes.end {
            if let Some(plain) = self.plain.as_ref().filter(|_| patience > 0) {
                let (next, count) =
                    plain.read_bare(text.as_bytes(), at, &mut out[tally.filled..], width);
                at = next;
                tally.filled += count * width;
                patience = if count > 0 { PATIENCE } else { patience - 1 };
                if at == bytes.end {
                    break;
                }
            }

            let start = at;
            let mut row = smallvec::SmallVec::<[f64; 8]>::new();
            if let Some(next) = self
                .plain
                .as_ref()
                .and_then(|plain| plain.read(text.as_bytes(), at, &mut by_column))
            {
                row.extend(self.plan.columns.iter().map(|&column| by_column[column]));
                at = next;
            } else {
                let end = line_end(text, start, self.table.separator);
                at = end + 1;
                let line = text[start..end].trim_end_matches(['\r', '\x1a']);
                row.extend(self.any_line(start, line, &mut fields, &mut tally)?);
            }

            if !row.is_empty() {
                self.plan
                    .finish(&mut row)
                    .map_err(|fault| self.table.file.quote(fault, start, ""))?;
                out[tally.filled..][..width].copy_from_slice(&row);
                tally.filled += width;
            }
        }
        Ok(tally)
    }

    /// The numbers of any line; none if it is no row, or has to be skipped.
    fn any_line(
        &self,
        at: usize,
        line: &'a str,
        fields: &mut Vec<Field<'a>>,
        tally: &mut Tally,
    ) -> Result<Vec<f64>> {
        let numbers = match self.table.split(at, line, fields)? {
            Line::Nothing => return Ok(Vec::new()),
            _ if self.unwanted.binary_search(&at).is_ok() => return Ok(Vec::new()),
            Line::Skipped => None,
            Line::Row => self.numbers(at, fields, tally)?,
        };

        let Some(mut numbers) = numbers else {
            tally.skipped += 1;
            tally.first_skipped.get_or_insert(at);
            return Ok(Vec::new());
        };
        if let Some((column, reading)) = self.group {
            let label = datum(self.table, fields, column, Some(reading)).label();
            numbers.push(
                self.labels
                    .index_of(&label)
                    .map_err(|fault| fault.blame("group"))? as f64,
            );
        }
        Ok(numbers)
    }

    fn numbers(
        &self,
        at: usize,
        fields: &[Field<'_>],
        tally: &mut Tally,
    ) -> Result<Option<Vec<f64>>> {
        let mut numbers = Vec::with_capacity(self.plan.width());
        let mut garbled = None;
        for (&column, &reading) in self.plan.columns.iter().zip(&self.readings) {
            let mut cell = reading.read(fields, column);
            if let (Cell::Text, Reading::Number(decimal)) = (cell, reading) {
                cell = cells::parse(&fields[column].text, decimal.other());
                tally.first_mixed = tally.first_mixed.or((cell != Cell::Text).then_some(at));
            }

            match cell {
                Cell::Number(number) if Some(number) != self.table.request.missing => {
                    numbers.push(number)
                }
                // A word, as in "BREAK", marks a line that is no measurement.
                Cell::Text if fields[column].text.contains(|c: char| c.is_ascii_digit()) => {
                    garbled = garbled.or(Some((column, reading)));
                }
                _ => return Ok(None),
            }
        }

        match garbled {
            // With no number at all it is a marker, such as "Line 2".
            Some(_) if numbers.is_empty() => Ok(None),
            Some((column, reading)) => Err(self.garbled(at, &fields[column].text, column, reading)),
            None => Ok(Some(numbers)),
        }
    }

    fn garbled(&self, at: usize, cell: &str, column: usize, reading: Reading) -> Fault {
        let wanted = match reading {
            Reading::Number(_) => "a number",
            Reading::Date(..) => "a date like the others",
        };
        let fault = fault!(
            "\"{}\" in column {} is not {wanted}", shortened(cell, 40), column + 1;
            "mend the cell, leave it empty to skip the row, or choose other columns"
        );
        self.table.file.quote(fault, at, cell)
    }
}
