//! Small pieces of English for messages.

/// "1 point", "2 points".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a curve", "an equality".
pub fn with_article(noun: &str) -> String {
    let article = if noun.starts_with(['a', 'e', 'i', 'o']) {
        "an"
    } else {
        "a"
    };
    format!("{article} {noun}")
}

/// "a, b or c", with `conjunction` before the last.
pub fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    let items: Vec<String> = items
        .into_iter()
        .map(|item| item.as_ref().to_owned())
        .collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// At most `limit` characters of a user's text, safe to show on a terminal.
pub fn shortened(text: &str, limit: usize) -> String {
    let mut short: String = text
        .chars()
        .take(limit)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if text.chars().nth(limit).is_some() {
        short.push('…');
    }
    short
}

/// A hint naming the candidate nearest to a misspelt `name`, if one is near.
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let wanted = shortened(name, 64).to_lowercase();
    let length = wanted.chars().count();
    let (_, best) = candidates
        .into_iter()
        .filter_map(|candidate| {
            let lower = shortened(candidate, 64).to_lowercase();
            let edits = strsim::damerau_levenshtein(&wanted, &lower);
            let extends = length.min(lower.len()) >= 4
                && (wanted.starts_with(&lower) || lower.starts_with(&wanted));
            let is_part = lower.len() >= 3 && wanted.split('_').any(|word| word == lower);
            (edits <= length / 3 || extends || is_part).then_some((edits, candidate))
        })
        .min()?;
    Some(format!("did you mean `{best}`?"))
}

/// Whether `typed` may be a slip for `word`. A short word with another letter more,
/// or in its place, tends to mean something else: `sinh` is no `sin`.
pub fn is_slip_of(typed: &str, word: &str) -> bool {
    let typed = typed.to_lowercase();
    word.len() > 5 || typed.contains('_') || typed.chars().all(|letter| word.contains(letter))
}

/// Each word once, where it first stands.
pub fn distinct<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    words
        .into_iter()
        .filter(|word| seen.insert(*word))
        .collect()
}
