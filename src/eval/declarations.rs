//! `points`, `knots` and `weights`: a `let` with a check whose errors point at the offending row.

use super::list::{ListBuilder, packed};
use super::{Evaluated, Evaluator, Value};
use crate::base::words::listed;
use crate::base::{Result, fail, fault};
use crate::fuzzy::{Array, Builder, Item, Kind};
use crate::model::axis::in_track;
use crate::model::tracked::check_weights;
use crate::spline::basis::check_ascending;
use crate::syntax::Problem;
use crate::syntax::source::At;
use crate::syntax::tree::{Body, Declaration, Declared, Row};

impl Evaluator<'_> {
    /// `replacement` stands in for the body, as `--set` asks.
    pub(super) fn declaration(
        &mut self,
        declaration: &Declaration,
        replacement: Option<Value>,
    ) -> Evaluated {
        let (declared, span) = (declaration.declared, declaration.name.span);
        match (&declaration.body, replacement, declared) {
            (_, Some(value), _) => checked(declared, &value).at(span),
            (Body::Value(expr), ..) => {
                let value = self.evaluate(expr)?;
                checked(declared, &value)
                    .map_err(|fault| Problem::new(fault.clone(), expr.item_span(fault.item)))
            }
            (Body::Table(rows), _, Declared::Points(kind)) => {
                let mut points: Option<Builder> = None;
                for row in rows {
                    let point = self.point_row(row, kind)?;
                    points
                        .get_or_insert_with(|| Builder::new(point.layout))
                        .push(point.layout, point.row())
                        .at(row.span)?;
                }
                checked(
                    declared,
                    &points
                        .map_or(Array::numbers(Vec::new()), Builder::finish)
                        .into(),
                )
                .at(span)
            }
            (Body::Table(rows), ..) => {
                let (cells, mut numbers) = (
                    || rows.iter().flat_map(|row| &row.cells),
                    ListBuilder::default(),
                );
                cells().try_for_each(|cell| numbers.push(self.evaluate(cell)?).at(cell.span))?;
                let blamed = |item: Option<usize>| {
                    item.and_then(|item| cells().nth(item))
                        .map_or(span, |cell| cell.span)
                };
                checked(declared, &numbers.finish().at(span)?)
                    .map_err(|fault| Problem::new(fault.clone(), blamed(fault.item)))
            }
        }
    }

    fn point_row(&mut self, row: &Row, kind: Option<Kind>) -> Evaluated<Item> {
        let count = row.cells.len();
        let (counts, form) = match kind {
            None => (
                1..=1,
                "one point; for tracks side by side, write `fuzzy points` or `type2 points`".into(),
            ),
            Some(Kind::Intuitionistic) => (3..=4, "a point, μ and ν, and π if wished".into()),
            Some(kind) => (
                kind.tracks()..=kind.tracks(),
                format!("its {} points", listed(kind.track_names(), "and")),
            ),
        };
        if !counts.contains(&count) {
            let entries = |count: usize| {
                if count == 1 {
                    "1 entry".into()
                } else {
                    format!("{count} entries")
                }
            };
            let wanted = if counts.start() == counts.end() {
                counts.start().to_string()
            } else {
                "3 or 4".into()
            };
            return Err(
                fault!("this row has {}, but needs {wanted}", entries(count); "each row holds {form}"),
            )
            .at(row.span);
        }
        let mut items = Vec::with_capacity(count);
        for (index, cell) in row.cells.iter().enumerate() {
            let (value, is_grade) = (
                self.evaluate(cell)?,
                kind == Some(Kind::Intuitionistic) && index > 0,
            );
            let item = value.as_item().filter(|item| {
                if is_grade {
                    item.row().len() == 1
                } else {
                    !item.layout.is_number()
                }
            });
            let wanted = if is_grade {
                "a grade, a number from 0 to 1"
            } else {
                "a point such as (1, 2)"
            };
            items.push(
                item.ok_or_else(|| fault!("expected {wanted}, but this is {}", value.describe()))
                    .at(cell.span)?,
            );
        }
        let grade = |index: usize| items.get(index).map(|grade| grade.row()[0]);
        let point = match (kind, grade(1), grade(2)) {
            (Some(Kind::Intuitionistic), Some(mu), Some(nu)) => {
                Item::intuitionistic(items[0], mu, nu, grade(3))
            }
            (Some(kind), ..) => Item::from_tracks(kind, &items),
            (None, ..) => Ok(items[0]),
        };
        point.map_err(|fault| {
            Problem::new(
                fault.clone(),
                fault.item.map_or(row.span, |index| row.cells[index].span),
            )
        })
    }
}

fn checked(declared: Declared, value: &Value) -> Result<Value> {
    let mut array = packed(value, matches!(declared, Declared::Points(_)))?;
    let layout = array.layout;
    match declared {
        _ if array.is_empty() => fail!("this declaration is empty"),
        Declared::Points(_) if layout.dim() > 3 => {
            fail!("a point has 2 or 3 coordinates, not {}", layout.dim())
        }
        Declared::Points(Some(kind)) if layout.kind.joined(kind)? != kind => {
            fail!("these are {} points, not {} ones", layout.kind.name(), kind.name(); "plain `points` takes any kind");
        }
        Declared::Points(kind) => {
            array = array.widened(layout.with_kind(kind.unwrap_or(layout.kind)))
        }
        Declared::Knots if array.columns.is_some() => {
            fail!("knots are one list of numbers"; "a surface takes two lists, `knots_u` and `knots_v`")
        }
        Declared::Knots => {
            for track in 0..layout.kind.tracks() {
                check_ascending(&array.channel(track).collect::<Vec<f64>>())
                    .map_err(|fault| in_track(fault, layout.kind, track))?;
            }
        }
        Declared::Weights => check_weights(&array)?,
    }
    Ok(array.into())
}
