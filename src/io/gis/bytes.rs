//! Numbers in a binary file, whose counts and offsets may be lies.

use crate::base::{Fault, Result, fault};

/// Numbers are little-endian unless a name says otherwise.
#[derive(Clone, Copy)]
pub struct Bytes<'a>(pub &'a [u8]);

pub fn cut_short() -> Fault {
    fault!(
        "it ends before its header says that it does";
        "the file is cut short or damaged; copy it again"
    )
}

impl<'a> Bytes<'a> {
    pub fn part(self, start: usize, length: usize) -> Result<Self> {
        let part = self.0.get(start..).and_then(|rest| rest.get(..length));
        part.map(Self).ok_or_else(cut_short)
    }

    /// `count` records of `size` bytes each, which is not zero.
    pub fn records(
        self,
        start: usize,
        count: usize,
        size: usize,
    ) -> Result<impl ExactSizeIterator<Item = Self> + Clone + use<'a>> {
        let all = self.part(start, count.saturating_mul(size))?;
        Ok(all.0.chunks_exact(size).map(Self))
    }

    #[inline]
    fn array<const N: usize>(self, at: usize) -> Result<[u8; N]> {
        let found = self.0.get(at..).and_then(<[u8]>::first_chunk);
        found.copied().ok_or_else(cut_short)
    }

    pub fn u8(self, at: usize) -> Result<u8> {
        self.array(at).map(u8::from_le_bytes)
    }

    pub fn u16(self, at: usize) -> Result<u16> {
        self.array(at).map(u16::from_le_bytes)
    }

    pub fn u32(self, at: usize) -> Result<usize> {
        Ok(u32::from_le_bytes(self.array(at)?) as usize)
    }

    pub fn u32_big_endian(self, at: usize) -> Result<usize> {
        Ok(u32::from_be_bytes(self.array(at)?) as usize)
    }

    pub fn u64(self, at: usize) -> Result<usize> {
        usize::try_from(u64::from_le_bytes(self.array(at)?)).map_err(|_| cut_short())
    }

    pub fn i32(self, at: usize) -> Result<i32> {
        self.array(at).map(i32::from_le_bytes)
    }

    pub fn f64(self, at: usize) -> Result<f64> {
        self.array(at).map(f64::from_le_bytes)
    }

    /// Up to the first zero byte.
    pub fn terminated(self) -> &'a [u8] {
        &self.0[..memchr::memchr(0, self.0).unwrap_or(self.0.len())]
    }
}
