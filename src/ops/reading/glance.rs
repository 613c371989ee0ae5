//! A quick look at the envelope, where a script has named no reading.

use super::answers::numbers_of;
use super::plan::{Plan, Repeats};
use super::question::{Question, asking};
use crate::base::number::format;
use crate::base::{Fault, Interval, Result, fault};
use crate::eval::fields::layout_of;
use crate::eval::{Invocation, Value};
use crate::fuzzy::{Array, Reading, Treatment, extension};
use std::time::{Duration, Instant};

/// Enough to move each of 64 numbers alone.
const MOST_EVALUATIONS: usize = 192;
/// The most that one check may take, if its evaluations are slow.
const MOST_TIME: Duration = Duration::from_millis(250);
/// A range below this share of the result's size is rounding, or the error of a rough measure.
const NOISE: f64 = 1e-6;

pub fn warn_of_hidden_range(call: &mut Invocation<'_>, question: Question, answer: &Value) {
    let has_free_numbers = |value: &Value| match value {
        Value::Shape(shape) => shape.layout().kind.is_fuzzy() && !shape.provenance.has_band(),
        other => layout_of(other).is_some_and(|layout| layout.kind.is_fuzzy()),
    };
    if !call.subject().is_ok_and(has_free_numbers) {
        return;
    }
    let Some(time) = call.host.time_to_check(call.span()) else {
        return;
    };

    // What stops the check is no fault of a script that did not ask for it.
    let started = Instant::now();
    let warning = hidden_range(call, question, answer, time.min(MOST_TIME));
    call.warnings.extend(warning.unwrap_or(None));
    call.host.checked(started.elapsed());
}

fn hidden_range(
    call: &Invocation<'_>,
    question: Question,
    answer: &Value,
    time: Duration,
) -> Result<Option<Fault>> {
    let plan = Plan::new(call.arguments(), Repeats::One, Reading::Envelope)?;
    let compute = question.rough.unwrap_or(question.answer);
    let centre = plan.centre();

    let started = Instant::now();
    let crisp = call
        .builtin()
        .run_aside(Some(compute), &plan.arguments_at(&centre)?)?;
    let affordable = time.div_duration_f64(started.elapsed()) as usize;
    if centre.is_empty() || affordable < 3 {
        return Ok(None);
    }

    let count = numbers_of(&crisp)?.len();
    let ask = asking(call.builtin(), compute, &crisp);
    let trial = |place: &[f64]| {
        let answers = plan
            .arguments_at(place)
            .and_then(|arguments| ask(&arguments));
        Ok(answers.unwrap_or_else(|_| vec![f64::NAN; count]))
    };
    let support = |unknown: &super::plan::Unknown| {
        Interval::spanning(unknown.number.tracks.row().iter().copied())
    };
    let sides: Vec<Interval> = plan.free().map(support).collect();
    let ranges = extension::glance(&trial, &sides, &centre, affordable.min(MOST_EVALUATIONS))?;

    let size = Interval::spanning(ranges.iter().flat_map(|range| range.ends())).magnitude();
    let widest = Interval::spanning(ranges.iter().map(|range| range.width())).high;
    let noise = (NOISE * widest).max(1e-3 * NOISE * size);
    let hides = |(own, range): &(Interval, Interval)| {
        range.width() > noise && own.width() < (0.5 - NOISE) * range.width()
    };

    Ok(spreads(answer).into_iter().zip(ranges).find(hides).map(|(own, range)| {
        let digits = 3 + (range.magnitude() / range.width()).log10().max(0.0) as usize;
        let [from, to, least, greatest] = [own.low, own.high, range.low, range.high].map(|end| format(end, digits));
        fault!(
            "the tracks hide most of the doubt in `{}`: they give {from} to {to}, but shapes \
             within the same limits give {least} to {greatest} or more",
            call.name();
            "put `envelope` before it for the whole range, or `confidence 0.95` for a likely one";
            "`tracks` keeps this result, without the warning"
        )
    }))
}

/// That of each coordinate of each item.
fn spreads(answer: &Value) -> Vec<Interval> {
    let items = match answer {
        Value::Array(array) => (**array).clone(),
        Value::Record(record) => {
            return record
                .fields
                .iter()
                .flat_map(|(_, field)| spreads(field))
                .collect();
        }
        other => match other.as_item() {
            Some(item) => Array::from(&item),
            None => return Vec::new(),
        },
    };
    let spread = |index: usize, axis: usize| {
        let number = Treatment::Coordinate(axis).item(&items.item(index));
        Interval::spanning(number.row().iter().copied())
    };
    let of_item = |index: usize| (0..items.layout.dim()).map(move |axis| spread(index, axis));
    (0..items.len()).flat_map(of_item).collect()
}
