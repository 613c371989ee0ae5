//! Laying a figure out: its title, its panels, and what stands around them.

use super::ink::{Align, Ink, PixelBox};
use super::page::{CELL_HEIGHT, Medium, Page};
use super::scene::{Figure, Place, Scene};
use super::{colour_bar, flat, legend, solid};

const TITLE_SIZE: f64 = 15.0;
const PANEL_TITLE_SIZE: f64 = 13.0;

/// The figure's ink in the order of drawing, on a page of this many pixels.
pub fn lay_out(figure: &Figure, size: [f64; 2], medium: Medium) -> Vec<Ink> {
    let mut page = Page::new(medium);

    // Larger text is the usual text on a smaller page, which is then enlarged.
    let scale = if page.is_terminal() {
        1.0
    } else {
        figure.text_scale
    };
    draw_figure(&mut page, figure, size.map(|side| side / scale));

    for ink in &mut page.ink {
        ink.enlarge(scale);
    }
    page.ink
}

fn draw_figure(page: &mut Page, figure: &Figure, [width, height]: [f64; 2]) {
    let margin = if page.is_terminal() {
        0.0
    } else {
        (width.min(height) / 36.0).clamp(3.0, 10.0)
    };
    let mut room = PixelBox {
        left: margin,
        top: margin,
        right: width - margin,
        bottom: height - margin,
    };
    if let Some(title) = &figure.title {
        draw_title(page, title, TITLE_SIZE, &mut room);
    }

    let place = if page.is_terminal() {
        Place::Below
    } else {
        figure.legend_place
    };
    let shared_legend = legend::shared(&figure.scenes);
    if let Some(entries) = &shared_legend {
        legend::draw_beside(page, entries, place, &mut room);
    }

    for (index, scene) in figure.scenes.iter().enumerate() {
        let mut panel = panel_frame(room, figure.layout, index, margin);
        if let Some(title) = &scene.title {
            draw_title(page, title, PANEL_TITLE_SIZE, &mut panel);
        }
        if shared_legend.is_none() {
            legend::draw_beside(page, &scene.legend, place, &mut panel);
        }

        let axes = draw_panel(page, scene, panel, figure);
        legend::draw_inside(
            page,
            &scene.legend,
            place,
            if scene.solid { panel } else { axes },
        );
    }
}

/// Panels fill the room row by row, with `gap` between the rows.
fn panel_frame(room: PixelBox, [rows, columns]: [usize; 2], index: usize, gap: f64) -> PixelBox {
    let row = index / columns;
    let column = index % columns;
    let left = room.left + room.width() * column as f64 / columns as f64;
    let top = room.top + room.height() * row as f64 / rows as f64;

    let mut panel = PixelBox {
        left,
        top,
        right: left + room.width() / columns as f64,
        bottom: top + room.height() / rows as f64,
    };
    if row > 0 {
        panel.top += gap / 2.0;
    }
    if row + 1 < rows {
        panel.bottom -= gap / 2.0;
    }
    panel
}

/// Takes its line from the top of `room`.
fn draw_title(page: &mut Page, title: &str, size: f64, room: &mut PixelBox) {
    let fitting_size = size * room.width() / page.text_width(title, size);
    let [middle, _] = room.centre();
    page.text(
        title,
        [middle, room.top + 9.0],
        fitting_size.clamp(8.0, size),
        Align::Middle,
    );

    room.top += if page.is_terminal() {
        CELL_HEIGHT
    } else {
        22.0
    };
}

/// Gives the frame of the axes.
fn draw_panel(page: &mut Page, scene: &Scene, mut room: PixelBox, figure: &Figure) -> PixelBox {
    if scene.colour_bar.is_some() {
        // The widest bar sets the room for all, so that the panels of a map are
        // equally large.
        let bars = figure.scenes.iter().flat_map(|scene| &scene.colour_bar);
        let widths = bars.map(|bar| colour_bar::width(page, bar, room.height()));
        room.right -= widths.fold(0.0, f64::max);
    }

    let used = if scene.solid {
        solid::draw(page, scene, room, figure)
    } else {
        flat::draw(page, scene, room)
    };

    if let Some(bar) = &scene.colour_bar {
        colour_bar::draw(page, bar, used, room.height());
    }
    used
}
