//! Adding knots where a fit misses its data most.

/// Spans that miss by this share of the worst are split in the same round.
const NEARLY_WORST: f64 = 0.5;

/// Splits the worst spans of `breaks` at their middle one of `sites`, and says
/// whether any could be. `misses` belong to the ascending `params`.
pub fn split_worst(
    breaks: &mut Vec<f64>,
    sites: &[f64],
    params: &[f64],
    misses: &[f64],
    tolerance: f64,
) -> bool {
    let candidate = |span: &[f64]| {
        let first = sites.partition_point(|&t| t <= span[0]);
        let end = sites.partition_point(|&t| t < span[1]);
        let data =
            params.partition_point(|&t| t < span[0])..params.partition_point(|&t| t <= span[1]);
        let miss = misses[data].iter().copied().fold(0.0, f64::max);
        (first < end).then(|| (sites[first.midpoint(end - 1)], miss))
    };
    let candidates: Vec<(f64, f64)> = breaks.windows(2).filter_map(candidate).collect();
    let worst = candidates.iter().map(|&(_, miss)| miss).fold(0.0, f64::max);
    let bar = tolerance.max(NEARLY_WORST * worst).min(worst);

    let chosen = candidates.iter().filter(|&&(_, miss)| miss >= bar);
    breaks.extend(chosen.map(|&(site, _)| site));
    breaks.sort_by(f64::total_cmp);
    !candidates.is_empty()
}
