//! Round numbers along an axis.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

/// At most `most` ticks in the range, each with its label.
pub fn ticks([low, high]: [f64; 2], most: usize) -> Vec<(f64, String)> {
    // plotters searches best on a range of moderate size near zero, so it is given one.
    let unit = 10f64.powf((high - low).log10().floor());
    let origin = (low / unit / 100.0).round() * 100.0;
    let scaled = RangedCoordf64::from(low / unit - origin - 1e-9..high / unit - origin + 1e-9);
    let found = (most.max(3)..)
        .take(4)
        .map(|most| scaled.key_points(most))
        .find(|found| found.len() > 1)
        .unwrap_or_default();
    let step = found
        .get(1)
        .map_or(unit, |second| (second - found[0]) * unit);
    found
        .iter()
        .map(|tick| (tick + origin) * unit)
        .map(|value| (value, label(value, step, low.abs().max(high.abs()))))
        .collect()
}

/// With as many digits as `step` needs, among numbers up to `size`.
pub fn label(value: f64, step: f64, size: f64) -> String {
    let last_digit = (step.log10() + 1e-6).floor();
    let text = match value {
        _ if value.abs() < step * 1e-6 => "0".into(),
        _ if (1e-3..1e8).contains(&size) => format!("{value:.*}", (-last_digit).max(0.0) as usize),
        _ => format!(
            "{value:.*e}",
            ((value.abs().log10() + 1e-6).floor() - last_digit).clamp(0.0, 14.0) as usize
        ),
    };
    text.replace('-', "−")
}

/// The edges of about `count` round steps that cover the range.
pub fn steps([low, high]: [f64; 2], count: usize) -> Vec<f64> {
    // A constant, but for rounding, gets one step around it.
    let size = low.abs().max(high.abs());
    if high - low <= (1e-9 * size).max(1e-280) {
        let half = if size > 1e-280 {
            10f64.powf(size.log10().floor() - 1.0)
        } else {
            1.0
        };
        return vec![low - half, low + half];
    }
    let width = high - low;
    let found = ticks([low, low + width], count);
    let step = found.get(1).map_or(width, |second| second.0 - found[0].0);
    let first = (low / step + 1e-9).floor();
    (0..=(high / step - first - 1e-9).ceil().max(1.0) as usize)
        .map(|i| (first + i as f64) * step)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_round_at_any_scale() {
        let labels = |range| {
            ticks(range, 5)
                .into_iter()
                .map(|(_, label)| label)
                .collect::<Vec<_>>()
        };
        assert_eq!(labels([-0.6, 1.1]), ["−0.5", "0", "0.5", "1.0"]);
        assert_eq!(
            labels([5504190.0, 5504520.0]),
            ["5504200", "5504300", "5504400", "5504500"]
        );
        assert_eq!(labels([0.0, 3.2e-30]), ["0", "1e−30", "2e−30", "3e−30"]);
    }
}
