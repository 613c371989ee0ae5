//! The legend. Unless a script places it, it stands under the picture, where it hides nothing.

use super::ink::{Align, Ink, Pixel, PixelBox};
use super::page::{CELL_HEIGHT, GRID, Page, TICK_SIZE};
use super::scene::{Place, Scene, Swatch};
use super::style::WHITE;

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

/// The lengths of a legend, in pixels.
#[derive(Clone, Copy)]
struct Spacing {
    swatch: f64,
    before_label: f64,
    between: f64,
    row: f64,
}

const ROOMY: Spacing = Spacing {
    swatch: 30.0,
    before_label: 6.0,
    between: 16.0,
    row: 18.0,
};

const TIGHT: Spacing = Spacing {
    swatch: 18.0,
    before_label: 4.0,
    between: 8.0,
    row: 14.0,
};

const IN_TERMINAL: Spacing = Spacing {
    before_label: 10.0,
    between: 12.0,
    row: CELL_HEIGHT,
    ..ROOMY
};

struct Legend {
    entries: Vec<Entry>,
    spacing: Spacing,
    per_row: usize,
}

impl Legend {
    /// The fullest that keeps to its share of the room's height, or else the smallest.
    fn fitted(page: &Page, entries: &[Entry], place: Place, room: PixelBox) -> Self {
        let is_column = !matches!(place, Place::Below | Place::Above);
        let share = match place {
            Place::Below | Place::Above => 0.12,
            Place::Right => 0.9,
            Place::Inside { .. } => 0.42,
        };
        let arranged = |entries: Vec<Entry>, spacing: Spacing| {
            let mut legend = Self {
                entries: abridged(&entries),
                spacing,
                per_row: 1,
            };
            if !is_column {
                legend.per_row = legend.most_per_row(page, room.width());
            }
            legend
        };

        if page.is_terminal() {
            return arranged(entries.to_vec(), IN_TERMINAL);
        }
        let mut essential = entries.to_vec();
        essential.retain(|(_, swatch)| !matches!(swatch, Swatch::Edge(_)));

        [ROOMY, TIGHT]
            .into_iter()
            .map(|spacing| arranged(entries.to_vec(), spacing))
            .find(|legend| legend.height() <= share * room.height())
            .unwrap_or_else(|| arranged(essential, TIGHT))
    }

    /// The entries in a row, for the fewest rows of even length that fit.
    fn most_per_row(&self, page: &Page, width: f64) -> usize {
        let fits = |row| self.row_width(page, row) <= width;
        (1..=self.entries.len())
            .map(|rows| self.entries.len().div_ceil(rows))
            .find(|&length| self.entries.chunks(length).all(fits))
            .unwrap_or(1)
    }

    /// With the gap that follows it.
    fn entry_width(&self, page: &Page, label: &str) -> f64 {
        let Spacing {
            swatch,
            before_label,
            between,
            ..
        } = self.spacing;
        swatch + before_label + page.text_width(label, TICK_SIZE) + between
    }

    fn row_width(&self, page: &Page, row: &[Entry]) -> f64 {
        let widths = row.iter().map(|(label, _)| self.entry_width(page, label));
        widths.sum::<f64>() - self.spacing.between
    }

    fn width(&self, page: &Page) -> f64 {
        let rows = self.entries.chunks(self.per_row);
        rows.map(|row| self.row_width(page, row))
            .fold(0.0, f64::max)
    }

    fn height(&self) -> f64 {
        self.entries.len().div_ceil(self.per_row) as f64 * self.spacing.row
    }

    /// Rows are centred, and a column is flush left.
    fn draw(&self, page: &mut Page, [middle, centre]: Pixel) {
        let Spacing {
            swatch: length,
            before_label,
            row: pitch,
            ..
        } = self.spacing;
        let mut y = centre - self.height() / 2.0 + pitch / 2.0;

        for row in self.entries.chunks(self.per_row) {
            let width = if self.per_row == 1 {
                self.width(page)
            } else {
                self.row_width(page, row)
            };
            let mut x = middle - width / 2.0;

            for (label, swatch) in row {
                draw_swatch(page, *swatch, [x, y], length);
                page.text(
                    label,
                    [x + length + before_label, y],
                    TICK_SIZE,
                    Align::Start,
                );
                x += self.entry_width(page, label);
            }
            y += pitch;
        }
    }
}

/// Takes its part of `room`, unless its place is inside the axes.
pub fn draw_beside(page: &mut Page, entries: &[Entry], place: Place, room: &mut PixelBox) {
    let legend = Legend::fitted(page, entries, place, *room);
    let [x, y] = room.centre();
    let [width, height] = [legend.width(page), legend.height()];

    match place {
        Place::Below => {
            legend.draw(page, [x, room.bottom - height / 2.0]);
            room.bottom -= height;
        }
        Place::Above => {
            legend.draw(page, [x, room.top + height / 2.0]);
            room.top += height;
        }
        Place::Right => {
            legend.draw(page, [room.right - width / 2.0, y]);
            room.right -= width;
        }
        Place::Inside { .. } => {}
    }
}

/// On a pale patch, if its place is inside the `axes`.
pub fn draw_inside(page: &mut Page, entries: &[Entry], place: Place, axes: PixelBox) {
    const INSET: f64 = 4.0;

    let Place::Inside { is_upper, is_left } = place else {
        return;
    };
    if entries.is_empty() {
        return;
    }

    let legend = Legend::fitted(page, entries, place, axes);
    let size = [legend.width(page) + 2.0 * INSET, legend.height() + INSET];
    let [across, down] = size.map(|side| INSET + side / 2.0);
    let centre = [
        if is_left {
            axes.left + across
        } else {
            axes.right - across
        },
        if is_upper {
            axes.top + down
        } else {
            axes.bottom - down
        },
    ];

    let patch = PixelBox::around(centre, size).outline();
    page.ink.push(Ink::Face(patch.clone(), WHITE, 0.85));
    page.line(patch, GRID);
    legend.draw(page, centre);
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

fn draw_swatch(page: &mut Page, swatch: Swatch, [left, y]: Pixel, length: f64) {
    let right = left + length;
    match swatch {
        Swatch::Line(stroke) | Swatch::Edge(stroke) => page.line([[left, y], [right, y]], stroke),
        Swatch::Dot(marker) => page.ink.push(Ink::Dots(vec![[right - 8.0, y]], marker)),
        Swatch::Patch(colour) => {
            let patch = PixelBox {
                left: left + length / 4.0,
                top: y - 5.0,
                right,
                bottom: y + 5.0,
            };
            page.fill(patch, colour);
        }
    }
}
