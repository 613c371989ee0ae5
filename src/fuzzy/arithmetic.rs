//! Arithmetic: the extension principle on fuzzy numbers, track by track on
//! points.

use super::definition::Pair;
use super::item::enclose;
use super::{Curved, Item, Kind, Layout, Treatment};
use crate::base::{Fault, Interval, Num, Result, fail, fault};
use crate::geo::Crs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    PlusMinus,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Power => "^",
            Self::PlusMinus => "+/-",
        }
    }

    /// On crisp numbers. The result may not be finite.
    #[inline(always)]
    pub fn formula(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add | Self::PlusMinus => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Remainder => remainder(a, b),
            Self::Power if b == 2.0 => a * a,
            Self::Power => a.powf(b),
        }
    }

    /// On crisp numbers, where that gives a crisp number.
    #[inline]
    pub fn on_numbers(self, a: f64, b: f64) -> Result<f64> {
        let result = self.formula(a, b);
        if result.is_finite() {
            Ok(result)
        } else {
            Err(self.undefined(a, b))
        }
    }

    #[cold]
    fn undefined(self, a: f64, b: f64) -> Fault {
        let shown = format!("{} {} {}", Num(a), self.symbol(), Num(b));
        match self {
            Self::Divide | Self::Remainder if b == 0.0 => fault!("division by zero in {shown}"),
            Self::Power if a == 0.0 => fault!("division by zero in {shown}"),
            Self::Power if a < 0.0 && b.fract() != 0.0 => fault!(
                "{} to the power {} is not a real number", Num(a), Num(b);
                "a negative base needs a whole exponent"
            ),
            _ => fault!("{shown} is too large for a number"; "numbers reach about 1.8e308"),
        }
    }

    /// Sums and multiples keep straight sides straight; all else bends them.
    pub fn on_curved(self, a: &Curved, b: &Curved) -> Result<Curved> {
        let bends = match self {
            Self::Multiply => a.tracks.has_spread() && b.tracks.has_spread(),
            Self::Divide => b.tracks.has_spread(),
            _ => self == Self::Power,
        };
        if bends || a.sides.is_some() || b.sides.is_some() {
            a.combined(b, move |a, b| self.on_items(a, b))
        } else {
            self.on_items(&a.tracks, &b.tracks).map(Curved::from)
        }
    }

    pub fn on_items(self, a: &Item, b: &Item) -> Result<Item> {
        if let Some(graded) = [a.layout, b.layout]
            .iter()
            .find(|layout| layout.has_grades())
        {
            fail!(
                "`{}` does not apply to {} points", self.symbol(), graded.kind.adjective();
                "`translate` and `scale` move them and keep their grades; \
                 `.crisp` gives the position"
            );
        }
        Crs::joined(a.crs.clone(), b.crs.clone())?;

        let mut result = self.on_values(a, b)?;
        let anchor = self.anchor(a, b);
        result.crs = anchor.and_then(|anchor| anchor.crs.clone());
        result.group = anchor.and_then(|anchor| anchor.group.clone());
        Ok(result)
    }

    /// The operand whose coordinate system and group the result keeps: a point that
    /// is raised, lowered or given a spread, or a date that is moved.
    #[inline]
    fn anchor<'a>(self, a: &'a Item, b: &'a Item) -> Option<&'a Item> {
        let (anchor, change) = match self {
            Self::PlusMinus => return Some(a),
            Self::Add if b.crs.is_some() => (b, a),
            Self::Add | Self::Subtract => (a, b),
            _ => return None,
        };
        let is_vertical = || !change.layout.is_number() && change.crisp()[..2] == [0.0, 0.0];
        (change.crs.is_none() && (anchor.crs == Some(Crs::Calendar) || is_vertical()))
            .then_some(anchor)
    }

    fn on_values(self, a: &Item, b: &Item) -> Result<Item> {
        let left = a.layout;
        let right = b.layout;
        match (self, left.is_number(), right.is_number()) {
            (Self::PlusMinus, ..) => plus_minus(a, b),
            (_, true, true) => self.extend(a, b),
            (Self::Add | Self::Subtract, false, false) => self.by_track(left.joined(right)?, a, b),
            (Self::Multiply, true, false) => self.on_items(b, a),
            (Self::Multiply | Self::Divide, false, true) => {
                if self == Self::Divide {
                    check_divisor(b)?;
                }
                self.by_track(left.joined(left.with_kind(right.kind))?, a, b)
            }
            _ => fail!(
                "`{}` does not apply to {} and {}", self.symbol(), left.a_noun(), right.a_noun();
                "points add to points, and are multiplied or divided by numbers"
            ),
        }
    }

    fn by_track(self, layout: Layout, a: &Item, b: &Item) -> Result<Item> {
        let mut out = a.widened(layout);
        for (track, point) in out.row_mut().chunks_exact_mut(layout.dim()).enumerate() {
            let other = b.layout.widened_track(b.row(), layout.kind, track);
            for (value, &other) in point.iter_mut().zip(other.iter().cycle()) {
                *value = self.on_numbers(*value, other)?;
            }
        }
        Ok(out)
    }

    /// Each nested pair of tracks is an interval, and the result's is the exact
    /// range over those.
    fn extend(self, a: &Item, b: &Item) -> Result<Item> {
        let layout = a.layout.joined(b.layout)?;
        match self {
            Self::Remainder if a.has_spread() || b.has_spread() => {
                fail!("`%` needs crisp numbers"; "`defuzz` makes a fuzzy number crisp")
            }
            Self::Divide => check_divisor(b)?,
            Self::Power if b.has_spread() && a.row()[0] <= 0.0 => fail!(
                "a fuzzy exponent needs a positive base, but the base reaches {}",
                Num(a.row()[0])
            ),
            _ => {}
        }

        let a = a.widened(layout);
        let b = b.widened(layout);
        from_ranges(layout, |pair| {
            self.on_intervals(between(&a, pair), between(&b, pair))
        })
    }

    fn on_intervals(self, a: Interval, b: Interval) -> Result<Interval> {
        let mut range = Interval::EMPTY;
        for a in a.ends() {
            for b in b.ends() {
                range = range.including(self.on_numbers(a, b)?);
            }
        }

        // A power turns, or has its pole, at zero.
        if self == Self::Power {
            range = range.including(self.on_numbers(a.clamp(0.0), b.low)?);
        }
        Ok(range)
    }
}

/// The range of the angle of the points (x, y). A box that keeps off the jump
/// from π to −π has its extreme angles at corners.
pub fn angle(y: &Item, x: &Item) -> Result<Item> {
    let layout = y.layout.joined(x.layout)?;
    if !layout.is_number() {
        fail!("`atan2` needs numbers, but here is {}", layout.a_noun());
    }
    let y = y.widened(layout);
    let x = x.widened(layout);
    from_ranges(layout, |pair| {
        let y = between(&y, pair);
        let x = between(&x, pair);
        if x.low < 0.0 && y.low < 0.0 && y.high >= 0.0 {
            fail!(
                "the angle jumps from π to −π where x is negative and y passes 0";
                "atan2(-y, -x) measures it from the negative x axis"
            );
        }
        // Adding 0 turns −0 into 0, which would otherwise flip the angle.
        let corners = y.ends().map(|y| x.ends().map(|x| (y + 0.0).atan2(x + 0.0)));
        Ok(Interval::spanning(corners.into_iter().flatten()))
    })
}

/// The range that a pair of a number's tracks spans.
fn between(number: &Item, pair: Pair) -> Interval {
    Interval::new(number.row()[pair.left], number.row()[pair.right])
}

/// A number from the range of each of its pairs of tracks.
fn from_ranges(layout: Layout, range_of: impl Fn(Pair) -> Result<Interval>) -> Result<Item> {
    let mut number = Item::zero(layout);
    for pair in layout.kind.pairs().rev() {
        let range = range_of(pair)?;
        number.row_mut()[pair.left] = range.low;
        number.row_mut()[pair.right] = range.high;
    }
    enclose(number.row_mut());
    Ok(number)
}

/// The remainder has the sign of the divisor, so `i % n` is an index for any
/// whole `i`.
#[inline]
fn remainder(a: f64, b: f64) -> f64 {
    // Whole numbers are the usual case, and dividing them is many times quicker.
    let whole_a = a as u32;
    let whole_b = b as u32;
    if f64::from(whole_a) == a && f64::from(whole_b) == b && whole_b > 0 {
        return f64::from(whole_a % whole_b);
    }

    let rest = a % b;
    let has_wrong_sign = rest != 0.0 && (rest < 0.0) != (b < 0.0);
    if has_wrong_sign { rest + b } else { rest }
}

fn check_divisor(divisor: &Item) -> Result<()> {
    let range = Interval::spanning(divisor.row().iter().copied());
    if range.low < range.high && range.contains(0.0) {
        fail!(
            "division by zero: the divisor runs from {} to {}",
            Num(range.low),
            Num(range.high)
        );
    }
    Ok(())
}

fn plus_minus(centre: &Item, spread: &Item) -> Result<Item> {
    let plain = |item: &Item| match item.layout.is_number() && !item.has_spread() {
        true => Treatment::Crisp.item(item),
        false => item.clone(),
    };
    let centre = &plain(centre);
    let spread = &plain(spread);
    if centre.layout.kind != Kind::CRISP || spread.layout.kind != Kind::CRISP {
        fail!(
            "`+/-` needs a crisp value on each side";
            "nested limits are written type2(1, 2, 3, 4, 5)"
        );
    }
    if centre.layout.dim() != spread.layout.dim() {
        fail!(
            "{} cannot be spread by {}", centre.layout.a_noun(), spread.layout.a_noun();
            "give a spread for each coordinate, as in (1, 2) +/- (0.1, 0), or write (1, 2 +/- 0.1)"
        );
    }
    if centre.layout.is_number() && spread.row()[0] < 0.0 {
        fail!(
            "the spread after `+/-` must not be negative, but is {}",
            Num(spread.row()[0])
        );
    }

    let left = Operator::Subtract.by_track(centre.layout, centre, spread)?;
    let right = Operator::Add.by_track(centre.layout, centre, spread)?;
    Item::from_tracks(Kind::TYPE1, &[left, centre.clone(), right])
}

/// The image of a fuzzy number under a function whose only extremes in a range,
/// beside its ends, are among `turns(low, high)`.
pub fn image(
    number: &Item,
    function: impl Fn(f64) -> Result<f64>,
    turns: impl Fn(f64, f64) -> Vec<f64>,
) -> Result<Item> {
    from_ranges(number.layout, |pair| {
        let range = between(number, pair);
        let mut places = turns(range.low, range.high);
        places.retain(|&turn| range.contains(turn));
        places.extend(range.ends());

        let values: Result<Vec<f64>> = places.into_iter().map(&function).collect();
        values.map(Interval::spanning)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triangle(row: [f64; 3]) -> Item {
        Item::new(Layout::new(Kind::TYPE1, 1), &row)
    }

    #[test]
    fn a_difference_of_numbers_adds_their_spreads() {
        let a = triangle([1.0, 2.0, 4.0]);
        assert_eq!(
            Operator::Subtract.on_items(&a, &a).unwrap().row(),
            [-3.0, 0.0, 3.0]
        );
    }

    #[test]
    fn an_even_power_turns_at_zero() {
        let square =
            Operator::Power.on_items(&triangle([-1.0, 1.0, 2.0]), &Item::crisp_from(&[2.0]));
        assert_eq!(square.unwrap().row(), [0.0, 1.0, 4.0]);
    }

    #[test]
    fn a_divisor_that_may_be_zero_is_refused() {
        let quotient =
            Operator::Divide.on_items(&Item::crisp_from(&[1.0]), &triangle([-1.0, 1.0, 2.0]));
        assert!(quotient.unwrap_err().message.contains("from -1 to 2"));
    }

    #[test]
    fn a_remainder_has_the_sign_of_its_divisor() {
        assert_eq!(remainder(-7.0, 3.0), 2.0);
        assert_eq!(remainder(7.0, -3.0), -2.0);
    }
}
