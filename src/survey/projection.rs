//! Longitude and latitude to UTM metres on WGS 84.

use crate::base::number::{self, median};
use crate::base::{Interval, Num, Result, Warnings, buffer, fail, fault};
use crate::fuzzy::Array;
use crate::geo::Zone;
use proj4rs::Proj;

const LONGITUDES: Interval = Interval::new(-180.0, 360.0);
const LATITUDES: Interval = Interval::new(-80.0, 84.0);
/// Degrees from the zone's meridian at which lengths can be off by 1%.
const DISTORTED: f64 = 9.0;
const MEANINGLESS: f64 = 60.0;

/// What a script said of a zone; the data decide the rest.
#[derive(Clone, Copy, Default)]
pub struct ZoneChoice {
    pub number: Option<u8>,
    pub south: Option<bool>,
}

/// From −180 up to 180.
fn wrapped(degrees: f64) -> f64 {
    if degrees.abs() < 180.0 {
        degrees
    } else {
        (degrees + 180.0).rem_euclid(360.0) - 180.0
    }
}

pub fn project(points: &Array, choice: ZoneChoice, warnings: &mut Warnings) -> Result<Array> {
    if let Some(crs) = points.crs {
        fail!("these points are already in metres of {crs}");
    }
    check_degrees(points)?;

    let own = median_zone(points);
    let zone = Zone {
        number: choice.number.unwrap_or(own.number),
        south: choice.south.unwrap_or(own.south),
    };
    check_distortion(points, zone, warnings)?;

    let system = |text: &str| {
        Proj::from_proj_string(text).map_err(|error| fault!("cannot project: {error}"))
    };
    let hemisphere = if zone.south { " +south" } else { "" };
    let degrees = system("+proj=latlong +ellps=WGS84")?;
    let metres = system(&format!(
        "+proj=utm +zone={}{hemisphere} +ellps=WGS84",
        zone.number
    ))?;

    let layout = points.layout;
    let projected = points.map(layout, |row, out| {
        out.copy_from_slice(row);
        for point in out[..layout.coordinates()].chunks_exact_mut(layout.dim()) {
            let longitude = wrapped(point[0]).to_radians();
            let latitude = point[1].to_radians();
            let moved = proj4rs::adaptors::transform_xy(&degrees, &metres, longitude, latitude);
            (point[0], point[1]) = moved.unwrap_or((f64::NAN, f64::NAN));
        }
    });
    if !buffer::all_finite(&projected.values) {
        fail!("some points lie too far from UTM zone {zone} to project");
    }
    Ok(projected.with_crs(Some(zone.into())))
}

fn check_degrees(points: &Array) -> Result<()> {
    let layout = points.layout;
    let is_covered = |row: &[f64]| {
        let mut tracks = row[..layout.coordinates()].chunks(layout.dim());
        tracks.all(|point| LONGITUDES.contains(point[0]) && LATITUDES.contains(point[1]))
    };
    let Some(index) = points.rows().position(|row| !is_covered(row)) else {
        return Ok(());
    };

    let place = points.crisp(index).place();
    let hint = if place.iter().any(|coordinate| coordinate.abs() > 1000.0) {
        "these look like metres already, and need no `project`"
    } else {
        "x must be the longitude and y the latitude, from −80 to 84 degrees; name the columns \
         with `x=` and `y=` in `load`"
    };
    fail!(
        "item {index}, {}, is no longitude and latitude that UTM covers", number::point(&place);
        "{hint}"
    )
}

fn median_zone(points: &Array) -> Zone {
    // Measured from the first point, longitudes have a median even across the date line.
    let first = points.crisp(0)[0];
    let mut eastward: Vec<f64> = points
        .crisps()
        .map(|point| wrapped(point[0] - first))
        .collect();
    let longitude = wrapped(first + median(&mut eastward));
    let mut latitudes: Vec<f64> = points.crisps().map(|point| point[1]).collect();

    Zone {
        number: ((longitude + 180.0) / 6.0).min(59.0) as u8 + 1,
        south: median(&mut latitudes) < 0.0,
    }
}

fn check_distortion(points: &Array, zone: Zone, warnings: &mut Warnings) -> Result<()> {
    let offsets = points
        .crisps()
        .map(|point| wrapped(point[0] - zone.meridian()).abs());
    let farthest = offsets.fold(0.0, f64::max);
    if farthest <= DISTORTED {
        return Ok(());
    }

    let fault = fault!(
        "a point lies {}° from the meridian of UTM zone {zone}, where lengths are distorted",
        Num(farthest.round());
        "UTM suits areas a few degrees wide"
    );
    if farthest > MEANINGLESS {
        return Err(fault);
    }
    warnings.push(fault);
    Ok(())
}
