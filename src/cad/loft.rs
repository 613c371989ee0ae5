//! The surface through a row of curves.

use super::mass;
use super::nurbs::{Control, Nurbs};
use super::space::Vector;
use super::tracks::{Tracks, controls_of};
use crate::base::number::linspace;
use crate::base::{Fault, Result, Warnings, fail, fault};
use crate::fuzzy::{Item, Kind};
use crate::geo::Crs;
use crate::model::{AxisOptions, Direction, Shape};
use crate::spline::system::System;
use crate::spline::{Basis, knots};

/// Along each section, to measure its distance from the next.
const STATIONS: usize = 65;

pub enum Section {
    Curve(Tracks),
    /// A tip, as the first or the last section.
    Point(Box<Item>),
}

impl Section {
    fn kind(&self) -> Kind {
        match self {
            Self::Curve(curve) => curve.layout.kind,
            Self::Point(point) => point.layout.kind,
        }
    }

    fn crs(&self) -> Option<Crs> {
        match self {
            Self::Curve(curve) => curve.crs.clone(),
            Self::Point(point) => point.crs.clone(),
        }
    }
}

/// u runs along the sections, and v from the first to the last by their mean distances.
pub fn loft(sections: &[Section], degree: Option<usize>, warnings: &mut Warnings) -> Result<Shape> {
    let curves = as_curves(sections)?;
    let params = spacing(&curves, warnings)?;

    let options = AxisOptions {
        degree,
        ..AxisOptions::default()
    };
    let degree = options.degree_for(curves.len(), Direction::V)?;
    let basis = Basis::new(degree, knots::averaged(&params, degree))?;
    let system = System::interpolating(basis.clone(), &params, &[])?;

    let mut surface = curves[0].mapped(|track, _| {
        let own: Vec<Nurbs> = curves
            .iter()
            .map(|curve| curve.each[track].clone())
            .collect();
        let own = Nurbs::unified(&own)?;
        let rows: Vec<f64> = own
            .iter()
            .flat_map(|curve| curve.0.rows.iter().copied())
            .collect();

        let rows = system.solve(&rows, own[0].0.rows.len());
        Ok(Nurbs::from_rows(vec![basis.clone(), own[0].basis().clone()], rows).along(1))
    })?;

    surface.crs = sections
        .iter()
        .map(Section::crs)
        .try_fold(None, Crs::joined)?;
    mass::require_area(
        surface.in_space().into_shape()?,
        "the sections lie along one line",
    )
}

/// The sections as curves of one kind. A tip takes the knots and weights of its neighbour.
fn as_curves(sections: &[Section]) -> Result<Vec<Tracks>> {
    if sections.len() < 2 {
        fail!("a loft needs at least 2 sections"; "`extrude` makes a surface of one curve");
    }
    let kind = sections
        .iter()
        .map(Section::kind)
        .try_fold(sections[0].kind(), Kind::joined)?;
    let last = sections.len() - 1;

    let curve = |(index, section): (usize, &Section)| {
        let neighbour = &sections[if index == 0 { 1 } else { index - 1 }];
        match (section, neighbour) {
            (Section::Curve(curve), _) => curve.widened(kind),
            (Section::Point(tip), Section::Curve(curve)) if index == 0 || index == last => {
                let tips = controls_of(tip, kind);
                let at_tip = |track: usize, own: Control| tips[track].heavier(own.weight);
                curve
                    .widened(kind)?
                    .mapped(|track, curve| curve.mapped(|own| at_tip(track, own)))
            }
            _ => Err(fault!(
                "a point can only be the first or the last section, beside a curve";
                "`interpolate` makes a curve of a list of points"
            )
            .at_item(index)),
        }
    };
    sections.iter().enumerate().map(curve).collect()
}

/// The parameter of each section, from 0 to 1.
fn spacing(curves: &[Tracks], warnings: &mut Warnings) -> Result<Vec<f64>> {
    let stations = |curve: &Tracks| {
        let core = curve.layout.kind.core();
        let domain = curve.each[0].domain();
        let crisp = |t: f64| {
            let [left, right] = [core.left, core.right].map(|track| curve.each[track].at(t).point);
            left.lerp(&right, 0.5)
        };
        linspace(domain.low, domain.high, STATIONS)
            .into_iter()
            .map(crisp)
            .collect()
    };
    let stations: Vec<Vec<Vector>> = curves.iter().map(stations).collect();

    let mut params = vec![0.0];
    for (index, [from, to]) in stations.array_windows().enumerate() {
        let distance: f64 = from.iter().zip(to).map(|(a, b)| (b - a).norm()).sum();
        if distance <= STATIONS as f64 * curves[index].each[0].extent().slack() {
            let fault = fault!(
                "sections {index} and {} are the same curve",
                index + 1;
                "move each section to its place first, as with `translate (0, 0, 5)`"
            );
            return Err(fault.at_item(index + 1));
        }

        warnings.extend(twist(from, to, index));
        params.push(params[index] + distance);
    }

    let total = params[params.len() - 1];
    Ok(params.iter().map(|distance| distance / total).collect())
}

/// The warning for neighbours whose points do not correspond.
fn twist(from: &[Vector], to: &[Vector], index: usize) -> Option<Fault> {
    let centred = |points: &[Vector]| -> Vec<Vector> {
        let offsets = points.iter().map(|point| point - points[0]);
        let mean = offsets.clone().sum::<Vector>() / points.len() as f64;
        offsets.map(|offset| offset - mean).collect()
    };
    let [from, to] = [from, to].map(centred);
    let size = |points: &[Vector]| points.iter().map(Vector::norm_squared).sum::<f64>().sqrt();

    // A tip has only the size of its rounding.
    let sizes = [size(&from), size(&to)];
    if sizes[0].min(sizes[1]) <= 1e-9 * sizes[0].max(sizes[1]) {
        return None;
    }

    let likeness = |sum: f64| sum / (sizes[0] * sizes[1]);
    let forward = likeness(from.iter().zip(&to).map(|(a, b)| a.dot(b)).sum());
    let backward = likeness(
        from.iter()
            .zip(to.iter().rev())
            .map(|(a, b)| a.dot(b))
            .sum(),
    );

    // Loops turn about an axis, wherever they start.
    let is_loop =
        |points: &[Vector]| (points[STATIONS - 1] - points[0]).norm() < 0.02 * size(points);
    let axis = |points: &[Vector]| {
        points
            .array_windows()
            .map(|[a, b]| a.cross(b))
            .sum::<Vector>()
    };
    let are_opposed = match is_loop(&from) && is_loop(&to) {
        true => axis(&from).dot(&axis(&to)) < -0.1 * axis(&from).norm() * axis(&to).norm(),
        false => backward > forward + 0.5,
    };

    let (how, hint) = match () {
        () if are_opposed => ("run in opposite directions", "`reverse` one of them"),
        () if forward < -0.1 => (
            "start on opposite sides",
            "`rotate` one of them, or start its points elsewhere",
        ),
        () => return None,
    };

    let warning = fault!(
        "sections {index} and {} {how}, so the loft twists",
        index + 1
    );
    Some(warning.hint(hint).at_item(index + 1))
}
