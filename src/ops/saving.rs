//! `save`

use super::content::content;
use super::maps::{system, zone};
use super::reading::shown;
use crate::base::words::shortened;
use crate::base::{Result, fault};
use crate::eval::builtin::{Builtin, Run, named, required, subject};
use crate::eval::{Invocation, Type, Value};
use crate::geo::{Crs, Zone};
use crate::io::content::{Content, SaveOptions, TableOptions};
use crate::io::{self, text};

const MAPS: &[&str] = &["asc", "tif", "tiff", "geojson", "csv", "xml"];
/// Each option of `save`, with the formats that it means something to.
const FORMAT_OPTIONS: [(&str, &[&str]); 13] = [
    ("decimals", &["tex"]),
    ("label", &["tex"]),
    ("latex", &["tex"]),
    ("headers", &["tex"]),
    ("rows", &["tex"]),
    ("wide", &["tex"]),
    ("zone", MAPS),
    ("crs", MAPS),
    (
        "samples",
        &["csv", "tex", "obj", "stl", "dxf", "geojson", "xml"],
    ),
    ("tolerance", &["obj", "stl", "dxf", "step", "stp", "xml"]),
    ("cell", &["asc", "tif", "tiff"]),
    ("units", &["dxf", "step", "stp"]),
    ("title", &["tex", "step", "stp"]),
];

pub const BUILTINS: &[Builtin] = &[Builtin {
    name: "save",
    summary: "Writes a file, by extension: .csv and .tex tables; lossless .json; .obj and .stl \
        meshes; .dxf and .step splines; .asc and .tif rasters; .geojson; .xml as LandXML. Tracks become layers, \
        objects, bands or files with the track's name. It returns its subject.",
    parameters: &[
        subject(
            "value",
            Type::TRACKED
                .or(Type::EQUALITY)
                .or(Type::RECORD)
                .or(Type::REGION),
        ),
        required(
            "file",
            Type::TEXT,
            "the file, relative to the script's folder",
        ),
        named(
            "samples",
            Type::PAIR,
            "points along each axis of a table or a mesh",
        ),
        named(
            "tolerance",
            Type::NUMBER,
            "the greatest distance of a mesh from its shape",
        ),
        named("cell", Type::NUMBER, "the side of a raster's cell"),
        named(
            "units",
            Type::TEXT,
            "what a unit is in CAD; metres for projected points",
        )
        .one_of(&["mm", "m"]),
        named(
            "title",
            Type::TEXT,
            "a LaTeX caption, or a STEP file's description",
        ),
        named(
            "decimals",
            Type::NUMBER.or(Type::NUMBER_LIST),
            "of the numbers in a LaTeX table, or a list for each column of records or coordinate of points",
        ),
        named("label", Type::TEXT, "for \\ref to a LaTeX table"),
        named("headers", Type::OTHER_LIST, "the names of its columns"),
        named("rows", Type::OTHER_LIST, "the names of its rows"),
        named(
            "latex",
            Type::BOOL,
            "passes the title and those names through as LaTeX; cells stay text",
        )
        .or_bool(false),
        named(
            "wide",
            Type::BOOL,
            "sets the table across both columns of an article",
        )
        .or_bool(false),
        named(
            "zone",
            Type::TEXT.or(Type::NUMBER),
            "the UTM zone, such as \"33S\", of points that have no coordinate system",
        ),
        named(
            "crs",
            Type::NUMBER,
            "or else the EPSG number of their system",
        ),
    ],
    example: "[(1, 0), (1, 1), (0, 1)] |> bezier weights=[1, sqrt(0.5), 1] |> save \
        \"out/arc.step\"",
    run: Run::Heeding(save),
}];

fn save(call: &mut Invocation<'_>) -> Result<Value> {
    let subject = call.subject()?;
    let path = call.host.resolve(&call.text("file")?)?;
    warn_of_idle_options(call, &text::extension(&path));

    let content = match &text::extension(&path)[..] {
        "json" => content(subject)?,
        _ => content(&shown(subject)?)?,
    };
    let options = save_options(call, &content, &text::extension(&path))?;
    let written = io::save::save(&path, &content, &options, &mut call.warnings)?;
    for path in written {
        call.host.wrote(&path);
    }
    Ok(subject.clone())
}

fn decimals(call: &Invocation<'_>, name: &'static str) -> Result<Vec<usize>> {
    const MOST: usize = 20;
    let given = call.value(name)?;
    if given.len().is_none() {
        return Ok(vec![call.whole(name, 0)?.min(MOST)]);
    }

    let count = |(index, item): (usize, Value)| match item.as_crisp_number() {
        Some(count) if count >= 0.0 && count.fract() == 0.0 => Ok((count as usize).min(MOST)),
        _ => Err(fault!(
            "decimals are whole numbers from 0, but this is {}",
            item.describe()
        )
        .blame(name)
        .at_item(index)),
    };
    given.items().enumerate().map(count).collect()
}

fn warn_of_idle_options(call: &mut Invocation<'_>, extension: &str) {
    for (name, formats) in FORMAT_OPTIONS {
        if call.has(name) && !formats.contains(&extension) {
            let warning = fault!(
                "`{name}` means nothing to a .{extension} file";
                "it applies to .{}", formats.join(", .")
            );
            call.warnings.push(warning.blame(name));
        }
    }
}

/// The content's own system, which `zone` or `crs` may confirm or supply.
fn crs(call: &Invocation<'_>, content: &Content) -> Result<Option<Crs>> {
    let own = content.crs()?;
    let choice = zone(call)?;
    let in_zone = |number: u8, south: bool| Crs::from_zone(Zone { number, south });

    let (option, stated) = match choice.number {
        None => ("crs", call.maybe("crs", system)?),
        Some(number) => {
            let southern = in_zone(number, true)?;
            let is_known_south = own.as_ref().is_some_and(|own| own.agrees_with(&southern));
            (
                "zone",
                Some(in_zone(number, choice.south.unwrap_or(is_known_south))?),
            )
        }
    };

    match (own.clone(), stated.clone()) {
        (Some(own), Some(stated)) if !own.agrees_with(&stated) => {
            let fault = fault!(
                "these data are in {own}, and cannot be saved as {stated}";
                "leave out `{option}=`; to move the points, `project` them before they make a shape"
            );
            Err(fault.blame(option))
        }
        _ => Ok(own.or(stated)),
    }
}

fn save_options(call: &Invocation<'_>, content: &Content, extension: &str) -> Result<SaveOptions> {
    // A .json keeps the system of each of its parts.
    let crs = if extension == "json" {
        None
    } else {
        crs(call, content)?
    };
    let samples = call.maybe("samples", |call, name| call.wholes(name, 2, 2))?;
    let cell = call.maybe("cell", Invocation::positive)?;
    let units = call.maybe("units", Invocation::text)?;
    let title = call.maybe("title", Invocation::text)?;

    Ok(SaveOptions {
        samples,
        tolerance: call.maybe("tolerance", Invocation::positive)?,
        cell,
        metres: units.map(|units| &*units == "m"),
        title: title.map(|title| shortened(&title, 1000)),
        digits: call.host.digits(),
        decimals: call.maybe("decimals", decimals)?.unwrap_or_default(),
        crs,
        table: TableOptions {
            label: call
                .maybe("label", Invocation::text)?
                .map(|label| label.to_string()),
            headers: call.maybe("headers", names)?,
            rows: call.maybe("rows", names)?,
            is_latex: call.flag("latex")?,
            is_wide: call.flag("wide")?,
        },
    })
}

fn names(call: &Invocation<'_>, option: &'static str) -> Result<Vec<String>> {
    let name = |item: Value| match item {
        Value::Text(text) => Ok(text.to_string()),
        other => Err(fault!("a name is text, but this is {}", other.describe()).blame(option)),
    };
    call.value(option)?.items().map(name).collect()
}
