//! Operations that keep a shape's points where they are, and change its basis or its domain.

use super::shape::Origin;
use super::{Form, Shape, Spline};
use crate::base::{Num, Result, fail, limits};
use crate::fuzzy::Array;
use crate::spline::{Basis, Net, refine};

use std::sync::Arc;

/// Each names the axis that it works along.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Elevate(usize),
    InsertKnot(usize, f64),
    Restrict(usize, [f64; 2]),
    /// Holds one parameter of a surface, which leaves a curve.
    Fix(usize, f64),
}

impl Shape {
    pub fn edited(&self, edit: Edit) -> Result<Self> {
        let form = match (&self.form, edit) {
            (Form::Computed(rule, window), Edit::Restrict(axis, domain)) => {
                let mut window = window.clone();
                let axis = window.rule_axis(axis);
                window.domains[axis] = domain;
                Form::Computed(rule.clone(), window)
            }
            (Form::Computed(rule, window), Edit::Fix(axis, t)) => Form::Computed(
                rule.clone(),
                super::Window {
                    fixed: Some((axis, t)),
                    ..window.clone()
                },
            ),
            _ => Form::Spline(Arc::new(edited_spline(self.need_spline()?, edit)?)),
        };
        let mut source = self.source.clone();
        source.iter_mut().for_each(|source| source.edits.push(edit));
        let has_recipe = source
            .as_ref()
            .is_some_and(|source| source.recipe.is_some());
        let mut origin = match (&self.origin, &self.form) {
            (None, Form::Spline(spline))
                if spline.layout().kind.is_fuzzy() && !has_recipe && !self.boxed =>
            {
                Some(Arc::new(Origin {
                    spline: spline.clone(),
                    edits: Vec::new(),
                }))
            }
            (origin, _) => origin.clone(),
        };
        origin
            .iter_mut()
            .for_each(|origin| Arc::make_mut(origin).edits.push(edit));
        Ok(Self {
            source,
            graph: self.graph && !matches!(edit, Edit::Fix(..)),
            boxed: self.boxed,
            origin,
            ..Self::new(form)
        })
    }

    /// The levels of de Casteljau's algorithm, or de Boor's on a B-spline. On a surface they start
    /// from each row's point at v. Weights are carried along in homogeneous coordinates.
    pub fn casteljau(&self, at: &[f64]) -> Result<Vec<Array>> {
        let spline = self.need_spline()?;
        let levels = |part: &Net| match at {
            [u, v] => part.fixed(1, *v).levels(*u),
            _ => part.levels(at[0]),
        };
        let degree = spline.axes()[0].degree();
        let all = Array::list(spline.layout(), spline.gather(|part| levels(part).concat()));
        let starts = (1..=degree + 1).rev().scan(0, |start, count| {
            Some((std::mem::replace(start, *start + count), count))
        });
        Ok(starts
            .map(|(start, count)| all.part(start, count))
            .collect())
    }
}

fn edited_spline(spline: &Spline, edit: Edit) -> Result<Spline> {
    let parts = spline.parts();
    let (axis, raise) = match edit {
        Edit::Fix(axis, t) => {
            return Spline::from_parts(
                spline.layout(),
                parts.iter().map(|part| part.fixed(axis, t)).collect(),
            );
        }
        Edit::Elevate(axis) => (axis, 1),
        Edit::InsertKnot(axis, _) | Edit::Restrict(axis, _) => (axis, 0),
    };
    let degree = spline.axes()[axis].degree() + raise;
    limits::check_degree(degree)?;
    let new_knots = |basis: &Basis| match edit {
        Edit::InsertKnot(_, t) => {
            let times = basis.knots().iter().filter(|&&knot| knot == t).count();
            if times >= degree {
                fail!("the knot {} already stands {times} times, and degree {degree} allows no more", Num(t); "`split` cuts the shape there");
            }
            Ok(refine::with_knot(basis, t))
        }
        Edit::Restrict(_, domain) => Ok(refine::restricted(basis, domain)),
        _ => Ok(refine::elevated(basis)),
    };
    let mut knots: Vec<Vec<f64>> = parts
        .iter()
        .map(|part| new_knots(&part.bases[axis]))
        .collect::<Result<_>>()?;
    // Tracks of fuzzy knots can end up with different counts, or out of order. All tracks then take
    // all their knots, which changes no point of the shape.
    let ordered = |pair: &[Vec<f64>]| {
        pair[0].len() == pair[1].len() && pair[0].iter().zip(&pair[1]).all(|(a, b)| a <= b)
    };
    if !knots.windows(2).all(ordered) {
        knots = vec![
            knots
                .iter()
                .fold(Vec::new(), |all, track| refine::union(&all, track));
            parts.len()
        ];
    }
    limits::check_points(
        (spline.control().len() / parts[0].bases[axis].count()) as f64 * knots[0].len() as f64,
    )?;
    let rebased = parts
        .iter()
        .zip(knots)
        .map(|(part, knots)| part.rebased(axis, Basis::new(degree, knots)?));
    Spline::from_parts(spline.layout(), rebased.collect::<Result<_>>()?)
}
