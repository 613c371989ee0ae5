//! The last coordinate of a shape as a function of the others.

use super::search::{self, Goal, Survey};
use super::{Form, Rule, Shape};
use crate::base::number::{self, distance, extent};
use crate::base::words::listed;
use crate::base::{Num, Result, fail, fault};
use crate::fuzzy::{Array, Item};
use nalgebra::{Matrix2, Vector2};
use std::sync::OnceLock;

/// Places this near, as a share of the shape's width, are the same place.
const SAME_PLACE: f64 = 1e-11;
/// Heights this near, as a share of the shape's size, are one height found twice. It is loose,
/// since a root at a vertical tangent has only half its digits.
const SAME_HEIGHT: f64 = 1e-6;

pub struct Heights<'a> {
    shape: &'a Shape,
    /// The crisp points at the first and at the last parameters.
    corners: [Item; 2],
    /// One for each track; none if the parameters can be read off x and y.
    finders: &'a [Finder],
}

/// Keeps a shape's finders from one call to the next. A clone starts empty, since shapes are
/// cloned in order to be changed.
#[derive(Debug, Default)]
pub struct Memo(OnceLock<Vec<Finder>>);

impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Finds the points of one crisp track above a place.
#[derive(Debug)]
struct Finder {
    track: Shape,
    stations: Vec<Vec<f64>>,
    points: Array,
    index: Index,
    slack: f64,
    size: f64,
}

#[derive(Debug)]
enum Index {
    /// The stations of a curve between which x runs one way.
    Turns(Vec<usize>),
    /// For each square of a raster over the bounding box, the mesh cells that may reach into it.
    Buckets {
        ranges: [[f64; 2]; 2],
        side: usize,
        cells: Vec<Vec<u32>>,
    },
}

impl<'a> Heights<'a> {
    pub fn new(shape: &'a Shape) -> Result<Self> {
        let (axes, dim) = (shape.axes(), shape.layout().dim());
        if dim != axes + 1 {
            fail!(
                "heights belong to a 2D curve or a 3D surface, but this is a {dim}D {}",
                shape.noun()
            );
        }
        let corner = |end: usize| {
            shape.at(&(0..axes)
                .map(|axis| shape.domain(axis)[end])
                .collect::<Vec<f64>>())
        };
        let mut finders = Vec::new();
        if shape.heights.0.get().is_none() && !is_parametrised_by_place(shape) {
            finders = shape
                .tracks()?
                .into_iter()
                .map(Finder::new)
                .collect::<Result<_>>()?;
        }
        let finders = shape.heights.0.get_or_init(|| finders);
        Ok(Self {
            shape,
            corners: [corner(0)?, corner(1)?],
            finders,
        })
    }

    /// The height of each track, or the index of one that does not reach the place.
    pub fn of_tracks(&self, place: &[f64]) -> Result<std::result::Result<Vec<f64>, usize>> {
        let (layout, axes) = (self.shape.layout(), place.len());
        if self.finders.is_empty() {
            let mut at = [0.0; 2];
            for axis in 0..axes {
                let ([start, end], [from, to]) = (
                    self.shape.domain(axis),
                    self.corners.map(|corner| corner.crisp()[axis]),
                );
                let ([low, high], slack) = (
                    extent([from, to]),
                    rounding(SAME_PLACE * (to - from).abs(), from.abs().max(to.abs())),
                );
                if !(low - slack..=high + slack).contains(&place[axis]) {
                    return Ok(Err(layout.kind.crisp_track()));
                }
                let moved = if [from, to] == [start, end] {
                    place[axis]
                } else {
                    start + (place[axis] - from) / (to - from) * (end - start)
                };
                at[axis] = moved.max(start).min(end);
            }
            let point = self.shape.at(&at[..axes])?;
            return Ok(Ok((0..layout.kind.tracks())
                .map(|track| point.track(track)[axes])
                .collect()));
        }
        let mut heights = Vec::new();
        for (track, finder) in self.finders.iter().enumerate() {
            match finder.heights(place)?[..] {
                [] => return Ok(Err(track)),
                [height] => heights.push(height),
                ref several => {
                    let shown = listed(
                        several
                            .iter()
                            .take(4)
                            .map(|&height| Num(height).to_string()),
                        "and",
                    );
                    let fault = fault!("there are several heights at {}, among them {shown}", number::point(place);
                        "`split` the {} into pieces that do not turn back", self.shape.noun());
                    return Err(super::axis::in_track(fault, layout.kind, track));
                }
            }
        }
        Ok(Ok(heights))
    }

    /// The height as a fuzzy number; an error where the shape does not reach.
    pub fn at(&self, place: &[f64]) -> Result<Item> {
        let kind = self.shape.layout().kind;
        self.of_tracks(place)?
            .map(|heights| Item::enclosing(kind, &heights))
            .or_else(|track| {
                let bounds = super::measure::bounds(&self.shape.tracks()?[track])?;
                let ranges = (0..place.len()).map(|axis| {
                    format!(
                        "{} runs from {} to {}",
                        ["x", "y"][axis],
                        Num(bounds.row(0)[axis]),
                        Num(bounds.row(1)[axis])
                    )
                });
                let fault = fault!(
                    "{} is outside the {}, whose {}",
                    number::point(place),
                    self.shape.noun(),
                    listed(ranges, "and")
                );
                Err(super::axis::in_track(fault, kind, track))
            })
    }
}

/// Whether x (and y) of every track run evenly with the parameters. Fuzzy x, or weights, spoil that
/// even in a graph.
fn is_parametrised_by_place(shape: &Shape) -> bool {
    let spline = match &shape.form {
        Form::Computed(Rule::Envelope(envelope), _) => {
            return shape.graph && is_parametrised_by_place(&envelope.base);
        }
        Form::Computed(Rule::Sugeno(sugeno), _) => {
            let outputs = (0..sugeno.outputs.len()).map(|i| sugeno.outputs.item(i));
            return shape.graph
                && outputs
                    .chain(sugeno.slopes.iter().copied())
                    .all(|point| has_one_place(&point, shape.axes()));
        }
        Form::Spline(spline) => spline,
    };
    let control = spline.control();
    // A banded fit has one place throughout unless a fuzzy map moved it, so a few probes tell.
    let step = if shape
        .source
        .as_ref()
        .is_some_and(|source| source.recipe.is_none())
    {
        control.len() / 64 + 1
    } else {
        1
    };
    shape.graph
        && spline.weights().is_none()
        && spline.shares_basis()
        && (0..control.len())
            .step_by(step)
            .all(|i| has_one_place(&control.item(i), shape.axes()))
}

fn has_one_place(point: &Item, axes: usize) -> bool {
    (0..point.layout.kind.tracks()).all(|track| point.track(track)[..axes] == point.crisp()[..axes])
}

/// `tolerance`, but no finer than the rounding of coordinates as large as `magnitude`.
fn rounding(tolerance: f64, magnitude: f64) -> f64 {
    tolerance + 64.0 * f64::EPSILON * magnitude
}

impl Finder {
    fn new(track: Shape) -> Result<Self> {
        let stations = match track.axes() {
            1 => vec![stations_with_turns(&track)?],
            _ => (0..2)
                .map(|axis| track.stations(axis, 3, 48, 600))
                .collect(),
        };
        let points = track.sample_grid(&stations)?;
        let ranges = [points.extent(0), points.extent(1)];
        let index = match points.columns {
            None => Index::Turns(turns(&points.channel(0).collect::<Vec<f64>>())),
            Some(columns) => buckets(&points, columns, ranges),
        };
        let widths: Vec<f64> = (0..points.layout.dim())
            .map(|axis| points.extent(axis))
            .map(|[low, high]| high - low)
            .collect();
        let slack = rounding(
            SAME_PLACE * extent(widths[..stations.len()].iter().copied())[1],
            points.magnitude(),
        );
        Ok(Self {
            size: widths[stations.len()],
            track,
            stations,
            points,
            index,
            slack,
        })
    }

    /// The distinct heights, ascending.
    fn heights(&self, place: &[f64]) -> Result<Vec<f64>> {
        let mut heights = Vec::new();
        match &self.index {
            Index::Turns(turns) => {
                for run in turns.windows(2) {
                    self.search_run(run[0], run[1], place[0], &mut heights)?;
                }
            }
            Index::Buckets {
                ranges,
                side,
                cells,
            } => {
                for &cell in &cells
                    [bucket(ranges[0], *side, place[0]) * side + bucket(ranges[1], *side, place[1])]
                {
                    heights.extend(self.search_cell(cell as usize, place)?);
                }
            }
        }
        heights.sort_by(f64::total_cmp);
        heights.dedup_by(|a, b| (*a - *b).abs() <= rounding(SAME_HEIGHT * self.size, a.abs()));
        Ok(heights)
    }

    fn search_run(&self, first: usize, last: usize, x: f64, heights: &mut Vec<f64>) -> Result<()> {
        let x_at = |i: usize| self.points.row(i)[0];
        let touching: Vec<usize> = [first, last]
            .into_iter()
            .filter(|&i| (x_at(i) - x).abs() <= self.slack)
            .collect();
        heights.extend(touching.iter().map(|&i| self.points.row(i)[1]));
        let rising = x_at(first) < x_at(last);
        if touching.is_empty() && (x_at(first) < x) != (x_at(last) < x) {
            let (mut low, mut high) = (first, last);
            while high - low > 1 {
                let middle = low.midpoint(high);
                if (x_at(middle) < x) == rising {
                    low = middle
                } else {
                    high = middle
                }
            }
            let t = search::bisect(self.stations[0][low], self.stations[0][high], |t| {
                Ok((self.track.at(&[t])?.row()[0] < x) == rising)
            })?;
            heights.push(self.track.at(&[t])?.row()[1]);
        }
        Ok(())
    }

    /// Newton's method from the middle of a mesh cell, if the cell may hold the place.
    fn search_cell(&self, cell: usize, place: &[f64]) -> Result<Option<f64>> {
        let columns = self.stations[1].len();
        if !cell_box(&self.points, columns, cell)
            .iter()
            .zip(place)
            .all(|([low, high], c)| (low - self.slack..=high + self.slack).contains(c))
        {
            return Ok(None);
        }
        let middle =
            |axis: usize, i: usize| self.stations[axis][i].midpoint(self.stations[axis][i + 1]);
        let mut at = [middle(0, cell / columns), middle(1, cell % columns)];
        // Without a spline, derivatives are dear, and the cell's own slopes converge nearly as fast.
        let slope = |axis: usize, next: usize, i: usize| {
            let rise = |c: usize| self.points.row(cell + next)[c] - self.points.row(cell)[c];
            Vector2::new(rise(0), rise(1)) / (self.stations[axis][i + 1] - self.stations[axis][i])
        };
        let secant = Matrix2::from_columns(&[
            slope(0, columns, cell / columns),
            slope(1, 1, cell % columns),
        ]);
        let mut last_miss = if self.track.spline().is_some() {
            0.0
        } else {
            f64::INFINITY
        };
        for _ in 0..60 {
            let point = self.track.at(&at)?;
            if distance(&point.row()[..2], place) <= self.slack {
                return Ok(Some(point.row()[2]));
            }
            let miss = Vector2::new(point.row()[0] - place[0], point.row()[1] - place[1]);
            let mut jacobian = secant;
            if miss.norm() < last_miss / 4.0 {
                last_miss = miss.norm();
            } else {
                let (u, v) = (
                    self.track.derivative(&at, &[1, 0])?,
                    self.track.derivative(&at, &[0, 1])?,
                );
                (jacobian, last_miss) = (
                    Matrix2::new(u.row()[0], v.row()[0], u.row()[1], v.row()[1]),
                    0.0,
                );
            }
            // On a vertical wall or at a pole there is no inverse; least squares still finds the way.
            let step = jacobian
                .lu()
                .solve(&miss)
                .filter(|step| step.norm().is_finite());
            let step =
                step.unwrap_or_else(|| jacobian.transpose() * miss / jacobian.norm_squared());
            let moved = [0, 1].map(|axis| {
                (at[axis] - step[axis])
                    .max(self.track.domain(axis)[0])
                    .min(self.track.domain(axis)[1])
            });
            if moved == at {
                break;
            }
            at = moved;
        }
        Ok(None)
    }
}

/// The first and last index, and those at which `x` changes between rising, standing and falling.
fn turns(x: &[f64]) -> Vec<usize> {
    let turning =
        (1..x.len() - 1).filter(|&i| x[i - 1].partial_cmp(&x[i]) != x[i].partial_cmp(&x[i + 1]));
    [0].into_iter()
        .chain(turning)
        .chain([x.len() - 1])
        .collect()
}

/// Stations that include each parameter at which x turns back.
fn stations_with_turns(curve: &Shape) -> Result<Vec<f64>> {
    let survey = Survey::new(curve)?;
    let x: Vec<f64> = survey.points.channel(0).collect();
    let mut stations = survey.stations[0].clone();
    let turns = turns(&x);
    for &i in &turns[1..turns.len() - 1] {
        stations[i] = survey
            .descend(
                Goal::Coordinate(0, if x[i] < x[i - 1] { 1.0 } else { -1.0 }),
                &[i],
            )?
            .0[0];
    }
    stations.sort_by(f64::total_cmp);
    Ok(stations)
}

/// The range of x and y over a mesh cell, with room for the surface to bulge between its corners.
fn cell_box(points: &Array, columns: usize, cell: usize) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| {
        let [low, high] =
            extent([0, 1, columns, columns + 1].map(|offset| points.row(cell + offset)[axis]));
        [low - (high - low) / 4.0, high + (high - low) / 4.0]
    })
}

fn bucket([low, high]: [f64; 2], side: usize, coordinate: f64) -> usize {
    (((coordinate - low) / (high - low) * side as f64) as usize).min(side - 1)
}

fn buckets(points: &Array, columns: usize, ranges: [[f64; 2]; 2]) -> Index {
    let side = points.len().isqrt().div_ceil(3);
    let mut cells = vec![Vec::new(); side * side];
    for cell in (0..points.len() - columns).filter(|cell| cell % columns + 1 < columns) {
        let reach = cell_box(points, columns, cell);
        let [xs, ys] = [0, 1].map(|axis| {
            bucket(ranges[axis], side, reach[axis][0])..=bucket(ranges[axis], side, reach[axis][1])
        });
        xs.for_each(|i| {
            ys.clone()
                .for_each(|j| cells[i * side + j].push(cell as u32))
        });
    }
    Index::Buckets {
        ranges,
        side,
        cells,
    }
}
