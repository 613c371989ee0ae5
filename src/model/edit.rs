//! Operations that keep a spline's points where they are, and change its basis
//! or its domain.

use super::Spline;
use crate::base::{Interval, Num, Result, fail, limits};
use crate::fuzzy::Array;
use crate::spline::{Basis, Net, refine};

/// Each names the axis that it works along.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Elevate(usize),
    InsertKnot(usize, f64),
    Restrict(usize, Interval),
    /// Holds one parameter of a surface, which leaves a curve.
    Fix(usize, f64),
}

pub fn edited_spline(spline: &Spline, edit: Edit) -> Result<Spline> {
    let degree = |axis: usize| spline.axes()[axis].degree();
    match edit {
        Edit::Elevate(axis) => {
            limits::check_degree(degree(axis) + 1)?;
            rebased(spline, axis, degree(axis) + 1, |basis| {
                Ok(refine::elevated(basis))
            })
        }
        Edit::InsertKnot(axis, t) => {
            rebased(spline, axis, degree(axis), |basis| with_knot(basis, t))
        }
        Edit::Restrict(axis, domain) => rebased(spline, axis, degree(axis), |basis| {
            Ok(refine::restricted(basis, domain.ends()))
        }),
        Edit::Fix(axis, t) => {
            let curves = spline.parts().iter().map(|part| part.fixed(axis, t));
            Spline::from_parts(spline.layout(), curves.collect())
        }
    }
}

fn with_knot(basis: &Basis, t: f64) -> Result<Vec<f64>> {
    let times = basis.knots().iter().filter(|&&knot| knot == t).count();
    if times >= basis.degree() {
        fail!(
            "the knot {} already stands {times} times, and degree {} allows no more",
            Num(t), basis.degree();
            "`split` cuts the shape there"
        );
    }
    Ok(refine::with_knot(basis, t))
}

/// The same points, on the knots that `new_knots` gives each track along `axis`.
fn rebased(
    spline: &Spline,
    axis: usize,
    degree: usize,
    new_knots: impl Fn(&Basis) -> Result<Vec<f64>>,
) -> Result<Spline> {
    let parts = spline.parts();
    let knots = parts.iter().map(|part| new_knots(&part.bases[axis]));
    let mut knots: Vec<Vec<f64>> = knots.collect::<Result<_>>()?;

    // Tracks of fuzzy knots can end up with different counts, or out of order.
    // All tracks then take all their knots, which changes no point of the shape.
    let is_ordered = |pair: &[Vec<f64>]| {
        pair[0].len() == pair[1].len() && pair[0].iter().zip(&pair[1]).all(|(a, b)| a <= b)
    };
    if !knots.windows(2).all(is_ordered) {
        let all = knots
            .iter()
            .fold(Vec::new(), |all, track| refine::union(&all, track));
        knots = vec![all; parts.len()];
    }

    let across = spline.control().len() / parts[0].bases[axis].count();
    limits::check_points(across as f64 * knots[0].len() as f64)?;

    let rebase = |(part, knots): (&Net, Vec<f64>)| part.rebased(axis, Basis::new(degree, knots)?);
    let parts = parts.iter().zip(knots).map(rebase).collect::<Result<_>>()?;
    Spline::from_parts(spline.layout(), parts)
}

/// The levels of de Casteljau's algorithm, or de Boor's on a B-spline. On a
/// surface they start from each row's point at v. Weights are carried along in
/// homogeneous coordinates.
pub fn casteljau(spline: &Spline, at: &[f64]) -> Vec<Array> {
    let levels_of = |part: &Net| match at {
        [u, v] => part.fixed(1, *v).levels(*u),
        _ => part.levels(at[0]),
    };
    let all = Array::list(
        spline.layout(),
        spline.gather(|part| levels_of(part).concat()),
    );

    let mut levels = Vec::new();
    let mut start = 0;
    for count in (1..=spline.axes()[0].degree() + 1).rev() {
        levels.push(all.part(start, count));
        start += count;
    }
    levels
}
