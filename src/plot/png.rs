//! A figure as pixels, which know their size on paper.

use super::scene::Figure;
use super::typeset::{DPI, typeset};
use crate::base::{Result, Warnings, fault};
use png::{ColorType, Encoder, EncodingError, PixelDimensions, Unit};
use resvg::tiny_skia::{Pixmap, Transform};

const INCHES_A_METRE: f64 = 1.0 / 0.0254;

/// `density` is in pixels for each unit of the figure's size.
pub fn png(figure: &Figure, density: f64, warnings: &mut Warnings) -> Result<Vec<u8>> {
    let tree = typeset(figure, warnings)?;
    let [width, height] = figure.size.map(|side| (side * density).round() as u32);
    let mut pixels =
        Pixmap::new(width, height).ok_or_else(|| fault!("the PNG would have no area"))?;

    let scale = Transform::from_scale(density as f32, density as f32);
    resvg::render(&tree, scale, &mut pixels.as_mut());
    encoded(pixels, density * DPI).map_err(|cause| fault!("cannot write the PNG: {cause}"))
}

fn encoded(pixels: Pixmap, dpi: f64) -> std::result::Result<Vec<u8>, EncodingError> {
    let a_metre = (dpi * INCHES_A_METRE).round() as u32;
    let mut bytes = Vec::new();

    let mut encoder = Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(ColorType::Rgba);
    encoder.set_pixel_dims(Some(PixelDimensions {
        xppu: a_metre,
        yppu: a_metre,
        unit: Unit::Meter,
    }));

    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels.take_demultiplied())?;
    writer.finish()?;
    Ok(bytes)
}
