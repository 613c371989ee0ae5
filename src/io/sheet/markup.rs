//! What an .xlsx sheet's XML says beside its values: hidden rows, and formulas
//! that were never worked out.

use crate::base::Result;
use crate::io::archive::Archive;
use crate::io::xml::{self, Tag};
use std::collections::HashSet;

#[derive(Default)]
pub struct Markup {
    /// Counted from 0.
    pub hidden_rows: HashSet<u32>,
    /// The references, such as "C2", of formulas without a result.
    pub uncached: Vec<String>,
}

/// The attribute `wanted` of the first `element` whose `key` is `value`.
fn look_up(
    archive: &mut Archive<'_>,
    part: &str,
    element: &str,
    [key, value]: [&str; 2],
    wanted: &str,
) -> Result<Option<String>> {
    let mut found = None;
    xml::walk(part, &archive.text(part)?, |step| {
        if let Tag::Open(open) = step
            && open.name() == element
            && open.attribute(key).is_some_and(|own| own == value)
        {
            found = found.take().or(open.attribute(wanted));
        }
        Ok(())
    })?;
    Ok(found)
}

fn sheet_part(archive: &mut Archive<'_>, title: &str) -> Result<Option<String>> {
    let Some(id) = look_up(archive, "xl/workbook.xml", "sheet", ["name", title], "id")? else {
        return Ok(None);
    };
    let target = look_up(
        archive,
        "xl/_rels/workbook.xml.rels",
        "Relationship",
        ["Id", &id],
        "Target",
    )?;
    Ok(target.and_then(|target| archive.find(&target.trim_start_matches('/').to_lowercase())))
}

impl Markup {
    /// Empty for the other formats of workbook.
    pub fn read(bytes: &[u8], title: &str) -> Result<Self> {
        let archive =
            Archive::open(bytes).filter(|archive| archive.find("xl/workbook.xml").is_some());
        let Some(mut archive) = archive else {
            return Ok(Self::default());
        };
        match sheet_part(&mut archive, title)? {
            Some(part) => Self::of_sheet(&part, &archive.text(&part)?),
            None => Ok(Self::default()),
        }
    }

    fn of_sheet(part: &str, text: &str) -> Result<Self> {
        let mut markup = Self::default();
        if !text.contains("hidden=") && !text.contains("f>") {
            return Ok(markup);
        }

        let mut row = 0_u32;
        let mut cell = Cell::default();
        let mut formulas = Vec::new();
        xml::walk(part, text, |step| {
            match step {
                Tag::Open(open) if open.name() == "row" => {
                    row = open
                        .attribute("r")
                        .and_then(|row| row.parse().ok())
                        .unwrap_or(row.saturating_add(1));
                    if matches!(open.attribute("hidden").as_deref(), Some("1" | "true")) {
                        markup.hidden_rows.insert(row.saturating_sub(1));
                    }
                }
                Tag::Open(open) if open.name() == "c" => {
                    let is_text = open.attribute("t").is_some_and(|sort| sort == "str");
                    cell = Cell {
                        reference: open.attribute("r").unwrap_or_default(),
                        is_text,
                        ..Cell::default()
                    };
                }
                Tag::Close { name: "f", .. } => cell.is_formula = true,
                Tag::Close { name: "v", text } => cell.result = text.into(),
                Tag::Close { name: "c", .. } if cell.is_formula => {
                    formulas.push(std::mem::take(&mut cell))
                }
                _ => {}
            }
            Ok(())
        })?;

        // Some libraries store 0 as the result of every formula.
        let are_all_zero = formulas.len() > 2 && formulas.iter().all(|cell| cell.result == "0");
        formulas.retain(|cell| are_all_zero || (cell.result.is_empty() && !cell.is_text));
        markup.uncached = formulas.into_iter().map(|cell| cell.reference).collect();
        Ok(markup)
    }
}

#[derive(Default)]
struct Cell {
    reference: String,
    is_formula: bool,
    is_text: bool,
    result: String,
}
