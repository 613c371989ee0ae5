//! Triangulation beside kriging.
//!
//! Where sections or strings line up, triangles carry a direction that the field lacks. Whole
//! runs of points are left out to see how much they should count.

use super::fitted::Field;
use super::kriging::{Kriging, Prediction};
use super::trials::NEIGHBOURS;
use crate::base::number::distance;
use crate::base::random::scrambled;
use crate::base::sorting::SortByNumber;
use crate::geo::Place;
use crate::geo::network::{Network, firsts};
use rayon::prelude::*;
use std::collections::BTreeMap;

const FOLDS: usize = 5;
/// No more folds are tried once they hold so many sites.
const ENOUGH: usize = 1000;

/// From a scaled place to where the triangles are laid out.
pub type Chart<'a> = &'a (dyn Fn(Place) -> Place + Sync);

/// Heights at scaled places, triangulated.
pub struct Facets {
    network: Network,
    heights: Vec<f64>,
}

impl Facets {
    /// None if they lie on a line.
    pub fn new(heights: impl Iterator<Item = (Place, f64)>, chart: Chart<'_>) -> Option<Self> {
        let (places, heights): (Vec<Place>, Vec<f64>) = heights
            .map(|(place, height)| (chart(place), height))
            .unzip();
        let distinct = (0..)
            .zip(firsts(&places))
            .filter(|(own, first)| own == first);
        let (places, heights) = distinct
            .map(|(own, _)| (places[own as usize], heights[own as usize]))
            .unzip();
        Network::delaunay(places, &[])
            .ok()
            .map(|network| Self { network, heights })
    }

    /// The height at a place of the chart, and how far that lies outside the triangles.
    pub fn at(&self, place: Place) -> (f64, f64) {
        let foot = self.network.foot(place);
        (foot.blend(|corner| self.heights[corner]), foot.distance)
    }
}

/// A site that was left out with its run, and what both methods made of it.
pub struct Bout {
    pub target: usize,
    run: usize,
    pub gap: f64,
    pub kriged: Prediction,
    pub triangulated: f64,
}

impl Bout {
    pub fn blended(&self, share: f64) -> f64 {
        self.kriged.mean + share * (self.triangulated - self.kriged.mean)
    }
}

impl Field {
    /// The number of the run that each sounding is in. A run is a stretch of a line, as long as
    /// a few gaps; a step as wide as a gap ends it, so a scattered point is one by itself.
    /// Even a single track has one for each fold.
    fn runs(&self) -> Vec<usize> {
        let gap = self.gaps[self.gaps.len() * 9 / 10];
        let sites = &self.sites[..self.soundings];
        let mut order: Vec<usize> = (0..sites.len()).collect();
        order.sort_by_number(|&index| sites[index].row);

        let apart = |a: usize, b: usize| distance(&sites[a].place, &sites[b].place);
        let (mut runs, mut run) = (vec![None; sites.len()], 0);
        for (position, &start) in order.iter().enumerate() {
            if runs[start].is_some() {
                continue;
            }
            let is_free = |runs: &[Option<usize>], index: usize| {
                runs.get(index) == Some(&None) && apart(start, index) <= 6.0 * gap
            };
            let steps = order[position..]
                .array_windows()
                .take_while(|&&[before, own]| apart(before, own) <= gap && is_free(&runs, own));
            let members: Vec<usize> = [start]
                .into_iter()
                .chain(steps.map(|&[_, own]| own))
                .take(sites.len().div_ceil(FOLDS))
                .collect();
            members.iter().for_each(|&member| runs[member] = Some(run));
            run += 1;
        }
        runs.into_iter().flatten().collect()
    }

    pub fn bouts(&self, chart: Chart<'_>) -> Vec<Bout> {
        let runs = self.runs();
        let of_fold = |fold: usize| {
            // No two runs in a row are left out together, but nor is there a pattern to fit a grid's.
            let is_out = |index: usize| {
                runs.get(index).is_some_and(|run| {
                    (run + scrambled(run / (FOLDS * FOLDS)) as u8 as usize) % FOLDS == fold
                })
            };
            let kept = (0..self.sites.len()).filter(|&index| !is_out(index));
            let facets = Facets::new(
                kept.map(|index| (self.sites[index].place, self.sites[index].height)),
                chart,
            )?;

            let targets: Vec<usize> = (0..self.soundings).filter(|&index| is_out(index)).collect();
            let bout = |&target: &usize| {
                let (site, mut neighbours) = (&self.sites[target], Vec::new());
                let is_sounding = |index: usize| index < self.soundings && !is_out(index);
                self.levels
                    .choose(site.place, 0.0, &[1], is_sounding, &mut neighbours);
                let gap = distance(
                    &site.place,
                    &self.sites[*neighbours.first()? as usize].place,
                );
                self.levels.choose(
                    site.place,
                    0.0,
                    &[8],
                    |index| !is_out(index),
                    &mut neighbours,
                );
                self.levels.choose(
                    site.place,
                    gap / 8.0,
                    &NEIGHBOURS,
                    is_sounding,
                    &mut neighbours,
                );

                let (triangulated, outside) = facets.at(chart(site.place));
                let kriged = Kriging::new(&self.covariance, &self.sites, &neighbours).predict(site);
                (outside < gap / 4.0).then_some(Bout {
                    run: runs[target],
                    target,
                    gap,
                    kriged,
                    triangulated,
                })
            };
            Some(
                targets
                    .par_iter()
                    .step_by(targets.len().div_ceil(ENOUGH).max(1))
                    .filter_map(bout)
                    .collect::<Vec<Bout>>(),
            )
        };

        (0..self.folds())
            .into_par_iter()
            .filter_map(of_fold)
            .flatten()
            .collect()
    }

    /// The mean size of the misses of a blend with this `share` of triangulation.
    pub fn miss(&self, bouts: &[Bout], share: f64) -> f64 {
        let miss = |bout: &Bout| (self.sites[bout.target].height - bout.blended(share)).abs();
        bouts.iter().map(miss).sum::<f64>() / bouts.len() as f64
    }

    /// The variance of the mean height, if whole runs erred as they did when they were left out.
    pub fn variance_of_runs(&self, bouts: &[Bout], share: f64) -> f64 {
        let mut sums = BTreeMap::<usize, f64>::new();
        for bout in bouts {
            *sums.entry(bout.run).or_default() +=
                self.sites[bout.target].height - bout.blended(share);
        }
        let tried = self.folds() as f64 / FOLDS as f64;
        tried * sums.values().map(|sum| sum * sum).sum::<f64>() / bouts.len().max(1).pow(2) as f64
    }

    /// The factor by which the blend lessens kriging's variance.
    pub fn gain(&self, bouts: &[Bout], share: f64) -> f64 {
        let ratio = self.miss(bouts, share) / self.miss(bouts, 0.0);
        if ratio > 0.0 {
            ratio.min(1.0).powi(2)
        } else {
            1.0
        }
    }

    fn folds(&self) -> usize {
        (FOLDS * ENOUGH).div_ceil(self.soundings).min(FOLDS)
    }

    /// The share that misses least. Kriging has the benefit of the doubt.
    pub fn share_of_triangles(&self, bouts: &[Bout]) -> f64 {
        let doubt = 1.0 / (bouts.len() as f64).sqrt();
        let cost = |share: f64| self.miss(bouts, share) * (1.0 + doubt * share);
        let shares = (0..=10).map(|tenths| f64::from(tenths) / 10.0);
        shares
            .filter(|_| !bouts.is_empty())
            .min_by(|a, b| cost(*a).total_cmp(&cost(*b)))
            .unwrap_or(0.0)
    }
}
