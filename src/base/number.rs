//! Numbers as text that reads back.

use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};
use std::fmt::{self, Write};

pub const DEFAULT_DIGITS: usize = 10;
/// At this many digits a number is written as the shortest text that keeps every bit.
pub const ALL_DIGITS: usize = 17;

/// A number at the default precision, for messages.
#[derive(Clone, Copy)]
pub struct Num(pub f64);

impl fmt::Display for Num {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format(self.0, DEFAULT_DIGITS))
    }
}

/// A number with every bit, for files, and for messages about numbers that nearly agree.
#[derive(Clone, Copy)]
pub struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_char('0'),
            1e-5..1e15 => write!(f, "{}", self.0),
            size if size.is_finite() => write!(f, "{:e}", self.0),
            _ => f.write_str("more than 1e308"),
        }
    }
}

/// `digits` significant digits, without trailing zeros or `-0`.
pub fn format(value: f64, digits: usize) -> String {
    let short_integer = value.fract() == 0.0 && value.abs() < 10f64.powi(digits as i32);
    if digits >= ALL_DIGITS || short_integer {
        return Exact(value).to_string();
    }
    let rounded = format!("{:.*e}", digits.max(1) - 1, value)
        .parse::<f64>()
        .ok();
    Exact(rounded.filter(|number| number.is_finite()).unwrap_or(value)).to_string()
}

/// Zero if `value` is only rounding noise beside the largest coordinate of its own
/// point, or of its list.
///
/// Axes and items may differ in scale, so a larger value is noise only within its own point, and
/// only if it has the endless digits of noise.
pub fn denoised(value: f64, point: f64, list: f64) -> f64 {
    const NOISE: f64 = 2e-14;
    const TINY: f64 = 1e-8;
    let is_noise = match value.abs() {
        size if size < TINY => size < NOISE * point.max(list),
        size => size < NOISE * point && size < 1e-3 && format(size, 8).parse() != Ok(size),
    };
    if is_noise { 0.0 } else { value }
}

/// Coordinates in brackets, for messages.
pub fn point(coordinates: &[f64]) -> String {
    let parts: Vec<String> = coordinates.iter().map(|&c| Num(c).to_string()).collect();
    if parts.len() == 1 {
        parts.concat()
    } else {
        format!("({})", parts.join(", "))
    }
}

/// `count` evenly spaced numbers whose ends are exactly `start` and `end`.
pub fn linspace(start: f64, end: f64, count: usize) -> Vec<f64> {
    let mut values = super::buffer::zeros(count);
    let (steps, width) = (count.max(2) as f64 - 1.0, end - start);
    for (i, value) in values.iter_mut().enumerate() {
        let share = i as f64 / steps;
        *value = if width.is_finite() {
            start + width * share
        } else {
            start * (1.0 - share) + end * share
        };
    }
    if let [_, .., last] = values.as_mut_slice() {
        *last = end;
    }
    values
}

/// The least and the greatest; `[inf, -inf]` of nothing.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values
        .into_iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| {
            [low.min(v), high.max(v)]
        })
}

/// Reorders `values`, which must not be empty.
pub fn median(values: &mut [f64]) -> f64 {
    let odd = values.len() % 2 == 1;
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    if odd {
        middle
    } else {
        extent(below.iter().copied())[1].midpoint(middle)
    }
}

/// The value that this share of `values` lies below, by the nearest rank. It
/// reorders them; there is at least one.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    let rank = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// How many deviations on either side of its mean hold this share of a normal
/// distribution.
pub fn normal_half_width(share: f64) -> f64 {
    -normal_quantile((1.0 - share) / 2.0)
}

/// The value with this share of a standard normal distribution below it.
pub fn normal_quantile(share: f64) -> f64 {
    let tail = share.min(1.0 - share).max(f64::MIN_POSITIVE);

    // Hastings' approximation has three digits, and each of Halley's steps triples them.
    let t = (-2.0 * libm::log(tail)).sqrt();
    let mut x = t - (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t));
    for _ in 0..2 {
        let density = FRAC_2_SQRT_PI / (2.0 * SQRT_2) * libm::exp(-x * x / 2.0);
        let step = (libm::erfc(x / SQRT_2) / 2.0 - tail) / density;
        x += step / (1.0 - x * step / 2.0);
    }
    if share < 0.5 { -x } else { x }
}

/// Exact at multiples of a right angle.
pub fn sine_and_cosine(degrees: f64) -> (f64, f64) {
    let turned = degrees.rem_euclid(360.0);
    let (sine, cosine) = (turned % 90.0).to_radians().sin_cos();

    match (turned / 90.0) as usize % 4 {
        0 => (sine, cosine),
        1 => (cosine, -sine),
        2 => (-sine, -cosine),
        _ => (-cosine, sine),
    }
}

/// Euclidean distance that neither overflows nor underflows on the way.
#[inline]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let squared: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
    if squared.is_normal() {
        squared.sqrt()
    } else {
        a.iter().zip(b).fold(0.0, |d, (a, b)| (a - b).hypot(d))
    }
}

pub fn norm(vector: &[f64]) -> f64 {
    distance(vector, &[0.0; 4])
}

/// The first three coordinates. A flat point lies in the plane z = 0.
#[inline]
pub fn in_space(point: &[f64]) -> [f64; 3] {
    [0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_with_significant_digits() {
        let shown = [
            0.1 + 0.2,
            -0.0,
            1.0 / 3.0,
            1e21,
            1.5e-7,
            12345678901.0,
            f64::MAX,
        ]
        .map(|v| format(v, 10));
        assert_eq!(
            shown[..6],
            ["0.3", "0", "0.3333333333", "1e21", "1.5e-7", "12345678900"]
        );
        assert!(shown[6].parse::<f64>().unwrap().is_finite());
        assert_eq!(format(0.1 + 0.2, 17), "0.30000000000000004");
    }

    #[test]
    fn distance_survives_extreme_scales() {
        for scale in [1e-200, 1.0, 1e200] {
            assert!((norm(&[3.0 * scale, 4.0 * scale]) / scale - 5.0).abs() < 1e-14);
        }
    }
}
