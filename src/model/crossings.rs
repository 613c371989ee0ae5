//! Where a curve meets a level, and where it turns.

use super::finder::{no_finer_than_rounding, params_with_turns};
use super::{Form, Shape, Spline};
use crate::base::bisect::bisect;
use crate::base::number::distance;
use crate::base::sorting::SortByNumber;
use crate::base::{Interval, Result, fail, work};
use crate::fuzzy::{Array, Treatment};

/// A turn this near the level, as a share of the curve's relief, touches it.
const TOUCHING: f64 = 1e-13;
/// A rise or fall of less than this share of the relief is rounding, and makes no turn.
const FLAT: f64 = 1e-11;

/// A place on a crisp curve.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub t: f64,
    pub point: [f64; 2],
    /// 1 for a peak or a rising crossing, −1 for a trough or a falling one, and 0 for a touch.
    pub sense: i8,
}

/// A crisp 2D curve, sampled so that y runs one way between neighbouring samples.
pub struct Relief<'a> {
    curve: &'a Form,
    pub params: Vec<f64>,
    pub points: Array,
    heights: Interval,
}

pub fn require_plane(curve: &Shape, what: &str) -> Result<()> {
    match curve.layout().dim() {
        2 => Ok(()),
        dim => fail!("{what} belong to a 2D curve, but this one is {dim}D"),
    }
}

/// The ascending x at which the crisp y is `level`.
pub fn crossings(curve: &Shape, level: f64) -> Result<Vec<f64>> {
    require_plane(curve, "crossings")?;
    let crisp = curve.form.treated(&Treatment::Crisp)?;
    let relief = Relief::new(&crisp)?;
    let mut found: Vec<f64> = relief
        .crossings(level)?
        .iter()
        .map(|found| found.point[0])
        .collect();

    let run = Interval::spanning(relief.points.channel(0));
    let same = no_finer_than_rounding(TOUCHING * run.width(), run.magnitude());
    found.sort_by(f64::total_cmp);
    found.dedup_by(|a, b| (*a - *b).abs() <= same);
    Ok(found)
}

/// The slope of a cubic is a parabola on each span, so its turns have a closed form.
fn breaks_and_turns(cubic: &Spline, breaks: &[f64]) -> Vec<f64> {
    let mut params = vec![breaks[0]];
    for &[start, end] in breaks.array_windows() {
        let (middle, half) = (start.midpoint(end), (end - start) / 2.0);
        let [c, b, a] = [1, 2, 3].map(|order: usize| {
            let factor = half.powi(order as i32 - 1) / [1.0, 1.0, 2.0][order - 1];
            factor * cubic.derivative(&[middle], &[order]).row()[1]
        });

        let size = a.abs().max(b.abs()).max(c.abs());
        let [a, b, c] = [a, b, c].map(|term| term / size);
        let q = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
        let mut roots = [q / a, c / q];
        roots.sort_by(f64::total_cmp);

        let inner = roots.into_iter().filter(|root| root.abs() < 1.0 - 1e-9);
        params.extend(inner.map(|root| middle + half * root).chain([end]));
    }
    params.dedup();
    params
}

impl<'a> Relief<'a> {
    pub fn new(curve: &'a Form) -> Result<Self> {
        let params = match curve.spline() {
            Some(spline) if spline.weights().is_none() && spline.axes()[0].degree() <= 3 => {
                breaks_and_turns(spline, &curve.breaks(0))
            }
            _ => params_with_turns(curve, 1)?,
        };
        let points = curve.sample(&[&params])?;
        Ok(Self {
            heights: Interval::spanning(points.channel(1)),
            curve,
            params,
            points,
        })
    }

    fn y(&self, sample: usize) -> f64 {
        self.points.row(sample)[1]
    }

    /// Heights this near are the same.
    pub fn slack(&self) -> f64 {
        no_finer_than_rounding(TOUCHING * self.heights.width(), self.heights.magnitude())
    }

    /// Whether it ends where it starts, or a period on.
    pub fn is_closed(&self) -> bool {
        let gap = distance(self.points.row(0), self.points.row(self.params.len() - 1));
        gap <= 1e4 * self.slack() || self.curve.spline().is_some_and(Spline::repeats)
    }

    fn feature(&self, t: f64, sense: i8) -> Result<Feature> {
        let point = self.curve.at(&[t])?;
        Ok(Feature {
            t,
            point: [point.row()[0], point.row()[1]],
            sense,
        })
    }

    /// The crossings, in the order of the parameter. A stretch that runs along the level gives its
    /// two ends.
    pub fn crossings(&self, level: f64) -> Result<Vec<Feature>> {
        let (slack, last) = (self.slack(), self.params.len() - 1);
        let side = |i: usize| match self.y(i) - level {
            rise if rise.abs() <= slack => 0,
            rise => rise.signum() as i8,
        };

        let mut found = Vec::new();
        for i in 0..=last {
            let (before, after) = (side(i.saturating_sub(1)), side(last.min(i + 1)));
            if side(i) == 0 && (i == 0 || i == last || before != 0 || after != 0) {
                found.push(self.feature(self.params[i], (after - before).signum())?);
            } else if before * side(i) < 0 {
                work::proceed()?;
                let is_before =
                    |t: f64| Ok((self.curve.at(&[t])?.row()[1] < level) == (before < 0));
                let t = bisect(self.params[i - 1], self.params[i], is_before)?;
                found.push(self.feature(t, side(i))?);
            }
        }

        if self.is_closed() && side(0) == 0 && found.len() > 1 {
            found.pop();
        }
        Ok(found)
    }

    /// The inner peaks and troughs, in the order of the parameter. A flat top counts at
    /// its middle.
    pub fn turns(&self) -> Result<Vec<Feature>> {
        let flat = no_finer_than_rounding(FLAT * self.heights.width(), self.heights.magnitude());
        let last = self.params.len() - 1;

        // A closed curve is gone round twice, so that a turn at its seam is an inner one.
        let laps = if self.is_closed() { 2 } else { 1 };
        let sample = |step: usize| if laps == 2 { step % last } else { step };
        let y = |step: usize| self.y(sample(step));

        let mut found: Vec<Feature> = Vec::new();
        let mut sense = 0_i8;
        let mut extreme = 0;
        for step in 1..=laps * last {
            let change = y(step) - y(extreme);
            if f64::from(sense) * change > 0.0 {
                extreme = step;
            } else if change.abs() > flat {
                if sense != 0 {
                    let rounding = no_finer_than_rounding(0.0, self.heights.magnitude());
                    let is_level = |&other: &usize| (y(other) - y(extreme)).abs() <= rounding;
                    let start = (0..=extreme)
                        .rev()
                        .take_while(is_level)
                        .last()
                        .unwrap_or(extreme);
                    let end = (extreme..step)
                        .take_while(is_level)
                        .last()
                        .unwrap_or(extreme);
                    let [from, to] = [start, end].map(|step| self.params[sample(step)]);
                    found.push(
                        self.feature(if from <= to { from.midpoint(to) } else { from }, sense)?,
                    );
                }
                sense = change.signum() as i8;
                extreme = step;
            }
        }

        found.sort_by_number(|own| own.t);
        found.dedup_by_key(|turn| turn.t);
        Ok(found)
    }
}
