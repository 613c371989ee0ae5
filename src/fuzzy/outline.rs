//! Membership functions with straight sides: their centres, and their order.

use super::definition::Pair;
use super::{Item, Kind};
use crate::base::Interval;

/// Enough to narrow a share down to rounding.
const HALVINGS: usize = 60;

/// The foot, the two ends of the core and the other foot.
#[derive(Clone, Copy)]
pub struct Outline([f64; 4]);

impl Outline {
    fn over(number: &Item, feet: Pair) -> Self {
        let core = number.layout.kind.core();
        Self([feet.left, core.left, core.right, feet.right].map(|track| number.row()[track]))
    }

    /// The only membership function of a number, or the upper one of type-2.
    pub fn upper(number: &Item) -> Self {
        Self::over(number, Pair::new(0, number.row().len() - 1))
    }

    pub fn lower(number: &Item) -> Self {
        let kind: Kind = number.layout.kind;
        if kind.reduced() == kind {
            return Self::upper(number);
        }
        let core = kind.core();
        Self::over(number, Pair::new(core.left - 1, core.right + 1))
    }

    pub fn maximum(self) -> f64 {
        self.0[1].midpoint(self.0[2])
    }

    pub fn expected(self) -> f64 {
        self.0[0].midpoint(self.0[3]).midpoint(self.maximum())
    }

    pub fn bisector(self) -> f64 {
        let unit = self.within(self);
        self.root(|x| unit.part(x, 1.0, x).area - unit.part(0.0, x, x).area)
    }

    /// The centroid of the mean of two memberships, of which this is the upper.
    pub fn centroid_with(self, lower: Self) -> f64 {
        let both = [self.within(self), lower.within(self)];
        self.root(|x| both.iter().map(|unit| unit.part(0.0, 1.0, x).moment).sum())
    }

    /// The range of the centroids of all memberships between `lower` and this.
    /// Each end balances the upper on its own side against the lower on the other.
    pub fn centroids_above(self, lower: Self) -> Interval {
        let balance = |left: Self, right: Self| {
            let left = left.within(self);
            let right = right.within(self);
            self.root(|x| left.part(0.0, x, x).moment + right.part(x, 1.0, x).moment)
        };
        let ends = [balance(self, lower), balance(lower, self)];
        match lower.0[0] == lower.0[3] {
            // With no area below them, the memberships can crowd at either foot.
            true => Interval::new(self.0[0], self.0[3]),
            false => Interval::spanning(ends),
        }
    }

    /// As shares of the support of `frame`, so that no moment overflows.
    fn within(self, frame: Self) -> Self {
        let low = frame.0[0] / 2.0;
        let width = (frame.0[3] / 2.0 - low).max(f64::MIN_POSITIVE);
        Self(self.0.map(|x| (x / 2.0 - low) / width))
    }

    /// Where a falling function of the share of the support passes zero.
    fn root(self, falling: impl Fn(f64) -> f64) -> f64 {
        let mut low = 0.0;
        let mut high = 1.0;
        for _ in 0..HALVINGS {
            let middle = f64::midpoint(low, high);
            let value = falling(middle);
            if value >= 0.0 {
                low = middle;
            }
            if value <= 0.0 {
                high = middle;
            }
        }
        let support = Interval::new(self.0[0], self.0[3]);
        support.clamp(support.low * (1.0 - low) + support.high * low)
    }

    fn part(self, from: f64, to: f64, pivot: f64) -> Part {
        let mut part = Part::default();
        for (ends, grades) in self.0.windows(2).zip([0.0, 1.0, 1.0, 0.0].windows(2)) {
            let low = ends[0].max(from);
            let high = ends[1].min(to);
            if low >= high {
                continue;
            }
            let share = |x: f64| (x - ends[0]) / (ends[1] - ends[0]);
            let grade = |x: f64| grades[0] + (grades[1] - grades[0]) * share(x);
            let moment = |x: f64| (x - pivot) * grade(x);
            let middle = low.midpoint(high);
            part.area += (high - low) * grade(middle);
            // Simpson's rule is exact for a parabola.
            part.moment += (high - low) * (moment(low) + 4.0 * moment(middle) + moment(high)) / 6.0;
        }
        part
    }

    /// Dubois and Prade's possibility that this is at least, or strictly above, `other`.
    pub fn possibility(self, other: Self, strict: bool) -> f64 {
        let [_, _, core, foot] = self.0;
        match strict {
            true => last_level([foot, core], [other.0[2], other.0[3]], strict),
            false => last_level([foot, core], [other.0[0], other.0[1]], strict),
        }
    }

    pub fn necessity(self, other: Self, strict: bool) -> f64 {
        let [foot, core, ..] = self.0;
        match strict {
            true => last_level([core, foot], [other.0[2], other.0[3]], strict),
            false => last_level([core, foot], [other.0[0], other.0[1]], strict),
        }
    }
}

#[derive(Default)]
struct Part {
    area: f64,
    moment: f64,
}

/// The highest level at which one line is above another, from their values at 0 and 1.
fn last_level(falling: [f64; 2], rising: [f64; 2], strict: bool) -> f64 {
    // Quartered, so that the differences cannot overflow.
    let [first, last] = [0, 1].map(|level| falling[level] / 4.0 - rising[level] / 4.0);
    if first == last && first == 0.0 {
        f64::from(!strict)
    } else if last >= 0.0 {
        1.0
    } else if first <= 0.0 {
        0.0
    } else {
        first / (first - last)
    }
}
