//! Words for a syntax error, from where it is and what stands around it.

use super::brackets::{Token, tokens};
use super::{DECLARATIONS, KEYWORDS, Problem, Rule, Span, no_operation_after_pipe, too_deep};
use crate::base::words::{did_you_mean, shortened};
use crate::base::{Fault, fault};
use crate::fuzzy::Spelling;
use pest::error::{Error, ErrorVariant, InputLocation};
use std::ops::Range;

/// Two tokens that are named together.
const DIGRAPHS: [&str; 6] = ["|>", "==", "&&", "||", "**", "//"];
/// A word of the script is quoted up to this many characters.
const QUOTED: usize = 40;

/// The surroundings of the first thing that does not fit.
struct Context<'a> {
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

/// What a pass over the text has seen when it reaches the error.
struct Scan<'a> {
    token: Token,
    found: Range<usize>,
    previous: Range<usize>,
    line: Vec<&'a str>,
    open: Vec<char>,
}

pub fn explain(error: &Error<Rule>, text: &str, source: u32) -> Problem {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return Problem::new(too_deep(), Span::new(source, at..at));
    };

    let scan = Scan::up_to(at, text);
    let mut found = scan.found;
    let rest = &text[found.start..];
    if let Some(digraph) = DIGRAPHS.iter().find(|digraph| rest.starts_with(**digraph)) {
        found.end = found.start + digraph.len();
    }

    let ended = matches!(scan.token, Token::Other('\n' | ';'));
    let context = Context {
        expected: positives,
        found: if ended { "" } else { &text[found.clone()] },
        token: scan.token,
        previous: &text[scan.previous.clone()],
        line: scan.line,
        bracket: scan.open.last().copied(),
    };
    let cause = if ended { scan.previous } else { found };
    Problem::new(context.fault(), Span::new(source, cause))
}

impl<'a> Scan<'a> {
    fn up_to(at: usize, text: &'a str) -> Self {
        let mut scan = Self {
            token: Token::Other('\n'),
            found: text.len()..text.len(),
            previous: 0..0,
            line: Vec::new(),
            open: Vec::new(),
        };

        for (token, range) in tokens(text) {
            if scan.skips(token) {
                continue;
            }
            if range.end > at {
                scan.token = token;
                scan.found = range;
                break;
            }
            scan.pass(token, range, text);
        }
        scan
    }

    fn skips(&self, token: Token) -> bool {
        match token {
            Token::Comment => true,
            Token::Other('\n') => self.open.last().is_some_and(|bracket| *bracket != '{'),
            Token::Other(c) => c.is_whitespace(),
            _ => false,
        }
    }

    fn pass(&mut self, token: Token, range: Range<usize>, text: &'a str) {
        match token {
            Token::Other('\n') => return self.line.clear(),
            Token::Other(bracket @ ('(' | '[' | '{')) => self.open.push(bracket),
            Token::Other(')' | ']' | '}') => drop(self.open.pop()),
            _ => {}
        }

        if matches!(token, Token::Other(';' | '{')) {
            self.line.clear();
        } else {
            self.line.push(&text[range.clone()]);
        }

        self.previous = if text[..range.end].ends_with("|>") {
            range.end - 2..range.end
        } else {
            range
        };
    }
}

impl Context<'_> {
    fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    fn in_list(&self) -> bool {
        matches!(self.bracket, Some('(' | '['))
    }

    fn fault(&self) -> Fault {
        self.method_call()
            .or_else(|| self.foreign_statement())
            .or_else(|| self.habit())
            .or_else(|| self.keyword_as_name())
            .or_else(|| self.statement_form())
            .or_else(|| self.misplaced_word())
            .unwrap_or_else(|| self.general())
    }

    /// `c.at(0.5)`, or `c.at 0.5`.
    fn method_call(&self) -> Option<Fault> {
        let [.., subject, ".", name] = self.line[..] else {
            return None;
        };
        if self.found != "(" && self.token != Token::Number {
            return None;
        }

        let [subject, name] = [subject, name].map(|word| shortened(word, QUOTED));
        let hint = match &subject[..] {
            "np" | "numpy" | "math" | "Math" => format!("leave out the prefix: `{name}(…)`"),
            _ if name == "append" => format!("write `let {subject} = concat({subject}, [item])`"),
            ")" | "]" => format!("write `… |> {name} …`"),
            _ => format!("write `{subject} |> {name} …`, or `{name}({subject}, …)`"),
        };
        Some(fault!("values have fields, but no methods such as `.{name}(…)`"; "{hint}"))
    }

    fn foreign_statement(&self) -> Option<Fault> {
        let first = *self.line.first()?;
        let sets_in_condition = self.found == "=" || self.line.contains(&"=");
        Some(match first {
            "def" | "function" | "func" if self.line.len() > 1 => fault!(
                "a function is defined with `fn`, not `{first}`";
                "write `fn name(a, b) = value`, or `fn name(a, b) {{ … }}`"
            ),
            "try" if matches!(self.found, "{" | ":") => fault!(
                "there is no `try`: an error ends the script";
                "test first with `if`, as in `if \"depth\" in row {{ … }}`"
            ),
            "elif" | "elseif" => fault!("`{first}` is written `}} else if`"),
            _ if self.line.ends_with(&["}", "elif"]) => fault!("`elif` is written `else if`"),
            "while" if sets_in_condition && matches!(self.found, "{" | "=") => {
                fault!("`=` cannot stand in a condition"; "compare with `==` or `~=`")
            }
            "if" | "for" | "while" | "fn" if self.found == ":" && !self.in_list() => fault!(
                "a block stands in braces, not after a colon";
                "write `{first} … {{ … }}`"
            ),
            _ if self.found == "="
                && self.line.len() == 2
                && ["+", "-", "*", "/"].contains(&self.previous) =>
            {
                let name = shortened(first, QUOTED);
                let sign = self.previous;
                fault!("there is no `{sign}=`"; "write `let {name} = {name} {sign} …`")
            }
            _ if self.found == "="
                && self.previous == "]"
                && self.line.get(1) == Some(&"[")
                && !KEYWORDS.contains(&first) =>
            {
                fault!(
                    "a list cannot be changed";
                    "build a new one, with `concat` or [… for x in list]"
                )
            }
            _ => return None,
        })
    }

    /// Spellings from other languages.
    fn habit(&self) -> Option<Fault> {
        let found = shortened(self.found, QUOTED);
        let hint = match (self.previous, self.found) {
            (_, "&&" | "&") => "write `and`",
            (_, "||") => "write `or`",
            (_, "|") => "the pipe is written `|>`",
            (_, "!") => "write `not`, or `!=`",
            (_, "**") | ("*", "*") => "a power is written with `^`",
            (_, "//") | ("/", "/") => "a comment starts with `#`",
            (_, "²" | "³") => "a power is written with `^`, as in x ^ 2",
            _ if self.token == Token::Number && self.found.parse::<f64>().is_err() => {
                return Some(fault!("`{found}` is not a number";
                    "a product needs its sign, as in 2 * x, and a name cannot start with a digit"));
            }
            _ => return None,
        };
        Some(fault!("`{found}` is not understood here"; "{hint}"))
    }

    fn keyword_as_name(&self) -> Option<Fault> {
        let expects_name = self.expects(Rule::name) || self.expects(Rule::parameters);
        let introduces_name = ["let", "fn", "for", "(", ","].contains(&self.previous)
            || DECLARATIONS.contains(&self.previous);
        let is_name = expects_name && introduces_name && !self.expects(Rule::number);

        let found = self.found;
        (is_name && !self.line.is_empty() && KEYWORDS.contains(&found)).then(|| {
            fault!("`{found}` is a word of the language and cannot be a name";
                "choose another name")
        })
    }

    /// A statement whose first words are right and whose form is not.
    fn statement_form(&self) -> Option<Fault> {
        let first = *self.line.first()?;
        if self.in_list() && first != "fn" {
            return None;
        }
        if !KEYWORDS.contains(&first) {
            return self.declaration_form(first);
        }

        let has_equals = self.line.contains(&"=");
        let ended = self.found.is_empty();
        let form = match first {
            "let" if !has_equals => "let name = value",
            "fn" if !has_equals => "fn name(a, b) = value` or `fn name(a, b) { … }",
            "for" if ended || !self.expects(Rule::number) => "for x in list { … }",
            "if" if ended => "if condition { … } else { … }",
            _ => return None,
        };
        Some(fault!("this `{first}` is not complete"; "it is written `{form}`"))
    }

    /// An attempt to define something, whose `first` word is no keyword.
    fn declaration_form(&self, first: &str) -> Option<Fault> {
        let opening = || self.line.iter().take(2);
        let noun = opening().find(|word| DECLARATIONS.contains(word));

        if noun.is_none() && self.found == "=" && self.line.len() == 1 {
            let name = shortened(first, QUOTED);
            return Some(fault!(
                "a variable is set with `let`";
                "write `let {name} = …`";
                "if this is an option of the line above, put that call in round brackets, which may span lines"
            ));
        }

        if let Some(noun) = noun
            && !self.line.contains(&"=")
        {
            let kind = did_you_mean(first, Spelling::words())
                .filter(|_| self.found == "{" && self.line.len() > 2);
            let fault = fault!("this declaration is not complete";
                "write `{noun} Name = [ … ]` or `{noun} Name {{ … }}`");
            return Some(fault.maybe_hint(kind));
        }

        if self.found == "{" {
            let starters = || DECLARATIONS.into_iter().chain(["for"]);
            let near = opening().find_map(|word| did_you_mean(word, starters()));
            let fault = fault!("`{{` cannot start here"; "a table starts like `fuzzy points P {{`");
            return Some(fault.maybe_hint(near));
        }
        None
    }

    /// A word or sign that has its place elsewhere, or a statement cut short.
    fn misplaced_word(&self) -> Option<Fault> {
        let previous = shortened(self.previous, QUOTED);
        let after_value = self.expects(Rule::infix);

        Some(match self.found {
            _ if previous == "|>" => no_operation_after_pipe(),
            "" => fault!("the statement stops too early, after `{previous}`";
                "a statement goes on to the next line only inside brackets, or at a `|>`"),
            "=" if after_value => fault!("`=` cannot stand here";
                "compare with `==` or `~=`; an option is written `name=value` after its operation"),
            "," if after_value => fault!("a comma cannot stand here";
                "in the word style, spaces separate arguments: `at 0.5 0.5`; \
                decimals take a point: 0.5"),
            "else" => fault!("this `else` follows no `if` block";
                "it is written `if condition {{ … }} else {{ … }}`"),
            "print" if !self.line.is_empty() => fault!("`print` must start its statement";
                "start a new line, or put `;` before it"),
            _ => return None,
        })
    }

    fn general(&self) -> Fault {
        let found = shortened(self.found, QUOTED);
        let previous = shortened(self.previous, QUOTED);
        let after_value = self.expects(Rule::infix);
        let starts_value = matches!(
            self.token,
            Token::Word | Token::Number | Token::Text { .. } | Token::Other('(' | '[')
        );

        if after_value && starts_value {
            if self.in_list() && !KEYWORDS.contains(&self.found) {
                return fault!("a comma or an operator is missing before `{found}`";
                    "items are separated by commas, as in [(0, 0), (1, 2)]");
            }
            return fault!("`{found}` cannot follow `{previous}`";
                "put an operator or `|>` between them, or start a new line");
        }
        if !after_value && self.expects(Rule::number) && !self.line.is_empty() {
            return fault!("a value must follow `{previous}`, but here is `{found}`");
        }

        match self.token {
            Token::Other(c) if c.is_control() || !c.is_ascii() => {
                let code = u32::from(c);
                fault!("the character `{found}` (U+{code:04X}) is not part of the language")
            }
            _ => fault!("`{found}` cannot stand here"),
        }
    }
}
