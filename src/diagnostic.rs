//! Errors and warnings as people read them.

use crate::base::Fault;
use crate::base::fault::{Cause, Excerpt};
use crate::base::words::shortened;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity,
    SourceCode, SourceSpan, SpanContents, ThemeStyles,
};
use std::error::Error;
use std::{fmt, iter};

/// How many characters of a long line are shown before the cause. Twice as many follow it.
const CONTEXT: usize = 60;
/// A message or a hint is cut after this many characters.
const LONGEST_TEXT: usize = 1000;

/// An error or a warning, with its place and its hints. `Display` gives the
/// whole report.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    severity: Severity,
    message: String,
    hints: Vec<String>,
    snippet: Option<Snippet>,
    /// The line and column in the script.
    position: Option<(usize, usize)>,
    cause: Option<Cause>,
}

/// The part of a line that is shown.
#[derive(Clone, Debug)]
struct Snippet {
    name: String,
    line: usize,
    column: usize,
    text: String,
    underline: SourceSpan,
}

impl Snippet {
    fn new(excerpt: &Excerpt) -> Self {
        let (before, rest) = excerpt.text.split_at(excerpt.underline.start);
        let is_long = excerpt.text.len() > 3 * CONTEXT;
        let lead = match before.char_indices().nth_back(CONTEXT) {
            Some((cut, _)) if is_long && cut > 0 => format!("…{}", printable(&before[cut..])),
            _ => printable(before),
        };
        let tail = shortened(rest, 3 * CONTEXT - lead.chars().count().min(CONTEXT));

        let cause = shortened(&rest[..excerpt.underline.len()], 2 * CONTEXT);
        let underline = (lead.len(), tail.floor_char_boundary(cause.len())).into();

        Self {
            name: printable(&excerpt.name),
            line: excerpt.line,
            column: excerpt.column(),
            text: lead + &tail + "\n",
            underline,
        }
    }
}

/// The whole text, with spaces for its control characters.
fn printable(text: &str) -> String {
    shortened(text, usize::MAX)
}

fn theme(colour: bool) -> GraphicalTheme {
    let mut theme = if colour {
        GraphicalTheme {
            styles: ThemeStyles::ansi(),
            ..GraphicalTheme::unicode()
        }
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    theme.characters.error = "error:".into();
    theme.characters.warning = "warning:".into();
    theme
}

impl Diagnostic {
    /// `script` is the cause in the script, and `call` the call that led to it.
    pub(crate) fn new(fault: &Fault, script: Option<Excerpt>, call: Option<Excerpt>) -> Self {
        let mut hints = fault.hints.clone();
        // The snippet then shows a file's line, so a hint names the script's.
        if fault.excerpt.is_some()
            && let Some(script) = &script
        {
            hints.push(format!("read at {}", script.place()));
        }
        if let Some(call) = call {
            hints.push(format!("called at {}", call.place()));
        }

        Self(Box::new(Report {
            severity: Severity::Error,
            message: shortened(&fault.message, LONGEST_TEXT),
            hints: hints
                .iter()
                .map(|hint| shortened(hint, LONGEST_TEXT))
                .collect(),
            snippet: fault.excerpt.as_ref().or(script.as_ref()).map(Snippet::new),
            position: script.map(|script| (script.line, script.column())),
            cause: fault.cause.clone(),
        }))
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// What went wrong, without place or hints.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }

    /// The line and column in the script, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        let handler = GraphicalReportHandler::new_themed(theme(colour))
            .with_wrap_lines(false)
            .with_context_lines(0);

        let mut text = String::new();
        if handler.render_report(&mut text, &*self.0).is_err() {
            text = format!("error: {}\n", self.0.message);
        }
        text
    }
}

impl From<Fault> for Diagnostic {
    fn from(fault: Fault) -> Self {
        Self::new(&fault, None, None)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

/// The source is the error of a function made by [`crate::Value::function`].
impl Error for Diagnostic {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.0.cause.as_deref()?)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for Report {}

impl miette::Diagnostic for Report {
    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        if self.hints.is_empty() {
            return None;
        }
        Some(Box::new(self.hints.join("\n")))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.snippet.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::new_primary_with_span(None, self.snippet.as_ref()?.underline);
        Some(Box::new(iter::once(label)))
    }
}

impl SourceCode for Snippet {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let whole = (0, self.text.len()).into();
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            self.text.as_bytes(),
            whole,
            self.line - 1,
            self.column - 1,
            1,
        )))
    }
}
