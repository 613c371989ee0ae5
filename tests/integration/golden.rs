//! Comparing with recorded output. `FZS_UPDATE=1 cargo test` records it anew.

use std::path::Path;

/// Runs of digits as numbers, and the rest as text.
fn pieces(text: &str) -> Vec<&str> {
    let in_number = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    text.as_bytes()
        .chunk_by(|a, b| in_number(a) == in_number(b))
        .map(|run| str::from_utf8(run).unwrap())
        .collect()
}

/// Numbers may differ by `slack`, and by the last printed digit: libraries round sin and exp differently.
#[track_caller]
pub fn compare(path: &Path, actual: &str, slack: f64) {
    if std::env::var_os("FZS_UPDATE").is_some() {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        return std::fs::write(path, actual).unwrap();
    }
    let recorded = std::fs::read_to_string(path)
        .unwrap_or_default()
        .replace("\r\n", "\n");
    let agree = |(a, b): (&&str, &&str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= slack + 2e-9 * a.abs(),
        _ => a == b,
    };
    let same_line = |a: &str, b: &str| {
        a == b
            || (pieces(a).len() == pieces(b).len() && pieces(a).iter().zip(&pieces(b)).all(agree))
    };
    let difference = recorded
        .lines()
        .zip(actual.lines())
        .find(|(a, b)| !same_line(a, b));
    assert!(
        difference.is_none() && recorded.lines().count() == actual.lines().count(),
        "{} is stale; if the change is right, run `FZS_UPDATE=1 cargo test`\nfirst difference: {difference:.300?}",
        path.display()
    );
}
