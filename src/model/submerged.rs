//! Integrals over the part of a shape that lies below a level.
//!
//! A rule across the waterline would see a kink, or miss a sliver. So each line of a cell is cut
//! where it meets the level, and the cell is cut where those meetings begin and end.

use super::Form;
use super::quadrature::{self, Care, Effort, Sums};
use crate::base::number::linspace;
use crate::base::sorting::SortByNumber;
use crate::base::{Interval, Result};

/// Along each line of a cell.
const PROBES: usize = 7;
/// Golden sections that narrow a turn to a ten-thousandth of the probes' spacing.
const SECTIONS: usize = 20;
/// Enough for the square root with which a waterline's width starts.
const HALVINGS: usize = 24;
/// A meeting is found to this share of its span.
const NEAR: f64 = 1e-13;

/// How far a place on a line lies above the level.
type Height<'a> = &'a dyn Fn(f64) -> Result<f64>;

#[derive(Clone, Copy)]
struct Probe {
    t: f64,
    height: f64,
}

/// The integral of `function` where `height` is negative. Its sums are of the size of 1, and it
/// has this much `rounding`.
pub fn over<const N: usize>(
    form: &Form,
    rounding: f64,
    care: Care,
    height: impl Fn(&[f64]) -> Result<f64> + Sync,
    function: impl Fn(&[f64]) -> Result<Sums<N>> + Sync,
) -> Result<Sums<N>> {
    let cells = quadrature::cells(form);
    let whole = Effort::new(form, cells.len(), rounding, care);
    let along = Effort {
        halvings: if care == Care::Full { HALVINGS } else { 0 },
        ..whole
    };
    // A flat part at the level is dry, whatever its rounding.
    let height = |at: &[f64]| height(at).map(|own| if own.abs() <= rounding { 0.0 } else { own });

    quadrature::summed(&cells, care, |cell| match cell[..] {
        [u, v] => match clear_side(u, v, &height)? {
            Some(true) => quadrature::adaptive(cell, whole, &function),
            Some(false) => Ok(Sums::zeros()),
            None => over_cell(u, v, along, &height, &function),
        },
        _ => over_line(cell[0], along, &|t| height(&[t]), &function),
    })
}

/// Whether a cell lies below the level, if it keeps well clear of it.
fn clear_side(
    u: Interval,
    v: Interval,
    height: &impl Fn(&[f64]) -> Result<f64>,
) -> Result<Option<bool>> {
    let shares = [0.0, 0.3, 0.7, 1.0];
    let mut range = Interval::EMPTY;
    for (along, across) in shares.into_iter().flat_map(|a| shares.map(|b| (a, b))) {
        range = range.including(height(&[u.at_share(along), v.at_share(across)])?);
    }
    let may_meet = range.width() > 0.0 && range.padded(range.width() / 2.0).contains(0.0);
    Ok((!may_meet).then_some(range.high < 0.0))
}

fn over_cell<const N: usize>(
    u: Interval,
    v: Interval,
    effort: Effort,
    height: &impl Fn(&[f64]) -> Result<f64>,
    function: &impl Fn(&[f64]) -> Result<Sums<N>>,
) -> Result<Sums<N>> {
    let range = |u: f64| -> Result<Interval> {
        let probes = probes(v, &|v| height(&[u, v]))?;
        Ok(Interval::spanning(probes.iter().map(|probe| probe.height)))
    };
    let landmarks: [Height<'_>; 4] = [
        &|u| height(&[u, v.low]),
        &|u| height(&[u, v.high]),
        &|u| Ok(range(u)?.low),
        &|u| Ok(range(u)?.high),
    ];
    let mut cuts = Vec::new();
    for landmark in landmarks {
        cuts.extend(meetings(u, landmark)?);
    }
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|a, b| *a - *b <= 10.0 * NEAR * u.width());

    // The error of a line must stay below what would be taken for a bend across the lines.
    let of_line = Effort {
        tolerance: effort.tolerance / u.width() / 10.0,
        ..effort
    };
    let line = |at: &[f64]| {
        over_line(v, of_line, &|v| height(&[at[0], v]), &|v| {
            function(&[at[0], v[0]])
        })
    };
    let strips = cuts
        .array_windows()
        .map(|&[low, high]| [Interval::new(low, high)]);
    strips
        .map(|strip| quadrature::adaptive(&strip, effort, &line))
        .sum()
}

fn over_line<const N: usize>(
    span: Interval,
    effort: Effort,
    height: Height<'_>,
    function: &impl Fn(&[f64]) -> Result<Sums<N>>,
) -> Result<Sums<N>> {
    let mut sum = Sums::zeros();
    for &[low, high] in meetings(span, height)?.array_windows() {
        // Off the middle, where a symmetric shape may just touch the level.
        let piece = Interval::new(low, high);
        if height(piece.at_share(0.47))? < 0.0 {
            sum += quadrature::adaptive(&[piece], effort, function)?;
        }
    }
    Ok(sum)
}

/// The ends of a span, and between them each place where it meets the level.
fn meetings(span: Interval, height: Height<'_>) -> Result<Vec<f64>> {
    let mut meetings = vec![span.low];
    for &[a, b] in probes(span, height)?.array_windows() {
        if (a.height < 0.0) != (b.height < 0.0) {
            meetings.push(meeting(a, b, NEAR * span.width(), height)?);
        }
    }
    meetings.push(span.high);
    Ok(meetings)
}

/// Even ones, and one at each turn that might reach across the level between them.
fn probes(span: Interval, height: Height<'_>) -> Result<Vec<Probe>> {
    let probe = |t: f64| height(t).map(|height| Probe { t, height });
    let even = linspace(span.low, span.high, PROBES).into_iter().map(probe);
    let mut probes: Vec<Probe> = even.collect::<Result<_>>()?;

    for index in 0..PROBES {
        let own = probes[index];
        let [before, after] =
            [index.saturating_sub(1), (index + 1).min(PROBES - 1)].map(|i| probes[i]);
        let sign = if own.height < 0.0 { -1.0 } else { 1.0 };
        let rises =
            Interval::spanning([before, after].map(|other| sign * (other.height - own.height)));
        // At an end both neighbours may stand alike around a turn, so the next ones count too.
        let near = &probes[index.saturating_sub(2)..(index + 3).min(PROBES)];
        let reach = Interval::spanning(near.iter().map(|other| sign * (other.height - own.height)));
        if rises.low >= 0.0 && sign * own.height < reach.high {
            let nearest = least(Interval::new(before.t, after.t), &|t| Ok(sign * height(t)?))?;
            probes.push(probe(nearest)?);
        }
    }
    probes.sort_by_number(|own| own.t);
    Ok(probes)
}

/// By golden sections.
fn least(mut span: Interval, height: Height<'_>) -> Result<f64> {
    const SHORT: f64 = 0.381_966_011_250_105;
    let mut best = span.at_share(SHORT);
    let mut lowest = height(best)?;
    for _ in 0..SECTIONS {
        let other = span.low + (span.high - best);
        let there = height(other)?;
        let (kept, dropped) = if there < lowest {
            (other, best)
        } else {
            (best, other)
        };
        if dropped < kept {
            span.low = dropped;
        } else {
            span.high = dropped;
        }
        (best, lowest) = (kept, lowest.min(there));
    }
    Ok(best)
}

/// Between probes on either side of the level, by the Illinois method.
fn meeting(mut old: Probe, mut new: Probe, near: f64, height: Height<'_>) -> Result<f64> {
    const MOST_STEPS: usize = 60;
    for _ in 0..MOST_STEPS {
        let t = new.t + (old.t - new.t) * new.height / (new.height - old.height);
        let next = Probe {
            t,
            height: height(t)?,
        };
        if next.height == 0.0 || (old.t - new.t).abs() <= near {
            return Ok(t);
        }

        if (next.height < 0.0) == (new.height < 0.0) {
            old.height /= 2.0;
        } else {
            old = new;
        }
        new = next;
    }
    Ok(new.t)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn a_disc_is_found_however_small_and_wherever_it_lies() {
        let effort = Effort {
            tolerance: 1e-13,
            halvings: HALVINGS,
        };
        for (x, y, radius, share) in [
            (0.4, 0.6, 0.3, 1.0),
            (0.42, 0.07, 0.002, 1.0),
            (1.0, 0.23, 0.01, 0.5),
        ] {
            let height =
                |at: &[f64]| Ok((at[0] - x).powi(2) + (at[1] - y).powi(2) - radius * radius);
            let area = over_cell(Interval::UNIT, Interval::UNIT, effort, &height, &|_| {
                Ok(Sums::from([1.0]))
            });
            let expected = share * PI * radius * radius;
            assert!((area.unwrap().x - expected).abs() < 1e-11, "{radius}");
        }
    }
}
