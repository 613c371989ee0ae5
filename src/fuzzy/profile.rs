//! A fuzzy number as a table of its cuts, with straight pieces between them.

use super::definition::Pair;
use super::{Item, Layout};
use crate::base::{Result, work};

/// The share of a side's run by which a piece may leave it before it is halved.
const TOLERANCE: f64 = 1e-5;
/// So many even pieces are tried first, lest a bend lie hidden within one.
const LEAST_PIECES: usize = 32;
/// A jump, as `floor` makes, is narrowed to this height.
const THINNEST: f64 = 1e-12;
const MOST_LEVELS: usize = 20_000;

#[derive(Clone, Debug)]
pub struct Profile {
    pub layout: Layout,
    /// They rise from 0 to 1.
    pub levels: Vec<f64>,
    /// The tracks of the cut at each level.
    pub cuts: Vec<f64>,
}

/// A corner of a membership function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    pub x: f64,
    pub grade: f64,
}

/// A cut, and whether the piece above it is yet to be checked.
struct Rung {
    level: f64,
    cut: Item,
    is_open: bool,
}

impl Profile {
    pub fn straight(number: &Item) -> Self {
        let top = |track: usize| number.row()[number.layout.kind.track(track).toward];
        let tops = (0..number.row().len()).map(top);
        Self {
            layout: number.layout,
            levels: vec![0.0, 1.0],
            cuts: number.row().iter().copied().chain(tops).collect(),
        }
    }

    /// Halves pieces until they follow `cut_at`.
    pub fn following(cut_at: impl Fn(f64) -> Result<Item>) -> Result<Self> {
        let rung = |level: f64| {
            let cut = cut_at(level)?;
            let is_open = level < 1.0;
            work::proceed().map(|()| Rung {
                level,
                cut,
                is_open,
            })
        };
        let even = (0..=LEAST_PIECES).map(|step| rung(step as f64 / LEAST_PIECES as f64));
        let mut rungs: Vec<Rung> = even.collect::<Result<_>>()?;

        let foot = rungs[0].cut.clone();
        let top = rungs[LEAST_PIECES].cut.clone();
        let allowed = |track: usize| {
            let [foot, top] = [foot.row()[track], top.row()[track]];
            (TOLERANCE * foot - TOLERANCE * top).abs() + 64.0 * f64::EPSILON * foot.abs()
        };

        while rungs.len() < MOST_LEVELS && rungs.iter().any(|rung| rung.is_open) {
            let mut finer: Vec<Rung> = Vec::with_capacity(2 * rungs.len());
            for above in rungs {
                if let Some(below) = finer.last_mut().filter(|below| below.is_open) {
                    let middle = rung(below.level.midpoint(above.level))?;
                    let bends = |track: usize| {
                        let chord = below.cut.row()[track].midpoint(above.cut.row()[track]);
                        (middle.cut.row()[track] - chord).abs() > allowed(track)
                    };
                    let is_open =
                        above.level - below.level > THINNEST && (0..foot.row().len()).any(bends);
                    below.is_open = is_open;
                    finer.push(Rung { is_open, ..middle });
                }
                finer.push(above);
            }
            rungs = finer;
        }

        Ok(Self {
            layout: foot.layout,
            levels: rungs.iter().map(|rung| rung.level).collect(),
            cuts: rungs
                .iter()
                .flat_map(|rung| rung.cut.row())
                .copied()
                .collect(),
        })
    }

    fn row(&self, index: usize) -> &[f64] {
        &self.cuts[index * self.layout.width()..][..self.layout.width()]
    }

    pub fn cut(&self, alpha: f64) -> Item {
        let above = self.levels.partition_point(|&level| level < alpha);
        let mut cut = Item::new(self.layout, self.row(above));
        if self.levels[above] > alpha {
            let share =
                (self.levels[above] - alpha) / (self.levels[above] - self.levels[above - 1]);
            for (track, below) in cut.row_mut().iter_mut().zip(self.row(above - 1)) {
                *track += share * below - share * *track;
            }
        }
        cut
    }

    /// The membership function that rises from the tracks `feet`, from left to right.
    pub fn corners(&self, feet: Pair) -> Vec<Corner> {
        let side = |track: usize| {
            (0..self.levels.len()).map(move |index| Corner {
                x: self.row(index)[track],
                grade: self.levels[index],
            })
        };
        let mut corners: Vec<Corner> = side(feet.left).chain(side(feet.right).rev()).collect();
        corners.dedup();
        corners
    }
}
