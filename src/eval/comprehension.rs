//! `[item for x in list if condition]`

use super::list::ListBuilder;
use super::{Evaluated, Evaluator, Value};
use crate::base::{fault, limits, work};
use crate::syntax::Span;
use crate::syntax::source::At;
use crate::syntax::tree::{Clause, Expr};

/// After this many turns that each added as much, the rest are expected to as well.
const TELLING_TURNS: usize = 3;

impl Evaluator<'_> {
    pub(super) fn comprehension(
        &mut self,
        item: &Expr,
        clauses: &[Clause],
        span: Span,
    ) -> Evaluated {
        let mut list = ListBuilder::default();
        self.clauses(item, clauses, &mut list, span, true)?;
        list.finish().at(span)
    }

    /// The list to loop over, with its length.
    pub(super) fn iterable(&mut self, expr: &Expr) -> Evaluated<(Value, usize)> {
        let list = self.evaluate(expr)?;
        let length = list.len().ok_or_else(|| fault!("`for` needs a list, but this is {}", list.describe(); "`range(n)` counts, and `sample` takes points from a shape"));
        length.map(|length| (list, length)).at(expr.span)
    }

    fn clauses(
        &mut self,
        item: &Expr,
        clauses: &[Clause],
        list: &mut ListBuilder,
        span: Span,
        outermost: bool,
    ) -> Evaluated<()> {
        match clauses.split_first() {
            None => list.push(self.evaluate(item)?).at(item.span),
            Some((Clause::If(condition), rest)) if self.condition(condition)? => {
                self.clauses(item, rest, list, span, false)
            }
            Some((Clause::If(_), _)) => Ok(()),
            Some((Clause::For(source), rest)) => work::with_stack(|| {
                let (source, length) = self.iterable(source)?;
                let (slot, start) = (self.stack.len(), list.size());
                let mut steady = rest.iter().all(|clause| matches!(clause, Clause::For(_)));
                let mut first_turn = 0;
                self.stack.push(Value::Bool(false));
                for turn in 0..length {
                    work::proceed().at(span)?;
                    self.stack[slot] = source.nth(turn);
                    match rest {
                        [] => list.push(self.evaluate(item)?).at(item.span)?,
                        _ => self.clauses(item, rest, list, span, false)?,
                    }
                    if turn >= TELLING_TURNS {
                        continue;
                    }
                    // Refuse a result beyond the limit now, and not after filling memory up to it.
                    first_turn = if turn == 0 {
                        list.size() - start
                    } else {
                        first_turn
                    };
                    steady &= list.size() - start == (turn + 1) * first_turn;
                    if steady && turn + 1 == TELLING_TURNS {
                        let expected =
                            limits::check_points(start as f64 + first_turn as f64 * length as f64)
                                .at(span)?;
                        list.expect(if outermost { expected } else { 0 });
                    }
                }
                self.stack.truncate(slot);
                Ok(())
            }),
        }
    }
}
