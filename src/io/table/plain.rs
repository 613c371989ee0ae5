//! The fast way through a row: one pass over its bytes, giving up at anything unusual.

use super::cells::is_summary;

/// Every whole number of this many digits, and ten to this power, is exact in a double.
const EXACT_DIGITS: usize = 15;
const POWERS: [f64; EXACT_DIGITS + 1] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

const WHOLE_POWERS: [u64; 9] = [
    1,
    10,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
];

/// A column that is read.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// Its place in a point.
    pub channel: usize,
    /// Its decimal mark.
    pub mark: u8,
}

pub struct PlainRows {
    separator: u8,
    missing: Option<f64>,
    columns: Vec<Option<Wanted>>,
}

impl PlainRows {
    /// `None` if a decimal mark is also the separator.
    pub fn new(separator: u8, missing: Option<f64>, columns: Vec<Option<Wanted>>) -> Option<Self> {
        let is_clear = columns
            .iter()
            .flatten()
            .all(|wanted| wanted.mark != separator);
        is_clear.then_some(Self {
            separator,
            missing,
            columns,
        })
    }

    /// Reads lines of bare numbers straight into `points` for as long as there are
    /// any, as a program writes them. Gives the start of the next line and the count
    /// of points.
    #[inline(never)]
    pub fn read_bare(
        &self,
        bytes: &[u8],
        mut at: usize,
        points: &mut [f64],
        width: usize,
    ) -> (usize, usize) {
        let mut count = 0;
        for point in points.chunks_exact_mut(width) {
            let Some(next) = self.bare_row(bytes, at, point) else {
                break;
            };
            at = next;
            count += 1;
        }
        (at, count)
    }

    #[inline(always)]
    fn bare_row(&self, bytes: &[u8], mut at: usize, point: &mut [f64]) -> Option<usize> {
        for (column, wanted) in self.columns.iter().enumerate() {
            let (value, length) =
                number(bytes.get(at..)?, wanted.map_or(b'.', |wanted| wanted.mark))?;
            if let Some(wanted) = wanted {
                point[wanted.channel] = value;
            }

            at += length + 1;
            let is_last = column + 1 == self.columns.len();
            match *bytes.get(at - 1)? {
                byte if byte == self.separator && !is_last => {}
                b'\n' if is_last => {}
                b'\r' if is_last && bytes.get(at) == Some(&b'\n') => at += 1,
                _ => return None,
            }
        }
        self.missing
            .is_none_or(|missing| !point.contains(&missing))
            .then_some(at)
    }

    /// Reads the wanted cells of the line at `at` into `numbers`, each at its
    /// column, and gives the start of the next line.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8], at: usize, numbers: &mut [f64]) -> Option<usize> {
        let mut at = self.after_blanks(bytes, at);
        let mut is_leading = true;
        for (column, wanted) in self.columns.iter().enumerate() {
            let is_quoted = *bytes.get(at)? == b'"';
            let cell = &bytes[at + usize::from(is_quoted)..];
            let length = match wanted {
                Some(wanted) => {
                    let (value, length) = number(cell, wanted.mark)?;
                    numbers[column] = Some(value).filter(|&value| Some(value) != self.missing)?;
                    length
                }
                None => self.label(cell, is_quoted, is_leading)?,
            };
            if is_quoted && cell.get(length) != Some(&b'"') {
                return None;
            }
            is_leading &= length == 0;

            let end = at + length + 2 * usize::from(is_quoted);
            at = self.after_blanks(bytes, end);
            match self.separator {
                _ if column + 1 == self.columns.len() => {}
                b' ' if at > end => {}
                separator if bytes.get(at) == Some(&separator) => {
                    at = self.after_blanks(bytes, at + 1)
                }
                _ => return None,
            }
        }

        at += usize::from(bytes.get(at) == Some(&b'\r'));
        bytes
            .get(at)
            .is_none_or(|&byte| byte == b'\n')
            .then_some(at + 1)
    }

    #[inline(always)]
    fn after_blanks(&self, bytes: &[u8], mut at: usize) -> usize {
        while bytes
            .get(at)
            .is_some_and(|&byte| byte == b' ' || (byte == b'\t' && self.separator != b'\t'))
        {
            at += 1;
        }
        at
    }

    /// The length of a cell that nobody asked for, unless it may begin a comment or
    /// hide a space. `is_leading` says that no cell before it holds anything.
    fn label(&self, cell: &[u8], is_quoted: bool, is_leading: bool) -> Option<usize> {
        let is_spaced = self.separator == b' ';
        let ends = |byte: u8| match byte {
            b'"' | b'#' | 0..b' ' => true,
            _ => !is_quoted && (byte == self.separator || (is_spaced && !byte.is_ascii())),
        };
        let length = cell
            .iter()
            .position(|&byte| ends(byte))
            .unwrap_or(cell.len());

        let may_be_comment = matches!(cell.first(), Some(b'%' | b'!' | b'/' | 0x80..));
        let is_no_row = is_leading && (may_be_comment || is_summary(&cell[..length]));
        (!is_no_row && (length > 0 || !is_spaced)).then_some(length)
    }
}

/// The value and the count of the digits that start eight bytes. All eight are
/// worked on at once, so that numbers of varying length cost no branches.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
    // Adding 118 sets a byte's top bit if it is above 9.
    let no_digits = (values.wrapping_add(EACH * 118) | values) & (EACH * 0x80);
    let count = no_digits.trailing_zeros() / 8;

    let digits = values.unbounded_shl(64 - 8 * count);
    let pairs = (10 * digits + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (100 * pairs + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (
        fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff,
        count as usize,
    )
}

/// The number that starts `cell`, and its length. A short decimal is one exact
/// number over another, so the division rounds it correctly (Clinger).
#[inline(always)]
fn number(cell: &[u8], mark: u8) -> Option<(f64, usize)> {
    let start = usize::from(cell.first() == Some(&b'-'));
    let mut whole = 0u64;
    let mut digits_from = |mut at: usize| {
        if let Some(&eight) = cell.get(at..).and_then(<[u8]>::first_chunk) {
            let (value, count) = leading_digits(eight);
            whole = whole.wrapping_mul(WHOLE_POWERS[count]).wrapping_add(value);
            at += count;
            if count < 8 {
                return at;
            }
        }
        while let Some(digit @ 0..10) = cell.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            whole = whole.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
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
    let is_short = (1..=EXACT_DIGITS).contains(&(point - start + decimals));
    if is_short && !matches!(cell.get(end), Some(b'e' | b'E')) {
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

    fn label_and_number() -> PlainRows {
        PlainRows::new(
            b';',
            None,
            vec![
                None,
                Some(Wanted {
                    channel: 0,
                    mark: b',',
                }),
            ],
        )
        .unwrap()
    }

    #[test]
    fn numbers_have_the_bits_of_the_standard_parser() {
        for i in 1..20_000 {
            let value = (i as f64).tan() * 10f64.powi(i as i32 % 11 - 3);
            let text = format!("{value:.*}", i % 19);
            for after in ["", ",12345678", "\n−1234567"] {
                let cell = format!("{text}{after}");
                assert_eq!(
                    number(cell.as_bytes(), b'.'),
                    Some((text.parse().unwrap(), text.len()))
                );
            }
        }
    }

    #[test]
    fn a_label_is_passed_over() {
        let mut numbers = [0.0; 2];
        assert_eq!(
            label_and_number().read(b"\"a;b\"; \"-1,5\"\r\n", 0, &mut numbers),
            Some(15)
        );
        assert_eq!(numbers[1], -1.5);
    }

    #[test]
    fn an_unusual_line_is_left_to_the_slow_way() {
        for line in [
            "# a;1",
            "%a;1",
            "Max;1",
            "a;1.5",
            "a;1 234",
            "a;1;2",
            "a\n;1",
            "\"a\"\"\";1",
        ] {
            assert_eq!(
                label_and_number().read(line.as_bytes(), 0, &mut [0.0; 2]),
                None,
                "{line}"
            );
        }
    }
}
