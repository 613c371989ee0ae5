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
    match weights.values.iter().position(|&weight| weight <= 0.0) {
        Some(i) => Err(
            fault!("weights must be positive, but one is {}", Num(weights.values[i]);
            "a small weight such as 0.01 nearly ignores its point")
            .at_item(i / weights.layout.width() / weights.columns.unwrap_or(1)),
        ),
        None => Ok(()),
    }
}

/// Joins the rows of the parts, each `width` channels, dividing by the weight that follows them.
fn interleave(parts: &[&[f64]], width: usize, rational: bool) -> Vec<f64> {
    let stride = width + usize::from(rational);
    buffer::build_rows(parts[0].len() / stride, width * parts.len(), |i, out| {
        for (part, out) in parts.iter().zip(out.chunks_exact_mut(width)) {
            let row = &part[i * stride..][..stride];
            let weight = row.get(width).unwrap_or(&1.0);
            out.iter_mut()
                .zip(row)
                .for_each(|(out, value)| *out = value / weight);
        }
    })
}

/// Rows of `width` channels, each followed by its weight; `scale` multiplies them by it first.
pub fn append_weights(rows: &[f64], width: usize, weights: &[f64], scale: bool) -> Vec<f64> {
    buffer::build_rows(weights.len(), width + 1, |i, out| {
        let factor = if scale { weights[i] } else { 1.0 };
        out.iter_mut()
            .zip(&rows[i * width..][..width])
            .for_each(|(out, value)| *out = value * factor);
        out[width] = weights[i];
    })
}

impl Spline {
    /// `control` and `weights` have one item for each basis function of `axes`.
    pub fn new(axes: Vec<Axis>, control: Array, weights: Option<Array>) -> Result<Self> {
        let parting = Parting::new(control.layout, &axes, weights.as_ref())?;
        let control = control.widened(parting.layout);
        let part = |part: usize| {
            let bases = axes
                .iter()
                .map(|axis| axis.basis(parting.layout.kind, part));
            let bases = bases.collect::<Result<_>>()?;
            let points = parting.share(&control, part);
            let width = points.layout.width();
            Ok(match &weights {
                None => Net {
                    bases,
                    rows: points.values,
                    width,
                },
                Some(weights) => {
                    let rows = append_weights(
                        &points.values,
                        width,
                        &parting.share(weights, part).values,
                        true,
                    );
                    Net {
                        bases,
                        rows: rows.into(),
                        width: width + 1,
                    }
                }
            })
        };
        let parts = (0..parting.count).map(part).collect::<Result<_>>()?;
        Self {
            axes,
            control,
            weights,
            parts,
        }
        .checked()
    }

    /// The inverse of [`Self::parts`].
    pub fn from_parts(layout: Layout, parts: Vec<Net>) -> Result<Self> {
        let (width, counts) = (layout.width() / parts.len(), parts[0].counts());
        let axis = |axis: usize| {
            Axis::from_tracks(
                layout.kind,
                parts.iter().map(|part| part.bases[axis].clone()).collect(),
            )
        };
        let weights = (parts[0].width > width).then(|| {
            let weight = |part: &Net, i: usize| part.rows[i * (width + 1) + width];
            let count = counts.iter().product();
            let shared = parts
                .iter()
                .all(|part| (0..count).all(|i| weight(part, i) == weight(&parts[0], i)));
            let kind = if shared { Kind::CRISP } else { layout.kind };
            let values = buffer::build_rows(count, kind.tracks(), |i, out| {
                out.iter_mut()
                    .zip(&parts)
                    .for_each(|(out, part)| *out = weight(part, i));
            });
            Array::with_counts(Layout::new(kind, 1), &counts, values)
        });
        let rows: Vec<Shared> = parts.iter().map(|part| part.rows.clone()).collect();
        let control = Array::with_counts(layout, &counts, join(layout, parts[0].width, rows));
        let axes: Vec<Axis> = (0..counts.len()).map(axis).collect::<Result<_>>()?;
        if weights.is_some() || parts.len() > 1 {
            // Rebuilt from what `save` writes, so that a saved shape comes back to the last bit.
            return Self::new(axes, control, weights);
        }
        Self {
            axes,
            control,
            weights,
            parts,
        }
        .checked()
    }

    fn checked(self) -> Result<Self> {
        if !self.parts.iter().all(|part| buffer::all_finite(&part.rows)) {
            fail!("the control points are too large to compute with"; "scale the points or the weights down");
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
        join(
            self.layout(),
            self.parts[0].width,
            self.parts.iter().map(|part| rows_of(part).into()).collect(),
        )
    }

    /// Orders of 0 give the point itself.
    pub fn derivative(&self, at: &[f64], orders: &[usize]) -> Item {
        let mut item = Item::zero(self.layout());
        let width = self.layout().width() / self.parts.len();
        for (part, out) in self
            .parts
            .iter()
            .zip(item.row_mut().chunks_exact_mut(width))
        {
            match self.weights {
                Some(_) => part.rational_derivative(at, orders, out),
                None => part.derivative(at, orders, out),
            }
        }
        item
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let axes = self
            .axes
            .iter()
            .map(|axis| axis.treated(treatment))
            .collect::<Result<_>>()?;
        Self::new(
            axes,
            self.control.treated(treatment),
            treated_weights(self.weights(), treatment),
        )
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
    interleave(
        &parts.iter().map(|part| &**part).collect::<Vec<_>>(),
        width,
        part_width > width,
    )
    .into()
}
