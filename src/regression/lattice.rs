//! The nodes of a lattice that hold nearly all of a probability.

use crate::base::parallel::InParallel;
use crate::base::sorting::SortByNumber;
use crate::base::{Result, work};
use std::collections::BTreeMap;

/// A row and a column.
pub type Node = (i32, i32);

/// A node this far below the best in its log-probability has no say.
const NEGLIGIBLE: f64 = 4.5;
/// A step that gains this much is far from the top, and is worth taking twice over.
const STEEP: f64 = 20.0;

/// Climbs from the best of the `starts` by `steps` in either direction, and spreads over the top.
/// Gives the nodes there by their columns, each with its `score`, which is None outside.
pub fn summit(
    score: &(dyn Fn(Node) -> Option<f64> + Sync),
    starts: Vec<Node>,
    steps: &[Node],
) -> Result<Vec<(Node, f64)>> {
    let mut seen: BTreeMap<Node, Option<f64>> = BTreeMap::new();
    let mut open: Vec<(Node, f64)> = Vec::new();
    let mut pending = starts;
    let mut best: Option<(Node, f64)> = None;

    loop {
        work::proceed()?;
        pending.retain(|node| !seen.contains_key(node));
        let scores: Vec<Option<f64>> = pending.map_in_parallel(|&node| score(node));
        for (node, score) in pending.drain(..).zip(scores) {
            seen.insert(node, score);
            open.extend(score.map(|score| (node, score)));
        }

        open.sort_by_number(|own| own.1);
        let Some(&((row, column), height)) = open.last() else {
            break;
        };
        let before = best;
        best = best
            .filter(|(_, top)| *top >= height)
            .or(open.last().copied());
        match before {
            Some((_, top)) if height <= top - NEGLIGIBLE => break,
            Some(((i, j), top)) if height > top + STEEP => {
                pending.push((3 * row - 2 * i, 3 * column - 2 * j))
            }
            _ => {
                open.pop();
                pending.extend(
                    steps
                        .iter()
                        .flat_map(|&(i, j)| [(row + i, column + j), (row - i, column - j)]),
                );
            }
        }
    }

    let least = best.map_or(0.0, |(_, top)| top) - 2.0 * NEGLIGIBLE;
    let mut found: Vec<(Node, f64)> = seen
        .into_iter()
        .filter_map(|(node, score)| Some((node, score?)))
        .collect();
    found.retain(|(_, score)| *score > least);
    found.sort_by_key(|&((row, column), _)| (column, row));
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_a_far_bell_and_its_mass() {
        let bell = |(i, j): Node| Some(-f64::from((i - 300).pow(2) + (j + 40).pow(2)) / 8.0);
        let found = summit(&bell, vec![(0, 0)], &[(0, 1), (1, 0)]).unwrap();
        let mass: f64 = found.iter().map(|(_, score)| score.exp()).sum();
        assert!((mass / (8.0 * std::f64::consts::PI) - 1.0).abs() < 0.01);
    }
}
