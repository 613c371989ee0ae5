//! Longitude and latitude to UTM metres on WGS 84.

use crate::base::number::{self, median};
use crate::base::{Num, Result, Warnings, buffer, fail, fault};
use crate::fuzzy::{Array, Zone};
use proj4rs::Proj;

const LATITUDES: std::ops::RangeInclusive<f64> = -80.0..=84.0;
/// Degrees from the zone's meridian at which lengths can be off by 1%, and at which they mean nothing.
const DISTORTED: f64 = 9.0;
const MEANINGLESS: f64 = 60.0;

impl Zone {
    pub fn meridian(self) -> f64 {
        f64::from(self.0.abs()) * 6.0 - 183.0
    }

    /// As in "15N".
    pub fn name(self) -> String {
        format!("{}{}", self.0.abs(), if self.0 < 0 { "S" } else { "N" })
    }
}

/// From −180 up to 180.
fn wrapped(degrees: f64) -> f64 {
    if degrees.abs() < 180.0 {
        degrees
    } else {
        (degrees + 180.0).rem_euclid(360.0) - 180.0
    }
}

/// `number` and `south` default to those of the median point.
pub fn project(
    points: &Array,
    number: Option<i8>,
    south: Option<bool>,
    warnings: &mut Warnings,
) -> Result<Array> {
    let layout = points.layout;
    if let Some(zone) = layout.zone {
        fail!(
            "these points are already in metres of UTM zone {}",
            zone.name()
        );
    }
    let tracks = |row: &'_ [f64]| {
        row[..layout.coordinates()]
            .chunks(layout.dim())
            .all(|point| (-180.0..=360.0).contains(&point[0]) && LATITUDES.contains(&point[1]))
    };
    if let Some(index) = points.rows().position(|row| !tracks(row)) {
        fail!("item {index}, {}, is no longitude and latitude that UTM covers", number::point(&points.crisp(index)[..2]);
            "{}", if points.crisp(index)[..2].iter().any(|c| c.abs() > 1000.0) { "these look like metres already, and need no `project`" } else { "x must be the longitude and y the latitude, from −80 to 84 degrees; name the columns with `x=` and `y=` in `load`" });
    }
    // Measured from the first point, longitudes have a median even across the date line.
    let first = points.crisp(0)[0];
    let middle = |coordinate: &dyn Fn(&[f64]) -> f64| {
        median(
            &mut (0..points.len())
                .map(|i| coordinate(points.crisp(i)))
                .collect::<Vec<f64>>(),
        )
    };
    let number = number.unwrap_or_else(|| {
        ((wrapped(first + middle(&|point| wrapped(point[0] - first))) + 180.0) / 6.0).min(59.0)
            as i8
            + 1
    });
    let zone = Zone(
        if south.unwrap_or_else(|| middle(&|point| point[1]) < 0.0) {
            -number
        } else {
            number
        },
    );
    let farthest = (0..points.len())
        .map(|i| wrapped(points.crisp(i)[0] - zone.meridian()).abs())
        .fold(0.0, f64::max);
    if farthest > DISTORTED {
        let fault = fault!("a point lies {}° from the meridian of UTM zone {}, where lengths are distorted", Num(farthest.round()), zone.name(); "UTM suits areas a few degrees wide");
        if farthest > MEANINGLESS {
            return Err(fault);
        }
        warnings.push(fault);
    }
    let hemisphere = if zone.0 < 0 { " +south" } else { "" };
    let systems = [
        "+proj=latlong +ellps=WGS84".into(),
        format!("+proj=utm +zone={number}{hemisphere} +ellps=WGS84"),
    ];
    let [degrees, metres] = systems.map(|system: String| {
        Proj::from_proj_string(&system).map_err(|error| fault!("cannot project: {error}"))
    });
    let (degrees, metres) = (degrees?, metres?);
    let projected = points.map(layout.with_zone(Some(zone)), |row, out| {
        out.copy_from_slice(row);
        for point in out[..layout.coordinates()].chunks_exact_mut(layout.dim()) {
            let moved = proj4rs::adaptors::transform_xy(
                &degrees,
                &metres,
                wrapped(point[0]).to_radians(),
                point[1].to_radians(),
            );
            (point[0], point[1]) = moved.unwrap_or((f64::NAN, f64::NAN));
        }
    });
    if !buffer::all_finite(&projected.values) {
        fail!(
            "some points lie too far from UTM zone {} to project",
            zone.name()
        );
    }
    Ok(projected)
}
