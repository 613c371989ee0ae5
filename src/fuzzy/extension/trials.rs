//! Evaluating a function at many places, and keeping its extremes so far.

use super::Function;
use crate::base::parallel::InParallel;
use crate::base::{Interval, Result, work};
use std::sync::Arc;

/// So many places are evaluated side by side, between reports of progress.
const BATCH: usize = 128;

/// A value that an answer takes, and where.
#[derive(Clone, Debug)]
pub struct Extreme {
    pub value: f64,
    pub place: Arc<[f64]>,
}

/// One end of one answer's range.
#[derive(Clone, Copy)]
pub struct Goal {
    pub answer: usize,
    /// 0 for the least value, and 1 for the greatest.
    pub end: usize,
}

impl Goal {
    /// What a search for this end makes greatest. A missing answer lies below all others.
    pub fn height(self, value: f64) -> f64 {
        match self.end {
            _ if value.is_nan() => f64::NEG_INFINITY,
            0 => -value,
            _ => value,
        }
    }
}

/// Shows `visit` the answers at each of `count` places, in their order.
pub fn evaluate_all(
    function: &Function<'_>,
    count: usize,
    place_of: &(dyn Fn(usize) -> Vec<f64> + Sync),
    visit: &mut dyn FnMut(usize, Vec<f64>),
) -> Result<()> {
    let evaluate = |index: usize| work::proceed().and_then(|()| function(&place_of(index)));
    for start in (0..count).step_by(BATCH) {
        let indexes = start..count.min(start + BATCH);
        let batch: Vec<Result<Vec<f64>>> = indexes.clone().map_in_parallel(evaluate);
        for (index, answers) in indexes.zip(batch) {
            visit(index, answers?);
        }
    }
    Ok(())
}

/// The state of a search of one box.
pub struct Trials<'a> {
    function: &'a Function<'a>,
    pub sides: &'a [Interval],
    /// The least and the greatest value of each answer.
    pub extremes: Vec<[Extreme; 2]>,
    /// The evaluations so far.
    pub spent: usize,
    /// The evaluations after which no more are begun.
    pub budget: usize,
}

impl<'a> Trials<'a> {
    pub fn new(
        function: &'a Function<'a>,
        sides: &'a [Interval],
        centre: &[f64],
        answers: &[f64],
        budget: usize,
    ) -> Self {
        let place: Arc<[f64]> = centre.into();
        let at_centre = |&value: &f64| {
            [(); 2].map(|()| Extreme {
                value,
                place: place.clone(),
            })
        };
        Self {
            function,
            sides,
            extremes: answers.iter().map(at_centre).collect(),
            spent: 1,
            budget,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent >= self.budget
    }

    pub fn best(&self, goal: Goal) -> &Extreme {
        &self.extremes[goal.answer][goal.end]
    }

    /// The range of an answer so far.
    pub fn range(&self, answer: usize) -> Interval {
        let [least, greatest] = &self.extremes[answer];
        Interval::new(least.value, greatest.value)
    }

    /// Every evaluation serves every answer, whichever it was made for.
    pub fn run(
        &mut self,
        count: usize,
        place_of: &(dyn Fn(usize) -> Vec<f64> + Sync),
        visit: &mut dyn FnMut(usize, &[f64]),
    ) -> Result<()> {
        evaluate_all(self.function, count, place_of, &mut |index, answers| {
            let mut place: Option<Arc<[f64]>> = None;
            for (answer, (&value, extremes)) in answers.iter().zip(&mut self.extremes).enumerate() {
                for (end, extreme) in extremes.iter_mut().enumerate() {
                    let goal = Goal { answer, end };
                    if goal.height(value) > goal.height(extreme.value) {
                        let place = place.get_or_insert_with(|| place_of(index).into()).clone();
                        *extreme = Extreme { value, place };
                    }
                }
            }
            visit(index, &answers);

            // A monotone answer takes six evaluations a number; the rest cannot be foreseen.
            self.spent += 1;
            let usual = 6 * self.sides.len();
            work::report(self.spent as f64 / usual.max(self.spent + usual / 4) as f64);
        })
    }

    /// The goal's height at each place.
    pub fn heights(
        &mut self,
        goal: Goal,
        count: usize,
        place_of: &(dyn Fn(usize) -> Vec<f64> + Sync),
    ) -> Result<Vec<f64>> {
        let mut heights = Vec::with_capacity(count);
        self.run(count, place_of, &mut |_, answers| {
            heights.push(goal.height(answers[goal.answer]))
        })?;
        Ok(heights)
    }
}

/// `place` with one number changed.
pub fn moved(place: &[f64], number: usize, to: f64) -> Vec<f64> {
    let mut moved = place.to_vec();
    moved[number] = to;
    moved
}

/// The value at a share of a side, which at 0 and 1 is exactly its end.
pub fn along(side: Interval, share: f64) -> f64 {
    side.clamp(side.low * (1.0 - share) + side.high * share)
}
