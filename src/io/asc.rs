//! ESRI ASCII grids, in and out.

use super::atomic::Staged;
use super::content::track_path;
use super::gis::{prj, sidecars};
use super::raster::{Raster, is_mark};
use super::rows::Decimal;
use super::table::cells::{self, Cell};
use crate::base::fault::Excerpt;
use crate::base::number::Exact;
use crate::base::words::shortened;
use crate::base::{Fault, Num, Result, Warnings, fail, fault, limits};
use crate::fuzzy::Kind;
use std::collections::HashMap;
use std::io::{self, Write};
use std::iter::Peekable;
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

fn key(word: &str) -> Option<&'static str> {
    KEYS.into_iter().find(|key| word.eq_ignore_ascii_case(key))
}

fn first_key(line: &str) -> Option<&'static str> {
    line.split_whitespace().next().and_then(key)
}

pub fn is_grid(text: &str) -> bool {
    text.lines()
        .take(20)
        .filter_map(first_key)
        .any(|key| KEYS[..2].contains(&key))
}

fn number(word: &str) -> Cell {
    let decimal = if word.contains(',') {
        Decimal::Comma
    } else {
        Decimal::Point
    };
    cells::parse(word, decimal)
}

struct Entry<'a> {
    value: f64,
    /// Its key, as the file spells it.
    word: &'a str,
}

struct Header<'a> {
    file: &'a str,
    text: &'a str,
    entries: HashMap<&'static str, Entry<'a>>,
}

impl<'a> Header<'a> {
    fn read(
        file: &'a str,
        text: &'a str,
        words: &mut Peekable<impl Iterator<Item = &'a str>>,
    ) -> Result<Self> {
        let mut header = Self {
            file,
            text,
            entries: HashMap::new(),
        };
        while let Some(&word) = words.peek()
            && let Some(key) = key(word)
        {
            match words.nth(1).map(number) {
                Some(Cell::Number(value)) => {
                    header.entries.insert(key, Entry { value, word });
                }
                Some(Cell::Missing) if key == "nodata_value" => {}
                _ => return Err(header.quote(fault!("`{word}` needs a number after it"), word)),
            }
        }
        Ok(header)
    }

    /// `word` lies in the text.
    fn quote(&self, fault: Fault, word: &str) -> Fault {
        let start = word.as_ptr() as usize - self.text.as_ptr() as usize;
        fault.quoting(Excerpt::new(
            self.file,
            self.text,
            start..start + word.len(),
        ))
    }

    fn entry(&self, keys: &[&str]) -> Result<&Entry<'a>> {
        let found = keys.iter().find_map(|key| self.entries.get(*key));
        found.ok_or_else(|| fault!("the header lacks `{}`", keys[0]))
    }

    fn checked(&self, keys: &[&str], wanted: &str, holds: fn(f64) -> bool) -> Result<f64> {
        let &Entry { value, word } = self.entry(keys)?;
        if !holds(value) {
            return Err(self.quote(
                fault!("`{word}` must be {wanted}, but is {}", Num(value)),
                word,
            ));
        }
        Ok(value)
    }

    fn count(&self, key: &str) -> Result<f64> {
        self.checked(&[key], "a positive whole number", |count| {
            count > 0.0 && count.fract() == 0.0
        })
    }

    fn cell(&self, key: &str) -> Result<f64> {
        self.checked(&["cellsize", key], "a positive number", |size| size > 0.0)
    }

    fn corner(&self, corner: &str, centre: &str, cell: f64) -> Result<f64> {
        let stated = self.entry(&[corner, centre])?.value;
        Ok(if self.entries.contains_key(corner) {
            stated
        } else {
            stated - cell / 2.0
        })
    }
}

pub fn read(file: &str, text: &str, missing: Option<f64>) -> Result<Raster> {
    let lines = text.lines().skip_while(|line| first_key(line).is_none());
    let lines = lines.filter(|line| !line.starts_with(['#', '\x1a']));
    let mut words = lines.flat_map(str::split_whitespace).peekable();
    let header = Header::read(file, text, &mut words)?;

    let columns = header.count("ncols")?;
    let rows = header.count("nrows")?;
    let total = limits::check_points(columns * rows)?;
    let cell = [header.cell("dx")?, header.cell("dy")?];
    let corner = [
        header.corner("xllcorner", "xllcenter", cell[0])?,
        header.corner("yllcorner", "yllcenter", cell[1])?,
    ];

    let promise = format!("the header promises {columns} × {rows} = {total} cells");
    let no_data = header
        .entry(&["nodata_value"])
        .map_or(-9999.0, |entry| entry.value);
    let is_height = |number: f64| {
        !missing
            .iter()
            .chain([&no_data])
            .any(|&mark| is_mark(number, mark))
    };
    let mut heights = Vec::new();
    for word in words {
        heights.push(match number(word) {
            _ if heights.len() == total => {
                return Err(header.quote(fault!("{promise}, but there are more"), word));
            }
            Cell::Number(height) if is_height(height) => height,
            Cell::Text => {
                return Err(
                    header.quote(fault!("\"{}\" is not a number", shortened(word, 40)), word)
                );
            }
            _ => f64::NAN,
        });
    }
    if heights.len() < total {
        fail!("{promise}, but there are only {}", heights.len(); "the file may be cut short");
    }

    let counts = [columns as usize, rows as usize];
    Ok(Raster {
        kind: Kind::CRISP,
        corner,
        cell,
        counts,
        heights,
        crs: None,
        vertical: Default::default(),
    })
}

fn write_track(raster: &Raster, track: usize, out: &mut dyn Write) -> io::Result<()> {
    let [columns, rows] = raster.counts;
    let [x, y] = raster.corner.map(Exact);
    let mark = raster.mark();
    writeln!(
        out,
        "ncols {columns}\nnrows {rows}\nxllcorner {x}\nyllcorner {y}"
    )?;
    writeln!(
        out,
        "cellsize {}\nNODATA_value {}",
        Exact(raster.cell[0]),
        Exact(mark)
    )?;

    let heights = raster
        .heights
        .iter()
        .skip(track)
        .step_by(raster.kind.tracks());
    for (k, &height) in heights.enumerate() {
        let shown = Exact(if height.is_nan() { mark } else { height });
        let after = if (k + 1) % columns == 0 { '\n' } else { ' ' };
        write!(out, "{shown}{after}")?;
    }
    Ok(())
}

/// A file for each track.
pub fn write(
    staged: &mut Staged,
    path: &Path,
    raster: &Raster,
    warnings: &mut Warnings,
) -> Result<()> {
    for (track, name) in raster.kind.track_names().enumerate() {
        let path = track_path(path, name, raster.kind.tracks());
        staged.add(&path, |out| write_track(raster, track, out))?;
        sidecars::remove_stale(staged, &path);
        prj::write(staged, &path, raster.crs.clone(), warnings)?;
    }
    Ok(())
}
