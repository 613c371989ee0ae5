//! STEP (ISO 10303-21, AP214): true B-spline curves and surfaces, a named product for each track.

use super::atomic::Staged;
use super::mesh::Approximation;
use super::{Content, Geometry, SaveOptions, in_space};
use crate::base::{Result, Warnings};
use crate::fuzzy::Array;
use crate::model::{Spline, approximate};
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

/// In brackets, with line breaks that keep lines short.
fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    format!(
        "({})",
        items
            .chunks(8)
            .map(|run| run.join(","))
            .collect::<Vec<String>>()
            .join(",\n")
    )
}

/// A list, or a list of rows.
fn nested(items: Vec<String>, columns: Option<usize>) -> String {
    match columns {
        Some(columns) => list(items.chunks(columns).map(|row| list(row.to_vec()))),
        None => list(items),
    }
}

/// Quotes and backslashes are doubled, and whatever is not printable ASCII is spelt in hexadecimal.
fn string(text: &str) -> String {
    let one = |c: char| match c {
        '\'' | '\\' => format!("{c}{c}"),
        ' '..='~' => c.into(),
        '\0'..='\u{ffff}' => format!("\\X2\\{:04X}\\X0\\", c as u32),
        _ => format!("\\X4\\{:08X}\\X0\\", c as u32),
    };
    format!("'{}'", text.chars().map(one).collect::<String>())
}

impl Entities {
    /// Gives the reference to the new entity.
    fn add(&mut self, entity: impl AsRef<str>) -> String {
        self.count += 1;
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "#{}={};", self.count, entity.as_ref());
        format!("#{}", self.count)
    }

    fn points(&mut self, points: &Array) -> Vec<String> {
        points
            .rows()
            .map(|point| {
                self.add(format!(
                    "CARTESIAN_POINT('',{})",
                    list(in_space(point).map(real))
                ))
            })
            .collect()
    }

    fn spline(&mut self, name: &str, spline: &Spline) -> String {
        let (control, axes) = (spline.control(), spline.axes());
        let points = nested(self.points(control), control.columns);
        let runs = |pick: fn(&[f64]) -> String| {
            axes.iter()
                .map(|axis| list(axis.crisp_basis().knots().chunk_by(|a, b| a == b).map(pick)))
                .collect::<Vec<String>>()
                .join(",")
        };
        let degrees = axes
            .iter()
            .map(|axis| axis.degree().to_string())
            .collect::<Vec<String>>()
            .join(",");
        let (noun, flags) = if axes.len() == 1 {
            ("CURVE", ".F.,.F.")
        } else {
            ("SURFACE", ".F.,.F.,.F.")
        };
        let basic = format!("{degrees},{points},.UNSPECIFIED.,{flags}");
        let knots = format!(
            "{},{},.UNSPECIFIED.",
            runs(|run| run.len().to_string()),
            runs(|run| real(run[0]))
        );
        let Some(weights) = spline.weights() else {
            return self.add(format!(
                "B_SPLINE_{noun}_WITH_KNOTS('{name}',{basic},{knots})"
            ));
        };
        let weights = nested(
            weights.values.iter().copied().map(real).collect(),
            control.columns,
        );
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
        let length = self.add(format!(
            "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({},.METRE.))",
            if metres { "$" } else { ".MILLI." }
        ));
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        let solid_angle = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
        let accuracy = self.add(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-7),{length},'distance_accuracy_value','')"
        ));
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy})) \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('',''))"
        ))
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
    let (mut entities, mut approximation) = (Entities::default(), Approximation::default());
    let application =
        entities.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    entities.add(format!(
        "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
    ));
    let context = entities.geometric_context(options.metres.unwrap_or(content.crs()?.is_some()));
    for (name, pieces) in content.layers()? {
        let (mut items, mut has_surface) = (Vec::new(), false);
        for piece in pieces {
            match piece {
                Geometry::Points(points) => items.extend(entities.points(&points)),
                Geometry::Line(line) => {
                    let corners = list(entities.points(&line));
                    items.push(entities.add(format!("POLYLINE('{name}',{corners})")));
                }
                Geometry::Shape(shape) => {
                    let (spline, miss) = approximate::spline(&shape, HIGHEST_DEGREE)?;
                    approximation.note(miss);
                    has_surface |= shape.axes() == 2;
                    items.push(entities.spline(name, &spline));
                }
            }
        }
        let (set, sort) = if has_surface {
            ("GEOMETRIC_SET", "SURFACE")
        } else {
            ("GEOMETRIC_CURVE_SET", "WIREFRAME")
        };
        let set = entities.add(format!("{set}('{name}',{})", list(items)));
        let representation = entities.add(format!(
            "GEOMETRICALLY_BOUNDED_{sort}_SHAPE_REPRESENTATION('{name}',({set}),{context})"
        ));
        entities.product(name, &application, &representation);
    }
    warnings.extend(approximation.warning("STEP"));
    let description = options
        .title
        .iter()
        .cloned()
        .chain(approximation.statement())
        .collect::<Vec<String>>()
        .join("; ");
    let name = string(&path.file_name().unwrap_or_default().to_string_lossy());
    staged.add(path, |out| {
        write!(
            out,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(({}),'2;1');\nFILE_NAME({name},'',(''),(''),'fzs','fzs','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            string(&description),
            entities.text
        )
    })
}
