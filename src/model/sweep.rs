//! The heights of a curve's envelope whose x has spread too.

use super::finder::Finder;
use crate::base::bisect::bisect;
use crate::base::{Interval, Result};

/// Each leaves two thirds of the parameters in which an extreme may lie.
const NARROWINGS: usize = 40;

/// The range of y over all the boxes that reach `x`. `corners` are the tracks of
/// their low and high corners.
pub fn heights(corners: [&Finder; 2], x: f64) -> Result<Option<Interval>> {
    let [low, high] = corners;
    let least = extreme(low, high, x, 1.0)?;
    let greatest = extreme(high, low, x, -1.0)?;
    Ok(least
        .zip(greatest)
        .map(|(least, greatest)| Interval::new(least, -greatest)))
}

/// The least `sign` · y of the corner `own`, where x lies between it and `other`.
/// `sign` is 1 for the low corner and −1 for the high.
fn extreme(own: &Finder, other: &Finder, x: f64, sign: f64) -> Result<Option<f64>> {
    let coordinate = |finder: &Finder, t: f64, axis: usize| -> Result<f64> {
        Ok(sign * finder.track.at(&[t])?.row()[axis])
    };
    let target = sign * x;

    // Between two of these parameters, x is inside the boxes throughout, or nowhere.
    let mut edges = own.track.domain(0).ends().to_vec();
    for finder in [own, other] {
        let params = &finder.params[0];
        let is_before = |i: usize| sign * finder.points.row(i)[0] < target;
        for i in (1..params.len()).filter(|&i| is_before(i - 1) != is_before(i)) {
            let holds = |t: f64| Ok((coordinate(finder, t, 0)? < target) == is_before(i - 1));
            edges.push(bisect(params[i - 1], params[i], holds)?);
        }
    }
    edges.sort_by(f64::total_cmp);

    let mut least: Option<f64> = None;
    for ends in edges.windows(2) {
        let stretch = Interval::new(ends[0], ends[1]);
        let reach = Interval::new(
            coordinate(own, stretch.middle(), 0)?,
            coordinate(other, stretch.middle(), 0)?,
        );
        if reach.padded(own.place_slack).contains(target) {
            let found = least_in(own, stretch, sign)?;
            least = Some(least.map_or(found, |least| least.min(found)));
        }
    }
    Ok(least)
}

/// From the lowest sample, by trisection.
fn least_in(corner: &Finder, stretch: Interval, sign: f64) -> Result<f64> {
    let cost = |t: f64| -> Result<f64> { Ok(sign * corner.track.at(&[t])?.row()[1]) };
    let params = &corner.params[0];
    let sampled = |i: usize| sign * corner.points.row(i)[1];
    let inside = params.partition_point(|&t| t < stretch.low)
        ..params.partition_point(|&t| t <= stretch.high);

    let mut around = match inside.min_by(|&a, &b| sampled(a).total_cmp(&sampled(b))) {
        Some(i) => {
            let neighbours = [i.saturating_sub(1), (i + 1).min(params.len() - 1)];
            Interval::spanning(neighbours.map(|i| stretch.clamp(params[i])))
        }
        None => stretch,
    };
    for _ in 0..NARROWINGS {
        let [first, second] = [1.0, 2.0].map(|thirds| around.at_share(thirds / 3.0));
        if cost(first)? < cost(second)? {
            around.high = second;
        } else {
            around.low = first;
        }
    }
    Ok(cost(around.middle())?
        .min(cost(stretch.low)?)
        .min(cost(stretch.high)?))
}
