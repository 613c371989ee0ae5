//! One self-contained page with an α slider.
//!
//! The page knows no fuzzy mathematics. The engine computes each subject at α = 0 and 1 where it is
//! linear in α, and at every stop of the slider where it is not; the page only evaluates splines.

use super::points::grade_label;
use super::{Figure, Options, Subject, View, solid, svg};
use crate::base::number::linspace;
use crate::base::{Result, work};
use crate::fuzzy::treatment::Grade;
use crate::fuzzy::{Array, Layout, Treatment};
use crate::model::form::Density;
use crate::model::{Form, Rule, Shape};
use crate::spline::knots;
use crate::survey::ground::{Region, mesh, mesh_params};
use serde_json::{Value, json};

/// The slider moves in steps of 0.01.
const STOPS: usize = 101;
/// A larger spline is sent as samples, to keep the page small and quick.
const MOST_CONTROL: usize = 4000;
const MOST_DATA: usize = 4000;

fn escaped(text: &str) -> String {
    svg::printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub fn html(subjects: &[Subject], options: &Options, figure: &Figure) -> Result<String> {
    let title = escaped(options.title.as_deref().unwrap_or("fzs"));
    let head = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title>\n<link rel=\"icon\" href=\"data:,\">\n<style>\n{}</style>\n</head>\n<body>\n",
        include_str!("page.css")
    );
    if !subjects.iter().all(is_interactive) {
        return Ok(format!("{head}{}</body>\n</html>\n", svg::svg(figure)));
    }
    let groups: Vec<&[Subject]> = if options.layout.is_some() {
        subjects.chunks(1).collect()
    } else {
        vec![subjects]
    };
    let mut panels = Vec::new();
    for (group, scene) in groups.into_iter().zip(&figure.scenes) {
        let mut layers = Vec::new();
        for (index, subject) in group.iter().enumerate() {
            let label = options
                .labels
                .get(index)
                .filter(|_| options.layout.is_none());
            add_layers(
                &mut layers,
                subject,
                json!({ "label": label, "index": (group.len() > 1).then_some(index) }),
            )?;
        }
        let (mut ranges, is_map) = (
            scene.ranges(),
            options.view == Some(View::Map) && scene.colour_bar.is_some(),
        );
        if let (true, Subject::Shape(shape)) = (is_map, &group[0]) {
            ranges[2] = mesh(shape, Region::covered(shape).as_ref(), [48; 2])?.extent(2);
        }
        let sides = solid::box_sides(&ranges, scene.equal);
        panels.push(json!({
            "title": scene.title, "solid": scene.solid || is_map, "equal": scene.equal, "ranges": ranges, "sides": sides,
            "axes": scene.axis_labels, "layers": layers, "view": if is_map { [-90.0, 89.0] } else { [options.azimuth, options.elevation] },
        }));
    }
    let shows_control = options.control.unwrap_or(subjects.iter().any(
        |subject| matches!(subject, Subject::Shape(shape) if shape.provenance.is_control_points()),
    ));
    let model = json!({ "panels": panels, "columns": figure.layout[1], "control": shows_control, "data": options.data.unwrap_or(true) });
    // No text can then end the script element or open a comment in it.
    let model = model.to_string().replace('<', "\\u003c");
    let heading = options
        .title
        .as_ref()
        .map(|_| format!("<h1>{title}</h1>\n"))
        .unwrap_or_default();
    let scripts = [
        include_str!("model.js"),
        include_str!("draw.js"),
        include_str!("page.js"),
    ]
    .join("\n");
    Ok(format!(
        "{head}{heading}{}<script type=\"application/json\" id=\"model\">{model}</script>\n<script>\n{scripts}</script>\n</body>\n</html>\n",
        include_str!("controls.html")
    ))
}

/// Equalities, series and contour lines have no α, so their page shows the figure as it is.
fn is_interactive(subject: &Subject) -> bool {
    match subject {
        Subject::Group(members) => members.iter().all(is_interactive),
        other => matches!(
            other,
            Subject::Number(_) | Subject::Points(_) | Subject::Shape(_)
        ),
    }
}

fn stations(shape: &Shape) -> Result<Vec<Vec<f64>>> {
    if shape.axes() == 1 {
        return Ok(vec![super::curves::stations(shape, 1000)?]);
    }
    Ok((0..2)
        .map(|axis| {
            shape.dense_params(
                axis,
                Density {
                    per_span: 4,
                    least: 24,
                    most: 64,
                },
            )
        })
        .collect())
}

fn add_layers(layers: &mut Vec<Value>, subject: &Subject, mut layer: Value) -> Result<()> {
    let (sort, points, shape) = match subject {
        Subject::Group(members) => {
            return members
                .iter()
                .try_for_each(|member| add_layers(layers, member, layer.clone()));
        }
        Subject::Number(number) => (
            "number",
            Some(Array::list(number.layout, number.row().to_vec())),
            None,
        ),
        Subject::Points(points) => ("points", Some(points.clone()), None),
        Subject::Shape(shape) => (
            "shape",
            shape
                .data()
                .filter(|_| shape.edits.is_empty())
                .map(Array::flat),
            Some(&**shape),
        ),
        _ => return Ok(()),
    };
    let points = points.map(|points| {
        points.select(
            &(0..points.len())
                .step_by(points.len().div_ceil(MOST_DATA))
                .collect::<Vec<usize>>(),
        )
    });
    // A survey is shown over its own ground, though stray points may stretch its domain far beyond.
    let over_ground = shape
        .and_then(|shape| Some(mesh_params(shape, Some(&Region::covered(shape)?), [48; 2])))
        .transpose()?;
    // Large data would otherwise be treated again for every frame.
    let shape = shape.map(|shape| {
        if shape.spline().is_some_and(|spline| spline.shares_basis()) {
            shape.bare()
        } else {
            shape.clone()
        }
    });
    let is_linear = shape.as_ref().is_none_or(|shape| match &shape.form {
        Form::Spline(_) => shape.provenance.is_control_points(),
        Form::Computed(Rule::Envelope(envelope), _) => envelope.solution.is_some(),
        Form::Computed(..) => true,
    });
    let sampled = shape
        .as_ref()
        .filter(|shape| {
            shape
                .spline()
                .is_none_or(|spline| spline.control().len() > MOST_CONTROL)
        })
        .map(stations)
        .transpose()?;
    let sampled = over_ground.or(sampled);
    let frames = |then: Treatment| {
        let frame = |alpha: f64| {
            work::proceed()?;
            let treatments = [Treatment::Cut(alpha), then.clone()];
            let shape = shape
                .clone()
                .map(|shape| {
                    treatments
                        .iter()
                        .try_fold(shape, |shape, treatment| shape.treated(treatment))
                })
                .transpose()?;
            let points = points.clone().map(|points| {
                treatments
                    .iter()
                    .fold(points, |points, treatment| points.treated(treatment))
            });
            frame(shape.as_ref(), points.as_ref(), sampled.as_deref())
        };
        linspace(0.0, 1.0, if is_linear { 2 } else { STOPS })
            .into_iter()
            .map(frame)
            .collect::<Result<Vec<Value>>>()
    };
    let layout = shape
        .as_ref()
        .map(Shape::layout)
        .or(points.as_ref().map(|points| points.layout));
    layer["sort"] = sort.into();
    layer["exact"] = sampled.is_none().into();
    layer["original"] = frames(Treatment::Cut(0.0))?.into();
    for (mode, treatment) in [
        ("reduced", Treatment::Reduce),
        ("defuzzified", Treatment::Defuzz),
    ] {
        layer[mode] = layout
            .filter(|layout| !treatment.keeps(*layout))
            .map(|_| frames(treatment))
            .transpose()?
            .into();
    }
    layers.push(layer);
    Ok(())
}

/// What is drawn of a value, by name: its tracks, or an intuitionistic 2D value's three grades.
fn views(layout: Layout) -> Vec<(String, Treatment)> {
    if layout.has_grades() && layout.dim() == 2 {
        return Grade::ALL
            .map(|grade| (grade_label(grade).into(), Treatment::WithGrade(grade)))
            .into();
    }
    layout
        .kind
        .track_names()
        .iter()
        .enumerate()
        .map(|(k, name)| (name.replace('_', " "), Treatment::Track(layout.kind, k)))
        .collect()
}

fn frame(
    shape: Option<&Shape>,
    points: Option<&Array>,
    sampled: Option<&[Vec<f64>]>,
) -> Result<Value> {
    let Some(layout) = shape
        .map(Shape::layout)
        .or(points.map(|points| points.layout))
    else {
        return Ok(Value::Null);
    };
    let samples = shape
        .zip(sampled)
        .map(|(shape, stations)| shape.sample(stations))
        .transpose()?;
    let coordinates = |points: &Array| {
        points
            .rows()
            .flat_map(super::scene::point)
            .collect::<Vec<f64>>()
    };
    let net = |view: &Treatment| -> Result<Value> {
        Ok(match (&samples, sampled, shape) {
            (Some(samples), Some(stations), _) => json!({
                "degrees": vec![1; stations.len()], "knots": stations.iter().map(|along| knots::clamped(along, 1)).collect::<Vec<_>>(),
                "points": coordinates(&samples.treated(view)), "weights": [],
            }),
            (.., Some(shape)) => {
                let spline = shape.need_spline()?.treated(view)?;
                json!({
                    "degrees": spline.axes().iter().map(|axis| axis.degree()).collect::<Vec<_>>(),
                    "knots": spline.axes().iter().map(|axis| axis.knots().values.to_vec()).collect::<Vec<_>>(),
                    "points": coordinates(spline.control()), "weights": spline.weights().map_or(Vec::new(), |weights| weights.values.to_vec()),
                })
            }
            _ => Value::Null,
        })
    };
    let data =
        |view: &Treatment| points.map_or(Vec::new(), |points| coordinates(&points.treated(view)));
    let track = |(name, view): (String, Treatment)| {
        Ok(json!({ "name": name, "net": net(&view)?, "data": data(&view) }))
    };
    let grade = |grade: Grade| track((grade.short_name().into(), Treatment::Grade(grade)));
    let grades = if layout.has_grades() {
        vec![grade(Grade::Membership)?, grade(Grade::Nonmembership)?]
    } else {
        Vec::new()
    };
    Ok(
        json!({ "tracks": views(layout).into_iter().map(track).collect::<Result<Vec<Value>>>()?, "grades": grades }),
    )
}
