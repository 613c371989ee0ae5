//! Points, lines and polygons with their attributes, whichever format held them.

use crate::base::words::counted;
use crate::base::{Interval, Result, Warnings, fail, fault, limits};
use crate::geo::{Crs, Place, Region};
use crate::io::rows::points::field_names;
use crate::io::rows::{Datum, Filter, Frame, Rows};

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
    vertices: Frame,
    /// A row for each polygon or closed line.
    outlines: Frame,
    /// Those of each row of `outlines`.
    rings: Vec<Vec<Vec<Place>>>,
    corners: usize,
    polygons: usize,
    /// Points and open lines.
    others: usize,
    line_heights: Interval,
}

impl Features {
    pub fn new(file: &str, crs: Option<Crs>) -> Result<Self> {
        let mut vertices = Frame::new(file, crs);
        for axis in AXES {
            vertices.column(axis)?;
        }
        Ok(Self {
            vertices,
            outlines: Frame::new(file, crs),
            rings: Vec::new(),
            corners: 0,
            polygons: 0,
            others: 0,
            line_heights: Interval::spanning([]),
        })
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

        let flat = |ring: &Vec<Vertex>| ring.iter().map(|&[x, y, _]| [x, y]).collect();
        self.rings.push(rings.iter().map(flat).collect());
        Ok(())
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

    /// Of the outlines that `filter` keeps.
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

        let wanted = self.rings.into_iter().zip(kept).filter(|(_, kept)| *kept);
        let rings = wanted.flat_map(|(rings, _)| rings).collect();
        Region::from_rings(rings, header.crs)
            .map_err(|fault| fault.within(&format!("in {}", header.file)))
    }

    /// The points and the vertices of lines.
    pub fn into_vertices(mut self) -> Result<Frame> {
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
    pub fn into_rows(self) -> Result<Frame> {
        if self.is_region() {
            Ok(self.outlines)
        } else {
            self.into_vertices()
        }
    }
}

fn is_closed(line: &[Vertex]) -> bool {
    line.len() > 3 && line[0][..2] == line[line.len() - 1][..2]
}
