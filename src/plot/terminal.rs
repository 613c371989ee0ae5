//! Ink as characters: lines in braille dots, two across and four down in each.

use super::ink::{Align, Ink, Pixel, Text, distance};
use super::label::Label;
use super::layout::lay_out;
use super::page::{CELL_HEIGHT, CELL_WIDTH, Medium};
use super::scene::Figure;
use super::style::{Colour, INK, Marker, Stroke, WHITE};
use super::svg::printable;
use ::geo::{Area, BoundingRect, Contains, Coord, Polygon, Rect};
use terminal_size::{Height, Width, terminal_size};

/// The pixels from one braille dot to the next.
const DOT: f64 = 4.0;
const DOT_BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const BLANK_BRAILLE: u32 = 0x2800;
/// From dark to light, for filled areas where there is no colour.
const SHADES: [char; 8] = ['@', '#', '*', '+', '=', '-', ':', '.'];

/// The ANSI codes that set a colour.
const FOREGROUND: u8 = 38;
const BACKGROUND: u8 = 48;

pub fn render(figure: &Figure, in_colour: bool) -> String {
    let (Width(width), Height(height)) = terminal_size().unwrap_or((Width(80), Height(28)));
    let [panel_rows, _] = figure.layout;
    let columns = usize::from(width).saturating_sub(1).clamp(40, 120);
    let rows = usize::from(height).saturating_sub(3).clamp(14, 32) * panel_rows.min(3);

    let mut canvas = Canvas::new(rows, columns);
    let size = [columns as f64 * CELL_WIDTH, rows as f64 * CELL_HEIGHT];
    for ink in lay_out(figure, size, Medium::Terminal) {
        canvas.draw(ink);
    }
    canvas.shown(in_colour)
}

#[derive(Clone, Default)]
struct Character {
    dots: u8,
    letter: Option<char>,
    colour: Option<Colour>,
    fill: Option<Colour>,
}

impl Character {
    fn braille(&self) -> Option<char> {
        char::from_u32(BLANK_BRAILLE + u32::from(self.dots)).filter(|_| self.dots > 0)
    }

    fn plain(&self) -> String {
        let symbol = self.letter.or(self.fill.map(shade)).or(self.braille());
        symbol.unwrap_or(' ').into()
    }

    fn coloured(&self) -> String {
        let symbol = self.letter.or(self.braille()).unwrap_or(' ');

        let mut codes = String::new();
        // Black ink takes the terminal's own colour, which may be white.
        if let Some(colour) = self.colour.filter(|colour| *colour != INK) {
            codes += &colour_code(FOREGROUND, colour);
        }
        if let Some(fill) = self.fill {
            codes += &colour_code(BACKGROUND, fill);
        }

        if codes.is_empty() {
            symbol.into()
        } else {
            format!("{codes}{symbol}\x1b[0m")
        }
    }
}

fn shade(Colour(channels): Colour) -> char {
    let [red, green, blue] = channels.map(usize::from);
    let lightness = (3 * red + 6 * green + blue) / 10;
    SHADES[lightness * SHADES.len() / 256]
}

fn colour_code(layer: u8, Colour([red, green, blue]): Colour) -> String {
    format!("\x1b[{layer};2;{red};{green};{blue}m")
}

/// One boundary of an area. A hole's runs the other way round.
struct Ring {
    polygon: Polygon,
    bounds: Rect,
    /// 1 or −1.
    direction: i32,
}

impl Ring {
    fn new(corners: &[Pixel]) -> Option<Self> {
        let polygon = Polygon::new(corners.iter().copied().collect(), Vec::new());
        let bounds = polygon.bounding_rect()?;
        let direction = polygon.signed_area().signum() as i32;
        Some(Self {
            polygon,
            bounds,
            direction,
        })
    }

    fn winding(&self, around: Coord) -> i32 {
        if self.bounds.contains(&around) && self.polygon.contains(&around) {
            self.direction
        } else {
            0
        }
    }
}

/// A hair off the middle of a cell, so that a side through the middle gives the
/// cell to exactly one of the areas that share it.
fn middle_of(row: usize, column: usize) -> Coord {
    let hair = 1e-9;
    Coord {
        x: (column as f64 + 0.5) * CELL_WIDTH - hair,
        y: (row as f64 + 0.5) * CELL_HEIGHT + hair,
    }
}

struct Canvas {
    rows: Vec<Vec<Character>>,
}

impl Canvas {
    fn new(rows: usize, columns: usize) -> Self {
        Self {
            rows: vec![vec![Character::default(); columns]; rows],
        }
    }

    /// Without blank rows at the top, or blanks at the end of a row.
    fn shown(&self, in_colour: bool) -> String {
        let show = if in_colour {
            Character::coloured
        } else {
            Character::plain
        };

        let mut text = String::new();
        for row in &self.rows {
            let line: String = row.iter().map(show).collect();
            text += line.trim_end();
            if !text.is_empty() {
                text.push('\n');
            }
        }
        text
    }

    fn draw(&mut self, ink: Ink) {
        match ink {
            Ink::Line(points, stroke) => self.line(&points, stroke),
            Ink::Dots(dots, marker) => self.markers(&dots, marker),
            Ink::Areas(areas, colour, 1.0) => {
                for rings in &areas {
                    self.fill(rings, colour);
                }
            }
            // A character cannot be translucent.
            Ink::Areas(..) => {}
            Ink::Face(ring, colour, _) => self.fill(&[ring], colour),
            Ink::Text(text) => self.text(&text),
        }
    }

    fn cell(&mut self, [x, y]: Pixel) -> Option<&mut Character> {
        let row = self.rows.get_mut((y / CELL_HEIGHT) as usize)?;
        let cell = row.get_mut((x / CELL_WIDTH) as usize)?;
        (x >= 0.0 && y >= 0.0).then_some(cell)
    }

    fn dot(&mut self, at: Pixel, colour: Colour) {
        if let Some(cell) = self.cell(at) {
            let [across, down] = at.map(|pixels| (pixels / DOT) as usize);
            cell.dots |= DOT_BITS[down % 4][across % 2];
            cell.colour = Some(colour);
        }
    }

    fn letter(&mut self, at: Pixel, letter: char, colour: Colour) {
        if let Some(cell) = self.cell(at) {
            cell.letter = Some(letter);
            cell.colour = Some(colour);
        }
    }

    fn markers(&mut self, dots: &[Pixel], marker: Marker) {
        let symbol = if marker.hollow { '□' } else { '●' };
        for &at in dots {
            if marker.radius < DOT / 2.0 {
                self.dot(at, marker.colour);
            } else {
                self.letter(at, symbol, marker.colour);
            }
        }
    }

    /// Any pattern of dashes shows as one dot in three.
    fn line(&mut self, points: &[Pixel], stroke: Stroke) {
        let is_inked = |along: f64| stroke.dashes.is_empty() || along % (3.0 * DOT) < DOT;

        let mut travelled = 0.0;
        for &[from, to] in points.array_windows() {
            let length = distance(from, to);
            let steps = (length / DOT * 2.0).ceil().clamp(1.0, 4000.0);

            for step in 0..=steps as usize {
                let share = step as f64 / steps;
                if is_inked(travelled + share * length) {
                    let at = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
                    self.dot(at, stroke.colour);
                }
            }
            travelled += length;
        }
    }

    /// Fills the cells whose middles the rings wind around; white clears them.
    fn fill(&mut self, rings: &[Vec<Pixel>], colour: Colour) {
        let rings: Vec<Ring> = rings.iter().filter_map(|ring| Ring::new(ring)).collect();
        let fill = (colour != WHITE).then_some(colour);

        for (row, cells) in self.rows.iter_mut().enumerate() {
            for (column, cell) in cells.iter_mut().enumerate() {
                let middle = middle_of(row, column);
                let winding: i32 = rings.iter().map(|ring| ring.winding(middle)).sum();
                if winding != 0 {
                    cell.fill = fill;
                }
            }
        }
    }

    /// Moved sideways, if need be, to stay on the canvas.
    fn text(&mut self, text: &Text) {
        let letters = printable(&Label::new(&text.text).plain());
        let width = letters.chars().count() as f64 * CELL_WIDTH;
        let before_anchor = match text.align {
            Align::Start => 0.0,
            Align::Middle => width / 2.0,
            Align::End => width,
        };

        let [x, y] = text.at;
        let wanted_start = x + CELL_WIDTH / 2.0 - before_anchor;
        let last_start = self.rows[0].len() as f64 * CELL_WIDTH - width;
        let start = wanted_start.min(last_start).max(0.0);

        for (index, letter) in letters.chars().enumerate() {
            self.letter([start + index as f64 * CELL_WIDTH, y], letter, INK);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::ink::PixelBox;

    /// The outline of a rectangle, in cells.
    fn ring(left: f64, top: f64, right: f64, bottom: f64) -> Vec<Pixel> {
        let corners = PixelBox {
            left,
            top,
            right,
            bottom,
        }
        .outline()
        .into_iter();
        corners
            .map(|[x, y]| [x * CELL_WIDTH, y * CELL_HEIGHT])
            .collect()
    }

    #[test]
    fn a_ring_that_runs_the_other_way_is_a_hole() {
        let mut hole = ring(1.0, 1.0, 3.0, 2.0);
        hole.reverse();

        let mut canvas = Canvas::new(3, 5);
        canvas.fill(&[ring(0.0, 0.0, 4.0, 3.0), hole], INK);
        assert_eq!(canvas.shown(false), "@@@@\n@  @\n@@@@\n");
    }

    #[test]
    fn neighbours_leave_no_gap_where_they_meet_in_the_middle_of_a_cell() {
        let mut canvas = Canvas::new(3, 1);
        canvas.fill(&[ring(0.0, 0.0, 1.0, 1.5)], INK);
        canvas.fill(&[ring(0.0, 1.5, 1.0, 3.0)], INK);
        assert_eq!(canvas.shown(false), "@\n@\n@\n");
    }
}
