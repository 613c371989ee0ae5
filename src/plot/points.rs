//! Drawing points: on their own, as a shape's data, and as its control polygon.

use super::options::Options;
use super::scene::{ColourBar, Point, Scene};
use super::style::{Colour, GREY, Look, Marker, Ramp, Stroke, Symbol, WHITE};
use super::ticks;
use crate::base::number::in_space;
use crate::base::number::linspace;
use crate::fuzzy::definition::{Grade, Grading};
use crate::fuzzy::{Array, Kind, Treatment};
use crate::geo::Crs;
use crate::model::Shape;

/// Beyond these many points, error bars, their ends and control polygons are only
/// clutter.
const MOST_BARS: usize = 600;
const MOST_BAR_ENDS: usize = 40;
const MOST_CONTROL: usize = 100;

pub fn track(points: &Array, track: usize) -> Vec<Point> {
    points
        .rows()
        .map(|row| in_space(&row[points.layout.track(track)]))
        .collect()
}

pub fn crisp(points: &Array) -> Vec<Point> {
    points
        .crisps()
        .map(|coordinates| in_space(&coordinates))
        .collect()
}

/// The tracks that are drawn beside the crisp value.
pub fn other_tracks(kind: Kind) -> impl Iterator<Item = usize> {
    (0..kind.tracks()).filter(move |&track| Some(track) != kind.crisp_track())
}

/// The grade that the options name, or else all, each with its index.
pub fn shown_grades(grading: &'static Grading, options: &Options) -> Vec<(usize, &'static Grade)> {
    let is_shown = |grade: &Grade| {
        options
            .grade
            .as_ref()
            .is_none_or(|wanted| wanted == grade.field)
    };
    grading
        .all()
        .enumerate()
        .filter(|(_, grade)| is_shown(grade))
        .collect()
}

/// The grades to show, each with a look of its own.
pub fn grade_looks(
    grading: &'static Grading,
    look: &Look,
    options: &Options,
) -> Vec<(Treatment, Look)> {
    let first_index = grading.all().count() * look.index.unwrap_or(0);
    let with_look = |(index, grade): (usize, &Grade)| {
        let label = match &look.label {
            Some(subject) => format!("{subject}: {}", grade.label()),
            None => grade.label(),
        };
        (
            Treatment::WithGrade(index),
            Look {
                index: Some(first_index + index),
                label: Some(label),
                pen: options.pen(first_index + index),
            },
        )
    };
    shown_grades(grading, options)
        .into_iter()
        .map(with_look)
        .collect()
}

/// The one grade that colours points of this kind, and its label.
pub fn main_grade(kind: Kind, options: &Options) -> (Treatment, String) {
    let grades = kind.grading().map(|grading| shown_grades(grading, options));
    match grades.unwrap_or_default().first() {
        Some((index, grade)) => (Treatment::WithGrade(*index), grade.label()),
        None => (Treatment::NONE, "grade".into()),
    }
}

/// Gives the scene a colour bar of the grade, and the points that grade as their
/// last coordinate.
pub fn graded(scene: &mut Scene, points: &Array, options: &Options) -> Array {
    let (grade, label) = main_grade(points.layout.kind, options);
    scene.colour_bar = Some(ColourBar {
        label,
        ramp: Ramp::Height,
        edges: linspace(0.0, 1.0, 41),
    });
    points.treated(&grade)
}

/// The colours of points that [`graded`] gave.
pub fn grade_colours(points: &Array) -> Vec<Colour> {
    points
        .crisps()
        .map(|point| Ramp::Height.at(point.height()))
        .collect()
}

/// Whether a grade has to be shown as colour, for want of an axis.
pub fn needs_colour(scene: &Scene, points: &Array) -> bool {
    let layout = points.layout;
    layout.dim() == 4 || (layout.has_grades() && (layout.dim() == 3 || !scene.solid))
}

pub fn add(scene: &mut Scene, points: &Array, look: &Look, options: &Options) {
    if needs_colour(scene, points) {
        let points = graded(scene, points, options);
        coloured_dots(scene, &points, look);
    } else if let Some(grading) = points.layout.kind.grading() {
        scene.axis_labels[2] = "grade".into();
        for (grade, look) in grade_looks(grading, look, options) {
            let points = points.treated(&grade);
            join(scene, crisp(&points), &look);
            data(scene, &points, &look, look.main(None));
        }
    } else if points.layout.dim() == 3 && !scene.solid && look.index.is_none() {
        let crisp = points.treated(&Treatment::Crisp);
        let label = options.axis_labels[2].clone().unwrap_or("z".into());
        let edges = ticks::steps(options.limits[2].unwrap_or(crisp.extent(2).ends()), 14);
        scene.colour_bar = Some(ColourBar {
            label,
            ramp: Ramp::Height,
            edges,
        });
        coloured_dots(scene, &crisp, look);
    } else {
        join(scene, crisp(points), look);
        data(scene, points, look, look.main(None));
    }
}

/// Points get a line if a script gives them its style. It takes their place in the legend.
pub fn join(scene: &mut Scene, points: Vec<Point>, look: &Look) {
    if look.pen.dashes.is_some() {
        scene.line(points, look.crisp_stroke(), look.main(None));
    }
}

/// Whether they read as y over x, so that the axes may well have different units.
pub fn ascend_in_x(points: &Array) -> bool {
    let is_on_map = points.crs.as_ref().is_some_and(Crs::is_map);
    points.layout.dim() == 2
        && points.len() > 1
        && !is_on_map
        && points.crisps().map(|point| point[0]).is_sorted()
}

/// Crisp points in the colour that the scene's bar gives their last coordinate.
fn coloured_dots(scene: &mut Scene, points: &Array, look: &Look) {
    let Some(bar) = &scene.colour_bar else { return };
    let colours = (0..bar.edges.len() - 1).map(|step| bar.step_colour(step));
    let mut steps: Vec<(Colour, Vec<Point>)> = colours.map(|colour| (colour, Vec::new())).collect();
    for coordinates in points.crisps() {
        steps[bar.step_of(coordinates.height())]
            .1
            .push(in_space(&coordinates));
    }

    let marker = look.marker(points.len() / 4);
    for (colour, dots) in steps.into_iter().filter(|(_, dots)| !dots.is_empty()) {
        scene.dots(dots, Marker { colour, ..marker }, None);
    }
}

/// Dots on the crisp track, with a bar through each pair of tracks.
fn data(scene: &mut Scene, points: &Array, look: &Look, label: Option<String>) {
    let layout = points.layout;
    let kind = layout.kind;
    let marker = look.marker(points.len());

    let colour = look.colour().mixed(WHITE, 0.45);
    for row in points.rows().filter(|_| points.len() <= MOST_BARS) {
        let pairs = kind.pairs().rev().filter(|pair| pair.left < pair.right);
        // Each bar is thicker than the one around it.
        for (depth, pair) in pairs.enumerate() {
            let bar = (pair.left..=pair.right).map(|track| in_space(&row[layout.track(track)]));
            scene.line(
                bar.collect(),
                Stroke::solid(colour, 0.8 + depth as f64),
                None,
            );
        }
    }

    for other in other_tracks(kind).filter(|_| points.len() <= MOST_BAR_ENDS) {
        let colour = look.track_colour(kind, other);
        scene.dots(
            track(points, other),
            Marker {
                radius: 1.8,
                colour,
                ..marker
            },
            None,
        );
    }
    scene.dots(crisp(points), marker, label);
}

fn control_polygon(scene: &mut Scene, control: &Array, look: &Look) {
    let kind = control.layout.kind;
    let colour = if look.index.is_some() {
        look.colour().mixed(WHITE, 0.3)
    } else {
        GREY
    };
    let stroke = Stroke::solid(colour, 0.7);
    let square = |colour: Colour, radius: f64| Marker {
        symbol: Symbol::Square,
        colour,
        radius,
        hollow: true,
    };

    let corners = crisp(control);
    for row in corners.chunks(control.columns.unwrap_or(corners.len())) {
        scene.line(row.to_vec(), stroke, None);
    }

    if let Some(columns) = control.columns {
        for first in 0..columns {
            let column = corners[first..].iter().step_by(columns);
            scene.line(column.copied().collect(), stroke, None);
        }
    } else {
        for other in other_tracks(kind) {
            scene.dots(
                track(control, other),
                square(look.track_colour(kind, other), 2.1),
                None,
            );
        }
    }

    let radius = look.marker(corners.len()).radius.min(3.0);
    scene.dots(corners, square(colour, radius), look.part("control points"));
}

/// The shape's data and its crisp control polygon, each if the options or the
/// shape ask for it. `shown` takes points to what is drawn of them.
pub fn of_shape(
    scene: &mut Scene,
    shape: &Shape,
    shown: &Treatment,
    look: &Look,
    options: &Options,
) {
    if let Some(control) = shape.control() {
        let by_default = shape.has_given_control()
            && !shape.boxed
            && look.index.is_none()
            && control.len() <= MOST_CONTROL;
        if options.control.unwrap_or(by_default) {
            control_polygon(scene, &control.treated(shown), look);
        }
    }

    // Data beyond a piece of the shape would draw the eye from it.
    let shows_data = options.data.unwrap_or(shape.edits.is_empty());
    if let Some(points) = shape.data().filter(|_| shows_data) {
        data(scene, &points.treated(shown), look, look.part("data"));
    }
}
