//! Files in and out: one module a format.

mod approximation;
mod asc;
pub mod atomic;
mod columns;
mod csv;
mod dxf;
mod json;
mod latex;
mod mesh;
mod obj;
mod sheet;
mod step;
mod stl;
pub mod table;
mod tabular;
pub mod text;

use crate::base::words::shortened;
use crate::base::{Result, Warnings, fail, fault};
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Item};
use crate::geo::{Crs, Zone};
use crate::model::Shape;
use crate::survey::contour::Level;
use atomic::Staged;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What a file can hold.
#[derive(Clone)]
pub enum Content {
    Item(Item),
    Array(Array),
    Shape(Arc<Shape>),
    Equality(Arc<Equality>),
    Contours(Level),
    List(Vec<Content>),
}

#[derive(Default)]
pub struct SaveOptions {
    /// Points along each axis, where a shape is sampled.
    pub samples: Option<Vec<usize>>,
    pub cell: Option<f64>,
    /// Whether a unit is a metre and not a millimetre, for CAD.
    pub metres: Option<bool>,
    pub title: Option<String>,
    pub digits: usize,
    pub decimals: Option<usize>,
    pub zone: Option<Zone>,
}

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub fn load(path: &Path, request: &table::Request, warnings: &mut Warnings) -> Result<Content> {
    let name = path.display().to_string();
    let bytes = text::read_file(path).map_err(|fault| fault.blame("file"))?;
    if sheet::is_workbook(&bytes) {
        let (sheet, cells) = sheet::as_text(bytes, request.sheet.as_ref())
            .map_err(|fault| fault.within(&format!("in {name}")))?;
        let request = table::Request {
            separator: Some(b'\t'),
            ..request.clone()
        };
        return table::read(&format!("{name} [{sheet}]"), &cells, &request, warnings)
            .map(Content::Array);
    }
    if request.sheet.is_some() {
        return Err(fault!("{name} is no workbook, so it has no sheets").blame("sheet"));
    }
    let mut text = text::decode(bytes).map_err(|fault| fault.within(&format!("in {name}")))?;
    if memchr::memchr(b'\n', text.as_bytes()).is_none()
        || text
            .split('\n')
            .next()
            .is_some_and(|line| line.trim_end().contains('\r'))
    {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    let is_json = extension(path) == "json" || text.trim_start().starts_with("{\"");
    if let Some((option, _)) = request
        .columns
        .first()
        .filter(|_| is_json || asc::is_grid(&text))
    {
        return Err(
            fault!("{name} is no table, so it has no columns to choose"; "leave out `{option}=`")
                .blame(option),
        );
    }
    match is_json {
        true => json::read(&name, &text),
        false if asc::is_grid(&text) => {
            asc::read(&name, &text, request.missing, warnings).map(Content::Array)
        }
        false => table::read(&name, &text, request, warnings).map(Content::Array),
    }
}

/// Writes all its files or none, and gives their paths.
pub fn save(
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<PathBuf>> {
    let mut staged = Staged::default();
    match extension(path).as_str() {
        "csv" => csv::write(&mut staged, path, content, options),
        "tex" => latex::write(&mut staged, path, content, options),
        "json" => json::write(&mut staged, path, content),
        "obj" => obj::write(&mut staged, path, content, options, warnings),
        "stl" => stl::write(&mut staged, path, content, options, warnings),
        "dxf" => dxf::write(&mut staged, path, content, options, warnings),
        "step" | "stp" => step::write(&mut staged, path, content, options, warnings),
        "asc" => asc::write(&mut staged, path, content, options),
        _ => Err(fault!("`save` writes .csv, .tex, .json, .obj, .stl, .dxf, .step or .asc, but this file is {}", shortened(&path.display().to_string(), 80);
            "`plot` writes pictures")
        .blame("file")),
    }?;
    staged.commit()
}

/// One crisp piece of geometry, for the formats that know nothing of tracks.
pub enum Geometry {
    Points(Array),
    Line(Array),
    Shape(Box<Shape>),
}

impl Content {
    /// The pieces of each track, under the track's name. Graded 2D points give their
    /// position and a 3D layer for each grade.
    fn layers(&self) -> Result<Vec<(&'static str, Vec<Geometry>)>> {
        let mut layers: Vec<(&'static str, Vec<Geometry>)> = Vec::new();
        self.crs()?;
        self.each_piece(
            &mut |name, piece| match layers.iter_mut().find(|(known, _)| *known == name) {
                Some((_, pieces)) => pieces.push(piece),
                None => layers.push((name, vec![piece])),
            },
        )?;
        if layers.is_empty() {
            fail!("there is no geometry to save"; "the list is empty, or the surface never reaches the levels of its contours");
        }
        Ok(layers)
    }

    fn each_piece(&self, add: &mut dyn FnMut(&'static str, Geometry)) -> Result<()> {
        use crate::fuzzy::{Layout, Treatment};
        let tracks = |layout: Layout| {
            if !(2..=3).contains(&layout.dim()) {
                fail!("this format holds 2D and 3D geometry, not a {}", layout.noun(); "save it as .csv or .json");
            }
            let wanted = move |(_, treatment): &(&str, Treatment)| match treatment {
                Treatment::Track(kind, _) => *kind == layout.kind,
                other => matches!(other, Treatment::WithGrade(_)) && layout.dim() == 2,
            };
            Ok(Treatment::fields(layout).into_iter().filter(wanted))
        };
        match self {
            Self::Item(item) => Self::Array(Array::from(item)).each_piece(add)?,
            Self::Array(points) if points.is_empty() => {}
            Self::Array(points) => tracks(points.layout)?
                .for_each(|(name, track)| add(name, Geometry::Points(points.treated(&track)))),
            Self::Shape(shape) => {
                for (name, track) in tracks(shape.layout())? {
                    add(name, Geometry::Shape(shape.bare().treated(&track)?.into()));
                }
            }
            Self::Contours(level) => {
                for (name, lines) in level.kind.track_names().zip(&level.tracks) {
                    lines
                        .iter()
                        .for_each(|line| add(name, Geometry::Line(line.clone())));
                }
            }
            Self::List(items) => items.iter().try_for_each(|item| item.each_piece(add))?,
            Self::Equality(_) => fail!("an equality is no geometry"; "save it as .json"),
        }
        Ok(())
    }

    /// The one coordinate system of all that it holds.
    fn crs(&self) -> Result<Option<Crs>> {
        match self {
            Self::Item(item) => Ok(item.crs),
            Self::Array(array) => Ok(array.crs),
            Self::Shape(shape) => Ok(shape.crs),
            Self::Contours(level) => Ok(level.tracks.iter().flatten().find_map(|line| line.crs)),
            Self::List(items) => items
                .iter()
                .try_fold(None, |crs, item| Crs::joined(crs, item.crs()?)),
            Self::Equality(_) => Ok(None),
        }
    }
}

impl SaveOptions {
    /// `samples` points along each axis, or else four to a span, within the `default` range for a
    /// curve or for a surface.
    fn sampled(&self, shape: &Shape, default: [[usize; 2]; 2]) -> Result<Array> {
        let [least, most] = default[shape.axes() - 1];
        let by_spans = |axis: usize| (4 * shape.breaks(axis).len() - 3).clamp(least, most);
        let counts: Vec<usize> = (0..shape.axes())
            .map(|axis| {
                self.samples
                    .as_ref()
                    .map_or_else(|| by_spans(axis), |samples| samples[axis])
            })
            .collect();
        shape.sample(
            &shape
                .even_params(&counts)
                .map_err(|fault| fault.blame("samples"))?,
        )
    }
}

/// For a format that holds one track a file: `lake.asc` becomes `lake_left.asc` if there are several.
fn track_path(path: &Path, track: &str, tracks: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.extend([
        format!("_{track}.").as_ref(),
        path.extension().unwrap_or_default(),
    ]);
    if tracks > 1 {
        path.with_file_name(name)
    } else {
        path.to_owned()
    }
}

/// Pads a point to three coordinates.
fn in_space(point: &[f64]) -> [f64; 3] {
    [point[0], point[1], point.get(2).copied().unwrap_or(0.0)]
}
