//! The scale of colours to the right of a panel.

use super::ink::{Align, PixelBox};
use super::label::Label;
use super::page::{AXIS, LABEL_SIZE, Page, TICK_SIZE};
use super::scene::ColourBar;
use super::style::Ramp;
use super::ticks::{Tick, ticks};
use crate::base::Interval;

/// The least distance between ticks, in pixels of the panel's height.
const TICK_SPACING: f64 = 45.0;

/// The room that the bar needs, with its labels.
pub fn width(page: &Page, bar: &ColourBar, panel_height: f64) -> f64 {
    48.0 + page.widest_label(&bar_ticks(bar, panel_height))
}

pub fn draw(page: &mut Page, bar: &ColourBar, beside: PixelBox, panel_height: f64) {
    let frame = PixelBox {
        left: beside.right + 14.0,
        right: beside.right + 27.0,
        ..beside
    };
    let y_of = |value| {
        let share = range(bar).share_of(value);
        frame.y_at(if bar.ramp == Ramp::Depth {
            1.0 - share
        } else {
            share
        })
    };

    for (step, edges) in bar.edges.windows(2).enumerate() {
        let band = PixelBox {
            top: y_of(edges[1]),
            bottom: y_of(edges[0]),
            ..frame
        };
        page.fill(band, bar.step_colour(step));
    }
    if !page.is_terminal() {
        page.line(frame.outline(), AXIS);
    }

    let ticks = bar_ticks(bar, panel_height);
    for tick in &ticks {
        let y = y_of(tick.value);
        page.line([[frame.right, y], [frame.right + 3.0, y]], AXIS);
        page.text(&tick.label, [frame.right + 6.0, y], TICK_SIZE, Align::Start);
    }

    if Label::new(&bar.label).plain().chars().count() == 1 {
        let [middle, _] = frame.centre();
        page.text(
            &bar.label,
            [middle, frame.top - 9.0],
            LABEL_SIZE,
            Align::Middle,
        );
    } else {
        let x = frame.right + 17.0 + page.widest_label(&ticks);
        page.side_label(&bar.label, x, frame.vertical_span());
    }
}

fn range(bar: &ColourBar) -> Interval {
    Interval::new(bar.edges[0], bar.edges[bar.edges.len() - 1])
}

fn bar_ticks(bar: &ColourBar, panel_height: f64) -> Vec<Tick> {
    let fitting = (panel_height / TICK_SPACING) as usize;
    ticks(range(bar), fitting.min(bar.edges.len()))
}
