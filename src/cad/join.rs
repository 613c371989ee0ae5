//! Pieces that meet end to end, as one shape.

use super::nurbs::{Control, Nurbs, WIDTH};
use super::space::{Extent, rough, shown};
use super::tracks::Tracks;
use crate::base::number::distance;
use crate::base::{Interval, Num, Result, fail, fault};
use crate::geo::Crs;
use crate::model::Shape;
use crate::spline::Basis;

/// The weights along two edges are in proportion if their ratios agree to this share.
const SAME_RATIO: f64 = 1e-9;

/// Each piece starts where the one before it ends, and continues its domain.
pub fn chained(pieces: &[Nurbs]) -> Result<Nurbs> {
    let degree = pieces
        .iter()
        .map(|piece| piece.basis().degree())
        .max()
        .unwrap_or(1);
    let first = pieces[0].elevated(degree)?;
    let across = first.row_width();
    let mut knots = first.basis().knots().to_vec();
    let mut rows = first.0.rows.to_vec();

    for piece in &pieces[1..] {
        let start = knots.pop().unwrap_or(0.0);
        let domain = Interval::new(start, start + piece.domain().width());
        let piece = piece.elevated(degree)?.stretched(domain)?;
        knots.extend(&piece.basis().knots()[degree + 1..]);

        // Scaling all of a piece's weights changes none of its points.
        let factor = rows[rows.len() - across + WIDTH - 1] / piece.0.rows[WIDTH - 1];
        rows.extend(
            piece.0.rows[across..]
                .iter()
                .map(|channel| channel * factor),
        );
    }

    let mut bases = first.0.bases;
    bases[0] = Basis::new(degree, knots)?;
    Ok(Nurbs::from_rows(bases, rows))
}

/// Surfaces are joined along u if their edges meet there, and otherwise along v.
pub fn join(pieces: &[Tracks], tolerance: Option<f64>) -> Result<Shape> {
    // A flat piece lies in the plane z = 0.
    let dim = pieces
        .iter()
        .map(|piece| piece.layout.dim())
        .max()
        .unwrap_or(3);
    let mut layouts = pieces.iter().map(|piece| piece.layout.with_dim(dim));
    let layout = layouts.try_fold(pieces[0].layout.with_dim(dim), |all, own| all.joined(own))?;
    let crs = pieces
        .iter()
        .map(|piece| piece.crs.clone())
        .try_fold(None, Crs::joined)?;
    let pieces = pieces.iter().map(|piece| piece.widened(layout.kind));
    let pieces: Vec<Tracks> = pieces.collect::<Result<_>>()?;

    let along = |axis: usize| {
        pieces[0].mapped(|track, _| {
            let own: Vec<Nurbs> = pieces
                .iter()
                .map(|piece| piece.each[track].along(axis))
                .collect();
            let own = alike_across(own)?;
            check_meeting(&own, tolerance, layout.dim()).map_err(|fault| match layout.kind.is_fuzzy() {
                true => fault.hint("pieces that share a spread may part in the tracks: join them in a function, and `extend` that"),
                false => fault,
            })?;
            Ok(chained(&own)?.along(axis))
        })
    };
    let joined = match along(0) {
        Err(fault) if pieces[0].each[0].0.bases.len() == 2 => along(1).map_err(|_| fault)?,
        joined => joined?,
    };

    Tracks {
        layout,
        crs,
        ..joined
    }
    .into_shape()
}

/// Surfaces with one basis along their second axis; curves as they are.
fn alike_across(pieces: Vec<Nurbs>) -> Result<Vec<Nurbs>> {
    if pieces[0].0.bases.len() == 1 {
        return Ok(pieces);
    }
    Nurbs::unified_along(&pieces, 1)
}

fn gap(a: &[Control], b: &[Control]) -> f64 {
    let apart = |(a, b): (&Control, &Control)| distance(a.point.as_slice(), b.point.as_slice());
    let distances = a.iter().zip(b).map(apart);
    distances.fold(0.0, f64::max)
}

fn check_meeting(pieces: &[Nurbs], tolerance: Option<f64>, dim: usize) -> Result<()> {
    let controls = pieces.iter().flat_map(Nurbs::controls);
    let slack = Extent::around(controls.map(|control| control.point)).slack();
    let reach = tolerance.unwrap_or(0.0).max(slack);

    for (index, [before, after]) in pieces.array_windows().enumerate() {
        let [first, end] = before.ends();
        let [start, last] = after.ends();
        let next = index + 1;

        if gap(&end, &start) > reach {
            let hint = match () {
                () if gap(&end, &last) <= reach => format!("`reverse` piece {next}"),
                () if gap(&first, &last) <= reach => format!("put piece {next} first"),
                () if gap(&first, &start) <= reach => format!("`reverse` piece {index}"),
                () => {
                    "put a line such as `bezier [p, q]` between them, or give a `tolerance`".into()
                }
            };
            let fault = fault!(
                "piece {index} ends at {} and piece {next} starts at {}, a gap of {}",
                shown(end[0].point, dim),
                shown(start[0].point, dim),
                Num(rough(gap(&end, &start)))
            );
            return Err(fault.hint(hint));
        }

        let ratios = Interval::spanning(end.iter().zip(&start).map(|(a, b)| a.weight / b.weight));
        if ratios.width() > SAME_RATIO * ratios.high {
            fail!("pieces {index} and {next} have unlike weights along their common edge");
        }
        if end
            .iter()
            .zip(&start)
            .any(|(a, b)| (a.grades - b.grades).amax() > SAME_RATIO)
        {
            fail!("pieces {index} and {next} have unlike grades where they meet");
        }
    }
    Ok(())
}
