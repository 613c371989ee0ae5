//! How alike two sites are, and the numbers that say so.

use super::site::Site;
use crate::base::number::median;

/// The variogram has two smooth terms, for fine relief and for broad. The broad one's length
/// scale is this many times the fine one's.
const BROAD: f64 = 6.0;
/// The rough term's least share. A wholly smooth field overshoots beside a cliff.
const LEAST_ROUGH: f64 = 0.01;
/// The most pings over which the error that wanders along a line is remembered.
pub const LONGEST_MEMORY: f64 = 30.0;

pub const COUNT: usize = 10;

/// On scales where any real number is valid, mostly logarithms.
#[derive(Clone, Copy)]
pub struct Parameters {
    pub values: [f64; COUNT],
    /// The distance at which the variogram's terms have the sizes of their weights.
    reference: f64,
    /// The longest memory allowed, in pings. An error that lasted much of the survey could not be
    /// told from the bed.
    longest_memory: f64,
    /// The greatest variance of the error along a line.
    pub most_line: f64,
    /// The deviation of a sounding, if a script states it.
    pub stated: Option<f64>,
}

/// How far each may stray from its first guess, as the deviation of a Gaussian prior.
/// In order: three weights and the fine term's distance; stretch, shear and the
/// banks' pull; the line's variance and memory; the ping's variance.
pub const PRIOR: [f64; COUNT] = [4.0, 3.0, 3.0, 1.0, 0.25, 0.25, 1.5, 3.0, 1.5, 4.0];

impl Parameters {
    /// From the rise and the run between `pairs` of neighbours.
    pub fn guess(sites: &[Site], pairs: impl Iterator<Item = (f64, f64)>, reference: f64) -> Self {
        let mut slopes: Vec<f64> = pairs
            .map(|(rise, run)| rise * rise / run.max(1e-9))
            .collect();
        let mean = slopes.iter().sum::<f64>() / slopes.len().max(1) as f64;
        let typical = if slopes.is_empty() {
            0.0
        } else {
            median(&mut slopes)
        };
        let size = (typical.max(0.1 * mean).max(1e-12) * reference).ln();

        let values = [
            size - 2.0,
            size - 1.0,
            size - 1.0,
            reference.ln(),
            0.0,
            0.0,
            -1.0,
            size - 4.0,
            2.0,
            size - 3.0,
        ];
        let pings: f64 = sites
            .iter()
            .filter(|site| site.is_on_line())
            .map(|site| site.pings)
            .sum();
        Self {
            values,
            reference,
            most_line: f64::INFINITY,
            stated: None,
            longest_memory: LONGEST_MEMORY.min(pings / 10.0),
        }
    }

    pub fn covariance(&self) -> Covariance {
        let [
            rough,
            fine,
            broad,
            round,
            stretch,
            shear,
            banks,
            line,
            memory,
            ping,
        ] = self.values;
        let cores = [0.0, round.exp(), BROAD * round.exp()];
        let at_reference = cores.map(|core| self.reference.hypot(core) - core);
        let mut sizes = [rough, fine, broad].map(f64::exp);
        sizes[0] += LEAST_ROUGH * (sizes[1] + sizes[2]);

        // The exponential of a symmetric matrix without trace, which keeps areas.
        let strain = stretch.hypot(shear).max(1e-12);
        let [along, across] = [stretch, shear].map(|part| part / strain * strain.sinh());
        Covariance {
            weights: [0, 1, 2].map(|term| sizes[term] / at_reference[term]),
            cores,
            metric: [strain.cosh() + along, across, strain.cosh() - along],
            banks: banks.exp(),
            line: self
                .stated
                .map_or(((-line).exp() + self.most_line.recip()).recip(), |_| 0.0),
            memory: ((-memory).exp() + self.longest_memory.recip()).recip(),
            ping: self.stated.map_or(ping.exp(), |noise| noise * noise),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Covariance {
    /// The variogram is the sum of weight · (√(h² + core²) − core).
    weights: [f64; 3],
    cores: [f64; 3],
    /// The entries xx, xy and yy of the map to where the field is isotropic.
    metric: [f64; 3],
    /// How much more a step counts for leading away from the shore.
    banks: f64,
    /// The variance of the error that wanders along the line.
    pub line: f64,
    /// The pings over which that error lasts.
    pub memory: f64,
    pub ping: f64,
}

impl Covariance {
    #[cfg(test)]
    pub fn linear() -> Self {
        Self {
            weights: [1.0, 0.0, 0.0],
            cores: [0.0; 3],
            metric: [1.0, 0.0, 1.0],
            banks: 0.0,
            line: 0.0,
            memory: 1.0,
            ping: 0.0,
        }
    }

    /// Where a site lies in the space in which only distance matters.
    #[inline]
    pub fn embedded(&self, [x, y]: [f64; 2], offshore: f64) -> [f64; 3] {
        let [xx, xy, yy] = self.metric;
        [xx * x + xy * y, xy * x + yy * y, self.banks * offshore]
    }

    /// The variogram, as a function of the square of an embedded distance.
    #[inline(always)]
    pub fn variogram(&self, squared: f64) -> f64 {
        let [rough, fine, broad] = self.weights;
        let rounded = |core: f64| (squared + core * core).sqrt() - core;
        rough * squared.sqrt() + fine * rounded(self.cores[1]) + broad * rounded(self.cores[2])
    }

    /// The covariance of the line's error at two sites so many rows apart.
    #[inline(always)]
    pub fn along_line(&self, rows: f64) -> f64 {
        let fading = self.memory / (self.memory + rows.abs());
        self.line * fading * fading
    }

    /// With as much noise on a site of so many `pings` as the field varies over
    /// `distance`, which kriging then averages away.
    pub fn smoothing_over(self, distance: f64, pings: f64) -> Self {
        Self {
            line: 0.0,
            ping: pings * self.variogram(distance * distance),
            ..self
        }
    }
}
