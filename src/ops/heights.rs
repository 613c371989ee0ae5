//! A shape as a function: its height at a place, and the area under it.

use super::evaluation::{SHAPE, warn_of_band};
use super::reading::{Question, ask, on_bands};
use crate::base::{Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::{Array, Curved, Item, Kind, Reading, Treatment};
use crate::model::enclose::Fidelity;
use crate::model::height::Heights;
use crate::model::intervals::Intervals;
use crate::model::{Direction, Shape, integral, prolong, ranges};
use smallvec::SmallVec;
use std::sync::Arc;

pub const EXTRAPOLATE: Parameter = named(
    "extrapolate",
    Type::BOOL,
    "a curve goes straight on from its ends",
)
.or_bool(false);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "height",
        summary: "The y of a 2D curve at x, or the z of a surface at x and y, where there is only \
            one.",
        parameters: &[
            SHAPE,
            required(
                "x",
                Type::FUZZY_NUMBER.or(Type::NUMBER_LIST),
                "the first coordinate, which may be fuzzy; on a curve, also a list",
            ),
            optional("y", Type::FUZZY_NUMBER, "the second, on a surface"),
            EXTRAPOLATE,
        ],
        example: "print [(0, 0), (2, 4 +/- 1)] |> bezier |> height 1",
        run: Run::Heeding(|call| {
            let question = Question::measure(height).with_shortcut(exact_height);
            let heights = ask(call, question.bounded_by_band())?;
            warn_of_limits(call, &heights).map(|()| heights)
        }),
    },
    Builtin {
        name: "integral",
        summary: "The signed area under y(x) from a to b.",
        parameters: &[
            subject("curve", Type::CURVE),
            required("a", Type::NUMBER, "the first x"),
            required("b", Type::NUMBER, "the last x"),
        ],
        example: "print [(0, 0), (2, 4 +/- 1)] |> bezier |> integral 0 2",
        run: Run::Heeding(|call| {
            warn_of_band(call);
            let question = Question::measure(integral).with_rough(rough_integral);
            ask(
                call,
                question.with_shortcut(exact_integral).bounded_by_band(),
            )
        }),
    },
];

/// Warns if a call extrapolates a fit to crisp `heights` beyond its limits.
pub fn warn_of_limits(call: &mut Invocation<'_>, heights: &Value) -> Result<()> {
    let Some(fit) = call
        .shape()?
        .provenance
        .fit()
        .filter(|_| call.has("extrapolate"))
    else {
        return Ok(());
    };
    let limits = fit.model().limits.heights;
    let is_beyond = |height: Value| {
        height
            .as_item()
            .is_some_and(|own| !limits.contains(own.crisp()[0]))
    };
    if is_beyond(heights.clone()) || heights.items().any(is_beyond) {
        call.warnings.push(fault!(
            "beyond its ends the curve goes straight on, and leaves its `limits`"
        ));
    }
    Ok(())
}

/// Those of a fitted y(x).
fn intervals(curve: &Shape) -> Result<Option<Intervals<'_>>> {
    Ok(Intervals::new(curve)?.filter(|_| curve.graph && curve.layout().dim() == 2))
}

fn exact_height(call: &mut Invocation<'_>, reading: Reading) -> Result<Option<Value>> {
    let (curve, extrapolates) = (call.shape()?, call.flag("extrapolate")?);
    let Some(intervals) = intervals(curve)?.filter(|_| !call.has("y")) else {
        if extrapolates {
            return Ok(None);
        }
        let has_heights = |band: &Shape| Ok(band.axes() == 1 || Heights::new(band)?.share_places());
        return on_bands(call, reading, least_for_heights(call)?, has_heights, height);
    };

    let height = |&x: &f64| {
        let t = if extrapolates && !curve.is_periodic() {
            Some(x)
        } else {
            curve.inside(Direction::T, x).ok()
        };
        t.map(|t| {
            Treatment::Coordinate(1).item(&intervals.of_terms(&prolong::terms(curve.domain(0), t)))
        })
    };
    let Some(xs) = places(call)?.as_crisp() else {
        return Ok(None);
    };
    Ok(
        match xs.values.iter().map(height).collect::<Option<Vec<Item>>>() {
            Some(heights) if call.value("x")?.len().is_some() => {
                Some(list::collect(heights.into_iter().map(Ok))?)
            }
            heights => heights.map(|heights| heights[0].clone().into()),
        },
    )
}

/// The argument `x` as a list.
fn places(call: &Invocation<'_>) -> Result<Array> {
    match call.value("x")?.len() {
        Some(_) => call.plain_numbers("x"),
        None => Ok(Array::from(&call.curved("x")?)),
    }
}

fn exact_integral(call: &mut Invocation<'_>, reading: Reading) -> Result<Option<Value>> {
    if let Some(intervals) = intervals(call.shape()?)? {
        let crisp = call.shape()?.bare().treated(&Treatment::Crisp)?;
        let terms = integral::terms(&crisp, call.number("a")?, call.number("b")?)?;
        return Ok(terms.map(|terms| {
            Treatment::Coordinate(1)
                .item(&intervals.of_terms(&terms))
                .into()
        }));
    }
    let is_linear =
        |band: &Shape| Ok(ranges::is_linear(band) && Heights::new(band)?.are_read_off());
    on_bands(call, reading, Fidelity::Exact, is_linear, integral)
}

fn integral(call: &mut Invocation<'_>) -> Result<Value> {
    integral::integral(call.shape()?, call.number("a")?, call.number("b")?).map(Value::from)
}

fn rough_integral(call: &mut Invocation<'_>) -> Result<Value> {
    integral::roughly(call.shape()?, call.number("a")?, call.number("b")?).map(Value::from)
}

/// Above crisp places only the last coordinate moves, so its own range is all that counts.
fn least_for_heights(call: &Invocation<'_>) -> Result<Fidelity> {
    let shape = call.shape()?;
    let is_read_off = shape.graph && Heights::new(shape)?.are_read_off();
    Ok(if is_read_off {
        Fidelity::EachCoordinate
    } else {
        Fidelity::Exact
    })
}

fn height(call: &mut Invocation<'_>) -> Result<Value> {
    let Value::Shape(shape) = call.subject()? else {
        return Err(call.missing("shape"));
    };
    let shape = &match call.flag("extrapolate")? {
        true if shape.axes() == 2 => {
            return Err(fault!("only a curve can be extrapolated").blame("extrapolate"));
        }
        true => Arc::new(prolong::over(shape, places(call)?.extent(0))?),
        false => shape.clone(),
    };

    if shape.axes() == 1 && !call.has("y") && call.value("x")?.len().is_some() {
        let places = call.plain_numbers("x")?;
        if places.layout.kind == Kind::CRISP {
            return Heights::new(shape)?.along(&places.values).map(Value::from);
        }
        return list::collect(
            (0..places.len()).map(|index| height_over(shape, vec![places.curved(index)])),
        );
    }

    let mut place = vec![call.curved("x")?];
    place.extend(call.maybe("y", Invocation::curved)?);
    match (shape.axes(), place.len()) {
        (1, 2) => fail!("a curve's height takes only x"; "as in `height 2.5`"),
        (2, 1) => fail!("a surface's height takes x and y"; "as in `height 2.5 4`"),
        _ => height_over(shape, place).map(Value::from),
    }
}

/// At a place that may be fuzzy.
fn height_over(shape: &Arc<Shape>, place: Vec<Curved>) -> Result<Curved> {
    let heights = Heights::new(shape)?;
    if !place.iter().any(|number| number.tracks.has_spread()) {
        let crisp: SmallVec<[f64; 2]> = place.iter().map(|number| number.tracks.row()[0]).collect();
        return heights.at(&crisp).map(Curved::from);
    }

    let tracks: Vec<Item> = place.iter().map(|number| number.tracks.clone()).collect();
    let shape = shape.clone();
    Ok(Curved::new(heights.over(&tracks)?, 20, move |alpha| {
        let cuts: Vec<Item> = place
            .iter()
            .map(|number| number.cut_tracks(alpha))
            .collect::<Result<_>>()?;
        Heights::new(&shape.treated(&Treatment::Cut(alpha))?)?.over(&cuts)
    }))
}
