//! Least squares through banded normal equations, with an optional penalty on
//! bending.

use super::assembly::gram;
use super::band::Band;
use super::basis::Basis;
use super::system::System;
use super::unknowns::Unknowns;
use crate::base::{Fault, Num, Result, Shared, fault};

/// The matrices of a fit, before a strength of smoothing is chosen.
pub struct Normal {
    pub basis: Basis,
    pub params: Shared,
    /// What each squared residual is multiplied by; 1 if absent.
    pub precisions: Option<Shared>,
    pub unknowns: Unknowns,
    pub gram: Band,
    pub reach: usize,
}

impl Normal {
    /// `params` ascend and lie in the domain.
    pub fn new(basis: Basis, params: Shared, precisions: Option<Shared>, closed: bool) -> Self {
        let repeated = if closed { basis.degree() } else { 0 };
        let unknowns = Unknowns {
            count: basis.count() - repeated,
            closed,
        };

        // The penalty joins control points two apart, whatever the degree.
        let reach = unknowns.reach(basis.degree().max(2));
        let gram = gram(&basis, unknowns, &params, precisions.as_deref(), reach);
        Self {
            basis,
            params,
            precisions,
            unknowns,
            gram,
            reach,
        }
    }

    /// The system that minimises the squared residuals plus `strength` times
    /// the bending.
    pub fn system(&self, strength: f64) -> Result<System> {
        let mut matrix = self.gram.clone();
        if strength > 0.0 {
            self.add_bending(&mut matrix, strength);
        }

        let factors = matrix.factor().map_err(|unknown| {
            if strength > 0.0 {
                too_stiff()
            } else {
                self.undetermined(self.unknowns.control(unknown))
            }
        })?;
        Ok(System {
            basis: self.basis.clone(),
            unknowns: self.unknowns,
            factors,
            fitted: Some(self.params.clone()),
            precisions: self.precisions.clone(),
        })
    }

    /// Bending is the squared second divided differences of the control points,
    /// on a domain scaled to length 1. Straight lines do not bend, so they are
    /// fitted exactly at any strength.
    fn add_bending(&self, matrix: &mut Band, strength: f64) {
        let basis = &self.basis;
        let unknowns = self.unknowns;
        let [start, end] = basis.domain();
        let step = |i: usize| {
            let i = i % unknowns.count;
            (basis.greville(i + 1) - basis.greville(i)) / (end - start)
        };
        let differences = unknowns.count - if unknowns.closed { 0 } else { 2 };

        for i in 0..differences {
            let before = step(i);
            let after = step(i + 1);
            let stencil = [1.0 / before, -1.0 / before - 1.0 / after, 1.0 / after];
            for a in 0..3 {
                for b in 0..3 {
                    *matrix.entry(unknowns.of(i + a), unknowns.of(i + b)) +=
                        strength * stencil[a] * stencil[b] / before.midpoint(after);
                }
            }
        }
    }

    fn undetermined(&self, control: usize) -> Fault {
        let support = self.basis.support(control);
        fault!("too few points lie between the knots {} and {} to determine the curve there",
            Num(support.low), Num(support.high);
            "use fewer knots or a lower degree; `count=` places the knots by the data")
    }
}

/// With smoothing, only rounding can leave a control point undetermined.
fn too_stiff() -> Fault {
    fault!("the smoothing is so strong beside the points that rounding swamps them";
"use a smaller `smooth`, less uneven `errors`, or `count=`")
}
