//! The SVG as pixels, with a font that is built in.

use super::Figure;
use crate::base::{Result, fault};
use resvg::{tiny_skia, usvg};

/// Pixels for each unit of the figure's size: enough for print at a column's width.
const DENSITY: f64 = 2.0;

struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[usvg::FontKey]) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(dejavu::sans::regular(), 0))
    }
}

/// `exact` asks for one pixel a unit, as a script that gives a size expects.
pub fn png(figure: &Figure, exact: bool) -> Result<Vec<u8>> {
    let resolvers = usvg::Resolvers { font: &BuiltInFont, ..usvg::Resolvers::default() };
    let failed =
        |error: &dyn std::fmt::Display| fault!("cannot draw the PNG: {error}"; "try .svg, or fewer points");
    let tree = usvg::Tree::from_str(&super::svg::svg(figure), &usvg::Options::default(), &resolvers)
        .map_err(|error| failed(&error))?;
    let density = if exact { 1.0 } else { DENSITY.min(8000.0 / figure.size[0].max(figure.size[1])) };
    let [width, height] = figure.size.map(|side| (side * density).round() as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed(&"it has no area"))?;
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(density as f32, density as f32),
        &mut pixels.as_mut(),
    );
    pixels.encode_png().map_err(|error| failed(&error))
}
