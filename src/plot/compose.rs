//! From subjects to the scenes of a figure.

use super::scene::{Figure, Scene};
use super::style::Look;
use super::{Options, Subject, View, charts, curves, map, points, surfaces, window};
use crate::base::words::{counted, listed};
use crate::base::{Result, fail, fault, work};
use crate::fuzzy::Layout;
use crate::geo::Crs;

/// Coordinates beyond this would overflow on their way to the page.
pub const LARGEST: f64 = 1e300;

/// What sort of axes a subject needs.
#[derive(Clone, Copy, PartialEq)]
enum Axes {
    Plane,
    Space,
    Membership,
    Index,
}

fn axes_of(subject: &Subject, options: &Options) -> Vec<Axes> {
    let of_points = |layout: Layout| match options.view {
        Some(View::Map) => Axes::Plane,
        None if layout.dim() == 2 && !layout.has_grades() => Axes::Plane,
        _ => Axes::Space,
    };
    match subject {
        Subject::Number(_) | Subject::Equality(_) => vec![Axes::Membership],
        Subject::Series(..) => vec![Axes::Index],
        Subject::Lines(_) => vec![if options.view == Some(View::Solid) {
            Axes::Space
        } else {
            Axes::Plane
        }],
        Subject::Points(points) => vec![of_points(points.layout)],
        Subject::Shape(shape) => vec![of_points(shape.layout())],
        Subject::Group(members) => members
            .iter()
            .flat_map(|member| axes_of(member, options))
            .collect(),
    }
}

pub fn figure(subjects: &[Subject], options: &Options) -> Result<Figure> {
    if options.labels.len() > subjects.len() {
        return Err(fault!(
            "there are {} for {}",
            counted(options.labels.len(), "label"),
            counted(subjects.len(), "subject")
        )
        .blame("labels"));
    }
    let mut scenes = match (subjects, options.layout) {
        (_, Some([rows, columns])) if rows * columns < subjects.len() => {
            return Err(fault!(
                "a layout of {rows} × {columns} has no room for {}",
                counted(subjects.len(), "subject")
            )
            .blame("layout"));
        }
        ([Subject::Equality(equality)], None) => charts::equality_panels(equality)?,
        ([Subject::Shape(surface)], None) if map::suits(surface, options) => {
            map::panels(surface, options)?
        }
        (_, None) => vec![overlay(subjects, &options.labels, options)?],
        (_, Some(_)) => {
            let panel = |(index, subject): (usize, &Subject)| {
                let members = if let Subject::Group(members) = subject {
                    &members[..]
                } else {
                    std::slice::from_ref(subject)
                };
                Ok(Scene {
                    title: options.labels.get(index).cloned(),
                    ..overlay(members, &[], options)?
                })
            };
            subjects
                .iter()
                .enumerate()
                .map(panel)
                .collect::<Result<_>>()?
        }
    };
    for scene in &mut scenes {
        if scene
            .ranges()
            .iter()
            .flatten()
            .any(|limit| limit.is_nan() || limit.abs() > LARGEST)
        {
            fail!("these coordinates are too large to draw"; "scale them down");
        }
        scene.equal = options.equal.or(scene.equal);
        for (axis, name) in ["xlim", "ylim"].into_iter().enumerate() {
            match options.limits[axis] {
                Some(_) if scene.solid => return Err(fault!("`{name}` needs flat axes"; "`split` cuts a shape, and view=\"map\" looks from above").blame(name)),
                Some(range) => window::restrict(scene, axis, range),
                None => {}
            }
        }
        scene.legend.retain(|_| !options.hides_legend);
        scene
            .axis_labels
            .iter_mut()
            .zip(&options.axis_labels)
            .for_each(|(own, given)| *own = given.as_ref().unwrap_or(own).clone());
    }
    if options.limits[2].is_some()
        && scenes
            .iter()
            .all(|scene| scene.solid || scene.colour_bar.is_none())
    {
        return Err(
            fault!("`zlim` is the range of a map's colours"; "add view=\"map\"").blame("zlim"),
        );
    }
    let layout = options.layout.unwrap_or([1, scenes.len()]);
    let panel = match layout {
        [1, 1] if scenes[0].solid => [720.0, 560.0],
        [1, 1] => [720.0, 500.0],
        // A map keeps its proportions, so a wide one would leave the rest of a tall panel blank.
        _ if let ([Some(x), Some(y), _], Some(_)) = (scenes[0].limits, &scenes[0].colour_bar) => [
            540.0,
            (130.0 + 345.0 * (y[1] - y[0]) / (x[1] - x[0]))
                .clamp(280.0, 520.0)
                .round(),
        ],
        _ if scenes.iter().any(|scene| scene.colour_bar.is_some()) => [540.0, 460.0],
        _ => [420.0, 370.0],
    };
    let size = options
        .size
        .unwrap_or([panel[0] * layout[1] as f64, panel[1] * layout[0] as f64]);
    Ok(Figure {
        title: options.title.clone(),
        scenes,
        layout,
        size,
        azimuth: options.azimuth,
        elevation: options.elevation,
    })
}

fn overlay(subjects: &[Subject], labels: &[String], options: &Options) -> Result<Scene> {
    let axes: Vec<Axes> = subjects
        .iter()
        .flat_map(|subject| axes_of(subject, options))
        .collect();
    let is_geometry = |axes: &Axes| matches!(axes, Axes::Plane | Axes::Space);
    if !axes.iter().all(is_geometry) && axes.iter().any(|other| *other != axes[0]) {
        fail!("these subjects need different axes, so they cannot be overlaid"; "give each a panel: layout=(1, {})", subjects.len());
    }
    let mut scene = Scene {
        solid: axes.contains(&Axes::Space),
        ..Scene::default()
    };
    scene.label_ground(crs_of(subjects)?);
    for (index, subject) in subjects.iter().enumerate() {
        // Colours and dashes go to the grades, so the pieces of a cut all look alike.
        let among_others = subjects.len() > 1
            && !(labels.is_empty()
                && subjects
                    .iter()
                    .all(|subject| layout_of(subject).is_some_and(|layout| layout.has_grades())));
        let label = labels
            .get(index)
            .cloned()
            .or_else(|| among_others.then(|| format!("{} {}", noun(subject), index + 1)));
        add(
            &mut scene,
            subject,
            &Look {
                index: among_others.then_some(index),
                label,
            },
            options,
        )?;
    }
    Ok(scene)
}

/// The one coordinate system of subjects that share their axes.
fn crs_of(subjects: &[Subject]) -> Result<Option<Crs>> {
    subjects.iter().try_fold(None, |known, subject| {
        let own = match subject {
            Subject::Points(points) => points.crs,
            Subject::Shape(shape) => shape.crs,
            Subject::Lines(level) => level.tracks.iter().flatten().find_map(|line| line.crs),
            Subject::Group(members) => crs_of(members)?,
            _ => None,
        };
        Crs::joined(known, own)
    })
}

/// A graded subject must have the grade that is asked for.
fn check_grade(subject: &Subject, options: &Options) -> Result<()> {
    let Some(layout) = layout_of(subject) else {
        return Ok(());
    };
    match (layout.kind.grading(), &options.grade) {
        (Some(grading), Some(wanted)) if points::shown_grades(grading, options).is_empty() => {
            let names = grading.all().map(|grade| format!("\"{}\"", grade.field));
            let fault = fault!(
                "{} points have no grade \"{wanted}\"", layout.kind.adjective();
                "they have {}", listed(names, "and")
            );
            Err(fault.blame("grade"))
        }
        _ => Ok(()),
    }
}

fn layout_of(subject: &Subject) -> Option<Layout> {
    match subject {
        Subject::Points(points) => Some(points.layout),
        Subject::Shape(shape) => Some(shape.layout()),
        Subject::Lines(level) => level.tracks.iter().flatten().next().map(|line| line.layout),
        Subject::Group(members) => members.iter().find_map(layout_of),
        _ => None,
    }
}

fn noun(subject: &Subject) -> &'static str {
    match subject {
        Subject::Number(_) => "number",
        Subject::Points(_) => "points",
        Subject::Shape(shape) if shape.axes() == 1 => "curve",
        Subject::Shape(_) => "surface",
        Subject::Equality(_) => "equality",
        Subject::Series(_, name) => name,
        Subject::Group(_) => "group",
        Subject::Lines(_) => "contours",
    }
}

fn add(scene: &mut Scene, subject: &Subject, look: &Look, options: &Options) -> Result<()> {
    work::proceed()?;
    check_grade(subject, options)?;
    match subject {
        Subject::Number(number) => charts::membership(scene, number, look),
        Subject::Equality(equality) => charts::singleton(scene, equality, look)?,
        Subject::Series(values, name) => charts::series(scene, values, name, look),
        Subject::Points(items) => points::add(scene, items, look, options),
        Subject::Shape(shape) if shape.axes() == 1 => curves::add(scene, shape, look, options)?,
        Subject::Shape(shape) if map::suits(shape, options) => {
            map::Map::new(shape)?.add_heights(scene, options)
        }
        Subject::Lines(lines) => map::add_lines(scene, lines, look),
        Subject::Shape(shape) => surfaces::add(scene, shape, look, options)?,
        Subject::Group(members) => {
            for (index, member) in members.iter().enumerate() {
                // Each contour level names itself in the legend, so each needs its own look.
                let step = if matches!(member, Subject::Lines(_)) {
                    index
                } else {
                    0
                };
                add(
                    scene,
                    member,
                    &Look {
                        index: look.index.map(|first| first + step),
                        ..look.clone()
                    },
                    options,
                )?;
            }
        }
    }
    Ok(())
}
