//! Drawing a curve: its tracks, and the bands between them.

use super::options::Options;
use super::points::{self, crisp, track};
use super::sampling;
use super::scene::{ColourBar, Mark, Point, Scene, Swatch};
use super::style::{BLUE, Colour, GREY, Look, Ramp, SKY, Stroke, VERMILION, WHITE};
use crate::base::number::in_space;
use crate::base::{Num, Result};
use crate::fuzzy::definition::{Pair, Side};
use crate::fuzzy::{Array, Kind, Reading, Treatment};
use crate::model::Shape;

const MOST_SAMPLES: usize = 6000;

pub fn add(scene: &mut Scene, curve: &Shape, look: &Look, options: &Options) -> Result<()> {
    let samples = curve.sample(&[sampling::of_curve(curve, MOST_SAMPLES)?])?;
    if curve.graph {
        scene.equal = Some(false);
    } else if scene.solid && sampling::is_body(curve, &samples) {
        scene.equal.get_or_insert(true);
    }

    if points::needs_colour(scene, &samples) {
        add_coloured(scene, &samples, options);
        points::of_shape(scene, curve, &Treatment::Crisp, look, options);
    } else if let Some(grading) = samples.layout.kind.grading() {
        scene.axis_labels[2] = "grade".into();
        let label = Some("position, at grade 0".into());
        scene.line(crisp(&samples), Stroke::solid(GREY, 0.8), label);
        for (grade, look) in points::grade_looks(grading, look, options) {
            scene.line(
                crisp(&samples.treated(&grade)),
                look.crisp_stroke(),
                look.main(None),
            );
            points::of_shape(scene, curve, &grade, &look, options);
        }
    } else if samples.layout.kind.is_fuzzy() && !options.cuts.is_empty() {
        add_cuts(scene, curve, look, &options.cuts)?;
        scene.line(
            crisp(&samples),
            look.crisp_stroke(),
            look.main(Some("crisp")),
        );
        points::of_shape(scene, curve, &Treatment::NONE, look, options);
    } else {
        let tracks = Tracks::new(curve, &samples, scene.solid);
        tracks.add_lines(scene, crisp(&samples), look);
        tracks.add_bands(scene, look);
        points::of_shape(scene, curve, &Treatment::NONE, look, options);
    }
    Ok(())
}

/// The band of each cut, darker as the level rises. Among other subjects they are translucent.
fn add_cuts(scene: &mut Scene, curve: &Shape, look: &Look, levels: &[f64]) -> Result<()> {
    let params = [sampling::of_curve(curve, MOST_SAMPLES / 4)?];
    let colour = look.colour_or(BLUE);
    let bar = ColourBar {
        label: r"$\alpha$".into(),
        ramp: Ramp::Tint(colour),
        edges: [levels, &[1.0]].concat(),
    };

    for (step, &level) in levels.iter().enumerate() {
        let cut = curve.treated(&Treatment::Cut(level))?;
        let tracks = Tracks::new(&cut, &cut.sample(&params)?, scene.solid);
        let areas = tracks
            .between(tracks.kind.outermost())
            .into_iter()
            .map(|ring| vec![ring])
            .collect();

        scene.marks.push(match look.index {
            None => Mark::Areas(areas, bar.step_colour(step), 1.0),
            Some(_) => Mark::Areas(areas, colour, (0.7 / levels.len() as f64).clamp(0.02, 0.25)),
        });
    }

    if look.index.is_none() {
        scene.colour_bar = Some(bar);
    }
    Ok(())
}

fn add_coloured(scene: &mut Scene, samples: &Array, options: &Options) {
    let graded = points::graded(scene, samples, options);
    let colours = points::grade_colours(&graded);
    for (segment, colour) in crisp(&graded).windows(2).zip(colours) {
        scene.line(segment.to_vec(), Stroke::solid(colour, 3.0), None);
    }
}

/// What the tracks of a curve stand for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    /// Each is a curve in its own right.
    Curves,
    /// The edges of a calibrated band.
    Band,
    /// The lower and upper edges of an envelope.
    Envelope,
    /// Corners of an envelope's boxes, which bound nothing by themselves.
    BoxCorners,
}

struct Tracks {
    kind: Kind,
    lines: Vec<Vec<Point>>,
    meaning: Meaning,
    /// What the legend calls the ground between its outermost tracks.
    name: String,
}

impl Tracks {
    fn new(curve: &Shape, samples: &Array, in_space: bool) -> Self {
        let kind = samples.layout.kind;
        let lines: Vec<Vec<Point>> = (0..kind.tracks()).map(|k| track(samples, k)).collect();

        let differ_in_x =
            |(a, b): (&Point, &Point)| (a[0] - b[0]).abs() > 1e-12 * a[0].abs().max(1e-3);
        let has_width = lines[0]
            .iter()
            .zip(&lines[kind.tracks() - 1])
            .any(differ_in_x);
        let meaning = match curve.boxed {
            true if has_width && !in_space => Meaning::BoxCorners,
            true => Meaning::Envelope,
            false if curve.provenance.has_band() => Meaning::Band,
            false => Meaning::Curves,
        };
        let name = match (curve.reading, meaning) {
            (_, Meaning::Curves | Meaning::Band) => "band".into(),
            (Some(Reading::Confidence(share)), _) => format!("{}% confidence", Num(100.0 * share)),
            _ => "envelope".into(),
        };
        Self {
            name,
            kind,
            lines,
            meaning,
        }
    }

    fn add_lines(&self, scene: &mut Scene, crisp: Vec<Point>, look: &Look) {
        let kind = self.kind;
        for k in points::other_tracks(kind).filter(|_| self.meaning != Meaning::BoxCorners) {
            let line = self.lines[k].clone();
            if self.meaning == Meaning::Curves || scene.solid {
                let stroke = look.stroke(kind, k);
                scene.line(line, stroke, None);
                scene.explain(look.part(kind.track(k).name), Swatch::Edge(stroke));
            } else {
                // A band is one thing, and its edges need no names.
                scene.line(line, Stroke::solid(look.colour_or(BLUE), 0.7), None);
            }
        }

        // The crisp line is drawn last, but stands between the sides in the legend.
        let known = scene.legend.len();
        let name = kind.is_fuzzy().then_some("crisp");
        scene.line(crisp, look.crisp_stroke(), look.main(name));
        if look.index.is_none() && scene.legend.len() > known {
            scene.legend[known.saturating_sub(kind.tracks() / 2)..].rotate_right(1);
        }
    }

    fn add_bands(&self, scene: &mut Scene, look: &Look) {
        let kind = self.kind;
        let outer = kind.outermost();
        let Some(inner) = kind.pairs().nth(1) else {
            return;
        };

        let mut shade = |pair: Pair, alone: Colour, opacity: f64, name: &str| {
            let colour = look.colour_or(alone);
            let opacity = if look.index.is_some() { 0.16 } else { opacity };
            let areas = self
                .between(pair)
                .into_iter()
                .map(|ring| vec![ring])
                .collect();
            scene.marks.push(Mark::Areas(areas, colour, opacity));
            scene.explain(look.part(name), Swatch::Patch(WHITE.mixed(colour, opacity)));
        };

        let has_footprints = kind.tracks_on(Side::Left).count() > 1;
        match self.meaning {
            _ if !has_footprints => shade(outer, SKY, 0.3, &self.name),
            Meaning::Curves => {
                shade(inner, GREY, 0.1, "");
                shade(
                    Pair::new(outer.left, inner.left),
                    BLUE,
                    0.25,
                    "left footprint",
                );
                shade(
                    Pair::new(inner.right, outer.right),
                    VERMILION,
                    0.25,
                    "right footprint",
                );
            }
            _ => {
                shade(outer, SKY, 0.25, "outer range");
                shade(inner, BLUE, 0.3, "inner range");
            }
        }
        if kind.crisp_track().is_none() {
            shade(kind.core(), BLUE, 0.3, "core");
        }
    }

    fn between(&self, pair: Pair) -> Vec<Vec<Point>> {
        let lines = &self.lines[pair.left..=pair.right];
        if self.meaning == Meaning::BoxCorners {
            return box_sweep(&lines[0], &lines[lines.len() - 1]);
        }
        lines
            .windows(2)
            .flat_map(|pair| strip(&pair[0], &pair[1]))
            .collect()
    }
}

/// The ground that the segment from `a[i]` to `b[i]` sweeps, as rings. One ring
/// would cancel itself where the tracks cross, so a new one starts wherever the
/// sweep turns over.
fn strip(a: &[Point], b: &[Point]) -> Vec<Vec<Point>> {
    let turns_left = |p: Point, q: Point, r: Point| {
        (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0])
    };
    let sense = |i: usize| {
        [
            turns_left(a[i], a[i + 1], b[i + 1]),
            turns_left(a[i], b[i + 1], b[i]),
        ]
    };
    let ring = |run: &[usize]| {
        let span = run[0]..=run[run.len() - 1] + 1;
        let back = b[span.clone()].iter().rev();
        a[span].iter().chain(back).copied().collect()
    };

    let steps: Vec<usize> = (0..a.len() - 1).collect();
    steps
        .chunk_by(|&i, &j| sense(i) == sense(j))
        .map(ring)
        .collect()
}

/// A moving box sweeps what its four sides sweep, and its first position.
fn box_sweep(low: &[Point], high: &[Point]) -> Vec<Vec<Point>> {
    let mixed = |xs: &[Point], ys: &[Point]| -> Vec<Point> {
        xs.iter()
            .zip(ys)
            .map(|(x, y)| in_space(&[x[0], y[1]]))
            .collect()
    };
    let corners = [
        low.to_vec(),
        mixed(high, low),
        high.to_vec(),
        mixed(low, high),
    ];

    let sides = (0..4).flat_map(|k| strip(&corners[k], &corners[(k + 1) % 4]));
    let first_box = corners.iter().map(|corner| corner[0]).collect();
    sides.chain([first_box]).collect()
}
