//! Kriging a whole grid, a patch at a time.
//!
//! The domain is halved until each patch holds few sites. A patch is kriged from
//! those and from some farther ones, and overlapping patches are blended.

use super::fitted::Field;
use super::kriging::Kriging;
use crate::base::{Interval, Rect, Result, work};
use crate::geo::Place;
use rayon::prelude::*;
use std::ops::Range;

/// A patch is kriged from all the sites this far around it, as a share of its side.
const REACH: f64 = 0.35;

/// How many sites a patch is kriged from.
#[derive(Clone, Copy)]
struct Neighbourhood {
    /// At most, within its reach.
    near: usize,
    /// And from each level, starting with those a quarter of its side apart.
    far: [usize; 4],
}

const WIDE: Neighbourhood = Neighbourhood {
    near: 56,
    far: [16, 16, 12, 8],
};
/// Many sites that cover the ground evenly screen off all but the nearest.
const NARROW: Neighbourhood = Neighbourhood {
    near: 36,
    far: [4, 4, 2, 0],
};
const MANY: usize = 20_000;
/// Its weight fades over this share of its side, on either side of its edge.
const BLEND: f64 = 0.2;
/// Its mean error is judged at this many places along each side.
const PROBES: usize = 4;

/// The places where two lists of coordinates cross, the second running fastest.
pub struct Grid<'a> {
    pub axes: [Vec<f64>; 2],
    /// As a site's, at each place; NaN where no mean is wanted.
    pub offshore: &'a [f64],
}

/// How uncertain the field is over one patch.
pub struct PatchError {
    pub centre: Place,
    /// The mean variance at a place.
    pub variance: f64,
    /// The area over which errors are as good as the same.
    pub correlated_area: f64,
}

pub struct Kriged {
    pub means: Vec<f64>,
    pub variances: Vec<f64>,
    pub errors: Vec<PatchError>,
}

struct Patch {
    rect: Rect,
    sites: Vec<u32>,
}

/// A patch's values and weights at the places of a grid that it reaches.
struct Part {
    ranges: [Range<usize>; 2],
    weighted: Vec<[f64; 2]>,
}

fn widened(rect: Rect, share: f64) -> Rect {
    Rect::from_fn(|axis| rect[axis].padded(share * rect[axis].width()))
}

/// 1 well inside, a half on the edge, and 0 beyond the blend.
fn fade(side: Interval, at: f64) -> f64 {
    let inside = (at - side.low).min(side.high - at) / (BLEND * side.width());
    let t = ((inside + 1.0) / 2.0).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl Grid<'_> {
    fn part(&self, rect: Rect, mut value: impl FnMut(Place, f64) -> f64) -> Part {
        let reached = widened(rect, BLEND);
        let ranges = [0, 1].map(|axis| {
            let before = |end: f64| self.axes[axis].partition_point(|&at| at < end);
            before(reached[axis].low)..before(reached[axis].high)
        });

        let mut weighted = Vec::with_capacity(ranges[0].len() * ranges[1].len());
        for i in ranges[0].clone() {
            for j in ranges[1].clone() {
                let [x, y] = [self.axes[0][i], self.axes[1][j]];
                let weight = fade(rect.x, x) * fade(rect.y, y);
                weighted.push([
                    weight * value([x, y], self.offshore[i * self.axes[1].len() + j]),
                    weight,
                ]);
            }
        }
        Part { ranges, weighted }
    }

    fn blended<'p>(&self, parts: impl Iterator<Item = &'p Part>) -> Vec<f64> {
        let columns = self.axes[1].len();
        let mut sums = vec![[0.0; 2]; self.axes[0].len() * columns];
        for Part {
            ranges: [rows, own_columns],
            weighted,
        } in parts
        {
            let indexes = rows
                .clone()
                .flat_map(|i| own_columns.clone().map(move |j| i * columns + j));
            for (index, [value, weight]) in indexes.zip(weighted) {
                sums[index][0] += value;
                sums[index][1] += weight;
            }
        }
        sums.into_iter()
            .map(|[value, weight]| value / weight)
            .collect()
    }
}

impl Field {
    /// The means on one grid, and the variances on another, which may be coarser.
    /// `on_ground` gives a place's distance offshore, if it lies on the ground.
    pub fn krige(
        &self,
        fine: &Grid<'_>,
        coarse: &Grid<'_>,
        on_ground: &(dyn Fn(Place) -> Option<f64> + Sync),
    ) -> Result<Kriged> {
        let domain = Rect::from_fn(|axis| Interval::spanning(fine.axes[axis].iter().copied()));
        let is_dense = self.soundings > MANY && self.share_on_lines() == 0.0;
        let neighbourhood = if is_dense { NARROW } else { WIDE };
        let mut patches = Vec::new();
        self.halve(
            domain,
            (0..self.sites.len() as u32).collect(),
            neighbourhood.near,
            &mut patches,
        );

        let krige = |Patch { rect, mut sites }: Patch| {
            work::proceed()?;
            let centre = [rect.x.middle(), rect.y.middle()];
            self.levels.choose(
                centre,
                rect.longer_side() / 4.0,
                &neighbourhood.far,
                |_| true,
                &mut sites,
            );

            let covariance = &self.covariance;
            let kriging = Kriging::new(covariance, &self.sites, &sites);
            let mut mean = kriging.mean();
            let means = fine.part(rect, |place, offshore| {
                if offshore.is_nan() {
                    0.0
                } else {
                    mean(covariance.embedded(place, offshore))
                }
            });
            let variances = coarse.part(rect, |place, offshore| {
                kriging.variance(&[covariance.embedded(place, offshore)])
            });
            Ok((
                means,
                variances,
                self.patch_error(&kriging, rect, on_ground),
            ))
        };
        let parts: Vec<(Part, Part, Option<PatchError>)> =
            patches.into_par_iter().map(krige).collect::<Result<_>>()?;

        Ok(Kriged {
            means: fine.blended(parts.iter().map(|(means, ..)| means)),
            variances: coarse.blended(parts.iter().map(|(_, variances, _)| variances)),
            errors: parts.into_iter().filter_map(|(.., error)| error).collect(),
        })
    }

    fn halve(&self, rect: Rect, mut sites: Vec<u32>, most: usize, patches: &mut Vec<Patch>) {
        let reached = widened(rect, REACH);
        sites.retain(|&index| reached.contains(self.sites[index as usize].place));
        if sites.len() <= most || rect.longer_side() < self.levels.cell() {
            sites.truncate(4 * most);
            return patches.push(Patch { rect, sites });
        }

        let axis = usize::from(rect.y.width() > rect.x.width());
        let side = rect[axis];
        for half in [
            Interval::new(side.low, side.middle()),
            Interval::new(side.middle(), side.high),
        ] {
            let half = Rect::from_fn(|own| if own == axis { half } else { rect[own] });
            self.halve(half, sites.clone(), most, patches);
        }
    }

    fn patch_error(
        &self,
        kriging: &Kriging<'_>,
        rect: Rect,
        on_ground: &dyn Fn(Place) -> Option<f64>,
    ) -> Option<PatchError> {
        let share = |index: usize| (index as f64 + 0.5) / PROBES as f64;
        let probes = (0..PROBES * PROBES).map(|k| {
            [
                rect.x.at_share(share(k / PROBES)),
                rect.y.at_share(share(k % PROBES)),
            ]
        });
        let probes: Vec<[f64; 3]> = probes
            .filter_map(|place| Some(self.covariance.embedded(place, on_ground(place)?)))
            .collect();

        let count = probes.len() as f64;
        let some = probes.chunks(1).step_by(PROBES + 1);
        let variance = some
            .clone()
            .map(|probe| kriging.variance(probe))
            .sum::<f64>()
            / some.count() as f64;
        let area = rect.x.width() * rect.y.width() * count / (PROBES * PROBES) as f64;
        (variance > 0.0).then(|| PatchError {
            centre: [rect.x.middle(), rect.y.middle()],
            variance,
            correlated_area: area * kriging.variance(&probes) / variance,
        })
    }
}
