//! The model of one survey, and the spline and the band that it gives.

use super::cells::Cells;
use super::field::patches::{Grid, Kriged};
use super::field::{Design, Field, Site};
use super::frame::Trend;
use super::nodes::Nodes;
use super::options::Options;
use super::screening::Groups;
use super::setting::Setting;
use super::shore::{self, Offshore};
use crate::base::number::normal_half_width;
use crate::base::{Interval, Result, buffer};
use crate::fuzzy::Array;
use crate::geo::{Interior, Place};
use crate::model::survey::{Patch, VolumeError};
use crate::spline::Net;
use rayon::prelude::*;

/// The surface may leave the data's range by this share of it.
const OVERSHOOT: f64 = 0.05;
/// Fewer soundings than this in a cell all count for its mean.
const LEAST_TRIMMED: usize = 8;
/// The shore has a site in every so many cells.
const SHORE_CELLS: f64 = 2.0;
/// The spline's misfit at a place is judged at so many sites.
const MISFITS: usize = 4;
/// The share at which the calibration gives a deviation.
const USUAL_COVERAGE: f64 = 0.95;

struct Water {
    interior: Interior,
    offshore: Offshore,
    level: f64,
}

pub struct Bed<'a> {
    points: &'a Array,
    cells: &'a Cells,
    setting: &'a Setting,
    water: Option<Water>,
    trend: Trend,
    field: Field,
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
        let on_shore = |cells: f64| {
            scaled(&shore::along(
                &setting.ground,
                cells * setting.cell * frame.units[0],
            ))
        };
        let ground = scaled(&setting.sample);
        let water = options.shore.as_ref().map(|shore| Water {
            interior: setting.ground.interior(),
            offshore: Offshore::new(&on_shore(0.25), &ground),
            level: shore.level,
        });

        let of_cell = |cell: usize| site(points, cells.members(cell), groups, setting);
        let mut sites: Vec<Site> = (0..cells.len()).into_par_iter().map(of_cell).collect();
        if let Some(Water {
            offshore, level, ..
        }) = &water
        {
            for site in &mut sites {
                site.offshore = offshore.coordinate(offshore.distance(site.place));
            }
            let shore = on_shore(SHORE_CELLS).into_iter().enumerate();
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
        })?;
        Ok(Self {
            points,
            cells,
            setting,
            water,
            trend,
            field,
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

    /// Of a scaled place from the shore: negative on land, and 0 without a shore.
    fn signed_distance(&self, place: Place) -> f64 {
        let Some(water) = &self.water else { return 0.0 };
        let is_wet = water.interior.contains(self.setting.frame.unscaled(place));
        water.offshore.distance(place) * if is_wet { 1.0 } else { -1.0 }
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
                .map(|&distance| self.offshore(distance))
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
                offshore: &offshore(&self.distances(coarse)),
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
            row: row.into(),
            ..site
        }
    }

    /// The squares of the spline's errors at the sites. Kriging knows nothing of the
    /// bounds, or of a spline too coarse to follow it.
    fn misfits(&self, heights: &Net) -> Vec<f64> {
        buffer::build_rows(self.field.sites.len(), 1, |i, out| {
            let Site { place, height, .. } = self.field.sites[i];
            heights.derivative(&self.setting.frame.unscaled(place), &[0, 0], out);
            out[0] = (self.trend.reduced(place, out[0]) - height).powi(2);
        })
    }

    pub fn surface(&self, coverage: f64, limits: Interval) -> Result<Surface> {
        let frame = self.setting.frame;
        let bases = self.setting.bases()?;
        let nodes = Nodes::new(&bases);
        let coarse = nodes.coarse();
        let distances = self.distances(&nodes);
        let kriged = self.krige(&nodes, &distances, &coarse)?;

        let mut control = nodes.control(&bases, kriged.means);
        for (i, height) in control.iter_mut().enumerate() {
            *height = self.height(frame.scaled(nodes.place(i)), *height);
        }
        self.bound(&mut control, &nodes, &distances, limits);
        let heights = Net {
            bases,
            rows: control.into(),
            width: 1,
        };

        let calibration = self
            .field
            .calibration(|site, draw| self.sounding(site, draw));
        let misfits = self.misfits(&heights);
        let normal = normal_half_width(coverage);
        let half_widths = buffer::build_rows(coarse.len(), 1, |i, out| {
            let place = frame.scaled(coarse.place(i));
            let deviation = (kriged.variances[i] + self.field.sounding_variance()).sqrt();
            let misfit = self
                .field
                .nearest(place, MISFITS)
                .map(|site| misfits[site])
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
            .filter(|(_, distance)| **distance < -3.0 * self.setting.span())
        {
            *half_width = 0.0;
        }

        let usual = normal_half_width(USUAL_COVERAGE);
        let patches = kriged.errors.par_iter().map(|error| {
            let half_width =
                calibration.half_width(error.centre, error.variance.sqrt(), USUAL_COVERAGE);
            Patch {
                centre: frame.unscaled(error.centre),
                deviation: self.trend.unit * half_width / usual,
                correlated_area: error.correlated_area * frame.units[0] * frame.units[1],
            }
        });
        let error = VolumeError {
            patches: patches.collect(),
            shared: self.trend.unit * self.field.shared_variance().sqrt(),
            own_spread: 0.0,
        };
        Ok(Surface {
            heights,
            half_widths,
            error,
        })
    }
}
