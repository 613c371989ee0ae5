//! Knots for an automatic fit: so many that the prior shapes the curve, and not their number.

use crate::base::{Interval, Result};
use crate::spline::{Basis, knots};

/// A span is at most this many times as long as its neighbours, so a gap has room to bend.
const GRADING: f64 = 3.0;
/// Knots nearer than this share of the domain, or than their own rounding, are one.
const SHORTEST: f64 = 1e-11;
/// A huddle is narrower than this share of the gaps around it.
const HUDDLE: f64 = 0.03;
/// A span that limits a fit is split into so many.
const REFINEMENT: usize = 4;
const MOST_SPANS: usize = 100_000;

/// One of each huddle of `sites`: a run that is narrow beside the gaps around it, as replicates
/// are whose x is measured too. The first site and the last stay.
pub fn merged(sites: &[f64]) -> Vec<f64> {
    let last = sites.len() - 1;
    let gap_after = |index: usize| {
        sites
            .get(index + 1)
            .map_or(f64::INFINITY, |next| next - sites[index])
    };
    let (mut merged, mut start) = (Vec::new(), 0);
    while start <= last {
        let before = start.checked_sub(1).map_or(f64::INFINITY, gap_after);
        let width = |end: usize| sites[end] - sites[start];
        let near =
            (start..=last).take_while(|&end| width(end) < HUDDLE * before && end - start < last);
        let end = near
            .filter(|&end| width(end) < HUDDLE * gap_after(end))
            .last()
            .unwrap_or(start);

        merged.push(
            sites[if start == 0 {
                0
            } else if end == last {
                last
            } else {
                start.midpoint(end)
            }],
        );
        start = end + 1;
    }
    merged
}

/// The ends of about so many `spans`, by the rank of the ascending `sites`, which are at least two.
pub fn by_rank(sites: &[f64], spans: usize) -> Vec<f64> {
    // Knots lie at readings, and on both sides of any gap that outweighs a whole span.
    let steps = sites.len() - 1;
    let rank = |span: usize| span * steps / spans.min(steps);
    let mut breaks = vec![sites[0]];
    for span in 0..spans.min(steps) {
        let run = &sites[rank(span)..=rank(span + 1)];
        let half = (run[run.len() - 1] - run[0]) / 2.0;
        let gap = run
            .windows(2)
            .find(|pair| run.len() > 4 && pair[1] - pair[0] > half);
        breaks.extend(gap.into_iter().flatten().chain(run.last()));
    }
    breaks.dedup();
    breaks
}

/// Splits the spans that are `wanted` at the sites within them. The `breaks` are among those.
pub fn refined(breaks: &[f64], sites: &[f64], wanted: impl Fn(Interval) -> bool) -> Vec<f64> {
    let pieces = (MOST_SPANS / breaks.len()).clamp(1, REFINEMENT);
    let rank = |t: f64| sites.partition_point(|&site| site < t);
    let mut finer = vec![breaks[0]];
    for &[from, to] in breaks.array_windows() {
        let pieces = if wanted(Interval::new(from, to)) {
            pieces
        } else {
            1
        };
        finer.extend(&by_rank(&sites[rank(from)..=rank(to)], pieces)[1..]);
    }
    if pieces > 1 { finer } else { breaks.to_vec() }
}

/// On these `breaks` and any between that it needs, halved until it has the `least` spans.
pub fn basis(breaks: &[f64], least: usize, degree: usize, closed: bool) -> Result<Basis> {
    let (start, end) = (breaks[0], breaks[breaks.len() - 1]);
    let shortest = |t: f64| (SHORTEST * (end - start)).max(64.0 * f64::EPSILON * t.abs());
    let mut breaks = breaks.to_vec();
    breaks.dedup_by(|next, kept| *next - *kept < shortest(*next) || end - *next < shortest(end));
    breaks.push(end);

    let mut breaks = graded(breaks);
    while breaks.len() <= least {
        breaks = halved(&breaks, |_| true);
    }
    breaks.dedup();
    let knots = if closed {
        knots::periodic(&breaks, degree)
    } else {
        knots::clamped(&breaks, degree)
    };
    Basis::new(degree, knots)
}

fn halved(breaks: &[f64], splits: impl Fn(usize) -> bool) -> Vec<f64> {
    let mut finer = vec![breaks[0]];
    for (span, &[from, to]) in breaks.array_windows().enumerate() {
        finer.extend(
            splits(span)
                .then(|| from.midpoint(to))
                .into_iter()
                .chain([to]),
        );
    }
    finer
}

/// Halves the spans that are far longer than those around them, until none is.
fn graded(mut breaks: Vec<f64>) -> Vec<f64> {
    // One close pair of readings is no reason for knots around it, so two neighbours count.
    let is_long = |breaks: &[f64], span: usize| {
        let last = breaks.len() - 1;
        let before = (span >= 2).then(|| breaks[span] - breaks[span - 2]);
        let after = (span + 3 <= last).then(|| breaks[span + 3] - breaks[span + 1]);
        let beside = before
            .into_iter()
            .chain(after)
            .fold(f64::INFINITY, f64::min);
        breaks[span + 1] - breaks[span] > GRADING * beside
    };
    loop {
        let finer = halved(&breaks, |span| is_long(&breaks, span));
        if finer.len() == breaks.len() {
            return breaks;
        }
        breaks = finer;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_gets_knots_that_grow_toward_its_middle() {
        let sites: Vec<f64> = (0..1000)
            .map(|i| f64::from(i) + if i < 505 { 0.0 } else { 1e6 })
            .collect();
        let breaks = basis(&by_rank(&sites, 50), 24, 3, false).unwrap().breaks();
        let inside = breaks
            .iter()
            .filter(|&&t| 504.0 < t && t < 1e6 + 505.0)
            .count();
        assert!(
            breaks.contains(&504.0) && (10..60).contains(&inside),
            "{breaks:?}"
        );
    }
}
