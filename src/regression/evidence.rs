//! How well each process explains the readings, and which of them to average.

use super::lattice::{self, Node};
use super::prior::Process;
use super::series::{BandedBasis, Series};
use super::triangle::{Rows, Triangle};
use crate::base::{Result, Shared};
use std::f64::consts::LN_2;
use std::sync::OnceLock;

/// The steps of the lattice of processes, in the logarithms of the rate and of the signal.
const RATE_STEP: f64 = LN_2 / 2.0;
const SIGNAL_STEP: f64 = 0.5;
/// The longest process is a few times as long as the data.
const LEAST_RATE: f64 = 0.5;
/// Nor does it last for more knots than this, or rounding would swamp its covariances.
const MOST_KNOTS: f64 = 500.0;
const MOST_SHORT_STEPS: f64 = 10_000.0;
/// Below the first, a process is as good as none. The second is all but exact data.
const SIGNALS: [f64; 2] = [0.05, 1e7];
/// Stated errors count as so many readings of the noise,
const TRUST: f64 = 50.0;
/// but have this chance of being wrong altogether, by a factor of up to a hundred.
const DOUBT: f64 = 0.1;
/// Residuals below this share of the readings' range are rounding.
const ROUNDING: f64 = 1e-14;

/// The restricted likelihood, with the size of the noise integrated out.
#[derive(Clone, Copy)]
pub struct Likelihood {
    /// The readings, less the unknowns that no prior covers.
    pub spare: f64,
    /// The noise that a script states, in the series' own scale.
    pub stated_noise: Option<f64>,
    /// The variance that rounding hides, for a reading of precision 1.
    pub rounding: f64,
}

/// What is known of the noise's variance once the residuals are seen.
#[derive(Clone, Copy)]
pub struct Noise {
    pub log_likelihood: f64,
    pub variance: f64,
    /// The degrees of freedom of that estimate.
    pub freedom: f64,
}

impl Likelihood {
    pub fn noise(self, squares: f64) -> Noise {
        let squares =
            squares.hypot(self.spare * self.rounding) + self.spare.max(1.0) * ROUNDING * ROUNDING;
        let by_scatter = Noise {
            log_likelihood: -self.spare / 2.0 * libm::log(squares),
            variance: squares / self.spare,
            freedom: self.spare,
        };
        let Some(stated) = self.stated_noise else {
            return by_scatter;
        };

        // A scaled inverse chi-square about the stated variance, or else a flat logarithm.
        let (prior, freedom) = (TRUST * stated * stated, TRUST + self.spare);
        let trusted = libm::log(1.0 - DOUBT) + libm::lgamma(freedom / 2.0)
            - libm::lgamma(TRUST / 2.0)
            + TRUST / 2.0 * libm::log(prior)
            - freedom / 2.0 * libm::log(prior + squares);
        let doubted = match self.spare > 0.0 {
            true => {
                // Scatter far below the stated errors is no proof that they are wrong.
                let least = (squares / (stated * stated * self.spare)).clamp(1e-4, 1.0);
                libm::log(DOUBT / libm::log(1e8)) + libm::lgamma(self.spare / 2.0)
                    - self.spare / 2.0
                        * libm::log(squares.max(least * stated * stated * self.spare))
            }
            false => f64::NEG_INFINITY,
        };

        let trust = 1.0 / (1.0 + libm::exp(doubted - trusted));
        let by_both = (prior + squares) / freedom;
        let blend = |with: f64, without: f64| {
            if trust == 1.0 {
                with
            } else {
                trust * with + (1.0 - trust) * without
            }
        };
        Noise {
            log_likelihood: trusted.max(doubted)
                + libm::log1p(libm::exp(-(trusted - doubted).abs())),
            variance: blend(by_both, by_scatter.variance.max(stated * stated)),
            freedom: 1.0 / blend(1.0 / freedom, 1.0 / self.spare),
        }
    }
}

/// The readings on one basis, ready to be weighed against any process.
pub struct Evidence<'a> {
    frame: &'a BandedBasis,
    reduced: Vec<Triangle>,
    likelihood: Likelihood,
    /// The number of distinct parameters.
    sites: f64,
    /// What the noise's own covariance adds, so that other weights can be compared.
    offset: f64,
}

/// A process, with the logarithm of its probability.
#[derive(Clone)]
pub struct Candidate {
    pub process: Process,
    pub score: f64,
}

/// Processes that differ only in their rate and signal.
pub struct Family {
    pub sites: Shared,
    pub order: usize,
    /// The logarithm of its probability beforehand.
    pub credit: f64,
}

/// The equations of a process at one rate, with the logarithm of their determinant.
struct Equations(Rows, f64);

impl<'a> Evidence<'a> {
    pub fn new(series: &Series, frame: &'a BandedBasis, stated_noise: Option<f64>) -> Self {
        let channels = series.channels.len();
        let line = if frame.unknowns.closed { 1 } else { 2 };
        let carried = series.carried(frame).filter(|&(_, carried)| carried > 0.0);
        Self {
            frame,
            reduced: (0..channels)
                .map(|channel| series.reduced(frame, channel))
                .collect(),
            likelihood: Likelihood {
                spare: (channels * series.kept().count().saturating_sub(line)) as f64,
                stated_noise: stated_noise.map(|noise| noise / series.scale),
                rounding: series.rounding(),
            },
            sites: series.params.chunk_by(|a, b| a == b).count() as f64,
            offset: -(channels as f64) / 2.0
                * carried
                    .map(|(_, carried)| libm::log1p(-carried * carried))
                    .sum::<f64>(),
        }
    }

    fn equations(&self, process: &Process) -> Equations {
        let rows = process.rows(self.frame);
        let mut alone = self.frame.triangle();
        alone.add_all(&rows, 1.0);
        Equations(rows, alone.log_determinant_of_band())
    }

    /// The log-likelihood under equations whose weights are multiplied by `factor`.
    pub fn of_rows(&self, rows: &Rows, factor: f64) -> f64 {
        let (mut squares, mut determinants) = (0.0, 0.0);
        for reduced in &self.reduced {
            let both = reduced.with(rows, factor);
            squares += both.squared_residuals();
            determinants += both.log_determinant();
        }
        self.offset - determinants / 2.0 + self.likelihood.noise(squares).log_likelihood
    }

    fn of_process(&self, Equations(rows, determinant): &Equations, signal: f64) -> f64 {
        let factor = signal.powi(-2);
        let of_prior = determinant + self.frame.unknowns.count as f64 * libm::log(factor);
        let score = self.of_rows(rows, factor) + self.reduced.len() as f64 * of_prior / 2.0;
        if score.is_nan() {
            f64::NEG_INFINITY
        } else {
            score
        }
    }

    /// A straight line alone, as a process with no signal.
    pub fn line(&self, sites: &Shared, credit: f64) -> Candidate {
        let process = Process {
            sites: sites.clone(),
            order: 1,
            rate: self.frame.unknowns.count as f64,
            signal: 1e-7,
        };
        Candidate {
            score: credit + self.of_process(&self.equations(&process), process.signal),
            process,
        }
    }

    /// Those of a family that have a say. They lie on a lattice whose rows are rates, and whose
    /// columns follow the ridge on which only the length changes.
    pub fn explore(&self, family: &Family) -> Result<Vec<Candidate>> {
        let count = self.frame.unknowns.count as f64;
        let shortest = family
            .sites
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .fold(1.0, f64::min);
        let least_rate = LEAST_RATE
            .max(count / MOST_KNOTS)
            .max(1.0 / (MOST_SHORT_STEPS * shortest));
        let rows = (libm::log(2.0 * self.sites.min(count) / least_rate) / RATE_STEP) as i32;
        let log_rate = |row: i32| libm::log(least_rate) + f64::from(row) * RATE_STEP;
        // From the roughness at the readings' spacing, to the signal.
        let lift = |row: i32| (family.order as f64 - 0.5) * (libm::log(self.sites) - log_rate(row));
        let process = |(row, column): Node| Process {
            sites: family.sites.clone(),
            order: family.order,
            rate: libm::exp(log_rate(row)),
            signal: libm::exp(f64::from(column) * SIGNAL_STEP + lift(row)),
        };

        let equations: Vec<OnceLock<Equations>> = (0..=rows).map(|_| OnceLock::new()).collect();
        let score = |node @ (row, column): Node| {
            let process = Some(process(node))
                .filter(|own| (SIGNALS[0]..=SIGNALS[1]).contains(&own.signal))?;
            let own = equations
                .get(usize::try_from(row).ok()?)?
                .get_or_init(|| self.equations(&process));

            // A curve that is rougher than the noise from one reading to the next can explain
            // any readings, so it must earn that.
            let roughness = f64::from(column) * SIGNAL_STEP;
            let credit = family.credit - libm::log1p(libm::exp(2.0 * (roughness - 1.0))) / 2.0;
            Some(credit + self.of_process(own, process.signal))
        };

        let node = |row: i32, signal: f64| {
            (
                row,
                ((libm::log(signal) - lift(row)) / SIGNAL_STEP).round() as i32,
            )
        };
        let coarse = (2..=rows)
            .step_by(4)
            .flat_map(|row| [0.4, 4.0, 100.0].map(|signal| node(row, signal)));
        let slant = ((lift(0) - lift(1)) / SIGNAL_STEP).round() as i32;
        let found = lattice::summit(&score, coarse.collect(), &[(0, 1), (1, 0), (1, slant)])?;
        Ok(found
            .into_iter()
            .map(|(node, score)| Candidate {
                process: process(node),
                score,
            })
            .collect())
    }
}

/// The logarithm of their probability together.
pub fn total(candidates: &[Candidate]) -> f64 {
    let best = candidates
        .iter()
        .map(|own| own.score)
        .fold(f64::NEG_INFINITY, f64::max);
    best + libm::log(
        candidates
            .iter()
            .map(|own| libm::exp(own.score - best))
            .sum(),
    )
}

/// At most `count` of them that stand for all, at even steps of their probability, each with
/// its weight.
pub fn representatives(candidates: &[Candidate], count: usize) -> Vec<(f64, Process)> {
    let total = total(candidates);
    let mut below = 0.0;
    let steps = |below: f64| (below * count as f64 + 0.5).floor().min(count as f64);

    let mut chosen = Vec::new();
    for candidate in candidates {
        let before = steps(below);
        below += libm::exp(candidate.score - total);
        if steps(below) > before {
            chosen.push((
                (steps(below) - before) / count as f64,
                candidate.process.clone(),
            ));
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stated_errors_count_until_the_scatter_refutes_them() {
        let deviation = |spare: f64, scatter: f64| {
            let likelihood = Likelihood {
                spare,
                stated_noise: Some(1.0),
                rounding: 0.0,
            };
            likelihood.noise(spare * scatter * scatter).variance.sqrt()
        };
        assert!((deviation(2.0, 1.3) - 1.0).abs() < 0.03);
        assert!((deviation(100.0, 10.0) - 10.0).abs() < 0.01);
        assert!((deviation(100.0, 0.01) - 1.0).abs() < 0.01);
    }
}
