//! `load` and `save`

use super::contours::{contour_level, level_value};
use super::survey::zone;
use crate::base::words::shortened;
use crate::base::{Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::Kind;
use crate::geo::Zone;
use crate::io::table::{Choice, Decimal, Request};
use crate::io::{self, Content, SaveOptions};
use std::sync::LazyLock;

const NAME_OR_NUMBER: Type = Type::TEXT.or(Type::NUMBER);
/// Each option of `save`, with the formats that it means something to.
const FORMAT_OPTIONS: [(&str, &[&str]); 6] = [
    ("decimals", &["tex"]),
    ("zone", &["asc"]),
    ("samples", &["csv", "tex", "obj", "stl", "dxf"]),
    ("cell", &["asc"]),
    ("units", &["dxf", "step", "stp"]),
    ("title", &["tex", "step", "stp"]),
];

const fn column(name: &'static str, meaning: &'static str) -> Parameter {
    named(name, NAME_OR_NUMBER, meaning)
}

/// The options that name columns: the coordinates, then the limits and grades of every kind.
static COLUMNS: LazyLock<Vec<Parameter>> = LazyLock::new(|| {
    let mut columns = vec![
        column("x", "the column of x"),
        column("y", "of y; naming only x and y gives 2D points"),
        column("z", "of z"),
        column("error", "of the last coordinate's half-width"),
    ];
    for kind in Kind::all() {
        for (option, holds) in kind.column_options() {
            if columns.iter().all(|known| known.name != option) {
                let meaning = if kind.is_fuzzy() {
                    let adjective = kind.adjective();
                    format!("of the last coordinate's `{holds}`, for {adjective} points")
                } else {
                    format!("of the {holds}")
                };
                columns.push(column(option, meaning.leak()));
            }
        }
    }
    columns
});

fn load_parameters() -> Vec<Parameter> {
    let kinds: Vec<&str> = Kind::all().map(Kind::id).collect();
    let file = required(
        "file",
        Type::TEXT,
        "the file, relative to the script's folder",
    );
    let dialect = [
        named(
            "kind",
            Type::TEXT,
            "the kind of the points, where the columns would suit several",
        )
        .one_of(kinds.leak()),
        column(
            "sheet",
            "a workbook's sheet; otherwise the first visible one with numbers",
        ),
        named(
            "separator",
            Type::TEXT,
            "one character, or \"tab\"; detected unless given",
        ),
        named(
            "decimal",
            Type::TEXT,
            "the decimal mark; detected unless given",
        )
        .one_of(&[".", ","]),
        named(
            "missing",
            Type::NUMBER,
            "a number that stands for no value, such as -9999",
        ),
    ];
    [&[file], &COLUMNS[..], &dialect].concat()
}

pub static BUILTINS: LazyLock<[Builtin; 2]> = LazyLock::new(|| {
    [
        Builtin {
            name: "load",
            summary: "Reads points from CSV, TSV, aligned text, an Excel workbook or an ESRI .asc \
                grid, and any saved value from .json. Columns go by name or by number from 1; \
                unnamed, by the usual headers or in order.",
            parameters: load_parameters().leak(),
            example: "[(0, 1 +/- 0.5), (1, 3)] |> save \"out/points.csv\"\n\
                print load \"out/points.csv\"",
            run: Run::Finite(load),
        },
        SAVE,
    ]
});

const SAVE: Builtin = Builtin {
    name: "save",
    summary: "Writes a file, by extension: .csv and .tex tables; lossless .json; .obj and .stl \
        meshes; .dxf and .step splines; an .asc raster. Tracks become layers, objects or files \
        with the track's name. It returns its subject.",
    parameters: &[
        subject("value", Type::TRACKED.or(Type::EQUALITY).or(Type::RECORD)),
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
            "a LaTeX caption, or a STEP file's description; it stays plain text",
        ),
        named("decimals", Type::NUMBER, "of every number in a LaTeX table"),
        named(
            "zone",
            NAME_OR_NUMBER,
            "the UTM zone of a raster's .prj, such as \"33S\", for points that `project` did not \
             make",
        ),
    ],
    example: "[(1, 0), (1, 1), (0, 1)] |> bezier weights=[1, sqrt(0.5), 1] |> save \
        \"out/arc.step\"",
    run: Run::Finite(save),
};

fn choice(call: &Invocation<'_>, name: &'static str) -> Result<Choice> {
    match call.value(name)? {
        Value::Text(text) => Ok(Choice::Name(text.to_string())),
        _ => call
            .whole(name, 1)
            .map(Choice::Number)
            .map_err(|fault| fault.hint("columns and sheets are counted from 1")),
    }
}

fn separator(call: &Invocation<'_>, name: &'static str) -> Result<u8> {
    match call.text(name)?.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"+-.".contains(&byte) => Ok(byte),
        _ => {
            let fault =
                fault!("a separator is one character that cannot be part of a number, or \"tab\"");
            Err(fault.blame(name))
        }
    }
}

fn decimal(call: &Invocation<'_>, name: &'static str) -> Result<Decimal> {
    match &*call.text(name)? {
        "," => Ok(Decimal::Comma),
        _ => Ok(Decimal::Point),
    }
}

fn request(call: &Invocation<'_>) -> Result<Request> {
    let mut columns = Vec::new();
    for column in COLUMNS.iter().filter(|column| call.has(column.name)) {
        columns.push((column.name, choice(call, column.name)?));
    }

    let kind = call.maybe("kind", Invocation::text)?;
    Ok(Request {
        columns,
        kind: kind.and_then(|id| Kind::with_id(&id)),
        sheet: call.maybe("sheet", choice)?,
        separator: call.maybe("separator", separator)?,
        decimal: call.maybe("decimal", decimal)?,
        missing: call.maybe("missing", Invocation::number)?,
    })
}

fn load(call: &mut Invocation<'_>) -> Result<Value> {
    let request = request(call)?;
    let path = call.host.resolve(&call.text("file")?)?;

    call.host.reads(path.clone());
    value(io::load(&path, &request, &mut call.warnings)?)
}

fn value(content: Content) -> Result<Value> {
    match content {
        Content::Item(item) => Ok(item.into()),
        Content::Array(array) => Ok(array.into()),
        Content::Shape(shape) => Ok(Value::Shape(shape)),
        Content::Equality(equality) => Ok(Value::Equality(equality)),
        Content::Contours(level) => level_value(level),
        Content::List(items) => list::collect(items.into_iter().map(value)),
    }
}

fn content(value: &Value) -> Result<Content> {
    Ok(match value {
        Value::Array(array) => Content::Array((**array).clone()),
        Value::Shape(shape) => Content::Shape(shape.clone()),
        Value::Equality(equality) => Content::Equality(equality.clone()),
        Value::List(list) => {
            Content::List(list.items().iter().map(content).collect::<Result<_>>()?)
        }
        _ if let Some(item) = value.as_item() => Content::Item(item),
        _ if let Some(level) = contour_level(value) => Content::Contours(level),
        Value::Record(record) => {
            fail!(
                "{} cannot be saved as a whole", value.describe();
                "save one of its fields, such as `.{}`", record.fields[0].0
            )
        }
        _ => {
            fail!(
                "{} cannot be saved", value.describe();
                "files hold numbers, points, shapes, contours and lists of them"
            )
        }
    })
}

fn save(call: &mut Invocation<'_>) -> Result<Value> {
    let subject = call.subject()?;
    let path = call.host.resolve(&call.text("file")?)?;
    warn_of_idle_options(call, &io::extension(&path));

    let options = save_options(call)?;
    let written = io::save(&path, &content(subject)?, &options, &mut call.warnings)?;
    for path in written {
        call.host.wrote(&path);
    }
    Ok(subject.clone())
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

fn save_options(call: &Invocation<'_>) -> Result<SaveOptions> {
    let zone = zone(call)?;
    let samples = call.maybe("samples", |call, name| call.wholes(name, 2, 2))?;
    let cell = call.maybe("cell", Invocation::positive)?;
    let units = call.maybe("units", Invocation::text)?;
    let title = call.maybe("title", Invocation::text)?;
    let decimals = call.maybe("decimals", |call, name| call.whole(name, 0))?;

    Ok(SaveOptions {
        samples,
        cell,
        metres: units.map(|units| &*units == "m"),
        title: title.map(|title| shortened(&title, 1000)),
        digits: call.host.digits(),
        decimals: decimals.map(|decimals| decimals.min(20)),
        zone: zone.number.map(|number| Zone {
            number,
            south: zone.south == Some(true),
        }),
    })
}
