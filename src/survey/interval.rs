//! Calibrated intervals for a volume and an area.
//!
//! Errors within a patch add as far as they are correlated, and those of different
//! patches add in squares.

use super::prisms::Depths;
use crate::base::number::normal_half_width;
use crate::geo::neighbours::Tree;
use crate::geo::{Place, Region};
use crate::model::survey::VolumeError;

/// Neighbouring patches are not quite independent. With this factor on the
/// variance, simulated lakes' intervals hold their share.
const NEIGHBOURING: f64 = 2.0;
/// The mesh is looked at in about this many places.
const SAMPLE: usize = 60_000;

#[derive(Clone, Copy, Default)]
pub struct Margins {
    pub volume: f64,
    pub area: f64,
}

/// A place of the mesh, with the area that it stands for.
struct Probe {
    place: Place,
    depth: f64,
    area: f64,
}

fn probes(depths: &Depths, origin: Place, region: Option<&Region>) -> Vec<Probe> {
    let columns = depths.columns;
    let rows = depths.vertices.len() / columns;
    let step = (depths.vertices.len() / SAMPLE).isqrt().max(1);
    let at = |i: usize, j: usize| depths.vertices[i.min(rows - 1) * columns + j.min(columns - 1)];
    let interior = region.map(Region::interior);

    let mut probes = Vec::new();
    for i in (0..rows - 1).step_by(step) {
        for j in (0..columns - 1).step_by(step) {
            let [a, b, c] = [at(i, j), at(i + step, j), at(i, j + step)].map(|corner| corner.place);
            let area = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs();
            let middle = at(i + step / 2, j + step / 2);
            let place = [0, 1].map(|axis| origin[axis] + middle.place[axis]);
            if interior
                .as_ref()
                .is_none_or(|interior| interior.contains(place))
            {
                probes.push(Probe {
                    place,
                    depth: middle.depth,
                    area,
                });
            }
        }
    }
    probes
}

/// `depths` are those of the crisp track, with places measured from `origin`. The
/// surfaces whose `errors` these are have been surveyed independently.
pub fn margins(
    depths: &Depths,
    origin: Place,
    region: Option<&Region>,
    errors: &[&VolumeError],
    coverage: f64,
) -> Margins {
    let probes = probes(depths, origin, region);
    let area_where = |holds: &dyn Fn(f64) -> bool| {
        probes
            .iter()
            .filter(|probe| holds(probe.depth))
            .map(|probe| probe.area)
            .sum::<f64>()
    };
    // What a shift of all heights by so much, up or down, does to the area.
    let swept = |shift: f64| area_where(&|depth| depth.abs() < shift) / 2.0;
    let wet = area_where(&|depth| depth > 0.0);

    let mut variances = Margins::default();
    for error in errors {
        let of_patches = patch_variances(&probes, error);
        variances.volume += NEIGHBOURING * of_patches.volume + (error.shared * wet).powi(2);
        variances.area += NEIGHBOURING * of_patches.area + swept(error.shared).powi(2);
    }

    let factor = normal_half_width(coverage);
    let own_spread = errors.iter().map(|error| error.own_spread).sum();
    Margins {
        volume: factor * variances.volume.sqrt() + own_spread * wet,
        area: factor * variances.area.sqrt() + swept(own_spread),
    }
}

fn patch_variances(probes: &[Probe], error: &VolumeError) -> Margins {
    let tree = Tree::new(error.patches.iter().map(|patch| patch.centre));
    let mut wet = vec![0.0; error.patches.len()];
    let mut doubtful = wet.clone();
    for probe in probes {
        for index in tree.nearest(probe.place, 1, |_| true).into_indexes() {
            let deviation = error.patches[index].deviation;
            wet[index] += if probe.depth > -deviation {
                probe.area
            } else {
                0.0
            };
            doubtful[index] += if probe.depth.abs() < deviation {
                probe.area
            } else {
                0.0
            };
        }
    }

    let mut variances = Margins::default();
    for (index, patch) in error.patches.iter().enumerate() {
        let of_sum = |area: f64| area * area.min(patch.correlated_area);
        variances.volume += patch.deviation.powi(2) * of_sum(wet[index]);
        variances.area += of_sum(doubtful[index]) / 4.0;
    }
    variances
}
