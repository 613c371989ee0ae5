//! The table of a program that embeds us, which is read as its CSV would be.

use super::rows::{Choice, DataFrame, Datum, Decimal, Request, Rows, Sort};
use super::table::cells;
use crate::base::number::Exact;
use crate::base::{Result, date, fault};

/// A data frame's columns may be labelled 0, 1, 2, and ours count from 1.
pub fn check_choices(table: &DataFrame, request: &Request) -> Result<()> {
    for (option, choice) in &request.columns {
        if let Choice::Number(number) = choice
            && let Some(labelled) = table.header.position(&number.to_string())
            && labelled + 1 != *number
        {
            let fault = fault!(
                "{option}={number} could mean the column of that name, or count columns from 1";
                "name the column in quotes, as in {option}=\"{number}\""
            );
            return Err(fault.blame(option));
        }
    }
    Ok(())
}

/// As text with tabs, if any cell takes the judgement of that reader: a number or a date in
/// some spelling, a misprint among numbers, or the label of a total.
pub fn spelt_out(table: &DataFrame, request: &Request) -> Result<Option<String>> {
    let is_doubtful = |(column, text): (usize, &str)| {
        table.header.sorts[column] != Sort::Text
            || cells::is_summary(text.as_bytes())
            || cells::is_value(text)
    };
    if !table.texts().any(is_doubtful) {
        return Ok(None);
    }

    let cell = |datum: &Datum| match datum {
        Datum::Missing => String::new(),
        Datum::Number(number) if request.decimal == Some(Decimal::Comma) => {
            Exact(*number).to_string().replace('.', ",")
        }
        Datum::Number(number) => Exact(*number).to_string(),
        Datum::Date(days) => date::format(*days),
        Datum::Bool(truth) => truth.to_string(),
        Datum::Text(text) => quoted(text),
    };
    let names = table.header.names.iter().map(|name| quoted(name));
    let mut text = Vec::from_iter(names).join("\t") + "\n";
    table.each_row(false, &mut |_, cells| {
        text += &Vec::from_iter(cells.iter().map(cell)).join("\t");
        text.push('\n');
        Ok(())
    })?;
    Ok(Some(text))
}

fn quoted(text: &str) -> String {
    if text.contains(['"', '\t', '\r', '\n', '#']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}
