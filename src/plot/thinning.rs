//! Dropping the points that make no difference on the page.

use super::ink::Pixel;
use crate::base::Interval;
use ::geo::{LineString, Simplify};
use std::collections::HashSet;

/// A line may leave its true course by this many pixels, which no print shows.
const FLATNESS: f64 = 0.08;
/// Douglas and Peucker's method may take quadratic time, so it gets this many
/// segments at once.
const STRETCH: usize = 256;
/// More dots than this are thinned to one for each small square of the page.
pub const MOST_DOTS: usize = 20_000;

/// Drops the points that a line does not need, in time linear in its length.
pub fn simplified(points: &[Pixel]) -> Vec<Pixel> {
    let mut kept = Vec::from_iter(points.first().copied());

    for start in (0..points.len().saturating_sub(1)).step_by(STRETCH) {
        let end = (start + STRETCH).min(points.len() - 1);
        let stretch = points[start..=end].iter().copied().map(within_reach);
        let needed = LineString::from_iter(stretch).simplify(FLATNESS);
        // Its first point was the last of the stretch before.
        kept.extend(needed.into_iter().skip(1).map(Pixel::from));
    }
    kept
}

/// Under very narrow limits, a clipped point's rounding error may overflow, and
/// `geo` needs finite distances.
fn within_reach(pixel: Pixel) -> Pixel {
    let reach = Interval::new(-1e100, 1e100);
    pixel.map(|length| reach.clamp(length))
}

pub fn thinned(mut dots: Vec<Pixel>) -> Vec<Pixel> {
    let mut side = 0.7;
    while dots.len() > MOST_DOTS {
        let square_of = |dot: &Pixel| dot.map(|length| (length / side) as i32);
        let mut taken = HashSet::new();
        dots.retain(|dot| taken.insert(square_of(dot)));
        side *= 1.5;
    }
    dots
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level_line(count: usize) -> Vec<Pixel> {
        (0..count).map(|x| [x as f64, 0.0]).collect()
    }

    #[test]
    fn a_line_of_two_points_or_fewer_is_kept() {
        for count in 0..=2 {
            assert_eq!(simplified(&level_line(count)), level_line(count));
        }
    }

    #[test]
    fn a_spike_is_kept_and_an_invisible_bump_is_not() {
        let mut line = level_line(100);
        line[20][1] = 0.05;
        line[70][1] = 5.0;

        let corners = [0, 69, 70, 71, 99].map(|index| line[index]);
        assert_eq!(simplified(&line), corners);
    }

    #[test]
    fn a_line_from_infinity_keeps_its_corner() {
        let line = [[f64::INFINITY, 0.0], [0.0, 0.0], [0.0, 9.0]];
        assert_eq!(simplified(&line)[1..], line[1..]);
    }

    #[test]
    fn a_long_straight_line_keeps_only_the_ends_of_its_stretches() {
        let line = level_line(2 * STRETCH + 1);
        let ends = [0, STRETCH, 2 * STRETCH].map(|index| line[index]);
        assert_eq!(simplified(&line), ends);
    }
}
