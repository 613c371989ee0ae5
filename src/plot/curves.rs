//! Drawing a curve: its tracks, and the bands between them.

use super::Options;
use super::points::{self, track};
use super::scene::{Mark, Point, Scene, Swatch, point};
use super::style::{BLUE, Colour, GREY, Look, SKY, Stroke, VERMILION, WHITE};
use crate::base::Result;
use crate::fuzzy::{Array, Kind, Treatment};
use crate::model::Shape;
use crate::model::form::Density;

/// Leaves points as they are.
pub const AS_IS: Treatment = Treatment::Cut(0.0);

pub fn add(scene: &mut Scene, curve: &Shape, look: &Look, options: &Options) -> Result<()> {
    let samples = curve.sample(&[stations(curve, 6000)?])?;
    if curve.graph {
        scene.equal = Some(false);
    }
    if points::needs_colour(scene, &samples) {
        let graded = points::graded(scene, &samples, options);
        let colours: Vec<Colour> = graded
            .rows()
            .filter_map(|row| {
                scene
                    .colour_bar
                    .as_ref()
                    .map(|bar| bar.ramp.at(row[row.len() - 1]))
            })
            .collect();
        for (pair, colour) in track(&graded, 0).windows(2).zip(colours) {
            scene.line(pair.to_vec(), Stroke::solid(colour, 3.0), None);
        }
        points::of_shape(scene, curve, &Treatment::CRISP, look, options);
    } else if samples.layout.has_grades() {
        scene.axis_labels[2] = "grade".into();
        let position = track(&samples, 0);
        scene.line(
            position,
            Stroke::solid(GREY, 0.8),
            Some("position, at grade 0".into()),
        );
        for (grade, look) in points::grade_looks(look, options) {
            scene.line(
                track(&samples.treated(&grade), 0),
                look.stroke(Kind::Crisp, 0),
                look.main(None),
            );
            points::of_shape(scene, curve, &grade, &look, options);
        }
    } else {
        tracks(scene, curve, &samples, look);
        points::of_shape(scene, curve, &AS_IS, look, options);
    }
    Ok(())
}

/// At most about `most` parameters to draw at. Of a curve with more spans than that, they are the
/// places where each run of spans reaches farthest, so that no peak is lost.
pub fn stations(curve: &Shape, most: usize) -> Result<Vec<f64>> {
    let breaks = curve.breaks(0);
    if breaks.len() < most {
        return Ok(curve.dense_params(
            0,
            Density {
                per_span: 16,
                least: 480,
                most,
            },
        ));
    }
    let (points, layout) = (curve.sample(&[&breaks])?, curve.layout());
    let channels: Vec<usize> = layout
        .track(0)
        .chain(layout.track(layout.kind.tracks() - 1))
        .collect();
    let (run, mut kept) = (breaks.len().div_ceil(most / 4), vec![0, breaks.len() - 1]);
    for (start, &channel) in (0..breaks.len())
        .step_by(run)
        .flat_map(|start| channels.iter().map(move |channel| (start, channel)))
    {
        let (indexes, order) = (
            start..(start + run).min(breaks.len()),
            |a: &usize, b: &usize| points.row(*a)[channel].total_cmp(&points.row(*b)[channel]),
        );
        kept.extend(
            indexes
                .clone()
                .min_by(order)
                .into_iter()
                .chain(indexes.max_by(order)),
        );
    }
    kept.sort_unstable();
    kept.dedup();
    Ok(kept.into_iter().map(|index| breaks[index]).collect())
}

fn tracks(scene: &mut Scene, curve: &Shape, samples: &Array, look: &Look) {
    let kind = samples.layout.kind;
    let (lines, middle): (Vec<Vec<Point>>, usize) = (
        (0..kind.tracks()).map(|k| track(samples, k)).collect(),
        kind.crisp_track(),
    );
    // An envelope's tracks are corners of boxes; unless the boxes are upright lines, they bound nothing.
    let sweeps_boxes = curve.boxed
        && !scene.solid
        && lines[0]
            .iter()
            .zip(&lines[2 * middle])
            .any(|(a, b)| (a[0] - b[0]).abs() > 1e-12 * a[0].abs().max(1e-3));
    // A fitted band is one thing; its edges need no names.
    let is_band = curve.boxed || curve.provenance.has_band();
    for (k, line) in lines
        .iter()
        .enumerate()
        .filter(|(k, _)| *k != middle && !sweeps_boxes)
    {
        match is_band && !scene.solid {
            true => scene.line(
                line.clone(),
                Stroke::solid(look.index.map_or(BLUE, |_| look.colour()), 0.7),
                None,
            ),
            false => scene.line(
                line.clone(),
                look.stroke(kind, k),
                look.part(kind.track_names()[k]),
            ),
        }
    }
    let position = scene.legend.len().saturating_sub(middle);
    let known = scene.legend.len();
    scene.line(
        lines[middle].clone(),
        look.stroke(kind, middle),
        look.main(kind.is_fuzzy().then_some("crisp")),
    );
    if look.index.is_none() && scene.legend.len() > known {
        scene.legend[position..].rotate_right(1);
    }
    let mut shade = |areas: Vec<Vec<Point>>, alone: Colour, opacity: f64, name: &str| {
        let (colour, opacity) = if look.index.is_some() {
            (look.colour(), 0.16)
        } else {
            (alone, opacity)
        };
        scene.marks.push(Mark::Areas(
            areas.into_iter().map(|ring| vec![ring]).collect(),
            colour,
            opacity,
        ));
        scene.explain(look.part(name), Swatch::Patch(WHITE.mixed(colour, opacity)));
    };
    let between = |from: usize, to: usize| {
        (from..to)
            .flat_map(|k| strip(&lines[k], &lines[k + 1]))
            .collect()
    };
    let range = |from: usize, to: usize| {
        if sweeps_boxes {
            box_sweep(&lines[from], &lines[to])
        } else {
            between(from, to)
        }
    };
    match kind {
        Kind::Type1 => shade(
            range(0, 2),
            SKY,
            0.3,
            if curve.boxed { "envelope" } else { "band" },
        ),
        Kind::Type2 if is_band => {
            shade(range(0, 4), SKY, 0.25, "outer range");
            shade(range(1, 3), BLUE, 0.3, "inner range");
        }
        Kind::Type2 => {
            shade(between(1, 3), GREY, 0.1, "");
            shade(between(0, 1), BLUE, 0.25, "left footprint");
            shade(between(3, 4), VERMILION, 0.25, "right footprint");
        }
        _ => {}
    }
}

/// The ground that the segment from `a[i]` to `b[i]` sweeps, as rings. One ring would cancel itself
/// where the tracks cross, so a new one starts wherever the sweep turns over.
fn strip(a: &[Point], b: &[Point]) -> Vec<Vec<Point>> {
    let turn = |p: Point, q: Point, r: Point| {
        (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0])
    };
    let sense = |i: usize| (turn(a[i], a[i + 1], b[i + 1]), turn(a[i], b[i + 1], b[i]));
    let steps: Vec<usize> = (0..a.len() - 1).collect();
    let ring = |run: &[usize]| {
        let span = run[0]..=run[run.len() - 1] + 1;
        a[span.clone()]
            .iter()
            .chain(b[span].iter().rev())
            .copied()
            .collect()
    };
    steps
        .chunk_by(|&i, &j| sense(i) == sense(j))
        .map(ring)
        .collect()
}

/// A moving box sweeps what its four sides sweep, and its first position.
fn box_sweep(low: &[Point], high: &[Point]) -> Vec<Vec<Point>> {
    let mixed = |xs: &[Point], ys: &[Point]| {
        xs.iter()
            .zip(ys)
            .map(|(x, y)| point(&[x[0], y[1]]))
            .collect::<Vec<Point>>()
    };
    let corners = [
        low.to_vec(),
        mixed(high, low),
        high.to_vec(),
        mixed(low, high),
    ];
    (0..4)
        .flat_map(|k| strip(&corners[k], &corners[(k + 1) % 4]))
        .chain([corners.iter().map(|corner| corner[0]).collect()])
        .collect()
}
