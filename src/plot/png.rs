//! The SVG as pixels, with a font that is built in.

use super::Figure;
use crate::base::{Result, fault};
use resvg::{tiny_skia, usvg};

struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &usvg::Font) -> Option<usvg::FontKey> {
        Some(usvg::FontKey(0))
    }

    fn select_fallback(
        &self,
        _: char,
        _: &usvg::Font,
        _: &[usvg::FontKey],
    ) -> Option<usvg::FontKey> {
        None
    }

    fn load(&self, _: usvg::FontKey) -> Option<usvg::FontData> {
        Some(usvg::FontData::new(dejavu::sans::regular(), 0))
    }
}

/// `density` is in pixels for each unit of the figure's size.
pub fn png(figure: &Figure, density: f64) -> Result<Vec<u8>> {
    let resolvers = usvg::Resolvers {
        font: &BuiltInFont,
        ..usvg::Resolvers::default()
    };
    let failed = |error: &dyn std::fmt::Display| fault!("cannot draw the PNG: {error}"; "try .svg, or fewer points");
    let tree = usvg::Tree::from_str(
        &super::svg::svg(figure),
        &usvg::Options::default(),
        &resolvers,
    )
    .map_err(|error| failed(&error))?;
    let [width, height] = figure.size.map(|side| (side * density).round() as u32);
    let mut pixels =
        tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed(&"it has no area"))?;
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(density as f32, density as f32),
        &mut pixels.as_mut(),
    );
    pixels.encode_png().map_err(|error| failed(&error))
}
