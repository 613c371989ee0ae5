//! What is measured on a terrain.

use super::contours::heights;
use super::maps::{REGION, region_among};
use super::reading::{Question, ask, on_bands};
use crate::base::{Result, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, optional, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::Reading;
use crate::geo::Region;
use crate::model::enclose::{self, Fidelity};
use crate::model::height::Heights;
use crate::model::quadrature::Care;
use crate::model::{Form, Provenance, Rule, Shape};
use crate::survey::volume::{self, Measures, Reference, Side};
use crate::survey::{change, projection, validate};

const SURFACE: Parameter = subject("surface", Type::SURFACE);
const BELOW: &[Parameter] = &[
    SURFACE,
    optional(
        "level",
        Type::NUMBER
            .or(Type::NUMBER_LIST)
            .or(Type::SURFACE)
            .or(Type::TEXT),
        "the height of the water; a list gives a storage table, another surface cut or fill, and \
         \"rim\" a base through the outline's own heights",
    )
    .or_number(0.0),
    named(
        "within",
        REGION,
        "a region or a ring to measure in; otherwise the ground that the data cover",
    ),
    named(
        "above",
        Type::BOOL,
        "measure where the surface lies above the level, as for a stockpile",
    ),
    named(
        "coverage",
        Type::NUMBER,
        "for a survey, the chance that the interval holds the true value, such as 0.95",
    ),
];

/// `volume` or `area`, by the name of the call.
const BELOW_A_LEVEL: Question = Question::measure(|call| below(call, Care::Full, None))
    .with_rough(|call| below(call, Care::Rough, None))
    .with_shortcut(below_at_once)
    .bounded_by_band();

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "validate",
        summary: "A y(x) curve or a height field against points: `.rms` and `.max` of the misses, \
            the `.coverage` and mean `.width` of the band, the `.count` of points compared, and \
            those `.outside` the shape.",
        parameters: &[
            subject("shape", Type::SHAPE),
            required("points", Type::POINTS, "the points to compare with"),
        ],
        example: "print [(0, 0 +/- 1), (4, 4 +/- 1)] |> bezier |> validate [(1, 1.5), (2, 4), (9, \
            9)]",
        run: Run::Heeding(|call| validate(call)?.finite()),
    },
    Builtin {
        name: "volume",
        summary: "The volume between a level and the surface below it.",
        parameters: BELOW,
        example: "print [[(x, y, -2 +/- 0.5) for y in [0, 3]] for x in [0, 4]] |> bezier |> volume \
            level=0",
        run: Run::Heeding(|call| ask(call, BELOW_A_LEVEL)),
    },
    Builtin {
        name: "area",
        summary: "The map area where the surface lies below a level. Of a region, its area in square metres.",
        parameters: &[
            subject("surface", Type::SURFACE.or(Type::REGION)).or_advise(
"`enclosed` gives the area in a closed curve or a polygon, and `integral` that under y(x)"),
            BELOW[1],
            BELOW[2],
            BELOW[3],
            BELOW[4],
        ],
        example: "print [[(x, y, x +/- 1) for y in [0, 3]] for x in [0, 4]] |> bezier |> area \
            level=2",
        run: Run::Heeding(area),
    },
];

/// The shape, or the band of its reading, with a warning if that holds heights only roughly.
pub fn band_of_heights<'a>(call: &mut Invocation<'a>) -> Result<&'a Shape> {
    let shape = call.shape()?;
    let band = shape.shown()?;
    let is_swept = shape.axes() == 1
        && shape.reading == Some(Reading::Envelope)
        && enclose::fidelity(shape) == Some(Fidelity::Exact);
    if band.boxed && !is_swept && !Heights::new(band)?.share_places() {
        call.warnings.push(fault!(
            "x or y of this {} is uncertain too, so `{}` goes by the boxes of its band, and is \
             only approximate",
            shape.noun(), call.name();
            "`height` gives the range at one place"
        ));
    }
    Ok(band)
}

fn validate(call: &mut Invocation<'_>) -> Result<Value> {
    let band = band_of_heights(call)?;
    let found = validate::validate(band, &call.some_points("points")?)?;
    let fields = [
        ("rms", found.rms.into()),
        ("max", found.max.into()),
        ("coverage", found.coverage.into()),
        ("width", found.width.into()),
        ("count", found.count.into()),
        ("outside", found.outside.into()),
    ];
    Ok(Value::record("validate", fields))
}

fn area(call: &mut Invocation<'_>) -> Result<Value> {
    let Value::Region(region) = call.subject()? else {
        return ask(call, BELOW_A_LEVEL);
    };
    if let Some(option) = BELOW[1..].iter().find(|option| call.has(option.name)) {
        return Err(
            fault!("`{}` applies to a surface, not to a region", option.name).blame(option.name),
        );
    }
    Value::from(projection::area(region)?).finite()
}

/// The base that level="rim" asks for.
fn rim(call: &Invocation<'_>, within: Option<&Region>) -> Result<Option<Shape>> {
    match call.given("level") {
        Some(Value::Text(word)) if &**word == "rim" => change::rim(call.shape()?, within).map(Some),
        Some(Value::Text(_)) => Err(fault!("the only word for a level is \"rim\"").blame("level")),
        _ => Ok(None),
    }
}

fn levels<'a>(call: &Invocation<'a>, surface: &Shape) -> Result<Vec<Reference<'a>>> {
    let shore = surface.provenance.survey().and_then(|survey| survey.level);
    match call.given("level") {
        None => Ok(vec![Reference::Flat(shore.unwrap_or(0.0))]),
        Some(Value::Shape(other)) => Ok(vec![Reference::Surface(other)]),
        Some(Value::Number(level)) => Ok(vec![Reference::Flat(*level)]),
        Some(_) => Ok(heights(call, "level")?
            .into_iter()
            .map(Reference::Flat)
            .collect()),
    }
}

fn coverage(call: &Invocation<'_>, name: &'static str) -> Result<f64> {
    match call.share(name)? {
        1.0 => Err(fault!("no interval is certain"; "without `{name}`, the spread is that of the band's two sheets").blame(name)),
        share => Ok(share),
    }
}

/// A survey knows its own interval. And where only heights move and no weight is negative,
/// the lowest and the highest sheet give the range.
fn below_at_once(call: &mut Invocation<'_>, reading: Reading) -> Result<Option<Value>> {
    let is_survey =
        |value: &Value| matches!(value, Value::Shape(shape) if shape.provenance.is_fitted_survey());
    match reading {
        _ if call.has("coverage") && call.all().any(is_survey) => {
            below(call, Care::Full, None).map(Some)
        }
        Reading::Confidence(share) if call.all().any(is_survey) => {
            below(call, Care::Full, Some(share)).map(Some)
        }
        _ => {
            let has_sheets = |band: &Shape| {
                let is_blend = !matches!(band.form, Form::Computed(Rule::Envelope(_), _));
                Ok(is_blend && Heights::new(band)?.share_places())
            };
            on_bands(call, reading, Fidelity::Exact, has_sheets, |call| {
                below(call, Care::Full, None)
            })
        }
    }
}

/// `share` stands in for the option `coverage`.
fn below(call: &mut Invocation<'_>, care: Care, share: Option<f64>) -> Result<Value> {
    let surface = call.shape()?;
    let is_above = call.maybe("above", Invocation::flag)? == Some(true);
    let within = region_among(call, "within", surface.crs.clone())?;
    let rim = rim(call, within.as_ref())?;
    let request = volume::Request {
        levels: rim.as_ref().map_or_else(
            || levels(call, surface),
            |rim| Ok(vec![Reference::Surface(rim)]),
        )?,
        side: if is_above { Side::Above } else { Side::Below },
        within,
        coverage: call.maybe("coverage", coverage)?.or(share),
        care,
    };

    let measures = volume::measure(surface, &request, &mut call.warnings)?;
    if matches!(request.levels[..], [Reference::Flat(0.0)])
        && !is_above
        && has_no_negative_height(surface)
    {
        call.warnings.push(fault!(
            "no point lies below the level 0";
            "if z is depth, counted downward, turn it over first: `scale (1, 1, -1)`"
        ));
    }

    let finds_nothing = measures
        .iter()
        .all(|found| found.area.row().iter().all(|&area| area == 0.0));
    let may_be_solid = match surface.provenance {
        Provenance::Built => true,
        Provenance::Surveyed { .. } => false,
        _ => finds_nothing && !surface.graph,
    };
    if may_be_solid && !call.has("level") {
        call.warnings.push(fault!(
            "`{}` measures only what lies below the level 0, as seen from above",
            call.name();
            "`surface_area` gives the area of a surface itself, and `enclosed` the volume inside it"
        ));
    }

    let pick = |measures: &Measures| match call.name() {
        "volume" => measures.volume.clone(),
        _ => measures.area.clone(),
    };
    match &measures[..] {
        [only]
            if call
                .given("level")
                .is_none_or(|level| level.len().is_none()) =>
        {
            Ok(pick(only).into())
        }
        all => list::collect(all.iter().map(|measures| Ok(pick(measures)))),
    }
}

/// Whether the surface was made from data, all of them at or above 0.
fn has_no_negative_height(surface: &Shape) -> bool {
    surface.provenance.data().is_some_and(|data| {
        let last = data.layout.dim() - 1;
        data.crisps().all(|point| point[last] >= 0.0)
    })
}
