//! How the cells of each column are to be read: with which decimal mark, or with
//! day or month first.

use super::angle;
use super::cells::{self, Cell};
use super::lines::Field;
use super::text_table::{Line, Table};
use crate::base::date::{self, Evidence, Order};
use crate::base::{Fault, Result, fault, work};
use crate::io::rows::{Decimal, Sort};
use rayon::prelude::*;

/// Once one column has shown its mark, the others get this many rows to show theirs.
const PATIENCE: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Number(Decimal),
    /// With the column of the time of day, if that follows.
    Date(Order, Option<usize>),
}

impl Reading {
    /// Text, if the cell cannot be read this way.
    pub fn read(self, fields: &[Field<'_>], column: usize) -> Cell {
        let cell = |column: usize| fields.get(column).map_or("", |field| &field.text);
        let found = match self {
            Self::Number(decimal) => match cells::parse(cell(column), decimal) {
                Cell::Text => angle::parse(cell(column)).map(|angle| angle.degrees),
                other => return other,
            },
            Self::Date(..) if cells::parse(cell(column), Decimal::Point) == Cell::Missing => {
                return Cell::Missing;
            }
            Self::Date(order, clock) => {
                let time = clock.and_then(|clock| date::parse_clock(cell(clock)));
                date::parse(cell(column), order).map(|days| days + time.unwrap_or(0.0))
            }
        };
        found.map_or(Cell::Text, Cell::Number)
    }
}

/// What a column's cells have shown of its decimal mark.
#[derive(Clone, Default)]
struct Shown {
    mark: Option<Decimal>,
    /// The first cell such as 1,234 or 1.234, with its line.
    doubtful: Option<(usize, String)>,
    has_whole_numbers: bool,
}

impl Shown {
    fn note(&mut self, at: usize, cell: &str) {
        match Decimal::BOTH.map(|decimal| cells::parse(cell, decimal)) {
            [Cell::Number(_), Cell::Text] => self.mark = self.mark.or(Some(Decimal::Point)),
            [Cell::Text, Cell::Number(_)] => self.mark = self.mark.or(Some(Decimal::Comma)),
            [Cell::Number(a), Cell::Number(b)] if a == b => self.has_whole_numbers = true,
            [Cell::Number(_), _] if self.doubtful.is_none() => {
                self.doubtful = Some((at, cell.into()))
            }
            _ => {}
        }
    }
}

/// For each of `columns`, its reading, or the question that has to be answered first.
pub fn readings(table: &Table<'_>, columns: &[usize]) -> Result<Vec<Result<Reading>>> {
    let sorts = &table.header.sorts;
    let numbers: Vec<usize> = columns
        .iter()
        .copied()
        .filter(|&column| sorts[column] != Sort::Date)
        .collect();
    let marks = Marks::scan(table, &numbers)?;

    let reading = |&column: &usize| {
        if sorts[column] != Sort::Date {
            return marks.of(column).map(Reading::Number);
        }
        let clock = Some(column + 1).filter(|&next| sorts.get(next) == Some(&Sort::Clock));
        Ok(Reading::Date(order(table, column)?, clock))
    };
    Ok(columns.iter().map(reading).collect())
}

/// Calls `visit` with each row's first byte and cells, for as long as it says so.
fn scan(table: &Table<'_>, mut visit: impl FnMut(usize, &[Field<'_>]) -> bool) -> Result<()> {
    let mut fields = Vec::new();
    for (at, line) in table.lines() {
        work::proceed()?;
        if table.split(at, line, &mut fields)? == Line::Row && !visit(at, &fields) {
            break;
        }
    }
    Ok(())
}

/// From the first date that can be read only one way.
fn order(table: &Table<'_>, column: usize) -> Result<Order> {
    let mut order = table.request.dates;
    let mut ambiguous: Option<Fault> = None;
    scan(table, |at, fields| {
        let cell = fields.get(column).map_or("", |field| &field.text);
        match date::evidence(cell) {
            _ if order.is_some() => {}
            Evidence::Only(only) => order = Some(only),
            Evidence::Ambiguous if ambiguous.is_none() => {
                let fault = fault!(
                    "{cell} could have the day or the month first";
                    "say which, with dates=\"dmy\" or dates=\"mdy\""
                );
                ambiguous = Some(table.file.quote(fault, at, cell));
            }
            // A year comes first, which no other spelling shares a column with.
            Evidence::Either if cell.bytes().take(4).all(|byte| byte.is_ascii_digit()) => {
                return false;
            }
            _ => {}
        }
        order.is_none()
    })?;

    match (order, ambiguous) {
        (None, Some(question)) => Err(question),
        (order, _) => Ok(order.unwrap_or(Order::DayFirst)),
    }
}

struct Marks<'a> {
    table: &'a Table<'a>,
    /// What the cells show, for every column of the table.
    shown: Vec<Shown>,
    /// Whether a cell such as 1.030,25 shows that points group the digits.
    groups_with_points: bool,
}

impl<'a> Marks<'a> {
    fn scan(table: &'a Table<'a>, columns: &[usize]) -> Result<Self> {
        let mut marks = Self {
            table,
            shown: vec![Shown::default(); table.header.width()],
            groups_with_points: false,
        };
        if !could_have_commas(table) {
            return Ok(marks);
        }

        let mut patience = PATIENCE;
        scan(table, |at, fields| {
            for (field, shown) in fields.iter().zip(&mut marks.shown) {
                let is_grouped = field.text.contains('.')
                    && cells::parse(&field.text, Decimal::Point) == Cell::Text;
                marks.groups_with_points |= is_grouped && cells::is_number(&field.text);
                shown.note(at, &field.text);
            }

            let decided = columns
                .iter()
                .filter(|&&column| marks.shown[column].mark.is_some())
                .count();
            patience -= usize::from(decided > 0);
            decided < columns.len() && patience > 0
        })?;
        Ok(marks)
    }

    /// A column's own cells decide, then the script, then the other columns.
    fn of(&self, column: usize) -> Result<Decimal> {
        let shown = &self.shown[column];
        if let Some(mark) = shown.mark.or(self.table.request.decimal) {
            return Ok(mark);
        }

        let mut others = self
            .shown
            .iter()
            .zip(&self.table.header.sorts)
            .filter(|(_, sort)| sort.is_measure());
        let others = others.find_map(|(other, _)| other.mark);
        let Some((at, cell)) = &shown.doubtful else {
            return Ok(others.unwrap_or(Decimal::Point));
        };

        // A column with three decimals throughout is no run of thousands.
        let own = if cell.contains('.') {
            Decimal::Point
        } else {
            Decimal::Comma
        };
        let is_throughout = !shown.has_whole_numbers;
        let has_semicolons = self.table.separator == b';';
        let fault = match (others, own) {
            (Some(Decimal::Comma), Decimal::Point) if is_throughout && !self.groups_with_points => {
                fault!(
                    "{cell} has a point, but other columns have decimal commas";
                    "if the point marks thousands, say decimal=\",\"; if not, say decimal=\".\""
                )
            }
            (Some(mark), _) => return Ok(mark),
            (None, Decimal::Point) if is_throughout || !has_semicolons => return Ok(own),
            (None, Decimal::Comma) if is_throughout && has_semicolons => return Ok(own),
            (None, _) => ambiguous(cell),
        };
        Err(self.table.file.quote(fault, *at, cell))
    }
}

fn ambiguous(cell: &str) -> Fault {
    let [point, comma] = Decimal::BOTH.map(|decimal| match cells::parse(cell, decimal) {
        Cell::Number(number) => number,
        _ => f64::NAN,
    });
    fault!(
        "{cell} is ambiguous: it is {point} with a decimal point, and {comma} with a decimal comma";
        "settle it with decimal=\".\" or decimal=\",\""
    )
}

/// Between commas, a decimal comma needs quotes.
fn could_have_commas(table: &Table<'_>) -> bool {
    let telltale = if table.separator == b',' { b'"' } else { b',' };
    let body = &table.file.text.as_bytes()[table.start..];
    let has_telltale = || {
        body.par_chunks(1 << 20)
            .any(|part| memchr::memchr(telltale, part).is_some())
    };
    table.separator == b';' || table.request.decimal.is_some() || has_telltale()
}
