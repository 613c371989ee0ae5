//! Choosing the smoothness of a fitted curve by generalised cross-validation (Craven and Wahba).

use super::least_squares::{Normal, project};
use super::net::sample_curve;
use crate::base::{Result, work};

/// Plain GCV now and then nearly interpolates noise; counting each degree of freedom 1.4 times
/// cures that at almost no cost (Kim and Gu, 2004).
const FREEDOM_COST: f64 = 1.4;
/// Strengths are tried this many to a factor of ten.
const STEPS_PER_DECADE: f64 = 3.0;

/// The strength of smoothing that best predicts `rows` of `width` channels.
pub fn best_strength(normal: &Normal, rows: &[f64], width: usize) -> Result<f64> {
    let (count, unknowns) = (normal.params.len() as f64, normal.unknowns.count);
    let projected = project(&normal.basis, normal.unknowns, &normal.params, rows, width);
    // Smoothing reaches (strength / count)^¼ of the domain: try from well under a span to all of it.
    let (weakest, strongest) = (1e-5 * count / (unknowns as f64).powi(4), count);
    let steps = ((strongest / weakest).log10() * STEPS_PER_DECADE) as i32;
    let mut reference: Option<Reference> = None;
    let mut best = (f64::INFINITY, strongest);
    for step in 0..=steps {
        work::proceed()?;
        let strength = weakest * 10f64.powf(f64::from(step) / STEPS_PER_DECADE);
        let Ok(system) = normal.system(strength) else {
            continue;
        };
        let mut solution = projected.clone();
        system.factors.solve(&mut solution, width);
        let reference = reference.get_or_insert_with(|| {
            let control = system.solve_projected(projected.clone(), &rows[..width]);
            let fitted = sample_curve(&normal.basis, &control, width, &normal.params);
            let misses = fitted
                .iter()
                .zip(rows)
                .map(|(a, b)| (a - b) * (a - b))
                .sum();
            Reference {
                solution: solution.clone(),
                misses,
            }
        });
        let inverse = system.factors.inverse_band(normal.reach);
        let freedom: f64 = inverse
            .entries
            .iter()
            .zip(&normal.gram.entries)
            .map(|(a, b)| a * b)
            .sum();
        // With very few points the dearer count would rule out every curve but the straight line.
        let spare = (count - FREEDOM_COST * freedom).max((count - freedom) / (2.0 * FREEDOM_COST));
        let score = reference.misses_of(&solution, normal, &projected, width) / (spare * spare);
        if score < best.0 || best.0.is_infinite() {
            best = (score, strength);
        }
    }
    Ok(best.1)
}

/// One fit whose squared misses were summed over the data; other fits are measured from it, which
/// needs no pass over the data and suffers no cancellation.
struct Reference {
    solution: Vec<f64>,
    misses: f64,
}

impl Reference {
    fn misses_of(&self, solution: &[f64], normal: &Normal, projected: &[f64], width: usize) -> f64 {
        let mut change = 0.0;
        for (index, (value, reference)) in solution.iter().zip(&self.solution).enumerate() {
            let (i, channel) = (index / width, index % width);
            let both =
                |j: usize| solution[j * width + channel] + self.solution[j * width + channel];
            let gram_both: f64 = normal
                .gram
                .columns(i)
                .map(|j| normal.gram.get(i, j) * both(j))
                .sum();
            change += (value - reference) * (gram_both - 2.0 * projected[index]);
        }
        self.misses + change.max(0.0)
    }
}
