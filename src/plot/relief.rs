//! What makes a survey's map read like a printed one: hill shading, and contours
//! with their labels.

use super::scene::{Mark, Point, Scene};
use super::style::{Colour, INK, Stroke, WHITE};
use super::ticks::{self, Tick};
use crate::base::Interval;
use crate::base::number::in_space;
use crate::base::number::{distance, format, quantile};
use crate::fuzzy::Array;
use crate::geo::{Interior, Place};
use crate::survey::contour::{Corner, outlines, stretches};

/// Shadow and light each come in so many translucent layers.
const LAYERS: usize = 5;
const LAYER_OPACITY: f64 = 0.045;
const CONTOUR: Stroke = Stroke::solid(Colour([40, 62, 90]), 0.45);
/// Shares of the map's longer side: the least length of a labelled line, and the
/// least distances between any two labels and between two of one level.
const LABELLED: f64 = 0.2;
const APART: f64 = 0.075;
const REPEAT: f64 = 0.4;

/// The rings around where `value` is at least `level`.
pub fn rings(mesh: &Array, value: &dyn Fn(usize) -> f64, level: f64) -> Vec<Vec<Corner>> {
    outlines(
        mesh.len(),
        mesh.counts()[1],
        |i| mesh.place(i),
        value,
        level,
    )
}

pub fn area(rings: &[Vec<Corner>]) -> Vec<Vec<Point>> {
    let corners = |ring: &Vec<Corner>| ring.iter().map(|corner| in_space(&corner.place)).collect();
    rings.iter().map(corners).collect()
}

/// Lit from the north-west. The layers follow the slopes of the `covered` points, so
/// that a shallow lake shows its relief as a deep one does.
pub fn add_shading(scene: &mut Scene, mesh: &Array, covered: &[usize]) {
    let columns = mesh.counts()[1];
    let rows = mesh.len() / columns;
    let slope = |a: usize, b: usize| {
        (mesh.crisp(b)[2] - mesh.crisp(a)[2]) / distance(&mesh.place(a), &mesh.place(b))
    };
    let toward_light = |k: usize| {
        let (i, j) = (k / columns, k % columns);
        let eastward = slope(
            i.saturating_sub(2) * columns + j,
            (i + 2).min(rows - 1) * columns + j,
        );
        let northward = slope(
            i * columns + j.saturating_sub(2),
            i * columns + (j + 2).min(columns - 1),
        );
        eastward - northward
    };
    let light: Vec<f64> = (0..mesh.len()).map(toward_light).collect();

    let mut sizes: Vec<f64> = covered.iter().map(|&i| light[i].abs()).collect();
    let steep = quantile(&mut sizes, 0.95);
    if !steep.is_normal()
        || steep * mesh.footprint().longer_side() < 1e-9 * mesh.extent(2).magnitude()
    {
        return;
    }
    for (sign, colour) in [(-1.0, INK), (1.0, WHITE)] {
        for layer in 0..LAYERS {
            let least = steep * (layer as f64 + 0.5) / LAYERS as f64;
            let rings = rings(mesh, &|i| sign * light[i], least);
            scene
                .marks
                .push(Mark::Areas(vec![area(&rings)], colour, LAYER_OPACITY));
        }
    }
}

/// Those that a script has `asked` for, or else about every second of the `edges` of the colours.
pub fn levels(edges: &[f64], asked: &[f64]) -> Vec<Tick> {
    if !asked.is_empty() {
        return asked
            .iter()
            .map(|&value| Tick {
                value,
                label: format(value, 6),
            })
            .collect();
    }
    let range = Interval::spanning(edges.iter().copied());
    let mut inner = ticks::ticks(range, 9);
    inner.retain(|tick| range.low < tick.value && tick.value < range.high);
    inner
}

/// With their labels, on the ground.
pub fn add_contours(
    scene: &mut Scene,
    mesh: &Array,
    value: &dyn Fn(usize) -> f64,
    levels: Vec<Tick>,
    ground: &Interior,
) {
    let side = mesh.footprint().longer_side();
    let mut labelled: Vec<Place> = Vec::new();
    for tick in levels {
        let own_start = labelled.len();
        for ring in rings(mesh, value, tick.value) {
            for line in stretches(&ring, |place| ground.contains(place)) {
                let length: f64 = line
                    .windows(2)
                    .map(|pair| distance(&pair[0], &pair[1]))
                    .sum();
                for place in line
                    .iter()
                    .skip(line.len() / 8)
                    .filter(|_| length > LABELLED * side)
                {
                    let is_clear = |others: &[Place], share: f64| {
                        others
                            .iter()
                            .all(|other| distance(other, place) > share * side)
                    };
                    if is_clear(&labelled[own_start..], REPEAT) && is_clear(&labelled, APART) {
                        labelled.push(*place);
                        scene
                            .marks
                            .push(Mark::Label(in_space(place), tick.label.clone()));
                    }
                }
                scene.line(
                    line.iter().map(|place| in_space(place)).collect(),
                    CONTOUR,
                    None,
                );
            }
        }
    }
}
