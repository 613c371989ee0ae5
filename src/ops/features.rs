//! Where a curve meets a level, and where it turns.

use super::heights::{EXTRAPOLATE, warn_of_limits};
use super::reading::{Findings, Plan, Question, Repeats, Study, TOO_MANY, ask, band_for};
use crate::base::number::format;
use crate::base::words::listed;
use crate::base::{Fault, Interval, Result, fault};
use crate::eval::builtin::{Builtin, Compute, Parameter, Run, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::{Array, Curved, Item, Reading, Treatment};
use crate::model::crossings::{self, Feature, Relief, require_plane};
use crate::model::enclose::Fidelity;
use crate::model::features::Landmarks;
use crate::model::inverse::Inverse;
use crate::model::{Form, Shape, inverse, prolong};
use std::sync::Arc;

const CURVE: Parameter = subject("curve", Type::CURVE);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "crossings",
        summary: "Every x at which the crisp track of a 2D curve meets a level, ascending. A \
            stretch along the level gives its two ends. `inverse` gives their spreads too.",
        parameters: &[CURVE, required("level", Type::NUMBER, "the value of y")],
        example: "print [(0, 0), (1, 2), (2, 0)] |> bezier |> crossings 0.75",
        run: Run::Heeding(|call| {
            let found = crossings::crossings(call.shape()?, call.number("level")?)?;
            Ok(Array::numbers(found).into())
        }),
    },
    Builtin {
        name: "inverse",
        summary: "Each x at which a 2D curve has a height, ascending, with its spread. On tracks \
            or a band, that spans the x where the band holds the height. It warns of a crossing \
            that only some of the curves have.",
        parameters: &[
            CURVE,
            required("y", Type::FUZZY_NUMBER, "the height, which may be fuzzy"),
            EXTRAPOLATE,
        ],
        example: "print [(0, 0 +/- 1), (10, 20 +/- 1)] |> bezier |> inverse 13",
        run: Run::Heeding(|call| checked(call, inverse)),
    },
    Builtin {
        name: "peaks",
        summary: "The inner maxima of y on a 2D curve, as points by ascending x. It warns of a \
            peak that only some of the curves have.",
        parameters: &[CURVE],
        example: "print [(0, 0), (1, 2 +/- 0.5), (2, 0)] |> bezier |> peaks",
        run: Run::Heeding(|call| checked(call, |call| turns(call, 1, "peak"))),
    },
    Builtin {
        name: "troughs",
        summary: "The inner minima, as `peaks` gives the maxima.",
        parameters: &[CURVE],
        example: "print [(0, 0), (1, -2), (2, 0)] |> bezier |> troughs",
        run: Run::Heeding(|call| checked(call, |call| turns(call, -1, "trough"))),
    },
];

/// These heed a reading themselves, and leave only the check of the tracks to [`ask`].
fn checked(call: &mut Invocation<'_>, answer: Compute) -> Result<Value> {
    match call.reading()? {
        None => ask(call, Question::measure(answer)),
        Some(_) => answer(call),
    }
}

fn curve<'a>(call: &Invocation<'a>) -> Result<(&'a Arc<Shape>, Form)> {
    let Value::Shape(curve) = call.subject()? else {
        return Err(call.missing("curve"));
    };
    require_plane(curve, &format!("the answers of `{}`", call.name()))?;
    Ok((curve, curve.form.treated(&Treatment::Crisp)?))
}

/// The curve, prolonged toward the heights that it is to `reach`.
fn reaching(curve: &Arc<Shape>, reach: Option<Interval>) -> Result<Arc<Shape>> {
    reach.map_or(Ok(curve.clone()), |heights| {
        prolong::toward(curve, heights).map(Arc::new)
    })
}

fn inverse(call: &mut Invocation<'_>) -> Result<Value> {
    let (curve, _) = curve(call)?;
    let y = call.curved("y")?;
    warn_of_limits(call, &y.tracks.clone().into())?;
    let reach = call
        .flag("extrapolate")?
        .then(|| Interval::spanning(y.tracks.row().iter().copied()));
    let whole = reaching(curve, reach)?;
    let landmarks =
        Landmarks::of_crossings(&whole.form.treated(&Treatment::Crisp)?, y.tracks.crisp()[0])?;

    let reading = call
        .reading()?
        .filter(|&reading| reading != Reading::Tracks);
    let band = match reading {
        None => Some(whole),
        Some(_) if reach.is_some() => None,
        Some(reading) => band_for(curve, reading, Fidelity::Exact)?,
    };
    let Some(band) = band else {
        return inverse_by_study(call, &landmarks, reach);
    };

    // Where two crossings share one stretch of a band, each curve keeps them apart.
    let found = inverse::inverse(&band, &y.tracks, &landmarks.all)?;
    let is_shared = |pair: &[Item]| pair[0].row()[0] == pair[1].row()[0];
    if reading.is_some() && !curve.provenance.has_band() && found.each.windows(2).any(is_shared) {
        match inverse_by_study(call, &landmarks, reach) {
            Err(fault) if fault.blamed == Some(TOO_MANY) => {}
            answer => return answer,
        }
    }
    inverse_of_band(call, band, y, landmarks, &found)
}

fn inverse_of_band(
    call: &mut Invocation<'_>,
    band: Arc<Shape>,
    y: Curved,
    landmarks: Landmarks,
    found: &Inverse,
) -> Result<Value> {
    let partial = found.partial.iter().map(|&x| (x, 1.0));
    call.warnings.extend(only_some("crossing", partial));
    if !found.others.is_empty() {
        let runs = found
            .others
            .iter()
            .map(|run| format!("{} to {}", format(run.low, 6), format(run.high, 6)));
        call.warnings.push(fault!(
            "only some of the curves also reach this height at x from {}", first_few(runs.collect());
            "the list holds the crossings of the crisp curve"
        ));
    }

    let calendar = band.crs.clone().filter(|crs| !crs.is_map());
    let order = landmarks.by_x(|_| true);
    let shared = Arc::new((band, y, landmarks));
    list::collect(order.into_iter().map(|index| {
        let (shared, dated) = (shared.clone(), calendar.clone());
        let cut = move |alpha: f64| {
            let (band, y, landmarks) = &*shared;
            let cut = inverse::inverse(
                &band.treated(&Treatment::Cut(alpha))?,
                &y.cut_tracks(alpha)?,
                &landmarks.all,
            )?;
            Ok(cut.each[index].clone().with_crs(dated.clone()))
        };
        Ok(Curved::new(
            found.each[index].clone().with_crs(calendar.clone()),
            20,
            cut,
        ))
    }))
}

/// The answers are the x of each crossing, and then how many there are in all.
fn inverse_by_study(
    call: &mut Invocation<'_>,
    landmarks: &Landmarks,
    reach: Option<Interval>,
) -> Result<Value> {
    let landmarks = landmarks.clone();
    let order = landmarks.by_x(|_| true);
    let places: Vec<f64> = order
        .iter()
        .map(|&index| landmarks.all[index].point[0])
        .collect();

    let findings = study(
        call,
        places.clone(),
        places.len(),
        move |curve, arguments| {
            let level = arguments[1]
                .as_ref()
                .and_then(Value::as_crisp_number)
                .unwrap_or(f64::NAN);
            let own = Relief::new(&reaching(curve, reach)?.form)?.crossings(level)?;
            let x = |&index: &usize| {
                landmarks
                    .like(index, &own, |_, distance| distance)
                    .map_or(f64::NAN, |like| like.point[0])
            };
            Ok(order.iter().map(x).chain([own.len() as f64]).collect())
        },
    )?;

    report(call, &findings, "crossing", &places, 1)?;
    let calendar = call.shape()?.crs.clone().filter(|crs| !crs.is_map());
    list::collect(
        (0..places.len()).map(|index| findings.answers.curved(index, 1, calendar.clone())),
    )
}

fn turns(call: &mut Invocation<'_>, sense: i8, noun: &str) -> Result<Value> {
    let (curve, crisp) = curve(call)?;
    let landmarks = Landmarks::of_turns(&crisp)?;
    let order = landmarks.by_x(|turn| turn.sense == sense);
    let crisp: Vec<[f64; 2]> = order
        .iter()
        .map(|&index| landmarks.all[index].point)
        .collect();
    let places: Vec<f64> = crisp.iter().map(|&[x, _]| x).collect();

    // The x and y of each turn of a crisp curve, and then how many it has in all.
    let of_curve = move |curve: &Form| {
        let own = Relief::new(curve)?.turns()?;
        let point = |&index: &usize| {
            landmarks
                .like_turn(index, &own)
                .map_or([f64::NAN; 2], |turn| turn.point)
        };
        let count = own
            .iter()
            .filter(|turn: &&Feature| turn.sense == sense)
            .count();
        Ok(order
            .iter()
            .flat_map(point)
            .chain([count as f64])
            .collect::<Vec<f64>>())
    };

    if curve.is_uncertain()
        && matches!(
            call.reading()?,
            Some(Reading::Envelope | Reading::Confidence(_))
        )
    {
        let findings = study(call, crisp.concat(), places.len(), move |curve, _| {
            of_curve(&curve.form)
        })?;
        report(call, &findings, noun, &places, 2)?;
        return list::collect(
            (0..places.len()).map(|index| findings.answers.curved(2 * index, 2, curve.crs.clone())),
        );
    }

    let tracks = curve.form.tracks()?;
    let tracks: Vec<Vec<f64>> = tracks.iter().map(of_curve).collect::<Result<_>>()?;
    let is_partial = |&index: &usize| tracks.iter().any(|track| track[2 * index].is_nan());
    let partial = (0..places.len())
        .filter(is_partial)
        .map(|index| (places[index], 1.0));
    call.warnings.extend(only_some(noun, partial));
    if tracks
        .iter()
        .any(|track| track[2 * places.len()] > places.len() as f64)
    {
        call.warnings.push(some_have_more(noun));
    }

    let layout = curve
        .layout()
        .with_kind(curve.layout().kind.without_grades());
    list::collect((0..places.len()).map(|index| {
        let own = |track: &Vec<f64>| match [track[2 * index], track[2 * index + 1]] {
            [x, _] if x.is_nan() => crisp[index],
            point => point,
        };
        let row: Vec<f64> = tracks.iter().flat_map(own).collect();
        Ok(Item::new(layout, &row).with_crs(curve.crs.clone()))
    }))
}

/// `ask` gives the `crisp` answers for another curve, and then its `count` of features.
fn study(
    call: &Invocation<'_>,
    mut crisp: Vec<f64>,
    count: usize,
    ask: impl Fn(&Arc<Shape>, &[Option<Value>]) -> Result<Vec<f64>> + Send + Sync + 'static,
) -> Result<Findings> {
    crisp.push(count as f64);
    let of_arguments = move |arguments: &[Option<Value>]| match &arguments[0] {
        Some(Value::Shape(curve)) => ask(curve, arguments),
        _ => Err(fault!("there is no curve")),
    };
    let reading = call.reading()?.unwrap_or(Reading::Envelope);
    let plan = Plan::new(call.arguments(), Repeats::One, reading)?;
    Study::new(plan, crisp, of_arguments)
        .counting_last()
        .under(reading)
}

/// Each feature at one of `places` has `dim` answers.
fn report(
    call: &mut Invocation<'_>,
    findings: &Findings,
    noun: &str,
    places: &[f64],
    dim: usize,
) -> Result<()> {
    findings.report(call);

    // A few draws that lack it change no interval.
    let negligible = match call.reading()? {
        Some(Reading::Confidence(share)) => (1.0 - share) / 10.0,
        _ => 0.0,
    };
    let missing = places
        .iter()
        .enumerate()
        .map(|(index, &x)| (x, findings.missing[index * dim]));
    call.warnings.extend(only_some(
        noun,
        missing.filter(|&(_, share)| share > negligible),
    ));

    let counts = findings.answers.numbers.row(places.len() * dim);
    if counts[counts.len() - 1] >= places.len() as f64 + 0.5 {
        call.warnings.push(some_have_more(noun));
    }
    Ok(())
}

/// From the x of each feature, with the share of the curves that lack it, or 1 if that is unknown.
fn only_some(noun: &str, partial: impl Iterator<Item = (f64, f64)>) -> Option<Fault> {
    let place = |(x, lacking): (f64, f64)| match lacking {
        1.0 => format(x, 6),
        _ => format!(
            "{} ({}% of them)",
            format(x, 6),
            format(100.0 * (1.0 - lacking), 3)
        ),
    };
    let places: Vec<String> = partial.map(place).collect();
    (!places.is_empty()).then(|| {
        fault!(
            "only some of the curves have the {noun} near x = {}", first_few(places);
            "its spread is that of the curves that have it"
        )
    })
}

fn first_few(mut items: Vec<String>) -> String {
    if items.len() > 4 {
        let more = items.drain(3..).len();
        items.push(format!("{more} more"));
    }
    listed(items, "and")
}

fn some_have_more(noun: &str) -> Fault {
    fault!(
        "some of the curves have a {noun} that the crisp curve lacks";
        "the list holds those of the crisp curve"
    )
}
