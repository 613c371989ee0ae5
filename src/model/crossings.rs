//! Where a curve meets a level.

use super::Shape;
use super::finder::{no_finer_than_rounding, params_with_turns};
use crate::base::bisect::bisect;
use crate::base::{Interval, Result, fail, work};
use crate::fuzzy::Treatment;

/// A turn this near the level, as a share of the curve's relief, touches it.
const TOUCHING: f64 = 1e-13;

/// The ascending x at which the crisp y is `level`. A stretch that runs along the
/// level gives its two ends.
pub fn crossings(curve: &Shape, level: f64) -> Result<Vec<f64>> {
    let dim = curve.layout().dim();
    if dim != 2 {
        fail!("crossings belong to a 2D curve, but this one is {dim}D");
    }

    let crisp = curve.form.treated(&Treatment::Crisp)?;
    let params = params_with_turns(&crisp, 1)?;
    let points = crisp.sample(&[&params])?;
    let relief = Interval::spanning(points.channel(1));
    let slack = no_finer_than_rounding(TOUCHING * relief.width(), relief.magnitude());
    let rises: Vec<f64> = points.channel(1).map(|y| y - level).collect();
    let touches = |i: usize| rises.get(i).is_some_and(|rise| rise.abs() <= slack);

    let mut found = Vec::new();
    for i in 0..params.len() {
        if touches(i) {
            let is_inside_stretch = i > 0 && touches(i - 1) && touches(i + 1);
            found.extend((!is_inside_stretch).then(|| points.row(i)[0]));
        } else if i > 0 && !touches(i - 1) && (rises[i - 1] < 0.0) != (rises[i] < 0.0) {
            work::proceed()?;
            let is_before = |t: f64| Ok((crisp.at(&[t])?.row()[1] < level) == (rises[i - 1] < 0.0));
            let t = bisect(params[i - 1], params[i], is_before)?;
            found.push(crisp.at(&[t])?.row()[0]);
        }
    }

    // A closed curve may meet the level at both its ends.
    let run = Interval::spanning(points.channel(0));
    let same = no_finer_than_rounding(TOUCHING * run.width(), run.magnitude());
    found.sort_by(f64::total_cmp);
    found.dedup_by(|a, b| (*a - *b).abs() <= same);
    Ok(found)
}
