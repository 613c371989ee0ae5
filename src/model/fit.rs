//! Least-squares curves, and surfaces over a grid.

use super::params::{Lines, Params, Weighted, onto_domain};
use super::recipe::{Recipe, Solution, Step};
use super::regression::{Fit, Regression, plain_model};
use super::{Axis, AxisOptions, Direction, Provenance, Shape, Spline};
use crate::base::number::distance;
use crate::base::words::counted;
use crate::base::{Fault, Interval, Num, Result, Shared, buffer, fail, fault, work};
use crate::fuzzy::{Array, Treatment};
use crate::regression::{self, Limits, Model, Wishes};
use crate::spline::least_squares::Normal;
use crate::spline::{Basis, knots, smoothing, splitting};

/// A smoothing spline has a span for each parameter up to this many, and then one
/// for each [`POINTS_A_SPAN`].
const FREE_SPANS: usize = 200;
const POINTS_A_SPAN: usize = 20;
const MOST_SPANS: usize = 5000;
/// While they limit its freedom, spans multiply by this, up to [`FINEST_SPANS`].
const REFINEMENT: usize = 4;
const FINEST_SPANS: usize = 80_000;
/// Spans this much shorter than the mean are joined: their stiffness would
/// swamp the data's digits.
const SHORTEST_SPAN: f64 = 0.02;
/// Strengths that print alike are the same.
const SAME_STRENGTH: f64 = 1e-6;

/// One direction's parameters, before knots are placed.
struct Plan<'a> {
    options: &'a AxisOptions,
    direction: Direction,
    params: Shared,
    /// Each parameter once; for a closed shape, with the closing one.
    distinct: Vec<f64>,
    degree: usize,
    given: Option<Axis>,
    /// The points' precisions, in the order of `params`.
    precisions: Option<Shared>,
    request: &'a Request,
}

/// What a script may ask of a fit, beside its knots.
#[derive(Clone)]
pub struct Request {
    pub tolerance: Option<f64>,
    /// The strength of a smoothing spline, in place of the automatic model.
    pub smooth: Option<f64>,
    /// One for each point of a curve.
    pub precisions: Option<Array>,
    /// The deviation of a point of precision 1.
    pub stated_noise: Option<f64>,
    pub limits: Limits,
    pub is_correlated: bool,
    /// The x of one period, in which all the points lie.
    pub period: Option<Interval>,
}

/// Fits with the knots or count of each direction, or to `tolerance`, or else
/// as smoothly as the data ask.
pub fn fit(points: &Array, options: &[AxisOptions], request: &Request) -> Result<Shape> {
    let mut points = Weighted {
        data: points.clone(),
        weights: request.precisions.clone(),
        tangents: None,
    };
    let mut plans = Vec::new();
    for (&direction, options) in Direction::all(options.len()).iter().zip(options) {
        let plan = Plan::new(&mut points, options, direction, request);
        plans.push(plan.map_err(|fault| direction.locate(fault))?);
    }

    let data = points.data;
    if let Some(tolerance) = request.tolerance {
        let even = within(&data, &plans, tolerance)?;
        return Ok(adapted(&data, &plans, tolerance, &even)?.unwrap_or(even));
    }
    if let [plan] = &plans[..]
        && plan.given.is_none()
        && plan.options.count.is_none()
    {
        return smoothed_curve(&data, plan);
    }
    build(&data, &plans, |plan| {
        match (&plan.given, plan.options.count) {
            (Some(axis), _) => Ok(plan.step(axis.clone(), 0.0)),
            (None, Some(count)) => plan.with_count(count),
            (None, None) => plan.cross_validated(&data),
        }
    })
}

/// The automatic fit, or a smoothing spline of another strength than that has.
fn smoothed_curve(data: &Array, plan: &Plan<'_>) -> Result<Shape> {
    let plans = std::slice::from_ref(plan);
    let first = plan.step(Axis::crisp(plan.ample_basis(0.0)?), 0.0);
    let mut solution = plain_solution(data, plans, vec![first]);
    if let copies @ [_, ..] = &fit_of(&solution).copies()[..] {
        let mut precisions = plan
            .precisions
            .as_ref()
            .map_or(vec![1.0; data.len()], |all| all.to_vec());
        copies.iter().for_each(|&index| precisions[index] = 0.0);
        solution.recipe.precisions = Some(precisions.into());
    }

    let mut series = fit_of(&solution).series();
    let wishes = Wishes {
        degree: plan.degree,
        is_correlated: plan.request.is_correlated,
        stated_noise: plan.request.stated_noise,
    };
    let model = Model {
        limits: plan.request.limits,
        ..regression::estimate(&mut series, &wishes)?
    };

    solution.recipe.steps[0] = plan.step(Axis::crisp(model.basis.clone()), 0.0);
    solution.recipe.precisions = series.precisions;
    solution.recipe.regression = Some(Regression::new(model, plan.is_graph()));
    let freedom = fit_of(&solution).posterior()?.freedom();

    let basis = plan.ample_basis(freedom)?;
    let strength = smoothing::strength_for(&plan.normal(basis.clone()), freedom)?;
    match plan.request.smooth {
        Some(other) if (other / strength - 1.0).abs() > SAME_STRENGTH => {
            build(data, plans, |plan| {
                Ok(plan.step(Axis::crisp(basis.clone()), other))
            })
        }
        _ => {
            solution.recipe.steps[0].smoothing = Some(strength);
            solved(solution, plans)
        }
    }
}

fn fit_of(curve: &Solution) -> Fit<'_> {
    Fit::of(curve).expect("a fitted curve has a model")
}

fn build(
    data: &Array,
    plans: &[Plan<'_>],
    step: impl Fn(&Plan<'_>) -> Result<Step>,
) -> Result<Shape> {
    let steps = plans
        .iter()
        .map(|plan| step(plan).map_err(|fault| plan.direction.locate(fault)));
    let mut solution = plain_solution(data, plans, steps.collect::<Result<_>>()?);

    if let Some(fit) =
        Fit::of(&solution).filter(|fit| !fit.is_plain() || plans[0].request.is_correlated)
    {
        // The normal equations know best how to say that knots leave the curve undetermined.
        let (plan, step) = (&plans[0], &solution.recipe.steps[0]);
        if step.axis.kind().is_fuzzy() {
            return Err(
                fault!("`monotone`, `limits`, `period` and `correlated` need crisp knots")
                    .blame("knots"),
            );
        }
        plan.normal(fit.model().basis.clone())
            .system(step.smoothing.unwrap_or(0.0))?;

        let mut model = fit.model().clone();
        if plan.request.is_correlated {
            model.correlation = regression::estimate_correlation(&fit.series(), &model);
        }
        solution.recipe.regression = Some(Regression::new(model, plan.is_graph()));
    }
    solved(solution, plans)
}

/// By least squares, with independent noise.
fn plain_solution(data: &Array, plans: &[Plan<'_>], steps: Vec<Step>) -> Solution {
    let request = plans[0].request;
    let regression = (steps.len() == 1).then(|| {
        let model = Model {
            stated_noise: request.stated_noise,
            limits: request.limits,
            ..plain_model(
                steps[0].axis.crisp_basis(),
                steps[0].smoothing.unwrap_or(0.0),
            )
        };
        Regression::new(model, plans[0].is_graph())
    });
    Solution {
        data: data.clone(),
        params: plans.iter().map(|plan| plan.params.clone()).collect(),
        recipe: Recipe {
            steps,
            precisions: plans[0].precisions.clone(),
            regression,
            ..Recipe::default()
        },
    }
}

fn solved(solution: Solution, plans: &[Plan<'_>]) -> Result<Shape> {
    let mut spline = solution.solve()?;
    let graph = plans.iter().all(Plan::is_graph);
    if graph && spline.shares_basis() {
        spline = with_exact_abscissae(&spline, &solution.data)?;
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
    fn new(
        points: &mut Weighted,
        options: &'a AxisOptions,
        direction: Direction,
        request: &'a Request,
    ) -> Result<Self> {
        let closed = options.closed;
        options.check_count(points.data.counts()[direction.axis()], direction)?;

        let stated = points
            .stated_params(
                &options.params,
                closed && request.period.is_none(),
                direction,
            )
            .map_err(|fault| fault.blame("params"))?;
        let measured = stated.is_none();
        let lines = Lines::new(&points.data, direction);
        let mut params = match stated {
            Some(params) => params,
            None => lines.by_chords(&lines.chords(), &options.params, closed)?,
        };

        params.extend(request.period.map(|period| period.high));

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
        distinct.extend(request.period.map(|period| period.low));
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
            request,
        })
    }

    fn is_graph(&self) -> bool {
        self.options.params == Params::X
    }

    fn normal(&self, basis: Basis) -> Normal {
        Normal::new(
            basis,
            self.params.clone(),
            self.precisions.clone(),
            self.options.closed,
        )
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
            blending: None,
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

    /// So many knots that the smoothing, and not their number, shapes a fit of this `freedom`.
    fn ample_basis(&self, freedom: f64) -> Result<Basis> {
        let steps = self.distinct.len() - 1;
        let finest = steps.min(FINEST_SPANS);
        let mut spans = steps
            .min(FREE_SPANS + steps / POINTS_A_SPAN)
            .min(MOST_SPANS);
        while spans < finest && freedom > spans as f64 / 2.0 {
            spans = finest.min(REFINEMENT * spans);
        }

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

    /// The step for one direction of a grid: ample knots, and the smoothing that cross-validation
    /// finds best for the crisp track.
    fn cross_validated(&self, data: &Array) -> Result<Step> {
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

        let basis = self.ample_basis(self.sites().min(MOST_SPANS) as f64 / 2.0)?;
        let strength = smoothing::best_strength(&self.normal(basis.clone()), &rows, width)?;
        Ok(self.step(Axis::crisp(basis), strength))
    }
}
