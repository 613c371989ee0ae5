//! From the format's values to the engine's. A file may have been edited or damaged, so everything
//! that the engine takes for granted is checked here.

use super::v1;
use crate::base::{Result, Shared, fail, fault, limits};
use crate::fuzzy::equality::{Distance, Equality, Generator, Scale, Term};
use crate::fuzzy::treatment::Affine;
use crate::fuzzy::{Array, Item, Kind, Layout, Treatment, Zone};
use crate::io::Content;
use crate::model::edit::Edit;
use crate::model::envelope::Envelope;
use crate::model::recipe::{Recipe, Step};
use crate::model::shape::Origin;
use crate::model::sugeno::Sugeno;
use crate::model::tracked::check_weights;
use crate::model::{Axis, Form, Rule, Shape, Source, Spline, Window};
use crate::survey::contour::Level;
use std::sync::Arc;

fn require(holds: bool, what: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(fault!("{what} do not fit the rest"))
    }
}

fn all<T, U>(stored: Vec<T>, restore: impl FnMut(T) -> Result<U>) -> Result<Vec<U>> {
    stored.into_iter().map(restore).collect()
}

pub fn content(value: v1::Value) -> Result<Content> {
    let ordered = |array: Array| {
        require(
            !array.layout.is_number() || array.rows().all(<[f64]>::is_sorted),
            "the tracks of a fuzzy number",
        )
        .map(|()| array)
    };
    Ok(match value {
        v1::Value::Item(stored) => Content::Item(only(ordered(items(stored)?)?)?),
        v1::Value::Items(stored) => Content::Array(ordered(items(stored)?)?),
        v1::Value::Shape(stored) => Content::Shape(Arc::new(shape(*stored)?)),
        v1::Value::Equality(terms) => Content::Equality(equality(terms)?),
        v1::Value::Contours {
            level,
            kind: name,
            tracks,
        } => {
            let level = Level {
                height: level,
                kind: kind(&name)?,
                tracks: all(tracks, |lines| all(lines, items))?,
            };
            let is_line =
                |line: &Array| line.layout.width() == 3 && line.layout.dim() == 3 && line.len() > 1;
            require(
                level.tracks.len() == level.kind.tracks()
                    && level.tracks.iter().flatten().all(is_line),
                "the contour lines",
            )?;
            Content::Contours(level)
        }
        v1::Value::List(list) => Content::List(all(list, content)?),
    })
}

fn kind(name: &str) -> Result<Kind> {
    let kinds = [Kind::Crisp, Kind::Type1, Kind::Type2, Kind::Intuitionistic];
    kinds
        .into_iter()
        .find(|kind| kind.literal() == name)
        .ok_or_else(|| fault!("\"{name}\" is no kind of value"))
}

fn items(stored: v1::Items) -> Result<Array> {
    let kind = kind(&stored.kind)?;
    let dims = 1 + usize::from(kind == Kind::Intuitionistic)..=3 + usize::from(kind == Kind::Crisp);
    require(
        dims.contains(&stored.dim)
            && stored
                .utm_zone
                .is_none_or(|zone| (1..=60).contains(&zone.unsigned_abs())),
        "a dimension or zone and its values",
    )?;
    let layout = Layout::new(kind, stored.dim).with_zone(stored.utm_zone.map(Zone));
    let count = limits::check_points((stored.values.len() / layout.width()) as f64)?;
    require(
        stored.values.len().is_multiple_of(layout.width())
            && stored
                .columns
                .is_none_or(|columns| columns > 0 && count > 0 && count % columns == 0),
        "the counts of values",
    )?;
    Ok(Array {
        layout,
        columns: stored.columns,
        values: stored.values.into(),
    })
}

fn only(array: Array) -> Result<Item> {
    require(array.len() == 1, "the values of a single item").map(|()| array.item(0))
}

fn axis(stored: v1::Axis) -> Result<Axis> {
    let knots = items(stored.knots)?;
    require(knots.layout.is_number(), "the knots")?;
    Axis::new(stored.degree, &knots)
}

fn weights(stored: Option<v1::Items>, counts: &[usize]) -> Result<Option<Array>> {
    let Some(weights) = stored.map(items).transpose()? else {
        return Ok(None);
    };
    require(
        weights.layout.is_number() && weights.counts() == counts,
        "the weights",
    )?;
    check_weights(&weights).map(|()| Some(weights))
}

fn is_within([start, end]: [f64; 2], [from, to]: [f64; 2]) -> bool {
    from <= start && start < end && end <= to
}

fn window(stored: v1::Window, whole: Vec<[f64; 2]>) -> Result<Window> {
    let fits = stored.domains.len() == whole.len()
        && stored
            .domains
            .iter()
            .zip(&whole)
            .all(|(part, whole)| is_within(*part, *whole));
    require(
        fits && stored.fixed.is_none_or(|(axis, t)| {
            whole.len() == 2 && axis < 2 && (whole[axis][0]..=whole[axis][1]).contains(&t)
        }),
        "the domains",
    )?;
    Ok(Window {
        domains: stored.domains,
        fixed: stored.fixed,
    })
}

fn domains(shape: &Shape) -> Vec<[f64; 2]> {
    (0..shape.axes()).map(|axis| shape.domain(axis)).collect()
}

fn form(stored: v1::Form) -> Result<Form> {
    Ok(match stored {
        v1::Form::Spline {
            axes,
            control,
            weights: stored,
        } => {
            let (axes, control) = (all(axes, axis)?, items(control)?);
            require(
                !control.layout.is_number()
                    && axes
                        .iter()
                        .map(|axis| axis.crisp_basis().count())
                        .eq(control.counts()),
                "the control points",
            )?;
            let weights = weights(stored, &control.counts())?;
            Form::Spline(Arc::new(Spline::new(axes, control, weights)?))
        }
        v1::Form::Sugeno {
            equality: terms,
            nodes,
            outputs,
            slopes,
            window: part,
        } => {
            let (outputs, slopes) = (items(outputs)?, all(slopes, |slope| only(items(slope)?))?);
            let counts = if outputs.columns.is_some() {
                outputs.counts()
            } else {
                vec![outputs.len(); nodes.len().clamp(1, 2)]
            };
            let sorted = nodes
                .iter()
                .take(outputs.counts().len())
                .all(|nodes| nodes.len() > 1 && nodes.is_sorted());
            require(
                !outputs.layout.is_number() && nodes.iter().map(Vec::len).eq(counts) && sorted,
                "the nodes",
            )?;
            require(
                [0, nodes.len()].contains(&slopes.len())
                    && slopes
                        .iter()
                        .all(|slope| slope.row().len() == outputs.layout.width()),
                "the slopes",
            )?;
            let whole = nodes
                .iter()
                .map(|nodes| crate::base::number::extent(nodes.iter().copied()))
                .collect();
            let sugeno = Sugeno::new(
                equality(terms)?,
                nodes.into_iter().map(Shared::from).collect(),
                outputs,
                slopes,
            )?;
            Form::Computed(Rule::Sugeno(Arc::new(sugeno)), window(part, whole)?)
        }
        v1::Form::Envelope {
            base,
            after,
            window: part,
        } => {
            let base = shape(*base)?;
            let (mut layout, window) = (base.layout(), window(part, domains(&base))?);
            require(
                layout.kind.is_fuzzy()
                    && base
                        .source
                        .as_ref()
                        .is_none_or(|source| source.recipe.is_none() || source.edits.is_empty()),
                "the envelope's points",
            )?;
            let after = all(after, |stored| {
                treatment(stored, layout).inspect(|treatment| layout = treatment.layout(layout))
            })?;
            Form::Computed(
                Rule::Envelope(Arc::new(Envelope::new(base, after)?)),
                window,
            )
        }
    })
}

fn treatment(stored: v1::Treatment, layout: Layout) -> Result<Treatment> {
    Ok(match stored {
        v1::Treatment::Cut(alpha) => {
            require((0.0..=1.0).contains(&alpha), "the levels").map(|()| Treatment::Cut(alpha))?
        }
        v1::Treatment::Reduce => Treatment::Reduce,
        v1::Treatment::Defuzz => Treatment::Defuzz,
        v1::Treatment::Track(name) => Treatment::field(&name, layout)
            .filter(|field| matches!(field, Treatment::Track(..)))
            .ok_or_else(|| fault!("\"{name}\" is no track"))?,
        v1::Treatment::Affine { matrix, offset } => {
            let matrix = items(matrix)?;
            require(matrix.layout.is_number(), "the matrix's entries")?;
            Treatment::Affine(Affine::new(&matrix, Some(&only(items(offset)?)?), layout)?)
        }
    })
}

fn edit(edit: v1::Edit) -> Edit {
    match edit {
        v1::Edit::Elevate(axis) => Edit::Elevate(axis),
        v1::Edit::InsertKnot(axis, t) => Edit::InsertKnot(axis, t),
        v1::Edit::Restrict(axis, domain) => Edit::Restrict(axis, domain),
        v1::Edit::Fix(axis, t) => Edit::Fix(axis, t),
    }
}

fn origin(shape: &Shape, (stored, edits): (v1::Form, Vec<v1::Edit>)) -> Result<Arc<Origin>> {
    let (first, edits) = (
        Shape::new(form(stored)?),
        edits.into_iter().map(edit).collect::<Vec<Edit>>(),
    );
    let fits =
        first.layout() == shape.layout() && after_edits(domains(&first), &edits)? == domains(shape);
    match first.form {
        Form::Spline(spline) if fits => Ok(Arc::new(Origin { spline, edits })),
        _ => fail!("the shape does not follow from its origin"),
    }
}

fn shape(stored: v1::Shape) -> Result<Shape> {
    let mut shape = Shape {
        graph: stored.graph,
        boxed: stored.boxed,
        ..Shape::new(form(stored.form)?)
    };
    shape.origin = stored
        .origin
        .map(|stored| origin(&shape, stored))
        .transpose()?;
    let Some(stored) = stored.source else {
        return Ok(shape);
    };
    let (data, params) = (
        items(stored.data)?,
        stored
            .params
            .into_iter()
            .map(Shared::from)
            .collect::<Vec<Shared>>(),
    );
    let ascending = params.iter().all(|params| params.is_sorted());
    require(
        data.len() > 1 && data.layout.dim() == shape.layout().dim() && ascending,
        "the data",
    )?;
    require(
        params.is_empty() || params.iter().map(|params| params.len()).eq(data.counts()),
        "the parameters",
    )?;
    let edits: Vec<Edit> = stored.edits.into_iter().map(edit).collect();
    let recipe = stored
        .recipe
        .map(|stored| recipe(stored, &data, &params))
        .transpose()?;
    if let Some(recipe) = &recipe {
        require(
            data.layout.has_grades() == shape.layout().has_grades(),
            "the grades",
        )?;
        if let Some(spline) = shape.spline() {
            let parting = crate::model::tracked::Parting::new(
                data.layout,
                &recipe.axes(),
                recipe.weights.as_ref(),
            )?;
            require(
                parting.layout.kind == spline.layout().kind,
                "the data's tracks",
            )?;
        }
        require(
            after_edits(
                recipe.steps.iter().map(|step| step.domain).collect(),
                &edits,
            )? == domains(&shape),
            "the edits",
        )?;
    }
    shape.source = Some(Source {
        data,
        params,
        recipe,
        edits,
    });
    Ok(shape)
}

/// The domains that `edits` leave, if each lies in the one before.
fn after_edits(mut domains: Vec<[f64; 2]>, edits: &[Edit]) -> Result<Vec<[f64; 2]>> {
    for &edit in edits {
        let (Edit::Elevate(axis)
        | Edit::InsertKnot(axis, _)
        | Edit::Restrict(axis, _)
        | Edit::Fix(axis, _)) = edit;
        match (edit, domains.get(axis).copied()) {
            (Edit::Elevate(_), Some(_)) => {}
            (Edit::InsertKnot(_, t), Some([start, end])) if (start..=end).contains(&t) => {}
            (Edit::Restrict(_, part), Some(whole)) if is_within(part, whole) => {
                domains[axis] = part
            }
            (Edit::Fix(_, t), Some([start, end]))
                if domains.len() == 2 && (start..=end).contains(&t) =>
            {
                _ = domains.remove(axis)
            }
            _ => fail!("an edit lies outside the shape"),
        }
    }
    Ok(domains)
}

fn recipe(stored: v1::Recipe, data: &Array, params: &[Shared]) -> Result<Recipe> {
    let steps = all(stored.steps, |step| {
        Ok(Step {
            axis: axis(step.axis)?,
            domain: step.domain,
            closed: step.closed,
            smoothing: step.smoothing,
        })
    })?;
    let [start, end] = stored
        .tangents
        .map(|tangent| tangent.map(|tangent| only(items(tangent)?)).transpose());
    let (tangents, mut counts) = ([start?, end?], data.counts());
    counts[0] += tangents.iter().flatten().count();
    require(
        steps.len() == counts.len() && params.len() == counts.len(),
        "the directions",
    )?;
    for ((step, params), &count) in steps.iter().zip(params).zip(&counts) {
        let (basis, [start, end]) = (step.axis.crisp_basis(), step.domain);
        let unknowns = basis
            .count()
            .saturating_sub(if step.closed { basis.degree() } else { 0 });
        let counted = match step.smoothing {
            Some(strength) => {
                strength >= 0.0
                    && unknowns >= 2 + usize::from(step.closed)
                    && stored.weights.is_none()
                    && count == params.len()
            }
            None => unknowns == count || (step.closed && unknowns == count + 1),
        };
        require(
            counted
                && is_within(step.domain, basis.domain())
                && params.iter().all(|t| (start..=end).contains(t)),
            "the knots and parameters",
        )?;
    }
    let is_open_curve = steps.len() == 1 && !steps[0].closed;
    require(
        tangents.iter().flatten().all(|tangent| {
            is_open_curve && tangent.layout.with_zone(None) == data.layout.with_zone(None)
        }),
        "the tangents",
    )?;
    Ok(Recipe {
        steps,
        weights: weights(stored.weights, &counts)?,
        tangents,
    })
}

fn equality(stored: Vec<v1::Term>) -> Result<Arc<Equality>> {
    require(
        (1..=limits::DEPTH).contains(&stored.len()),
        "the equality's terms",
    )?;
    let term = |term: v1::Term| {
        require(
            Generator::NAMES.contains(&term.generator.as_str()) && term.width > 0.0,
            "a generator and its width",
        )?;
        Ok(Term {
            generator: Generator::named(&term.generator, term.k)?,
            name: term.generator,
            width: term.width,
            distance: if term.arctan {
                Distance::Arctan
            } else {
                Distance::Linear
            },
            scale: if term.nodes {
                Scale::Nodes
            } else {
                Scale::Identity
            },
        })
    };
    Ok(Arc::new(Equality {
        terms: all(stored, term)?,
    }))
}
