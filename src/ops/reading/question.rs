//! Asking a shape for numbers, under whichever reading it has.

use super::answers::{flatten, numbers_of};
use super::glance;
use super::plan::{Plan, Repeats, TOO_MANY};
use super::study::{Ask, Study, band_is_no_density};
use crate::base::Result;
use crate::eval::builtin::{Builtin, Compute};
use crate::eval::{Invocation, Value};
use crate::fuzzy::Reading;
use crate::model::Shape;
use crate::model::enclose::{self, Fidelity};
use std::sync::Arc;

pub(super) const ONLY_A_BOUND: &str =
    "the shape has too many numbers to search, so this range is a bound, which may be wider";

/// The answer under a reading if a formula gives it.
pub type Shortcut = fn(&mut Invocation<'_>, Reading) -> Result<Option<Value>>;

#[derive(Clone, Copy)]
pub struct Question {
    /// Track by track, and so also for one crisp shape.
    pub answer: Compute,
    /// The same with less care, for the trials of a search.
    pub rough: Option<Compute>,
    pub shortcut: Shortcut,
    /// Whether a band's own answer holds the range, for a shape that is too large to search.
    pub is_bounded_by_band: bool,
    /// Whether a script is told if the tracks hide most of the range.
    pub is_checked: bool,
}

impl Question {
    pub const fn measure(answer: Compute) -> Self {
        Self {
            answer,
            rough: None,
            shortcut: |_, _| Ok(None),
            is_bounded_by_band: false,
            is_checked: true,
        }
    }

    pub const fn with_shortcut(self, shortcut: Shortcut) -> Self {
        Self { shortcut, ..self }
    }

    pub const fn bounded_by_band(self) -> Self {
        Self {
            is_bounded_by_band: true,
            ..self
        }
    }

    pub const fn with_rough(self, rough: Compute) -> Self {
        Self {
            rough: Some(rough),
            ..self
        }
    }

    pub const fn unchecked(self) -> Self {
        Self {
            is_checked: false,
            ..self
        }
    }
}

pub fn ask(call: &mut Invocation<'_>, question: Question) -> Result<Value> {
    let reading = match call.reading()? {
        Some(Reading::Tracks) => return (question.answer)(call)?.finite(),
        Some(reading) => reading,
        None => {
            let answer = (question.answer)(call)?.finite()?;
            if question.is_checked {
                glance::warn_of_hidden_range(call, question, &answer);
            }
            return Ok(answer);
        }
    };
    if let Some(answer) = (question.shortcut)(call, reading)? {
        return answer.finite();
    }

    if reading != Reading::Envelope
        && call
            .shape()
            .is_ok_and(|shape| shape.provenance.is_fitted_survey())
    {
        return Err(band_is_no_density());
    }

    let plan = match Plan::new(call.arguments(), Repeats::One, reading) {
        Err(fault) if fault.blamed == Some(TOO_MANY) && question.is_bounded_by_band => {
            let bound = on_bands(
                call,
                reading,
                Fidelity::Bound,
                |_| Ok(true),
                question.answer,
            )?
            .ok_or(fault)?;
            call.host.note(ONLY_A_BOUND);
            return bound.finite();
        }
        plan => plan?,
    };

    let crisp = call
        .with_arguments(&plan.arguments_at(&plan.centre())?, question.answer)?
        .finite()?;
    if plan.free().len() == 0 {
        return Ok(crisp);
    }

    let rough = question
        .rough
        .map(|rough| asking(call.builtin(), rough, &crisp));
    let study = Study::new(
        plan,
        numbers_of(&crisp)?,
        asking(call.builtin(), question.answer, &crisp),
    );
    let findings = study.with_rough(rough).under(reading)?;
    findings.report(call);
    findings.answers.in_form_of(&crisp)?.finite()
}

/// The numbers of the answer, which is built like `pattern`.
pub(super) fn asking(builtin: &'static Builtin, answer: Compute, pattern: &Value) -> Box<Ask> {
    let pattern = pattern.clone();
    Box::new(move |arguments| {
        let mut numbers = Vec::new();
        let value = builtin.run_aside(Some(answer), arguments)?.finite()?;
        flatten(&value, &pattern, &mut numbers).map(|()| numbers)
    })
}

/// The band of a shape's envelope, if it needs no search and is at least so faithful.
pub fn band_for(
    shape: &Arc<Shape>,
    reading: Reading,
    least: Fidelity,
) -> Result<Option<Arc<Shape>>> {
    if reading != Reading::Envelope || enclose::fidelity(shape) < Some(least) {
        return Ok(None);
    }
    Ok(Some(match shape.band()? {
        _ if shape.boxed => shape.clone(),
        Some(band) if enclose::fidelity(shape) > Some(Fidelity::Bound) => band.clone(),
        _ => Arc::new(enclose::envelope(shape)?),
    }))
}

/// The `answer` for the bands of the call's shapes, if each has one that `suits`.
pub fn on_bands(
    call: &mut Invocation<'_>,
    reading: Reading,
    least: Fidelity,
    suits: impl Fn(&Shape) -> Result<bool>,
    answer: Compute,
) -> Result<Option<Value>> {
    let mut arguments = call.arguments().to_vec();
    for argument in arguments.iter_mut().flatten() {
        if let Value::Shape(shape) = argument {
            match band_for(shape, reading, least)? {
                Some(band) if suits(&band)? => *shape = band,
                _ => return Ok(None),
            }
        }
    }
    if reading != Reading::Envelope {
        return Ok(None);
    }
    call.with_arguments(&arguments, answer).map(Some)
}
