//! The tangents that an interpolant is given, in the layout of its points.

use super::AxisOptions;
use super::params::Params;
use crate::base::words::counted;
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Item, Layout};

/// One for each point, in the layout that holds both.
pub fn tangents_for(points: &Array, given: &Array, options: &AxisOptions) -> Result<Array> {
    if given.counts() != points.counts() {
        fail!(
            "each point needs one tangent, but there are {} and {}",
            counted(points.len(), "point"),
            counted(given.len(), "tangent")
        );
    }

    let mut layout = points.layout;
    let mut values = Vec::new();
    for index in 0..given.len() {
        let mut tangent = given.item(index);
        layout = suit(&mut tangent, layout, options).map_err(|fault| fault.at_item(index))?;
        values.extend(tangent.widened(layout).row());
    }
    Ok(Array::list(layout, values))
}

/// The layout that holds the points and the tangents at their ends, and the tangents in it.
pub fn matching_tangents(
    points: &Array,
    options: &[AxisOptions],
    mut tangents: [Option<Item>; 2],
) -> Result<(Layout, [Option<Item>; 2])> {
    let mut layout = points.layout;
    for (tangent, name) in tangents.iter_mut().zip(["start_tangent", "end_tangent"]) {
        if let Some(tangent) = tangent {
            let suited = check_has_ends(options).and_then(|()| suit(tangent, layout, &options[0]));
            layout = suited.map_err(|fault| fault.blame(name))?;
        }
    }

    let widened = tangents.map(|tangent| tangent.map(|tangent| tangent.widened(layout)));
    Ok((layout, widened))
}

/// Makes a vector of a slope, and gives the layout that holds it and points of `layout`. Grades
/// get no slope.
fn suit(tangent: &mut Item, layout: Layout, options: &AxisOptions) -> Result<Layout> {
    if options.params == Params::X {
        if tangent.layout.is_number() {
            *tangent = Item::from_coordinates(&[Item::crisp_from(&[1.0]), tangent.clone()])?;
        }
        scale_to_unit_run(tangent)?;
    } else if tangent.layout.is_number() {
        fail!("a slope is a tangent only to a function of x"; "add params=\"x\", or give vectors");
    }

    if layout.has_grades() && tangent.layout.width() == layout.dim() {
        *tangent = Item::new(layout, tangent.row());
    }
    layout.joined(tangent.layout)
}

fn check_has_ends(options: &[AxisOptions]) -> Result<()> {
    match options {
        [_, _] => fail!("a surface takes no tangents"),
        [options] if options.closed => fail!("a closed curve has no ends to give tangents"),
        _ => Ok(()),
    }
}

/// y(x) runs along x at unit speed, so only a tangent's direction can count.
fn scale_to_unit_run(tangent: &mut Item) -> Result<()> {
    let run = tangent.crisp()[0];
    if run == 0.0 {
        fail!("a function of x has no upright tangent"; "give the slope as a number");
    }

    let coordinates = tangent.layout.coordinates();
    for value in &mut tangent.row_mut()[..coordinates] {
        *value /= run;
    }
    Ok(())
}
