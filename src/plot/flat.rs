//! A scene on two axes.

use super::ink::{Align, Frame, Ink, Pixel, simplified, thinned};
use super::page::{AXIS, LABEL_SIZE, Page, TICK_SIZE};
use super::scene::{Mark, Point, Scene};
use super::style::{FAINT, Stroke};
use super::ticks::ticks;

const MARGIN: f64 = 0.05;
/// Ranges that differ by more than this factor are taken to be in different units.
const ALIKE: f64 = 12.0;

/// Draws within `outer`, and gives the frame of the axes.
pub fn draw(page: &mut Page, scene: &Scene, outer: Frame) -> Frame {
    let found = scene.ranges();
    let padded = [0, 1].map(|axis| {
        let ([low, high], margin) = (
            found[axis],
            if scene.limits[axis].is_some() {
                0.0
            } else {
                MARGIN
            },
        );
        [low - margin * (high - low), high + margin * (high - low)]
    });
    let (top, below) = if page.terminal {
        (18.0, 40.0)
    } else {
        (8.0, 42.0)
    };
    // The labels' width decides the frame, and the frame the ticks: a second round settles both.
    let (mut frame, mut ranges, mut y_ticks) = (outer, padded, ticks(padded[1], 6));
    for _ in 0..2 {
        let left = outer.left + page.widest(&y_ticks) + if page.terminal { 12.0 } else { 28.0 };
        let room = Frame {
            left,
            top: outer.top + top,
            right: outer.right - 14.0,
            bottom: outer.bottom - below,
        };
        (frame, ranges) = equalised(scene, room, padded);
        y_ticks = ticks(ranges[1], (frame.height() / 42.0) as usize);
    }
    let label_width = page.widest(&ticks(ranges[0], 8));
    let x_ticks = ticks(
        ranges[0],
        (frame.width() / (label_width + 22.0).max(55.0)) as usize,
    );
    let x = |value: f64| {
        frame.left + (value - ranges[0][0]) / (ranges[0][1] - ranges[0][0]) * frame.width()
    };
    let y = |value: f64| {
        frame.bottom - (value - ranges[1][0]) / (ranges[1][1] - ranges[1][0]) * frame.height()
    };
    if !page.terminal && (scene.limits[0].is_none() || scene.colour_bar.is_none()) {
        let upright = x_ticks
            .iter()
            .map(|(tick, _)| vec![[x(*tick), frame.top], [x(*tick), frame.bottom]]);
        let level = y_ticks
            .iter()
            .map(|(tick, _)| vec![[frame.left, y(*tick)], [frame.right, y(*tick)]]);
        page.ink.extend(
            upright
                .chain(level)
                .map(|line| Ink::Line(line, Stroke::solid(FAINT, 0.6))),
        );
    }
    draw_marks(page, &scene.marks, &|point| [x(point[0]), y(point[1])]);
    page.ink.push(Ink::Line(frame.outline(), AXIS));
    for (tick, label) in &x_ticks {
        page.ink.push(Ink::Line(
            vec![[x(*tick), frame.bottom], [x(*tick), frame.bottom + 4.0]],
            AXIS,
        ));
        page.text(
            label,
            [
                x(*tick),
                frame.bottom + if page.terminal { 16.0 } else { 14.0 },
            ],
            TICK_SIZE,
            Align::Middle,
        );
    }
    for (tick, label) in &y_ticks {
        page.ink.push(Ink::Line(
            vec![[frame.left - 4.0, y(*tick)], [frame.left, y(*tick)]],
            AXIS,
        ));
        page.text(label, [frame.left - 7.0, y(*tick)], TICK_SIZE, Align::End);
    }
    page.text(
        &scene.axis_labels[0],
        [frame.centre()[0], frame.bottom + 32.0],
        LABEL_SIZE,
        Align::Middle,
    );
    page.side_label(
        &scene.axis_labels[1],
        frame.left - page.widest(&y_ticks) - 19.0,
        [frame.top, frame.bottom],
    );
    frame
}

/// For equal units, widens the ranges to fill the room, or shrinks the room to exact limits.
fn equalised(scene: &Scene, room: Frame, ranges: [[f64; 2]; 2]) -> (Frame, [[f64; 2]; 2]) {
    let (widths, sides) = (
        ranges.map(|[low, high]| high - low),
        [room.width(), room.height()],
    );
    if !scene
        .equal
        .unwrap_or(widths[0] < ALIKE * widths[1] && widths[1] < ALIKE * widths[0])
    {
        return (room, ranges);
    }
    let unit = (widths[0] / sides[0]).max(widths[1] / sides[1]);
    if scene.limits[..2].iter().any(Option::is_some) {
        let ([x, y], half) = (room.centre(), widths.map(|width| width / unit / 2.0));
        return (
            Frame {
                left: x - half[0],
                right: x + half[0],
                top: y - half[1],
                bottom: y + half[1],
            },
            ranges,
        );
    }
    (
        room,
        [0, 1].map(|axis| {
            [-0.5, 0.5]
                .map(|side| ranges[axis][0].midpoint(ranges[axis][1]) + side * unit * sides[axis])
        }),
    )
}

/// Areas first, then lines, then dots, so that no subject hides another.
pub fn draw_marks(page: &mut Page, marks: &[Mark], place: &dyn Fn(&Point) -> Pixel) {
    let placed = |points: &[Point]| points.iter().map(place).collect::<Vec<Pixel>>();
    let (mut lines, mut dots) = (Vec::new(), Vec::new());
    for mark in marks {
        match mark {
            Mark::Areas(areas, colour, opacity) => {
                let areas = areas
                    .iter()
                    .map(|rings| rings.iter().map(|ring| simplified(&placed(ring))).collect());
                page.ink
                    .push(Ink::Areas(areas.collect(), *colour, *opacity));
            }
            Mark::Line(points, stroke) => {
                lines.push(Ink::Line(simplified(&placed(points)), *stroke))
            }
            Mark::Dots(points, marker) => dots.push(Ink::Dots(thinned(placed(points)), *marker)),
            Mark::Sheet(sheet) => {
                draw_marks(page, &sheet.iso_curves().collect::<Vec<Mark>>(), place)
            }
        }
    }
    page.ink.extend(lines.into_iter().chain(dots));
}
