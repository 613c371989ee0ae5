//! The column names that `save` writes and `load` recognises.

use crate::fuzzy::{Kind, Layout};

/// The place of a grid's item.
pub const GRID: [&str; 2] = ["i", "j"];

/// Those of the crisp value.
pub fn axes(layout: Layout) -> &'static [&'static str] {
    if layout.is_number() {
        &["value"]
    } else {
        &["x", "y", "z", "grade"][..layout.dim()]
    }
}

/// For each channel, in order: `x`, `y` and `z` for the crisp track, `x_left` and
/// so on for the others, then the grades.
pub fn names(layout: Layout) -> Vec<String> {
    let mut names = Vec::new();
    for (track, name) in layout.kind.track_names().enumerate() {
        let is_crisp = layout.kind.crisp_track() == Some(track);
        let suffix = if is_crisp {
            String::new()
        } else {
            format!("_{name}")
        };
        names.extend(axes(layout).iter().map(|axis| format!("{axis}{suffix}")));
    }

    let grades = layout
        .kind
        .grading()
        .into_iter()
        .flat_map(|grading| grading.given);
    names.extend(grades.map(|grade| grade.column.to_owned()));
    names
}

/// Whether points of any kind are saved with such a column.
pub fn is_written(name: &str) -> bool {
    let has_it = |kind: Kind| names(Layout::new(kind, 3)).iter().any(|own| own == name);
    GRID.contains(&name) || name == "group" || Kind::all().any(has_it)
}
