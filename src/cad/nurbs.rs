//! One track of a spline, with clamped knots and homogeneous control points.

use super::space::{Extent, Vector};
use crate::base::{Interval, Result, buffer, limits};
use crate::fuzzy::{Kind, Layout};
use crate::model::{Form, Spline};
use crate::spline::{Basis, Net, knots, refine};
use nalgebra::SVector;

/// x, y, z and up to three grades, each times the weight, and then the weight.
pub const WIDTH: usize = 7;

/// Knots this near, as a share of the domain, are one knot.
const SAME_KNOT: f64 = 1e-11;

/// Tangents that differ by more than this many radians make a corner.
const CORNER: f64 = 1e-7;

pub type Weighted = SVector<f64, WIDTH>;

#[derive(Clone, Copy, Debug)]
pub struct Control {
    pub point: Vector,
    pub grades: Vector,
    pub weight: f64,
}

impl Control {
    pub fn from_weighted(row: &[f64]) -> Self {
        let weight = row[WIDTH - 1];
        Self {
            point: Vector::from_row_slice(&row[..3]) / weight,
            grades: Vector::from_row_slice(&row[3..6]) / weight,
            weight,
        }
    }

    pub fn weighted(self) -> Weighted {
        let channels = self.point.iter().chain(&self.grades).chain(&[1.0]);
        Weighted::from_iterator(channels.map(|channel| channel * self.weight))
    }

    pub fn moved_to(self, point: Vector) -> Self {
        Self { point, ..self }
    }

    pub fn heavier(self, factor: f64) -> Self {
        Self {
            weight: self.weight * factor,
            ..self
        }
    }
}

/// Its methods work along the first axis, unless they say otherwise.
#[derive(Clone, Debug)]
pub struct Nurbs(pub Net);

impl Nurbs {
    /// The last axis runs fastest.
    pub fn new(bases: Vec<Basis>, controls: impl IntoIterator<Item = Control>) -> Result<Self> {
        limits::check_points(bases.iter().map(|basis| basis.count() as f64).product())?;
        let rows = controls
            .into_iter()
            .flat_map(|control| control.weighted().data.0[0]);
        Ok(Self::from_rows(bases, rows.collect()))
    }

    pub fn from_rows(bases: Vec<Basis>, rows: Vec<f64>) -> Self {
        Self(Net {
            bases,
            rows: rows.into(),
            width: WIDTH,
        })
    }

    /// Straight from each point of `start` to that of `end`, along a new first axis.
    pub fn ruled(across: Option<Basis>, start: &[Control], end: &[Control]) -> Result<Self> {
        let straight = Basis::new(1, knots::uniform(2, 1))?;
        let bases = [straight].into_iter().chain(across).collect();
        Self::new(bases, start.iter().chain(end).copied())
    }

    pub fn basis(&self) -> &Basis {
        &self.0.bases[0]
    }

    pub fn domain(&self) -> Interval {
        let [low, high] = self.basis().domain();
        Interval::new(low, high)
    }

    pub fn controls(&self) -> impl DoubleEndedIterator<Item = Control> + Clone + '_ {
        self.0.rows.chunks_exact(WIDTH).map(Control::from_weighted)
    }

    /// The number of channels for each basis function of the first axis.
    pub fn row_width(&self) -> usize {
        self.0.rows.len() / self.basis().count()
    }

    /// The control points at the start, and at the end: one each on a curve.
    pub fn ends(&self) -> [Vec<Control>; 2] {
        let across = self.row_width() / WIDTH;
        let mut last: Vec<Control> = self.controls().rev().take(across).collect();
        last.reverse();
        [self.controls().take(across).collect(), last]
    }

    pub fn extent(&self) -> Extent {
        Extent::around(self.controls().map(|control| control.point))
    }

    pub fn mapped(&self, map: impl Fn(Control) -> Control) -> Result<Self> {
        Self::new(self.0.bases.clone(), self.controls().map(map))
    }

    /// Its position alone.
    pub fn form(&self) -> Result<Form> {
        let position = |row: &[f64]| [row[0], row[1], row[2], row[WIDTH - 1]];
        let rows: Vec<f64> = self.0.rows.chunks_exact(WIDTH).flat_map(position).collect();
        let net = Net {
            bases: self.0.bases.clone(),
            rows: rows.into(),
            width: 4,
        };
        Spline::from_parts(Layout::new(Kind::CRISP, 3), vec![net]).map(Form::from)
    }

    /// The point of a curve, with its grades and its weight.
    pub fn at(&self, t: f64) -> Control {
        let mut row = [0.0; WIDTH];
        self.0.derivative(&[t], &[0], &mut row);
        Control::from_weighted(&row)
    }

    /// The derivative of a curve.
    pub fn derivative(&self, t: f64, order: usize) -> Vector {
        let mut row = [0.0; WIDTH - 1];
        self.0.rational_derivative(&[t], &[order], &mut row);
        Vector::from_row_slice(&row[..3])
    }

    /// The unit tangent of a curve, also at an end where it stands still.
    pub fn direction(&self, t: f64) -> Option<Vector> {
        let domain = self.domain();
        let points = || self.controls().map(|control| control.point);
        let away = |from: Vector, to: Vector| (to - from).try_normalize(1e-13 * from.amax());

        if t <= domain.low {
            let start = points().next()?;
            points().find_map(|point| away(start, point))
        } else if t >= domain.high {
            let end = points().next_back()?;
            points().rev().find_map(|point| away(point, end))
        } else {
            self.derivative(t, 1).try_normalize(0.0)
        }
    }

    /// Whether a curve ends in another direction than `next` starts in.
    pub fn has_corner_with(&self, next: &Self) -> bool {
        let arriving = self.direction(self.domain().high);
        let leaving = next.direction(next.domain().low);
        arriving
            .zip(leaving)
            .is_some_and(|(a, b)| (a - b).norm() > CORNER)
    }

    /// Whether it ends where it starts.
    pub fn is_closed(&self) -> bool {
        let [start, end] = self.ends();
        let slack = self.extent().slack();
        start
            .iter()
            .zip(&end)
            .all(|(a, b)| (a.point - b.point).norm() <= slack)
    }

    /// With `axis` as the first. Doing so twice undoes it.
    pub fn along(&self, axis: usize) -> Self {
        if axis == 0 {
            return self.clone();
        }

        let bases = self.0.bases.iter().rev().cloned().collect();
        let columns = self.0.bases[1].count();
        Self::from_rows(bases, buffer::transpose(&self.0.rows, columns, WIDTH))
    }

    fn with_knots(&self, knots: Vec<f64>) -> Result<Self> {
        let mut net = self.0.clone();
        net.bases[0] = Basis::new(self.basis().degree(), knots)?;
        Ok(Self(net))
    }

    /// The same points, over another domain.
    pub fn stretched(&self, domain: Interval) -> Result<Self> {
        let own = self.domain();
        if own == domain {
            return Ok(self.clone());
        }

        let moved = |&knot: &f64| match knot == own.high {
            true => domain.high,
            false => domain.clamp(domain.at_share(own.share_of(knot))),
        };
        self.with_knots(self.basis().knots().iter().map(moved).collect())
    }

    pub fn reversed(&self) -> Result<Self> {
        let domain = self.domain();
        let mirrored = |&knot: &f64| match knot == domain.low {
            true => domain.high,
            false => domain.clamp(domain.low + (domain.high - knot)),
        };
        let knots = self.basis().knots().iter().rev().map(mirrored).collect();

        let rows = self.0.rows.chunks_exact(self.row_width()).rev().flatten();
        Self::from_rows(self.0.bases.clone(), rows.copied().collect()).with_knots(knots)
    }

    /// The same points, on knots that hold its own.
    pub fn refined(&self, knots: Vec<f64>) -> Result<Self> {
        if knots[..] == self.basis().knots()[..] {
            return Ok(self.clone());
        }

        limits::check_points(knots.len() as f64 * (self.row_width() / WIDTH) as f64)?;
        let basis = Basis::new(self.basis().degree(), knots)?;
        self.0.rebased(0, basis).map(Self)
    }

    pub fn part(&self, domain: Interval) -> Result<Self> {
        self.refined(refine::restricted(self.basis(), domain.ends()))
    }

    /// The same points, with a basis of at least this degree.
    pub fn elevated(&self, degree: usize) -> Result<Self> {
        let mut net = self.0.clone();
        for next in self.basis().degree() + 1..=degree {
            net = net.rebased(0, Basis::new(next, refine::elevated(&net.bases[0]))?)?;
        }
        Ok(Self(net))
    }

    /// The pieces between consecutive `cuts`.
    pub fn pieces(&self, cuts: &[f64]) -> Result<Vec<Self>> {
        let piece = |ends: &[f64]| self.part(Interval::new(ends[0], ends[1]));
        cuts.windows(2).map(piece).collect()
    }

    /// The same points on one basis. Unlike domains become [0, 1].
    pub fn unified(all: &[Self]) -> Result<Vec<Self>> {
        let first = all[0].domain();
        let is_shared = all.iter().all(|nurbs| nurbs.domain() == first);
        let domain = if is_shared { first } else { Interval::UNIT };
        let degree = all
            .iter()
            .map(|nurbs| nurbs.basis().degree())
            .max()
            .unwrap_or(1);

        let mut knots = Vec::new();
        let mut alike = Vec::new();
        for nurbs in all {
            let nurbs = nurbs
                .stretched(domain)?
                .elevated(degree)?
                .snapped_to(&knots);
            knots = refine::union(&knots, nurbs.basis().knots());
            alike.push(nurbs);
        }

        alike
            .iter()
            .map(|nurbs| nurbs.refined(knots.clone()))
            .collect()
    }

    /// The same points on one basis along `axis`, whichever it is.
    pub fn unified_along(all: &[Self], axis: usize) -> Result<Vec<Self>> {
        let turned = |all: &[Self]| Vec::from_iter(all.iter().map(|nurbs| nurbs.along(axis)));
        Ok(turned(&Self::unified(&turned(all))?))
    }

    /// Rounding would otherwise leave spans that are too short for any CAD program.
    fn snapped_to(self, known: &[f64]) -> Self {
        let reach = SAME_KNOT * self.domain().width();
        let snapped = |&knot: &f64| {
            let next = known.get(known.partition_point(|&other| other < knot - reach));
            next.copied()
                .filter(|&other| other <= knot + reach)
                .unwrap_or(knot)
        };

        let knots = self.basis().knots().iter().map(snapped).collect();
        self.with_knots(knots).unwrap_or(self)
    }
}
