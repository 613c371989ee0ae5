//! The least and the greatest value of each answer over a box.
//!
//! Each number's own effect points to a corner, which is the end of a monotone answer's
//! range. A climb from there confirms it or does better, and scattered places check both.

use super::Function;
use super::climb::Climb;
use super::effects::{Effect, Effects};
use super::trials::{Extreme, Goal, Trials, along};
use crate::base::random::{Random, scrambled};
use crate::base::sorting::SortByNumber;
use crate::base::{Interval, Result};
use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

/// Places along each side of a thorough search's grid, by the number of sides.
const GRID: [usize; 9] = [1, 257, 33, 11, 7, 5, 3, 3, 3];
/// Among more answers than this, one that proves linear is not searched.
const FEW_ANSWERS: usize = 8;
/// With no more numbers than this, an answer that is not monotone is climbed from several starts.
const FEW_NUMBERS: usize = 24;
const STARTS: usize = 4;
const MOST_SCATTERED: usize = 64;
/// With at most this many idle numbers, every corner is tried.
const FEW_IDLE: usize = 8;
/// A search gives up after this many evaluations for each number, or when it has computed
/// this many single answers.
const EVALUATIONS_A_NUMBER: usize = 1500;
const MOST_COMPUTED: usize = 40_000_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// At most ten evaluations a number, unless they show that the answer is not monotone.
    Frugal,
    /// Also corners of the numbers that change nothing alone, as a clearance does not until
    /// several parts are at their limits.
    Wary,
    /// And a grid over a box of up to eight sides, for a cheap function that may hide a peak.
    Thorough,
}

pub struct Extremes {
    /// The least and the greatest value of each answer.
    pub each: Vec<[Extreme; 2]>,
    /// False if the search gave up while it was still gaining.
    pub is_settled: bool,
}

impl Extremes {
    pub fn ranges(&self) -> impl Iterator<Item = Interval> + '_ {
        let range = |[least, greatest]: &[Extreme; 2]| Interval::new(least.value, greatest.value);
        self.each.iter().map(range)
    }
}

/// `centre` lies in the box. A side may have no width.
pub fn extremes(
    function: &Function<'_>,
    sides: &[Interval],
    centre: &[f64],
    effort: Effort,
) -> Result<Extremes> {
    let free: Vec<usize> = (0..sides.len())
        .filter(|&i| sides[i].width() > 0.0)
        .collect();
    let whole = |part: &[f64]| {
        let mut place = centre.to_vec();
        for (&number, &value) in free.iter().zip(part) {
            place[number] = value;
        }
        place
    };

    // A box of few sides has few corners, and every stage visits them.
    let known: Mutex<HashMap<Vec<u64>, Vec<f64>>> = Mutex::default();
    let of_free = |part: &[f64]| {
        if free.len() == sides.len() && free.len() > 2 {
            return function(part);
        }
        let is_corner = free.len() <= 2
            && (free.iter().zip(part)).all(|(&i, value)| sides[i].ends().contains(value));
        let key: Vec<u64> = part.iter().map(|value| value.to_bits()).collect();
        if let Some(answers) = known.lock().ok().and_then(|known| known.get(&key).cloned()) {
            return Ok(answers);
        }
        let answers = function(&whole(part))?;
        if is_corner && let Ok(mut known) = known.lock() {
            known.insert(key, answers.clone());
        }
        Ok(answers)
    };

    let free_sides: Vec<Interval> = free.iter().map(|&i| sides[i]).collect();
    let free_centre: Vec<f64> = free.iter().map(|&i| centre[i]).collect();
    let mut found = search(&of_free, &free_sides, &free_centre, effort)?;
    if free.len() < sides.len() && found.each.len() <= FEW_ANSWERS {
        for extreme in found.each.iter_mut().flatten() {
            extreme.place = whole(&extreme.place).into();
        }
    } else if free.len() < sides.len() {
        found
            .each
            .iter_mut()
            .flatten()
            .for_each(|extreme| extreme.place = [].into());
    }
    Ok(found)
}

fn search(
    function: &Function<'_>,
    sides: &[Interval],
    centre: &[f64],
    effort: Effort,
) -> Result<Extremes> {
    let at_centre = function(centre)?;
    let count = sides.len();
    let affordable = MOST_COMPUTED / at_centre.len().max(1);
    let wanted = (EVALUATIONS_A_NUMBER * count + 20_000) * at_centre.len().clamp(1, FEW_ANSWERS);
    let budget = 3 * count + affordable.min(wanted);
    let mut trials = Trials::new(function, sides, centre, &at_centre, budget);
    if count == 0 {
        return Ok(Extremes {
            each: trials.extremes,
            is_settled: true,
        });
    }

    let mut effects = Effects::new(sides, centre, &at_centre);
    let alone = |index: usize| Effects::place(sides, centre, index);
    trials.run(2 * count, &alone, &mut |index, answers| {
        effects.note(index, answers)
    })?;

    let mut is_linear = vec![at_centre.len() > FEW_ANSWERS; at_centre.len()];
    let probes = (2 * count).clamp(4, MOST_SCATTERED);
    trials.run(
        probes,
        &|index| scattered(sides, index),
        &mut |index, answers| {
            if index < STARTS + 2 {
                effects.test_linearity(&scattered(sides, index), answers, &mut is_linear);
            }
        },
    )?;

    let grid = GRID.get(count).filter(|_| effort == Effort::Thorough);
    if let Some(&places) = grid {
        let place = |index: usize| on_grid(sides, places, index);
        trials.run(places.pow(count as u32), &place, &mut |_, _| {})?;
    }

    let searched = (0..at_centre.len()).filter(|&answer| !is_linear[answer]);
    let goals: Vec<Goal> = searched
        .flat_map(|answer| [0, 1].map(|end| Goal { answer, end }))
        .collect();
    let corners = Corners {
        effects: &effects,
        sides,
        centre,
    };
    let reached_corners = corners.visit(&mut trials, &goals)?;

    for &goal in &goals {
        if effort != Effort::Frugal && at_centre.len() <= FEW_ANSWERS {
            corners.visit_idle(&mut trials, goal)?;
        }
        if !trials.is_exhausted() {
            reach_for(&mut trials, &corners, goal, grid.copied())?;
        }
    }

    let is_settled = reached_corners && !trials.is_exhausted();
    let mut each = trials.extremes;
    for answer in (0..each.len()).filter(|&answer| is_linear[answer] || !reached_corners) {
        let [least, greatest] = &mut each[answer];
        let sum = effects.summed(answer);
        least.value = least.value.min(sum.low);
        greatest.value = greatest.value.max(sum.high);
        [least.place, greatest.place] = [[].into(), [].into()];
    }
    Ok(Extremes { each, is_settled })
}

/// The corners to which the numbers' own effects point.
struct Corners<'a> {
    effects: &'a Effects<'a>,
    sides: &'a [Interval],
    centre: &'a [f64],
}

impl Corners<'_> {
    /// Each number that helps the goal, with the end at which it does.
    fn moves(&self, goal: Goal) -> Vec<(usize, usize)> {
        let helps = |effect: &Effect| {
            let [low, high] = effect.changes.map(|change| goal.height(change));
            (low.max(high) >= 0.0).then_some((effect.number, usize::from(high > low)))
        };
        self.effects.on[goal.answer]
            .iter()
            .filter_map(helps)
            .collect()
    }

    fn place(&self, goal: Goal) -> Vec<f64> {
        let mut place = self.centre.to_vec();
        for (number, end) in self.moves(goal) {
            place[number] = self.sides[number].ends()[end];
        }
        place
    }

    /// Tries that of each goal, unless they are more than the search can afford.
    fn visit(&self, trials: &mut Trials<'_>, goals: &[Goal]) -> Result<bool> {
        let mut seen = HashSet::new();
        let is_new = |goal: &&Goal| seen.insert(self.moves(**goal));
        let distinct: Vec<Goal> = goals.iter().filter(is_new).copied().collect();
        if trials.spent + distinct.len() > trials.budget {
            return Ok(false);
        }

        trials.run(distinct.len(), &|k| self.place(distinct[k]), &mut |_, _| {})?;
        Ok(true)
    }

    /// From the goal's corner, moves the numbers that have no effect alone. If they are many,
    /// they all go to one end but for one.
    fn visit_idle(&self, trials: &mut Trials<'_>, goal: Goal) -> Result<()> {
        let mut idle: Vec<usize> = (0..self.sides.len()).collect();
        let effects = &self.effects.on[goal.answer];
        idle.retain(|number| {
            effects
                .binary_search_by_key(number, |own| own.number)
                .is_err()
        });

        let are_few = idle.len() <= FEW_IDLE;
        let corner = self.place(goal);
        let place = |index: usize| {
            let mut place = corner.clone();
            for (k, &number) in idle.iter().enumerate() {
                let end = if are_few {
                    index >> k
                } else {
                    index + usize::from(k == index / 2)
                };
                place[number] = self.sides[number].ends()[end % 2];
            }
            place
        };
        let count = if are_few {
            1 << idle.len()
        } else {
            2 * idle.len()
        };
        trials.run(
            if idle.is_empty() { 0 } else { count },
            &place,
            &mut |_, _| {},
        )
    }
}

/// Climbs from the best place so far, and from others if the answer is not monotone.
fn reach_for(
    trials: &mut Trials<'_>,
    corners: &Corners<'_>,
    goal: Goal,
    grid: Option<usize>,
) -> Result<()> {
    let Corners {
        effects,
        sides,
        centre,
    } = *corners;
    let turns = effects.on[goal.answer].iter().any(Effect::turns);
    if turns {
        let height = goal.height(effects.at_centre[goal.answer]);
        let mut climb = Climb::new(trials, goal, centre.to_vec(), height);
        climb.settle_in_turn()?;
    }

    let best = trials.best(goal).clone();
    let corner = corners.place(goal);
    let agrees = |&(number, _): &(usize, usize)| best.place[number] == corner[number];
    let was_foreseen = corners.moves(goal).iter().all(agrees);

    let mut climb = Climb::new(trials, goal, best.place.to_vec(), goal.height(best.value));
    let has_climbed = climb.run(turns)?;

    if (turns || has_climbed || !was_foreseen) && sides.len() <= FEW_NUMBERS {
        let place = |k: usize| scattered(sides, MOST_SCATTERED + k);
        let heights = trials.heights(goal, MOST_SCATTERED, &place)?;
        let mut order: Vec<usize> = (0..heights.len()).collect();
        order.sort_by_number(|&index| -heights[index]);
        order.dedup_by_key(|k| heights[*k]);
        for &k in order.iter().take(STARTS) {
            Climb::new(trials, goal, place(k), heights[k]).run(turns)?;
        }
    }

    if let Some(places) = grid {
        let best = trials.best(goal).clone();
        let mut climb = Climb::new(trials, goal, best.place.to_vec(), goal.height(best.value));
        climb.refine(1.0 / places as f64)?;
    }
    Ok(())
}

/// The lowest corner, the highest, and then inner places and corners by turns.
fn scattered(sides: &[Interval], index: usize) -> Vec<f64> {
    let mut random = Random::seeded(index as u64);
    let mut share = || match index {
        0 | 1 => index as f64,
        _ if index.is_multiple_of(2) || sides.len() <= 2 => random.uniform(),
        _ => random.uniform().round(),
    };
    sides.iter().map(|&side| along(side, share())).collect()
}

fn on_grid(sides: &[Interval], places: usize, mut index: usize) -> Vec<f64> {
    let coordinate = |&side: &Interval| {
        let share = (index % places) as f64 / (places - 1) as f64;
        index /= places;
        along(side, share)
    };
    sides.iter().map(coordinate).collect()
}

/// A part of each answer's range, from about so many `evaluations`. If they are too few
/// to move each number alone, the numbers move in groups.
pub fn glance(
    function: &Function<'_>,
    sides: &[Interval],
    centre: &[f64],
    evaluations: usize,
) -> Result<Vec<Interval>> {
    let groups = sides.len().min(evaluations / 3).max(1);
    let of_groups = |shifts: &[f64]| {
        let value = |(number, side): (usize, &Interval)| {
            let sign = if scrambled(number).is_multiple_of(2) {
                1.0
            } else {
                -1.0
            };
            match sign * shifts[number % groups] {
                0.0 => centre[number],
                shift => side.ends()[usize::from(shift > 0.0)],
            }
        };
        function(&sides.iter().enumerate().map(value).collect::<Vec<f64>>())
    };

    let sides = &vec![Interval::new(-1.0, 1.0); groups];
    let centre = &vec![0.0; groups];
    let at_centre = of_groups(centre)?;
    let mut trials = Trials::new(
        &of_groups,
        sides,
        centre,
        &at_centre,
        evaluations + 2 * FEW_ANSWERS,
    );

    let mut effects = Effects::new(sides, centre, &at_centre);
    let alone = |index: usize| Effects::place(sides, centre, index);
    trials.run(2 * groups, &alone, &mut |index, answers| {
        effects.note(index, answers)
    })?;

    let some = (0..at_centre.len()).step_by(at_centre.len().div_ceil(FEW_ANSWERS).max(1));
    let goals: Vec<Goal> = some
        .flat_map(|answer| [0, 1].map(|end| Goal { answer, end }))
        .collect();
    let corners = Corners {
        effects: &effects,
        sides,
        centre,
    };
    corners.visit(&mut trials, &goals)?;
    Ok((0..at_centre.len())
        .map(|answer| trials.range(answer))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    fn range(sides: &[Interval], function: impl Fn(&[f64]) -> f64 + Sync) -> (Interval, usize) {
        let calls = AtomicUsize::new(0);
        let counted = |place: &[f64]| {
            calls.fetch_add(1, Relaxed);
            Ok(vec![function(place)])
        };
        let centre: Vec<f64> = sides.iter().map(|side| side.middle()).collect();
        let found = extremes(&counted, sides, &centre, Effort::Frugal).unwrap();
        assert!(found.is_settled);
        (found.ranges().next().unwrap(), calls.into_inner())
    }

    #[track_caller]
    fn assert_near(found: Interval, [low, high]: [f64; 2]) {
        let miss = (found.low - low).abs().max((found.high - high).abs());
        assert!(miss <= 1e-5 * (high - low), "{found:?} for {low} to {high}");
    }

    #[test]
    fn a_monotone_answer_is_exact_in_ten_evaluations_a_number() {
        for count in [1, 2, 3, 7, 40] {
            let sides = vec![Interval::new(1.0, 2.0); count];
            let ratio = |x: &[f64]| {
                let factor = |(i, x): (usize, &f64)| if i % 2 == 0 { *x } else { 1.0 / x };
                x.iter().enumerate().map(factor).product()
            };
            let (found, calls) = range(&sides, ratio);
            let ends = [
                0.5_f64.powi(count as i32 / 2),
                2.0_f64.powi((count as i32 + 1) / 2),
            ];
            assert_eq!(found.ends(), ends);
            assert!(calls <= 10 * count, "{calls} for {count}");
        }
    }

    #[test]
    fn numbers_that_matter_only_together_are_found() {
        let sides = [(4.0, 16.0), (4.5, 5.5), (4.5, 5.5)].map(|(a, b)| Interval::new(a, b));
        let signed = |x: &[f64]| x[0].max(x[1]).max(10.0 - x[2]);
        assert_near(range(&sides, signed).0, [4.5, 16.0]);
    }

    #[test]
    fn an_extreme_inside_the_box_is_found() {
        let sides = vec![Interval::UNIT; 60];
        let bowl = |x: &[f64]| {
            x.iter()
                .enumerate()
                .map(|(i, x)| (i + 1) as f64 * (x - 0.3).powi(2))
                .sum()
        };
        assert_near(range(&sides, bowl).0, [0.0, 0.49 * 1830.0]);
    }

    #[test]
    fn a_string_is_pulled_taut_and_into_its_longest_zigzag() {
        let sides: Vec<Interval> = (0..50)
            .map(|i| Interval::new(-1.0, 1.0 + 0.5 * f64::from(i % 2)))
            .collect();
        let length = |y: &[f64]| {
            y.windows(2)
                .map(|pair| (pair[1] - pair[0]).hypot(1.0))
                .sum()
        };
        assert_near(range(&sides, length).0, [49.0, 49.0 * 2.5_f64.hypot(1.0)]);
    }

    #[test]
    fn a_saddle_at_the_centre_is_left() {
        let sides = [Interval::new(-1.0, 1.0); 4];
        assert_near(range(&sides, |x| x[0] * x[1] - x[2] * x[3]).0, [-2.0, 2.0]);
    }

    #[test]
    fn an_answer_that_ends_is_followed_to_its_edge() {
        let (found, _) = range(
            &[Interval::UNIT],
            |x| if x[0] < 0.8 { x[0] } else { f64::NAN },
        );
        assert_near(found, [0.0, 0.8]);
    }

    #[test]
    fn many_linear_answers_need_no_search_of_their_own() {
        let calls = AtomicUsize::new(0);
        let steps = |x: &[f64]| {
            calls.fetch_add(1, Relaxed);
            Ok(x.windows(2).map(|pair| pair[1] - 2.0 * pair[0]).collect())
        };
        let found = extremes(&steps, &[Interval::UNIT; 100], &[0.5; 100], Effort::Frugal).unwrap();
        found
            .ranges()
            .for_each(|range| assert_near(range, [-2.0, 1.0]));
        assert!(calls.into_inner() < 300);
    }
}
