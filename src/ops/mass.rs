//! Areas, volumes, centroids and intersections.

use super::contours::heights;
use super::reading::{Question, ask};
use crate::base::{Result, fail, fault};
use crate::cad::closure;
use crate::cad::intersect::{self, Meeting};
use crate::cad::mass::{self, Body};
use crate::eval::builtin::{Builtin, Parameter, Run, named, required, subject};
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::{Item, Treatment};
use crate::geo::Crs;
use crate::model::quadrature::Care;
use crate::model::{AxisOptions, Shape, construct};
use crate::survey::trim;

const OUTLINE: Parameter = subject("shape", Type::SHAPE.or(Type::POINT_LIST));

const LEVEL: Parameter = named(
    "level",
    Type::NUMBER.or(Type::NUMBER_LIST),
    "counts only what lies below this z, or this y of a 2D curve; a list gives a list",
)
.or_advise("for an uncertain level, `extend` a function of it");

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "surface_area",
        summary: "The area of a surface itself. A survey counts over its ground.",
        parameters: &[subject("surface", Type::SURFACE)
            .or_advise("`enclosed` gives the area inside a closed curve")],
        example: "print circle (1 +/- 0.1) |> extrude 2 |> surface_area",
        run: Run::Heeding(|call| {
            let area = Question::measure(|call| surface_area(call, Care::Full));
            ask(
                call,
                area.with_rough(|call| surface_area(call, Care::Rough)),
            )
        }),
    },
    Builtin {
        name: "enclosed",
        summary: "The area in a closed plane curve or a polygon, or the volume in a closed surface.",
        parameters: &[OUTLINE, LEVEL],
        example: "print circle (2 +/- 0.1) |> enclosed\n\
            print circle 1 |> extrude 2 |> cap |> enclosed level=[0, 1, 5]",
        run: Run::Heeding(|call| {
            let inside = Question::measure(|call| enclosed(call, Care::Full));
            ask(call, inside.with_rough(|call| enclosed(call, Care::Rough)))
        }),
    },
    Builtin {
        name: "centroid",
        summary: "The centre of what a closed shape or a polygon encloses. An open shape gives that of its own length or area, with a note.",
        parameters: &[
            OUTLINE.or_advise(
                "a region has `.rings`, and a fuzzy number has `defuzz method=\"centroid\"`",
            ),
            named(
                "hollow",
                Type::BOOL,
                "true takes the wire or the skin alone",
            ),
            LEVEL,
        ],
        example: "print [(0, 0), (3, 0), (0, 6)] |> centroid",
        run: Run::Heeding(|call| {
            let centre = Question::measure(|call| centroid(call, Care::Full));
            ask(call, centre.with_rough(|call| centroid(call, Care::Rough)))
        }),
    },
    Builtin {
        name: "moments",
        summary: "The second moments of the area in a closed plane curve or a polygon, about its \
            centroid: `.xx` is ∫ y² dA, `.yy` is ∫ x² dA, and `.xy` is ∫ xy dA.",
        parameters: &[subject("shape", Type::CURVE.or(Type::POINT_LIST)).or_advise("of a hollow section, subtract the hole's moments, each moved to the common centroid by A d²")],
        example: "print [(0, 0), (2, 0), (2, 6), (0, 6)] |> moments",
        run: Run::Heeding(|call| {
            let second = Question::measure(|call| moments(call, Care::Full));
            ask(call, second.with_rough(|call| moments(call, Care::Rough)))
        }),
    },
    Builtin {
        name: "intersect",
        summary: "Where the crisp track of a curve meets that of a curve or a surface: records \
            with `.point`, `.param_a` and `.param_b`. A tangency counts once. A shared stretch \
            has `.overlap`, and runs on to `.end_a` and `.end_b`.",
        parameters: &[
            subject("a", Type::SHAPE),
            required("b", Type::SHAPE, "the other shape"),
        ],
        example: "print intersect(circle(5), bezier([(-9, 3), (9, 3)])).point",
        run: Run::Heeding(|call| intersect(call)?.finite()),
    },
];

/// The shape, or the polygon through a list of points.
fn outline(call: &Invocation<'_>) -> Result<Shape> {
    if let Value::Shape(shape) = call.subject()? {
        return Ok((**shape).clone());
    }

    let polygon = AxisOptions {
        degree: Some(1),
        closed: true,
        ..AxisOptions::default()
    };
    construct::bspline(&call.points("shape")?, &[polygon], None)
}

fn surface_area(call: &Invocation<'_>, care: Care) -> Result<Value> {
    let surface = call.shape()?;
    match trim::ground_to_cut(surface) {
        Some(ground) => trim::surface_area(surface, &ground).map(Value::from),
        None => mass::skin(surface, care).map(Value::from),
    }
}

/// The measure of the whole, or of what lies below each level.
fn at_each_level(
    call: &Invocation<'_>,
    measure: impl Fn(Option<f64>) -> Result<Item>,
) -> Result<Value> {
    match call.given("level") {
        None => measure(None).map(Value::from),
        Some(Value::Number(level)) => measure(Some(*level)).map(Value::from),
        Some(_) => {
            let levels = heights(call, "level").map_err(|fault| fault.blame("level"))?;
            list::collect(levels.into_iter().map(|level| measure(Some(level))))
        }
    }
}

fn enclosed(call: &Invocation<'_>, care: Care) -> Result<Value> {
    let shape = outline(call)?;
    at_each_level(call, |level| mass::enclosed(&shape, level, care))
}

fn moments(call: &Invocation<'_>, care: Care) -> Result<Value> {
    let moments = mass::moments(&outline(call)?, care)?.map(Value::from);
    Ok(Value::record(
        "moments",
        ["xx", "yy", "xy"].into_iter().zip(moments),
    ))
}

fn centroid(call: &mut Invocation<'_>, care: Care) -> Result<Value> {
    let shape = outline(call)?;
    if trim::ground_to_cut(&shape).is_some() {
        fail!("a survey has no centroid"; "that of its outline is `centroid` of a ring of its `.ground`");
    }

    let body = match call.maybe("hollow", Invocation::flag)? {
        Some(true) => Body::Hollow,
        Some(false) => Body::Filled,
        None if closure::gap(&shape.form.treated(&Treatment::Crisp)?)?.is_none() => Body::Filled,
        None => {
            let measure = if shape.axes() == 1 { "length" } else { "area" };
            call.host.note(&format!(
                "the {} is open, so this is the centroid of its {measure}; `cap` closes it",
                shape.noun()
            ));
            Body::Hollow
        }
    };
    at_each_level(call, |level| mass::centroid(&shape, body, level, care))
}

fn intersect(call: &mut Invocation<'_>) -> Result<Value> {
    let a = call.shape()?;
    let Some(Value::Shape(b)) = call.given("b") else {
        return Err(call.missing("b"));
    };
    let crs = Crs::joined(a.crs.clone(), b.crs.clone())?;
    let is_swapped = a.axes() == 2;
    let (curve, other) = if is_swapped { (&**b, a) } else { (a, &**b) };

    if curve.axes() == 2 {
        return Err(fault!(
            "`intersect` needs a curve, but here are two surfaces";
            "`contours` cuts a surface at a height, and `iso` takes a curve from it"
        ));
    }
    if a.layout().dim().max(b.layout().dim()) > 3 {
        fail!("`intersect` needs 2D or 3D points");
    }

    let curve = curve.form.treated(&Treatment::Crisp)?;
    let meetings = intersect::intersect(&curve, &other.form.treated(&Treatment::Crisp)?)?;

    let record = |meeting: &Meeting| {
        let [[param_a, param_b], [end_a, end_b]] = [Some(&meeting.start), meeting.end.as_ref()]
            .map(|place| {
                let place = place.unwrap_or(&meeting.start);
                let mut both = [place.t.into(), Value::from(Item::crisp_from(&place.foot))];
                both.rotate_left(usize::from(is_swapped));
                both
            });
        let fields = [
            (
                "point",
                curve.at(&[meeting.start.t])?.with_crs(crs.clone()).into(),
            ),
            ("param_a", param_a),
            ("param_b", param_b),
            ("overlap", Value::Bool(meeting.end.is_some())),
            ("end_a", end_a),
            ("end_b", end_b),
        ];
        Ok(Value::record("intersect", fields))
    };
    list::collect(meetings.iter().map(record))
}
