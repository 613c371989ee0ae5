//! Clipping to one side of a line. `side` is positive on the side to keep, and linear in the point.

/// Where the segment from `a` to `b` changes sides, if it does.
pub fn crossing<const N: usize>(
    a: &[f64; N],
    b: &[f64; N],
    side: impl Fn(&[f64; N]) -> f64,
) -> Option<[f64; N]> {
    let (at_a, at_b) = (side(a), side(b));
    ((at_a < 0.0) != (at_b < 0.0))
        .then(|| std::array::from_fn(|axis| a[axis] + at_a / (at_a - at_b) * (b[axis] - a[axis])))
}

/// The part of a ring where `side` is not negative (Sutherland and Hodgman).
pub fn clipped<const N: usize>(
    ring: &[[f64; N]],
    side: impl Fn(&[f64; N]) -> f64,
) -> Vec<[f64; N]> {
    let mut kept = Vec::with_capacity(ring.len() + 2);
    for (a, b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        kept.extend((side(a) >= 0.0).then_some(*a));
        kept.extend(crossing(a, b, &side));
    }
    kept
}
