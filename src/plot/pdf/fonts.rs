//! The letters that a PDF uses, embedded with what each one says.

use super::File;
use crate::base::random::scrambled;
use crate::base::{Fault, Result, fault};
use crate::plot::typeset::{FACES, Typeface};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Finish, Name, Rect, Ref, Str};
use resvg::usvg::layout::PositionedGlyph;
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::collections::BTreeMap;
use std::fmt::Display;
use subsetter::GlyphRemapper;

/// That of both faces.
pub const UNITS_AN_EM: f32 = 2048.0;

/// A PDF measures letters in thousandths of an em.
const THOUSANDTHS: f32 = 1000.0;

const IDENTITY: SystemInfo<'_> = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// The glyphs of one face, numbered in the order of their first use.
#[derive(Default)]
struct Subset {
    codes: GlyphRemapper,
    texts: BTreeMap<u16, String>,
}

#[derive(Default)]
pub struct Fonts([Subset; FACES.len()]);

/// How a glyph is named on the page.
pub struct Set {
    pub font: &'static str,
    pub code: u16,
}

impl Fonts {
    pub fn set(&mut self, glyph: &PositionedGlyph) -> Set {
        let face = glyph.font.0 as usize;
        let subset = &mut self.0[face];
        let code = subset.codes.remap(glyph.id.0 as u16);

        // An accented letter is several glyphs with one text, and says nothing of each alone.
        if glyph.text.is_ascii() || glyph.text.chars().count() == 1 {
            let text = subset.texts.entry(code).or_default();
            if text.is_empty() {
                text.clone_from(&glyph.text);
            }
        }

        Set {
            font: FACES[face].name,
            code,
        }
    }

    /// Gives the name and the object of each face in use.
    pub fn embed(&self, file: &mut File) -> Result<Vec<(&'static str, Ref)>> {
        let used = FACES
            .iter()
            .zip(&self.0)
            .filter(|(_, subset)| subset.codes.num_gids() > 1 || !subset.texts.is_empty());
        used.map(|(face, subset)| Ok((face.name, subset.embed(face, file)?)))
            .collect()
    }
}

fn failure(cause: impl Display) -> Fault {
    fault!("cannot embed the font: {cause}")
}

impl Subset {
    fn embed(&self, face: &Typeface, file: &mut File) -> Result<Ref> {
        let font = FontRef::new((face.data)()).map_err(failure)?;
        let outlines =
            file.stream(&subsetter::subset((face.data)(), 0, &self.codes).map_err(failure)?);
        let meanings = file.stream(&self.meanings(&font).finish());
        let [whole, glyphs, descriptor] = [(); 3].map(|()| file.reserve());
        let name = format!("{}+{}", self.tag(), face.name);
        let name = Name(name.as_bytes());

        file.pdf
            .type0_font(whole)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(meanings);

        let sizes = font.glyph_metrics(Size::new(THOUSANDTHS), LocationRef::default());
        let width = |glyph: u16| sizes.advance_width(GlyphId::from(glyph)).unwrap_or(0.0);
        let mut writer = file.pdf.cid_font(glyphs);
        writer
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"));
        writer
            .widths()
            .consecutive(0, self.codes.remapped_gids().map(width));
        writer.finish();

        let metrics = font.metrics(Size::new(THOUSANDTHS), LocationRef::default());
        let bounds = metrics.bounds.unwrap_or_default();
        file.pdf
            .font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                bounds.x_min,
                bounds.y_min,
                bounds.x_max,
                bounds.y_max,
            ))
            .italic_angle(metrics.italic_angle)
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent))
            .stem_v(80.0)
            .font_file2(outlines);
        Ok(whole)
    }

    /// What is copied when a glyph is selected.
    fn meanings(&self, font: &FontRef<'_>) -> UnicodeCmap {
        let mut texts = self.texts.clone();
        for (letter, glyph) in font.charmap().mappings() {
            if let Some(code) = self.codes.get(glyph.to_u32() as u16) {
                let text = texts.entry(code).or_default();
                if text.is_empty() {
                    text.extend(char::from_u32(letter));
                }
            }
        }

        let mut meanings = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        for (&code, text) in texts.iter().filter(|(_, text)| !text.is_empty()) {
            meanings.pair_with_multiple(code, text.chars());
        }
        meanings
    }

    /// Six capitals, by which a document tells the subsets of its figures apart.
    fn tag(&self) -> String {
        let mixed = |hash: u64, glyph: u16| scrambled(hash as usize ^ usize::from(glyph));
        let hash = self.codes.remapped_gids().fold(0, mixed);
        hash.to_le_bytes()[..6]
            .iter()
            .map(|byte| char::from(b'A' + byte % 26))
            .collect()
    }
}
