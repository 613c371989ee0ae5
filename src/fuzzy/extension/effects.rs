//! What each number does to each answer when it moves alone.

use super::trials::moved;
use crate::base::Interval;

/// A sum of effects that misses by this share of their size is exact but for rounding.
const LINEAR: f64 = 1e-8;

/// The change of an answer as one number goes to each end of its side.
#[derive(Clone, Copy)]
pub struct Effect {
    pub number: usize,
    pub changes: [f64; 2],
    /// The slope of the secant between the ends.
    pub slope: f64,
}

impl Effect {
    /// Whether the answer turns between the ends, or does not exist at one.
    pub fn turns(&self) -> bool {
        let product = self.changes[0] * self.changes[1];
        product > 0.0 || product.is_nan()
    }
}

pub struct Effects<'a> {
    sides: &'a [Interval],
    centre: &'a [f64],
    pub at_centre: &'a [f64],
    /// For each answer, the numbers that change it. Most points of a shape feel few.
    pub on: Vec<Vec<Effect>>,
    at_low_end: Vec<f64>,
}

impl<'a> Effects<'a> {
    pub fn new(sides: &'a [Interval], centre: &'a [f64], at_centre: &'a [f64]) -> Self {
        Self {
            sides,
            centre,
            at_centre,
            on: vec![Vec::new(); at_centre.len()],
            at_low_end: Vec::new(),
        }
    }

    /// Place `index` of the two for each number that [`Self::note`] wants.
    pub fn place(sides: &[Interval], centre: &[f64], index: usize) -> Vec<f64> {
        moved(centre, index / 2, sides[index / 2].ends()[index % 2])
    }

    /// Takes the answers at each place in turn.
    pub fn note(&mut self, index: usize, answers: &[f64]) {
        if index.is_multiple_of(2) {
            self.at_low_end = answers.to_vec();
            return;
        }

        let number = index / 2;
        for (answer, effects) in self.on.iter_mut().enumerate() {
            let middle = self.at_centre[answer];
            let changes = [self.at_low_end[answer] - middle, answers[answer] - middle];
            let is_rounding = |change: &f64| change.abs() <= 4.0 * f64::EPSILON * middle.abs();
            if !changes.iter().all(is_rounding) {
                let slope = (changes[1] - changes[0]) / self.sides[number].width();
                effects.push(Effect {
                    number,
                    changes,
                    slope: if slope.is_finite() { slope } else { 0.0 },
                });
            }
        }
    }

    /// The answer at `place` if it were linear.
    pub fn predicted(&self, answer: usize, place: &[f64]) -> f64 {
        let term =
            |effect: &Effect| effect.slope * (place[effect.number] - self.centre[effect.number]);
        self.at_centre[answer] + self.on[answer].iter().map(term).sum::<f64>()
    }

    /// Clears the mark of each answer that is not what linearity predicts at `place`.
    pub fn test_linearity(&self, place: &[f64], answers: &[f64], is_linear: &mut [bool]) {
        // One coordinate's rounding is that of the greatest.
        let size = Interval::spanning(self.at_centre.iter().copied()).magnitude();
        for (answer, is_linear) in is_linear.iter_mut().enumerate() {
            let allowed = LINEAR * self.summed(answer).width() + 1e-13 * size;
            *is_linear &= (answers[answer] - self.predicted(answer, place)).abs() <= allowed;
        }
    }

    /// The range of an answer if the effects add up.
    pub fn summed(&self, answer: usize) -> Interval {
        let mut range = Interval::new(self.at_centre[answer], self.at_centre[answer]);
        for effect in &self.on[answer] {
            let own = Interval::spanning([effect.changes[0], 0.0, effect.changes[1]]);
            range = Interval::new(range.low + own.low, range.high + own.high);
        }
        range
    }
}
