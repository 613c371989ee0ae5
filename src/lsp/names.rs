//! The names that a script and its imports define.

use super::document::Document;
use crate::assist::definitions::Definition;
use crate::syntax::brackets::{Token, tokens};
use serde_json::{Value as Json, json};
use std::ops::Range;

const MOST_IMPORTS: usize = 100;

/// A script at a place of its text, with all that it imports.
pub struct Names<'a> {
    pub document: &'a Document,
    offset: usize,
    imported: Vec<Document>,
}

impl<'a> Names<'a> {
    pub fn new(document: &'a Document, offset: usize) -> Self {
        let imports_of = |script: &Document| -> Vec<Document> {
            let names = script.definitions.imports.iter();
            names
                .filter_map(|(name, _)| script.imported(name))
                .collect()
        };

        let mut imported: Vec<Document> = Vec::new();
        let mut pending = imports_of(document);
        while let Some(script) = pending.pop().filter(|_| imported.len() < MOST_IMPORTS) {
            if imported.iter().all(|known| known.text != script.text) {
                pending.extend(imports_of(&script));
                imported.push(script);
            }
        }

        Self {
            document,
            offset,
            imported,
        }
    }

    /// Each script, with the place from which its names are seen.
    fn scripts(&self) -> impl Iterator<Item = (&Document, usize)> {
        let imported = self.imported.iter().map(|script| (script, 0));
        [(self.document, self.offset)].into_iter().chain(imported)
    }

    pub fn visible(&self) -> impl Iterator<Item = &Definition> {
        self.scripts()
            .flat_map(|(script, offset)| script.definitions.seen_from(offset))
    }

    pub fn find(&self, name: &str, prefers_function: bool) -> Option<(&Document, &Definition)> {
        self.scripts().find_map(|(script, offset)| {
            Some((
                script,
                script.definitions.find(name, offset, prefers_function)?,
            ))
        })
    }

    pub fn function(&self, name: &str) -> Option<(&Document, &Definition)> {
        self.find(name, true)
            .filter(|(_, found)| found.parameters.is_some())
    }

    /// What the word at `place` stands for, if the script defines it. Variables and operations
    /// have separate names, and fields and options are neither.
    pub fn meant(&self, place: &Range<usize>) -> Option<(&Document, &Definition)> {
        let text = &self.document.text;
        let [before, word, rest] = [
            &text[..place.start],
            &text[place.clone()],
            &text[place.end..],
        ];
        if let Some(own) = self
            .document
            .definitions
            .all
            .iter()
            .find(|own| own.place == *place)
        {
            return Some((self.document, own));
        }

        let is_option = rest.starts_with('=') && !rest.starts_with("==");
        match () {
            () if before.ends_with('.') || is_option => None,
            () if rest.starts_with('(') || before.trim_end().ends_with("|>") => self.function(word),
            () => self.find(word, false),
        }
    }
}

/// The name at the cursor, unless it is only a word of a comment or of a text.
pub fn name_at(document: &Document, offset: usize) -> Option<Range<usize>> {
    let word = document.word_at(offset)?;
    let (token, place) = tokens(&document.text).find(|(_, place)| place.contains(&word.start))?;
    let inside = &document.text[place.start..word.start];

    let is_inserted = matches!(token, Token::Text { .. }) && inside.rfind('{') > inside.rfind('}');
    (token == Token::Word || is_inserted).then_some(word)
}

pub fn definition(document: &Document, offset: usize) -> Option<Json> {
    let location = |script: &Document, place: &Range<usize>| json!({ "uri": script.uri, "range": script.range(place) });

    let mut imports = document.definitions.imports.iter();
    if let Some((file, _)) = imports.find(|(_, place)| place.contains(&offset)) {
        return Some(location(&document.imported(file)?, &(0..0)));
    }

    let names = Names::new(document, offset);
    let (script, found) = names.meant(&name_at(document, offset)?)?;
    Some(location(script, &found.place))
}
