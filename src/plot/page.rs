//! A page that collects ink, and knows how much room text takes on it.

use super::ink::{Align, Ink, Pixel, PixelBox, Text};
use super::label::{Label, TextRun};
use super::style::{Colour, FAINT, INK, Stroke};
use super::ticks::Tick;
use crate::base::Interval;

pub const TICK_SIZE: f64 = 11.0;
pub const LABEL_SIZE: f64 = 12.5;
pub const TICK_LENGTH: f64 = 4.0;
pub const AXIS: Stroke = Stroke::solid(INK, 0.8);
pub const GRID: Stroke = Stroke::solid(FAINT, 0.6);
/// The width of one character of a terminal, in pixels.
pub const CELL_WIDTH: f64 = 8.0;
pub const CELL_HEIGHT: f64 = 16.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Picture,
    /// Letters have one size, surfaces have no faces, and no text is turned.
    Terminal,
}

pub struct Page {
    /// All that is on the page, in the order of drawing.
    pub ink: Vec<Ink>,
    medium: Medium,
}

impl Page {
    pub fn new(medium: Medium) -> Self {
        Self {
            ink: Vec::new(),
            medium,
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.medium == Medium::Terminal
    }

    pub fn text_width(&self, text: &str, size: f64) -> f64 {
        let label = Label::new(text);
        if self.is_terminal() {
            return label.plain().chars().count() as f64 * CELL_WIDTH;
        }

        let ems =
            |run: &TextRun| run.setting.size * run.text.chars().map(letter_width).sum::<f64>();
        size * label.runs.iter().map(ems).sum::<f64>()
    }

    pub fn widest_label(&self, ticks: &[Tick]) -> f64 {
        let widths = ticks
            .iter()
            .map(|tick| self.text_width(&tick.label, TICK_SIZE));
        widths.fold(0.0, f64::max)
    }

    pub fn line(&mut self, points: impl Into<Vec<Pixel>>, stroke: Stroke) {
        self.ink.push(Ink::Line(points.into(), stroke));
    }

    pub fn fill(&mut self, frame: PixelBox, colour: Colour) {
        self.ink.push(Ink::Face(frame.outline(), colour, 1.0));
    }

    pub fn text(&mut self, text: &str, at: Pixel, size: f64, align: Align) {
        if text.is_empty() {
            return;
        }
        self.ink.push(Ink::Text(Text {
            text: text.into(),
            at,
            size,
            align,
            upright: false,
        }));
    }

    /// A label beside a vertical axis that covers `span`, and shrunk to fit it.
    pub fn side_label(&mut self, text: &str, x: f64, span: Interval) {
        if self.is_terminal() {
            let above = [x, span.low - CELL_HEIGHT];
            return self.text(text, above, LABEL_SIZE, Align::Middle);
        }

        let room = span.width() + 30.0;
        let fitting_size = LABEL_SIZE * room / self.text_width(text, LABEL_SIZE);
        self.ink.push(Ink::Text(Text {
            text: text.into(),
            at: [x, span.middle()],
            size: fitting_size.clamp(7.0, LABEL_SIZE),
            align: Align::Middle,
            upright: Label::new(text).plain().chars().count() > 1,
        }));
    }
}

/// A letter's width in ems: an upper estimate for DejaVu Sans, which is wider than the fonts that
/// may stand in for it.
fn letter_width(letter: char) -> f64 {
    if "il.,:;|!'() tfjr".contains(letter) {
        0.36
    } else if letter.is_uppercase() || "mw−".contains(letter) {
        0.8
    } else {
        0.635
    }
}
