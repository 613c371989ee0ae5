//! Contours of a mesh, by marching squares.

use super::mesh::{above_level, mesh};
use super::{ground, trim};
use crate::base::{Result, limits, work};
use crate::fuzzy::{Array, Kind, Layout};
use crate::geo::loops::loops;
use crate::geo::network::Network;
use crate::geo::{Place, Region};
use crate::model::Shape;

/// The lines of one height.
#[derive(Clone)]
pub struct Isolines {
    pub height: f64,
    pub kind: Kind,
    /// For each track, its lines as crisp 3D points. A closed line repeats its first point.
    pub tracks: Vec<Vec<Array>>,
}

/// A corner of an outline.
#[derive(Clone, Copy)]
pub struct Corner {
    pub place: Place,
    /// It lies on the rim of the mesh, not on the level.
    pub on_rim: bool,
}

/// A grid with one more node all around, which counts as low and so closes every
/// outline.
struct Bordered {
    rows: usize,
    columns: usize,
}

impl Bordered {
    fn stride(&self) -> usize {
        self.columns + 2
    }

    /// The index of a node in the grid itself.
    fn inner(&self, node: usize) -> Option<usize> {
        let i = (node / self.stride())
            .checked_sub(1)
            .filter(|&i| i < self.rows)?;
        let j = (node % self.stride())
            .checked_sub(1)
            .filter(|&j| j < self.columns)?;
        Some(i * self.columns + j)
    }

    /// The steps of outlines from one side of a square to another. A side is named
    /// by its first node, doubled, plus 1 if it runs along a row.
    fn steps(&self, is_high: impl Fn(usize) -> bool) -> Vec<(usize, usize)> {
        let stride = self.stride();
        let mut high = vec![false; (self.rows + 2) * stride];
        for index in 0..self.rows * self.columns {
            high[(index / self.columns + 1) * stride + index % self.columns + 1] = is_high(index);
        }

        let mut steps = Vec::new();
        for node in (0..=self.rows).flat_map(|i| i * stride..=i * stride + self.columns) {
            let corners = [node, node + stride, node + stride + 1, node + 1].map(|node| high[node]);
            if corners == [corners[0]; 4] {
                continue;
            }

            let sides = [
                2 * node,
                2 * (node + stride) + 1,
                2 * (node + 1),
                2 * node + 1,
            ];
            let ends_high = |side: usize| corners[(side + 1) % 4];
            for leaving in (0..4).filter(|&side| corners[side] && !ends_high(side)) {
                let entering = (1..4)
                    .map(|step| (leaving + step) % 4)
                    .find(|&side| ends_high(side));
                steps.extend(entering.map(|side| (sides[leaving], sides[side])));
            }
        }
        steps
    }

    fn ends(&self, side: usize) -> [Option<usize>; 2] {
        let step = if side % 2 == 1 { 1 } else { self.stride() };
        [self.inner(side / 2), self.inner(side / 2 + step)]
    }
}

/// The rings around where `value` is at least `level`, on a grid of `count` points
/// with this many `columns`.
pub fn outlines(
    count: usize,
    columns: usize,
    place: impl Fn(usize) -> Place,
    value: impl Fn(usize) -> f64,
    level: f64,
) -> Vec<Vec<Corner>> {
    let grid = Bordered {
        rows: count / columns,
        columns,
    };
    let corner = |side: usize| match grid.ends(side) {
        [Some(a), Some(b)] => {
            let share = (level - value(a)) / (value(b) - value(a));
            let along = |axis: usize| place(a)[axis] + share * (place(b)[axis] - place(a)[axis]);
            Corner {
                place: [along(0), along(1)],
                on_rim: false,
            }
        }
        [a, b] => Corner {
            place: place(a.or(b).unwrap_or(0)),
            on_rim: true,
        },
    };

    let rings = loops(grid.steps(|index| value(index) >= level));
    rings
        .into_iter()
        .map(|ring| ring.into_iter().map(corner).collect())
        .collect()
}

/// As [`outlines`], around where `value` is at least 0 on a network's triangles.
fn outlines_on(
    network: &Network,
    place: impl Fn(usize) -> Place,
    value: impl Fn(usize) -> f64,
) -> Vec<Vec<Corner>> {
    // A side that the level crosses is named by its high end and its low one.
    let count = network.places().len();
    let is_high = |corner: usize| value(corner) >= 0.0;
    let crossed =
        |from: usize, to: usize| (is_high(from) && !is_high(to)).then_some(from * count + to);

    let mut steps = Vec::new();
    for face in network.faces() {
        let sides = [0, 1, 2].map(|k| [face[k] as usize, face[(k + 1) % 3] as usize]);
        let leaving = sides.iter().find_map(|&[from, to]| crossed(from, to));
        steps.extend(leaving.zip(sides.iter().find_map(|&[from, to]| crossed(to, from))));
    }
    // Along the rim, the way leads from corner to high corner.
    for ring in network.outlines() {
        for (&from, &to) in ring
            .iter()
            .zip(ring.iter().cycle().skip(1))
            .filter(|&(&from, &to)| is_high(from) || is_high(to))
        {
            steps.push((
                crossed(to, from).unwrap_or(from * count + from),
                crossed(from, to).unwrap_or(to * count + to),
            ));
        }
    }

    let corner = |side: usize| {
        let (high, low) = (side / count, side % count);
        let share = if high == low {
            0.0
        } else {
            value(high) / (value(high) - value(low))
        };
        Corner {
            place: [0, 1]
                .map(|axis| place(high)[axis] + share * (place(low)[axis] - place(high)[axis])),
            on_rim: high == low,
        }
    };
    loops(steps)
        .into_iter()
        .map(|ring| ring.into_iter().map(corner).collect())
        .collect()
}

/// The last place on the way from `inside` to `outside` that is on the ground.
fn edge_between(mut inside: Place, mut outside: Place, is_ground: impl Fn(Place) -> bool) -> Place {
    for _ in 0..40 {
        let middle = [0, 1].map(|axis| inside[axis].midpoint(outside[axis]));
        if is_ground(middle) {
            inside = middle
        } else {
            outside = middle
        }
    }
    inside
}

/// The stretches of a ring that lie off the rim and on the ground, each up to its
/// very edge. A whole ring is closed.
pub fn stretches(ring: &[Corner], is_ground: impl Fn(Place) -> bool) -> Vec<Vec<Place>> {
    let is_wanted: Vec<bool> = ring
        .iter()
        .map(|corner| !corner.on_rim && is_ground(corner.place))
        .collect();
    let edge = |inside: usize, outside: usize| {
        let leaves_ground = !is_wanted[outside] && !ring[outside].on_rim;
        leaves_ground.then(|| edge_between(ring[inside].place, ring[outside].place, &is_ground))
    };

    let line = |run: &[usize]| {
        let (&first, &last) = run.first().zip(run.last())?;
        let mut line = Vec::from_iter(edge(first, (first + ring.len() - 1) % ring.len()));
        line.extend(run.iter().map(|&i| ring[i].place));
        line.extend(edge(last, (last + 1) % ring.len()));
        line.dedup();
        (line.len() > 1).then_some(line)
    };

    let start = is_wanted.iter().position(|wanted| !wanted).unwrap_or(0);
    let around: Vec<usize> = (start..ring.len()).chain(0..=start).collect();
    around.split(|&i| !is_wanted[i]).filter_map(line).collect()
}

/// The lines of every track at each height, over the surface's ground.
pub fn contours(surface: &Shape, heights: &[f64]) -> Result<Vec<Isolines>> {
    let ground = ground::covered(surface);
    let triangles = surface.form.triangles();
    let mesh = match triangles {
        Some(triangles) => triangles.vertices.clone(),
        None => mesh(surface, ground.as_ref(), 300..=800)?,
    };
    let ground = ground.filter(|_| !trim::is_whole(surface));
    let interior = ground.as_ref().map(Region::interior);
    let is_ground = |place: Place| {
        interior
            .as_ref()
            .is_none_or(|interior| interior.contains(place))
    };
    let size = mesh.extent(2).magnitude();

    let mut corners = 0;
    let mut lines = |height: f64, track: usize| {
        work::proceed()?;
        let point = |i: usize| &mesh.row(i)[mesh.layout.track(track)];
        let place = |i: usize| [point(i)[0], point(i)[1]];
        let above = |i: usize| above_level(point(i)[2], height, size);
        let rings = match triangles {
            Some(triangles) => outlines_on(&triangles.network, place, above),
            None => outlines(mesh.len(), mesh.counts()[1], place, above, 0.0),
        };
        corners =
            limits::check_points((corners + rings.iter().map(Vec::len).sum::<usize>()) as f64)?;

        let lifted = |line: Vec<Place>| {
            let values: Vec<f64> = line.into_iter().flat_map(|[x, y]| [x, y, height]).collect();
            Array::list(Layout::new(Kind::CRISP, 3), values).with_crs(surface.crs.clone())
        };
        Ok(rings
            .iter()
            .flat_map(|ring| stretches(ring, is_ground))
            .map(lifted)
            .collect())
    };

    let kind = mesh.layout.kind;
    let mut levels = Vec::new();
    for &height in heights {
        let tracks = (0..kind.tracks())
            .map(|track| lines(height, track))
            .collect::<Result<_>>()?;
        levels.push(Isolines {
            height,
            kind,
            tracks,
        });
    }
    Ok(levels)
}
