//! The column names that `save` writes and `load` recognises.

use crate::fuzzy::Layout;

/// The place of a grid's item.
pub const GRID: [&str; 2] = ["i", "j"];

/// For each channel, in order: `x`, `y`, `z` for the crisp track, `x_left` and so on for the others.
pub fn names(layout: Layout) -> Vec<String> {
    let axes = if layout.is_number() {
        &["value"][..]
    } else {
        &["x", "y", "z", "grade"][..layout.dim()]
    };
    let of_track = |track: &'static str| {
        axes.iter().map(move |axis| {
            if track == "crisp" {
                axis.to_string()
            } else {
                format!("{axis}_{track}")
            }
        })
    };
    let grades = ["mu", "nu"]
        .into_iter()
        .filter(|_| layout.has_grades())
        .map(String::from);
    layout
        .kind
        .track_names()
        .iter()
        .copied()
        .flat_map(of_track)
        .chain(grades)
        .collect()
}
