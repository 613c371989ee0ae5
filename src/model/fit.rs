//! Least-squares curves, and surfaces over a grid.

use super::params::{Lines, Params, Weighted, onto_domain};
use super::recipe::{Recipe, Solution, Step};
use super::{Axis, AxisOptions, Direction, Provenance, Shape, Spline};
use crate::base::number::distance;
use crate::base::vector::add_scaled;
use crate::base::words::counted;
use crate::base::{Num, Result, Shared, buffer, fail, fault};
use crate::fuzzy::{Array, Treatment};
use crate::geo::neighbours::Tree;
use crate::geo::stations::{firsts, stations};
use crate::spline::least_squares::Normal;
use crate::spline::{Basis, knots, smoothing};

/// A smoothed fit has a span for each parameter up to this many, and then one for each [`POINTS_A_SPAN`].
const FREE_SPANS: usize = 200;
const POINTS_A_SPAN: usize = 20;
const MOST_SPANS: usize = 5000;
/// Spans this much shorter than the mean are joined: their stiffness would swamp the data's digits.
const SHORTEST_SPAN: f64 = 0.02;

/// One direction's parameters, before knots are placed.
struct Placed<'a> {
    options: &'a AxisOptions,
    direction: Direction,
    params: Shared,
    /// Each parameter once; for a closed shape, with the closing one.
    distinct: Vec<f64>,
    degree: usize,
    given: Option<Axis>,
}

/// Fits with the knots or count of each direction, or to `tolerance`, or else by cross-validation.
pub fn fit(points: &Array, options: &[AxisOptions], tolerance: Option<f64>) -> Result<Shape> {
    let mut points = Weighted {
        data: points.clone(),
        weights: None,
    };
    let directions = Direction::all(options.len()).iter().zip(options);
    let placed = directions
        .map(|(&d, options)| Placed::new(&mut points, options, d).map_err(|fault| d.locate(fault)));
    let placed: Vec<Placed<'_>> = placed.collect::<Result<_>>()?;
    let data = points.data;
    match tolerance {
        Some(tolerance) => within(&data, &placed, tolerance),
        None => build(&data, &placed, |placed| {
            match (&placed.given, placed.options.count) {
                (Some(axis), _) => Ok(placed.step(axis.clone(), 0.0)),
                (None, Some(count)) => placed.with_count(count),
                (None, None) => placed.smoothed(&data),
            }
        }),
    }
}

fn build(
    data: &Array,
    placed: &[Placed<'_>],
    step: impl Fn(&Placed<'_>) -> Result<Step>,
) -> Result<Shape> {
    let steps = placed
        .iter()
        .map(|placed| step(placed).map_err(|fault| placed.direction.locate(fault)));
    let recipe = Recipe {
        steps: steps.collect::<Result<_>>()?,
        weights: None,
        tangents: [None; 2],
    };
    let params: Vec<Shared> = placed.iter().map(|placed| placed.params.clone()).collect();
    let mut spline = recipe.solve(data, &params)?;
    let graph = placed
        .iter()
        .all(|placed| placed.options.params == Params::X);
    if graph && spline.shares_basis() {
        spline = with_exact_abscissae(&spline, data)?;
    }
    let solution = Solution {
        data: data.clone(),
        params,
        recipe,
    };
    Ok(Shape::new(spline, Provenance::Solved(Box::new(solution))).with_graph(graph))
}

/// Where x is the parameter on every track, the control points' x is known exactly, and need not
/// carry the rounding of a stiff system.
fn with_exact_abscissae(spline: &Spline, data: &Array) -> Result<Spline> {
    let (control, layout) = (spline.control(), spline.layout());
    let channels = |axis: usize| (axis..layout.coordinates()).step_by(layout.dim());
    let is_crisp = |axis: usize| {
        data.rows()
            .all(|row| channels(axis).all(|channel| row[channel] == row[axis]))
    };
    let (mut values, columns) = (control.values.to_vec(), control.columns.unwrap_or(1));
    for axis in (0..spline.axes().len()).filter(|&axis| is_crisp(axis)) {
        for (i, row) in values.chunks_exact_mut(layout.width()).enumerate() {
            let abscissa = spline.axes()[axis]
                .crisp_basis()
                .greville([i / columns, i % columns][axis]);
            channels(axis).for_each(|channel| row[channel] = abscissa);
        }
    }
    Spline::new(
        spline.axes().to_vec(),
        Array {
            values: values.into(),
            ..control.clone()
        },
        None,
    )
}

/// Few control points that bring every track within `tolerance` of its data, by doubling and bisection.
fn within(data: &Array, placed: &[Placed<'_>], tolerance: f64) -> Result<Shape> {
    let most = placed.iter().map(Placed::sites).max().unwrap_or(0);
    let attempt = |count: usize| -> Result<(Shape, f64)> {
        let shape = build(data, placed, |placed| {
            placed.with_count(
                (count * placed.sites())
                    .div_ceil(most)
                    .max(placed.least_count()),
            )
        })?;
        let fitted = shape.sample(
            &placed
                .iter()
                .map(|placed| &*placed.params)
                .collect::<Vec<_>>(),
        )?;
        let tracks = |(a, b): (&[f64], &[f64])| {
            (0..data.layout.kind.tracks())
                .map(|k| distance(&a[data.layout.track(k)], &b[data.layout.track(k)]))
                .fold(0.0, f64::max)
        };
        let miss = fitted
            .rows()
            .zip(data.rows())
            .map(tracks)
            .fold(0.0, f64::max);
        Ok((shape, miss))
    };
    let (mut too_few, mut enough) = (0, placed.iter().map(Placed::least_count).min().unwrap_or(2));
    let mut best = loop {
        match attempt(enough)? {
            (shape, miss) if miss <= tolerance => break shape,
            (_, miss) if enough == most => {
                return Err(fault!("no fit comes within {} of every point: the closest misses by {}", Num(tolerance), Num(miss);
                    "points that share a parameter cannot all be met; allow a larger tolerance")
                .blame("tolerance"));
            }
            _ => (too_few, enough) = (enough, (2 * enough).min(most)),
        }
    };
    while too_few > 0 && enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        match attempt(middle)? {
            (shape, miss) if miss <= tolerance => (best, enough) = (shape, middle),
            _ => too_few = middle,
        }
    }
    Ok(best)
}

impl<'a> Placed<'a> {
    fn new(points: &mut Weighted, options: &'a AxisOptions, direction: Direction) -> Result<Self> {
        let closed = options.closed;
        AxisOptions {
            degree: None,
            ..options.clone()
        }
        .degree_for(points.data.counts()[direction.axis()], direction)?;
        let stated = points
            .stated_params(&options.params, closed, direction)
            .map_err(|fault| fault.blame("params"))?;
        let (measured, lines) = (stated.is_none(), Lines::new(&points.data, direction));
        let mut params = stated.map_or_else(
            || lines.by_chords(&lines.chords(), &options.params, closed),
            Ok,
        )?;
        let sites =
            params.windows(2).filter(|pair| pair[0] < pair[1]).count() + usize::from(!closed);
        let degree = match (options.degree, options.count) {
            (None, Some(count)) => {
                options.degree_for(sites.min(count.max(2 + usize::from(closed))), direction)?
            }
            _ => options.degree_for(sites, direction)?,
        };
        let given = match &options.knots {
            Some(knots) if closed => options.given_axis(
                degree,
                knots.len().saturating_sub(1).max(degree + 1),
                direction,
            )?,
            Some(knots) => Some(
                Axis::new(degree, knots).map_err(|fault| fault.blame(direction.knots_name()))?,
            ),
            None => None,
        };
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
        })
    }

    /// The number of distinct places, and so the most control points that the data determine.
    fn sites(&self) -> usize {
        self.distinct.len() - usize::from(self.options.closed)
    }

    fn least_count(&self) -> usize {
        (self.degree + 1).max(if self.options.closed { 3 } else { 2 })
    }

    fn step(&self, axis: Axis, smoothing: f64) -> Step {
        Step {
            domain: axis.domain(),
            axis,
            closed: self.options.closed,
            smoothing: Some(smoothing),
        }
    }

    /// Knots averaged from parameters that are evenly spread by rank, so that every span has data.
    fn with_count(&self, count: usize) -> Result<Step> {
        let (least, sites) = (self.least_count(), self.sites());
        if !(least..=sites).contains(&count) {
            return Err(fault!(
                "`count` must be from {least} to {sites} for {} at degree {}, but is {count}",
                counted(sites, &format!("distinct {}", self.direction.noun())),
                self.degree
            )
            .blame("count"));
        }
        let knots = match self.options.closed {
            true => knots::periodic(&knots::by_rank(&self.distinct, count + 1), self.degree),
            false => knots::averaged(&knots::by_rank(&self.distinct, count), self.degree),
        };
        Ok(self.step(Axis::crisp(Basis::new(self.degree, knots)?), 0.0))
    }

    /// Ample knots, and the smoothing that cross-validation finds best for the crisp track.
    fn smoothed(&self, data: &Array) -> Result<Step> {
        let (closed, steps) = (self.options.closed, self.distinct.len() - 1);
        let spans = steps
            .min(FREE_SPANS + steps / POINTS_A_SPAN)
            .min(MOST_SPANS);
        let (start, end) = (self.distinct[0], self.distinct[steps]);
        let shortest = SHORTEST_SPAN * (end - start) / spans as f64;
        let mut breaks = knots::by_rank(&self.distinct, spans + 1);
        breaks.dedup_by(|next, kept| *next - *kept < shortest || end - *next < shortest);
        breaks.push(end);
        if closed && breaks.len() <= self.degree + 1 {
            fail!(
                "the points lie too close together for a closed fit of degree {}",
                self.degree
            );
        }
        let basis = Basis::new(
            self.degree,
            if closed {
                knots::periodic(&breaks, self.degree)
            } else {
                knots::clamped(&breaks, self.degree)
            },
        )?;
        // An intuitionistic point's grades are in other units, and follow its position.
        let crisp = data.treated(&Treatment::Crisp);
        let rows = match self.direction {
            Direction::V => {
                buffer::transpose(&crisp.values, self.params.len(), crisp.layout.width()).into()
            }
            _ => crisp.values,
        };
        let width = rows.len() / self.params.len();
        let (params, means) = station_means(&self.params, rows, width);
        let repeats = self.params.len() as f64 / params.len() as f64;
        let strength =
            smoothing::best_strength(&Normal::new(basis.clone(), params, closed), &means, width)?;
        Ok(self.step(Axis::crisp(basis), repeats * strength))
    }
}

/// The parameters and rows, with each run of repeats as one.
fn station_means(params: &Shared, rows: Shared, width: usize) -> (Shared, Shared) {
    let places: Vec<[f64; 2]> = params.iter().map(|&t| [t, 0.0]).collect();
    let stations = stations(&places, &Tree::new(places.iter().copied()));
    if stations.count == params.len() {
        return (params.clone(), rows);
    }
    let (mut means, mut rows) = (vec![0.0; stations.count * width], rows.chunks_exact(width));
    for (mean, run) in means
        .chunks_exact_mut(width)
        .zip(stations.of_points.chunk_by(|a, b| a == b))
    {
        rows.by_ref()
            .take(run.len())
            .for_each(|row| add_scaled(mean, 1.0 / run.len() as f64, row));
    }
    (
        firsts(&places, &stations)
            .into_iter()
            .map(|[t, _]| t)
            .collect::<Vec<f64>>()
            .into(),
        means.into(),
    )
}
