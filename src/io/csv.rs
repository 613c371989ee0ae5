//! CSV out, for programs: every bit of every number, with the crisp columns first.

use super::atomic::Staged;
use super::columns;
use super::content::{Content, SaveOptions};
use super::records::Records;
use super::table::FORMULA_SIGNS;
use super::table::cells::is_value;
use super::tabular::{Rows, Samples};
use crate::base::number::Exact;
use crate::base::{Result, date};
use crate::fuzzy::Curved;
use crate::fuzzy::Layout;
use crate::geo::Crs;
use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

const SAMPLES: Samples = [[201, 1_000_001], [51, 301]];

/// The columns of numbers or points of one layout.
struct Channels {
    layout: Layout,
    /// All but those of the crisp track.
    others: Vec<usize>,
}

impl Channels {
    fn new(layout: Layout) -> Self {
        let crisp = layout
            .kind
            .crisp_track()
            .map_or(0..0, |track| layout.track(track));
        let others = (0..layout.width()).filter(|channel| !crisp.contains(channel));
        Self {
            layout,
            others: others.collect(),
        }
    }

    fn names(&self) -> Vec<String> {
        let all = columns::names(self.layout);
        let crisp = columns::axes(self.layout)
            .iter()
            .map(|axis| axis.to_string());
        crisp
            .chain(self.others.iter().map(|&channel| all[channel].clone()))
            .collect()
    }

    fn write(&self, out: &mut dyn Write, row: &[f64], crs: Option<Crs>) -> io::Result<()> {
        let crisp = self.layout.crisp(row);
        if crs == Some(Crs::Calendar) {
            out.write_all(date::format(crisp[0]).as_bytes())?;
        } else {
            write!(out, "{}", Exact(crisp[0]))?;
        }

        let others = self.others.iter().map(|&channel| &row[channel]);
        crisp[1..]
            .iter()
            .chain(others)
            .try_for_each(|&number| write!(out, ",{}", Exact(number)))
    }
}

/// Text stays text: in quotes if it could be split or read as a value, and after
/// an apostrophe if a spreadsheet would run it as a formula.
fn quoted(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start_matches('\'').starts_with(FORMULA_SIGNS);
    let is_plain = text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if text.is_empty()
        || (is_plain && !is_value(text) && !["true", "false"].contains(&&*text.to_lowercase()))
    {
        return text.into();
    }
    format!(
        "\"{}{}\"",
        if is_formula { "'" } else { "" },
        text.replace('"', "\"\"")
    )
    .into()
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
) -> Result<()> {
    if let Some(records) = Records::of(content)? {
        return write_records(staged, path, &records);
    }

    let Rows { items, keys } = Rows::new(content, options, SAMPLES)?;
    let channels = Channels::new(items.layout);
    let mut header: Vec<String> = keys.iter().map(|key| key.name.into()).collect();
    header.extend(channels.names());
    header.extend(items.groups.is_some().then(|| "group".into()));

    staged.add(path, |out| {
        writeln!(out, "{}", header.join(","))?;
        for (index, row) in items.rows().enumerate() {
            for key in &keys {
                write!(out, "{},", key.cells[index])?;
            }
            channels.write(out, row, items.crs.clone())?;
            if items.groups.is_some() {
                let label = items
                    .group(index)
                    .map(|group| group.label().to_owned())
                    .unwrap_or_default();
                write!(out, ",{}", quoted(&label))?;
            }
            writeln!(out)?;
        }
        Ok(())
    })
}

/// A field that is fuzzy, or a point, has a column for each of its numbers.
struct Field {
    channels: Channels,
    headers: Vec<String>,
}

impl Field {
    fn new(records: &Records<'_>, column: usize) -> Result<Self> {
        let name = records.names[column];
        let mut widest: Option<Layout> = None;
        for cell in records.column(column) {
            if let Content::Item(Curved { tracks: item, .. }) = cell {
                let joined = widest.map_or(Ok(item.layout), |so_far| so_far.joined(item.layout));
                widest =
                    Some(joined.map_err(|fault| fault.within(&format!("in the field `{name}`")))?);
            }
        }

        let channels = Channels::new(widest.unwrap_or(Layout::NUMBER));
        let header = |own: String| match own.strip_prefix("value") {
            Some(track) => format!("{name}{track}"),
            None => format!("{name}_{own}"),
        };
        let headers = channels.names().into_iter().map(header).collect();
        Ok(Self { channels, headers })
    }

    fn write(&self, out: &mut dyn Write, cell: Option<&Content>) -> io::Result<()> {
        match cell {
            Some(Content::Item(Curved { tracks: item, .. })) => {
                return self.channels.write(
                    out,
                    item.widened(self.channels.layout).row(),
                    item.crs.clone(),
                );
            }
            Some(Content::Text(text)) => out.write_all(quoted(text).as_bytes())?,
            Some(Content::Bool(truth)) => write!(out, "{truth}")?,
            _ => {}
        }
        out.write_all(",".repeat(self.headers.len() - 1).as_bytes())
    }
}

fn write_records(staged: &mut Staged, path: &Path, records: &Records<'_>) -> Result<()> {
    let fields = (0..records.names.len()).map(|column| Field::new(records, column));
    let fields: Vec<Field> = fields.collect::<Result<_>>()?;
    let headers: Vec<Cow<'_, str>> = fields
        .iter()
        .flat_map(|field| &field.headers)
        .map(|header| quoted(header))
        .collect();

    staged.add(path, |out| {
        writeln!(out, "{}", headers.join(","))?;
        for row in 0..records.len() {
            for (column, field) in fields.iter().enumerate() {
                out.write_all(if column > 0 { b"," } else { b"" })?;
                field.write(out, records.cell(row, column))?;
            }
            writeln!(out)?;
        }
        Ok(())
    })
}
