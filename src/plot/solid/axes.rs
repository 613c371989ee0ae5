//! The three far walls with their grid, and the ticks along edges that the
//! shape does not hide.

use super::camera::Camera;
use crate::base::Interval;
use crate::plot::ink::{Align, Ink, Pixel, distance};
use crate::plot::page::{AXIS, GRID, LABEL_SIZE, Page, TICK_LENGTH, TICK_SIZE};
use crate::plot::scene::Point;
use crate::plot::style::{Colour, Stroke};
use crate::plot::ticks::{Tick, ticks};

const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

const WALL: Colour = Colour([248; 3]);
const WALL_BORDER: Stroke = Stroke::solid(Colour([200; 3]), 0.7);
const MOST_TICKS: usize = 7;
/// An axis of fewer pixels is seen nearly end on, and is left out.
const SHORTEST_AXIS: f64 = 20.0;

pub fn draw(page: &mut Page, labels: &[String; 3], camera: &Camera) {
    let ticks = [X, Y, Z].map(|axis| axis_ticks(page, camera, axis));

    if !page.is_terminal() {
        for [first, second] in [[Y, Z], [Z, X], [X, Y]] {
            draw_wall(page, camera, first, second);
            draw_grid(page, camera, &ticks[first], first, second);
            draw_grid(page, camera, &ticks[second], second, first);
        }
    }

    for axis in [X, Y, Z] {
        if camera.axis_length(axis) > SHORTEST_AXIS {
            let edge = Edge::new(camera, axis);
            page.line([edge.start, edge.end], AXIS);
            edge.draw_ticks(page, &ticks[axis]);
            edge.draw_label(page, &labels[axis], &ticks[axis]);
        }
    }
}

fn axis_ticks(page: &Page, camera: &Camera, axis: usize) -> Vec<Tick> {
    let range = camera.ranges[axis];
    let spacing = if axis == Z {
        32.0
    } else {
        26.0 + page.widest_label(&ticks(range, 6)) * 0.8
    };

    let fitting = (camera.axis_length(axis) / spacing) as usize;
    ticks(range, fitting.min(MOST_TICKS))
}

fn moved(mut point: Point, axis: usize, value: f64) -> Point {
    point[axis] = value;
    point
}

/// The far wall along two axes.
fn draw_wall(page: &mut Page, camera: &Camera, first: usize, second: usize) {
    let corner = |along_first, along_second| {
        let on_edge = moved(camera.far_corner(), first, along_first);
        camera.pixel(&moved(on_edge, second, along_second))
    };
    let a = camera.ranges[first];
    let b = camera.ranges[second];
    let outline = vec![
        corner(a.low, b.low),
        corner(a.high, b.low),
        corner(a.high, b.high),
        corner(a.low, b.high),
        corner(a.low, b.low),
    ];

    page.ink.push(Ink::Face(outline.clone(), WALL, 1.0));
    page.line(outline, WALL_BORDER);
}

/// A line across a far wall at each tick of the axis `along`.
fn draw_grid(page: &mut Page, camera: &Camera, ticks: &[Tick], along: usize, across: usize) {
    for tick in ticks {
        let on_edge = moved(camera.far_corner(), along, tick.value);
        let ends = camera.ranges[across].ends();
        let line = ends.map(|end| camera.pixel(&moved(on_edge, across, end)));
        page.line(line, GRID);
    }
}

/// The edge of the box that carries the ticks of an axis.
struct Edge<'a> {
    camera: &'a Camera,
    axis: usize,
    /// Either of its ends.
    corner: Point,
    start: Pixel,
    end: Pixel,
    middle: Pixel,
    /// The unit normal on the page that points away from the box.
    outward: [f64; 2],
}

impl<'a> Edge<'a> {
    fn new(camera: &'a Camera, axis: usize) -> Self {
        let corner = if axis == Z {
            camera.left_corner()
        } else {
            moved(camera.near_corner(), Z, camera.far_corner()[Z])
        };
        let ends = camera.ranges[axis].ends();
        let [start, end] = ends.map(|value| camera.pixel(&moved(corner, axis, value)));
        let middle = [X, Y].map(|k| start[k].midpoint(end[k]));

        let length = camera.axis_length(axis);
        let normal = [(end[Y] - start[Y]) / length, (start[X] - end[X]) / length];
        let offset = [X, Y].map(|k| middle[k] - camera.centre[k]);
        let side = (offset[X] * normal[X] + offset[Y] * normal[Y]).signum();
        let outward = normal.map(|part| side * part);

        Self {
            camera,
            axis,
            corner,
            start,
            end,
            middle,
            outward,
        }
    }

    fn moved_out(&self, from: Pixel, distance: f64) -> Pixel {
        [X, Y].map(|k| from[k] + self.outward[k] * distance)
    }

    /// How far a label of this width reaches outward from its middle.
    fn reach(&self, width: f64) -> f64 {
        let half_height = 6.0;
        self.outward[X].abs() * width / 2.0 + self.outward[Y].abs() * half_height
    }

    fn draw_ticks(&self, page: &mut Page, ticks: &[Tick]) {
        let corner = self.camera.pixel(&self.corner);
        for tick in ticks {
            let at = self
                .camera
                .pixel(&moved(self.corner, self.axis, tick.value));
            // At the near corner, the labels of x and y would collide.
            if self.axis == Y && distance(at, corner) <= 8.0 {
                continue;
            }

            let reach = self.reach(page.text_width(&tick.label, TICK_SIZE));
            let label_at = self.moved_out(at, 8.0 + reach);
            page.line([at, self.moved_out(at, TICK_LENGTH)], AXIS);
            page.text(&tick.label, label_at, TICK_SIZE, Align::Middle);
        }
    }

    fn draw_label(&self, page: &mut Page, label: &str, ticks: &[Tick]) {
        let past_ticks = 14.0 + 2.0 * self.reach(page.widest_label(ticks));

        if self.axis == Z {
            let [x, _] = self.moved_out(self.middle, past_ticks + 6.0);
            let span = Interval::spanning([self.start[Y], self.end[Y]]);
            page.side_label(label, x, span);
        } else {
            let reach = self.reach(page.text_width(label, LABEL_SIZE));
            let at = self.moved_out(self.middle, past_ticks + reach);
            page.text(label, at, LABEL_SIZE, Align::Middle);
        }
    }
}
