//! What lines that meet say of the error that wanders along a line.
//!
//! On one line alone, that error cannot be told from narrow relief. With no
//! second line to contradict them, the points are believed.

use super::covariance::LONGEST_MEMORY;
use super::levels::Levels;
use super::site::Site;
use crate::base::number::{distance, median};
use rayon::prelude::*;

/// Fewer meetings than this are no evidence.
const FEWEST: usize = 8;
/// The median of the square of a standard normal number.
const MEDIAN_SQUARE: f64 = 0.455;

/// The greatest variance of that error, from the usual difference between lines that pass
/// within three of their own steps.
pub fn most_line_error(soundings: &[Site], levels: &Levels) -> f64 {
    let square = |site: &Site| {
        let is_other = |other: &&Site| {
            (other.row - site.row).abs() > LONGEST_MEMORY * site.pings.max(1.0).sqrt()
        };
        let other = levels
            .nearest(site.place, 5)
            .filter_map(|index| soundings.get(index))
            .find(is_other)?;
        let is_near = distance(&other.place, &site.place) <= 3.0 * levels.distance(site.place, 2);
        is_near.then(|| (other.height - site.height).powi(2))
    };
    let mut squares: Vec<f64> = soundings
        .par_iter()
        .step_by(soundings.len().div_ceil(10_000))
        .filter_map(square)
        .collect();
    if squares.len() < FEWEST {
        return 0.0;
    }
    median(&mut squares) / MEDIAN_SQUARE / 2.0
}
