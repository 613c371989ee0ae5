//! The fast way through a row: one pass over its bytes, giving up at anything unusual.

use super::cells::is_summary;
use super::digits::{self, number};
use crate::base::vector;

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
        let instructions = vector::instructions();
        vector::dispatch(
            #[inline(always)]
            || {
                let mut count = 0;
                for point in points.chunks_exact_mut(width) {
                    let Some(next) = self.bare_row(instructions, bytes, at, point) else {
                        break;
                    };
                    at = next;
                    count += 1;
                }
                (at, count)
            },
        )
    }

    #[inline(always)]
    fn bare_row(
        &self,
        instructions: pulp::Arch,
        bytes: &[u8],
        mut at: usize,
        point: &mut [f64],
    ) -> Option<usize> {
        for (column, wanted) in self.columns.iter().enumerate() {
            let mark = wanted.map_or(b'.', |wanted| wanted.mark);
            let (value, length) = digits::number_with(instructions, bytes.get(at..)?, mark)?;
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
