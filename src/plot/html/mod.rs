//! One self-contained page with an α slider.

mod model;

use super::label::Label;
use super::options::Options;
use super::scene::Figure;
use super::subject::Subject;
use super::svg;
use crate::base::Result;

const STYLE: &str = include_str!("page.css");
const CONTROLS: &str = include_str!("controls.html");
const SCRIPTS: [&str; 3] = [
    include_str!("model.js"),
    include_str!("draw.js"),
    include_str!("page.js"),
];

fn escaped(text: &str) -> String {
    svg::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub fn html(figure: &Figure, subjects: &[Subject], options: &Options) -> Result<String> {
    let title = escaped(&Label::new(options.title.as_deref().unwrap_or("fzs")).plain());
    if !subjects.iter().all(is_interactive) {
        return Ok(document(&title, &svg::svg(figure)));
    }

    let model = model::model(subjects, options, figure)?;
    // No text can then end the script element or open a comment in it.
    let model = model.to_string().replace('<', "\\u003c");
    let heading = match options.title {
        Some(_) => format!("<h1>{title}</h1>\n"),
        None => String::new(),
    };
    let scripts = SCRIPTS.join("\n");

    let body = format!(
        "{heading}{CONTROLS}\
         <script type=\"application/json\" id=\"model\">{model}</script>\n\
         <script>\n{scripts}</script>\n"
    );
    Ok(document(&title, &body))
}

/// Both `title` and `body` are HTML already.
fn document(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n\
         <html lang=\"en\">\n\
         <head>\n\
         <meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title>\n\
         <link rel=\"icon\" href=\"data:,\">\n\
         <style>\n{STYLE}</style>\n\
         </head>\n\
         <body>\n{body}</body>\n\
         </html>\n"
    )
}

/// Equalities, series and contour lines have no α, so their page shows the
/// figure as it is.
pub fn is_interactive(subject: &Subject) -> bool {
    match subject {
        Subject::Group(members) => members.iter().all(is_interactive),
        other => matches!(
            other,
            Subject::Number(_) | Subject::Points(_) | Subject::Shape(_)
        ),
    }
}
