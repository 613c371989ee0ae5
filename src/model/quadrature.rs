//! The Gauss-Legendre rule of five nodes, which is exact up to degree 9.

use crate::base::Interval;

/// Nodes on [−1, 1], with their weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906179845938664, 0.23692688505618908),
    (-0.5384693101056831, 0.47862867049936647),
    (0.0, 0.5688888888888889),
    (0.5384693101056831, 0.47862867049936647),
    (0.906179845938664, 0.23692688505618908),
];

/// Each place in `span`, with its weight.
pub fn nodes(span: Interval) -> [(f64, f64); 5] {
    let half = span.width() / 2.0;
    GAUSS.map(|(node, weight)| (span.middle() + half * node, half * weight))
}
