//! Moving points and regions between coordinate systems.

use crate::base::number::{self, distance};
use crate::base::unit::Unit;
use crate::base::{Num, Result, Warnings, buffer, fail, fault};
use crate::fuzzy::{Array, Kind, Layout};
use crate::geo::utm::{LONGITUDES, could_be_degrees, wrapped};
use crate::geo::{Crs, Place, Region, SCALE_ERROR, Zone};
use ::geo::{Distance, Geodesic, Point};

/// Degrees from the zone's meridian at which lengths can be off by 1%.
const DISTORTED: f64 = 9.0;
const MEANINGLESS: f64 = 60.0;
/// A zone is chosen by about this many points.
const SAMPLE: usize = 100_000;

/// What a script said of a zone; the data decide the rest.
#[derive(Clone, Copy, Default)]
pub struct ZoneChoice {
    pub number: Option<u8>,
    pub south: Option<bool>,
}

#[derive(Clone)]
pub enum Target {
    Zone(ZoneChoice),
    System(Crs),
}

/// Points without a system are taken for degrees.
pub fn project(points: &Array, target: Target, warnings: &mut Warnings) -> Result<Array> {
    let source = points.crs.clone().map_or_else(Crs::degrees, Ok)?;
    let target = match target {
        Target::System(crs) => crs,
        Target::Zone(ZoneChoice { number: None, .. })
            if source.unit() == Some(1.0) && is_true_to_scale(points, &source) =>
        {
            fail!(
                "these points are already in metres of {source}";
                "`zone=` or `crs=` moves them to another system"
            )
        }
        Target::Zone(choice) => {
            let own = median_zone(points, &source)?;
            Crs::from_zone(Zone {
                number: choice.number.unwrap_or(own.number),
                south: choice.south.unwrap_or(own.south),
            })?
        }
    };
    moved(points, &source, &target, warnings)
}

pub fn project_region(region: &Region, target: Target, warnings: &mut Warnings) -> Result<Region> {
    let rings = region.rings();
    let corners = project(&corners(region), target, warnings)?;
    let mut places = (0..corners.len()).map(|i| corners.place(i));
    let rings = rings
        .iter()
        .map(|ring| places.by_ref().take(ring.len()).collect());
    Region::from_outlines(rings.collect(), corners.crs.clone())
}

fn corners(region: &Region) -> Array {
    Array::list(
        Layout::new(Kind::CRISP, 2),
        region.rings().concat().concat(),
    )
    .with_crs(region.crs.clone())
}

/// The region as it lies among points of the system `crs`.
pub fn aligned(region: &Region, crs: Option<Crs>, warnings: &mut Warnings) -> Result<Region> {
    match (region.crs.clone(), crs) {
        (Some(own), Some(crs)) if !own.agrees_with(&crs) => {
            project_region(region, Target::System(crs), warnings)
        }
        _ => Ok(region.clone()),
    }
}

/// Its area in square metres, if the region has a system.
pub fn area(region: &Region) -> Result<f64> {
    let Some(crs) = region.crs.clone().filter(Crs::is_map) else {
        return Ok(region.area());
    };
    match crs.unit() {
        Some(unit) if is_true_to_scale(&corners(region), &crs) => Ok(region.area() * unit * unit),
        _ => Ok(aligned(region, Some(Crs::degrees()?), &mut Vec::new())?.geodesic_area()),
    }
}

/// The factor between a system that cannot be computed and its own twin in metres.
fn rescaling(source: &Crs, target: &Crs) -> Option<f64> {
    let is_twin =
        !source.definition()?.can_project() && source.in_unit(Unit::METRE) == Some(target.clone());
    source.unit().filter(|_| is_twin)
}

pub fn moved(points: &Array, source: &Crs, target: &Crs, warnings: &mut Warnings) -> Result<Array> {
    if source.is_geographic() {
        check_degrees(points, target)?;
        if let Some(zone) = target.zone() {
            check_distortion(points, zone, warnings)?;
        }
    }
    let rescaling = rescaling(source, target);
    let general = rescaling
        .is_none()
        .then(|| source.transform_to(target))
        .transpose()?;
    let transform = |place: Place| match &general {
        Some(general) => general(place),
        None => rescaling.map(|factor| place.map(|coordinate| factor * coordinate)),
    };
    if general.is_some() {
        warnings.extend(source.datum_warning(target));
    }

    let layout = points.layout;
    let moved = points.map(layout, |row, out| {
        out.copy_from_slice(row);
        for point in out[..layout.coordinates()].chunks_exact_mut(layout.dim()) {
            [point[0], point[1]] = transform([point[0], point[1]]).unwrap_or([f64::NAN; 2]);
        }
    });
    if !buffer::all_finite(&moved.values) {
        fail!("some points lie too far from {target} to project");
    }
    Ok(moved.with_crs(Some(target.clone())))
}

/// A system in metres to measure these points in: their own if it is one.
pub fn true_to_scale(points: &Array, own: &Crs) -> Result<Crs> {
    if let Some(unit) = own.unit().filter(|_| is_true_to_scale(points, own)) {
        if unit == 1.0 {
            return Ok(own.clone());
        }
        if let Some(twin) = own
            .definition()
            .and_then(|definition| definition.metric_twin())
        {
            return Crs::from_epsg(twin.into());
        }
        let is_computable = own
            .definition()
            .is_some_and(|definition| definition.can_project());
        if !is_computable && let Some(twin) = own.in_unit(Unit::METRE) {
            return Ok(twin);
        }
    }
    Crs::from_zone(median_zone(points, own)?)
}

/// Whether a step east and a step north have their length on the globe. A system
/// that cannot be computed is trusted.
fn is_true_to_scale(points: &Array, crs: &Crs) -> bool {
    const STEP: f64 = 100.0;
    let Ok(to_degrees) = Crs::degrees().and_then(|degrees| crs.transform_to(&degrees)) else {
        return true;
    };

    let from = points.place(points.len() / 2);
    let scale = |to: Place| {
        let on_globe =
            Geodesic.distance(Point::from(to_degrees(from)?), Point::from(to_degrees(to)?));
        Some(distance(&from, &to) * crs.unit()? / on_globe)
    };
    let scales = [[from[0] + STEP, from[1]], [from[0], from[1] + STEP]].map(scale);
    scales
        .into_iter()
        .flatten()
        .all(|scale| (scale - 1.0).abs() <= SCALE_ERROR)
}

fn check_degrees(points: &Array, target: &Crs) -> Result<()> {
    let layout = points.layout;
    let is_covered = |point: &[f64]| match target.zone() {
        Some(_) => LONGITUDES.contains(point[0]) && Zone::LATITUDES.contains(point[1]),
        None => could_be_degrees([point[0], point[1]]),
    };
    let is_outside = |row: &[f64]| {
        !row[..layout.coordinates()]
            .chunks(layout.dim())
            .all(is_covered)
    };
    let Some(index) = points.rows().position(is_outside) else {
        return Ok(());
    };

    let place = points.place(index);
    let hint = if place.iter().any(|coordinate| coordinate.abs() > 1000.0) {
        "these look like metres already, and need no `project`; `crs=` names their system \
         when they are loaded"
    } else {
        "x must be the longitude and y the latitude, from −80 to 84 degrees; name the columns \
         with `x=` and `y=` in `load`"
    };
    fail!(
        "item {index}, {}, is no longitude and latitude that UTM covers", number::point(&place);
        "{hint}"
    )
}

fn median_zone(points: &Array, source: &Crs) -> Result<Zone> {
    let sample = (0..points.len())
        .step_by(points.len().div_ceil(SAMPLE))
        .map(|i| points.place(i));
    if source.is_geographic() {
        return Ok(Zone::of_median(sample));
    }

    let in_degrees: Vec<Place> = sample
        .filter_map(source.transform_to(&Crs::degrees()?)?)
        .collect();
    if in_degrees.is_empty() {
        fail!("these points lie outside {source}");
    }
    Ok(Zone::of_median(in_degrees.into_iter()))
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
