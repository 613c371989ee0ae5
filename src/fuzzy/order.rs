//! How far one fuzzy number lies above another: memberships, and Dubois and Prade's
//! indices. Each is the highest level at which one side still passes another.

use super::Curved;
use crate::base::Result;
use crate::base::bisect::bisect;

#[derive(Clone, Copy)]
pub enum Index {
    Possibility,
    Necessity,
}

/// One track of a number's cuts, as the level rises or as it falls.
#[derive(Clone, Copy)]
struct Edge<'a> {
    number: &'a Curved,
    track: usize,
    is_upside_down: bool,
}

impl<'a> Edge<'a> {
    fn new(number: &'a Curved, track: usize) -> Self {
        Self {
            number,
            track,
            is_upside_down: false,
        }
    }

    fn upside_down(self) -> Self {
        Self {
            is_upside_down: true,
            ..self
        }
    }

    fn at(self, level: f64) -> Result<f64> {
        let alpha = if self.is_upside_down {
            1.0 - level
        } else {
            level
        };
        Ok(self.number.cut_tracks(alpha)?.row()[self.track])
    }
}

/// That `a` is at least, or strictly above, `b`.
pub fn compare(index: Index, a: &Curved, b: &Curved, strict: bool) -> Result<f64> {
    let right = |number| Edge::new(number, number.tracks.row().len() - 1);
    let falling = match index {
        Index::Possibility => right(a),
        Index::Necessity => Edge::new(a, 0).upside_down(),
    };
    let rising = match strict {
        true => right(b).upside_down(),
        false => Edge::new(b, 0),
    };
    last_level(falling, rising, strict)
}

/// The membership of `x` in a number: one for each pair of tracks around the core,
/// lowest first.
pub fn memberships(number: &Curved, x: f64) -> Result<Vec<f64>> {
    let kind = number.tracks.layout.kind;
    let crisp = Curved::from(super::Item::crisp_from(&[x]));
    let place = Edge::new(&crisp, 0);

    let mut memberships = Vec::new();
    for pair in kind.pairs().skip(usize::from(kind.is_fuzzy())) {
        let from_left = last_level(place, Edge::new(number, pair.left), false)?;
        let from_right = last_level(Edge::new(number, pair.right), place, false)?;
        memberships.push(from_left.min(from_right));
    }
    Ok(memberships)
}

fn last_level(falling: Edge<'_>, rising: Edge<'_>, strict: bool) -> Result<f64> {
    // Quartered, so that the differences cannot overflow.
    let lead = |level: f64| Ok(falling.at(level)? / 4.0 - rising.at(level)? / 4.0);
    let first: f64 = lead(0.0)?;
    let last: f64 = lead(1.0)?;
    let holds = |lead: f64| lead > 0.0 || (lead == 0.0 && !strict);

    if !holds(first) {
        Ok(0.0)
    } else if holds(last) {
        Ok(1.0)
    } else if falling.number.sides.is_none() && rising.number.sides.is_none() {
        Ok(first / (first - last))
    } else {
        // The last bits are rounding, and would make 0 print as 3e-20.
        let level = bisect(0.0, 1.0, |level| lead(level).map(holds))?;
        Ok((level * 1e14).round() / 1e14)
    }
}
