//! Keeping a shape whole whose pieces were given the same uncertain number.
//!
//! A number does not know where else it was used. Moved in one piece alone, it opens a seam.
//! Numbers that cannot move alone are therefore tied to those that look most like them.

use super::plan::{Plan, Tie, Unknown};
use crate::base::random::Random;
use crate::base::{Fault, Num, Result, fault, work};
use crate::cad::closure;
use rayon::prelude::*;

/// A trial moves a number by this share of the way to an end: enough to open a seam, and too
/// little to make a sound shape impossible.
const NUDGE: f64 = 0.02;

/// The ways in which two numbers may be one, the surest first.
const LIKENESSES: [fn(&Unknown, &Unknown) -> bool; 3] = [
    |a, b| a.row == b.row && a.coordinate == b.coordinate,
    |a, b| a.number.tracks.row() == b.number.tracks.row(),
    have_one_spread,
];

fn have_one_spread(a: &Unknown, b: &Unknown) -> bool {
    let [a, b] = [a, b].map(|unknown| unknown.number.tracks.row());
    let width = a[a.len() - 1] - a[0];
    let is_shifted = |(x, y): (&f64, &f64)| ((x - a[0]) - (y - b[0])).abs() <= 1e-9 * width;
    a.len() == b.len() && a.iter().zip(b).all(is_shifted)
}

struct Seams<'a> {
    plan: &'a Plan,
    centre: Vec<f64>,
    /// Whether the shape of each step is closed at the centre.
    closed: Vec<bool>,
}

impl Seams<'_> {
    fn closed_at(plan: &Plan, numbers: &[f64]) -> Result<Vec<bool>> {
        let shapes = plan.shapes_from(numbers)?;
        shapes
            .iter()
            .map(|shape| Ok(closure::gap(&shape.form)?.is_none()))
            .collect()
    }

    /// Why the shapes are not whole once each of these unknowns has moved by its share.
    fn breach(&self, moves: impl Iterator<Item = (usize, f64)>) -> Option<Fault> {
        let mut numbers = self.centre.clone();
        for (unknown, share) in moves {
            let tracks = self.plan.unknowns[unknown].number.tracks.row();
            let reaches = [tracks[0], tracks[tracks.len() - 1]].map(|end| end - numbers[unknown]);
            numbers[unknown] +=
                share * NUDGE * reaches[usize::from(1.5 * reaches[1] >= -reaches[0])];
        }

        match Self::closed_at(self.plan, &numbers) {
            Ok(closed) if closed.iter().zip(&self.closed).all(|(is, was)| *is || !was) => None,
            Ok(_) => Some(fault!("the shape is no longer closed")),
            Err(fault) => Some(fault),
        }
    }

    fn breach_by(&self, group: &[usize]) -> Option<Fault> {
        self.breach(group.iter().map(|&unknown| (unknown, 1.0)))
    }
}

pub fn keep_shut(plan: &mut Plan) -> Result<()> {
    let centre = plan.centre();
    let seams = Seams {
        closed: Seams::closed_at(plan, &centre)?,
        centre,
        plan,
    };
    let mut random = Random::seeded(0);
    let count = plan.unknowns.len();
    if seams
        .breach((0..count).map(|unknown| (unknown, 0.5 + random.uniform())))
        .is_none()
    {
        return Ok(());
    }

    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut stuck: Vec<Vec<usize>> = (0..count).map(|unknown| vec![unknown]).collect();
    let mut is_guess = false;
    for stage in 0..=LIKENESSES.len() {
        let is_whole = |group: &Vec<usize>| !work::stopped() && seams.breach_by(group).is_none();
        let (whole, rest): (Vec<_>, Vec<_>) = stuck.into_par_iter().partition(is_whole);
        work::proceed()?;
        is_guess |= stage > 1 && !whole.is_empty();
        groups.extend(whole);
        stuck = match LIKENESSES.get(stage) {
            Some(alike) => merged(rest, |a, b| alike(&plan.unknowns[a], &plan.unknowns[b])),
            None => rest,
        };
    }

    if let Some(group) = stuck.first() {
        let unknown = &plan.unknowns[group[0]];
        let why = seams
            .breach_by(group)
            .map(|fault| fault.message.clone())
            .unwrap_or_default();
        return Err(fault!(
            "the {} at {} cannot move on its own: {why}", unknown.role, Num(seams.centre[group[0]]);
            "if one quantity appears in several places, build the shape in a function of it: \
             `extend(fn(r) = …, r)`"
        ));
    }

    groups.sort();
    let Seams { centre, .. } = seams;
    plan.free = groups.iter().map(|group| group[0]).collect();
    for (free, group) in groups.iter().enumerate() {
        for &unknown in group {
            let shift = centre[unknown] - centre[group[0]];
            plan.ties[unknown] = Tie { free, shift };
        }
    }
    plan.note = is_guess.then(|| {
        "numbers with the same spread move as one where the shape's pieces would otherwise part"
            .into()
    });
    Ok(())
}

/// Joins the groups whose first members are `alike`.
fn merged(groups: Vec<Vec<usize>>, alike: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut merged: Vec<Vec<usize>> = Vec::new();
    for group in groups {
        match merged.iter_mut().find(|known| alike(known[0], group[0])) {
            Some(known) => known.extend(group),
            None => merged.push(group),
        }
    }
    merged
}
