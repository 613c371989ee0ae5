//! What is drawn on a page, in pixels from its top left, in the order of drawing.

use super::style::{Colour, Marker, Stroke};
use std::collections::HashSet;

pub type Pixel = [f64; 2];

/// A line may leave its true course by this many pixels, which no print shows.
const FLATNESS: f64 = 0.08;
/// More dots than this are thinned to one for each small square of the page.
const MOST_DOTS: usize = 20_000;

pub enum Ink {
    Line(Vec<Pixel>, Stroke),
    /// The union of areas, each a set of rings, with an opacity.
    Areas(Vec<Vec<Vec<Pixel>>>, Colour, f64),
    Face(Vec<Pixel>, Colour, f64),
    Dots(Vec<Pixel>, Marker),
    Text(Text),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Start,
    Middle,
    End,
}

pub struct Text {
    pub text: String,
    /// At half the height of the letters.
    pub at: Pixel,
    pub size: f64,
    pub align: Align,
    /// Reading upward.
    pub upright: bool,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Frame {
    pub fn width(&self) -> f64 {
        (self.right - self.left).max(1.0)
    }

    pub fn height(&self) -> f64 {
        (self.bottom - self.top).max(1.0)
    }

    pub fn centre(&self) -> Pixel {
        [
            self.left.midpoint(self.right),
            self.top.midpoint(self.bottom),
        ]
    }

    /// Around the frame, and back to the start.
    pub fn outline(&self) -> Vec<Pixel> {
        vec![
            [self.left, self.top],
            [self.right, self.top],
            [self.right, self.bottom],
            [self.left, self.bottom],
            [self.left, self.top],
        ]
    }
}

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
