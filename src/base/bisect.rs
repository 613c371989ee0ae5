//! Finding where a condition stops holding.

use super::Result;

/// The parameter between `low`, where `holds` is true, and `high`, where it is
/// not, at which it changes.
pub fn bisect(mut low: f64, mut high: f64, holds: impl Fn(f64) -> Result<bool>) -> Result<f64> {
    for _ in 0..64 {
        let middle = low.midpoint(high);
        if middle == low || middle == high {
            break;
        }
        if holds(middle)? {
            low = middle
        } else {
            high = middle
        }
    }
    Ok(low.midpoint(high))
}
