//! Geometries in well-known binary.

use super::bytes::{Bytes, cut_short};
use super::features::{Geometry, Vertex};
use crate::base::{Result, fail};

struct Reader<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    has_z: bool,
    has_measure: bool,
}

impl Reader<'_> {
    /// The next bytes, the least significant first.
    fn next<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn vertex(&mut self) -> Result<Vertex> {
        let mut numbers = [f64::NAN; 4];
        for (number, is_there) in numbers
            .iter_mut()
            .zip([true, true, self.has_z, self.has_measure])
        {
            if is_there {
                *number = f64::from_le_bytes(self.next()?);
            }
        }
        Ok([numbers[0], numbers[1], numbers[2]])
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..u32::from_le_bytes(self.next()?))
            .map(|_| item(self))
            .collect()
    }
}

/// The simple geometries in it. A collection's members follow it, so it needs no recursion.
pub fn read(bytes: Bytes<'_>) -> Result<Vec<Geometry>> {
    let mut reader = Reader {
        rest: bytes.0,
        is_big_endian: false,
        has_z: false,
        has_measure: false,
    };
    let mut geometries = Vec::new();
    let mut left = 1_u64;
    while left > 0 {
        left -= 1;
        reader.is_big_endian = reader.next()? == [0];
        let code = u32::from_le_bytes(reader.next()?);
        (reader.has_z, reader.has_measure) =
            (matches!(code / 1000, 1 | 3), matches!(code / 1000, 2 | 3));

        let geometry = match code % 1000 {
            // An empty point has no numbers.
            1 => Geometry::Points(
                Some(reader.vertex()?)
                    .into_iter()
                    .filter(|vertex| !vertex[0].is_nan())
                    .collect(),
            ),
            2 => Geometry::Line(reader.list(Reader::vertex)?),
            3 => Geometry::Rings(reader.list(|reader| reader.list(Reader::vertex))?),
            4..=7 => {
                left += u64::from(u32::from_le_bytes(reader.next()?));
                continue;
            }
            _ => {
                fail!("a geometry of type {code} is no point, line or polygon"; "`ogr2ogr -nlt CONVERT_TO_LINEAR` turns arcs into lines")
            }
        };
        geometries.push(geometry);
    }
    Ok(geometries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_have_their_own_byte_order_and_dimensions() {
        let mut bytes = vec![1, 4, 0, 0, 0, 1, 0, 0, 0, 0];
        bytes.extend(3001_u32.to_be_bytes());
        bytes.extend([1.0_f64, 2.0, 3.0, 99.0].map(f64::to_be_bytes).concat());
        assert!(
            matches!(&read(Bytes(&bytes)).unwrap()[..], [Geometry::Points(points)] if points == &[[1.0, 2.0, 3.0]])
        );
        assert!(read(Bytes(&bytes[..bytes.len() - 1])).is_err());
    }
}
