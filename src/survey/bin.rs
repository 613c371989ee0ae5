//! Scattered points reduced to a grid of fuzzy cells.

use crate::base::number::{extent, median};
use crate::base::{Num, Result, Warnings, buffer, fail, fault, limits};
use crate::fuzzy::{Array, Kind};
use crate::geo::neighbours::Tree;

/// Each cell's centre, with z from the least through the median to the greatest of its points.
pub fn bin(points: &Array, counts: [usize; 2], warnings: &mut Warnings) -> Result<Array> {
    let layout = points.layout;
    if layout.dim() != 3 || layout.has_grades() {
        fail!(
            "`bin` needs crisp or fuzzy 3D points, but these are {}s",
            layout.noun()
        );
    }
    let total = limits::check_points(counts[0] as f64 * counts[1] as f64)?;
    let sites = (0..points.len())
        .map(|i| points.place(i))
        .collect::<Vec<_>>();
    let ranges = [0, 1].map(|axis| extent(sites.iter().map(|site| site[axis])));
    if let Some(axis) = (0..2).find(|&axis| {
        !(ranges[axis][1] - ranges[axis][0]).is_normal()
            && (counts[axis], ranges[axis][0]) != (1, ranges[axis][1])
    }) {
        fail!(
            "the points cannot be divided along {}, which runs from {} to {}",
            ["x", "y"][axis],
            Num(ranges[axis][0]),
            Num(ranges[axis][1])
        );
    }
    let along = |axis: usize, c: f64| {
        (((c - ranges[axis][0]) * counts[axis] as f64 / (ranges[axis][1] - ranges[axis][0]))
            as usize)
            .min(counts[axis] - 1)
    };
    let centre = |cell: usize| {
        let index = [cell / counts[1], cell % counts[1]];
        [0, 1].map(|axis| {
            ranges[axis][0]
                + (index[axis] as f64 + 0.5) * (ranges[axis][1] - ranges[axis][0])
                    / counts[axis] as f64
        })
    };
    let mut members: Vec<(usize, usize)> = sites
        .iter()
        .enumerate()
        .map(|(i, site)| (along(0, site[0]) * counts[1] + along(1, site[1]), i))
        .collect();
    members.sort_unstable();
    let summary = |run: &[(usize, usize)]| {
        let [low, high] = extent(
            run.iter()
                .flat_map(|(_, i)| points.row(*i).iter().skip(2).step_by(3).copied()),
        );
        (
            run[0].0,
            [
                low,
                median(
                    &mut run
                        .iter()
                        .map(|(_, i)| points.crisp(*i)[2])
                        .collect::<Vec<f64>>(),
                ),
                high,
            ],
        )
    };
    let full: Vec<(usize, [f64; 3])> = members.chunk_by(|a, b| a.0 == b.0).map(summary).collect();
    if full.len() < total {
        warnings.push(fault!("{} of the {total} cells are empty, and take the values of the nearest full one", total - full.len(); "use fewer cells, or `fit_surface`"));
    }
    let tree = Tree::new(full.iter().map(|(cell, _)| centre(*cell)));
    let values = buffer::build_rows(total, 9, |cell, out| {
        let nearest = || {
            tree.nearest(centre(cell), 1, |_| true)
                .iter()
                .next()
                .map_or(0, |(_, i)| i)
        };
        let (_, heights) = full[full
            .binary_search_by_key(&cell, |(cell, _)| *cell)
            .unwrap_or_else(|_| nearest())];
        out.chunks_exact_mut(3)
            .zip(heights)
            .for_each(|(out, z)| out.copy_from_slice(&[centre(cell)[0], centre(cell)[1], z]));
    });
    Ok(
        Array::with_counts(layout.with_kind(Kind::TYPE1), &counts, values)
            .with_crs(points.crs.clone()),
    )
}
