//! LaTeX out, for papers: a `tabular` that needs no package, a column for each
//! track; with a title, inside a `table`.

use super::atomic::Staged;
use super::content::{Content, SaveOptions};
use super::records::Records;
use super::tabular::{Key, Rows, Samples};
use crate::base::{Result, date, number};
use crate::fuzzy::{Item, Layout};
use crate::geo::Crs;
use std::path::Path;

const SAMPLES: Samples = [[11; 2], [5; 2]];

/// pdfLaTeX has these only in mathematics.
const SIGNS: [(char, &str); 8] = [
    ('−', "-"),
    ('≤', "\\le"),
    ('≥', "\\ge"),
    ('≈', "\\approx"),
    ('≠', "\\ne"),
    ('∞', "\\infty"),
    ('₁', "_1"),
    ('₂', "_2"),
];

/// The Greek letters in the order of Unicode. Those that look Latin have no
/// command.
const SMALL_GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu \
                           nu xi o pi rho varsigma sigma tau upsilon phi chi psi omega";
const CAPITAL_GREEK: &str =
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P S Sigma T Upsilon Phi X Psi Omega";

fn greek(letter: char) -> Option<String> {
    let (names, first) = if letter >= 'α' {
        (SMALL_GREEK, 'α')
    } else {
        (CAPITAL_GREEK, 'Α')
    };

    let name = names.split(' ').nth(letter as usize - first as usize)?;
    let backslash = if name.len() == 1 { "" } else { "\\" };
    Some(format!("{backslash}{name}"))
}

fn escaped(text: &str) -> String {
    let one = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '[' | ']' => format!("{{{c}}}"),
        'α'..='ω' | 'Α'..='Ω' if let Some(letter) = greek(c) => format!("${letter}$"),
        _ if let Some((_, sign)) = SIGNS.iter().find(|(own, _)| *own == c) => format!("${sign}$"),
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    };
    text.chars().map(one).collect()
}

/// A number in mathematics. Rounding noise beside `size` shows as 0.
fn shown(value: f64, size: f64, options: &SaveOptions) -> String {
    if let Some(decimals) = options.decimals {
        // What rounds to zero must lose its sign.
        let is_zero = value.abs() < 0.5 / 10f64.powi(decimals as i32);
        let value = if is_zero { 0.0 } else { value };
        return format!("{value:.decimals$}");
    }

    let text = number::format(number::denoised(value, 0.0, size), options.digits);
    match text.split_once('e') {
        Some((digits, power)) => format!("{digits} \\times 10^{{{power}}}"),
        None => text,
    }
}

/// For rows that have no key: a curve's parameter, or else the index.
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

/// A cell for each track of one item, and for each grade.
fn item_cells(item: &Item, size: f64, options: &SaveOptions) -> Vec<String> {
    let layout = item.layout;
    let row = item.row();
    let mut cells = Vec::new();
    for track in row[..layout.coordinates()].chunks(layout.dim()) {
        let mut numbers: Vec<String> = track.iter().map(|&c| shown(c, size, options)).collect();
        if item.crs == Some(Crs::CALENDAR) {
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
            cells.push(format!("${}$", shown(grade, 1.0, options)));
        }
    }
    cells
}

/// The cells of a table, as LaTeX.
struct Tabular {
    /// A letter for each column.
    alignment: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

fn of_items(content: &Content, options: &SaveOptions) -> Result<Tabular> {
    let Rows { items, mut keys } = Rows::new(content, options, SAMPLES)?;
    if keys.is_empty() {
        keys.push(default_key(content, items.len()));
    }

    let size = if items.layout.is_number() {
        0.0
    } else {
        items.magnitude()
    };
    let row = |index: usize| {
        let key_cells = keys.iter().map(|key| escaped(&key.cells[index]));
        key_cells
            .chain(item_cells(&items.item(index), size, options))
            .collect()
    };
    let header = header(&keys, items.layout);
    Ok(Tabular {
        alignment: "c".repeat(header.len()),
        header,
        rows: (0..items.len()).map(row).collect(),
    })
}

/// A fuzzy field has its tracks in one cell.
fn of_records(records: &Records<'_>, options: &SaveOptions) -> Tabular {
    let cell = |field: Option<&Content>| match field {
        Some(Content::Item(item)) => match &item_cells(&item.tracks, 0.0, options)[..] {
            [only] => only.clone(),
            tracks => format!("$\\langle${}$\\rangle$", tracks.join(", ")).replace("$$", " "),
        },
        // At the start of a row, a star would join the `\\` before it.
        Some(Content::Text(text)) => escaped(text).replace('*', "{*}"),
        Some(Content::Bool(truth)) => truth.to_string(),
        _ => String::new(),
    };
    let is_text = |field: &Content| matches!(field, Content::Text(text) if !text.is_empty());

    let columns = 0..records.names.len();
    let row = |row: usize| {
        columns
            .clone()
            .map(|column| cell(records.cell(row, column)))
            .collect()
    };
    Tabular {
        alignment: columns
            .clone()
            .map(|column| {
                if records.column(column).any(is_text) {
                    'l'
                } else {
                    'r'
                }
            })
            .collect(),
        header: records.names.iter().map(|name| escaped(name)).collect(),
        rows: (0..records.len()).map(row).collect(),
    }
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
) -> Result<()> {
    let Tabular {
        alignment,
        header,
        rows,
    } = match Records::of(content)? {
        Some(records) => of_records(&records, options),
        None => of_items(content, options)?,
    };

    staged.add(path, |out| {
        if let Some(title) = &options.title {
            writeln!(out, "\\begin{{table}}\n\\centering")?;
            writeln!(out, "\\caption{{{}}}", escaped(title))?;
        }
        writeln!(out, "\\begin{{tabular}}{{{alignment}}}")?;
        writeln!(out, "\\hline\n{} \\\\\n\\hline", header.join(" & "))?;
        for cells in &rows {
            writeln!(out, "{} \\\\", cells.join(" & "))?;
        }

        writeln!(out, "\\hline\n\\end{{tabular}}")?;
        if options.title.is_some() {
            writeln!(out, "\\end{{table}}")?;
        }
        Ok(())
    })
}
