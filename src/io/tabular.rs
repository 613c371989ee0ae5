//! Tables out: CSV for programs, LaTeX for papers. Their names are ours, and a caption is escaped.

use super::atomic::Staged;
use super::{Content, SaveOptions, columns};
use crate::base::number::{self, Exact};
use crate::base::{Result, fail, fault};
use crate::fuzzy::treatment::Grade;
use crate::fuzzy::{Array, Builder, Kind};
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
        Content::Item(item) => plain(Array::list(item.layout, item.row().to_vec())),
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
                builder.push(items.layout, &items.values)?;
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
                .iter()
                .zip(&level.tracks)
                .for_each(|(name, lines)| {
                    pieces.extend(lines.iter().map(|line| (*name, line.clone())))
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
    let (layout, names) = (items.layout, columns::names(items.layout));
    let order: Vec<usize> = layout
        .crisp()
        .chain((0..layout.width()).filter(|channel| !layout.crisp().contains(channel)))
        .collect();
    let header: Vec<&str> = keys
        .iter()
        .map(|(name, _)| *name)
        .chain(order.iter().map(|&channel| names[channel].as_str()))
        .collect();
    staged.add(path, |out| {
        writeln!(out, "{}", header.join(","))?;
        for (index, row) in items.rows().enumerate() {
            keys.iter()
                .try_for_each(|(_, cells)| write!(out, "{},", cells[index]))?;
            for (position, &channel) in order.iter().enumerate() {
                write!(
                    out,
                    "{}{}",
                    Exact(row[channel]),
                    if position + 1 == order.len() {
                        '\n'
                    } else {
                        ','
                    }
                )?;
            }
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
    let grades = || Grade::ALL.into_iter().filter(|_| layout.has_grades());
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
    header.extend(
        layout
            .kind
            .track_names()
            .iter()
            .map(|name| match layout.kind {
                Kind::Type1 | Kind::Type2 => name.replace('_', " "),
                _ => if layout.is_number() { "value" } else { "point" }.into(),
            }),
    );
    header.extend(grades().map(|grade| format!("$\\{}$", grade.short_name())));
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
                    .chain(grades().map(|grade| format!("${}$", shown(grade.of(row), 1.0))))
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
