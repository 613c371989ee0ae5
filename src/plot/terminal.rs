//! Ink as characters: lines in braille dots, two across and four down in each.

use super::Figure;
use super::ink::{Align, Ink, Pixel, Text};
use super::page::{CELL, Page};
use super::style::{Colour, INK, Stroke, WHITE};

const DOT: f64 = 4.0;
const DOT_BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
/// From dark to light, for filled areas where there is no colour.
const SHADES: [char; 8] = ['@', '#', '*', '+', '=', '-', ':', '.'];

#[derive(Clone, Default)]
struct Cell {
    dots: u8,
    letter: Option<char>,
    colour: Option<Colour>,
    fill: Option<Colour>,
}

struct Canvas {
    cells: Vec<Vec<Cell>>,
}

pub fn render(figure: &Figure, colour: bool) -> String {
    let (columns, rows) = terminal_size::terminal_size().map_or((80, 28), |(width, height)| {
        (usize::from(width.0), usize::from(height.0))
    });
    let (columns, rows) = (
        (columns - 1).clamp(40, 120),
        rows.saturating_sub(3).clamp(14, 32) * figure.layout[0].min(3),
    );
    let mut canvas = Canvas {
        cells: vec![vec![Cell::default(); columns]; rows],
    };
    for ink in Page::draw(
        figure,
        [columns as f64 * CELL[0], rows as f64 * CELL[1]],
        true,
    )
    .ink
    {
        match ink {
            Ink::Line(points, stroke) => canvas.line(&points, stroke),
            Ink::Dots(dots, marker) if marker.radius < 2.0 => {
                dots.iter().for_each(|&dot| canvas.dot(dot, marker.colour))
            }
            Ink::Dots(dots, marker) => dots.iter().for_each(|&dot| {
                canvas.letter(dot, if marker.hollow { '□' } else { '●' }, marker.colour)
            }),
            Ink::Areas(areas, fill, 1.0) => areas.iter().for_each(|rings| canvas.fill(rings, fill)),
            Ink::Face(ring, fill, _) => canvas.fill(&[ring], fill),
            Ink::Areas(..) => {}
            Ink::Text(text) => canvas.text(&text),
        }
    }
    let line = |row: &Vec<Cell>| {
        row.iter()
            .map(|cell| cell.shown(colour))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    canvas
        .cells
        .iter()
        .map(line)
        .skip_while(|line| line == "\n")
        .collect()
}

impl Cell {
    fn shown(&self, colour: bool) -> String {
        let braille = char::from_u32(0x2800 + u32::from(self.dots)).filter(|_| self.dots > 0);
        let lightness = |Colour([red, green, blue]): Colour| {
            (3 * usize::from(red) + 6 * usize::from(green) + usize::from(blue)) / 10
        };
        let shade = self
            .fill
            .filter(|_| !colour)
            .map(|fill| SHADES[lightness(fill) * SHADES.len() / 256]);
        let symbol = self.letter.or(shade).or(braille).unwrap_or(' ');
        // Black ink takes the terminal's own colour, which may be white.
        let layers = [(38, self.colour.filter(|own| *own != INK)), (48, self.fill)];
        let codes: String = layers
            .iter()
            .filter_map(|(layer, own)| {
                own.map(|Colour([r, g, b])| format!("\x1b[{layer};2;{r};{g};{b}m"))
            })
            .collect();
        if colour && !codes.is_empty() {
            format!("{codes}{symbol}\x1b[0m")
        } else {
            symbol.into()
        }
    }
}

impl Canvas {
    fn cell(&mut self, [x, y]: Pixel) -> Option<&mut Cell> {
        self.cells
            .get_mut((y / CELL[1]) as usize)?
            .get_mut((x / CELL[0]) as usize)
            .filter(|_| x >= 0.0 && y >= 0.0)
    }

    fn dot(&mut self, at: Pixel, colour: Colour) {
        if let Some(cell) = self.cell(at) {
            cell.dots |= DOT_BITS[(at[1] / DOT) as usize % 4][(at[0] / DOT) as usize % 2];
            cell.colour = Some(colour);
        }
    }

    fn letter(&mut self, at: Pixel, letter: char, colour: Colour) {
        if let Some(cell) = self.cell(at) {
            (cell.letter, cell.colour) = (Some(letter), Some(colour));
        }
    }

    fn line(&mut self, points: &[Pixel], stroke: Stroke) {
        let mut run = 0.0;
        for pair in points.windows(2) {
            let length = (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
            let steps = (length / DOT * 2.0).ceil().clamp(1.0, 4000.0);
            for step in 0..=steps as usize {
                let share = step as f64 / steps;
                if stroke.dashes.is_empty() || (run + share * length) % (3.0 * DOT) < DOT {
                    self.dot(
                        [0, 1].map(|axis| pair[0][axis] + share * (pair[1][axis] - pair[0][axis])),
                        stroke.colour,
                    );
                }
            }
            run += length;
        }
    }

    /// Fills the cells whose middles the rings wind around; white clears them.
    fn fill(&mut self, rings: &[Vec<Pixel>], colour: Colour) {
        for (row, cells) in self.cells.iter_mut().enumerate() {
            let y = (row as f64 + 0.5) * CELL[1];
            let edges = rings
                .iter()
                .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
            let crossing = edges.filter(|(a, b)| (a[1] <= y) != (b[1] <= y));
            let crossings: Vec<(f64, i32)> = crossing
                .map(|(a, b)| {
                    (
                        a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]),
                        if a[1] < b[1] { 1 } else { -1 },
                    )
                })
                .collect();
            for (column, cell) in cells.iter_mut().enumerate() {
                if crossings
                    .iter()
                    .filter(|(x, _)| *x < (column as f64 + 0.5) * CELL[0])
                    .map(|(_, turn)| turn)
                    .sum::<i32>()
                    != 0
                {
                    cell.fill = Some(colour).filter(|colour| *colour != WHITE);
                }
            }
        }
    }

    fn text(
        &mut self,
        Text {
            text, at, align, ..
        }: &Text,
    ) {
        let text = super::svg::printable(text);
        let width = text.chars().count() as f64 * CELL[0];
        let start = at[0] + CELL[0] / 2.0
            - if *align == Align::End {
                width
            } else if *align == Align::Middle {
                width / 2.0
            } else {
                0.0
            };
        let start = start
            .min(self.cells[0].len() as f64 * CELL[0] - width)
            .max(0.0);
        text.chars()
            .enumerate()
            .for_each(|(i, letter)| self.letter([start + i as f64 * CELL[0], at[1]], letter, INK));
    }
}
