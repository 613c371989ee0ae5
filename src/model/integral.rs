//! The area under y(x).

use super::height::Heights;
use super::quadrature::{self, Effort, Sums};
use super::{Shape, ranges};
use crate::base::bisect::bisect;
use crate::base::{Interval, Num, Result, fail, work};
use crate::fuzzy::{Item, MOST_TRACKS};
use crate::spline::functional::Term;

/// Two estimates that agree to this share of the heights' size end the subdivision.
const AGREEMENT: f64 = 1e-11;
const MOST_HALVINGS: usize = 13;

/// ∫ y dx of each track, or its range over an envelope.
pub fn integral(curve: &Shape, from: f64, to: f64) -> Result<Item> {
    let heights = Heights::new(curve)?;
    let kind = curve.layout().kind;
    let size = heights.at(&[from])?.row()[0]
        .abs()
        .max(heights.at(&[to])?.row()[0].abs());

    if curve.boxed
        && let Some(terms) = terms(curve, from, to)?
        && let Some(range) = ranges::of_terms(curve, &terms)
    {
        let tracks: Vec<f64> = (0..kind.tracks())
            .map(|track| range.track(track)[1])
            .collect();
        return Ok(Item::enclosing(kind, &tracks));
    }

    let of_tracks = |x: &[f64]| {
        let mut all = Sums::<MOST_TRACKS>::zeros();
        all.as_mut_slice()[..kind.tracks()].copy_from_slice(&heights.of_tracks(x)?);
        Ok(all)
    };
    let mut sums = Sums::zeros();
    for (piece, sign) in pieces(curve, from, to)? {
        work::proceed()?;
        let whole = quadrature::gauss(&[piece], &of_tracks)?;
        let effort = Effort {
            tolerance: AGREEMENT * (size * piece.width() + whole.amax()),
            halvings: MOST_HALVINGS,
        };
        sums += sign * quadrature::refined(&[piece], whole, effort, &of_tracks)?;
    }
    Ok(Item::enclosing(kind, &sums.as_slice()[..kind.tracks()]))
}

/// That of a crisp curve, as ∫ y x′ dt by one rule on each span. It takes for granted that
/// the curve does not turn back.
pub fn roughly(curve: &Shape, from: f64, to: f64) -> Result<f64> {
    if curve.is_periodic() {
        return Ok(integral(curve, from, to)?.row()[0]);
    }
    let x_at = |t: f64| Ok(curve.form.at(&[t])?.row()[0]);
    let domain = curve.domain(0);
    let run = Interval::new(x_at(domain.low)?, x_at(domain.high)?);
    let parameter = |x: f64| {
        if !Interval::spanning(run.ends())
            .padded(1e-9 * run.width().abs())
            .contains(x)
        {
            fail!("x = {} is outside the curve", Num(x));
        }
        bisect(domain.low, domain.high, |t| {
            Ok((x_at(t)? < x) == (run.width() > 0.0))
        })
    };

    let (start, end) = (parameter(from)?, parameter(to)?);
    let whole = Interval::spanning([start, end]);
    let mut breaks: Vec<f64> = curve
        .breaks(0)
        .into_iter()
        .map(|t| whole.clamp(t))
        .collect();
    breaks.dedup();

    let mut sum = 0.0;
    for (t, weight) in breaks
        .array_windows()
        .flat_map(|&[low, high]| quadrature::nodes(Interval::new(low, high)))
    {
        sum += weight * curve.form.at(&[t])?.row()[1] * curve.form.derivative(&[t], &[1])?.row()[0];
    }
    Ok(if start <= end { sum } else { -sum })
}

/// Runs of x over which the curve is smooth, each with the times that it counts.
fn pieces(curve: &Shape, from: f64, to: f64) -> Result<Vec<(Interval, f64)>> {
    let mut runs = vec![([from, to], 1.0)];
    if let Some(period) = Heights::new(curve)?.period() {
        let [start, end] = [from, to].map(|x| period.wrap(x));
        let laps = (((to - end) - (from - start)) / period.width()).round();
        runs = vec![([start, end], 1.0), (period.ends(), laps)];
    }

    let mut pieces = Vec::new();
    for ([from, to], times) in runs {
        let times = if from <= to { times } else { -times };
        pieces.extend(
            smooth_pieces(curve, Interval::spanning([from, to]))?
                .into_iter()
                .map(|piece| (piece, times)),
        );
    }
    Ok(pieces)
}

/// `run`, cut at the x of every knot.
fn smooth_pieces(curve: &Shape, run: Interval) -> Result<Vec<Interval>> {
    let joints = curve.sample(&[curve.breaks(0)])?;
    let channels = joints.layout.channels_of(0);
    let mut cuts: Vec<f64> = channels
        .flat_map(|channel| joints.channel(channel))
        .collect();
    cuts.retain(|&x| run.contains(x));
    cuts.extend(run.ends());
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    Ok(cuts
        .windows(2)
        .map(|ends| Interval::new(ends[0], ends[1]))
        .collect())
}

/// The integral as a sum of points of the curve, if their parameters can be read off x.
pub fn terms(curve: &Shape, from: f64, to: f64) -> Result<Option<Vec<Term>>> {
    let heights = Heights::new(curve)?;
    let nodes = |(piece, times): (Interval, f64)| {
        quadrature::nodes(piece)
            .into_iter()
            .map(move |(x, weight)| (x, times * weight))
    };
    let term = |(x, weight): (f64, f64)| {
        Some(Term {
            t: heights.parameter(0, x)?,
            order: 0,
            weight,
        })
    };
    let is_inside = [from, to]
        .iter()
        .all(|&x| heights.parameter(0, x).is_some());
    let terms: Option<Vec<Term>> = pieces(curve, from, to)?
        .into_iter()
        .flat_map(nodes)
        .map(term)
        .collect();
    Ok(terms.filter(|_| is_inside))
}
