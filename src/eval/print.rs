//! Values as text. Numbers, points and lists read back as literals.

use super::Value;
use crate::base::number::{self, ALL_DIGITS};
use crate::base::words::counted;
use crate::base::work;
use crate::fuzzy::equality::{Distance, Equality, Generator, Scale, Term};
use crate::fuzzy::{Kind, Layout};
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

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Value::Text(text) => f.write_str(text),
            value => Printer {
                digits: self.digits,
                most_items: self.most_items,
                size: 0.0,
            }
            .lines(f, value, 0),
        }
    }
}

/// On one line, cut off after `limit` bytes.
pub fn brief(value: &Value, digits: usize, limit: usize) -> String {
    if let Value::Text(text) = value {
        return text.to_string();
    }
    let mut line = Limited {
        text: String::new(),
        limit,
    };
    if (Printer {
        digits,
        most_items: usize::MAX,
        size: 0.0,
    })
    .line(&mut line, value)
    .is_err()
    {
        line.text.push('…');
    }
    line.text
}

/// Fails once it holds more than its limit.
struct Limited {
    text: String,
    limit: usize,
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
}

impl Printer {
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
        let mut line = Limited {
            text: String::new(),
            limit: LINE,
        };
        if printer.line(&mut line, value).is_ok() {
            return out.write_str(&line.text);
        }
        let (head, tail) = if length > self.most_items {
            (self.most_items / 2, length - self.most_items / 2)
        } else {
            (length, length)
        };
        out.write_str("[\n")?;
        for index in (0..head)
            .chain(tail..length)
            .take_while(|_| !work::stopped())
        {
            if index == tail {
                writeln!(
                    out,
                    "{:indent$}  # … {} more; `print` shows all",
                    "",
                    tail - head
                )?;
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
                write!(
                    out,
                    "{quote}{}{quote}",
                    text.replace('{', "{{").replace('}', "}}")
                )
            }
            Value::Array(_) | Value::List(_) => {
                separated(out, "[", value.items(), "]", |out, item| {
                    printer.line(out, &item)
                })
            }
            Value::Shape(shape) => out.write_str(&summary(shape, self.digits)),
            Value::Equality(equality) => out.write_str(&equality_text(equality, self.digits)),
            Value::Function(function) => write!(out, "fn {}", function.name()),
            Value::Record(record) => separated(
                out,
                &format!("{}(", record.name),
                &record.fields,
                ")",
                |out, (name, field)| {
                    write!(out, "{name}=")?;
                    match field.len() {
                        Some(length) => write!(out, "[{}]", counted(length, "item")),
                        None => printer.line(out, field),
                    }
                },
            ),
            _ => value
                .as_row()
                .map_or(Ok(()), |(layout, row)| self.item(out, layout, row)),
        }
    }

    fn item(self, out: &mut dyn Write, layout: Layout, row: &[f64]) -> fmt::Result {
        let (coordinates, grades) = row.split_at(layout.coordinates());
        let size = if layout.is_number() {
            0.0
        } else {
            coordinates.iter().fold(0.0, |most, c| c.abs().max(most))
        };
        let number = |out: &mut dyn Write, value: f64, size: f64| {
            let value = if self.digits < ALL_DIGITS {
                number::denoised(value, size, self.size)
            } else {
                value
            };
            out.write_str(&number::format(value, self.digits))
        };
        let track = |out: &mut dyn Write, track: &[f64]| match track {
            [value] => number(out, *value, size),
            _ => separated(out, "(", track, ")", |out, value| number(out, *value, size)),
        };
        if layout.kind == Kind::CRISP {
            return track(out, row);
        }
        separated(
            out,
            &format!("{}(", layout.kind.word()),
            coordinates.chunks(layout.dim()),
            "",
            track,
        )?;
        for grade in grades {
            out.write_str(", ")?;
            number(out, *grade, 1.0)?;
        }
        out.write_char(')')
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
    let layout = shape.layout();
    let by = |parts: Vec<String>| parts.join(" × ");
    let sizes = |counts: Vec<usize>| by(counts.iter().map(usize::to_string).collect());
    let mut facts = Vec::new();
    let family = shape.spline().map_or("", |spline| {
        facts.push(format!(
            "degree {}",
            sizes(spline.axes().iter().map(|axis| axis.degree()).collect())
        ));
        facts.push(format!(
            "{} control points",
            sizes(spline.control().counts())
        ));
        if spline.weights().is_some() {
            "NURBS "
        } else {
            "B-spline "
        }
    });
    facts.extend(
        shape
            .data()
            .map(|data| format!("from {} data points", sizes(data.counts()))),
    );
    let domain = |axis: usize| {
        shape
            .domain(axis)
            .ends()
            .map(|end| number::format(end, digits))
            .join(", ")
    };
    facts.push(format!(
        "domain {}",
        by((0..shape.axes())
            .map(|axis| format!("[{}]", domain(axis)))
            .collect())
    ));
    format!(
        "{} {}D {family}{}: {}",
        layout.kind.adjective(),
        layout.dim(),
        shape.noun(),
        facts.join(", ")
    )
}

fn equality_text(equality: &Equality, digits: usize) -> String {
    let term = |term: &Term| {
        let mut parts = vec![match &term.generator {
            Generator::Custom(custom, _) => custom.name.clone(),
            Generator::Yager(k) | Generator::Schweizer(k) | Generator::Aczel(k)
                if Generator::named(&term.name, None).is_err() =>
            {
                format!("\"{}\", k={}", term.name, number::format(*k, digits))
            }
            _ => format!("\"{}\"", term.name),
        }];
        parts.push(format!("width={}", number::format(term.width, digits)));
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
    };
    let terms: Vec<String> = equality.terms.iter().map(term).collect();
    if terms.len() == 1 {
        terms.concat()
    } else {
        format!("meet({})", terms.join(", "))
    }
}
