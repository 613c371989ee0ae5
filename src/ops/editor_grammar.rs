//! The TextMate grammar that editors colour scripts with.

use super::generated::assert_current;
use crate::fuzzy::Spelling;
use crate::syntax::{KEYWORDS, SOFT_KEYWORDS};
use serde_json::{Value as Json, json};

fn any_word(words: &[&str]) -> String {
    format!("\\b({})\\b", words.join("|"))
}

fn rule(scope: &str, pattern: &str) -> Json {
    json!({ "name": format!("{scope}.fzs"), "match": pattern })
}

fn text(quote: &str) -> Json {
    let patterns = [
        rule("constant.character.escape", r"\{\{|\}\}"),
        rule("variable.other", r"\{[^{}]+\}"),
    ];
    json!({
        "name": "string.quoted.fzs",
        "begin": quote,
        "end": format!("{quote}|$"),
        "patterns": patterns,
    })
}

fn grammar() -> Json {
    let number = r"(?<!\w)(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?";
    let constants = ["true", "false", "pi", "it"];
    let kinds = Spelling::words().join("|");
    let declaration = format!(r"\b(({kinds})\s+)?(points|knots|weights)(?=\s+\w+\s*[={{])");
    let operations: Vec<&str> = super::all().map(|builtin| builtin.name).collect();

    let patterns = [
        rule("comment.line.number-sign", "#.*$"),
        rule("string.quoted.raw", r#"\br("[^"]*"|'[^']*')"#),
        text("\""),
        text("'"),
        rule("constant.numeric", number),
        rule("constant.language", &any_word(&constants)),
        rule(
            "keyword.control",
            &any_word(&[&KEYWORDS[..], &SOFT_KEYWORDS].concat()),
        ),
        rule("storage.type", &declaration),
        rule("variable.other.member", r"(?<=\.)\w+"),
        rule("variable.parameter", r"\b\w+(?==[^=])"),
        rule("support.function", &any_word(&operations)),
        rule("keyword.operator", r"\|>|\+/-|±|[~=!<>]=|[-+*/%^<>=]"),
    ];
    json!({
        "name": "fzs",
        "scopeName": "source.fzs",
        "fileTypes": ["fzs"],
        "patterns": patterns,
    })
}

#[test]
fn the_editor_grammar_is_current() {
    assert_current("editors/fzs.tmLanguage.json", &format!("{:#}\n", grammar()));
}
