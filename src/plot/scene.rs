//! What a picture shows, in the data's own coordinates.

use super::style::{Colour, Marker, Ramp, Stroke};
use crate::base::Interval;
use crate::base::unit::Unit;
use crate::base::words::shortened;
use crate::geo::Crs;

pub type Point = [f64; 3];

pub struct Figure {
    pub title: Option<String>,
    pub scenes: Vec<Scene>,
    /// Rows and columns of panels.
    pub layout: [usize; 2],
    pub size: [f64; 2],
    /// The size of all text, beside its usual size.
    pub text_scale: f64,
    pub legend_place: Place,
    pub azimuth: f64,
    pub elevation: f64,
}

/// Where a legend stands.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Place {
    #[default]
    Below,
    Above,
    Right,
    /// In a corner of the axes.
    Inside {
        is_upper: bool,
        is_left: bool,
    },
}

#[derive(Default)]
pub struct Scene {
    pub title: Option<String>,
    pub axis_labels: [String; 3],
    pub marks: Vec<Mark>,
    pub legend: Vec<(String, Swatch)>,
    pub colour_bar: Option<ColourBar>,
    pub solid: bool,
    pub is_terrain: bool,
    pub has_scale_bar: bool,
    pub crs: Option<Crs>,
    /// Whether a unit is as long on every axis; `None` makes it so if the ranges are alike.
    pub equal: Option<bool>,
    /// Exact limits, where the marks' own with a margin would not do.
    pub limits: [Option<[f64; 2]>; 3],
    /// Corners that the axes reach besides the marks, so that panels have the same ones.
    pub reach: Vec<Point>,
    /// Along such an axis, x or y, coordinates become logarithms once the scene is whole.
    pub is_logarithmic: [bool; 2],
    /// Labels beside points.
    pub names: Vec<(Point, String)>,
    /// The names at y = 0, −1, −2 and so on, in place of ticks.
    pub rows: Vec<String>,
}

pub enum Mark {
    /// The union of areas, each a set of rings by the non-zero rule, with an opacity.
    Areas(Vec<Vec<Vec<Point>>>, Colour, f64),
    Sheet(Sheet),
    Line(Vec<Point>, Stroke),
    Dots(Vec<Point>, Marker),
    /// Small text on a pale patch, as on a contour.
    Label(Point, String),
}

impl Mark {
    /// Its rings, grids or line.
    fn point_lists(&self) -> Vec<&Vec<Point>> {
        match self {
            Self::Areas(areas, ..) => areas.iter().flatten().collect(),
            Self::Sheet(sheet) => {
                let shells = sheet.shells.iter().map(|(points, _)| points);
                shells.chain([&sheet.points]).collect()
            }
            Self::Line(points, _) | Self::Dots(points, _) => vec![points],
            Self::Label(..) => Vec::new(),
        }
    }
}

/// A surface as a grid of points.
pub struct Sheet {
    pub points: Vec<Point>,
    pub columns: usize,
    /// One colour, or one for each point.
    pub colours: Vec<Colour>,
    pub opacity: f64,
    /// Translucent grids of the same size around it.
    pub shells: Vec<(Vec<Point>, Colour)>,
    /// The rows and the columns at which iso-curves are drawn.
    pub iso_indexes: [Vec<usize>; 2],
    /// A closed surface has none: its first and last rows are seams.
    pub has_border: bool,
    /// Whether the face that starts at each point is drawn; empty if all are.
    pub shown: Vec<bool>,
}

impl Sheet {
    /// All that shows of it on flat axes.
    pub fn iso_curves(&self) -> impl Iterator<Item = Mark> {
        let count = self.points.len();
        let starts = self.iso_indexes[0].iter().map(|row| row * self.columns);
        let rows = starts.map(|start| (start..start + self.columns).collect());
        let column = move |j: usize| (j..count).step_by(self.columns).collect();
        let columns = self.iso_indexes[1].iter().copied().map(column);

        let lines = |curve: Vec<usize>| {
            let runs = curve.split(|&index| self.shown.get(index) == Some(&false));
            let runs = runs
                .filter(|run| run.len() > 1)
                .map(|run| run.iter().map(|&index| self.points[index]).collect());
            runs.map(|run| Mark::Line(run, Stroke::solid(self.colours[0], 1.0)))
                .collect::<Vec<Mark>>()
        };
        rows.chain(columns).flat_map(lines)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Swatch {
    Line(Stroke),
    /// An edge of a band that has its own entry, so a crowded legend can do without it.
    Edge(Stroke),
    Dot(Marker),
    Patch(Colour),
}

pub struct ColourBar {
    pub label: String,
    pub ramp: Ramp,
    /// The ascending edges of its steps.
    pub edges: Vec<f64>,
}

impl ColourBar {
    pub fn step_colour(&self, step: usize) -> Colour {
        let steps = self.edges.len() - 1;
        let reach = self.edges[0].abs().max(self.edges[steps].abs());
        self.ramp.at(match self.ramp {
            Ramp::Change => 0.5 + self.edges[step].midpoint(self.edges[step + 1]) / (2.0 * reach),
            _ => (step as f64 + 0.5) / steps as f64,
        })
    }

    pub fn step_of(&self, value: f64) -> usize {
        self.edges[1..self.edges.len() - 1].partition_point(|&edge| edge <= value)
    }
}

impl Scene {
    pub fn explain(&mut self, label: Option<String>, swatch: Swatch) {
        if let Some(label) = label
            && !label.is_empty()
            && self.legend.iter().all(|(known, _)| *known != label)
        {
            self.legend.push((label, swatch));
        }
    }

    pub fn line(&mut self, points: Vec<Point>, stroke: Stroke, label: Option<String>) {
        self.marks.push(Mark::Line(points, stroke));
        self.explain(label, Swatch::Line(stroke));
    }

    pub fn dots(&mut self, points: Vec<Point>, marker: Marker, label: Option<String>) {
        self.marks.push(Mark::Dots(points, marker));

        let legible = Marker {
            radius: marker.radius.max(2.0),
            ..marker
        };
        self.explain(label, Swatch::Dot(legible));
    }

    pub fn label_axes(&mut self, labels: [&str; 3]) {
        self.axis_labels = labels.map(String::from);
    }

    /// Names the axes after the coordinate system.
    pub fn label_ground(&mut self, crs: Option<Crs>) {
        self.crs = crs.clone();
        let Some(crs) = crs else {
            return self.label_axes(["x", "y", "z"]);
        };
        let Some(metres) = crs.unit() else {
            return self.label_axes(if crs.is_map() {
                ["longitude (°)", "latitude (°)", "z"]
            } else {
                ["date (UTC)", "y", "z"]
            });
        };

        let unit = Unit::of_size(metres).map_or(String::new(), |unit| format!(" ({})", unit.name));
        let system = if self.solid {
            String::new()
        } else {
            format!(" in {}", shortened(&crs.to_string(), 40))
        };
        self.label_axes([
            &format!("easting{system}{unit}"),
            &format!("northing{unit}"),
            "z",
        ]);
    }

    /// The range of each axis. It is never empty, and never too narrow for
    /// ticks to tell apart.
    pub fn ranges(&self) -> [[f64; 2]; 3] {
        let extents = [0, 1, 2].map(|axis| self.extent(axis));
        let widest = extents.map(Interval::width).into_iter().fold(0.0, f64::max);
        extents.map(|extent| self.drawable_range(extent, widest).ends())
    }

    /// The limits of an axis, or else how far the marks reach along it.
    pub fn extent(&self, axis: usize) -> Interval {
        if let Some([low, high]) = self.limits[axis] {
            return Interval::new(low, high);
        }

        let points = self.marks.iter().flat_map(Mark::point_lists).flatten();
        Interval::spanning(points.chain(&self.reach).map(|point| point[axis]))
    }

    /// Pads an extent that is only rounding beside its own size, or beside the
    /// `widest` of all axes.
    fn drawable_range(&self, extent: Interval, widest: f64) -> Interval {
        const NARROWEST: f64 = 1e-280;

        if extent.low > extent.high {
            return Interval::UNIT;
        }

        let size = extent.magnitude();
        let width = extent.width();
        let shows_beside_others = width > 1e-13 * widest || self.equal == Some(false);
        if width > 1e-10 * size && width > NARROWEST && shows_beside_others {
            return extent;
        }

        let margin = if widest > 1e-9 * size && widest > NARROWEST {
            widest / 4.0
        } else {
            (size / 10.0).max(1.0)
        };
        extent.padded(margin)
    }
}
