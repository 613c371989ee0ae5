//! The points and lines of a DXF drawing, each with its `layer`.

use super::features::{Features, Geometry, Vertex};
use crate::base::unit::Unit;
use crate::base::words::{listed, shortened};
use crate::base::{Result, Warnings, fail, fault};
use crate::io::rows::{Datum, System};
use std::collections::BTreeMap;
use std::f64::consts::PI;

/// Lettering and fills, which nobody takes for ground.
const DECORATION: [&str; 7] = [
    "TEXT",
    "MTEXT",
    "ATTRIB",
    "DIMENSION",
    "HATCH",
    "VIEWPORT",
    "SEQEND",
];
/// An arc is followed in steps of at most this angle.
const ARC_STEP: f64 = PI / 90.0;

/// A name, and the pairs of a code and a value after it.
struct Entity<'a> {
    name: &'a str,
    pairs: Vec<(u16, &'a str)>,
}

struct Corner {
    vertex: Vertex,
    /// The tangent of a quarter of the arc to the next.
    bulge: f64,
}

fn number(text: &str) -> Result<f64> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| fault!("\"{}\" is no number", shortened(text, 40); "the file is damaged; export it again"))
}

impl Entity<'_> {
    fn text(&self, code: u16) -> Option<&str> {
        self.pairs
            .iter()
            .find(|(own, _)| *own == code)
            .map(|(_, value)| *value)
    }

    fn number(&self, code: u16) -> Result<f64> {
        self.text(code).map_or(Ok(0.0), number)
    }

    fn has_flag(&self, bits: u32) -> bool {
        self.number(70).is_ok_and(|flags| flags as u32 & bits != 0)
    }

    fn vertex(&self, index: u16) -> Result<Vertex> {
        Ok([
            self.number(10 + index)?,
            self.number(20 + index)?,
            self.number(30 + index)?,
        ])
    }

    /// Those of a light polyline, which all lie at its elevation.
    fn corners(&self) -> Result<Vec<Corner>> {
        let elevation = self.number(38)?;
        let mut corners: Vec<Corner> = Vec::new();
        for &(code, value) in &self.pairs {
            match (code, corners.last_mut()) {
                (10, _) => corners.push(Corner {
                    vertex: [number(value)?, 0.0, elevation],
                    bulge: 0.0,
                }),
                (20, Some(corner)) => corner.vertex[1] = number(value)?,
                (42, Some(corner)) => corner.bulge = number(value)?,
                _ => {}
            }
        }
        Ok(corners)
    }

    /// Those of a polyline, from its `vertices`, without a mesh's faces and a spline's frame.
    fn corners_of(&self, vertices: &[Self]) -> Result<Vec<Corner>> {
        let elevation = (!self.has_flag(8 | 16 | 64))
            .then(|| self.number(30))
            .transpose()?
            .filter(|&z| z != 0.0);
        let is_place =
            |vertex: &&Self| !vertex.has_flag(16) && (vertex.has_flag(64) || !vertex.has_flag(128));
        let corner = |vertex: &Self| {
            let [x, y, z] = vertex.vertex(0)?;
            Ok(Corner {
                vertex: [x, y, elevation.unwrap_or(z)],
                bulge: vertex.number(42)?,
            })
        };
        vertices.iter().filter(is_place).map(corner).collect()
    }

    /// A polyline lies in a plane of its own, which faces down if it was mirrored.
    fn line(&self, corners: &[Corner]) -> Result<Geometry> {
        if self.number(210)?.hypot(self.number(220)?) > 1e-9 {
            fail!("a polyline lies in a tilted plane"; "`ogr2ogr out.gpkg` converts the drawing");
        }
        let facing = if self.number(230)? < 0.0 { -1.0 } else { 1.0 };
        let next = corners
            .iter()
            .skip(1)
            .chain(corners.first().filter(|_| self.has_flag(1)));
        let rest = corners
            .iter()
            .zip(next)
            .flat_map(|(from, to)| arc(from, to.vertex));
        let all = corners
            .first()
            .map(|first| first.vertex)
            .into_iter()
            .chain(rest);
        Ok(Geometry::Line(
            all.map(|[x, y, z]| [facing * x, y, facing * z]).collect(),
        ))
    }
}

/// The vertices after `from`, up to and with `to`.
fn arc(from: &Corner, to: Vertex) -> impl Iterator<Item = Vertex> + use<> {
    let [x, y, z] = from.vertex;
    let half = 2.0 * from.bulge.atan();
    let steps = (2.0 * half.abs() / ARC_STEP).ceil() as usize;
    let between = (1..steps).map(move |step| {
        // The chord to a point of the arc is the whole chord, shortened and turned.
        let part = half * step as f64 / steps as f64;
        let [dx, dy] = [to[0] - x, to[1] - y].map(|side| side * part.sin() / half.sin());
        let (sin, cos) = (part - half).sin_cos();
        [x + cos * dx - sin * dy, y + sin * dx + cos * dy, z]
    });
    between.chain([to])
}

fn entities(text: &str) -> Result<Vec<Entity<'_>>> {
    let mut entities: Vec<Entity<'_>> = Vec::new();
    let mut lines = text.lines().map(str::trim);
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        match (code.parse(), entities.last_mut()) {
            (Ok(0), _) if value == "EOF" => return Ok(entities),
            (Ok(0), _) => entities.push(Entity {
                name: value,
                pairs: Vec::new(),
            }),
            (Ok(code), Some(entity)) => entity.pairs.push((code, value)),
            (Ok(_), None) => {}
            (Err(_), _) => {
                fail!("\"{}\" is no code of a DXF drawing", shortened(code, 40); "save it as ASCII DXF")
            }
        }
    }
    fail!("the drawing ends in the middle"; "the file is cut short; copy it again")
}

fn unit(header: &Entity<'_>) -> Option<Unit> {
    let at = header
        .pairs
        .iter()
        .position(|&pair| pair == (9, "$INSUNITS"))?;
    Unit::named(match header.pairs.get(at + 1)?.1 {
        "1" => "inch",
        "2" => "ft",
        "4" => "mm",
        "5" => "cm",
        "6" => "m",
        "7" => "km",
        "21" => "usft",
        _ => return None,
    })
}

pub fn read(name: &str, text: &str, system: System, warnings: &mut Warnings) -> Result<Features> {
    let all = entities(text)?;
    let section = |title: &str| {
        all.iter()
            .position(|entity| entity.name == "SECTION" && entity.text(2) == Some(title))
    };
    let mut features = Features::new(name, system.clone())?;
    features.set_unit(
        section("HEADER")
            .and_then(|header| unit(&all[header]))
            .filter(|_| system.crs.is_none()),
    );

    let mut unread = BTreeMap::<&str, usize>::new();
    let drawn = section("ENTITIES").map_or(&[][..], |start| &all[start + 1..]);
    for group in drawn
        .chunk_by(|_, next| next.name == "VERTEX")
        .take_while(|group| group[0].name != "ENDSEC")
    {
        let entity = &group[0];
        let geometry = match entity.name {
            // The sheet's frame and title block are no part of the model.
            _ if entity.text(67) == Some("1") || DECORATION.contains(&entity.name) => continue,
            "POINT" => Geometry::Points(vec![entity.vertex(0)?]),
            "LINE" => Geometry::Line(vec![entity.vertex(0)?, entity.vertex(1)?]),
            "3DFACE" => Geometry::Points(
                (0..4)
                    .filter(|index| entity.text(10 + index).is_some())
                    .map(|index| entity.vertex(index))
                    .collect::<Result<_>>()?,
            ),
            "LWPOLYLINE" => entity.line(&entity.corners()?)?,
            "POLYLINE" if entity.has_flag(16 | 64) => Geometry::Points(
                entity
                    .corners_of(&group[1..])?
                    .iter()
                    .map(|corner| corner.vertex)
                    .collect(),
            ),
            "POLYLINE" => entity.line(&entity.corners_of(&group[1..])?)?,
            other => {
                *unread.entry(other).or_default() += 1;
                continue;
            }
        };
        features.add(
            &geometry,
            &[("layer", Datum::Text(entity.text(8).unwrap_or("0").into()))],
        )?;
    }

    if !unread.is_empty() {
        let counts = unread
            .iter()
            .take(10)
            .map(|(entity, count)| format!("{count} {}", shortened(entity, 20)));
        warnings.push(fault!(
            "read the points, lines and faces of {name}, and left out {}", listed(counts, "and");
            "`ogr2ogr out.gpkg` turns blocks, arcs and splines into points and lines"
        ));
    }
    Ok(features)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bulge_of_one_is_a_half_circle_to_the_right() {
        let from = Corner {
            vertex: [-1.0, 0.0, 5.0],
            bulge: 1.0,
        };
        for [x, y, z] in arc(&from, [1.0, 0.0, 5.0]) {
            assert!(
                (x.hypot(y) - 1.0).abs() < 1e-12 && y <= 0.0 && z == 5.0,
                "{x} {y}"
            );
        }
    }
}
