//! Areas, volumes and centroids, by the theorems of Green and Gauss.

use super::closure;
use super::outline::Outline;
use super::space::{self, Extent, Vector, rough, shown};
use crate::base::{Num, Result, fail};
use crate::fuzzy::{Item, Layout, Treatment};
use crate::model::axis::in_track;
use crate::model::edit::Edit;
use crate::model::form::Density;
use crate::model::quadrature::{self, Care};
use crate::model::{Form, Shape, submerged};
use nalgebra::Vector4;

const PROBES: Density = Density {
    per_span: 3,
    least: 12,
    most: 300,
};

/// An area or a volume below this share of that of the shape's box is only rounding.
const NOTHING: f64 = 1e-13;

/// A length, an area or a volume, with its centroid.
struct Mass {
    amount: f64,
    centroid: Vector,
}

/// Geometry in a unit box around the origin, so that no size or place costs digits.
struct Scaled<'a> {
    form: &'a Form,
    centre: Vector,
    size: f64,
    /// The rounding error of its coordinates, as a share of its size.
    rounding: f64,
    care: Care,
    /// Only what lies below it counts, along the last axis.
    level: Option<f64>,
}

/// A point, with the tangent of a curve or with Sᵤ × Sᵥ.
struct Element {
    point: Vector,
    measure: Vector,
}

impl<'a> Scaled<'a> {
    fn new(form: &'a Form) -> Result<Self> {
        let extent = Extent::of(form)?;
        let size = extent.size().max(f64::MIN_POSITIVE);
        Ok(Self {
            form,
            centre: extent.centre(),
            size,
            rounding: extent.rounding() / size,
            care: Care::Full,
            level: None,
        })
    }

    fn element(&self, at: &[f64]) -> Result<Element> {
        let tangent = |axis: usize| Ok(space::tangent_at(self.form, at, axis)? / self.size);
        let along: Result<Vector> = tangent(0);
        Ok(Element {
            point: (space::point_at(self.form, at)? - self.centre) / self.size,
            measure: if at.len() == 1 {
                along?
            } else {
                along?.cross(&tangent(1)?)
            },
        })
    }

    fn integral(&self, density: impl Fn(Element) -> Vector4<f64> + Sync) -> Result<Vector4<f64>> {
        let function = |at: &[f64]| self.element(at).map(&density);
        let Some(level) = self.level else {
            return quadrature::over(self.form, self.rounding, self.care, function);
        };

        let up = self.up();
        let height =
            |at: &[f64]| Ok((self.form.at(at)?.row()[up] - self.centre[up]) / self.size - level);
        submerged::over(self.form, self.rounding, self.care, height, function)
    }

    /// The axis along which a level is a height.
    fn up(&self) -> usize {
        self.form.layout().dim() - 1
    }

    /// Far above the shape, a level would only cost digits.
    fn below(self, level: Option<f64>) -> Self {
        let scaled = |level: f64| ((level - self.centre[self.up()]) / self.size).clamp(-1.0, 1.0);
        Self {
            level: level.map(scaled),
            ..self
        }
    }

    /// What lies below a level, as columns that hang from it. The level itself then adds nothing.
    fn columns(&self, level: f64) -> Result<Mass> {
        let up = self.up();
        self.mass(up as i32 + 1, |Element { mut point, measure }| {
            let ground = if up == 2 { measure.z } else { measure.x };
            let amount = (point[up] - level) * ground;
            point[up] = point[up].midpoint(level);
            (amount, point)
        })
    }

    /// The total of the pieces that `piece` gives, each as an amount of this many dimensions and
    /// its centre.
    fn mass(&self, dim: i32, piece: impl Fn(Element) -> (f64, Vector) + Sync) -> Result<Mass> {
        let sums = self.integral(|element| {
            let (amount, centre) = piece(element);
            centre.push(1.0) * amount
        })?;

        let amount = if sums.w.abs() > NOTHING {
            sums.w.abs()
        } else {
            0.0
        };
        Ok(Mass {
            amount: amount * self.size.powi(dim),
            centroid: self.centre + sums.xyz() / sums.w * self.size,
        })
    }

    /// The curve or the surface itself.
    fn skin(&self) -> Result<Mass> {
        self.mass(self.form.axes() as i32, |element| {
            (element.measure.norm(), element.point)
        })
    }

    fn vector_area(&self) -> Result<Vector> {
        let twice = self.integral(|element| element.point.cross(&element.measure).push(0.0))?;
        Ok(twice.xyz() / 2.0)
    }

    /// Refuses what has no one inside.
    fn check_closed(&self) -> Result<()> {
        if self.care == Care::Rough {
            return Ok(());
        }
        if let Some(gap) = closure::gap(self.form)? {
            return Err(gap);
        }
        if self.form.axes() == 2 {
            return self.check_sections();
        }

        if let Some(place) = self.first_loop(self.form, self.plane()?.1)? {
            fail!(
                "the curve crosses itself near {}, so it has no one inside",
                shown(place, self.form.layout().dim());
                "`plot` shows where; check the order of its points"
            );
        }
        Ok(())
    }

    /// What it encloses, as cones or triangles that have their tips in one point.
    fn inside(&self) -> Result<Mass> {
        self.check_closed()?;
        if let Some(level) = self.level {
            return self.columns(level);
        }
        if self.form.axes() == 2 {
            return self.mass(3, |Element { point, measure }| {
                (point.dot(&measure) / 3.0, point * 0.75)
            });
        }

        let (start, normal) = self.plane()?;
        let tip = (start - self.centre) / self.size;
        self.mass(2, |Element { point, measure }| {
            (
                (point - tip).cross(&measure).dot(&normal) / 2.0,
                (tip + point * 2.0) / 3.0,
            )
        })
    }

    /// ∫ y² dA, ∫ x² dA and ∫ xy dA about the centroid, as triangles that have their tips there.
    fn second_moments(&self) -> Result<[f64; 3]> {
        let inside = self.inside()?;
        if inside.amount == 0.0 {
            fail!("the curve encloses nothing");
        }
        if self.plane()?.1.xy().norm() > 1e-9 {
            fail!("moments are taken about x and y, but the curve does not lie level"; "`rotate` it so");
        }

        let centroid = (inside.centroid - self.centre) / self.size;
        let sums = self.integral(|Element { point, measure }| {
            let [x, y, _] = (point - centroid).into();
            Vector4::new(y * y, x * x, x * y, 0.0) * (x * measure.y - y * measure.x) / 4.0
        })?;

        // A section with an axis of symmetry has no product, whatever the rounding.
        let noise = (NOTHING + self.rounding) * (sums.x + sums.y).abs();
        let product = if sums.z.abs() < noise { 0.0 } else { sums.z };
        Ok([sums.x, sums.y, product].map(|sum| sum * sums.x.signum() * self.size.powi(4)))
    }

    /// Where a plane curve on it crosses itself by more than rounding.
    fn first_loop(&self, curve: &Form, normal: Vector) -> Result<Option<Vector>> {
        Outline::new(curve, normal, self.rounding * self.size)?.first_loop()
    }

    /// A surface passes through itself if a plane curve on it does, as its profile may.
    fn check_sections(&self) -> Result<()> {
        for axis in 0..2 {
            let section = self
                .form
                .edited(Edit::Fix(axis, self.form.domain(axis).at_share(0.47)))?;
            if let Ok((_, normal)) = Scaled::new(&section)?.plane()
                && let Some(place) = self.first_loop(&section, normal)?
            {
                fail!(
                    "the surface passes through itself near {}, so it has no one inside",
                    shown(place, 3)
                );
            }
        }
        Ok(())
    }

    /// A point of a curve's plane, and its unit normal.
    fn plane(&self) -> Result<(Vector, Vector)> {
        if self.form.layout().dim() == 2 {
            return Ok((
                space::point_at(self.form, &[self.form.domain(0).low])?,
                Vector::z(),
            ));
        }

        let points = space::points_at(self.form, &[self.form.dense_params(0, PROBES)])?;
        let spokes = || points.iter().map(|point| (point - points[0]) / self.size);
        let longest = |a: Vector, b: Vector| if b.norm() > a.norm() { b } else { a };

        let across = spokes().fold(Vector::zeros(), longest);
        let normal = spokes()
            .map(|spoke| across.cross(&spoke))
            .fold(Vector::zeros(), longest);
        let normal = normal.try_normalize(NOTHING).unwrap_or(Vector::z());

        let warp = spokes()
            .map(|spoke| spoke.dot(&normal).abs())
            .fold(0.0, f64::max)
            * self.size;
        if warp > 100.0 * Extent::around(points.iter().copied()).slack() {
            fail!(
                "the curve leaves its plane by {}, so it encloses no one area",
                Num(rough(warp));
                "`scale (1, 1, 0)` gives its outline on the map"
            );
        }
        Ok((points[0], normal))
    }
}

/// The vector area of a closed crisp curve: its length is the area, and it points to where the
/// curve is seen to run anticlockwise.
pub fn vector_area(curve: &Form) -> Result<Vector> {
    let scaled = Scaled::new(curve)?;
    Ok(scaled.vector_area()? * scaled.size * scaled.size)
}

/// Whether Sᵤ × Sᵥ of a closed crisp surface points into it.
pub fn faces_inward(surface: &Form) -> Result<bool> {
    let flux = |element: Element| Vector4::x() * element.point.dot(&element.measure);
    Ok(Scaled::new(surface)?.integral(flux)?.x < 0.0)
}

/// Whether a crisp surface is more than a line or a point.
pub fn has_area(surface: &Form) -> Result<bool> {
    let extent = Extent::of(surface)?;
    let along = |axis: usize| surface.dense_params(axis, PROBES);
    let scaled = Scaled::new(surface)?;
    let cell = surface.domain(0).width() * surface.domain(1).width();
    let across = along(1);

    for &[low, high] in along(0).array_windows() {
        for &[start, end] in across.array_windows() {
            let element = scaled.element(&[low.midpoint(high), start.midpoint(end)])?;
            if element.measure.norm() * cell * extent.size() > extent.slack() {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// `cause` is what would leave the surface without one.
pub fn require_area(surface: Shape, cause: &str) -> Result<Shape> {
    if !has_area(&surface.form.treated(&Treatment::Crisp)?)? {
        fail!("the surface would have no area: {cause}");
    }
    Ok(surface)
}

fn of_each_track<T>(
    shape: &Shape,
    level: Option<f64>,
    care: Care,
    measure: impl Fn(&Scaled<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    if shape.layout().dim() > 3 {
        fail!("this needs 2D or 3D points"; "measure the shape itself, and not its grade");
    }

    if level.is_some() && shape.axes() + 1 != shape.layout().dim() {
        fail!(
            "`level` needs a surface in 3D or a curve in 2D, but here is a {}D {}",
            shape.layout().dim(),
            shape.noun()
        );
    }

    let kind = shape.layout().kind;
    let of_track = |(track, form): (usize, &Form)| {
        measure(&Scaled {
            care,
            ..Scaled::new(form)?.below(level)
        })
        .map_err(|fault| in_track(fault, kind, track))
    };
    shape
        .form
        .tracks()?
        .iter()
        .enumerate()
        .map(of_track)
        .collect()
}

fn amount(shape: &Shape, masses: &[Mass]) -> Item {
    let amounts: Vec<f64> = masses.iter().map(|mass| mass.amount).collect();
    Item::enclosing(shape.layout().kind, &amounts)
}

/// The length of a curve, or the area of a surface.
pub fn skin(surface: &Shape, care: Care) -> Result<Item> {
    Ok(amount(
        surface,
        &of_each_track(surface, None, care, |track| track.skin())?,
    ))
}

pub fn enclosed(shape: &Shape, level: Option<f64>, care: Care) -> Result<Item> {
    let masses = of_each_track(shape, level, care, |track| track.inside())?;
    if level.is_none() && masses.iter().all(|mass| mass.amount == 0.0) {
        fail!(
            "the {} encloses nothing: it is flat, or its parts cancel each other",
            shape.noun();
            "`plot` shows it; a 3D profile must stand across the way that it moves"
        );
    }
    Ok(amount(shape, &masses))
}

/// The second moments of the area in a closed plane curve: about x, about y, and the product.
pub fn moments(curve: &Shape, care: Care) -> Result<[Item; 3]> {
    let tracks = of_each_track(curve, None, care, |track| track.second_moments())?;
    let across_tracks = |index: usize| Vec::from_iter(tracks.iter().map(|moments| moments[index]));
    Ok([0, 1, 2].map(|index| Item::enclosing(curve.layout().kind, &across_tracks(index))))
}

/// What a centroid is taken of.
#[derive(Clone, Copy, PartialEq)]
pub enum Body {
    Filled,
    Hollow,
}

pub fn centroid(shape: &Shape, body: Body, level: Option<f64>, care: Care) -> Result<Item> {
    let masses = of_each_track(shape, level, care, |track| match body {
        Body::Filled => track.inside(),
        Body::Hollow => track.skin(),
    })?;
    if masses.iter().any(|mass| mass.amount == 0.0) {
        if let Some(level) = level {
            fail!("nothing of the {} lies below the level {}", shape.noun(), Num(level); "`bounds` gives its extent");
        }
        fail!(
            "the {} is flat or a single point, and so has no centroid",
            shape.noun()
        );
    }

    // The sums leave some 1e-16 of the size where there should be 0.
    let noise = 1e-13 * Extent::of(&shape.form.treated(&Treatment::Crisp)?)?.size();
    let clean = |value: &f64| if value.abs() < noise { 0.0 } else { *value };

    let layout = Layout::new(shape.layout().kind.without_grades(), shape.layout().dim());
    let tracks = masses
        .iter()
        .flat_map(|mass| mass.centroid.iter().take(layout.dim()));
    Ok(Item::new(layout, &tracks.map(clean).collect::<Vec<f64>>()).with_crs(shape.crs.clone()))
}
