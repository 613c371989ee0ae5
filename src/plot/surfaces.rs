//! Drawing a surface: the crisp sheet, with its other tracks translucent around it.

use super::elevation::Elevation;
use super::options::Options;
use super::points::{self, crisp, other_tracks, track};
use super::sampling::{self, ISO_CURVES};
use super::scene::{Mark, Point, Scene, Sheet, Swatch};
use super::style::{Colour, GREEN, INK, Look, ORANGE, SKY, Stroke, WHITE};
use crate::base::{Interval, Result};
use crate::cad::closure;
use crate::fuzzy::definition::Side;
use crate::fuzzy::{Array, Kind, Treatment};
use crate::geo::Region;
use crate::model::Shape;
use crate::survey::ground;
use crate::survey::mesh::mesh;
use crate::survey::trim::{ground_to_cut, trimmed};

const STONE: Colour = Colour([232, 230, 222]);
const SURVEY_FACES: usize = 96;
/// More data than this would hide the surface that passes through them.
const MOST_DATA: usize = 500;

/// The most faces of all tracks together, which keeps a file within a few megabytes.
const MOST_FACES: usize = 60_000;
/// Along each axis of a survey that is not cut to its ground.
const GROUND_FACES: usize = 72;

/// Which rows and columns of a sheet are drawn.
struct GridLines {
    iso_indexes: [Vec<usize>; 2],
    has_border: bool,
}

/// Every so many rows and columns of a square grid of `faces`.
fn even_iso_curves(faces: usize) -> [Vec<usize>; 2] {
    [(); 2].map(|()| (0..=faces).step_by(faces / ISO_CURVES).collect())
}

pub fn add(scene: &mut Scene, surface: &Shape, look: &Look, options: &Options) -> Result<()> {
    if let Some(ground) = ground_to_cut(surface).filter(|_| scene.solid) {
        return add_survey(scene, surface, &ground, look, options);
    }

    let (mut samples, iso_curves) = if let Some(region) = ground::covered(surface) {
        let samples = mesh(surface, Some(&region), GROUND_FACES..=GROUND_FACES)?;
        (samples, even_iso_curves(GROUND_FACES))
    } else {
        let params =
            sampling::of_surface(surface, MOST_FACES / surface.layout().kind.tracks().max(2))?;
        let iso_curves = [0, 1].map(|axis| sampling::iso_curves(&params[axis]));
        (surface.sample(&params)?, iso_curves)
    };
    let is_body = scene.solid && sampling::is_body(surface, &samples);
    if is_body {
        scene.equal.get_or_insert(true);
    }
    let is_closed = is_body && closure::gap(&surface.form.treated(&Treatment::Crisp)?)?.is_none();
    let grid = GridLines {
        iso_indexes: iso_curves,
        has_border: !is_closed,
    };

    let plain = if look.index.is_some() || look.pen.colour.is_some() {
        look.colour().mixed(WHITE, 0.35)
    } else {
        STONE
    };
    let mut colours = vec![plain];
    let mut shown = Treatment::NONE;
    if samples.layout.has_grades() || samples.layout.dim() == 4 {
        if samples.layout.dim() == 2 {
            (shown, scene.axis_labels[2]) = points::main_grade(samples.layout.kind, options);
        }
        samples = points::graded(scene, &samples, options);
        colours = points::grade_colours(&samples);
    }
    add_sheets(scene, &samples, colours, &grid, look);

    add_points(scene, surface, &shown, look, options);
    Ok(())
}

fn add_points(
    scene: &mut Scene,
    surface: &Shape,
    shown: &Treatment,
    look: &Look,
    options: &Options,
) {
    let is_dense = surface
        .provenance
        .data()
        .is_some_and(|data| data.len() > MOST_DATA);
    let options = Options {
        data: options.data.or(is_dense.then_some(false)),
        ..options.clone()
    };
    points::of_shape(scene, surface, shown, look, &options);
}

/// The crisp sheet, cut to its ground. Alone it is coloured by height, which sheets
/// of the band around it would hide.
fn add_survey(
    scene: &mut Scene,
    surface: &Shape,
    ground: &Region,
    look: &Look,
    options: &Options,
) -> Result<()> {
    let faces = trimmed(surface, ground, [SURVEY_FACES; 2])?;
    scene.is_terrain = true;
    let points = crisp(&faces.points);
    let elevation = Elevation::of(surface, options);
    let shown = faces.firsts().flat_map(|first| faces.corners(first));
    let bar = elevation.colour_bar(
        Interval::spanning(shown.map(|i| elevation.shown(points[i][2]))),
        options,
    );

    let mut colours = vec![look.colour().mixed(WHITE, 0.35)];
    if look.index.is_none() && look.pen.colour.is_none() {
        colours = points
            .iter()
            .map(|point| bar.step_colour(bar.step_of(elevation.shown(point[2]))))
            .collect();
        scene.colour_bar = Some(bar);
    }
    scene.explain(look.main(None), Swatch::Patch(colours[0]));

    if let Some(level) = surface.provenance.survey().and_then(|survey| survey.level) {
        for ring in ground.rings() {
            let shore = ring.iter().chain(ring.first()).map(|&[x, y]| [x, y, level]);
            scene.line(shore.collect(), Stroke::solid(INK, 0.8), None);
        }
    }

    // Corners of no face must not stretch the axes.
    let used = faces
        .firsts()
        .next()
        .map_or(points[0], |first| points[first]);
    let mut kept = vec![used; points.len()];
    for i in faces.firsts().flat_map(|first| faces.corners(first)) {
        kept[i] = points[i];
    }
    scene.marks.push(Mark::Sheet(Sheet {
        points: kept,
        columns: SURVEY_FACES + 1,
        colours,
        opacity: if look.index.is_some() { 0.8 } else { 1.0 },
        shells: Vec::new(),
        iso_indexes: even_iso_curves(SURVEY_FACES),
        has_border: true,
        shown: faces.shown,
    }));
    add_points(scene, surface, &Treatment::NONE, look, options);
    Ok(())
}

/// `colours` are those of the crisp sheet in space.
fn add_sheets(
    scene: &mut Scene,
    samples: &Array,
    colours: Vec<Colour>,
    grid: &GridLines,
    look: &Look,
) {
    let kind = samples.layout.kind;
    let in_space = scene.solid;
    let tint = |k: usize| {
        if in_space {
            shell_colour(kind, k, look)
        } else {
            look.track_colour(kind, k)
        }
    };
    let sheet = |points: Vec<Point>, colours: Vec<Colour>| Sheet {
        points,
        columns: samples.counts()[1],
        colours,
        opacity: if look.index.is_some() { 0.8 } else { 1.0 },
        shells: Vec::new(),
        iso_indexes: grid.iso_indexes.clone(),
        has_border: grid.has_border,
        shown: Vec::new(),
    };

    let mut entries: Vec<(Option<String>, Colour)> = other_tracks(kind)
        .map(|k| (look.part(kind.track(k).name), tint(k).mixed(WHITE, 0.45)))
        .collect();
    let crisp_colour = if in_space {
        colours[0].mixed(INK, 0.1)
    } else {
        look.colour()
    };
    entries.insert(
        kind.tracks() / 2,
        (look.main(kind.is_fuzzy().then_some("crisp")), crisp_colour),
    );
    for (label, colour) in entries {
        scene.explain(label, Swatch::Patch(colour));
    }

    if in_space {
        let shells = other_tracks(kind)
            .map(|k| (track(samples, k), tint(k)))
            .collect();
        scene.marks.push(Mark::Sheet(Sheet {
            shells,
            ..sheet(crisp(samples), colours)
        }));
    } else {
        let mut sheets: Vec<Sheet> = other_tracks(kind)
            .map(|k| sheet(track(samples, k), vec![tint(k)]))
            .collect();
        sheets.insert(kind.tracks() / 2, sheet(crisp(samples), vec![crisp_colour]));
        scene.marks.extend(sheets.into_iter().map(Mark::Sheet));
    }
}

/// A side's colour, which pales from its innermost track to its outermost.
fn shell_colour(kind: Kind, track: usize, look: &Look) -> Colour {
    let side = kind.track(track).side;
    let pale = match side {
        _ if look.index.is_some() => return look.colour(),
        Side::Core => return GREEN,
        Side::Left => SKY,
        Side::Right => ORANGE,
    };

    let steps_out = track.abs_diff(kind.track(track).toward) - 1;
    let most_steps = (kind.tracks_on(side).count() - 1).max(1);
    look.track_colour(kind, track)
        .mixed(pale, 0.4 + 0.6 * steps_out as f64 / most_steps as f64)
}
