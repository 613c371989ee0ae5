//! Finding a table's separator, header and first row.

use super::cells::{is_number, is_value, sort_of};
use super::heading::{self, Heading, REACH};
use super::lines::{is_comment, lines};
use super::sample::{self, Row, sample, sort_of_column};
use super::text_table::{File, Table};
use crate::base::words::counted;
use crate::base::{Result, fail, fault};
use crate::io::rows::names::is_usual;
use crate::io::rows::{Header, Request, Sort};

/// The top of a table, as far as it is known.
struct Top<'a> {
    file: File<'a>,
    request: &'a Request,
    separator: u8,
    rows: Vec<Row<'a>>,
    width: usize,
    /// The index in `rows` of the first whole one.
    first: usize,
    /// The lines before that which say anything, from the top.
    above: Vec<Row<'a>>,
}

/// `least` is how many values a line needs to count as a row: 2 for points, and 0
/// for records, which may be all text.
pub fn detect<'a>(
    name: &'a str,
    text: &'a str,
    request: &'a Request,
    least: usize,
) -> Result<Table<'a>> {
    let file = File { name, text };
    let found = of_values(file, request);
    if least > 0 {
        return found;
    }

    let has_header = |table: &Table<'_>| !table.header.names.is_empty();
    match (found, of_text(file, request)) {
        (Ok(table), _) if has_header(&table) => Ok(table),
        (found, plain) => plain.map_or(found, Ok),
    }
}

/// A table whose first line is all words, and whose rows may have no numbers.
fn of_text<'a>(file: File<'a>, request: &'a Request) -> Option<Table<'a>> {
    let separator = request
        .separator
        .unwrap_or_else(|| sample::separator(file.text, 0));
    let mut rows = sample(file.text, separator, 0);
    rows.retain(|row| !row.line.starts_with("sep="));
    let width = sample::usual_width(&rows)?;

    let top = rows.iter().position(|row| row.width() == width)?;
    let (names, rows) = (&rows[top], &rows[top + 1..]);
    let header = Header {
        file: file.name.into(),
        names: names.cells().map(String::from).collect(),
        sorts: (0..width)
            .map(|column| sort_of_column(rows, column))
            .collect(),
        excerpt: Some(file.excerpt(names.at, "")),
        ..Header::default()
    };
    let start = rows.first().map_or(file.text.len(), |row| row.at);
    (names.values() == 0).then_some(Table {
        file,
        request,
        separator,
        start,
        header,
    })
}

fn of_values<'a>(file: File<'a>, request: &'a Request) -> Result<Table<'a>> {
    let separator = request
        .separator
        .unwrap_or_else(|| sample::separator(file.text, 2));
    let mut rows = sample(file.text, separator, 2);
    if rows.is_empty() && file.text.starts_with("value") {
        rows = sample(file.text, separator, 1);
    }

    // A Campbell logger's first line has its serial number and its program's signature.
    rows.retain(|row| row.cells().next() != Some("TOA5"));

    let unmistakable = heading::unmistakable(file.text, separator, request).filter(|heading| {
        let before = rows.partition_point(|row| row.at <= heading.at);
        before <= REACH && before < rows.len()
    });
    rows.retain(|row| {
        unmistakable
            .as_ref()
            .is_none_or(|heading| row.at > heading.at)
    });

    let mut top = Top::new(file, request, separator, rows)?;
    top.widen_to_names()?;
    let heading = top.heading(unmistakable)?;
    let start = top.start(heading.as_ref());
    Ok(Table {
        file,
        request,
        separator,
        start,
        header: top.header(heading, start),
    })
}

/// Whether a line is a row with gaps, and so no header.
fn is_data(row: &Row<'_>) -> bool {
    !is_comment(row.line)
        && row
            .cells()
            .all(|cell| is_value(cell) || sort_of(cell) == Sort::Empty)
}

impl<'a> Top<'a> {
    fn new(
        file: File<'a>,
        request: &'a Request,
        separator: u8,
        rows: Vec<Row<'a>>,
    ) -> Result<Self> {
        let Some(width) = sample::usual_width(&rows) else {
            fail!(
                "{} holds no rows with two or more numbers", file.name;
                "percentages and numbers with letters are text; `read` gives such rows as records";
                "columns may be separated by commas, semicolons, tabs or spaces; `separator=` \
                 names another character"
            );
        };

        // A note may make the first rows longer than the rest, and a gap shorter. A
        // longer line of nothing but numbers holds the counts that some programs write.
        let measures: Vec<usize> = (0..width)
            .filter(|&k| sort_of_column(&rows, k).is_measure())
            .collect();
        let is_whole = |row: &Row<'_>| {
            let has = |&column: &usize| {
                row.fields
                    .get(column)
                    .is_some_and(|field| is_value(&field.text))
            };
            let is_counts = row.width() > width && row.values() == row.width();
            row.width() == width || (measures.len() > 1 && measures.iter().all(has) && !is_counts)
        };
        let first = rows.iter().position(is_whole).unwrap_or(0);

        let before = lines(&file.text[..rows[first].at], 0, separator);
        let said = before.filter(|(_, line)| line.chars().any(char::is_alphanumeric));
        let above = said
            .map(|(at, line)| Row::new(at, line, separator))
            .collect();
        Ok(Self {
            file,
            request,
            separator,
            rows,
            width,
            first,
            above,
        })
    }

    /// The lines that could be the header, from the top.
    fn near(&self) -> &[Row<'a>] {
        let end = self
            .above
            .iter()
            .rposition(|row| !is_data(row))
            .map_or(0, |last| last + 1);
        &self.above[end.saturating_sub(REACH)..end]
    }

    /// Rows may leave out their last, empty cells, but cannot have more numbers
    /// than the header has names.
    fn widen_to_names(&mut self) -> Result<()> {
        let is_names = |row: &&Row<'_>| {
            self.separator != b' '
                && !is_comment(row.line)
                && row.cells().all(|name| !name.is_empty() && !is_number(name))
        };
        let Some(names) = self.near().last().filter(is_names) else {
            return Ok(());
        };

        let first = &self.rows[self.first];
        let has_unnamed_numbers =
            names.width() > 1 && first.cells().skip(names.width()).any(is_number);
        if self.separator == b',' && has_unnamed_numbers && names.cells().any(is_usual) {
            let fault = fault!(
                "the header has {}, but the rows have {} cells",
                counted(names.width(), "name"), first.filled();
                "if commas are also the decimal marks, save the file with semicolons or with \
                 decimal points"
            );
            return Err(self.file.quote(fault, names.at, ""));
        }
        self.width = self.width.max(names.width());
        Ok(())
    }

    fn heading(&self, unmistakable: Option<Heading>) -> Result<Option<Heading>> {
        let candidates: Vec<(usize, &str)> =
            self.near().iter().map(|row| (row.at, row.line)).collect();
        let likeliest = heading::likeliest(&candidates, self.separator, self.width, self.request);
        let is_later = |heading: &Heading| {
            likeliest
                .as_ref()
                .is_none_or(|likeliest| likeliest.at < heading.at)
        };
        let Some(mut heading) = unmistakable.filter(is_later) else {
            return Ok(likeliest);
        };

        // R leaves the column of row names without a name.
        let first = &self.rows[self.first];
        if heading.names.len() + 1 == self.width && first.fields[0].quoted {
            heading.names.insert(0, String::new());
        }

        if !first.cells().skip(heading.names.len()).any(is_number) {
            heading.names.resize(self.width, String::new());
            return Ok(Some(heading));
        }

        let has_labels = self.separator == b' ' && first.values() < first.width();
        if !(has_labels
            || (self.request.columns.is_empty() && heading.names.iter().all(|name| is_usual(name))))
        {
            return Ok(likeliest);
        }
        let hint = if has_labels {
            "put a label that has a space in quotes, or two spaces between the columns"
        } else {
            "choose the columns by number, as in x=1 y=2"
        };
        let names = counted(heading.names.len(), "name");
        let fault =
            fault!("the header has {names}, but the rows have {} cells", self.width; "{hint}");
        Err(self.file.quote(fault, heading.at, ""))
    }

    /// Where the rows start. Spoilt rows at the top count as rows, so that they are
    /// reported and do not vanish.
    fn start(&self, heading: Option<&Heading>) -> usize {
        let whole = self.rows[self.first].at;
        if let Some(heading) = heading {
            let is_row =
                |row: &&Row<'_>| row.values() > usize::from(is_comment(row.line)) || is_data(row);
            let mut under = self.above.iter().filter(|row| row.at > heading.at);
            return under.find(is_row).map_or(whole, |row| row.at);
        }

        // One whole number alone is a count of the rows.
        let is_count = |row: &Row<'_>| {
            row.width() == 1 && row.line.trim().bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_row = |row: &&Row<'_>| is_data(row) && row.width() <= self.width && !is_count(row);
        self.above
            .iter()
            .rev()
            .take_while(is_row)
            .last()
            .map_or(whole, |row| row.at)
    }

    fn header(&self, heading: Option<Heading>, start: usize) -> Header {
        let mut sorts: Vec<Sort> = (0..self.width)
            .map(|column| sort_of_column(&self.rows, column))
            .collect();
        let at = heading.as_ref().map_or(start, |heading| heading.at);
        let names = heading.map(|heading| heading.names).unwrap_or_default();
        let under = self.above.iter().find(|row| at < row.at && row.at < start);

        // Without it, too few columns would be left: the index is then x.
        let is_unnamed = names
            .first()
            .is_some_and(|name| name.is_empty() || name == "Unnamed: 0");
        let coordinates = sorts
            .iter()
            .filter(|sort| sort.is_measure() || **sort == Sort::Date)
            .count();
        if is_unnamed && sorts[0] == Sort::Number && coordinates > 2 && self.is_counting() {
            sorts[0] = Sort::Index;
        }

        Header {
            file: self.file.name.into(),
            names,
            units: under
                .map(|row| heading::units(row, self.width))
                .unwrap_or_default(),
            sorts,
            excerpt: Some(self.file.excerpt(at, "")),
            ..Header::default()
        }
    }

    /// Whether the first column holds only whole numbers.
    fn is_counting(&self) -> bool {
        self.rows
            .iter()
            .all(|row| row.fields[0].text.bytes().all(|byte| byte.is_ascii_digit()))
    }
}
