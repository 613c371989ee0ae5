//! Ordinary kriging from a few dozen sites.
//!
//! It works on the differences from the first site, whose covariance is positive
//! definite even though the field has no finite variance.

use super::covariance::Covariance;
use super::site::Site;

/// A site whose variance, given those before it, is less than this share of its
/// own says nothing new but rounding.
const REDUNDANT: f64 = 1e-11;

#[derive(Clone, Copy)]
pub struct Prediction {
    pub mean: f64,
    pub variance: f64,
}

pub struct Kriging<'a> {
    covariance: &'a Covariance,
    /// The sites' embedded coordinates, an axis at a time.
    axes: [Vec<f64>; 3],
    rows: Vec<f64>,
    /// Each site's covariance with the first.
    with_first: Vec<f64>,
    /// The Cholesky factor, row after row, with its diagonal inverted.
    factor: Vec<f64>,
    first_height: f64,
    /// The differences of the heights, made independent.
    whitened: Vec<f64>,
}

/// The dot product, summed in four fixed lanes, so that the sum is the same on every processor.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b[..a.len()].as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            lanes[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}

/// Where row `i` of a triangle starts.
fn row_start(i: usize) -> usize {
    i * (i + 1) / 2
}

impl<'a> Kriging<'a> {
    /// `chosen` is not empty.
    pub fn new(covariance: &'a Covariance, sites: &[Site], chosen: &[u32]) -> Self {
        let chosen = || chosen.iter().map(|&index| &sites[index as usize]);
        let embedded = |site: &Site| covariance.embedded(site.place, site.offshore);
        let count = chosen().len();
        let mut kriging = Self {
            covariance,
            axes: [0, 1, 2].map(|axis| chosen().map(|site| embedded(site)[axis]).collect()),
            rows: chosen().map(|site| site.row).collect(),
            with_first: Vec::with_capacity(count),
            factor: Vec::with_capacity(row_start(count)),
            first_height: 0.0,
            whitened: Vec::with_capacity(count),
        };

        let mut scratch = vec![0.0; count];
        for (index, site) in chosen().enumerate() {
            let with_earlier = &mut scratch[..=index];
            kriging.covariances(site, with_earlier);
            with_earlier[index] += covariance.ping / site.pings;
            if !site.is_on_line() {
                with_earlier[index] -= covariance.line;
            }
            kriging.with_first.push(with_earlier[0]);
            if index == 0 {
                kriging.first_height = site.height;
            } else {
                kriging.add(site.height, with_earlier);
            }
        }
        kriging
    }

    /// Extends the factor by a site, given its covariances with the earlier ones
    /// and with itself.
    fn add(&mut self, height: f64, covariances: &mut [f64]) {
        let (&mut own, earlier) = covariances.split_last_mut().expect("there is a first site");
        let unconditional = own - 2.0 * earlier[0] + self.with_first[0];
        let Prediction { mean, variance } = self.condition(earlier, own);

        let inverse = if variance > REDUNDANT * unconditional.abs() {
            variance.sqrt().recip()
        } else {
            0.0
        };
        self.factor.extend(&earlier[1..]);
        self.factor.push(inverse);
        self.whitened.push((height - mean) * inverse);
    }

    /// The covariances of the field alone, with as many sites as `out` has room for.
    #[inline]
    fn field_covariances(&self, at: [f64; 3], out: &mut [f64]) {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| &self.axes[axis][..out.len()]);
        for (i, out) in out.iter_mut().enumerate() {
            let [x, y, z] = [xs[i] - at[0], ys[i] - at[1], zs[i] - at[2]];
            *out = -self.covariance.variogram(x * x + y * y + z * z);
        }
    }

    fn covariances(&self, site: &Site, out: &mut [f64]) {
        self.field_covariances(self.covariance.embedded(site.place, site.offshore), out);
        for (out, row) in out.iter_mut().zip(&self.rows) {
            *out += self.covariance.along_line(row - site.row);
        }
    }

    /// The prediction of a quantity with these `covariances` and its `own`. All but the first of
    /// them become its coefficients on the whitened differences.
    #[inline]
    fn condition(&self, covariances: &mut [f64], own: f64) -> Prediction {
        let (&mut first, solved) = covariances
            .split_first_mut()
            .expect("there is a first site");
        let shift = self.with_first[0] - first;
        for i in 0..solved.len() {
            let row = &self.factor[row_start(i)..][..=i];
            let difference = solved[i] - self.with_first[i + 1] + shift;
            solved[i] = (difference - dot(&row[..i], solved)) * row[i];
        }

        Prediction {
            mean: self.first_height + dot(solved, &self.whitened),
            variance: (own - first + shift - dot(solved, solved)).max(0.0),
        }
    }

    /// From coefficients on the whitened differences, in all but the first of
    /// `weights`, to weights on the sites that sum to `total`.
    fn unwhiten(&self, weights: &mut [f64], total: f64) {
        let others = &mut weights[1..];
        for i in (0..others.len()).rev() {
            let row = &self.factor[row_start(i)..][..=i];
            others[i] *= row[i];
            let weight = others[i];
            for (other, entry) in others[..i].iter_mut().zip(row) {
                *other -= weight * entry;
            }
        }
        weights[0] = total - others.iter().sum::<f64>();
    }

    /// The prediction of a site's height, with its errors; and each chosen site's weight in that.
    pub fn weigh(&self, site: &Site) -> (Prediction, Vec<f64>) {
        let mut weights = vec![0.0; self.rows.len()];
        let prediction = self.predict_into(site, &mut weights);
        self.unwhiten(&mut weights, 1.0);
        (prediction, weights)
    }

    /// The prediction of a site's height, with its errors.
    pub fn predict(&self, site: &Site) -> Prediction {
        self.predict_into(site, &mut vec![0.0; self.rows.len()])
    }

    fn predict_into(&self, site: &Site, scratch: &mut [f64]) -> Prediction {
        self.covariances(site, scratch);
        self.condition(
            scratch,
            self.covariance.line + self.covariance.ping / site.pings,
        )
    }

    /// The variance of the error in the field's mean over some embedded points.
    pub fn variance(&self, points: &[[f64; 3]]) -> f64 {
        let share = 1.0 / points.len() as f64;
        let mut mean = vec![0.0; self.rows.len()];
        let mut each = mean.clone();
        let mut own = 0.0;
        for (index, point) in points.iter().enumerate() {
            self.field_covariances(*point, &mut each);
            for (mean, each) in mean.iter_mut().zip(&each) {
                *mean += share * each;
            }
            for other in &points[..index] {
                let squared = (0..3).map(|axis| (point[axis] - other[axis]).powi(2)).sum();
                own -= 2.0 * share * share * self.covariance.variogram(squared);
            }
        }
        self.condition(&mut mean, own).variance
    }

    /// The field's mean at an embedded point. It needs no solve for each.
    pub fn mean(&self) -> impl FnMut([f64; 3]) -> f64 {
        let mut weights = [&[0.0], &self.whitened[..]].concat();
        self.unwhiten(&mut weights, 0.0);
        let constant = self.first_height - dot(&weights, &self.with_first);

        let mut scratch = weights.clone();
        move |point| {
            self.field_covariances(point, &mut scratch);
            constant + dot(&weights, &scratch)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(x: f64, height: f64) -> Site {
        Site::apart([x, 0.0], 0.0, height, x as usize)
    }

    /// Under the variogram h, the field along a line is Brownian motion.
    #[test]
    fn between_two_sites_it_is_a_brownian_bridge() {
        let covariance = Covariance::linear();
        let sites = [site(4.0, 8.0), site(0.0, 0.0), site(9.0, -3.0)];
        let kriging = Kriging::new(&covariance, &sites, &[0, 1, 2]);
        let (prediction, weights) = kriging.weigh(&site(1.0, 0.0));

        let close = |found: f64, truth: f64| assert!((found - truth).abs() < 1e-12, "{found}");
        close(prediction.mean, 2.0);
        close(kriging.mean()([1.0, 0.0, 0.0]), 2.0);
        close(prediction.variance, 2.0 * 1.0 * 3.0 / 4.0);
        close(weights[1], 0.75);
        close(weights[2], 0.0);
    }
}
