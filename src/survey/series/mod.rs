//! A fitted y(x) with a band.

mod evidence;
mod width;

use super::band::Band;
use crate::base::number::extent;
use crate::base::{Interval, Result, fail};
use crate::fuzzy::Array;
use crate::geo::neighbours::Tree;
use crate::geo::stations::stations;
use crate::model::recipe::Solution;
use crate::model::{Provenance, Shape};
use crate::spline::least_squares::Normal;
use crate::spline::net::sample_curve;
use crate::spline::{Basis, Net};
use evidence::{Evidence, HeldOut};

/// A gap is this many times the mean spacing.
const GAP: f64 = 8.0;
const FITS: usize = 3;

/// A series with a gap, cut into stretches about as long, which are left out in turn.
struct Stretches<'a> {
    xs: &'a [f64],
    length: f64,
    /// The number of the first of their fits.
    first_fit: usize,
}

impl<'a> Stretches<'a> {
    fn new(xs: &'a [f64], stations: usize) -> Option<Self> {
        let gap = extent(xs.windows(2).map(|pair| pair[1] - pair[0]))[1];
        let rest = xs[xs.len() - 1] - xs[0] - gap;
        (gap > GAP * rest / stations as f64).then_some(Self {
            xs,
            length: gap.min(rest / FITS as f64),
            first_fit: stations,
        })
    }

    fn fit_of(&self, index: usize) -> usize {
        self.first_fit + ((self.xs[index] - self.xs[0]) / self.length) as usize % FITS
    }

    /// None from a fit that is undetermined without its stretches.
    fn misses(&self, data: &Array, basis: &Basis, strength: f64) -> Vec<HeldOut> {
        let of_fit = |fit: usize| {
            let (away, kept): (Vec<usize>, Vec<usize>) =
                (0..data.len()).partition(|&i| self.fit_of(i) == fit);
            let (xs, ys): (Vec<f64>, Vec<f64>) =
                kept.iter().map(|&i| (self.xs[i], data.crisp(i)[1])).unzip();
            xs.first()?;
            let control = Normal::new(basis.clone(), xs.into(), false)
                .system(strength)
                .ok()?
                .solve(&ys, 1);
            let found = sample_curve(
                basis,
                &control,
                1,
                &away.iter().map(|&i| self.xs[i]).collect::<Vec<f64>>(),
            );
            Some(away.into_iter().zip(found).map(move |(index, y)| HeldOut {
                index,
                fit,
                miss: data.crisp(index)[1] - y,
            }))
        };
        (self.first_fit..self.first_fit + FITS)
            .filter_map(of_fit)
            .flatten()
            .collect()
    }
}

/// A fitted y(x) whose tracks are a band that holds the share `coverage` of unseen points.
pub fn with_band(fitted: &Shape, coverage: f64) -> Result<Shape> {
    let (layout, spline) = (fitted.layout(), fitted.need_spline()?);
    let suits = fitted.graph
        && fitted.axes() == 1
        && layout.dim() == 2
        && !layout.has_grades()
        && spline.shares_basis();
    let Some(Solution {
        data,
        params,
        recipe,
    }) = fitted.provenance.solution().filter(|_| suits)
    else {
        fail!("`coverage` needs y as a function of x: a list of 2D points, params=\"x\" and crisp knots"; "`fit_surface` gives 3D points a band");
    };
    let basis = spline.axes()[0].crisp_basis().clone();
    let normal = Normal::new(basis.clone(), params[0].clone(), false);
    let strength = recipe.steps[0].smoothing.unwrap_or(0.0);
    let leverages = normal.leverages(&normal.system(strength)?);
    let heights = Net {
        bases: vec![basis],
        rows: spline
            .control()
            .crisps()
            .map(|point| point.height())
            .collect::<Vec<f64>>()
            .into(),
        width: 1,
    };
    let fitted_heights = heights.sample(&[&params[0]]);
    let sites: Vec<[f64; 2]> = data.crisps().map(|point| [point[0], 0.0]).collect();
    let tree = Tree::new(sites.iter().copied());
    let stations = stations(&sites, &tree);
    // A linear fit's miss with a station left out follows from its leverage, with no refitting.
    let residual = |i: usize| data.crisp(i)[1] - fitted_heights[i];
    let mut sums = vec![(0.0, 0.0); stations.count];
    for (i, &station) in stations.of_points.iter().enumerate() {
        let (leverage, pull) = &mut sums[station as usize];
        (*leverage, *pull) = (*leverage + leverages[i], *pull + leverages[i] * residual(i));
    }
    let held_out = |(index, &station): (usize, &u32)| {
        let (leverage, pull) = sums[station as usize];
        (leverage < 1.0 - 1e-6).then(|| HeldOut {
            index,
            fit: station as usize,
            miss: residual(index) + pull / (1.0 - leverage),
        })
    };
    let held_out: Vec<HeldOut> = stations
        .of_points
        .iter()
        .enumerate()
        .filter_map(held_out)
        .collect();
    if held_out.len() < 2 {
        fail!("this fit passes through its points, which leaves no scatter to set a band from"; "use fewer control points or more data");
    }
    let station = &|i: usize| stations.of_points[i];
    let stretches = Stretches::new(&params[0], stations.count);
    let in_tiles = stretches
        .iter()
        .flat_map(|stretches| stretches.misses(data, &heights.bases[0], strength))
        .collect();
    let lacks = &|fit: usize, i: usize| {
        fit == station(i) as usize
            || stretches
                .as_ref()
                .is_some_and(|stretches| stretches.fit_of(i) == fit)
    };
    let half_widths = width::half_widths(
        &heights,
        &Evidence {
            data,
            sites,
            tree,
            alone: held_out,
            in_tiles,
            station,
            lacks,
        },
        coverage,
    )?;
    let mut band = Band::new(&heights, data, &half_widths)?;
    if coverage == 1.0 {
        band.enclose_all();
    }
    let spline = band.spline(Interval::new(f64::MIN, f64::MAX))?;
    let provenance = Provenance::Banded {
        data: data.clone(),
        params: params.clone(),
    };
    Ok(Shape::new(spline, provenance).with_graph(true))
}
