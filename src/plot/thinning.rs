//! Dropping the points that make no difference on the page.

use super::ink::Pixel;
use std::collections::HashSet;

/// A line may leave its true course by this many pixels, which no print shows.
const FLATNESS: f64 = 0.08;
/// More dots than this are thinned to one for each small square of the page.
pub const MOST_DOTS: usize = 20_000;

/// Drops the points that a line does not need (Douglas and Peucker), a stretch at a time so that
/// the cost stays linear.
pub fn simplified(points: &[Pixel]) -> Vec<Pixel> {
    const STRETCH: usize = 256;
    let Some(&first) = points.first() else {
        return Vec::new();
    };
    let mut kept = vec![first];
    let mut pending: Vec<(usize, usize)> = (0..points.len() - 1)
        .step_by(STRETCH)
        .rev()
        .map(|i| (i, (i + STRETCH).min(points.len() - 1)))
        .collect();
    while let Some((start, end)) = pending.pop() {
        let (a, b) = (points[start], points[end]);
        let along = [b[0] - a[0], b[1] - a[1]];
        let miss = |p: Pixel| {
            let share = (((p[0] - a[0]) * along[0] + (p[1] - a[1]) * along[1])
                / (along[0].powi(2) + along[1].powi(2)).max(1e-12))
            .clamp(0.0, 1.0);
            (p[0] - a[0] - share * along[0]).powi(2) + (p[1] - a[1] - share * along[1]).powi(2)
        };
        match (start + 1..end)
            .map(|i| (miss(points[i]), i))
            .max_by(|a, b| a.0.total_cmp(&b.0))
        {
            Some((worst, i)) if worst > FLATNESS * FLATNESS => {
                pending.extend([(i, end), (start, i)])
            }
            _ => kept.push(b),
        }
    }
    kept
}

pub fn thinned(mut dots: Vec<Pixel>) -> Vec<Pixel> {
    let mut square = 0.7;
    while dots.len() > MOST_DOTS {
        let mut taken = HashSet::new();
        dots.retain(|dot| taken.insert(dot.map(|c| (c / square) as i32)));
        square *= 1.5;
    }
    dots
}
