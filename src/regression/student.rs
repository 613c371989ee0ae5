//! Student's t distribution, at any positive degrees of freedom.

use crate::base::number::normal_quantile;
use std::f64::consts::PI;

pub fn log_density(t: f64, freedom: f64) -> f64 {
    let constant = libm::lgamma((freedom + 1.0) / 2.0)
        - libm::lgamma(freedom / 2.0)
        - libm::log(freedom * PI) / 2.0;
    constant - (freedom + 1.0) / 2.0 * libm::log1p(t * t / freedom)
}

/// The probability of a size above `t`, by the continued fraction of the incomplete beta
/// function (DLMF 8.17.22).
fn beyond(t: f64, freedom: f64) -> f64 {
    let x = freedom / (freedom + t * t);
    let fraction = |a: f64, b: f64, x: f64| {
        let term = |k: i32| {
            let m = f64::from(k / 2);
            let above = if k % 2 == 0 {
                m * (b - m)
            } else {
                -(a + m) * (a + b + m)
            };
            above * x / ((a + f64::from(k) - 1.0) * (a + f64::from(k)))
        };
        1.0 / (a * (1..=120).rev().fold(1.0, |rest, k| 1.0 + term(k) / rest))
    };

    let front = t * libm::exp(log_density(t, freedom));
    match x < (freedom / 2.0 + 1.0) / (freedom / 2.0 + 2.5) {
        true => front * fraction(freedom / 2.0, 0.5, x),
        false => 1.0 - front * fraction(0.5, freedom / 2.0, t * t / (freedom + t * t)),
    }
}

/// How many of its scales on either side of the centre hold this share.
pub fn half_width(share: f64, freedom: f64) -> f64 {
    let normal = -normal_quantile((1.0 - share) / 2.0);
    if freedom > 300.0 || share <= 0.0 {
        // The first terms of Fisher's expansion.
        let cube = normal.powi(3);
        return normal
            + (cube + normal) / (4.0 * freedom)
            + (5.0 * cube * normal * normal + 16.0 * cube + 3.0 * normal)
                / (96.0 * freedom * freedom);
    }

    // Newton's method in logarithms, where the tail is nearly straight.
    let mut t = normal;
    for _ in 0..50 {
        let tail = beyond(t, freedom);
        let step =
            libm::log(tail / (1.0 - share)) * tail / (2.0 * t * libm::exp(log_density(t, freedom)));
        t *= libm::exp(step.clamp(-3.0, 3.0));
        if step.abs() < 1e-12 {
            break;
        }
    }
    t
}

/// The factor by which a normal draw becomes one of Student's t, from another standard normal
/// number. It takes the cube root of a chi-square as normal, which is close from 2 degrees on.
pub fn scale_factor(normal: f64, freedom: f64) -> f64 {
    let variance = 2.0 / (9.0 * freedom);
    let root = 1.0 - variance + normal * variance.sqrt();
    libm::pow(root.max(0.1), -1.5)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_has_the_values_of_the_tables() {
        let rows = [
            (0.95, 1.0, 12.7062),
            (0.99, 4.0, 4.6041),
            (0.8, 4.0, 1.5332),
            (0.999, 30.0, 3.6460),
            (0.5, 120.0, 0.6765),
            (0.95, 1000.0, 1.9623),
        ];
        for (share, freedom, printed) in rows {
            assert!(
                (half_width(share, freedom) - printed).abs() < 1e-4,
                "{share}, {freedom}"
            );
        }
    }
}
