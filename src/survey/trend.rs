//! Taking the best plane off a survey before it is fitted, and putting it back.

use crate::base::{Result, buffer, fail};
use crate::fuzzy::Array;
use crate::geo::Place;
use crate::spline::{Basis, Net};
use crate::survey::scattered::{self, Fitted, Parts, Wishes};
use nalgebra::{Matrix2, Vector2};

/// A box longer than this may have x and y in different units, so that is tried too.
const OBLONG: f64 = 8.0;

pub struct Plane {
    centre: Place,
    height: f64,
    slope: [f64; 2],
}

impl Plane {
    /// Beyond `ranges` of x and y, the plane levels off.
    pub fn added_to(&self, net: Net, ranges: [[f64; 2]; 2]) -> Net {
        let [along_x, along_y] = [0, 1].map(|axis| {
            let (basis, [low, high]) = (&net.bases[axis], ranges[axis]);
            (0..basis.count())
                .map(|i| {
                    self.slope[axis] * (basis.greville(i).clamp(low, high) - self.centre[axis])
                })
                .collect::<Vec<f64>>()
        });
        let rows = buffer::build_rows(net.rows.len(), 1, |k, out| {
            out[0] =
                net.rows[k] + self.height + along_x[k / along_y.len()] + along_y[k % along_y.len()]
        });
        Net {
            rows: rows.into(),
            ..net
        }
    }
}

/// The best plane through the points `core`, and the fit of what it leaves, in the data's own coordinates.
pub fn fit_core(
    data: &Array,
    core: &[usize],
    ranges: [[f64; 2]; 2],
    parts: &Parts,
    wishes: Wishes,
) -> Result<(Fitted, Plane)> {
    let widths = ranges.map(|[low, high]| high - low);
    if !(widths[0] * widths[1]).is_finite() || data.magnitude() > 1e150 {
        fail!("the points lie too far apart to compute with"; "scale them down");
    }
    // The fit works in a unit square, on what is left of z beside its best plane.
    let mut points: Vec<[f64; 3]> = core
        .iter()
        .map(|&i| data.crisp(i))
        .map(|p| {
            [
                (p[0] - ranges[0][0]) / widths[0],
                (p[1] - ranges[1][0]) / widths[1],
                p[2],
            ]
        })
        .collect();
    let mean = [0, 1, 2]
        .map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let (mut moments, mut tilt) = (Matrix2::zeros(), Vector2::zeros());
    for point in &points {
        let offset = Vector2::new(point[0] - mean[0], point[1] - mean[1]);
        moments += offset * offset.transpose();
        tilt += offset * (point[2] - mean[2]);
    }
    let resolvable = (0..2).all(|axis| widths[axis] > 1e-11 * ranges[axis][0].abs().max(1e-140));
    let inverse = moments
        .try_inverse()
        .filter(|_| resolvable && moments.determinant() > 1e-10 * moments.trace().powi(2));
    let Some(slope) = inverse.map(|inverse| inverse * tilt) else {
        fail!("the points lie on one line, which determines no surface"; "for a profile, use `fit` with params=\"x\"");
    };
    let plane = |x: f64, y: f64| mean[2] + slope.x * (x - mean[0]) + slope.y * (y - mean[1]);
    points
        .iter_mut()
        .for_each(|point| point[2] -= plane(point[0], point[1]));
    let unit = (widths[0] * widths[1]).sqrt();
    let wishes = Wishes {
        smoothing: wishes.smoothing.map(|length| length / unit),
        ..wishes
    };
    let on_sides = |sides: [f64; 2]| {
        let stretched: Vec<[f64; 3]> = points
            .iter()
            .map(|point| [point[0] * sides[0], point[1] * sides[1], point[2]])
            .collect();
        scattered::fit(&stretched, sides, parts, wishes).map(|fitted| (sides, fitted))
    };
    let oblong = (widths[0] / widths[1]).max(widths[1] / widths[0]);
    let (mut sides, mut fitted) = on_sides(if oblong < 1e4 {
        widths.map(|width| width / unit)
    } else {
        [1.0; 2]
    })?;
    if (OBLONG..1e4).contains(&oblong) {
        (sides, fitted) = std::cmp::min_by((sides, fitted), on_sides([1.0; 2])?, |a, b| {
            a.1.squared_error().total_cmp(&b.1.squared_error())
        });
    }
    let net = &fitted.net;
    let basis = |axis: usize| {
        Basis::new(
            3,
            net.bases[axis]
                .knots()
                .iter()
                .map(|knot| ranges[axis][0] + knot / sides[axis] * widths[axis])
                .collect::<Vec<f64>>(),
        )
    };
    let net = Net {
        bases: vec![basis(0)?, basis(1)?],
        ..net.clone()
    };
    let centre = [0, 1].map(|axis| ranges[axis][0] + mean[axis] * widths[axis]);
    Ok((
        Fitted { net, ..fitted },
        Plane {
            centre,
            height: mean[2],
            slope: [slope.x / widths[0], slope.y / widths[1]],
        },
    ))
}
