//! The volume and the map area where a surface lies below a level, or above it.

use super::ground;
use super::mesh::{above_level, mesh};
use super::prisms::{Depths, Sums, Vertex};
use crate::base::{Interval, Num, Result, Warnings, fail, fault};
use crate::fuzzy::{Array, Item};
use crate::geo::{Crs, Place, Region};
use crate::model::Shape;

/// A share of the map area this small may be covered twice without counting as a fold.
const FOLD: f64 = 1e-3;

/// The side of the level on which the surface is measured.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Below,
    Above,
}

/// Each from the least to the greatest of the tracks.
pub struct Measures {
    pub volume: Item,
    pub area: Item,
}

pub fn measure(
    surface: &Shape,
    level: f64,
    side: Side,
    within: Option<Region>,
    warnings: &mut Warnings,
) -> Result<Measures> {
    let drawn_area = within.as_ref().map(Region::area);
    let region = within.or_else(|| ground::covered(surface));
    let mesh = mesh(surface, region.as_ref(), 500..=1000)?;
    if looks_like_degrees(&mesh) {
        warnings.push(fault!(
            "x and y look like degrees, which gives a volume or an area no unit";
            "`project` the points to metres first"
        ));
    }

    let kind = mesh.layout.kind;
    let sums = sums_of_tracks(&mesh, region.as_ref(), level, side);
    let core = sums[kind.core().left];
    let ground = Interval::spanning([core.ground_up, core.ground_down]);
    if ground.low > FOLD * ground.high {
        fail!(
            "the surface folds over itself, so it has no single height to measure from";
            "`split` it into pieces that do not overhang"
        );
    }
    if let Some(drawn_area) = drawn_area {
        check_overlap(ground.high / drawn_area, warnings)?;
    }

    let number = |pick: fn(&Sums) -> f64| {
        let values: Vec<f64> = sums.iter().map(|sums| pick(sums).max(0.0)).collect();
        Item::enclosing(kind, &values)
    };
    Ok(Measures {
        volume: number(|sums| sums.volume),
        area: number(|sums| sums.area),
    })
}

fn sums_of_tracks(mesh: &Array, region: Option<&Region>, level: f64, side: Side) -> Vec<Sums> {
    // Far from the origin, as in UTM, areas would lose their digits.
    let origin = mesh.crisp(0);
    let shifted = |place: &[f64]| [place[0] - origin[0], place[1] - origin[1]];
    let shifted_ring = |ring: Vec<Place>| ring.iter().map(|place| shifted(place)).collect();
    let rings: Option<Vec<Vec<Place>>> =
        region.map(|region| region.rings().into_iter().map(shifted_ring).collect());

    let sign = if side == Side::Above { 1.0 } else { -1.0 };
    let size = mesh.extent(2).magnitude();
    let of_track = |track: usize| {
        let vertex = |row: &[f64]| {
            let point = &row[mesh.layout.track(track)];
            Vertex {
                place: shifted(point),
                depth: sign * above_level(point[2], level, size),
            }
        };
        let depths = Depths {
            vertices: mesh.rows().map(vertex).collect(),
            columns: mesh.counts()[1],
        };
        depths.sums(rings.as_deref())
    };
    (0..mesh.layout.kind.tracks()).map(of_track).collect()
}

/// `share` is that of the polygon which lies over the surface.
fn check_overlap(share: f64, warnings: &mut Warnings) -> Result<()> {
    if share == 0.0 {
        return Err(fault!("the polygon lies outside the surface").blame("within"));
    }
    if share < 1.0 - FOLD {
        let percent = Num((1000.0 * share).floor() / 10.0);
        let fault =
            fault!("only {percent}% of the polygon lies over the surface; the rest is not counted");
        warnings.push(fault.blame("within"));
    }
    Ok(())
}

/// A small place on the globe, far from (0, 0), whose relief dwarfs its width.
fn looks_like_degrees(mesh: &Array) -> bool {
    let footprint = mesh.footprint();
    let width = footprint.longer_side();
    let distance = footprint.x.low.abs().max(footprint.y.low.abs());
    let is_on_globe =
        -180.0 <= footprint.x.low && footprint.x.high <= 360.0 && footprint.y.magnitude() <= 90.0;
    let seems_so = is_on_globe && distance > 5.0 * width && mesh.extent(2).width() > 10.0 * width;
    mesh.crs.map_or(seems_so, Crs::is_geographic)
}
