//! Where a shape's grades or tracks cross a threshold: warnings, and the cut of an intuitionistic curve.

use super::bisect::bisect;
use super::edit::Edit;
use super::{Shape, Spline};
use crate::base::number::{self, linspace};
use crate::base::{Interval, Num, Result, Warnings, fail, fault};
use crate::fuzzy::item::GRADE_SLACK;
use crate::fuzzy::treatment::{Grade, cut_margin};
use crate::model::form::Density;

/// Tracks that cross by less than this share of their size only touch.
const TOUCHING: f64 = 1e-10;
/// A piece shorter than this share of the domain is a point where the grades touch the threshold.
const SHORTEST_PIECE: f64 = 1e-9;

/// Warns of a grade that leaves [0, 1], and of tracks of a graph that cross.
pub fn warn_of_overshoot(shape: &Shape, warnings: &mut Warnings) {
    let (Some(spline), Some(data)) = (shape.spline(), shape.provenance.data()) else {
        return;
    };
    let layout = spline.layout();
    if layout.has_grades() {
        for grade in Grade::ALL {
            let margin = |row: &[f64]| grade.of(row).min(1.0 - grade.of(row)) + GRADE_SLACK;
            if let Some(at) = first_violation(spline, margin) {
                let value = grade.of(spline.derivative(&at, &[0, 0]).row());
                return warnings.push(fault!("the {} grade leaves [0, 1] between the data: it is {} at parameter {}", grade.name(), Num(value), number::point(&at);
                    "`bspline`, or degree=1, keeps grades within those of the points"));
            }
        }
    } else if shape.graph && layout.kind.is_fuzzy() {
        let height = |row: &[f64], track: usize| row[layout.track(track).end - 1];
        let last = layout.kind.tracks() - 1;
        let data = data.widened(layout);
        let upward = data
            .rows()
            .map(|row| height(row, last) - height(row, 0))
            .sum::<f64>()
            .signum();
        let slack = TOUCHING
            * data
                .rows()
                .map(|row| height(row, 0).abs())
                .fold(0.0, f64::max);
        let margin = |row: &[f64]| {
            number::extent((0..last).map(|k| upward * (height(row, k + 1) - height(row, k))))[0]
                + slack
        };
        if let Some(at) = first_violation(spline, margin) {
            warnings.push(
                fault!("the tracks cross near {}, so the band between them is no bound", number::point(&at);
                "`envelope` gives the true range"),
            );
        }
    }
}

/// A place where the concave `margin` is negative. A spline is a convex combination of its control
/// points, so only the surroundings of those with a negative margin are searched.
fn first_violation(spline: &Spline, margin: impl Fn(&[f64]) -> f64) -> Option<Vec<f64>> {
    let control = spline.control();
    let around = |axis: usize, index: usize| {
        let basis = spline.axes()[axis].crisp_basis();
        let [start, end] = basis.domain();
        let near = |index: usize| {
            basis
                .greville(index.min(basis.count() - 1))
                .clamp(start, end)
        };
        linspace(
            near(index.saturating_sub(1)),
            near(index + 1),
            if control.len() < 1000 { 33 } else { 5 },
        )
    };
    let mut suspects =
        (0..control.len()).filter(|&i| !spline.shares_basis() || margin(control.row(i)) < 0.0);
    suspects.find_map(|i| {
        let places: Vec<Vec<f64>> = match control.columns {
            None => around(0, i).into_iter().map(|t| vec![t]).collect(),
            Some(n) => around(0, i / n)
                .into_iter()
                .flat_map(|u| around(1, i % n).into_iter().map(move |v| vec![u, v]))
                .collect(),
        };
        let margins = places
            .into_iter()
            .map(|at| (margin(spline.derivative(&at, &[0, 0]).row()), at));
        margins
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(margin, _)| *margin < 0.0)
            .map(|(_, at)| at)
    })
}

/// The pieces of an intuitionistic curve on which μ ≥ α and ν ≤ β.
pub fn cut_pieces(curve: &Shape, alpha: f64, beta: f64) -> Result<Vec<Shape>> {
    if curve.axes() > 1 {
        fail!("the cut of an intuitionistic surface is a region, which is no shape"; "`sample` the surface and cut the points");
    }
    let holds = |t: f64| Ok(cut_margin(curve.at(&[t])?.row(), alpha, beta) >= 0.0);
    let stations = curve.dense_params(
        0,
        Density {
            per_span: 64,
            least: 2048,
            most: 4_000_000,
        },
    );
    let inside: Vec<bool> = curve
        .sample(&[&stations])?
        .rows()
        .map(|row| cut_margin(row, alpha, beta) >= 0.0)
        .collect();
    let [start, end] = curve.domain(0).ends();
    let mut ends = Vec::from_iter(inside[0].then_some(start));
    for i in (1..stations.len()).filter(|&i| inside[i] != inside[i - 1]) {
        ends.push(bisect(stations[i - 1], stations[i], |t| {
            Ok(holds(t)? == inside[i - 1])
        })?);
    }
    ends.extend((ends.len() % 2 == 1).then_some(end));
    let pieces = ends
        .chunks_exact(2)
        .filter(|piece| piece[1] - piece[0] > SHORTEST_PIECE * (end - start));
    pieces
        .map(|piece| curve.edited(Edit::Restrict(0, Interval::new(piece[0], piece[1]))))
        .collect()
}
