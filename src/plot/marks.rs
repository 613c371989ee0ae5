//! A scene's marks as ink, where depth does not decide what hides what.

use super::ink::{Align, Ink, Pixel, PixelBox};
use super::page::Page;
use super::scene::{Mark, Point};
use super::style::WHITE;
use super::thinning::{simplified, thinned};

/// Areas first, then lines, then dots, so that no subject hides another.
pub fn draw(page: &mut Page, marks: &[Mark], project: &dyn Fn(&Point) -> Pixel) {
    let pixels = |points: &[Point]| points.iter().map(project).collect::<Vec<Pixel>>();
    let path = |points: &Vec<Point>| simplified(&pixels(points));

    let mut lines = Vec::new();
    let mut dots = Vec::new();
    let mut labels = Vec::new();
    for mark in marks {
        match mark {
            Mark::Areas(areas, colour, opacity) => {
                let areas = areas.iter().map(|rings| rings.iter().map(path).collect());
                page.ink
                    .push(Ink::Areas(areas.collect(), *colour, *opacity));
            }
            Mark::Line(points, stroke) => lines.push(Ink::Line(path(points), *stroke)),
            Mark::Dots(points, marker) => dots.push(Ink::Dots(thinned(pixels(points)), *marker)),
            Mark::Label(at, text) => labels.push((project(at), text)),
            Mark::Sheet(sheet) => {
                let curves: Vec<Mark> = sheet.iso_curves().collect();
                draw(page, &curves, project);
            }
        }
    }

    page.ink.extend(lines);
    page.ink.extend(dots);
    draw_labels(page, &labels);
}

/// On a small map, those that would crowd an earlier one are left out.
fn draw_labels(page: &mut Page, labels: &[(Pixel, &String)]) {
    const SIZE: f64 = 9.0;
    let mut drawn: Vec<Pixel> = Vec::new();

    for &(at, text) in labels {
        let size = [page.text_width(text, SIZE) + 2.0, 1.1 * SIZE];
        let around = PixelBox::around(at, size.map(|side| 2.0 * (side + SIZE)));
        if drawn.iter().all(|&other| !around.contains(other)) {
            page.ink
                .push(Ink::Face(PixelBox::around(at, size).outline(), WHITE, 0.7));
            page.text(text, at, SIZE, Align::Middle);
            drawn.push(at);
        }
    }
}
