//! The calls that made an uncertain shape, kept so that they can be made again on crisp values.

use super::Shape;
use crate::fuzzy::{Array, Curved, Treatment};
use std::sync::Arc;

/// A longer chain of calls is forgotten, since it is walked and dropped by recursion.
pub const MOST_STEPS: usize = 1000;

/// A shape that is used twice has one lineage, and so moves as one.
#[derive(Debug)]
pub struct Lineage {
    pub step: Step,
    /// The length of the longest chain that ends here.
    pub depth: usize,
}

#[derive(Debug)]
pub enum Step {
    /// A shape whose own data or control points are the free numbers.
    Root(Arc<Shape>),
    /// A cut or a reduction, which applies to every number behind it.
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
    fn depth(&self) -> usize {
        match self {
            Self::Shape(lineage) => lineage.depth,
            Self::List(items) => items.iter().map(Self::depth).max().unwrap_or(0),
            _ => 0,
        }
    }
}

impl Lineage {
    /// None if the chain grows too long.
    pub fn new(step: Step) -> Option<Arc<Self>> {
        let behind = match &step {
            Step::Root(_) => 0,
            Step::Narrowed(whole, _) => whole.depth,
            Step::Call { arguments, .. } => arguments
                .iter()
                .map(|(_, argument)| argument.depth())
                .max()
                .unwrap_or(0),
        };
        (behind < MOST_STEPS).then(|| {
            Arc::new(Self {
                step,
                depth: behind + 1,
            })
        })
    }

    /// A shape that remembers no call is its own root.
    pub fn of(shape: &Arc<Shape>) -> Arc<Self> {
        shape.lineage.clone().unwrap_or_else(|| {
            Arc::new(Self {
                step: Step::Root(shape.clone()),
                depth: 1,
            })
        })
    }

    /// The same for all uses of one shape.
    pub fn identity(&self) -> usize {
        match &self.step {
            Step::Root(shape) => Arc::as_ptr(shape).addr(),
            _ => std::ptr::from_ref(self).addr(),
        }
    }

    /// Whether any call lies behind it.
    pub fn has_calls(&self) -> bool {
        match &self.step {
            Step::Root(_) => false,
            Step::Narrowed(whole, _) => whole.has_calls(),
            Step::Call { .. } => true,
        }
    }
}
