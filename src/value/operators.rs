//! A script's operators, for a program.

use super::Value;
use crate::Diagnostic;
use crate::base::{Fault, fail, fault};
use crate::eval::operators::{self, SliceEnds};
use crate::eval::{self, compare, list};
use crate::fuzzy::arithmetic::Operator;
use crate::syntax::tree::Comparison;

const OPERATORS: [Operator; 7] = {
    use Operator::*;
    [Add, Subtract, Multiply, Divide, Remainder, Power, PlusMinus]
};
const COMPARISONS: [Comparison; 9] = {
    use Comparison::*;
    [
        Equal, Unequal, Near, Less, AtMost, Greater, AtLeast, In, NotIn,
    ]
};

impl Value {
    /// What `self symbol other` gives in a script, for a symbol such as "+", "+/-" or "<=".
    /// Arithmetic also takes two equally long lists, item by item.
    pub fn operate(&self, symbol: &str, other: &Self) -> Result<Self, Diagnostic> {
        let left = self.clone().into_part()?;
        let right = other.clone().into_part()?;
        if let Some(comparison) = COMPARISONS
            .into_iter()
            .find(|known| known.symbol() == symbol)
        {
            return Ok(compare::holds(comparison, &left, &right)?.into());
        }

        let operator = OPERATORS.into_iter().find(|known| known.symbol() == symbol);
        let operator = operator.ok_or_else(|| fault!("`{symbol}` is no operator"))?;
        Ok(Self::new(paired(operator, &left, &right)?, self.digits))
    }

    /// What `self[index]` gives in a script.
    pub fn index(&self, index: &Self) -> Result<Self, Diagnostic> {
        Ok(Self::new(
            operators::index(&self.inner, &index.inner)?,
            self.digits,
        ))
    }

    /// What `self[start:end]` gives in a script.
    pub fn slice(&self, start: usize, end: usize) -> Result<Self, Diagnostic> {
        let ends = SliceEnds {
            start: Some(start.into()),
            end: Some(end.into()),
        };
        Ok(Self::new(
            operators::slice(&self.inner, &ends)?,
            self.digits,
        ))
    }
}

fn paired(
    operator: Operator,
    left: &eval::Value,
    right: &eval::Value,
) -> Result<eval::Value, Fault> {
    match (left.len(), right.len()) {
        (Some(own), Some(other)) if own == other => {
            let dimension = |list: &eval::Value| Some(list.items().next()?.as_row()?.0.dim());
            let dimensions = [dimension(left), dimension(right)];
            if own > 1 && dimensions.contains(&Some(1)) && dimensions.contains(&Some(own)) {
                fail!(
                    "{own} numbers could go with the {own} points, or with their coordinates";
                    "a point is written in round brackets, as in (1, 2); a loop goes by item"
                );
            }

            let pairs = left.items().zip(right.items());
            list::collect(pairs.map(|(left, right)| paired(operator, &left, &right)))
        }
        (Some(_), Some(_)) => fail!(
            "{} and {} are not equally long", left.describe(), right.describe();
            "a point is written in round brackets, as in (1, 2)"
        ),
        _ => operators::apply(operator, left, right),
    }
}
