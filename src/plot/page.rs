//! Laying a figure out: panels, titles, legends and colour bars.

use super::ink::{Align, Frame, Ink, Pixel, Text};
use super::scene::{ColourBar, Figure, Scene, Swatch};
use super::style::{INK, Stroke, WHITE};
use super::{flat, solid, ticks};

pub const TICK_SIZE: f64 = 11.0;
pub const LABEL_SIZE: f64 = 12.5;
pub const AXIS: Stroke = Stroke::solid(INK, 0.8);
/// The pixels of one character of a terminal.
pub const CELL: Pixel = [8.0, 16.0];
const LINE: f64 = 18.0;
const SWATCH: f64 = 30.0;
const MOST_ENTRIES: usize = 16;

pub struct Page {
    pub ink: Vec<Ink>,
    /// Letters have one size, nothing is filled, and no text is turned.
    pub terminal: bool,
}

impl Page {
    pub fn draw(figure: &Figure, [width, height]: [f64; 2], terminal: bool) -> Self {
        let mut page = Self {
            ink: Vec::new(),
            terminal,
        };
        let margin = if terminal { 0.0 } else { 10.0 };
        let mut frame = Frame {
            left: margin,
            top: margin,
            right: width - margin,
            bottom: height - margin,
        };
        page.heading(figure.title.as_deref(), &mut frame, 15.0);
        // Panels whose entries agree share one legend.
        let mut shared: Vec<(String, Swatch)> = Vec::new();
        for entry in figure.scenes.iter().flat_map(|scene| &scene.legend) {
            if !shared.contains(entry) {
                shared.push(entry.clone());
            }
        }
        let agree = shared
            .iter()
            .all(|(label, _)| shared.iter().filter(|(other, _)| other == label).count() == 1);
        if agree {
            page.legend(&shared, &mut frame);
        }
        let [rows, columns] = figure.layout.map(|count| count as f64);
        for (index, scene) in figure.scenes.iter().enumerate() {
            let (row, column) = (
                (index / figure.layout[1]) as f64,
                (index % figure.layout[1]) as f64,
            );
            let (left, top) = (
                frame.left + frame.width() * column / columns,
                frame.top + frame.height() * row / rows,
            );
            let mut panel = Frame {
                left,
                top,
                right: left + frame.width() / columns,
                bottom: top + frame.height() / rows,
            };
            panel.top += if row > 0.0 { margin / 2.0 } else { 0.0 };
            panel.bottom -= if row + 1.0 < rows { margin / 2.0 } else { 0.0 };
            page.heading(scene.title.as_deref(), &mut panel, 13.0);
            if !agree {
                page.legend(&scene.legend, &mut panel);
            }
            page.panel(scene, panel, figure);
        }
        page
    }

    fn panel(&mut self, scene: &Scene, mut frame: Frame, figure: &Figure) {
        let bar = scene
            .colour_bar
            .as_ref()
            .map(|bar| (bar, bar_ticks(bar, frame.height())));
        // The widest bar sets the room for all, so that the panels of a map are equally large.
        let bars = figure
            .scenes
            .iter()
            .filter_map(|scene| scene.colour_bar.as_ref())
            .filter(|_| bar.is_some());
        frame.right -= bars
            .map(|bar| 48.0 + self.widest(&bar_ticks(bar, frame.height())))
            .fold(0.0, f64::max);
        let used = if scene.solid {
            solid::draw(self, scene, frame, figure)
        } else {
            flat::draw(self, scene, frame)
        };
        if let Some((bar, ticks)) = bar {
            self.colour_bar(
                bar,
                &ticks,
                Frame {
                    left: used.right + 14.0,
                    right: used.right + 27.0,
                    ..used
                },
            );
        }
    }

    /// An upper estimate for DejaVu Sans, which is wider than the fonts that may stand in for it.
    pub fn text_width(&self, text: &str, size: f64) -> f64 {
        let width = |c: char| {
            if "il.,:;|!'() tfjr".contains(c) {
                0.36
            } else if c.is_uppercase() || "mw−".contains(c) {
                0.8
            } else {
                0.635
            }
        };
        text.chars()
            .map(|c| {
                if self.terminal {
                    CELL[0]
                } else {
                    size * width(c)
                }
            })
            .sum()
    }

    pub fn widest(&self, ticks: &[(f64, String)]) -> f64 {
        ticks
            .iter()
            .map(|(_, label)| self.text_width(label, TICK_SIZE))
            .fold(0.0, f64::max)
    }

    pub fn text(&mut self, text: &str, at: Pixel, size: f64, align: Align) {
        self.ink.push(Ink::Text(Text {
            text: text.into(),
            at,
            size,
            align,
            upright: false,
        }));
    }

    /// A label beside a vertical axis that runs from `top` to `bottom`.
    pub fn side_label(&mut self, text: &str, x: f64, [top, bottom]: [f64; 2]) {
        if self.terminal {
            return self.text(text, [x, top - CELL[1]], LABEL_SIZE, Align::Middle);
        }
        let upright = text.chars().count() > 1;
        self.ink.push(Ink::Text(Text {
            text: text.into(),
            at: [x, top.midpoint(bottom)],
            size: (LABEL_SIZE * (bottom - top + 30.0) / self.text_width(text, LABEL_SIZE))
                .clamp(7.0, LABEL_SIZE),
            align: Align::Middle,
            upright,
        }));
    }

    fn heading(&mut self, title: Option<&str>, frame: &mut Frame, size: f64) {
        if let Some(title) = title {
            let size = (size * frame.width() / self.text_width(title, size)).clamp(8.0, size);
            self.text(
                title,
                [frame.centre()[0], frame.top + 9.0],
                size,
                Align::Middle,
            );
            frame.top += if self.terminal { CELL[1] } else { 22.0 };
        }
    }

    /// In centred rows under the picture, where it hides nothing.
    fn legend(&mut self, entries: &[(String, Swatch)], frame: &mut Frame) {
        let mut entries = entries.to_vec();
        if entries.len() > MOST_ENTRIES {
            let rest = entries.drain(MOST_ENTRIES - 1..).count();
            entries.push((format!("and {rest} more"), Swatch::Patch(WHITE)));
        }
        let width = |page: &Self, label: &str| SWATCH + 22.0 + page.text_width(label, TICK_SIZE);
        let row_width = |page: &Self, row: &[(String, Swatch)]| {
            row.iter().map(|(label, _)| width(page, label)).sum::<f64>() - 14.0
        };
        let lengths = (1..=entries.len()).map(|rows| entries.len().div_ceil(rows));
        let per_row = lengths
            .into_iter()
            .find(|&length| {
                entries
                    .chunks(length)
                    .all(|row| row_width(self, row) <= frame.width())
            })
            .unwrap_or(1);
        for row in entries.chunks(per_row).rev() {
            let (mut x, y) = (
                frame.centre()[0] - row_width(self, row) / 2.0,
                frame.bottom - LINE / 2.0 + 1.0,
            );
            for (label, swatch) in row {
                self.ink.push(match *swatch {
                    Swatch::Line(stroke) => Ink::Line(vec![[x, y], [x + SWATCH, y]], stroke),
                    Swatch::Dot(marker) => Ink::Dots(vec![[x + SWATCH - 8.0, y]], marker),
                    Swatch::Patch(colour) => Ink::Face(
                        Frame {
                            left: x + 8.0,
                            top: y - 5.0,
                            right: x + SWATCH,
                            bottom: y + 5.0,
                        }
                        .outline(),
                        colour,
                        1.0,
                    ),
                });
                self.text(
                    label,
                    [x + SWATCH + if self.terminal { 10.0 } else { 6.0 }, y],
                    TICK_SIZE,
                    Align::Start,
                );
                x += width(self, label);
            }
            frame.bottom -= if self.terminal { CELL[1] } else { LINE };
        }
    }

    fn colour_bar(&mut self, bar: &ColourBar, ticks: &[(f64, String)], frame: Frame) {
        let (low, high) = (bar.edges[0], bar.edges[bar.edges.len() - 1]);
        let y = |value: f64| frame.bottom - (value - low) / (high - low) * frame.height();
        for (step, edges) in bar.edges.windows(2).enumerate() {
            self.ink.push(Ink::Face(
                Frame {
                    top: y(edges[1]),
                    bottom: y(edges[0]),
                    ..frame
                }
                .outline(),
                bar.step_colour(step),
                1.0,
            ));
        }
        if !self.terminal {
            self.ink.push(Ink::Line(frame.outline(), AXIS));
        }
        for (value, label) in ticks {
            self.ink.push(Ink::Line(
                vec![[frame.right, y(*value)], [frame.right + 3.0, y(*value)]],
                AXIS,
            ));
            self.text(
                label,
                [frame.right + 6.0, y(*value)],
                TICK_SIZE,
                Align::Start,
            );
        }
        if bar.label.chars().count() == 1 {
            return self.text(
                &bar.label,
                [frame.centre()[0], frame.top - 9.0],
                LABEL_SIZE,
                Align::Middle,
            );
        }
        self.side_label(
            &bar.label,
            frame.right + 17.0 + self.widest(ticks),
            [frame.top, frame.bottom],
        );
    }
}

fn bar_ticks(bar: &ColourBar, height: f64) -> Vec<(f64, String)> {
    ticks::ticks(
        [bar.edges[0], bar.edges[bar.edges.len() - 1]],
        ((height / 45.0) as usize).min(bar.edges.len()),
    )
}
