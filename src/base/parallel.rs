//! Mapping on all cores, for work that is coarse enough to pass through a function pointer.
//!
//! Each chain of rayon's adaptors is compiled anew, and at length. These share one.

use super::Result;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

const MOST_BLOCKS: usize = 256;

pub trait InParallel: Sized + Sync {
    type Item;

    fn length(&self) -> usize;

    fn nth_item(&self, index: usize) -> Self::Item;

    /// The results, in order.
    fn map_in_parallel<T: Send>(self, map: impl Fn(Self::Item) -> T + Sync) -> Vec<T> {
        let of_block = |block: Range<usize>| block.map(|index| map(self.nth_item(index))).collect();
        let blocks: Vec<Vec<T>> = by_blocks(self.length(), &of_block);
        blocks.into_iter().flatten().collect()
    }

    /// The results in order, or the first fault in that order.
    fn try_in_parallel<T: Send>(
        self,
        map: impl Fn(Self::Item) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let first_fault = AtomicUsize::new(usize::MAX);
        let of_block = |block: Range<usize>| {
            let mut results = Vec::with_capacity(block.len());
            for index in block.take_while(|&index| index < first_fault.load(Ordering::Relaxed)) {
                match map(self.nth_item(index)) {
                    Ok(result) => results.push(result),
                    Err(fault) => {
                        first_fault.fetch_min(index, Ordering::Relaxed);
                        return Err(fault);
                    }
                }
            }
            Ok(results)
        };

        let mut all = Vec::with_capacity(self.length());
        for block in by_blocks(self.length(), &of_block) {
            all.append(&mut block?);
        }
        Ok(all)
    }
}

impl InParallel for Range<usize> {
    type Item = usize;

    fn length(&self) -> usize {
        self.len()
    }

    fn nth_item(&self, index: usize) -> usize {
        self.start + index
    }
}

impl<'a, T: Sync> InParallel for &'a [T] {
    type Item = &'a T;

    fn length(&self) -> usize {
        self.len()
    }

    fn nth_item(&self, index: usize) -> &'a T {
        &self[index]
    }
}

fn by_blocks<T: Send>(count: usize, of_block: &(dyn Fn(Range<usize>) -> T + Sync)) -> Vec<T> {
    let size = count.div_ceil(MOST_BLOCKS).max(1);
    let slots: Vec<Mutex<Option<T>>> = (0..count.div_ceil(size))
        .map(|_| Mutex::default())
        .collect();
    each(slots.len(), &|block| {
        let result = of_block(block * size..count.min((block + 1) * size));
        *slots[block].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    });
    slots
        .into_iter()
        .filter_map(|slot| slot.into_inner().ok().flatten())
        .collect()
}

fn each(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(job);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::fault;

    #[test]
    fn results_and_the_first_fault_keep_their_order() {
        for count in [0, 1, 255, 1000] {
            assert_eq!(
                (3..3 + count).map_in_parallel(|index| index),
                Vec::from_iter(3..3 + count)
            );
        }
        let failing = |index: usize| {
            if index % 300 == 299 {
                Err(fault!("{index}"))
            } else {
                Ok(())
            }
        };
        assert_eq!(
            (0..5000).try_in_parallel(failing).unwrap_err().message,
            "299"
        );
    }
}
