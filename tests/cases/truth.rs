//! Expected lines that give the truth in braces, where a script prints an estimate of it.

/// Whether the `found` line is the `wanted` one, with good estimates in place of its braces.
pub fn is_met(wanted: &str, found: &str) -> Option<bool> {
    let mut parts = wanted.split(['{', '}']);
    let mut rest = after_words(found, parts.next()?)?;
    let mut has_truth = false;

    while let Some(claim) = parts.next() {
        let (truth, tolerance) = claim.trim_start_matches("holds ").split_once(" ± ")?;
        let [truth, tolerance]: [f64; 2] = [truth.parse().ok()?, tolerance.parse().ok()?];

        let is_range = claim.starts_with("holds ");
        let (tracks, after) = match is_range {
            true => rest.split_once('(')?.1.split_once(')')?,
            false => rest.split_once(' ').unwrap_or((rest, "")),
        };
        let tracks = tracks.split(", ").map(|track| track.parse().ok());
        let tracks: Vec<f64> = tracks.collect::<Option<_>>()?;

        let holds = (tracks[0]..=tracks[tracks.len() - 1]).contains(&truth);
        if (tracks[tracks.len() / 2] - truth).abs() > tolerance || (is_range && !holds) {
            return Some(false);
        }
        rest = after_words(after, parts.next()?)?;
        has_truth = true;
    }
    Some(has_truth && rest.is_empty())
}

/// What follows the `words`, however they are spaced.
fn after_words<'a>(text: &'a str, words: &str) -> Option<&'a str> {
    let mut words = words.split_whitespace();
    words.try_fold(text.trim_start(), |rest, word| {
        Some(rest.strip_prefix(word)?.trim_start())
    })
}
