//! Version 1 of the format. These types are the format, and stand apart from the engine's own so
//! that those may change.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Value {
    Item(Items),
    Items(Items),
    Shape(Box<Shape>),
    Equality(Vec<Term>),
    Contours {
        level: f64,
        kind: String,
        tracks: Vec<Vec<Items>>,
    },
    List(Vec<Value>),
}

/// Numbers or points: each one's tracks from left to right, then μ and ν.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Items {
    pub kind: String,
    pub dim: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utm_zone: Option<i8>,
    pub values: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    pub form: Form,
    pub graph: bool,
    pub boxed: bool,
    pub source: Option<Source>,
    /// The spline before its edits, and those edits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<(Form, Vec<Edit>)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Form {
    Spline {
        axes: Vec<Axis>,
        control: Items,
        weights: Option<Items>,
    },
    Sugeno {
        equality: Vec<Term>,
        nodes: Vec<Vec<f64>>,
        outputs: Items,
        slopes: Vec<Items>,
        window: Window,
    },
    Envelope {
        base: Box<Shape>,
        after: Vec<Treatment>,
        window: Window,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Axis {
    pub degree: usize,
    pub knots: Items,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Window {
    pub domains: Vec<[f64; 2]>,
    pub fixed: Option<(usize, f64)>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    pub data: Items,
    pub params: Vec<Vec<f64>>,
    pub recipe: Option<Recipe>,
    pub edits: Vec<Edit>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    pub steps: Vec<Step>,
    pub weights: Option<Items>,
    pub tangents: [Option<Items>; 2],
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    pub axis: Axis,
    pub domain: [f64; 2],
    pub closed: bool,
    pub smoothing: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Edit {
    Elevate(usize),
    InsertKnot(usize, f64),
    Restrict(usize, [f64; 2]),
    Fix(usize, f64),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Treatment {
    Cut(f64),
    Reduce,
    Defuzz,
    Track(String),
    Affine { matrix: Items, offset: Items },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Term {
    pub generator: String,
    pub k: Option<f64>,
    pub width: f64,
    pub arctan: bool,
    pub nodes: bool,
}
