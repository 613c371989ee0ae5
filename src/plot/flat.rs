//! A scene on two axes.

use super::calendar::date_ticks;
use super::ink::{Align, PixelBox};
use super::page::{AXIS, GRID, LABEL_SIZE, Page, TICK_LENGTH, TICK_SIZE};
use super::scale_bar;
use super::scene::{Point, Scene};
use super::ticks::{Tick, ticks};
use super::{logarithm, marks, names};
use crate::base::{Interval, Rect};
use crate::geo::Crs;

/// The share of a range that is added at each end.
const MARGIN: f64 = 0.05;
/// Ranges that differ by more than this factor are taken to be in different
/// units.
pub const ALIKE: f64 = 12.0;

/// A frame of the page, and the data's ranges that fill it.
struct Viewport {
    frame: PixelBox,
    ranges: Rect,
}

struct Axes {
    viewport: Viewport,
    x_ticks: Vec<Tick>,
    y_ticks: Vec<Tick>,
}

/// Draws within `outer`, and gives the frame of the axes.
pub fn draw(page: &mut Page, scene: &Scene, outer: PixelBox) -> PixelBox {
    let axes = Axes::fit(page, scene, outer);
    let viewport = &axes.viewport;

    let is_map = scene.limits[0].is_some() && scene.colour_bar.is_some();
    if !page.is_terminal() && !is_map {
        axes.draw_grid(page);
    }
    let first = page.ink.len();
    let project = |&[x, y, _]: &Point| [viewport.x(x), viewport.y(y)];
    marks::draw(page, &scene.marks, &project);
    names::draw(page, scene, first, viewport.frame, &project);

    if scene.has_scale_bar && !page.is_terminal() {
        scale_bar::draw(page, viewport.frame, viewport.ranges.x.width());
    }
    page.line(viewport.frame.outline(), AXIS);
    axes.draw_ticks(page);
    axes.draw_labels(page, scene);
    viewport.frame
}

/// The scene's ranges, with a margin where the script set no limits.
fn padded_ranges(scene: &Scene) -> Rect {
    let ranges = scene.ranges().map(|[low, high]| Interval::new(low, high));
    let margin = if scene.names.is_empty() {
        MARGIN
    } else {
        1.6 * MARGIN
    };
    Rect::from_fn(|axis| {
        let range = ranges[axis];
        if scene.limits[axis].is_some() {
            range
        } else {
            range.padded(margin * range.width())
        }
    })
}

/// What is left of `outer` inside the ticks and labels.
fn room_for_marks(page: &Page, outer: PixelBox, y_ticks: &[Tick]) -> PixelBox {
    let beside = if page.is_terminal() { 12.0 } else { 28.0 };
    let above = if page.is_terminal() { 18.0 } else { 8.0 };
    let below = if page.is_terminal() { 40.0 } else { 42.0 };
    PixelBox {
        left: outer.left + page.widest_label(y_ticks) + beside,
        top: outer.top + above,
        right: outer.right - 14.0,
        bottom: outer.bottom - below,
    }
}

fn ticks_along(scene: &Scene, axis: usize) -> fn(Interval, usize) -> Vec<Tick> {
    if scene.is_logarithmic[axis] {
        logarithm::ticks
    } else if axis == 0 && scene.crs == Some(Crs::Calendar) {
        date_ticks
    } else {
        ticks
    }
}

impl Viewport {
    /// A viewport for the scene. With equal units, widens the ranges to fill the room, or shrinks
    /// the room to exact limits.
    fn new(scene: &Scene, room: PixelBox, ranges: Rect) -> Self {
        let is_dated = scene.crs == Some(Crs::Calendar);
        let are_alike = !is_dated && ranges.longer_side() < ALIKE * ranges.shorter_side();
        if !scene.equal.unwrap_or(are_alike) {
            return Self {
                frame: room,
                ranges,
            };
        }

        let x_per_pixel = ranges.x.width() / room.width();
        let y_per_pixel = ranges.y.width() / room.height();
        let per_pixel = x_per_pixel.max(y_per_pixel);

        if scene.limits[..2].iter().any(Option::is_some) {
            let [x, y] = room.centre();
            let half_width = ranges.x.width() / per_pixel / 2.0;
            let half_height = ranges.y.width() / per_pixel / 2.0;
            let frame = PixelBox {
                left: x - half_width,
                top: y - half_height,
                right: x + half_width,
                bottom: y + half_height,
            };
            return Self { frame, ranges };
        }

        let widened = |range: Interval, pixels: f64| {
            let half = 0.5 * per_pixel * pixels;
            Interval::new(range.middle() - half, range.middle() + half)
        };
        let ranges = Rect {
            x: widened(ranges.x, room.width()),
            y: widened(ranges.y, room.height()),
        };
        Self {
            frame: room,
            ranges,
        }
    }

    fn x(&self, value: f64) -> f64 {
        self.frame.x_at(self.ranges.x.share_of(value))
    }

    fn y(&self, value: f64) -> f64 {
        self.frame.y_at(self.ranges.y.share_of(value))
    }

    fn x_ticks(&self, page: &Page, scene: &Scene) -> Vec<Tick> {
        let ticks = ticks_along(scene, 0);
        let label_width = page.widest_label(&ticks(self.ranges.x, 8));
        let spacing = (label_width + 22.0).max((self.frame.width() / 8.0).min(55.0));
        ticks(self.ranges.x, (self.frame.width() / spacing) as usize)
    }

    fn y_ticks(&self, scene: &Scene) -> Vec<Tick> {
        if !scene.rows.is_empty() {
            let tick = |(row, name): (usize, &String)| Tick {
                value: -(row as f64),
                label: name.clone(),
            };
            return scene.rows.iter().enumerate().map(tick).collect();
        }
        let spacing = (self.frame.height() / 7.0).clamp(24.0, 42.0);
        ticks_along(scene, 1)(self.ranges.y, (self.frame.height() / spacing) as usize)
    }
}

impl Axes {
    fn fit(page: &Page, scene: &Scene, outer: PixelBox) -> Self {
        let ranges = padded_ranges(scene);
        let beside = |y_ticks: &[Tick]| {
            let room = room_for_marks(page, outer, y_ticks);
            Viewport::new(scene, room, ranges)
        };

        // The labels' width decides the frame, and the frame the ticks: a
        // second round settles both.
        let draft = beside(&ticks_along(scene, 1)(ranges.y, 6));
        let viewport = beside(&draft.y_ticks(scene));
        Self {
            x_ticks: viewport.x_ticks(page, scene),
            y_ticks: viewport.y_ticks(scene),
            viewport,
        }
    }

    fn draw_grid(&self, page: &mut Page) {
        let frame = self.viewport.frame;
        for tick in &self.x_ticks {
            let x = self.viewport.x(tick.value);
            page.line([[x, frame.top], [x, frame.bottom]], GRID);
        }
        for tick in &self.y_ticks {
            let y = self.viewport.y(tick.value);
            page.line([[frame.left, y], [frame.right, y]], GRID);
        }
    }

    fn draw_ticks(&self, page: &mut Page) {
        let PixelBox { left, bottom, .. } = self.viewport.frame;
        let label_drop = if page.is_terminal() { 16.0 } else { 14.0 };

        for tick in &self.x_ticks {
            let x = self.viewport.x(tick.value);
            page.line([[x, bottom], [x, bottom + TICK_LENGTH]], AXIS);
            page.text(
                &tick.label,
                [x, bottom + label_drop],
                TICK_SIZE,
                Align::Middle,
            );
        }
        for tick in &self.y_ticks {
            let y = self.viewport.y(tick.value);
            page.line([[left - TICK_LENGTH, y], [left, y]], AXIS);
            page.text(&tick.label, [left - 7.0, y], TICK_SIZE, Align::End);
        }
    }

    fn draw_labels(&self, page: &mut Page, scene: &Scene) {
        let frame = self.viewport.frame;
        let [x_label, y_label, _] = &scene.axis_labels;

        let [middle, _] = frame.centre();
        let below_ticks = [middle, frame.bottom + 32.0];
        page.text(x_label, below_ticks, LABEL_SIZE, Align::Middle);

        let left_of_ticks = frame.left - page.widest_label(&self.y_ticks) - 19.0;
        page.side_label(y_label, left_of_ticks, frame.vertical_span());
    }
}
