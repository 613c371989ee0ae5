//! Choosing the smoothness of a fitted curve by generalised cross-validation
//! (Craven and Wahba).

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

/// Neighbouring residuals that correlate more than this hold signal.
const PATTERN: f64 = 0.2;
/// Residuals this small beside the data's variation are not worth more knots.
const NEGLIGIBLE: f64 = 1e-5;
/// Two neighbours that both miss by this many median misses, on one side, are a
/// flattened feature: 5 σ of normal noise.
const FLATTENED: f64 = 7.5;
const MOST_HALVINGS: i32 = 4;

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

    // Smoothing reaches (strength / count)^¼ of the domain: try from well under
    // a span to all of it.
    let count = normal.params.len() as f64;
    let weakest = 1e-5 * count / (normal.unknowns.count as f64).powi(4);
    let strongest = count;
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

/// Whether the residuals follow one another, as they do where the knots are too
/// sparse for the signal.
pub fn leaves_pattern(normal: &Normal, strength: f64, rows: &[f64], width: usize) -> bool {
    let Some(residuals) = residuals(normal, strength, rows, width) else {
        return false;
    };
    let departure = |i: usize| rows[i] - rows[i % width];
    let variation: f64 = (0..rows.len()).map(|i| departure(i).powi(2)).sum();
    let squares = dot(&residuals, &residuals);
    let lagged = dot(&residuals[width..], &residuals[..rows.len() - width]);
    lagged > PATTERN * squares && squares > NEGLIGIBLE * NEGLIGIBLE * variation
}

/// `strength`, or a little less if that saves a narrow peak, which counts for
/// little in a score over the whole record.
pub fn sparing_peaks(normal: &Normal, strength: f64, rows: &[f64], width: usize) -> f64 {
    let keeps_peaks = |strength: &f64| {
        let Some(residuals) = residuals(normal, *strength, rows, width) else {
            return false;
        };
        let mut sizes: Vec<f64> = residuals
            .chunks_exact(width)
            .map(|row| dot(row, row))
            .collect();
        let middle = sizes.len() / 2;
        let limit = FLATTENED * FLATTENED * *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
        let rows = residuals.chunks_exact(width);
        rows.clone()
            .zip(rows.skip(1))
            .all(|(a, b)| dot(a, b) <= 0.0 || dot(a, a).min(dot(b, b)) <= limit)
    };
    let mut weaker = (0..=MOST_HALVINGS).map(|halvings| strength / 2f64.powi(halvings));
    weaker.find(keeps_peaks).unwrap_or(strength)
}

/// Each in units of its point's error.
fn residuals(normal: &Normal, strength: f64, rows: &[f64], width: usize) -> Option<Vec<f64>> {
    let control = normal.system(strength).ok()?.solve(rows, width);
    let fitted = sample_curve(&normal.basis, &control, width, &normal.params);
    let scale = |i: usize| {
        normal
            .precisions
            .as_ref()
            .map_or(1.0, |all| all[i / width].sqrt())
    };
    Some(
        (0..rows.len())
            .map(|i| scale(i) * (rows[i] - fitted[i]))
            .collect(),
    )
}

/// The degrees of freedom that the fit leaves to its residuals.
fn residual_freedom(normal: &Normal, system: &System) -> f64 {
    let inverse = system.factors.inverse_band(normal.reach);
    let entries = inverse.entries.iter().zip(&normal.gram.entries);
    let used: f64 = entries.map(|(a, b)| a * b).sum();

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
