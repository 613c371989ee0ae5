//! One parameter direction of a spline: its degree, and a knot vector for each track.

use crate::base::words::counted;
use crate::base::{Fault, Interval, Num, Result, fail, fault};
use crate::fuzzy::definition::Pair;
use crate::fuzzy::{Array, Kind, Layout, Treatment};
use crate::spline::basis::check_ascending;
use crate::spline::{Basis, knots};

/// Typed knots of a closed curve repeat their spacing to about this share of the period.
const PERIODIC_SLACK: f64 = 1e-9;

/// The only parameter of a curve, or one of a surface's two. It words the
/// errors of that direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    T,
    U,
    V,
}

impl Direction {
    pub fn all(axes: usize) -> &'static [Self] {
        if axes == 1 {
            &[Self::T]
        } else {
            &[Self::U, Self::V]
        }
    }

    pub fn axis(self) -> usize {
        usize::from(self == Self::V)
    }

    pub fn name(self) -> &'static str {
        ["t", "u", "v"][self as usize]
    }

    pub fn knots_name(self) -> &'static str {
        ["knots", "knots_u", "knots_v"][self as usize]
    }

    /// What is counted along this direction.
    pub fn noun(self) -> &'static str {
        ["point", "row", "column"][self as usize]
    }

    pub fn locate(self, fault: Fault) -> Fault {
        fault.within(["", "along u", "along v"][self as usize])
    }
}

pub fn there_are(count: usize) -> String {
    format!("{} {count}", if count == 1 { "is" } else { "are" })
}

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    kind: Kind,
    bases: Vec<Basis>,
    crisp: Basis,
}

/// Names the track in an error about fuzzy knots or weights.
pub fn in_track(fault: Fault, kind: Kind, track: usize) -> Fault {
    if kind.is_fuzzy() {
        fault.within(&format!("in the {} track", kind.track(track).name))
    } else {
        fault
    }
}

fn domain_of(basis: &Basis) -> Interval {
    let [low, high] = basis.domain();
    Interval::new(low, high)
}

/// The basis whose knots lie halfway between those of two tracks.
fn halfway(bases: &[Basis], pair: Pair) -> Result<Basis> {
    let left = &bases[pair.left];
    if pair.left == pair.right {
        return Ok(left.clone());
    }

    let knots = (0..left.knots().len()).map(|i| pair.halfway(|track| bases[track].knots()[i]));
    Basis::new(left.degree(), knots.collect::<Vec<f64>>())
}

/// The periodic vector with `breaks` knots a period. `given` is those knots, or
/// the whole vector.
fn periodic_knots(given: &[f64], breaks: usize, degree: usize) -> Result<Vec<f64>> {
    check_ascending(given)?;
    let overhang = (given.len() - breaks) / 2;
    let periodic = knots::periodic(&given[overhang..][..breaks], degree);

    let is_whole = given.len() == breaks + 2 * degree;
    let slack = PERIODIC_SLACK * (given[given.len() - 1] - given[0]);
    let differs = |(a, b): (&f64, &f64)| (a - b).abs() > slack;
    if is_whole && periodic.iter().zip(given).any(differs) {
        fail!(
            "the knots of a closed shape must repeat their spacing at both ends";
            "give only the {breaks} knots of one period"
        );
    }
    Ok(periodic)
}

impl Axis {
    pub fn crisp(basis: Basis) -> Self {
        Self {
            kind: Kind::CRISP,
            bases: vec![basis.clone()],
            crisp: basis,
        }
    }

    /// One basis for each track of `kind`; crisp if they are all the same.
    pub fn from_tracks(kind: Kind, mut bases: Vec<Basis>) -> Result<Self> {
        if bases.iter().all(|basis| *basis == bases[0]) {
            return Ok(Self::crisp(bases.swap_remove(0)));
        }
        Self::with_tracks(kind, bases)
    }

    fn with_tracks(kind: Kind, bases: Vec<Basis>) -> Result<Self> {
        let crisp = halfway(&bases, kind.core())?;
        Ok(Self { kind, bases, crisp })
    }

    pub fn new(degree: usize, knots: &Array) -> Result<Self> {
        Self::mapping(degree, knots, Ok)
    }

    fn mapping(
        degree: usize,
        knots: &Array,
        prepare: impl Fn(Vec<f64>) -> Result<Vec<f64>>,
    ) -> Result<Self> {
        let kind = knots.layout.kind;
        let basis = |track: usize| Basis::new(degree, prepare(knots.channel(track).collect())?);
        let bases = (0..kind.tracks())
            .map(|track| basis(track).map_err(|fault| in_track(fault, kind, track)));

        let axis = Self::with_tracks(kind, bases.collect::<Result<_>>()?)?;
        axis.check_one_domain()?;
        Ok(axis)
    }

    fn check_one_domain(&self) -> Result<()> {
        let crisp = self.domain();
        for (track, basis) in self.bases.iter().enumerate() {
            let own = domain_of(basis);
            if own != crisp {
                fail!(
                    "every track of the knots needs the same domain, but the {} one runs \
                     from {} to {} and the crisp one from {} to {}",
                    self.kind.track(track).name,
                    Num(own.low), Num(own.high), Num(crisp.low), Num(crisp.high);
                    "keep the first and last {} knots crisp", self.degree() + 1
                );
            }
        }
        Ok(())
    }

    pub fn open(degree: usize, knots: &Array, count: usize, direction: Direction) -> Result<Self> {
        let needed = count + degree + 1;
        let given = knots.len();
        if given == needed {
            return Self::new(degree, knots);
        }

        let fault = fault!(
            "{} at degree {degree} need {needed} knots, but there {}",
            counted(count, direction.noun()), there_are(given);
            "the count is control points + degree + 1; leave the knots out to get the default ones"
        );
        let other_degree = given
            .checked_sub(count + 1)
            .filter(|degree| (1..count).contains(degree));
        let hint = other_degree.map(|degree| format!("{given} knots suit degree={degree}"));
        Err(fault.maybe_hint(hint))
    }

    /// From the breaks of one period, or from the whole periodic vector.
    pub fn closed(degree: usize, knots: &Array, count: usize) -> Result<Self> {
        let breaks = count + 1;
        let whole = breaks + 2 * degree;
        if knots.len() != breaks && knots.len() != whole {
            fail!(
                "a closed shape on {count} points needs the {breaks} knots of one period, \
                 but there {}",
                there_are(knots.len());
                "the whole periodic vector of {whole} knots works too"
            );
        }

        Self::mapping(degree, knots, |given| {
            periodic_knots(&given, breaks, degree)
        })
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The basis that `track` of a shape of `kind` uses.
    pub fn basis(&self, kind: Kind, track: usize) -> Result<Basis> {
        halfway(&self.bases, self.kind.sources(kind, track))
    }

    pub fn crisp_basis(&self) -> &Basis {
        &self.crisp
    }

    pub fn bases(&self) -> &[Basis] {
        &self.bases
    }

    pub fn degree(&self) -> usize {
        self.bases[0].degree()
    }

    pub fn domain(&self) -> Interval {
        domain_of(&self.crisp)
    }

    pub fn knots(&self) -> Array {
        if let [basis] = &self.bases[..] {
            return Array::numbers(basis.knots().clone());
        }

        let rows = (0..self.bases[0].knots().len())
            .flat_map(|i| self.bases.iter().map(move |basis| basis.knots()[i]));
        Array::list(Layout::new(self.kind, 1), rows.collect::<Vec<f64>>())
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        if !treatment.reaches_parameters() || treatment.keeps(Layout::new(self.kind, 1)) {
            return Ok(self.clone());
        }

        // Rounding may swap two knots that differ in their last bit.
        let ascending = |mut knots: Vec<f64>| {
            for i in 1..knots.len() {
                knots[i] = knots[i].max(knots[i - 1]);
            }
            Ok(knots)
        };
        Self::mapping(self.degree(), &self.knots().treated(treatment), ascending)
    }
}

/// Repeats items from the start along each closed axis, until there is one for
/// each basis function.
pub fn wrapped(items: &Array, axes: &[Axis]) -> Array {
    let counts = items.counts();
    let mut items = items.clone();
    for (index, axis) in axes.iter().enumerate() {
        let needed = axis.crisp_basis().count();
        if needed != counts[index] {
            let repeating: Vec<usize> = (0..needed).map(|i| i % counts[index]).collect();
            items = items.select_along(index, &repeating);
        }
    }
    items
}
