//! Giving each data point its parameter. All tracks share those of the crisp track.

use super::Direction;
use crate::base::number::{Exact, distance, linspace};
use crate::base::sorting::SortByNumber;
use crate::base::vector::unrolled;
use crate::base::words::counted;
use crate::base::{Interval, Result, Shared, buffer, fail, fault};
use crate::fuzzy::{Array, Treatment};

/// Points this close, as a share of their size, differ only by rounding, as cos
/// and sin leave the two ends of a circle.
const SAME_POINT: f64 = 1e-14;
/// The lines of a grid agree in x or y if they do so to this share of its size.
const SAME_ABSCISSA: f64 = 1e-9;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Params {
    #[default]
    Chord,
    Centripetal,
    Uniform,
    /// The parameter is x, or y along v.
    X,
    Given(Shared),
}

/// The lines of points that run along one direction: one for a list, each row
/// or column of a grid.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub points: &'a Array,
    pub count: usize,
    pub lines: usize,
    axis: usize,
}

impl<'a> Lines<'a> {
    pub fn new(points: &'a Array, direction: Direction) -> Self {
        let count = points.counts()[direction.axis()];
        Self {
            points,
            count,
            lines: points.len() / count.max(1),
            axis: direction.axis(),
        }
    }

    /// The index in `points` of place `i` on `line`.
    #[inline]
    pub fn index(&self, line: usize, i: usize) -> usize {
        if self.axis == 0 {
            i * self.lines + line
        } else {
            line * self.count + i
        }
    }

    /// For each line, the distance from each point to the next; the last leads
    /// back to the first.
    pub fn chords(&self) -> Vec<f64> {
        // The crisp track is read in place, unless it has to be worked out.
        let (points, track) = match self.points.layout.kind.crisp_track() {
            Some(track) => (self.points.clone(), track),
            None => (self.points.treated(&Treatment::Crisp), 0),
        };
        let values = &*points.values;
        let width = points.layout.width();
        let crisp = points.layout.track(track);
        let point = |line: usize, i: usize| &values[self.index(line, i) * width + crisp.start..];

        let mut chords = buffer::zeros(self.lines * self.count);
        buffer::for_row_chunks(&mut chords, 1, |first, chunk| {
            let mut line = first / self.count.max(1);
            let mut i = first % self.count.max(1);
            unrolled!(dim = crisp.len(), [2, 3], {
                for out in chunk {
                    let next = if i + 1 == self.count { 0 } else { i + 1 };
                    *out = chord(&point(line, i)[..dim], &point(line, next)[..dim]);
                    line += usize::from(next == 0);
                    i = next;
                }
            });
        });
        chords
    }

    /// Parameters that rise from 0 by each chord, or its root, to 1 at the last
    /// point, or where a closed line returns. A grid averages over its lines,
    /// but for those that are a single point.
    pub fn by_chords(&self, chords: &[f64], params: &Params, closed: bool) -> Result<Vec<f64>> {
        let steps = self.count - usize::from(!closed);
        if *params == Params::Uniform {
            return Ok(linspace(0.0, 1.0, steps + 1));
        }

        let step = |chord: f64| {
            if *params == Params::Centripetal {
                chord.sqrt()
            } else {
                chord
            }
        };
        let mut sums = buffer::zeros(steps + 1);
        let mut used = 0.0;
        for line in chords.chunks_exact(self.count) {
            let total: f64 = line[..steps].iter().map(|&chord| step(chord)).sum();
            if !total.is_finite() {
                fail!("the points lie too far apart to compute with"; "scale them down");
            }
            if total > 0.0 {
                let mut run = 0.0;
                for (sum, &chord) in sums[1..].iter_mut().zip(line) {
                    run += step(chord);
                    *sum += run / total;
                }
                used += 1.0;
            }
        }

        if used == 0.0 {
            return Ok(linspace(0.0, 1.0, steps + 1));
        }
        if used > 1.0 {
            for sum in &mut sums {
                *sum /= used;
            }
        }
        Ok(sums)
    }

    /// The crisp x of each place, or y along v; in a grid it must be the same
    /// on every line.
    fn abscissae(&self, direction: Direction) -> Result<Vec<f64>> {
        let coordinate = |line: usize, i: usize| self.points.crisp(self.index(line, i))[self.axis];
        for line in 1..self.lines {
            for i in 0..self.count {
                let first = coordinate(0, i);
                let other = coordinate(line, i);
                if (first - other).abs() > SAME_ABSCISSA * first.abs().max(other.abs()) {
                    fail!(
                        "params=\"x\" needs one {} in each {}, but {1} {i} has both {} and {}",
                        ["x", "y"][self.axis], direction.noun(), Exact(first), Exact(other);
                        "x must go with i and y with j; \
                         `fit_surface` takes points in any arrangement"
                    );
                }
            }
        }

        Ok(buffer::build_rows(self.count, 1, |i, out| {
            out[0] = coordinate(0, i)
        }))
    }
}

#[inline(always)]
fn chord(from: &[f64], to: &[f64]) -> f64 {
    let chord = distance(from, to);
    let size: f64 = from.iter().map(|c| c.abs()).sum();
    if chord > SAME_POINT * size.min(f64::MAX) {
        chord
    } else {
        0.0
    }
}

/// Data along with their weights and tangents, which follow them through sorting and merging.
#[derive(Clone)]
pub struct Weighted {
    pub data: Array,
    pub weights: Option<Array>,
    pub tangents: Option<Array>,
}

impl Weighted {
    pub fn keep(&mut self, direction: Direction, indexes: &[usize]) {
        self.data = self.data.select_along(direction.axis(), indexes);
        for others in [&mut self.weights, &mut self.tangents]
            .into_iter()
            .flatten()
        {
            *others = others.select_along(direction.axis(), indexes);
        }
    }

    /// The parameters if they are given outright or are x, and not measured
    /// along the points. Data are sorted by x; given parameters must not fall.
    /// `closed` adds the closing parameter.
    pub fn stated_params(
        &mut self,
        params: &Params,
        closed: bool,
        direction: Direction,
    ) -> Result<Option<Vec<f64>>> {
        match params {
            Params::X if closed => fail!(
                "a function of x cannot be closed";
                "leave out either `closed` or params=\"x\""
            ),
            Params::X => self.sort_by_abscissa(direction).map(Some),
            Params::Given(given) => {
                self.match_given(given, closed, direction)?;
                Ok(Some(given.to_vec()))
            }
            Params::Chord | Params::Centripetal | Params::Uniform => Ok(None),
        }
    }

    /// Gives the abscissae in their new order.
    fn sort_by_abscissa(&mut self, direction: Direction) -> Result<Vec<f64>> {
        let x = Lines::new(&self.data, direction).abscissae(direction)?;
        if x.is_sorted() {
            return Ok(x);
        }

        let mut order: Vec<usize> = (0..x.len()).collect();
        order.sort_by_number(|&index| x[index]);
        self.keep(direction, &order);
        Ok(order.iter().map(|&i| x[i]).collect())
    }

    /// Checks the given parameters, and drops a last point that only stands for
    /// the return to the start.
    fn match_given(&mut self, given: &[f64], closed: bool, direction: Direction) -> Result<()> {
        let lines = Lines::new(&self.data, direction);
        let needed = lines.count + usize::from(closed);
        let repeats_start =
            closed && given.len() == lines.count && lines.chords().last() == Some(&0.0);
        if given.len() != needed && !repeats_start {
            let why = if closed {
                ", the last for the return to the start"
            } else {
                ""
            };
            fail!(
                "{} need {needed} parameters{why}, but there are {}",
                counted(lines.count, direction.noun()),
                given.len()
            );
        }

        if let Some(i) = given.windows(2).position(|pair| pair[0] > pair[1]) {
            let fault = fault!(
                "parameters must rise, but {} is followed by {}",
                Exact(given[i]),
                Exact(given[i + 1])
            );
            return Err(fault.at_item(i + 1));
        }

        if repeats_start {
            let all_but_last: Vec<usize> = (0..given.len() - 1).collect();
            self.keep(direction, &all_but_last);
        }
        Ok(())
    }
}

/// Stretches measured parameters from [0, 1] over `domain`, or checks that
/// stated ones lie in it.
pub fn onto_domain(params: &mut [f64], measured: bool, domain: Interval) -> Result<()> {
    if measured {
        for t in params {
            *t = if *t == 1.0 {
                domain.high
            } else {
                domain.at_share(*t).min(domain.high)
            };
        }
    } else if let Some(&t) = params.iter().find(|&&t| !domain.contains(t)) {
        fail!(
            "the parameter {} is outside the knots' domain, which runs from {} to {}",
            Exact(t), Exact(domain.low), Exact(domain.high);
            "knots are in the units of the parameters; with params=\"x\" they are values of x"
        );
    }
    Ok(())
}
