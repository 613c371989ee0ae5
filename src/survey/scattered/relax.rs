//! A smoother surface than a thin plate, for ground that is smooth beside the noise of its data.
//!
//! A plate is held by a force at each point, and dimples there. Each round spreads the forces of the
//! last fit over the ground around them and fits again, which tends to a penalty on third derivatives.

use super::Lattice;
use super::penalty::{Penalty, Stiffness};
use crate::base::buffer;

/// The forces that hold `control`, blurred over 2 ^ `halvings` cells.
pub fn spread_forces(
    lattice: Lattice,
    stiffness: Stiffness,
    control: &[f64],
    halvings: u32,
) -> Vec<f64> {
    let mut forces = buffer::zeros(control.len());
    Penalty::new(lattice, stiffness).product(control, &mut forces);
    blur(lattice, &mut forces, halvings);
    forces
}

fn blur(lattice: Lattice, values: &mut [f64], halvings: u32) {
    if halvings > 0 {
        let mut coarse = buffer::zeros(lattice.coarser().size());
        lattice.restrict(values, &mut coarse);
        blur(lattice.coarser(), &mut coarse, halvings - 1);
        // Each coarse point has four fine ones' worth.
        coarse.iter_mut().for_each(|value| *value /= 4.0);
        values.fill(0.0);
        lattice.prolong(&coarse, values);
    }
}
