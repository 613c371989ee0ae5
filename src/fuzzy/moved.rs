//! What fuzzy points were before they were turned.
//!
//! A point stands for the box that its tracks span. A turn takes the tracks along, but the
//! box that they then span is not the turned box. So turned points remember their source.

use super::affine::Affine;
use super::{Array, Treatment};
use std::sync::Arc;

/// After this many fuzzy maps, the boxes around the images take the source's place.
const MOST_MAPS: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub struct Moved {
    /// A list with a point for each of the images.
    pub source: Array,
    /// The maps, in the order in which they apply. No two crisp ones follow each other.
    pub maps: Vec<Affine>,
    /// The rows of a grid that were turned each in its own way, by their first index. A row
    /// that is taken out again gets its own source back.
    pub rows: Vec<(usize, Arc<Moved>)>,
}

impl Moved {
    /// The record of points whose own tracks do not span their `boxes`.
    pub fn within(boxes: &Array) -> Arc<Self> {
        let source = Array {
            moved: None,
            reading: None,
            ..boxes.flat()
        };
        Self::new(source, Vec::new())
    }

    pub fn new(source: Array, maps: Vec<Affine>) -> Arc<Self> {
        Arc::new(Self {
            source,
            maps,
            rows: Vec::new(),
        })
    }

    /// The record of `points`, of which the runs that start at some indexes were turned.
    pub(super) fn gathered(points: &Array, rows: Vec<(usize, Arc<Self>)>) -> Arc<Self> {
        let mut boxes = points.values.to_vec();
        for (first, row) in &rows {
            let own = row.boxes().widened(points.layout).values;
            boxes[first * points.layout.width()..][..own.len()].copy_from_slice(&own);
        }
        Arc::new(Self {
            source: Array::list(points.layout, boxes),
            maps: Vec::new(),
            rows,
        })
    }

    /// What `points` remember once they have had `treatment`.
    pub(super) fn after(points: &Array, treatment: &Treatment) -> Option<Arc<Self>> {
        match (treatment, &points.moved) {
            _ if !treatment.layout(points.layout).kind.is_fuzzy() => None,
            (Treatment::Affine(map), None) if map.is_crisp() && map.keeps_axes() => None,
            (Treatment::Affine(map), _) if map.of_boxes => None,
            (Treatment::Affine(map), None) => Some(Self::within(points).then(map)),
            (Treatment::Affine(map), Some(moved)) => Some(moved.then(map)),
            (Treatment::Enclose, moved) => moved.clone(),
            (Treatment::Cut(_) | Treatment::Reduce, Some(moved)) => {
                let maps = moved.maps.iter().map(|map| map.narrowed(treatment));
                Some(Self::new(moved.source.treated(treatment), maps.collect()))
            }
            _ => None,
        }
    }

    fn then(&self, map: &Affine) -> Arc<Self> {
        if self.maps.len() == MOST_MAPS {
            return Self::within(&self.boxes()).then(map);
        }

        let mut maps = self.maps.clone();
        match maps.last_mut() {
            Some(last) if last.is_crisp() && map.is_crisp() => *last = last.followed_by(map),
            _ => maps.push(map.clone()),
        }
        Self::new(self.source.clone(), maps)
    }

    /// That of the points at `indexes`.
    pub(super) fn select(&self, indexes: &[usize]) -> Arc<Self> {
        Self::new(self.source.select(indexes), self.maps.clone())
    }

    /// That of `count` points from `start` on.
    pub(super) fn part(&self, start: usize, count: usize) -> Arc<Self> {
        match self.rows.binary_search_by_key(&start, |(first, _)| *first) {
            Ok(k) if self.rows[k].1.source.len() == count => self.rows[k].1.clone(),
            _ => Self::new(self.source.part(start, count), self.maps.clone()),
        }
    }

    /// The boxes around the images of the source's boxes. They are the least ones if the
    /// maps are crisp.
    pub fn boxes(&self) -> Array {
        let of_boxes = |map: &Affine| Treatment::Affine(map.clone()).of_boxes();
        let maps: Vec<Treatment> = self.maps.iter().map(of_boxes).collect();
        self.source.treated(&Treatment::Enclose).treated_by(&maps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzzy::{Kind, Layout};

    #[test]
    fn a_box_that_is_turned_and_turned_back_is_itself() {
        let layout = Layout::new(Kind::TYPE1, 2);
        let turn = |sine: f64| {
            let entries = vec![0.6, -sine, sine, 0.6];
            let matrix = Array::with_counts(Layout::NUMBER, &[2, 2], entries);
            Treatment::Affine(Affine::new(&matrix, None, layout).unwrap())
        };
        let corners = |points: &Array| points.treated(&Treatment::Enclose).row(0)[4..].to_vec();
        let is_near = |a: Vec<f64>, b: f64| a.iter().all(|a| (a - b).abs() < 1e-12);

        let turned = Array::list(layout, vec![-1.0, -1.0, 0.0, 0.0, 1.0, 1.0]).treated(&turn(0.8));
        assert!(is_near(corners(&turned), 1.4));
        assert!(is_near(corners(&turned.treated(&Treatment::Cut(0.5))), 0.7));
        assert!(is_near(corners(&turned.treated(&turn(-0.8))), 1.0));
    }
}
