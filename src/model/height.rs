//! The last coordinate of a shape as a function of the others.

use super::axis::in_track;
use super::finder::{Finder, SAME_PLACE, no_finer_than_rounding};
use super::{Form, Rule, Shape, Spline, measure};
use crate::base::number;
use crate::base::words::listed;
use crate::base::{Fault, Interval, Num, Result, fail, fault};
use crate::fuzzy::{Item, Treatment};

pub struct Heights<'a> {
    shape: &'a Shape,
    /// The crisp points at the first and at the last parameters.
    first: Item,
    last: Item,
    /// One for each track; none if the parameters can be read off x and y.
    finders: &'a [Finder],
}

/// What lies above a place.
pub enum Above {
    /// The height of each track.
    Heights(Vec<f64>),
    /// The track that does not reach the place.
    Missing(usize),
}

impl Above {
    pub fn heights(self) -> Option<Vec<f64>> {
        match self {
            Self::Heights(heights) => Some(heights),
            Self::Missing(_) => None,
        }
    }
}

impl<'a> Heights<'a> {
    pub fn new(shape: &'a Shape) -> Result<Self> {
        let dim = shape.layout().dim();
        if dim != shape.axes() + 1 {
            fail!(
                "heights belong to a 2D curve or a 3D surface, but this is a {dim}D {}",
                shape.noun()
            );
        }

        let finders = shape.heights.get_or_try(|| {
            if is_parametrised_by_place(shape) {
                return Ok(Vec::new());
            }
            shape.form.tracks()?.into_iter().map(Finder::new).collect()
        })?;

        let domains = shape.form.domains();
        let first: Vec<f64> = domains.iter().map(|domain| domain.low).collect();
        let last: Vec<f64> = domains.iter().map(|domain| domain.high).collect();
        Ok(Self {
            shape,
            first: shape.at(&first)?,
            last: shape.at(&last)?,
            finders,
        })
    }

    pub fn above(&self, place: &[f64]) -> Result<Above> {
        if self.finders.is_empty() {
            return self.read_off(place);
        }

        let mut heights = Vec::new();
        for (track, finder) in self.finders.iter().enumerate() {
            match finder.heights(place)?[..] {
                [] => return Ok(Above::Missing(track)),
                [height] => heights.push(height),
                ref several => return Err(self.several(place, track, several)),
            }
        }
        Ok(Above::Heights(heights))
    }

    /// The height as a fuzzy number; an error where the shape does not reach.
    pub fn at(&self, place: &[f64]) -> Result<Item> {
        match self.above(place)? {
            Above::Heights(heights) => Ok(Item::enclosing(self.shape.layout().kind, &heights)),
            Above::Missing(track) => Err(self.outside(place, track)?),
        }
    }

    /// For a shape whose parameters run evenly with x and y.
    fn read_off(&self, place: &[f64]) -> Result<Above> {
        let kind = self.shape.layout().kind;
        let axes = place.len();

        let mut at = [0.0; 2];
        for axis in 0..axes {
            let run = Interval::new(self.first.crisp()[axis], self.last.crisp()[axis]);
            let reach = Interval::spanning(run.ends());
            let slack = no_finer_than_rounding(SAME_PLACE * reach.width(), reach.magnitude());
            if !reach.padded(slack).contains(place[axis]) {
                return Ok(Above::Missing(kind.tracks() / 2));
            }

            let domain = self.shape.domain(axis);
            let moved = domain.at_share(run.share_of(place[axis]));
            at[axis] = domain.clamp(if run == domain { place[axis] } else { moved });
        }

        let point = self.shape.at(&at[..axes])?;
        let heights = (0..kind.tracks()).map(|track| point.track(track)[axes]);
        Ok(Above::Heights(heights.collect()))
    }

    fn several(&self, place: &[f64], track: usize, heights: &[f64]) -> Fault {
        let shown = heights
            .iter()
            .take(4)
            .map(|&height| Num(height).to_string());
        let fault = fault!(
            "there are several heights at {}, among them {}",
            number::point(place), listed(shown, "and");
            "`split` the {} into pieces that do not turn back", self.shape.noun()
        );
        in_track(fault, self.shape.layout().kind, track)
    }

    fn outside(&self, place: &[f64], track: usize) -> Result<Fault> {
        let kind = self.shape.layout().kind;
        let corners = measure::bounds(&self.shape.bare().treated(&Treatment::Track(kind, track))?)?;
        let ranges = ["x", "y"][..place.len()]
            .iter()
            .enumerate()
            .map(|(axis, name)| {
                let low = Num(corners.row(0)[axis]);
                let high = Num(corners.row(1)[axis]);
                format!("{name} runs from {low} to {high}")
            });

        let fault = fault!(
            "{} is outside the {}, whose {}",
            number::point(place),
            self.shape.noun(),
            listed(ranges, "and")
        );
        Ok(in_track(fault, kind, track))
    }
}

/// Whether x (and y) of every track run evenly with the parameters. Fuzzy x, or
/// weights, spoil that even in a graph.
fn is_parametrised_by_place(shape: &Shape) -> bool {
    let has_one_place = |point: Item| {
        let axes = point.layout.dim() - 1;
        let tracks = 0..point.layout.kind.tracks();
        tracks
            .into_iter()
            .all(|track| point.track(track)[..axes] == point.track(0)[..axes])
    };
    let is_even = |spline: &Spline| {
        let control = spline.control();
        // A band has one place throughout unless a fuzzy map moved it, so a few
        // probes tell.
        let step = if shape.provenance.has_band() {
            control.len() / 64 + 1
        } else {
            1
        };
        let mut probes = (0..control.len()).step_by(step).map(|i| control.item(i));
        spline.weights().is_none() && spline.shares_basis() && probes.all(has_one_place)
    };

    shape.graph
        && match &shape.form {
            Form::Spline(spline) => is_even(spline),
            Form::Computed(Rule::Envelope(envelope), _) => is_even(&envelope.spline),
            Form::Computed(Rule::Derived(_), _) => false,
            Form::Computed(Rule::Sugeno(sugeno), _) => {
                let outputs = (0..sugeno.outputs.len()).map(|i| sugeno.outputs.item(i));
                outputs
                    .chain(sugeno.slopes.iter().copied())
                    .all(has_one_place)
            }
        }
}
