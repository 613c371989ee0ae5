//! Soundings gathered in small cells, each group by itself. Many pings at one spot
//! are hardly more witnesses than one, and the cells bound the model's size.

use crate::base::Rect;
use crate::fuzzy::Array;
use crate::geo::Place;
use std::collections::HashMap;

/// How many cells are occupied is judged from about this many soundings.
const SAMPLE: usize = 400_000;
const NONE: u32 = u32::MAX;

pub struct Cells {
    /// The soundings of one cell after those of another, each cell's in order.
    members: Vec<u32>,
    starts: Vec<u32>,
}

struct Raster {
    bounds: Rect,
    side: [f64; 2],
    counts: [usize; 2],
}

impl Raster {
    fn new(bounds: Rect, side: [f64; 2]) -> Self {
        let counts = [0, 1].map(|axis| (bounds[axis].width() / side[axis]) as usize + 1);
        Self {
            bounds,
            side,
            counts,
        }
    }

    fn len(&self) -> usize {
        self.counts[0] * self.counts[1]
    }

    #[inline]
    fn key(&self, place: Place) -> [i64; 2] {
        [0, 1].map(|axis| ((place[axis] - self.bounds[axis].low) / self.side[axis]).floor() as i64)
    }

    #[inline]
    fn index(&self, place: Place) -> Option<usize> {
        let along =
            |axis: usize| ((place[axis] - self.bounds[axis].low) / self.side[axis]) as usize;
        self.bounds
            .contains(place)
            .then(|| along(0) * self.counts[1] + along(1))
    }
}

/// The factor by which cells of this `side` must grow for at `most` so many to be occupied.
pub fn growth(points: &Array, bounds: Rect, side: [f64; 2], most: usize) -> f64 {
    let mut growth = 1.0;
    loop {
        let raster = Raster::new(bounds, side.map(|side| growth * side));
        let mut is_occupied = vec![false; raster.len()];
        let sample = (0..points.len()).step_by(points.len().div_ceil(SAMPLE));
        for index in sample.filter_map(|i| raster.index(points.place(i))) {
            is_occupied[index] = true;
        }

        let excess = is_occupied.iter().filter(|&&is| is).count() as f64 / most as f64;
        if excess <= 1.0 {
            return growth;
        }
        growth *= excess.sqrt().max(1.1);
    }
}

impl Cells {
    /// `group_of` gives none for a sounding to leave out.
    pub fn new(
        points: &Array,
        bounds: Rect,
        side: [f64; 2],
        group_of: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        let raster = Raster::new(bounds, side);
        // The raster holds each square's first cell; other groups', and strays', are rare.
        let mut firsts = vec![(NONE, 0); raster.len()];
        let mut others = HashMap::new();
        let mut sizes: Vec<u32> = Vec::new();

        let mut cell_of = vec![NONE; points.len()];
        for (i, cell) in cell_of.iter_mut().enumerate() {
            let Some(group) = group_of(i) else { continue };
            let place = points.place(i);
            let next = sizes.len() as u32;
            *cell = match raster.index(place).map(|index| &mut firsts[index]) {
                Some(first) if first.0 == NONE => {
                    *first = (next, group as u32);
                    next
                }
                Some(first) if first.1 == group as u32 => first.0,
                _ => *others.entry((raster.key(place), group)).or_insert(next),
            };
            if *cell == next {
                sizes.push(0);
            }
            sizes[*cell as usize] += 1;
        }

        let mut starts = vec![0];
        for size in sizes {
            starts.push(starts[starts.len() - 1] + size);
        }
        let mut members = vec![0; starts[starts.len() - 1] as usize];
        let mut ends = starts.clone();
        for (i, &cell) in cell_of
            .iter()
            .enumerate()
            .filter(|(_, cell)| **cell != NONE)
        {
            members[ends[cell as usize] as usize] = i as u32;
            ends[cell as usize] += 1;
        }
        Self { members, starts }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn members(&self, cell: usize) -> &[u32] {
        &self.members[self.starts[cell] as usize..self.starts[cell + 1] as usize]
    }

    /// Drops the soundings that `keep` refuses, and any cell that this empties.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut starts = vec![0];
        let mut kept = 0;
        for ends in self.starts.windows(2) {
            for index in ends[0] as usize..ends[1] as usize {
                self.members[kept] = self.members[index];
                kept += usize::from(keep(self.members[index] as usize));
            }
            if kept as u32 > starts[starts.len() - 1] {
                starts.push(kept as u32);
            }
        }
        self.starts = starts;
    }
}
