//! What a file can hold, and what every writer asks of it.

use crate::base::number::in_space;
use crate::base::{Result, fail};
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Curved, Kind, Layout, Treatment};
use crate::geo::{Crs, Place, Region};
use crate::model::Shape;
use crate::survey::contour::Isolines;
use crate::survey::trim::ground_to_cut;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub enum Content {
    Item(Curved),
    Array(Array),
    Shape(Arc<Shape>),
    Equality(Arc<Equality>),
    Contours(Isolines),
    Region(Arc<Region>),
    Text(Arc<str>),
    Bool(bool),
    Record(Vec<(Arc<str>, Content)>),
    List(Vec<Content>),
}

#[derive(Default)]
pub struct SaveOptions {
    /// Points along each axis, where a shape is sampled.
    pub samples: Option<Vec<usize>>,
    /// The greatest error of a mesh, or of a spline that stands in for another shape.
    pub tolerance: Option<f64>,
    pub cell: Option<f64>,
    /// Whether a unit is a metre and not a millimetre, for CAD.
    pub metres: Option<bool>,
    pub title: Option<String>,
    pub digits: usize,
    pub decimals: Vec<usize>,
    /// The content's own, or else the one that the script states.
    pub crs: Option<Crs>,
    pub table: TableOptions,
}

/// The options of a LaTeX table.
#[derive(Default)]
pub struct TableOptions {
    pub label: Option<String>,
    pub headers: Option<Vec<String>>,
    pub rows: Option<Vec<String>>,
    /// The title and the names of rows and columns are LaTeX already.
    pub is_latex: bool,
    /// It spans both columns of an article.
    pub is_wide: bool,
}

/// One crisp piece of geometry, for the formats that know nothing of tracks.
pub enum Geometry {
    Points(Array),
    Line(Array),
    /// With the ground that a mesh of it ends at, if it is a survey.
    Shape(Box<Shape>, Option<Region>),
}

/// The pieces of each track, under the track's name.
type Layers = Vec<(&'static str, Vec<Geometry>)>;

fn add(layers: &mut Layers, name: &'static str, piece: Geometry) {
    match layers.iter_mut().find(|(known, _)| *known == name) {
        Some((_, pieces)) => pieces.push(piece),
        None => layers.push((name, vec![piece])),
    }
}

/// Graded 2D points give their position, and a 3D layer for each grade.
fn layer_treatments(layout: Layout) -> Result<Vec<(&'static str, Treatment)>> {
    if !(2..=3).contains(&layout.dim()) {
        fail!(
            "this format holds 2D and 3D geometry, not a {}", layout.noun();
            "save it as .csv or .json"
        );
    }

    let mut fields = Treatment::fields(layout);
    fields.retain(|(_, treatment)| match treatment {
        Treatment::Track(kind, _) => *kind == layout.kind,
        other => matches!(other, Treatment::WithGrade(_)) && layout.dim() == 2,
    });
    Ok(fields)
}

/// Each ring as a line of `dim` dimensions that ends where it starts.
pub fn closed_rings(region: &Region, dim: usize) -> Vec<Array> {
    let closed = |ring: Vec<Place>| {
        let corners = ring.iter().chain(ring.first());
        let values: Vec<f64> = corners
            .flat_map(|corner| in_space(corner).into_iter().take(dim))
            .collect();
        Array::list(Layout::new(Kind::CRISP, dim), values).with_crs(region.crs.clone())
    };
    region.rings().into_iter().map(closed).collect()
}

impl Content {
    pub fn layers(&self) -> Result<Layers> {
        let mut layers = Layers::new();
        self.add_to(&mut layers)?;
        if layers.is_empty() {
            fail!(
                "there is no geometry to save";
                "the list is empty, or the surface never reaches the levels of its contours"
            );
        }
        Ok(layers)
    }

    fn add_to(&self, layers: &mut Layers) -> Result<()> {
        match self {
            Self::Item(item) => Self::Array(Array::from(item)).add_to(layers)?,
            Self::Array(points) if points.is_empty() => {}
            Self::Array(points) => {
                for (name, track) in layer_treatments(points.layout)? {
                    add(layers, name, Geometry::Points(points.treated(&track)));
                }
            }
            Self::Shape(shape) => {
                for (name, track) in layer_treatments(shape.layout())? {
                    add(
                        layers,
                        name,
                        Geometry::Shape(shape.bare().treated(&track)?.into(), ground_to_cut(shape)),
                    );
                }
            }
            Self::Contours(level) => {
                for (name, lines) in level.kind.track_names().zip(&level.tracks) {
                    for line in lines {
                        add(layers, name, Geometry::Line(line.clone()));
                    }
                }
            }
            Self::Region(region) => {
                for ring in closed_rings(region, 3) {
                    add(layers, "region", Geometry::Line(ring));
                }
            }
            Self::List(items) => items.iter().try_for_each(|item| item.add_to(layers))?,
            Self::Equality(_) => fail!("an equality is no geometry"; "save it as .json"),
            Self::Record(_) | Self::Text(_) | Self::Bool(_) => {
                fail!("records and text are no geometry"; "save them as .csv, .tex or .json")
            }
        }
        Ok(())
    }

    /// The one coordinate system of all its geometry.
    pub fn crs(&self) -> Result<Option<Crs>> {
        match self {
            Self::Item(item) => Ok(item.tracks.crs.clone()),
            Self::Array(array) => Ok(array.crs.clone()),
            Self::Shape(shape) => Ok(shape.crs.clone()),
            Self::Contours(level) => Ok(level
                .tracks
                .iter()
                .flatten()
                .find_map(|line| line.crs.clone())),
            Self::Region(region) => Ok(region.crs.clone()),
            Self::List(items) => items
                .iter()
                .try_fold(None, |crs, item| Crs::joined(crs, item.crs()?)),
            Self::Equality(_) | Self::Record(_) | Self::Text(_) | Self::Bool(_) => Ok(None),
        }
    }
}

impl SaveOptions {
    /// `samples` points along each axis, or else four to a span, within the
    /// `default` range for a curve or for a surface.
    pub fn sampled(&self, shape: &Shape, default: [[usize; 2]; 2]) -> Result<Array> {
        let [least, most] = default[shape.axes() - 1];
        let count = |axis: usize| match &self.samples {
            Some(samples) => samples[axis],
            None => (4 * shape.breaks(axis).len() - 3).clamp(least, most),
        };

        let counts: Vec<usize> = (0..shape.axes()).map(count).collect();
        let params = shape
            .even_params(&counts)
            .map_err(|fault| fault.blame("samples"))?;
        shape.sample(&params)
    }

    /// Whether a unit is a metre, if that is known.
    pub fn in_metres(&self) -> Option<bool> {
        let is_metric = self.crs.as_ref().and_then(Crs::unit) == Some(1.0);
        self.metres.or(is_metric.then_some(true))
    }
}

/// `bed.stl` becomes `bed_left.stl` if there are several tracks.
pub fn track_path(path: &Path, track: &str, tracks: usize) -> PathBuf {
    if tracks == 1 {
        return path.to_owned();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_{track}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
