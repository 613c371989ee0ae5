//! A fitted y(x) with a band.

use super::band::{Evidence, banded};
use super::neighbours::Tree;
use super::places;
use super::stations::stations;
use crate::base::{Result, fail};
use crate::model::{Shape, Source};
use crate::spline::Net;
use crate::spline::least_squares::Normal;
use crate::spline::scattered::HeldOut;

/// A fitted y(x) whose tracks are a band that holds the share `coverage` of unseen points.
pub fn with_band(fitted: &Shape, coverage: f64) -> Result<Shape> {
    let (layout, spline) = (fitted.layout(), fitted.need_spline()?);
    let suits = fitted.graph
        && fitted.axes() == 1
        && layout.dim() == 2
        && !layout.has_grades()
        && spline.shares_basis();
    let Some(Source { data, params, recipe: Some(recipe), .. }) = fitted.source.as_ref().filter(|_| suits)
    else {
        fail!("`coverage` needs y as a function of x: a list of 2D points, params=\"x\" and crisp knots"; "`fit_surface` gives 3D points a band");
    };
    let basis = spline.axes()[0].crisp_basis().clone();
    let normal = Normal::new(basis.clone(), params[0].clone(), false);
    let leverages = normal.leverages(&normal.system(recipe.steps[0].smoothing.unwrap_or(0.0))?);
    let heights = Net {
        bases: vec![basis],
        rows: spline.control().channel(layout.crisp().end - 1).collect::<Vec<f64>>().into(),
        width: 1,
    };
    let fitted_heights = heights.sample(&[&params[0]]);
    let sites = places(data);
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
    let held_out: Vec<HeldOut> = stations.of_points.iter().enumerate().filter_map(held_out).collect();
    if held_out.len() < 2 {
        fail!("this fit passes through its points, which leaves no scatter to set a band from"; "use fewer control points or more data");
    }
    let station = &|i: usize| stations.of_points[i];
    let lacks = &|fit: usize, i: usize| fit == station(i) as usize;
    let spline = banded(
        &heights,
        &Evidence { data, sites, tree, alone: held_out, in_tiles: Vec::new(), station, lacks },
        coverage,
    )?;
    Ok(Shape { source: Some(Source::new(data.clone(), params.clone(), None)), graph: true, ..spline.into() })
}
