//! Counting numbers of any kind in bins.

use super::{Array, Item};

pub struct Histogram {
    /// For each bin. A left track counts the numbers whose tracks lie wholly in it, and a right
    /// one those that reach into it.
    pub counts: Vec<Item>,
    /// The numbers whose crisp values lie in no bin.
    pub outside: usize,
}

/// A bin holds its lower edge, and the last one both. The `edges` ascend.
pub fn histogram(numbers: &Array, edges: &[f64]) -> Histogram {
    let bins = edges.len() - 1;
    // 0.3 belongs to the bin from 3 × 0.1, which rounding puts a little above it.
    let slack = 4.0 * f64::EPSILON * edges[0].abs().max(edges[bins].abs());
    // From 1, with 0 below the first edge.
    let place = |x: f64| match (x - edges[bins]).abs() <= slack {
        true => bins,
        false => edges.partition_point(|&edge| edge <= x + slack),
    };

    let mut counts = vec![Item::zero(numbers.layout); bins];
    let mut outside = 0;
    for (row, crisp) in numbers.rows().zip(numbers.crisps()) {
        outside += usize::from(!(1..=bins).contains(&place(crisp[0])));
        for pair in numbers.layout.kind.pairs() {
            let [first, last] = [pair.left, pair.right].map(|track| place(row[track]));
            for count in &mut counts[first.max(1) - 1..last.min(bins)] {
                count.row_mut()[pair.right] += 1.0;
                if first == last && pair.left != pair.right {
                    count.row_mut()[pair.left] += 1.0;
                }
            }
        }
    }
    Histogram { counts, outside }
}
