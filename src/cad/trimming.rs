//! Which parts of a raw offset are truly at its distance. It is cut where it crosses itself,
//! and the runs that come too near to the curve are dropped.

use super::descent::descend;
use super::nurbs::Nurbs;
use super::outline::Outline;
use super::space::{Vector, shown};
use crate::base::bisect::bisect;
use crate::base::{Interval, Num, Result, fail};
use nalgebra::Matrix2;

/// Along each run, besides its knots.
const PROBES: usize = 16;

pub struct Trimming<'a> {
    offset: &'a Nurbs,
    curve: Outline,
    /// Those of an open curve.
    ends: Vec<Vector>,
    distance: f64,
    /// Distances are known to within this.
    margin: f64,
    slack: f64,
}

impl<'a> Trimming<'a> {
    pub fn new(curve: &Nurbs, offset: &'a Nurbs, distance: f64, tolerance: f64) -> Result<Self> {
        let form = curve.form()?;
        let slack = curve.extent().slack();
        let outline = Outline::new(&form, Vector::z(), slack)?;
        Ok(Self {
            offset,
            margin: 2.0 * (tolerance + outline.error(&form)?),
            curve: outline,
            ends: if curve.is_closed() {
                Vec::new()
            } else {
                curve.ends().map(|end| end[0].point).into()
            },
            distance,
            slack,
        })
    }

    /// Runs of the offset's parameter that meet end to end, and keep off the `inner` ones.
    pub fn kept(&self, inner: &[Interval]) -> Result<Vec<Interval>> {
        let outline = Outline::new(&self.offset.form()?, Vector::z(), self.slack)?;
        let crossings = outline.crossings()?;
        let domain = self.offset.domain();
        let mut cuts: Vec<f64> = crossings
            .iter()
            .flat_map(|found| self.polished(found.params))
            .collect();
        cuts.extend(self.near_ends(&outline.params)?);
        cuts.extend(domain.ends());
        cuts.sort_by(f64::total_cmp);

        let breaks = self.offset.basis().breaks();
        let is_kept = |run: &Interval| {
            let has_inner = inner
                .iter()
                .any(|arc| run.clamp(arc.high) - run.clamp(arc.low) > 1e-6 * arc.width());
            run.width() > 1e-10 * domain.width() && !has_inner && self.is_clear(*run, &breaks)
        };
        let runs = cuts
            .array_windows()
            .map(|&[low, high]| Interval::new(low, high));
        let kept: Vec<Interval> = runs.filter(is_kept).collect();

        self.check_chain(&kept)?;
        Ok(kept)
    }

    /// Where the offset comes too near to an end of the curve, or leaves it again.
    fn near_ends(&self, params: &[f64]) -> Result<Vec<f64>> {
        let mut cuts = Vec::new();
        for end in &self.ends {
            let is_near =
                |t: f64| (self.offset.at(t).point - end).norm() < self.distance - self.margin / 2.0;
            for &[low, high] in params
                .array_windows()
                .filter(|&&[a, b]| is_near(a) != is_near(b))
            {
                cuts.push(bisect(low, high, |t| Ok(is_near(t) == is_near(low)))?);
            }
        }
        Ok(cuts)
    }

    fn is_clear(&self, run: Interval, breaks: &[f64]) -> bool {
        let inside =
            breaks.partition_point(|&t| t < run.low)..breaks.partition_point(|&t| t <= run.high);
        let even = (0..=PROBES).map(|step| run.at_share(step as f64 / PROBES as f64));
        let mut probes = even.chain(breaks[inside].iter().copied());
        probes
            .all(|t| self.curve.distance_to(self.offset.at(t).point) >= self.distance - self.margin)
    }

    /// The nearby parameters at which the offset truly meets itself.
    fn polished(&self, start: [f64; 2]) -> [f64; 2] {
        let miss = |[a, b]: [f64; 2]| (self.offset.at(a).point - self.offset.at(b).point).xy();
        let stepped = |&params: &[f64; 2], share: f64| {
            let [a, b] = params.map(|t| self.offset.derivative(t, 1).xy());
            let step = Matrix2::from_columns(&[-a, b]).lu().solve(&miss(params));
            let step = step
                .filter(|step| step.norm().is_finite())
                .unwrap_or_default();
            Ok([0, 1].map(|k| self.offset.domain().clamp(params[k] + share * step[k])))
        };
        descend(start, |&params| miss(params).norm(), 0.0, stepped).unwrap_or(start)
    }

    fn check_chain(&self, kept: &[Interval]) -> Result<()> {
        let distance = Num(self.distance);
        let has_shrunk = self.offset.extent().size() <= self.margin;
        let (Some(first), Some(last), false) = (kept.first(), kept.last(), has_shrunk) else {
            fail!("a distance of {distance} on that side leaves nothing of the curve"; "offset by less");
        };

        let [start, end] = self.offset.domain().ends();
        let mut links: Vec<[f64; 2]> = kept.array_windows().map(|[a, b]| [a.high, b.low]).collect();
        if self.ends.is_empty() {
            links.push([last.high, first.low]);
        } else {
            // An open offset may stop early, but only where an end of the curve is in its way.
            let is_at_end = |t: f64| {
                let point = self.offset.at(t).point;
                self.ends
                    .iter()
                    .any(|end| (point - end).norm() < self.distance + self.margin)
            };
            links.extend(
                [[first.low, start], [last.high, end]]
                    .into_iter()
                    .filter(|link| !is_at_end(link[0])),
            );
        }

        for [from, to] in links
            .into_iter()
            .map(|link| link.map(|t| self.offset.at(t).point))
        {
            if (to - from).norm() > 4.0 * self.margin {
                fail!(
                    "at a distance of {distance} the offset falls apart near {}, where the curve leaves it no room",
                    shown(from, 2);
                    "offset by less, or `split` the curve there"
                );
            }
        }
        Ok(())
    }
}
