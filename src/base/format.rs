//! The format after the colon in `{x:.2f}`, as Python has it.

use super::number;
use super::{Num, Result, fail};
use unicode_width::UnicodeWidthStr;

const MOST_WIDTH: usize = 1000;
const MOST_DECIMALS: usize = 100;

#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// `<`, `>` or `^`.
    align: Option<char>,
    has_plus: bool,
    has_zeros: bool,
    width: usize,
    has_commas: bool,
    precision: Option<usize>,
    /// `f`, `e`, `g`, `d`, `%` or `s`.
    style: Option<char>,
}

/// Takes one of `letters` from the front of `rest`.
fn letter(rest: &mut &str, letters: &str) -> Option<char> {
    let first = rest
        .chars()
        .next()
        .filter(|&first| letters.contains(first))?;
    *rest = &rest[1..];
    Some(first)
}

fn count(rest: &mut &str) -> Option<usize> {
    let digits = std::iter::from_fn(|| letter(rest, "0123456789")?.to_digit(10));
    digits
        .map(|digit| digit as usize)
        .reduce(|sum, digit| (10 * sum + digit).min(1 << 20))
}

impl Format {
    pub fn parse(text: &str) -> Result<Self> {
        let rest = &mut { text };
        let format = Self {
            align: letter(rest, "<>^"),
            has_plus: letter(rest, "+").is_some(),
            has_zeros: letter(rest, "0").is_some(),
            width: count(rest).unwrap_or(0),
            has_commas: letter(rest, ",").is_some(),
            precision: letter(rest, ".").and_then(|_| count(rest)),
            style: letter(rest, "fegd%s"),
        };

        if !rest.is_empty() {
            fail!(
                "`{text}` is no format";
                "formats read as .2f, .3e, .4g, .1%, 03d, +8.2f, ,.0f and <10"
            );
        }
        if format.width > MOST_WIDTH || format.precision > Some(MOST_DECIMALS) {
            fail!("a format is at most {MOST_WIDTH} wide, with {MOST_DECIMALS} decimals");
        }
        Ok(format)
    }

    /// Whether it asks for more than room.
    pub fn needs_numbers(self) -> bool {
        self.style
            .map_or(self.precision.is_some(), |style| style != 's')
    }

    pub fn check(self, value: f64) -> Result<()> {
        match self.style {
            Some('d') if value.fract() != 0.0 => {
                fail!("the format `d` needs a whole number, but this is {}", Num(value); "`.0f` rounds")
            }
            Some('%') if !(100.0 * value).is_finite() => fail!("this percentage is too large"),
            _ => Ok(()),
        }
    }

    /// With `digits` significant ones, unless it says otherwise.
    pub fn number(self, value: f64, digits: usize) -> String {
        let size = value.abs();
        let decimals = self.precision.unwrap_or(6);
        let mut text = match self.style {
            Some('f') => format!("{size:.decimals$}"),
            Some('d') => format!("{size:.0}"),
            Some('%') => format!("{:.decimals$}%", 100.0 * size),
            Some('e') => scientific(size, decimals),
            Some('g') => number::format(size, decimals.min(number::ALL_DIGITS)),
            _ => number::format(
                size,
                self.precision.unwrap_or(digits).min(number::ALL_DIGITS),
            ),
        };
        if self.has_commas {
            text = with_commas(&text);
        }

        // What rounds to zero loses its sign.
        let is_negative = value < 0.0 && text.contains(|c| ('1'..='9').contains(&c));
        let sign = if is_negative {
            "-"
        } else if self.has_plus {
            "+"
        } else {
            ""
        };
        let width = if self.has_zeros {
            self.width.saturating_sub(sign.len())
        } else {
            0
        };
        format!("{sign}{text:0>width$}")
    }

    /// Unless it says otherwise, text stands at the left and all else at the right.
    pub fn padded(self, text: &str, is_text: bool) -> String {
        let room = self.width.saturating_sub(text.width());
        let before = match self.align {
            Some('^') => room / 2,
            Some('<') => 0,
            None if is_text => 0,
            _ => room,
        };
        format!("{}{text}{}", " ".repeat(before), " ".repeat(room - before))
    }
}

/// With a sign and two digits in the exponent.
fn scientific(size: f64, decimals: usize) -> String {
    let text = format!("{size:.decimals$e}");
    let (digits, power) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{digits}e{:+03}", power.parse::<i32>().unwrap_or(0))
}

fn with_commas(text: &str) -> String {
    let whole = text
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(text.len());
    let mut grouped = text.to_owned();
    for place in (3..whole).step_by(3) {
        grouped.insert(whole - place, ',');
    }
    grouped
}
