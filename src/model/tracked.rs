//! A spline whose points, knots and weights have tracks.

use super::Axis;
use crate::base::{Interval, Num, Result, Shared, buffer, fail, fault};
use crate::fuzzy::{Array, Item, Kind, Layout, Treatment};
use crate::spline::{Basis, Net};

#[derive(Clone, Debug)]
pub struct Spline {
    axes: Vec<Axis>,
    control: Array,
    weights: Option<Array>,
    /// One net for all channels, or one for each track if knots or weights are fuzzy.
    /// With weights they are in homogeneous coordinates.
    parts: Vec<Net>,
}

/// How a shape's channels are shared out among plain splines.
#[derive(Clone, Copy)]
pub struct Parting {
    pub layout: Layout,
    pub count: usize,
}

impl Parting {
    /// Widens the points' layout to the kind of the knots and weights.
    pub fn new(points: Layout, axes: &[Axis], weights: Option<&Array>) -> Result<Self> {
        let weights = weights.map(|weights| weights.layout.kind);
        let mut kinds = axes.iter().map(Axis::kind).chain(weights);
        let widest = kinds.try_fold(Kind::CRISP, Kind::joined)?;
        if !widest.is_fuzzy() {
            return Ok(Self {
                layout: points,
                count: 1,
            });
        }

        if points.has_grades() {
            fail!(
                "{} points need crisp knots and weights", points.kind.adjective();
                "`defuzz` makes knots and weights crisp"
            );
        }

        let layout = points.joined(points.with_kind(widest))?;
        Ok(Self {
            layout,
            count: layout.kind.tracks(),
        })
    }

    /// The channels of points, or the weights, that belong to `part`.
    pub fn share(self, array: &Array, part: usize) -> Array {
        if self.count == 1 {
            array.clone()
        } else {
            array.treated(&Treatment::Track(self.layout.kind, part))
        }
    }
}

pub fn check_weights(weights: &Array) -> Result<()> {
    let Some(index) = weights.values.iter().position(|&weight| weight <= 0.0) else {
        return Ok(());
    };

    let fault = fault!(
        "weights must be positive, but one is {}", Num(weights.values[index]);
        "a small weight such as 0.01 nearly ignores its point"
    );
    let item = index / weights.layout.width() / weights.columns.unwrap_or(1);
    Err(fault.at_item(item))
}

/// Joins the rows of the parts, each `width` channels, dividing by the weight
/// that follows them.
fn interleave(parts: &[&[f64]], width: usize, rational: bool) -> Vec<f64> {
    let stride = width + usize::from(rational);
    buffer::build_rows(parts[0].len() / stride, width * parts.len(), |i, out| {
        for (part, out) in parts.iter().zip(out.chunks_exact_mut(width)) {
            let row = &part[i * stride..][..stride];
            let weight = row.get(width).unwrap_or(&1.0);
            for (out, value) in out.iter_mut().zip(row) {
                *out = value / weight;
            }
        }
    })
}

/// Whether rows are already multiplied by their weights.
#[derive(Clone, Copy)]
pub enum Rows {
    Plain,
    Weighted,
}

/// Homogeneous coordinates: each row of `width` channels times its weight, and
/// then that weight.
pub fn append_weights(rows: &[f64], width: usize, weights: &[f64], given: Rows) -> Vec<f64> {
    buffer::build_rows(weights.len(), width + 1, |i, out| {
        let factor = match given {
            Rows::Plain => weights[i],
            Rows::Weighted => 1.0,
        };
        for (out, value) in out.iter_mut().zip(&rows[i * width..][..width]) {
            *out = value * factor;
        }
        out[width] = weights[i];
    })
}

/// The last channel of rational `parts`; crisp if they all agree in it.
fn weights_of(parts: &[Net], kind: Kind) -> Array {
    let counts = parts[0].counts();
    let count = counts.iter().product();
    let stride = parts[0].width;
    let weight = |part: &Net, i: usize| part.rows[(i + 1) * stride - 1];

    let agrees = |part: &Net| (0..count).all(|i| weight(part, i) == weight(&parts[0], i));
    let is_crisp = parts.iter().all(agrees);
    let kind = if is_crisp { Kind::CRISP } else { kind };

    let values = buffer::build_rows(count, kind.tracks(), |i, out| {
        for (out, part) in out.iter_mut().zip(parts) {
            *out = weight(part, i);
        }
    });
    Array::with_counts(Layout::new(kind, 1), &counts, values)
}

impl Spline {
    /// `control` and `weights` have one item for each basis function of `axes`.
    pub fn new(axes: Vec<Axis>, control: Array, weights: Option<Array>) -> Result<Self> {
        let parting = Parting::new(control.layout, &axes, weights.as_ref())?;
        let control = control.widened(parting.layout);
        let kind = parting.layout.kind;

        let mut parts = Vec::new();
        for part in 0..parting.count {
            let bases = axes.iter().map(|axis| axis.basis(kind, part));
            let bases = bases.collect::<Result<_>>()?;

            let points = parting.share(&control, part);
            let mut width = points.layout.width();
            let mut rows = points.values;
            if let Some(weights) = &weights {
                let weights = parting.share(weights, part);
                rows = append_weights(&rows, width, &weights.values, Rows::Plain).into();
                width += 1;
            }
            parts.push(Net { bases, rows, width });
        }

        let spline = Self {
            axes,
            control,
            weights,
            parts,
        };
        spline.checked()
    }

    /// The inverse of [`Self::parts`].
    pub fn from_parts(layout: Layout, parts: Vec<Net>) -> Result<Self> {
        let counts = parts[0].counts();
        let is_rational = parts[0].width > layout.width() / parts.len();
        let weights = is_rational.then(|| weights_of(&parts, layout.kind));

        let rows: Vec<Shared> = parts.iter().map(|part| part.rows.clone()).collect();
        let control = Array::with_counts(layout, &counts, join(layout, parts[0].width, rows));

        let mut axes = Vec::new();
        for axis in 0..counts.len() {
            let bases = parts.iter().map(|part| part.bases[axis].clone());
            axes.push(Axis::from_tracks(layout.kind, bases.collect())?);
        }

        if is_rational || parts.len() > 1 {
            // Rebuilt from what `save` writes, so that a saved shape comes back
            // to the last bit.
            return Self::new(axes, control, weights);
        }
        let spline = Self {
            axes,
            control,
            weights,
            parts,
        };
        spline.checked()
    }

    fn checked(self) -> Result<Self> {
        if !self.parts.iter().all(|part| buffer::all_finite(&part.rows)) {
            fail!(
                "the control points are too large to compute with";
                "scale the points or the weights down"
            );
        }
        Ok(self)
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    pub fn domains(&self) -> Vec<Interval> {
        self.axes.iter().map(Axis::domain).collect()
    }

    /// Those of every track along `axis`, in no order.
    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        self.axes[axis]
            .bases()
            .iter()
            .flat_map(Basis::breaks)
            .collect()
    }

    pub fn control(&self) -> &Array {
        &self.control
    }

    pub fn weights(&self) -> Option<&Array> {
        self.weights.as_ref()
    }

    pub fn parts(&self) -> &[Net] {
        &self.parts
    }

    pub fn layout(&self) -> Layout {
        self.control.layout
    }

    /// Whether one basis serves every track, so that the shape is linear in its points.
    pub fn shares_basis(&self) -> bool {
        self.parts.len() == 1
    }

    /// Items from rows that `rows_of` computes on each part.
    pub fn gather(&self, rows_of: impl Fn(&Net) -> Vec<f64>) -> Shared {
        let rows = self.parts.iter().map(|part| rows_of(part).into());
        join(self.layout(), self.parts[0].width, rows.collect())
    }

    /// Orders of 0 give the point itself.
    pub fn derivative(&self, at: &[f64], orders: &[usize]) -> Item {
        let mut item = Item::zero(self.layout());
        let width = self.layout().width() / self.parts.len();
        let shares = item.row_mut().chunks_exact_mut(width);
        for (part, out) in self.parts.iter().zip(shares) {
            match self.weights {
                Some(_) => part.rational_derivative(at, orders, out),
                None => part.derivative(at, orders, out),
            }
        }
        item
    }

    /// Whether its first and last control points along an axis are the same, but for
    /// rounding. Under clamped knots, those are its ends.
    pub fn is_closed(&self, axis: usize) -> bool {
        let last = self.control.counts()[axis] - 1;
        let [start, end] = [0, last].map(|index| self.control.select_along(axis, &[index]));
        let rounding = 1e-12 * self.control.magnitude();
        last > 1
            && start
                .values
                .iter()
                .zip(end.values.iter())
                .all(|(a, b)| (a - b).abs() <= rounding)
    }

    /// Whether it is a curve on periodic knots whose crisp heights come round again.
    pub fn repeats(&self) -> bool {
        let (basis, control) = (self.axes[0].crisp_basis(), &self.control);
        let (degree, knots) = (basis.degree(), basis.knots());
        let is_repeated =
            |i: usize| control.crisp(i)[1..] == control.crisp(control.len() - degree + i)[1..];
        self.axes.len() == 1 && knots[0] < knots[degree] && (0..degree).all(is_repeated)
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let axes = self.axes.iter().map(|axis| axis.treated(treatment));
        let axes = axes.collect::<Result<_>>()?;
        let control = self.control.treated(treatment);
        let weights = treated_weights(self.weights(), treatment);
        Self::new(axes, control, weights)
    }
}

pub fn treated_weights(weights: Option<&Array>, treatment: &Treatment) -> Option<Array> {
    weights.map(|weights| {
        if treatment.reaches_parameters() {
            weights.treated(treatment)
        } else {
            weights.clone()
        }
    })
}

fn join(layout: Layout, part_width: usize, parts: Vec<Shared>) -> Shared {
    if part_width == layout.width() && parts.len() == 1 {
        return parts[0].clone();
    }

    let width = layout.width() / parts.len();
    let is_rational = part_width > width;
    let rows: Vec<&[f64]> = parts.iter().map(|part| &**part).collect();
    interleave(&rows, width, is_rational).into()
}
