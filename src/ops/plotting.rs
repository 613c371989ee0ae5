//! `plot`

use super::contours::contour_level;
use crate::base::words::{distinct, shortened};
use crate::base::{Interval, Num, Result, fail, fault};
use crate::eval::builtin::{Builtin, Run, named, optional, subject};
use crate::eval::list::{self, Element};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::{Array, Kind};
use crate::io::{self, atomic};
use crate::plot::{self, Options, Subject, View};
use std::ops::RangeInclusive;
use std::sync::LazyLock;

const MOST_SUBJECTS: usize = 1000;
const MOST_PANELS: usize = 64;
const SIDES: RangeInclusive<usize> = 100..=8000;
const SVG_DPI: f64 = 96.0;
const LONGEST_LABEL: usize = 300;

pub static BUILTINS: LazyLock<[Builtin; 1]> = LazyLock::new(|| {
    [Builtin {
        name: "plot",
        summary: "Draws points, a shape, a fuzzy number, an equality or a deviation, or a list of \
            them, overlaid or in panels. It returns its subject.",
        parameters: Vec::leak(vec![
            subject(
                "subject",
                Type::TRACKED
                    .or(Type::EQUALITY)
                    .or(Type::RECORD)
                    .or(Type::REGION),
            ),
            optional(
                "file",
                Type::TEXT,
                "a .svg, .png or .html file; without one, the terminal",
            ),
            named("title", Type::TEXT, "above the figure"),
            named(
                "labels",
                Type::TEXT.or(Type::OTHER_LIST),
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
                "(low, high), to show only that range of x on flat axes",
            ),
            named("ylim", Type::CRISP_POINT, "the same for y"),
            named("zlim", Type::CRISP_POINT, "the range of a map's colours"),
            named("legend", Type::BOOL, "false leaves the legend out"),
            named(
                "layout",
                Type::CRISP_POINT,
                "(rows, columns) of panels, one for each item of the list",
            ),
            named(
                "size",
                Type::CRISP_POINT,
                "(width, height) in pixels, each from 100 to 8000",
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
            named("grade", Type::TEXT, "show only this grade of graded points")
                .one_of(grades().leak()),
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
        ]),
        example: "[(0, 0), (1, 2 +/- 0.5), (2, 0)] |> bezier |> plot \"out/arch.svg\" title=\"An \
            arch\"",
        run: Run::Finite(draw),
    }]
});

/// The name of every grade of every kind.
fn grades() -> Vec<&'static str> {
    let gradings = Kind::all().filter_map(Kind::grading);
    let grades = gradings.flat_map(|grading| grading.all());
    distinct(grades.map(|grade| grade.field))
}

fn draw(call: &mut Invocation<'_>) -> Result<Value> {
    let value = call.subject()?;
    let options = options(call)?;
    let subjects = subjects(value, &options).map_err(|fault| fault.blame("subject"))?;

    if let Some(file) = call.maybe("file", Invocation::text)? {
        write_file(call, &file, &subjects, &options)?;
    } else {
        let figure = plot::figure(&subjects, &options)?;
        let text = plot::terminal::render(&figure, call.host.shows_colour());
        call.host
            .output(&mut |out| out.write_all(text.as_bytes()))?;
    }
    Ok(value.clone())
}

fn write_file(
    call: &mut Invocation<'_>,
    file: &str,
    subjects: &[Subject],
    options: &Options,
) -> Result<()> {
    let path = call.host.resolve(file)?;
    let figure = || plot::figure(subjects, options);
    let bytes = match io::text::extension(&path).as_str() {
        "svg" => plot::svg::svg(&figure()?).into_bytes(),
        "html" => plot::html::html(subjects, options, &figure()?)?.into_bytes(),
        "png" => {
            let figure = figure()?;
            plot::png::png(&figure, density(call, &figure, options)?)?
        }
        _ => {
            let fault = fault!(
                "`plot` writes .svg, .png or .html, but this file is {}", shortened(file, 80);
                "`save` writes tables and geometry; for a PDF, convert the .svg with Inkscape or \
                 rsvg-convert"
            );
            return Err(fault.blame("file"));
        }
    };

    atomic::write(&path, &bytes).map_err(|fault| fault.blame("file"))?;
    call.host.wrote(&path);
    Ok(())
}

/// A PNG's pixels for each unit of the figure. A script that gives a size expects
/// just those pixels.
fn density(call: &Invocation<'_>, figure: &plot::Figure, options: &Options) -> Result<f64> {
    let side = figure.size[0].max(figure.size[1]);
    let allowed = Interval::new(*SIDES.start() as f64 / side, *SIDES.end() as f64 / side);

    match call.maybe("dpi", Invocation::number)? {
        None if options.size.is_some() => Ok(1.0),
        None => Ok(allowed.high.min(2.0)),
        Some(dpi) if allowed.contains(dpi / SVG_DPI) => Ok(dpi / SVG_DPI),
        Some(dpi) => {
            let fault = fault!(
                "a plot is from {} to {} pixels long, so this one takes from {} to {} dpi, not {}",
                SIDES.start(),
                SIDES.end(),
                Num((allowed.low * SVG_DPI).ceil()),
                Num((allowed.high * SVG_DPI).floor()),
                Num(dpi)
            );
            Err(fault.blame("dpi"))
        }
    }
}

/// The subjects to overlay, or to give a panel each.
fn subjects(value: &Value, options: &Options) -> Result<Vec<Subject>> {
    let has_panels = options
        .layout
        .is_some_and(|[rows, columns]| rows * columns > 1);
    let wants_rows = has_panels || options.labels.len() > 1;
    let is_several = match value {
        Value::List(_) => true,
        // Equally long lists of points are stored as a grid, but may be meant as several subjects.
        Value::Array(array) if array.columns.is_some() => {
            wants_rows || (array.layout.dim() < 3 && value.len() <= Some(8))
        }
        Value::Array(array) => {
            array.layout.is_number()
                && (wants_rows || (array.layout.kind != Kind::CRISP && array.len() <= 50))
        }
        _ => false,
    };

    let mut budget = MOST_SUBJECTS;
    if is_several {
        value
            .items()
            .map(|item| one_subject(&item, &mut budget))
            .collect()
    } else {
        Ok(vec![one_subject(value, &mut budget)?])
    }
}

fn one_subject(value: &Value, budget: &mut usize) -> Result<Subject> {
    if *budget == 0 {
        fail!(
            "a plot takes at most {MOST_SUBJECTS} subjects";
            "`concat` joins lists of points into one"
        );
    }
    *budget -= 1;

    Ok(match (value, value.as_curved()) {
        (_, Some(number)) if number.tracks.layout.is_number() => Subject::Number(number),
        (_, Some(point)) => Subject::Points(Array::from(&point)),
        (Value::Array(array), _) if array.is_empty() => {
            fail!("there is nothing to plot: the list is empty")
        }
        (Value::Array(array), _) if array.layout.is_number() => {
            Subject::Series(array.flat(), "value")
        }
        (Value::Array(points), _) => Subject::Points(points.flat()),
        (Value::List(_), _) => {
            let members = value.items().map(|item| one_subject(&item, budget));
            Subject::Group(members.collect::<Result<_>>()?)
        }
        (Value::Region(region), _) => Subject::Region(region.clone()),
        (Value::Shape(shape), _) => Subject::Shape(shape.clone()),
        (Value::Equality(equality), _) => Subject::Equality(equality.clone()),
        (Value::Record(record), _) if let Some(each) = record.field("each") => {
            Subject::Series(list::packed(each, Element::Number)?.flat(), "distance")
        }
        _ if let Some(level) = contour_level(value) => Subject::Lines(level),
        _ => fail!("{} cannot be plotted", value.describe()),
    })
}

fn options(call: &Invocation<'_>) -> Result<Options> {
    let labels = labels(call)?;
    let size = call.maybe("size", Invocation::counts)?;
    let layout = call.maybe("layout", Invocation::counts)?;
    let elevation = call.number("elevation")?;

    size.map_or(Ok(()), check_size)?;
    layout.map_or(Ok(()), check_layout)?;
    check_elevation(elevation)?;

    let text = |name| call.maybe(name, |call, name| label(&call.value(name)?));
    let limits = |name| limits(call, name).map(|limits| limits.map(Interval::ends));
    let flag = |name| call.maybe(name, Invocation::flag);
    Ok(Options {
        title: text("title")?,
        labels,
        axis_labels: [text("xlabel")?, text("ylabel")?, text("zlabel")?],
        limits: [limits("xlim")?, limits("ylim")?, limits("zlim")?],
        hides_legend: flag("legend")? == Some(false),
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

fn labels(call: &Invocation<'_>) -> Result<Vec<String>> {
    let labels = match call.given("labels") {
        None => Ok(Vec::new()),
        Some(one @ Value::Text(_)) => label(one).map(|label| vec![label]),
        Some(several) => several.items().map(|item| label(&item)).collect(),
    };
    labels.map_err(|fault| fault.blame("labels"))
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
        return Err(fault.blame("size"));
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
