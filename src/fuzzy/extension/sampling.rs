//! The quantiles of each answer, as independent numbers follow their densities.
//!
//! Draws are scrambled Sobol points with fixed seeds. The linear part of an answer needs no
//! evaluations, so it is drawn far more often, and corrects the quantiles of the whole.

use super::effects::Effects;
use super::trials::evaluate_all;
use super::{Density, Function};
use crate::base::number::{normal_quantile, quantile};
use crate::base::parallel::InParallel;
use crate::base::{Interval, Result, work};
use rayon::prelude::*;

/// Draws come in this many independent sequences, whose scatter tells their error.
const SEQUENCES: usize = 8;
/// The standard error to reach, as a share of the interval's width.
const PRECISION: f64 = 0.005;
/// The draws that fall beyond each end, at the least.
const BEYOND: f64 = 25.0;
const MOST_DRAWS: usize = 1 << 18;
/// The most values that are kept, of all answers together.
const MOST_KEPT: usize = 1 << 24;
/// An answer is taken to be linear if it is so at enough draws for this many to lie in each tail.
const TESTED_BEYOND: f64 = 8.0;
/// Beyond this many numbers, finding their effects costs more draws than it saves.
const MOST_SLOPES: usize = 1000;
const FEW_ANSWERS: usize = 64;
/// The length of one Sobol sequence, and its dimensions.
const SOBOL_POINTS: usize = 1 << 16;
const SOBOL_SETS: usize = sobol_burley::NUM_DIMENSION_SETS_4D as usize;

pub struct Quantiles {
    /// For each answer, the interval that holds the share, with equal tails.
    pub intervals: Vec<Interval>,
    pub medians: Vec<f64>,
    /// The share of the draws at which each answer does not exist.
    pub missing: Vec<f64>,
    /// False if the draws ran out before they reached their precision.
    pub is_settled: bool,
}

/// Draw `index` of a sequence, as a share from 0 to 1 for each of `count` numbers.
fn shares(sequence: usize, index: usize, count: usize) -> impl Iterator<Item = f64> {
    let four = move |set: usize| {
        let seed = sequence + 64 * (index / SOBOL_POINTS + 1024 * (set / SOBOL_SETS));
        let (index, set) = (index % SOBOL_POINTS, set % SOBOL_SETS);
        sobol_burley::sample_4d(index as u32, set as u32, seed as u32)
    };
    let inside = |share: f32| f64::from(share) + 2.0_f64.powi(-25);
    (0..count.div_ceil(4))
        .flat_map(four)
        .take(count)
        .map(inside)
}

/// The lower end, the median and the upper end of the values that exist.
fn ends(values: impl Iterator<Item = f64>, tail: f64) -> [f64; 3] {
    let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
    if values.is_empty() {
        return [f64::NAN; 3];
    }

    // Each value stands for the middle of its share, or few draws would pull the ends in.
    let count = values.len() as f64;
    let rank = |share: f64| ((share * count - 0.5) / (count - 1.0).max(1.0)).clamp(0.0, 1.0);
    [tail, 0.5, 1.0 - tail].map(|share| quantile(&mut values, rank(share)))
}

struct Sampler<'a> {
    function: &'a Function<'a>,
    densities: &'a [Density],
    moments: Vec<(f64, f64)>,
    centre: &'a [f64],
    effects: Effects<'a>,
    tail: f64,
    measured: usize,
}

/// The draws of one answer, with its linear part at each.
#[derive(Clone, Default)]
struct Draws {
    values: Vec<f64>,
    linear: Vec<f64>,
}

/// `centre` is a likely place. `share` lies between 0 and 1. Only the first `measured` answers
/// must reach their precision; the others may be counts, whose quantiles jump.
pub fn quantiles(
    function: &Function<'_>,
    densities: &[Density],
    centre: &[f64],
    share: f64,
    measured: usize,
) -> Result<Quantiles> {
    let at_centre = function(centre)?;
    let bulk = |density: &Density| Interval::new(density.quantile(0.1), density.quantile(0.9));
    let sides: Vec<Interval> = densities.iter().map(bulk).collect();

    let mut effects = Effects::new(&sides, centre, &at_centre);
    if densities.len() <= MOST_SLOPES || at_centre.len() > FEW_ANSWERS {
        let alone = |index: usize| Effects::place(&sides, centre, index);
        evaluate_all(function, 2 * sides.len(), &alone, &mut |index, answers| {
            effects.note(index, &answers)
        })?;
    }

    let sampler = Sampler {
        function,
        densities,
        moments: densities.iter().map(Density::moments).collect(),
        centre,
        effects,
        tail: (1.0 - share) / 2.0,
        measured,
    };
    sampler.quantiles()
}

impl Sampler<'_> {
    fn place(&self, draw: usize) -> Vec<f64> {
        let shares = shares(draw % SEQUENCES, draw / SEQUENCES, self.densities.len());
        let value = |(density, share): (&Density, f64)| density.quantile(share);
        self.densities.iter().zip(shares).map(value).collect()
    }

    fn quantiles(&self) -> Result<Quantiles> {
        let count = self.effects.at_centre.len();
        let linear = |answer: usize| work::proceed().map(|()| self.of_linear_part(answer));
        let mut found: Vec<[f64; 3]> = (0..count).try_in_parallel(linear)?;

        let mut is_linear = vec![true; count];
        evaluate_all(
            self.function,
            ((TESTED_BEYOND / self.tail) as usize).clamp(256, MOST_DRAWS),
            &|draw| self.place(draw),
            &mut |draw, answers| {
                self.effects
                    .test_linearity(&self.place(draw), &answers, &mut is_linear)
            },
        )?;
        let curved: Vec<usize> = (0..count).filter(|&answer| !is_linear[answer]).collect();

        let mut missing = vec![0.0; count];
        let mut is_settled = true;
        let mut draws = vec![Draws::default(); curved.len()];
        let most = (MOST_KEPT / curved.len().max(1)).clamp(512, MOST_DRAWS);
        let mut wanted = ((BEYOND / self.tail).min(1e9) as usize)
            .max(512)
            .next_power_of_two();
        while !curved.is_empty() {
            self.draw_up_to(wanted.min(most), &curved, &mut draws)?;
            let estimate = |(&answer, draws): (&usize, &Draws)| self.estimate(draws, found[answer]);
            let estimates: Vec<_> = curved.par_iter().zip(&draws).map(estimate).collect();

            is_settled = wanted <= most
                && curved
                    .iter()
                    .zip(&estimates)
                    .all(|(&answer, (_, is_precise))| *is_precise || answer >= self.measured);
            if is_settled || wanted >= most {
                for ((&answer, draws), (ends, _)) in curved.iter().zip(&draws).zip(estimates) {
                    let absent = draws.values.iter().filter(|value| value.is_nan()).count();
                    missing[answer] = absent as f64 / draws.values.len() as f64;
                    found[answer] = ends;
                }
                break;
            }
            wanted *= 2;
        }

        Ok(Quantiles {
            intervals: found
                .iter()
                .map(|&[low, _, high]| Interval::new(low, high))
                .collect(),
            medians: found.iter().map(|&[_, median, _]| median).collect(),
            missing,
            is_settled,
        })
    }

    fn draw_up_to(&self, total: usize, answers: &[usize], draws: &mut [Draws]) -> Result<()> {
        let done = draws[0].values.len();
        let with_linear_parts = |place: &[f64]| {
            let values = (self.function)(place)?;
            let both = |&answer: &usize| [values[answer], self.effects.predicted(answer, place)];
            Ok(answers.iter().flat_map(both).collect())
        };

        let place = |draw: usize| self.place(done + draw);
        evaluate_all(
            &with_linear_parts,
            total - done,
            &place,
            &mut |draw, pairs| {
                for (draws, &[value, linear]) in draws.iter_mut().zip(pairs.as_chunks().0) {
                    draws.values.push(value);
                    draws.linear.push(linear);
                }
                work::report((done + draw) as f64 / total as f64);
            },
        )
    }

    /// The quantiles of the draws, and whether they are precise enough. They are corrected by
    /// the known error in those of the linear part, if the sequences then agree better.
    fn estimate(&self, draws: &Draws, of_linear_part: [f64; 3]) -> ([f64; 3], bool) {
        let of = |first: usize, step: usize, corrects: bool| {
            let own =
                |values: &[f64]| ends(values[first..].iter().copied().step_by(step), self.tail);
            let mut ends = own(&draws.values);
            if corrects {
                let drawn = own(&draws.linear);
                (0..3).for_each(|k| ends[k] += of_linear_part[k] - drawn[k]);
            }
            ends
        };
        let error = |corrects: bool| {
            let each: Vec<[f64; 3]> = (0..SEQUENCES).map(|k| of(k, SEQUENCES, corrects)).collect();
            let variance = |end: usize| {
                let mean = each
                    .iter()
                    .map(|ends| ends[end] / SEQUENCES as f64)
                    .sum::<f64>();
                let squares = each.iter().map(|ends| (ends[end] - mean).powi(2));
                squares.sum::<f64>() / (SEQUENCES * (SEQUENCES - 1)) as f64
            };
            variance(0).max(variance(2)).sqrt()
        };

        let is_whole = !draws.values.iter().any(|value| value.is_nan());
        let corrects = is_whole && error(true) < error(false);
        let seen = Interval::spanning(draws.values.iter().copied());
        let ends = of(0, 1, corrects).map(|end| if corrects { seen.clamp(end) } else { end });
        let allowed = PRECISION * (ends[2] - ends[0]) + 1e-12 * ends[1].abs();
        (
            ends,
            error(corrects)
                .partial_cmp(&allowed)
                .is_none_or(|order| order.is_le()),
        )
    }

    /// Terms that are each a small part of the variance add up to a normal one, and the
    /// others are drawn.
    fn of_linear_part(&self, answer: usize) -> [f64; 3] {
        let is_one_of_few = self.effects.at_centre.len() <= FEW_ANSWERS;
        let (small, beyond) = if is_one_of_few {
            (0.005, 400.0)
        } else {
            (0.03, 50.0)
        };

        let effects = &self.effects.on[answer];
        let variance = |slope: f64, number: usize| slope * slope * self.moments[number].1;
        let total: f64 = effects
            .iter()
            .map(|effect| variance(effect.slope, effect.number))
            .sum();

        let mut base = self.effects.at_centre[answer];
        let mut rest = 0.0;
        let mut drawn = Vec::new();
        for effect in effects {
            let own = variance(effect.slope, effect.number);
            if own > small * total && !matches!(self.densities[effect.number], Density::Normal) {
                drawn.push(effect);
            } else {
                base += effect.slope * (self.moments[effect.number].0 - self.centre[effect.number]);
                rest += own;
            }
        }

        let sum = |shares: &mut dyn Iterator<Item = f64>| {
            let mut sum = base;
            for (effect, share) in drawn.iter().zip(&mut *shares) {
                let value = self.densities[effect.number].quantile(share);
                sum += effect.slope * (value - self.centre[effect.number]);
            }
            let normal = shares
                .next()
                .filter(|_| rest > 0.0)
                .map_or(0.0, normal_quantile);
            sum + rest.sqrt() * normal
        };

        // One term has its quantiles in closed form.
        if drawn.len() + usize::from(rest > 0.0) <= 1 {
            let mut ends =
                [self.tail, 0.5, 1.0 - self.tail].map(|share| sum(&mut std::iter::once(share)));
            ends.sort_by(f64::total_cmp);
            return ends;
        }
        let count = ((beyond / self.tail).min(2e6) as usize).max(40 * beyond as usize);
        let draw = |index: usize| sum(&mut shares(SEQUENCES, index, drawn.len() + 1));
        ends((0..count.next_power_of_two()).map(draw), self.tail)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzzy::{Item, Kind, Layout};

    fn uniform() -> Density {
        let layout = Layout::new(Kind::with_id("trapezoid").unwrap(), 1);
        Density::of(&Item::new(layout, &[0.0, 0.0, 1.0, 1.0]).into()).unwrap()
    }

    #[track_caller]
    fn assert_interval(
        count: usize,
        share: f64,
        [low, high]: [f64; 2],
        function: fn(&[f64]) -> f64,
    ) {
        let function = |place: &[f64]| Ok(vec![function(place)]);
        let found = quantiles(
            &function,
            &vec![uniform(); count],
            &vec![0.5; count],
            share,
            1,
        )
        .unwrap();
        let interval = found.intervals[0];
        let miss = (interval.low - low).abs().max((interval.high - high).abs());
        assert!(
            found.is_settled && miss <= 0.02 * (high - low),
            "{interval:?}"
        );
    }

    #[test]
    fn a_sum_of_two_is_triangular() {
        let end = 0.05_f64.sqrt();
        assert_interval(2, 0.95, [end, 2.0 - end], |x| x[0] + x[1]);
    }

    #[test]
    fn a_long_sum_is_normal() {
        let half = 2.5758 * (2000.0_f64 / 12.0).sqrt();
        assert_interval(2000, 0.99, [1000.0 - half, 1000.0 + half], |x| {
            x.iter().sum()
        });
    }

    #[test]
    fn a_maximum_has_the_power_of_the_share() {
        let ends = [0.025_f64, 0.975].map(|share| share.powf(0.2));
        assert_interval(5, 0.95, ends, |x| x.iter().copied().fold(0.0, f64::max));
    }

    #[test]
    fn a_square_about_the_centre_has_no_linear_part() {
        assert_interval(1, 0.9, [0.025 * 0.025, 0.475 * 0.475], |x| {
            (x[0] - 0.5).powi(2)
        });
    }

    #[test]
    fn missing_answers_are_counted() {
        let partial = |x: &[f64]| Ok(vec![if x[0] < 0.7 { x[0] } else { f64::NAN }]);
        let found = quantiles(&partial, &[uniform()], &[0.5], 0.9, 1).unwrap();
        assert!((found.missing[0] - 0.3).abs() < 0.01);
        assert!((found.intervals[0].high - 0.665).abs() < 0.01);
    }
}
