//! The fast way through a row: one pass over its bytes, giving up at anything unusual.

use super::cells::{Decimal, is_summary};

/// Every whole number of this many digits, and ten to this power, is exact in a double.
const EXACT_DIGITS: usize = 15;
const POWERS: [f64; EXACT_DIGITS + 1] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

pub struct PlainRows {
    separator: u8,
    mark: u8,
    missing: Option<f64>,
    /// For each column, its place in a point if it is wanted.
    channels: Vec<Option<usize>>,
}

impl PlainRows {
    /// `None` if the decimal mark is also the separator.
    pub fn new(
        separator: u8,
        decimal: Decimal,
        missing: Option<f64>,
        channels: Vec<Option<usize>>,
    ) -> Option<Self> {
        let mark = if decimal == Decimal::Point {
            b'.'
        } else {
            b','
        };
        (mark != separator).then_some(Self {
            separator,
            mark,
            missing,
            channels,
        })
    }

    /// Reads lines of bare numbers straight into `points` for as long as there are any, as a program
    /// writes them. Gives the start of the next line and the count of points.
    #[inline(never)]
    pub fn read_bare(
        &self,
        bytes: &[u8],
        mut at: usize,
        points: &mut [f64],
        width: usize,
    ) -> (usize, usize) {
        let (separator, mark, channels) = (self.separator, self.mark, &self.channels[..]);
        let row = |mut at: usize, point: &mut [f64]| {
            for (column, channel) in channels.iter().enumerate() {
                let (value, length) = number(bytes.get(at..)?, mark)?;
                channel.iter().for_each(|&channel| point[channel] = value);
                at += length + 1;
                match (*bytes.get(at - 1)?, column + 1 == channels.len()) {
                    (byte, false) if byte == separator => {}
                    (b'\n', true) => {}
                    (b'\r', true) if bytes.get(at) == Some(&b'\n') => at += 1,
                    _ => return None,
                }
            }
            self.missing
                .is_none_or(|missing| !point.contains(&missing))
                .then_some(at)
        };
        let count = points
            .chunks_exact_mut(width)
            .map_while(|point| row(at, point).map(|next| at = next))
            .count();
        (at, count)
    }

    /// Reads the wanted cells of the line at `at` into `numbers`, and gives the start of the next.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8], mut at: usize, numbers: &mut [f64]) -> Option<usize> {
        let (separator, last) = (self.separator, numbers.len() - 1);
        let skip_blanks = |mut at: usize| {
            while bytes
                .get(at)
                .is_some_and(|&byte| byte == b' ' || (byte == b'\t' && separator != b'\t'))
            {
                at += 1;
            }
            at
        };
        at = skip_blanks(at);
        for (column, (number, channel)) in numbers.iter_mut().zip(&self.channels).enumerate() {
            let is_quoted = *bytes.get(at)? == b'"';
            let cell = &bytes[at + usize::from(is_quoted)..];
            let length;
            if channel.is_some() {
                (*number, length) = self::number(cell, self.mark)
                    .filter(|(value, _)| Some(*value) != self.missing)?;
            } else {
                length = self.label(cell, is_quoted, column == 0)?;
            }
            if is_quoted && cell.get(length) != Some(&b'"') {
                return None;
            }
            let end = at + length + 2 * usize::from(is_quoted);
            at = skip_blanks(end);
            match separator {
                _ if column == last => {}
                b' ' if at > end => {}
                _ if bytes.get(at) == Some(&separator) => at = skip_blanks(at + 1),
                _ => return None,
            }
        }
        at += usize::from(bytes.get(at) == Some(&b'\r'));
        bytes
            .get(at)
            .is_none_or(|&byte| byte == b'\n')
            .then_some(at + 1)
    }

    /// The length of a cell that nobody asked for, unless it may begin a comment or hide a space.
    fn label(&self, cell: &[u8], is_quoted: bool, is_first: bool) -> Option<usize> {
        let ends = |byte: u8| match byte {
            b'"' | b'#' | 0..b' ' => true,
            _ => {
                !is_quoted
                    && (byte == self.separator || (self.separator == b' ' && !byte.is_ascii()))
            }
        };
        let may_be_comment = is_first && matches!(cell.first(), Some(b'%' | b'!' | b'/' | 0x80..));
        let length = cell
            .iter()
            .position(|&byte| ends(byte))
            .unwrap_or(cell.len());
        let is_unusual = may_be_comment
            || (is_first && is_summary(&cell[..length]))
            || (length == 0 && self.separator == b' ');
        (!is_unusual).then_some(length)
    }
}

/// A short decimal is one exact number over another, so the division rounds it correctly (Clinger).
#[inline(always)]
fn number(cell: &[u8], mark: u8) -> Option<(f64, usize)> {
    let (start, mut whole) = (usize::from(cell.first() == Some(&b'-')), 0u64);
    let mut digits_from = |mut at: usize| {
        while let Some(digit @ 0..10) = cell.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            (whole, at) = (whole.wrapping_mul(10).wrapping_add(digit.into()), at + 1);
        }
        at
    };
    let point = digits_from(start);
    let end = if cell.get(point) == Some(&mark) {
        digits_from(point + 1)
    } else {
        point
    };
    let decimals = (end - point).saturating_sub(1);
    if (1..=EXACT_DIGITS).contains(&(point - start + decimals))
        && !matches!(cell.get(end), Some(b'e' | b'E'))
    {
        let size = whole as i64 as f64 / POWERS[decimals];
        return Some((f64::from_bits(size.to_bits() | (start as u64) << 63), end));
    }
    fast_float2::parse_partial::<f64, _>(cell)
        .ok()
        .filter(|(value, _)| value.is_finite() && mark == b'.')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_the_bits_of_the_standard_parser() {
        for i in 1..20_000 {
            let text = format!(
                "{:.*}",
                i % 19,
                (i as f64).tan() * 10f64.powi(i as i32 % 11 - 3)
            );
            assert_eq!(
                number(text.as_bytes(), b'.'),
                Some((text.parse().unwrap(), text.len()))
            );
        }
    }

    #[test]
    fn labels_are_passed_over_and_comments_are_not() {
        let (rows, mut numbers) = (
            PlainRows::new(b';', Decimal::Comma, None, vec![None, Some(0)]).unwrap(),
            [0.0; 2],
        );
        assert_eq!(
            (
                rows.read(b"\"a;b\"; \"-1,5\"\r\n", 0, &mut numbers),
                numbers[1]
            ),
            (Some(15), -1.5)
        );
        for line in [
            "# a;1",
            "%a;1",
            "a;1.5",
            "a;1 234",
            "a;1;2",
            "a\n;1",
            "\"a\"\"\";1",
        ] {
            assert_eq!(rows.read(line.as_bytes(), 0, &mut numbers), None, "{line}");
        }
    }
}
