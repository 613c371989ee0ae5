//! Options that mean nothing to what is plotted.
//!
//! No table says which apply where. An option is idle if the figure stays the same when it is
//! given another value.

use super::compose::figure;
use super::options::Options;
use super::scene::Figure;
use super::style::{Colour, DASHED, Pen};
use super::subject::Subject;
use super::svg;
use std::cell::LazyCell;

/// An option, what it is for, and a change to it that answers whether it is given.
struct Trial {
    option: &'static str,
    purpose: &'static str,
    change: fn(&mut Options) -> bool,
}

const TRIALS: [Trial; 13] = [
    Trial {
        option: "labels",
        purpose: "names subjects in a legend, or panels",
        change: |options| {
            options.labels.iter_mut().for_each(|label| label.push('?'));
            !options.labels.is_empty()
        },
    },
    Trial {
        option: "zlabel",
        purpose: "names the z axis, or a map's colour bar",
        change: |options| {
            options.axis_labels[2]
                .as_mut()
                .map(|label| label.push('?'))
                .is_some()
        },
    },
    Trial {
        option: "legend",
        purpose: "places a legend, which `labels` would give this figure",
        change: |options| !std::mem::replace(&mut options.hides_legend, true),
    },
    Trial {
        option: "colours",
        purpose: "colours what is not coloured by its values",
        change: |options| {
            let other = |Colour(own)| Colour(own.map(|channel: u8| channel ^ 0x80));
            change_pens(options, |pen| pen.colour = pen.colour.map(other))
        },
    },
    Trial {
        option: "styles",
        purpose: "draws curves and outlines, and joins points",
        change: |options| {
            let other = |own: &[f64]| if own.is_empty() { DASHED } else { &[] };
            change_pens(options, |pen| pen.dashes = pen.dashes.map(other))
        },
    },
    Trial {
        option: "widths",
        purpose: "is that of a line; `styles` joins points by one",
        change: |options| change_pens(options, |pen| pen.width = pen.width.map(|own| own + 5.0)),
    },
    Trial {
        option: "point_labels",
        purpose: "labels points, but not on a map",
        change: |options| options.point_labels.take().is_some(),
    },
    Trial {
        option: "levels",
        purpose: "sets the contours of view=\"map\"",
        change: |options| {
            options.levels = vec![
                options.levels[0],
                options.levels[0].midpoint(options.levels[1]),
            ];
            true
        },
    },
    Trial {
        option: "control",
        purpose: "shows the control points of a spline",
        change: |options| options.control.replace(false) == Some(true),
    },
    Trial {
        option: "data",
        purpose: "shows the points that a shape was interpolated or fitted from",
        change: |options| options.data.replace(false) == Some(true),
    },
    Trial {
        option: "equal",
        purpose: "gives linear axes one scale",
        change: |options| options.equal.replace(false) == Some(true),
    },
    Trial {
        option: "grade",
        purpose: "chooses among the grades of graded points",
        change: |options| options.grade.replace(String::new()).is_some(),
    },
    Trial {
        option: "cuts",
        purpose: "shades a fuzzy curve on flat axes",
        change: |options| {
            let other = if options.cuts.len() == 1 {
                vec![0.0, 0.5]
            } else {
                vec![0.0]
            };
            !std::mem::replace(&mut options.cuts, other).is_empty()
        },
    },
];

fn change_pens(options: &mut Options, change: impl FnMut(&mut Pen)) -> bool {
    options.pens.iter_mut().for_each(change);
    true
}

/// Each of those that are `given` and idle, with what it is for.
pub fn idle_options(
    subjects: &[Subject],
    options: &Options,
    drawn: &Figure,
    given: impl Fn(&str) -> bool,
) -> Vec<(&'static str, &'static str)> {
    let own = LazyCell::new(|| svg::svg(drawn));
    let is_idle = |trial: &&Trial| {
        let mut other = options.clone();
        (trial.change)(&mut other)
            && figure(subjects, &other).is_ok_and(|other| svg::svg(&other) == *own)
    };
    let tried = TRIALS
        .iter()
        .filter(|trial| given(trial.option))
        .filter(is_idle);
    let mut idle: Vec<_> = tried.map(|trial| (trial.option, trial.purpose)).collect();

    // The other view of a map is a solid, which costs several times as much to draw.
    if given("view") && !subjects.iter().any(has_views) {
        idle.push(("view", "looks at points and shapes"));
    }
    if !drawn.scenes.iter().any(|scene| scene.solid) {
        let angles = ["azimuth", "elevation"]
            .into_iter()
            .filter(|name| given(name));
        idle.extend(angles.map(|name| (name, "turns a figure in space")));
    }
    if options.shares_axes == Some(true) && drawn.scenes.len() == 1 {
        idle.push(("share", "is for the panels of a `layout`"));
    }
    idle
}

fn has_views(subject: &Subject) -> bool {
    match subject {
        Subject::Points(_) | Subject::Shape(_) | Subject::Lines(_) => true,
        Subject::Group(members) => members.iter().any(has_views),
        _ => false,
    }
}
