//! The SVG with its letters set in the fonts that are built in. PNG and PDF both start here.

use super::scene::Figure;
use super::svg::svg;
use crate::base::words::shortened;
use crate::base::{Result, Warnings, fault};
use resvg::usvg::{
    Font, FontData, FontKey, FontResolver, FontStyle, Group, Node, Options, Resolvers, Tree,
};
use std::collections::BTreeSet;

/// Pixels of a figure's size to the inch.
pub const DPI: f64 = 96.0;

pub struct Typeface {
    pub name: &'static str,
    pub data: fn() -> &'static [u8],
}

/// A font's key is its place here.
pub const FACES: [Typeface; 2] = [
    Typeface {
        name: "DejaVuSans",
        data: dejavu::sans::regular,
    },
    Typeface {
        name: "DejaVuSans-Oblique",
        data: dejavu::sans::oblique,
    },
];

struct BuiltInFonts;

impl FontResolver for BuiltInFonts {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        Some(FontKey((font.style() != FontStyle::Normal).into()))
    }

    /// The upright face has more symbols.
    fn select_fallback(&self, _: char, _: &Font, tried: &[FontKey]) -> Option<FontKey> {
        Some(FontKey(0)).filter(|upright| !tried.contains(upright))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new((FACES.get(key.0 as usize)?.data)(), 0))
    }
}

pub fn typeset(figure: &Figure, warnings: &mut Warnings) -> Result<Tree> {
    let resolvers = Resolvers {
        font: &BuiltInFonts,
        ..Resolvers::default()
    };
    let tree = Tree::from_str(&svg(figure), &Options::default(), &resolvers)
        .map_err(|cause| fault!("cannot draw the figure: {cause}"; "try .svg, or fewer points"))?;

    let mut missing = BTreeSet::new();
    find_missing(tree.root(), &mut missing);
    if !missing.is_empty() {
        warnings.push(fault!(
            "the built-in font lacks {}, which show as boxes",
            shortened(&String::from_iter(missing), 20);
            "an .svg uses the reader's own fonts"
        ));
    }
    Ok(tree)
}

fn find_missing(group: &Group, missing: &mut BTreeSet<char>) {
    for node in group.children() {
        match node {
            Node::Group(inner) => find_missing(inner, missing),
            Node::Text(text) => {
                let glyphs = text
                    .layouted()
                    .iter()
                    .flat_map(|span| &span.positioned_glyphs);
                missing.extend(
                    glyphs
                        .filter(|glyph| glyph.id.0 == 0)
                        .flat_map(|glyph| glyph.text.chars()),
                );
            }
            _ => {}
        }
    }
}
