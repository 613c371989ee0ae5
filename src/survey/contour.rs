//! Contours of a mesh, by marching squares.

use super::ground::{self, Region, loops};
use crate::base::number::extent;
use crate::base::{Result, limits, work};
use crate::fuzzy::{Array, Kind};
use crate::model::Shape;

/// The lines of one height.
#[derive(Clone)]
pub struct Level {
    pub height: f64,
    pub kind: Kind,
    /// For each track, its lines as crisp 3D points. A closed line repeats its first point.
    pub tracks: Vec<Vec<Array>>,
}

/// A corner of an outline.
#[derive(Clone, Copy)]
pub struct Corner {
    pub place: [f64; 2],
    /// It lies on the rim of the mesh, not on the level.
    pub on_rim: bool,
}

/// The rings around where `value` is at least `level`, on a grid with this many `columns`.
/// The grid is ringed by low points at the places of its rim, which closes every outline.
pub fn outlines(
    count: usize,
    columns: usize,
    place: impl Fn(usize) -> [f64; 2],
    value: impl Fn(usize) -> f64,
    level: f64,
) -> Vec<Vec<Corner>> {
    let (rows, stride) = (count / columns, columns + 2);
    let inner = |node: usize| {
        ((1..=rows).contains(&(node / stride)) && (1..=columns).contains(&(node % stride)))
            .then(|| (node / stride - 1) * columns + node % stride - 1)
    };
    let mut high = vec![false; (rows + 2) * stride];
    (0..count).for_each(|i| high[(i / columns + 1) * stride + i % columns + 1] = value(i) >= level);
    let mut edges = Vec::new();
    for node in (0..=rows).flat_map(|i| i * stride..i * stride + columns + 1) {
        let corners = [
            high[node],
            high[node + stride],
            high[node + stride + 1],
            high[node + 1],
        ];
        if corners == [corners[0]; 4] {
            continue;
        }
        // A side is named by its first node, doubled, plus 1 if it runs along a row.
        let sides = [
            2 * node,
            2 * (node + stride) + 1,
            2 * (node + 1),
            2 * node + 1,
        ];
        for leaving in (0..4).filter(|&k| corners[k] && !corners[(k + 1) % 4]) {
            let entering = (1..4)
                .map(|step| (leaving + step) % 4)
                .find(|&k| corners[(k + 1) % 4]);
            edges.extend(entering.map(|k| (sides[leaving], sides[k])));
        }
    }
    let corner = |side: usize| match (
        inner(side / 2),
        inner(side / 2 + if side % 2 == 1 { 1 } else { stride }),
    ) {
        (Some(a), Some(b)) => {
            let (share, from, to) = (
                (level - value(a)) / (value(b) - value(a)),
                place(a),
                place(b),
            );
            Corner {
                place: [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])),
                on_rim: false,
            }
        }
        (a, b) => Corner {
            place: place(a.or(b).unwrap_or(0)),
            on_rim: true,
        },
    };
    loops(edges.into_iter())
        .into_iter()
        .map(|ring| ring.into_iter().map(corner).collect())
        .collect()
}

/// The stretches of a ring that lie off the rim and on covered ground, each up to its very edge.
/// A whole ring is closed.
fn stretches(ring: &[Corner], covers: impl Fn(&[f64]) -> bool) -> Vec<Vec<[f64; 2]>> {
    let is_wanted: Vec<bool> = ring
        .iter()
        .map(|corner| !corner.on_rim && covers(&corner.place))
        .collect();
    let start = is_wanted.iter().position(|wanted| !wanted).unwrap_or(0);
    let around: Vec<usize> = (start..ring.len()).chain(0..=start).collect();
    let edge = |inside: usize, outside: usize| {
        let halve = |[near, far]: [[f64; 2]; 2], _| {
            let middle = [0, 1].map(|axis| near[axis].midpoint(far[axis]));
            if covers(&middle) {
                [middle, far]
            } else {
                [near, middle]
            }
        };
        (!is_wanted[outside] && !ring[outside].on_rim)
            .then(|| (0..40).fold([ring[inside].place, ring[outside].place], halve)[0])
    };
    let line = |run: &[usize]| {
        let (&first, &last) = run.first().zip(run.last())?;
        let [before, after] = [
            edge(first, (first + ring.len() - 1) % ring.len()),
            edge(last, (last + 1) % ring.len()),
        ];
        let mut line: Vec<[f64; 2]> = before
            .into_iter()
            .chain(run.iter().map(|&i| ring[i].place))
            .chain(after)
            .collect();
        line.dedup();
        (line.len() > 1).then_some(line)
    };
    around.split(|&i| !is_wanted[i]).filter_map(line).collect()
}

/// The lines of every track at each height, over the ground that the data cover.
pub fn contours(surface: &Shape, heights: &[f64]) -> Result<Vec<Level>> {
    let region = Region::covered(surface);
    let (mesh, covers) = (
        ground::mesh(surface, region.as_ref(), [300, 800])?,
        region.as_ref().map(Region::tester),
    );
    let (layout, size, mut total) = (
        mesh.layout,
        extent(mesh.extent(2).ends().map(f64::abs))[1],
        0,
    );
    let mut lines = |height: f64, track: usize| {
        work::proceed()?;
        let point = |i: usize| &mesh.row(i)[layout.track(track)];
        let rings = outlines(
            mesh.len(),
            mesh.counts()[1],
            |i| [point(i)[0], point(i)[1]],
            |i| ground::above_level(point(i)[2], height, size),
            0.0,
        );
        total = limits::check_points((total + rings.iter().map(Vec::len).sum::<usize>()) as f64)?;
        let covers = |place: &[f64]| covers.as_ref().is_none_or(|covers| covers(place));
        let lifted = |line: Vec<[f64; 2]>| {
            Array::list(
                layout.with_kind(Kind::CRISP),
                line.into_iter()
                    .flat_map(|[x, y]| [x, y, height])
                    .collect::<Vec<f64>>(),
            )
            .with_crs(surface.crs)
        };
        Ok(rings
            .iter()
            .flat_map(|ring| stretches(ring, covers))
            .map(lifted)
            .collect())
    };
    let level = |&height: &f64| {
        Ok(Level {
            height,
            kind: layout.kind,
            tracks: (0..layout.kind.tracks())
                .map(|track| lines(height, track))
                .collect::<Result<_>>()?,
        })
    };
    heights.iter().map(level).collect()
}
