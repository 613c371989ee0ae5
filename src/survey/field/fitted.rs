//! The field that a survey's sites make likeliest.

use super::covariance::{Covariance, Parameters};
use super::levels::Levels;
use super::site::Site;
use super::trials::{self, Trials};
use super::{crossings, estimate, lines, offsets};
use crate::base::Result;
use crate::base::number::{distance, median};

/// Enough trials to settle ten parameters.
const TRIALS: usize = 1500;

/// Offsets mostly settle in two or three.
const MOST_ROUNDS: usize = 6;

pub struct Field {
    /// With their groups' offsets taken out.
    pub sites: Vec<Site>,
    /// The first so many are soundings, and the rest lie on the shore.
    pub soundings: usize,
    /// Whether their rows count along the lines, since those of the points did not.
    pub is_renumbered: bool,
    pub(super) levels: Levels,
    pub(super) covariance: Covariance,
    /// Distances from places on the ground to the nearest site, ascending.
    pub(super) gaps: Vec<f64>,
    pub offsets: Vec<f64>,
    /// The variance of the soundings' mean offset.
    offset_variance: f64,
}

pub struct Design {
    pub sites: Vec<Site>,
    pub soundings: usize,
    pub groups: usize,
    /// The side of the cells that the sites stand for.
    pub cell: f64,
    /// A fair sample of the ground.
    pub ground: Vec<[f64; 2]>,
    /// A distance to smooth over, in place of the noise that the data show.
    pub smoothing: Option<f64>,
    /// The deviation of a sounding, in place of that too.
    pub noise: Option<f64>,
}

impl Field {
    pub fn fit(design: Design) -> Result<Self> {
        let Design {
            mut sites,
            soundings,
            groups,
            cell,
            ..
        } = design;
        let levels = Levels::new(&sites, cell);
        let is_renumbered = lines::renumber(&mut sites[..soundings], &levels);
        let mut gaps: Vec<f64> = design
            .ground
            .iter()
            .map(|&place| levels.distance(place, 1))
            .collect();
        gaps.push(cell);
        gaps.sort_by(f64::total_cmp);

        let trials = Trials::new(
            &sites,
            &levels,
            &gaps,
            trials::targets(soundings, TRIALS, 0),
        );
        let mut start = Parameters::guess(
            &sites,
            trials.nearest_pairs(&sites),
            gaps[gaps.len() / 2].max(cell),
        );
        start.stated = design.noise;
        let mut parameters = start;
        let mut offsets = vec![0.0; groups];
        let mut offset_variance = 0.0;

        // Offsets and the covariance depend on each other, so they take turns. Offsets go first,
        // or the covariance would take them for relief.
        for round in 0..MOST_ROUNDS {
            let mut has_settled = groups <= 1;
            if groups > 1 {
                let found = offsets::estimate(&sites, &levels, &parameters.covariance(), &offsets);
                for site in &mut sites {
                    site.height -= found.offsets[site.group] - offsets[site.group];
                }
                has_settled = distance(&found.offsets, &offsets)
                    <= 0.02 * distance(&found.offsets, &vec![0.0; groups]);
                offsets = found.offsets;
                offset_variance = found.variance_of_mean;
            }
            if has_settled && round > 0 {
                break;
            }

            start.most_line = crossings::most_line_error(&sites[..soundings], &levels);
            parameters.most_line = start.most_line;
            parameters = estimate::best(&sites, &trials, start, parameters)?;
        }

        let mut covariance = parameters.covariance();
        if let Some(distance) = design.smoothing {
            let pings = sites[..soundings]
                .iter()
                .map(|site| site.pings)
                .sum::<f64>()
                / soundings as f64;
            covariance = covariance.smoothing_over(distance, pings);
        }
        Ok(Self {
            sites,
            soundings,
            is_renumbered,
            levels,
            covariance,
            gaps,
            offsets,
            offset_variance,
        })
    }

    /// How many times farther the ground lies from the soundings than they from each other.
    pub fn gap_over_step(&self) -> f64 {
        let sample = self.sites[..self.soundings]
            .iter()
            .step_by(self.soundings.div_ceil(TRIALS));
        let mut steps: Vec<f64> = sample
            .map(|site| self.levels.distance(site.place, 2))
            .collect();
        self.gaps[self.gaps.len() / 2] / median(&mut steps).max(f64::MIN_POSITIVE)
    }

    /// Near 0 for scattered soundings, and near 1 if they lie on lines far apart.
    pub(super) fn share_on_lines(&self) -> f64 {
        (1.0 - self.gap_over_step().recip()).max(0.0)
    }

    /// How far a site lies from the height of any other within this `reach`.
    pub fn discord(&self, index: usize, reach: f64) -> f64 {
        let site = &self.sites[index];
        let near = self
            .nearest(site.place, 6)
            .map(|other| &self.sites[other])
            .filter(|other| distance(&other.place, &site.place) < reach);
        near.map(|other| (other.height - site.height).abs())
            .fold(0.0, f64::max)
    }

    /// What a new sounding adds to the field's own variance.
    pub fn sounding_variance(&self) -> f64 {
        self.covariance.line + self.covariance.ping
    }

    /// The variance of the error that the whole survey shares: that of its offsets, and the mean of
    /// its lines' wandering.
    pub fn shared_variance(&self) -> f64 {
        let pings: f64 = self.sites[..self.soundings]
            .iter()
            .map(|site| site.pings)
            .sum();
        self.offset_variance
            + self.covariance.line * (2.0 * self.covariance.memory / pings).min(1.0)
    }

    pub fn nearest(&self, place: [f64; 2], count: usize) -> impl Iterator<Item = usize> {
        self.levels.nearest(place, count)
    }
}
