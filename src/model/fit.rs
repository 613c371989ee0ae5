//! Least-squares curves, and surfaces over a grid.

use super::params::{Lines, Params, Weighted, onto_domain};
use super::recipe::{Recipe, Solution, Step};
use super::{Axis, AxisOptions, Direction, Provenance, Shape, Spline};
use crate::base::number::distance;
use crate::base::vector::add_scaled;
use crate::base::words::counted;
use crate::base::{Fault, Interval, Num, Result, Shared, buffer, fail, fault, work};
use crate::fuzzy::{Array, Treatment};
use crate::geo::neighbours::Tree;
use crate::geo::stations::{firsts, stations};
use crate::spline::least_squares::Normal;
use crate::spline::{Basis, knots, smoothing, splitting};

/// A smoothed fit has a span for each parameter up to this many, and then one
/// for each [`POINTS_A_SPAN`].
const FREE_SPANS: usize = 200;
const POINTS_A_SPAN: usize = 20;
const MOST_SPANS: usize = 5000;
/// While the residuals show a pattern, spans multiply by this, up to [`FINEST_SPANS`].
const REFINEMENT: usize = 4;
const FINEST_SPANS: usize = 80_000;
/// Spans this much shorter than the mean are joined: their stiffness would
/// swamp the data's digits.
const SHORTEST_SPAN: f64 = 0.02;

/// One direction's parameters, before knots are placed.
struct Plan<'a> {
    options: &'a AxisOptions,
    direction: Direction,
    params: Shared,
    /// Each parameter once; for a closed shape, with the closing one.
    distinct: Vec<f64>,
    degree: usize,
    given: Option<Axis>,
    /// In the order of `params`.
    precisions: Option<Shared>,
}

/// What a script may ask of a fit, beside its knots.
#[derive(Clone)]
pub struct Request {
    pub tolerance: Option<f64>,
    /// The strength of smoothing, in place of cross-validation's.
    pub smooth: Option<f64>,
    /// One for each point of a curve.
    pub precisions: Option<Array>,
}

/// Fits with the knots or count of each direction, or to `tolerance`, or else
/// by cross-validation.
pub fn fit(points: &Array, options: &[AxisOptions], request: Request) -> Result<Shape> {
    let mut points = Weighted {
        data: points.clone(),
        weights: request.precisions,
    };
    let mut plans = Vec::new();
    for (&direction, options) in Direction::all(options.len()).iter().zip(options) {
        let plan = Plan::new(&mut points, options, direction);
        plans.push(plan.map_err(|fault| direction.locate(fault))?);
    }

    let data = points.data;
    if let Some(tolerance) = request.tolerance {
        let even = within(&data, &plans, tolerance)?;
        return Ok(adapted(&data, &plans, tolerance, &even)?.unwrap_or(even));
    }
    build(&data, &plans, |plan| {
        match (&plan.given, plan.options.count) {
            (Some(axis), _) => Ok(plan.step(axis.clone(), 0.0)),
            (None, Some(count)) => plan.with_count(count),
            (None, None) => plan.smoothed(&data, request.smooth),
        }
    })
}

fn build(
    data: &Array,
    plans: &[Plan<'_>],
    step: impl Fn(&Plan<'_>) -> Result<Step>,
) -> Result<Shape> {
    let steps = plans
        .iter()
        .map(|plan| step(plan).map_err(|fault| plan.direction.locate(fault)));
    let recipe = Recipe {
        natural: false,
        steps: steps.collect::<Result<_>>()?,
        weights: None,
        precisions: plans[0].precisions.clone(),
        tangents: [None; 2],
    };
    let solution = Solution {
        data: data.clone(),
        params: plans.iter().map(|plan| plan.params.clone()).collect(),
        recipe,
    };

    let mut spline = solution.solve()?;
    let graph = plans.iter().all(|plan| plan.options.params == Params::X);
    if graph && spline.shares_basis() {
        spline = with_exact_abscissae(&spline, data)?;
    }
    Ok(Shape::new(spline, Provenance::Solved(Box::new(solution))).with_graph(graph))
}

/// Where x is the parameter on every track, the control points' x is known
/// exactly, and need not carry the rounding of a stiff system.
fn with_exact_abscissae(spline: &Spline, data: &Array) -> Result<Spline> {
    let control = spline.control();
    let layout = spline.layout();
    let columns = control.columns.unwrap_or(1);
    let channels = |axis: usize| (axis..layout.coordinates()).step_by(layout.dim());
    let is_crisp = |axis: usize| {
        data.rows()
            .all(|row| channels(axis).all(|channel| row[channel] == row[axis]))
    };

    let mut values = control.values.to_vec();
    for axis in (0..spline.axes().len()).filter(|&axis| is_crisp(axis)) {
        let basis = spline.axes()[axis].crisp_basis();
        for (i, row) in values.chunks_exact_mut(layout.width()).enumerate() {
            let abscissa = basis.greville([i / columns, i % columns][axis]);
            for channel in channels(axis) {
                row[channel] = abscissa;
            }
        }
    }

    let control = Array {
        values: values.into(),
        ..control.clone()
    };
    Spline::new(spline.axes().to_vec(), control, None)
}

fn largest_residual(shape: &Shape, data: &Array, plans: &[Plan<'_>]) -> Result<f64> {
    Ok(residuals(shape, data, plans)?
        .into_iter()
        .fold(0.0, f64::max))
}

/// The farthest that any track of a fit lies from each datum.
fn residuals(shape: &Shape, data: &Array, plans: &[Plan<'_>]) -> Result<Vec<f64>> {
    let params: Vec<&[f64]> = plans.iter().map(|plan| &*plan.params).collect();
    let fitted = shape.sample(&params)?;

    let layout = data.layout;
    let residual = |(a, b): (&[f64], &[f64])| {
        (0..layout.kind.tracks())
            .map(|track| distance(&a[layout.track(track)], &b[layout.track(track)]))
            .fold(0.0, f64::max)
    };
    Ok(fitted.rows().zip(data.rows()).map(residual).collect())
}

/// An open curve with knots where it misses most, if that meets `tolerance` with
/// fewer control points than `even` has.
fn adapted(
    data: &Array,
    plans: &[Plan<'_>],
    tolerance: f64,
    even: &Shape,
) -> Result<Option<Shape>> {
    let ([plan], false) = (plans, plans[0].options.closed) else {
        return Ok(None);
    };
    let to_beat = even.need_spline()?.control().len();
    let mut breaks = vec![plan.distinct[0], plan.distinct[plan.distinct.len() - 1]];
    // A knot on one of the outermost sites would leave the end undetermined.
    let margin = plan.degree.div_ceil(2);
    let sites = plan
        .distinct
        .get(margin..plan.distinct.len().saturating_sub(margin))
        .unwrap_or(&[]);

    while breaks.len() - 1 + plan.degree < to_beat {
        work::proceed()?;
        let basis = Basis::new(plan.degree, knots::clamped(&breaks, plan.degree))?;
        let step = plan.step(Axis::crisp(basis), 0.0);
        let Ok(shape) = build(data, plans, |_| Ok(step.clone())) else {
            break;
        };
        let misses = residuals(&shape, data, plans)?;
        if misses.iter().all(|&miss| miss <= tolerance) {
            return Ok(Some(shape));
        }
        if !splitting::split_worst(&mut breaks, sites, &plan.params, &misses, tolerance) {
            break;
        }
    }
    Ok(None)
}

/// Few control points that bring every track within `tolerance` of its data, by
/// doubling and bisection.
fn within(data: &Array, plans: &[Plan<'_>], tolerance: f64) -> Result<Shape> {
    let most = plans.iter().map(Plan::sites).max().unwrap_or(0);
    // The direction with the most sites gets `count`, and the other its share.
    let fit_with = |count: usize| {
        build(data, plans, |plan| {
            let share = (count * plan.sites()).div_ceil(most);
            plan.with_count(share.max(plan.least_count()))
        })
    };

    let mut too_few = 0;
    let mut enough = plans.iter().map(Plan::least_count).min().unwrap_or(2);
    let mut best = loop {
        let shape = fit_with(enough)?;
        let residual = largest_residual(&shape, data, plans)?;
        if residual <= tolerance {
            break shape;
        }
        if enough == most {
            return Err(out_of_reach(tolerance, residual));
        }
        too_few = enough;
        enough = (2 * enough).min(most);
    };

    while too_few > 0 && enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        let shape = fit_with(middle)?;
        if largest_residual(&shape, data, plans)? <= tolerance {
            best = shape;
            enough = middle;
        } else {
            too_few = middle;
        }
    }
    Ok(best)
}

fn out_of_reach(tolerance: f64, residual: f64) -> Fault {
    let fault = fault!(
        "no fit comes within {} of every point: the closest misses by {}",
        Num(tolerance), Num(residual);
        "points that share a parameter cannot all be met; allow a larger tolerance"
    );
    fault.blame("tolerance")
}

/// The script's knots, if it gave any. They set the number of control points.
fn given_axis(options: &AxisOptions, degree: usize, direction: Direction) -> Result<Option<Axis>> {
    let Some(knots) = &options.knots else {
        return Ok(None);
    };

    if options.closed {
        let count = knots.len().saturating_sub(1).max(degree + 1);
        return options.given_axis(degree, count, direction);
    }
    Axis::new(degree, knots)
        .map(Some)
        .map_err(|fault| fault.blame(direction.knots_name()))
}

impl<'a> Plan<'a> {
    fn new(points: &mut Weighted, options: &'a AxisOptions, direction: Direction) -> Result<Self> {
        let closed = options.closed;
        options.check_count(points.data.counts()[direction.axis()], direction)?;

        let stated = points
            .stated_params(&options.params, closed, direction)
            .map_err(|fault| fault.blame("params"))?;
        let measured = stated.is_none();
        let lines = Lines::new(&points.data, direction);
        let mut params = match stated {
            Some(params) => params,
            None => lines.by_chords(&lines.chords(), &options.params, closed)?,
        };

        let rises = params.windows(2).filter(|pair| pair[0] < pair[1]).count();
        let sites = rises + usize::from(!closed);
        let most_control = match (options.degree, options.count) {
            (None, Some(count)) => sites.min(count.max(options.fewest_points())),
            _ => sites,
        };
        let degree = options.degree_for(most_control, direction)?;

        let given = given_axis(options, degree, direction)?;
        if let Some(axis) = &given {
            onto_domain(&mut params, measured, axis.domain())
                .map_err(|fault| fault.blame(direction.knots_name()))?;
        }

        let mut distinct = buffer::with_capacity(params.len());
        distinct.extend(&params);
        distinct.dedup();
        params.truncate(lines.count);
        Ok(Self {
            options,
            direction,
            params: params.into(),
            distinct,
            degree,
            given,
            precisions: points.weights.as_ref().map(|all| all.values.clone()),
        })
    }

    /// The number of distinct places, and so the most control points that the
    /// data determine.
    fn sites(&self) -> usize {
        self.distinct.len() - usize::from(self.options.closed)
    }

    fn least_count(&self) -> usize {
        (self.degree + 1).max(self.options.fewest_points())
    }

    fn step(&self, axis: Axis, smoothing: f64) -> Step {
        Step {
            domain: axis.domain(),
            axis,
            closed: self.options.closed,
            smoothing: Some(smoothing),
        }
    }

    /// Knots averaged from parameters that are evenly spread by rank, so that
    /// every span has data.
    fn with_count(&self, count: usize) -> Result<Step> {
        let least = self.least_count();
        let sites = self.sites();
        if !(least..=sites).contains(&count) {
            let fault = fault!(
                "`count` must be from {least} to {sites} for {} at degree {}, but is {count}",
                counted(sites, &format!("distinct {}", self.direction.noun())),
                self.degree
            );
            return Err(fault.blame("count"));
        }

        let knots = if self.options.closed {
            knots::periodic(&knots::by_rank(&self.distinct, count + 1), self.degree)
        } else {
            knots::averaged(&knots::by_rank(&self.distinct, count), self.degree)
        };
        let basis = Basis::new(self.degree, knots)?;
        Ok(self.step(Axis::crisp(basis), 0.0))
    }

    /// So many knots that the smoothing, and not their number, shapes the fit.
    fn ample_basis(&self, spans: usize) -> Result<Basis> {
        let steps = self.distinct.len() - 1;
        let domain = Interval::new(self.distinct[0], self.distinct[steps]);
        let shortest = SHORTEST_SPAN * domain.width() / spans as f64;

        let mut breaks = knots::by_rank(&self.distinct, spans + 1);
        breaks.dedup_by(|next, kept| *next - *kept < shortest || domain.high - *next < shortest);
        breaks.push(domain.high);
        if self.options.closed && breaks.len() <= self.degree + 1 {
            fail!(
                "the points lie too close together for a closed fit of degree {}",
                self.degree
            );
        }

        let knots = if self.options.closed {
            knots::periodic(&breaks, self.degree)
        } else {
            knots::clamped(&breaks, self.degree)
        };
        Basis::new(self.degree, knots)
    }

    /// Ample knots, and the smoothing that cross-validation finds best for the
    /// crisp track.
    fn smoothed(&self, data: &Array, smooth: Option<f64>) -> Result<Step> {
        // An intuitionistic point's grades are in other units, and follow its position.
        let crisp = data.treated(&Treatment::Crisp);
        let mut rows: Shared = if self.direction == Direction::V {
            buffer::transpose(&crisp.values, self.params.len(), crisp.layout.width()).into()
        } else {
            crisp.values
        };
        if self.options.params == Params::X {
            // x is met exactly, and its rounding must not pass for noise.
            let mut heights = rows.to_vec();
            for point in heights.chunks_exact_mut(crisp.layout.width()) {
                point[self.direction.axis()] = 0.0;
            }
            rows = heights.into();
        }
        let width = rows.len() / self.params.len();
        let means = Means::of_repeats(&self.params, self.precisions.as_ref(), rows, width);
        let repeats = self.params.len() as f64 / means.params.len() as f64;

        let steps = self.distinct.len() - 1;
        let finest = steps.min(FINEST_SPANS);
        let mut spans = steps
            .min(FREE_SPANS + steps / POINTS_A_SPAN)
            .min(MOST_SPANS);
        loop {
            let basis = self.ample_basis(spans)?;
            if let Some(strength) = smooth.filter(|_| spans == finest) {
                return Ok(self.step(Axis::crisp(basis), strength));
            }
            let normal = Normal::new(
                basis.clone(),
                means.params.clone(),
                means.precisions.clone(),
                self.options.closed,
            );
            let strength = smoothing::best_strength(&normal, &means.rows, width)?;
            if spans == finest || !smoothing::leaves_pattern(&normal, strength, &means.rows, width)
            {
                let strength = smoothing::sparing_peaks(&normal, strength, &means.rows, width);
                return Ok(self.step(Axis::crisp(basis), smooth.unwrap_or(repeats * strength)));
            }
            spans = finest.min(REFINEMENT * spans);
        }
    }
}

/// Data in which each run of repeated measurements counts as one.
struct Means {
    params: Shared,
    precisions: Option<Shared>,
    rows: Shared,
}

impl Means {
    fn of_repeats(
        params: &Shared,
        precisions: Option<&Shared>,
        rows: Shared,
        width: usize,
    ) -> Self {
        let places: Vec<[f64; 2]> = params.iter().map(|&t| [t, 0.0]).collect();
        let groups = stations(&places, &Tree::new(places.iter().copied()));
        if groups.count == params.len() {
            return Self {
                params: params.clone(),
                precisions: precisions.cloned(),
                rows,
            };
        }

        let mut means = vec![0.0; groups.count * width];
        let mut totals = Vec::with_capacity(groups.count);
        let precision = |k: usize| precisions.map_or(1.0, |all| all[k]);
        let repeats = params.len() as f64 / groups.count as f64;
        let mut start = 0;
        let runs = groups.of_points.chunk_by(|a, b| a == b);
        for (mean, run) in means.chunks_exact_mut(width).zip(runs) {
            let members = start..start + run.len();
            let total: f64 = members.clone().map(precision).sum();
            for k in members {
                add_scaled(
                    mean,
                    precision(k) / total.max(f64::MIN_POSITIVE),
                    &rows[k * width..][..width],
                );
            }
            totals.push(total / repeats);
            start += run.len();
        }

        let params: Vec<f64> = firsts(&places, &groups).iter().map(|&[t, _]| t).collect();
        Self {
            params: params.into(),
            precisions: precisions.map(|_| totals.into()),
            rows: means.into(),
        }
    }
}
