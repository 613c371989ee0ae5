//! Joining directed edges into rings.

use smallvec::SmallVec;
use std::collections::BTreeMap;

/// The closed loops of vertices that the edges `(from, to)` make.
pub fn loops(edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut onward = BTreeMap::<usize, SmallVec<[usize; 2]>>::new();
    for (from, to) in edges {
        onward.entry(from).or_default().push(to);
    }

    let mut loops = Vec::new();
    while let Some(mut vertex) = onward.keys().next().copied() {
        let mut ring = Vec::new();
        while let Some(next) = onward.get_mut(&vertex).and_then(SmallVec::pop) {
            if onward[&vertex].is_empty() {
                onward.remove(&vertex);
            }
            ring.push(vertex);
            vertex = next;
        }
        loops.push(ring);
    }
    loops
}
