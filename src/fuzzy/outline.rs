//! The centres of a membership function.

use super::definition::Pair;
use super::profile::{Corner, Profile};
use crate::base::Interval;

/// Enough to narrow a share down to rounding.
const HALVINGS: usize = 60;

/// A membership function's corners, from left to right.
pub struct Outline(Vec<Corner>);

#[derive(Default)]
struct Part {
    area: f64,
    moment: f64,
}

impl Outline {
    /// The only membership function of a number, or the upper one of type-2.
    pub fn upper(number: &Profile) -> Self {
        Self(number.corners(number.layout.kind.outermost()))
    }

    pub fn lower(number: &Profile) -> Self {
        let kind = number.layout.kind;
        if kind.reduced() == kind {
            return Self::upper(number);
        }
        let core = kind.core();
        Self(number.corners(Pair::new(core.left - 1, core.right + 1)))
    }

    fn support(&self) -> Interval {
        Interval::new(self.0[0].x, self.0[self.0.len() - 1].x)
    }

    /// The mean over all levels of the middle of the cut.
    pub fn expected(&self) -> f64 {
        let share = |ends: &[Corner]| {
            ends[0].x.midpoint(ends[1].x) * (ends[1].grade - ends[0].grade).abs() / 2.0
        };
        self.support().clamp(self.0.windows(2).map(share).sum())
    }

    pub fn bisector(&self) -> f64 {
        let unit = self.within(self);
        self.root(|x| unit.part(x, 1.0, x).area - unit.part(0.0, x, x).area)
    }

    /// The centroid of the mean of two memberships, of which this is the upper.
    pub fn centroid_with(&self, lower: &Self) -> f64 {
        let both = [self.within(self), lower.within(self)];
        self.root(|x| both.iter().map(|unit| unit.part(0.0, 1.0, x).moment).sum())
    }

    /// The range of the centroids of all memberships between `lower` and this.
    /// Each end balances the upper on its own side against the lower on the other.
    pub fn centroids_above(&self, lower: &Self) -> Interval {
        // With no area below them, the memberships can crowd at either foot.
        if lower.support().width() == 0.0 {
            return self.support();
        }

        let balance = |left: &Self, right: &Self| {
            let left = left.within(self);
            let right = right.within(self);
            self.root(|x| left.part(0.0, x, x).moment + right.part(x, 1.0, x).moment)
        };
        Interval::spanning([balance(self, lower), balance(lower, self)])
    }

    /// As shares of the support of `frame`, so that no moment overflows.
    fn within(&self, frame: &Self) -> Self {
        let low = frame.support().low / 2.0;
        let width = (frame.support().high / 2.0 - low).max(f64::MIN_POSITIVE);
        let scaled = |corner: &Corner| Corner {
            x: (corner.x / 2.0 - low) / width,
            ..*corner
        };
        Self(self.0.iter().map(scaled).collect())
    }

    /// Where a falling function of the share of the support passes zero.
    fn root(&self, falling: impl Fn(f64) -> f64) -> f64 {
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
        let support = self.support();
        support.clamp(support.low * (1.0 - low) + support.high * low)
    }

    fn part(&self, from: f64, to: f64, pivot: f64) -> Part {
        let mut part = Part::default();
        for [start, end] in self.0.array_windows() {
            let low = start.x.max(from);
            let high = end.x.min(to);
            if low >= high {
                continue;
            }

            let share = |x: f64| (x - start.x) / (end.x - start.x);
            let grade = |x: f64| start.grade + (end.grade - start.grade) * share(x);
            let moment = |x: f64| (x - pivot) * grade(x);
            let middle = low.midpoint(high);
            part.area += (high - low) * grade(middle);
            // Simpson's rule is exact for a parabola.
            part.moment += (high - low) * (moment(low) + 4.0 * moment(middle) + moment(high)) / 6.0;
        }
        part
    }
}
