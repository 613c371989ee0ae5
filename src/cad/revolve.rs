//! Circles, and the surfaces that a curve makes as it turns or slides. All are exact.

use super::mass;
use super::nurbs::{Control, Nurbs};
use super::space::{self, Vector, shown};
use super::tracks::{Tracks, controls_of, kind_with};
use crate::base::number::{linspace, sine_and_cosine};
use crate::base::{Num, Result, fail, fault};
use crate::fuzzy::Item;
use crate::model::Shape;
use crate::model::form::Density;
use crate::spline::{Basis, knots};

const PROBES: Density = Density {
    per_span: 8,
    least: 256,
    most: 1_000_000,
};

/// A part of the unit circle, in pieces of at most a right angle.
pub struct Turn {
    basis: Basis,
    /// The control points, in the plane z = 0.
    controls: Vec<Control>,
}

impl Turn {
    /// The angles are in degrees.
    pub fn new(start: f64, sweep: f64) -> Result<Self> {
        if sweep == 0.0 || sweep.abs() > 360.0 {
            fail!(
                "a turn must be more than 0 and at most 360 degrees either way, but is {}",
                Num(sweep)
            );
        }

        let pieces = (sweep.abs() / 90.0).ceil() as usize;
        let (_, cosine) = sine_and_cosine(sweep / pieces as f64);
        let on_circle = |degrees: f64| {
            let (y, x) = sine_and_cosine(degrees);
            Control {
                point: Vector::new(x, y, 0.0),
                grades: Vector::zeros(),
                weight: 1.0,
            }
        };

        let mut controls = vec![on_circle(start)];
        for degrees in &linspace(start, start + sweep, pieces + 1)[1..] {
            let from = controls[controls.len() - 1];
            let to = on_circle(*degrees);
            let corner = to.moved_to((from.point + to.point) / (1.0 + cosine));
            controls.extend([corner.heavier(((1.0 + cosine) / 2.0).sqrt()), to]);
        }

        let doubled = linspace(0.0, 1.0, pieces + 1)
            .into_iter()
            .flat_map(|t| [t, t]);
        let basis = Basis::new(2, knots::clamped(&doubled.collect::<Vec<f64>>(), 1))?;
        Ok(Self { basis, controls })
    }

    /// About `centre`, with `x` and `y` as the radii at 0° and at 90°.
    fn about(&self, centre: Control, x: Vector, y: Vector) -> impl Iterator<Item = Control> {
        self.controls.iter().map(move |unit| {
            let point = centre.point + x * unit.point.x + y * unit.point.y;
            centre.moved_to(point).heavier(unit.weight)
        })
    }

    /// The arc, in the level plane of `centre`.
    pub fn arc(&self, centre: Control, radius: f64) -> Result<Nurbs> {
        let controls = self.about(centre, Vector::x() * radius, Vector::y() * radius);
        Nurbs::new(vec![self.basis.clone()], controls)
    }
}

pub fn arc(radius: &Item, centre: &Item, turn: &Turn) -> Result<Shape> {
    if radius.row()[0] <= 0.0 {
        let fault = fault!(
            "a radius must be positive, but this reaches {}",
            Num(radius.row()[0])
        );
        return Err(fault.blame("radius"));
    }

    let kind = kind_with(centre.layout.kind, radius.layout.kind)?;
    let centres = controls_of(centre, kind).into_iter();
    let radii = controls_of(radius, kind);
    let arcs = centres
        .zip(radii)
        .map(|(centre, radius)| turn.arc(centre, radius.point.x));

    let tracks = Tracks {
        layout: centre.layout.with_kind(kind),
        crs: centre.crs.clone(),
        each: arcs.collect::<Result<_>>()?,
    };
    tracks.into_shape()
}

/// The line that a profile turns about.
pub struct AxisOfRevolution {
    pub through: Vector,
    /// Its direction, of unit length.
    pub direction: Vector,
}

impl AxisOfRevolution {
    fn radial(&self, point: Vector) -> Vector {
        let offset = point - self.through;
        offset - self.direction * offset.dot(&self.direction)
    }

    /// Past half a turn, the two sides of such a profile would cover each other.
    fn refuse_crossing(&self, profile: &Nurbs) -> Result<()> {
        let form = profile.form()?;
        let slack = profile.extent().slack();
        let mut points = space::points_at(&form, &[form.dense_params(0, PROBES)])?;
        points.retain(|&point| self.radial(point).norm() > slack);

        for &[from, to] in points.array_windows() {
            let [a, b] = [from, to].map(|point| self.radial(point));
            if a.dot(&b) < -0.999_999 * a.norm() * b.norm() {
                let crossing = from.lerp(&to, a.norm() / (a - b).norm());
                fail!(
                    "the profile crosses the axis near {}, so the surface would pass through itself",
                    shown(crossing - self.radial(crossing), 3);
                    "keep the profile on one side of the axis; it may touch it"
                );
            }
        }
        Ok(())
    }
}

/// u runs along the profile, and v around the axis.
pub fn revolve(profile: &Tracks, turning_axis: &AxisOfRevolution, degrees: f64) -> Result<Shape> {
    let turn = Turn::new(0.0, degrees).map_err(|fault| fault.blame("degrees"))?;

    // A plane profile gives radius and height, since turning it in its plane makes no solid.
    let stands_up = profile.layout.dim() == 2 && turning_axis.direction.z.abs() == 1.0;
    let placed = |control: Control| match stands_up {
        true => control.moved_to(Vector::new(control.point.x, 0.0, control.point.y)),
        false => control,
    };
    let ring = |control: Control| {
        let radial = turning_axis.radial(control.point);
        let foot = control.moved_to(control.point - radial);
        turn.about(foot, radial, turning_axis.direction.cross(&radial))
    };

    let surface = profile.mapped(|_, profile| {
        let profile = profile.mapped(placed)?;
        if degrees.abs() > 180.0 {
            turning_axis.refuse_crossing(&profile)?;
        }

        let bases = vec![profile.basis().clone(), turn.basis.clone()];
        Nurbs::new(bases, profile.controls().flat_map(ring))
    })?;

    let surface = surface.in_space().into_shape()?.with_crs(None);
    mass::require_area(
        surface,
        "the profile lies along the axis, or along its own turn",
    )
}

/// u runs along the curve, and v along `offset`.
pub fn extrude(curve: &Tracks, offset: &Item) -> Result<Shape> {
    let kind = kind_with(curve.layout.kind, offset.layout.kind)?;
    let offsets = controls_of(offset, kind);

    let surface = curve.widened(kind)?.mapped(|track, curve| {
        let moved = |control: Control| control.moved_to(control.point + offsets[track].point);
        let start: Vec<Control> = curve.controls().collect();
        let end: Vec<Control> = curve.controls().map(moved).collect();
        Ok(Nurbs::ruled(Some(curve.basis().clone()), &start, &end)?.along(1))
    })?;

    let surface = surface.in_space().into_shape()?;
    mass::require_area(surface, "the vector is zero, or runs along the curve")
}
