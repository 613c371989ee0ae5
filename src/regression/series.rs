//! The readings, and what they say about the control points of a basis.

use super::Model;
use super::triangle::{Rows, Triangle};
use crate::base::number::median;
use crate::base::vector::dot;
use crate::base::{Interval, Shared, buffer};
use crate::spline::Basis;
use crate::spline::basis::NO_VALUES;
use crate::spline::unknowns::Unknowns;
use rayon::prelude::*;

/// The most differences that a prior takes.
pub const MOST_ORDER: usize = 4;
/// With so many readings to a control point, they are condensed in blocks first.
const DENSE: usize = 9;
const BLOCK: usize = 2048;
/// A column this short is what rounding has left of one that the others span.
const NO_WEIGHT: f64 = 1e-200;

/// Readings at ascending parameters, of one coordinate or of several that share their noise.
#[derive(Clone)]
pub struct Series {
    pub params: Shared,
    /// Each coordinate less its origin, over the scale, so that no size costs digits.
    pub(super) channels: Vec<Shared>,
    pub(super) origins: Vec<f64>,
    pub(super) scale: f64,
    /// The deviation that the readings' last digit hides, in that scale.
    pub(super) resolution: f64,
    /// One over each reading's variance, in proportion. A reading with 0 is left out.
    pub precisions: Option<Shared>,
    /// The parameters of one period, if the curve repeats.
    pub period: Option<Interval>,
}

/// A basis, with the order of its unknowns and the width of their band.
#[derive(Clone)]
pub struct BandedBasis {
    pub basis: Basis,
    pub unknowns: Unknowns,
    pub width: usize,
    pub correlation: f64,
}

impl BandedBasis {
    pub fn new(basis: Basis, closed: bool, correlation: f64) -> Self {
        let repeated = if closed { basis.degree() } else { 0 };
        let unknowns = Unknowns {
            count: basis.count() - repeated,
            closed,
        };
        let reach = (basis.degree() + usize::from(correlation > 0.0)).max(MOST_ORDER);
        Self {
            width: unknowns.reach(reach) + 1,
            basis,
            unknowns,
            correlation,
        }
    }

    pub fn of(model: &Model, series: &Series) -> Self {
        Self::new(
            model.basis.clone(),
            series.period.is_some(),
            model.correlation,
        )
    }

    pub fn triangle(&self) -> Triangle {
        Triangle::new(self.unknowns.count, self.width)
    }

    /// The control points from the unknowns.
    pub fn control(&self, unknowns: &[f64]) -> Vec<f64> {
        (0..self.basis.count())
            .map(|control| unknowns[self.unknowns.of(control)])
            .collect()
    }

    /// What `of` makes of the first control point that acts at each parameter, and of the
    /// functions' values there.
    pub fn at_each(&self, params: &[f64], of: impl Fn(usize, &[f64]) -> f64 + Sync) -> Vec<f64> {
        let degree = self.basis.degree();
        let mut results = buffer::zeros(params.len());
        buffer::for_row_chunks(&mut results, 1, |first, chunk| {
            let (mut values, mut span) = (NO_VALUES, degree);
            for (result, &t) in chunk.iter_mut().zip(&params[first..]) {
                span = self.basis.span_near(t, span);
                self.basis.values(span, t, &mut values[..=degree]);
                *result = of(span - degree, &values[..=degree]);
            }
        });
        results
    }

    /// The spline with these `control` points at each parameter.
    pub fn sample(&self, control: &[f64], params: &[f64]) -> Vec<f64> {
        self.at_each(params, |first, values| {
            values
                .iter()
                .zip(&control[first..])
                .map(|(a, b)| a * b)
                .sum()
        })
    }
}

/// Neighbours that read the same would seem to prove that there is no noise. If the readings
/// go by a digit that is small beside their range, each such pair may differ within it.
fn hidden_by_rounding(channels: &[Vec<f64>]) -> f64 {
    let [heights] = channels else {
        return 0.0;
    };
    let steps = heights.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let tied = steps.clone().filter(|&step| step == 0.0).count() as f64 / heights.len() as f64;
    if tied < 0.1 {
        return 0.0;
    }

    let digit = Interval::spanning(steps.clone().filter(|&step| step > 0.0)).low;
    let is_whole = |step: f64| (step / digit - (step / digit).round()).abs() < 1e-3;
    // Two levels are a switch, unless the readings flicker between them.
    let range = Interval::spanning(heights.iter().copied()).width();
    let is_fine = digit < range || (digit == range && tied < 0.85);
    if is_fine && steps.into_iter().all(is_whole) {
        digit * (tied / 12.0).sqrt()
    } else {
        0.0
    }
}

impl Series {
    pub fn new(
        params: Shared,
        channels: Vec<Vec<f64>>,
        precisions: Option<Shared>,
        period: Option<Interval>,
    ) -> Self {
        let ranges: Vec<Interval> = channels
            .iter()
            .map(|channel| Interval::spanning(channel.iter().copied()))
            .collect();
        let origins: Vec<f64> = ranges.iter().map(|range| range.middle()).collect();
        let half_widths = ranges.iter().map(|range| range.high - range.middle());
        let scale = Some(half_widths.fold(0.0, f64::max))
            .filter(|&scale| scale > 0.0)
            .unwrap_or(1.0);

        let scaled = |(mut channel, origin): (Vec<f64>, &f64)| {
            channel
                .iter_mut()
                .for_each(|value| *value = (*value - origin) / scale);
            Shared::from(channel)
        };
        Self {
            resolution: hidden_by_rounding(&channels) / scale,
            params,
            channels: channels.into_iter().zip(&origins).map(scaled).collect(),
            origins,
            scale,
            precisions,
            period,
        }
    }

    #[inline]
    pub fn precision(&self, index: usize) -> f64 {
        self.precisions.as_ref().map_or(1.0, |all| all[index])
    }

    /// The sum of the logarithms of the precisions.
    pub(super) fn log_precision(&self) -> f64 {
        self.kept()
            .map(|index| libm::log(self.precision(index)))
            .sum()
    }

    /// The variance of that resolution, for a reading of precision 1.
    pub(super) fn rounding(&self) -> f64 {
        if self.resolution == 0.0 {
            return 0.0;
        }
        let total: f64 = self.kept().map(|index| self.precision(index)).sum();
        self.resolution.powi(2) * total / self.kept().count() as f64
    }

    /// The indexes of the readings that are not left out.
    pub fn kept(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.params.len()).filter(|&index| self.precision(index) > 0.0)
    }

    /// Each parameter once, and the end of the period if there is one.
    pub fn sites(&self) -> Vec<f64> {
        let ends = self.period.map(Interval::ends);
        let inner = self.params.iter().copied();
        let mut sites: Vec<f64> = ends
            .map(|[low, _]| low)
            .into_iter()
            .chain(inner)
            .chain(ends.map(|[_, high]| high))
            .collect();
        sites.dedup();
        sites
    }

    /// For each kept reading, the share of the one before's noise that it carries on. That
    /// falls with the distance, and a gap of more than a span breaks it.
    pub(super) fn carried(&self, frame: &BandedBasis) -> impl Iterator<Item = (usize, f64)> {
        let mut steps: Vec<f64> = Vec::new();
        if frame.correlation > 0.0 {
            steps.extend(
                self.params
                    .windows(2)
                    .map(|pair| pair[1] - pair[0])
                    .filter(|&step| step > 0.0),
            );
        }
        let usual = if steps.is_empty() {
            0.0
        } else {
            median(&mut steps)
        };

        let (mut before, mut span) = (None, frame.basis.degree());
        self.kept().map(move |index| {
            if usual == 0.0 {
                return (index, 0.0);
            }
            let (t, last_span) = (self.params[index], span);
            span = frame.basis.span_near(t, span);
            let gap = before
                .replace(t)
                .filter(|_| span <= last_span + 1)
                .map(|before| (t - before) / usual);
            let carried = |gap: f64| {
                if gap < 1.001 {
                    frame.correlation
                } else {
                    libm::pow(frame.correlation, gap)
                }
            };
            (index, gap.map_or(0.0, carried))
        })
    }

    /// A block of independent readings as a few equations for each span, by modified
    /// Gram-Schmidt. That needs no division for each reading, as rotations do.
    fn condensed(&self, frame: &BandedBasis, channel: usize, mut start: usize) -> Rows {
        let (basis, degree) = (&frame.basis, frame.basis.degree());
        let end = self.params.len().min(start + BLOCK);
        let (mut rows, mut columns, mut values) = (Rows::new(frame.width), Vec::new(), NO_VALUES);
        while start < end {
            let span = basis.span(self.params[start]);
            let count = self.params[start..end]
                .partition_point(|&t| t < basis.knots()[span + 1])
                .max(1);
            columns.resize(count * (degree + 2), 0.0);
            for (row, index) in (start..start + count).enumerate() {
                basis.values(span, self.params[index], &mut values[..=degree]);
                let root = self
                    .precisions
                    .as_ref()
                    .map_or(1.0, |all| all[index].sqrt());
                (0..=degree).for_each(|k| columns[k * count + row] = root * values[k]);
                columns[(degree + 1) * count + row] = root * self.channels[channel][index];
            }

            for k in 0..=degree + 1 {
                let (own, later) = columns[k * count..].split_at_mut(count);
                let weight = dot(own, own);
                let mut coefficients = vec![1.0];
                for other in later.chunks_exact_mut(count).filter(|_| weight > NO_WEIGHT) {
                    let share = dot(own, other) / weight;
                    other
                        .iter_mut()
                        .zip(&*own)
                        .for_each(|(other, own)| *other -= share * own);
                    coefficients.push(share);
                }

                // The last column is the readings', and what is left of it no curve explains.
                let height = coefficients.pop().unwrap_or(0.0);
                let terms = (span - degree + k..)
                    .zip(coefficients)
                    .map(|(control, value)| (frame.unknowns.of(control), value));
                rows.push(weight, terms, [0.0, 0.0, height]);
            }
            start += count;
        }
        rows
    }

    /// The readings of one channel as a triangle, which says the same of the control points.
    pub(super) fn reduced(&self, frame: &BandedBasis, channel: usize) -> Triangle {
        let (basis, degree) = (&frame.basis, frame.basis.degree());
        let mut triangle = frame.triangle();
        let mut rows = Rows::new(frame.width);
        if frame.correlation == 0.0 && self.params.len() > DENSE * basis.count() {
            let starts = (0..self.params.len()).into_par_iter().step_by(BLOCK);
            let blocks: Vec<Rows> = starts
                .map(|start| self.condensed(frame, channel, start))
                .collect();
            blocks.into_iter().for_each(|block| rows.append(block));
            triangle.add_all(&rows.sorted(), 1.0);
            return triangle;
        }

        // Each reading over its deviation, less what it carries on of the one before.
        let mut own = vec![0.0; frame.width.max(degree + 2)];
        let mut values = NO_VALUES;
        let mut before = (degree, vec![0.0; degree + 1], 0.0);
        for (index, carried) in self.carried(frame) {
            let (t, root) = (self.params[index], self.precision(index).sqrt());
            let span = basis.span_near(t, before.0);
            let values = &mut values[..=degree];
            basis.values(span, t, values);
            values.iter_mut().for_each(|value| *value *= root);
            let height = root * self.channels[channel][index];

            let shift = if carried > 0.0 { span - before.0 } else { 0 };
            own.fill(0.0);
            own[shift..][..=degree].copy_from_slice(values);
            own.iter_mut()
                .zip(&before.1)
                .for_each(|(own, earlier)| *own -= carried * earlier);
            let border = [0.0, 0.0, height - carried * before.2];

            let (first, weight) = (span - degree - shift, 1.0 / (1.0 - carried * carried));
            if frame.unknowns.closed {
                let terms = own[..=degree + shift].iter().enumerate();
                rows.push(
                    weight,
                    terms.map(|(k, &value)| (frame.unknowns.of(first + k), value)),
                    border,
                );
            } else {
                triangle.add(first, weight, &own, border);
            }
            before.1.copy_from_slice(values);
            (before.0, before.2) = (span, height);
        }
        triangle.add_all(&rows.sorted(), 1.0);
        triangle
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::knots;

    #[test]
    fn condensed_readings_say_what_single_ones_do() {
        let params: Vec<f64> = (0..5000).map(|i| f64::from(i / 50) / 99.0).collect();
        let heights = (0..5000).map(|i| f64::from(i * i % 17)).collect();
        let series = Series::new(params.into(), vec![heights], None, None);

        // A correlation too small to matter takes the other way.
        let basis = Basis::new(3, knots::uniform(40, 3)).unwrap();
        let [quick, slow] = [0.0, 1e-300]
            .map(|own| series.reduced(&BandedBasis::new(basis.clone(), false, own), 0));
        assert!((quick.squared_residuals() / slow.squared_residuals() - 1.0).abs() < 1e-12);
        assert!(
            quick
                .solution()
                .iter()
                .zip(slow.solution())
                .all(|(a, b)| (a - b).abs() < 1e-9)
        );
    }
}
