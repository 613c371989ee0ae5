//! Holding a curve monotone, and between two heights.
//!
//! A spline rises if its control points do, and stays between the least and the greatest.

use super::series::BandedBasis;
use super::triangle::{Rows, Triangle};
use crate::base::Interval;

/// An equation that stands for a limit outweighs all the readings by this factor.
const STIFFNESS: f64 = 1e6;
const MOST_ROUNDS: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trend {
    Rising,
    Falling,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub trend: Option<Trend>,
    pub heights: Interval,
}

impl Trend {
    /// The way in which the `heights` of readings at ascending x run with less contradiction.
    pub fn of(heights: &[f64]) -> Self {
        let scale = Interval::spanning(heights.iter().copied())
            .magnitude()
            .max(f64::MIN_POSITIVE);
        let contradiction = |trend: Self| -> f64 {
            let mut held: Vec<f64> = heights.iter().map(|height| height / scale).collect();
            Limits {
                trend: Some(trend),
                ..Limits::NONE
            }
            .enforce(&mut held);
            held.iter()
                .zip(heights)
                .map(|(held, height)| (held - height / scale).abs())
                .sum()
        };
        if contradiction(Self::Rising) <= contradiction(Self::Falling) {
            Self::Rising
        } else {
            Self::Falling
        }
    }
}

impl Limits {
    pub const NONE: Self = Self {
        trend: None,
        heights: Interval::new(f64::MIN, f64::MAX),
    };

    /// 1 if it must rise, −1 if it must fall, and 0 otherwise.
    fn sign(self) -> f64 {
        self.trend
            .map_or(0.0, |trend| if trend == Trend::Rising { 1.0 } else { -1.0 })
    }

    /// The nearest control points that keep to them, by pooling adjacent violators.
    pub fn enforce(self, control: &mut [f64]) {
        let mut pools: Vec<(f64, usize)> = Vec::new();
        for &value in control.iter() {
            let (mut mean, mut count) = (value, 1);
            while let Some((before, more)) =
                pools.pop_if(|(before, _)| self.sign() * (*before - mean) > 0.0)
            {
                mean += (before - mean) * more as f64 / (count + more) as f64;
                count += more;
            }
            pools.push((mean, count));
        }

        let pooled = pools
            .into_iter()
            .flat_map(|(mean, count)| std::iter::repeat_n(mean, count));
        control
            .iter_mut()
            .zip(pooled)
            .for_each(|(value, mean)| *value = self.heights.clamp(mean));
    }

    /// The best control points that keep to them. Each limit that the last solution broke
    /// becomes a stiff equation, until those stay the same (Eilers, 2005). `weight` is that of
    /// all the readings.
    pub(super) fn solution(self, frame: &BandedBasis, free: &Triangle, weight: f64) -> Vec<f64> {
        let unknowns = frame.unknowns;
        let mut control = frame.control(&free.solution());
        let mut broken = Vec::new();

        for _ in 0..MOST_ROUNDS {
            let breach = |index: usize| {
                let is_against = control
                    .get(index + 1)
                    .is_some_and(|next| self.sign() * (control[index] - next) > 0.0);
                (
                    is_against,
                    Some(self.heights.clamp(control[index])).filter(|&held| held != control[index]),
                )
            };
            let now: Vec<(bool, Option<f64>)> = (0..unknowns.count).map(breach).collect();
            if now == broken || (broken.is_empty() && now.iter().all(|own| *own == (false, None))) {
                break;
            }
            broken = now;

            let mut rows = Rows::new(frame.width);
            for (index, &(is_against, held)) in broken.iter().enumerate() {
                if is_against {
                    rows.push(
                        weight,
                        [(unknowns.of(index), 1.0), (unknowns.of(index + 1), -1.0)].into_iter(),
                        [0.0; 3],
                    );
                }
                if let Some(height) = held {
                    rows.push(
                        weight,
                        [(unknowns.of(index), 1.0)].into_iter(),
                        [0.0, 0.0, height],
                    );
                }
            }
            control = frame.control(&free.with(&rows.sorted(), STIFFNESS).solution());
        }

        self.enforce(&mut control);
        control
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn violators_are_pooled_and_then_clamped() {
        let limits = Limits {
            trend: Some(Trend::Rising),
            heights: Interval::new(0.0, 5.0),
        };
        let mut control = [-1.0, 3.0, 4.0, -1.0, 9.0];
        limits.enforce(&mut control);
        assert_eq!(control, [0.0, 2.0, 2.0, 2.0, 5.0]);
    }
}
