//! ESRI ASCII grids, in and out.

use super::atomic::Staged;
use super::table::{Cell, Decimal, parse};
use super::{Content, SaveOptions, track_path};
use crate::base::fault::Excerpt;
use crate::base::number::{Exact, extent};
use crate::base::words::{counted, shortened};
use crate::base::{Fault, Num, Result, Warnings, buffer, fail, fault, limits, work};
use crate::fuzzy::{Array, Kind, Layout, Treatment};
use crate::geo::{Crs, Region, Zone};
use crate::model::Shape;
use crate::model::height::Heights;
use crate::survey::{ground, mesh::mesh};
use rayon::prelude::*;
use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// Unless `cell` is given, the longer side has about this many cells.
const DEFAULT_CELLS: f64 = 300.0;

pub fn is_grid(text: &str) -> bool {
    let starts_header = |line: &str| {
        line.split_whitespace()
            .next()
            .is_some_and(|word| KEYS[..2].iter().any(|key| word.eq_ignore_ascii_case(key)))
    };
    text.lines().take(20).any(starts_header)
}

fn number(word: &str) -> Cell {
    parse(
        word,
        if word.contains(',') {
            Decimal::Comma
        } else {
            Decimal::Point
        },
    )
}

/// Programs write the extreme of single precision with more or fewer digits.
fn is_mark(height: f64, mark: f64) -> bool {
    height == mark || (mark.abs() > 1e30 && (height / mark - 1.0).abs() < 1e-4)
}

/// A grid of cell centres, i eastward and j northward; a list if cells are missing.
pub fn read(
    name: &str,
    text: &str,
    missing: Option<f64>,
    warnings: &mut Warnings,
) -> Result<Array> {
    let quote = |fault: Fault, word: &str| {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        fault.quoting(Excerpt::new(name, text, start..start + word.len()))
    };
    let key = |word: &str| KEYS.into_iter().find(|key| word.eq_ignore_ascii_case(key));
    let lines = text
        .lines()
        .skip_while(|line| line.split_whitespace().next().and_then(key).is_none());
    let mut words = lines
        .filter(|line| !line.starts_with(['#', '\x1a']))
        .flat_map(str::split_whitespace)
        .peekable();
    let mut header = HashMap::new();
    while let Some((word, key)) = words.peek().and_then(|word| Some((*word, key(word)?))) {
        match words.nth(1).map(number) {
            Some(Cell::Number(value)) => drop(header.insert(key, (value, word))),
            Some(Cell::Missing) if key == "nodata_value" => {}
            _ => return Err(quote(fault!("`{word}` needs a number after it"), word)),
        }
    }
    let get = |keys: &[&str]| {
        keys.iter()
            .find_map(|key| header.get(key))
            .copied()
            .ok_or_else(|| fault!("the header of {name} lacks `{}`", keys[0]))
    };
    let positive = |keys: &[&str], whole: bool| match get(keys)? {
        (value, _) if value > 0.0 && (!whole || value.fract() == 0.0) => Ok(value),
        (value, word) => Err(quote(
            fault!(
                "`{word}` must be a positive {}number, but is {}",
                if whole { "whole " } else { "" },
                Num(value)
            ),
            word,
        )),
    };
    let (columns, rows) = (positive(&["ncols"], true)?, positive(&["nrows"], true)?);
    let total = limits::check_points(columns * rows)
        .map_err(|fault| fault.within(&format!("in {name}")))?;
    let (columns, rows, cell) = (
        columns as usize,
        rows as usize,
        [
            positive(&["cellsize", "dx"], false)?,
            positive(&["cellsize", "dy"], false)?,
        ],
    );
    let first = |corner: &str, centre: &str, cell: f64| {
        get(&[corner, centre]).map(|(value, _)| {
            value
                + if header.contains_key(corner) {
                    cell / 2.0
                } else {
                    0.0
                }
        })
    };
    let origin = [
        first("xllcorner", "xllcenter", cell[0])?,
        first("yllcorner", "yllcenter", cell[1])?,
    ];
    let absent = [
        get(&["nodata_value"]).map_or(-9999.0, |(value, _)| value),
        missing.unwrap_or(f64::NAN),
    ];
    let mut heights: Vec<f64> = Vec::new();
    for word in words {
        heights.push(match number(word) {
            _ if heights.len() == total => {
                return Err(quote(
                    fault!(
                        "the header promises {columns} × {rows} = {total} cells, but there are more"
                    ),
                    word,
                ));
            }
            Cell::Number(height) if !absent.iter().any(|&mark| is_mark(height, mark)) => height,
            Cell::Text => {
                return Err(quote(
                    fault!("\"{}\" is not a number", shortened(word, 40)),
                    word,
                ));
            }
            _ => f64::NAN,
        });
    }
    if heights.len() < total {
        fail!("the header of {name} promises {columns} × {rows} = {total} cells, but there are only {}", heights.len(); "the file may be cut short");
    }
    let centre = |k: usize| {
        [
            origin[0] + (k / rows) as f64 * cell[0],
            origin[1] + (k % rows) as f64 * cell[1],
            heights[(rows - 1 - k % rows) * columns + k / rows],
        ]
    };
    let values: Vec<f64> = (0..total)
        .map(centre)
        .filter(|point| !point[2].is_nan())
        .flatten()
        .collect();
    let points = Array::list(Layout::new(Kind::CRISP, 3), values);
    match total - points.len() {
        _ if points.is_empty() || !buffer::all_finite(&points.values) => {
            fail!("{name} has no cell with a value and a finite place")
        }
        0 => {
            return Ok(Array {
                columns: Some(rows),
                ..points
            });
        }
        gaps => warnings.push(fault!(
            "{name} has no value in {}, so it gives a list of points and not a grid",
            counted(gaps, "cell")
        )),
    }
    Ok(points)
}

struct Raster {
    layout: Layout,
    corner: [f64; 2],
    cell: f64,
    /// Eastward, and northward.
    counts: [usize; 2],
    /// Each track's height in each cell, in the file's order; NaN where there is none.
    heights: Vec<f64>,
}

impl Raster {
    fn of_surface(surface: &Shape, cell: Option<f64>) -> Result<Self> {
        let (heights, region) = (Heights::new(surface)?, ground::covered(surface));
        let ranges = match &region {
            Some(region) => [region.bounds().x.ends(), region.bounds().y.ends()],
            None => mesh(&surface.bare().treated(&Treatment::Crisp)?, None, 128..=256)
                .map(|mesh| [mesh.extent(0).ends(), mesh.extent(1).ends()])?,
        };
        let widths = ranges.map(|[low, high]| high - low);
        let rough = extent(widths)[1] / DEFAULT_CELLS;
        let decade = 10f64.powf(rough.log10().floor());
        let cell = cell.unwrap_or(
            decade
                * [5.0, 2.0]
                    .into_iter()
                    .find(|step| step * decade <= rough)
                    .unwrap_or(1.0),
        );
        if !cell.is_normal() {
            fail!("the surface covers no ground");
        }
        // Rasters of two surveys line up if their corners lie on whole cells.
        let snapped = |low: f64| {
            Some((low / cell + 1e-6).floor() * cell).filter(|corner| {
                corner.is_finite() && (region.is_some() || (corner - low).abs() < 1e-6 * cell)
            })
        };
        let corner = ranges.map(|[low, _]| snapped(low).unwrap_or(low));
        let counts = [0, 1].map(|axis| {
            ((ranges[axis][1] - corner[axis]) / cell - 1e-6)
                .ceil()
                .max(1.0)
        });
        let total = limits::check_points(counts[0] * counts[1])
            .map_err(|fault| fault.hint("choose a larger `cell`").blame("cell"))?;
        let (layout, covers) = (surface.layout(), region.as_ref().map(Region::interior));
        let mut raster = Self {
            layout,
            corner,
            cell,
            counts: counts.map(|count| count as usize),
            heights: Vec::new(),
        };
        let mut values = vec![f64::NAN; total * layout.kind.tracks()];
        let fill = |(k, out): (usize, &mut [f64])| {
            let place = raster.centre(k);
            if covers.as_ref().is_none_or(|covers| covers.contains(place))
                && let Some(tracks) = heights.above(&place)?.heights()
            {
                out.copy_from_slice(&tracks);
            }
            work::proceed()
        };
        values
            .par_chunks_mut(layout.kind.tracks())
            .enumerate()
            .find_map_first(|cell| fill(cell).err())
            .map_or(Ok(()), Err)?;
        raster.heights = values;
        Ok(raster)
    }

    /// From a grid of points on square cells, as `load` and `sample` give.
    fn of_grid(points: &Array, rows: usize) -> Result<Self> {
        let (layout, counts) = (points.layout, [points.len() / rows, rows]);
        let cell = if counts[0] > 1 {
            (points.crisp(points.len() - 1)[0] - points.crisp(0)[0]) / (counts[0] - 1) as f64
        } else {
            0.0
        };
        let mut raster = Self {
            layout,
            corner: [0, 1].map(|axis| points.crisp(0)[axis] - cell / 2.0),
            cell,
            counts,
            heights: Vec::new(),
        };
        for k in 0..points.len() {
            let point = points.item(k % counts[0] * rows + rows - 1 - k / counts[0]);
            if !(cell > 0.0
                && crate::base::number::distance(&point.crisp()[..2], &raster.centre(k))
                    <= 1e-6 * cell)
            {
                fail!("a raster needs square cells, i eastward and j northward, which this grid does not have"; "`interpolate` the grid, and save the surface with `cell=`");
            }
            raster
                .heights
                .extend((0..layout.kind.tracks()).map(|track| point.track(track)[2]));
        }
        Ok(raster)
    }

    /// Of cell `k`, counted from the north-west.
    fn centre(&self, k: usize) -> [f64; 2] {
        let index = [k % self.counts[0], self.counts[1] - 1 - k / self.counts[0]];
        [0, 1].map(|axis| self.corner[axis] + (index[axis] as f64 + 0.5) * self.cell)
    }

    fn write(&self, track: usize, out: &mut dyn Write) -> std::io::Result<()> {
        let heights = || {
            self.heights
                .iter()
                .copied()
                .skip(track)
                .step_by(self.layout.kind.tracks())
        };
        // The mark for no data has to lie well clear of real depths.
        let lowest = extent(heights())[0];
        let absent = if lowest > -9000.0 {
            -9999.0
        } else {
            (2.0 * lowest).floor().clamp(f64::MIN, -99999.0)
        };
        let ([columns, rows], [x, y]) = (self.counts, self.corner.map(Exact));
        write!(
            out,
            "ncols {columns}\nnrows {rows}\nxllcorner {x}\nyllcorner {y}\ncellsize {}\nNODATA_value {}\n",
            Exact(self.cell),
            Exact(absent)
        )?;
        for (k, height) in heights().enumerate() {
            write!(
                out,
                "{}{}",
                Exact(if height.is_nan() { absent } else { height }),
                if (k + 1) % columns == 0 { '\n' } else { ' ' }
            )?;
        }
        Ok(())
    }
}

/// The coordinate system in ESRI's well-known text.
fn prj(zone: Zone) -> String {
    format!(
        "PROJCS[\"WGS_1984_UTM_Zone_{}\",GEOGCS[\"GCS_WGS_1984\",DATUM[\"D_WGS_1984\",SPHEROID[\"WGS_1984\",6378137.0,298.257223563]],\
         PRIMEM[\"Greenwich\",0.0],UNIT[\"Degree\",0.0174532925199433]],PROJECTION[\"Transverse_Mercator\"],PARAMETER[\"False_Easting\",500000.0],\
         PARAMETER[\"False_Northing\",{:.1}],PARAMETER[\"Central_Meridian\",{:.1}],PARAMETER[\"Scale_Factor\",0.9996],\
         PARAMETER[\"Latitude_Of_Origin\",0.0],UNIT[\"Meter\",1.0]]\n",
        zone,
        if zone.south { 1e7 } else { 0.0 },
        zone.meridian()
    )
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
) -> Result<()> {
    let raster = match content {
        Content::Shape(surface) if surface.axes() == 2 => {
            Raster::of_surface(surface, options.cell)?
        }
        Content::Array(
            points @ Array {
                columns: Some(rows),
                ..
            },
        ) if points.layout.dim() == 3 && options.cell.is_none() => Raster::of_grid(points, *rows)?,
        _ => {
            fail!("an .asc raster holds one surface, or one grid of 3D points with its own cells"; "`fit_surface` makes a surface from scattered points")
        }
    };
    let names: Vec<&str> = raster.layout.kind.track_names().collect();
    for (track, name) in names.iter().enumerate() {
        let path = track_path(path, name, names.len());
        staged.add(&path, |out| raster.write(track, out))?;
        if let Some(zone) = options.zone.or(content.crs()?.and_then(Crs::zone)) {
            staged.add(&path.with_extension("prj"), |out| {
                out.write_all(prj(zone).as_bytes())
            })?;
        }
    }
    Ok(())
}
