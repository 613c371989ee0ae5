//! A local search for the greatest height in a box.

use super::trials::{Goal, Trials, along, moved};
use crate::base::sorting::SortByNumber;
use crate::base::{Interval, Result};
use std::collections::VecDeque;

/// The step of a finite difference, as a share of a side.
const DIFFERENCE: f64 = 1e-5;
/// A gain below this share of the range so far is not worth another sweep.
const SETTLED: f64 = 1e-8;
/// The steps that limited-memory BFGS remembers.
const MEMORY: usize = 12;
/// A line search changes its step by this factor, at most so often.
const STRETCH: f64 = 4.0;
const MOST_STRETCHES: usize = 14;
/// The last step along each side, as a share of it.
const FINEST: f64 = 1e-9;

pub struct Climb<'t, 'a> {
    trials: &'t mut Trials<'a>,
    sides: &'a [Interval],
    goal: Goal,
    place: Vec<f64>,
    height: f64,
}

/// A step in shares of the sides, and the fall of the gradient over it.
struct Curvature {
    step: Vec<f64>,
    fall: Vec<f64>,
}

/// Where one number would rather be.
struct Jump {
    number: usize,
    to: f64,
    gain: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl<'t, 'a> Climb<'t, 'a> {
    pub fn new(trials: &'t mut Trials<'a>, goal: Goal, place: Vec<f64>, height: f64) -> Self {
        Self {
            sides: trials.sides,
            trials,
            goal,
            place,
            height,
        }
    }

    /// Goes on until no small move and no jump gains, and tells whether it moved at all.
    /// A `rugged` answer may also have whole runs of numbers at the wrong end.
    pub fn run(&mut self, rugged: bool) -> Result<bool> {
        let start = self.height;
        while self.height.is_finite() && !self.trials.is_exhausted() {
            self.slide()?;
            if !(self.jump()? || rugged && self.mirror_tails()?) {
                break;
            }
        }
        Ok(self.height > start + self.negligible())
    }

    fn negligible(&self) -> f64 {
        let range = self.trials.range(self.goal.answer);
        SETTLED * range.high - SETTLED * range.low + 8.0 * f64::EPSILON * range.magnitude()
    }

    /// Moves to the highest of these places if that gains, and tells whether it does.
    fn take_best(
        &mut self,
        count: usize,
        place_of: &(dyn Fn(&[f64], usize) -> Vec<f64> + Sync),
    ) -> Result<bool> {
        let from = self.place.clone();
        let heights = self
            .trials
            .heights(self.goal, count, &|k| place_of(&from, k))?;
        let best = (0..count)
            .rev()
            .max_by(|&a, &b| heights[a].total_cmp(&heights[b]));
        let Some(best) = best.filter(|&best| heights[best] > self.height) else {
            return Ok(false);
        };

        let gain = heights[best] - self.height;
        self.place = place_of(&from, best);
        self.height = heights[best];
        Ok(gain > self.negligible())
    }

    /// Sets each number in turn to its better end. Where neighbours pull against each
    /// other, as in the longest zigzag, that finds what their own effects cannot tell.
    pub fn settle_in_turn(&mut self) -> Result<()> {
        for (number, side) in self.sides.iter().enumerate() {
            self.take_best(2, &|place, end| moved(place, number, side.ends()[end]))?;
        }
        Ok(())
    }

    /// Mirrors all numbers from some one on, which mends a zigzag that changes step there.
    fn mirror_tails(&mut self) -> Result<bool> {
        let sides = self.sides;
        self.take_best(sides.len(), &|place, first| {
            let mut place = place.to_vec();
            for (value, side) in place.iter_mut().zip(sides).skip(first) {
                *value = along(*side, 1.0 - side.share_of(*value));
            }
            place
        })
    }

    /// Tries each number at each end, and then the best of those moves together.
    fn jump(&mut self) -> Result<bool> {
        let (sides, place) = (self.sides, &self.place);
        let ends = (0..2 * sides.len()).map(|k| (k / 2, k % 2));
        let untried: Vec<(usize, usize)> = ends
            .filter(|&(number, end)| sides[number].ends()[end] != place[number])
            .collect();
        let heights = self.trials.heights(self.goal, untried.len(), &|k| {
            let (number, end) = untried[k];
            moved(place, number, sides[number].ends()[end])
        })?;

        let mut at_ends = vec![[self.height; 2]; sides.len()];
        for (&(number, end), height) in untried.iter().zip(heights) {
            at_ends[number][end] = height;
        }

        // A move that gains nothing alone may gain with others, as under a `max`.
        let wish = |(number, [low, high]): (usize, [f64; 2])| {
            let to = sides[number].ends()[usize::from(high > low)];
            let gain = low.max(high) - self.height;
            let is_wanted = to != place[number] && (gain > 0.0 || (gain == 0.0 && low != high));
            is_wanted.then_some(Jump { number, to, gain })
        };
        let mut jumps: Vec<Jump> = at_ends.into_iter().enumerate().filter_map(wish).collect();
        jumps.sort_by_number(|own| -own.gain);

        let attempts = jumps
            .len()
            .checked_ilog2()
            .map_or(0, |log| log as usize + 1);
        self.take_best(attempts, &|place, halvings| {
            let mut place = place.to_vec();
            for jump in &jumps[..jumps.len() >> halvings] {
                place[jump.number] = jump.to;
            }
            place
        })
    }

    /// By shares of the sides, from differences toward the inside.
    fn gradient(&mut self) -> Result<Vec<f64>> {
        let (sides, place) = (self.sides, &self.place);
        let step = |number: usize| match sides[number].share_of(place[number]) {
            share if share > 0.5 => (share, -DIFFERENCE),
            share => (share, DIFFERENCE),
        };
        let heights = self.trials.heights(self.goal, sides.len(), &|number| {
            let (share, step) = step(number);
            moved(place, number, along(sides[number], share + step))
        })?;

        let slope = |(number, height): (usize, f64)| (height - self.height) / step(number).1;
        let slopes = heights.into_iter().enumerate().map(slope);
        Ok(slopes
            .map(|slope| if slope.is_finite() { slope } else { 0.0 })
            .collect())
    }

    /// Projected limited-memory BFGS.
    fn slide(&mut self) -> Result<()> {
        let mut memory: VecDeque<Curvature> = VecDeque::new();
        let mut gradient = self.gradient()?;

        while !self.trials.is_exhausted() {
            let shares = self.shares();
            let room = |i: usize| {
                if gradient[i] > 0.0 {
                    1.0 - shares[i]
                } else {
                    shares[i]
                }
            };
            let is_free: Vec<bool> = (0..shares.len()).map(|i| room(i) > 0.0).collect();
            let promise: f64 = (0..shares.len()).map(|i| gradient[i].abs() * room(i)).sum();
            if promise <= self.negligible() {
                break;
            }

            let before = self.height;
            self.search_line(&direction(&gradient, &is_free, &memory))?;
            if self.height - before <= self.negligible() {
                if memory.is_empty() {
                    break;
                }
                memory.clear();
                continue;
            }

            let next = self.gradient()?;
            let difference = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect();
            memory.truncate(MEMORY - 1);
            memory.push_front(Curvature {
                step: difference(&self.shares(), &shares),
                fall: difference(&gradient, &next),
            });
            gradient = next;
        }
        Ok(())
    }

    fn shares(&self) -> Vec<f64> {
        let share = |(side, &value): (&Interval, &f64)| side.share_of(value);
        self.sides.iter().zip(&self.place).map(share).collect()
    }

    /// Lengthens the step while that gains, or else shortens it until it does.
    fn search_line(&mut self, direction: &[f64]) -> Result<()> {
        let (sides, shares) = (self.sides, self.shares());
        let mut gains = |length: f64| -> Result<bool> {
            let share = |i: usize| (shares[i] + length * direction[i]).clamp(0.0, 1.0);
            let place: Vec<f64> = (0..sides.len())
                .map(|i| along(sides[i], share(i)))
                .collect();
            let before = self.height;
            if place != self.place {
                self.take_best(1, &|_, _| place.clone())?;
            }
            Ok(self.height > before)
        };

        let is_short = gains(1.0)?;
        let factor = if is_short { STRETCH } else { 1.0 / STRETCH };
        for stretches in 1..=MOST_STRETCHES {
            if gains(factor.powi(stretches as i32))? != is_short {
                break;
            }
        }
        Ok(())
    }

    /// Steps along each side in turn, and halves the step when none leads higher. That
    /// finds the last digits, also at a kink.
    pub fn refine(&mut self, mut step: f64) -> Result<()> {
        while step >= FINEST && !self.trials.is_exhausted() {
            let before = self.height;
            for (number, &side) in self.sides.iter().enumerate() {
                for step in [-step, step] {
                    let from = self.place[number];
                    let to = side.clamp(from + (step * side.high - step * side.low));
                    self.take_best(usize::from(to != from), &|place, _| {
                        moved(place, number, to)
                    })?;
                }
            }
            if self.height - before <= self.negligible() {
                step /= 2.0;
            }
        }
        Ok(())
    }
}

/// The two-loop recursion, on the numbers that no side holds back.
fn direction(gradient: &[f64], is_free: &[bool], memory: &VecDeque<Curvature>) -> Vec<f64> {
    let free = |vector: &[f64]| -> Vec<f64> {
        let kept = |(&value, &is_free): (&f64, &bool)| if is_free { value } else { 0.0 };
        vector.iter().zip(is_free).map(kept).collect()
    };
    let add = |sum: &mut [f64], factor: f64, vector: &[f64]| {
        sum.iter_mut()
            .zip(vector)
            .for_each(|(sum, value)| *sum += factor * value)
    };

    let pairs = memory.iter().map(|old| (free(&old.step), free(&old.fall)));
    let pairs: Vec<_> = pairs.filter(|(step, fall)| dot(step, fall) > 0.0).collect();

    let mut direction = free(gradient);
    let mut factors = Vec::new();
    for (step, fall) in &pairs {
        let factor = dot(step, &direction) / dot(step, fall);
        add(&mut direction, -factor, fall);
        factors.push(factor);
    }

    let scale = match pairs.first() {
        Some((step, fall)) => dot(step, fall) / dot(fall, fall),
        None => 1.0 / Interval::spanning(direction.iter().copied()).magnitude(),
    };
    direction.iter_mut().for_each(|value| *value *= scale);

    for ((step, fall), factor) in pairs.iter().zip(factors).rev() {
        let correction = factor - dot(fall, &direction) / dot(step, fall);
        add(&mut direction, correction, step);
    }
    direction
        .iter()
        .map(|&value| if value.is_finite() { value } else { 0.0 })
        .collect()
}
