//! A membership function as a density of probability.

use crate::base::Result;
use crate::base::number::normal_quantile;
use crate::fuzzy::Curved;
use crate::fuzzy::profile::Corner;

#[derive(Clone, Debug)]
pub enum Density {
    /// With mean 0 and deviation 1.
    Normal,
    /// Straight between its corners. `below` is the probability to the left of each.
    Polygon {
        corners: Vec<Corner>,
        below: Vec<f64>,
    },
}

impl Density {
    /// The density of a number that has a spread and one foot on each side.
    pub fn of(number: &Curved) -> Result<Self> {
        let mut corners = number
            .profile()?
            .corners(number.tracks.layout.kind.outermost());
        let mut below = vec![0.0];
        for [from, to] in corners.array_windows() {
            let area = (to.x - from.x).max(0.0) * from.grade.midpoint(to.grade);
            below.push(below[below.len() - 1] + area);
        }

        let total = below[below.len() - 1];
        below.iter_mut().for_each(|share| *share /= total);
        corners.iter_mut().for_each(|corner| corner.grade /= total);
        Ok(Self::Polygon { corners, below })
    }

    /// The value with this share of the probability below it.
    pub fn quantile(&self, share: f64) -> f64 {
        let Self::Polygon { corners, below } = self else {
            return normal_quantile(share);
        };
        let piece = below
            .partition_point(|&below| below < share)
            .clamp(1, below.len() - 1);
        let (from, to) = (corners[piece - 1], corners[piece]);

        // The area of a trapezoid, solved for its width without cancellation.
        let part = (share - below[piece - 1]) / (below[piece] - below[piece - 1]);
        let [start, end] = [from.grade, to.grade].map(|grade| grade / (from.grade + to.grade));
        let reached = (start * start + part * (end * end - start * start)).sqrt();
        let run = part / (start + reached);
        from.x
            + if run.is_finite() {
                run * (to.x - from.x)
            } else {
                0.0
            }
    }

    /// Its mean and its variance.
    pub fn moments(&self) -> (f64, f64) {
        let Self::Polygon { corners, .. } = self else {
            return (0.0, 1.0);
        };

        // Simpson's rule is exact on each piece.
        let expected = |of: &dyn Fn(f64) -> f64| -> f64 {
            let piece = |[from, to]: &[Corner; 2]| {
                let middle = of(from.x.midpoint(to.x)) * from.grade.midpoint(to.grade);
                (to.x - from.x) * (of(from.x) * from.grade + 4.0 * middle + of(to.x) * to.grade)
                    / 6.0
            };
            corners.array_windows().map(piece).sum()
        };
        let mean = corners[0].x + expected(&|x| x - corners[0].x);
        (mean, expected(&|x| (x - mean).powi(2)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzzy::{Item, Kind, Layout};

    fn density(id: &str, tracks: &[f64]) -> Density {
        let layout = Layout::new(Kind::with_id(id).unwrap(), 1);
        Density::of(&Item::new(layout, tracks).into()).unwrap()
    }

    #[test]
    fn a_triangle_has_its_closed_forms() {
        let triangle = density("fuzzy", &[1.0, 2.0, 5.0]);
        assert!((triangle.quantile(0.09) - 1.6).abs() < 1e-12);
        assert!((triangle.quantile(0.75) - (5.0 - 3.0_f64.sqrt())).abs() < 1e-12);

        let (mean, variance) = triangle.moments();
        assert!((mean - 8.0 / 3.0).abs() < 1e-12);
        assert!((variance - 13.0 / 18.0).abs() < 1e-12);
    }

    #[test]
    fn an_interval_is_uniform() {
        let interval = density("trapezoid", &[2.0, 2.0, 6.0, 6.0]);
        assert!((interval.quantile(0.1) - 2.4).abs() < 1e-12);
        assert!((interval.moments().1 - 16.0 / 12.0).abs() < 1e-12);
    }
}
