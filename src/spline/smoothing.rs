//! The strength of a smoothing spline: by generalised cross-validation (Craven and Wahba),
//! or from its degrees of freedom.

use super::assembly::project;
use super::least_squares::Normal;
use super::net::sample_curve;
use super::system::System;
use crate::base::vector::dot;
use crate::base::{Result, work};

/// Plain GCV now and then nearly interpolates noise; counting each degree of
/// freedom 1.4 times cures that at almost no cost (Kim and Gu, 2004).
const FREEDOM_COST: f64 = 1.4;
/// Strengths are tried this many to a factor of ten.
const STEPS_PER_DECADE: f64 = 3.0;

/// Smoothing reaches (strength / count)^¼ of the domain: these reach from well under a span
/// to all of it.
fn strengths(normal: &Normal) -> [f64; 2] {
    let count = normal.params.len() as f64;
    [1e-5 * count / (normal.unknowns.count as f64).powi(4), count]
}

/// The strength that leaves a fit about these effective degrees of `freedom`.
pub fn strength_for(normal: &Normal, freedom: f64) -> Result<f64> {
    let [mut weak, mut strong] = strengths(normal);
    while strong > 1.01 * weak {
        work::proceed()?;
        let middle = weak.sqrt() * strong.sqrt();
        match normal.system(middle) {
            Ok(system) if used_freedom(normal, &system) > freedom => weak = middle,
            _ => strong = middle,
        }
    }
    Ok(weak)
}

/// The strength of smoothing that best predicts `rows` of `width` channels.
pub fn best_strength(normal: &Normal, rows: &[f64], width: usize) -> Result<f64> {
    let projected = project(
        &normal.basis,
        normal.unknowns,
        &normal.params,
        normal.precisions.as_deref(),
        rows,
        width,
    );

    let [weakest, strongest] = strengths(normal);
    let steps = ((strongest / weakest).log10() * STEPS_PER_DECADE) as i32;

    let mut reference = None;
    let mut best = strongest;
    let mut best_score = f64::INFINITY;
    for step in 0..=steps {
        work::proceed()?;
        let strength = weakest * 10f64.powf(f64::from(step) / STEPS_PER_DECADE);
        let Ok(system) = normal.system(strength) else {
            continue;
        };

        let mut solution = projected.clone();
        system.factors.solve(&mut solution, width);
        let reference = reference.get_or_insert_with(|| Reference {
            solution: solution.clone(),
            residual: residual_over_data(normal, &system, &projected, rows, width),
        });

        let spare = residual_freedom(normal, &system);
        let score = reference.residual_of(&solution, normal, &projected, width) / (spare * spare);
        if score < best_score || best_score.is_infinite() {
            best = strength;
            best_score = score;
        }
    }
    Ok(best)
}

fn used_freedom(normal: &Normal, system: &System) -> f64 {
    let inverse = system.factors.inverse_band(normal.reach);
    dot(&inverse.entries, &normal.gram.entries)
}

/// The degrees of freedom that the fit leaves to its residuals.
fn residual_freedom(normal: &Normal, system: &System) -> f64 {
    let used = used_freedom(normal, system);

    // With very few points the dearer count would rule out every curve but the
    // straight line.
    let count = normal.params.len() as f64;
    (count - FREEDOM_COST * used).max((count - used) / (2.0 * FREEDOM_COST))
}

/// The sum of squared residuals, by a pass over the data.
fn residual_over_data(
    normal: &Normal,
    system: &System,
    projected: &[f64],
    rows: &[f64],
    width: usize,
) -> f64 {
    let control = system.solve_projected(projected.to_vec(), &rows[..width]);
    let fitted = sample_curve(&normal.basis, &control, width, &normal.params);
    let pairs = fitted.iter().zip(rows);
    let precision = |i: usize| normal.precisions.as_ref().map_or(1.0, |all| all[i / width]);
    pairs
        .enumerate()
        .map(|(i, (a, b))| precision(i) * (a - b) * (a - b))
        .sum()
}

/// One fit whose squared residuals were summed over the data. Other fits are
/// measured from it, which needs no pass over the data and suffers no
/// cancellation.
struct Reference {
    solution: Vec<f64>,
    residual: f64,
}

impl Reference {
    /// The sum of squared residuals of another `solution`.
    fn residual_of(
        &self,
        solution: &[f64],
        normal: &Normal,
        projected: &[f64],
        width: usize,
    ) -> f64 {
        let gram = &normal.gram;
        let mut change = 0.0;
        for (index, (value, reference)) in solution.iter().zip(&self.solution).enumerate() {
            let i = index / width;
            let channel = index % width;
            let both =
                |j: usize| solution[j * width + channel] + self.solution[j * width + channel];
            let gram_both: f64 = gram.columns(i).map(|j| gram.get(i, j) * both(j)).sum();
            change += (value - reference) * (gram_both - 2.0 * projected[index]);
        }
        self.residual + change.max(0.0)
    }
}
