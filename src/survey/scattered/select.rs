//! Choosing the resolution by cross-validation, from coarse cells to fine.
//!
//! Each fit starts from the one before, so most of the search happens on small lattices.

use super::Lattice;
use super::detail::{Misses, add_detail};
use super::folds::{Folds, Parts, deal};
use super::solve::Problem;
use super::stage::{LEAST_BENDING, Rules, Setting, Stage, Trial};
use crate::base::{Result, buffer, work};
use crate::spline::{Basis, Net};
use rayon::prelude::*;

/// The finest lattice has about this many cells for each point, within these bounds; more if the
/// points leave most of their box empty.
const CELLS_A_POINT: f64 = 48.0;
const CELLS: [f64; 2] = [2304.0, 300_000.0];
/// The search starts with a control point for so many points at most, within these bounds. On
/// coarser lattices a fit is no cheaper, since its time goes into the points.
const POINTS_A_CONTROL: usize = 3;
const FIRST_SIZE: [usize; 2] = [1000, 25_000];
/// Finer cells must cut the squared error by this share to be worth it.
const WORTH_REFINING: f64 = 0.015;
/// The first bending weight tried, as a share of the points' own pull.
const FIRST_BENDING: f64 = 0.02;
const FINAL_TOLERANCE: f64 = 1e-4;

/// What the script fixed.
#[derive(Clone, Copy, Default)]
pub struct Wishes {
    pub cells: Option<[usize; 2]>,
    /// The distance over which the surface smooths.
    pub smoothing: Option<f64>,
}

/// A point as predicted by a fit that left it out.
pub struct HeldOut {
    pub index: usize,
    pub fit: usize,
    pub miss: f64,
}

pub struct Fitted {
    /// The heights, as one channel.
    pub net: Net,
    pub folds: Vec<Folds>,
    /// Points left out by themselves, and with their tile.
    pub alone: Vec<HeldOut>,
    pub in_tiles: Vec<HeldOut>,
}

impl Fitted {
    pub fn squared_error(&self) -> f64 {
        self.alone.iter().map(|point| point.miss * point.miss).sum()
    }
}

/// `points` lie in a box from the origin to `sides`, whose area is about 1; there are at least three.
pub fn fit(points: &[[f64; 3]], sides: [f64; 2], parts: &Parts, wishes: Wishes) -> Result<Fitted> {
    let (folds, fits) = deal(parts);
    let (stage, mut best) = climb(points, &folds, fits, sides, parts.tile_weight, wishes)?;
    work::report(0.8);
    let mut control = buffer::build_rows(stage.lattice.size(), 1, |i, out| {
        out[0] = best.controls.iter().map(|fit| fit[i]).sum::<f64>() / fits as f64
    });
    let whole = Problem {
        lattice: stage.lattice,
        sites: &stage.sites,
        left_out: usize::MAX,
        blur: None,
    };
    whole.solve(best.setting.stiffness(), &mut control, FINAL_TOLERANCE)?;
    for halvings in stage.relax(&mut best)? {
        Problem {
            blur: Some(halvings),
            ..whole
        }
        .solve(best.setting.stiffness(), &mut control, FINAL_TOLERANCE)?;
    }
    let of_fits = best
        .controls
        .par_iter()
        .chain([&control])
        .map(|control| stage.misses(control))
        .collect();
    let mut misses = Misses {
        points,
        folds: &folds,
        of_fits,
    };
    let Lattice { cells, cell } = stage.lattice;
    drop((stage, best));
    let basis = |axis: usize| {
        Basis::new(
            3,
            (0..cells[axis] + 7)
                .map(|i| (i as f64 - 3.0) * cell[axis])
                .collect::<Vec<f64>>(),
        )
    };
    let mut net = Net {
        bases: vec![basis(0)?, basis(1)?],
        rows: control.into(),
        width: 1,
    };
    if wishes.cells.is_none() && wishes.smoothing.is_none() {
        net = add_detail(net, &mut misses)?;
    }
    let [alone, in_tiles] = [Folds::alone, Folds::with_tile].map(|fit_of| {
        let held_out = |index: usize| {
            fit_of(folds[index], fits).map(|fit| HeldOut {
                index,
                fit,
                miss: misses.of_fits[fit][index],
            })
        };
        (0..points.len()).filter_map(held_out).collect()
    });
    Ok(Fitted {
        net,
        folds,
        alone,
        in_tiles,
    })
}

/// Halves the cells for as long as that predicts better.
fn climb(
    points: &[[f64; 3]],
    folds: &[Folds],
    fits: usize,
    sides: [f64; 2],
    tile_weight: f64,
    wishes: Wishes,
) -> Result<(Stage, Trial)> {
    let count = points.len();
    let wanted = CELLS_A_POINT * count as f64 / (2.0 * occupancy(points, sides)).min(1.0);
    let cell = (sides[0] * sides[1] / wanted.clamp(CELLS[0], CELLS[1])).sqrt();
    let cells = wishes
        .cells
        .unwrap_or(sides.map(|side| ((side / cell).ceil() as usize).clamp(1, 20_000)));
    let finest = Lattice {
        cells,
        cell: [0, 1].map(|axis| sides[axis] / cells[axis] as f64),
    };
    let first_size = (count / POINTS_A_CONTROL).clamp(FIRST_SIZE[0], FIRST_SIZE[1]);
    let mut ladder: Vec<Lattice> = std::iter::successors(Some(finest), |fine| {
        (fine.size() > first_size).then(|| fine.coarser())
    })
    .collect();
    let (cell_area, plate) = (
        finest.cell[0] * finest.cell[1],
        (12.0 / (count as f64).sqrt()).min(1.0),
    );
    let rules = Rules {
        may_change_bending: wishes.smoothing.is_none(),
        plate,
        membrane: cell_area.sqrt() / 2.0,
        tile_weight,
    };
    let mut stage = Stage::new(ladder.pop().unwrap_or(finest), points, folds, rules);
    let bending = wishes
        .smoothing
        .map_or(FIRST_BENDING * stage.pull(), |length| {
            (count as f64 * length.powi(4)).clamp(LEAST_BENDING * cell_area, 1e6 * count as f64)
        });
    let mut best = stage.trial(
        Setting {
            bending,
            reach: plate,
        },
        vec![vec![0.0; stage.lattice.size()]; fits],
    )?;
    stage.search(&mut best)?;
    while let Some(lattice) = ladder.pop() {
        work::report((0.8 * stage.lattice.size() as f64 / finest.size() as f64).sqrt());
        let coarse_error = best.error;
        stage = Stage::new(lattice, points, folds, rules);
        best = Trial {
            too_soft: best.too_soft,
            ..stage.trial(best.setting, prolonged(best.controls, &[lattice]))?
        };
        stage.search(&mut best)?;
        if wishes.cells.is_none()
            && stage.resolves(best.setting)
            && best.error > coarse_error * (1.0 - WORTH_REFINING)
        {
            break;
        }
    }
    // Coarse cells take a narrow channel for noise and smooth it away, so try the finest ones afresh.
    if rules.may_change_bending && stage.is_stiff(best.setting) {
        let fine = Stage::new(finest, points, folds, rules);
        let supple = Setting {
            bending: FIRST_BENDING * fine.pull(),
            reach: plate,
        };
        let mut trial = fine.trial(supple, prolonged(best.controls.clone(), &ladder))?;
        if trial.error < best.error {
            fine.search(&mut trial)?;
            (stage, best) = (fine, trial);
        }
    }
    stage.polish(&mut best)?;
    Ok((stage, best))
}

/// The same splines on each lattice of `ladder` in turn, from its last to its first.
fn prolonged(controls: Vec<Vec<f64>>, ladder: &[Lattice]) -> Vec<Vec<f64>> {
    let step = |coarse: Vec<f64>, lattice: &Lattice| {
        let mut fine = buffer::zeros(lattice.size());
        lattice.prolong(&coarse, &mut fine);
        fine
    };
    controls
        .into_par_iter()
        .map(|control| ladder.iter().rfold(control, step))
        .collect()
}

/// The share of the box that lies near any point, roughly.
fn occupancy(points: &[[f64; 3]], sides: [f64; 2]) -> f64 {
    let count = (points.len().isqrt() / 2).clamp(1, 64);
    let mut is_taken = vec![false; count * count];
    for point in points {
        let [i, j] =
            [0, 1].map(|axis| ((point[axis] / sides[axis] * count as f64) as usize).min(count - 1));
        is_taken[i * count + j] = true;
    }
    is_taken.iter().filter(|&&taken| taken).count() as f64 / is_taken.len() as f64
}
