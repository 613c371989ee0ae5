//! The model of one survey, and the spline and the band that it gives.

use super::cells::Cells;
use super::channel::Channel;
use super::field::patches::{Grid, Kriged};
use super::field::rival::{Bout, Facets};
use super::field::{Design, Field, Site};
use super::frame::Trend;
use super::nodes::{self, Nodes};
use super::options::Options;
use super::screening::Groups;
use super::setting::Setting;
use super::shore::{self, Offshore};
use crate::base::number::normal_half_width;
use crate::base::parallel::InParallel;
use crate::base::{Interval, Result, buffer};
use crate::fuzzy::Array;
use crate::geo::neighbours::Tree;
use crate::geo::{Interior, Place};
use crate::model::survey::{Patch, VolumeError};
use crate::spline::{Basis, Net};
use rayon::prelude::*;

/// The surface may leave the data's range by this share of it.
const OVERSHOOT: f64 = 0.05;
/// A misfit of more than so many deviations is relief that the field has smoothed away,
const UNEXPLAINED: f64 = 3.0;
/// and the spline is pulled back to within so many.
const SLACK: f64 = 2.0;
/// The noise at a site is judged by the least misfits of so many, since a kerb spoils the rest.
const AROUND: usize = 30;
/// A run that is left out doubles the gap, and so about doubles the error in it.
const RUNS_KEPT: f64 = 0.25;
/// Fewer soundings than this in a cell all count for its mean.
const LEAST_TRIMMED: usize = 8;
/// The shore has a site in every so many cells.
const SHORE_CELLS: f64 = 2.0;
/// A cubic that rounds off the shore's crease lies s·h·7/30 too deep there, for a slope s and a
/// span h, and holds s·h²/12 too much: as much as a strip of that depth, so many spans wide.
const ROUNDED_SPANS: f64 = 5.0 / 14.0;
/// The spline's misfit at a place is judged at so many sites.
const MISFITS: usize = 4;
/// A control point so many spans inland no longer acts on the water.
const LAND: f64 = 3.0;
/// The share at which the calibration gives a deviation.
const USUAL_COVERAGE: f64 = 0.95;

struct Water {
    interior: Interior,
    offshore: Offshore,
    /// Scaled places along the parts of the edge that are no shore.
    walls: Tree,
    level: f64,
}

pub struct Bed<'a> {
    points: &'a Array,
    cells: &'a Cells,
    setting: &'a Setting,
    water: Option<Water>,
    trend: Trend,
    field: Field,
    channel: Option<Channel>,
    /// How much shorter a step along the channel counts than one across it.
    squeeze: f64,
    bouts: Vec<Bout>,
    /// That of triangulation in the surface; the rest is kriging's.
    share: f64,
    /// Whether it may be as rough as the points are. A script can ask for less.
    honours_points: bool,
}

/// A spline of heights with a half-width for each of its control points.
pub struct Surface {
    pub heights: Net,
    pub half_widths: Vec<f64>,
    pub error: VolumeError,
}

/// From the mean of a cell's middle half, by height.
fn site(points: &Array, members: &[u32], groups: &Groups<'_>, setting: &Setting) -> Site {
    let point = |&i: &u32| {
        let [x, y] = points.place(i as usize);
        [x, y, points.height(i as usize)]
    };
    let mut all: Vec<[f64; 3]> = members.iter().map(point).collect();
    let quarter = if all.len() >= LEAST_TRIMMED {
        all.len() / 4
    } else {
        0
    };
    let mut middle = &mut all[..];
    if quarter > 0 {
        let by_height = |a: &[f64; 3], b: &[f64; 3]| a[2].total_cmp(&b[2]);
        middle = middle
            .select_nth_unstable_by(members.len() - quarter, by_height)
            .0;
        middle = middle.select_nth_unstable_by(quarter - 1, by_height).2;
    }

    // Measured from one of them, equal numbers have exactly their own mean.
    let mean = |axis: usize| {
        let shifts = middle.iter().map(|point| point[axis] - middle[0][axis]);
        middle[0][axis] + shifts.sum::<f64>() / middle.len() as f64
    };
    Site {
        place: setting.frame.scaled([mean(0), mean(1)]),
        offshore: 0.0,
        height: mean(2),
        pings: members.len() as f64,
        row: members[members.len() / 2].into(),
        group: groups.of(members[0] as usize),
    }
}

/// A sounding that the spline misses by more than its noise allows.
struct Unexplained {
    index: usize,
    misfit: f64,
    allowed: f64,
}

impl<'a> Bed<'a> {
    pub fn fit(
        points: &'a Array,
        cells: &'a Cells,
        groups: &Groups<'_>,
        setting: &'a Setting,
        options: &Options,
    ) -> Result<Self> {
        let frame = setting.frame;
        let scaled = |places: &[Place]| {
            places
                .iter()
                .map(|&place| frame.scaled(place))
                .collect::<Vec<Place>>()
        };
        let walls = options.shore.as_ref().map_or(&[][..], |shore| &shore.walls);
        let edge = |cells: f64| {
            let (on_walls, on_shore) = shore::parted(
                &setting.ground,
                walls,
                cells * setting.cell * frame.units[0],
            );
            (scaled(&on_walls), scaled(&on_shore))
        };
        let ground = scaled(&setting.sample);
        let water = options.shore.as_ref().map(|shore| {
            let (on_walls, on_shore) = edge(0.25);
            Water {
                interior: setting.ground.interior(),
                offshore: Offshore::new(&on_shore, &ground),
                walls: Tree::new(on_walls.into_iter()),
                level: shore.level,
            }
        });

        let of_cell = |cell: usize| site(points, cells.members(cell), groups, setting);
        let mut sites: Vec<Site> = (0..cells.len()).map_in_parallel(of_cell);
        if let Some(Water {
            offshore, level, ..
        }) = &water
        {
            for site in &mut sites {
                site.offshore = offshore.coordinate(offshore.distance(site.place));
            }
            let shore = edge(SHORE_CELLS).1.into_iter().enumerate();
            sites.extend(shore.map(|(index, place)| Site::apart(place, 0.0, *level, index)));
        }

        let is_near = |site: &&Site| setting.bounds.contains(frame.unscaled(site.place));
        let near: Vec<(Place, f64)> = sites
            .iter()
            .filter(is_near)
            .map(|site| (site.place, site.height))
            .collect();
        let mut trend = Trend::new(&near);
        trend.cover(sites.iter().map(|site| (site.place, site.height)));
        for site in &mut sites {
            site.height = trend.reduced(site.place, site.height);
        }

        let field = Field::fit(Design {
            sites,
            soundings: cells.len(),
            groups: groups.len(),
            cell: setting.cell,
            ground,
            smoothing: options
                .smoothing
                .map(|distance| (distance / frame.units[0]).min(10.0)),
            noise: options.noise.map(|noise| {
                if trend.unit > 0.0 {
                    (noise / trend.unit).min(1e6)
                } else {
                    0.0
                }
            }),
        })?;

        let channel = options
            .along
            .as_ref()
            .map(|line| Channel::new(&scaled(line)));
        let mut bed = Self {
            channel: channel.transpose().map_err(|fault| fault.blame("along"))?,
            squeeze: if water.is_some() {
                field.gap_over_step().max(1.0)
            } else {
                1.0
            },
            bouts: Vec::new(),
            share: 0.0,
            honours_points: options.smoothing.is_none() && options.cells.is_none(),
            points,
            cells,
            setting,
            water,
            trend,
            field,
        };
        bed.bouts = bed.field.bouts(&|place| bed.charted(place));
        if bed.honours_points {
            let is_untried = bed.channel.is_some() && bed.bouts.is_empty();
            bed.share = if is_untried {
                1.0
            } else {
                bed.field.share_of_triangles(&bed.bouts)
            };
        }
        Ok(bed)
    }

    /// Where triangles are laid out: along the channel and across it, if there is one.
    fn charted(&self, place: Place) -> Place {
        self.channel.as_ref().map_or(place, |channel| {
            let [along, across] = channel.local(place);
            [along / self.squeeze, across]
        })
    }

    /// The deviation of one sounding.
    pub fn noise(&self) -> f64 {
        self.trend.unit * self.field.sounding_variance().sqrt()
    }

    /// The mean miss of left-out points, and that of triangulation alone. None if too few were.
    pub fn misses(&self) -> Option<[f64; 2]> {
        (!self.bouts.is_empty()).then(|| {
            [self.share, 1.0].map(|share| self.trend.unit * self.field.miss(&self.bouts, share))
        })
    }

    /// How far each group lies above the first.
    pub fn offsets(&self) -> Vec<f64> {
        self.field
            .offsets
            .iter()
            .map(|offset| offset * self.trend.unit + 0.0)
            .collect()
    }

    /// The distance of a scaled place from the shore: negative on land, and 0 without a shore.
    fn signed_distance(&self, place: Place) -> f64 {
        let Some(water) = &self.water else { return 0.0 };
        let is_wet = water.interior.contains(self.setting.frame.unscaled(place));
        let distance = water.offshore.distance(place);
        let is_behind_wall = || {
            water
                .walls
                .nearest(place, 1, |_| true)
                .iter()
                .any(|(own, _)| own < distance || distance == 0.0)
        };
        if is_wet || is_behind_wall() {
            distance
        } else {
            -distance
        }
    }

    fn offshore(&self, signed_distance: f64) -> f64 {
        self.water
            .as_ref()
            .map_or(0.0, |water| water.offshore.coordinate(signed_distance))
    }

    fn distances(&self, nodes: &Nodes) -> Vec<f64> {
        buffer::build_rows(nodes.len(), 1, |i, out| {
            out[0] = self.signed_distance(self.setting.frame.scaled(nodes.place(i)))
        })
    }

    fn krige(&self, fine: &Nodes, distances: &[f64], coarse: &Nodes) -> Result<Kriged> {
        let frame = self.setting.frame;
        let axes = |nodes: &Nodes| {
            [0, 1].map(|axis| {
                nodes.axes[axis]
                    .iter()
                    .map(|&at| frame.along(axis, at))
                    .collect()
            })
        };
        let offshore = |distances: &[f64]| {
            distances
                .iter()
                .map(|&distance| {
                    if distance < -LAND * self.setting.span() {
                        f64::NAN
                    } else {
                        self.offshore(distance)
                    }
                })
                .collect::<Vec<f64>>()
        };

        let interior = self.setting.ground.interior();
        let on_ground = |place: Place| {
            interior
                .contains(frame.unscaled(place))
                .then(|| self.offshore(self.signed_distance(place)))
        };
        self.field.krige(
            &Grid {
                axes: axes(fine),
                offshore: &offshore(distances),
            },
            &Grid {
                axes: axes(coarse),
                offshore: &self
                    .distances(coarse)
                    .iter()
                    .map(|&distance| self.offshore(distance))
                    .collect::<Vec<f64>>(),
            },
            &on_ground,
        )
    }

    fn height(&self, place: Place, reduced: f64) -> f64 {
        self.trend.at(place) + self.trend.unit * reduced
    }

    /// Holding the control points within bounds holds the whole spline within them.
    fn bound(&self, control: &mut [f64], nodes: &Nodes, distances: &[f64], limits: Interval) {
        let range = Interval::spanning(
            self.field
                .sites
                .iter()
                .map(|site| self.height(site.place, site.height)),
        );
        let range = range.padded(OVERSHOOT * range.width());
        for (i, height) in control.iter_mut().enumerate() {
            let run_on = self.trend.beyond(self.setting.frame.scaled(nodes.place(i)));
            *height = match &self.water {
                Some(water) if distances[i] < 0.0 => water.level,
                _ => height.clamp(range.low + run_on.min(0.0), range.high + run_on.max(0.0)),
            };
            *height = limits.clamp(*height);
        }
    }

    /// One of a site's own soundings, as a site.
    fn sounding(&self, site: usize, draw: u64) -> Site {
        let members = self.cells.members(site);
        let row = members[draw as usize % members.len()];
        let site = self.field.sites[site];

        let place = self.setting.frame.scaled(self.points.place(row as usize));
        let height = self.trend.reduced(place, self.points.height(row as usize));
        let offshore = self.offshore(self.signed_distance(place));
        Site {
            place,
            offshore,
            height: height - self.field.offsets[site.group],
            pings: 1.0,
            row: if self.field.is_renumbered {
                site.row
            } else {
                row.into()
            },
            ..site
        }
    }

    /// From the reduced heights at the nodes.
    fn spline(
        &self,
        bases: &[Basis],
        nodes: &Nodes,
        distances: &[f64],
        means: &[f64],
        limits: Interval,
    ) -> Net {
        let mut control = nodes.control(bases, means.to_vec());
        for (i, height) in control.iter_mut().enumerate() {
            *height = self.height(self.setting.frame.scaled(nodes.place(i)), *height);
        }
        self.bound(&mut control, nodes, distances, limits);
        Net {
            bases: bases.to_vec(),
            rows: control.into(),
            width: 1,
        }
    }

    /// How far each site lies above the spline, in reduced heights.
    fn misfits(&self, heights: &Net) -> Vec<f64> {
        buffer::build_rows(self.field.sites.len(), 1, |i, out| {
            let Site { place, height, .. } = self.field.sites[i];
            heights.derivative(&self.setting.frame.unscaled(place), &[0, 0], out);
            out[0] = height - self.trend.reduced(place, out[0]);
        })
    }

    /// The soundings whose misfits are more than so many `deviations` of their noise, each with
    /// its misfit and that bound.
    fn unexplained(&self, heights: &Net, deviations: f64) -> Vec<Unexplained> {
        let misfits = self.misfits(heights);
        let least = deviations * self.field.sounding_variance().sqrt();
        let judged = |index: usize| {
            let misfit = misfits[index];
            // The noise may be larger here: all around, or between soundings too close for a cubic to part.
            let around = self.field.nearest(self.field.sites[index].place, AROUND);
            let mut sizes: Vec<f64> = around.map(|other| misfits[other].abs()).collect();
            sizes.sort_by(f64::total_cmp);
            let allowed = least.max(deviations * sizes[sizes.len() / 5] / normal_half_width(0.25));
            let discord = self.field.discord(index, 3.0 * self.setting.cell);
            (misfit.abs() > allowed.max(discord)).then_some(Unexplained {
                index,
                misfit,
                allowed,
            })
        };
        let suspects = (0..self.field.soundings)
            .into_par_iter()
            .filter(|&index| self.honours_points && misfits[index].abs() > least);
        suspects.filter_map(judged).collect()
    }

    /// The part of each site's misfit that its noise cannot explain. One roughness for
    /// the whole field smooths away a kerb on level ground.
    fn corrections(&self, heights: &Net) -> Vec<f64> {
        let mut corrections = vec![0.0; self.field.sites.len()];
        for Unexplained {
            index,
            misfit,
            allowed,
        } in self.unexplained(heights, UNEXPLAINED)
        {
            corrections[index] = misfit - allowed * allowed / misfit;
        }
        corrections
    }

    /// The mean depth that the spline adds by rounding off the shore, which no count of soundings
    /// averages out.
    fn rounding_of_shore(&self, misfits: &[f64]) -> f64 {
        let Setting {
            cell,
            frame,
            ground,
            ..
        } = self.setting;
        let depths: f64 = misfits[self.field.soundings..].iter().sum();
        let strip = SHORE_CELLS * cell * ROUNDED_SPANS * self.setting.span();
        depths * strip * frame.units[0] * frame.units[1] / ground.area()
    }

    pub fn surface(&self, coverage: f64, limits: Interval, is_exact: bool) -> Result<Surface> {
        let frame = self.setting.frame;
        let bases = self.setting.bases()?;
        let nodes = Nodes::new(&bases);
        let coarse = nodes.coarse();
        let distances = self.distances(&nodes);
        let kriged = self.krige(&nodes, &distances, &coarse)?;

        let mut means = kriged.means;
        let mut heights = self.spline(&bases, &nodes, &distances, &means, limits);

        // Triangles take their share, and carry whatever else the field has smoothed away.
        let corrections = self.corrections(&heights);
        let chart = |place: Place| self.charted(place);
        let is_needed = self.share > 0.0 || corrections.iter().any(|&correction| correction != 0.0);
        let target = |(site, correction): (&Site, f64)| {
            (
                site.place,
                self.share * site.height + (1.0 - self.share) * correction,
            )
        };
        if let Some(facets) = is_needed
            .then(|| Facets::new(self.field.sites.iter().zip(corrections).map(target), &chart))
            .flatten()
        {
            means
                .par_iter_mut()
                .enumerate()
                .filter(|&(i, _)| distances[i] >= 0.0)
                .for_each(|(i, mean)| {
                    *mean = (1.0 - self.share) * *mean
                        + facets.at(chart(frame.scaled(nodes.place(i)))).0;
                });
            heights = self.spline(&bases, &nodes, &distances, &means, limits);
        }

        // A spline rounds off creases, so at last it is pulled back to the points themselves.
        let mut control = heights.rows.to_vec();
        if is_exact {
            let counted = (0..self.points.len()).filter(|&index| self.setting.counts(index));
            let points: Vec<(Place, f64)> = counted
                .map(|index| (self.points.place(index), self.points.height(index)))
                .collect();
            nodes::meet(&bases, &mut control, &points, 0.0, limits)?;
        } else if self.honours_points {
            let allowed = SLACK * self.field.sounding_variance().sqrt();
            let missed = self
                .unexplained(&heights, SLACK)
                .into_iter()
                .map(|missed| &self.field.sites[missed.index]);
            let points: Vec<(Place, f64)> = missed
                .map(|site| {
                    (
                        frame.unscaled(site.place),
                        self.height(site.place, site.height),
                    )
                })
                .collect();
            nodes::meet(
                &bases,
                &mut control,
                &points,
                self.trend.unit * allowed,
                limits,
            )?;
        }
        heights.rows = control.into();

        let calibration = self.field.calibration(
            |site, draw| self.sounding(site, draw),
            &self.bouts,
            self.share,
        );
        let gain = self.field.gain(&self.bouts, self.share);
        let misfits = self.misfits(&heights);
        let normal = normal_half_width(coverage);
        let half_widths = buffer::build_rows(coarse.len(), 1, |i, out| {
            let place = frame.scaled(coarse.place(i));
            let deviation = (gain * kriged.variances[i] + self.field.sounding_variance()).sqrt();
            let misfit = self
                .field
                .nearest(place, MISFITS)
                .map(|site| misfits[site].powi(2))
                .sum::<f64>()
                / MISFITS as f64;
            out[0] = self.trend.unit
                * calibration
                    .half_width(place, deviation, coverage)
                    .max(normal * misfit.sqrt());
        });

        // The land is level, but for the control points that still act on the water.
        let mut half_widths = nodes.interpolated(&coarse, &half_widths, 1);
        for (half_width, _) in half_widths
            .iter_mut()
            .zip(&distances)
            .filter(|(_, distance)| **distance < -LAND * self.setting.span())
        {
            *half_width = 0.0;
        }

        let usual = normal_half_width(USUAL_COVERAGE);
        let patches = kriged.errors.par_iter().map(|error| {
            let half_width = calibration.half_width(
                error.centre,
                (gain * error.variance).sqrt(),
                USUAL_COVERAGE,
            );
            Patch {
                centre: frame.unscaled(error.centre),
                deviation: self.trend.unit * half_width / usual,
                correlated_area: error.correlated_area * frame.units[0] * frame.units[1],
            }
        });
        let shared_variance = self.field.shared_variance()
            + RUNS_KEPT * self.field.variance_of_runs(&self.bouts, self.share)
            + self.rounding_of_shore(&misfits).powi(2);
        let error = VolumeError {
            patches: patches.collect(),
            shared: self.trend.unit * shared_variance.sqrt(),
            own_spread: 0.0,
        };
        Ok(Surface {
            heights,
            half_widths,
            error,
        })
    }
}
