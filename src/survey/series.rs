//! A fitted y(x) with a band, calibrated as a survey's is.

use super::band::Band;
use super::calibration::{Calibration, Error, MOST_TRIALS};
use super::gaps::{self, Series};
use super::nodes::Nodes;
use crate::base::{Interval, Result, buffer, fail};
use crate::geo::Place;
use crate::geo::neighbours::Tree;
use crate::geo::stations::stations;
use crate::model::recipe::Solution;
use crate::model::{Provenance, Shape};
use crate::spline::Net;
use crate::spline::least_squares::Normal;

/// A station with more leverage than this decides the fit there alone.
const MOST_LEVERAGE: f64 = 1.0 - 1e-6;

/// The points of a series, and what a fit makes of each.
struct Fitted {
    places: Vec<Place>,
    residuals: Vec<f64>,
    precisions: Vec<f64>,
    variances: Vec<f64>,
}

impl Fitted {
    /// The error at each point when its station is left out. For a linear fit that
    /// follows from the leverages, with no refitting.
    fn errors(&self, tree: &Tree) -> Vec<Error> {
        let stations = stations(&self.places, tree);
        let station = |i: usize| stations.of_points[i] as usize;

        let mut leverages = vec![0.0; stations.count];
        let mut pulls = vec![0.0; stations.count];
        for i in 0..self.places.len() {
            let leverage = self.precisions[i] * self.variances[i];
            leverages[station(i)] += leverage;
            pulls[station(i)] += leverage * self.residuals[i];
        }

        let error = |i: usize| {
            let spare = 1.0 - leverages[station(i)];
            let miss = self.residuals[i] + pulls[station(i)] / spare;
            let deviation = (1.0 / self.precisions[i] + self.variances[i] / spare).sqrt();
            let nearest = tree.nearest(self.places[i], 1, |other| station(other) != station(i));
            Error {
                place: self.places[i],
                gap: nearest.iter().map(|(distance, _)| distance).sum(),
                deviation,
                size: miss.abs() / deviation,
            }
        };
        let tried = (0..self.places.len()).step_by(self.places.len().div_ceil(MOST_TRIALS));
        tried
            .filter(|&i| leverages[station(i)] < MOST_LEVERAGE)
            .map(error)
            .collect()
    }
}

/// A fitted y(x) whose tracks are a band that holds the share `coverage` of unseen points.
pub fn with_band(fitted: &Shape, coverage: f64) -> Result<Shape> {
    let layout = fitted.layout();
    let spline = fitted.need_spline()?;
    let is_series = fitted.graph && fitted.axes() == 1 && layout.dim() == 2;
    let suits = is_series && !layout.has_grades() && spline.shares_basis();
    let Some(solution) = fitted.provenance.solution().filter(|_| suits) else {
        fail!(
            "`coverage` needs y as a function of x: a list of 2D points, params=\"x\" and crisp \
             knots";
            "`fit_surface` gives 3D points a band"
        );
    };

    let control: Vec<f64> = spline
        .control()
        .crisps()
        .map(|point| point.height())
        .collect();
    let heights = Net {
        bases: vec![spline.axes()[0].crisp_basis().clone()],
        rows: control.into(),
        width: 1,
    };
    let half_widths = half_widths(&heights, solution, coverage)?;
    let mut band = Band::new(&heights, &solution.data, &half_widths)?;
    if coverage == 1.0 {
        band.enclose_all();
    }

    let spline = band.spline(Interval::new(f64::MIN, f64::MAX))?;
    let provenance = Provenance::Banded {
        data: solution.data.clone(),
        params: solution.params.clone(),
    };
    Ok(Shape::new(spline, provenance).with_graph(true))
}

/// At each control point of `heights`.
fn half_widths(heights: &Net, solution: &Solution, coverage: f64) -> Result<Vec<f64>> {
    let Solution {
        data,
        params,
        recipe,
    } = solution;
    let xs = &params[0];
    let normal = Normal::new(
        heights.bases[0].clone(),
        xs.clone(),
        recipe.precisions.clone(),
        false,
    );
    let strength = recipe.steps[0].smoothing.unwrap_or(0.0);
    let system = normal.system(strength)?;

    let fitted_heights = heights.sample(&[xs]);
    let precision = |i: usize| recipe.precisions.as_ref().map_or(1.0, |all| all[i]);
    let fitted = Fitted {
        places: xs.iter().map(|&x| [x, 0.0]).collect(),
        residuals: (0..xs.len())
            .map(|i| data.height(i) - fitted_heights[i])
            .collect(),
        precisions: (0..xs.len()).map(precision).collect(),
        variances: normal.variances(&system, xs),
    };
    let errors = fitted.errors(&Tree::new(fitted.places.iter().copied()));
    if errors.len() < 2 {
        fail!(
            "this fit passes through its points, which leaves no scatter to set a band from";
            "use fewer control points or more data"
        );
    }

    // Far from all data the model means little; the whole relief is bound enough,
    // counted from wherever the fit has swung to.
    let relief = data.extent(1);
    let misses = errors.iter().map(|error| error.size * error.deviation);
    let widest = misses.fold(relief.width(), f64::max);

    let calibration = Calibration::new(errors, 0.0);
    let nodes = Nodes::new(&heights.bases);
    let variances = normal.variances(&system, &nodes.axes[0]);
    let next = |x: f64| xs.partition_point(|&own| own < x).min(xs.len() - 1);
    let half_width = |x: f64, variance: f64| {
        // An unseen point is taken to be as precise as the next one.
        let deviation = (1.0 / precision(next(x)) + variance.max(0.0)).sqrt();
        calibration.half_width([x, 0.0], deviation, coverage)
    };

    let mut added = vec![0.0; nodes.len()];
    if let gaps @ [_, ..] = &gaps::gaps(&heights.bases[0], xs)[..] {
        let series = Series {
            basis: &heights.bases[0],
            strength,
            xs,
            heights: (0..xs.len()).map(|i| data.height(i)).collect(),
            precisions: &fitted.precisions,
            half_widths: buffer::build_rows(xs.len(), 1, |i, out| {
                out[0] = half_width(xs[i], fitted.variances[i])
            }),
        };
        added = series.widening(gaps, coverage)?;
    }

    Ok(buffer::build_rows(nodes.len(), 1, |i, out| {
        let swing = (heights.rows[i] - relief.clamp(heights.rows[i])).abs();
        let x = nodes.place(i)[0];

        // The model's own growth in a gap is part of what the arch measures.
        let beside_data = half_width(x, variances[i].min(fitted.variances[next(x)]));
        out[0] = half_width(x, variances[i])
            .max(beside_data + added[i])
            .min(widest + swing);
    }))
}
