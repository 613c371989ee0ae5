//! Quantiles and the standard deviation of a list of numbers, over each cut.

use super::{Array, Item};
use crate::base::Interval;

/// Up to this many numbers with a spread, every corner of their box is tried.
const MOST_TRIED: usize = 12;

/// Between the two nearest ranks, as NumPy's default is. It rises with each number, so
/// each track gives its own.
pub fn quantile(numbers: &Array, share: f64) -> Item {
    let rank = share * (numbers.len() - 1) as f64;
    let of_track = |track: usize| {
        let mut values: Vec<f64> = numbers.channel(track).collect();
        let (_, &mut below, rest) = values.select_nth_unstable_by(rank as usize, f64::total_cmp);
        let above = rest.iter().copied().reduce(f64::min).unwrap_or(below);
        let between = below * (1.0 - rank.fract()) + above * rank.fract();
        between.clamp(below, above.max(below))
    };

    let row: Vec<f64> = (0..numbers.layout.width()).map(of_track).collect();
    Item::new(numbers.layout, &row).with_crs(numbers.crs.clone())
}

/// That of a sample of at least two, as each number moves freely in its range.
pub fn deviation(numbers: &Array) -> Item {
    let kind = numbers.layout.kind;
    let unit = numbers
        .magnitude()
        .max(f64::MIN_POSITIVE)
        .log2()
        .floor()
        .exp2();
    let from_squares = |squares: f64| unit * (squares / (numbers.len() - 1) as f64).sqrt();

    let mut tracks = vec![0.0; kind.tracks()];
    for pair in kind.pairs() {
        let range = |row: &[f64]| Interval::new(row[pair.left] / unit, row[pair.right] / unit);
        let ranges: Vec<Interval> = numbers.rows().map(range).collect();

        tracks[pair.right] = from_squares(most_squares(&ranges));
        if pair.left != pair.right {
            tracks[pair.left] = from_squares(least_squares(&ranges));
        }
    }
    Item::enclosing(kind, &tracks)
}

/// The sum of squares about the mean.
fn squares(values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let first = values.clone().next().unwrap_or(0.0);
    let offsets = values.map(|value| value - first);
    let mean = offsets.clone().sum::<f64>() / offsets.len() as f64;
    offsets.map(|offset| (offset - mean).powi(2)).sum()
}

/// The least, over all centres, of the squares of each range's `pick` about that centre.
fn about_best_centre(ranges: &[Interval], pick: fn(Interval, f64) -> f64) -> f64 {
    let offsets = |centre: f64| {
        ranges
            .iter()
            .map(move |&range| pick(range, centre) - centre)
    };

    // The sum is convex, and the offsets give its slope.
    let mut bracket = Interval::spanning(ranges.iter().flat_map(|range| range.ends()));
    for _ in 0..64 {
        let middle = bracket.middle();
        match offsets(middle).sum::<f64>() {
            0.0 => break,
            0.0.. => bracket.low = middle,
            _ => bracket.high = middle,
        }
    }
    offsets(bracket.middle())
        .map(|offset| offset * offset)
        .sum()
}

fn least_squares(ranges: &[Interval]) -> f64 {
    about_best_centre(ranges, Interval::clamp)
}

/// The maximum lies at a corner, and is NP-hard to find (Ferson et al., 2002). With many
/// ranges this is a bound on it, which is exact unless one is centred on the mean.
fn most_squares(ranges: &[Interval]) -> f64 {
    let mut ranges = ranges.to_vec();
    ranges.sort_by_key(|range| range.width() == 0.0);
    let spread = ranges.partition_point(|range| range.width() > 0.0);

    if spread > MOST_TRIED {
        let farther_end =
            |range: Interval, centre: f64| range.ends()[usize::from(centre < range.middle())];
        return about_best_centre(&ranges, farther_end);
    }

    let at_corner = |corner: usize| {
        let end = |(i, range): (usize, &Interval)| range.ends()[corner >> i.min(spread) & 1];
        squares(ranges.iter().enumerate().map(end))
    };
    (0..1 << spread).map(at_corner).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;

    #[test]
    fn no_sample_from_the_ranges_leaves_the_range_of_squares() {
        let mut random = Random::seeded(3);

        for count in [2, 5, 12, 13, 40] {
            let range = |_| Interval::new(0.0, random.uniform()).padded(random.uniform());
            let ranges: Vec<Interval> = (0..count).map(range).collect();
            let bounds = Interval::new(least_squares(&ranges), most_squares(&ranges));

            for _ in 0..300 {
                let share = |range: &Interval| range.at_share(random.uniform().round());
                let sample: Vec<f64> = ranges.iter().map(share).collect();
                assert!(bounds.padded(1e-12).contains(squares(sample.into_iter())));
            }
        }
    }
}
