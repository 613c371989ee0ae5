//! Labels on points, each on the side where it hides least.

use super::ink::{Align, Ink, Pixel, PixelBox, distance};
use super::options::PointLabels;
use super::page::{Page, TICK_SIZE};
use super::points;
use super::scene::{Point, Scene};
use super::subject::Subject;
use crate::base::words::counted;
use crate::base::{Result, fail};
use crate::fuzzy::Array;

const MOST_NAMES: usize = 200;

/// The pixels from a point to its label, and between the probes of a line.
const GAPS: [f64; 3] = [5.0, 10.0, 15.0];
const STEP: f64 = 3.0;
const MOST_PROBES: usize = 40_000;

/// The sides of a point that a label may take, in the order of preference, with y downward.
const SIDES: [[f64; 2]; 8] = [
    [1.0, -1.0],
    [-1.0, -1.0],
    [1.0, 1.0],
    [-1.0, 1.0],
    [0.0, -1.0],
    [1.0, 0.0],
    [0.0, 1.0],
    [-1.0, 0.0],
];

/// Its own points, its data, or else its control points.
fn points_of(subject: &Subject) -> Option<&Array> {
    match subject {
        Subject::Points(points) => Some(points),
        Subject::Shape(shape) => shape.data().or(shape.control()),
        Subject::Group(members) => members.iter().find_map(points_of),
        _ => None,
    }
}

/// The labels and their places, for the first of `subjects` that has points.
pub fn of(subjects: &[Subject], labels: &PointLabels) -> Result<Vec<(Point, String)>> {
    let Some(points) = subjects.iter().find_map(points_of) else {
        fail!("there are no points to label");
    };
    if points.len() > MOST_NAMES {
        fail!(
            "at most {MOST_NAMES} points can have labels, but there are {}",
            points.len()
        );
    }

    let labels = match labels {
        PointLabels::Indexes => (0..points.len()).map(|index| index.to_string()).collect(),
        PointLabels::Given(labels) if labels.len() == points.len() => labels.clone(),
        PointLabels::Given(labels) => fail!(
            "there are {} for {}",
            counted(labels.len(), "label"),
            counted(points.len(), "point");
            "\"\" leaves a point without one"
        ),
    };
    Ok(points::crisp(points).into_iter().zip(labels).collect())
}

/// `first` is the index of the scene's first ink, which the labels avoid.
pub fn draw(
    page: &mut Page,
    scene: &Scene,
    first: usize,
    room: PixelBox,
    project: &dyn Fn(&Point) -> Pixel,
) {
    if scene.names.is_empty() {
        return;
    }
    let mut taken = probes(&page.ink[first..]);

    for (point, name) in &scene.names {
        let at = project(point);
        let size = [page.text_width(name, TICK_SIZE) + 2.0, TICK_SIZE + 3.0];
        let beside = |side: [f64; 2], gap: f64| {
            let gap = if side.contains(&0.0) { gap } else { 0.6 * gap };
            PixelBox::around(
                [0, 1].map(|axis| at[axis] + side[axis] * (gap + size[axis] / 2.0)),
                size,
            )
        };
        let cost = |frame: &PixelBox| {
            let is_outside = frame.outline().iter().any(|&corner| !room.contains(corner));
            (
                is_outside,
                taken.iter().filter(|&&probe| frame.contains(probe)).count(),
            )
        };

        let places = GAPS
            .iter()
            .flat_map(|&gap| SIDES.map(|side| beside(side, gap)));
        if let Some(frame) = places.min_by_key(cost) {
            page.text(name, frame.centre(), TICK_SIZE, Align::Middle);
            // Another label is worse to hide than a line.
            taken.extend(along(&frame.outline()).repeat(4));
        }
    }
}

fn along(line: &[Pixel]) -> Vec<Pixel> {
    let segment = |&[from, to]: &[Pixel; 2]| {
        let count = (distance(from, to) / STEP).ceil().clamp(1.0, 1000.0) as usize;
        let share = move |step: usize| step as f64 / count as f64;
        (0..count)
            .map(move |step| [0, 1].map(|axis| from[axis] + share(step) * (to[axis] - from[axis])))
    };
    line.array_windows().flat_map(segment).collect()
}

fn probes(ink: &[Ink]) -> Vec<Pixel> {
    let of_ink = |ink: &Ink| match ink {
        Ink::Line(line, _) => along(line),
        Ink::Dots(dots, _) => dots.repeat(3),
        _ => Vec::new(),
    };
    ink.iter().flat_map(of_ink).take(MOST_PROBES).collect()
}
