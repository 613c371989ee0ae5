//! From the engine's values to the format's.

use super::v1;
use crate::base::{Result, Shared, fail};
use crate::fuzzy::equality::{Distance, Equality, Generator, Scale, Term};
use crate::fuzzy::{Array, Item, Treatment};
use crate::io::Content;
use crate::model::edit::Edit;
use crate::model::recipe::{Recipe, Step};
use crate::model::{Axis, Form, Rule, Shape, Source, Spline};

/// JSON readers stop at some depth; ours at 128 levels, of which a list takes two.
const DEEPEST_LIST: usize = 50;

pub fn value(content: &Content, depth: usize) -> Result<v1::Value> {
    Ok(match content {
        Content::Item(one) => v1::Value::Item(item(one)),
        Content::Array(array) => v1::Value::Items(items(array)),
        Content::Shape(one) => v1::Value::Shape(Box::new(shape(one)?)),
        Content::Equality(one) => v1::Value::Equality(equality(one)?),
        Content::Contours(level) => {
            let tracks = level
                .tracks
                .iter()
                .map(|lines| lines.iter().map(items).collect())
                .collect();
            v1::Value::Contours {
                level: level.height,
                kind: level.kind.literal().into(),
                tracks,
            }
        }
        Content::List(_) if depth == DEEPEST_LIST => {
            fail!("a .json file holds lists nested at most {DEEPEST_LIST} deep")
        }
        Content::List(list) => v1::Value::List(
            list.iter()
                .map(|item| value(item, depth + 1))
                .collect::<Result<_>>()?,
        ),
    })
}

fn items(
    Array {
        layout,
        columns,
        values,
    }: &Array,
) -> v1::Items {
    v1::Items {
        kind: layout.kind.literal().into(),
        dim: layout.dim(),
        columns: *columns,
        utm_zone: layout.zone.map(|zone| zone.0),
        values: values.to_vec(),
    }
}

fn item(item: &Item) -> v1::Items {
    items(&Array::list(item.layout, item.row().to_vec()))
}

fn lists(lists: &[Shared]) -> Vec<Vec<f64>> {
    lists.iter().map(|list| list.to_vec()).collect()
}

fn axis(axis: &Axis) -> v1::Axis {
    v1::Axis {
        degree: axis.degree(),
        knots: items(&axis.knots()),
    }
}

fn spline(spline: &Spline) -> v1::Form {
    v1::Form::Spline {
        axes: spline.axes().iter().map(axis).collect(),
        control: items(spline.control()),
        weights: spline.weights().map(items),
    }
}

fn edit(edit: &Edit) -> v1::Edit {
    match *edit {
        Edit::Elevate(axis) => v1::Edit::Elevate(axis),
        Edit::InsertKnot(axis, t) => v1::Edit::InsertKnot(axis, t),
        Edit::Restrict(axis, domain) => v1::Edit::Restrict(axis, domain),
        Edit::Fix(axis, t) => v1::Edit::Fix(axis, t),
    }
}

fn shape(whole: &Shape) -> Result<v1::Shape> {
    let form = match &whole.form {
        Form::Spline(own) => spline(own),
        Form::Computed(rule, window) => {
            let window = v1::Window {
                domains: window.domains.clone(),
                fixed: window.fixed,
            };
            match rule {
                Rule::Sugeno(sugeno) => v1::Form::Sugeno {
                    equality: equality(&sugeno.equality)?,
                    nodes: lists(&sugeno.nodes),
                    outputs: items(&sugeno.outputs),
                    slopes: sugeno.slopes.iter().map(item).collect(),
                    window,
                },
                Rule::Envelope(envelope) => v1::Form::Envelope {
                    base: Box::new(shape(&envelope.base)?),
                    after: envelope
                        .after
                        .iter()
                        .map(treatment)
                        .collect::<Result<_>>()?,
                    window,
                },
            }
        }
    };
    let origin = whole.origin.as_ref().map(|origin| {
        (
            spline(&origin.spline),
            origin.edits.iter().map(edit).collect(),
        )
    });
    Ok(v1::Shape {
        form,
        graph: whole.graph,
        boxed: whole.boxed,
        source: whole.source.as_ref().map(source),
        origin,
    })
}

fn source(source: &Source) -> v1::Source {
    let step = |step: &Step| v1::Step {
        axis: axis(&step.axis),
        domain: step.domain,
        closed: step.closed,
        smoothing: step.smoothing,
    };
    let recipe = |recipe: &Recipe| v1::Recipe {
        steps: recipe.steps.iter().map(step).collect(),
        weights: recipe.weights.as_ref().map(items),
        tangents: recipe.tangents.map(|tangent| tangent.as_ref().map(item)),
    };
    v1::Source {
        data: items(&source.data),
        params: lists(&source.params),
        recipe: source.recipe.as_ref().map(recipe),
        edits: source.edits.iter().map(edit).collect(),
    }
}

fn treatment(treatment: &Treatment) -> Result<v1::Treatment> {
    Ok(match treatment {
        Treatment::Cut(alpha) => v1::Treatment::Cut(*alpha),
        Treatment::Reduce => v1::Treatment::Reduce,
        Treatment::Defuzz => v1::Treatment::Defuzz,
        Treatment::Track(kind, track) => v1::Treatment::Track(kind.track_names()[*track].into()),
        Treatment::Affine(map) => v1::Treatment::Affine {
            matrix: items(&map.matrix()),
            offset: item(&map.offset()),
        },
        _ => fail!("this envelope cannot be saved"; "`sample` it, and save the points"),
    })
}

fn equality(equality: &Equality) -> Result<Vec<v1::Term>> {
    let term = |term: &Term| match (&term.generator, &term.distance, &term.scale) {
        (Generator::Custom(own, _), ..)
        | (_, Distance::Custom(own), _)
        | (.., Scale::Custom(own)) => {
            fail!("a file cannot hold the function `{}` that this equality uses", own.name; "`sample` the shape and save the points, or use a named generator, distance and scale")
        }
        (Generator::Yager(k) | Generator::Schweizer(k) | Generator::Aczel(k), distance, scale) => {
            Ok(v1::Term {
                generator: term.name.clone(),
                k: Generator::named(&term.name, None).is_err().then_some(*k),
                width: term.width,
                arctan: matches!(distance, Distance::Arctan),
                nodes: matches!(scale, Scale::Nodes),
            })
        }
    };
    equality.terms.iter().map(term).collect()
}
