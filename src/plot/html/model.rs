//! The JSON that the page's scripts read.
//!
//! The page knows no fuzzy mathematics. The engine computes each subject at
//! α = 0 and 1 where it is linear in α, and at every stop of the slider where
//! it is not; the page only evaluates splines.

use crate::base::Interval;
use crate::base::number::{in_space, linspace};
use crate::base::{Result, work};
use crate::fuzzy::definition::{Grade, Side, Threshold};
use crate::fuzzy::{Array, Kind, Layout, Treatment};
use crate::geo::Crs;
use crate::geo::Region;
use crate::model::{Axis, Form, Rule, Shape, Spline};
use crate::plot::elevation::Elevation;
use crate::plot::label::Label;
use crate::plot::options::{Options, View};
use crate::plot::points::other_tracks;
use crate::plot::scene::{Figure, Scene};
use crate::plot::style::Colour;
use crate::plot::subject::Subject;
use crate::plot::typeset::DPI;
use crate::plot::{sampling, solid};
use crate::spline::knots;
use crate::survey::ground;
use crate::survey::mesh::{mesh, mesh_params};
use crate::survey::trim::{ground_to_cut, trimmed};
use serde_json::{Value, json};
use std::ops::RangeInclusive;

/// The slider moves in steps of 0.01.
const STOPS: usize = 101;
/// A larger spline is sent as samples, to keep the page small and quick.
const MOST_CONTROL: usize = 4000;
const MOST_DATA: usize = 4000;
/// The points of a track that the page draws in each frame, and those that it is sent as samples
/// if every stop of the slider needs its own.
const MOST_DRAWN: usize = 20_000;
const MOST_SENT: usize = 4000;
/// Along each axis of a survey's mesh.
const SURVEY_FACES: usize = 64;
const GROUND_MESH: RangeInclusive<usize> = SURVEY_FACES..=SURVEY_FACES;
/// The azimuth and elevation from which a surface looks like a map.
const FROM_ABOVE: [f64; 2] = [-90.0, 89.0];

pub fn model(subjects: &[Subject], options: &Options, figure: &Figure) -> Result<Value> {
    let groups: Vec<&[Subject]> = if options.layout.is_some() {
        subjects.chunks(1).collect()
    } else {
        vec![subjects]
    };
    let mut panels = Vec::new();
    for (first_pen, (group, scene)) in groups.into_iter().zip(&figure.scenes).enumerate() {
        panels.push(panel(group, first_pen, scene, options)?);
    }

    let has_given_control = subjects.iter().any(|subject| match subject {
        Subject::Shape(shape) => shape.provenance.is_control_points(),
        _ => false,
    });
    Ok(json!({
        "panels": panels,
        "columns": figure.layout[1],
        "control": options.control.unwrap_or(has_given_control),
        "data": options.data.unwrap_or(true),
        "hidden": other_grades(options),
        "legend": !options.hides_legend,
        "fontSize": options.font_size.map(|points| points * DPI / 72.0),
        "size": options.size,
    }))
}

/// The names of all grades but the one that the options choose.
fn other_grades(options: &Options) -> Vec<String> {
    let grades = Kind::all()
        .filter_map(Kind::grading)
        .flat_map(|grading| grading.all());
    let is_other = |grade: &&Grade| options.grade.as_ref().is_some_and(|own| own != grade.field);
    grades.filter(is_other).map(Grade::label).collect()
}

fn plain(label: impl AsRef<str>) -> String {
    Label::new(label.as_ref()).plain()
}

fn hexadecimal(Colour([red, green, blue]): Colour) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// Whether the page draws its grades as heights, of which a still figure may show only one.
fn has_grade_axis(subject: &Subject) -> bool {
    let layout = match subject {
        Subject::Group(members) => return members.iter().any(has_grade_axis),
        Subject::Points(points) => points.layout,
        Subject::Shape(shape) => shape.layout(),
        _ => return false,
    };
    layout.has_grades() && layout.dim() == 2
}

fn panel(
    subjects: &[Subject],
    first_pen: usize,
    scene: &Scene,
    options: &Options,
) -> Result<Value> {
    let mut layers = Vec::new();
    for (index, subject) in subjects.iter().enumerate() {
        // With a layout, the labels are the panels' titles.
        let label = options
            .labels
            .get(index)
            .filter(|_| options.layout.is_none());
        let pen = options.pen(first_pen + index);
        let look = json!({
            "colour": pen.colour.map(hexadecimal),
            "dashes": pen.dashes,
            "width": pen.width,
            "label": label.map(plain),
            "index": (subjects.len() > 1).then_some(index),
        });
        add_layers(&mut layers, subject, &look, options)?;
    }

    let is_map = options.view == Some(View::Map) && scene.colour_bar.is_some();
    let mut ranges = scene.ranges();
    if is_map && let Subject::Shape(shape) = &subjects[0] {
        let ground = mesh(shape, ground::covered(shape).as_ref(), GROUND_MESH)?;
        ranges[2] = ground.extent(2).ends();
    }
    let mut axes = scene.axis_labels.each_ref().map(plain);
    if subjects.iter().any(has_grade_axis) {
        axes[2] = options.axis_labels[2]
            .as_ref()
            .map_or("grade".into(), plain);
        ranges[2] = Interval::spanning(ranges[2].into_iter().chain([0.0, 1.0])).ends();
    }
    let names: Vec<Value> = scene
        .names
        .iter()
        .map(|(at, name)| json!({ "at": at, "text": plain(name) }))
        .collect();
    let view = if is_map {
        FROM_ABOVE
    } else {
        [options.azimuth, options.elevation]
    };

    Ok(json!({
        "title": scene.title.as_ref().map(plain),
        "solid": scene.solid || is_map,
        "equal": scene.equal,
        "ranges": ranges,
        "sides": solid::box_sides(&ranges, scene),
        "axes": axes,
        "dated": scene.crs == Some(Crs::Calendar),
        "layers": layers,
        "names": names,
        "view": view,
    }))
}

/// Each layer starts from the fields of `look`.
fn add_layers(
    layers: &mut Vec<Value>,
    subject: &Subject,
    look: &Value,
    options: &Options,
) -> Result<()> {
    let (sort, source) = match subject {
        Subject::Group(members) => {
            for member in members {
                add_layers(layers, member, look, options)?;
            }
            return Ok(());
        }
        Subject::Number(number) => ("number", LayerSource::of_points(&Array::from(number))),
        Subject::Points(points) => ("points", LayerSource::of_points(points)),
        Subject::Shape(shape) => ("shape", LayerSource::of_shape(shape)?),
        _ => return Ok(()),
    };

    let mut layer = look.clone();
    layer["sort"] = sort.into();
    let is_blend = matches!(subject, Subject::Shape(shape) if shape.own_basis().is_some());
    layer["hasControl"] = (source.params.is_none() && !is_blend).into();
    layer["params"] = match (&source.params, &source.shape) {
        (None, Some(shape)) => json!(drawing_params(shape, MOST_DRAWN)?),
        (sampled, _) => json!(sampled),
    };
    layer["terrain"] = match (subject, &source.ground) {
        (Subject::Shape(surface), Some(ground)) => terrain(surface, ground, options)?,
        _ => Value::Null,
    };
    layer["original"] = source.frames(&Treatment::Cut(0.0))?;
    for (mode, treatment) in [
        ("reduced", Treatment::Reduce),
        ("defuzzified", Treatment::Defuzz),
    ] {
        layer[mode] = match source.layout() {
            Some(layout) if !treatment.keeps(layout) => source.frames(&treatment)?,
            _ => Value::Null,
        };
    }
    layers.push(layer);
    Ok(())
}

/// For each face of a survey's mesh its colour, or null if it lies off the ground.
fn terrain(surface: &Shape, ground: &Region, options: &Options) -> Result<Value> {
    let faces = trimmed(surface, ground, [SURVEY_FACES; 2])?;
    let elevation = Elevation::of(surface, options);
    let value = |first: usize| {
        elevation.shown(
            faces
                .corners(first)
                .iter()
                .map(|&i| faces.points.crisp(i)[2])
                .sum::<f64>()
                / 4.0,
        )
    };
    let bar = elevation.colour_bar(Interval::spanning(faces.firsts().map(value)), options);

    let mut colours = vec![None; faces.points.len()];
    for first in faces.firsts() {
        colours[first] = Some(hexadecimal(bar.step_colour(bar.step_of(value(first)))));
    }
    Ok(json!(colours))
}

/// What the frames of one layer are computed from.
struct LayerSource {
    shape: Option<Shape>,
    points: Option<Array>,
    /// Where the shape is sampled, unless its own spline is sent.
    params: Option<Vec<Vec<f64>>>,
    /// What a survey is cut to.
    ground: Option<Region>,
}

impl LayerSource {
    fn of_points(points: &Array) -> Self {
        Self {
            shape: None,
            points: Some(thinned(points)),
            params: None,
            ground: None,
        }
    }

    fn of_shape(shape: &Shape) -> Result<Self> {
        let data = shape.provenance.data().filter(|_| shape.edits.is_empty());
        let points = data.map(|data| thinned(&data.flat()));

        // A survey is shown over its own ground, though stray points may
        // stretch its domain far beyond.
        let ground = ground_to_cut(shape);
        let over_ground = ground::covered(shape)
            .map(|region| mesh_params(shape, Some(&region), GROUND_MESH))
            .transpose()?;

        // Large data would otherwise be treated again for every frame.
        let shape = if shape.spline().is_some_and(Spline::shares_basis) {
            shape.bare()
        } else {
            shape.clone()
        };
        let over_domain = if is_sent_whole(&shape) {
            None
        } else {
            let has_two_frames = shape.spline().is_some_and(Spline::shares_basis);
            Some(drawing_params(
                &shape,
                if has_two_frames {
                    MOST_DRAWN
                } else {
                    MOST_SENT
                },
            )?)
        };

        Ok(Self {
            shape: Some(shape),
            points,
            params: over_ground.or(over_domain),
            ground,
        })
    }

    fn layout(&self) -> Option<Layout> {
        let of_points = self.points.as_ref().map(|points| points.layout);
        self.shape.as_ref().map(Shape::layout).or(of_points)
    }

    fn is_linear_in_alpha(&self) -> bool {
        let is_straight = |points: &Array| points.sides.is_none();
        self.points.as_ref().is_none_or(is_straight)
            && self.shape.as_ref().is_none_or(|shape| match &shape.form {
                Form::Spline(_) => shape.provenance.is_control_points(),
                Form::Computed(Rule::Envelope(envelope), _) => envelope.solution.is_some(),
                Form::Computed(..) => true,
            })
    }

    fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let shape = self.shape.as_ref().map(|shape| shape.treated(treatment));
        let points = match (&self.points, treatment) {
            (Some(number), Treatment::Cut(alpha)) if number.sides.is_some() => {
                Some(Array::from(&number.curved(0).cut_tracks(*alpha)?))
            }
            (points, _) => points.as_ref().map(|points| points.treated(treatment)),
        };
        Ok(Self {
            shape: shape.transpose()?,
            points,
            params: self.params.clone(),
            ground: self.ground.clone(),
        })
    }

    /// A frame for each α that the page needs: the cut, and `then` after it.
    fn frames(&self, then: &Treatment) -> Result<Value> {
        let count = if self.is_linear_in_alpha() { 2 } else { STOPS };
        let mut frames = Vec::new();
        for alpha in linspace(0.0, 1.0, count) {
            work::proceed()?;
            let cut = self.treated(&Treatment::Cut(alpha))?;
            frames.push(cut.treated(then)?.frame()?);
        }
        Ok(frames.into())
    }

    fn frame(&self) -> Result<Value> {
        let Some(layout) = self.layout() else {
            return Ok(Value::Null);
        };

        let samples = match (&self.shape, &self.params) {
            (Some(shape), _) if let Some(ground) = &self.ground => {
                Some(trimmed(shape, ground, [SURVEY_FACES; 2])?.points)
            }
            (Some(shape), Some(params)) => Some(shape.sample(params)?),
            _ => None,
        };

        let mut tracks = Vec::new();
        for view in drawn(layout) {
            tracks.push(json!({
                "name": view.name,
                "role": view.role,
                "net": self.net(samples.as_ref(), &view.treatment)?,
                "data": self.data(&view.treatment),
            }));
        }
        let grades = self.grades(layout, samples.as_ref())?;
        Ok(json!({ "tracks": tracks, "grades": grades }))
    }

    /// The grades that a cut goes by.
    fn grades(&self, layout: Layout, samples: Option<&Array>) -> Result<Vec<Value>> {
        let Some(grading) = layout.kind.grading() else {
            return Ok(Vec::new());
        };

        let mut grades = Vec::new();
        for (index, grade) in grading.given.iter().enumerate() {
            let Some(threshold) = grade.threshold else {
                continue;
            };
            let value = Treatment::Grade(index);
            grades.push(json!({
                "floor": threshold == Threshold::Alpha,
                "power": grading.power.exponent(),
                "net": self.net(samples, &value)?,
                "data": self.data(&value),
            }));
        }
        Ok(grades)
    }

    /// One crisp view of the shape, as a spline that the page can evaluate.
    fn net(&self, samples: Option<&Array>, view: &Treatment) -> Result<Value> {
        if let (Some(samples), Some(params)) = (samples, &self.params) {
            return Ok(linear_net(&samples.treated(view), params));
        }
        match &self.shape {
            Some(shape) => Ok(spline_net(&shape.need_spline()?.treated(view)?)),
            None => Ok(Value::Null),
        }
    }

    fn data(&self, view: &Treatment) -> Vec<f64> {
        match &self.points {
            Some(points) => coordinates(&points.treated(view)),
            None => Vec::new(),
        }
    }
}

/// At most [`MOST_DATA`] of the points, at even steps.
fn thinned(points: &Array) -> Array {
    let step = points.len().div_ceil(MOST_DATA);
    let indexes: Vec<usize> = (0..points.len()).step_by(step).collect();
    points.select(&indexes)
}

/// The parameters of at most about `most` points of a surface, or a fourth as many of a curve.
fn drawing_params(shape: &Shape, most: usize) -> Result<Vec<Vec<f64>>> {
    match shape.axes() {
        1 => Ok(vec![sampling::of_curve(shape, most / 4)?]),
        _ => sampling::of_surface(shape, most),
    }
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
    let mut all: Vec<Drawn> = other_tracks(kind).map(of_track).collect();
    let crisp = Drawn {
        name: "crisp".into(),
        treatment: Treatment::Crisp,
        role: "crisp",
    };
    all.insert(kind.tracks() / 2, crisp);
    all
}

fn coordinates(points: &Array) -> Vec<f64> {
    points.rows().flat_map(in_space).collect()
}

/// The spline of degree 1 through `samples`.
fn linear_net(samples: &Array, params: &[Vec<f64>]) -> Value {
    let clamped = |along: &Vec<f64>| knots::clamped(along, 1);
    let knots: Vec<Vec<f64>> = params.iter().map(clamped).collect();
    json!({
        "degrees": vec![1; params.len()],
        "knots": knots,
        "points": coordinates(samples),
        "weights": [],
    })
}

fn spline_net(spline: &Spline) -> Value {
    let axes = spline.axes().iter();
    let degrees: Vec<usize> = axes.clone().map(Axis::degree).collect();
    let knots: Vec<Vec<f64>> = axes.map(|axis| axis.knots().values.to_vec()).collect();
    let weights = spline.weights().map(|weights| weights.values.to_vec());
    json!({
        "degrees": degrees,
        "knots": knots,
        "points": coordinates(spline.control()),
        "weights": weights.unwrap_or_default(),
    })
}
