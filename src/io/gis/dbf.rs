//! The attributes of a shapefile, in dBASE's format.
//!
//! A deleted record keeps its place here, since records and shapes pair up by
//! their order.

use super::bytes::Bytes;
use super::features::Attribute;
use crate::base::{Result, date, fail};
use crate::io::rows::Datum;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use std::borrow::Cow;

const DESCRIPTOR: usize = 32;
const END_OF_FIELDS: u8 = 0x0d;
const DELETED: u8 = b'*';

struct Field {
    name: String,
    sort: u8,
    start: usize,
    length: usize,
}

pub struct Attributes<'a> {
    fields: Vec<Field>,
    records: Bytes<'a>,
    record_size: usize,
    code_page: Option<&'static Encoding>,
    pub count: usize,
}

fn decoded<'a>(bytes: &'a [u8], code_page: Option<&'static Encoding>) -> Cow<'a, str> {
    let guess = || {
        if str::from_utf8(bytes).is_ok() {
            UTF_8
        } else {
            WINDOWS_1252
        }
    };
    code_page
        .unwrap_or_else(guess)
        .decode_without_bom_handling(bytes)
        .0
}

impl<'a> Attributes<'a> {
    pub fn new(file: Bytes<'a>, code_page: Option<&'static Encoding>) -> Result<Self> {
        let count = file.u32(4)?;
        let header = file.part(0, file.u16(8)?.into())?;
        let record_size = usize::from(file.u16(10)?);

        let mut fields = Vec::new();
        let mut start = 1;
        let descriptors = header.0.chunks_exact(DESCRIPTOR).skip(1);
        for descriptor in descriptors.take_while(|bytes| bytes[0] != END_OF_FIELDS) {
            let length = usize::from(descriptor[16]);
            let name = decoded(Bytes(&descriptor[..11]).terminated(), code_page)
                .trim()
                .into();
            fields.push(Field {
                name,
                sort: descriptor[11],
                start,
                length,
            });
            start += length;
        }
        if start > record_size {
            fail!("its fields are longer than its records"; "the file is damaged; export it again");
        }

        let records = file.part(header.0.len(), count.saturating_mul(record_size))?;
        Ok(Self {
            fields,
            records,
            record_size,
            code_page,
            count,
        })
    }

    /// None if it is deleted.
    pub fn record(&self, index: usize) -> Result<Option<Vec<Attribute<'_>>>> {
        let record = self
            .records
            .part(index * self.record_size, self.record_size)?
            .0;
        let cells = self.fields.iter().map(|field| {
            let cell = Bytes(&record[field.start..][..field.length]).terminated();
            (
                field.name.as_str(),
                datum(field.sort, decoded(cell, self.code_page).trim()),
            )
        });
        Ok((record[0] != DELETED).then(|| cells.collect()))
    }
}

fn datum(sort: u8, text: &str) -> Datum {
    let day = || {
        date::from_civil(
            text.get(..4)?.parse().ok()?,
            text.get(4..6)?.parse().ok()?,
            text.get(6..)?.parse().ok()?,
        )
    };
    match (sort, text) {
        (_, "") | (b'L', "?") => Datum::Missing,
        (b'N' | b'F', _) => text
            .replace(',', ".")
            .parse()
            .map_or(Datum::Missing, Datum::Number),
        (b'D', _) => day().map_or(Datum::Missing, Datum::Date),
        (b'L', _) => Datum::Bool(text.starts_with(['T', 't', 'Y', 'y'])),
        (b'C', _) => Datum::Text(text.into()),
        _ => Datum::Missing,
    }
}
