//! The groups' offsets, by generalised least squares.
//!
//! Each site is predicted from its neighbours among those before it in a shuffled
//! order, which makes the errors nearly independent (Vecchia, 1988).

use super::covariance::Covariance;
use super::kriging::Kriging;
use super::levels::Levels;
use super::site::Site;
use super::trials::NEIGHBOURS;
use crate::base::random::scrambled;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

/// The deviation of an offset before any line crosses another, as a share of the
/// heights' own. It draws a group that meets no other toward 0.
const PRIOR: f64 = 0.25;
const FREEDOM: f64 = 4.0;
const REWEIGHTINGS: usize = 5;

pub struct Offsets {
    /// The first is 0.
    pub offsets: Vec<f64>,
    pub variance_of_mean: f64,
}

/// One site's error, and how each group's offset enters it; both in deviations.
struct Equation {
    residual: f64,
    terms: SmallVec<[(usize, f64); 4]>,
}

fn equation(
    sites: &[Site],
    levels: &Levels,
    covariance: &Covariance,
    target: usize,
) -> Option<Equation> {
    let site = &sites[target];
    // Another order than that of the levels, whose coarse sites all come first in theirs.
    let rank = |index: usize| scrambled(!index);
    let mut neighbours = Vec::new();
    levels.choose(
        site.place,
        0.0,
        &NEIGHBOURS,
        |index| sites[index].is_on_line() && rank(index) < rank(target),
        &mut neighbours,
    );
    if neighbours
        .iter()
        .all(|&index| sites[index as usize].group == site.group)
    {
        return None;
    }

    let (prediction, weights) = Kriging::new(covariance, sites, &neighbours).weigh(site);
    let deviation = prediction.variance.sqrt().max(1e-9);
    let mut terms: SmallVec<[(usize, f64); 4]> = smallvec![(site.group, deviation.recip())];
    for (&index, weight) in neighbours.iter().zip(weights) {
        let group = sites[index as usize].group;
        match terms.iter_mut().find(|(own, _)| *own == group) {
            Some((_, sum)) => *sum -= weight / deviation,
            None => terms.push((group, -weight / deviation)),
        }
    }
    Some(Equation {
        residual: (site.height - prediction.mean) / deviation,
        terms,
    })
}

/// `sites` have the offsets `so_far` taken out.
pub fn estimate(
    sites: &[Site],
    levels: &Levels,
    covariance: &Covariance,
    so_far: &[f64],
) -> Offsets {
    // The shore is left out: the bed bends too sharply there to carry a level over.
    let targets = (0..sites.len())
        .into_par_iter()
        .filter(|&target| sites[target].is_on_line());
    let equations: Vec<Equation> = targets
        .filter_map(|target| equation(sites, levels, covariance, target))
        .collect();

    let groups = so_far.len();
    let so_far = DVector::from_column_slice(so_far);
    let mut shares = DVector::zeros(groups);
    for site in sites.iter().filter(|site| site.group > 0) {
        shares[site.group] += 1.0 / sites.len() as f64;
    }

    let mut change = DVector::zeros(groups);
    let mut variance_of_mean = 0.0;
    for _ in 0..REWEIGHTINGS {
        let mut normal = DMatrix::identity(groups, groups) * PRIOR.powi(-2);
        let mut right = &so_far * -PRIOR.powi(-2);
        for Equation { residual, terms } in &equations {
            let left_over = residual
                - terms
                    .iter()
                    .map(|&(group, term)| term * change[group])
                    .sum::<f64>();
            let weight = (FREEDOM + 1.0) / (FREEDOM + left_over * left_over);
            // The first group is the reference, and has no unknown.
            let unknowns = || terms.iter().filter(|(group, _)| *group > 0);
            for &(group, term) in unknowns() {
                right[group] += weight * term * residual;
                for &(other, other_term) in unknowns() {
                    normal[(group, other)] += weight * term * other_term;
                }
            }
        }

        let Some(factor) = normal.cholesky() else {
            break;
        };
        change = factor.solve(&right);
        variance_of_mean = shares.dot(&factor.solve(&shares));
    }
    Offsets {
        offsets: (so_far + change).data.into(),
        variance_of_mean,
    }
}
