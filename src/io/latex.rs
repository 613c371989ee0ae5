//! LaTeX out, for papers: a `tabular` that needs no package, a column for each
//! track; with a title, inside a `table`.

use super::atomic::Staged;
use super::content::{Content, SaveOptions, TableOptions};
use super::latex_text::{escaped, passed_through, unknown_symbols};
use super::records::Records;
use super::tabular::{Key, Rows, Samples};
use crate::base::words::{counted, listed};
use crate::base::{Result, Warnings, date, fault, number};
use crate::fuzzy::{Item, Layout};
use crate::geo::Crs;
use std::path::Path;

const SAMPLES: Samples = [[11; 2], [5; 2]];

/// A number in mathematics. Rounding noise beside `size` shows as 0.
fn shown(value: f64, size: f64, decimals: Option<usize>, digits: usize) -> String {
    if let Some(decimals) = decimals {
        // What rounds to zero must lose its sign.
        let is_zero = value.abs() < 0.5 / 10f64.powi(decimals as i32);
        let value = if is_zero { 0.0 } else { value };
        return format!("{value:.decimals$}");
    }

    let text = number::format(number::denoised(value, 0.0, size), digits);
    match text.split_once('e') {
        Some((digits, power)) => format!("{digits} \\times 10^{{{power}}}"),
        None => text,
    }
}

/// A key for rows that have no key: a curve's parameter, or else the index.
fn default_key(content: &Content, count: usize) -> Key {
    let Content::Shape(curve) = content else {
        return Key::new("i", 0..count);
    };

    let domain = curve.domain(0);
    let params = number::linspace(domain.low, domain.high, count);
    Key::new("t", params.into_iter().map(|t| number::format(t, 6)))
}

fn header(keys: &[Key], layout: Layout) -> Vec<String> {
    let mut header = Vec::new();
    for Key { name, .. } in keys {
        let dollar = if name.len() == 1 { "$" } else { "" };
        header.push(format!("{dollar}{name}{dollar}"));
    }

    if layout.kind.is_fuzzy() {
        header.extend(layout.kind.track_names().map(|name| name.replace('_', " ")));
    } else {
        header.push(if layout.is_number() { "value" } else { "point" }.into());
    }
    if let Some(grading) = layout.kind.grading() {
        header.extend(grading.all().map(|grade| escaped(grade.symbol)));
    }
    header
}

/// A cell for each track of one item, and for each grade. The `decimals` are those of each
/// coordinate, and the last serve for what follows.
fn item_cells(item: &Item, size: f64, decimals: &[usize], digits: usize) -> Vec<String> {
    let decimals = |axis: usize| decimals.get(axis).or(decimals.last()).copied();
    let layout = item.layout;
    let row = item.row();
    let mut cells = Vec::new();
    for track in row[..layout.coordinates()].chunks(layout.dim()) {
        let mut numbers: Vec<String> = track
            .iter()
            .enumerate()
            .map(|(axis, &c)| shown(c, size, decimals(axis), digits))
            .collect();
        if item.crs == Some(Crs::Calendar) {
            numbers[0] = format!("\\mbox{{{}}}", date::format(track[0]).replace('T', " "));
        }
        cells.push(match &numbers[..] {
            [number] => format!("${number}$"),
            _ => format!("$({})$", numbers.join(", ")),
        });
    }

    if let Some(grading) = layout.kind.grading() {
        for index in 0..grading.all().count() {
            let grade = grading.value(index, layout.grades(row));
            cells.push(format!(
                "${}$",
                shown(grade, 1.0, decimals(layout.dim()), digits)
            ));
        }
    }
    cells
}

/// The cells of a table, as LaTeX.
struct Tabular {
    /// A letter for each column.
    alignment: String,
    /// The first column only says where each row belongs.
    has_key: bool,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

fn of_items(content: &Content, options: &SaveOptions) -> Result<Tabular> {
    let Rows { items, mut keys } = Rows::new(content, options, SAMPLES)?;
    if keys.is_empty() {
        keys.push(default_key(content, items.len()));
    }

    let dim = items.layout.dim();
    let with_grades = dim + usize::from(items.layout.has_grades());
    if ![0, 1, dim, with_grades].contains(&options.decimals.len()) {
        check_count("decimals", options.decimals.len(), dim, "coordinate")?;
    }

    let size = if items.layout.is_number() {
        0.0
    } else {
        items.magnitude()
    };
    let row = |index: usize| {
        let key_cells = keys.iter().map(|key| escaped(&key.cells[index]));
        key_cells
            .chain(item_cells(
                &items.item(index),
                size,
                &options.decimals,
                options.digits,
            ))
            .collect()
    };
    let header = header(&keys, items.layout);
    Ok(Tabular {
        alignment: "c".repeat(header.len()),
        has_key: keys.len() == 1,
        header,
        rows: (0..items.len()).map(row).collect(),
    })
}

/// Those of each column. A list may pass over the columns of text, and one number for all passes
/// over those of whole numbers, such as counts.
fn decimals_of_columns(records: &Records<'_>, given: &[usize]) -> Result<Vec<Option<usize>>> {
    let items = |column: usize| {
        records.column(column).filter_map(|field| match field {
            Content::Item(item) => Some(&item.tracks),
            _ => None,
        })
    };
    let columns = 0..records.names.len();
    let is_whole = |item: &Item| item.row().iter().all(|number| number.fract() == 0.0);

    Ok(match given {
        [] => vec![None; columns.len()],
        &[all] => columns
            .map(|column| Some(if items(column).all(is_whole) { 0 } else { all }))
            .collect(),
        each if each.len() == columns.len() => each.iter().copied().map(Some).collect(),
        each => {
            let has_numbers: Vec<bool> = columns
                .map(|column| items(column).next().is_some())
                .collect();
            let count = has_numbers.iter().filter(|&&has| has).count();
            check_count("decimals", each.len(), count, "numeric column")?;
            let mut each = each.iter().copied();
            has_numbers
                .into_iter()
                .map(|has| has.then(|| each.next()).flatten())
                .collect()
        }
    })
}

/// A fuzzy field has its tracks in one cell.
fn of_records(records: &Records<'_>, options: &SaveOptions) -> Result<Tabular> {
    let decimals = decimals_of_columns(records, &options.decimals)?;
    let cell = |row: usize, column: usize| match records.cell(row, column) {
        Some(Content::Item(item)) => match &item_cells(
            &item.tracks,
            0.0,
            decimals[column].as_slice(),
            options.digits,
        )[..]
        {
            [first, rest @ ..] if rest.iter().all(|track| track == first) => first.clone(),
            tracks => format!("$\\langle${}$\\rangle$", tracks.join(", ")).replace("$$", " "),
        },
        Some(Content::Text(text)) => escaped(text),
        Some(Content::Bool(truth)) => truth.to_string(),
        _ => String::new(),
    };
    let is_text = |field: &Content| matches!(field, Content::Text(text) if !text.is_empty());

    let is_point =
        |field: &Content| matches!(field, Content::Item(item) if !item.tracks.layout.is_number());
    let columns = 0..records.names.len();
    let row = |row: usize| columns.clone().map(|column| cell(row, column)).collect();
    let header = records
        .names
        .iter()
        .map(|name| heading(name, &options.table));

    Ok(Tabular {
        alignment: columns
            .clone()
            .map(|column| {
                if records.column(column).any(is_text) {
                    'l'
                } else if records.column(column).any(is_point) {
                    'c'
                } else {
                    'r'
                }
            })
            .collect(),
        has_key: false,
        header: header.collect::<Result<_>>()?,
        rows: (0..records.len()).map(row).collect(),
    })
}

impl Tabular {
    /// With the script's own names for its rows and columns.
    fn headed(mut self, table: &TableOptions) -> Result<Self> {
        if let Some(names) = &table.rows {
            check_count("rows", names.len(), self.rows.len(), "row")?;
            if !self.has_key {
                self.alignment.insert(0, 'c');
                self.header.insert(0, String::new());
                self.rows
                    .iter_mut()
                    .for_each(|row| row.insert(0, String::new()));
            }

            self.header[0].clear();
            for (row, name) in self.rows.iter_mut().zip(names) {
                row[0] = heading(name, table).map_err(|fault| fault.blame("rows"))?;
            }
        }

        if let Some(names) = &table.headers {
            // The first column may keep its own.
            let kept = usize::from(
                (self.has_key || table.rows.is_some()) && names.len() < self.header.len(),
            );
            check_count("headers", names.len(), self.header.len() - kept, "column").map_err(|fault| {
                fault
                    .hint(format!("they are {}", listed(&self.header[kept..], "and")))
                    .hint("for other columns, save records: [record(time=p.x, value=p.y) for p in P]")
            })?;
            for (header, name) in self.header[kept..].iter_mut().zip(names) {
                *header = heading(name, table).map_err(|fault| fault.blame("headers"))?;
            }
        }
        Ok(self)
    }

    fn latex(&self, table: &TableOptions) -> String {
        // Accents and superscripts would touch the rule.
        let headroom = if table.is_latex {
            "\\noalign{\\smallskip}"
        } else {
            ""
        };
        let line = |cells: &Vec<String>| format!("{} \\\\\n", cells.join(" & "));
        format!(
            "\\begin{{tabular}}{{{}}}\n\\hline{headroom}\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
            self.alignment,
            line(&self.header),
            self.rows.iter().map(line).collect::<String>()
        )
    }
}

fn check_count(option: &'static str, given: usize, needed: usize, noun: &str) -> Result<()> {
    if given == needed {
        return Ok(());
    }
    Err(fault!(
        "the table has {}, but `{option}` has {given}",
        counted(needed, noun)
    )
    .blame(option))
}

fn heading(text: &str, table: &TableOptions) -> Result<String> {
    if table.is_latex {
        passed_through(text)
    } else {
        Ok(escaped(text))
    }
}

/// The tabular alone, or inside a table if it has a caption or spans two columns.
fn floated(tabular: String, options: &SaveOptions) -> Result<String> {
    let table = &options.table;
    if options.title.is_none() && table.label.is_none() && !table.is_wide {
        return Ok(tabular);
    }

    let environment = if table.is_wide { "table*" } else { "table" };
    let mut head = format!("\\begin{{{environment}}}\n\\centering\n");

    // A label takes its number from a caption.
    if options.title.is_some() || table.label.is_some() {
        let title = heading(options.title.as_deref().unwrap_or(""), table);
        head += &format!(
            "\\caption{{{}}}\n",
            title.map_err(|fault| fault.blame("title"))?
        );
    }
    if let Some(label) = &table.label {
        if label.is_empty()
            || !label
                .chars()
                .all(|letter| letter.is_ascii_alphanumeric() || ":-_./+".contains(letter))
        {
            let fault = fault!("a label has plain letters, digits and : - _ . / +"; "as in label=\"tab:depths\"");
            return Err(fault.blame("label"));
        }
        head += &format!("\\label{{{label}}}\n");
    }
    Ok(format!(
        "{head}\\smallskip\n{tabular}\\end{{{environment}}}\n"
    ))
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let tabular = match Records::of(content)? {
        Some(records) => of_records(&records, options)?,
        None => of_items(content, options)?,
    };

    let latex = floated(
        tabular.headed(&options.table)?.latex(&options.table),
        options,
    )?;
    warnings.extend(unknown_symbols(&latex));
    staged.add(path, |out| out.write_all(latex.as_bytes()))
}
