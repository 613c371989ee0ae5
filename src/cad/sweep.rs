//! The surface that a profile makes as it is carried along a path.

use super::follow::follow;
use super::frames::Frames;
use super::mass;
use super::nurbs::{Control, Nurbs};
use super::space::{Vector, rough, shown};
use super::tracks::{Tracks, kind_with};
use crate::base::number::linspace;
use crate::base::{Num, Result, fail};
use crate::model::Shape;

/// Unless a tolerance is given, as a share of the profile's reach.
const TOLERANCE: f64 = 1e-6;

/// Points of the profile that are tried against each bend.
const RIM: usize = 64;

#[derive(Clone, Copy)]
pub enum ProfileMotion {
    /// The profile keeps its angle to the path.
    Turning {
        tolerance: Option<f64>,
    },
    Sliding,
}

/// u runs along the profile, and v along the path.
pub fn sweep(profile: &Tracks, path: &Tracks, motion: ProfileMotion) -> Result<Shape> {
    let kind = kind_with(profile.layout.kind, path.layout.kind)?;
    let is_plane = profile.layout.dim() == 2;
    let path = path.widened(kind)?;

    let mut surface = profile.widened(kind)?.mapped(|track, profile| {
        let path = &path.each[track];
        let frames = Frames::new(path).map_err(|fault| fault.blame("path"))?;
        let start = path.domain().low;
        let first = frames.at(start)?;

        // A profile in space is where it was put; a plane one goes across the path's start.
        let local = profile.mapped(|control| match is_plane {
            true => control,
            false => control.moved_to(first.tr_mul(&(control.point - path.at(start).point))),
        })?;

        match motion {
            ProfileMotion::Turning { tolerance } => turned(&local, path, &frames, tolerance),
            ProfileMotion::Sliding => {
                slid(&local.mapped(|own| own.moved_to(first * own.point))?, path)
            }
        }
    })?;

    surface.crs = path.crs;
    mass::require_area(
        surface.in_space().into_shape()?,
        "the path runs along the profile",
    )
}

fn slid(profile: &Nurbs, path: &Nurbs) -> Result<Nurbs> {
    let rail = |own: Control| {
        let moved = move |step: Control| own.moved_to(own.point + step.point).heavier(step.weight);
        path.controls().map(moved)
    };
    let bases = vec![profile.basis().clone(), path.basis().clone()];
    Nurbs::new(bases, profile.controls().flat_map(rail))
}

/// `profile` is in the coordinates of the frames.
fn turned(
    profile: &Nurbs,
    path: &Nurbs,
    frames: &Frames<'_>,
    tolerance: Option<f64>,
) -> Result<Nurbs> {
    check_bends(profile, path, frames).map_err(|fault| fault.blame("path"))?;

    // Each point of the profile is a blend of the path and of the tips of three arms.
    let distances = profile.controls().map(|control| control.point.lp_norm(1));
    let reach = distances.fold(f64::MIN_POSITIVE, f64::max);
    let tolerance = tolerance.unwrap_or(TOLERANCE * reach + path.extent().slack());
    let arms = follow(path, tolerance, |t| {
        let centre = path.at(t);
        let frame = frames.at(t)?;
        let tip = |axis: usize| centre.moved_to(centre.point + frame.column(axis) * reach);
        Ok([centre, tip(0), tip(1), tip(2)])
    })?;

    let bases = vec![profile.basis().clone(), arms[0].basis().clone()];
    let arms: Vec<Vec<Control>> = arms.iter().map(|arm| arm.controls().collect()).collect();
    let placed = |own: Control, step: usize| {
        let centre = arms[0][step];
        let along =
            |axis: usize| (arms[axis + 1][step].point - centre.point) * (own.point[axis] / reach);
        own.moved_to(centre.point + (0..3).map(along).sum::<Vector>())
            .heavier(centre.weight)
    };

    let rail = |own: Control| (0..arms[0].len()).map(move |step| placed(own, step));
    Nurbs::new(bases, profile.controls().flat_map(rail))
}

fn check_bends(profile: &Nurbs, path: &Nurbs, frames: &Frames<'_>) -> Result<()> {
    for [before, after] in path.pieces(&path.basis().joints())?.array_windows() {
        if before.has_corner_with(after) {
            fail!(
                "the path has a corner at {}",
                shown(after.at(after.domain().low).point, 3);
                "round it off, or slide the profile without turning it: turn=false"
            );
        }
    }

    let domain = profile.domain();
    let rim = linspace(domain.low, domain.high, RIM).into_iter();
    let rim: Vec<Vector> = rim.map(|u| profile.at(u).point).collect();

    for &t in &frames.params[1..frames.params.len() - 1] {
        let frame = frames.at(t)?;
        let speed = path.derivative(t, 1).norm();
        let mut bend = frame.tr_mul(&path.derivative(t, 2)) / speed / speed;
        bend.z = 0.0;

        if rim.iter().any(|point| point.dot(&bend) > 1.0 + 1e-9) {
            fail!(
                "the path bends with a radius of {} near {}, so the profile would pass through itself",
                Num(rough(1.0 / bend.norm())),
                shown(path.at(t).point, 3);
                "use a smaller profile, or a gentler path"
            );
        }
    }
    Ok(())
}
