//! What a script says about a file.

use crate::base::date::Order;
use crate::fuzzy::Kind;
use crate::geo::Crs;

#[derive(Clone, Debug)]
pub enum Choice {
    Name(String),
    /// Counted from 1.
    Number(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decimal {
    Point,
    Comma,
}

/// The coordinate system that a script states.
#[derive(Clone)]
pub enum Stated {
    /// None at all.
    Local,
    System(Crs),
}

impl Stated {
    pub fn crs(self) -> Option<Crs> {
        match self {
            Self::Local => None,
            Self::System(crs) => Some(crs),
        }
    }
}

#[derive(Clone, Default)]
pub struct Request {
    /// Each option that names a column, such as `x` or `low`.
    pub columns: Vec<(&'static str, Choice)>,
    pub kind: Option<Kind>,
    pub sheet: Option<Choice>,
    pub surface: Option<Choice>,
    pub layer: Option<Choice>,
    /// Leave out the points that the file itself classes as noise.
    pub without_noise: bool,
    /// A space stands for any run of spaces and tabs.
    pub separator: Option<u8>,
    /// Settles the cells that could be read with either mark.
    pub decimal: Option<Decimal>,
    pub crs: Option<Stated>,
    pub dates: Option<Order>,
    /// A number that stands for a missing value.
    pub missing: Option<f64>,
}

impl Request {
    /// The columns that it asks for by name.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.columns.iter().filter_map(|(_, choice)| match choice {
            Choice::Name(name) => Some(name.as_str()),
            Choice::Number(_) => None,
        })
    }
}

impl Decimal {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    pub fn mark(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}
