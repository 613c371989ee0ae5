//! A scene in three dimensions, z upward.

mod axes;
mod camera;
mod depth;
mod painter;

pub use camera::box_sides;

use super::ink::PixelBox;
use super::page::Page;
use super::scene::{Figure, Mark, Scene};
use super::ticks::ticks;
use super::{marks, names};
use crate::base::Interval;
use camera::Camera;

/// Draws within `outer`, and gives the frame that a colour bar may stand
/// beside.
pub fn draw(page: &mut Page, scene: &Scene, outer: PixelBox, figure: &Figure) -> PixelBox {
    let ranges = scene.ranges();
    let sides = box_sides(&ranges, scene);
    let ranges = ranges.map(|[low, high]| Interval::new(low, high));

    let [x_labels, y_labels, z_labels] = ranges.map(|range| page.widest_label(&ticks(range, 6)));
    let left_margin = z_labels.max(x_labels) + 32.0;
    let right_margin = x_labels.max(y_labels) + 18.0;
    let room = PixelBox {
        left: outer.left + left_margin,
        top: outer.top + 12.0,
        right: outer.right - right_margin,
        bottom: outer.bottom - 34.0,
    };
    let camera = Camera::new(ranges, sides, figure, room);

    axes::draw(page, &scene.axis_labels, &camera);
    let first = page.ink.len();
    let has_sheets = scene
        .marks
        .iter()
        .any(|mark| matches!(mark, Mark::Sheet(_)));
    if has_sheets && !page.is_terminal() {
        painter::draw(page, &scene.marks, &camera);
    } else {
        marks::draw(page, &scene.marks, &|point| camera.pixel(point));
    }

    names::draw(page, scene, first, outer, &|point| camera.pixel(point));

    let [x, y] = camera.centre;
    let [width, height] = camera.box_size();
    PixelBox {
        left: room.left,
        top: y - 0.36 * height,
        right: x + width / 2.0 + right_margin,
        bottom: y + 0.36 * height,
    }
}
