//! A lid for any simple rim, whose lines run to a tree inside it.
//!
//! The rim's polygon is cut into triangles, and the tree joins their middles across the sides that
//! they share. As a line's outer end goes round the rim, its inner end goes round the tree. Only
//! one of them moves at a time, so each part of the lid is a triangle within one of those.

use super::space::Vector;
use crate::geo::network::Network;
use std::collections::HashMap;

/// A node of the tree: the mean of these corners of the polygon.
#[derive(Clone, Debug, PartialEq)]
pub struct Node(Vec<usize>);

impl Node {
    pub fn of(&self, corners: &[Vector]) -> Vector {
        self.0.iter().map(|&corner| corners[corner]).sum::<Vector>() / self.0.len() as f64
    }
}

/// For each corner, the nodes that the inner end visits while the outer one waits there. It
/// stays at the last while the outer one goes on. None if the polygon meets itself.
pub fn walks(corners: &[Vector], slack: f64) -> Option<Vec<Vec<Node>>> {
    let count = corners.len();
    let moves_on = |&i: &usize| (corners[(i + 1) % count] - corners[i]).norm() > slack;
    let distinct: Vec<usize> = (0..count).filter(moves_on).collect();
    let apexes = apexes(corners, &distinct)?;

    let mut walks = vec![Vec::new(); count];
    for (k, &corner) in distinct.iter().enumerate() {
        let next = distinct[(k + 1) % distinct.len()];
        let mut behind = distinct[(k + distinct.len() - 1) % distinct.len()];
        loop {
            let apex = *apexes.get(&[behind, corner])?;
            walks[corner].push(Node(vec![behind, corner, apex]));
            if apex == next {
                break;
            }
            walks[corner].push(Node(vec![corner, apex]));
            behind = apex;
        }
    }

    // A corner that the next one repeats is only passed.
    let mut resting = walks[*distinct.last()?].last()?.clone();
    for walk in &mut walks {
        if walk.is_empty() {
            walk.push(resting);
        }
        resting = walk.last()?.clone();
    }
    Some(walks)
}

/// The third corner of the triangle on each directed side, for those inside the polygon.
fn apexes(corners: &[Vector], polygon: &[usize]) -> Option<HashMap<[usize; 2], usize>> {
    let count = polygon.len();
    let origin = corners[*polygon.first()?];
    let offset = |k: usize| corners[polygon[k % count]] - origin;
    let normal: Vector = (0..count).map(|k| offset(k).cross(&offset(k + 1))).sum();
    let along = offset(1).try_normalize(0.0)?;
    let across = normal.cross(&along).try_normalize(0.0)?;

    let places = (0..count).map(|k| [offset(k).dot(&along), offset(k).dot(&across)]);
    let sides: Vec<[usize; 2]> = (0..count).map(|k| [k, (k + 1) % count]).collect();
    let network = Network::delaunay(places.collect(), &sides).ok()?;

    // Faces turn anticlockwise, and those inside take their corners in the polygon's order.
    let mut apexes = HashMap::new();
    for face in network.faces() {
        let [a, b, c] = face.map(|k| polygon[k as usize]);
        if [a < b, b < c, c < a].iter().filter(|&&rises| rises).count() == 2 {
            apexes.extend([([a, b], c), ([b, c], a), ([c, a], b)]);
        }
    }
    (apexes.len() + 6 == 3 * count).then_some(apexes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polygon(corners: &[[f64; 2]]) -> Vec<Vector> {
        corners
            .iter()
            .map(|&[x, y]| Vector::new(x, y, 7.0))
            .collect()
    }

    #[test]
    fn the_lines_sweep_a_channel_once_without_turning_back() {
        let channel = [
            [0, 0],
            [5, 0],
            [5, 0],
            [5, 1],
            [1, 1],
            [1, 9],
            [5, 9],
            [5, 10],
            [0, 10],
        ];
        let corners = polygon(&channel.map(|corner| corner.map(f64::from)));

        let mut areas = Vec::new();
        for (i, walk) in walks(&corners, 1e-9).unwrap().iter().enumerate() {
            let spokes: Vec<Vector> = walk
                .iter()
                .map(|node| node.of(&corners) - corners[i])
                .collect();
            let side = corners[(i + 1) % corners.len()] - corners[i];
            areas.extend(spokes.array_windows().map(|[a, b]| b.cross(a).z / 2.0));
            areas.push(side.cross(&spokes[spokes.len() - 1]).z / 2.0);
        }
        assert!(areas.iter().all(|&area| area >= 0.0), "{areas:?}");
        assert!((areas.iter().sum::<f64>() - 18.0).abs() < 1e-12);
    }

    #[test]
    fn a_polygon_that_crosses_itself_has_none() {
        let bow = polygon(&[[0.0, 0.0], [3.0, 2.0], [3.0, 0.0], [0.0, 1.0]]);
        assert_eq!(walks(&bow, 1e-9), None);
    }
}
