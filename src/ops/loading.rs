//! `load`, `load_survey` and `read`

use super::content::value;
use crate::base::date::Order;
use crate::base::unit::Unit;
use crate::base::{Result, Warnings, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required};
use crate::eval::list::ListBuilder;
use crate::eval::value::MADE_BY_SCRIPT;
use crate::eval::{Invocation, Record, Type, Value};
use crate::fuzzy::Kind;
use crate::geo::Crs;
use crate::io::open::Source;
use crate::io::rows::{Choice, Datum, Decimal, Filter, Request, Stated};
use crate::io::soundings::{self, Grouping, SurveyRequest};
use crate::io::{self, text};
use std::sync::{Arc, LazyLock};

const NAME_OR_NUMBER: Type = Type::TEXT.or(Type::NUMBER);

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

const FILE: Parameter = required(
    "file",
    Type::TEXT.or(Type::TABLE),
    "the file, relative to the script's folder",
);

/// How to read any table.
const DIALECT: &[Parameter] = &[
    named(
        "where",
        Type::FUNCTION,
        "a function of a row as a record; the row is kept if it gives true",
    ),
    column(
        "sheet",
        "a workbook's sheet; otherwise the first visible one with numbers",
    ),
    column("surface", "a LandXML file's surface; otherwise the first"),
    column("layer", "a GeoPackage's layer, if it has several"),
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
        "dates",
        Type::TEXT,
        "whether 01/02/2021 has its day or its month first",
    )
    .one_of(&["dmy", "mdy"]),
    named(
        "missing",
        Type::NUMBER,
        "a number that stands for no value, such as -9999",
    ),
];

/// `own` ones stand before the options of every loader of points.
fn point_parameters(own: &[Parameter]) -> &'static [Parameter] {
    let kinds: Vec<&str> = Kind::all().map(Kind::id).collect();
    let kind = named(
        "kind",
        Type::TEXT,
        "the kind of the points, where the columns would suit several",
    );
    [own, &COLUMNS[..], &[kind.one_of(kinds.leak())], DIALECT]
        .concat()
        .leak()
}

fn survey_parameters() -> &'static [Parameter] {
    let units = Unit::names().leak();
    point_parameters(&[
        required(
            "file",
            Type::TEXT.or(Type::OTHER_LIST).or(Type::TABLE),
            "a file, a wildcard such as \"logs/*.csv\", or a list of them; read in name order",
        ),
        column("depth", "the column of depths, whichever sign they have"),
        named(
            "unit",
            Type::TEXT,
            "of depths or heights; otherwise the header's, or metres",
        )
        .one_of(units),
        named("xy_unit", Type::TEXT, "of x and y on a local grid").one_of(units),
        named(
            "crs",
            Type::NUMBER,
            "the EPSG number of x and y, or of the system to project them to if the file shows \
             its own; 0 for a local grid",
        ),
        column(
            "group",
            "what tells sets of soundings apart: a column, \"day\" for the day of a date, \
             or \"file\"",
        ),
    ])
}

pub static BUILTINS: LazyLock<[Builtin; 3]> = LazyLock::new(|| {
    let crs = named(
        "crs",
        Type::NUMBER,
        "the EPSG number of x and y, if the file does not say; 0 for a local grid",
    );
    [
        Builtin {
            name: "load",
            summary: "Reads a file as it stands: points from a table, workbook, shapefile, \
                GeoPackage, GeoJSON, DXF, raster, LAS, LAZ, GPX or NMEA, even in a .zip or .gz; a \
                region from polygons; a surface from LandXML; any saved value \
                from .json. Columns go by name or by number from 1; unnamed, by the usual \
                headers or in order.",
            parameters: point_parameters(&[FILE, crs]),
            example: "[(0, 1 +/- 0.5), (1, 3)] |> save \"out/points.csv\"\n\
                print load \"out/points.csv\"",
            run: Run::Finite(load),
        },
        Builtin {
            name: "load_survey",
            summary: "Reads soundings, heights or contours as 3D points in metres, z upward, ready for \
                `fit_surface`. Degrees are projected, units converted, and depths made negative. \
                A note says what it assumed.",
            parameters: survey_parameters(),
            example: "[record(x=0, y=5, depth_ft=10)] |> save \"out/log.csv\"\n\
                print load_survey \"out/log.csv\" xy_unit=\"m\"",
            run: Run::Checked(load_survey),
        },
        Builtin {
            name: "read",
            summary: "A file's rows as records, with a field for each column. Text stays text, a \
                date becomes days since 1970, and an empty cell is \"\".",
            parameters: [&[FILE], DIALECT].concat().leak(),
            example: "[record(name=\"pier\", depth=2)] |> save \"out/table.csv\"\n\
                print read(\"out/table.csv\")[0].name",
            run: Run::Finite(read),
        },
    ]
});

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

fn dates(call: &Invocation<'_>, name: &'static str) -> Result<Order> {
    match &*call.text(name)? {
        "dmy" => Ok(Order::DayFirst),
        _ => Ok(Order::MonthFirst),
    }
}

fn stated(call: &Invocation<'_>, name: &'static str) -> Result<Stated> {
    match call.whole(name, 0)? {
        0 => Ok(Stated::Local),
        code => Crs::from_epsg(code as u64)
            .map(Stated::System)
            .map_err(|fault| fault.blame(name)),
    }
}

fn unit(call: &Invocation<'_>, name: &'static str) -> Result<Unit> {
    Unit::named(&call.text(name)?).ok_or_else(|| call.missing(name))
}

fn grouping(call: &Invocation<'_>, name: &'static str) -> Result<Grouping> {
    Ok(match choice(call, name)? {
        Choice::Name(word) if word == "file" => Grouping::File,
        Choice::Name(word) if word == "day" => Grouping::Day,
        column => Grouping::Column(column),
    })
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
        surface: call.maybe("surface", choice)?,
        layer: call.maybe("layer", choice)?,
        without_noise: false,
        separator: call.maybe("separator", separator)?,
        decimal: call.maybe("decimal", decimal)?,
        dates: call.maybe("dates", dates)?,
        crs: call.maybe("crs", stated)?,
        missing: call.maybe("missing", Invocation::number)?,
    })
}

fn record(names: &[Arc<str>], cells: &[Datum]) -> Value {
    let field = |cell: &Datum| match cell {
        Datum::Missing => Value::Text("".into()),
        Datum::Number(number) => Value::Number(*number),
        Datum::Date(days) => Value::Date(*days),
        Datum::Bool(truth) => Value::Bool(*truth),
        Datum::Text(text) => Value::Text(text.clone()),
    };
    let fields = names.iter().cloned().zip(cells.iter().map(field));
    Value::Record(Record::new(MADE_BY_SCRIPT, fields.collect()).into())
}

/// Runs `load` with the script's `where` as its filter, and keeps its warnings.
fn filtered<T>(
    call: &mut Invocation<'_>,
    load: impl FnOnce(Option<Filter<'_>>, &mut Warnings) -> Result<T>,
) -> Result<T> {
    let mut warnings = Warnings::new();
    let loaded = match call.given("where") {
        Some(Value::Function(function)) => {
            let mut keeps = |names: &[Arc<str>], cells: &[Datum]| match call
                .apply(function, record(names, cells))
            {
                Ok(Value::Bool(truth)) => Ok(truth),
                Ok(other) => Err(fault!(
                    "`where` must give true or false, but gives {}",
                    other.describe()
                )
                .blame("where")),
                Err(fault) => Err(fault.blame("where")),
            };
            load(Some(&mut keeps), &mut warnings)
        }
        _ => load(None, &mut warnings),
    };
    call.warnings.extend(warnings);
    loaded
}

fn only_source(call: &mut Invocation<'_>) -> Result<Source> {
    if let Some(Value::Table(table)) = call.given("file") {
        return Ok(Source::Table(table.clone()));
    }
    let path = call.host.resolve(&call.text("file")?)?;
    call.host.reads(path.clone());
    Ok(Source::File(path))
}

fn load(call: &mut Invocation<'_>) -> Result<Value> {
    let request = request(call)?;
    let source = only_source(call)?;
    value(filtered(call, |filter, warnings| {
        io::load::load(&source, &request, filter, warnings)
    })?)
}

fn read(call: &mut Invocation<'_>) -> Result<Value> {
    let request = request(call)?;
    let source = only_source(call)?;

    let mut records = ListBuilder::default();
    filtered(call, |mut filter, warnings| {
        io::load::read(&source, &request, warnings, |names, cells| {
            let is_kept = filter
                .as_mut()
                .map_or(Ok(true), |keeps| keeps(names, cells))?;
            if is_kept {
                records.push(record(names, cells))
            } else {
                Ok(())
            }
        })
    })?;
    records.finish()
}

/// The files of a survey, in name order, each once.
fn survey_sources(call: &mut Invocation<'_>) -> Result<Vec<Source>> {
    let given = call.value("file")?;
    if let Value::Table(table) = given {
        return Ok(vec![Source::Table(table)]);
    }
    let patterns: Vec<Value> = if given.len().is_some() {
        given.items().collect()
    } else {
        vec![given]
    };

    let mut paths = Vec::new();
    for pattern in patterns {
        let Value::Text(pattern) = pattern else {
            fail!("a file's name is text, but this is {}", pattern.describe());
        };
        paths.extend(text::matching(&call.host.resolve(&pattern)?)?);
    }
    paths.sort();
    paths.dedup();

    for path in &paths {
        call.host.reads(path.clone());
    }
    Ok(paths.into_iter().map(Source::File).collect())
}

fn load_survey(call: &mut Invocation<'_>) -> Result<Value> {
    let request = SurveyRequest {
        table: request(call)?,
        depth: call.maybe("depth", choice)?,
        unit: call.maybe("unit", unit)?,
        xy_unit: call.maybe("xy_unit", unit)?,
        grouping: call.maybe("group", grouping)?,
    };
    let sources = survey_sources(call).map_err(|fault| fault.blame("file"))?;

    let survey = filtered(call, |filter, warnings| {
        soundings::load(&sources, &request, filter, warnings)
    })?;
    call.host.note(&survey.note);
    Ok(survey.points.into())
}
