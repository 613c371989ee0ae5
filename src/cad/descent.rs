//! Newton's method with a safeguard: a step that gains nothing is halved.

use crate::base::Result;

const MOST_STEPS: usize = 100;
const MOST_HALVINGS: usize = 8;

/// The least `miss` that steps from `best` reach. `stepped` takes a share of a whole step, and a
/// gain within `noise` is none.
pub fn descend<T>(
    mut best: T,
    miss: impl Fn(&T) -> f64,
    noise: f64,
    stepped: impl Fn(&T, f64) -> Result<T>,
) -> Result<T> {
    let mut halvings = 0;
    for _ in 0..MOST_STEPS {
        let next = stepped(&best, 0.5_f64.powi(halvings as i32))?;
        let gain = miss(&best) - miss(&next);
        if gain > 0.0 {
            best = next;
        }

        if gain.abs() <= noise + 1e-6 * miss(&best) || halvings == MOST_HALVINGS {
            break;
        }
        halvings = if gain > 0.0 { 0 } else { halvings + 1 };
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_a_root_from_where_whole_steps_run_away() {
        let stepped = |x: &f64, share: f64| Ok(x - share * x.atan() * (1.0 + x * x));
        assert!(
            descend(3.0, |x| x.atan().abs(), 0.0, stepped)
                .unwrap()
                .abs()
                < 1e-12
        );
    }
}
