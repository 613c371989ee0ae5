//! Points, lines and polygons with their attributes, whichever format held them.

use crate::base::number::{distance, median};
use crate::base::unit::Unit;
use crate::base::words::counted;
use crate::base::{Fault, Interval, Result, Warnings, fail, fault, limits};
use crate::geo::{Place, Region};
use crate::io::rows::points::field_names;
use crate::io::rows::{DataFrame, Datum, Filter, Rows, Sort, System};
use std::collections::HashSet;

/// Its z is NaN if the file gives none.
pub type Vertex = [f64; 3];

pub enum Geometry {
    Points(Vec<Vertex>),
    Line(Vec<Vertex>),
    Rings(Vec<Vec<Vertex>>),
}

pub type Attribute<'a> = (&'a str, Datum);

const AXES: [&str; 3] = ["x", "y", "z"];

pub struct Features {
    /// A row for each point, and for each vertex of a line.
    vertices: DataFrame,
    /// A row for each polygon or closed line.
    outlines: DataFrame,
    /// Those of each row of `outlines`.
    rings: Vec<Vec<Vec<Vertex>>>,
    corners: usize,
    polygons: usize,
    /// Points and open lines.
    others: usize,
    line_heights: Interval,
}

impl Features {
    pub fn new(file: &str, system: impl Into<System>) -> Result<Self> {
        let system: System = system.into();
        let mut vertices = DataFrame::new(file, system.clone());
        for axis in AXES {
            vertices.column(axis)?;
        }
        Ok(Self {
            vertices,
            outlines: DataFrame::new(file, system),
            rings: Vec::new(),
            corners: 0,
            polygons: 0,
            others: 0,
            line_heights: Interval::spanning([]),
        })
    }

    /// Warns of this when the points are read as a survey.
    pub fn doubt(&mut self, doubt: Fault) {
        self.vertices.header.doubts.push(doubt);
    }

    pub fn add(&mut self, geometry: &Geometry, attributes: &[Attribute<'_>]) -> Result<()> {
        match geometry {
            Geometry::Points(points) => {
                self.others += 1;
                self.add_vertices(points, attributes)
            }
            Geometry::Line(line) if is_closed(line) => {
                self.line_heights = line.iter().fold(self.line_heights, |range, vertex| {
                    range.including(vertex[2])
                });
                self.add_vertices(line, attributes)?;
                self.add_outline(std::slice::from_ref(line), attributes)
            }
            Geometry::Line(line) => {
                self.others += 1;
                self.add_vertices(line, attributes)
            }
            Geometry::Rings(rings) => {
                self.polygons += 1;
                self.add_outline(rings, attributes)
            }
        }
    }

    fn add_vertices(&mut self, vertices: &[Vertex], attributes: &[Attribute<'_>]) -> Result<()> {
        for vertex in vertices {
            self.vertices.add_row()?;
            for (axis, &coordinate) in vertex.iter().enumerate() {
                self.vertices.set(axis, Datum::Number(coordinate))?;
            }

            for (name, datum) in attributes {
                // An attribute "x" is another column than the geometry's, but a "z"
                // may stand in for one that the geometry lacks.
                let has_own_z = vertex[2] != 0.0 && !vertex[2].is_nan();
                let column = match AXES.iter().position(|axis| axis.eq_ignore_ascii_case(name)) {
                    Some(2) if !has_own_z => 2,
                    Some(_) => self.vertices.column(&format!("{name}_2"))?,
                    None => self.vertices.column(name)?,
                };
                self.vertices.set(column, datum.clone())?;
            }
        }
        Ok(())
    }

    fn add_outline(&mut self, rings: &[Vec<Vertex>], attributes: &[Attribute<'_>]) -> Result<()> {
        let corners: usize = rings.iter().map(Vec::len).sum();
        self.corners = limits::check_points((self.corners + corners) as f64)?;

        self.outlines.add_row()?;
        for (name, datum) in attributes {
            let column = self.outlines.column(name)?;
            self.outlines.set(column, datum.clone())?;
        }

        self.rings.push(rings.to_vec());
        Ok(())
    }

    /// States the unit of all three coordinates.
    pub fn set_unit(&mut self, unit: Option<Unit>) {
        (0..AXES.len()).for_each(|axis| self.vertices.header.set_unit(axis, unit));
    }

    /// Every cell that holds `mark` becomes a missing one.
    pub fn without(self, mark: f64) -> Self {
        Self {
            vertices: self.vertices.without(mark),
            ..self
        }
    }

    /// Closed lines at several heights are contours, and no shoreline.
    pub fn is_region(&self) -> bool {
        let are_contours = self.line_heights.width() > 0.0;
        self.polygons > 0 || (!self.rings.is_empty() && self.others == 0 && !are_contours)
    }

    /// The region of the outlines that `filter` keeps.
    pub fn into_region(
        self,
        filter: Option<Filter<'_>>,
        warnings: &mut Warnings,
    ) -> Result<Region> {
        let header = &self.outlines.header;
        let mut kept = vec![true; self.rings.len()];
        if let Some(filter) = filter {
            let names = field_names(header);
            self.outlines.each_row(false, &mut |row, cells| {
                kept[row] =
                    filter(&names, cells).map_err(|fault| self.outlines.locate(row, fault))?;
                Ok(())
            })?;
        }
        if !kept.contains(&true) {
            return Err(fault!("`where` keeps no polygon of {}", header.file).blame("where"));
        }

        if self.others > 0 {
            warnings.push(fault!(
                "read the polygons of {}, and left out {}",
                header.file, counted(self.others, "other feature");
                "x=\"x\" y=\"y\" reads its points and lines"
            ));
        }

        let wanted = self.rings.iter().zip(kept).filter(|(_, kept)| *kept);
        let features = wanted
            .map(|(rings, _)| rings.iter().map(|ring| on_map(ring)).collect())
            .collect();
        let (region, holes) = Region::from_features(features, header.crs.clone())
            .map_err(|fault| fault.within(&format!("in {}", header.file)))?;

        // Closed lines cannot say which is a hole, but polygons can.
        if holes > 0 && self.polygons > 0 {
            let hint = match self.have_heights() {
                true => {
                    "if they are contours, `load_survey` reads them as points with their depths"
                }
                false => "`where=` chooses among them",
            };
            warnings.push(fault!("took {} of {} for holes or islands, as they lie inside others", counted(holes, "polygon"), header.file; "{hint}"));
        }
        Ok(region)
    }

    /// Whether the polygons carry depths or heights, in an attribute or in their corners.
    fn have_heights(&self) -> bool {
        let header = &self.outlines.header;
        let is_vertical = |column: usize| header.name(column).vertical().is_some();
        (0..header.width()).any(is_vertical)
            || self
                .rings
                .iter()
                .flatten()
                .flatten()
                .any(|corner| corner[2].abs() > 0.0)
    }

    /// The corners of the polygons, each with its polygon's attributes. Where one polygon fills
    /// another's hole, that edge is its own contour.
    fn add_contours(&mut self) -> Result<()> {
        let (outlines, features) = (
            std::mem::take(&mut self.outlines),
            std::mem::take(&mut self.rings),
        );
        let key = |corner: &Vertex| [corner[0], corner[1]].map(f64::to_bits);
        let are_holes: Vec<Vec<bool>> = features
            .iter()
            .map(|rings| Region::are_holes(rings.iter().map(|ring| on_map(ring)).collect()))
            .collect();
        let outer = features
            .iter()
            .flatten()
            .zip(are_holes.iter().flatten())
            .filter(|(_, is_hole)| !**is_hole);
        let outer: HashSet<[u64; 2]> = outer.flat_map(|(ring, _)| ring.iter().map(key)).collect();

        let names = &outlines.header.names;
        outlines.each_row(false, &mut |row, cells| {
            let attributes: Vec<Attribute<'_>> = names
                .iter()
                .map(String::as_str)
                .zip(cells.iter().cloned())
                .collect();
            for (ring, &is_hole) in features[row].iter().zip(&are_holes[row]) {
                let open = &ring
                    [usize::from(ring.len() > 1 && key(&ring[0]) == key(&ring[ring.len() - 1]))..];
                let own: Vec<Vertex> = open
                    .iter()
                    .filter(|corner| !is_hole || !outer.contains(&key(corner)))
                    .copied()
                    .collect();
                self.add_vertices(&own, &attributes)?;
            }
            Ok(())
        })
    }

    /// The points and the vertices of lines, or else the corners of polygons.
    pub fn into_vertices(mut self) -> Result<DataFrame> {
        let has_attributes = !self.outlines.header.columns_of(Sort::is_measure).is_empty();
        if self.vertices.len() == 0 && (has_attributes || self.have_heights()) {
            self.add_contours()?;
        }
        let file = &self.vertices.header.file;
        match (self.vertices.len(), self.polygons) {
            (0, 0) => fail!("{file} holds no points, lines or polygons"),
            (0, _) => {
                fail!(
                    "{file} holds polygons, and no points";
                    "`load` without columns reads them as a region"
                )
            }
            _ => {}
        }
        self.vertices.drop_if_blank(2);
        Ok(self.vertices)
    }

    /// A row for each polygon if it is a region, and else for each vertex.
    pub fn into_rows(self) -> Result<DataFrame> {
        if self.is_region() {
            Ok(self.outlines)
        } else {
            self.into_vertices()
        }
    }
}

fn on_map(ring: &[Vertex]) -> Vec<Place> {
    ring.iter().map(|&[x, y, _]| [x, y]).collect()
}

/// A long line may miss its start by about one of its own steps.
fn is_closed(line: &[Vertex]) -> bool {
    if line.len() <= 3 {
        return false;
    }
    let apart = |a: &Vertex, b: &Vertex| distance(&a[..2], &b[..2]);
    let gap = apart(&line[0], &line[line.len() - 1]);
    let mut steps: Vec<f64> = line
        .windows(2)
        .map(|pair| apart(&pair[0], &pair[1]))
        .collect();
    let (length, at_ends) = (
        steps.iter().sum::<f64>(),
        steps[0].midpoint(steps[steps.len() - 1]),
    );
    gap == 0.0 || (gap < length / 6.0 && gap <= 2.0 * median(&mut steps).max(at_ends))
}
