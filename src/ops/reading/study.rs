//! Putting one crisp question to the many crisp values that a reading stands for.

use super::answers::Answers;
use super::construction::check_suits;
use super::plan::Plan;
use crate::base::{Fault, Interval, Num, Result, fault, work};
use crate::eval::{Invocation, Value};
use crate::fuzzy::extension::{self, Density, Effort, Extreme};
use crate::fuzzy::item::enclose;
use crate::fuzzy::{Array, Item, Kind, Layout, Reading};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// So many cuts are kept once they are found, since each answer of a result asks for the same.
const KEPT_CUTS: usize = 300;
/// With more answers than this, the extremes are not measured again in full.
const MOST_FINISHED: usize = 16;
/// A pole is this many times the crisp answer, and gone within this share of each side.
const DWARFED: f64 = 1e4;
const HAIR: f64 = 1e-5;

/// From crisp arguments to answers, of which NaN is one that does not exist.
pub type Ask = dyn Fn(&[Option<Value>]) -> Result<Vec<f64>> + Send + Sync;

pub struct Study {
    plan: Plan,
    ask: Box<Ask>,
    /// A quicker and less exact form of the question, for the many trials.
    rough: Option<Box<Ask>>,
    /// The answers for the crisp values.
    at_centre: Vec<f64>,
    effort: Effort,
    /// Whether values for which the question fails are passed over, and reported.
    is_lenient: bool,
    /// The answers whose quantiles must be precise. Any after them are counts, which jump.
    measured: usize,
}

/// The answers, and what a user should know of how they were found.
pub struct Findings {
    pub answers: Answers,
    /// For each answer, the share of the values that have none. A search can only tell that
    /// there are some, and gives 1.
    pub missing: Vec<f64>,
    /// Why the question fails for some values.
    refusal: Option<Fault>,
    is_settled: bool,
    has_pole: bool,
    notes: Vec<String>,
}

/// What went wrong in the trials.
#[derive(Default)]
struct Mishaps {
    refusal: Option<Fault>,
    missing: Vec<usize>,
    has_pole: bool,
}

fn lock(mishaps: &Mutex<Mishaps>) -> MutexGuard<'_, Mishaps> {
    mishaps.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Study {
    pub fn new(
        plan: Plan,
        at_centre: Vec<f64>,
        ask: impl Fn(&[Option<Value>]) -> Result<Vec<f64>> + Send + Sync + 'static,
    ) -> Self {
        Self {
            plan,
            ask: Box::new(ask),
            rough: None,
            measured: at_centre.len(),
            at_centre,
            effort: Effort::Frugal,
            is_lenient: true,
        }
    }

    pub(super) fn with_rough(self, rough: Option<Box<Ask>>) -> Self {
        Self { rough, ..self }
    }

    /// Marks a question whose last answer is a count.
    pub fn counting_last(self) -> Self {
        Self {
            measured: self.measured - 1,
            ..self
        }
    }

    /// Marks the study as one of a script's own function, whose errors are the script's.
    pub fn strict(self, effort: Effort) -> Self {
        Self {
            effort,
            is_lenient: false,
            ..self
        }
    }

    fn answers_at(&self, ask: &Ask, place: &[f64], mishaps: &Mutex<Mishaps>) -> Result<Vec<f64>> {
        let answers = self
            .plan
            .arguments_at(place)
            .and_then(|arguments| ask(&arguments));
        let is_whole = |answers: &Vec<f64>| answers.iter().all(|answer| !answer.is_nan());
        if !self.is_lenient || answers.as_ref().is_ok_and(is_whole) {
            return answers;
        }

        work::proceed()?;
        let mut mishaps = lock(mishaps);
        match &answers {
            Ok(answers) => {
                let absent = (0..answers.len()).filter(|&index| answers[index].is_nan());
                let new: Vec<usize> = absent
                    .filter(|index| !mishaps.missing.contains(index))
                    .collect();
                mishaps.missing.extend(new);
            }
            // Which of them is told must not depend on the order of the threads.
            Err(fault)
                if mishaps
                    .refusal
                    .as_ref()
                    .is_none_or(|known| fault.message < known.message) =>
            {
                mishaps.refusal = Some(fault.clone())
            }
            Err(_) => {}
        }
        Ok(answers.unwrap_or_else(|_| vec![f64::NAN; self.at_centre.len()]))
    }

    /// For each answer, what the full question gives at the centre beyond the rough one.
    fn corrections(&self) -> Result<Vec<f64>> {
        let Some(rough) = &self.rough else {
            return Ok(vec![0.0; self.at_centre.len()]);
        };
        let roughly = rough(&self.plan.arguments_at(&self.plan.centre())?)?;
        Ok(self
            .at_centre
            .iter()
            .zip(roughly)
            .map(|(full, rough)| full - rough)
            .collect())
    }

    /// The range of each answer over a box, and whether the search settled.
    fn ranges(
        &self,
        sides: &[Interval],
        mishaps: &Mutex<Mishaps>,
    ) -> Result<(Vec<Interval>, bool)> {
        let own = self
            .at_centre
            .iter()
            .map(|&answer| Interval::new(answer, answer));
        if sides.iter().all(|side| side.width() == 0.0) {
            return Ok((own.collect(), true));
        }

        let trial = |place: &[f64]| {
            self.answers_at(self.rough.as_ref().unwrap_or(&self.ask), place, mishaps)
        };
        let found = extension::extremes(&trial, sides, &self.plan.centre(), self.effort)?;
        if !self.is_lenient && self.has_pole(&found.each, sides, &trial)? {
            lock(mishaps).has_pole = true;
        }
        if self.rough.is_none() {
            return Ok((found.ranges().collect(), found.is_settled));
        }

        let corrections = self.corrections()?;
        let finished = |answer: usize, extreme: &Extreme| -> Result<f64> {
            let estimate = extreme.value + corrections[answer];
            if extreme.place.is_empty() || found.each.len() > MOST_FINISHED {
                return Ok(estimate);
            }
            let full = self.answers_at(&self.ask, &extreme.place, mishaps)?[answer];
            Ok(if full.is_nan() { estimate } else { full })
        };
        let range = |(answer, own): (usize, Interval)| {
            let [least, greatest] = &found.each[answer];
            let (least, greatest) =
                rayon::join(|| finished(answer, least), || finished(answer, greatest));
            Ok(own.including(least?).including(greatest?))
        };
        Ok((
            own.enumerate().map(range).collect::<Result<_>>()?,
            found.is_settled,
        ))
    }

    /// Whether an extreme dwarfs the crisp answer, and loses most of its size within a hair.
    fn has_pole(
        &self,
        extremes: &[[Extreme; 2]],
        sides: &[Interval],
        trial: &extension::Function<'_>,
    ) -> Result<bool> {
        for (answer, extreme) in extremes
            .iter()
            .flatten()
            .enumerate()
            .take(2 * MOST_FINISHED)
        {
            let (answer, size) = (answer / 2, extreme.value.abs());
            if extreme.place.is_empty() || size <= DWARFED * self.at_centre[answer].abs() {
                continue;
            }
            let beside = |shift: f64| {
                let moved =
                    |(value, side): (&f64, &Interval)| side.clamp(value + shift * side.width());
                let place: Vec<f64> = extreme.place.iter().zip(sides).map(moved).collect();
                trial(&place).map(|answers| answers[answer].abs() < size / 10.0)
            };
            if beside(HAIR)? && beside(-HAIR)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The answers' cuts at a level.
    fn cut(&self, alpha: f64, mishaps: &Mutex<Mishaps>) -> Result<(Array, bool)> {
        let layout = Layout::new(self.plan.kind()?, 1);
        let cuts = self
            .plan
            .free()
            .map(|unknown| Ok(unknown.number.cut_tracks(alpha)?.widened(layout)));
        let cuts: Vec<Item> = cuts.collect::<Result<_>>()?;

        let mut values = vec![0.0; self.at_centre.len() * layout.width()];
        let mut is_settled = true;
        for pair in layout.kind.pairs() {
            let side =
                |number: &Item| Interval::new(number.row()[pair.left], number.row()[pair.right]);
            let (ranges, settled) =
                self.ranges(&cuts.iter().map(side).collect::<Vec<_>>(), mishaps)?;
            for (tracks, range) in values.chunks_exact_mut(layout.width()).zip(ranges) {
                [tracks[pair.left], tracks[pair.right]] = range.ends();
            }
            is_settled &= settled;
        }
        values.chunks_exact_mut(layout.width()).for_each(enclose);
        Ok((Array::list(layout, values), is_settled))
    }

    /// The range of each answer when one number alone runs over its support.
    pub fn ranges_by(&self, number: usize) -> Result<Vec<Interval>> {
        let side = |(index, unknown): (usize, &super::plan::Unknown)| {
            let tracks = unknown.number.tracks.clone();
            if index == number {
                Interval::spanning(tracks.row().iter().copied())
            } else {
                Interval::spanning([tracks.crisp()[0]])
            }
        };
        let sides: Vec<Interval> = self.plan.free().enumerate().map(side).collect();
        Ok(self.ranges(&sides, &Mutex::default())?.0)
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The findings under `envelope` or `confidence`.
    pub fn under(self, reading: Reading) -> Result<Findings> {
        let notes = Vec::from_iter(self.plan.note.clone());
        match reading {
            Reading::Confidence(share) => self.confidence(share, notes),
            _ => self.envelope(notes),
        }
    }

    fn envelope(self, notes: Vec<String>) -> Result<Findings> {
        let mishaps = Mutex::<Mishaps>::default();
        let (numbers, is_settled) = self.cut(0.0, &mishaps)?;
        let mishaps = mishaps.into_inner().unwrap_or_default();
        let is_missing = |answer: usize| f64::from(u8::from(mishaps.missing.contains(&answer)));
        let missing = (0..numbers.len()).map(is_missing).collect();

        // A cut is a search of its own, so it waits until it is asked for.
        let known = Mutex::new(HashMap::from([(0, numbers.clone())]));
        let cuts = move |alpha: f64| {
            if let Some(cut) = known
                .lock()
                .ok()
                .and_then(|known| known.get(&alpha.to_bits()).cloned())
            {
                return Ok(cut);
            }
            let (cut, _) = self.cut(alpha, &Mutex::default())?;
            if let Some(mut known) = known.lock().ok().filter(|known| known.len() < KEPT_CUTS) {
                known.insert(alpha.to_bits(), cut.clone());
            }
            Ok(cut)
        };

        Ok(Findings {
            answers: Answers {
                numbers,
                cuts: Some(Arc::new(cuts)),
            },
            missing,
            refusal: mishaps.refusal,
            has_pole: mishaps.has_pole,
            is_settled,
            notes,
        })
    }

    fn confidence(self, share: f64, mut notes: Vec<String>) -> Result<Findings> {
        if self.plan.has_band {
            return Err(band_is_no_density());
        }
        let mut densities = Vec::new();
        for unknown in self.plan.free() {
            check_suits(unknown.number.tracks.layout, Reading::Confidence(share))?;
            densities.push(if unknown.is_normal {
                Density::Normal
            } else {
                Density::of(&unknown.number)?
            });
        }

        let mishaps = Mutex::<Mishaps>::default();
        let trial = |place: &[f64]| {
            self.answers_at(self.rough.as_ref().unwrap_or(&self.ask), place, &mishaps)
        };
        let found = extension::quantiles(
            &trial,
            &densities,
            &self.plan.centre(),
            share,
            self.measured,
        )?;

        let mut values = Vec::new();
        for (answer, correction) in self.corrections()?.into_iter().enumerate() {
            let crisp = self.at_centre[answer];
            let ends = found.intervals[answer].ends().map(|end| {
                if end.is_nan() {
                    crisp
                } else {
                    end + correction
                }
            });
            let interval = Interval::spanning(ends);

            let is_inside = interval.padded(1e-9 * interval.magnitude()).contains(crisp);
            let middle = if is_inside {
                crisp
            } else {
                found.medians[answer] + correction
            };
            if !is_inside && self.at_centre.len() == 1 {
                notes.push(format!(
                    "the crisp answer, {}, lies outside the interval, so the middle given is the median",
                    Num(crisp)
                ));
            }
            values.extend([interval.low.min(middle), middle, interval.high.max(middle)]);
        }

        Ok(Findings {
            answers: Answers {
                numbers: Array::list(Layout::new(Kind::TYPE1, 1), values),
                cuts: None,
            },
            missing: found.missing,
            refusal: mishaps.into_inner().unwrap_or_default().refusal,
            is_settled: found.is_settled,
            has_pole: false,
            notes,
        })
    }
}

pub(super) fn band_is_no_density() -> Fault {
    fault!(
        "under `confidence`, a survey answers only `volume` and `area`, and a band that has lost its fit nothing";
        "its tracks already are a band for new readings: ask it without `confidence`, or fit `.data` again"
    )
}

impl Findings {
    pub fn report(&self, call: &mut Invocation<'_>) {
        for note in &self.notes {
            call.host.note(note);
        }
        if let Some(refusal) = &self.refusal {
            call.warnings.push(fault!(
                "for some of the crisp shapes, `{}` has no answer: {}", call.name(), refusal.message;
                "the range leaves those out, or may be too wide for them"
            ));
        }
        if self.has_pole {
            call.warnings.push(fault!(
                "the function seems to have a pole within these spreads, so its range has no end";
                "this result is only as far as the search came; `cut` the arguments to stay clear of it"
            ));
        }
        if !self.is_settled {
            call.warnings.push(fault!(
                "`{}` stopped before its result had settled, so its spread may be too narrow", call.name();
                "ask for fewer numbers at once, or for a share that is less extreme"
            ));
        }
    }
}
