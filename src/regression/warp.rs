//! Other axes for the process, on which it may be equally smooth everywhere.

use super::prior::shares;
use super::series::BandedBasis;
use crate::base::Shared;

/// An axis that moves no control point by this share of its neighbours' distance is no other.
const ALIKE: f64 = 0.25;
/// The usual distance between readings is that among this share of them on either side.
const NEIGHBOURHOOD: f64 = 0.05;
/// A true gap counts as no more than so many of those.
const LONGEST_GAP: f64 = 10.0;
/// No step is a smaller share of the mean one, or rounding would swamp the covariances.
const SHORTEST: f64 = 0.01;
/// A straight stretch keeps this share of its length.
const CALM: f64 = 0.1;

/// The steps from each site to the next; on a closed curve the last leads to the first.
fn steps(sites: &[f64], closed: bool) -> Vec<f64> {
    let around = closed.then(|| sites[0] + 1.0 - sites[sites.len() - 1]);
    sites
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .chain(around)
        .collect()
}

/// The parameter itself.
pub fn plain(frame: &BandedBasis) -> Shared {
    sites(
        &steps(&shares(frame), frame.unknowns.closed),
        frame.unknowns.count,
    )
}

/// The sites from 0 to 1 whose steps are in proportion to these, but for the very shortest.
fn sites(steps: &[f64], count: usize) -> Shared {
    let least = SHORTEST * steps.iter().sum::<f64>() / steps.len() as f64;
    let steps: Vec<f64> = steps.iter().map(|step| step.max(least)).collect();
    let total: f64 = steps.iter().sum();
    let mut reached = 0.0;
    let advance = |step: &f64| {
        reached += step / total;
        reached
    };
    let sites: Vec<f64> = [0.0]
        .into_iter()
        .chain(steps.iter().map(advance))
        .take(count)
        .collect();
    sites.into()
}

/// The mean of each value and its neighbours within `reach`, taken twice for a smooth result.
fn blurred(values: &[f64], reach: usize) -> Vec<f64> {
    let once = |values: &[f64]| {
        let mut sums = vec![0.0];
        values
            .iter()
            .for_each(|value| sums.push(sums[sums.len() - 1] + value));
        let mean = |index: usize| {
            let (from, to) = (
                index.saturating_sub(reach),
                values.len().min(index + reach + 1),
            );
            (sums[to] - sums[from]) / (to - from) as f64
        };
        (0..values.len()).map(mean).collect::<Vec<f64>>()
    };
    once(&once(values))
}

/// Toward the ranks of the readings, as a logarithm is for a dilution series. None if they
/// are evenly spread.
pub fn by_rank(frame: &BandedBasis, readings: &[f64]) -> Option<Shared> {
    let own = shares(frame);
    let plain = steps(&own, frame.unknowns.closed);

    // The usual distance between readings at each step, from the logarithms of those around.
    let gaps: Vec<f64> = readings
        .windows(2)
        .map(|pair| libm::log(pair[1] - pair[0]))
        .collect();
    let reach = (NEIGHBOURHOOD * gaps.len() as f64) as usize;
    let usual = blurred(&gaps, reach);
    let rank = |index: usize| {
        let t = frame
            .basis
            .greville(index)
            .midpoint(frame.basis.greville(index + 1));
        readings
            .partition_point(|&reading| reading < t)
            .clamp(1, gaps.len())
            - 1
    };
    let spacing = |index: usize| {
        let rank = rank(index);
        usual[rank].max(gaps[rank] - libm::log(LONGEST_GAP))
    };
    let spacings = blurred(&(0..plain.len()).map(spacing).collect::<Vec<f64>>(), 1);

    let even = spacings.iter().sum::<f64>() / spacings.len() as f64;
    let differs = spacings
        .iter()
        .any(|spacing| (spacing - even).abs() > ALIKE);
    let warped: Vec<f64> = plain
        .iter()
        .zip(spacings)
        .map(|(step, spacing)| step * libm::exp(even - spacing))
        .collect();
    differs.then(|| sites(&warped, own.len()))
}

/// With one step from each control point to the next.
pub fn by_knots(frame: &BandedBasis) -> Shared {
    let count = frame.unknowns.count;
    sites(
        &vec![1.0; count - usize::from(!frame.unknowns.closed)],
        count,
    )
}

/// An axis `base`, stretched where a first fit bends. `controls` has each channel's control
/// points, and `freedom` is that fit's.
pub fn by_bending(
    frame: &BandedBasis,
    base: &[f64],
    controls: &[Vec<f64>],
    freedom: f64,
) -> Option<Shared> {
    let steps = steps(base, frame.unknowns.closed);
    let slope =
        |control: &[f64], index: usize| (control[index + 1] - control[index]) / steps[index];
    let bend = |index: usize| {
        let (before, after) = (index.saturating_sub(1), (index + 1).min(steps.len() - 1));
        let run = steps[index] + (steps[before] + steps[after]) / 2.0;
        let change =
            |control: &Vec<f64>| ((slope(control, after) - slope(control, before)) / run).powi(2);
        controls.iter().map(change).sum::<f64>().sqrt()
    };

    // A wave's bending goes with the square of its frequency.
    let reach = (steps.len() as f64 / freedom / 2.0).round().max(1.0) as usize;
    let bends = blurred(
        &(0..steps.len()).map(bend).collect::<Vec<f64>>(),
        reach.min(steps.len()),
    );
    let density: Vec<f64> = bends.iter().map(|&bend| bend.max(0.0).sqrt()).collect();
    let mean: f64 = density
        .iter()
        .zip(&steps)
        .map(|(density, step)| density * step)
        .sum();

    let warped: Vec<f64> = steps
        .iter()
        .zip(&density)
        .map(|(step, density)| step * (density / mean + CALM))
        .collect();
    warped
        .iter()
        .all(|step| step.is_finite())
        .then(|| sites(&warped, base.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::{Basis, knots};

    fn by_rank_of(readings: &[f64]) -> Option<Shared> {
        let basis = Basis::new(1, knots::clamped(readings, 1)).unwrap();
        by_rank(&BandedBasis::new(basis, false, 0.0), readings)
    }

    #[test]
    fn a_dilution_series_becomes_even_and_an_even_one_stays() {
        let twofold: Vec<f64> = (0..13).map(|i| 2.0_f64.powi(i)).collect();
        assert!((by_rank_of(&twofold).unwrap()[6] - 0.5).abs() < 0.1);
        assert!(by_rank_of(&(0..13).map(f64::from).collect::<Vec<f64>>()).is_none());
    }
}
