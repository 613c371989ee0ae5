//! The options of `plot`.

use super::contours::heights;
use crate::base::words::{distinct, listed, shortened};
use crate::base::{Interval, Num, Result, fail, fault};
use crate::eval::builtin::{Parameter, named};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Kind;
use crate::plot::label::Label;
use crate::plot::{self, Colour, LINE_STYLES, Options, Pen, Place, PointLabels, View};
use std::ops::RangeInclusive;

pub const SIDES: RangeInclusive<usize> = 100..=8000;
const MOST_PANELS: usize = 64;
const MOST_CUTS: usize = 50;
const LONGEST_LABEL: usize = 300;
const FONT_SIZES: Interval = Interval::new(4.0, 48.0);
const WIDTHS: Interval = Interval::new(0.1, 20.0);

const IN_INCHES: &str = "there are 96 to the inch, so 3.5 inches are 336";

const TEXTS: Type = Type::TEXT.or(Type::OTHER_LIST);
const LABELS: [&str; 6] = [
    "title",
    "labels",
    "xlabel",
    "ylabel",
    "zlabel",
    "point_labels",
];

pub fn parameters() -> Vec<Parameter> {
    vec![
        named(
            "title",
            Type::TEXT,
            "above the figure; in any label, TeX's spelling works between dollar signs",
        ),
        named(
            "labels",
            TEXTS,
            "for each subject, its name in the legend or its panel's title",
        ),
        named("xlabel", Type::TEXT, "the name of the x axis"),
        named("ylabel", Type::TEXT, "of the y axis"),
        named(
            "zlabel",
            Type::TEXT,
            "of the z axis, or of a map's colour bar",
        ),
        named(
            "xlim",
            Type::CRISP_POINT,
            "(low, high), to show only that range of x on flat axes; where a function is drawn",
        ),
        named("ylim", Type::CRISP_POINT, "the same for y"),
        named("zlim", Type::CRISP_POINT, "the range of a map's colours"),
        named("log", Type::TEXT, "the axes that are logarithmic").one_of(&["x", "y", "xy"]),
        named(
            "legend",
            Type::BOOL.or(Type::TEXT),
            "its place; false leaves it out",
        )
        .one_of(&[
            "below",
            "above",
            "right",
            "upper left",
            "upper right",
            "lower left",
            "lower right",
        ]),
        named(
            "colours",
            TEXTS,
            "for each subject, a name such as \"navy\", or \"#0072B2\"",
        ),
        named(
            "styles",
            TEXTS,
            "for each, \"solid\", \"dashed\", \"dotted\" or \"dash-dot\"",
        ),
        named(
            "widths",
            Type::NUMBER.or(Type::NUMBER_LIST),
            "for each, that of its crisp line in pixels; 1.9 unless given",
        ),
        named(
            "font_size",
            Type::NUMBER,
            "of ticks and the legend in points, about 8 unless given; other text follows",
        ),
        named(
            "point_labels",
            TEXTS.or(Type::BOOL),
            "a label for each point, datum or control point; true numbers them from 0",
        ),
        named(
            "cuts",
            Type::BOOL.or(Type::NUMBER).or(Type::NUMBER_LIST),
            "draws a curve's nested cuts as one graded band: true, their number, or their levels",
        ),
        named(
            "levels",
            Type::NUMBER_LIST,
            "the heights of a map's contours, or their depths on a map of depths",
        ),
        named(
            "share",
            Type::BOOL,
            "the same axes in every panel; the default for steps of one shape",
        ),
        named(
            "layout",
            Type::CRISP_POINT,
            "(rows, columns) of panels, one for each item of the list",
        ),
        named(
            "size",
            Type::CRISP_POINT,
            "(width, height) in pixels of 1/96 inch, each from 100 to 8000",
        ),
        named(
            "dpi",
            Type::NUMBER,
            "of a PNG: 96 gives the pixels of `size`, and 300 the same figure for print",
        ),
        named(
            "control",
            Type::BOOL,
            "show the control polygon; it is shown if the shape was made from it",
        ),
        named(
            "data",
            Type::BOOL,
            "show the data that the shape was made from",
        ),
        named(
            "equal",
            Type::BOOL,
            "one scale on every axis; the default for geometry, but not for y(x)",
        ),
        named("grade", Type::TEXT, "show only this grade of graded points").one_of(grades().leak()),
        named(
            "view",
            Type::TEXT,
            "in space, or from above with filled contours",
        )
        .one_of(&["3d", "map"]),
        named(
            "azimuth",
            Type::NUMBER,
            "the viewer's direction in degrees, anticlockwise from the x axis",
        )
        .or_number(-58.0),
        named(
            "elevation",
            Type::NUMBER,
            "the viewer's height in degrees, from −90 to 90",
        )
        .or_number(26.0),
    ]
}

/// The name of every grade of every kind.
fn grades() -> Vec<&'static str> {
    let gradings = Kind::all().filter_map(Kind::grading);
    let grades = gradings.flat_map(|grading| grading.all());
    distinct(grades.map(|grade| grade.field))
}

pub fn options(call: &Invocation<'_>) -> Result<Options> {
    let labels = each(call, "labels", label)?;
    let size = call
        .maybe("size", Invocation::counts)
        .map_err(|fault| fault.hint(IN_INCHES))?;
    let layout = call.maybe("layout", Invocation::counts)?;
    let elevation = call.number("elevation")?;

    size.map_or(Ok(()), check_size)?;
    layout.map_or(Ok(()), check_layout)?;
    check_elevation(elevation)?;

    let text = |name| call.maybe(name, |call, name| label(&call.value(name)?));
    let limits = |name| limits(call, name).map(|limits| limits.map(Interval::ends));
    let flag = |name| call.maybe(name, Invocation::flag);
    let logarithmic = call.maybe("log", Invocation::text)?.unwrap_or_default();

    Ok(Options {
        title: text("title")?,
        labels,
        axis_labels: [text("xlabel")?, text("ylabel")?, text("zlabel")?],
        limits: [limits("xlim")?, limits("ylim")?, limits("zlim")?],
        hides_legend: matches!(call.given("legend"), Some(Value::Bool(false))),
        legend_place: legend_place(call),
        pens: pens(call)?,
        font_size: call
            .given("font_size")
            .map(|size| within("font_size", size, FONT_SIZES))
            .transpose()?,
        point_labels: point_labels(call)?,
        shares_axes: flag("share")?,
        is_logarithmic: ['x', 'y'].map(|axis| logarithmic.contains(axis)),
        cuts: cuts(call)?,
        levels: levels(call)?,
        size: size.map(|size| size.map(|side| side as f64)),
        layout,
        control: flag("control")?,
        data: flag("data")?,
        equal: flag("equal")?,
        view: call.maybe("view", view)?,
        grade: text("grade")?,
        azimuth: call.number("azimuth")? % 360.0,
        elevation,
    })
}

fn label(value: &Value) -> Result<String> {
    match value {
        Value::Text(text) => Ok(shortened(text, LONGEST_LABEL)),
        other => fail!("a label is text, but this is {}", other.describe()),
    }
}

fn check_size([width, height]: [usize; 2]) -> Result<()> {
    if !SIDES.contains(&width) || !SIDES.contains(&height) {
        let fault = fault!(
            "each side of a plot must be from {} to {} pixels, but the size is {width} × {height}",
            SIDES.start(),
            SIDES.end()
        );
        return Err(fault.hint(IN_INCHES).blame("size"));
    }
    Ok(())
}

fn check_layout([rows, columns]: [usize; 2]) -> Result<()> {
    if rows.saturating_mul(columns) > MOST_PANELS {
        return Err(fault!("a layout has at most {MOST_PANELS} panels").blame("layout"));
    }
    Ok(())
}

fn check_elevation(degrees: f64) -> Result<()> {
    if degrees.abs() > 90.0 {
        let fault = fault!(
            "`elevation` must lie between −90 and 90, but is {}",
            Num(degrees)
        );
        return Err(fault.blame("elevation"));
    }
    Ok(())
}

fn limits(call: &Invocation<'_>, name: &'static str) -> Result<Option<Interval>> {
    let Some((_, row)) = call.given(name).and_then(Value::as_row) else {
        return Ok(None);
    };
    if let &[low, high] = row
        && let limits = Interval::new(low, high)
        && low < high
        && limits.magnitude() <= plot::LARGEST
    {
        return Ok(Some(limits));
    }

    let fault = fault!("`{name}` is a low and a higher limit within ±1e300, as in {name}=(0, 10)");
    Err(fault.blame(name))
}

fn view(call: &Invocation<'_>, name: &'static str) -> Result<View> {
    match &*call.text(name)? {
        "map" => Ok(View::Map),
        _ => Ok(View::Solid),
    }
}

fn legend_place(call: &Invocation<'_>) -> Place {
    match call.given("legend") {
        Some(Value::Text(place)) => match (&**place, place.split_once(' ')) {
            (_, Some((height, side))) => Place::Inside {
                is_upper: height == "upper",
                is_left: side == "left",
            },
            ("above", _) => Place::Above,
            ("right", _) => Place::Right,
            _ => Place::Below,
        },
        _ => Place::Below,
    }
}

/// An argument that is one value or a list of them.
fn each<T>(
    call: &Invocation<'_>,
    name: &'static str,
    read: impl Fn(&Value) -> Result<T>,
) -> Result<Vec<T>> {
    let values = match call.given(name) {
        None => Vec::new(),
        Some(several) if several.len().is_some() => several.items().collect(),
        Some(one) => vec![one.clone()],
    };

    let read = |(index, value): (usize, &Value)| {
        read(value).map_err(|fault| fault.blame(name).at_item(index))
    };
    values.iter().enumerate().map(read).collect()
}

fn within(name: &'static str, value: &Value, range: Interval) -> Result<f64> {
    value
        .as_crisp_number()
        .filter(|&number| range.contains(number))
        .ok_or_else(|| {
            fault!(
                "`{name}` takes numbers from {} to {}, but here is {}",
                Num(range.low),
                Num(range.high),
                value.describe()
            )
            .blame(name)
        })
}

/// One for each entry of the longest list; the shorter lists start over.
fn pens(call: &Invocation<'_>) -> Result<Vec<Pen>> {
    let colours = each(call, "colours", |value| {
        let text = label(value)?;
        Colour::parse(&text).ok_or_else(
            || fault!("\"{text}\" is no colour"; "write a name such as \"navy\", or \"#0072B2\""),
        )
    })?;
    let dashes = each(call, "styles", |value| {
        let text = label(value)?;
        let style = LINE_STYLES.iter().find(|(name, _)| *name == text);
        let names = listed(LINE_STYLES.map(|(name, _)| format!("\"{name}\"")), "and");
        style
            .map(|(_, dashes)| *dashes)
            .ok_or_else(|| fault!("\"{text}\" is no line style"; "there are {names}"))
    })?;
    let widths = each(call, "widths", |value| within("widths", value, WIDTHS))?;

    let pen = |index: usize| Pen {
        colour: colours.iter().cycle().nth(index).copied(),
        dashes: dashes.iter().cycle().nth(index).copied(),
        width: widths.iter().cycle().nth(index).copied(),
    };
    Ok((0..colours.len().max(dashes.len()).max(widths.len()))
        .map(pen)
        .collect())
}

fn point_labels(call: &Invocation<'_>) -> Result<Option<PointLabels>> {
    Ok(match call.given("point_labels") {
        None | Some(Value::Bool(false)) => None,
        Some(Value::Bool(true)) => Some(PointLabels::Indexes),
        Some(_) => Some(PointLabels::Given(each(call, "point_labels", label)?)),
    })
}

/// Ascending and below 1, where a cut has no width.
fn levels(call: &Invocation<'_>) -> Result<Vec<f64>> {
    let mut levels = call.maybe("levels", heights)?.unwrap_or_default();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    if call.has("levels")
        && (levels.len() < 2 || Interval::spanning(levels.iter().copied()).magnitude() > 1e150)
    {
        return Err(
            fault!("`levels` takes at least two different heights, of a moderate size")
                .blame("levels"),
        );
    }
    Ok(levels)
}

fn cuts(call: &Invocation<'_>) -> Result<Vec<f64>> {
    let even = |count: usize| (0..count).map(|step| step as f64 / count as f64).collect();
    let mut levels: Vec<f64> = match call.given("cuts") {
        None | Some(Value::Bool(false)) => return Ok(Vec::new()),
        Some(Value::Bool(true)) => even(10),
        Some(Value::Number(_)) => even(call.whole("cuts", 1)?.min(MOST_CUTS + 1)),
        Some(_) => each(call, "cuts", |level| within("cuts", level, Interval::UNIT))?,
    };

    levels.retain(|&level| level < 1.0);
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    if !(1..=MOST_CUTS).contains(&levels.len()) {
        return Err(fault!("`cuts` takes from 1 to {MOST_CUTS} levels below 1").blame("cuts"));
    }
    Ok(levels)
}

pub fn warn_of_unknown_commands(call: &mut Invocation<'_>) {
    for name in LABELS {
        let labels = each(call, name, label).unwrap_or_default();
        if let Some(command) = labels
            .iter()
            .flat_map(|text| Label::new(text).unknown)
            .next()
        {
            let warning = fault!(
                "a label cannot set `{command}`, and shows it as it is";
                "labels have Greek letters, common signs, _ and ^, accents, \\mathrm, \\sqrt and \\frac"
            );
            call.warnings.push(warning.blame(name));
        }
    }
}
