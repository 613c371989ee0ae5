//! Values as text. Numbers, points and lists read back as literals.

use super::table::Table;
use super::value::MADE_BY_SCRIPT;
use super::{Record, Value};
use crate::base::format::Format;
use crate::base::number::{self, ALL_DIGITS};
use crate::base::words::counted;
use crate::base::{Result, fail, limits, work};
use crate::fuzzy::equality::{Distance, Equality, Generator, Scale, Term};
use crate::fuzzy::{Kind, Layout};
use crate::geo::Region;
use crate::model::Shape;
use std::fmt::{self, Write};

/// A list longer than this on one line is written one item a line.
const LINE: usize = 100;

/// A value as `print` shows it.
pub struct Shown<'a> {
    pub value: &'a Value,
    pub digits: usize,
    /// A longer list shows only its first and last items.
    pub most_items: usize,
}

impl<'a> Shown<'a> {
    pub fn in_full(value: &'a Value, digits: usize) -> Self {
        Self {
            value,
            digits,
            most_items: usize::MAX,
        }
    }
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Value::Text(text) => f.write_str(text),
            value if let Some(table) = Table::of(value) => {
                table.write(f, self.most_items, |cell| {
                    brief(cell, self.digits, 10 * LINE)
                })
            }
            value => Printer::new(self.digits, self.most_items).lines(f, value, 0),
        }
    }
}

/// On one line, cut off after `limit` bytes.
pub fn brief(value: &Value, digits: usize, limit: usize) -> String {
    if let Value::Text(text) = value {
        return text.to_string();
    }

    let printer = Printer::new(digits, usize::MAX);
    let mut line = Limited::new(limit);
    if printer.line(&mut line, value).is_err() {
        line.text.push('…');
    }
    line.text
}

/// As `{value:format}` inserts it: each of its numbers in the format, and the whole
/// padded.
pub fn formatted(value: &Value, digits: usize, format: Format) -> Result<String> {
    if format.needs_numbers() {
        check_numbers(value, format)?;
    }
    if let Value::Text(text) = value {
        return Ok(format.padded(text, true));
    }

    let printer = Printer {
        format: Some(format),
        ..Printer::new(digits, usize::MAX)
    };
    let mut line = Limited::new(limits::SCRIPT_BYTES);
    // The caller refuses text beyond the limit.
    let _ = printer.line(&mut line, value);
    Ok(format.padded(&line.text, false))
}

fn check_numbers(value: &Value, format: Format) -> Result<()> {
    match value.as_row() {
        Some((_, row)) => row.iter().try_for_each(|&number| format.check(number)),
        None if value.len().is_some() => value
            .items()
            .try_for_each(|item| check_numbers(&item, format)),
        None => fail!(
            "this format needs numbers, but here is {}",
            value.describe()
        ),
    }
}

/// Fails once it holds more than its limit.
struct Limited {
    text: String,
    limit: usize,
}

impl Limited {
    fn new(limit: usize) -> Self {
        Self {
            text: String::new(),
            limit,
        }
    }
}

impl Write for Limited {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.push_str(text);
        if self.text.len() > self.limit {
            Err(fmt::Error)
        } else {
            Ok(())
        }
    }
}

#[derive(Clone, Copy)]
struct Printer {
    digits: usize,
    most_items: usize,
    /// The largest coordinate of the list being printed.
    size: f64,
    format: Option<Format>,
}

impl Printer {
    fn new(digits: usize, most_items: usize) -> Self {
        Self {
            digits,
            most_items,
            size: 0.0,
            format: None,
        }
    }

    fn entering(self, value: &Value) -> Self {
        match value {
            Value::Array(array) if !array.layout.is_number() && self.size == 0.0 => Self {
                size: array.magnitude(),
                ..self
            },
            _ => self,
        }
    }

    fn lines(self, out: &mut dyn Write, value: &Value, indent: usize) -> fmt::Result {
        let printer = self.entering(value);
        let Some(length) = value.len() else {
            return printer.line(out, value);
        };

        let mut line = Limited::new(LINE);
        if printer.line(&mut line, value).is_ok() {
            return out.write_str(&line.text);
        }

        let left_out = if length > self.most_items {
            self.most_items / 2..length - self.most_items / 2
        } else {
            length..length
        };
        let shown = (0..left_out.start).chain(left_out.end..length);

        out.write_str("[\n")?;
        for index in shown.take_while(|_| !work::stopped()) {
            if index == left_out.end {
                let count = left_out.len();
                writeln!(out, "{:indent$}  # … {count} more; `print` shows all", "")?;
            }
            write!(out, "{:indent$}  ", "")?;
            printer.lines(out, &value.nth(index), indent + 2)?;
            out.write_str(",\n")?;
        }
        write!(out, "{:indent$}]", "")
    }

    fn line(self, out: &mut dyn Write, value: &Value) -> fmt::Result {
        let printer = self.entering(value);
        match value {
            Value::Bool(truth) => write!(out, "{truth}"),
            Value::Text(text) => {
                let quote = if text.contains('"') { '\'' } else { '"' };
                let escaped = text.replace('{', "{{").replace('}', "}}");
                write!(out, "{quote}{escaped}{quote}")
            }
            Value::Array(_) | Value::List(_) => {
                separated(out, "[", value.items(), "]", |out, item| {
                    printer.line(out, &item)
                })
            }
            Value::Shape(shape) => out.write_str(&summary(shape, self.digits)),
            Value::Equality(equality) => out.write_str(&equality_text(equality, self.digits)),
            Value::Function(function) => write!(out, "fn {}", function.name()),
            Value::Region(region) => out.write_str(&region_summary(region)),
            Value::Record(record) => printer.record(out, record),
            _ => match value.as_row() {
                Some((layout, row)) => self.item(out, layout, row),
                None => Ok(()),
            },
        }
    }

    /// In an operation's result, a field that is a list shows only its length.
    fn record(self, out: &mut dyn Write, record: &Record) -> fmt::Result {
        let open = format!("{}(", record.name);
        separated(out, &open, &record.fields, ")", |out, (name, field)| {
            if name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
            {
                write!(out, "{name}=")?;
            } else {
                self.line(out, &Value::Text(name.clone()))?;
                out.write_str(", ")?;
            }

            match field.len().filter(|_| record.name != MADE_BY_SCRIPT) {
                Some(length) => write!(out, "[{}]", counted(length, "item")),
                None => self.line(out, field),
            }
        })
    }

    fn item(self, out: &mut dyn Write, layout: Layout, row: &[f64]) -> fmt::Result {
        let (coordinates, grades) = row.split_at(layout.coordinates());
        let size = if layout.is_number() {
            0.0
        } else {
            coordinates.iter().fold(0.0, |most, c| c.abs().max(most))
        };
        if layout.kind == Kind::CRISP {
            return self.track(out, row, size);
        }

        let open = format!("{}(", layout.kind.word());
        let tracks = coordinates.chunks(layout.dim());
        separated(out, &open, tracks, "", |out, track| {
            self.track(out, track, size)
        })?;
        for grade in grades {
            out.write_str(", ")?;
            self.number(out, *grade, 1.0)?;
        }
        out.write_char(')')
    }

    fn track(self, out: &mut dyn Write, track: &[f64], size: f64) -> fmt::Result {
        match track {
            [value] => self.number(out, *value, size),
            _ => separated(out, "(", track, ")", |out, value| {
                self.number(out, *value, size)
            }),
        }
    }

    /// `size` is that of the point that `value` belongs to, beside which it may be noise.
    fn number(self, out: &mut dyn Write, value: f64, size: f64) -> fmt::Result {
        let value = if self.digits < ALL_DIGITS {
            number::denoised(value, size, self.size)
        } else {
            value
        };
        out.write_str(&match self.format {
            Some(format) => format.number(value, self.digits),
            None => number::format(value, self.digits),
        })
    }
}

fn separated<T>(
    out: &mut dyn Write,
    open: &str,
    items: impl IntoIterator<Item = T>,
    close: &str,
    write: impl Fn(&mut dyn Write, T) -> fmt::Result,
) -> fmt::Result {
    out.write_str(open)?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_str(if index > 0 { ", " } else { "" })?;
        write(out, item)?;
    }
    out.write_str(close)
}

fn summary(shape: &Shape, digits: usize) -> String {
    let mut facts = Vec::new();
    if let Some(solution) = shape.own_basis() {
        facts.push(format!(
            "{} control points",
            crossed(solution.data.counts())
        ));
    } else if let Some(spline) = shape.spline() {
        let degrees = spline.axes().iter().map(|axis| axis.degree());
        facts.push(format!("degree {}", crossed(degrees)));
        facts.push(format!(
            "{} control points",
            crossed(spline.control().counts())
        ));
    }
    if let Some(data) = shape.data() {
        facts.push(format!("from {} data points", crossed(data.counts())));
    }

    let domains = (0..shape.axes()).map(|axis| {
        let domain = shape.domain(axis);
        let low = number::format(domain.low, digits);
        let high = number::format(domain.high, digits);
        format!("[{low}, {high}]")
    });
    facts.push(format!("domain {}", crossed(domains)));

    let family = match shape.spline() {
        _ if shape.own_basis().is_some() => "blended ",
        Some(spline) if spline.weights().is_some() => "NURBS ",
        Some(_) => "B-spline ",
        None => "",
    };
    let layout = shape.layout();
    let reading = shape
        .reading
        .map(|reading| format!(" under `{reading}`"))
        .unwrap_or_default();
    format!(
        "{} {}D {family}{}{reading}: {}",
        layout.kind.adjective(),
        layout.dim(),
        shape.noun(),
        facts.join(", ")
    )
}

fn region_summary(region: &Region) -> String {
    let polygons = region.polygons().count();
    let holes = region.rings().len() - polygons;
    let system = region
        .crs
        .clone()
        .map(|crs| format!(", in {crs}"))
        .unwrap_or_default();
    format!(
        "region: {} with {}{system}",
        counted(polygons, "polygon"),
        counted(holes, "hole")
    )
}

/// One part for each axis, as in "3 × 4".
fn crossed(parts: impl IntoIterator<Item = impl ToString>) -> String {
    let parts: Vec<String> = parts.into_iter().map(|part| part.to_string()).collect();
    parts.join(" × ")
}

fn equality_text(equality: &Equality, digits: usize) -> String {
    let terms: Vec<String> = equality
        .terms
        .iter()
        .map(|term| term_text(term, digits))
        .collect();
    if terms.len() == 1 {
        terms.concat()
    } else {
        format!("meet({})", terms.join(", "))
    }
}

fn term_text(term: &Term, digits: usize) -> String {
    let generator = match &term.generator {
        Generator::Custom(custom, _) => custom.name.clone(),
        Generator::Yager(k) | Generator::Schweizer(k) | Generator::Aczel(k)
            if Generator::named(&term.name, None).is_err() =>
        {
            format!("\"{}\", k={}", term.name, number::format(*k, digits))
        }
        _ => format!("\"{}\"", term.name),
    };
    let width = format!("width={}", number::format(term.width, digits));

    let mut parts = vec![generator, width];
    match &term.distance {
        Distance::Linear => {}
        Distance::Arctan => parts.push("distance=\"arctan\"".into()),
        Distance::Custom(custom) => parts.push(format!("distance={}", custom.name)),
    }
    match &term.scale {
        Scale::Identity => {}
        Scale::Nodes => parts.push("scale=\"nodes\"".into()),
        Scale::Custom(custom) => parts.push(format!("scale={}", custom.name)),
    }
    format!("equality({})", parts.join(", "))
}

#[cfg(test)]
mod tests {
    use super::{Shown, brief};
    use crate::eval::testing::{shown, value};

    #[test]
    fn numbers_have_the_digits_asked_for() {
        assert_eq!(brief(&value("2 / 3"), 3, 100), "0.667");
    }

    #[test]
    fn a_fuzzy_point_shows_its_tracks() {
        assert_eq!(shown("(1, 5 +/- 1)"), "fuzzy((1, 4), (1, 5), (1, 6))");
    }

    #[test]
    fn rounding_noise_in_a_point_shows_as_zero() {
        assert_eq!(shown("(1, 1e-17)"), "(1, 0)");
    }

    #[test]
    fn a_small_number_alone_is_no_noise() {
        assert_eq!(shown("1e-17"), "1e-17");
    }

    #[test]
    fn text_in_a_list_reads_back() {
        assert_eq!(
            shown("[\"{{a}}\", 'say \"b\"']"),
            "[\"{{a}}\", 'say \"b\"']"
        );
    }

    #[test]
    fn a_brief_value_is_cut_off_after_its_limit() {
        assert_eq!(brief(&value("range(100)"), 10, 7), "[0, 1, 2…");
    }

    #[test]
    fn a_long_list_leaves_out_its_middle() {
        let shown = Shown {
            value: &value("range(100)"),
            digits: 10,
            most_items: 4,
        };
        let wanted = "[\n  0,\n  1,\n  # … 96 more; `print` shows all\n  98,\n  99,\n]";
        assert_eq!(shown.to_string(), wanted);
    }

    #[test]
    fn a_shape_is_summarised() {
        assert_eq!(
            shown("[(0, 0), (1, 2), (2, 0)] |> bezier"),
            "crisp 2D B-spline curve: degree 2, 3 control points, domain [0, 1]"
        );
    }
}
