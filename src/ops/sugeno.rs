//! Indistinguishability operators, and the shapes designed with them.

use super::constructors::{POINTS, params};
use super::reading::build;
use crate::base::number::linspace;
use crate::base::{Result, fail, fault, limits};
use crate::eval::builtin::{Builtin, Run, named, optional, rest};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::equalities::Equalities;
use crate::fuzzy::equality::{Distance, Equality, Generator, Scale, Term};
use crate::model::average;
use std::sync::Arc;

const NAMED_OR_OWN: Type = Type::TEXT.or(Type::FUNCTION);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "equality",
        summary: "The indistinguishability operator E(x, y) = t⁻¹(F(|f(x) − f(y)| / width)). \
            `at x y` gives its degree, and `plot` draws it with its fuzzy numbers and its t-norm.",
        parameters: &[
            optional(
                "generator",
                NAMED_OR_OWN,
                "t; a function must fall strictly to t(1) = 0",
            )
            .or_first_of(&Generator::NAMES),
            named(
                "k",
                Type::NUMBER,
                "the exponent of yager (1 − z)ᵏ, schweizer 1 − zᵏ and aczel (−ln z)ᵏ",
            ),
            named("width", Type::NUMBER, "the distance that counts as 1").or_number(1.0),
            named(
                "distance",
                NAMED_OR_OWN,
                "F; a function must rise from F(0) = 0 and be subadditive",
            )
            .or_first_of(&["linear", "arctan"]),
            named(
                "scale",
                NAMED_OR_OWN,
                "f; \"nodes\" is the rank among the data's nodes, and a function must be monotone",
            )
            .or_first_of(&["identity", "nodes"]),
        ],
        example: "print equality \"lukasiewicz\" width=2 |> at 1 1.5",
        run: Run::Finite(equality),
    },
    Builtin {
        name: "meet",
        summary: "The infimum of equalities.",
        parameters: &[rest(
            "equalities",
            Type::EQUALITY,
            "the equalities to combine",
        )],
        example: "print meet(equality(\"lukasiewicz\", width=2), equality(\"product\")) \
            |> at 1 1.5",
        run: Run::Finite(meet),
    },
    Builtin {
        name: "sugeno",
        summary: "The Takagi-Sugeno shape: the mean of the points, weighted by closeness to their \
            nodes.",
        parameters: &[
            POINTS,
            named(
                "equality",
                Type::EQUALITY.or(Type::OTHER_LIST),
                "what closeness means, or a list with one for each axis of a surface or for each \
                 point, row by row; gaussian on \"nodes\" unless given",
            ),
            named(
                "form",
                Type::TEXT,
                "a curve from a list or a surface from a grid; or y(x) or z(x, y) from scattered \
                 points",
            )
            .or_first_of(&["parametric", "function"]),
            named(
                "params",
                Type::TEXT.or(Type::NUMBERS),
                "the nodes of the parametric form",
            )
            .or_first_of(&["uniform", "chord", "centripetal"]),
        ],
        example: "let E = equality \"lukasiewicz\" scale=\"nodes\"\n\
            print [(0, 0), (1, 2), (5, 0)] |> sugeno form=\"function\" equality=E |> at 2",
        run: Run::Heeding(|call| build(call, shape)),
    },
];

fn equality(call: &mut Invocation<'_>) -> Result<Value> {
    let name = match call.value("generator")? {
        Value::Function(function) => function.name().to_owned(),
        _ => call.text("generator")?.to_string(),
    };
    let term = Term {
        name,
        generator: generator(call)?,
        distance: distance(call)?,
        scale: scale(call)?,
        width: call.positive("width")?,
    };
    Ok(Value::Equality(Arc::new(Equality { terms: vec![term] })))
}

fn generator(call: &Invocation<'_>) -> Result<Generator> {
    let k = call.maybe("k", Invocation::number)?;
    match call.value("generator")? {
        Value::Function(_) if k.is_some() => {
            let fault = fault!(
                "`k` belongs to the named generators";
                "write the exponent into the function"
            );
            Err(fault.blame("k"))
        }
        Value::Function(function) => {
            let custom = call.numeric_function(&function)?;
            Generator::custom(custom).map_err(|fault| fault.blame("generator"))
        }
        _ => Generator::named(&call.text("generator")?, k).map_err(|fault| fault.blame("k")),
    }
}

fn distance(call: &Invocation<'_>) -> Result<Distance> {
    match call.value("distance")? {
        Value::Function(function) => {
            let custom = call.numeric_function(&function)?;
            Distance::custom(custom).map_err(|fault| fault.blame("distance"))
        }
        Value::Text(name) if &*name == "arctan" => Ok(Distance::Arctan),
        _ => Ok(Distance::Linear),
    }
}

fn scale(call: &Invocation<'_>) -> Result<Scale> {
    let scale = match call.value("scale")? {
        Value::Function(function) => Scale::Custom(call.numeric_function(&function)?),
        Value::Text(name) if &*name == "nodes" => Scale::Nodes,
        _ => Scale::Identity,
    };

    // x² is monotone where data are positive, so negative numbers wait until they are met.
    let probes = linspace(0.0, 10.0, 201);
    scale
        .check_monotone(&probes)
        .map_err(|fault| fault.blame("scale"))?;
    Ok(scale)
}

fn meet(call: &mut Invocation<'_>) -> Result<Value> {
    let terms_of = |value: Value| match value {
        Value::Equality(equality) => equality.terms.clone(),
        _ => Vec::new(),
    };
    let all_terms = call.subject()?.items().flat_map(terms_of);
    let terms: Vec<Term> = all_terms.take(limits::DEPTH + 1).collect();

    if !(1..=limits::DEPTH).contains(&terms.len()) {
        fail!("`meet` takes from 1 to {} equalities", limits::DEPTH; "as in `meet(E1, E2)`");
    }
    Ok(Value::Equality(Arc::new(Equality { terms })))
}

fn equalities(call: &Invocation<'_>, axes: usize, points: usize) -> Result<Equalities> {
    let list = match call.given("equality") {
        None => {
            return Ok(Equalities::ByAxis(vec![
                Equality::gaussian_on_nodes().into(),
            ]));
        }
        Some(Value::Equality(equality)) => return Ok(Equalities::ByAxis(vec![equality.clone()])),
        Some(list) => list,
    };

    let equality = |(index, value): (usize, Value)| match value {
        Value::Equality(equality) => Ok(equality),
        _ => Err(fault!("expected an equality, but this is {}", value.describe()).at_item(index)),
    };
    let all: Vec<Arc<Equality>> = list
        .items()
        .enumerate()
        .map(equality)
        .collect::<Result<_>>()?;
    match all.len() {
        count if count == axes => Ok(Equalities::ByAxis(all)),
        count if count == points => Ok(Equalities::ByPoint(all)),
        count => fail!(
            "here are {count} equalities for {points} points";
            "give one for each point, or one for each axis"
        ),
    }
}

fn shape(call: &mut Invocation<'_>) -> Result<Value> {
    let points = call.points("points")?;
    let is_function = &*call.text("form")? == "function";
    let axes = if is_function {
        points.layout.dim() - 1
    } else {
        points.counts().len()
    };
    let equalities =
        equalities(call, axes, points.len()).map_err(|fault| fault.blame("equality"))?;

    if !is_function {
        let params = params(call, points.counts().len())?;
        return average::parametric(&points, equalities, &params).map(Value::from);
    }

    if call.has("params") {
        let fault = fault!("a function's nodes are its points' own x and y"; "leave out `params`");
        return Err(fault.blame("params"));
    }
    average::function(&points, equalities).map(Value::from)
}
