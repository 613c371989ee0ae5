//! Curves and surfaces that pass through their data.

use super::construct::matching_weights;
use super::interpolation_options::{InterpolationOptions, Placement};
use super::params::{Lines, Params, Weighted, onto_domain};
use super::recipe::{Recipe, Solution, Step};
use super::tangents::{matching_tangents, tangents_for};
use super::{Axis, AxisOptions, Direction, Provenance, Shape, grades, monotone, swing};
use crate::base::number::{self, Exact, distance};
use crate::base::words::counted;
use crate::base::{Fault, Interval, Num, Result, Shared, Warnings, fail, fault};
use crate::fuzzy::{Array, Item};
use crate::spline::{Basis, knots};
use rayon::prelude::*;

/// A curve whose residual exceeds this share of the data's size is refused as
/// unstable.
const GREATEST_RESIDUAL: f64 = 1e-7;
/// Up to this degree, the default knots always give a well-conditioned system.
const SAFE_DEGREE: usize = 5;

pub fn interpolate(
    points: &Array,
    options: &[AxisOptions],
    weights: Option<Array>,
    conditions: InterpolationOptions,
    warnings: &mut Warnings,
) -> Result<Shape> {
    conditions.check(options, weights.is_some())?;
    let solution = match &conditions.all_tangents {
        Some(tangents) => pose_hermite(points, tangents, &options[0], warnings)?,
        None => pose(points, options, weights, conditions.clone(), warnings)?,
    };
    let shape = if conditions.monotone {
        let spline = monotone::through(&solution.data, &solution.params[0])?;
        let provenance = Provenance::Computed {
            data: solution.data,
            params: Some(solution.params),
        };
        Shape::new(spline, provenance)
    } else {
        Shape::new(solution.solve()?, Provenance::Solved(Box::new(solution)))
    };
    let shape = shape.with_graph(options.iter().all(|options| options.params == Params::X));

    let is_risky =
        |options: &AxisOptions| options.knots.is_some() || options.degree > Some(SAFE_DEGREE);
    if options.iter().any(is_risky) {
        check_passes_through(&shape)?;
    }
    grades::warn_of_overshoot(&shape, warnings);

    // Tangents may well be meant to lead far away.
    if shape.axes() == 1 && !shape.graph && !conditions.has_tangents() {
        warnings.extend(swing::warning(&shape, points)?);
    }
    Ok(shape)
}

/// The sorted and merged data, with their parameters and the recipe to solve.
fn pose(
    points: &Array,
    options: &[AxisOptions],
    mut weights: Option<Array>,
    conditions: InterpolationOptions,
    warnings: &mut Warnings,
) -> Result<Solution> {
    let (layout, tangents) = matching_tangents(points, options, conditions.tangents.clone())?;
    let tangent_count = conditions.end_conditions();

    // Weights belong to control points, of which tangents add one each.
    let of_points = weights.take_if(|weights| tangent_count == 0 && weights.len() == points.len());
    let mut points = Weighted {
        weights: matching_weights(of_points, &points.counts())?,
        data: points.widened(layout),
        tangents: None,
    };

    let mut steps = Vec::new();
    let mut all_params = Vec::new();
    for (&direction, options) in Direction::all(options.len()).iter().zip(options) {
        let (step, params) = plan(&mut points, options, &conditions, direction, warnings)
            .map_err(|fault| direction.locate(fault))?;
        steps.push(step);
        all_params.push(params);
    }

    let mut counts = points.data.counts();
    counts[0] += tangent_count;
    let recipe = Recipe {
        steps,
        weights: points.weights.or(matching_weights(weights, &counts)?),
        tangents,
        natural: conditions.natural,
        ..Recipe::default()
    };
    Ok(Solution {
        data: points.data,
        params: all_params,
        recipe,
    })
}

/// A cubic between each two points, which depends only on them and their tangents.
fn pose_hermite(
    points: &Array,
    tangents: &Array,
    options: &AxisOptions,
    warnings: &mut Warnings,
) -> Result<Solution> {
    let tangents =
        tangents_for(points, tangents, options).map_err(|fault| fault.blame("tangents"))?;
    let mut points = Weighted {
        data: points.widened(tangents.layout),
        weights: None,
        tangents: Some(tangents),
    };

    // So a closed one is an open one that returns to its first point.
    let count = points.data.len();
    options.check_count(count, Direction::T)?;
    if options.closed && options.params == Params::X {
        points.stated_params(&options.params, true, Direction::T)?;
    }
    if options.closed && points.data.crisp(0) != points.data.crisp(count - 1) {
        points.keep(Direction::T, &Vec::from_iter((0..count).chain([0])));
    }
    let open = AxisOptions {
        closed: false,
        ..options.clone()
    };
    let (step, params) = plan(
        &mut points,
        &open,
        &InterpolationOptions::default(),
        Direction::T,
        warnings,
    )?;

    let twice: Vec<f64> = params.iter().flat_map(|&t| [t, t]).collect();
    let knots = [&twice[..2], &twice, &twice[twice.len() - 2..]].concat();
    let step = Step {
        axis: Axis::crisp(Basis::new(3, knots)?),
        ..step
    };
    Ok(Solution {
        data: points.data,
        params: vec![params],
        recipe: Recipe {
            steps: vec![step],
            all_tangents: points.tangents,
            ..Recipe::default()
        },
    })
}

/// The knots and parameters of one direction; sorts and merges the points as needed.
fn plan(
    points: &mut Weighted,
    options: &AxisOptions,
    conditions: &InterpolationOptions,
    direction: Direction,
    warnings: &mut Warnings,
) -> Result<(Step, Shared)> {
    let closed = options.closed;
    options.check_count(points.data.counts()[direction.axis()], direction)?;

    let stated = points
        .stated_params(&options.params, closed, direction)
        .map_err(|fault| fault.blame("params"))?;
    let measured = stated.is_none();
    let mut params = distinct_params(points, stated, options, direction, warnings)?;

    let point_count = params.len() - usize::from(closed);
    let count = point_count + conditions.end_conditions();
    let degree = checked_degree(options, &params, count, direction)?;

    let (axis, domain) = if let Some(axis) = options.given_axis(degree, count, direction)? {
        let domain = axis.domain();
        onto_domain(&mut params, measured, domain)
            .map_err(|fault| fault.blame(direction.knots_name()))?;
        (axis, domain)
    } else {
        let basis = Basis::new(degree, default_knots(&params, degree, options, conditions))?;
        let domain = Interval::new(params[0], params[params.len() - 1]);
        (Axis::crisp(basis), domain)
    };

    params.truncate(point_count);
    let step = Step {
        axis,
        domain,
        closed,
        smoothing: None,
        blending: None,
    };
    Ok((step, params.into()))
}

/// The degree for `count` conditions: the points at `params`, and any tangents.
fn checked_degree(
    options: &AxisOptions,
    params: &[f64],
    count: usize,
    direction: Direction,
) -> Result<usize> {
    // A closed curve wraps its control points around, so three points carry a cubic.
    let wrapped_count = if options.closed && count == 3 {
        4
    } else {
        count
    };
    let degree = options.degree_for(wrapped_count, direction)?;

    if params.len() < 2 {
        fail!("a curve needs at least 2 distinct points, but there is 1");
    }
    let has_tangents = count > params.len();
    if degree == 1 && has_tangents {
        let fault = fault!(
            "a curve of degree 1 takes its tangents from its points";
            "use degree=2 or higher"
        );
        return Err(fault.blame("degree"));
    }
    Ok(degree)
}

fn default_knots(
    params: &[f64],
    degree: usize,
    options: &AxisOptions,
    conditions: &InterpolationOptions,
) -> Vec<f64> {
    if options.closed {
        return knots::closed_interpolation(params, degree);
    }

    let place = match conditions.placement {
        Some(Placement::AtData) => knots::at_data,
        None if options.params == Params::X || conditions.natural => knots::at_data,
        Some(Placement::Averaged) | None => knots::averaged,
    };
    if conditions.end_conditions() == 0 {
        return place(params, degree);
    }

    // A derivative counts as a second condition at its end's parameter.
    let [at_start, at_end] = conditions.conditioned_ends();
    let start = at_start.then(|| params[0]);
    let end = at_end.then(|| params[params.len() - 1]);
    let sites = [start.as_slice(), params, end.as_slice()].concat();
    place(&sites, degree)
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
    let count = lines.count;
    let chords = lines.chords();
    let was_stated = stated.is_some();
    let params = match stated {
        Some(params) => params,
        None => lines.by_chords(&chords, &options.params, options.closed)?,
    };

    let is_repeat =
        |i: usize| chords[i] == 0.0 && (1..lines.lines).all(|line| chords[line * count + i] == 0.0);
    // At stated parameters, a point may well stand still for a while.
    let merges = |&i: &usize| (!was_stated && is_repeat(i)) || params[i] == params[i + 1];
    let steps = (0..params.len() - 1).into_par_iter().with_min_len(1 << 16);
    let merged: Vec<usize> = steps.filter(merges).collect();
    if merged.is_empty() {
        return Ok(params);
    }

    if let Some(&i) = merged.iter().find(|&&i| was_stated && !is_repeat(i)) {
        return Err(clash(&lines, i, params[i], options, direction));
    }
    warnings.extend(merge_warning(&lines, &merged, direction));

    let kept = merge_runs(points, &merged, options.closed, direction);
    if was_stated {
        let closing = params.get(count).copied();
        return Ok(kept.iter().map(|&i| params[i]).chain(closing).collect());
    }
    let lines = Lines::new(&points.data, direction);
    lines.by_chords(&lines.chords(), &options.params, options.closed)
}

/// Point `i` of the first line, for messages.
fn shown(lines: &Lines<'_>, i: usize) -> String {
    number::point(&lines.points.crisp(lines.index(0, i % lines.count)))
}

/// Point `i` and the next differ, but both have the parameter `t`.
fn clash(
    lines: &Lines<'_>,
    i: usize,
    t: f64,
    options: &AxisOptions,
    direction: Direction,
) -> Fault {
    let name = if options.params == Params::X {
        ["x", "y"][direction.axis()]
    } else {
        "the parameter"
    };
    fault!(
        "no curve passes through both {} and {}, since {name} is {} at both",
        shown(lines, i), shown(lines, i + 1), Exact(t);
        "`fit` takes repeated measurements"
    )
}

/// A closed line that ends on its first point deserves no warning.
fn merge_warning(lines: &Lines<'_>, merged: &[usize], direction: Direction) -> Option<Fault> {
    let mut repeats = merged.iter().filter(|&&i| i + 1 < lines.count);
    let count = repeats.clone().count();
    let &first = repeats.next()?;

    let noun = direction.noun();
    Some(fault!(
        "merged {} with the {noun} before; the first is {noun} {} at {}",
        counted(count, &format!("repeated {noun}")),
        first + 1,
        shown(lines, first)
    ))
}

/// Merges each point of `merged` with the next, and gives the indexes of those
/// that remain.
fn merge_runs(
    points: &mut Weighted,
    merged: &[usize],
    closed: bool,
    direction: Direction,
) -> Vec<usize> {
    let lines = Lines::new(&points.data, direction);
    let count = lines.count;
    let mut starts_run = vec![true; count + 1];
    for &i in merged {
        starts_run[i + 1] = false;
    }

    let mut kept: Vec<usize> = (0..count).filter(|&i| starts_run[i]).collect();
    let returns_early = closed && !starts_run[count] && kept.len() > 1;
    let closing_run = kept.pop_if(|_| returns_early).unwrap_or(count);

    points.data = widest_of_runs(&lines, &kept, closing_run);
    points.keep(direction, &kept);
    kept
}

/// Gives the first point of each run the farthest-reaching tracks in that run,
/// so that merging loses no uncertainty. Points from `closing_run` on belong to
/// the first run.
fn widest_of_runs(lines: &Lines<'_>, firsts: &[usize], closing_run: usize) -> Array {
    let layout = lines.points.layout;
    let mut values = lines.points.values.to_vec();
    for line in 0..lines.lines {
        for i in 0..lines.count {
            let first = if i >= closing_run {
                0
            } else {
                firsts[firsts.partition_point(|&first| first <= i) - 1]
            };
            let point = lines.points.item(lines.index(line, i));
            let row = &mut values[lines.index(line, first) * layout.width()..];
            take_wider_tracks(row, &point);
        }
    }

    Array {
        values: values.into(),
        ..lines.points.clone()
    }
}

/// Copies into `row` each track of `point` that lies farther from its crisp value.
fn take_wider_tracks(row: &mut [f64], point: &Item) {
    let kind = point.layout.kind;
    let crisp = point.crisp();
    for track in (0..kind.tracks()).filter(|&track| Some(track) != kind.crisp_track()) {
        let own = &mut row[point.layout.track(track)];
        if distance(point.track(track), &crisp) > distance(own, &crisp) {
            own.copy_from_slice(point.track(track));
        }
    }
}

/// High degrees and odd knots can be solvable on paper and hopeless in floating point.
fn check_passes_through(shape: &Shape) -> Result<()> {
    let Some(source) = shape.provenance.solution() else {
        return Ok(());
    };

    let reached = shape.sample(&source.params)?;
    let data = source.data.widened(reached.layout);
    let pairs = reached.values.iter().zip(data.values.iter());
    let residual = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    if residual > GREATEST_RESIDUAL * data.magnitude() {
        fail!(
            "this interpolation is unstable: rounding makes it miss its data by {}", Num(residual);
            "lower the degree, leave out the knots, or use `fit`"
        );
    }
    Ok(())
}
