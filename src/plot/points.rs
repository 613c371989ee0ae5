//! Drawing points: on their own, as a shape's data, and as its control polygon.

use super::scene::{ColourBar, Point, Scene, point};
use super::style::{GREY, Look, Marker, Ramp, Stroke, Symbol, WHITE};
use super::{Options, ticks};
use crate::base::number::linspace;
use crate::fuzzy::treatment::Grade;
use crate::fuzzy::{Array, Treatment};
use crate::model::Shape;

/// Beyond this many points, error bars and control polygons are only clutter.
const MOST_BARS: usize = 600;
const MOST_CONTROL: usize = 100;

pub fn track(points: &Array, track: usize) -> Vec<Point> {
    points
        .rows()
        .map(|row| point(&row[points.layout.track(track)]))
        .collect()
}

/// The grades to show, each with a look of its own.
pub fn grade_looks(look: &Look, options: &Options) -> Vec<(Treatment, Look)> {
    let grades = Grade::ALL
        .into_iter()
        .filter(|grade| options.grade.is_none_or(|wanted| wanted == *grade));
    grades
        .map(|grade| {
            (
                Treatment::WithGrade(grade),
                Look {
                    index: Some(grade as usize + 3 * look.index.unwrap_or(0)),
                    label: Some(
                        look.label
                            .as_ref()
                            .map_or(grade_label(grade).into(), |own| {
                                format!("{own}: {}", grade_label(grade))
                            }),
                    ),
                },
            )
        })
        .collect()
}

pub fn grade_label(grade: Grade) -> &'static str {
    ["membership μ", "non-membership ν", "uncertainty π"][grade as usize]
}

/// Gives the scene a colour bar of the grade, and the points that grade as their fourth coordinate.
pub fn graded(scene: &mut Scene, points: &Array, options: &Options) -> Array {
    let grade = options.grade.unwrap_or(Grade::Membership);
    let label = if points.layout.has_grades() {
        grade_label(grade)
    } else {
        "grade"
    };
    scene.colour_bar = Some(ColourBar {
        label: label.into(),
        ramp: Ramp::Height,
        edges: linspace(0.0, 1.0, 41),
    });
    if points.layout.has_grades() {
        points.treated(&Treatment::WithGrade(grade))
    } else {
        points.clone()
    }
}

/// Whether a grade has to be shown as colour, for want of an axis.
pub fn needs_colour(scene: &Scene, points: &Array) -> bool {
    points.layout.dim() == 4
        || (points.layout.has_grades() && (points.layout.dim() == 3 || !scene.solid))
}

pub fn add(scene: &mut Scene, points: &Array, look: &Look, options: &Options) {
    if needs_colour(scene, points) {
        let points = graded(scene, points, options);
        coloured_dots(scene, &points, look);
    } else if points.layout.has_grades() {
        scene.axis_labels[2] = "grade".into();
        grade_looks(look, options)
            .iter()
            .for_each(|(grade, look)| data(scene, &points.treated(grade), look, look.main(None)));
    } else if points.layout.dim() == 3 && !scene.solid && look.index.is_none() {
        let crisp = points.treated(&Treatment::CRISP);
        let label = options.axis_labels[2].clone().unwrap_or("z".into());
        scene.colour_bar = Some(ColourBar {
            label,
            ramp: Ramp::Height,
            edges: ticks::steps(options.limits[2].unwrap_or(crisp.extent(2)), 14),
        });
        coloured_dots(scene, &crisp, look);
    } else {
        data(scene, points, look, look.main(None));
    }
}

/// Crisp points in the colour that the scene's bar gives their last coordinate.
fn coloured_dots(scene: &mut Scene, points: &Array, look: &Look) {
    let Some(bar) = &scene.colour_bar else { return };
    let mut steps: Vec<_> = (0..bar.edges.len() - 1)
        .map(|step| (bar.step_colour(step), Vec::new()))
        .collect();
    points
        .rows()
        .for_each(|row| steps[bar.step_of(row[row.len() - 1])].1.push(point(row)));
    let marker = look.marker(points.len() / 4);
    steps
        .into_iter()
        .filter(|(_, dots)| !dots.is_empty())
        .for_each(|(colour, dots)| scene.dots(dots, Marker { colour, ..marker }, None));
}

/// Dots on the crisp track, with a bar out to each other track; type-2's inner bar is thicker.
pub fn data(scene: &mut Scene, points: &Array, look: &Look, label: Option<String>) {
    let (kind, marker) = (points.layout.kind, look.marker(points.len()));
    let middle = kind.crisp_track();
    if kind.is_fuzzy() && points.len() <= MOST_BARS {
        let colour = look.colour().mixed(WHITE, 0.45);
        for (row, step) in points
            .rows()
            .flat_map(|row| (1..=middle).rev().map(move |step| (row, step)))
        {
            let bar = (middle - step..=middle + step)
                .map(|track| point(&row[points.layout.track(track)]))
                .collect();
            scene.line(
                bar,
                Stroke::solid(colour, if step < middle { 1.8 } else { 0.8 }),
                None,
            );
        }
        for side in (0..kind.tracks()).filter(|&side| side != middle && points.len() <= 40) {
            scene.dots(
                track(points, side),
                Marker {
                    radius: 1.8,
                    colour: look.track_colour(kind, side),
                    ..marker
                },
                None,
            );
        }
    }
    scene.dots(track(points, middle), marker, label);
}

/// The shape's data and its crisp control polygon, each if the options or the shape ask for it.
/// `shown` takes points to what is drawn of them.
pub fn of_shape(
    scene: &mut Scene,
    shape: &Shape,
    shown: &Treatment,
    look: &Look,
    options: &Options,
) {
    let by_default = |control: &Array| {
        shape.provenance.is_control_points()
            && !shape.boxed
            && look.index.is_none()
            && control.len() <= MOST_CONTROL
    };
    if let Some(control) = shape
        .spline()
        .map(|spline| spline.control())
        .filter(|control| options.control.unwrap_or(by_default(control)))
    {
        let (control, colour) = (
            control.treated(shown),
            if look.index.is_some() {
                look.colour().mixed(WHITE, 0.3)
            } else {
                GREY
            },
        );
        let (kind, stroke) = (control.layout.kind, Stroke::solid(colour, 0.7));
        let crisp = track(&control, kind.crisp_track());
        let columns = control.columns.unwrap_or(crisp.len());
        crisp
            .chunks(columns)
            .for_each(|row| scene.line(row.to_vec(), stroke, None));
        for column in 0..control.columns.unwrap_or(0) {
            scene.line(
                crisp
                    .iter()
                    .skip(column)
                    .step_by(columns)
                    .copied()
                    .collect(),
                stroke,
                None,
            );
        }
        for side in (0..kind.tracks())
            .filter(|&side| side != kind.crisp_track() && control.columns.is_none())
        {
            scene.dots(
                track(&control, side),
                Marker {
                    symbol: Symbol::Square,
                    colour: look.track_colour(kind, side),
                    radius: 2.1,
                    hollow: true,
                },
                None,
            );
        }
        let radius = look.marker(crisp.len()).radius.min(3.0);
        scene.dots(
            crisp,
            Marker {
                symbol: Symbol::Square,
                colour,
                radius,
                hollow: true,
            },
            look.part("control points"),
        );
    }
    // Data beyond a piece of the shape would draw the eye from it.
    let whole = shape
        .data()
        .filter(|_| options.data.unwrap_or(shape.edits.is_empty()));
    if let Some(points) = whole {
        data(scene, &points.treated(shown), look, look.part("data"));
    }
}
