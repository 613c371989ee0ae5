//! Round numbers along an axis.

use crate::base::Interval;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

/// The share of a step by which rounding may move a number off a tick.
const ROUNDING: f64 = 1e-9;
/// Smaller numbers count as zero: their steps would underflow.
const TINY: f64 = 1e-280;

pub struct Tick {
    pub value: f64,
    pub label: String,
}

/// At most `most` ticks in the range, or a few more where that gives no two.
pub fn ticks(range: Interval, most: usize) -> Vec<Tick> {
    // plotters searches best on a range of moderate size near zero, so it is
    // given one.
    let unit = power_of_ten_below(range.width());
    let origin = (range.low / unit / 100.0).round() * 100.0;
    let [low, high] = range.ends().map(|end| end / unit - origin);
    let scaled = RangedCoordf64::from(low - ROUNDING..high + ROUNDING);

    let key_points = (most.max(3)..)
        .take(4)
        .map(|most| scaled.key_points(most))
        .find(|found| found.len() > 1)
        .unwrap_or_default();
    let step = match key_points[..] {
        [first, second, ..] => (second - first) * unit,
        _ => unit,
    };

    let tick = |key_point: f64| {
        let value = (key_point + origin) * unit;
        let label = label(value, step, range.magnitude());
        Tick { value, label }
    };
    key_points.into_iter().map(tick).collect()
}

/// With as many digits as `step` needs, among numbers up to `size`.
pub fn label(value: f64, step: f64, size: f64) -> String {
    let exponent = |number: f64| (number.abs().log10() + 1e-6).floor();

    let text = if value.abs() < step * 1e-6 {
        "0".into()
    } else if (1e-3..1e8).contains(&size) {
        let decimals = (-exponent(step)).max(0.0) as usize;
        format!("{value:.decimals$}")
    } else {
        let decimals = (exponent(value) - exponent(step)).clamp(0.0, 14.0) as usize;
        format!("{value:.decimals$e}")
    };
    text.replace('-', "−")
}

/// The edges of about `count` round steps that cover the range.
pub fn steps([low, high]: [f64; 2], count: usize) -> Vec<f64> {
    let range = Interval::new(low, high);
    let size = range.magnitude();

    // A constant, but for rounding, gets one step around it.
    if range.width() <= (1e-9 * size).max(TINY) {
        let half = if size > TINY {
            10f64.powf(size.log10().floor() - 1.0)
        } else {
            1.0
        };
        return vec![low - half, low + half];
    }

    let step = match &ticks(range, count)[..] {
        [first, second, ..] => second.value - first.value,
        _ => range.width(),
    };
    let first = (low / step + ROUNDING).floor();
    let needed = (high / step - first - ROUNDING).ceil().max(1.0) as usize;
    (0..=needed).map(|i| (first + i as f64) * step).collect()
}

fn power_of_ten_below(number: f64) -> f64 {
    10f64.powf(number.log10().floor())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64) -> Vec<String> {
        let ticks = ticks(Interval::new(low, high), 5);
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn labels_have_the_decimals_of_their_step() {
        assert_eq!(labels(-0.6, 1.1), ["−0.5", "0", "0.5", "1.0"]);
    }

    #[test]
    fn labels_are_round_far_from_zero() {
        assert_eq!(
            labels(5504190.0, 5504520.0),
            ["5504200", "5504300", "5504400", "5504500"]
        );
    }

    #[test]
    fn labels_of_tiny_numbers_have_exponents() {
        assert_eq!(labels(0.0, 3.2e-30), ["0", "1e−30", "2e−30", "3e−30"]);
    }
}
