//! The x at which the band between a curve's tracks holds a height.

use super::Shape;
use super::crossings::{Feature, Relief};
use super::finder::params_with_turns;
use crate::base::{Interval, Result};
use crate::fuzzy::definition::Pair;
use crate::fuzzy::{Array, Item, Layout};

/// The x of each crisp crossing, with what is in doubt about them.
pub struct Inverse {
    pub each: Vec<Item>,
    /// The x of each crisp crossing that only some curves of the band have.
    pub partial: Vec<f64>,
    /// Where the band holds the height though the crisp curve does not.
    pub others: Vec<Interval>,
}

/// A run of parameters over which the band holds the height.
struct Stretch {
    params: Interval,
    x: Interval,
    /// Whether the band is all below the height on one side of it and all above on the other.
    is_crossed: bool,
}

struct Strip<'a> {
    curve: &'a Shape,
    /// The points of the curve wherever a track meets a level or turns, and halfway between.
    params: Vec<f64>,
    points: Array,
    slack: f64,
}

/// `crossings` are those of the crisp track with the crisp `y`.
pub fn inverse(curve: &Shape, y: &Item, crossings: &[Feature]) -> Result<Inverse> {
    let kind = curve.layout().kind.without_grades().joined(y.layout.kind)?;
    let y = y.widened(Layout::new(kind, 1));
    let strip = Strip::new(curve, &y, crossings)?;

    let crisp = |found: &Feature| Item::crisp_from(&found.point[..1]).widened(y.layout);
    let mut inverse = Inverse {
        each: crossings.iter().map(crisp).collect(),
        partial: Vec::new(),
        others: Vec::new(),
    };
    for pair in kind.pairs().filter(|pair| pair.left < pair.right) {
        let is_outermost = pair == kind.outermost();
        let stretches = strip.stretches(&y, pair);
        let mut is_taken = vec![false; stretches.len()];

        for (crossing, x) in crossings.iter().zip(&mut inverse.each) {
            let index = stretches.partition_point(|stretch| stretch.params.high < crossing.t);
            let Some(stretch) = stretches.get(index) else {
                continue;
            };
            is_taken[index] = true;
            x.row_mut()[pair.left] = stretch.x.low;
            x.row_mut()[pair.right] = stretch.x.high;
            if is_outermost && !stretch.is_crossed && stretch.x.width() > 0.0 {
                inverse.partial.push(crossing.point[0]);
            }
        }
        let untaken = stretches
            .iter()
            .zip(is_taken)
            .filter(|(_, is_taken)| is_outermost && !is_taken);
        inverse.others.extend(untaken.map(|(stretch, _)| stretch.x));
    }

    for x in &mut inverse.each {
        *x = Item::enclosing(kind, x.row());
    }
    Ok(inverse)
}

impl<'a> Strip<'a> {
    fn new(curve: &'a Shape, y: &Item, crossings: &[Feature]) -> Result<Self> {
        let mut levels = y.row().to_vec();
        levels.dedup();

        let mut edges: Vec<f64> = crossings.iter().map(|found| found.t).collect();
        let mut slack = 0.0_f64;
        for track in curve.form.tracks()? {
            let relief = Relief::new(&track)?;
            for &level in &levels {
                for found in relief.crossings(level)? {
                    // Far from the origin, the rounding of x leaves a crossing off its level.
                    slack = slack.max(2.0 * (found.point[1] - level).abs());
                    edges.push(found.t);
                }
            }
            edges.extend(if curve.graph {
                curve.domain(0).ends().to_vec()
            } else {
                params_with_turns(&track, 0)?
            });
            slack = slack.max(100.0 * relief.slack());
        }
        edges.sort_by(f64::total_cmp);
        edges.dedup();

        let halves = edges
            .array_windows()
            .flat_map(|&[from, to]| [from, from.midpoint(to)]);
        let params: Vec<f64> = halves.chain(edges.last().copied()).collect();
        Ok(Self {
            points: curve.sample(&[&params])?,
            curve,
            params,
            slack,
        })
    }

    /// The stretches of the tracks within `pair`, and the heights between that pair of `y`.
    fn stretches(&self, y: &Item, pair: Pair) -> Vec<Stretch> {
        let wanted = Interval::new(y.row()[pair.left], y.row()[pair.right]).padded(self.slack);
        let tracks = |i: usize| {
            let layout = self.points.layout;
            let row = self.points.row(i);
            (pair.left..=pair.right)
                .map(move |track| layout.widened_track(row, y.layout.kind, track))
        };
        // −1 where the band is below the heights, 1 where above, and 0 where it holds one.
        let side = |i: usize| {
            let band = Interval::spanning(tracks(i).map(|point| point[1]));
            i8::from(band.low > wanted.high) - i8::from(band.high < wanted.low)
        };

        let indexes: Vec<usize> = (0..self.params.len()).collect();
        let last = indexes.len() - 1;
        let stretch = |run: &[usize]| {
            let (first, end) = (run[0], run[run.len() - 1]);
            let reached = |&i: &usize| {
                // A box holds the height across its width, and a track only where it lies.
                let counts =
                    move |y: f64| self.curve.boxed || i == 0 || i == last || wanted.contains(y);
                tracks(i)
                    .filter(move |point| counts(point[1]))
                    .map(|point| point[0])
            };
            Stretch {
                params: Interval::new(self.params[first], self.params[end]),
                x: Interval::spanning(run.iter().flat_map(reached)),
                is_crossed: side(first.saturating_sub(1)) * side(last.min(end + 1)) < 0,
            }
        };

        let runs = indexes.chunk_by(|&a, &b| side(a) == side(b));
        let stretches = runs.filter(|run| side(run[0]) == 0).map(stretch);
        stretches
            .filter(|stretch| stretch.x.low <= stretch.x.high)
            .collect()
    }
}
