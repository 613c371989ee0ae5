//! From points to curves and surfaces.

use super::reading::build;
use crate::base::{Result, fail, fault};
use crate::eval::builtin::{Builtin, Parameter, Run, named, subject};
use crate::eval::list::{self, Element};
use crate::eval::types::element_of;
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::{Array, Kind};
use crate::model::interpolation_options::{InterpolationOptions, Placement};
use crate::model::params::Params;
use crate::model::{AxisOptions, Direction, construct, interpolate};

pub const POINTS: Parameter = subject("points", Type::POINTS);
pub const DEGREE: Parameter = named(
    "degree",
    Type::PAIR,
    "3, or lower if there are too few points; a pair on a surface",
);
const KNOTS: Parameter = named(
    "knots",
    Type::NUMBER_LIST,
    "of any kind; clamped and uniform on [0, 1] unless given",
);
pub const KNOTS_U: Parameter = named("knots_u", Type::NUMBER_LIST, "a surface's knots along u");
pub const KNOTS_V: Parameter = named("knots_v", Type::NUMBER_LIST, "a surface's knots along v");
const WEIGHTS: Parameter = named(
    "weights",
    Type::NUMBERS,
    "one positive number of any kind for each point",
);
pub const CLOSED: Parameter = named(
    "closed",
    Type::BOOL.or(Type::TEXT),
    "periodic; a surface closes both ways, or along one",
)
.one_of(&["u", "v"])
.or_bool(false);
pub const PARAMS: Parameter = named(
    "params",
    Type::TEXT.or(Type::NUMBERS),
    "each point's parameter; \"x\" makes y a function of x, and a surface takes a list of two \
     lists",
)
.or_first_of(&["chord", "centripetal", "uniform", "x"]);
const TANGENT: Type = Type::POINT.or(Type::FUZZY_NUMBER);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "bezier",
        summary: "The Bézier curve of a list of control points, or the tensor-product surface of a \
            grid.",
        parameters: &[POINTS, WEIGHTS],
        example: "print [(1, 0), (1, 1), (0, 1)] |> bezier weights=[1, sqrt(0.5), 1] |> at 0.5",
        run: Run::Heeding(|call| {
            build(call, |call| {
                construct::bezier(&call.points("points")?, weights(call)?).map(Value::from)
            })
        }),
    },
    Builtin {
        name: "bspline",
        summary: "The B-spline curve or surface of these control points.",
        parameters: &[POINTS, DEGREE, KNOTS, KNOTS_U, KNOTS_V, WEIGHTS, CLOSED],
        example: "let c = [(0, 0), (1, 2 +/- 0.5), (2, 0), (3, 1)] |> bspline degree=2\n\
            print c.knots\n\
            print c |> at 0.5",
        run: Run::Heeding(|call| build(call, bspline)),
    },
    Builtin {
        name: "nurbs",
        summary: "`bspline` with weights, which must be given.",
        parameters: &[POINTS, WEIGHTS, DEGREE, KNOTS, KNOTS_U, KNOTS_V, CLOSED],
        example: "print [(0, 0), (1, 2), (2, 0)] |> nurbs weights=[1, fuzzy(1, 2, 4), 1] |> at 0.5",
        run: Run::Heeding(|call| build(call, nurbs)),
    },
    Builtin {
        name: "interpolate",
        summary: "The curve or surface through these points, track by track. It remembers its \
            data, so `cut`, `reduce` and `defuzz` give the shape through the treated points. \
            Consecutive equal points merge.",
        parameters: &[
            POINTS,
            DEGREE,
            PARAMS,
            named(
                "knots",
                Type::NUMBER_LIST.or(Type::TEXT),
                "numbers of any kind, or where to put them: at the data with params=\"x\", and \
                 otherwise at averages of `degree` consecutive parameters, unless given",
            )
            .one_of(&["data", "average"]),
            KNOTS_U,
            KNOTS_V,
            WEIGHTS,
            CLOSED,
            named(
                "start_tangent",
                TANGENT,
                "the derivative at the start; with params=\"x\" a slope will do",
            ),
            named("end_tangent", TANGENT, "the derivative at the end"),
            named(
                "tangents",
                Type::POINT_LIST.or(Type::NUMBER_LIST),
                "the derivative by the parameter at every point, for Hermite's cubic; with \
                 params=\"x\" slopes will do",
            ),
            named("ends", Type::TEXT, "a natural end has no second derivative")
                .or_first_of(&["not_a_knot", "natural"]),
            named(
                "monotone",
                Type::BOOL,
                "PCHIP: each track turns only where its data do",
            )
            .or_bool(false),
        ],
        example: "print [(0, 0), (1, 1), (2, 4), (3, 9)] |> interpolate params=\"x\" |> at 1.5",
        run: Run::Heeding(|call| build(call, interpolated)),
    },
];

fn weights(call: &Invocation<'_>) -> Result<Option<Array>> {
    call.maybe("weights", Invocation::numbers)
}

fn bspline(call: &mut Invocation<'_>) -> Result<Value> {
    let points = call.points("points")?;
    let options = axis_options(call, &points)?;
    construct::bspline(&points, &options, weights(call)?).map(Value::from)
}

fn nurbs(call: &mut Invocation<'_>) -> Result<Value> {
    if !call.has("weights") {
        fail!(
            "`nurbs` needs `weights`";
            "add weights=[…] with one for each point, or use `bspline`"
        );
    }
    bspline(call)
}

fn interpolated(call: &mut Invocation<'_>) -> Result<Value> {
    let points = call.points("points")?;
    let conditions = InterpolationOptions {
        tangents: [
            call.maybe("start_tangent", Invocation::item)?,
            call.maybe("end_tangent", Invocation::item)?,
        ],
        all_tangents: call.maybe("tangents", tangents)?,
        placement: placement(call),
        natural: &*call.text("ends")? == "natural",
        monotone: call.flag("monotone")?,
    };
    let options = axis_options(call, &points)?;
    let weights = weights(call)?;

    interpolate::interpolate(&points, &options, weights, conditions, &mut call.warnings)
        .map(Value::from)
}

fn tangents(call: &Invocation<'_>, name: &'static str) -> Result<Array> {
    let given = call.value(name)?;
    list::packed(&given, element_of(&given)).map_err(|fault| fault.blame(name))
}

/// What `knots` says, if it is a word.
fn placement(call: &Invocation<'_>) -> Option<Placement> {
    match call.given("knots")? {
        Value::Text(word) if &**word == "data" => Some(Placement::AtData),
        Value::Text(_) => Some(Placement::Averaged),
        _ => None,
    }
}

/// The `params` option for each of `axes` directions.
pub fn params(call: &Invocation<'_>, axes: usize) -> Result<Vec<Params>> {
    let params = match call.value("params")? {
        Value::Text(name) => Ok(vec![named_params(&name); axes]),
        lists if axes == 2 && Type::NUMBER_GRID.accepts(&lists) && lists.len() == Some(2) => {
            lists.items().map(|list| given_params(&list)).collect()
        }
        list => given_params(&list).map(|params| vec![params; axes]),
    };
    params.map_err(|fault| fault.blame("params"))
}

fn named_params(name: &str) -> Params {
    match name {
        "centripetal" => Params::Centripetal,
        "uniform" => Params::Uniform,
        "x" => Params::X,
        _ => Params::Chord,
    }
}

fn given_params(value: &Value) -> Result<Params> {
    let numbers = list::packed(value, Element::Number)?;
    let numbers = numbers.as_crisp().unwrap_or(numbers);
    if numbers.layout.kind != Kind::CRISP || numbers.columns.is_some() {
        fail!(
            "parameters are a list of crisp numbers, but this is {}",
            value.describe()
        );
    }
    Ok(Params::Given(numbers.values))
}

/// Refuses the options that speak of u or v.
fn check_curve_options(call: &Invocation<'_>, closed: &Value) -> Result<()> {
    let knots = ["knots_u", "knots_v"]
        .into_iter()
        .find(|name| call.has(name));
    let closed = matches!(closed, Value::Text(_)).then_some("closed");

    if let Some(name) = knots.or(closed) {
        let fault = fault!(
            "u and v belong to a surface, but a list of points makes a curve";
            "use `knots` and closed=true, or arrange the points with `grid`"
        );
        return Err(fault.blame(name));
    }
    Ok(())
}

fn is_closed(closed: &Value, direction: Direction) -> bool {
    match closed {
        Value::Bool(truth) => *truth,
        Value::Text(name) => &**name == direction.name(),
        _ => false,
    }
}

fn listed_knots(call: &Invocation<'_>, name: &'static str) -> Result<Option<Array>> {
    match call.given(name) {
        Some(Value::Text(_)) => Ok(None),
        _ => call.maybe(name, Invocation::numbers),
    }
}

pub fn axis_options(call: &Invocation<'_>, points: &Array) -> Result<Vec<AxisOptions>> {
    let axes = points.counts().len();
    let closed = call.value("closed")?;
    if axes == 1 {
        check_curve_options(call, &closed)?;
    }

    let per_axis = |name: &'static str| call.maybe(name, |call, name| call.wholes(name, axes, 1));
    let degrees = per_axis("degree")?;
    let counts = per_axis("count")?;
    let params = if call.has("params") {
        params(call, axes)?
    } else {
        vec![Params::Chord; axes]
    };

    let mut options = Vec::with_capacity(axes);
    for (&direction, params) in Direction::all(axes).iter().zip(params) {
        let own_knots = listed_knots(call, direction.knots_name())?;
        let shared_knots = listed_knots(call, "knots")?;
        options.push(AxisOptions {
            degree: degrees.as_ref().map(|degrees| degrees[direction.axis()]),
            count: counts.as_ref().map(|counts| counts[direction.axis()]),
            knots: own_knots.or(shared_knots),
            closed: is_closed(&closed, direction),
            params,
        });
    }
    Ok(options)
}
