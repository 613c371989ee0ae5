//! Interpolation of a long curve in overlapping blocks, each of which fits the
//! cache and has a thread to itself.
//!
//! A datum's influence dies away geometrically, so a block hardly feels its cut
//! ends. Where neighbours agree at their seam, the joined solution meets every
//! equation.

use super::Basis;
use super::system::collocation;
use crate::base::buffer;
use rayon::prelude::*;
use std::ops::Range;

const BLOCK: usize = 2048;
const OVERLAP: usize = 80;
/// Neighbours agree if they differ by this share of their size at most.
const ROUNDING: f64 = 1e-14;

/// The control rows through data `rows` of `width` channels. None if the curve is
/// short, or its blocks do not settle; it is then solved whole.
pub fn interpolate(basis: &Basis, params: &[f64], rows: &[f64], width: usize) -> Option<Vec<f64>> {
    let count = params.len();
    let order = basis.degree() + 1;
    if count < 4 * BLOCK || 4 * order > OVERLAP {
        return None;
    }

    let solve = |(index, out): (usize, &mut [f64])| {
        let own = index * BLOCK..index * BLOCK + out.len() / width;
        let wide = own.start.saturating_sub(OVERLAP)..(own.end + OVERLAP).min(count);
        let solution = solve_block(basis, params, rows, wide.clone())?;
        let part = |rows: Range<usize>| {
            &solution[(rows.start - wide.start) * width..(rows.end - wide.start) * width]
        };

        out.copy_from_slice(part(own.clone()));
        let first = own.end - order.min(own.len());
        Some((first, part(first..(own.end + order).min(count)).to_vec()))
    };
    let mut control = buffer::zeros(rows.len());
    let blocks = control.par_chunks_mut(BLOCK * width).enumerate();
    let seams: Vec<(usize, Vec<f64>)> = blocks.map(solve).collect::<Option<_>>()?;

    let holds = |(first, seam): &(usize, Vec<f64>)| agree(seam, &control[first * width..], width);
    seams.iter().all(holds).then_some(control)
}

fn agree(seam: &[f64], control: &[f64], width: usize) -> bool {
    (0..width).all(|channel| {
        let mut pairs = seam.iter().zip(control).skip(channel).step_by(width);
        let size = pairs
            .clone()
            .fold(0.0, |size, (own, _)| own.abs().max(size));
        pairs.all(|(own, joined)| (own - joined).abs() <= ROUNDING * size)
    })
}

/// At a cut end, the outermost control points are held at their data.
fn solve_block(
    basis: &Basis,
    params: &[f64],
    rows: &[f64],
    block: Range<usize>,
) -> Option<Vec<f64>> {
    let width = rows.len() / params.len();
    let mut band = collocation(basis, &params[block.clone()]);
    let order = band.width;
    let size = block.len();

    for row in 0..size {
        let is_cut =
            (block.start > 0 && row < order) || (block.end < params.len() && row + order >= size);
        let first = match is_cut {
            true if row < order => 0,
            true => size - order,
            false => (band.first[row] as usize).checked_sub(block.start)?,
        };
        band.first[row] = first as u32;
        if is_cut {
            band.entries[row * order..][..order].fill(0.0);
            *band.entry(row, row) = 1.0;
        }
    }

    let rows = &rows[block.start * width..block.end * width];
    Some(band.factor().ok()?.solved(rows, width))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::knots;
    use crate::spline::system::System;

    #[test]
    fn blocks_give_the_solution_of_the_whole_system() {
        for (count, degree) in [(4 * BLOCK, 3), (5 * BLOCK + 1, 2), (4 * BLOCK + 150, 5)] {
            let uneven = |i: usize| i as f64 + 0.4 * (i as f64).powi(2).sin();
            let params: Vec<f64> = (0..count).map(uneven).collect();
            let rows: Vec<f64> = params.iter().flat_map(|t| [t.cos(), 5e6 + t]).collect();
            let basis = Basis::new(degree, knots::averaged(&params, degree)).unwrap();

            let blocks = interpolate(&basis, &params, &rows, 2).unwrap();
            let whole = System::interpolating(basis, &params, &[])
                .unwrap()
                .solve(&rows, 2);
            for (a, b) in blocks.iter().zip(whole) {
                assert!((a - b).abs() <= 1e-13 * b.abs().max(1.0), "{a} is not {b}");
            }
        }
    }
}
