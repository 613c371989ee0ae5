//! The graph of a function, as curves that `plot` can draw.

use crate::base::number::linspace;
use crate::base::{Fault, Interval, Num, Result, fail, fault, work};
use crate::eval::list::{self, Element};
use crate::eval::{Callable, Invocation, Value};
use crate::fuzzy::{Array, Item};
use crate::model::{Axis, Provenance, Shape, Spline};
use crate::spline::{Basis, knots};

/// Their steps are a prime number, so that few periods go into them evenly.
const FIRST_SAMPLES: usize = 242;
const MOST_SAMPLES: usize = 20_000;
const HALVINGS: usize = 14;
/// As shares of the usual range of the values: what a step may miss, and what is a jump if the
/// shortest step still makes it.
const SAG: f64 = 3e-4;
const JUMP: f64 = 0.02;
/// Values beyond so many usual ranges lie at a pole, if the graph breaks there.
const POLE: f64 = 20.0;
const MOST_VALUES: usize = 200;

pub struct Graph {
    /// For each of the function's values, a curve for each stretch without a break.
    pub curves: Vec<Vec<Shape>>,
    /// Whether some value's cuts are no blend of its tracks, as the curves' are.
    pub has_curved_sides: bool,
}

struct Sample {
    x: f64,
    /// None where the function has no value.
    numbers: Option<Array>,
    /// Whether the step to the next sample may be too long.
    is_doubtful: bool,
}

impl Sample {
    /// The least, crisp and greatest of each number.
    fn heights(&self) -> Option<impl Iterator<Item = f64>> {
        let numbers = self.numbers.as_ref()?;
        let rows = numbers.rows().zip(numbers.crisps());
        Some(rows.flat_map(|(row, crisp)| [row[0], crisp[0], row[row.len() - 1]]))
    }

    /// The largest difference from the mean of two others.
    fn distance_from(&self, [one, other]: [&Self; 2]) -> Option<f64> {
        let means = one
            .heights()?
            .zip(other.heights()?)
            .map(|(a, b)| a.midpoint(b));
        let distances = self
            .heights()?
            .zip(means)
            .map(|(own, mean)| (own - mean).abs());
        Some(distances.fold(0.0, f64::max))
    }
}

struct Sampler<'a, 'b> {
    call: &'a mut Invocation<'b>,
    function: &'a Callable,
    /// How many numbers the first value held, if it was a list.
    length: Option<Option<usize>>,
    first_failure: Option<(f64, Fault)>,
}

impl Sampler<'_, '_> {
    fn at(&mut self, x: f64) -> Result<Sample> {
        let value = self.call.apply(self.function, Value::Number(x));
        work::proceed()?;
        let numbers = match value {
            Ok(value) => Some(self.numbers(x, value)?),
            Err(fault) => {
                self.first_failure.get_or_insert((x, fault));
                None
            }
        };
        Ok(Sample {
            x,
            numbers,
            is_doubtful: true,
        })
    }

    fn numbers(&mut self, x: f64, value: Value) -> Result<Array> {
        let is_alike = *self.length.get_or_insert(value.len()) == value.len();
        let all = match value.len() {
            Some(_) => value.clone(),
            None => list::collect([Ok(value.clone())])?,
        };
        let suits = |numbers: &Array| {
            is_alike && numbers.columns.is_none() && (1..=MOST_VALUES).contains(&numbers.len())
        };
        list::packed(&all, Element::Number).ok().filter(suits).ok_or_else(|| {
            fault!(
                "a function is plotted if it gives a number, or lists of one length up to \
                 {MOST_VALUES}, but `{}` gives {} at {}", self.function.name(), value.describe(), Num(x);
                "a list of its points plots as a line with styles=\"solid\""
            )
        })
    }

    /// Halves each doubtful step. The halves are doubtful if the middle is `sag` off the step.
    fn halved(&mut self, samples: Vec<Sample>, sag: f64) -> Result<Vec<Sample>> {
        let mut finer: Vec<Sample> = Vec::new();
        for next in samples {
            if let Some(last) = finer.last_mut().filter(|last| last.is_doubtful) {
                let mut middle = self.at(last.x.midpoint(next.x))?;
                let has_values = [&*last, &middle, &next]
                    .iter()
                    .any(|own| own.numbers.is_some());
                middle.is_doubtful = middle
                    .distance_from([last, &next])
                    .map_or(has_values, |miss| miss > sag);
                last.is_doubtful = middle.is_doubtful;
                finer.push(middle);
            }
            finer.push(next);
        }
        Ok(finer)
    }
}

/// Whether it lies outside the `usual` range by so many times its width.
fn is_beyond(sample: &Sample, usual: Interval, widths: f64) -> bool {
    let wider = usual.padded(widths * usual.width());
    sample
        .heights()
        .is_some_and(|mut heights| heights.any(|height| !wider.contains(height)))
}

/// A stretch that breaks off far beyond the `usual` values meets a pole there. It is drawn only
/// until it leaves them, or the axis would show nothing else.
fn short_of_poles(stretch: &[Sample], usual: Interval, range: Interval) -> &[Sample] {
    let is_pole = |end: &Sample| !range.ends().contains(&end.x) && is_beyond(end, usual, POLE);
    let is_usual = |sample: &Sample| !is_beyond(sample, usual, 0.25);

    let last = stretch.len() - 1;
    let start = stretch
        .iter()
        .position(is_usual)
        .filter(|_| is_pole(&stretch[0]))
        .unwrap_or(0);
    let end = stretch
        .iter()
        .rposition(is_usual)
        .filter(|_| is_pole(&stretch[last]))
        .unwrap_or(last);
    &stretch[start.min(end.saturating_sub(1))..=end.max(1)]
}

/// Over `range`, from steps that are even on its axis. The values that are `shown`, if a script
/// limits those, set how finely.
pub fn graph(
    call: &mut Invocation<'_>,
    function: &Callable,
    range: Interval,
    shown: Option<Interval>,
    is_logarithmic: [bool; 2],
) -> Result<Graph> {
    let mut sampler = Sampler {
        call,
        function,
        length: None,
        first_failure: None,
    };
    let first = places(range, is_logarithmic[0])
        .into_iter()
        .map(|x| sampler.at(x));
    let mut samples: Vec<Sample> = first.collect::<Result<_>>()?;
    let Some(usual) = usual_range(&samples) else {
        return Err(sampler
            .first_failure
            .map_or_else(|| fault!("it has no values"), |(_, fault)| fault));
    };

    let usual = shown.unwrap_or(usual);

    let mut halvings = 0;
    while halvings < HALVINGS && 2 * samples.len() < MOST_SAMPLES {
        samples = sampler.halved(samples, SAG * usual.width())?;
        halvings += 1;
    }

    samples.dedup_by_key(|sample| sample.x);

    let is_joined = |a: &Sample, b: &Sample| {
        let is_jump =
            |step: f64| halvings == HALVINGS && a.is_doubtful && step > JUMP * usual.width();
        a.distance_from([b, b]).is_some_and(|step| !is_jump(step))
    };
    let stretches: Vec<&[Sample]> = samples
        .chunk_by(is_joined)
        .filter(|run| run.len() > 1)
        .collect();
    if stretches.is_empty() {
        fail!(
            "`{}` has values only at single places here",
            function.name()
        );
    }
    if let Some((x, fault)) = sampler.first_failure.filter(|_| has_blank(&samples, range)) {
        let warning = fault!(
            "the graph is blank where there is no value, as at {}: {}",
            Num(x),
            fault.message
        );
        sampler.call.warnings.push(warning.blame("subject"));
    }

    let stretches: Vec<&[Sample]> = match shown.is_some() || is_logarithmic[1] {
        true => stretches,
        false => {
            // Beside a pole even the shortest steps are jumps, and leave crumbs far out.
            let is_seen = |run: &&[Sample]| run.iter().any(|own| !is_beyond(own, usual, POLE));
            stretches
                .into_iter()
                .filter(is_seen)
                .map(|run| short_of_poles(run, usual, range))
                .collect()
        }
    };
    let length = sampler.length.flatten();
    let of_value = |index: usize| stretches.iter().map(|run| curve(run, index)).collect();
    Ok(Graph {
        curves: (0..length.unwrap_or(1))
            .map(of_value)
            .collect::<Result<_>>()?,
        has_curved_sides: samples
            .iter()
            .flat_map(|own| &own.numbers)
            .any(|own| own.sides.is_some()),
    })
}

fn places(range: Interval, is_logarithmic: bool) -> Vec<f64> {
    if is_logarithmic && range.low > 0.0 {
        let powers = linspace(range.low.ln(), range.high.ln(), FIRST_SAMPLES);
        return powers
            .into_iter()
            .map(|power| range.clamp(power.exp()))
            .collect();
    }
    linspace(range.low, range.high, FIRST_SAMPLES)
}

/// That of the values, without the few that a pole throws far. It is not empty.
fn usual_range(samples: &[Sample]) -> Option<Interval> {
    let mut heights: Vec<f64> = samples
        .iter()
        .filter_map(Sample::heights)
        .flatten()
        .collect();
    heights.sort_by(f64::total_cmp);
    let whole = Interval::new(*heights.first()?, *heights.last()?);
    let spared = heights.len() / 30;
    let usual = Interval::new(heights[spared], heights[heights.len() - 1 - spared]);

    let is_telling = |range: &Interval| range.width() > 1e-9 * whole.magnitude();
    let range = [usual, whole].into_iter().find(is_telling);
    Some(range.unwrap_or(whole.padded(whole.magnitude().max(1.0))))
}

/// Whether values are missing over more than single places, such as that of 1 / 0.
fn has_blank(samples: &[Sample], range: Interval) -> bool {
    let blanks = samples
        .array_windows()
        .filter(|[a, b]| a.numbers.is_none() && b.numbers.is_none());
    blanks.map(|[a, b]| b.x - a.x).sum::<f64>() > 1e-3 * range.width()
}

/// The polyline through one of the numbers of each sample.
fn curve(samples: &[Sample], index: usize) -> Result<Shape> {
    let point = |sample: &Sample| {
        let y = sample.numbers.iter().map(|numbers| numbers.item(index));
        let coordinates = Vec::from_iter([Item::crisp_from(&[sample.x])].into_iter().chain(y));
        Item::from_coordinates(&coordinates).map(Value::from)
    };
    let points = list::packed(&list::collect(samples.iter().map(point))?, Element::Point)?;

    let places: Vec<f64> = samples.iter().map(|sample| sample.x).collect();
    let axis = Axis::crisp(Basis::new(1, knots::clamped(&places, 1))?);
    let spline = Spline::new(vec![axis], points, None)?;
    Ok(Shape::new(spline, Provenance::Built).with_graph(true))
}
