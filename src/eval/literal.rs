//! Building a value from the arguments of its literal, or from a row of its
//! declaration.

use super::evaluator::{Evaluated, Evaluator};
use super::types::element_of;
use super::{Invocation, Value, list};
use crate::base::words::listed;
use crate::base::{Result, fault, work};
use crate::fuzzy::{Array, Builder, Item, Kind, Spelling};
use crate::syntax::Problem;
use crate::syntax::source::At;
use crate::syntax::tree::{Expr, Row};
use std::ops::RangeInclusive;

/// From the tracks, or from a point and its grades.
fn build(spelling: Spelling, parts: &[Item]) -> Result<Item> {
    if spelling.kind.grading().is_none() {
        return spelling.of_tracks(parts);
    }
    let grades: Vec<f64> = parts[1..].iter().map(|grade| grade.row()[0]).collect();
    Item::graded(spelling.kind, &parts[0], &grades)
}

pub(super) fn from_call(spelling: Spelling, call: &Invocation<'_>) -> Result<Value> {
    let built = if call.all().any(|argument| argument.len().is_some()) {
        from_lists(spelling, call).map(Value::from)
    } else {
        let parts: Vec<Item> = call.all().filter_map(Value::as_item).collect();
        build(spelling, &parts).map(Value::from)
    };
    built.map_err(|fault| match fault.item {
        Some(index) => fault.blame(call.builtin.parameters[index].name),
        None => fault,
    })
}

/// Item by item. A single number or point serves for every item.
fn from_lists(spelling: Spelling, call: &Invocation<'_>) -> Result<Array> {
    let mut first: Option<(&Value, Array)> = None;
    let mut lists = Vec::new();
    for (index, argument) in call.all().enumerate() {
        if let Some(single) = argument.as_item() {
            lists.push(Array::from(&single));
            continue;
        }

        let list =
            list::packed(argument, element_of(argument)).map_err(|fault| fault.at_item(index))?;
        let (other, pattern) = first.get_or_insert_with(|| (argument, list.clone()));
        if list.counts() != pattern.counts() {
            let fault = fault!(
                "{} and {} are not equally long",
                other.describe(),
                argument.describe()
            );
            return Err(fault.at_item(index));
        }
        lists.push(list);
    }
    let (_, pattern) = first.ok_or_else(|| call.missing("lists"))?;

    let mut built: Option<Builder> = None;
    let mut parts = Vec::new();
    for index in 0..pattern.len() {
        work::proceed()?;
        parts.clear();
        parts.extend(
            lists
                .iter()
                .map(|list| list.item(index.min(list.len() - 1))),
        );
        let item =
            build(spelling, &parts).map_err(|fault| fault.within(&format!("in item {index}")))?;

        let builder = built.get_or_insert_with(|| Builder::new(item.layout));
        builder.expect(pattern.len());
        builder.push(item.layout, item.crs.clone(), item.row())?;
    }
    Ok(match built {
        Some(builder) => Array {
            columns: pattern.columns,
            groups: pattern.groups,
            quantity: pattern.quantity,
            ..builder.finish()
        },
        None => pattern,
    })
}

/// The quick way, for ascending crisp numbers or for crisp points that are alike.
#[inline]
pub(super) fn from_plain_tracks(kind: Kind, values: &[Value]) -> Option<Item> {
    let (layout, _) = values[0].as_row()?;
    if layout.kind != Kind::CRISP || layout.dim() > 3 {
        return None;
    }

    let crs = values[0].crs();
    let mut item = Item::zero(layout.with_kind(kind)).with_crs(crs.clone());
    let mut channels = item.row_mut().iter_mut();
    for value in values {
        let (_, row) = value
            .as_row()
            .filter(|(own, _)| *own == layout && value.crs() == crs)?;
        for (number, channel) in row.iter().zip(&mut channels) {
            *channel = *number;
        }
    }
    (!layout.is_number() || item.row().is_sorted()).then_some(item)
}

/// How many entries a row of a declaration may have.
fn entries(spelling: Spelling) -> RangeInclusive<usize> {
    match spelling.kind.grading() {
        Some(grading) => 1 + grading.given.len()..=1 + grading.all().count(),
        None => spelling.tracks().len()..=spelling.tracks().len(),
    }
}

/// What a row holds, for a hint.
fn contents(spelling: Spelling) -> String {
    let Some(grading) = spelling.kind.grading() else {
        let names = spelling.tracks().into_iter().map(|track| track.name);
        return format!("its {} points", listed(names, "and"));
    };

    let given = listed(grading.given.iter().map(|grade| grade.symbol), "and");
    match &grading.remainder {
        Some(remainder) => format!("a point, {given}, and {} if wished", remainder.symbol),
        None => format!("a point, {given}"),
    }
}

fn wrong_length(row: &Row, wanted: &str, contents: &str) -> Problem {
    let found = match row.cells.len() {
        1 => "1 entry".into(),
        count => format!("{count} entries"),
    };
    let fault = fault!("this row has {found}, but needs {wanted}"; "each row holds {contents}");
    Problem::new(fault, row.span)
}

impl Evaluator<'_> {
    /// The point in a row of a table that is declared with `word`, or with none.
    pub(super) fn point_row(&mut self, row: &Row, word: Option<&str>) -> Evaluated<Item> {
        let Some(word) = word else {
            let hint = "one point; for tracks side by side, write `fuzzy points` or `type2 points`";
            return match &row.cells[..] {
                [point] => self.point_cell(point),
                _ => Err(wrong_length(row, "1", hint)),
            };
        };

        let suits = |spelling: &Spelling| entries(*spelling).contains(&row.cells.len());
        let Some(spelling) = Spelling::of(word).find(suits) else {
            let counts = Spelling::of(word)
                .flat_map(entries)
                .map(|count| count.to_string());
            let contents: Vec<String> = Spelling::of(word).map(contents).collect();
            return Err(wrong_length(
                row,
                &listed(counts, "or"),
                &contents.join(", or "),
            ));
        };

        let mut parts = Vec::with_capacity(row.cells.len());
        for (index, cell) in row.cells.iter().enumerate() {
            let is_grade = spelling.kind.grading().is_some() && index > 0;
            parts.push(if is_grade {
                self.grade_cell(cell)?
            } else {
                self.point_cell(cell)?
            });
        }

        build(spelling, &parts).map_err(|fault| {
            let span = fault.item.map_or(row.span, |index| row.cells[index].span);
            Problem::new(fault, span)
        })
    }

    fn point_cell(&mut self, cell: &Expr) -> Evaluated<Item> {
        self.cell(cell, "a point such as (1, 2)", |item| {
            !item.layout.is_number()
        })
    }

    fn grade_cell(&mut self, cell: &Expr) -> Evaluated<Item> {
        self.cell(cell, "a grade, a number from 0 to 1", |item| {
            item.row().len() == 1
        })
    }

    fn cell(&mut self, cell: &Expr, wanted: &str, suits: fn(&Item) -> bool) -> Evaluated<Item> {
        let value = self.evaluate(cell)?;
        let item = value.as_item().filter(suits);
        item.ok_or_else(|| fault!("expected {wanted}, but this is {}", value.describe()))
            .at(cell.span)
    }
}
