//! Closed ranges of numbers, and rectangles of two.

use std::ops::Index;

/// The numbers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const UNIT: Self = Self::new(0.0, 1.0);
    /// Holds nothing, so its union with any interval is that interval.
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// From the least to the greatest of `values`.
    #[inline]
    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().fold(Self::EMPTY, Self::including)
    }

    #[inline]
    pub fn including(self, value: f64) -> Self {
        Self::new(self.low.min(value), self.high.max(value))
    }

    /// Longer by `margin` at each end.
    pub fn padded(self, margin: f64) -> Self {
        Self::new(self.low - margin, self.high + margin)
    }

    #[inline]
    pub fn ends(self) -> [f64; 2] {
        [self.low, self.high]
    }

    #[inline]
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    /// The largest size of any number in it.
    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    #[inline]
    /// The number in it that lies whole widths away.
    pub fn wrap(self, value: f64) -> f64 {
        self.clamp(self.low + (value - self.low).rem_euclid(self.width()))
    }

    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// How far along `value` lies: 0 at `low`, and 1 at `high`.
    #[inline]
    pub fn share_of(self, value: f64) -> f64 {
        (value - self.low) / self.width()
    }

    /// The inverse of [`Self::share_of`].
    #[inline]
    pub fn at_share(self, share: f64) -> f64 {
        self.low + share * self.width()
    }
}

/// A rectangle whose sides run along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub x: Interval,
    pub y: Interval,
}

impl Rect {
    /// From the interval of axis 0, which is x, and that of axis 1.
    pub fn from_fn(along: impl Fn(usize) -> Interval) -> Self {
        Self {
            x: along(0),
            y: along(1),
        }
    }

    pub fn around(places: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let empty = Self::from_fn(|_| Interval::EMPTY);
        places.into_iter().fold(empty, |rect, [x, y]| Self {
            x: rect.x.including(x),
            y: rect.y.including(y),
        })
    }

    pub fn longer_side(self) -> f64 {
        self.x.width().max(self.y.width())
    }

    pub fn shorter_side(self) -> f64 {
        self.x.width().min(self.y.width())
    }

    pub fn contains(self, [x, y]: [f64; 2]) -> bool {
        self.x.contains(x) && self.y.contains(y)
    }
}

impl Index<usize> for Rect {
    type Output = Interval;

    #[inline]
    fn index(&self, axis: usize) -> &Interval {
        [&self.x, &self.y][axis]
    }
}
