//! From subjects to the scenes of a figure.

use super::options::{Options, View};
use super::page::TICK_SIZE;
use super::scene::{Figure, Scene};
use super::style::Look;
use super::subject::Subject;
use super::typeset::DPI;
use super::{charts, curves, logarithm, map, names, points, sharing, surfaces, window};
use crate::base::words::{counted, listed};
use crate::base::{Interval, Result, fail, fault, work};
use crate::fuzzy::Layout;
use crate::geo::Crs;
use std::slice;

/// Coordinates beyond this would overflow on their way to the page.
pub const LARGEST: f64 = 1e300;

/// What sort of axes a subject needs.
#[derive(Clone, Copy, PartialEq)]
enum Axes {
    Plane,
    Space,
    Membership,
    Index,
    Bars,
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
        Subject::Bars(_) => vec![Axes::Bars],
        Subject::Lines(_) if options.view == Some(View::Solid) => vec![Axes::Space],
        Subject::Lines(_) | Subject::Region(_) | Subject::Histogram(_) => vec![Axes::Plane],
        Subject::Points(points) => vec![of_points(points.layout)],
        Subject::Shape(shape) => vec![of_points(shape.layout())],
        Subject::Group(members) => members
            .iter()
            .flat_map(|member| axes_of(member, options))
            .collect(),
    }
}

pub fn figure(subjects: &[Subject], options: &Options) -> Result<Figure> {
    check_counts(subjects.len(), options)?;

    let mut scenes = scenes(subjects, options)?;
    for scene in &mut scenes {
        check_drawable(scene)?;
        apply_options(scene, options)?;
    }

    let has_panels = options.layout.is_some();
    if options
        .shares_axes
        .unwrap_or_else(|| has_panels && sharing::are_steps(subjects, &scenes))
    {
        sharing::share(&mut scenes);
    }
    if !options.cuts.is_empty() && !subjects.iter().any(has_fuzzy_curve) {
        return Err(fault!("`cuts` needs a fuzzy curve").blame("cuts"));
    }

    let is_map = |scene: &Scene| !scene.solid && scene.colour_bar.is_some();
    if options.limits[2].is_some() && !scenes.iter().any(is_map) {
        let fault = fault!("`zlim` is the range of a map's colours"; "add view=\"map\"");
        return Err(fault.blame("zlim"));
    }

    let layout = options.layout.unwrap_or([1, scenes.len()]);
    let [rows, columns] = layout;
    let [width, height] = panel_size(&scenes, layout);
    let size = options
        .size
        .unwrap_or([width * columns as f64, height * rows as f64]);
    Ok(Figure {
        title: options.title.clone(),
        scenes,
        layout,
        size,
        text_scale: text_scale(options, size, layout),
        legend_place: options.legend_place,
        azimuth: options.azimuth,
        elevation: options.elevation,
    })
}

/// Text is 8 points in a column of 336 × 260 pixels, and no less than 7 in smaller panels.
fn text_scale(options: &Options, [width, height]: [f64; 2], [rows, columns]: [usize; 2]) -> f64 {
    let usual = TICK_SIZE * 72.0 / DPI;
    let panel = (width / columns as f64 / 336.0).min(height / rows as f64 / 260.0);
    options.font_size.unwrap_or((8.0 * panel).clamp(7.0, usual)) / usual
}

fn has_fuzzy_curve(subject: &Subject) -> bool {
    match subject {
        Subject::Shape(shape) => shape.axes() == 1 && shape.layout().kind.is_fuzzy(),
        Subject::Group(members) => members.iter().any(has_fuzzy_curve),
        _ => false,
    }
}

/// Each label needs a subject, and each subject a panel.
fn check_counts(subjects: usize, options: &Options) -> Result<()> {
    if options.labels.len() > subjects {
        let fault = fault!(
            "there are {} for {}",
            counted(options.labels.len(), "label"),
            counted(subjects, "subject")
        );
        return Err(fault.blame("labels"));
    }

    if let Some([rows, columns]) = options.layout
        && rows * columns < subjects
    {
        let fault = fault!(
            "a layout of {rows} × {columns} has no room for {}",
            counted(subjects, "subject")
        );
        return Err(fault.blame("layout"));
    }
    Ok(())
}

fn scenes(subjects: &[Subject], options: &Options) -> Result<Vec<Scene>> {
    match subjects {
        _ if options.layout.is_some() => panel_for_each(subjects, options),
        [Subject::Equality(equality)] => charts::equality_panels(equality),
        [Subject::Shape(surface)] if map::suits(surface, options) => map::panels(surface, options),
        _ => Ok(vec![overlay(subjects, &options.labels, 0, options)?]),
    }
}

fn panel_for_each(subjects: &[Subject], options: &Options) -> Result<Vec<Scene>> {
    let mut scenes = Vec::new();
    for (index, subject) in subjects.iter().enumerate() {
        let members = match subject {
            Subject::Group(members) => members,
            single => slice::from_ref(single),
        };
        scenes.push(Scene {
            title: options.labels.get(index).cloned(),
            ..overlay(
                members,
                &[],
                if members.len() == 1 { index } else { 0 },
                options,
            )?
        });
    }
    Ok(scenes)
}

fn check_drawable(scene: &Scene) -> Result<()> {
    let overflows = |limit: &f64| limit.is_nan() || limit.abs() > LARGEST;
    if scene.ranges().iter().flatten().any(overflows) {
        fail!("these coordinates are too large to draw"; "scale them down");
    }
    Ok(())
}

/// What the script asked for overrides what the subjects chose.
fn apply_options(scene: &mut Scene, options: &Options) -> Result<()> {
    scene.equal = options.equal.or(scene.equal);

    for (axis, name) in ["xlim", "ylim"].into_iter().enumerate() {
        let Some(range) = options.limits[axis] else {
            continue;
        };
        if scene.solid {
            let fault = fault!(
                "`{name}` needs flat axes";
                "`split` cuts a shape, and view=\"map\" looks from above"
            );
            return Err(fault.blame(name));
        }
        window::restrict(scene, axis, range);
    }

    scene.is_logarithmic = options.is_logarithmic;
    for axis in (0..2).filter(|&axis| options.is_logarithmic[axis]) {
        logarithm::apply(scene, axis).map_err(|fault| fault.blame("log"))?;
    }

    if options.hides_legend {
        scene.legend.clear();
    }
    for (own, given) in scene.axis_labels.iter_mut().zip(&options.axis_labels) {
        if let Some(given) = given {
            own.clone_from(given);
        }
    }
    Ok(())
}

/// The default width and height of one panel.
fn panel_size(scenes: &[Scene], layout: [usize; 2]) -> [f64; 2] {
    let first = &scenes[0];
    if layout == [1, 1] {
        let height = if first.solid { 560.0 } else { 500.0 };
        return [720.0, height];
    }

    // A map keeps its proportions, so a wide one would leave the rest of a tall
    // panel blank.
    if let [Some(x), Some(y), _] = first.limits
        && first.colour_bar.is_some()
    {
        let [x, y] = [x, y].map(|[low, high]| Interval::new(low, high));
        let height = 130.0 + 345.0 * y.width() / x.width();
        return [540.0, height.clamp(280.0, 520.0).round()];
    }

    if scenes.iter().any(|scene| scene.colour_bar.is_some()) {
        [540.0, 460.0]
    } else {
        [420.0, 370.0]
    }
}

/// `first_pen` is the index of the first subject's pen.
fn overlay(
    subjects: &[Subject],
    labels: &[String],
    first_pen: usize,
    options: &Options,
) -> Result<Scene> {
    let axes: Vec<Axes> = subjects
        .iter()
        .flat_map(|subject| axes_of(subject, options))
        .collect();
    let is_geometry = |axes: &Axes| matches!(axes, Axes::Plane | Axes::Space);
    if !axes.iter().all(is_geometry) && axes.iter().any(|other| *other != axes[0]) {
        fail!(
            "these subjects need different axes, so they cannot be overlaid";
            "give each a panel: layout=(1, {})", subjects.len()
        );
    }

    let mut scene = Scene {
        solid: axes.contains(&Axes::Space),
        is_logarithmic: options.is_logarithmic,
        ..Scene::default()
    };
    scene.label_ground(crs_of(subjects)?.or(subjects.iter().find_map(region_crs)));

    // Colours and dashes go to the grades, so the pieces of a cut all look alike.
    let is_graded = |subject: &Subject| layout_of(subject).is_some_and(|own| own.has_grades());
    let look_alike = labels.is_empty() && subjects.iter().all(is_graded);
    let among_others = subjects.len() > 1 && !look_alike;

    for (index, subject) in subjects.iter().enumerate() {
        let numbered = among_others.then(|| format!("{} {}", noun(subject), index + 1));
        let look = Look {
            index: among_others.then_some(index),
            label: labels.get(index).cloned().or(numbered),
            pen: options.pen(first_pen + index),
        };
        add(&mut scene, subject, &look, options)?;
    }

    if subjects.iter().all(is_over_x) {
        scene.equal = Some(false);
    }
    if let Some(labels) = &options.point_labels {
        scene.names = names::of(subjects, labels).map_err(|fault| fault.blame("point_labels"))?;
    }
    Ok(scene)
}

fn is_over_x(subject: &Subject) -> bool {
    match subject {
        Subject::Points(points) => points::ascend_in_x(points),
        Subject::Group(members) => members.iter().all(is_over_x),
        _ => false,
    }
}

fn region_crs(subject: &Subject) -> Option<Crs> {
    match subject {
        Subject::Region(region) => region.crs.clone(),
        Subject::Group(members) => members.iter().find_map(region_crs),
        _ => None,
    }
}

/// The one coordinate system of subjects that share their axes. Regions move to it.
fn crs_of(subjects: &[Subject]) -> Result<Option<Crs>> {
    subjects.iter().try_fold(None, |known, subject| {
        let own = match subject {
            Subject::Points(points) => points.crs.clone(),
            Subject::Shape(shape) => shape.crs.clone(),
            Subject::Lines(level) => level
                .tracks
                .iter()
                .flatten()
                .find_map(|line| line.crs.clone()),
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
        Subject::Bars(_) => "effect",
        Subject::Histogram(_) => "histogram",
        Subject::Group(members) if members.iter().all(|member| noun(member) == "curve") => "curve",
        Subject::Group(_) => "group",
        Subject::Lines(_) => "contours",
        Subject::Region(_) => "region",
    }
}

fn add(scene: &mut Scene, subject: &Subject, look: &Look, options: &Options) -> Result<()> {
    work::proceed()?;
    check_grade(subject, options)?;

    match subject {
        Subject::Number(number) => charts::membership(scene, &number.profile()?, look),
        Subject::Equality(equality) => charts::singleton(scene, equality, look)?,
        Subject::Series(values, name) => charts::series(scene, values, name, look),
        Subject::Bars(bars) => charts::bars(scene, bars, look),
        Subject::Histogram(bins) => charts::histogram(scene, bins, look),
        Subject::Points(items) => points::add(scene, items, look, options),
        Subject::Shape(shape) if shape.axes() == 1 => curves::add(scene, shape, look, options)?,
        Subject::Shape(shape) if map::suits(shape, options) => {
            map::Map::new(shape)?.add_heights(scene, options)
        }
        Subject::Region(region) => map::add_region(scene, region, look)?,
        Subject::Lines(lines) => map::add_lines(scene, lines, look),
        Subject::Shape(shape) => surfaces::add(scene, shape, look, options)?,
        Subject::Group(members) => add_group(scene, members, look, options)?,
    }
    Ok(())
}

fn add_group(scene: &mut Scene, members: &[Subject], look: &Look, options: &Options) -> Result<()> {
    for (index, member) in members.iter().enumerate() {
        // Each contour level names itself in the legend, so each needs its own look.
        let mut look = look.clone();
        if matches!(member, Subject::Lines(_)) {
            look.index = look.index.map(|first| first + index);
        }
        add(scene, member, &look, options)?;
    }
    Ok(())
}
