//! Cutting a flat scene down to the ranges that a script asked for.

use super::scene::{Mark, Point, Scene};
use crate::base::clip::{clipped, crossing};
use std::mem::take;

/// How far inside one side of the window a point lies.
type Clearance<'a> = &'a dyn Fn(&Point) -> f64;

pub fn restrict(scene: &mut Scene, axis: usize, [low, high]: [f64; 2]) {
    let above_low: Clearance<'_> = &|point| point[axis] - low;
    let below_high: Clearance<'_> = &|point| high - point[axis];

    for side in [above_low, below_high] {
        for mark in take(&mut scene.marks) {
            scene.marks.extend(marks_inside(mark, side));
        }
    }
    scene
        .names
        .retain(|(at, _)| (low..=high).contains(&at[axis]));
    scene.limits[axis] = Some([low, high]);
}

fn marks_inside(mark: Mark, side: Clearance<'_>) -> Vec<Mark> {
    match mark {
        Mark::Areas(areas, colour, opacity) => {
            let cut = areas.iter().map(|rings| rings_inside(rings, side));
            let kept = cut.filter(|rings| !rings.is_empty()).collect();
            vec![Mark::Areas(kept, colour, opacity)]
        }
        Mark::Line(line, stroke) => {
            let runs = runs_inside(&line, side).into_iter();
            runs.map(|run| Mark::Line(run, stroke)).collect()
        }
        Mark::Dots(mut dots, marker) => {
            dots.retain(|dot| side(dot) >= 0.0);
            vec![Mark::Dots(dots, marker)]
        }
        Mark::Label(at, _) => Vec::from_iter((side(&at) >= 0.0).then_some(mark)),
        Mark::Sheet(sheet) => {
            let curves = sheet.iso_curves();
            curves.flat_map(|curve| marks_inside(curve, side)).collect()
        }
    }
}

fn rings_inside(rings: &[Vec<Point>], side: Clearance<'_>) -> Vec<Vec<Point>> {
    let cut = rings.iter().map(|ring| clipped(ring, side));
    cut.filter(|ring| ring.len() > 2).collect()
}

fn runs_inside(line: &[Point], side: Clearance<'_>) -> Vec<Vec<Point>> {
    let mut runs = Vec::new();
    let mut run = Vec::new();

    for (index, point) in line.iter().enumerate() {
        if index > 0 {
            run.extend(crossing(&line[index - 1], point, side));
        }
        if side(point) >= 0.0 {
            run.push(*point);
        } else if !run.is_empty() {
            runs.push(take(&mut run));
        }
    }

    if !run.is_empty() {
        runs.push(run);
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_and_returns_is_cut_at_the_edge() {
        let line = [[0.0, 1.0, 0.0], [2.0, -1.0, 0.0], [4.0, 1.0, 0.0]];
        assert_eq!(
            runs_inside(&line, &|point| point[1]),
            [[line[0], [1.0, 0.0, 0.0]], [[3.0, 0.0, 0.0], line[2]]]
        );
    }
}
