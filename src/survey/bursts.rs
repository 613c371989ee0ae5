//! Blunders along a line: the echo jumps away from the bed, and a little later back.
//!
//! A cliff is one jump, and stays. A trench is two, but the lines on either side
//! show it too.

use crate::base::number::{distance, median, quantile};
use crate::fuzzy::Array;
use crate::geo::Place;
use crate::geo::neighbours::Tree;
use rayon::prelude::*;
use std::ops::Range;

/// The slope at a step is the median of so many steps on either side.
const SIDE: usize = 3;
/// The usual unevenness is judged over so many steps.
const BLOCK: usize = 64;
/// A jump is this many times the median unevenness, about six deviations,
const JUMP: f64 = 9.0;
/// and at least this share of the survey's range of heights.
const LEAST_JUMP: f64 = 0.02;
/// The longest burst, in pings. A sounder that has lost the bed may write zeros for longer.
const LONGEST: usize = 100;
/// Between the weakest jumps. It grows with the square of their size.
const LONGEST_WEAK: f64 = 4.0;
/// The length of a long burst, in pings. Two bursts this long are seldom side by side by chance.
const LONG: usize = 6;
/// At a line's end, where no jump back can show.
const LONGEST_AT_END: usize = 10;
/// A step this many times the usual one starts a new line.
const BREAK: f64 = 3.0;
/// Bursts on three lines are one feature if their sizes agree to this share.
pub const ALIKE: f64 = 0.3;
const SAMPLE: usize = 20_000;

#[derive(Clone)]
pub struct Burst {
    pub rows: Range<usize>,
    /// How far it lies above the bed beside it.
    pub rise: f64,
    /// Whether the next lines show it too.
    pub is_real: bool,
}

struct Log<'a> {
    points: &'a Array,
    least_jump: f64,
}

/// None if the points are not in the order of lines. `spacing` is the distance
/// between lines, about.
pub fn find(points: &Array, width: f64, spacing: f64) -> Vec<Burst> {
    let step = |i: usize| distance(&points.place(i - 1), &points.place(i));
    let sample = || (1..points.len()).step_by(points.len().div_ceil(SAMPLE));
    let mut steps: Vec<f64> = sample().map(step).collect();
    if median(&mut steps) > width / 20.0 {
        return Vec::new();
    }
    // Contours keep their height from point to point, and no echo does.
    if 20
        * sample()
            .filter(|&i| points.height(i) != points.height(i - 1))
            .count()
        < steps.len()
    {
        return Vec::new();
    }
    let longest_step = BREAK * quantile(&mut steps, 0.9);

    let mut heights: Vec<f64> = sample().map(|i| points.height(i)).collect();
    let range = quantile(&mut heights, 0.95) - quantile(&mut heights, 0.05);
    let log = Log {
        points,
        least_jump: LEAST_JUMP * range,
    };

    let starts_line = |&i: &usize| step(i) > longest_step || points.group(i) != points.group(i - 1);
    let mut starts = vec![0];
    starts.par_extend((1..points.len()).into_par_iter().filter(starts_line));
    starts.push(points.len());

    let lines = starts.par_windows(2).map(|ends| ends[0]..ends[1]);
    let mut bursts: Vec<Burst> = lines.flat_map_iter(|line| log.bursts(line)).collect();
    confirm(points, &mut bursts, spacing);
    bursts
}

/// A stretch of a line between jumps.
struct Segment {
    rows: Range<usize>,
    /// The pings of it that are not yet set aside.
    pings: usize,
    /// That which leads into it; 0 at the line's start.
    jump: f64,
    /// The least that counts as a jump there.
    least: f64,
}

impl Log<'_> {
    fn bursts(&self, line: Range<usize>) -> Vec<Burst> {
        if line.len() <= 2 * SIDE + 1 {
            return Vec::new();
        }
        let heights: Vec<f64> = line.clone().map(|i| self.points.height(i)).collect();
        let mut segments = self.segments(&heights);

        // The shortest go first, or the bed between two bursts would seem one itself.
        let mut bursts = Vec::new();
        for longest in [1, 2, 4, 8, 16, 32, LONGEST, usize::MAX] {
            segments = without_bursts(segments, &heights, longest, &mut bursts);
        }
        for burst in &mut bursts {
            burst.rows = line.start + burst.rows.start..line.start + burst.rows.end;
        }
        bursts
    }

    fn segments(&self, heights: &[f64]) -> Vec<Segment> {
        let rises: Vec<f64> = heights.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let surprise = |i: usize| {
            let first = i.saturating_sub(SIDE).min(rises.len() - 2 * SIDE - 1);
            let mut around: [f64; 2 * SIDE] =
                std::array::from_fn(|k| rises[first + k + usize::from(first + k >= i)]);
            rises[i] - median(&mut around)
        };
        let surprises: Vec<f64> = (0..rises.len()).map(surprise).collect();

        let mut segments = vec![Segment {
            rows: 0..heights.len(),
            pings: heights.len(),
            jump: 0.0,
            least: 0.0,
        }];
        for start in (0..rises.len()).step_by(BLOCK) {
            let block = start..(start + BLOCK).min(rises.len());
            let judged = &surprises[block.end.saturating_sub(BLOCK)..block.end];
            let mut sizes: Vec<f64> = judged.iter().map(|surprise| surprise.abs()).collect();
            // Depths in coarse steps mostly do not change at all.
            let usual = median(&mut sizes).max(quantile(&mut sizes, 0.8) / 2.0);
            let least = self.least_jump.max(JUMP * usual);

            for i in block.filter(|&i| surprises[i].abs() > least && rises[i].abs() > least) {
                let last = segments.len() - 1;
                segments[last].rows.end = i + 1;
                segments[last].pings = segments[last].rows.len();
                segments.push(Segment {
                    rows: i + 1..heights.len(),
                    pings: heights.len() - i - 1,
                    jump: surprises[i],
                    least,
                });
            }
        }
        segments
    }
}

/// Moves the bursts of up to `longest` pings from `segments` to `bursts`.
fn without_bursts(
    segments: Vec<Segment>,
    heights: &[f64],
    longest: usize,
    bursts: &mut Vec<Burst>,
) -> Vec<Segment> {
    let mut kept: Vec<Segment> = Vec::new();
    let mut segments = segments.into_iter().peekable();
    while let Some(segment) = segments.next() {
        let before = kept.last().map_or(0, |before| before.pings);
        let (after, back) = segments
            .peek()
            .map_or((0, 0.0), |after| (after.pings, after.jump));
        let is_at_end = before == 0 || after == 0;

        let is_silence = heights[segment.rows.clone()]
            .iter()
            .all(|&height| height == 0.0);
        let limit = if is_silence && is_uneven(heights) {
            usize::MAX
        } else if is_at_end {
            LONGEST_AT_END.min((before + after) / 2)
        } else {
            // Rough ground has weak jumps every so often, with real relief between them.
            let strength = segment.jump.abs().min(back.abs()) / segment.least;
            LONGEST
                .min(before + after)
                .min((LONGEST_WEAK * strength * strength) as usize)
        };
        let turns_back = if is_at_end {
            before + after > 0
        } else {
            segment.jump * back < 0.0
        };
        if !turns_back || segment.pings > limit.min(longest) {
            kept.push(segment);
            continue;
        }

        let rise = if is_at_end {
            segment.jump - back
        } else {
            (segment.jump - back) / 2.0
        };
        bursts.push(Burst {
            rows: segment.rows,
            rise,
            is_real: false,
        });

        // What is left of the two jumps is the bed's own change, unless it is as large
        // as one of them.
        let left_over = segment.jump + back;
        match (kept.last_mut(), segments.peek_mut()) {
            (Some(before), Some(after)) if left_over.abs() < segment.jump.abs().min(back.abs()) => {
                before.rows.end = after.rows.end;
                before.pings += after.pings;
                segments.next();
            }
            (Some(_), Some(after)) => after.jump = left_over,
            (None, Some(after)) => after.jump = 0.0,
            (_, None) => {}
        }
    }
    kept
}

/// Whether the line has more than two heights, as a measured one has. A made-up
/// terrace may well lie at exactly 0.
fn is_uneven(heights: &[f64]) -> bool {
    let mut others = heights.iter().filter(|&&height| height != 0.0);
    others
        .next()
        .is_some_and(|first| others.any(|height| height != first))
}

/// Marks each burst that has a like one beside it on the next line. A short one could have that
/// by chance, and needs one on either side.
fn confirm(points: &Array, bursts: &mut [Burst], spacing: f64) {
    let middle = |burst: &Burst| points.place(burst.rows.start.midpoint(burst.rows.end));
    let places: Vec<Place> = bursts.iter().map(middle).collect();
    let tree = Tree::new(places.iter().copied());

    for own in 0..bursts.len() {
        let burst = bursts[own].clone();
        if points.height(burst.rows.start) == 0.0 {
            continue;
        }
        let toward = |other: usize| [0, 1].map(|axis| places[other][axis] - places[own][axis]);
        let [start, end] = [
            burst.rows.start.saturating_sub(SIDE),
            (burst.rows.end + SIDE).min(points.len() - 1),
        ]
        .map(|i| points.place(i));
        let heading = [end[0] - start[0], end[1] - start[1]];

        let is_witness = |&(gap, other): &(f64, usize)| {
            let lengths = bursts[other].rows.len() as f64 / burst.rows.len() as f64;
            let is_alike = (bursts[other].rise / burst.rise - 1.0).abs() < ALIKE
                && (0.5..=2.0).contains(&lengths);
            is_alike && gap <= 2.0 * spacing && cosine(toward(other), heading).abs() < 0.95
        };
        let nearest = tree.nearest(places[own], 8, |other| other != own);
        let witnesses: Vec<usize> = nearest
            .iter()
            .filter(is_witness)
            .map(|(_, other)| other)
            .collect();

        if burst.rows.len() >= LONG && !witnesses.is_empty() {
            bursts[own].is_real = true;
        }
        for &one in &witnesses {
            for &other in witnesses
                .iter()
                .filter(|&&other| cosine(toward(one), toward(other)) < -0.9)
            {
                for index in [own, one, other] {
                    bursts[index].is_real = true;
                }
            }
        }
    }
}

fn cosine(a: Place, b: Place) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) / (a[0].hypot(a[1]) * b[0].hypot(b[1]))
}
