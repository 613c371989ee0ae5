//! Pictures of things that are no shapes: fuzzy numbers, equalities and series.

use super::scene::{Mark, Point, Scene, Sheet, Swatch};
use super::style::{BLUE, DASHED, Look, Ramp, SKY, Stroke, VERMILION, WHITE};
use crate::base::number::linspace;
use crate::base::{Result, number};
use crate::fuzzy::definition::Pair;
use crate::fuzzy::equality::{Equality, Scale};
use crate::fuzzy::{Array, Item};

/// An equality is shown over this many of its widths.
const WIDTHS: f64 = 4.0;

fn membership_axes(scene: &mut Scene) {
    scene.label_axes(["x", "membership", ""]);
    (scene.equal, scene.limits[1]) = (Some(false), Some([0.0, 1.05]));
}

pub fn membership(scene: &mut Scene, number: &Item, look: &Look) {
    membership_axes(scene);
    let kind = number.layout.kind;
    let row = number.row();
    let outline = |feet: Pair| {
        let mut top = vec![
            [row[kind.core().left], 1.0, 0.0],
            [row[kind.core().right], 1.0, 0.0],
        ];
        top.dedup();
        [
            vec![[row[feet.left], 0.0, 0.0]],
            top,
            vec![[row[feet.right], 0.0, 0.0]],
        ]
        .concat()
    };

    let colour = look.colour_or(BLUE);
    let stroke = Stroke {
        colour,
        ..look.crisp_stroke()
    };
    let mut area = outline(kind.outermost());
    if let [lower, ref between @ .., upper] = kind.pairs().skip(1).collect::<Vec<Pair>>()[..] {
        area.extend(outline(lower).into_iter().rev());
        scene.line(outline(upper), stroke, look.main(Some("upper membership")));
        for &middle in between {
            scene.line(
                outline(middle),
                Stroke::solid(colour, 0.7),
                look.part("middle membership"),
            );
        }
        let dashed = Stroke {
            dashes: DASHED,
            width: 1.3,
            ..stroke
        };
        scene.line(outline(lower), dashed, look.part("lower membership"));
        scene.explain(
            look.part("footprint of uncertainty"),
            Swatch::Patch(WHITE.mixed(colour, 0.2)),
        );
    } else {
        scene.line(area.clone(), stroke, look.main(None));
    }
    scene.marks.push(Mark::Areas(vec![vec![area]], colour, 0.2));
}

/// Where to look: from 0, or from a little on if a script's scale starts later, as ln does.
fn span(equality: &Equality) -> [f64; 2] {
    let width = number::extent(equality.terms.iter().map(|term| term.width))[1];
    let start = if equality.degree(0.0, 0.0).is_ok() {
        0.0
    } else {
        width / 4.0
    };
    [start, start + WIDTHS * width]
}

fn class_of(equality: &Equality, centre: f64) -> Result<Vec<Point>> {
    let [start, end] = span(equality);
    linspace(start, end, 481)
        .into_iter()
        .map(|x| Ok([x, equality.degree(centre, x)?, 0.0]))
        .collect()
}

/// The fuzzy number that the equality makes of one point, for comparing equalities.
pub fn singleton(scene: &mut Scene, equality: &Equality, look: &Look) -> Result<()> {
    membership_axes(scene);
    let [start, end] = span(equality);
    scene.line(
        class_of(equality, start.midpoint(end))?,
        look.crisp_stroke(),
        look.main(None),
    );
    Ok(())
}

fn function_sheet(
    title: &str,
    labels: [&str; 3],
    [start, end]: [f64; 2],
    function: impl Fn(f64, f64) -> Result<f64>,
) -> Result<Scene> {
    const SIDE: usize = 33;
    let places = linspace(start, end, SIDE);
    let grid = places
        .iter()
        .flat_map(|&x| places.iter().map(move |&y| (x, y)));
    let points: Vec<Point> = grid
        .map(|(x, y)| Ok([x, y, function(x, y)?]))
        .collect::<Result<_>>()?;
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
        iso_step: 4,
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

/// The operator, its fuzzy numbers and its t-norm.
pub fn equality_panels(equality: &Equality) -> Result<Vec<Scene>> {
    let [start, end] = span(equality);
    let by_rank = equality
        .terms
        .iter()
        .any(|term| matches!(term.scale, Scale::Nodes));
    let mut family = Scene {
        title: Some("fuzzy numbers".into()),
        ..Scene::default()
    };
    membership_axes(&mut family);
    family.axis_labels[0] = if by_rank { "rank among the nodes" } else { "x" }.into();
    for (index, centre) in linspace(start, end, 5).into_iter().enumerate() {
        family.line(
            class_of(equality, centre)?,
            Look {
                index: Some(index),
                label: None,
            }
            .crisp_stroke(),
            None,
        );
    }
    Ok(vec![
        function_sheet("operator", ["x", "y", "E(x, y)"], [start, end], |x, y| {
            equality.degree(x, y)
        })?,
        family,
        function_sheet("t-norm", ["a", "b", "T(a, b)"], [0.0, 1.0], |a, b| {
            equality.t_norm(a, b)
        })?,
    ])
}

/// Each number over its index, with the mean.
pub fn series(scene: &mut Scene, values: &Array, name: &str, look: &Look) {
    scene.label_axes(["index", name, ""]);
    scene.equal = Some(false);
    let crisp = || values.crisps().map(|number| number[0]);
    let dots: Vec<Point> = crisp()
        .enumerate()
        .map(|(i, value)| [i as f64, value, 0.0])
        .collect();
    let colour = look.colour_or(BLUE);
    if look.index.is_none() && dots.len() <= 300 {
        dots.iter().for_each(|dot| {
            scene.line(
                vec![[dot[0], 0.0, 0.0], *dot],
                Stroke::solid(SKY, 1.0),
                None,
            )
        });
    }
    let mean = crisp()
        .map(|value| value / values.len() as f64)
        .sum::<f64>();
    let level = Stroke {
        colour: if look.index.is_some() {
            colour
        } else {
            VERMILION
        },
        width: 1.3,
        dashes: DASHED,
    };
    scene.dots(
        dots,
        super::style::Marker {
            colour,
            ..look.marker(values.len())
        },
        look.main(Some(name)),
    );
    scene.line(
        vec![[0.0, mean, 0.0], [values.len() as f64 - 1.0, mean, 0.0]],
        level,
        look.part("mean"),
    );
}
