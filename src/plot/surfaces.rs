//! Drawing a surface: the crisp sheet, with its other tracks translucent around it.

use super::Options;
use super::curves::AS_IS;
use super::points::{self, track};
use super::scene::{Mark, Scene, Sheet, Swatch};
use super::style::{Colour, Look, ORANGE, SKY, WHITE};
use crate::base::Result;
use crate::fuzzy::{Kind, Treatment};
use crate::model::Shape;
use crate::survey::ground::{self, Region};

const STONE: Colour = Colour([232, 230, 222]);
const ISO_CURVES: usize = 8;

/// Faces along each axis: more for more detail, in multiples of the iso-curves' spacing.
fn faces(surface: &Shape) -> usize {
    let spans = (0..2)
        .map(|axis| surface.breaks(axis).len() - 1)
        .max()
        .unwrap_or(1);
    (3 * spans).next_multiple_of(ISO_CURVES).clamp(
        24,
        if surface.layout().kind.is_fuzzy() {
            48
        } else {
            72
        },
    )
}

pub fn add(scene: &mut Scene, surface: &Shape, look: &Look, options: &Options) -> Result<()> {
    let faces = faces(surface);
    let mut samples = match Region::covered(surface) {
        Some(region) => ground::mesh(surface, Some(&region), [faces; 2])?,
        None => surface.sample(&surface.even_params(&[faces + 1; 2])?)?,
    };
    let columns = samples.counts()[1];
    let (mut colours, mut shown) = (
        vec![if look.index.is_some() {
            look.colour().mixed(WHITE, 0.35)
        } else {
            STONE
        }],
        AS_IS,
    );
    if samples.layout.has_grades() || samples.layout.dim() == 4 {
        if samples.layout.dim() == 2 {
            let grade = options
                .grade
                .unwrap_or(crate::fuzzy::treatment::Grade::Membership);
            (scene.axis_labels[2], shown) = (
                points::grade_label(grade).into(),
                Treatment::WithGrade(grade),
            );
        }
        samples = points::graded(scene, &samples, options);
        colours = samples
            .rows()
            .filter_map(|row| {
                scene
                    .colour_bar
                    .as_ref()
                    .map(|bar| bar.ramp.at(row[row.len() - 1]))
            })
            .collect();
    }
    let kind = samples.layout.kind;
    let sheet = |k: usize, colours: Vec<Colour>| Sheet {
        points: track(&samples, k),
        columns,
        colours,
        opacity: if look.index.is_some() { 0.8 } else { 1.0 },
        shells: Vec::new(),
        iso_step: faces / ISO_CURVES,
    };
    let tint = |k: usize| match look.index {
        _ if !scene.solid => look.track_colour(kind, k),
        Some(_) => look.colour(),
        None if k == kind.crisp_track() => STONE,
        None => look.track_colour(kind, k).mixed(
            if k < kind.crisp_track() { SKY } else { ORANGE },
            if k.abs_diff(kind.crisp_track()) == 1 {
                0.4
            } else {
                1.0
            },
        ),
    };
    let tints: Vec<Colour> = (0..kind.tracks()).map(tint).collect();
    for (k, name) in kind.track_names().iter().enumerate() {
        match k == kind.crisp_track() {
            true => scene.explain(
                look.main((kind != Kind::Crisp).then_some(name)),
                Swatch::Patch(if scene.solid {
                    colours[0].mixed(super::style::INK, 0.1)
                } else {
                    tints[k]
                }),
            ),
            false => scene.explain(look.part(name), Swatch::Patch(tints[k].mixed(WHITE, 0.45))),
        }
    }
    if scene.solid {
        let shells = (0..kind.tracks())
            .filter(|&k| k != kind.crisp_track())
            .map(|k| (track(&samples, k), tints[k]))
            .collect();
        scene.marks.push(Mark::Sheet(Sheet {
            shells,
            ..sheet(kind.crisp_track(), colours)
        }));
    } else {
        scene
            .marks
            .extend((0..kind.tracks()).map(|k| Mark::Sheet(sheet(k, vec![tints[k]]))));
    }
    // A dense grid of data would hide the surface that passes through it.
    let dense = surface
        .provenance
        .data()
        .is_some_and(|data| data.len() > 500);
    points::of_shape(
        scene,
        surface,
        &shown,
        look,
        &Options {
            data: options.data.or(dense.then_some(false)),
            ..options.clone()
        },
    );
    Ok(())
}
