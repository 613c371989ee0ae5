//! The search for the best stiffness on one lattice.

use super::Lattice;
use super::folds::Folds;
use super::penalty::Stiffness;
use super::solve::{Problem, Site};
use crate::base::Result;
use rayon::prelude::*;

/// Another stiffness must cut the squared error by this share to be worth it.
const WORTH_CHANGING: f64 = 0.002;
/// The bending weight of a cell, beside one point's weight of 1, below which nothing more is
/// gained and the solver slows down.
pub const LEAST_BENDING: f64 = 2e-4;
const CLEARLY_WORSE: f64 = 0.05;
/// A round of spreading also smooths less, which on noisy data can win a little by chance.
const WORTH_A_ROUND: f64 = 0.08;
const MOST_ROUNDS: usize = 8;
const STEP: f64 = 4.0;
/// A plate takes longer to settle between the data, where little of the objective lies.
const PLATE_TOLERANCE: f64 = 3e-4;
const MEMBRANE_TOLERANCE: f64 = 1e-3;
/// Lattices larger than this get only a short search, since each fit is dear.
const DEAR: usize = 100_000;

#[derive(Clone, Copy)]
pub struct Setting {
    pub bending: f64,
    /// Over longer distances than this, tension outweighs bending.
    pub reach: f64,
}

impl Setting {
    pub fn stiffness(self) -> Stiffness {
        Stiffness {
            bending: self.bending,
            tension: self.bending / (self.reach * self.reach),
        }
    }

    /// The bending weight that alone would resist a ripple of this length as much.
    fn resistance(self, length: f64) -> f64 {
        self.bending * (1.0 + (length / self.reach).powi(2))
    }
}

/// What the search may try, and how it judges.
#[derive(Clone, Copy)]
pub struct Rules {
    pub may_change_bending: bool,
    /// The reach of a thin plate, and of a membrane, which never overshoots in a gap.
    pub plate: f64,
    pub membrane: f64,
    pub tile_weight: f64,
}

/// The fits without each of the first folds, at one setting.
pub struct Trial {
    pub setting: Setting,
    pub controls: Vec<Vec<f64>>,
    /// The weighted geometric mean of the squared errors at single points and in tiles.
    pub error: f64,
    /// A cell's resistance that has proved too soft on this lattice or a coarser one.
    pub too_soft: f64,
}

/// The points on one lattice, sorted so that neighbours touch the same memory.
pub struct Stage {
    pub lattice: Lattice,
    pub sites: Vec<Site>,
    indexes: Vec<u32>,
    /// The points in a cell that holds any, on average.
    crowding: f64,
    rules: Rules,
}

impl Stage {
    pub fn new(lattice: Lattice, points: &[[f64; 3]], folds: &[Folds], rules: Rules) -> Self {
        let place = |i: usize| lattice.locate([points[i][0], points[i][1]]);
        let mut order: Vec<u64> = (0..points.len())
            .map(|i| (place(i).0 as u64) << 32 | i as u64)
            .collect();
        order.par_sort_unstable();
        let indexes: Vec<u32> = order.into_iter().map(|key| key as u32).collect();
        let site = |&i: &u32| {
            let (first, within) = place(i as usize);
            Site {
                first: first as u32,
                folds: folds[i as usize],
                within,
                z: points[i as usize][2],
            }
        };
        let sites: Vec<Site> = indexes.par_iter().map(site).collect();
        let crowding =
            sites.len() as f64 / sites.chunk_by(|a, b| a.first == b.first).count() as f64;
        Self {
            lattice,
            sites,
            indexes,
            crowding,
            rules,
        }
    }

    /// In the order of the points.
    pub fn misses(&self, control: &[f64]) -> Vec<f64> {
        let mut misses = vec![0.0; self.sites.len()];
        self.sites
            .iter()
            .zip(&self.indexes)
            .for_each(|(site, &index)| {
                misses[index as usize] = site.z - site.height(control, self.lattice.columns())
            });
        misses
    }

    pub fn trial(&self, setting: Setting, controls: Vec<Vec<f64>>) -> Result<Trial> {
        self.blurred_trial(setting, controls, None)
    }

    /// Spreads the fits' forces for as long as that predicts better, and gives the blur of each round.
    pub fn relax(&self, best: &mut Trial) -> Result<Vec<u32>> {
        // The box has an area of about 1.
        let half_spacing = 0.5 / (self.sites.len() as f64).sqrt();
        let halvings = (half_spacing / self.cell()).log2().round().max(1.0) as u32;
        let mut rounds = Vec::new();
        while self.rules.may_change_bending
            && best.setting.reach > self.cell()
            && rounds.len() < MOST_ROUNDS
        {
            let trial = self.blurred_trial(best.setting, best.controls.clone(), Some(halvings))?;
            if trial.error >= best.error * (1.0 - WORTH_A_ROUND) {
                break;
            }
            *best = trial;
            rounds.push(halvings);
        }

        Ok(rounds)
    }

    fn blurred_trial(
        &self,
        setting: Setting,
        mut controls: Vec<Vec<f64>>,
        blur: Option<u32>,
    ) -> Result<Trial> {
        let tolerance = if setting.reach < self.cell() {
            MEMBRANE_TOLERANCE
        } else {
            PLATE_TOLERANCE
        };
        controls
            .par_iter_mut()
            .enumerate()
            .try_for_each(|(left_out, control)| {
                Problem {
                    lattice: self.lattice,
                    sites: &self.sites,
                    left_out,
                    blur,
                }
                .solve(setting.stiffness(), control, tolerance)
            })?;
        let squares = |fit_of: fn(Folds, usize) -> Option<usize>| {
            let miss = |site: &Site| {
                Some(
                    site.z
                        - site.height(
                            &controls[fit_of(site.folds, controls.len())?],
                            self.lattice.columns(),
                        ),
                )
            };
            self.sites
                .iter()
                .filter_map(miss)
                .map(|miss| miss * miss)
                .sum::<f64>()
        };
        let (alone, in_tiles) = rayon::join(|| squares(Folds::alone), || squares(Folds::with_tile));
        let share = self.rules.tile_weight / (1.0 + self.rules.tile_weight);
        Ok(Trial {
            setting,
            controls,
            error: alone.powf(1.0 - share) * in_tiles.powf(share),
            too_soft: 0.0,
        })
    }

    /// Moves `best` to `setting` if that is better.
    fn improves(&self, best: &mut Trial, setting: Setting) -> Result<bool> {
        let trial = self.trial(setting, best.controls.clone())?;
        let is_better = trial.error < best.error * (1.0 - WORTH_CHANGING);
        if is_better {
            *best = Trial {
                too_soft: best.too_soft,
                ..trial
            };
        } else if setting.reach == best.setting.reach
            && setting.bending < best.setting.bending
            && trial.error > best.error * (1.0 + CLEARLY_WORSE)
        {
            best.too_soft = self.firmness(setting);
        }
        Ok(is_better)
    }

    /// Walks by one of the factors, or else by the other, for as long as the error falls.
    fn descend(
        &self,
        best: &mut Trial,
        factors: &[f64],
        step: fn(&Self, Setting, f64) -> Option<Setting>,
    ) -> Result<()> {
        for &factor in factors {
            let before = best.error;
            while let Some(setting) = step(self, best.setting, factor)
                && self.improves(best, setting)?
            {}
            if best.error < before {
                break;
            }
        }
        Ok(())
    }

    fn cell(&self) -> f64 {
        (self.lattice.cell[0] * self.lattice.cell[1]).sqrt()
    }

    /// The resistance to the shortest ripple, beside one point's weight of 1.
    fn firmness(&self, setting: Setting) -> f64 {
        setting.resistance(self.cell() / 2.0) / self.cell().powi(2)
    }

    /// The bending weight that matches the points' own pull on a ripple of one cell.
    pub fn pull(&self) -> f64 {
        self.cell().powi(2) * self.crowding
    }

    /// Coarse cells can all be equally blind; but once the surface is smooth across a cell, finer ones add nothing.
    pub fn resolves(&self, setting: Setting) -> bool {
        self.firmness(setting) > 0.02 * self.crowding || self.crowding < 1.5
    }

    /// Whether the surface is smooth across several points.
    pub fn is_stiff(&self, setting: Setting) -> bool {
        self.firmness(setting) > self.crowding
    }

    fn bent(&self, setting: Setting, factor: f64) -> Option<Setting> {
        let bent = Setting {
            bending: setting.bending * factor,
            ..setting
        };
        let is_allowed =
            self.firmness(bent) >= LEAST_BENDING && bent.bending < self.sites.len() as f64;
        (self.rules.may_change_bending && is_allowed).then_some(bent)
    }

    /// Trades bending for tension, so that the shortest ripple of the surface is resisted as before.
    fn with_reach(&self, setting: Setting, reach: f64) -> Setting {
        let (Stiffness { bending, tension }, density) =
            (setting.stiffness(), self.crowding / self.cell().powi(2));
        let length = (bending / density)
            .powf(0.25)
            .max((tension / density).sqrt())
            .max(self.cell() / 2.0);
        Setting {
            bending: setting.resistance(length)
                / Setting {
                    bending: 1.0,
                    reach,
                }
                .resistance(length),
            reach,
        }
    }

    fn stretched(&self, setting: Setting, factor: f64) -> Option<Setting> {
        let reach = setting.reach * factor;
        (self.cell() / 2.0..4.0)
            .contains(&reach)
            .then(|| self.with_reach(setting, reach))
    }

    /// Improves the bending weight, then the tension, as far as the rules and the cost allow.
    pub fn search(&self, best: &mut Trial) -> Result<()> {
        if self.lattice.size() > DEAR {
            while self.firmness(best.setting) / STEP > 2.0 * best.too_soft
                && let Some(softer) = self.bent(best.setting, 1.0 / STEP)
                && self.improves(best, softer)?
            {}
            return Ok(());
        }
        self.descend(best, &[1.0 / STEP, STEP], Self::bent)?;
        // Small steps cannot cross the plateau between a plate and a membrane.
        let other = if best.setting.reach < self.cell() {
            self.rules.plate.max(4.0 * self.cell())
        } else {
            self.rules.membrane
        };
        self.improves(best, self.with_reach(best.setting, other))?;
        self.descend(best, &[1.0 / 3.0, 3.0], Self::stretched)
    }

    /// Half steps, which are worth taking only on the last lattice.
    pub fn polish(&self, best: &mut Trial) -> Result<()> {
        if self.lattice.size() > DEAR {
            Ok(())
        } else {
            self.descend(best, &[STEP.sqrt().recip(), STEP.sqrt()], Self::bent)
        }
    }
}
