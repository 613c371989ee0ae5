//! Triangles over places in the plane, and the way to the one at a place.

use super::loops::loops;
use super::{Crs, Place, Region};
use crate::base::number::point;
use crate::base::random::scrambled;
use crate::base::{Interval, Rect, Result, fail, fault};
use rayon::prelude::*;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};
use std::sync::OnceLock;

/// A box in the search tree holds at most so many faces.
const LEAF: usize = 8;

/// The indexes of three places, anticlockwise.
pub type Face = [u32; 3];

#[derive(Debug)]
pub struct Network {
    places: Vec<Place>,
    faces: Vec<Face>,
    tree: OnceLock<(Vec<Face>, Branch)>,
}

/// The box around a run of faces, whose halves have boxes of their own.
#[derive(Debug)]
struct Branch {
    bounds: Rect,
    halves: Option<Box<[Branch; 2]>>,
}

/// The network's nearest place to another, as weights on the corners of a face.
#[derive(Clone, Copy)]
pub struct Foot {
    pub face: Face,
    pub weights: [f64; 3],
    /// 0 inside the face.
    pub distance: f64,
}

impl Foot {
    /// The blend of a value at each corner.
    pub fn blend(&self, value: impl Fn(usize) -> f64) -> f64 {
        let [a, b, c] = self.face.map(|corner| value(corner as usize));
        a + self.weights[1] * (b - a) + self.weights[2] * (c - a)
    }
}

struct Corner {
    position: Point2<f64>,
    index: u32,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// Twice the area, positive if the corners turn anticlockwise.
pub fn twice_area(a: Place, b: Place, c: Place) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// The share of the way from `a` to `b` that is nearest `place`, and the distance from there.
pub fn nearest_on_side(a: Place, b: Place, place: Place) -> (f64, f64) {
    let ([x, y], [u, v]) = (
        [b[0] - a[0], b[1] - a[1]],
        [place[0] - a[0], place[1] - a[1]],
    );
    let share = ((u * x + v * y) / (x * x + y * y).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (
        share,
        ((u - share * x).powi(2) + (v - share * y).powi(2)).sqrt(),
    )
}

impl Network {
    /// Faces may turn either way, and those without area are dropped.
    pub fn new(places: Vec<Place>, mut faces: Vec<Face>) -> Result<Self> {
        if faces
            .iter()
            .flatten()
            .any(|&corner| corner as usize >= places.len())
        {
            fail!("a triangle has a corner that is not among the points");
        }
        faces.retain_mut(|face| {
            let [a, b, c] = face.map(|corner| places[corner as usize]);
            let area = twice_area(a, b, c);
            if area < 0.0 {
                face.reverse();
            }
            area.is_normal()
        });
        if faces.is_empty() {
            fail!(
                "the points lie on one line in x and y, so they do not determine a surface";
                "for a profile, use `fit` with params=\"x\""
            );
        }
        Ok(Self {
            places,
            faces,
            tree: OnceLock::new(),
        })
    }

    /// Delaunay's triangles, but that these `edges` are among their sides. The places are distinct.
    pub fn delaunay(places: Vec<Place>, edges: &[[usize; 2]]) -> Result<Self> {
        // A power of two changes no digit, so places on one line stay on it.
        let bounds = Rect::around(places.iter().copied());
        let scale = libm::exp2(
            -libm::log2(bounds.x.magnitude().max(bounds.y.magnitude()))
                .round()
                .clamp(-1000.0, 1000.0),
        );
        let corner = |(index, place): (usize, &Place)| Corner {
            position: spade::mitigate_underflow(place.map(|at| at * scale).into()),
            index: index as u32,
        };
        let corners = places.iter().enumerate().map(corner).collect();
        let mut mesh = ConstrainedDelaunayTriangulation::<Corner>::bulk_load(corners)
            .map_err(|_| fault!("these points lie too far out to compute with"))?;

        let mut handles: Vec<Option<FixedVertexHandle>> =
            vec![None; if edges.is_empty() { 0 } else { places.len() }];
        for vertex in mesh.vertices().filter(|_| !edges.is_empty()) {
            handles[vertex.data().index as usize] = Some(vertex.fix());
        }
        for &[from, to] in edges {
            if let (Some(start), Some(end)) = (handles[from], handles[to])
                && start != end
                && mesh.try_add_constraint(start, end).is_empty()
            {
                fail!(
                    "the line from {} to {} crosses another", point(&places[from]), point(&places[to]);
                    "give both a point where they meet, with its height"
                );
            }
        }

        let faces = mesh
            .inner_faces()
            .map(|face| face.vertices().map(|vertex| vertex.data().index));
        Self::new(places, faces.collect())
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The sum of the faces' areas.
    pub fn area(&self) -> f64 {
        let corners = self
            .faces
            .iter()
            .map(|face| face.map(|corner| self.places[corner as usize]));
        corners.map(|[a, b, c]| twice_area(a, b, c)).sum::<f64>() / 2.0
    }

    /// The rings of corners around the faces, with those on their left.
    pub fn outlines(&self) -> Vec<Vec<usize>> {
        // Around an inner corner, the sides that leave it and those that reach it cancel.
        let sides = || {
            self.faces
                .iter()
                .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
        };
        let mut balance = vec![0_u64; self.places.len()];
        for [from, to] in sides().map(|side| side.map(|corner| corner as usize)) {
            balance[from] ^= scrambled(to + 1);
            balance[to] ^= scrambled(from + 1);
        }

        let mut outer: Vec<[u32; 2]> = sides()
            .filter(|side| side.iter().all(|&corner| balance[corner as usize] != 0))
            .collect();
        outer.sort_unstable();
        let is_alone = |&&[from, to]: &&[u32; 2]| outer.binary_search(&[to, from]).is_err();
        loops(
            outer
                .iter()
                .filter(is_alone)
                .map(|&[from, to]| (from as usize, to as usize)),
        )
    }

    pub fn ground(&self, crs: Option<Crs>) -> Result<Region> {
        let places =
            |ring: Vec<usize>| ring.into_iter().map(|corner| self.places[corner]).collect();
        Region::from_outlines(self.outlines().into_iter().map(places).collect(), crs)
    }

    pub fn foot(&self, place: Place) -> Foot {
        let (faces, root) = self.tree.get_or_init(|| {
            let middle = |face: &Face| {
                [0, 1].map(|axis| {
                    face.iter()
                        .map(|&corner| self.places[corner as usize][axis])
                        .sum()
                })
            };
            let mut entries: Vec<(Place, Face)> = self
                .faces
                .iter()
                .map(|face| (middle(face), *face))
                .collect();
            let root = self.branch(&mut entries);
            (entries.into_iter().map(|(_, face)| face).collect(), root)
        });

        // Most places lie in a face, which takes only the boxes that hold them.
        let mut best = Foot {
            face: faces[0],
            weights: [1.0, 0.0, 0.0],
            distance: f64::MIN_POSITIVE,
        };
        self.search(root, faces, place, &mut best);
        if best.distance > 0.0 {
            best.distance = f64::INFINITY;
            self.search(root, faces, place, &mut best);
        }
        best
    }

    fn branch(&self, entries: &mut [(Place, Face)]) -> Branch {
        if entries.len() <= LEAF {
            let corners = entries
                .iter()
                .flat_map(|(_, face)| face.map(|corner| self.places[corner as usize]));
            return Branch {
                bounds: Rect::around(corners),
                halves: None,
            };
        }

        let some = Rect::around(
            entries
                .iter()
                .step_by(entries.len() / 32 + 1)
                .map(|(middle, _)| *middle),
        );
        let (axis, half) = (
            usize::from(some.y.width() > some.x.width()),
            entries.len() / 2,
        );
        entries.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (first, second) = entries.split_at_mut(half);
        let (first, second) = match half > 4096 {
            true => rayon::join(|| self.branch(first), || self.branch(second)),
            false => (self.branch(first), self.branch(second)),
        };
        Branch {
            bounds: Rect::from_fn(|axis| {
                Interval::spanning([first.bounds[axis].ends(), second.bounds[axis].ends()].concat())
            }),
            halves: Some(Box::new([first, second])),
        }
    }

    fn search(&self, branch: &Branch, faces: &[Face], place: Place, best: &mut Foot) {
        let gap = |branch: &Branch| {
            let [x, y] = [0, 1].map(|axis| place[axis] - branch.bounds[axis].clamp(place[axis]));
            (x * x + y * y).sqrt()
        };
        let Some(halves) = &branch.halves else {
            return faces.iter().for_each(|&face| self.offer(face, place, best));
        };

        let (first, second) = faces.split_at(faces.len() / 2);
        let mut order = [
            (gap(&halves[0]), &halves[0], first),
            (gap(&halves[1]), &halves[1], second),
        ];
        if order[1].0 < order[0].0 {
            order.reverse();
        }
        for (gap, half, faces) in order {
            if gap < best.distance {
                self.search(half, faces, place, best);
            }
        }
    }

    fn offer(&self, face: Face, place: Place, best: &mut Foot) {
        let corners = face.map(|corner| self.places[corner as usize]);
        let parts =
            [0, 1, 2].map(|k| twice_area(place, corners[(k + 1) % 3], corners[(k + 2) % 3]));
        let whole: f64 = parts.iter().sum();
        if whole > 0.0 && parts.iter().all(|&part| part >= 0.0) {
            *best = Foot {
                face,
                weights: parts.map(|part| part / whole),
                distance: 0.0,
            };
        }

        for from in 0..if best.distance > f64::MIN_POSITIVE {
            3
        } else {
            0
        } {
            let (share, distance) = nearest_on_side(corners[from], corners[(from + 1) % 3], place);
            if distance < best.distance {
                let mut weights = [0.0; 3];
                (weights[from], weights[(from + 1) % 3]) = (1.0 - share, share);
                *best = Foot {
                    face,
                    weights,
                    distance,
                };
            }
        }
    }
}

/// For each place, the index of the first that is equal to it.
pub fn firsts(places: &[Place]) -> Vec<u32> {
    let mut order: Vec<([u64; 2], u32)> = (0..)
        .zip(places)
        .map(|(index, place)| (place.map(|at| (at + 0.0).to_bits()), index))
        .collect();
    order.par_sort_unstable();

    let mut firsts = vec![0; places.len()];
    for run in order.chunk_by(|a, b| a.0 == b.0) {
        run.iter()
            .for_each(|&(_, index)| firsts[index as usize] = run[0].1);
    }
    firsts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn it_covers_its_hull_and_keeps_a_plane() {
        let mut random = Random::seeded(1);
        let mut places = vec![[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]];
        places.extend((0..500).map(|_| [2.0 * random.uniform(), random.uniform()]));
        let network = Network::delaunay(places.clone(), &[[0, 2]]).unwrap();
        assert_eq!(
            (network.faces().len(), network.ground(None).unwrap().area()),
            (1002, 2.0)
        );

        let plane = |corner: usize| 3.0 * places[corner][0] - places[corner][1];
        assert!((network.foot([0.7, 0.4]).blend(plane) - 1.7).abs() < 1e-12);
        let outside = network.foot([1.0, 1.5]);
        assert!(
            (outside.distance - 0.5).abs() < 1e-12 && (outside.blend(plane) - 2.0).abs() < 1e-12
        );
    }
}
