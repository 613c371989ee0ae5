//! STEP (ISO 10303-21, AP214): true B-spline curves, surfaces and solids, a named
//! product for each track.

use super::approximation::Approximation;
use super::atomic::Staged;
use super::content::{Content, Geometry, SaveOptions};
use crate::base::number::in_space;
use crate::base::{Result, Warnings};
use crate::cad::shell::{Face, Shell, shell};
use crate::fuzzy::Array;
use crate::model::{Axis, Spline};
use std::fmt::Write;
use std::path::Path;

/// The highest degree that Open CASCADE reads.
const HIGHEST_DEGREE: usize = 25;

#[derive(Default)]
struct Entities {
    text: String,
    count: usize,
}

/// A real always has a point, and a capital exponent.
fn real(value: f64) -> String {
    let text = format!("{:E}", value + 0.0);
    if text.contains('.') {
        text
    } else {
        text.replace('E', ".E")
    }
}

/// The items in brackets, with line breaks that keep lines short.
fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let lines: Vec<String> = items.chunks(8).map(|line| line.join(",")).collect();
    format!("({})", lines.join(",\n"))
}

/// A list, or a list of rows.
fn nested(items: Vec<String>, columns: Option<usize>) -> String {
    match columns {
        Some(columns) => list(items.chunks(columns).map(|row| list(row.to_vec()))),
        None => list(items),
    }
}

/// Quotes and backslashes are doubled, and whatever is not printable ASCII is
/// spelt in hexadecimal.
fn string(text: &str) -> String {
    let one = |c: char| match c {
        '\'' | '\\' => format!("{c}{c}"),
        ' '..='~' => c.into(),
        '\0'..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", c as u32),
        _ => format!("\\X4\\{:08X}\\X0\\", c as u32),
    };
    format!("'{}'", text.chars().map(one).collect::<String>())
}

/// One attribute for each axis.
fn for_axes(axes: &[Axis], attribute: impl Fn(&Axis) -> String) -> String {
    let attributes: Vec<String> = axes.iter().map(attribute).collect();
    attributes.join(",")
}

/// The multiplicities of each axis's distinct knots, and then their values.
fn knot_attributes(axes: &[Axis]) -> String {
    let of_runs = |describe: fn(&[f64]) -> String| {
        for_axes(axes, |axis| {
            let runs = axis.crisp_basis().knots().chunk_by(|a, b| a == b);
            list(runs.map(describe))
        })
    };

    let multiplicities = of_runs(|run| run.len().to_string());
    let values = of_runs(|run| real(run[0]));
    format!("{multiplicities},{values},.UNSPECIFIED.")
}

impl Entities {
    /// Gives the reference to the new entity.
    fn add(&mut self, entity: impl AsRef<str>) -> String {
        self.count += 1;
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "#{}={};", self.count, entity.as_ref());
        format!("#{}", self.count)
    }

    fn point(&mut self, point: &[f64]) -> String {
        let coordinates = list(in_space(point).map(real));
        self.add(format!("CARTESIAN_POINT('',{coordinates})"))
    }

    fn points(&mut self, points: &Array) -> Vec<String> {
        points.rows().map(|point| self.point(point)).collect()
    }

    fn spline(&mut self, name: &str, spline: &Spline) -> String {
        let control = spline.control();
        let axes = spline.axes();
        let points = nested(self.points(control), control.columns);
        let degrees = for_axes(axes, |axis| axis.degree().to_string());
        let noun = if axes.len() == 1 { "CURVE" } else { "SURFACE" };
        let closed = (0..axes.len()).map(|axis| if spline.is_closed(axis) { ".T." } else { ".F." });
        let closed = closed.collect::<Vec<_>>().join(",");
        let basic = format!("{degrees},{points},.UNSPECIFIED.,{closed},.F.");
        let knots = knot_attributes(axes);

        let Some(weights) = spline.weights() else {
            return self.add(format!(
                "B_SPLINE_{noun}_WITH_KNOTS('{name}',{basic},{knots})"
            ));
        };
        let weights = weights.values.iter().copied().map(real).collect();
        let weights = nested(weights, control.columns);

        // The parts of a complex entity stand in alphabetical order.
        let mut parts = [
            format!("BOUNDED_{noun}()"),
            format!("B_SPLINE_{noun}({basic})"),
            format!("B_SPLINE_{noun}_WITH_KNOTS({knots})"),
            format!("{noun}()"),
            "GEOMETRIC_REPRESENTATION_ITEM()".into(),
            format!("RATIONAL_B_SPLINE_{noun}({weights})"),
            format!("REPRESENTATION_ITEM('{name}')"),
        ];
        parts.sort();
        self.add(format!("({})", parts.join("\n")))
    }

    fn geometric_context(&mut self, metres: bool) -> String {
        let prefix = if metres { "$" } else { ".MILLI." };
        let length = self.add(format!(
            "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))"
        ));
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        let solid_angle = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");

        let accuracy = self.add(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-7),{length},\
             'distance_accuracy_value','')"
        ));
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) \
             GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy})) \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) \
             REPRESENTATION_CONTEXT('',''))"
        ))
    }

    fn application(&mut self) -> String {
        let application =
            self.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        self.add(format!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',\
             2000,{application})"
        ));
        application
    }

    /// The geometry of one track: its solids, and then all else.
    fn representations(
        &mut self,
        name: &str,
        pieces: &[Geometry],
        context: &str,
        approximation: &mut Approximation<'_>,
    ) -> Result<Vec<String>> {
        let mut solids = Vec::new();
        let mut items = Vec::new();
        let mut has_surface = false;

        for piece in pieces {
            match piece {
                Geometry::Points(points) => items.extend(self.points(points)),
                Geometry::Line(line) => {
                    let corners = list(self.points(line));
                    items.push(self.add(format!("POLYLINE('{name}',{corners})")));
                }
                Geometry::Shape(shape, _) => {
                    let spline = approximation.spline(shape, HIGHEST_DEGREE)?;
                    if let Some(shell) = shell(&spline)? {
                        solids.push(self.solid(name, &shell));
                    } else {
                        has_surface |= shape.axes() == 2;
                        items.push(self.spline(name, &spline));
                    }
                }
            }
        }

        let mut representations = Vec::new();
        if !solids.is_empty() {
            let solids = list(solids);
            representations.push(self.add(format!(
                "ADVANCED_BREP_SHAPE_REPRESENTATION('{name}',{solids},{context})"
            )));
        }
        if !items.is_empty() {
            let (set, sort) = if has_surface {
                ("GEOMETRIC_SET", "SURFACE")
            } else {
                ("GEOMETRIC_CURVE_SET", "WIREFRAME")
            };
            let set = self.add(format!("{set}('{name}',{})", list(items)));
            representations.push(self.add(format!(
                "GEOMETRICALLY_BOUNDED_{sort}_SHAPE_REPRESENTATION('{name}',({set}),{context})"
            )));
        }
        Ok(representations)
    }

    fn solid(&mut self, name: &str, shell: &Shell) -> String {
        let mut vertices = Vec::new();
        for vertex in &shell.vertices {
            let point = self.point(vertex.as_slice());
            vertices.push(self.add(format!("VERTEX_POINT('',{point})")));
        }

        let mut edges = Vec::new();
        for edge in &shell.edges {
            let curve = self.spline("", &edge.curve);
            let [start, end] = edge.ends.map(|vertex| &vertices[vertex]);
            edges.push(self.add(format!("EDGE_CURVE('',{start},{end},{curve},.T.)")));
        }

        let faces: Vec<String> = shell
            .faces
            .iter()
            .map(|face| self.face(face, &edges))
            .collect();
        let shell = self.add(format!("CLOSED_SHELL('',{})", list(faces)));
        self.add(format!("MANIFOLD_SOLID_BREP('{name}',{shell})"))
    }

    fn face(&mut self, face: &Face, edges: &[String]) -> String {
        let mut sides = Vec::new();
        for side in &face.sides {
            let sense = if side.is_forward { ".T." } else { ".F." };
            sides.push(self.add(format!(
                "ORIENTED_EDGE('',*,*,{},{sense})",
                edges[side.edge]
            )));
        }

        let sides = self.add(format!("EDGE_LOOP('',{})", list(sides)));
        let bound = self.add(format!("FACE_OUTER_BOUND('',{sides},.T.)"));
        let surface = self.spline("", &face.surface);
        self.add(format!("ADVANCED_FACE('',({bound}),{surface},.T.)"))
    }

    fn product(&mut self, name: &str, application: &str, representation: &str) {
        let context = self.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = self.add(format!("PRODUCT('{name}','{name}','',({context}))"));
        self.add(format!(
            "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"
        ));

        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let stage = self.add(format!(
            "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        ));
        let definition = self.add(format!(
            "PRODUCT_DEFINITION('design','',{formation},{stage})"
        ));

        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!(
            "SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"
        ));
    }
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut entities = Entities::default();
    let application = entities.application();
    let metres = options.in_metres() == Some(true);
    let context = entities.geometric_context(metres);

    let mut approximation = Approximation::new(options);
    for (name, pieces) in content.layers()? {
        for geometry in entities.representations(name, &pieces, &context, &mut approximation)? {
            entities.product(name, &application, &geometry);
        }
    }
    warnings.extend(approximation.warning("STEP"));

    let remarks = [options.title.clone(), approximation.statement()];
    let remarks: Vec<String> = remarks.into_iter().flatten().collect();
    let description = string(&remarks.join("; "));
    let name = string(&path.file_name().unwrap_or_default().to_string_lossy());
    staged.add(path, |out| {
        write!(
            out,
            "ISO-10303-21;\n\
             HEADER;\n\
             FILE_DESCRIPTION(({description}),'2;1');\n\
             FILE_NAME({name},'',(''),(''),'fzs','fzs','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\n\
             ENDSEC;\n\
             DATA;\n\
             {}\
             ENDSEC;\n\
             END-ISO-10303-21;\n",
            entities.text
        )
    })
}
