//! AutoCAD 2000 DXF: true splines, contour polylines, points and faces, a layer for each track.

use super::atomic::Staged;
use super::mesh::{Approximation, Mesh};
use super::{Content, Geometry, SaveOptions, in_space};
use crate::base::number::Exact;
use crate::base::{Result, Warnings};
use crate::fuzzy::definition::Side;
use crate::fuzzy::{Array, Kind};
use crate::model::{Spline, approximate};
use std::fmt::{Display, Write};
use std::path::Path;

/// The highest degree that AutoCAD reads.
const HIGHEST_DEGREE: usize = 11;
/// Handles of the objects that every drawing has; the others count on from [`FIRST_FREE`].
const MODEL_SPACE: u32 = 1;
const PAPER_SPACE: u32 = 2;
const ROOT: u32 = 3;
const GROUPS: u32 = 4;
const PLOT_STYLES: u32 = 5;
const PLAIN_STYLE: u32 = 6;
const FIRST_FREE: u32 = 0x20;

/// AutoCAD's blue for the left tracks and orange for the right, as in plots.
fn layer_colour(name: &str) -> u8 {
    let mut tracks = Kind::all().flat_map(|kind| kind.definition().tracks);
    match tracks
        .find(|track| track.name == name)
        .map(|track| track.side)
    {
        Some(Side::Left) => 5,
        Some(Side::Right) => 30,
        _ => 7,
    }
}

/// Pairs of a group code and a value.
struct Tags {
    text: String,
    next_handle: u32,
}

impl Tags {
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
        self.tag(0, kind)
            .reference(if kind == "DIMSTYLE" { 105 } else { 5 }, handle)
            .reference(330, owner)
    }

    fn point(&mut self, code: u16, point: &[f64]) -> &mut Self {
        let [x, y, z] = in_space(point).map(Exact);
        self.tag(code, x).tag(code + 10, y).tag(code + 20, z)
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
            fields(
                self.object(kind, handle, table)
                    .tag(100, "AcDbSymbolTableRecord")
                    .tag(100, format!("AcDb{class}TableRecord"))
                    .tag(2, name),
                name,
            );
        }
        self.tag(0, "ENDTAB");
    }

    fn tables(&mut self, layers: &[&str]) {
        let flags = |tags: &mut Self, _: &str| _ = tags.tag(70, 0);
        self.table("VPORT", "Viewport", &[], flags);
        self.table(
            "LTYPE",
            "Linetype",
            &["ByBlock", "ByLayer", "Continuous"],
            |tags, _| _ = tags.tag(70, 0).tag(3, "").tag(72, 65).tag(73, 0).tag(40, 0),
        );
        self.table(
            "LAYER",
            "Layer",
            &[&["0"], layers].concat(),
            |tags, name| {
                let colour = layer_colour(name);
                tags.tag(70, 0)
                    .tag(62, colour)
                    .tag(6, "Continuous")
                    .reference(390, PLAIN_STYLE);
            },
        );
        self.table("STYLE", "TextStyle", &["Standard"], |tags, _| {
            _ = tags
                .tag(70, 0)
                .tag(40, 0)
                .tag(41, 1)
                .tag(50, 0)
                .tag(71, 0)
                .tag(42, 2.5)
                .tag(3, "txt")
                .tag(4, "")
        });
        self.table("VIEW", "View", &[], flags);
        self.table("UCS", "UCS", &[], flags);
        self.table("APPID", "RegApp", &["ACAD"], flags);
        self.table("DIMSTYLE", "DimStyle", &["Standard"], flags);
        self.table(
            "BLOCK_RECORD",
            "Block",
            &["*Model_Space", "*Paper_Space"],
            |_, _| (),
        );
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
            .reference(340, PLAIN_STYLE)
            .object("ACDBPLACEHOLDER", Some(PLAIN_STYLE), PLOT_STYLES);
    }

    fn spline(&mut self, layer: &str, spline: &Spline) {
        let (basis, control, is_flat) = (
            spline.axes()[0].crisp_basis(),
            spline.control(),
            spline.layout().dim() == 2,
        );
        self.entity("SPLINE", "AcDbSpline", layer);
        if is_flat {
            self.point(210, &[0.0, 0.0, 1.0]);
        }
        self.tag(
            70,
            4 * u8::from(spline.weights().is_some()) + 8 * u8::from(is_flat),
        )
        .tag(71, basis.degree());
        self.tag(72, basis.knots().len())
            .tag(73, control.len())
            .tag(74, 0)
            .tag(42, "1e-10")
            .tag(43, "1e-10");
        basis
            .knots()
            .iter()
            .for_each(|&knot| _ = self.tag(40, Exact(knot)));
        spline
            .weights()
            .iter()
            .flat_map(|weights| weights.values.iter())
            .for_each(|&weight| _ = self.tag(41, Exact(weight)));
        control.rows().for_each(|point| _ = self.point(10, point));
    }

    /// A line at one height.
    fn contour(&mut self, layer: &str, line: &Array) {
        let closed = line.row(0) == line.row(line.len() - 1);
        let count = line.len() - usize::from(closed);
        self.entity("LWPOLYLINE", "AcDbPolyline", layer)
            .tag(90, count)
            .tag(70, u8::from(closed))
            .tag(38, Exact(line.row(0)[2]));
        line.rows()
            .take(count)
            .for_each(|point| _ = self.tag(10, Exact(point[0])).tag(20, Exact(point[1])));
    }

    fn faces(&mut self, layer: &str, mesh: &Mesh) {
        for &[a, b, c] in &mesh.triangles {
            self.entity("3DFACE", "AcDbFace", layer);
            [a, b, c, c]
                .into_iter()
                .zip(10..)
                .for_each(|(vertex, code)| _ = self.point(code, &mesh.vertices[vertex]));
        }
    }
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let (layers, mut approximation) = (content.layers()?, Approximation::default());
    let mut body = Tags {
        text: String::new(),
        next_handle: FIRST_FREE,
    };
    body.section("TABLES", |tags| {
        tags.tables(&layers.iter().map(|(name, _)| *name).collect::<Vec<&str>>())
    });
    body.section("BLOCKS", Tags::blocks);
    body.tag(0, "SECTION").tag(2, "ENTITIES");
    for (layer, piece) in layers
        .iter()
        .flat_map(|(layer, pieces)| pieces.iter().map(move |piece| (*layer, piece)))
    {
        match piece {
            Geometry::Points(points) => points
                .rows()
                .for_each(|point| _ = body.entity("POINT", "AcDbPoint", layer).point(10, point)),
            Geometry::Line(line) => body.contour(layer, line),
            Geometry::Shape(surface) if surface.axes() == 2 => {
                body.faces(layer, &Mesh::new(&approximation.facets(surface, options)?))
            }
            Geometry::Shape(curve) => {
                let (spline, miss) = approximate::spline(curve, HIGHEST_DEGREE)?;
                approximation.note(miss);
                body.spline(layer, &spline);
            }
        }
    }
    body.tag(0, "ENDSEC").section("OBJECTS", Tags::objects);
    body.tag(0, "EOF");
    let mut head = Tags {
        text: String::new(),
        next_handle: 0,
    };
    approximation
        .statement()
        .into_iter()
        .for_each(|statement| _ = head.tag(999, statement));
    let units = options
        .metres
        .or(content.crs()?.map(|_| true))
        .map_or(0, |metres| if metres { 6 } else { 4 });
    head.section("HEADER", |tags| {
        _ = tags
            .tag(9, "$ACADVER")
            .tag(1, "AC1015")
            .tag(9, "$HANDSEED")
            .reference(5, body.next_handle)
            .tag(9, "$INSUNITS")
            .tag(70, units)
    });
    head.section("CLASSES", |_| ());
    warnings.extend(approximation.warning("DXF"));
    staged.add(path, |out| {
        [head.text, body.text]
            .iter()
            .try_for_each(|text| out.write_all(text.as_bytes()))
    })
}
