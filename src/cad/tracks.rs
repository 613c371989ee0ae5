//! A shape as a plain NURBS for each track, and back.

use super::nurbs::{Control, Nurbs};
use super::space::vector;
use crate::base::{Interval, Result, fail};
use crate::fuzzy::{Item, Kind, Layout};
use crate::geo::Crs;
use crate::model::axis::in_track;
use crate::model::{Provenance, Shape, Spline};
use crate::spline::Net;

/// Weights this near to 1 differ from it only by rounding.
const UNWEIGHTED: f64 = 1e-14;

#[derive(Clone)]
pub struct Tracks {
    pub layout: Layout,
    pub crs: Option<Crs>,
    pub each: Vec<Nurbs>,
}

/// One track of a point, which has been widened to the kind of the shape.
fn control_of(layout: Layout, row: &[f64], track: usize, weight: f64) -> Control {
    Control {
        point: vector(&row[layout.track(track)]),
        grades: vector(layout.grades(row)),
        weight,
    }
}

/// Each track of a point, as one of a shape of `kind`.
pub fn controls_of(point: &Item, kind: Kind) -> Vec<Control> {
    let own = if point.layout.kind.widens_to(kind) {
        kind
    } else {
        point.layout.kind
    };
    let point = point.widened(point.layout.with_kind(own));
    let control = |track: usize| control_of(point.layout, point.row(), track, 1.0);
    (0..kind.tracks()).map(control).collect()
}

/// The kind of a shape that is made with a `tool`, such as a vector or a path. A crisp
/// tool suits graded points too.
pub fn kind_with(own: Kind, tool: Kind) -> Result<Kind> {
    match tool.without_grades() {
        Kind::CRISP => Ok(own),
        tool => own.joined(tool),
    }
}

impl Tracks {
    pub fn of(shape: &Shape) -> Result<Self> {
        let spline = shape.need_spline()?;
        let layout = spline.layout();
        if layout.dim() > 3 {
            fail!("this needs 2D or 3D points"; "take the grade afterwards");
        }

        let mut each = Vec::new();
        for track in 0..layout.kind.tracks() {
            let mut nurbs = track_of(spline, track)?;
            for axis in 0..shape.axes() {
                nurbs = nurbs.along(axis).part(shape.domain(axis))?.along(axis);
            }
            each.push(nurbs);
        }

        Ok(Self {
            layout,
            crs: shape.crs.clone(),
            each,
        })
    }

    /// With the tracks of `kind`, to which its own widens unless that has just one.
    pub fn widened(&self, kind: Kind) -> Result<Self> {
        let track = |track: usize| {
            let pair = self.layout.kind.sources(kind, track);
            if pair.left == pair.right {
                return Ok(self.each[pair.left].clone());
            }

            let both = Nurbs::unified(&[pair.left, pair.right].map(|own| self.each[own].clone()))?;
            let halfway = |(a, b): (Control, Control)| Control {
                weight: a.weight.midpoint(b.weight),
                ..a.moved_to(a.point.lerp(&b.point, 0.5))
            };
            let controls = both[0].controls().zip(both[1].controls()).map(halfway);
            Nurbs::new(both[0].0.bases.clone(), controls)
        };

        Ok(Self {
            layout: self.layout.with_kind(kind),
            crs: self.crs.clone(),
            each: (0..kind.tracks()).map(track).collect::<Result<_>>()?,
        })
    }

    /// `make` gets the index of each track with its geometry.
    pub fn mapped(&self, make: impl Fn(usize, &Nurbs) -> Result<Nurbs>) -> Result<Self> {
        let made = self.each.iter().enumerate().map(|(track, nurbs)| {
            make(track, nurbs).map_err(|fault| in_track(fault, self.layout.kind, track))
        });

        Ok(Self {
            each: made.collect::<Result<_>>()?,
            crs: self.crs.clone(),
            ..*self
        })
    }

    /// Dates mean nothing to a solid.
    pub fn in_space(self) -> Self {
        Self {
            layout: self.layout.with_dim(3),
            crs: self.crs.clone().filter(Crs::is_map),
            ..self
        }
    }

    /// With one basis for all tracks.
    pub fn unified(mut self) -> Result<Self> {
        for axis in 0..self.each[0].0.bases.len() {
            self.each = Nurbs::unified_along(&self.each, axis)?;
        }
        Ok(self)
    }

    pub fn into_shape(self) -> Result<Shape> {
        let Self { layout, crs, each } = self.unified()?;
        let controls = each.iter().flat_map(Nurbs::controls);
        let weights = Interval::spanning(controls.map(|control| control.weight));
        let is_rational = (weights.low - 1.0).abs().max(weights.high - 1.0) > UNWEIGHTED;

        if weights.low <= 0.0 {
            fail!(
                "the weights differ too much from curve to curve, and blend to zero or less";
                "use degree=1, or weights that are more alike"
            );
        }

        let parts = each.iter().map(|nurbs| part_of(nurbs, layout, is_rational));
        let spline = Spline::from_parts(layout, parts.collect())?;
        Ok(Shape::new(spline, Provenance::Built).with_crs(crs))
    }
}

fn track_of(spline: &Spline, track: usize) -> Result<Nurbs> {
    let layout = spline.layout();
    let bases = spline
        .axes()
        .iter()
        .map(|axis| axis.basis(layout.kind, track));
    let weight = |index: usize| match spline.weights() {
        Some(weights) => weights
            .layout
            .widened_track(weights.row(index), layout.kind, track)[0],
        None => 1.0,
    };

    let rows = spline.control().rows().enumerate();
    let controls = rows.map(|(index, row)| control_of(layout, row, track, weight(index)));
    Nurbs::new(bases.collect::<Result<_>>()?, controls)
}

/// Without the channels that `layout` has no use for.
fn part_of(nurbs: &Nurbs, layout: Layout, is_rational: bool) -> Net {
    let grades = layout.width() - layout.coordinates();
    let mut rows = Vec::new();

    for control in nurbs.controls() {
        let weight = if is_rational { control.weight } else { 1.0 };
        let channels = control.point.iter().take(layout.dim());
        let channels = channels.chain(control.grades.iter().take(grades));
        rows.extend(channels.map(|channel| channel * weight));
        rows.extend(is_rational.then_some(weight));
    }

    Net {
        bases: nurbs.0.bases.clone(),
        rows: rows.into(),
        width: layout.dim() + grades + usize::from(is_rational),
    }
}
