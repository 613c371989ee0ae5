//! `points`, `knots` and `weights`: a `let` with a check whose errors point at the offending row.

use super::Value;
use super::evaluator::{Evaluated, Evaluator};
use super::list::{Element, ListBuilder, packed};
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Builder, Kind, Spelling};
use crate::model::axis::in_track;
use crate::model::tracked::check_weights;
use crate::spline::basis::check_ascending;
use crate::syntax::source::At;
use crate::syntax::tree::{Body, Declaration, Declared, Row};
use crate::syntax::{Problem, Span};

impl Evaluator<'_> {
    /// `replacement` stands in for the body, as `--set` asks.
    pub(super) fn declaration(
        &mut self,
        declaration: &Declaration,
        replacement: Option<Value>,
    ) -> Evaluated {
        let declared = declaration.declared;
        let span = declaration.name.span;
        if let Some(value) = replacement {
            return checked(declared, &value).at(span);
        }

        match (&declaration.body, declared) {
            (Body::Value(expr), _) => checked(declared, &self.evaluate(expr)?).map_err(|fault| {
                let span = expr.item_span(fault.item);
                Problem::new(fault, span)
            }),
            (Body::Table(rows), Declared::Points(word)) => {
                let points = self.point_table(rows, word)?;
                checked(declared, &points.into()).at(span)
            }
            (Body::Table(rows), _) => self.number_table(rows, declared, span),
        }
    }

    fn point_table(&mut self, rows: &[Row], word: Option<&str>) -> Evaluated<Array> {
        let mut points: Option<Builder> = None;
        for row in rows {
            let point = self.point_row(row, word)?;
            let builder = points.get_or_insert_with(|| Builder::new(point.layout));
            builder
                .push(point.layout, point.crs.clone(), point.row())
                .at(row.span)?;
        }
        Ok(points.map_or(Array::numbers(Vec::new()), Builder::finish))
    }

    /// Knots or weights, however they are spread over the rows.
    fn number_table(&mut self, rows: &[Row], declared: Declared, span: Span) -> Evaluated {
        let cells = || rows.iter().flat_map(|row| &row.cells);
        let mut numbers = ListBuilder::default();
        for cell in cells() {
            numbers.push(self.evaluate(cell)?).at(cell.span)?;
        }
        let numbers = numbers.finish().at(span)?;

        checked(declared, &numbers).map_err(|fault| {
            let blamed = fault.item.and_then(|item| cells().nth(item));
            Problem::new(fault, blamed.map_or(span, |cell| cell.span))
        })
    }
}

fn checked(declared: Declared, value: &Value) -> Result<Value> {
    let element = match declared {
        Declared::Points(_) => Element::Point,
        Declared::Knots | Declared::Weights => Element::Number,
    };
    let mut array = packed(value, element)?;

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
            fail!(
                "knots are one list of numbers";
                "a surface takes two lists, `knots_u` and `knots_v`"
            )
        }
        Declared::Knots => {
            for track in 0..layout.kind.tracks() {
                let knots: Vec<f64> = array.channel(track).collect();
                check_ascending(&knots).map_err(|fault| in_track(fault, layout.kind, track))?;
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
