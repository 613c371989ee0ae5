//! Where a shape's grades or tracks cross a threshold: warnings, and the cut of
//! a graded curve.

use super::edit::Edit;
use super::form::Density;
use super::{Shape, Spline};
use crate::base::bisect::bisect;
use crate::base::number::{self, linspace};
use crate::base::{Fault, Interval, Num, Result, Warnings, fail, fault};
use crate::fuzzy::definition::Grading;
use crate::fuzzy::grading::{GRADE_SLACK, Levels};
use crate::fuzzy::{Array, Reading};

/// Tracks that cross by less than this share of their size only touch.
const TOUCHING: f64 = 1e-10;
/// A piece shorter than this share of the domain is a point where the grades
/// touch the threshold.
const SHORTEST_PIECE: f64 = 1e-9;
const PROBES: Density = Density {
    per_span: 64,
    least: 2048,
    most: 4_000_000,
};

/// Warns of grades that break their rule, and of tracks of a graph that cross.
pub fn warn_of_overshoot(shape: &Shape, warnings: &mut Warnings) {
    let (Some(spline), Some(data)) = (shape.spline(), shape.provenance.data()) else {
        return;
    };

    let kind = spline.layout().kind;
    if let Some(grading) = kind.grading() {
        let hint = "`bspline`, or degree=1, keeps grades within those of the points";
        warnings.extend(broken_rule(spline, grading).map(|fault| fault.hint(hint)));
    } else if shape.graph && kind.is_fuzzy() {
        warnings.extend(crossing_tracks(spline, data));
    }
}

fn broken_rule(spline: &Spline, grading: &'static Grading) -> Option<Fault> {
    let layout = spline.layout();
    let grades_at = |at: &[f64]| spline.derivative(at, &[0, 0]).grades().to_vec();

    for (index, grade) in grading
        .all()
        .enumerate()
        .filter(|(index, _)| grading.is_linear(*index))
    {
        let margin = |row: &[f64]| {
            let value = grading.value(index, layout.grades(row));
            value.min(1.0 - value) + GRADE_SLACK
        };
        if let Some(at) = first_violation(spline, margin) {
            return Some(fault!(
                "the {} grade leaves [0, 1] between the data: it is {} at parameter {}",
                grade.field,
                Num(grading.value(index, &grades_at(&at))),
                number::point(&at)
            ));
        }
    }

    let at = first_violation(spline, |row| grading.room(layout.grades(row)) + GRADE_SLACK)?;
    Some(fault!(
        "{} exceeds {} between the data: it is {} at parameter {}, where π counts as 0",
        grading.formula(),
        Num(grading.most),
        Num(grading.most - grading.room(&grades_at(&at))),
        number::point(&at)
    ))
}

fn crossing_tracks(spline: &Spline, data: &Array) -> Option<Fault> {
    let layout = spline.layout();
    let height = |row: &[f64], track: usize| row[layout.track(track).end - 1];
    let last = layout.kind.tracks() - 1;

    let data = data.widened(layout);
    let rise: f64 = data
        .rows()
        .map(|row| height(row, last) - height(row, 0))
        .sum();
    let size = Interval::spanning(data.rows().map(|row| height(row, 0))).magnitude();

    let margin = |row: &[f64]| {
        let gaps =
            (0..last).map(|track| rise.signum() * (height(row, track + 1) - height(row, track)));
        Interval::spanning(gaps).low + TOUCHING * size
    };
    let at = first_violation(spline, margin)?;
    Some(
        fault!(
            "the tracks cross near {}, so the band between them is no bound", number::point(&at);
            "`envelope` gives the true range"
        )
        .remedied_by(Reading::OPERATIONS),
    )
}

/// A place where the concave `margin` is negative. A spline is a convex
/// combination of its control points, so only the surroundings of those with a
/// negative margin are searched.
fn first_violation(spline: &Spline, margin: impl Fn(&[f64]) -> f64) -> Option<Vec<f64>> {
    let control = spline.control();
    let is_suspect = |&i: &usize| !spline.shares_basis() || margin(control.row(i)) < 0.0;

    (0..control.len()).filter(is_suspect).find_map(|i| {
        let probes = surroundings(spline, i).into_iter();
        let margins = probes.map(|at| (margin(spline.derivative(&at, &[0, 0]).row()), at));
        let (least, at) = margins.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (least < 0.0).then_some(at)
    })
}

/// Parameters between the Greville points of a control point's neighbours.
fn surroundings(spline: &Spline, index: usize) -> Vec<Vec<f64>> {
    let control = spline.control();
    let count = if control.len() < 1000 { 33 } else { 5 };
    let around = |axis: usize, index: usize| {
        let axis = &spline.axes()[axis];
        let basis = axis.crisp_basis();
        let greville = |index: usize| {
            axis.domain()
                .clamp(basis.greville(index.min(basis.count() - 1)))
        };
        linspace(
            greville(index.saturating_sub(1)),
            greville(index + 1),
            count,
        )
    };

    let Some(columns) = control.columns else {
        return around(0, index).into_iter().map(|t| vec![t]).collect();
    };
    let vs = around(1, index % columns);
    let row = |u: f64| vs.iter().map(move |&v| vec![u, v]);
    around(0, index / columns)
        .into_iter()
        .flat_map(row)
        .collect()
}

/// The pieces of a graded curve on which the grades reach `levels`.
pub fn cut_pieces(curve: &Shape, grading: &Grading, levels: Levels) -> Result<Vec<Shape>> {
    let layout = curve.layout();
    if curve.axes() > 1 {
        fail!(
            "the cut of {} surface is a region, which is no shape",
            crate::base::words::with_article(layout.kind.adjective());
            "`sample` the surface and cut the points"
        );
    }

    let is_inside = |row: &[f64]| grading.cut_margin(layout.grades(row), levels) >= 0.0;
    let probes = curve.dense_params(0, PROBES);
    let inside: Vec<bool> = curve.sample(&[&probes])?.rows().map(is_inside).collect();

    let domain = curve.domain(0);
    let mut ends = Vec::from_iter(inside[0].then_some(domain.low));
    for i in (1..probes.len()).filter(|&i| inside[i] != inside[i - 1]) {
        let is_as_before = |t: f64| Ok(is_inside(curve.at(&[t])?.row()) == inside[i - 1]);
        ends.push(bisect(probes[i - 1], probes[i], is_as_before)?);
    }
    if ends.len() % 2 == 1 {
        ends.push(domain.high);
    }

    let pieces = ends
        .chunks_exact(2)
        .map(|ends| Interval::new(ends[0], ends[1]));
    let pieces = pieces.filter(|piece| piece.width() > SHORTEST_PIECE * domain.width());
    pieces
        .map(|piece| curve.edited(Edit::Restrict(0, piece)))
        .collect()
}
