//! Errors and warnings as people read them.

use crate::base::Fault;
use crate::base::fault::Excerpt;
use crate::base::words::shortened;
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity,
    SourceSpan, SpanContents,
};
use std::fmt;

/// Of a long line, this many characters are shown before the cause, and twice as many from it on.
const CONTEXT: usize = 60;

/// An error or a warning, with its place and its hints. `Display` gives the whole report.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Report>);

#[derive(Clone, Debug)]
struct Report {
    severity: Severity,
    message: String,
    hints: Vec<String>,
    snippet: Option<Snippet>,
    /// The place in the script.
    position: Option<(usize, usize)>,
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
        let clean = |text: &str| shortened(text, usize::MAX);
        let cut = before
            .char_indices()
            .nth_back(CONTEXT)
            .filter(|_| excerpt.text.len() > 3 * CONTEXT)
            .map_or(0, |(index, _)| index);
        let lead = format!(
            "{}{}",
            if cut > 0 { "…" } else { "" },
            clean(&before[cut..])
        );
        let tail = shortened(rest, 3 * CONTEXT - lead.chars().count().min(CONTEXT));
        let length = shortened(&rest[..excerpt.underline.len()], 2 * CONTEXT).len();
        let underline = (lead.len(), tail.floor_char_boundary(length)).into();
        Self {
            name: clean(&excerpt.name),
            line: excerpt.line,
            column: excerpt.column(),
            text: lead + &tail + "\n",
            underline,
        }
    }
}

impl Diagnostic {
    /// `script` is the cause in the script, and `call` the call that led to it.
    pub(crate) fn new(fault: &Fault, script: Option<Excerpt>, call: Option<Excerpt>) -> Self {
        let mut hints = fault.hints.clone();
        hints.extend(
            script
                .as_ref()
                .filter(|_| fault.excerpt.is_some())
                .map(|script| format!("read at {}", script.place())),
        );
        hints.extend(call.map(|call| format!("called at {}", call.place())));
        Self(Box::new(Report {
            severity: Severity::Error,
            message: shortened(&fault.message, 1000),
            hints: hints.iter().map(|hint| shortened(hint, 1000)).collect(),
            snippet: fault.excerpt.as_ref().or(script.as_ref()).map(Snippet::new),
            position: script.map(|script| (script.line, script.column())),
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
        let mut theme = if colour {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::unicode_nocolor()
        };
        if colour {
            theme.styles = miette::ThemeStyles::ansi();
        }
        (theme.characters.error, theme.characters.warning) = ("error:".into(), "warning:".into());
        let mut text = String::new();
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_wrap_lines(false)
            .with_context_lines(0);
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

impl std::error::Error for Diagnostic {}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Report {}

impl miette::Diagnostic for Report {
    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        (!self.hints.is_empty()).then(|| Box::new(self.hints.join("\n")) as Box<dyn fmt::Display>)
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.snippet
            .as_ref()
            .map(|snippet| snippet as &dyn miette::SourceCode)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::new_primary_with_span(None, self.snippet.as_ref()?.underline);
        Some(Box::new(std::iter::once(label)))
    }
}

impl miette::SourceCode for Snippet {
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
