//! Parameters at which straight pieces follow a shape to a fraction of a pixel.

use crate::base::number::in_space;
use crate::base::{Interval, Result, work};
use crate::fuzzy::Array;
use crate::model::approximate::from_segment;
use crate::model::form::Density;
use crate::model::{Provenance, Shape, Spline};
use nalgebra::Vector3;

/// As shares of the picture, which is some 600 pixels wide for a curve and 350 for a surface.
const SAGS: [f64; 2] = [3e-4, 1e-3];
/// Where a step is compared with the shape. At its middle, a bend both ways would not show.
const PROBE: f64 = 0.44;
const MOST_ROUNDS: usize = 24;

pub const ISO_CURVES: usize = 8;
/// Faces are shaded and sorted whole, so even a flat surface has this many each way.
const LEAST_FACES: usize = 3 * ISO_CURVES;
/// As a share of the picture. A longer one may be painted over a nearer one.
const LONGEST_FACE: f64 = 0.08;
/// More edges than this are the facets of a polyhedron, and may be passed over.
const MOST_EDGES: usize = 1000;

/// At most about `most` parameters. Of a curve with more spans than that, they
/// are where each run of spans reaches farthest, so that no peak is lost.
pub fn of_curve(curve: &Shape, most: usize) -> Result<Vec<f64>> {
    let breaks = curve.breaks(0);
    if breaks.len() >= most {
        return farthest(curve, &breaks, most);
    }

    let density = Density {
        per_span: 4,
        least: 240,
        most,
    };
    let first = vec![curve.dense_params(0, density)];
    Ok(refined(curve, first, 4 * most)?.swap_remove(0))
}

fn farthest(curve: &Shape, breaks: &[f64], most: usize) -> Result<Vec<f64>> {
    let points = curve.sample(&[breaks])?;
    let layout = points.layout;
    let outermost = layout.kind.outermost();
    let run = breaks.len().div_ceil(most / 4);

    let mut kept = vec![0, breaks.len() - 1];
    for start in (0..breaks.len()).step_by(run) {
        let indexes = start..(start + run).min(breaks.len());
        for channel in layout
            .track(outermost.left)
            .chain(layout.track(outermost.right))
        {
            let order =
                |a: &usize, b: &usize| points.row(*a)[channel].total_cmp(&points.row(*b)[channel]);
            kept.extend(indexes.clone().min_by(order));
            kept.extend(indexes.clone().max_by(order));
        }
    }

    kept.sort_unstable();
    kept.dedup();
    Ok(kept.into_iter().map(|index| breaks[index]).collect())
}

/// The parameters of at most about `most` faces. They pass through every edge and iso-curve.
pub fn of_surface(surface: &Shape, most: usize) -> Result<Vec<Vec<f64>>> {
    let mut params = surface.even_params(&[LEAST_FACES + 1; 2])?;
    let axes = surface.spline().map_or(&[][..], Spline::axes);
    for (along, axis) in params.iter_mut().zip(axes) {
        let edges = axis.crisp_basis().joints();
        if edges.len() <= MOST_EDGES.min(most / LEAST_FACES / 2) {
            along.extend(edges);
            along.sort_by(f64::total_cmp);
            along.dedup_by(|a, b| *a - *b < 1e-12 * axis.domain().width());
        }
    }

    let count = |params: &[Vec<f64>]| params[0].len() * params[1].len();
    if count(&params) > most {
        params = surface.even_params(&[LEAST_FACES + 1; 2])?;
    }
    refined(surface, params, most)
}

/// The indexes among `params` of a surface's evenly spaced iso-curves.
pub fn iso_curves(params: &[f64]) -> Vec<usize> {
    let domain = Interval::new(params[0], params[params.len() - 1]);
    let index = |curve: usize| {
        let t = domain.at_share(curve as f64 / ISO_CURVES as f64 - 1e-9);
        params.partition_point(|&own| own < t)
    };
    (0..=ISO_CURVES).map(index).collect()
}

/// Whether a shape in space is a thing with proportions to keep, and no graph of heights.
pub fn is_body(shape: &Shape, samples: &Array) -> bool {
    if shape.graph || shape.layout().dim() < 3 || shape.provenance.is_scattered() {
        return false;
    }
    if matches!(shape.provenance, Provenance::Built) && !shape.boxed {
        return true;
    }

    let Some(columns) = samples.columns else {
        let widths = Interval::spanning((0..3).map(|axis| samples.extent(axis).width()));
        return shape.crs.is_none() && widths.high < super::flat::ALIKE * widths.low;
    };

    // From above, the faces of a graph all turn the same way.
    let turn = |first: usize| {
        let [a, b, c, d] = [0, columns, columns + 1, 1].map(|step| samples.crisp(first + step));
        (c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0])
    };
    let firsts = (0..samples.len() - columns).filter(|first| (first + 1) % columns > 0);
    let (net, whole) = firsts.map(turn).fold((0.0, 0.0), |(net, whole), turn| {
        (net + turn, whole + turn.abs())
    });
    let footprint = samples.extent(0).width() * samples.extent(1).width();
    f64::abs(net) <= 0.9 * whole || whole < 1e-6 * footprint
}

/// Halves the steps that sag, the worst first, while there are at most `most` points.
fn refined(shape: &Shape, mut params: Vec<Vec<f64>>, most: usize) -> Result<Vec<Vec<f64>>> {
    for _ in 0..MOST_ROUNDS {
        work::proceed()?;
        let corners = shape.sample(&params)?;
        let scales = scales(shape, &corners);
        let sags = (0..params.len()).map(|axis| sags(shape, &params, &corners, axis, scales));
        let sags: Vec<Vec<f64>> = sags.collect::<Result<_>>()?;

        let worst = Interval::spanning(sags.iter().flatten().copied()).high;
        let allowed = SAGS[params.len() - 1];
        let halved = |(along, sags): (&Vec<f64>, &Vec<f64>)| {
            let mut finer = vec![along[0]];
            for (&[low, high], &sag) in along.array_windows().zip(sags) {
                finer.extend((sag > allowed.max(worst / 8.0)).then(|| low.midpoint(high)));
                finer.push(high);
            }
            finer.dedup();
            finer
        };
        let finer: Vec<Vec<f64>> = params.iter().zip(&sags).map(halved).collect();
        if finer == params || finer.iter().map(Vec::len).product::<usize>() > most {
            break;
        }
        params = finer;
    }
    Ok(params)
}

/// The length of each coordinate that fills the picture.
fn scales(shape: &Shape, corners: &Array) -> Vector3<f64> {
    let scale = |axis: usize| {
        let extent = corners.extent(axis.min(corners.layout.dim() - 1));
        extent
            .width()
            .max(1e-9 * extent.magnitude())
            .max(f64::MIN_POSITIVE)
    };
    let own = Vector3::new(scale(0), scale(1), scale(2));
    if is_body(shape, corners) {
        Vector3::repeat(own.max())
    } else {
        own.map(|scale| {
            if shape.graph {
                scale
            } else {
                scale.max(1e-9 * own.max())
            }
        })
    }
}

/// For each step along `axis`, how far it lies from the shape at worst, in any row or track.
fn sags(
    shape: &Shape,
    params: &[Vec<f64>],
    corners: &Array,
    axis: usize,
    scales: Vector3<f64>,
) -> Result<Vec<f64>> {
    let mut probes = params.to_vec();
    let steps = params[axis].array_windows();
    probes[axis] = steps
        .map(|&[low, high]| Interval::new(low, high).at_share(PROBE))
        .collect();
    let between = shape.sample(&probes)?;

    // A face that is too long counts as one that sags.
    let per_length = if params.len() == 2 {
        SAGS[1] / LONGEST_FACE
    } else {
        0.0
    };
    let layout = corners.layout;
    let columns = corners.columns.unwrap_or(1);
    let probe_columns = between.columns.unwrap_or(1);
    let mut sags = vec![0.0; probes[axis].len()];
    for (index, probe) in between.rows().enumerate() {
        let place = [index / probe_columns, index % probe_columns];
        let from = place[0] * columns + place[1];
        let to = from + if axis == 0 { columns } else { 1 };

        for track in 0..layout.kind.tracks() {
            let seen = |row: &[f64]| {
                Vector3::from(in_space(&row[layout.track(track)])).component_div(&scales)
            };
            let [start, end] = [from, to].map(|corner| seen(corners.row(corner)));
            let sag = from_segment(seen(probe), start, end).max(per_length * (end - start).norm());
            sags[place[axis]] = sag.max(sags[place[axis]]);
        }

        // Grades are drawn too, from 0 to 1.
        let ends = layout
            .grades(corners.row(from))
            .iter()
            .zip(layout.grades(corners.row(to)));
        for (grade, (start, end)) in layout.grades(probe).iter().zip(ends) {
            let sag = (grade - (start + PROBE * (end - start))).abs();
            sags[place[axis]] = sag.max(sags[place[axis]]);
        }
    }
    Ok(sags)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::{Value, testing};

    fn shape(script: &str) -> std::sync::Arc<Shape> {
        match testing::value(script) {
            Value::Shape(shape) => shape,
            _ => unreachable!(),
        }
    }

    #[test]
    fn a_spring_of_many_coils_is_round() {
        let spring = shape(
            "let path = [(10 * cos(t / 2), 10 * sin(t / 2), t / 4) for t in range(190)]\n\
             circle 1 |> sweep interpolate(path)",
        );
        let params = of_surface(&spring, 40_000).unwrap();
        let points = spring.sample(&params).unwrap();
        assert!(is_body(&spring, &points));

        let columns = params[1].len();
        for step in [1, columns] {
            for first in (0..points.len() - step).filter(|first| (first + 1) % columns > 0) {
                // A chord that turns by θ about the axis sags by r θ² / 8.
                let [a, b] = [first, first + step].map(|index| points.crisp(index));
                let turn = (a[0] * b[1] - a[1] * b[0]).atan2(a[0] * b[0] + a[1] * b[1]);
                assert!(11.0 * turn * turn / 8.0 < 1.5e-3 * 49.0, "{turn}");
            }
        }
    }

    #[test]
    fn a_tube_is_a_body_and_a_hill_is_none() {
        for (point, expected) in [("(cos(j), sin(j), 9 * i)", true), ("(i, j, i * j)", false)] {
            let surface = shape(&format!(
                "[[{point} for j in range(6)] for i in range(4)] |> bspline"
            ));
            let points = surface
                .sample(&of_surface(&surface, 4000).unwrap())
                .unwrap();
            assert_eq!(is_body(&surface, &points), expected);
        }
    }
}
