//! Words for a syntax error, from where it is and what stands around it.

use super::brackets::{Token, tokens};
use super::{KEYWORDS, Problem, Rule, Span};
use crate::base::words::{did_you_mean, shortened};
use crate::base::{Fault, fault};
use pest::error::{Error, ErrorVariant, InputLocation};
use std::ops::Range;

/// The surroundings of the first thing that does not fit.
struct Scene<'a> {
    expected: &'a [Rule],
    /// Empty at the end of a statement.
    found: &'a str,
    token: Token,
    previous: &'a str,
    /// The statement so far, word by word.
    line: Vec<&'a str>,
    /// The innermost open bracket.
    bracket: Option<char>,
}

pub fn explain(error: &Error<Rule>, text: &str, source: u32) -> Problem {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let ErrorVariant::ParsingError {
        positives: expected,
        ..
    } = &error.variant
    else {
        return Problem::new(super::too_deep(), Span::new(source, at..at));
    };
    let (mut open, mut line, mut previous) = (Vec::new(), Vec::new(), 0..0);
    let mut found: (Token, Range<usize>) = (Token::Other('\n'), text.len()..text.len());
    for (token, range) in tokens(text) {
        let soft_break =
            token == Token::Other('\n') && open.last().is_some_and(|bracket| *bracket != '{');
        if token == Token::Comment
            || soft_break
            || matches!(token, Token::Other(c) if c != '\n' && c.is_whitespace())
        {
            continue;
        }
        if range.end > at {
            found = (token, range);
            break;
        }
        match token {
            Token::Other('\n') => line.clear(),
            Token::Other(bracket @ ('(' | '[' | '{')) => open.push(bracket),
            Token::Other(')' | ']' | '}') => drop(open.pop()),
            _ => {}
        }
        match token {
            Token::Other(';' | '{') => line.clear(),
            Token::Other('\n') => continue,
            _ => line.push(&text[range.clone()]),
        }
        previous = if text[..range.end].ends_with("|>") {
            range.end - 2..range.end
        } else {
            range
        };
    }
    let (token, mut range) = found;
    if let Some(pair) = ["|>", "==", "&&", "||", "**", "//", "+="]
        .into_iter()
        .find(|pair| text[range.start..].starts_with(pair))
    {
        range.end = range.start + pair.len();
    }
    let ended = matches!(token, Token::Other('\n' | ';'));
    let found = if ended { "" } else { &text[range.clone()] };
    let scene = Scene {
        expected,
        found,
        token,
        previous: &text[previous.clone()],
        line,
        bracket: open.pop(),
    };
    Problem::new(
        scene.fault(),
        Span::new(source, if ended { previous } else { range }),
    )
}

impl Scene<'_> {
    fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    fn fault(&self) -> Fault {
        self.habit()
            .or_else(|| self.statement_form())
            .unwrap_or_else(|| self.general())
    }

    /// Spellings from other languages.
    fn habit(&self) -> Option<Fault> {
        let found = shortened(self.found, 40);
        let hint = match (self.previous, self.found) {
            (_, "&&" | "&") => "write `and`",
            (_, "||") => "write `or`",
            (_, "|") => "the pipe is written `|>`",
            (_, "!") => "write `not`, or `!=`",
            (_, "**") | ("*", "*") => "a power is written with `^`",
            (_, "//") | ("/", "/") => "a comment starts with `#`",
            (_, "²" | "³") => "a power is written with `^`, as in x ^ 2",
            _ if self.token == Token::Number && self.found.parse::<f64>().is_err() => {
                return Some(
                    fault!("`{found}` is not a number"; "a product needs its sign, as in 2 * x, and a name cannot start with a digit"),
                );
            }
            _ => return None,
        };
        Some(fault!("`{found}` is not understood here"; "{hint}"))
    }

    /// A statement whose first words are right and whose form is not.
    fn statement_form(&self) -> Option<Fault> {
        let (first, found) = (*self.line.first()?, shortened(self.found, 40));
        let declared = self
            .line
            .iter()
            .take(2)
            .find(|word| ["points", "knots", "weights"].contains(word));
        let has_equals = self.line.contains(&"=");
        if KEYWORDS.contains(&self.found)
            && (self.expects(Rule::name) || self.expects(Rule::parameters))
            && !self.expects(Rule::number)
            && ["let", "fn", "for", "(", ",", "points", "knots", "weights"].contains(&self.previous)
        {
            return Some(
                fault!("`{found}` is a word of the language and cannot be a name"; "choose another name"),
            );
        }
        let form = match first {
            _ if self.bracket.is_some_and(|bracket| bracket != '{') && first != "fn" => {
                return None;
            }
            _ if self.found == "="
                && self.line.len() == 1
                && !KEYWORDS.contains(&first)
                && declared.is_none() =>
            {
                let name = shortened(first, 40);
                return Some(fault!("a variable is set with `let`"; "write `let {name} = …`"));
            }
            "let" if !has_equals => "let name = value".into(),
            "fn" if !has_equals => "fn name(a, b) = value".into(),
            "for" if !self.expects(Rule::number) || self.found.is_empty() => {
                "for x in list { … }".into()
            }
            "if" if self.found.is_empty() => "if condition { … } else { … }".into(),
            _ if declared.is_some() && !has_equals && !KEYWORDS.contains(&first) => {
                let kind = did_you_mean(first, ["fuzzy", "type2", "intuitionistic"])
                    .filter(|_| self.found == "{" && self.line.len() > 2);
                return Some(fault!("this declaration is not complete"; "write `{0} Name = [ … ]` or `{0} Name {{ … }}`", declared?).maybe_hint(kind));
            }
            _ if self.found == "{" && !KEYWORDS.contains(&first) => {
                let near = self
                    .line
                    .iter()
                    .take(2)
                    .find_map(|word| did_you_mean(word, ["points", "knots", "weights", "for"]));
                return Some(
                    fault!("`{{` cannot start here"; "a table starts like `fuzzy points P {{`")
                        .maybe_hint(near),
                );
            }
            _ => None::<String>?,
        };
        Some(fault!("this `{first}` is not complete"; "it is written `{form}`"))
    }

    fn general(&self) -> Fault {
        let (found, previous) = (shortened(self.found, 40), shortened(self.previous, 40));
        let starts_value = matches!(
            self.token,
            Token::Word | Token::Number | Token::Text { .. } | Token::Other('(' | '[')
        );
        let after_value = self.expects(Rule::infix);
        match self.found {
            _ if previous == "|>" => {
                fault!("an operation must follow `|>`"; "as in `P |> bspline degree=2`")
            }
            "" => {
                fault!("the statement stops too early, after `{previous}`"; "a statement goes on to the next line only inside brackets, or at a `|>`")
            }
            "=" if after_value => {
                fault!("`=` cannot stand here"; "compare with `==` or `~=`; an option is written `name=value` after its operation")
            }
            "," if after_value => {
                fault!("a comma cannot stand here"; "in the word style, spaces separate arguments: `at 0.5 0.5`; decimals take a point: 0.5")
            }
            "else" => {
                fault!("this `else` follows no `if` block"; "it is written `if condition {{ … }} else {{ … }}`")
            }
            "print" if previous != "|>" && !self.line.is_empty() => {
                fault!("`print` must start its statement"; "start a new line, or put `;` before it")
            }
            _ if after_value
                && starts_value
                && matches!(self.bracket, Some('(' | '['))
                && !KEYWORDS.contains(&self.found) =>
            {
                fault!("a comma or an operator is missing before `{found}`"; "items are separated by commas, as in [(0, 0), (1, 2)]")
            }
            _ if after_value && starts_value => {
                fault!("`{found}` cannot follow `{previous}`"; "put an operator or `|>` between them, or start a new line")
            }
            _ if !after_value && self.expects(Rule::number) && !self.line.is_empty() => {
                fault!("a value must follow `{previous}`, but here is `{found}`")
            }
            _ => match self.token {
                Token::Other(c) if c.is_control() || !c.is_ascii() => {
                    fault!(
                        "the character `{found}` (U+{:04X}) is not part of the language",
                        c as u32
                    )
                }
                _ => fault!("`{found}` cannot stand here"),
            },
        }
    }
}
