//! Finding the points of crisp geometry that lie above a place.

use super::Form;
use super::form::Density;
use super::search::{Goal, Samples};
use crate::base::bisect::bisect;
use crate::base::number::distance;
use crate::base::{Interval, Rect, Result};
use crate::fuzzy::Array;
use nalgebra::{Matrix2, Vector2};
use std::sync::OnceLock;

/// Places this near, as a share of the shape's width, are the same place.
pub const SAME_PLACE: f64 = 1e-11;
/// Heights this near, as a share of the shape's size, are one height found
/// twice. It is loose, since a root at a vertical tangent has only half its digits.
const SAME_HEIGHT: f64 = 1e-6;
const MESH: Density = Density {
    per_span: 3,
    least: 48,
    most: 600,
};
const MOST_NEWTON_STEPS: usize = 60;

/// Keeps a shape's finders from one call to the next. A clone starts empty,
/// since shapes are cloned in order to be changed.
#[derive(Debug, Default)]
pub struct Memo(OnceLock<Vec<Finder>>);

impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Memo {
    pub fn get_or_try(&self, build: impl FnOnce() -> Result<Vec<Finder>>) -> Result<&[Finder]> {
        if let Some(finders) = self.0.get() {
            return Ok(finders);
        }
        let finders = build()?;
        Ok(self.0.get_or_init(|| finders))
    }
}

#[derive(Debug)]
pub struct Finder {
    pub(super) track: Form,
    pub(super) params: Vec<Vec<f64>>,
    pub(super) points: Array,
    index: Index,
    pub(super) place_slack: f64,
    relief: f64,
}

#[derive(Debug)]
enum Index {
    /// The samples of a curve between which x runs one way.
    Turns(Vec<usize>),
    Buckets(Buckets),
}

/// For each square of a raster over the bounding box, the mesh cells that may
/// reach into it.
#[derive(Debug)]
struct Buckets {
    bounds: Rect,
    side: usize,
    cells: Vec<Vec<u32>>,
}

/// `tolerance`, widened by the rounding of coordinates as large as `magnitude`.
pub fn no_finer_than_rounding(tolerance: f64, magnitude: f64) -> f64 {
    tolerance + 64.0 * f64::EPSILON * magnitude
}

impl Finder {
    pub fn new(track: Form) -> Result<Self> {
        let axes = track.axes();
        let params = match axes {
            1 => vec![params_with_turns(&track, 0)?],
            _ => (0..2).map(|axis| track.dense_params(axis, MESH)).collect(),
        };
        let points = track.sample(&params)?;
        let index = match points.columns {
            None => Index::Turns(turns(&points.channel(0).collect::<Vec<f64>>())),
            Some(columns) => Index::Buckets(Buckets::new(&points, columns)),
        };

        let width = |axis: usize| Interval::spanning(points.channel(axis)).width();
        let widest = (0..axes).map(width).fold(0.0, f64::max);
        let place_slack = no_finer_than_rounding(SAME_PLACE * widest, points.magnitude());
        let relief = width(axes);
        Ok(Self {
            track,
            params,
            points,
            index,
            place_slack,
            relief,
        })
    }

    /// The distinct heights, ascending.
    pub fn heights(&self, place: &[f64]) -> Result<Vec<f64>> {
        let mut heights = Vec::new();
        match &self.index {
            Index::Turns(turns) => {
                for run in turns.windows(2) {
                    self.search_run(run[0], run[1], place[0], &mut heights)?;
                }
            }
            Index::Buckets(buckets) => {
                for &cell in buckets.near(place) {
                    heights.extend(self.search_cell(cell as usize, [place[0], place[1]])?);
                }
            }
        }

        heights.sort_by(f64::total_cmp);
        let slack = SAME_HEIGHT * self.relief;
        heights.dedup_by(|a, b| (*a - *b).abs() <= no_finer_than_rounding(slack, a.abs()));
        Ok(heights)
    }

    fn search_run(&self, first: usize, last: usize, x: f64, heights: &mut Vec<f64>) -> Result<()> {
        let x_at = |i: usize| self.points.row(i)[0];
        let known = heights.len();
        let touches = |&i: &usize| (x_at(i) - x).abs() <= self.place_slack;
        heights.extend(
            [first, last]
                .into_iter()
                .filter(touches)
                .map(|i| self.points.row(i)[1]),
        );
        if heights.len() > known || (x_at(first) < x) == (x_at(last) < x) {
            return Ok(());
        }

        let rises = x_at(first) < x_at(last);
        let is_before = |own: f64| (own < x) == rises;
        let mut low = first;
        let mut high = last;
        while high - low > 1 {
            let middle = low.midpoint(high);
            if is_before(x_at(middle)) {
                low = middle
            } else {
                high = middle
            }
        }

        let params = &self.params[0];
        let holds = |t: f64| Ok(is_before(self.track.at(&[t])?.row()[0]));
        let t = bisect(params[low], params[high], holds)?;
        heights.push(self.track.at(&[t])?.row()[1]);
        Ok(())
    }

    /// Newton's method from the middle of a mesh cell, if the cell may hold the place.
    fn search_cell(&self, cell: usize, place: [f64; 2]) -> Result<Option<f64>> {
        let columns = self.params[1].len();
        let reach = cell_reach(&self.points, columns, cell);
        if !Rect::from_fn(|axis| reach[axis].padded(self.place_slack)).contains(place) {
            return Ok(None);
        }

        let index = [cell / columns, cell % columns];
        let spans = Rect::from_fn(|axis| {
            let ends = &self.params[axis][index[axis]..];
            Interval::new(ends[0], ends[1])
        });
        let mut at = [spans.x.middle(), spans.y.middle()];

        // Without a spline, derivatives are dear, and the cell's own slopes serve
        // for as long as they converge.
        let corner = |offset: usize| Vector2::from_row_slice(&self.points.row(cell + offset)[..2]);
        let secant = Matrix2::from_columns(&[
            (corner(columns) - corner(0)) / spans.x.width(),
            (corner(1) - corner(0)) / spans.y.width(),
        ]);
        let mut last_residual = if self.track.spline().is_some() {
            0.0
        } else {
            f64::INFINITY
        };

        for _ in 0..MOST_NEWTON_STEPS {
            let point = self.track.at(&at)?;
            if distance(&point.row()[..2], &place) <= self.place_slack {
                return Ok(Some(point.row()[2]));
            }

            let residual = Vector2::from_row_slice(&point.row()[..2]) - Vector2::from(place);
            let converges = residual.norm() < last_residual / 4.0;
            last_residual = if converges { residual.norm() } else { 0.0 };
            let jacobian = if converges {
                secant
            } else {
                self.jacobian(&at)?
            };

            let step = newton_step(jacobian, residual);
            let moved = [0, 1].map(|axis| self.track.domain(axis).clamp(at[axis] - step[axis]));
            if moved == at {
                break;
            }
            at = moved;
        }
        Ok(None)
    }

    /// The derivatives of x and y by u and v.
    fn jacobian(&self, at: &[f64]) -> Result<Matrix2<f64>> {
        let u = self.track.derivative(at, &[1, 0])?;
        let v = self.track.derivative(at, &[0, 1])?;
        Ok(Matrix2::new(u.row()[0], v.row()[0], u.row()[1], v.row()[1]))
    }
}

/// On a vertical wall or at a pole there is no inverse; the steepest descent
/// still finds the way.
fn newton_step(jacobian: Matrix2<f64>, residual: Vector2<f64>) -> Vector2<f64> {
    let exact = jacobian
        .lu()
        .solve(&residual)
        .filter(|step| step.norm().is_finite());
    exact.unwrap_or_else(|| jacobian.transpose() * residual / jacobian.norm_squared())
}

/// The first and last index, and those at which `x` changes between rising,
/// standing and falling.
fn turns(x: &[f64]) -> Vec<usize> {
    let direction = |i: usize| x[i].partial_cmp(&x[i + 1]);
    let turning = (1..x.len() - 1).filter(|&i| direction(i - 1) != direction(i));
    [0].into_iter()
        .chain(turning)
        .chain([x.len() - 1])
        .collect()
}

/// Dense parameters that include each one at which a coordinate turns back.
pub fn params_with_turns(curve: &Form, axis: usize) -> Result<Vec<f64>> {
    let samples = Samples::new(curve)?;
    let x: Vec<f64> = samples.points.channel(axis).collect();
    let turns = turns(&x);

    let mut params = samples.params[0].clone();
    for &i in &turns[1..turns.len() - 1] {
        let goal = if x[i] < x[i - 1] {
            Goal::Least(axis)
        } else {
            Goal::Greatest(axis)
        };
        params[i] = samples.descend(goal, &[i])?.at[0];
    }
    params.sort_by(f64::total_cmp);
    Ok(params)
}

/// The rectangle around a mesh cell, with room for the surface to bulge between
/// its corners.
fn cell_reach(points: &Array, columns: usize, cell: usize) -> Rect {
    let corners = [0, 1, columns, columns + 1].map(|offset| points.row(cell + offset));
    let tight = Rect::around(corners.map(|corner| [corner[0], corner[1]]));
    Rect::from_fn(|axis| tight[axis].padded(tight[axis].width() / 4.0))
}

impl Buckets {
    fn new(points: &Array, columns: usize) -> Self {
        let side = points.len().isqrt().div_ceil(3);
        let bounds = Rect::around(points.rows().map(|point| [point[0], point[1]]));
        let mut buckets = Self {
            bounds,
            side,
            cells: vec![Vec::new(); side * side],
        };

        for cell in (0..points.len() - columns).filter(|cell| cell % columns + 1 < columns) {
            let reach = cell_reach(points, columns, cell);
            for i in buckets.index(0, reach.x.low)..=buckets.index(0, reach.x.high) {
                for j in buckets.index(1, reach.y.low)..=buckets.index(1, reach.y.high) {
                    buckets.cells[i * side + j].push(cell as u32);
                }
            }
        }
        buckets
    }

    fn index(&self, axis: usize, coordinate: f64) -> usize {
        let index = self.bounds[axis].share_of(coordinate) * self.side as f64;
        (index as usize).min(self.side - 1)
    }

    fn near(&self, place: &[f64]) -> &[u32] {
        &self.cells[self.index(0, place[0]) * self.side + self.index(1, place[1])]
    }
}
