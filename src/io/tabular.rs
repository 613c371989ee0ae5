//! Tables out: CSV for programs, LaTeX for papers. Their names are ours, and a caption is escaped.

use super::atomic::Staged;
use super::{Content, SaveOptions, columns};
use crate::base::number::{self, Exact};
use crate::base::{Result, fail, fault};
use crate::fuzzy::{Array, Builder};
use std::path::Path;

/// The least and the most points of a curve, and along each axis of a surface, unless `samples` is given.
const CSV_SAMPLES: [[usize; 2]; 2] = [[201, 1_000_001], [51, 301]];
const LATEX_SAMPLES: [[usize; 2]; 2] = [[11; 2], [5; 2]];

/// Items, with columns that say where each belongs.
struct Rows {
    items: Array,
    keys: Vec<(&'static str, Vec<String>)>,
}

fn rows(content: &Content, options: &SaveOptions, samples: [[usize; 2]; 2]) -> Result<Rows> {
    let plain = |items: Array| {
        let key = |name: &'static str, index: &dyn Fn(usize) -> usize| {
            (
                name,
                (0..items.len()).map(|k| index(k).to_string()).collect(),
            )
        };
        let keys = items.columns.map(|columns| {
            vec![
                key(columns::GRID[0], &|k| k / columns),
                key(columns::GRID[1], &|k| k % columns),
            ]
        });
        Ok(Rows {
            keys: keys.unwrap_or_default(),
            items,
        })
    };
    match content {
        Content::Item(item) => plain(Array::from(item)),
        Content::Array(items) => plain(items.clone()),
        Content::Shape(shape) => plain(options.sampled(shape, samples)?),
        Content::Equality(_) => fail!("an equality is no table"; "save it as .json"),
        Content::Contours(_) | Content::List(_) => {
            let mut pieces = Vec::new();
            gather(content, options, samples, &mut pieces)?;
            let mut builder = Builder::new(
                pieces
                    .first()
                    .ok_or_else(|| fault!("there is nothing to save"))?
                    .1
                    .layout,
            );
            let (mut numbers, mut tracks) = (Vec::new(), Vec::new());
            for (index, (track, items)) in pieces.iter().enumerate() {
                builder.push_all(items)?;
                numbers.extend(std::iter::repeat_n(index.to_string(), items.len()));
                tracks.extend(std::iter::repeat_n(track.to_string(), items.len()));
            }
            let tracks = pieces
                .iter()
                .any(|(track, _)| !track.is_empty())
                .then_some(("track", tracks));
            Ok(Rows {
                items: builder.finish(),
                keys: [("piece", numbers)].into_iter().chain(tracks).collect(),
            })
        }
    }
}

/// The pieces of a list, each with its track if it is a contour line.
fn gather(
    content: &Content,
    options: &SaveOptions,
    samples: [[usize; 2]; 2],
    pieces: &mut Vec<(&'static str, Array)>,
) -> Result<()> {
    match content {
        Content::List(items) => items
            .iter()
            .try_for_each(|item| gather(item, options, samples, pieces))?,
        Content::Contours(level) => {
            level
                .kind
                .track_names()
                .zip(&level.tracks)
                .for_each(|(name, lines)| {
                    pieces.extend(lines.iter().map(|line| (name, line.clone())))
                });
        }
        one => pieces.push(("", rows(one, options, samples)?.items)),
    }
    crate::base::limits::check_points(pieces.iter().map(|(_, items)| items.len() as f64).sum())
        .map(drop)
}

/// Every bit of every number, with the crisp columns first.
pub fn csv(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
) -> Result<()> {
    let Rows { items, keys } = rows(content, options, CSV_SAMPLES)?;
    let layout = items.layout;
    let crisp = layout
        .kind
        .crisp_track()
        .map(|track| layout.track(track))
        .unwrap_or_default();
    let others: Vec<usize> = (0..layout.width())
        .filter(|channel| !crisp.contains(channel))
        .collect();

    let names = columns::names(layout);
    let mut header: Vec<&str> = keys.iter().map(|(name, _)| *name).collect();
    header.extend(columns::axes(layout));
    header.extend(others.iter().map(|&channel| names[channel].as_str()));

    staged.add(path, |out| {
        writeln!(out, "{}", header.join(","))?;
        for (index, row) in items.rows().enumerate() {
            for (_, cells) in &keys {
                write!(out, "{},", cells[index])?;
            }

            let crisp = layout.crisp(row);
            write!(out, "{}", Exact(crisp[0]))?;
            for &number in crisp[1..]
                .iter()
                .chain(others.iter().map(|&channel| &row[channel]))
            {
                write!(out, ",{}", Exact(number))?;
            }
            writeln!(out)?;
        }
        Ok(())
    })
}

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

fn greek(letter: char) -> Option<String> {
    const SMALL: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi chi psi omega";
    const CAPITAL: &str =
        "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P S Sigma T Upsilon Phi X Psi Omega";
    let (names, first) = if letter >= 'α' {
        (SMALL, 'α')
    } else {
        (CAPITAL, 'Α')
    };
    let name = names.split(' ').nth(letter as usize - first as usize)?;
    Some(if name.len() == 1 {
        name.into()
    } else {
        format!("\\{name}")
    })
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

/// A `tabular` that needs no package, a column for each track; with a title, inside a `table`.
pub fn latex(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
) -> Result<()> {
    let Rows { items, mut keys } = rows(content, options, LATEX_SAMPLES)?;
    let (layout, size) = (
        items.layout,
        if items.layout.is_number() {
            0.0
        } else {
            items.magnitude()
        },
    );
    if let (Content::Shape(curve), true) = (content, keys.is_empty()) {
        let [start, end] = curve.domain(0).ends();
        keys.push((
            "t",
            number::linspace(start, end, items.len())
                .into_iter()
                .map(|t| number::format(t, 6))
                .collect(),
        ));
    } else if keys.is_empty() {
        keys.push((
            "i",
            (0..items.len()).map(|index| index.to_string()).collect(),
        ));
    }
    let shown = |value: f64, size: f64| {
        if let Some(decimals) = options.decimals {
            return format!(
                "{:.decimals$}",
                if value.abs() < 0.5 / 10f64.powi(decimals as i32) {
                    0.0
                } else {
                    value
                }
            );
        }
        let text = number::format(number::denoised(value, 0.0, size), options.digits);
        text.split_once('e')
            .map_or(text.clone(), |(digits, power)| {
                format!("{digits} \\times 10^{{{power}}}")
            })
    };
    let cell = |track: &[f64]| {
        let numbers = track
            .iter()
            .map(|&value| shown(value, size))
            .collect::<Vec<String>>()
            .join(", ");
        if track.len() == 1 {
            format!("${numbers}$")
        } else {
            format!("$({numbers})$")
        }
    };
    let grades = |row: &[f64]| -> Vec<f64> {
        let Some(grading) = layout.kind.grading() else {
            return Vec::new();
        };
        let value = |index: usize| grading.value(index, layout.grades(row));
        (0..grading.all().count()).map(value).collect()
    };
    let mut header: Vec<String> = keys
        .iter()
        .map(|(name, _)| {
            if name.len() == 1 {
                format!("${name}$")
            } else {
                name.to_string()
            }
        })
        .collect();
    if layout.kind.is_fuzzy() {
        header.extend(layout.kind.track_names().map(|name| name.replace('_', " ")));
    } else {
        header.push(if layout.is_number() { "value" } else { "point" }.into());
    }
    if let Some(grading) = layout.kind.grading() {
        header.extend(grading.all().map(|grade| escaped(grade.symbol)));
    }
    staged.add(path, |out| {
        if let Some(title) = &options.title {
            writeln!(
                out,
                "\\begin{{table}}\n\\centering\n\\caption{{{}}}",
                escaped(title)
            )?;
        }
        writeln!(
            out,
            "\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline",
            "c".repeat(header.len()),
            header.join(" & ")
        )?;
        for (index, row) in items.rows().enumerate() {
            let cells = keys
                .iter()
                .map(|(_, cells)| escaped(&cells[index]))
                .chain(row[..layout.coordinates()].chunks(layout.dim()).map(cell));
            writeln!(
                out,
                "{} \\\\",
                cells
                    .chain(
                        grades(row)
                            .into_iter()
                            .map(|grade| format!("${}$", shown(grade, 1.0)))
                    )
                    .collect::<Vec<String>>()
                    .join(" & ")
            )?;
        }
        writeln!(
            out,
            "\\hline\n\\end{{tabular}}{}",
            if options.title.is_some() {
                "\n\\end{table}"
            } else {
                ""
            }
        )
    })
}
