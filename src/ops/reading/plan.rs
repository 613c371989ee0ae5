//! The free numbers behind some values, and how to make those values again from crisp ones.

use super::blank::{Blank, Blanks, Slot, all_filled};
use super::drawn::Drawn;
use super::root::Root;
use super::seams;
use crate::base::{Result, fail, fault, work};
use crate::eval::Value;
use crate::eval::builtin::{Builtin, Role};
use crate::fuzzy::extension::MOST_UNCERTAIN;
use crate::fuzzy::{Array, Curved, Item, Kind, Reading, Treatment};
use crate::model::Shape;
use crate::model::lineage::{self, Argument, Lineage};
use crate::ops;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// A number with a spread, and where it stands.
pub struct Unknown {
    pub number: Curved,
    /// Among the values that the plan was made for.
    pub argument: usize,
    /// The index of its number or point, among all that the argument was made from.
    pub item: usize,
    /// None for a number.
    pub coordinate: Option<usize>,
    /// What its item is to the shape, such as "radius". Empty outside a shape.
    pub role: &'static str,
    /// The tracks of its whole item.
    pub(super) row: Vec<u64>,
    /// Whether it is one of the standard normal numbers from which a fitted curve is drawn.
    pub(super) is_normal: bool,
}

/// Whether equal points in a list are one point.
#[derive(Clone, Copy)]
pub enum Repeats<'a> {
    /// So they are on an outline, which must stay closed.
    One,
    Separate,
    /// Equal items are one if the points that they belong to are equal too.
    With(&'a Array),
}

enum Instruction {
    Fixed(Arc<Shape>),
    Root(Box<Root>),
    Drawn(Box<Drawn>),
    Call {
        builtin: &'static Builtin,
        arguments: Vec<Option<Blank>>,
        pick: Option<usize>,
    },
}

/// An unknown that moves as a free one does.
#[derive(Clone, Copy)]
pub(super) struct Tie {
    pub free: usize,
    pub shift: f64,
}

pub struct Plan {
    pub(super) unknowns: Vec<Unknown>,
    /// The indexes of those that are tied to no other.
    pub(super) free: Vec<usize>,
    /// One for each unknown.
    pub(super) ties: Vec<Tie>,
    /// What was assumed to keep a shape whole.
    pub note: Option<String>,
    /// Whether some numbers are the edges of a calibrated band, whose errors are not independent.
    pub(super) has_band: bool,
    steps: Vec<Instruction>,
    arguments: Vec<Option<Blank>>,
}

#[derive(Default)]
pub(super) struct Planner {
    unknowns: Vec<Unknown>,
    steps: Vec<Instruction>,
    /// The step of each lineage, and of each root's shape, under each narrowing.
    planned: HashMap<(usize, usize), usize>,
    /// The cuts and reductions that lie ahead, the last first, each with its identity.
    narrowings: Vec<(Treatment, usize)>,
    argument: usize,
    items: usize,
    pub has_band: bool,
    /// Whether a fitted curve stands for the true curves that its data allow.
    pub draws_fits: bool,
}

/// Marks the fault of a question with too many numbers to search.
pub const TOO_MANY: &str = "too many numbers";

impl Plan {
    /// `repeats` is for lists of points among the `arguments`.
    pub fn new(
        arguments: &[Option<Value>],
        repeats: Repeats<'_>,
        reading: Reading,
    ) -> Result<Self> {
        let mut planner = Planner {
            draws_fits: matches!(reading, Reading::Confidence(_)),
            ..Planner::default()
        };
        let mut blanks = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            (planner.argument, planner.items) = (index, 0);
            blanks.push(
                argument
                    .as_ref()
                    .map(|value| planner.value(value, repeats))
                    .transpose()?,
            );
        }

        let count = planner.unknowns.len();
        let mut plan = Self {
            unknowns: planner.unknowns,
            free: (0..count).collect(),
            ties: (0..count).map(|free| Tie { free, shift: 0.0 }).collect(),
            note: None,
            has_band: planner.has_band,
            steps: planner.steps,
            arguments: blanks,
        };
        let has_calls = plan
            .steps
            .iter()
            .any(|step| matches!(step, Instruction::Call { .. }));
        if has_calls && !plan.free().any(|unknown| unknown.is_normal) {
            seams::keep_shut(&mut plan)?;
        }
        Ok(plan)
    }

    /// The numbers that move on their own.
    pub fn free(&self) -> impl ExactSizeIterator<Item = &Unknown> + Clone {
        self.free.iter().map(|&index| &self.unknowns[index])
    }

    /// The crisp value of each free number.
    pub fn centre(&self) -> Vec<f64> {
        self.free()
            .map(|unknown| unknown.number.tracks.crisp()[0])
            .collect()
    }

    /// That which holds every number.
    pub fn kind(&self) -> Result<Kind> {
        let mut kinds = self.free().map(|unknown| unknown.number.tracks.layout.kind);
        kinds.try_fold(Kind::CRISP, Kind::joined)
    }

    /// The arguments, with the free numbers at `place`.
    pub fn arguments_at(&self, place: &[f64]) -> Result<Vec<Option<Value>>> {
        let numbers: Vec<f64> = self
            .ties
            .iter()
            .map(|tie| place[tie.free] + tie.shift)
            .collect();
        let shapes = self.shapes_from(&numbers)?;
        all_filled(&self.arguments, &numbers, &shapes)
    }

    /// That of each step, from a number for each unknown.
    pub(super) fn shapes_from(&self, numbers: &[f64]) -> Result<Vec<Arc<Shape>>> {
        let mut shapes: Vec<Arc<Shape>> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            shapes.push(match step {
                Instruction::Fixed(shape) => shape.clone(),
                Instruction::Root(root) => Arc::new(root.filled(numbers)?),
                Instruction::Drawn(curve) => Arc::new(curve.filled(numbers)?),
                Instruction::Call {
                    builtin,
                    arguments,
                    pick,
                } => {
                    let made =
                        builtin.run_aside(None, &all_filled(arguments, numbers, &shapes)?)?;
                    match pick.map_or(Some(made.clone()), |index| made.items().nth(index)) {
                        Some(Value::Shape(shape)) => shape,
                        _ => fail!("`{}` does not give the shape again", builtin.name),
                    }
                }
            });
        }
        Ok(shapes)
    }
}

impl Planner {
    fn value(&mut self, value: &Value, repeats: Repeats<'_>) -> Result<Blank> {
        let is_fuzzy =
            crate::eval::fields::layout_of(value).is_some_and(|layout| layout.kind.is_fuzzy());
        Ok(match value {
            Value::Shape(shape) => Blank::Shape(self.lineage(&Lineage::of(shape))?),
            Value::Array(array) if is_fuzzy => Blank::Array(self.blanks(array, "", repeats)?),
            Value::List(list) => {
                let items = list.items().iter().map(|item| self.value(item, repeats));
                Blank::List(items.collect::<Result<_>>()?)
            }
            Value::Record(record) => {
                let fields = record.fields.iter();
                let fields =
                    fields.map(|(name, field)| Ok((name.clone(), self.value(field, repeats)?)));
                Blank::Record(record.name, fields.collect::<Result<_>>()?)
            }
            _ if is_fuzzy && let Some(item) = value.as_curved() => {
                Blank::Item(self.blanks(&Array::from(&item), "", repeats)?)
            }
            Value::Array(array) => {
                self.items += array.len();
                Blank::Fixed(
                    Array {
                        reading: None,
                        ..(**array).clone()
                    }
                    .into(),
                )
            }
            other => {
                self.items += 1;
                Blank::Fixed(other.clone())
            }
        })
    }

    /// The index of the step that makes the shape.
    fn lineage(&mut self, lineage: &Arc<Lineage>) -> Result<usize> {
        let identity = lineage.identity();
        let key = (
            identity,
            self.narrowings.last().map_or(0, |(_, identity)| *identity),
        );
        if let Some(&step) = self.planned.get(&key) {
            return Ok(step);
        }

        let step = match &lineage.step {
            lineage::Derivation::Root(shape)
                if self.draws_fits
                    && let Some(fit) = shape.provenance.fit() =>
            {
                Instruction::Drawn(Box::new(Drawn::new(shape, fit, self)?))
            }
            lineage::Derivation::Root(shape) if !shape.layout().kind.is_fuzzy() => {
                Instruction::Fixed(Arc::new(shape.unread()))
            }
            lineage::Derivation::Root(shape) => {
                Instruction::Root(Box::new(Root::new(shape, self)?))
            }
            lineage::Derivation::Narrowed(whole, treatment) => {
                self.narrowings.push((treatment.clone(), identity));
                let step = work::with_stack(|| self.lineage(whole))?;
                self.narrowings.pop();
                self.planned.insert(key, step);
                return Ok(step);
            }
            lineage::Derivation::Call {
                operation,
                arguments,
                pick,
            } => work::with_stack(|| self.call(operation, arguments, *pick))?,
        };
        self.steps.push(step);
        self.planned.insert(key, self.steps.len() - 1);
        Ok(self.steps.len() - 1)
    }

    /// A lineage may come from a file, so the call is checked as a script's would be.
    fn call(
        &mut self,
        operation: &str,
        given: &[(Arc<str>, Argument)],
        pick: Option<usize>,
    ) -> Result<Instruction> {
        let damaged = || fault!("this shape's record of how `{operation}` made it is damaged"; "make it again from its script");
        let builtin = ops::find(operation).ok_or_else(damaged)?;

        let mut arguments: Vec<Option<Blank>> = builtin.parameters.iter().map(|_| None).collect();
        for (name, argument) in given {
            let index = builtin.index_of(name).ok_or_else(damaged)?;
            arguments[index] = Some(self.argument(argument, builtin.parameters[index].name)?);
        }

        let mut parameters = builtin.parameters.iter().zip(&arguments);
        if parameters.any(|(own, given)| {
            given.is_none() && matches!(own.role, Role::Subject | Role::Required)
        }) {
            return Err(damaged());
        }
        Ok(Instruction::Call {
            builtin,
            arguments,
            pick,
        })
    }

    fn argument(&mut self, argument: &Argument, role: &'static str) -> Result<Blank> {
        Ok(match argument {
            Argument::Shape(lineage) => Blank::Shape(self.lineage(lineage)?),
            Argument::Item(item) if !item.tracks.layout.kind.is_fuzzy() => {
                Blank::Fixed(item.tracks.clone().into())
            }
            Argument::Item(item) => {
                Blank::Item(self.blanks(&Array::from(&**item), role, Repeats::Separate)?)
            }
            Argument::Array(array) => Blank::Array(self.blanks(array, role, Repeats::Separate)?),
            Argument::List(items) => Blank::List(
                items
                    .iter()
                    .map(|item| self.argument(item, role))
                    .collect::<Result<_>>()?,
            ),
            Argument::Text(text) => Blank::Fixed(Value::Text(text.clone())),
            Argument::Bool(truth) => Blank::Fixed(Value::Bool(*truth)),
        })
    }

    /// Makes an unknown of each coordinate that has a spread.
    pub fn blanks(
        &mut self,
        array: &Array,
        role: &'static str,
        repeats: Repeats<'_>,
    ) -> Result<Blanks> {
        let crisp = |array: &Array| Array {
            reading: None,
            ..if array.layout.kind.is_fuzzy() {
                array.treated(&Treatment::Crisp)
            } else {
                array.clone()
            }
        };
        let source = array.moved.as_ref().map_or(array, |moved| &moved.source);
        let slots = self.slots(source, role, repeats)?;

        let mut maps = Vec::new();
        for map in array.moved.iter().flat_map(|moved| &moved.maps) {
            let matrix = self.blanks(&map.matrix(), "factor", Repeats::Separate)?;
            maps.push([
                matrix,
                self.blanks(&Array::from(&map.offset()), "offset", Repeats::Separate)?,
            ]);
        }
        Ok(Blanks {
            crisp: crisp(source),
            slots,
            maps,
            pattern: crisp(array),
        })
    }

    fn slots(
        &mut self,
        array: &Array,
        role: &'static str,
        repeats: Repeats<'_>,
    ) -> Result<Vec<Slot>> {
        let (dim, kind) = (array.layout.dim(), array.layout.kind);
        let bits = |row: &[f64]| {
            row.iter()
                .map(|value| (value + 0.0).to_bits())
                .collect::<Vec<u64>>()
        };
        let mut known: HashMap<(Vec<u64>, usize), usize> = HashMap::new();
        let mut slots = Vec::new();

        for (index, axis) in (0..array.len())
            .filter(|_| kind.is_fuzzy())
            .flat_map(|index| (0..dim).map(move |axis| (index, axis)))
        {
            let mut number = array.curved(index);
            if dim > 1 {
                number = number.mapped(move |point| Ok(Treatment::Coordinate(axis).item(point)))?;
            }
            if !number.tracks.has_spread() {
                continue;
            }
            let number = self.narrowed(number)?;
            let keeps_kind = number.tracks.layout.kind.is_fuzzy() && !self.draws_fits;
            let is_crisp =
                !number.tracks.has_spread() && number.tracks.row()[0] == array.crisp(index)[axis];
            if is_crisp && !keeps_kind {
                continue;
            }

            let row = bits(array.row(index));
            let key = match repeats {
                Repeats::One if dim > 1 => Some(row.clone()),
                Repeats::With(points) => Some([row.clone(), bits(points.row(index))].concat()),
                _ => None,
            };
            let next = self.unknowns.len();
            let unknown = key.map_or(next, |key| *known.entry((key, axis)).or_insert(next));
            slots.push(Slot {
                position: index * dim + axis,
                unknown,
            });

            if unknown == next {
                self.add(Unknown {
                    number,
                    argument: self.argument,
                    item: self.items + index,
                    coordinate: (dim > 1).then_some(axis),
                    role,
                    row,
                    is_normal: false,
                })?;
            }
        }
        self.items += array.len();
        Ok(slots)
    }

    /// Adds so many standard normal unknowns, and gives their indexes.
    pub fn normals(&mut self, count: usize) -> Result<Range<usize>> {
        let first = self.unknowns.len();
        for _ in 0..count {
            self.add(Unknown {
                number: Item::enclosing(Kind::TYPE1, &[-1.0, 0.0, 1.0]).into(),
                argument: self.argument,
                item: self.items,
                coordinate: None,
                role: "",
                row: Vec::new(),
                is_normal: true,
            })?;
        }
        Ok(first..first + count)
    }

    fn narrowed(&self, mut number: Curved) -> Result<Curved> {
        for (treatment, _) in self.narrowings.iter().rev() {
            let treatment = treatment.clone();
            number = match treatment {
                Treatment::Cut(alpha) => number.cut(alpha)?,
                _ => number.mapped(move |tracks| Ok(treatment.item(tracks)))?,
            };
        }
        Ok(number)
    }

    fn add(&mut self, unknown: Unknown) -> Result<()> {
        if self.unknowns.len() == MOST_UNCERTAIN {
            let fault = fault!(
                "this depends on more than {MOST_UNCERTAIN} numbers with a spread, which is the limit of a search";
                "use fewer points, or name `tracks`"
            );
            return Err(fault.blame(TOO_MANY));
        }
        self.unknowns.push(unknown);
        Ok(())
    }
}
