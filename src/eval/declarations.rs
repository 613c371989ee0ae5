//! `points`, `knots` and `weights`: a `let` with a check whose errors point at the offending row.

use super::list::{ListBuilder, packed};
use super::{Evaluated, Evaluator, Value};
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Builder, Kind, Spelling};
use crate::model::axis::in_track;
use crate::model::tracked::check_weights;
use crate::spline::basis::check_ascending;
use crate::syntax::Problem;
use crate::syntax::source::At;
use crate::syntax::tree::{Body, Declaration, Declared};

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
            (Body::Table(rows), _, Declared::Points(word)) => {
                let mut points: Option<Builder> = None;
                for row in rows {
                    let point = self.point_row(row, word)?;
                    points
                        .get_or_insert_with(|| Builder::new(point.layout))
                        .push(point.layout, point.crs, point.row())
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
}

fn checked(declared: Declared, value: &Value) -> Result<Value> {
    let mut array = packed(value, matches!(declared, Declared::Points(_)))?;
    let layout = array.layout;
    match declared {
        _ if array.is_empty() => fail!("this declaration is empty"),
        Declared::Points(_) if layout.dim() > 3 => {
            fail!("a point has 2 or 3 coordinates, not {}", layout.dim())
        }
        Declared::Points(Some(word)) => {
            array = array.widened(layout.with_kind(declared_kind(word, layout.kind)?))
        }
        Declared::Points(None) => {}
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

/// The narrowest kind written with `word` that holds points of the kind `found`.
fn declared_kind(word: &str, found: Kind) -> Result<Kind> {
    let kinds: Vec<Kind> = Spelling::of(word).map(|spelling| spelling.kind).collect();
    if let Some(&kind) = kinds.iter().find(|&&kind| found.widens_to(kind)) {
        return Ok(kind);
    }

    found.joined(kinds[0])?;
    fail!(
        "these are {} points, not {} ones", found.adjective(), kinds[0].adjective();
        "plain `points` takes any kind"
    )
}
