//! `[item for x in list if condition]`

use super::evaluator::{Evaluated, Evaluator};
use super::list::ListBuilder;
use super::{Value, operators};
use crate::base::{Result, fail, fault, limits, work};
use crate::syntax::Span;
use crate::syntax::source::At;
use crate::syntax::tree::{Clause, Expr};
use smallvec::SmallVec;

/// After this many turns that each added as much, the rest are expected to as well.
const TELLING_TURNS: usize = 3;

/// Only the outermost loop can foresee the size of the whole list.
#[derive(Clone, Copy, PartialEq)]
enum Nesting {
    Outermost,
    Inner,
}

/// Foresees a list's size from a loop's first turns, so that one beyond the limit
/// is refused before it fills the memory.
struct Forecast {
    /// The list's size before the loop.
    start: usize,
    first_turn: usize,
    is_steady: bool,
}

impl Forecast {
    /// For a loop with the clauses `rest` inside it.
    fn new(start: usize, rest: &[Clause]) -> Self {
        Self {
            start,
            first_turn: 0,
            is_steady: rest.iter().all(|clause| matches!(clause, Clause::For(..))),
        }
    }

    /// Notes the `size` after a turn, and gives that after all `turns` once it can tell.
    fn observe(&mut self, turn: usize, size: usize, turns: usize) -> Option<f64> {
        let added = size - self.start;
        if turn == 0 {
            self.first_turn = added;
        }
        self.is_steady &= added == (turn + 1) * self.first_turn;

        let can_tell = self.is_steady && turn + 1 == TELLING_TURNS;
        can_tell.then_some(self.start as f64 + self.first_turn as f64 * turns as f64)
    }
}

/// The items of a list, or the coordinates of a point, for so many names.
pub(super) fn unpacked(item: &Value, names: usize) -> Result<SmallVec<[Value; 3]>> {
    let dim = item.as_row().map(|(layout, _)| layout.dim());
    if item.len().or(dim) != Some(names) {
        fail!(
            "{names} names need {names} parts of each item, but one is {}", item.describe();
            "`zip(a, b)` and `enumerate(a)` give pairs"
        );
    }
    (0..names)
        .map(|part| operators::index(item, &part.into()))
        .collect()
}

impl Evaluator<'_> {
    pub(super) fn comprehension(
        &mut self,
        item: &Expr,
        clauses: &[Clause],
        span: Span,
    ) -> Evaluated {
        let mut list = ListBuilder::default();
        self.clauses(item, clauses, &mut list, span, Nesting::Outermost)?;
        list.finish().at(span)
    }

    /// The list to loop over, with its length.
    pub(super) fn iterable(&mut self, expr: &Expr) -> Evaluated<(Value, usize)> {
        let list = self.evaluate(expr)?;
        let Some(length) = list.len() else {
            let fault = fault!(
                "`for` needs a list, but this is {}", list.describe();
                "`range(n)` counts, and `sample` takes points from a shape"
            );
            return Err(fault).at(expr.span);
        };
        Ok((list, length))
    }

    fn clauses(
        &mut self,
        item: &Expr,
        clauses: &[Clause],
        list: &mut ListBuilder,
        span: Span,
        nesting: Nesting,
    ) -> Evaluated<()> {
        match clauses.split_first() {
            None => list.push(self.evaluate(item)?).at(item.span),
            Some((Clause::If(condition), rest)) if self.condition(condition)? => {
                self.clauses(item, rest, list, span, Nesting::Inner)
            }
            Some((Clause::If(_), _)) => Ok(()),
            Some((Clause::For(names, source), rest)) => work::with_stack(|| {
                let source_span = source.span;
                let (source, length) = self.iterable(source)?;
                let mut forecast = Forecast::new(list.size(), rest);
                let slot = self.stack.len();
                self.stack.resize(slot + names, Value::Nothing);

                for turn in 0..length {
                    work::proceed().at(span)?;
                    if *names == 1 {
                        self.stack[slot] = source.nth(turn);
                    } else {
                        self.stack.truncate(slot);
                        self.stack
                            .extend(unpacked(&source.nth(turn), *names).at(source_span)?);
                    }
                    match rest {
                        [] => list.push(self.evaluate(item)?).at(item.span)?,
                        _ => self.clauses(item, rest, list, span, Nesting::Inner)?,
                    }

                    if turn < TELLING_TURNS
                        && let Some(size) = forecast.observe(turn, list.size(), length)
                    {
                        let size = limits::check_points(size).at(span)?;
                        list.expect(if nesting == Nesting::Outermost {
                            size
                        } else {
                            0
                        });
                    }
                }

                self.stack.truncate(slot);
                Ok(())
            }),
        }
    }
}
