//! Labels in which TeX's spelling stands between dollar signs.
//!
//! As in Pandoc, an opening `$` has no space after it, and a closing one no space before it
//! and no digit after it. So "$5 to $10" is plain text.

use crate::base::tex::{self, Script};
use std::iter::Peekable;
use std::str::Chars;

/// The size of a script beside that of its base.
const SMALLER: f64 = 0.72;

/// Deeper groups are read as plain letters.
const DEEPEST: usize = 16;

const UPRIGHT_WORDS: [&str; 12] = [
    "sin", "cos", "tan", "exp", "ln", "log", "min", "max", "sup", "inf", "lim", "det",
];

/// Each with its combining mark.
const ACCENTS: [(&str, char); 10] = [
    ("tilde", '\u{303}'),
    ("widetilde", '\u{303}'),
    ("hat", '\u{302}'),
    ("widehat", '\u{302}'),
    ("bar", '\u{304}'),
    ("overline", '\u{304}'),
    ("dot", '\u{307}'),
    ("ddot", '\u{308}'),
    ("vec", '\u{20d7}'),
    ("overleftrightarrow", '\u{20e1}'),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    pub is_italic: bool,
    /// Both in ems of the label.
    pub size: f64,
    pub rise: f64,
}

impl Setting {
    pub const PLAIN: Self = Self {
        is_italic: false,
        size: 1.0,
        rise: 0.0,
    };

    fn in_script(self, script: Script) -> Self {
        let rise = match script {
            Script::Sub => -0.22,
            Script::Super => 0.4,
        };
        Self {
            size: (self.size * SMALLER).max(0.5),
            rise: self.rise + rise * self.size,
            ..self
        }
    }

    fn upright(self) -> Self {
        Self {
            is_italic: false,
            ..self
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct TextRun {
    pub text: String,
    pub setting: Setting,
}

#[derive(Default)]
pub struct Label {
    pub runs: Vec<TextRun>,
    /// The commands that are shown as they were typed.
    pub unknown: Vec<String>,
}

/// What stands before the first formula, that formula, and the rest.
fn first_formula(text: &str) -> Option<[&str; 3]> {
    let is_sign = |&(at, _): &(usize, &str)| !text[..at].ends_with('\\');
    let signs: Vec<usize> = text
        .match_indices('$')
        .filter(is_sign)
        .map(|(at, _)| at)
        .collect();

    signs.array_windows().find_map(|&[open, close]| {
        let [formula, rest] = [&text[open + 1..close], &text[close + 1..]];
        let is_formula = !formula.is_empty()
            && formula.trim() == formula
            && !rest.starts_with(|next: char| next.is_ascii_digit());
        is_formula.then_some([&text[..open], formula, rest])
    })
}

impl Label {
    pub fn new(mut text: &str) -> Self {
        let mut label = Self::default();
        let maths = Setting {
            is_italic: true,
            ..Setting::PLAIN
        };

        while let Some([before, formula, rest]) = first_formula(text) {
            label.push(&before.replace("\\$", "$"), Setting::PLAIN);
            let mut letters = formula.chars().peekable();
            while letters.peek().is_some() {
                label.atom(&mut letters, maths, 0);
            }
            text = rest;
        }

        label.push(&text.replace("\\$", "$"), Setting::PLAIN);
        label
    }

    /// The text in one size and slant, for a terminal or a page.
    pub fn plain(&self) -> String {
        let mut plain = String::new();
        for runs in self.runs.chunk_by(|a, b| a.setting.rise == b.setting.rise) {
            let text: String = runs.iter().map(|run| run.text.as_str()).collect();
            let script = match runs[0].setting.rise {
                0.0 => {
                    plain += &text;
                    continue;
                }
                0.0.. => Script::Super,
                _ => Script::Sub,
            };

            let small: Option<String> = text.chars().map(|letter| script.small(letter)).collect();
            plain += &small.unwrap_or_else(|| format!("{}{text}", script.mark()));
        }
        plain
    }

    fn push(&mut self, text: &str, setting: Setting) {
        match self.runs.last_mut() {
            _ if text.is_empty() => {}
            Some(run) if run.setting == setting => run.text += text,
            _ => self.runs.push(TextRun {
                text: text.into(),
                setting,
            }),
        }
    }

    fn letter(&mut self, letter: char, setting: Setting) {
        let is_variable = letter.is_ascii_alphabetic() || letter.is_lowercase();
        let setting = if is_variable {
            setting
        } else {
            setting.upright()
        };
        self.push(&letter.to_string(), setting);
    }

    /// One letter, group, script or command.
    fn atom(&mut self, letters: &mut Peekable<Chars<'_>>, setting: Setting, depth: usize) {
        match letters.next() {
            None => {}
            Some(letter) if depth > DEEPEST => self.letter(letter, setting),
            Some('{') => {
                while letters.peek().is_some() && letters.next_if_eq(&'}').is_none() {
                    self.atom(letters, setting, depth + 1);
                }
            }
            Some('_') => self.argument(letters, setting.in_script(Script::Sub), depth),
            Some('^') => self.argument(letters, setting.in_script(Script::Super), depth),
            Some('\\') => self.command(letters, setting, depth),
            Some('-') => self.letter('−', setting),
            Some('\'') => self.letter('′', setting),
            Some('~') => self.letter(' ', setting),
            Some(letter) => self.letter(letter, setting),
        }
    }

    /// A whole number counts as a group, since "10^{-3}" loses its braces in ordinary text.
    fn argument(&mut self, letters: &mut Peekable<Chars<'_>>, setting: Setting, depth: usize) {
        while letters.next_if_eq(&' ').is_some() {}

        let is_number = letters
            .peek()
            .is_some_and(|first| *first == '-' || first.is_ascii_digit());
        self.atom(letters, setting, depth + 1);
        while is_number && let Some(digit) = letters.next_if(char::is_ascii_digit) {
            self.letter(digit, setting);
        }
    }

    fn command(&mut self, letters: &mut Peekable<Chars<'_>>, setting: Setting, depth: usize) {
        let name: String =
            std::iter::from_fn(|| letters.next_if(char::is_ascii_alphabetic)).collect();

        match name.as_str() {
            "" => match letters.next() {
                Some(',' | ';' | ':') | None => self.letter('\u{2009}', setting),
                Some('!') => {}
                Some(literal) => self.letter(literal, setting),
            },
            "left" | "right" => {}
            "quad" => self.letter('\u{2003}', setting),
            "mathrm" | "text" | "textrm" | "operatorname" => {
                self.argument(letters, setting.upright(), depth)
            }
            "mathit" => self.argument(letters, setting, depth),
            "sqrt" => {
                self.letter('√', setting);
                self.bracketed(letters, setting, depth);
            }
            "frac" => {
                self.bracketed(letters, setting, depth);
                self.letter('/', setting);
                self.bracketed(letters, setting, depth);
            }
            word if UPRIGHT_WORDS.contains(&word) => self.push(word, setting.upright()),
            word if let Some(symbol) = tex::symbol(word) => {
                self.letter(symbol, setting);
                // The space in "\Delta x" only ends the command.
                let mut ahead = letters.clone();
                if symbol.is_alphabetic()
                    && ahead.next() == Some(' ')
                    && ahead.next().is_some_and(char::is_alphabetic)
                {
                    letters.next();
                }
            }
            word if let Some((_, mark)) = ACCENTS.iter().find(|(accent, _)| *accent == word) => {
                self.argument(letters, setting, depth);
                if let Some(run) = self.runs.last_mut() {
                    run.text.push(*mark);
                }
            }
            word => {
                self.push(&format!("\\{word}"), setting.upright());
                self.unknown.push(format!("\\{word}"));
            }
        }
    }

    /// An argument, in brackets if it is more than a name or a number.
    fn bracketed(&mut self, letters: &mut Peekable<Chars<'_>>, setting: Setting, depth: usize) {
        let mut inner = Self::default();
        inner.argument(letters, setting, depth);
        let is_compound = inner.plain().contains(['+', '−', '/', ' ']);

        self.push(if is_compound { "(" } else { "" }, setting.upright());
        for run in inner.runs {
            self.push(&run.text, run.setting);
        }
        self.push(if is_compound { ")" } else { "" }, setting.upright());
        self.unknown.extend(inner.unknown);
    }
}

#[cfg(test)]
mod tests {
    use super::Label;

    #[test]
    fn formulas_become_symbols_and_scripts() {
        for (typed, shown) in [
            (r"cut at $\alpha_0$, $\Delta x^{2}$", "cut at α₀, Δx²"),
            (r"$10^-3$ and $q_{\mathrm{out}}$", "10⁻³ and qₒᵤₜ"),
            (
                r"$\frac{a+b}{2}$ $\sqrt{x}$ $\tilde{Q}_Z$",
                "(a+b)/2 √x Q\u{303}_Z",
            ),
        ] {
            assert_eq!(Label::new(typed).plain(), shown);
        }
    }

    #[test]
    fn money_stays_text() {
        for text in ["$5 to $10", "$5-$10", "in $ and $", "US$ x_1", "$$"] {
            assert_eq!(Label::new(text).plain(), text);
        }
    }

    #[test]
    fn an_unknown_command_is_shown_and_reported() {
        let label = Label::new(r"$\alpah$");
        assert_eq!(label.plain(), r"\alpah");
        assert_eq!(label.unknown, [r"\alpah"]);
    }
}
