//! Large arrays of numbers: how they are allocated and shared.

use rayon::prelude::*;
use std::ops::{Deref, Range};
use std::sync::Arc;

/// Numbers handled by one thread at a time. It is fixed, so results do not
/// depend on the thread count.
const CHUNK: usize = 1 << 16;

/// An immutable run of numbers that is cheap to clone and to slice.
#[derive(Clone, Debug, Default)]
pub struct Shared {
    all: Arc<Vec<f64>>,
    range: Range<usize>,
}

impl Shared {
    pub fn slice(&self, range: Range<usize>) -> Self {
        let start = self.range.start;
        Self {
            all: self.all.clone(),
            range: start + range.start..start + range.end,
        }
    }
}

impl From<Vec<f64>> for Shared {
    fn from(values: Vec<f64>) -> Self {
        Self {
            range: 0..values.len(),
            all: Arc::new(values),
        }
    }
}

impl Deref for Shared {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.all[self.range.clone()]
    }
}

impl AsRef<[f64]> for Shared {
    fn as_ref(&self) -> &[f64] {
        self
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

/// Zeros whose memory is mapped on first use, in huge pages where the system
/// offers them.
pub fn zeros(count: usize) -> Vec<f64> {
    zeroed(count)
}

pub fn zeroed<T: Clone + Default>(count: usize) -> Vec<T> {
    check_room::<T>(count);
    let values = vec![T::default(); count];
    prefer_huge_pages(&values);
    values
}

pub fn with_capacity<T>(count: usize) -> Vec<T> {
    check_room::<T>(count);
    let values = Vec::with_capacity(count);
    prefer_huge_pages(&values);
    values
}

/// Unwinds with a `TryReserveError` where a large allocation would abort the process, so that
/// a program that embeds us can live on.
#[inline]
fn check_room<T>(count: usize) {
    const LARGE: usize = 32 << 20;
    if count.saturating_mul(size_of::<T>()) < LARGE {
        return;
    }
    let mut trial = Vec::<T>::new();
    if let Err(error) = trial.try_reserve_exact(count) {
        std::panic::resume_unwind(Box::new(error));
    }
    // The compiler may drop an allocation that nothing sees.
    std::hint::black_box(&trial);
}

/// Faulting in small pages takes longer than any kernel here spends filling them.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_huge_pages<T>(values: &Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;

    let start = values.as_ptr() as usize;
    let end = start + values.capacity() * size_of::<T>();
    let first = start.next_multiple_of(HUGE_PAGE);

    if end >= first + HUGE_PAGE {
        // SAFETY: the range lies inside the allocation, and this advice changes no contents.
        unsafe { libc::madvise(first as *mut libc::c_void, end - first, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages<T>(_values: &[T]) {}

/// Calls `fill(first row, rows)` on runs of rows, on several threads if there
/// are many.
pub fn for_row_chunks(out: &mut [f64], width: usize, fill: impl Fn(usize, &mut [f64]) + Sync) {
    let rows = (CHUNK / width.max(1)).max(1);
    if out.len() <= CHUNK {
        fill(0, out);
    } else {
        out.par_chunks_mut(rows * width)
            .enumerate()
            .for_each(|(i, chunk)| fill(i * rows, chunk));
    }
}

/// A new array of `count` rows, each written by `fill(index, row)`.
pub fn build_rows(count: usize, width: usize, fill: impl Fn(usize, &mut [f64]) + Sync) -> Vec<f64> {
    let mut out = zeros(count * width);
    for_row_chunks(&mut out, width, |first, chunk| {
        for (i, row) in chunk.chunks_exact_mut(width.max(1)).enumerate() {
            fill(first + i, row);
        }
    });
    out
}

pub fn all_finite(values: &[f64]) -> bool {
    // No early exit, so that the loop runs as vector instructions.
    let finite = |chunk: &[f64]| {
        chunk
            .iter()
            .fold(true, |all, v| all & (v.abs() <= f64::MAX))
    };
    if values.len() <= CHUNK {
        finite(values)
    } else {
        values.par_chunks(CHUNK).all(finite)
    }
}

/// Swaps the rows and columns of a table whose cells are `width` numbers each.
pub fn transpose(values: &[f64], columns: usize, width: usize) -> Vec<f64> {
    let rows = values.len() / (columns * width);
    build_rows(columns, rows * width, |j, out| {
        for (i, cell) in out.chunks_exact_mut(width).enumerate() {
            cell.copy_from_slice(&values[(i * columns + j) * width..][..width]);
        }
    })
}
