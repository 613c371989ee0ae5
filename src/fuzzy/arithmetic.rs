//! Arithmetic: the extension principle on fuzzy numbers, track by track on points.

use super::item::enclose;
use super::{Item, Kind, Layout};
use crate::base::number::extent;
use crate::base::{Fault, Num, Result, fail, fault};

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
        ["+", "-", "*", "/", "%", "^", "+/-"][self as usize]
    }

    /// On crisp numbers, where that gives a crisp number.
    #[inline]
    pub fn on_numbers(self, a: f64, b: f64) -> Result<f64> {
        let result = match self {
            Self::Add | Self::PlusMinus => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Remainder => remainder(a, b),
            Self::Power if b == 2.0 => a * a,
            Self::Power => a.powf(b),
        };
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
            Self::Power if a < 0.0 && b.fract() != 0.0 => {
                fault!("{} to the power {} is not a real number", Num(a), Num(b); "a negative base needs a whole exponent")
            }
            _ => fault!("{shown} is too large for a number"; "numbers reach about 1.8e308"),
        }
    }

    pub fn on_items(self, a: &Item, b: &Item) -> Result<Item> {
        let (left, right) = (a.layout, b.layout);
        if left.has_grades() || right.has_grades() {
            fail!("`{}` does not apply to intuitionistic points", self.symbol();
                "`translate` and `scale` move them and keep their grades; `.crisp` gives the position");
        }
        let kind = left.kind.max(right.kind);
        match (self, left.is_number(), right.is_number()) {
            (Self::PlusMinus, ..) => plus_minus(a, b),
            (_, true, true) => self.extend(kind, a, b),
            (Self::Add | Self::Subtract, false, false) => self.by_track(left.joined(right)?, a, b),
            (Self::Multiply, true, false) => self.on_items(b, a),
            (Self::Multiply | Self::Divide, false, true) => {
                if self == Self::Divide {
                    check_divisor(b)?;
                }
                self.by_track(left.joined(left.with_kind(kind))?, a, b)
            }
            _ => {
                fail!("`{}` does not apply to a {} and a {}", self.symbol(), left.noun(), right.noun();
                "points add to points, and are multiplied or divided by numbers")
            }
        }
    }

    fn by_track(self, layout: Layout, a: &Item, b: &Item) -> Result<Item> {
        let mut out = a.widened(layout.with_zone(None));
        for (track, point) in out.row_mut().chunks_exact_mut(layout.dim()).enumerate() {
            for (value, &other) in point.iter_mut().zip(
                b.track(b.layout.kind.track_for(layout.kind, track))
                    .iter()
                    .cycle(),
            ) {
                *value = self.on_numbers(*value, other)?;
            }
        }
        Ok(out)
    }

    /// Each nested pair of tracks is an interval, and the result's is the exact range over those.
    fn extend(self, kind: Kind, a: &Item, b: &Item) -> Result<Item> {
        match self {
            Self::Remainder if kind != Kind::Crisp => {
                fail!("`%` needs crisp numbers"; "`defuzz` makes a fuzzy number crisp")
            }
            Self::Divide => check_divisor(b)?,
            Self::Power if b.layout.kind != Kind::Crisp && a.row()[0] <= 0.0 => {
                fail!(
                    "a fuzzy exponent needs a positive base, but the base reaches {}",
                    Num(a.row()[0])
                );
            }
            _ => {}
        }
        let layout = Layout::new(kind, 1);
        let (a, b, mut out) = (a.widened(layout), b.widened(layout), Item::zero(layout));
        for low in 0..=kind.crisp_track() {
            let high = kind.tracks() - 1 - low;
            let (a, b) = ([a.row()[low], a.row()[high]], [b.row()[low], b.row()[high]]);
            // A power turns, or has its pole, at zero.
            let turn = if self == Self::Power {
                0f64.clamp(a[0], a[1])
            } else {
                a[0]
            };
            let mut range = extent([]);
            for (a, b) in [
                (a[0], b[0]),
                (a[0], b[1]),
                (a[1], b[0]),
                (a[1], b[1]),
                (turn, b[0]),
            ] {
                let value = self.on_numbers(a, b)?;
                range = [range[0].min(value), range[1].max(value)];
            }
            [out.row_mut()[low], out.row_mut()[high]] = range;
        }
        enclose(out.row_mut());
        Ok(out)
    }
}

/// The remainder has the sign of the divisor, so `i % n` is an index for any whole `i`.
#[inline]
fn remainder(a: f64, b: f64) -> f64 {
    // Whole numbers are the usual case, and dividing them is many times quicker.
    let (whole_a, whole_b) = (a as u32, b as u32);
    if f64::from(whole_a) == a && f64::from(whole_b) == b && whole_b > 0 {
        return f64::from(whole_a % whole_b);
    }
    let rest = a % b;
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) {
        rest + b
    } else {
        rest
    }
}

fn check_divisor(divisor: &Item) -> Result<()> {
    let [low, high] = extent(divisor.row().iter().copied());
    if low < high && low <= 0.0 && 0.0 <= high {
        fail!(
            "division by zero: the divisor runs from {} to {}",
            Num(low),
            Num(high)
        );
    }
    Ok(())
}

fn plus_minus(centre: &Item, spread: &Item) -> Result<Item> {
    if centre.layout.kind != Kind::Crisp || spread.layout.kind != Kind::Crisp {
        fail!("`+/-` needs a crisp value on each side"; "nested limits are written type2(1, 2, 3, 4, 5)");
    }
    if centre.layout.dim() != spread.layout.dim() {
        fail!("a {} cannot be spread by a {}", centre.layout.noun(), spread.layout.noun();
            "give a spread for each coordinate, as in (1, 2) +/- (0.1, 0), or write (1, 2 +/- 0.1)");
    }
    if centre.layout.is_number() && spread.row()[0] < 0.0 {
        fail!(
            "the spread after `+/-` must not be negative, but is {}",
            Num(spread.row()[0])
        );
    }
    let side = |operator: Operator| operator.by_track(centre.layout, centre, spread);
    let mut item = Item::from_tracks(
        Kind::Type1,
        &[side(Operator::Subtract)?, *centre, side(Operator::Add)?],
    )?;
    item.layout.zone = centre.layout.zone;
    Ok(item)
}

/// The image of a fuzzy number under a function whose only extremes in `[low, high]`, beside the
/// ends, are at `turns(low, high)`.
pub fn image(
    number: &Item,
    function: impl Fn(f64) -> Result<f64>,
    turns: impl Fn(f64, f64) -> Vec<f64>,
) -> Result<Item> {
    let mut out = *number;
    for low in 0..=number.layout.kind.crisp_track() {
        let high = number.row().len() - 1 - low;
        let (start, end) = (number.row()[low], number.row()[high]);
        let inside = turns(start, end)
            .into_iter()
            .filter(|turn| (start..=end).contains(turn));
        let values: Result<Vec<f64>> = inside.chain([start, end]).map(&function).collect();
        [out.row_mut()[low], out.row_mut()[high]] = extent(values?);
    }
    enclose(out.row_mut());
    Ok(out)
}
