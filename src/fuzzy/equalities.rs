//! Which equality measures closeness to which node of a Takagi-Sugeno shape.

use super::equality::Equality;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Equalities {
    /// One for all axes, or one for each.
    ByAxis(Vec<Arc<Equality>>),
    /// Each serves all axes of its point.
    ByPoint(Vec<Arc<Equality>>),
}

impl Equalities {
    pub fn all(&self) -> &[Arc<Equality>] {
        let (Self::ByAxis(all) | Self::ByPoint(all)) = self;
        all
    }

    /// Those that measure along `axis`.
    pub fn along(&self, axis: usize) -> &[Arc<Equality>] {
        match self {
            Self::ByAxis(all) => &all[axis.min(all.len() - 1)..][..1],
            Self::ByPoint(all) => all,
        }
    }

    /// Whether there are as many as a shape of so many axes and points takes.
    pub fn suit(&self, axes: usize, points: usize) -> bool {
        match self {
            Self::ByAxis(all) => all.len() == 1 || all.len() == axes,
            Self::ByPoint(all) => all.len() == points,
        }
    }

    /// The equalities of the points taken in this `order`.
    pub fn reordered(self, order: &[usize]) -> Self {
        match self {
            Self::ByAxis(_) => self,
            Self::ByPoint(all) => Self::ByPoint(order.iter().map(|&i| all[i].clone()).collect()),
        }
    }
}
