//! Warnings about heights that are probably not what they seem.

use super::columns::Columns;
use crate::base::unit::Unit;
use crate::base::{Fault, Num, fault};
use crate::fuzzy::Array;
use crate::io::rows::Header;

/// Whether it is what programs write where they have no value.
fn is_usual_mark(size: f64) -> bool {
    let digits = format!("{}", size as f32).replace('.', "");
    let is_nines = digits.len() >= 3 && digits.bytes().all(|digit| digit == b'9');
    let is_round = size >= 1000.0 && size.log10().fract() == 0.0;
    is_nines || is_round || size > 1e20 || [32767.0, 32768.0, 65535.0].contains(&size)
}

/// The largest height is such a mark, and twice the size of any other.
pub fn unstated_mark(points: &Array, header: &Header, columns: &Columns) -> Option<Fault> {
    let heights = || points.crisps().map(|point| point[2]);
    let mark = heights().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
    let stands_apart = || heights().all(|height| height == mark || 2.0 * height.abs() < mark.abs());

    (is_usual_mark(mark.abs()) && stands_apart()).then(|| {
        fault!(
            "the column {} of {} holds {}, which is read as a measurement",
            header.label(columns.vertical), header.file, Num(mark);
            "if it stands for no value, add missing={}", Num(mark)
        )
    })
}

/// Errors and limits are read in the unit of their height.
pub fn limit_in_other_unit(header: &Header, columns: &Columns, unit: Unit) -> Option<Fault> {
    let plan = &columns.plan;
    let limits = plan
        .layout
        .channels_of(2)
        .map(|channel| plan.columns[channel]);
    let (column, own) = limits
        .filter(|&column| column != columns.vertical)
        .filter_map(|column| Some((column, header.name(column).unit()?)))
        .find(|(_, own)| *own != unit)?;
    Some(fault!(
        "the column {} says that it is in {}, and is read in {} like {}",
        header.label(column), own.name, unit.name, header.label(columns.vertical);
        "`read` gives the rows, from which a comprehension can make the points"
    ))
}
