//! Rows held in memory, for the formats that are no text tables.

use super::{Datum, Extra, Extract, GroupLabels, Header, Plan, Rows, Skipped, Sort, System, Visit};
use crate::base::date::{self, Evidence, Order};
use crate::base::words::shortened;
use crate::base::{Fault, Result, Warnings, buffer, fail, limits, work};
use crate::fuzzy::Array;
use crate::io::columns;

const MOST_COLUMNS: usize = 1000;
const MOST_CELLS: usize = 8 * limits::POINTS;

#[derive(Clone, Debug, Default)]
pub struct DataFrame {
    pub header: Header,
    columns: Vec<Column>,
    rows: usize,
    cells: usize,
}

/// Either list may end early, which leaves the later cells missing.
#[derive(Clone, Debug, Default)]
struct Column {
    /// NaN where a cell is no number or date.
    numbers: Vec<f64>,
    /// The cells that are text or truths, with their rows.
    others: Vec<(usize, Datum)>,
}

impl DataFrame {
    pub fn new(file: &str, system: impl Into<System>) -> Self {
        let System { crs, heights } = system.into();
        Self {
            header: Header {
                file: file.into(),
                crs,
                heights,
                ..Header::default()
            },
            ..Self::default()
        }
    }

    /// From whole columns of numbers, which are equally long.
    pub fn of_columns(
        file: &str,
        system: impl Into<System>,
        columns: Vec<(String, Vec<f64>)>,
    ) -> Self {
        let mut frame = Self::new(file, system);
        for (name, numbers) in columns {
            frame.rows = numbers.len();
            frame.header.names.push(name);
            frame.header.sorts.push(Sort::Number);
            frame.columns.push(Column {
                numbers,
                others: Vec::new(),
            });
        }
        frame
    }

    /// With the columns that `save` would write.
    pub fn of_points(file: &str, points: &Array) -> Result<Self> {
        let names = columns::names(points.layout).into_iter().enumerate();
        let channels = names.map(|(channel, name)| (name, points.channel(channel).collect()));
        let mut frame = Self::of_columns(file, points.crs.clone(), channels.collect());

        if let Some(groups) = &points.groups {
            let column = frame.column("group")?;
            let labels = groups.iter().enumerate().filter_map(|(row, group)| {
                Some((row, Datum::Text(group.as_ref()?.label().into())))
            });
            frame.columns[column].others = labels.collect();
        }
        Ok(frame)
    }

    /// Adds a column of numbers or of dates, with NaN for an empty cell.
    pub fn add_numbers(&mut self, name: &str, sort: Sort, mut numbers: Vec<f64>) -> Result<()> {
        let index = self.whole_column(name, numbers.len())?;
        for number in numbers.iter_mut().filter(|number| number.is_infinite()) {
            *number = f64::NAN;
        }
        self.header.sorts[index] = sort;
        self.columns[index].numbers = numbers;
        Ok(())
    }

    pub fn add_cells(&mut self, name: &str, cells: Vec<Datum>) -> Result<()> {
        let index = self.whole_column(name, cells.len())?;
        for (row, cell) in cells.into_iter().enumerate() {
            self.rows = row + 1;
            self.set(index, cell)?;
        }
        Ok(())
    }

    fn whole_column(&mut self, name: &str, rows: usize) -> Result<usize> {
        let count = self.columns.len();
        if count > 0 && rows != self.rows {
            fail!(
                "the column `{name}` has {rows} cells, and those before it have {}",
                self.rows
            );
        }
        self.rows = limits::check_points(rows as f64)?;
        if self.column(name)? < count {
            fail!("two columns are named `{name}`");
        }
        Ok(count)
    }

    /// Whether it holds the numbers of points and nothing else: at most three columns, or
    /// those that `save` writes.
    pub fn is_plainly_points(&self) -> bool {
        let Header { names, sorts, .. } = &self.header;
        let count = sorts.iter().filter(|&&sort| sort != Sort::Index).count();
        let is_short = matches!(count, 2 | 3) && !sorts.contains(&Sort::Text);
        is_short || names.iter().all(|name| columns::is_written(name))
    }

    /// Every cell of text, with its column.
    pub fn texts(&self) -> impl Iterator<Item = (usize, &str)> {
        self.columns.iter().enumerate().flat_map(|(index, column)| {
            column
                .others
                .iter()
                .filter_map(move |(_, cell)| match cell {
                    Datum::Text(text) => Some((index, &**text)),
                    _ => None,
                })
        })
    }

    pub fn len(&self) -> usize {
        self.rows
    }

    /// The index of the column with this name, which is added if it is new.
    pub fn column(&mut self, name: &str) -> Result<usize> {
        if let Some(index) = self.header.names.iter().position(|own| own == name) {
            return Ok(index);
        }
        if self.columns.len() == MOST_COLUMNS {
            fail!("it has more than {MOST_COLUMNS} columns");
        }

        self.header.names.push(name.into());
        self.header.sorts.push(Sort::Empty);
        self.columns.push(Column::default());
        Ok(self.columns.len() - 1)
    }

    /// Removes a column whose numbers are all zero, as the z of a flat geometry is.
    pub fn drop_if_blank(&mut self, index: usize) {
        if self.columns[index]
            .numbers
            .iter()
            .all(|&number| number == 0.0 || number.is_nan())
        {
            self.columns.remove(index);
            self.header.names.remove(index);
            self.header.sorts.remove(index);
            if index < self.header.units.len() {
                self.header.units.remove(index);
            }
        }
    }

    /// Starts a row whose cells are all missing.
    pub fn add_row(&mut self) -> Result<()> {
        work::proceed()?;
        self.rows = limits::check_points(self.rows as f64 + 1.0)?;
        Ok(())
    }

    /// Sets a cell of the last row. Text that spells a number or an unambiguous
    /// date counts as one.
    pub fn set(&mut self, index: usize, datum: Datum) -> Result<()> {
        let (sort, number) = match &datum {
            Datum::Missing => return Ok(()),
            Datum::Number(number) if !number.is_finite() => return Ok(()),
            Datum::Number(number) => (Sort::Number, *number),
            Datum::Date(days) => (Sort::Date, *days),
            Datum::Bool(_) => (Sort::Text, f64::NAN),
            Datum::Text(text) => read_text(text),
        };

        let column = &mut self.columns[index];
        self.cells += self.rows - column.numbers.len();
        column
            .others
            .pop_if(|(row, _)| row.saturating_add(1) == self.rows);
        if self.cells > MOST_CELLS {
            fail!("it has more than {MOST_CELLS} cells");
        }
        column.numbers.resize(self.rows, f64::NAN);
        column.numbers[self.rows - 1] = number;
        if matches!(datum, Datum::Bool(_) | Datum::Text(_)) && sort != Sort::Date {
            column.others.push((self.rows - 1, datum));
        }

        let known = &mut self.header.sorts[index];
        if matches!(known, Sort::Empty | Sort::Text) {
            *known = sort;
        }
        Ok(())
    }

    fn number(&self, column: usize, row: usize) -> f64 {
        self.columns[column]
            .numbers
            .get(row)
            .copied()
            .unwrap_or(f64::NAN)
    }

    fn datum(&self, column: usize, row: usize) -> Datum {
        let others = &self.columns[column].others;
        if let Ok(index) = others.binary_search_by_key(&row, |(row, _)| *row) {
            return others[index].1.clone();
        }
        match self.number(column, row) {
            number if number.is_nan() => Datum::Missing,
            days if self.header.sorts[column] == Sort::Date => Datum::Date(days),
            number => Datum::Number(number),
        }
    }

    /// Every cell that holds `mark` becomes a missing one.
    pub fn without(mut self, mark: f64) -> Self {
        let numbers = self
            .columns
            .iter_mut()
            .flat_map(|column| &mut column.numbers);
        for number in numbers.filter(|number| **number == mark) {
            *number = f64::NAN;
        }
        self
    }
}

fn read_text(text: &str) -> (Sort, f64) {
    if let Some(number) = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
    {
        return (Sort::Number, number);
    }
    let days =
        date::parse(text, Order::DayFirst).filter(|_| date::evidence(text) == Evidence::Either);
    days.map_or((Sort::Text, f64::NAN), |days| (Sort::Date, days))
}

impl Rows for DataFrame {
    fn header(&self) -> &Header {
        &self.header
    }

    fn extract(&self, plan: &Plan, unwanted: &[usize], _: &mut Warnings) -> Result<Extract> {
        let mut numbers = buffer::with_capacity(self.rows * plan.width());
        let labels = GroupLabels::default();
        let mut skipped: Option<Skipped> = None;

        for row in (0..self.rows).filter(|row| unwanted.binary_search(row).is_err()) {
            work::proceed()?;
            let start = numbers.len();
            numbers.extend(plan.columns.iter().map(|&column| self.number(column, row)));

            if numbers[start..].iter().any(|number| number.is_nan()) {
                numbers.truncate(start);
                let first = || Skipped {
                    count: 0,
                    first_key: row,
                    first_place: format!("row {}", row + 1),
                };
                skipped.get_or_insert_with(first).count += 1;
                continue;
            }

            plan.finish(&mut numbers[start..])
                .map_err(|fault| self.locate(row, fault))?;
            if let Extra::Group(column) = plan.extra {
                numbers.push(labels.index_of(&self.datum(column, row).label())? as f64);
            }
        }
        Ok(Extract {
            numbers,
            labels,
            skipped,
        })
    }

    fn each_row(&self, _: bool, visit: Visit<'_>) -> Result<()> {
        for row in 0..self.rows {
            work::proceed()?;
            let cells: Vec<Datum> = (0..self.columns.len())
                .map(|column| self.datum(column, row))
                .collect();
            visit(row, &cells)?;
        }
        Ok(())
    }

    fn locate(&self, row: usize, fault: Fault) -> Fault {
        fault.within(&format!(
            "in row {} of {}",
            row + 1,
            shortened(&self.header.file, 200)
        ))
    }
}
