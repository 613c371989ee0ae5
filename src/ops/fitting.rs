//! From noisy points to a curve or a surface that need not meet them.

use super::constructors::{CLOSED, DEGREE, KNOTS_U, KNOTS_V, PARAMS, POINTS, axis_options};
use super::reading::build;
use crate::base::number::format;
use crate::base::sorting::SortByNumber;
use crate::base::words::counted;
use crate::base::{Interval, Num, Result, fault};
use crate::eval::builtin::{Builtin, Run, named};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::{Array, Kind};
use crate::model::params::Params;
use crate::model::precision::{self, Errors};
use crate::model::regression::Fit;
use crate::model::{AxisOptions, fit, grades, order, robust};
use crate::regression::{Limits, Trend};
use crate::survey::series;

pub const BUILTINS: &[Builtin] = &[Builtin {
    name: "fit",
    summary: "The least-squares curve of a list, or surface of a grid; the ends are not \
            pinned. Without `knots`, `count` or `tolerance`, the data choose the \
            smoothness. A curve has `.noise`, `.freedom` and `.smooth`, and `confidence` asks about \
            the true one.",
    parameters: &[
        POINTS,
        DEGREE,
        PARAMS,
        named("knots", Type::NUMBER_LIST, "the knots to fit on"),
        KNOTS_U,
        KNOTS_V,
        named(
            "count",
            Type::PAIR,
            "the number of control points; knots are placed so that every span has data",
        ),
        named(
            "tolerance",
            Type::NUMBER,
            "use few control points, but miss no point by more than this",
        ),
        named(
            "smooth",
            Type::NUMBER,
            "a curve's strength of smoothing; `.smooth` gives that of the automatic fit",
        ),
        named(
            "errors",
            Type::TEXT.or(Type::NUMBERS),
            "each point's standard error, or \"spread\" for half of its own error bar",
        )
        .one_of(&["spread"]),
        named(
            "robust",
            Type::BOOL,
            "leave lone wild points out of a curve; `.rejected` lists them",
        )
        .or_bool(false),
        named(
            "coverage",
            Type::NUMBER,
            "with params=\"x\", make the tracks a band that holds this share of unseen points, \
                 and their own spread",
        ),
        CLOSED,
        named(
            "monotone",
            Type::BOOL,
            "y(x) only rises or only falls, as suits the data",
        )
        .or_bool(false),
        named(
            "limits",
            Type::CRISP_POINT,
            "(low, high): y(x) stays between these",
        ),
        named(
            "period",
            Type::NUMBER,
            "y(x) repeats after this; x wraps, in the data and in questions",
        ),
        named(
            "correlated",
            Type::BOOL,
            "the noise wanders: each reading carries on part of the one before's",
        )
        .or_bool(false),
    ],
    example: "print [(0, 0), (1, 1), (1, 3), (2, 4)] |> fit params=\"x\" degree=1 count=2 \
            |> at 1",
    run: Run::Heeding(|call| build(call, fitted)),
}];

/// Options that do not go together, with the reason.
const CLASHES: [(&str, &str, &str); 5] = [
    (
        "robust",
        "tolerance",
        "`tolerance` answers for every point, but `robust` leaves some out",
    ),
    (
        "correlated",
        "tolerance",
        "`tolerance` answers for every point, whatever its noise",
    ),
    (
        "monotone",
        "period",
        "a curve that repeats cannot only rise or only fall",
    ),
    (
        "correlated",
        "period",
        "`period` mixes the cycles, and so parts the readings whose noise is correlated",
    ),
    (
        "closed",
        "period",
        "a function of x cannot be closed, and `period` makes it repeat",
    ),
];

/// Whether an option is given, and not as false.
fn is_asked(call: &Invocation<'_>, name: &str) -> bool {
    call.given(name)
        .is_some_and(|value| !matches!(value, Value::Bool(false)))
}

/// Refuses more than one way of saying how closely to fit.
fn check_one_closeness(call: &Invocation<'_>) -> Result<()> {
    let knots = ["knots", "knots_u", "knots_v"]
        .into_iter()
        .find(|name| call.has(name));
    let others = ["count", "tolerance", "smooth"]
        .into_iter()
        .filter(|name| call.has(name));
    let ways: Vec<&'static str> = knots.into_iter().chain(others).collect();

    if let [first, second, ..] = ways[..] {
        let fault =
            fault!("`{first}` and `{second}` both say how closely to fit"; "keep one of them");
        return Err(fault.blame(second));
    }
    Ok(())
}

/// Refuses options where they do not apply.
fn check_options(call: &Invocation<'_>, points: &Array, options: &[AxisOptions]) -> Result<()> {
    for (name, other, reason) in CLASHES {
        if is_asked(call, name) && is_asked(call, other) {
            return Err(fault!("{reason}"; "keep one of them").blame(name));
        }
    }

    let first_asked =
        |names: &[&'static str]| names.iter().copied().find(|name| is_asked(call, name));
    let of_curves = [
        "errors",
        "smooth",
        "robust",
        "monotone",
        "limits",
        "period",
        "correlated",
    ];
    if let Some(name) = first_asked(&of_curves).filter(|_| points.columns.is_some()) {
        return Err(fault!("`{name}` belongs to a curve, but a grid makes a surface").blame(name));
    }
    let is_graph = options[0].params == Params::X && points.layout.dim() == 2;
    if let Some(name) = first_asked(&["monotone", "limits", "period"]).filter(|_| !is_graph) {
        let fault =
            fault!("`{name}` needs y as a function of x"; "give 2D points, and params=\"x\"");
        return Err(fault.blame(name));
    }
    Ok(())
}

fn errors(call: &Invocation<'_>, points: &Array) -> Result<Option<Errors>> {
    match call.given("errors") {
        None => Ok(None),
        Some(Value::Text(_)) => precision::of_spreads(points).map(Some),
        Some(_) => precision::of_errors(&call.plain_numbers("errors")?, points.len()).map(Some),
    }
}

fn limits(call: &Invocation<'_>, points: &Array) -> Result<Limits> {
    let mut limits = Limits::NONE;
    if let Some(pair) = call.maybe("limits", Invocation::item)? {
        match *pair.row() {
            [low, high] if low < high && pair.layout.kind == Kind::CRISP => {
                limits.heights = Interval::new(low, high)
            }
            _ => {
                return Err(
                    fault!("`limits` are a low height and a higher one"; "as in limits=(0, 1)")
                        .blame("limits"),
                );
            }
        }
    }

    if call.flag("monotone")? {
        let mut places: Vec<[f64; 2]> = (0..points.len()).map(|i| points.place(i)).collect();
        places.sort_by_number(|own| own[0]);
        limits.trend = Some(Trend::of(
            &places.iter().map(|&[_, y]| y).collect::<Vec<f64>>(),
        ));
    }
    Ok(limits)
}

fn fitted(call: &mut Invocation<'_>) -> Result<Value> {
    let mut points = call.points("points")?;
    check_one_closeness(call)?;
    let mut options = axis_options(call, &points)?;
    let tolerance = call.maybe("tolerance", Invocation::positive)?;
    let coverage = call.maybe("coverage", Invocation::share)?;
    check_options(call, &points, &options)?;

    let mut period = None;
    if let Some(length) = call
        .maybe("period", Invocation::positive)?
        .filter(|_| !points.is_empty())
    {
        let (folded, cycle) =
            order::folded(&points, length).map_err(|fault| fault.blame("period"))?;
        (points, period, options[0].closed) = (folded, Some(cycle), true);
    }
    let errors = errors(call, &points).map_err(|fault| fault.blame("errors"))?;
    let request = fit::Request {
        tolerance,
        smooth: call.maybe("smooth", Invocation::positive)?,
        stated_noise: errors.as_ref().map(|errors| errors.unit),
        precisions: errors.map(|errors| errors.precisions),
        limits: limits(call, &points)?,
        is_correlated: call.flag("correlated")?,
        period,
    };

    if request.precisions.is_none() && coverage.is_none() && tolerance.is_none() {
        call.warnings.extend(precision::ignored_bars(&points));
    }
    if !options[0].closed && !matches!(options[0].params, Params::X | Params::Given(_)) {
        call.warnings.extend(order::shuffled(&points));
    }
    let shape = match call.flag("robust")? {
        true => robust::fit(&points, &options, &request)?,
        false => fit::fit(&points, &options, &request)?,
    };
    if let Some(fit) = shape.provenance.fit() {
        report(call, fit)?;
    }

    let Some(coverage) = coverage else {
        grades::warn_of_overshoot(&shape, &mut call.warnings);
        return Ok(shape.into());
    };
    let are_bars_noise = matches!(call.given("errors"), Some(Value::Text(_)));
    let banded = series::with_band(&shape, coverage, are_bars_noise);
    Ok(banded.map_err(|fault| fault.blame("coverage"))?.into())
}

/// Tells what the fit left out, and where the data contradict the script.
fn report(call: &mut Invocation<'_>, fit: Fit<'_>) -> Result<()> {
    let data = &fit.solution.data;
    if let wild @ 1.. = robust::rejected(fit).len() {
        let note = format!(
            "left out {} among {}; `.rejected` has them",
            counted(wild, "wild point"),
            data.len()
        );
        call.host.note(&note);
    }
    if fit.is_automatic()
        && let copies @ 1.. = fit.copies().len()
    {
        call.host.note(&format!(
            "{copies} of {} points only repeat a near one, and count for nothing",
            data.len()
        ));
    }
    if !call.has("tolerance") {
        call.warnings.extend(precision::disagreement(fit)?);
    }

    if fit.model().limits != Limits::NONE {
        // A strain that is most of the noise, and a visible part of the relief.
        let posterior = fit.posterior()?;
        let strain = posterior.strain();
        if strain > 0.7 * posterior.unit_noise() && strain > 0.02 * data.extent(1).width() {
            call.warnings.push(fault!(
                "the points contradict `monotone` or `limits`, which hold the curve about {} from them", format(strain.min(f64::MAX), 2);
                "plot the fit with and without"
            ));
        }
    } else if fit.is_automatic()
        && fit.regression.is_graph
        && let Some(miss) = fit.posterior()?.worst_miss()
    {
        call.warnings.push(fault!(
            "the curve misses the point at x = {} by {}, which is far more than the usual noise",
            Num(miss.t), format(miss.size.min(f64::MAX), 2);
            "if the points there are right, state their `errors`; if they are wild, add robust=true"
        ));
    }
    Ok(())
}
