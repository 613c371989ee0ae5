//! A curve that goes straight on from its ends.

use super::edit::{self, Edit};
use super::regression::Fit;
use super::{Axis, Provenance, Shape, Spline};
use crate::base::{Interval, Result, fail};
use crate::fuzzy::{Array, Item};
use crate::spline::Basis;
use crate::spline::functional::{self, Term};

/// A band widens along a hyperbola, which takes so many spans, each this much longer.
const SPANS_OF_A_BAND: usize = 24;
const GROWTH: f64 = 1.25;
/// In search of a level, a curve goes on for this many times the way to it.
const BEYOND: f64 = 10.0;

/// The parameter of each end, with the direction that leads away from the curve.
fn ends(curve: &Shape) -> [(f64, f64); 2] {
    let domain = curve.domain(0);
    [(domain.low, -1.0), (domain.high, 1.0)]
}

/// For each end, the step of the parameter after which every track's coordinate has passed
/// any of `wanted` that lies ahead.
fn ways_to(curve: &Shape, axis: usize, wanted: Interval) -> Result<[f64; 2]> {
    let way = |(t, sign): (f64, f64)| -> Result<f64> {
        let (point, slope) = (curve.at(&[t])?, curve.form.derivative(&[t], &[1])?);
        let of_track = |channel: usize| {
            wanted
                .ends()
                .map(|to| (to - point.row()[channel]) / (sign * slope.row()[channel]))
        };
        let ways = point.layout.channels_of(axis).flat_map(of_track);
        Ok(ways
            .filter(|way| way.abs() < 1e9 * curve.domain(0).width())
            .fold(0.0, f64::max))
    };
    let [start, end] = ends(curve).map(way);
    Ok([start?, end?])
}

/// So far that it spans these `xs`.
pub fn over(curve: &Shape, xs: Interval) -> Result<Shape> {
    let margin = 1e-6 * curve.domain(0).width();
    let ways = ways_to(curve, 0, xs)?.map(|way| if way > 0.0 { 1.01 * way + margin } else { 0.0 });
    prolonged(curve, ways)
}

/// Well past wherever it meets these `heights`, and for its own length at the least.
pub fn toward(curve: &Shape, heights: Interval) -> Result<Shape> {
    let ways = ways_to(curve, 1, heights)?.map(|way| curve.domain(0).width().max(BEYOND * way));
    prolonged(curve, ways)
}

/// The terms of the point at `t`, which may lie beyond the `domain`.
pub fn terms(domain: Interval, t: f64) -> [Term; 2] {
    let end = domain.clamp(t);
    [(0, 1.0), (1, t - end)].map(|(order, weight)| Term {
        t: end,
        order,
        weight,
    })
}

/// By these `ways` of the parameter, before its start and after its end.
fn prolonged(curve: &Shape, ways: [f64; 2]) -> Result<Shape> {
    if curve.is_periodic() || ways == [0.0; 2] {
        return Ok(curve.clone());
    }
    let Some(spline) = curve
        .spline()
        .filter(|spline| spline.shares_basis() && curve.axes() == 1)
    else {
        fail!("`extrapolate` needs a spline curve with crisp knots and weights");
    };
    let clamped = edit::edited_spline(spline, Edit::Restrict(0, curve.domain(0)))?;
    let (old, domain) = (clamped.axes()[0].crisp_basis(), curve.domain(0));
    let band = curve
        .provenance
        .fit()
        .filter(|_| curve.provenance.has_band());

    // The old ends keep all but one of their knots, so the curve between them stays as it is.
    let (degree, spans) = (
        old.degree(),
        if band.is_some() { SPANS_OF_A_BAND } else { 1 },
    );
    let outward = |end: usize| {
        let (t, sign) = ends(curve)[end];
        let share =
            move |span: usize| (GROWTH.powi(span as i32) - 1.0) / (GROWTH.powi(spans as i32) - 1.0);
        let steps = (1..=spans).chain(std::iter::repeat_n(spans, degree));
        let knots: Vec<f64> = steps
            .map(|span| t + sign * ways[end] * share(span))
            .collect();
        if ways[end] > 0.0 { knots } else { vec![t] }
    };
    let (mut knots, inner) = (outward(0), &old.knots()[1..old.knots().len() - 1]);
    knots.reverse();
    let added = knots.len() - 1;
    let basis = Basis::new(degree, [&knots, inner, &outward(1)].concat())?;

    let mut values = Vec::new();
    let own = |index: usize| index.saturating_sub(added).min(old.count() - 1);
    for index in 0..basis.count() {
        match own(index) + added == index {
            true => values.extend(clamped.control().row(own(index))),
            false => values.extend(point_at(spline, band, domain, basis.greville(index))?.row()),
        }
    }
    let indexes: Vec<usize> = (0..basis.count()).map(own).collect();
    let weights = clamped.weights().map(|weights| weights.select(&indexes));
    let spline = Spline::new(
        vec![Axis::crisp(basis)],
        Array::list(spline.layout(), values),
        weights,
    )?;
    Ok(Shape::new(spline, Provenance::ControlPoints)
        .with_crs(curve.crs.clone())
        .with_graph(curve.graph))
}

/// Each track keeps its own direction, but a `band` widens as its fit's doubt grows.
fn point_at(spline: &Spline, band: Option<Fit<'_>>, domain: Interval, t: f64) -> Result<Item> {
    let end = domain.clamp(t);
    let (mut point, slope) = (
        spline.derivative(&[end], &[0]),
        spline.derivative(&[end], &[1]),
    );
    let Some(fit) = band else {
        point
            .row_mut()
            .iter_mut()
            .zip(slope.row())
            .for_each(|(value, slope)| *value += (t - end) * slope);
        return Ok(point);
    };

    let posterior = fit.posterior()?;
    let of_noise = posterior.variance_of_new_readings()(end);
    let variance = |t: f64| {
        of_noise
            + posterior.variance(
                &functional::coefficients(&fit.model().basis, &terms(domain, t)),
                0,
            )
    };
    let widening = (variance(t) / variance(end)).sqrt().max(1.0);

    let (crisp, slope, dim) = (point.crisp(), slope.crisp(), point.layout.dim());
    for (channel, value) in point.row_mut().iter_mut().enumerate() {
        let axis = channel % dim;
        *value = crisp[axis] + (t - end) * slope[axis] + widening * (*value - crisp[axis]);
    }
    Ok(point)
}
