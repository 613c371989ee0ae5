//! The lines of a survey whose rows have been sorted or shuffled.
//!
//! The model leaves out runs of rows to learn what a gap between lines hides. So if the points lie
//! on lines but their order does not follow those, they are numbered anew along them.

use super::levels::Levels;
use super::site::Site;
use crate::base::number::{distance, median};
use crate::base::sorting::SortByNumber;

/// A log steps no farther than this many times the distance to the nearest site.
const LONGEST_STEP: f64 = 3.0;
/// The share of the sites that must lie between their two nearest, for there to be lines.
const IN_LINE: f64 = 0.6;
const SAMPLE: usize = 1000;
/// The sites that a line may go on to, with the site itself.
const NEAR: usize = 5;

/// Answers whether it changed the rows.
pub fn renumber(soundings: &mut [Site], levels: &Levels) -> bool {
    let mut order: Vec<usize> = (0..soundings.len()).collect();
    order.sort_by_number(|&index| soundings[index].row);
    if is_a_log(soundings, &order, levels) || !lie_on_lines(soundings, levels) {
        return false;
    }

    let mut is_seen = vec![false; soundings.len()];
    let mut row = 0.0;
    for start in 0..soundings.len() {
        let mut waiting = vec![start];
        while let Some(index) = waiting.pop() {
            if std::mem::replace(&mut is_seen[index], true) {
                continue;
            }
            soundings[index].row = row;
            row += soundings[index].pings;

            // The nearest is taken first.
            let near = levels.nearest(soundings[index].place, NEAR);
            let known = waiting.len();
            waiting.extend(near.filter(|&next| is_seen.get(next) == Some(&false)));
            waiting[known..].reverse();
        }
    }
    true
}

fn is_a_log(soundings: &[Site], order: &[usize], levels: &Levels) -> bool {
    let step = |&[from, to]: &[usize; 2]| {
        let place = soundings[from].place;
        distance(&place, &soundings[to].place) / levels.distance(place, 2).max(f64::MIN_POSITIVE)
    };
    let sample = order
        .array_windows()
        .step_by(order.len().div_ceil(SAMPLE).max(1));
    let mut steps: Vec<f64> = sample.map(step).collect();
    steps.is_empty() || median(&mut steps) <= LONGEST_STEP
}

fn lie_on_lines(soundings: &[Site], levels: &Levels) -> bool {
    let is_between = |site: &&Site| {
        let others = levels
            .nearest(site.place, NEAR)
            .filter_map(|index| soundings.get(index));
        let [_, a, b, ..] = Vec::from_iter(others)[..] else {
            return false;
        };
        let through = distance(&a.place, &site.place) + distance(&site.place, &b.place);
        distance(&a.place, &b.place) > 0.9 * through
    };
    let sample = soundings.iter().step_by(soundings.len().div_ceil(SAMPLE));
    sample.clone().filter(is_between).count() as f64 >= IN_LINE * sample.count() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Six sections of twelve points, whose rows are given by `row`.
    fn sections(row: fn(usize, usize) -> usize) -> (Vec<Site>, Levels) {
        let site = |index: usize| Site {
            row: row(index / 12, index % 12) as f64,
            ..Site::apart(
                [(index / 12) as f64 / 6.0, (index % 12) as f64 / 100.0],
                0.0,
                0.0,
                0,
            )
        };
        let sites: Vec<Site> = (0..72).map(|index| site(index * 7 % 72)).collect();
        let levels = Levels::new(&sites, 1e-3);
        (sites, levels)
    }

    #[test]
    fn sections_that_were_sorted_by_offset_get_their_rows_back() {
        let (mut sites, levels) = sections(|section, offset| 6 * offset + section);
        assert!(renumber(&mut sites, &levels));
        sites.sort_by_number(|site| site.row);
        for section in sites.chunks(12) {
            assert!(
                section
                    .iter()
                    .all(|site| site.place[0] == section[0].place[0])
            );
        }
    }

    #[test]
    fn a_log_keeps_its_order() {
        let (mut sites, levels) = sections(|section, offset| 12 * section + offset);
        assert!(!renumber(&mut sites, &levels));
    }
}
