//! Version 3 of the format. These types are the format, and stand apart from the
//! engine's own so that those may change.
//!
//! Version 2 is version 3 without the fields that are marked as new, so these types read both.

pub use super::v1::{Edit, Term, Window};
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
    Region {
        rings: Vec<Vec<[f64; 2]>>,
        crs: Option<System>,
    },
    Text(String),
    Bool(bool),
    Record(Vec<(String, Value)>),
    List(Vec<Value>),
}

/// Numbers or points: each one's tracks from left to right, then its grades.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Items {
    pub kind: String,
    pub dim: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crs: Option<System>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<Run>>,
    pub values: Vec<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curved: Vec<Sides>,
    /// New in version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    /// New in version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moved: Option<Box<Moved>>,
    /// New in version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<Quantity>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    Height,
    Depth,
    Thickness,
    Change,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reading {
    Tracks,
    Envelope,
    Confidence(f64),
}

/// The points whose images these are, and the maps that they went through.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moved {
    pub source: Items,
    pub maps: Vec<Treatment>,
}

/// One step in the making of a shape. It refers to earlier steps by their index.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Made {
    Root(Box<Shape>),
    Narrowed(usize, Treatment),
    Call {
        operation: String,
        arguments: Vec<(String, Argument)>,
        pick: Option<usize>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Argument {
    Step(usize),
    Item(Items),
    Items(Items),
    List(Vec<Argument>),
    Text(String),
    Bool(bool),
}

/// The curved sides of one number: the tracks of its cut at each level.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sides {
    pub item: usize,
    pub levels: Vec<f64>,
    pub cuts: Vec<f64>,
}

/// A coordinate system.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub enum System {
    Epsg(u16),
    /// Well-known text, or "calendar" where x is a date.
    Text(String),
}

/// Items in a row that have one group, or none.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Run {
    pub group: Option<String>,
    pub count: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    pub form: Form,
    pub provenance: Provenance,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crs: Option<System>,
    pub edits: Vec<Edit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unblended: Option<Unblended>,
    pub graph: bool,
    pub boxed: bool,
    /// New in version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    /// The last step makes the shape itself. New in version 3.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lineage: Vec<Made>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Unblended {
    pub spline: Spline,
    pub edits_done: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Form {
    Spline(Spline),
    Sugeno {
        rules: Sugeno,
        window: Window,
    },
    Envelope {
        spline: Spline,
        solution: Option<Box<Solution>>,
        after: Vec<Treatment>,
        window: Window,
    },
    /// New in version 3.
    Triangles {
        places: Vec<[f64; 2]>,
        faces: Vec<[u32; 3]>,
        vertices: Items,
        slopes: Box<[Items; 2]>,
        window: Window,
    },
    Derived {
        base: Box<Form>,
        after: Vec<Treatment>,
        window: Window,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spline {
    pub axes: Vec<Axis>,
    pub control: Items,
    pub weights: Option<Items>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Axis {
    pub degree: usize,
    pub knots: Items,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sugeno {
    pub equality: Vec<Term>,
    /// The equalities for the second axis, or for the other points.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub further: Vec<Vec<Term>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_point: bool,
    pub nodes: Vec<Vec<f64>>,
    pub outputs: Items,
    pub slopes: Vec<Items>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Provenance {
    ControlPoints,
    Built,
    Solved(Box<Solution>),
    Computed {
        data: Items,
        params: Option<Vec<Vec<f64>>>,
    },
    /// New in version 3.
    Predicted(Box<Solution>),
    Banded {
        data: Items,
        params: Vec<Vec<f64>>,
    },
    Surveyed {
        data: Items,
        survey: Survey,
    },
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Survey {
    /// Its rings.
    pub ground: Option<Vec<Vec<[f64; 2]>>>,
    pub level: Option<f64>,
    pub rejected: Vec<usize>,
    pub offsets: Vec<f64>,
    pub error: Option<VolumeError>,
    /// New in version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise: Option<f64>,
    /// New in version 3.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exact: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VolumeError {
    /// Each one's x, y, deviation and correlated area.
    pub patches: Vec<[f64; 4]>,
    pub shared: f64,
    pub own_spread: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Solution {
    pub data: Items,
    pub params: Vec<Vec<f64>>,
    pub steps: Vec<Step>,
    pub weights: Option<Items>,
    pub tangents: [Option<Items>; 2],
    /// New in version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub all_tangents: Option<Items>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub natural: bool,
    /// New in version 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regression: Option<Regression>,
}

/// The statistical model of a fitted curve.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Regression {
    pub graph: bool,
    pub moved: bool,
    /// Where the control points lie on each axis that a process runs along.
    pub axes: Vec<Vec<f64>>,
    /// None for least squares with the step's own smoothing.
    pub processes: Vec<Process>,
    pub correlation: f64,
    pub stated_noise: Option<f64>,
    /// Parameters, each with the logarithm of the noise's factor and the variance of that.
    pub profile: Vec<[f64; 3]>,
    pub rising: Option<bool>,
    pub limits: Option<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Process {
    pub weight: f64,
    pub axis: usize,
    pub order: usize,
    pub rate: f64,
    pub signal: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    pub axis: Axis,
    pub domain: [f64; 2],
    pub closed: bool,
    pub smoothing: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub precisions: Option<Vec<f64>>,
    /// New in version 3. For each B-spline of the axis, its coefficient in each function of a
    /// script's own basis.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blending: Option<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Treatment {
    Cut(f64),
    Reduce,
    Defuzz,
    /// A method of `defuzz` or `reduce`. New in version 3.
    Method(String),
    Enclose,
    /// A track by its name, or "crisp".
    Track(String),
    /// The grade of this index as one more coordinate.
    WithGrade(usize),
    Affine {
        matrix: Box<Items>,
        offset: Box<Items>,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        of_boxes: bool,
    },
}
