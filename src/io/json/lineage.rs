//! The calls that made a shape, as a list of steps.

use super::restore_items::{all, only, require, treatments};
use super::{restore, restore_shape, store, v3};
use crate::base::{Result, fault, work};
use crate::fuzzy::{Array, Kind, Layout, Treatment};
use crate::model::lineage::{Argument, Derivation, Lineage};
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Default)]
struct Steps {
    stored: Vec<v3::Made>,
    /// The index of each shape or call, so that what was used twice is stored once.
    indexes: HashMap<usize, usize>,
}

/// Nothing for a shape that is its own root.
pub fn store(lineage: Option<&Arc<Lineage>>) -> Result<Vec<v3::Made>> {
    let mut steps = Steps::default();
    if let Some(lineage) = lineage.filter(|lineage| lineage.has_calls()) {
        steps.add(lineage)?;
    }
    Ok(steps.stored)
}

impl Steps {
    fn add(&mut self, lineage: &Arc<Lineage>) -> Result<usize> {
        if let Some(&index) = self.indexes.get(&lineage.identity()) {
            return Ok(index);
        }

        let step = work::with_stack(|| self.step(&lineage.step))?;
        self.stored.push(step);
        self.indexes
            .insert(lineage.identity(), self.stored.len() - 1);
        Ok(self.stored.len() - 1)
    }

    fn step(&mut self, step: &Derivation) -> Result<v3::Made> {
        Ok(match step {
            Derivation::Root(shape) => v3::Made::Root(Box::new(store::shape(shape)?)),
            Derivation::Narrowed(whole, treatment) => {
                v3::Made::Narrowed(self.add(whole)?, store::treatment(treatment)?)
            }
            Derivation::Call {
                operation,
                arguments,
                pick,
            } => {
                let arguments = arguments
                    .iter()
                    .map(|(name, own)| Ok((name.to_string(), self.argument(own)?)));
                v3::Made::Call {
                    operation: operation.to_string(),
                    arguments: arguments.collect::<Result<_>>()?,
                    pick: *pick,
                }
            }
        })
    }

    fn argument(&mut self, argument: &Argument) -> Result<v3::Argument> {
        Ok(match argument {
            Argument::Shape(lineage) => v3::Argument::Step(self.add(lineage)?),
            Argument::Item(item) => v3::Argument::Item(store::with_sides(&Array::from(&**item))?),
            Argument::Array(array) => v3::Argument::Items(store::with_sides(array)?),
            Argument::List(items) => v3::Argument::List(
                items
                    .iter()
                    .map(|item| self.argument(item))
                    .collect::<Result<_>>()?,
            ),
            Argument::Text(text) => v3::Argument::Text(text.to_string()),
            Argument::Bool(truth) => v3::Argument::Bool(*truth),
        })
    }
}

pub fn restore(stored: Vec<v3::Made>) -> Result<Option<Arc<Lineage>>> {
    let mut made: Vec<Arc<Lineage>> = Vec::new();
    for step in stored {
        let step = match step {
            v3::Made::Root(shape) => {
                require(shape.lineage.is_empty(), "the steps of a shape")?;
                Derivation::Root(Arc::new(restore_shape::shape(*shape)?))
            }
            v3::Made::Narrowed(whole, treatment) => {
                let treatment = treatments(vec![treatment], Layout::new(Kind::TYPE1, 2))?.remove(0);
                require(
                    matches!(
                        treatment,
                        Treatment::Cut(_) | Treatment::Reduce | Treatment::Crisp
                    ),
                    "the cuts of a shape",
                )?;
                Derivation::Narrowed(earlier(&made, whole)?, treatment)
            }
            v3::Made::Call {
                operation,
                arguments,
                pick,
            } => Derivation::Call {
                operation: operation.into(),
                arguments: all(arguments, |(name, own)| {
                    Ok((name.into(), argument(own, &made)?))
                })?,
                pick,
            },
        };
        made.push(Lineage::new(step).ok_or_else(|| fault!("a shape has too many steps"))?);
    }
    Ok(made.pop())
}

fn earlier(made: &[Arc<Lineage>], index: usize) -> Result<Arc<Lineage>> {
    made.get(index)
        .cloned()
        .ok_or_else(|| fault!("a step of a shape needs a later one"))
}

fn argument(stored: v3::Argument, made: &[Arc<Lineage>]) -> Result<Argument> {
    Ok(match stored {
        v3::Argument::Step(index) => Argument::Shape(earlier(made, index)?),
        v3::Argument::Item(item) => {
            let array = restore::ordered(item)?;
            only(&array)?;
            Argument::Item(Box::new(array.curved(0)))
        }
        v3::Argument::Items(items) => Argument::Array(restore::ordered(items)?),
        v3::Argument::List(items) => Argument::List(all(items, |item| argument(item, made))?),
        v3::Argument::Text(text) => Argument::Text(text.into()),
        v3::Argument::Bool(truth) => Argument::Bool(truth),
    })
}
