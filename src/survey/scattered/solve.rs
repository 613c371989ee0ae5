//! One penalised fit, by preconditioned conjugate gradients.

use super::folds::Folds;
use super::lattice::{Lattice, cubic};
use super::multigrid::Multigrid;
use super::penalty::Stiffness;
use super::relax::spread_forces;
use crate::base::vector::{add_scaled, dispatch, dot};
use crate::base::{Result, buffer, work};

const MOST_STEPS: usize = 200;

/// A point as a lattice sees it.
#[derive(Clone, Copy)]
pub struct Site {
    /// The first of its 4 × 4 control points.
    pub first: u32,
    pub folds: Folds,
    pub within: [f64; 2],
    pub z: f64,
}

impl Site {
    #[inline(always)]
    fn weights(&self) -> ([f64; 4], [f64; 4]) {
        (cubic(self.within[0]), cubic(self.within[1]))
    }

    #[inline(always)]
    pub fn height(&self, control: &[f64], columns: usize) -> f64 {
        let ((along_x, along_y), mut line) = (self.weights(), [0.0; 4]);
        for (i, weight) in along_x.into_iter().enumerate() {
            add_scaled(
                &mut line,
                weight,
                &control[self.first as usize + i * columns..],
            );
        }
        (line[0] * along_y[0] + line[1] * along_y[1])
            + (line[2] * along_y[2] + line[3] * along_y[3])
    }

    #[inline(always)]
    fn spread(&self, amount: f64, out: &mut [f64], columns: usize) {
        let (along_x, along_y) = self.weights();
        for (i, weight) in along_x.into_iter().enumerate() {
            add_scaled(
                &mut out[self.first as usize + i * columns..][..4],
                amount * weight,
                &along_y,
            );
        }
    }
}

/// The points of a fit, less one fold.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub lattice: Lattice,
    pub sites: &'a [Site],
    pub left_out: usize,
    /// Refits under the fit's own forces, blurred by so many halvings; see [`super::relax`].
    pub blur: Option<u32>,
}

impl Problem<'_> {
    /// Adds `amount(site)` to the control points around each site, and gives the sum of their squares.
    #[inline(always)]
    fn spread(&self, out: &mut [f64], amount: impl Fn(&Site) -> f64) -> f64 {
        let columns = self.lattice.columns();
        dispatch(
            #[inline(always)]
            || {
                let mut squares = 0.0;
                for site in self
                    .sites
                    .iter()
                    .filter(|site| !site.folds.is_left_out_of(self.left_out))
                {
                    let amount = amount(site);
                    site.spread(amount, out, columns);
                    squares += amount * amount;
                }
                squares
            },
        )
    }

    /// Improves `control` until a step lowers the objective by less than the share `tolerance`.
    pub fn solve(&self, stiffness: Stiffness, control: &mut [f64], tolerance: f64) -> Result<()> {
        let (columns, room) = (self.lattice.columns(), || {
            buffer::zeros(self.lattice.size())
        });
        let mut weights = room();
        self.spread(&mut weights, |_| 1.0);
        let mut multigrid = Multigrid::new(self.lattice, stiffness, weights);
        let (mut residual, mut direction, mut work) = (room(), room(), room());
        multigrid
            .penalty()
            .apply(control, [control; 2], &mut residual, |product, _, _| {
                -product
            });
        let mut objective = -dot(&residual, control);
        objective += self.spread(
            &mut residual,
            #[inline(always)]
            |site| site.z - site.height(control, columns),
        );
        if let Some(halvings) = self.blur {
            add_scaled(
                &mut residual,
                1.0,
                &spread_forces(self.lattice, stiffness, control, halvings),
            );
        }
        let (mut previous, mut previous_gain) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            work::proceed()?;
            multigrid.cycle(&residual, &mut work);
            let product = dispatch(
                #[inline(always)]
                || {
                    let product = dot(&residual, &work);
                    let kept = product / previous;
                    direction
                        .iter_mut()
                        .zip(&work)
                        .for_each(|(direction, work)| *direction = work + kept * *direction);
                    product
                },
            );
            multigrid.penalty().product(&direction, &mut work);
            self.spread(
                &mut work,
                #[inline(always)]
                |site| site.height(&direction, columns),
            );
            let step = product / dot(&direction, &work);
            if !(step.is_finite() && step > 0.0) {
                break;
            }
            dispatch(
                #[inline(always)]
                || {
                    add_scaled(control, step, &direction);
                    add_scaled(&mut residual, -step, &work);
                },
            );
            let gain = step * product;
            objective -= gain;
            if gain.max(previous_gain) <= tolerance * objective.abs() {
                break;
            }
            (previous, previous_gain) = (product, gain);
        }
        Ok(())
    }
}
