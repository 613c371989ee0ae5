//! Choosing resolution and stiffness by cross-validation, from coarse cells to fine.
//!
//! Each fit starts from the one before, so most of the search happens on small lattices.

use super::Lattice;
use super::detail::{Misses, add_detail};
use super::multigrid::Stiffness;
use super::solve::{Problem, Site};
use crate::base::{Result, buffer, work};
use crate::spline::{Basis, Net};
use rayon::prelude::*;

/// The finest lattice has about this many cells for each point, within these bounds.
const CELLS_A_POINT: usize = 48;
const CELLS: [usize; 2] = [2304, 300_000];
/// The search starts on a lattice of at most this many control points.
const FIRST_SIZE: usize = 1000;
/// Folds are left out until this many points have been predicted.
const ENOUGH_HELD_OUT: usize = 10_000;
const FOLDS: usize = 10;
/// Few points get more folds, up to this many, since every one left out is missed.
const MOST_SMALL_FOLDS: usize = 30;
/// Finer cells, or another stiffness, must cut the squared error by these shares to be worth it.
const WORTH_REFINING: f64 = 0.015;
const WORTH_CHANGING: f64 = 0.002;
/// The bending weight of a cell, beside one point's weight of 1, below which nothing more is
/// gained and the solver slows down.
const LEAST_BENDING: f64 = 2e-4;
const STEP: f64 = 4.0;
const SEARCH_TOLERANCE: f64 = 3e-4;
const FINAL_TOLERANCE: f64 = 1e-4;
/// Lattices larger than this get only a short search, since each fit is dear.
const DEAR: usize = 100_000;

/// What the script fixed.
#[derive(Clone, Copy, Default)]
pub struct Wishes {
    pub cells: Option<[usize; 2]>,
    /// The distance over which the surface smooths.
    pub smoothing: Option<f64>,
}

/// A point that was predicted without its own fold.
pub struct HeldOut {
    pub index: usize,
    pub miss: f64,
}

pub struct Fitted {
    /// The heights, as one channel.
    pub net: Net,
    /// Each point's fold.
    pub folds: Vec<u32>,
    pub held_out: Vec<HeldOut>,
    /// Of the held-out points.
    pub squared_error: f64,
}

#[derive(Clone, Copy)]
struct Setting {
    bending: f64,
    /// Over longer distances than this, tension outweighs bending.
    reach: f64,
}

impl Setting {
    fn stiffness(self) -> Stiffness {
        Stiffness { bending: self.bending, tension: self.bending / (self.reach * self.reach) }
    }
}

/// The fits without each of the first folds, at one setting.
struct Trial {
    setting: Setting,
    controls: Vec<Vec<f64>>,
    error: f64,
}

/// The points on one lattice, sorted so that neighbours touch the same memory.
struct Stage {
    lattice: Lattice,
    sites: Vec<Site>,
    indexes: Vec<u32>,
}

impl Stage {
    fn new(lattice: Lattice, points: &[[f64; 3]], folds: &[u32]) -> Self {
        let place = |i: usize| lattice.locate([points[i][0], points[i][1]]);
        let mut order: Vec<(u32, u32)> = (0..points.len()).map(|i| (place(i).0 as u32, i as u32)).collect();
        order.par_sort_unstable();
        let site = |&(first, i): &(u32, u32)| Site {
            first,
            fold: folds[i as usize],
            within: place(i as usize).1,
            z: points[i as usize][2],
        };
        Self {
            lattice,
            sites: order.par_iter().map(site).collect(),
            indexes: order.into_iter().map(|(_, i)| i).collect(),
        }
    }

    /// In the order of the points.
    fn misses(&self, control: &[f64]) -> Vec<f64> {
        let mut misses = vec![0.0; self.sites.len()];
        self.sites.iter().zip(&self.indexes).for_each(|(site, &index)| {
            misses[index as usize] = site.z - site.height(control, self.lattice.columns())
        });
        misses
    }

    fn trial(&self, setting: Setting, mut controls: Vec<Vec<f64>>) -> Result<Trial> {
        controls.par_iter_mut().enumerate().try_for_each(|(fold, control)| {
            Problem { lattice: self.lattice, sites: &self.sites, left_out: Some(fold as u32) }.solve(
                setting.stiffness(),
                control,
                SEARCH_TOLERANCE,
            )
        })?;
        let miss = |site: &Site| {
            Some(site.z - site.height(controls.get(site.fold as usize)?, self.lattice.columns()))
        };
        let error = self.sites.iter().filter_map(miss).map(|miss| miss * miss).sum();
        Ok(Trial { setting, controls, error })
    }

    /// Walks from `best` by `step`, one way or else the other, for as long as the error falls.
    fn descend(
        &self,
        mut best: Trial,
        ways: &[f64],
        step: impl Fn(Setting, f64) -> Option<Setting>,
    ) -> Result<Trial> {
        for &way in ways {
            let before = best.error;
            while let Some(setting) = step(best.setting, way) {
                let trial = self.trial(setting, best.controls.clone())?;
                if trial.error >= best.error * (1.0 - WORTH_CHANGING) {
                    break;
                }
                best = trial;
            }
            if best.error < before {
                break;
            }
        }
        Ok(best)
    }

    fn cell_area(&self) -> f64 {
        self.lattice.cell[0] * self.lattice.cell[1]
    }

    /// The points in a cell that holds any, on average.
    fn crowding(&self) -> f64 {
        self.sites.len() as f64 / self.sites.chunk_by(|a, b| a.first == b.first).count() as f64
    }

    /// Improves the bending weight, then the tension, as far as the wishes and the cost allow.
    fn search(&self, mut best: Trial, wishes: Wishes) -> Result<Trial> {
        let (size, least) = (self.lattice.size(), LEAST_BENDING * self.cell_area());
        let most = self.sites.len() as f64;
        let bend = |factor: f64| {
            move |setting: Setting, way: f64| {
                let bending = setting.bending * factor.powf(way);
                ((least..most).contains(&bending) && wishes.smoothing.is_none())
                    .then_some(Setting { bending, ..setting })
            }
        };
        if size > DEAR {
            return self.descend(best, &[-1.0], bend(STEP));
        }
        best = self.descend(best, &[-1.0, 1.0], bend(STEP))?;
        let stretch = |setting: Setting, way: f64| {
            let (reach, bending) = (setting.reach * 3f64.powf(way), setting.bending);
            (self.cell_area().sqrt() / 2.0..4.0).contains(&reach).then_some(Setting { reach, bending })
        };
        best = self.descend(best, &[-1.0, 1.0], stretch)?;
        self.descend(best, &[-1.0, 1.0], bend(STEP.sqrt()))
    }
}

/// A fixed shuffle of the points into `count` equal folds, so that none follows a rhythm in the data.
fn deal(points: usize, count: usize) -> Vec<u32> {
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut folds: Vec<u32> = (0..points).map(|i| (i % count) as u32).collect();
    for i in (1..points).rev() {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        folds.swap(i, (state >> 33) as usize % (i + 1));
    }
    folds
}

/// `points` lie in a box from the origin to `sides`, whose area is about 1; there are at least three.
pub fn fit(points: &[[f64; 3]], sides: [f64; 2], wishes: Wishes) -> Result<Fitted> {
    let count = points.len();
    let cell = (sides[0] * sides[1] / (CELLS_A_POINT * count).clamp(CELLS[0], CELLS[1]) as f64).sqrt();
    let cells = wishes.cells.unwrap_or(sides.map(|side| ((side / cell).ceil() as usize).clamp(1, 20_000)));
    let finest = Lattice { cells, cell: [0, 1].map(|axis| sides[axis] / cells[axis] as f64) };
    let mut ladder: Vec<Lattice> =
        std::iter::successors(Some(finest), |fine| (fine.size() > FIRST_SIZE).then(|| fine.coarser()))
            .collect();
    let fold_count = (3000 / count).clamp(FOLDS, MOST_SMALL_FOLDS).max(count / ENOUGH_HELD_OUT).min(count);
    let folds = deal(count, fold_count);
    let used = (ENOUGH_HELD_OUT * fold_count).div_ceil(count).next_multiple_of(2).min(fold_count);
    let mut stage = Stage::new(ladder.pop().unwrap_or(finest), points, &folds);
    let least = LEAST_BENDING * finest.cell[0] * finest.cell[1];
    let bending = wishes.smoothing.map_or(0.05 * stage.cell_area() * stage.crowding(), |length| {
        (count as f64 * length.powi(4)).clamp(least, 1e6 * count as f64)
    });
    let first = Setting { bending, reach: (12.0 / (count as f64).sqrt()).min(1.0) };
    let mut best = stage.search(stage.trial(first, vec![vec![0.0; stage.lattice.size()]; used])?, wishes)?;
    while let Some(lattice) = ladder.pop() {
        work::report((0.8 * stage.lattice.size() as f64 / finest.size() as f64).sqrt());
        let prolonged = |coarse: &Vec<f64>| {
            let mut fine = buffer::zeros(lattice.size());
            lattice.prolong(coarse, &mut fine);
            fine
        };
        let (coarse_error, controls) = (best.error, best.controls.iter().map(prolonged).collect());
        stage = Stage::new(lattice, points, &folds);
        best = stage.search(stage.trial(best.setting, controls)?, wishes)?;
        // Coarse cells can all be equally blind; but once the surface is smooth across a cell, finer ones add nothing.
        let is_resolved =
            best.setting.bending > 0.02 * stage.cell_area() * stage.crowding() || stage.crowding() < 1.5;
        if wishes.cells.is_none() && is_resolved && best.error > coarse_error * (1.0 - WORTH_REFINING) {
            break;
        }
    }
    work::report(0.8);
    let mut control = buffer::build_rows(stage.lattice.size(), 1, |i, out| {
        out[0] = best.controls.iter().map(|fit| fit[i]).sum::<f64>() / used as f64
    });
    Problem { lattice: stage.lattice, sites: &stage.sites, left_out: None }.solve(
        best.setting.stiffness(),
        &mut control,
        FINAL_TOLERANCE,
    )?;
    let of_fits = best.controls.iter().chain([&control]).map(|control| stage.misses(control)).collect();
    let mut misses = Misses { points, folds: &folds, of_fits };
    let Lattice { cells, cell } = stage.lattice;
    drop((stage, best));
    let basis = |axis: usize| {
        Basis::new(3, (0..cells[axis] + 7).map(|i| (i as f64 - 3.0) * cell[axis]).collect::<Vec<f64>>())
    };
    let mut net = Net { bases: vec![basis(0)?, basis(1)?], rows: control.into(), width: 1 };
    if wishes.cells.is_none() && wishes.smoothing.is_none() {
        net = add_detail(net, &mut misses)?;
    }
    let held_out: Vec<HeldOut> =
        (0..count).filter_map(|index| Some(HeldOut { index, miss: misses.held_out(index)? })).collect();
    Ok(Fitted {
        net,
        squared_error: held_out.iter().map(|point| point.miss * point.miss).sum(),
        held_out,
        folds,
    })
}
