//! The same axes for every panel.

use super::scene::Scene;
use super::subject::Subject;
use crate::base::Interval;

/// Steps of one shape each fill at least this share of what they fill together.
const OVERLAP: f64 = 0.4;

fn union(scenes: &[Scene], axis: usize) -> Interval {
    let extents = scenes.iter().map(|scene| scene.extent(axis));
    Interval::spanning(
        extents
            .filter(|extent| extent.low <= extent.high)
            .flat_map(Interval::ends),
    )
}

/// Whether the panels look like a shape and its cuts, reductions and the like: they are
/// built alike, and lie in one place.
pub fn are_steps(subjects: &[Subject], scenes: &[Scene]) -> bool {
    let build = |subject: &Subject| match subject {
        Subject::Shape(shape) => {
            let points = shape.provenance.data().or(shape.control());
            Some((shape.form.domains(), shape.layout().dim(), points?.counts()))
        }
        Subject::Points(points) => Some((Vec::new(), points.layout.dim(), points.counts())),
        _ => None,
    };
    let are_alike = subjects
        .iter()
        .all(|subject| build(subject).is_some() && build(subject) == build(&subjects[0]));

    let lie_together = |axis: usize| {
        let least = OVERLAP * union(scenes, axis).width();
        scenes
            .iter()
            .all(|scene| scene.extent(axis).width() >= least)
    };
    are_alike && (0..3).all(lie_together)
}

pub fn share(scenes: &mut [Scene]) {
    let unions = [0, 1, 2].map(|axis| union(scenes, axis));
    if unions.iter().all(|union| union.low <= union.high) {
        for scene in scenes {
            scene.reach = vec![
                unions.map(|union| union.low),
                unions.map(|union| union.high),
            ];
        }
    }
}
