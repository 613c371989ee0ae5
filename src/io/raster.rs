//! Heights on a regular grid of cells, whichever format holds them.

use super::content::Content;
use super::rows::{self, DataFrame};
use crate::base::number::distance;
use crate::base::{Interval, Rect, Result, buffer, fail, limits, work};
use crate::fuzzy::{Array, Kind, Layout, Treatment};
use crate::geo::{Crs, Place, Region};
use crate::model::Shape;
use crate::model::height::Heights;
use crate::survey::ground;
use crate::survey::mesh::mesh;
use rayon::prelude::*;

/// Unless `cell` is given, the longer side has about this many cells.
const DEFAULT_CELLS: f64 = 300.0;
/// The share of a cell by which rounding may move a place.
const ROUNDING: f64 = 1e-6;

pub struct Raster {
    pub kind: Kind,
    /// Its corner in the south-west.
    pub corner: Place,
    pub cell: [f64; 2],
    /// Eastward, and northward.
    pub counts: [usize; 2],
    /// Each track's height in each cell, in rows from the north-west; NaN where
    /// there is none.
    pub heights: Vec<f64>,
    pub crs: Option<Crs>,
    pub vertical: rows::Heights,
}

/// Whether a cell holds the mark for no data. One of the two may have passed
/// through single precision, and its extreme is written with more or fewer digits.
pub fn is_mark(height: f64, mark: f64) -> bool {
    height as f32 == mark as f32 || (mark.abs() > 1e30 && (height / mark - 1.0).abs() < 1e-4)
}

/// 1, 2 or 5 times a power of ten, and no larger than `rough`.
fn round_cell(rough: f64) -> f64 {
    let decade = 10f64.powf(rough.log10().floor());
    let step = [5.0, 2.0].into_iter().find(|step| step * decade <= rough);
    decade * step.unwrap_or(1.0)
}

impl Raster {
    pub fn new(content: &Content, cell: Option<f64>, crs: Option<Crs>) -> Result<Self> {
        let raster = match content {
            Content::Shape(surface) if surface.axes() == 2 => Self::of_surface(surface, cell)?,
            Content::Array(grid)
                if grid.columns.is_some() && grid.layout.dim() == 3 && cell.is_none() =>
            {
                Self::of_grid(grid)?
            }
            _ => fail!(
                "a raster holds one surface, or one grid of 3D points with its own cells";
                "`fit_surface` makes a surface from scattered points"
            ),
        };
        Ok(Self { crs, ..raster })
    }

    fn blank(layout: Layout, corner: Place, cell: f64, counts: [usize; 2]) -> Self {
        let kind = layout.kind.without_grades();
        Self {
            kind,
            corner,
            cell: [cell; 2],
            counts,
            heights: Vec::new(),
            crs: None,
            vertical: rows::Heights::default(),
        }
    }

    /// Cells that cover `bounds`. Rasters of two surveys line up if their corners
    /// lie on whole cells, so a survey's is moved to one.
    fn over(layout: Layout, bounds: Rect, cell: Option<f64>, is_survey: bool) -> Result<Self> {
        let cell = cell.unwrap_or_else(|| round_cell(bounds.longer_side() / DEFAULT_CELLS));
        if !cell.is_normal() {
            fail!("the surface covers no ground");
        }

        let corner = [0, 1].map(|axis| {
            let low = bounds[axis].low;
            let whole = (low / cell + ROUNDING).floor() * cell;
            let may_move = is_survey || (whole - low).abs() < ROUNDING * cell;
            if may_move && whole.is_finite() {
                whole
            } else {
                low
            }
        });
        let counts = [0, 1].map(|axis| {
            ((bounds[axis].high - corner[axis]) / cell - ROUNDING)
                .ceil()
                .max(1.0)
        });
        limits::check_points(counts[0] * counts[1])
            .map_err(|fault| fault.hint("choose a larger `cell`").blame("cell"))?;
        Ok(Self::blank(
            layout,
            corner,
            cell,
            counts.map(|count| count as usize),
        ))
    }

    fn of_surface(surface: &Shape, cell: Option<f64>) -> Result<Self> {
        let finder = Heights::new(surface)?;
        let ground = ground::covered(surface);
        let bounds = match &ground {
            Some(ground) => ground.bounds(),
            None => mesh(&surface.bare().treated(&Treatment::Crisp)?, None, 128..=256)?.footprint(),
        };
        let raster = Self::over(surface.layout(), bounds, cell, ground.is_some())?;

        let interior = ground.as_ref().map(Region::interior);
        let fill = |(k, out): (usize, &mut [f64])| {
            let place = raster.centre(k);
            if interior
                .as_ref()
                .is_none_or(|interior| interior.contains(place))
                && let Some(tracks) = finder.above(&place)?.heights()
            {
                out.copy_from_slice(&tracks);
            }
            work::proceed()
        };

        let tracks = raster.kind.tracks();
        let mut heights = vec![f64::NAN; raster.counts[0] * raster.counts[1] * tracks];
        let cells = heights.par_chunks_mut(tracks).enumerate();
        cells
            .find_map_first(|cell| fill(cell).err())
            .map_or(Ok(()), Err)?;
        Ok(Self { heights, ..raster })
    }

    /// From a grid of points on square cells, as `load` and `sample` give.
    fn of_grid(grid: &Array) -> Result<Self> {
        let counts = [grid.counts()[0], grid.counts()[1]];
        let first = grid.place(0);
        let cell = (grid.place(grid.len() - 1)[0] - first[0]) / (counts[0] - 1) as f64;
        let mut raster = Self::blank(
            grid.layout,
            first.map(|centre| centre - cell / 2.0),
            cell,
            counts,
        );

        for k in 0..grid.len() {
            let point = grid.item(k % counts[0] * counts[1] + counts[1] - 1 - k / counts[0]);
            let is_centred = distance(&point.crisp()[..2], &raster.centre(k)) <= ROUNDING * cell;
            if !(cell > 0.0 && is_centred) {
                fail!(
                    "a raster needs square cells, i eastward and j northward, \
                     which this grid does not have";
                    "`interpolate` the grid, and save the surface with `cell=`"
                );
            }
            raster
                .heights
                .extend((0..raster.kind.tracks()).map(|track| point.track(track)[2]));
        }
        Ok(raster)
    }

    /// The centre of cell `k`, counted from the north-west.
    fn centre(&self, k: usize) -> Place {
        let index = [k % self.counts[0], self.counts[1] - 1 - k / self.counts[0]];
        [0, 1].map(|axis| self.corner[axis] + (index[axis] as f64 + 0.5) * self.cell[axis])
    }

    /// A number for no data that lies well clear of the real heights.
    pub fn mark(&self) -> f64 {
        let lowest = Interval::spanning(self.heights.iter().copied()).low;
        if lowest > -9000.0 {
            -9999.0
        } else {
            (2.0 * lowest).floor().clamp(f64::MIN, -99999.0)
        }
    }

    /// A grid of cell centres, i eastward and j northward; a list if cells are missing.
    pub fn points(&self) -> Result<Array> {
        let [columns, rows] = self.counts;
        let tracks = self.kind.tracks();
        let mut values = Vec::new();
        for i in 0..columns {
            for k in (0..rows).rev().map(|row| row * columns + i) {
                let heights = &self.heights[k * tracks..][..tracks];
                if heights.iter().all(|height| height.is_finite()) {
                    let [x, y] = self.centre(k);
                    values.extend(heights.iter().flat_map(|&z| [x, y, z]));
                }
            }
        }
        if values.is_empty() || !buffer::all_finite(&values) {
            fail!("no cell has a value and a finite place");
        }

        let points = Array::list(Layout::new(self.kind, 3), values).with_crs(self.crs.clone());
        Ok(Array {
            columns: (points.len() == columns * rows).then_some(rows),
            ..points
        })
    }

    /// A row for each cell that has a value.
    pub fn rows(&self, file: &str) -> Result<DataFrame> {
        let mut frame = DataFrame::of_points(file, &self.points()?)?;
        frame.header.heights = self.vertical;
        Ok(frame)
    }
}
