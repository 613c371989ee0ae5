//! The extension principle for a function that can only be evaluated: a search
//! of the box that each cut of its arguments spans.

use super::{Item, Layout};
use crate::base::{Interval, Result, fail};

/// Places along each side of the box, by the number of arguments with a spread.
const GRID: [usize; 9] = [1, 257, 33, 11, 7, 5, 3, 3, 3];
pub const MOST_UNCERTAIN: usize = GRID.len() - 1;
/// A climb ends at steps of this share of a side, or after this many sweeps.
const FINEST: f64 = 1e-9;
const MOST_SWEEPS: usize = 400;

/// Crisp numbers to a crisp number or point.
pub type Function<'a> = dyn FnMut(&[f64]) -> Result<Item> + 'a;

/// The range of each coordinate of `function` over each pair of tracks.
pub fn extend(function: &mut Function<'_>, numbers: &[Item]) -> Result<Item> {
    let mut layouts = numbers.iter().map(|number| number.layout);
    let layout = layouts.try_fold(Layout::NUMBER, Layout::joined)?;
    let numbers: Vec<Item> = numbers
        .iter()
        .map(|number| number.widened(layout))
        .collect();
    let has_spread = |number: &&Item| number.row().first() != number.row().last();
    let uncertain = numbers.iter().filter(has_spread).count();
    if uncertain > MOST_UNCERTAIN {
        fail!("`extend` searches at most {MOST_UNCERTAIN} numbers with a spread, not {uncertain}");
    }

    let peaks: Vec<f64> = numbers.iter().map(|number| number.crisp()[0]).collect();
    let peak = function(&peaks)?;
    let mut checked = |place: &[f64]| {
        let value = function(place)?;
        peak.layout.joined(value.layout).map(|_| value)
    };

    // Each range grows from the one within it, so the cuts nest.
    let mut ranges: Vec<Interval> = peak.row().iter().map(|&x| Interval::new(x, x)).collect();
    let mut coordinates = vec![Item::zero(layout); ranges.len()];
    for pair in layout.kind.pairs() {
        let side = |number: &Item| Interval::new(number.row()[pair.left], number.row()[pair.right]);
        let sides: Vec<Interval> = numbers.iter().map(side).collect();
        search(&mut checked, &sides, &mut ranges)?;
        for (coordinate, range) in coordinates.iter_mut().zip(&ranges) {
            coordinate.row_mut()[pair.left] = range.low;
            coordinate.row_mut()[pair.right] = range.high;
        }
    }
    Ok(Item::from_coordinates(&coordinates)?.with_crs(peak.crs))
}

struct Trial {
    place: Vec<f64>,
    value: Item,
}

/// Widens `ranges` by a grid over the box, and a climb from each extreme of it.
fn search(function: &mut Function<'_>, sides: &[Interval], ranges: &mut [Interval]) -> Result<()> {
    let free: Vec<usize> = (0..sides.len())
        .filter(|&i| sides[i].low < sides[i].high)
        .collect();
    let count = GRID[free.len()];
    let mut trials = Vec::new();
    for mut index in 0..count.pow(free.len() as u32) {
        let mut place: Vec<f64> = sides.iter().map(|side| side.low).collect();
        for &i in &free {
            let share = (index % count) as f64 / (count - 1) as f64;
            place[i] = sides[i].clamp(sides[i].low * (1.0 - share) + sides[i].high * share);
            index /= count;
        }
        let value = function(&place)?;
        trials.push(Trial { place, value });
    }

    for (axis, range) in ranges.iter_mut().enumerate() {
        for sign in [-1.0, 1.0] {
            let height = |value: &Item| sign * value.row()[axis];
            let by_height = |a: &&Trial, b: &&Trial| height(&a.value).total_cmp(&height(&b.value));
            let Some(start) = trials.iter().max_by(by_height) else {
                continue;
            };
            let mut height_at = |place: &[f64]| function(place).map(|value| height(&value));
            let top = climb(&mut height_at, sides, &start.place, 1.0 / count as f64)?;
            *range = range.including(sign * top);
        }
    }
    Ok(())
}

/// Steps along each side in turn, and halves the step when none leads higher.
fn climb(
    height_at: &mut dyn FnMut(&[f64]) -> Result<f64>,
    sides: &[Interval],
    start: &[f64],
    mut step: f64,
) -> Result<f64> {
    let mut place = start.to_vec();
    let mut top = height_at(&place)?;
    for _ in 0..MOST_SWEEPS {
        let before = top;
        for (i, side) in sides.iter().enumerate() {
            for share in [-step, step] {
                let from = place[i];
                place[i] = side.clamp(from + (share * side.high - share * side.low));
                let height = if place[i] == from {
                    top
                } else {
                    height_at(&place)?
                };
                if height > top {
                    top = height;
                } else {
                    place[i] = from;
                }
            }
        }
        if top == before {
            step /= 2.0;
        }
        if step < FINEST {
            break;
        }
    }
    Ok(top)
}
