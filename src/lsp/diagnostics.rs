//! What `fzs check` finds, as an editor shows it.

use super::document::Document;
use crate::Session;
use crate::syntax::Problem;
use serde_json::{Value as Json, json};

const ERROR: u8 = 1;

pub fn of(document: &Document) -> Vec<Json> {
    let mut session = Session::new().with_folder(document.folder());
    let name = document.path().unwrap_or_default();
    let problems = session.problems(&name.to_string_lossy(), &document.text);

    let diagnostic = |problem: &Problem| {
        let mut lines = [
            std::slice::from_ref(&problem.fault.message),
            &problem.fault.hints,
        ]
        .concat();
        let mut range = problem.span.start as usize..problem.span.end as usize;

        // A fault in another file shows at the import that leads there.
        if problem.span.source > 0
            && let Some(excerpt) = session.world.excerpt(problem.span)
        {
            let imports = &document.definitions.imports;
            let direct = imports
                .iter()
                .find(|(file, _)| excerpt.name.ends_with(file));
            range = direct
                .or(imports.first())
                .map_or(0..0, |(_, place)| place.clone());
            lines[0] = format!("in {}, {}", excerpt.place(), lines[0]);
        }

        json!({
            "range": document.range(&range),
            "severity": ERROR,
            "source": "fzs",
            "message": lines.join("\n"),
        })
    };
    problems.iter().map(diagnostic).collect()
}
