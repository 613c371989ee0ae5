//! From the engine's values to the format's.

use super::{lineage, survey, v3};
use crate::base::{Result, Shared, fail};
use crate::fuzzy::affine::Affine;
use crate::fuzzy::equalities::Equalities;
use crate::fuzzy::equality::{Distance, Equality, Generator, Scale, Term};
use crate::fuzzy::profile::Profile;
use crate::fuzzy::{Array, Group, Item, Reading, Treatment};
use crate::geo::Quantity;
use crate::io::content::Content;
use crate::model::edit::Edit;
use crate::model::recipe::{Solution, Step};
use crate::model::{Axis, Form, Provenance, Rule, Shape, Spline, Window};

/// JSON readers stop at some depth; ours at 128 levels, of which a list takes two.
const DEEPEST_LIST: usize = 50;

pub fn value(content: &Content, depth: usize) -> Result<v3::Value> {
    Ok(match content {
        Content::Item(one) => v3::Value::Item(with_sides(&Array::from(one))?),
        Content::Array(array) => v3::Value::Items(with_sides(array)?),
        Content::Shape(one) => v3::Value::Shape(Box::new(shape(one)?)),
        Content::Equality(one) => v3::Value::Equality(equality(one)?),
        Content::Contours(level) => v3::Value::Contours {
            level: level.height,
            kind: level.kind.id().into(),
            tracks: level
                .tracks
                .iter()
                .map(|lines| lines.iter().map(items).collect())
                .collect(),
        },
        Content::Region(region) => v3::Value::Region {
            rings: region.rings(),
            crs: region.crs.clone().map(v3::System::of),
        },
        Content::Text(text) => v3::Value::Text(text.to_string()),
        Content::Bool(truth) => v3::Value::Bool(*truth),
        Content::List(_) | Content::Record(_) if depth >= DEEPEST_LIST => {
            fail!("a .json file holds lists nested at most {DEEPEST_LIST} deep")
        }
        Content::Record(fields) => {
            let fields = fields
                .iter()
                .map(|(name, field)| Ok((name.to_string(), value(field, depth + 2)?)));
            v3::Value::Record(fields.collect::<Result<_>>()?)
        }
        Content::List(list) => {
            let values = list.iter().map(|item| value(item, depth + 1));
            v3::Value::List(values.collect::<Result<_>>()?)
        }
    })
}

fn items(array: &Array) -> v3::Items {
    v3::Items {
        kind: array.layout.kind.id().into(),
        dim: array.layout.dim(),
        columns: array.columns,
        crs: array.crs.clone().map(v3::System::of),
        groups: array.groups.as_deref().map(runs),
        values: array.values.to_vec(),
        curved: Vec::new(),
        reading: array.reading.map(reading),
        quantity: array.quantity.map(|quantity| match quantity {
            Quantity::Height => v3::Quantity::Height,
            Quantity::Depth => v3::Quantity::Depth,
            Quantity::Thickness => v3::Quantity::Thickness,
            Quantity::Change => v3::Quantity::Change,
        }),
        moved: array.moved.as_ref().map(|moved| {
            Box::new(v3::Moved {
                source: items(&moved.source),
                maps: moved.maps.iter().map(affine).collect(),
            })
        }),
    }
}

fn reading(reading: Reading) -> v3::Reading {
    match reading {
        Reading::Tracks => v3::Reading::Tracks,
        Reading::Envelope => v3::Reading::Envelope,
        Reading::Confidence(share) => v3::Reading::Confidence(share),
    }
}

fn affine(map: &Affine) -> v3::Treatment {
    v3::Treatment::Affine {
        matrix: items(&map.matrix()).into(),
        offset: item(&map.offset()).into(),
        of_boxes: map.of_boxes,
    }
}

pub(super) fn with_sides(array: &Array) -> Result<v3::Items> {
    let mut stored = items(array);
    let sides = array.sides.as_deref().unwrap_or_default();
    for item in (0..sides.len()).filter(|&item| sides[item].is_some()) {
        let Profile { levels, cuts, .. } = array.curved(item).profile()?;
        stored.curved.push(v3::Sides { item, levels, cuts });
    }
    Ok(stored)
}

fn runs(groups: &[Option<Group>]) -> Vec<v3::Run> {
    let run = |same: &[Option<Group>]| v3::Run {
        group: same[0].as_ref().map(|group| group.label().to_string()),
        count: same.len(),
    };
    groups.chunk_by(|a, b| a == b).map(run).collect()
}

fn item(item: &Item) -> v3::Items {
    items(&Array::from(item))
}

fn lists(lists: &[Shared]) -> Vec<Vec<f64>> {
    lists.iter().map(|list| list.to_vec()).collect()
}

fn axis(axis: &Axis) -> v3::Axis {
    v3::Axis {
        degree: axis.degree(),
        knots: items(&axis.knots()),
    }
}

fn spline(spline: &Spline) -> v3::Spline {
    v3::Spline {
        axes: spline.axes().iter().map(axis).collect(),
        control: items(spline.control()),
        weights: spline.weights().map(items),
    }
}

fn edit(edit: &Edit) -> v3::Edit {
    match *edit {
        Edit::Elevate(axis) => v3::Edit::Elevate(axis),
        Edit::InsertKnot(axis, t) => v3::Edit::InsertKnot(axis, t),
        Edit::Restrict(axis, domain) => v3::Edit::Restrict(axis, domain.ends()),
        Edit::Fix(axis, t) => v3::Edit::Fix(axis, t),
    }
}

pub(super) fn shape(shape: &Shape) -> Result<v3::Shape> {
    let unblended = shape.unblended.as_ref().map(|unblended| v3::Unblended {
        spline: spline(&unblended.spline),
        edits_done: unblended.edits_done,
    });
    Ok(v3::Shape {
        form: form(&shape.form)?,
        provenance: provenance(&shape.provenance),
        crs: shape.crs.clone().map(v3::System::of),
        edits: shape.edits.iter().map(edit).collect(),
        unblended,
        graph: shape.graph,
        boxed: shape.boxed,
        reading: shape.reading.map(reading),
        lineage: lineage::store(shape.lineage.as_ref())?,
    })
}

fn form(form: &Form) -> Result<v3::Form> {
    Ok(match form {
        Form::Spline(own) => v3::Form::Spline(spline(own)),
        Form::Computed(Rule::Sugeno(sugeno), part) => v3::Form::Sugeno {
            rules: v3::Sugeno {
                equality: equality(&sugeno.equalities.all()[0])?,
                further: sugeno.equalities.all()[1..]
                    .iter()
                    .map(|other| equality(other))
                    .collect::<Result<_>>()?,
                by_point: matches!(sugeno.equalities, Equalities::ByPoint(_)),
                nodes: lists(&sugeno.nodes),
                outputs: items(&sugeno.outputs),
                slopes: sugeno.slopes.iter().map(item).collect(),
            },
            window: window(part),
        },
        Form::Computed(Rule::Triangles(triangles), part) => v3::Form::Triangles {
            places: triangles.network.places().to_vec(),
            faces: triangles.network.faces().to_vec(),
            vertices: items(&triangles.vertices),
            slopes: Box::new(triangles.slopes.each_ref().map(item)),
            window: window(part),
        },
        Form::Computed(Rule::Derived(derived), part) => v3::Form::Derived {
            base: Box::new(self::form(&derived.base)?),
            after: derived.after.iter().map(treatment).collect::<Result<_>>()?,
            window: window(part),
        },
        Form::Computed(Rule::Envelope(envelope), part) => v3::Form::Envelope {
            spline: spline(&envelope.spline),
            solution: envelope.solution.as_ref().map(solution),
            after: envelope
                .after
                .iter()
                .map(treatment)
                .collect::<Result<_>>()?,
            window: window(part),
        },
    })
}

fn window(window: &Window) -> v3::Window {
    v3::Window {
        domains: window.domains.iter().map(|domain| domain.ends()).collect(),
        fixed: window.fixed.map(|fixed| (fixed.axis, fixed.at)),
    }
}

fn provenance(provenance: &Provenance) -> v3::Provenance {
    match provenance {
        Provenance::ControlPoints => v3::Provenance::ControlPoints,
        Provenance::Built => v3::Provenance::Built,
        Provenance::Solved(own) => v3::Provenance::Solved(solution(own)),
        Provenance::Predicted(own) => v3::Provenance::Predicted(solution(own)),
        Provenance::Computed { data, params } => v3::Provenance::Computed {
            data: items(data),
            params: params.as_deref().map(lists),
        },
        Provenance::Banded { data, params } => v3::Provenance::Banded {
            data: items(data),
            params: lists(params),
        },
        Provenance::Surveyed { data, survey } => v3::Provenance::Surveyed {
            data: items(data),
            survey: survey::store(survey),
        },
    }
}

fn solution(solution: &Solution) -> Box<v3::Solution> {
    let step = |step: &Step| v3::Step {
        axis: axis(&step.axis),
        domain: step.domain.ends(),
        closed: step.closed,
        smoothing: step.smoothing,
        precisions: solution.recipe.precisions.as_ref().map(|all| all.to_vec()),
        blending: step.blending.as_ref().map(|own| own.coefficients.to_vec()),
    };
    let recipe = &solution.recipe;
    Box::new(v3::Solution {
        data: items(&solution.data),
        params: lists(&solution.params),
        steps: recipe.steps.iter().map(step).collect(),
        weights: recipe.weights.as_ref().map(items),
        tangents: recipe
            .tangents
            .clone()
            .map(|tangent| tangent.as_ref().map(item)),
        all_tangents: recipe.all_tangents.as_ref().map(items),
        natural: recipe.natural,
        regression: recipe.regression.as_ref().map(super::regression::store),
    })
}

pub(super) fn treatment(treatment: &Treatment) -> Result<v3::Treatment> {
    Ok(match treatment {
        Treatment::Cut(alpha) => v3::Treatment::Cut(*alpha),
        Treatment::Reduce => v3::Treatment::Reduce,
        Treatment::Defuzz => v3::Treatment::Defuzz,
        Treatment::Named(method) => v3::Treatment::Method(method.name().into()),
        Treatment::Track(kind, track) => v3::Treatment::Track(kind.track(*track).name.into()),
        Treatment::Crisp => v3::Treatment::Track("crisp".into()),
        Treatment::WithGrade(index) => v3::Treatment::WithGrade(*index),
        Treatment::Enclose => v3::Treatment::Enclose,
        Treatment::Affine(map) => affine(map),
        _ => fail!("this shape cannot be saved"; "`sample` it, and save the points"),
    })
}

fn equality(equality: &Equality) -> Result<Vec<v3::Term>> {
    equality.terms.iter().map(term).collect()
}

fn term(term: &Term) -> Result<v3::Term> {
    match (&term.generator, &term.distance, &term.scale) {
        (Generator::Custom(own, _), ..)
        | (_, Distance::Custom(own), _)
        | (.., Scale::Custom(own)) => fail!(
            "a file cannot hold the function `{}` that this equality uses", own.name;
            "`sample` the shape and save the points, or use a named generator, distance and scale"
        ),
        (Generator::Yager(k) | Generator::Schweizer(k) | Generator::Aczel(k), distance, scale) => {
            Ok(v3::Term {
                generator: term.name.clone(),
                k: Generator::named(&term.name, None).is_err().then_some(*k),
                width: term.width,
                arctan: matches!(distance, Distance::Arctan),
                nodes: matches!(scale, Scale::Nodes),
            })
        }
    }
}
