//! AutoCAD 2000 DXF: true splines, contour polylines, points and faces, a
//! layer for each track.

use super::approximation::Approximation;
use super::atomic::Staged;
use super::content::{Content, Geometry, SaveOptions};
use super::mesh::Mesh;
use crate::base::number::Exact;
use crate::base::number::in_space;
use crate::base::{Interval, Result, Warnings};
use crate::fuzzy::definition::Side;
use crate::fuzzy::{Array, Kind};
use crate::model::Spline;
use std::fmt::{Display, Write};
use std::path::Path;

/// The highest degree that AutoCAD reads.
const HIGHEST_DEGREE: usize = 11;
/// Handles of the objects that every drawing has; the others count on from
/// [`FIRST_FREE`].
const MODEL_SPACE: u32 = 1;
const PAPER_SPACE: u32 = 2;
const ROOT: u32 = 3;
const GROUPS: u32 = 4;
const PLOT_STYLES: u32 = 5;
const PLAIN_STYLE: u32 = 6;
const FIRST_FREE: u32 = 0x20;

/// Flags of a spline.
const CLOSED: u8 = 1;
const RATIONAL: u8 = 4;
const PLANAR: u8 = 8;

/// Values of `$INSUNITS`.
const UNITLESS: u8 = 0;
const MILLIMETRES: u8 = 4;
const METRES: u8 = 6;

/// AutoCAD's blue for the left tracks and orange for the right, as in plots.
fn layer_colour(name: &str) -> u8 {
    let mut tracks = Kind::all().flat_map(|kind| kind.definition().tracks);
    let track = tracks.find(|track| track.name == name);
    match track.map(|track| track.side) {
        Some(Side::Left) => 5,
        Some(Side::Right) => 30,
        _ => 7,
    }
}

/// Pairs of a group code and a value.
struct Tags {
    text: String,
    next_handle: u32,
    /// Around every entity, along x, y and z.
    extents: [Interval; 3],
}

impl Tags {
    fn new() -> Self {
        Self {
            text: String::new(),
            next_handle: FIRST_FREE,
            extents: [Interval::spanning([]); 3],
        }
    }

    fn tag(&mut self, code: u16, value: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{code:>3}\n{value}");
        self
    }

    fn reference(&mut self, code: u16, handle: u32) -> &mut Self {
        self.tag(code, format_args!("{handle:X}"))
    }

    fn handle(&mut self) -> u32 {
        self.next_handle += 1;
        self.next_handle - 1
    }

    fn object(&mut self, kind: &str, handle: Option<u32>, owner: u32) -> &mut Self {
        let handle = handle.unwrap_or_else(|| self.handle());
        let handle_code = if kind == "DIMSTYLE" { 105 } else { 5 };
        self.tag(0, kind)
            .reference(handle_code, handle)
            .reference(330, owner)
    }

    fn point(&mut self, code: u16, point: &[f64]) -> &mut Self {
        let [x, y, z] = in_space(point).map(Exact);
        self.tag(code, x).tag(code + 10, y).tag(code + 20, z)
    }

    fn cover(&mut self, points: &Array) {
        for point in points.rows().map(in_space) {
            self.extents = [0, 1, 2].map(|axis| self.extents[axis].including(point[axis]));
        }
    }

    fn entity(&mut self, kind: &str, class: &str, layer: &str) -> &mut Self {
        self.object(kind, None, MODEL_SPACE)
            .tag(100, "AcDbEntity")
            .tag(8, layer)
            .tag(100, class)
    }

    fn section(&mut self, name: &str, fill: impl FnOnce(&mut Self)) {
        fill(self.tag(0, "SECTION").tag(2, name));
        self.tag(0, "ENDSEC");
    }

    /// `fields` adds what follows a record's name.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], fields: impl Fn(&mut Self, &str)) {
        let table = self.handle();
        self.tag(0, "TABLE")
            .tag(2, kind)
            .reference(5, table)
            .reference(330, 0)
            .tag(100, "AcDbSymbolTable")
            .tag(70, names.len());
        if kind == "DIMSTYLE" {
            self.tag(100, "AcDbDimStyleTable");
        }

        for (index, name) in names.iter().enumerate() {
            let handle = (kind == "BLOCK_RECORD").then_some(MODEL_SPACE + index as u32);
            self.object(kind, handle, table)
                .tag(100, "AcDbSymbolTableRecord")
                .tag(100, format!("AcDb{class}TableRecord"))
                .tag(2, name);
            fields(self, name);
        }
        self.tag(0, "ENDTAB");
    }

    fn tables(&mut self, layers: &[&str]) {
        let no_flags = |tags: &mut Self, _: &str| {
            tags.tag(70, 0);
        };
        let line_type = |tags: &mut Self, _: &str| {
            tags.tag(70, 0).tag(3, "").tag(72, 65).tag(73, 0).tag(40, 0);
        };
        let layer = |tags: &mut Self, name: &str| {
            tags.tag(70, 0).tag(62, layer_colour(name));
            tags.tag(6, "Continuous").reference(390, PLAIN_STYLE);
        };
        let text_style = |tags: &mut Self, _: &str| {
            tags.tag(70, 0).tag(40, 0).tag(41, 1).tag(50, 0);
            tags.tag(71, 0).tag(42, 2.5).tag(3, "txt").tag(4, "");
        };

        let line_types = ["ByBlock", "ByLayer", "Continuous"];
        let layers = [&["0"], layers].concat();
        let blocks = ["*Model_Space", "*Paper_Space"];

        self.table("VPORT", "Viewport", &[], no_flags);
        self.table("LTYPE", "Linetype", &line_types, line_type);
        self.table("LAYER", "Layer", &layers, layer);
        self.table("STYLE", "TextStyle", &["Standard"], text_style);
        self.table("VIEW", "View", &[], no_flags);
        self.table("UCS", "UCS", &[], no_flags);
        self.table("APPID", "RegApp", &["ACAD"], no_flags);
        self.table("DIMSTYLE", "DimStyle", &["Standard"], no_flags);
        self.table("BLOCK_RECORD", "Block", &blocks, |_, _| ());
    }

    fn blocks(&mut self) {
        for (name, record) in [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)] {
            self.object("BLOCK", None, record)
                .tag(100, "AcDbEntity")
                .tag(8, 0)
                .tag(100, "AcDbBlockBegin")
                .tag(2, name)
                .tag(70, 0)
                .point(10, &[0.0; 3])
                .tag(3, name)
                .tag(1, "");
            self.object("ENDBLK", None, record)
                .tag(100, "AcDbEntity")
                .tag(8, 0)
                .tag(100, "AcDbBlockEnd");
        }
    }

    fn objects(&mut self) {
        self.object("DICTIONARY", Some(ROOT), 0)
            .tag(100, "AcDbDictionary")
            .tag(281, 1);
        self.tag(3, "ACAD_GROUP")
            .reference(350, GROUPS)
            .tag(3, "ACAD_PLOTSTYLENAME")
            .reference(350, PLOT_STYLES);

        self.object("DICTIONARY", Some(GROUPS), ROOT)
            .tag(100, "AcDbDictionary")
            .tag(281, 1);

        self.object("ACDBDICTIONARYWDFLT", Some(PLOT_STYLES), ROOT)
            .tag(100, "AcDbDictionary")
            .tag(281, 1)
            .tag(3, "Normal")
            .reference(350, PLAIN_STYLE);
        self.tag(100, "AcDbDictionaryWithDefault")
            .reference(340, PLAIN_STYLE);

        self.object("ACDBPLACEHOLDER", Some(PLAIN_STYLE), PLOT_STYLES);
    }

    fn spline(&mut self, layer: &str, spline: &Spline) {
        let basis = spline.axes()[0].crisp_basis();
        let control = spline.control();
        self.cover(control);
        self.entity("SPLINE", "AcDbSpline", layer);

        let mut flags = 0;
        if spline.is_closed(0) {
            flags |= CLOSED;
        }
        if spline.weights().is_some() {
            flags |= RATIONAL;
        }
        if spline.layout().dim() == 2 {
            flags |= PLANAR;
            self.point(210, &[0.0, 0.0, 1.0]);
        }
        self.tag(70, flags)
            .tag(71, basis.degree())
            .tag(72, basis.knots().len())
            .tag(73, control.len())
            .tag(74, 0)
            .tag(42, "1e-10")
            .tag(43, "1e-10");

        for &knot in basis.knots().iter() {
            self.tag(40, Exact(knot));
        }
        if let Some(weights) = spline.weights() {
            for &weight in weights.values.iter() {
                self.tag(41, Exact(weight));
            }
        }
        for point in control.rows() {
            self.point(10, point);
        }
    }

    /// A line at one height.
    fn contour(&mut self, layer: &str, line: &Array) {
        self.cover(line);
        let closed = line.row(0) == line.row(line.len() - 1);
        let count = line.len() - usize::from(closed);
        self.entity("LWPOLYLINE", "AcDbPolyline", layer)
            .tag(90, count)
            .tag(70, u8::from(closed))
            .tag(38, Exact(line.row(0)[2]));

        for point in line.rows().take(count) {
            self.tag(10, Exact(point[0])).tag(20, Exact(point[1]));
        }
    }

    fn faces(&mut self, layer: &str, mesh: &Mesh) {
        for &[a, b, c] in &mesh.triangles {
            self.entity("3DFACE", "AcDbFace", layer);
            // A face has four corners, so a triangle repeats its last.
            for (code, vertex) in (10..).zip([a, b, c, c]) {
                self.point(code, &mesh.vertices[vertex]);
            }
        }
    }

    fn geometry(
        &mut self,
        layer: &str,
        piece: &Geometry,
        approximation: &mut Approximation<'_>,
    ) -> Result<()> {
        match piece {
            Geometry::Points(points) => {
                self.cover(points);
                for point in points.rows() {
                    self.entity("POINT", "AcDbPoint", layer).point(10, point);
                }
            }
            Geometry::Line(line) => self.contour(layer, line),
            Geometry::Shape(surface, ground) if surface.axes() == 2 => {
                let grid = approximation.facets(surface, ground.as_ref())?;
                self.cover(&grid.points);
                self.faces(layer, &Mesh::new(&grid));
            }
            Geometry::Shape(curve, _) => {
                let spline = approximation.spline(curve, HIGHEST_DEGREE)?;
                self.spline(layer, &spline);
            }
        }
        Ok(())
    }
}

/// All that follows the header.
fn body(content: &Content, approximation: &mut Approximation<'_>) -> Result<Tags> {
    let layers = content.layers()?;
    let names: Vec<&str> = layers.iter().map(|(name, _)| *name).collect();

    let mut body = Tags::new();
    body.section("TABLES", |tags| tags.tables(&names));
    body.section("BLOCKS", Tags::blocks);

    body.tag(0, "SECTION").tag(2, "ENTITIES");
    for (layer, pieces) in &layers {
        for piece in pieces {
            body.geometry(layer, piece, approximation)?;
        }
    }
    body.tag(0, "ENDSEC");

    body.section("OBJECTS", Tags::objects);
    body.tag(0, "EOF");
    Ok(body)
}

/// It names the first unused handle, so it is made after the body.
fn header(comment: Option<String>, body: &Tags, units: u8) -> Tags {
    let mut header = Tags::new();
    if let Some(comment) = comment {
        header.tag(999, comment);
    }

    header.section("HEADER", |tags| {
        tags.tag(9, "$ACADVER").tag(1, "AC1015");
        tags.tag(9, "$HANDSEED").reference(5, body.next_handle);
        tags.tag(9, "$EXTMIN")
            .point(10, &body.extents.map(|range| range.low));
        tags.tag(9, "$EXTMAX")
            .point(10, &body.extents.map(|range| range.high));
        tags.tag(9, "$INSUNITS").tag(70, units);
    });
    header.section("CLASSES", |_| ());
    header
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut approximation = Approximation::new(options);
    let body = body(content, &mut approximation)?;

    let units = match options.in_metres() {
        Some(true) => METRES,
        Some(false) => MILLIMETRES,
        None => UNITLESS,
    };
    let header = header(approximation.statement(), &body, units);

    warnings.extend(approximation.warning("DXF"));
    staged.add(path, |out| {
        out.write_all(header.text.as_bytes())?;
        out.write_all(body.text.as_bytes())
    })
}
