//! Cutting a flat scene down to the ranges that a script asked for.

use super::scene::{Mark, Point, Scene};
use crate::base::clip::{clipped, crossing};

/// How far inside one side of the window a point lies.
type Side<'a> = &'a dyn Fn(&Point) -> f64;

fn runs_inside(line: &[Point], side: Side<'_>) -> Vec<Vec<Point>> {
    let (mut runs, mut run) = (Vec::new(), Vec::new());
    for (i, point) in line.iter().enumerate() {
        run.extend(
            line[..i]
                .last()
                .and_then(|before| crossing(before, point, side)),
        );
        if side(point) >= 0.0 {
            run.push(*point);
        } else if !run.is_empty() {
            runs.push(std::mem::take(&mut run));
        }
    }
    runs.extend((!run.is_empty()).then_some(run));
    runs
}

fn inside(mark: Mark, side: Side<'_>) -> Vec<Mark> {
    match mark {
        Mark::Areas(areas, colour, opacity) => {
            let cut = |rings: &Vec<Vec<Point>>| {
                rings
                    .iter()
                    .map(|ring| clipped(ring, side))
                    .filter(|ring| ring.len() > 2)
                    .collect::<Vec<_>>()
            };
            vec![Mark::Areas(
                areas
                    .iter()
                    .map(cut)
                    .filter(|rings| !rings.is_empty())
                    .collect(),
                colour,
                opacity,
            )]
        }
        Mark::Line(line, stroke) => runs_inside(&line, side)
            .into_iter()
            .map(|run| Mark::Line(run, stroke))
            .collect(),
        Mark::Dots(dots, marker) => {
            vec![Mark::Dots(
                dots.into_iter().filter(|dot| side(dot) >= 0.0).collect(),
                marker,
            )]
        }
        Mark::Sheet(sheet) => sheet
            .iso_curves()
            .flat_map(|curve| inside(curve, side))
            .collect(),
    }
}

pub fn restrict(scene: &mut Scene, axis: usize, [low, high]: [f64; 2]) {
    let sides: [Side<'_>; 2] = [&|point| point[axis] - low, &|point| high - point[axis]];
    for side in sides {
        scene.marks = std::mem::take(&mut scene.marks)
            .into_iter()
            .flat_map(|mark| inside(mark, side))
            .collect();
    }
    scene.limits[axis] = Some([low, high]);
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
