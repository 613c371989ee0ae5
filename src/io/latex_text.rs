//! Users' text in LaTeX that needs no package.

use crate::base::tex::{self, Script};
use crate::base::words::shortened;
use crate::base::{Fault, Result, fail, fault};

/// Beside the accented Latin letters, pdfLaTeX knows these in text.
const TEXT_SYMBOLS: &str = "–—‘’“”…•†‡‰€™℃";

/// The letters among those that need another font encoding or are unknown.
const UNKNOWN_LATIN: &str = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// Whether pdfLaTeX can set it as it is.
fn is_known(letter: char) -> bool {
    TEXT_SYMBOLS.contains(letter) || (letter <= 'ſ' && !UNKNOWN_LATIN.contains(letter))
}

/// The first of `text` in mathematics, if it has to be, and the rest. A run of subscripts
/// or of superscripts is one.
fn formula(text: &str) -> Option<(String, &str)> {
    let first = text.chars().next()?;
    let Some((script, _)) = Script::of(first) else {
        let spelling = tex::spelling(first).filter(|_| !TEXT_SYMBOLS.contains(first))?;
        return Some((spelling, &text[first.len_utf8()..]));
    };

    let plain = |letter: char| Script::of(letter).filter(|(own, _)| *own == script);
    let run: String = text
        .chars()
        .map_while(plain)
        .map(|(_, letter)| letter)
        .collect();
    let rest = text.trim_start_matches(|letter| plain(letter).is_some());
    Some((
        format!("{{}}{}{{{}}}", script.mark(), run.replace('−', "-")),
        rest,
    ))
}

fn converted(
    mut text: &str,
    in_maths: fn(String) -> String,
    in_text: fn(char) -> String,
) -> String {
    let mut latex = String::new();
    while let Some(first) = text.chars().next() {
        let (piece, rest) = match formula(text) {
            Some((formula, rest)) => (in_maths(formula), rest),
            None if first.is_control() || first.is_whitespace() => {
                (" ".into(), &text[first.len_utf8()..])
            }
            None => (in_text(first), &text[first.len_utf8()..]),
        };
        latex += &piece;
        text = rest;
    }
    latex
}

/// So that it prints as it reads.
pub fn escaped(text: &str) -> String {
    let in_text = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // At the start of a row, these would join the `\\` before them.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        _ => letter.into(),
    };
    converted(text, |formula| format!("${formula}$"), in_text)
}

/// As LaTeX, but for its symbols, which work inside a formula and outside.
pub fn passed_through(text: &str) -> Result<String> {
    let mut depth = 0_i32;
    let mut dollars = 0;
    let mut letters = text.chars();

    while let Some(letter) = letters.next().filter(|_| depth >= 0) {
        match letter {
            '\\' => drop(letters.next()),
            '{' => depth += 1,
            '}' => depth -= 1,
            '$' => dollars += 1,
            '%' => {
                fail!("in LaTeX, the % in \"{}\" would hide the rest of the line", shortened(text, 60); "write \\%")
            }
            _ => {}
        }
    }
    if depth != 0 || dollars % 2 == 1 {
        fail!(
            "the braces or dollar signs of \"{}\" do not match",
            shortened(text, 60)
        );
    }

    Ok(converted(
        text,
        |formula| format!("\\ensuremath{{{formula}}}"),
        String::from,
    ))
}

/// The warning for a finished table.
pub fn unknown_symbols(latex: &str) -> Option<Fault> {
    let mut unknown: Vec<char> = latex.chars().filter(|&letter| !is_known(letter)).collect();
    unknown.sort_unstable();
    unknown.dedup();

    (!unknown.is_empty()).then(|| {
        fault!(
            "pdfLaTeX cannot set {} without a package",
            shortened(&String::from_iter(unknown), 20);
            "use LuaLaTeX with a font that has them, or spell them in LaTeX with latex=true"
        )
    })
}
