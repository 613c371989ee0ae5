//! The legend, in centred rows under the picture, where it hides nothing.

use super::ink::{Align, Frame, Ink, Pixel};
use super::page::{CELL_HEIGHT, Page, TICK_SIZE};
use super::scene::{Scene, Swatch};
use super::style::WHITE;

const ROW_HEIGHT: f64 = 18.0;
const SWATCH_WIDTH: f64 = 30.0;
const MOST_ENTRIES: usize = 16;

type Entry = (String, Swatch);

/// One legend for all the scenes, unless a label has two swatches among them.
pub fn shared(scenes: &[Scene]) -> Option<Vec<Entry>> {
    let mut entries: Vec<Entry> = Vec::new();
    for (label, swatch) in scenes.iter().flat_map(|scene| &scene.legend) {
        match entries.iter().find(|(known, _)| known == label) {
            Some((_, known)) if known != swatch => return None,
            Some(_) => {}
            None => entries.push((label.clone(), *swatch)),
        }
    }
    Some(entries)
}

/// Takes its rows from the bottom of `room`.
pub fn draw(page: &mut Page, entries: &[Entry], room: &mut Frame) {
    let entries = abridged(entries);
    let per_row = entries_per_row(page, &entries, room.width());
    let label_gap = if page.is_terminal() { 10.0 } else { 6.0 };
    let row_height = if page.is_terminal() {
        CELL_HEIGHT
    } else {
        ROW_HEIGHT
    };
    let [middle, _] = room.centre();

    for row in entries.chunks(per_row).rev() {
        let mut x = middle - row_width(page, row) / 2.0;
        let y = room.bottom - ROW_HEIGHT / 2.0 + 1.0;

        for (label, swatch) in row {
            draw_swatch(page, *swatch, [x, y]);
            page.text(
                label,
                [x + SWATCH_WIDTH + label_gap, y],
                TICK_SIZE,
                Align::Start,
            );
            x += entry_width(page, label);
        }
        room.bottom -= row_height;
    }
}

fn abridged(entries: &[Entry]) -> Vec<Entry> {
    if entries.len() <= MOST_ENTRIES {
        return entries.to_vec();
    }

    let (shown, rest) = entries.split_at(MOST_ENTRIES - 1);
    let mut shown = shown.to_vec();
    shown.push((format!("and {} more", rest.len()), Swatch::Patch(WHITE)));
    shown
}

/// For the fewest rows of even length that fit.
fn entries_per_row(page: &Page, entries: &[Entry], width: f64) -> usize {
    let fits = |row| row_width(page, row) <= width;
    (1..=entries.len())
        .map(|rows| entries.len().div_ceil(rows))
        .find(|&length| entries.chunks(length).all(fits))
        .unwrap_or(1)
}

/// With the gap that follows it.
fn entry_width(page: &Page, label: &str) -> f64 {
    SWATCH_WIDTH + 22.0 + page.text_width(label, TICK_SIZE)
}

fn row_width(page: &Page, row: &[Entry]) -> f64 {
    let last_gap = 14.0;
    let widths = row.iter().map(|(label, _)| entry_width(page, label));
    widths.sum::<f64>() - last_gap
}

fn draw_swatch(page: &mut Page, swatch: Swatch, [left, y]: Pixel) {
    let right = left + SWATCH_WIDTH;
    match swatch {
        Swatch::Line(stroke) => page.line([[left, y], [right, y]], stroke),
        Swatch::Dot(marker) => page.ink.push(Ink::Dots(vec![[right - 8.0, y]], marker)),
        Swatch::Patch(colour) => {
            let patch = Frame {
                left: left + 8.0,
                top: y - 5.0,
                right,
                bottom: y + 5.0,
            };
            page.fill(patch, colour);
        }
    }
}
