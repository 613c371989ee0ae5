//! The volume and the map area where a surface lies below a level, or above it.
//!
//! The surface is meshed with triangles. Each is cut exactly by the region's outline and by the
//! level, so the only error is the mesh's own, which falls with the square of its spacing.

use super::ground::{self, Region, signed_area};
use crate::base::clip::clipped;
use crate::base::number::extent;
use crate::base::{Num, Result, Warnings, fail, fault};
use crate::fuzzy::{Array, Item};
use crate::geo::Place;
use crate::model::Shape;
use std::ops::Range;

/// A share of the map area this small may be covered twice without counting as a fold.
const FOLD: f64 = 1e-3;

#[derive(Clone, Copy, Default)]
struct Sums {
    volume: f64,
    area: f64,
    /// The area of all the ground, on faces that turn each way.
    ground: [f64; 2],
}

impl std::ops::Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            volume: self.volume + other.volume,
            area: self.area + other.area,
            ground: [0, 1].map(|way| self.ground[way] + other.ground[way]),
        }
    }
}

/// One track, with places measured from a nearby origin and heights as depths below the level.
struct Depths {
    points: Vec<[f64; 3]>,
    columns: usize,
}

impl Depths {
    /// Halves the block of faces, keeping only the part of the outline near it, down to single faces.
    fn block(
        &self,
        rows: Range<usize>,
        columns: Range<usize>,
        rings: Option<&[Vec<Place>]>,
    ) -> Sums {
        let at = |i: usize, j: usize| self.points[i * self.columns + j];
        let rim = || {
            let sides =
                (rows.start..=rows.end).flat_map(|i| [at(i, columns.start), at(i, columns.end)]);
            sides.chain(
                (columns.start..=columns.end).flat_map(|j| [at(rows.start, j), at(rows.end, j)]),
            )
        };
        let (mut near, mut rings) = (Vec::new(), rings);
        if let Some(all) = rings {
            let [x, y] = [0, 1].map(|axis| extent(rim().map(|point| point[axis])));
            let boxed = |ring: &Vec<Place>| {
                clipped(
                    &clipped(
                        &clipped(&clipped(ring, |p| p[0] - x[0]), |p| x[1] - p[0]),
                        |p| p[1] - y[0],
                    ),
                    |p| y[1] - p[1],
                )
            };
            near.extend(all.iter().map(boxed).filter(|ring| ring.len() > 2));
            let share = near.iter().map(|ring| signed_area(ring)).sum::<f64>()
                / ((x[1] - x[0]) * (y[1] - y[0]));
            if share.is_nan() || share.abs() < 1e-12 {
                return Sums::default();
            }
            rings = ((share - 1.0).abs() > 1e-12).then_some(&near[..]);
        }
        if rings.is_none() || rows.len() * columns.len() == 1 {
            let faces = rows.flat_map(|i| {
                columns
                    .clone()
                    .map(move |j| [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)])
            });
            return faces.fold(Sums::default(), |sums, [a, b, c, d]| {
                sums + triangle([a, b, c], rings) + triangle([a, c, d], rings)
            });
        }
        let halves = |range: &Range<usize>| {
            [
                range.start..range.start.midpoint(range.end),
                range.start.midpoint(range.end)..range.end,
            ]
        };
        let [first, second] = match rows.len() > columns.len() {
            true => halves(&rows).map(|rows| self.block(rows, columns.clone(), rings)),
            false => halves(&columns).map(|columns| self.block(rows.clone(), columns, rings)),
        };
        first + second
    }
}

fn triangle(corners: [[f64; 3]; 3], rings: Option<&[Vec<Place>]>) -> Sums {
    let places = corners.map(|[x, y, _]| [x, y]);
    let whole = signed_area(&places);
    let mut sums = Sums::default();
    let depths = extent(corners.map(|corner| corner[2]));
    if whole == 0.0 || (rings.is_none() && (depths[0] > 0.0 || depths[1] <= 0.0)) {
        sums.ground[usize::from(whole < 0.0)] = whole.abs();
        sums.area = if depths[0] > 0.0 { whole.abs() } else { 0.0 };
        sums.volume = sums.area * corners.iter().map(|corner| corner[2]).sum::<f64>() / 3.0;
        return sums;
    }
    let barycentric = |k: usize, place: &Place| {
        signed_area(&[*place, places[(k + 1) % 3], places[(k + 2) % 3]]) / whole
    };
    let depth = |place: &Place| {
        (0..3)
            .map(|k| barycentric(k, place) * corners[k][2])
            .sum::<f64>()
    };
    let pieces: Vec<Vec<Place>> = match rings {
        Some(rings) => rings
            .iter()
            .map(|ring| {
                (0..3).fold(ring.clone(), |ring, k| {
                    clipped(&ring, |place| barycentric(k, place))
                })
            })
            .collect(),
        None => vec![if whole > 0.0 {
            places.to_vec()
        } else {
            places.into_iter().rev().collect()
        }],
    };
    for piece in pieces.iter().filter(|piece| piece.len() > 2) {
        sums.ground[usize::from(whole < 0.0)] += signed_area(piece);
        let wet = if depths[1] > 0.0 {
            clipped(piece, depth)
        } else {
            Vec::new()
        };
        for fan in wet
            .windows(2)
            .skip(1)
            .map(|pair| [wet[0], pair[0], pair[1]])
        {
            sums.area += signed_area(&fan);
            sums.volume += signed_area(&fan) * fan.iter().map(depth).sum::<f64>() / 3.0;
        }
    }
    sums
}

/// The volume and the area, each from the least to the greatest of the tracks.
pub fn measure(
    surface: &Shape,
    level: f64,
    above: bool,
    within: Option<Region>,
    warnings: &mut Warnings,
) -> Result<[Item; 2]> {
    let drawn = within.as_ref().map(|region| signed_area(&region.rings[0]));
    let region = within.or_else(|| Region::covered(surface));
    let mesh = ground::mesh(surface, region.as_ref(), [500, 1000])?;
    if looks_like_degrees(&mesh) {
        warnings.push(fault!("x and y look like degrees, which gives a volume or an area no unit"; "`project` the points to metres first"));
    }
    let (layout, counts, origin) = (mesh.layout, mesh.counts(), mesh.item(0));
    let shifted = |place: &[f64]| [place[0] - origin.crisp()[0], place[1] - origin.crisp()[1]];
    let rings: Option<Vec<Vec<Place>>> = region.map(|region| {
        region
            .rings
            .iter()
            .map(|ring| ring.iter().map(|place| shifted(place)).collect())
            .collect()
    });
    let (upward, size) = (
        if above { 1.0 } else { -1.0 },
        extent(mesh.extent(2).ends().map(f64::abs))[1],
    );
    let of_track = |track: usize| {
        let points = mesh
            .rows()
            .map(|row| &row[layout.track(track)])
            .map(|point| {
                [
                    shifted(point)[0],
                    shifted(point)[1],
                    upward * ground::above_level(point[2], level, size),
                ]
            });
        Depths {
            points: points.collect(),
            columns: counts[1],
        }
        .block(0..counts[0] - 1, 0..counts[1] - 1, rings.as_deref())
    };
    let sums: Vec<Sums> = (0..layout.kind.tracks()).map(of_track).collect();
    let [less, more] = extent(sums[layout.kind.core().left].ground);
    if less > FOLD * more {
        fail!("the surface folds over itself, so it has no single height to measure from"; "`split` it into pieces that do not overhang");
    }
    match drawn {
        Some(_) if more == 0.0 => {
            return Err(fault!("the polygon lies outside the surface").blame("within"));
        }
        Some(drawn) if more < (1.0 - FOLD) * drawn => {
            warnings.push(
                fault!(
                    "only {}% of the polygon lies over the surface; the rest is not counted",
                    Num((1000.0 * more / drawn).floor() / 10.0)
                )
                .blame("within"),
            );
        }
        _ => {}
    }
    let number = |pick: fn(&Sums) -> f64| {
        Item::enclosing(
            layout.kind,
            &sums
                .iter()
                .map(|sums| pick(sums).max(0.0))
                .collect::<Vec<f64>>(),
        )
    };
    Ok([number(|sums| sums.volume), number(|sums| sums.area)])
}

/// A small place on the globe, far from (0, 0), whose relief dwarfs its width.
fn looks_like_degrees(mesh: &Array) -> bool {
    let [x, y, z] = [0, 1, 2].map(|axis| mesh.extent(axis).ends());
    let (width, far) = ((x[1] - x[0]).max(y[1] - y[0]), x[0].abs().max(y[0].abs()));
    let is_on_globe = -180.0 <= x[0] && x[1] <= 360.0 && -90.0 <= y[0] && y[1] <= 90.0;
    mesh.crs.is_none() && is_on_globe && far > 5.0 * width && z[1] - z[0] > 10.0 * width
}
