//! The last coordinate of a shape as a function of the others.

use super::axis::in_track;
use super::crossings::Relief;
use super::finder::{Finder, SAME_PLACE, no_finer_than_rounding};
use super::{Form, Rule, Shape, Spline, measure, sweep};
use crate::base::number;
use crate::base::words::listed;
use crate::base::{Fault, Interval, Num, Result, fail, fault, work};
use crate::fuzzy::extension::{self, Effort};
use crate::fuzzy::item::enclose;
use crate::fuzzy::{Array, Item, Layout, Treatment};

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

    /// The x after which a curve repeats, if it does.
    pub fn period(&self) -> Option<Interval> {
        let run = || Interval::spanning([self.first.crisp()[0], self.last.crisp()[0]]);
        self.shape
            .is_periodic()
            .then(run)
            .filter(|run| run.width() > 0.0)
    }

    pub fn above(&self, place: &[f64]) -> Result<Above> {
        if self.finders.is_empty() {
            return self.read_off(place, true);
        }
        if let Some(period) = self.period().filter(|period| !period.contains(place[0])) {
            return self.above(&[period.wrap(place[0])]);
        }
        if self.shape.boxed && place.len() == 1 {
            return self.swept(place[0]);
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

    /// As [`Self::above`], but a graph goes on level beyond its edge, for a mesh that crosses it.
    pub fn near(&self, place: &[f64]) -> Result<Above> {
        if self.finders.is_empty() {
            self.read_off(place, false)
        } else {
            self.above(place)
        }
    }

    /// The height as a fuzzy number; an error where the shape does not reach.
    pub fn at(&self, place: &[f64]) -> Result<Item> {
        Ok(Item::enclosing(
            self.shape.layout().kind,
            &self.of_tracks(place)?,
        ))
    }

    pub fn of_tracks(&self, place: &[f64]) -> Result<Vec<f64>> {
        match self.above(place)? {
            Above::Heights(heights) => Ok(heights),
            Above::Missing(track) => Err(self.outside(place, track)?),
        }
    }

    /// From the least height to the greatest, as x and y run over each of their cuts.
    pub fn over(&self, place: &[Item]) -> Result<Item> {
        let own = self.shape.layout().kind.without_grades();
        let kind = place
            .iter()
            .try_fold(own, |kind, number| kind.joined(number.layout.kind))?;
        let layout = Layout::new(kind, 1);
        let centre: Vec<f64> = place.iter().map(|number| number.crisp()[0]).collect();
        let turns = self.places_of_turns()?;

        let mut range = Item::zero(layout);
        for pair in kind.pairs() {
            let side = |number: &Item| {
                let number = number.widened(layout);
                Interval::new(number.row()[pair.left], number.row()[pair.right])
            };
            let sides: Vec<Interval> = place.iter().map(side).collect();
            let edges = |place: &[f64]| Ok(side(&self.at(place)?).ends().to_vec());

            let heights: Vec<f64> = if let [run] = sides[..] {
                let next =
                    |period: Interval, x: f64| run.low + (x - run.low).rem_euclid(period.width());
                let places = turns
                    .iter()
                    .map(|&x| self.period().map_or(x, |period| next(period, x)))
                    .filter(|&x| run.contains(x))
                    .chain(run.ends());
                places
                    .map(|x| edges(&[x]))
                    .collect::<Result<Vec<_>>>()?
                    .concat()
            } else {
                let found = extension::extremes(&edges, &sides, &centre, Effort::Thorough)?;
                found.ranges().flat_map(Interval::ends).collect()
            };
            [range.row_mut()[pair.left], range.row_mut()[pair.right]] =
                Interval::spanning(heights).ends();
        }
        Ok(Item::enclosing(kind, range.row()))
    }

    /// The x of every peak and trough of a curve's tracks.
    fn places_of_turns(&self) -> Result<Vec<f64>> {
        let mut places = Vec::new();
        if self.shape.axes() == 1 {
            for track in self.shape.form.tracks()? {
                places.extend(
                    Relief::new(&track)?
                        .turns()?
                        .iter()
                        .map(|turn| turn.point[0]),
                );
            }
        }
        Ok(places)
    }

    /// Whether the parameters can be read off x and y, so that a height is linear in the points.
    pub fn are_read_off(&self) -> bool {
        self.finders.is_empty()
    }

    /// The heights of a curve at each of `places`.
    pub fn along(&self, places: &[f64]) -> Result<Array> {
        let layout = Layout::new(self.shape.layout().kind.without_grades(), 1);
        let params: Option<Vec<f64>> = places.iter().map(|&x| self.parameter(0, x)).collect();
        if let Some(params) = params {
            let points = self.shape.sample(&[params])?;
            return Ok(points.map(layout, |row, out| {
                for (track, out) in out.iter_mut().enumerate() {
                    *out = row[points.layout.track(track)][1];
                }
                enclose(out);
            }));
        }

        let mut values = Vec::with_capacity(places.len() * layout.width());
        for (index, &x) in places.iter().enumerate() {
            work::proceed()?;
            let height = self
                .at(&[x])
                .map_err(|fault| fault.blame("x").at_item(index))?;
            values.extend(height.row());
        }
        Ok(Array::list(layout, values))
    }

    /// Whether all tracks have their x and y in common, so that an envelope's heights
    /// are those of its corners.
    pub fn share_places(&self) -> bool {
        let places = |finder: &'a Finder| {
            finder
                .points
                .rows()
                .flat_map(|point| &point[..point.len() - 1])
        };
        self.finders
            .windows(2)
            .all(|pair| places(&pair[0]).eq(places(&pair[1])))
    }

    /// The parameter at an x or y inside the shape, if it runs evenly with them.
    pub fn parameter(&self, axis: usize, coordinate: f64) -> Option<f64> {
        let run = Interval::new(self.first.crisp()[axis], self.last.crisp()[axis]);
        let reach = Interval::spanning(run.ends());
        let slack = no_finer_than_rounding(SAME_PLACE * reach.width(), reach.magnitude());
        let coordinate = match reach.padded(slack).contains(coordinate) {
            _ if !self.finders.is_empty() => return None,
            true => coordinate,
            false => self.period()?.wrap(coordinate),
        };

        let domain = self.shape.domain(axis);
        let moved = domain.at_share(run.share_of(coordinate));
        Some(domain.clamp(if run == domain { coordinate } else { moved }))
    }

    /// The heights of all the boxes of a curve's envelope that reach `x`.
    fn swept(&self, x: f64) -> Result<Above> {
        let last = self.finders.len() - 1;
        let mut heights = vec![0.0; last + 1];
        for low in (0..=last / 2).rev() {
            let high = last - low;
            let [lower, upper] = [&self.finders[low], &self.finders[high]];
            let of_core = if low == last / 2 {
                lower.heights(&[x])?
            } else {
                Vec::new()
            };
            let range = match of_core[..] {
                [_, _, ..] => return Err(self.several(&[x], low, &of_core)),
                [height] if low == high => Some(Interval::new(height, height)),
                _ => sweep::heights([lower, upper], x)?,
            };
            let Some(range) = range else {
                return Ok(Above::Missing(low));
            };
            [heights[low], heights[high]] = range.ends();
        }
        Ok(Above::Heights(heights))
    }

    /// The height of a shape whose parameters run evenly with x and y.
    fn read_off(&self, place: &[f64], is_strict: bool) -> Result<Above> {
        let kind = self.shape.layout().kind;
        let axes = place.len();

        let mut at = [0.0; 2];
        for axis in 0..axes {
            let run = Interval::spanning([self.first.crisp()[axis], self.last.crisp()[axis]]);
            let Some(t) = self.parameter(
                axis,
                if is_strict {
                    place[axis]
                } else {
                    run.clamp(place[axis])
                },
            ) else {
                return Ok(Above::Missing(kind.tracks() / 2));
            };
            at[axis] = t;
        }

        if is_strict
            && self
                .shape
                .form
                .triangles()
                .is_some_and(|triangles| !triangles.covers(at))
        {
            return Ok(Above::Missing(kind.tracks() / 2));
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
        if self.shape.form.triangles().is_some() {
            return Ok(
                fault!("no triangle lies at {}", number::point(place); "`.ground` is the region that they cover"),
            );
        }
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
            Form::Computed(Rule::Triangles(triangles), _) => {
                let vertices = &triangles.vertices;
                !vertices.layout.kind.is_fuzzy()
                    || (0..vertices.len()).all(|i| has_one_place(vertices.item(i)))
            }
            Form::Computed(Rule::Sugeno(sugeno), _) => {
                let outputs = (0..sugeno.outputs.len()).map(|i| sugeno.outputs.item(i));
                outputs
                    .chain(sugeno.slopes.iter().cloned())
                    .all(has_one_place)
            }
        }
}
