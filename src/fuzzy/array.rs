//! Packed lists and grids of numbers or points.

use super::{Item, Layout, Treatment};
use crate::base::number::extent;
use crate::base::{Result, Shared, buffer, limits};
use std::slice::ChunksExact;

/// Items of one layout, row after row. Cloning shares the numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub layout: Layout,
    /// Set for a grid: the length of each of its rows.
    pub columns: Option<usize>,
    pub values: Shared,
}

impl Array {
    pub fn list(layout: Layout, values: impl Into<Shared>) -> Self {
        Self {
            layout,
            columns: None,
            values: values.into(),
        }
    }

    pub fn numbers(values: impl Into<Shared>) -> Self {
        Self::list(Layout::NUMBER, values)
    }

    /// A list for one count, a grid for two.
    pub fn with_counts(layout: Layout, counts: &[usize], values: impl Into<Shared>) -> Self {
        Self {
            layout,
            columns: counts.get(1).copied(),
            values: values.into(),
        }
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
        self.columns.map_or_else(
            || vec![self.len()],
            |columns| vec![self.len() / columns, columns],
        )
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
        Item::new(self.layout, self.row(index))
    }

    #[inline]
    pub fn crisp(&self, index: usize) -> &[f64] {
        &self.row(index)[self.layout.crisp()]
    }

    /// `count` items from `start` on, as a list.
    pub fn part(&self, start: usize, count: usize) -> Self {
        let width = self.layout.width();
        Self::list(
            self.layout,
            self.values.slice(start * width..(start + count) * width),
        )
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
        Self::list(
            self.layout,
            buffer::build_rows(indexes.len(), self.layout.width(), pick),
        )
    }

    pub fn map(&self, layout: Layout, map: impl Fn(&[f64], &mut [f64]) + Sync) -> Self {
        let (width, values) = (self.layout.width(), &*self.values);
        let values = buffer::build_rows(self.len(), layout.width(), |i, out| {
            map(&values[i * width..][..width], out)
        });
        Self {
            layout,
            columns: self.columns,
            values: values.into(),
        }
    }

    pub fn widened(&self, layout: Layout) -> Self {
        if layout.kind == self.layout.kind {
            return Self {
                layout,
                ..self.clone()
            };
        }
        self.map(layout, |row, out| self.layout.widen(row, layout, out))
    }

    pub fn treated(&self, treatment: &Treatment) -> Self {
        if treatment.keeps(self.layout) {
            return self.clone();
        }
        self.map(treatment.layout(self.layout), |row, out| {
            treatment.apply(self.layout, row, out)
        })
    }

    /// One channel of every item.
    pub fn channel(&self, channel: usize) -> impl Iterator<Item = f64> + Clone + '_ {
        self.rows().map(move |row| row[channel])
    }

    /// The least and greatest value of one coordinate over all tracks.
    pub fn extent(&self, axis: usize) -> [f64; 2] {
        let layout = self.layout;
        extent(self.rows().flat_map(|row| {
            row[..layout.coordinates()]
                .iter()
                .skip(axis)
                .step_by(layout.dim())
                .copied()
        }))
    }

    /// The largest size of any coordinate.
    pub fn magnitude(&self) -> f64 {
        self.rows()
            .flat_map(|row| &row[..self.layout.coordinates()])
            .fold(0.0, |most, value| value.abs().max(most))
    }
}

/// Collects items into an array, widening what it holds when a wider kind arrives.
pub struct Builder {
    layout: Layout,
    values: Vec<f64>,
}

impl Builder {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            values: Vec::new(),
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Appends one or more items of `layout`.
    #[inline]
    pub fn push(&mut self, layout: Layout, rows: &[f64]) -> Result<()> {
        if layout == self.layout
            && self.values.len() + rows.len() <= self.values.capacity().min(limits::POINTS)
        {
            self.values.extend_from_slice(rows);
            return Ok(());
        }
        self.push_slowly(layout, rows)
    }

    fn push_slowly(&mut self, layout: Layout, rows: &[f64]) -> Result<()> {
        let joined = self.layout.joined(layout)?;
        let count = limits::check_points(
            (self.values.len() / self.layout.width() + rows.len() / layout.width()) as f64,
        )?;
        if joined.kind != self.layout.kind {
            let (old, values) = (self.layout, std::mem::take(&mut self.values));
            self.values =
                buffer::build_rows(values.len() / old.width(), joined.width(), |i, out| {
                    old.widen(&values[i * old.width()..][..old.width()], joined, out);
                });
        }
        self.layout = joined;
        let start = self.values.len();
        self.values.resize(count * joined.width(), 0.0);
        for (row, out) in rows
            .chunks_exact(layout.width())
            .zip(self.values[start..].chunks_exact_mut(joined.width()))
        {
            layout.widen(row, joined, out);
        }
        Ok(())
    }

    /// Makes room for `count` items in all, so that a long list is not copied as it grows.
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
        Array::list(self.layout, self.values)
    }
}
