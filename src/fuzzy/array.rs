//! Packed lists and grids of numbers or points.

use super::curved::Sides;
use super::moved::Moved;
use super::{Coordinates, Curved, Group, Item, Kind, Layout, Reading, Treatment};
use crate::base::{Interval, Rect, Result, Shared, buffer, limits};
use crate::geo::{Crs, Place, Quantity};
use rayon::prelude::*;
use std::slice::ChunksExact;
use std::sync::Arc;

/// Items of one layout, row after row. Cloning shares the numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub layout: Layout,
    /// Set for a grid: the length of each of its rows.
    pub columns: Option<usize>,
    pub values: Shared,
    pub crs: Option<Crs>,
    /// That of each item, if any has one.
    pub groups: Option<Arc<[Option<Group>]>>,
    /// Those of each number, if any has curved ones.
    pub sides: Option<Arc<[Option<Arc<Sides>>]>>,
    /// What the spreads of points are taken to mean, if a script has said so.
    pub reading: Option<Reading>,
    pub moved: Option<Arc<Moved>>,
    /// What z is, if a file has said so.
    pub quantity: Option<Quantity>,
}

impl From<&Item> for Array {
    fn from(item: &Item) -> Self {
        Self {
            groups: item.group.clone().map(|group| [Some(group)].into()),
            ..Self::list(item.layout, item.row().to_vec()).with_crs(item.crs.clone())
        }
    }
}

impl From<&Curved> for Array {
    fn from(number: &Curved) -> Self {
        Self {
            sides: number.sides.clone().map(|sides| [Some(sides)].into()),
            ..Self::from(&number.tracks)
        }
    }
}

impl Array {
    pub fn list(layout: Layout, values: impl Into<Shared>) -> Self {
        Self {
            layout,
            columns: None,
            values: values.into(),
            crs: None,
            groups: None,
            sides: None,
            reading: None,
            moved: None,
            quantity: None,
        }
    }

    pub fn numbers(values: impl Into<Shared>) -> Self {
        Self::list(Layout::NUMBER, values)
    }

    /// A list for one count, a grid for two.
    pub fn with_counts(layout: Layout, counts: &[usize], values: impl Into<Shared>) -> Self {
        Self {
            columns: counts.get(1).copied(),
            ..Self::list(layout, values)
        }
    }

    pub fn with_crs(self, crs: Option<Crs>) -> Self {
        Self { crs, ..self }
    }

    /// The number of items, in all rows of a grid together.
    pub fn len(&self) -> usize {
        self.values.len() / self.layout.width()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// `[items]`, or `[rows, columns]` of a grid.
    pub fn counts(&self) -> Vec<usize> {
        match self.columns {
            Some(columns) => vec![self.len() / columns, columns],
            None => vec![self.len()],
        }
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[f64] {
        let width = self.layout.width();
        &self.values[index * width..][..width]
    }

    pub fn rows(&self) -> ChunksExact<'_, f64> {
        self.values.chunks_exact(self.layout.width())
    }

    #[inline]
    pub fn item(&self, index: usize) -> Item {
        let mut item = Item::new(self.layout, self.row(index)).with_crs(self.crs.clone());
        item.group = self.group(index);
        item
    }

    pub fn curved(&self, index: usize) -> Curved {
        Curved {
            tracks: self.item(index),
            sides: self.sides.as_ref().and_then(|sides| sides[index].clone()),
        }
    }

    #[inline]
    pub fn group(&self, index: usize) -> Option<Group> {
        self.groups.as_ref()?[index].clone()
    }

    #[inline]
    pub fn crisp(&self, index: usize) -> Coordinates {
        self.layout.crisp(self.row(index))
    }

    /// The crisp coordinates of every item.
    pub fn crisps(&self) -> impl ExactSizeIterator<Item = Coordinates> + Clone + '_ {
        self.rows().map(|row| self.layout.crisp(row))
    }

    /// `count` items from `start` on, as a list.
    pub fn part(&self, start: usize, count: usize) -> Self {
        let width = self.layout.width();
        let values = self.values.slice(start * width..(start + count) * width);
        let groups = self
            .groups
            .as_ref()
            .map(|groups| groups[start..][..count].into());
        let sides = self
            .sides
            .as_ref()
            .map(|sides| sides[start..][..count].into());
        Self {
            sides,
            groups,
            reading: self.reading,
            quantity: self.quantity,
            moved: self.moved.as_ref().map(|moved| moved.part(start, count)),
            ..Self::list(self.layout, values).with_crs(self.crs.clone())
        }
    }

    pub fn flat(&self) -> Self {
        Self {
            columns: None,
            ..self.clone()
        }
    }

    /// The items at `indexes`, as a list.
    pub fn select(&self, indexes: &[usize]) -> Self {
        let pick = |i: usize, out: &mut [f64]| out.copy_from_slice(self.row(indexes[i]));
        let values = buffer::build_rows(indexes.len(), self.layout.width(), pick);
        let groups = self
            .groups
            .as_ref()
            .map(|groups| indexes.iter().map(|&i| groups[i].clone()).collect());
        let picked = |sides: &Arc<[_]>| indexes.iter().map(|&i| Option::clone(&sides[i])).collect();
        Self {
            sides: self.sides.as_ref().map(picked),
            reading: self.reading,
            quantity: self.quantity,
            moved: self.moved.as_ref().map(|moved| moved.select(indexes)),
            groups,
            ..Self::list(self.layout, values).with_crs(self.crs.clone())
        }
    }

    /// The items of a list, or the rows (axis 0) or columns (axis 1) of a grid,
    /// at `indexes`.
    pub fn select_along(&self, axis: usize, indexes: &[usize]) -> Self {
        let Some(columns) = self.columns else {
            return self.select(indexes);
        };

        let mut kept = [0, 1].map(|axis| (0..self.counts()[axis]).collect::<Vec<usize>>());
        kept[axis] = indexes.to_vec();
        let [rows, kept_columns] = kept;

        let row = |&i: &usize| kept_columns.iter().map(move |j| i * columns + j);
        let cells: Vec<usize> = rows.iter().flat_map(row).collect();
        Self {
            columns: Some(kept_columns.len()),
            ..self.select(&cells)
        }
    }

    pub fn map(&self, layout: Layout, map: impl Fn(&[f64], &mut [f64]) + Sync) -> Self {
        let width = self.layout.width();
        let values = &*self.values;
        let fill = |i: usize, out: &mut [f64]| map(&values[i * width..][..width], out);
        let values = buffer::build_rows(self.len(), layout.width(), fill).into();
        let loses_spread = self.layout.kind.is_fuzzy() && !layout.kind.is_fuzzy();
        Self {
            layout,
            values,
            groups: self.groups.clone().filter(|_| !layout.is_number()),
            sides: None,
            reading: self
                .reading
                .filter(|_| !layout.is_number() && !loses_spread),
            moved: None,
            ..self.clone()
        }
    }

    pub fn widened(&self, layout: Layout) -> Self {
        if layout == self.layout {
            return self.clone();
        }
        Self {
            moved: self.moved.clone(),
            ..self.map(layout, |row, out| self.layout.widen(row, layout, out))
        }
    }

    /// Its crisp values, if it has no spread or grades that would be lost.
    pub fn as_crisp(&self) -> Option<Self> {
        let dim = self.layout.dim();
        let is_crisp = |row: &[f64]| row.chunks(dim).all(|track| *track == row[..dim]);
        let is_plain = !self.layout.has_grades()
            && (self.layout.kind == Kind::CRISP || self.rows().all(is_crisp));
        is_plain.then(|| self.treated(&Treatment::Crisp))
    }

    pub fn treated(&self, treatment: &Treatment) -> Self {
        if treatment.keeps(self.layout) {
            return self.clone();
        }
        if let (Treatment::Enclose, Some(moved)) = (treatment, &self.moved) {
            return Self {
                values: moved.boxes().widened(self.layout).values,
                ..self.clone()
            };
        }

        let apply = |row: &[f64], out: &mut [f64]| treatment.apply(self.layout, row, out);
        Self {
            crs: treatment.crs(self.crs.clone()),
            moved: Moved::after(self, treatment),
            ..self.map(treatment.layout(self.layout), apply)
        }
    }

    pub fn treated_by(self, treatments: &[Treatment]) -> Self {
        treatments
            .iter()
            .fold(self, |items, treatment| items.treated(treatment))
    }

    /// One channel of every item.
    pub fn channel(&self, channel: usize) -> impl Iterator<Item = f64> + Clone + '_ {
        self.rows().map(move |row| row[channel])
    }

    /// The range of one coordinate over all tracks.
    pub fn extent(&self, axis: usize) -> Interval {
        let channels = self.layout.channels_of(axis);
        Interval::spanning(
            self.rows()
                .flat_map(|row| channels.clone().map(|channel| row[channel])),
        )
    }

    /// The ranges of several functions of each item's channels, in one parallel pass.
    #[inline]
    pub fn ranges_of<const N: usize>(
        &self,
        values_of: impl Fn(&[f64]) -> [f64; N] + Sync,
    ) -> [Interval; N] {
        const BLOCK: usize = 8192;
        let width = self.layout.width();
        let of_block = |block: &[f64]| {
            let mut ranges = [Interval::EMPTY; N];
            for row in block.chunks_exact(width) {
                for (range, value) in ranges.iter_mut().zip(values_of(row)) {
                    *range = range.including(value);
                }
            }
            ranges
        };

        if self.len() <= BLOCK {
            return of_block(&self.values);
        }
        let blocks: Vec<[Interval; N]> = self
            .values
            .par_chunks(BLOCK * width)
            .map(of_block)
            .collect();
        std::array::from_fn(|k| Interval::spanning(blocks.iter().flat_map(|block| block[k].ends())))
    }

    /// The crisp x and y of a point.
    #[inline(always)]
    pub fn place(&self, i: usize) -> Place {
        [self.coordinate(i, 0), self.coordinate(i, 1)]
    }

    /// The crisp last coordinate of a point.
    #[inline(always)]
    pub fn height(&self, i: usize) -> f64 {
        self.coordinate(i, self.layout.dim() - 1)
    }

    #[inline(always)]
    fn coordinate(&self, i: usize, axis: usize) -> f64 {
        if self.layout.kind == Kind::CRISP {
            self.values[i * self.layout.dim() + axis]
        } else {
            self.crisp(i)[axis]
        }
    }

    /// The rectangle around the x and y of all tracks.
    pub fn footprint(&self) -> Rect {
        Rect::from_fn(|axis| self.extent(axis))
    }

    /// The largest size of any coordinate.
    pub fn magnitude(&self) -> f64 {
        let coordinates = self
            .rows()
            .flat_map(|row| &row[..self.layout.coordinates()]);
        coordinates.fold(0.0, |most, value| value.abs().max(most))
    }
}

/// Collects items into an array, widening what it holds when a wider kind arrives.
pub struct Builder {
    layout: Layout,
    crs: Option<Crs>,
    values: Vec<f64>,
    /// It ends at the last item that has a group.
    groups: Vec<Option<Group>>,
    /// And this at the last with curved sides.
    sides: Vec<Option<Arc<Sides>>>,
    /// That of the first whole list that had one.
    reading: Option<Reading>,
    /// The source of each list of turned points, with the index of its first.
    turned: Vec<(usize, Arc<Moved>)>,
}

impl Builder {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            crs: None,
            values: Vec::new(),
            groups: Vec::new(),
            sides: Vec::new(),
            turned: Vec::new(),
            reading: None,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn crs(&self) -> Option<Crs> {
        self.crs.clone()
    }

    /// Whether `items` are read as those so far are.
    pub fn reads_like(&self, items: &Array) -> bool {
        self.values.is_empty() || self.reading == items.reading
    }

    pub fn push_all(&mut self, items: &Array) -> Result<()> {
        self.reading = self.reading.or(items.reading);
        if let Some(moved) = &items.moved {
            self.turned
                .push((self.values.len() / self.layout.width(), moved.clone()));
        }
        self.push(items.layout, items.crs.clone(), &items.values)?;
        self.group_last(items.groups.as_deref().unwrap_or_default());
        self.bend_last(items.sides.as_deref().unwrap_or_default());
        Ok(())
    }

    /// Gives the last items their groups.
    #[inline]
    pub fn group_last(&mut self, groups: &[Option<Group>]) {
        if groups.iter().any(Option::is_some) {
            let count = self.values.len() / self.layout.width();
            self.groups.resize(count - groups.len(), None);
            self.groups.extend_from_slice(groups);
        }
    }

    /// Gives the last numbers their sides.
    pub fn bend_last(&mut self, sides: &[Option<Arc<Sides>>]) {
        if !sides.is_empty() {
            let count = self.values.len() / self.layout.width();
            self.sides.resize(count - sides.len(), None);
            self.sides.extend_from_slice(sides);
        }
    }

    /// Appends one or more items of `layout`.
    #[inline]
    pub fn push(&mut self, layout: Layout, crs: Option<Crs>, rows: &[f64]) -> Result<()> {
        let has_room = self.values.len() + rows.len() <= self.values.capacity().min(limits::POINTS);
        if layout == self.layout && crs == self.crs && has_room {
            self.values.extend_from_slice(rows);
            return Ok(());
        }
        self.push_slowly(layout, crs, rows)
    }

    fn push_slowly(&mut self, layout: Layout, crs: Option<Crs>, rows: &[f64]) -> Result<()> {
        let joined = self.layout.joined(layout)?;
        let held = self.values.len() / self.layout.width();
        let count = limits::check_points((held + rows.len() / layout.width()) as f64)?;
        self.crs = Crs::joined(self.crs.clone(), crs)?;

        if joined != self.layout {
            let old = self.layout;
            let values = std::mem::take(&mut self.values);
            self.values = buffer::build_rows(held, joined.width(), |i, out| {
                old.widen(&values[i * old.width()..][..old.width()], joined, out);
            });
            self.layout = joined;
        }

        self.values.resize(count * joined.width(), 0.0);
        let added = self.values[held * joined.width()..].chunks_exact_mut(joined.width());
        for (row, out) in rows.chunks_exact(layout.width()).zip(added) {
            layout.widen(row, joined, out);
        }
        Ok(())
    }

    /// Makes room for `count` items in all, so that a long list is not copied as
    /// it grows.
    pub fn expect(&mut self, count: usize) {
        let wanted = count * self.layout.width();
        if wanted > self.values.capacity() {
            let mut values = buffer::with_capacity(wanted);
            values.extend_from_slice(&self.values);
            self.values = values;
        }
    }

    pub fn finish(mut self) -> Array {
        self.values.shrink_to_fit();
        let mut array = Array::list(self.layout, self.values).with_crs(self.crs.clone());
        array.reading = self.reading;
        if !self.turned.is_empty() {
            array.moved = Some(Moved::gathered(&array, self.turned));
        }
        if !self.groups.is_empty() {
            self.groups.resize(array.len(), None);
            array.groups = Some(self.groups.into());
        }
        if self.sides.iter().any(Option::is_some) {
            self.sides.resize(array.len(), None);
            array.sides = Some(self.sides.into());
        }
        array
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wider_item_widens_those_before_it() {
        let mut builder = Builder::new(Layout::NUMBER);
        builder.push(Layout::NUMBER, None, &[7.0]).unwrap();
        builder
            .push(Layout::new(Kind::TYPE1, 1), None, &[1.0, 2.0, 3.0])
            .unwrap();
        assert_eq!(*builder.finish().values, [7.0, 7.0, 7.0, 1.0, 2.0, 3.0]);
    }

    #[test]
    fn columns_of_a_grid_can_be_picked_and_repeated() {
        let grid = Array::with_counts(Layout::NUMBER, &[2, 2], vec![1.0, 2.0, 3.0, 4.0]);
        let picked = grid.select_along(1, &[1, 0, 1]);
        assert_eq!(picked.counts(), [2, 3]);
        assert_eq!(*picked.values, [2.0, 1.0, 2.0, 4.0, 3.0, 4.0]);
    }
}
