//! The order of the unknowns in a spline's linear system.

/// Which unknown each control point is.
///
/// A closed spline repeats its first control points at its end. Taking its
/// unknowns from both ends in turn (0, n−1, 1, n−2, …) turns the cyclic matrix
/// into an ordinary band of twice the width.
#[derive(Clone, Copy, Debug)]
pub struct Unknowns {
    pub count: usize,
    pub closed: bool,
}

impl Unknowns {
    #[inline]
    pub fn of(self, control: usize) -> usize {
        if !self.closed {
            return control;
        }
        let index = control % self.count;
        if 2 * index < self.count {
            2 * index
        } else {
            2 * (self.count - index) - 1
        }
    }

    /// The first control point that is this unknown.
    pub fn control(self, unknown: usize) -> usize {
        if !self.closed {
            unknown
        } else if unknown.is_multiple_of(2) {
            unknown / 2
        } else {
            self.count - unknown.div_ceil(2)
        }
    }

    /// How far from the diagonal control points `distance` apart can meet.
    pub fn reach(self, distance: usize) -> usize {
        if self.closed {
            2 * distance + 1
        } else {
            distance
        }
    }
}
