//! Fuzzy numbers whose sides are curved.
//!
//! A cut of f(a, b) is f of the cuts of a and b. So a result keeps its formula and
//! its operands, and works out each cut when it is asked for.

use super::profile::Profile;
use super::{Array, Item, Layout, MOST_TRACKS, Treatment};
use crate::base::{Interval, Result, work};
use crate::geo::Crs;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// An operand whose cut takes more steps than this enters a formula as a table, so
/// that a long loop builds no endless chain.
const MOST_STEPS: usize = 200;

type Formula = dyn Fn(f64) -> Result<Item> + Send + Sync;

/// The cut of a number at each level.
pub struct Sides {
    source: Source,
    steps: usize,
}

enum Source {
    Formula(Box<Formula>, OnceLock<Arc<Sides>>),
    Table(Profile, Option<Crs>),
}

/// A number or point, with its sides if they are not straight.
#[derive(Clone, Debug)]
pub struct Curved {
    pub tracks: Item,
    pub sides: Option<Arc<Sides>>,
}

/// What a formula keeps of an operand. A whole item would be three times the size.
pub enum Operand {
    Straight(Layout, Option<Crs>, [f64; MOST_TRACKS]),
    Curved(Arc<Sides>),
}

impl Sides {
    pub fn from_table(profile: Profile, crs: Option<Crs>) -> Arc<Self> {
        Arc::new(Self {
            source: Source::Table(profile, crs),
            steps: 1,
        })
    }

    fn cut(&self, alpha: f64) -> Result<Item> {
        match &self.source {
            Source::Formula(formula, _) => formula(alpha),
            Source::Table(profile, crs) => Ok(profile.cut(alpha).with_crs(crs.clone())),
        }
    }

    /// Themselves, or a table of them if they are dear to work out.
    fn affordable(self: &Arc<Self>) -> Result<Arc<Self>> {
        match &self.source {
            Source::Formula(_, table) if let Some(table) = table.get() => Ok(table.clone()),
            Source::Formula(formula, table) if self.steps > MOST_STEPS => {
                let fresh = Self::from_table(Profile::following(formula)?, formula(0.0)?.crs);
                Ok(table.get_or_init(|| fresh).clone())
            }
            _ => Ok(self.clone()),
        }
    }
}

impl fmt::Debug for Sides {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("curved sides")
    }
}

/// Formulas cannot be compared, so sides equal only themselves.
impl PartialEq for Sides {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Operand {
    pub fn cut(&self, alpha: f64) -> Result<Item> {
        match self {
            Self::Straight(layout, crs, tracks) => {
                let number = Item::new(*layout, tracks).with_crs(crs.clone());
                Ok(Treatment::Cut(alpha).item(&number))
            }
            Self::Curved(sides) => sides.cut(alpha),
        }
    }

    pub fn steps(&self) -> usize {
        match self {
            Self::Straight(..) => 1,
            Self::Curved(sides) => sides.steps,
        }
    }
}

impl From<Item> for Curved {
    fn from(tracks: Item) -> Self {
        Self {
            tracks,
            sides: None,
        }
    }
}

impl Curved {
    /// `formula` gives the cut at a level in so many `steps`. A point keeps only its
    /// `tracks`.
    pub fn new(
        tracks: Item,
        steps: usize,
        formula: impl Fn(f64) -> Result<Item> + Send + Sync + 'static,
    ) -> Self {
        match tracks.layout.is_number() {
            true => Self::with_formula(tracks, steps, formula),
            false => tracks.into(),
        }
    }

    /// As [`Self::new`], but a point has curved sides too. Its tracks are corners of boxes.
    pub fn with_formula(
        tracks: Item,
        steps: usize,
        formula: impl Fn(f64) -> Result<Item> + Send + Sync + 'static,
    ) -> Self {
        let has_sides = tracks.track(0) != tracks.track(tracks.layout.kind.tracks() - 1);
        let sides = has_sides.then(|| Sides {
            source: Source::Formula(Box::new(formula), OnceLock::new()),
            steps,
        });
        Self {
            tracks,
            sides: sides.map(Arc::new),
        }
    }

    /// The operand of a number.
    pub fn operand(&self) -> Result<Operand> {
        if let Some(sides) = &self.sides {
            return sides.affordable().map(Operand::Curved);
        }
        let mut tracks = [0.0; MOST_TRACKS];
        tracks[..self.tracks.row().len()].copy_from_slice(self.tracks.row());
        Ok(Operand::Straight(
            self.tracks.layout,
            self.tracks.crs.clone(),
            tracks,
        ))
    }

    /// The tracks of the cut at `alpha`.
    pub fn cut_tracks(&self, alpha: f64) -> Result<Item> {
        let Some(sides) = self.sides.as_ref().filter(|_| alpha > 0.0) else {
            return Ok(Treatment::Cut(alpha).item(&self.tracks));
        };
        work::proceed()?;

        // A list may have widened the number since its sides were made.
        let mut cut = sides.cut(alpha)?.widened(self.tracks.layout);
        let support = Interval::spanning(self.tracks.row().iter().copied());
        for track in cut.row_mut() {
            *track = support.clamp(*track);
        }
        Ok(cut)
    }

    /// The part above `alpha`, stretched to full height.
    pub fn cut(&self, alpha: f64) -> Result<Self> {
        let tracks = self.cut_tracks(alpha)?;
        if self.sides.is_none() {
            return Ok(tracks.into());
        }
        let whole = self.operand()?;
        Ok(Self::with_formula(
            tracks.clone(),
            whole.steps() + 1,
            move |level| {
                let cut = whole.cut((alpha + (1.0 - alpha) * level).min(1.0))?;
                Ok(cut.widened(tracks.layout))
            },
        ))
    }

    /// `rule` gives the exact range of a function over each pair of tracks.
    pub fn mapped(
        &self,
        rule: impl Fn(&Item) -> Result<Item> + Send + Sync + 'static,
    ) -> Result<Self> {
        let tracks = rule(&self.tracks)?;
        if !self.tracks.layout.is_number() && self.sides.is_none() {
            return Ok(tracks.into());
        }
        let layout = self.tracks.layout;
        let operand = self.operand()?;
        Ok(Self::with_formula(
            tracks,
            operand.steps() + 1,
            move |alpha| rule(&operand.cut(alpha)?.widened(layout)),
        ))
    }

    /// As [`Self::mapped`], for a function of two numbers.
    pub fn combined(
        &self,
        other: &Self,
        rule: impl Fn(&Item, &Item) -> Result<Item> + Send + Sync + 'static,
    ) -> Result<Self> {
        let tracks = rule(&self.tracks, &other.tracks)?;
        if !self.tracks.layout.is_number() || !other.tracks.layout.is_number() {
            return Ok(tracks.into());
        }
        let left = self.operand()?;
        let right = other.operand()?;
        let layout = tracks.layout;
        let steps = left.steps() + right.steps() + 1;
        Ok(Self::new(tracks, steps, move |alpha| {
            Ok(rule(&left.cut(alpha)?, &right.cut(alpha)?)?.widened(layout))
        }))
    }

    /// A number's sides as straight pieces.
    pub fn profile(&self) -> Result<Profile> {
        match self.sides.as_deref().map(|sides| &sides.source) {
            None => Ok(Profile::straight(&self.tracks)),
            Some(Source::Table(profile, _)) if profile.layout == self.tracks.layout => {
                Ok(profile.clone())
            }
            Some(_) => Profile::following(|alpha| self.cut_tracks(alpha)),
        }
    }
}

/// As [`Curved::mapped`], for a function of a whole list.
pub fn summary(
    values: &Array,
    rule: impl Fn(&Array) -> Item + Send + Sync + 'static,
) -> Result<Curved> {
    let tracks = rule(values);
    let mut values = values.flat();
    let mut steps = values.len();
    if let Some(all) = &values.sides {
        let affordable =
            |sides: &Option<Arc<Sides>>| sides.as_ref().map(Sides::affordable).transpose();
        let all: Arc<[_]> = all.iter().map(affordable).collect::<Result<_>>()?;
        steps += all.iter().flatten().map(|sides| sides.steps).sum::<usize>();
        values.sides = Some(all);
    }

    Ok(Curved::new(tracks, steps, move |alpha| {
        let mut cuts = Vec::with_capacity(values.values.len());
        for index in 0..values.len() {
            cuts.extend(values.curved(index).cut_tracks(alpha)?.row());
        }
        Ok(rule(
            &Array::list(values.layout, cuts).with_crs(values.crs.clone()),
        ))
    }))
}
