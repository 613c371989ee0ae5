//! The digits of a volume: all of them from a spline itself, and from a mesh only those that are right.

use super::prisms::{Depths, Sums};
use crate::base::Result;
use crate::fuzzy::Item;
use crate::geo::Place;
use crate::model::quadrature::{self, Care};
use crate::model::{Form, Shape, submerged};

/// However coarse the mesh is, so many digits stay.
const FEWEST_DIGITS: i32 = 3;

/// The volume and the map area of each track of a spline that does not fold.
pub fn exact(surface: &Shape, level: f64, is_above: bool) -> Result<Vec<Sums>> {
    let tracks = surface.form.tracks()?;
    tracks
        .iter()
        .map(|track| of_track(track, level, is_above))
        .collect()
}

fn of_track(track: &Form, level: f64, is_above: bool) -> Result<Sums> {
    let control = track.need_spline()?.control();
    let [x, y, z] = [0, 1, 2].map(|axis| control.extent(axis));
    let ground = (x.width() * y.width()).max(f64::MIN_POSITIVE);
    let z = z.including(level);
    let depth = z.width().max(f64::MIN_POSITIVE);
    let lost = [x, y, z].map(|range| range.magnitude() / range.width().max(f64::MIN_POSITIVE));
    let rounding = (64.0 * f64::EPSILON * lost.iter().sum::<f64>()).min(1e-6);

    let sign = if is_above { -1.0 } else { 1.0 };
    let height = |at: &[f64]| Ok(sign * (track.at(at)?.row()[2] - level) / depth);
    let column = |at: &[f64]| {
        let (u, v) = (
            track.derivative(at, &[1, 0])?,
            track.derivative(at, &[0, 1])?,
        );
        let base = (u.row()[0] * v.row()[1] - u.row()[1] * v.row()[0]) / ground;
        Ok(quadrature::Sums::from([height(at)? * base, base]))
    };

    let sums = submerged::over(track, rounding, Care::Full, height, column)?;
    Ok(Sums {
        volume: sums.x.abs() * ground * depth,
        area: sums.y.abs() * ground,
        ..Sums::default()
    })
}

/// The power of ten to which the volume of a mesh is right, and that of its area. A mesh of
/// half as many rows and columns has four times the error.
pub fn steps(mesh: &Depths, sums: Sums, rings: Option<&[Vec<Place>]>) -> [f64; 2] {
    let every_other = |count: usize| Vec::from_iter((0..count - 1).step_by(2).chain([count - 1]));
    let columns = every_other(mesh.columns);
    let rows = every_other(mesh.vertices.len() / mesh.columns);
    let row = |&i: &usize| {
        columns
            .iter()
            .map(move |j| mesh.vertices[i * mesh.columns + j])
    };
    let coarse = Depths {
        vertices: rows.iter().flat_map(row).collect(),
        columns: columns.len(),
    };
    let coarse = coarse.sums(rings);

    [(sums.volume, coarse.volume), (sums.area, coarse.area)].map(|(fine, coarse)| {
        let error = (fine - coarse).abs() / 3.0;
        let coarsest = fine.log10().floor() - f64::from(FEWEST_DIGITS - 1);
        let is_rounding = error <= 1e-12 * fine || fine <= 0.0;
        if is_rounding {
            0.0
        } else {
            10_f64.powf(error.log10().ceil().min(coarsest))
        }
    })
}

/// To a power of ten, unless that is 0.
pub fn rounded(mut number: Item, step: f64) -> Item {
    for track in number.row_mut().iter_mut().filter(|_| step.is_normal()) {
        // A power of ten below 1 is no double, but its inverse is.
        *track = match step < 1.0 {
            true => (*track / step).round() / step.recip().round(),
            false => (*track / step).round() * step,
        };
    }
    number
}
