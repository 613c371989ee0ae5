//! A scene's marks as ink, where depth does not decide what hides what.

use super::ink::{Ink, Pixel};
use super::page::Page;
use super::scene::{Mark, Point};
use super::thinning::{simplified, thinned};

/// Areas first, then lines, then dots, so that no subject hides another.
pub fn draw(page: &mut Page, marks: &[Mark], project: &dyn Fn(&Point) -> Pixel) {
    let pixels = |points: &[Point]| points.iter().map(project).collect::<Vec<Pixel>>();
    let path = |points: &Vec<Point>| simplified(&pixels(points));

    let mut lines = Vec::new();
    let mut dots = Vec::new();
    for mark in marks {
        match mark {
            Mark::Areas(areas, colour, opacity) => {
                let areas = areas.iter().map(|rings| rings.iter().map(path).collect());
                page.ink
                    .push(Ink::Areas(areas.collect(), *colour, *opacity));
            }
            Mark::Line(points, stroke) => lines.push(Ink::Line(path(points), *stroke)),
            Mark::Dots(points, marker) => dots.push(Ink::Dots(thinned(pixels(points)), *marker)),
            Mark::Sheet(sheet) => {
                let curves: Vec<Mark> = sheet.iso_curves().collect();
                draw(page, &curves, project);
            }
        }
    }

    page.ink.extend(lines);
    page.ink.extend(dots);
}
