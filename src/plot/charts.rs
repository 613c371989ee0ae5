//! Pictures of things that are no shapes: fuzzy numbers, equalities and series.

use super::points;
use super::scene::{Mark, Point, Scene, Sheet, Swatch};
use super::style::{BLUE, DASHED, Look, Marker, Ramp, SKY, Stroke, VERMILION, WHITE};
use crate::base::number::linspace;
use crate::base::words::shortened;
use crate::base::{Interval, Result};
use crate::fuzzy::definition::Pair;
use crate::fuzzy::equality::Equality;
use crate::fuzzy::profile::Profile;
use crate::fuzzy::{Array, Item};

/// An equality is shown over this many of its widths.
const WIDTHS: f64 = 4.0;
/// A longer series is drawn without stems.
const MOST_STEMS: usize = 300;
const MOST_BARS: usize = 20;

fn membership_axes(scene: &mut Scene) {
    scene.label_axes(["x", "membership", ""]);
    scene.equal = Some(false);
    scene.limits[1] = Some([0.0, 1.05]);
}

/// The membership function that rises from the tracks `feet` to the core.
fn outline(number: &Profile, feet: Pair) -> Vec<Point> {
    let corners = number.corners(feet).into_iter();
    corners
        .map(|corner| [corner.x, corner.grade, 0.0])
        .collect()
}

pub fn membership(scene: &mut Scene, number: &Profile, look: &Look) {
    membership_axes(scene);
    let kind = number.layout.kind;
    let colour = look.colour_or(BLUE);
    let stroke = Stroke {
        colour,
        ..look.crisp_stroke()
    };

    let mut area = outline(number, kind.outermost());
    let feet: Vec<Pair> = kind.pairs().skip(1).collect();
    if let [lower, ref between @ .., upper] = feet[..] {
        let label = look.main(Some("upper membership"));
        scene.line(outline(number, upper), stroke, label);

        let thin = Stroke::solid(colour, 0.7);
        for &middle in between {
            let label = look.part("middle membership");
            scene.line(outline(number, middle), thin, label);
        }

        let dashed = Stroke {
            dashes: DASHED,
            width: 1.3,
            ..stroke
        };
        let label = look.part("lower membership");
        scene.line(outline(number, lower), dashed, label);

        area.extend(outline(number, lower).into_iter().rev());
        let patch = Swatch::Patch(WHITE.mixed(colour, 0.2));
        scene.explain(look.part("footprint of uncertainty"), patch);
    } else {
        scene.line(area.clone(), stroke, look.main(None));
    }
    scene.marks.push(Mark::Areas(vec![vec![area]], colour, 0.2));
}

/// Where to look: from 0, or from a little on if a script's scale starts later,
/// as ln does.
fn span(equality: &Equality) -> Interval {
    let widths = Interval::spanning(equality.terms.iter().map(|term| term.width));
    let start = if equality.degree(0.0, 0.0).is_ok() {
        0.0
    } else {
        widths.high / 4.0
    };
    Interval::new(start, start + WIDTHS * widths.high)
}

fn class_of(equality: &Equality, centre: f64) -> Result<Vec<Point>> {
    let span = span(equality);
    linspace(span.low, span.high, 481)
        .into_iter()
        .map(|x| Ok([x, equality.degree(centre, x)?, 0.0]))
        .collect()
}

/// The fuzzy number that the equality makes of one point, for comparing equalities.
pub fn singleton(scene: &mut Scene, equality: &Equality, look: &Look) -> Result<()> {
    membership_axes(scene);
    let class = class_of(equality, span(equality).middle())?;
    scene.line(class, look.crisp_stroke(), look.main(None));
    Ok(())
}

/// The graph of a function from `domain` × `domain` to [0, 1].
fn function_sheet(
    title: &str,
    labels: [&str; 3],
    domain: Interval,
    function: impl Fn(f64, f64) -> Result<f64>,
) -> Result<Scene> {
    const SIDE: usize = 33;

    let places = linspace(domain.low, domain.high, SIDE);
    let mut points = Vec::new();
    for &x in &places {
        for &y in &places {
            points.push([x, y, function(x, y)?]);
        }
    }

    let colours = points
        .iter()
        .map(|point| Ramp::Height.at(point[2]).mixed(WHITE, 0.15))
        .collect();
    let sheet = Sheet {
        points,
        columns: SIDE,
        colours,
        opacity: 1.0,
        shells: Vec::new(),
        iso_indexes: [(); 2].map(|()| (0..SIDE).step_by(4).collect()),
        has_border: true,
        shown: Vec::new(),
    };

    let mut scene = Scene {
        title: Some(title.into()),
        solid: true,
        equal: Some(false),
        marks: vec![Mark::Sheet(sheet)],
        ..Scene::default()
    };
    scene.limits[2] = Some([0.0, 1.0]);
    scene.label_axes(labels);
    Ok(scene)
}

/// The fuzzy numbers that the equality makes of five points across `span`.
fn family(equality: &Equality, span: Interval) -> Result<Scene> {
    let mut scene = Scene {
        title: Some("fuzzy numbers".into()),
        ..Scene::default()
    };
    membership_axes(&mut scene);
    if equality.needs_nodes() {
        scene.axis_labels[0] = "rank among the nodes".into();
    }

    for (index, centre) in linspace(span.low, span.high, 5).into_iter().enumerate() {
        let look = Look {
            index: Some(index),
            ..Look::default()
        };
        scene.line(class_of(equality, centre)?, look.crisp_stroke(), None);
    }
    Ok(scene)
}

/// The operator, its fuzzy numbers and its t-norm.
pub fn equality_panels(equality: &Equality) -> Result<Vec<Scene>> {
    let span = span(equality);
    let family = family(equality, span)?;
    let operator = function_sheet("operator", ["x", "y", "E(x, y)"], span, |x, y| {
        equality.degree(x, y)
    })?;
    let t_norm = function_sheet("t-norm", ["a", "b", "T(a, b)"], Interval::UNIT, |a, b| {
        equality.t_norm(a, b)
    })?;
    Ok(vec![operator, family, t_norm])
}

/// Each number over its index, with the mean.
pub fn series(scene: &mut Scene, values: &Array, name: &str, look: &Look) {
    scene.label_axes(["index", name, ""]);
    scene.equal = Some(false);

    let count = values.len() as f64;
    let dots: Vec<Point> = values
        .crisps()
        .enumerate()
        .map(|(i, number)| [i as f64, number[0], 0.0])
        .collect();
    let mean: f64 = dots.iter().map(|dot| dot[1] / count).sum();

    if look.index.is_none() && dots.len() <= MOST_STEMS && !scene.is_logarithmic[1] {
        for &dot in &dots {
            let stem = vec![[dot[0], 0.0, 0.0], dot];
            scene.line(stem, Stroke::solid(SKY, 1.0), None);
        }
    }

    let marker = Marker {
        colour: look.colour_or(BLUE),
        ..look.marker(values.len())
    };
    points::join(scene, dots.clone(), look);
    scene.dots(dots, marker, look.main(Some(name)));

    let dashed = Stroke {
        colour: look.colour_or(VERMILION),
        width: 1.3,
        dashes: DASHED,
    };
    let level = vec![[0.0, mean, 0.0], [count - 1.0, mean, 0.0]];
    scene.line(level, dashed, look.part("mean"));
}

/// A bar to the right for each name, the first at the top.
pub fn bars(scene: &mut Scene, bars: &[(String, f64)], look: &Look) {
    let shown = &bars[..bars.len().min(MOST_BARS)];
    let label = match bars.len() - shown.len() {
        0 => "effect".into(),
        more => format!("effect ({more} smaller ones are not shown)"),
    };
    scene.label_axes([&label, "", ""]);
    scene.equal = Some(false);

    let rectangle = |(row, (_, length)): (usize, &(String, f64))| {
        let [low, high] = [-0.35, 0.35].map(|side| side - row as f64);
        vec![vec![
            [0.0, low, 0.0],
            [*length, low, 0.0],
            [*length, high, 0.0],
            [0.0, high, 0.0],
        ]]
    };
    let rectangles = shown.iter().enumerate().map(rectangle).collect();
    scene
        .marks
        .push(Mark::Areas(rectangles, look.colour_or(BLUE), 0.8));

    let longest = Interval::spanning(shown.iter().map(|(_, length)| *length)).high;
    scene.limits[0] = Some([0.0, if longest > 0.0 { 1.05 * longest } else { 1.0 }]);
    scene.limits[1] = Some([0.4 - shown.len() as f64, 0.6]);
    scene.rows = shown.iter().map(|(name, _)| shortened(name, 30)).collect();
}

/// A bar for each bin, with a line over the range of a fuzzy count.
pub fn histogram(scene: &mut Scene, bins: &[(Interval, Item)], look: &Look) {
    scene.axis_labels[1] = "count".into();
    scene.equal = Some(false);
    let colour = look.colour_or(BLUE);
    let opacity = if look.index.is_some() { 0.3 } else { 0.55 };
    // Counts start from 1, and a logarithmic axis has no 0.
    let floor = if scene.is_logarithmic[1] { 0.5 } else { 0.0 };

    let outline = |(bin, count): &(Interval, Item)| {
        let top = count.crisp()[0].max(floor);
        vec![
            [bin.low, floor, 0.0],
            [bin.low, top, 0.0],
            [bin.high, top, 0.0],
            [bin.high, floor, 0.0],
        ]
    };
    let bars = bins.iter().map(|bin| vec![outline(bin)]).collect();
    scene.marks.push(Mark::Areas(bars, colour, opacity));
    scene.explain(look.main(None), Swatch::Patch(WHITE.mixed(colour, opacity)));
    let stroke = Stroke {
        colour,
        ..look.outline_stroke()
    };
    scene.line(bins.iter().flat_map(outline).collect(), stroke, None);

    for (bin, count) in bins.iter().filter(|(_, count)| count.has_spread()) {
        let range = Interval::spanning(count.row().iter().copied()).ends();
        let line = range.map(|count| [bin.middle(), count.max(floor), 0.0]);
        scene.line(
            line.into(),
            Stroke::solid(look.colour(), 1.4),
            look.part("range of the count"),
        );
    }
}
