//! The scale bar of a map in metres.

use super::ink::{Align, Ink, PixelBox};
use super::page::{AXIS, Page, TICK_SIZE};
use super::style::{INK, WHITE};
use crate::base::Num;

/// It spans at most this share of the map.
const LONGEST: f64 = 0.25;

/// Draws a scale bar in the lower right corner of `map`, which is so many `metres` wide.
pub fn draw(page: &mut Page, map: PixelBox, metres: f64) {
    let decade = 10f64.powf((LONGEST * metres).log10().floor());
    let round = [5.0, 2.0].map(|factor| factor * decade);
    let length = round
        .into_iter()
        .find(|&length| length <= LONGEST * metres)
        .unwrap_or(decade);
    let label = if length >= 1000.0 {
        format!("{} km", Num(length / 1000.0))
    } else {
        format!("{} m", Num(length))
    };

    let right = map.right - 12.0;
    let bar = PixelBox {
        left: right - length / metres * map.width(),
        top: map.bottom - 13.0,
        right,
        bottom: map.bottom - 9.0,
    };
    let [middle, _] = bar.centre();
    let backing = PixelBox {
        left: bar.left - 6.0,
        top: bar.top - 17.0,
        right: bar.right + 6.0,
        bottom: bar.bottom + 4.0,
    };

    page.ink.push(Ink::Face(backing.outline(), WHITE, 0.75));
    page.fill(
        PixelBox {
            right: middle,
            ..bar
        },
        INK,
    );
    page.line(bar.outline(), AXIS);
    page.text(&label, [middle, bar.top - 8.0], TICK_SIZE, Align::Middle);
}
