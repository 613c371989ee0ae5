//! CSV out, for programs: every bit of every number, with the crisp columns
//! first. The column names are ours, so nothing needs quotes.

use super::atomic::Staged;
use super::tabular::{Rows, Samples};
use super::{Content, SaveOptions, columns};
use crate::base::Result;
use crate::base::number::Exact;
use std::path::Path;

const SAMPLES: Samples = [[201, 1_000_001], [51, 301]];

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
) -> Result<()> {
    let Rows { items, keys } = Rows::new(content, options, SAMPLES)?;
    let layout = items.layout;
    let crisp_track = layout.kind.crisp_track();
    let crisp_channels = crisp_track.map_or(0..0, |track| layout.track(track));
    let other_channels: Vec<usize> = (0..layout.width())
        .filter(|channel| !crisp_channels.contains(channel))
        .collect();

    let names = columns::names(layout);
    let mut header: Vec<&str> = keys.iter().map(|key| key.name).collect();
    header.extend(columns::axes(layout));
    header.extend(other_channels.iter().map(|&channel| &*names[channel]));

    staged.add(path, |out| {
        writeln!(out, "{}", header.join(","))?;
        for (index, row) in items.rows().enumerate() {
            for key in &keys {
                write!(out, "{},", key.cells[index])?;
            }

            let crisp = layout.crisp(row);
            let others = other_channels.iter().map(|&channel| &row[channel]);
            write!(out, "{}", Exact(crisp[0]))?;
            for &number in crisp[1..].iter().chain(others) {
                write!(out, ",{}", Exact(number))?;
            }
            writeln!(out)?;
        }
        Ok(())
    })
}
