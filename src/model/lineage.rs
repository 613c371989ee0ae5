//! The calls that made an uncertain shape, kept so that they can be made again on crisp values.

use super::Shape;
use crate::fuzzy::{Array, Curved, Treatment};
use std::sync::Arc;

/// A longer chain of calls is forgotten, since it is walked and dropped by recursion.
pub const MOST_STEPS: usize = 1000;

/// A shape that is used twice has one lineage, and so moves as one.
#[derive(Debug)]
pub struct Lineage {
    pub step: Derivation,
    /// The length of the longest chain that ends here.
    pub depth: usize,
    /// Whether a fitted curve lies behind it, which is uncertain even if it is crisp.
    pub has_fit: bool,
}

#[derive(Debug)]
pub enum Derivation {
    /// A shape whose own data or control points are the free numbers.
    Root(Arc<Shape>),
    /// A cut, a reduction or the crisp value, which applies to every number behind it.
    Narrowed(Arc<Lineage>, Treatment),
    Call {
        operation: Arc<str>,
        /// Each under the name of its parameter.
        arguments: Vec<(Arc<str>, Argument)>,
        /// Which of the operation's results it is, if they are a list.
        pick: Option<usize>,
    },
}

#[derive(Clone, Debug)]
pub enum Argument {
    Shape(Arc<Lineage>),
    Item(Box<Curved>),
    Array(Array),
    List(Vec<Argument>),
    Text(Arc<str>),
    Bool(bool),
}

impl Argument {
    /// Those of the shapes in it.
    fn lineages(&self) -> Vec<&Lineage> {
        match self {
            Self::Shape(lineage) => vec![lineage],
            Self::List(items) => items.iter().flat_map(Self::lineages).collect(),
            _ => Vec::new(),
        }
    }
}

impl Lineage {
    /// None if the chain grows too long.
    pub fn new(step: Derivation) -> Option<Arc<Self>> {
        let behind: Vec<&Self> = match &step {
            Derivation::Root(shape) => return Some(Self::root(shape)),
            Derivation::Narrowed(whole, _) => vec![whole],
            Derivation::Call { arguments, .. } => arguments
                .iter()
                .flat_map(|(_, own)| own.lineages())
                .collect(),
        };
        let depth = 1 + behind.iter().map(|own| own.depth).max().unwrap_or(0);
        let has_fit = behind.iter().any(|own| own.has_fit);
        (depth <= MOST_STEPS).then(|| {
            Arc::new(Self {
                step,
                depth,
                has_fit,
            })
        })
    }

    fn root(shape: &Arc<Shape>) -> Arc<Self> {
        Arc::new(Self {
            step: Derivation::Root(shape.clone()),
            depth: 1,
            has_fit: shape.provenance.fit().is_some(),
        })
    }

    /// A shape that remembers no call is its own root.
    pub fn of(shape: &Arc<Shape>) -> Arc<Self> {
        shape.lineage.clone().unwrap_or_else(|| Self::root(shape))
    }

    /// The same for all uses of one shape.
    pub fn identity(&self) -> usize {
        match &self.step {
            Derivation::Root(shape) => Arc::as_ptr(shape).addr(),
            _ => std::ptr::from_ref(self).addr(),
        }
    }

    /// Whether any call lies behind it.
    pub fn has_calls(&self) -> bool {
        match &self.step {
            Derivation::Root(_) => false,
            Derivation::Narrowed(whole, _) => whole.has_calls(),
            Derivation::Call { .. } => true,
        }
    }
}
