//! Curves and surfaces that pass through their data.

use super::construct::matching_weights;
use super::params::{Lines, Params, Weighted, onto_domain};
use super::recipe::{Recipe, Solution, Step};
use super::{Axis, AxisOptions, Direction, Provenance, Shape, grades};
use crate::base::number::{self, Exact, distance};
use crate::base::words::counted;
use crate::base::{Interval, Num, Result, Shared, Warnings, fail, fault};
use crate::fuzzy::{Array, Item};
use crate::spline::{Basis, knots};

/// The share of the data's size by which a curve may miss them before it is refused as unstable.
const GREATEST_MISS: f64 = 1e-7;
/// Up to this degree, the default knots always give a well-conditioned system.
const SAFE_DEGREE: usize = 5;

pub fn interpolate(
    points: &Array,
    options: &[AxisOptions],
    weights: Option<Array>,
    tangents: [Option<Item>; 2],
    warnings: &mut Warnings,
) -> Result<Shape> {
    let directions = Direction::all(options.len());
    let (layout, tangents) = matching_tangents(points, options, tangents)?;
    let tangent_count = tangents.iter().flatten().count();
    // Weights belong to control points, of which tangents add one each.
    let follows_points = tangent_count == 0
        && weights
            .as_ref()
            .is_some_and(|weights| weights.len() == points.len());
    let (following, other) = if follows_points {
        (matching_weights(weights, &points.counts())?, None)
    } else {
        (None, weights)
    };
    let mut points = Weighted {
        data: points.widened(layout),
        weights: following,
    };
    let (mut steps, mut all_params) = (Vec::new(), Vec::new());
    for (&direction, options) in directions.iter().zip(options) {
        let (step, params) = plan(&mut points, options, &tangents, direction, warnings)
            .map_err(|fault| direction.locate(fault))?;
        steps.push(step);
        all_params.push(params);
    }
    let mut counts = points.data.counts();
    counts[0] += tangent_count;
    let recipe = Recipe {
        steps,
        weights: points.weights.or(matching_weights(other, &counts)?),
        tangents,
    };
    let spline = recipe.solve(&points.data, &all_params)?;
    let risky = options
        .iter()
        .any(|options| options.knots.is_some() || options.degree > Some(SAFE_DEGREE));
    let graph = options.iter().all(|options| options.params == Params::X);
    let solution = Solution {
        data: points.data,
        params: all_params,
        recipe,
    };
    let shape = Shape::new(spline, Provenance::Solved(Box::new(solution))).with_graph(graph);
    if risky {
        check_passes_through(&shape)?;
    }
    grades::warn_of_overshoot(&shape, warnings);
    Ok(shape)
}

/// The layout that holds the points and the tangents, and the tangents in it. Grades get no slope.
fn matching_tangents(
    points: &Array,
    options: &[AxisOptions],
    tangents: [Option<Item>; 2],
) -> Result<(crate::fuzzy::Layout, [Option<Item>; 2])> {
    let (mut layout, mut matched) = (points.layout, [None; 2]);
    for (end, name) in ["start_tangent", "end_tangent"].into_iter().enumerate() {
        let Some(mut tangent) = tangents[end] else {
            continue;
        };
        let problem = match options {
            [_, _] => Some("a surface takes no tangents"),
            [options] if options.closed => Some("a closed curve has no ends to give tangents"),
            _ => None,
        };
        if let Some(problem) = problem {
            return Err(fault!("{problem}").blame(name));
        }
        if tangent.layout.is_number() && options[0].params == Params::X {
            tangent = Item::from_coordinates(&[Item::crisp_from(&[1.0]), tangent])?;
        }
        // y(x) runs along x at unit speed, so only the tangent's direction can count.
        if options[0].params == Params::X {
            let run = tangent.crisp()[0];
            if run == 0.0 {
                return Err(
                    fault!("a function of x has no upright tangent"; "give the slope as a number")
                        .blame(name),
                );
            }
            let coordinates = tangent.layout.coordinates();
            tangent.row_mut()[..coordinates]
                .iter_mut()
                .for_each(|value| *value /= run);
        }
        if layout.has_grades() && tangent.layout.width() == layout.dim() {
            tangent = Item::new(layout, tangent.row());
        }
        layout = layout
            .joined(tangent.layout)
            .map_err(|fault| fault.blame(name))?;
        matched[end] = Some(tangent);
    }
    Ok((
        layout,
        matched.map(|tangent| tangent.map(|tangent| tangent.widened(layout))),
    ))
}

/// The knots and parameters of one direction; sorts and merges the points as needed.
fn plan(
    points: &mut Weighted,
    options: &AxisOptions,
    tangents: &[Option<Item>; 2],
    direction: Direction,
    warnings: &mut Warnings,
) -> Result<(Step, Shared)> {
    let closed = options.closed;
    AxisOptions {
        degree: None,
        ..options.clone()
    }
    .degree_for(points.data.counts()[direction.axis()], direction)?;
    let stated = points
        .stated_params(&options.params, closed, direction)
        .map_err(|fault| fault.blame("params"))?;
    let measured = stated.is_none();
    let mut params = distinct_params(points, stated, options, direction, warnings)?;
    let count = params.len() - usize::from(closed) + tangents.iter().flatten().count();
    // A closed curve wraps its control points around, so three points carry a cubic.
    let degree = options.degree_for(
        if closed && count >= 3 {
            count.max(4)
        } else {
            count
        },
        direction,
    )?;
    if params.len() < 2 {
        fail!("a curve needs at least 2 distinct points, but there is 1");
    }
    if degree == 1 && tangents.iter().any(Option::is_some) {
        return Err(
            fault!("a curve of degree 1 takes its tangents from its points"; "use degree=2 or higher")
                .blame("degree"),
        );
    }
    let given = options.given_axis(degree, count, direction)?;
    if let Some(axis) = &given {
        onto_domain(&mut params, measured, axis.domain())
            .map_err(|fault| fault.blame(direction.knots_name()))?;
    }
    let own_domain = Interval::new(params[0], params[params.len() - 1]);
    let (domain, axis) = match given {
        Some(axis) => (axis.domain(), axis),
        None => (
            own_domain,
            Axis::crisp(Basis::new(
                degree,
                default_knots(&params, degree, closed, tangents),
            )?),
        ),
    };
    params.truncate(params.len() - usize::from(closed));
    Ok((
        Step {
            axis,
            domain,
            closed,
            smoothing: None,
        },
        params.into(),
    ))
}

fn default_knots(
    params: &[f64],
    degree: usize,
    closed: bool,
    tangents: &[Option<Item>; 2],
) -> Vec<f64> {
    if closed {
        return knots::closed_interpolation(params, degree);
    }
    if tangents.iter().all(Option::is_none) {
        return knots::averaged(params, degree);
    }
    // A tangent counts as a second condition at its end's parameter.
    let (start, end) = (
        tangents[0].map(|_| params[0]),
        tangents[1].map(|_| params[params.len() - 1]),
    );
    knots::averaged(
        &start
            .into_iter()
            .chain(params.iter().copied())
            .chain(end)
            .collect::<Vec<f64>>(),
        degree,
    )
}

/// Strictly rising parameters, after merging each run of equal points into one.
fn distinct_params(
    points: &mut Weighted,
    stated: Option<Vec<f64>>,
    options: &AxisOptions,
    direction: Direction,
    warnings: &mut Warnings,
) -> Result<Vec<f64>> {
    let lines = Lines::new(&points.data, direction);
    let (count, chords) = (lines.count, lines.chords());
    let is_repeat =
        |i: usize| chords[i] == 0.0 && (1..lines.lines).all(|line| chords[line * count + i] == 0.0);
    let was_stated = stated.is_some();
    let params = match stated {
        Some(params) => params,
        None => lines.by_chords(&chords, &options.params, options.closed)?,
    };
    // At stated parameters, a point may well stand still for a while.
    let merges = |i: usize| {
        if was_stated {
            params[i] == params[i + 1]
        } else {
            is_repeat(i) || params[i] == params[i + 1]
        }
    };
    let merged: Vec<usize> = (0..params.len() - 1).filter(|&i| merges(i)).collect();
    if merged.is_empty() {
        return Ok(params);
    }
    let shown = |i: usize| number::point(&points.data.crisp(lines.index(0, i % count)));
    if let Some(&i) = merged.iter().find(|&&i| was_stated && !is_repeat(i)) {
        let name = if options.params == Params::X {
            ["x", "y"][direction.axis()]
        } else {
            "the parameter"
        };
        fail!("no curve passes through both {} and {}, since {name} is {} at both", shown(i), shown(i + 1), Exact(params[i]);
            "`fit` takes repeated measurements");
    }
    if let Some(&first) = merged.first().filter(|&&i| i + 1 < count) {
        let noun = direction.noun();
        let repeats = merged.iter().filter(|&&i| i + 1 < count).count();
        warnings.push(fault!(
            "merged {} with the {noun} before; the first is {noun} {} at {}",
            counted(repeats, &format!("repeated {noun}")),
            first + 1,
            shown(first)
        ));
    }
    let mut starts_run = vec![true; count + 1];
    merged.iter().for_each(|&i| starts_run[i + 1] = false);
    let mut kept: Vec<usize> = (0..count).filter(|&i| starts_run[i]).collect();
    let returns_early = options.closed && !starts_run[count] && kept.len() > 1;
    let closing_run = kept.pop_if(|_| returns_early).unwrap_or(count);
    points.data = widest_of_runs(&lines, &kept, closing_run);
    points.keep(direction, &kept);
    if was_stated {
        return Ok(kept
            .iter()
            .map(|&i| params[i])
            .chain(params.get(count).copied())
            .collect());
    }
    let lines = Lines::new(&points.data, direction);
    lines.by_chords(&lines.chords(), &options.params, options.closed)
}

/// Gives the first point of each run the farthest-reaching tracks in that run, so that merging
/// loses no uncertainty. Points from `closing_run` on belong to the first run.
fn widest_of_runs(lines: &Lines<'_>, firsts: &[usize], closing_run: usize) -> Array {
    let (layout, mut values) = (lines.points.layout, lines.points.values.to_vec());
    for (line, i) in (0..lines.lines).flat_map(|line| (0..lines.count).map(move |i| (line, i))) {
        let first = if i >= closing_run {
            0
        } else {
            firsts[firsts.partition_point(|&first| first <= i) - 1]
        };
        let (from, into) = (
            lines.points.item(lines.index(line, i)),
            &mut values[lines.index(line, first) * layout.width()..],
        );
        for track in
            (0..layout.kind.tracks()).filter(|&track| Some(track) != layout.kind.crisp_track())
        {
            if distance(from.track(track), &from.crisp())
                > distance(&into[layout.track(track)], &from.crisp())
            {
                into[layout.track(track)].copy_from_slice(from.track(track));
            }
        }
    }
    Array {
        values: values.into(),
        ..lines.points.clone()
    }
}

/// High degrees and odd knots can be solvable on paper and hopeless in floating point.
fn check_passes_through(shape: &Shape) -> Result<()> {
    let Some(source) = shape.provenance.solution() else {
        return Ok(());
    };
    let reached = shape.sample(&source.params)?;
    let data = source.data.widened(reached.layout);
    let miss = reached
        .values
        .iter()
        .zip(data.values.iter())
        .fold(0f64, |most, (a, b)| most.max((a - b).abs()));
    if miss > GREATEST_MISS * data.magnitude() {
        fail!("this interpolation is unstable: rounding makes it miss its data by {}", Num(miss);
            "lower the degree, leave out the knots, or use `fit`");
    }
    Ok(())
}
