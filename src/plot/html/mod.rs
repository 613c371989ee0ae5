//! One self-contained page with an α slider.
//!
//! The page knows no fuzzy mathematics. The engine computes each subject at α = 0 and 1 where it is
//! linear in α, and at every stop of the slider where it is not; the page only evaluates splines.

use super::{Figure, Options, Subject, View, solid, svg};
use crate::base::number::linspace;
use crate::base::{Result, work};
use crate::fuzzy::definition::{Grade, Side, Threshold};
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
            ranges[2] = mesh(shape, Region::covered(shape).as_ref(), [48; 2])?
                .extent(2)
                .ends();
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
        return Ok(vec![super::curves::drawing_params(shape, 1000)?]);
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
        Subject::Number(number) => ("number", Some(Array::from(number)), None),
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
        .filter(|shape| !is_sent_whole(shape))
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

/// Whether the page can evaluate the shape's own spline, and needs no samples.
fn is_sent_whole(shape: &Shape) -> bool {
    let layout = shape.layout();
    let is_blended = |view: &Drawn| !view.treatment.follows_blending(layout);
    let is_small = shape
        .spline()
        .is_some_and(|spline| spline.control().len() <= MOST_CONTROL);
    is_small && drawn(layout).iter().all(is_blended)
}

/// One line or sheet of a value.
struct Drawn {
    name: String,
    treatment: Treatment,
    /// What the page colours it by.
    role: &'static str,
}

/// The tracks with the crisp value, or the grades of a graded 2D value.
fn drawn(layout: Layout) -> Vec<Drawn> {
    let kind = layout.kind;
    if let Some(grading) = kind.grading().filter(|_| layout.dim() == 2) {
        let of_grade = |(index, grade): (usize, &Grade)| Drawn {
            name: grade.label(),
            treatment: Treatment::WithGrade(index),
            role: "grade",
        };
        return grading.all().enumerate().map(of_grade).collect();
    }

    let of_track = |track: usize| Drawn {
        name: kind.track(track).name.replace('_', " "),
        treatment: Treatment::Track(kind, track),
        role: match kind.track(track).side {
            Side::Left => "left",
            Side::Core => "core",
            Side::Right => "right",
        },
    };
    let mut all: Vec<Drawn> = super::points::other_tracks(kind).map(of_track).collect();
    all.insert(
        kind.tracks() / 2,
        Drawn {
            name: "crisp".into(),
            treatment: Treatment::Crisp,
            role: "crisp",
        },
    );
    all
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

    let mut tracks = Vec::new();
    for Drawn {
        name,
        treatment,
        role,
    } in drawn(layout)
    {
        tracks.push(json!({ "name": name, "role": role, "net": net(&treatment)?, "data": data(&treatment) }));
    }

    // The grades that a cut goes by.
    let mut grades = Vec::new();
    if let Some(grading) = layout.kind.grading() {
        for (index, grade) in grading.given.iter().enumerate() {
            let Some(threshold) = grade.threshold else {
                continue;
            };
            let value = Treatment::Grade(index);
            grades.push(json!({
                "floor": threshold == Threshold::Alpha,
                "power": grading.power.exponent(),
                "net": net(&value)?,
                "data": data(&value),
            }));
        }
    }
    Ok(json!({ "tracks": tracks, "grades": grades }))
}
