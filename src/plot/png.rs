//! The SVG as pixels, with a font that is built in.

use super::scene::Figure;
use super::svg::svg;
use crate::base::{Fault, Result, fault};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};
use std::fmt::Display;

struct BuiltInFont;

impl FontResolver for BuiltInFont {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans::regular(), 0))
    }
}

/// `density` is in pixels for each unit of the figure's size.
pub fn png(figure: &Figure, density: f64) -> Result<Vec<u8>> {
    let resolvers = Resolvers {
        font: &BuiltInFont,
        ..Resolvers::default()
    };
    let tree = Tree::from_str(&svg(figure), &Options::default(), &resolvers).map_err(failure)?;

    let [width, height] = figure.size.map(|side| (side * density).round() as u32);
    let mut pixels = Pixmap::new(width, height).ok_or_else(|| failure("it has no area"))?;
    let scale = Transform::from_scale(density as f32, density as f32);
    resvg::render(&tree, scale, &mut pixels.as_mut());

    pixels.encode_png().map_err(failure)
}

fn failure(cause: impl Display) -> Fault {
    fault!("cannot draw the PNG: {cause}"; "try .svg, or fewer points")
}
