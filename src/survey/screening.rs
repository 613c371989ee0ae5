//! From a log to the cells that the model sees, without its blunders.

use super::bursts::{self, ALIKE, Burst};
use super::cells::Cells;
use super::fences;
use super::frame::UnitBox;
use crate::base::Rect;
use crate::base::number::quantile;
use crate::fuzzy::{Array, Group};
use crate::geo::Place;
use crate::geo::neighbours::Tree;

/// A second witness is sought among so many cells around a point.
const NEAR: usize = 9;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Open,
    Rejected,
    /// Part of a feature that several lines show.
    Confirmed,
}

/// Numbers the groups in the order in which they first appear.
pub struct Groups<'a> {
    points: &'a Array,
    known: Vec<Option<Group>>,
}

impl<'a> Groups<'a> {
    pub fn new(points: &'a Array) -> Self {
        let mut known = vec![points.group(0)];
        for run in points
            .groups
            .iter()
            .flat_map(|groups| groups.chunk_by(|a, b| a == b))
        {
            if !known.contains(&run[0]) {
                known.push(run[0].clone());
            }
        }
        Self { points, known }
    }

    pub fn len(&self) -> usize {
        self.known.len()
    }

    #[inline]
    pub fn of(&self, index: usize) -> usize {
        let group = self.points.group(index);
        self.known
            .iter()
            .position(|known| *known == group)
            .unwrap_or(0)
    }
}

pub struct Screening<'a> {
    pub points: &'a Array,
    pub groups: &'a Groups<'a>,
    pub frame: UnitBox,
    pub bounds: Rect,
    pub cell: [f64; 2],
    /// A fair sample of the ground.
    pub ground: &'a [Place],
}

impl Screening<'_> {
    /// The cells of the points for which `counts` holds.
    pub fn cells(&self, counts: impl Fn(usize) -> bool) -> Cells {
        Cells::new(self.points, self.bounds, self.cell, |i| {
            counts(i).then(|| self.groups.of(i))
        })
    }

    /// Drops the blunders from `cells`, and gives their indexes.
    pub fn reject(&self, cells: &mut Cells) -> Vec<usize> {
        let mut verdicts = vec![Verdict::Open; self.points.len()];
        let extent = self.bounds.longer_side();
        let firsts: Vec<usize> = (0..cells.len())
            .map(|cell| cells.members(cell)[0] as usize)
            .collect();
        let tree = Tree::new(firsts.iter().map(|&index| self.points.place(index)));
        for burst in bursts::find(self.points, extent, self.line_spacing(&tree)) {
            let is_real = burst.is_real || self.is_seconded(&burst, &tree, &firsts);
            verdicts[burst.rows].fill(if is_real {
                Verdict::Confirmed
            } else {
                Verdict::Rejected
            });
        }
        let members = (0..cells.len()).flat_map(|cell| cells.members(cell));
        if members
            .into_iter()
            .all(|&i| verdicts[i as usize] == Verdict::Rejected)
        {
            return Vec::new();
        }
        cells.retain(|i| verdicts[i] != Verdict::Rejected);

        for i in fences::spikes(self.points, cells, |place| self.frame.scaled(place)) {
            if verdicts[i as usize] == Verdict::Open {
                verdicts[i as usize] = Verdict::Rejected;
            }
        }
        cells.retain(|i| verdicts[i] != Verdict::Rejected);
        (0..verdicts.len())
            .filter(|&i| verdicts[i] == Verdict::Rejected)
            .collect()
    }

    /// Whether a point of another line, as near as the line's own next ones, lies at the burst's
    /// height. The `tree` holds the points `firsts`.
    fn is_seconded(&self, burst: &Burst, tree: &Tree, firsts: &[usize]) -> bool {
        let own_line = burst.rows.start.saturating_sub(NEAR)..burst.rows.end + NEAR;
        let is_seconded = |row: usize| {
            let (place, height) = (self.points.place(row), self.points.height(row));
            let reach = 2.0 * tree.reach(place, 2);
            let nearest = tree.nearest(place, NEAR, |_| true);
            let mut others = nearest
                .iter()
                .filter(|&(distance, cell)| distance <= reach && !own_line.contains(&firsts[cell]));
            height != 0.0
                && others.any(|(_, cell)| {
                    (self.points.height(firsts[cell]) - height).abs() < ALIKE * burst.rise.abs()
                })
        };
        2 * burst.rows.clone().filter(|&row| is_seconded(row)).count() >= burst.rows.len()
    }

    /// Twice the distance to the data that nine tenths of the ground lie within.
    fn line_spacing(&self, tree: &Tree) -> f64 {
        let mut gaps: Vec<f64> = self
            .ground
            .iter()
            .map(|&place| tree.reach(place, 1))
            .collect();
        gaps.push(0.0);
        2.0 * quantile(&mut gaps, 0.9)
    }
}
