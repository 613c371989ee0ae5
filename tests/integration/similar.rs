//! Comparing printed text, whose numbers may differ in their tenth digit:
//! libraries round sin and exp differently.

const LAST_DIGIT: f64 = 2e-9;

/// Runs of digits, and the text between them.
fn pieces(line: &str) -> Vec<&str> {
    let in_number = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let runs = line
        .as_bytes()
        .chunk_by(|a, b| in_number(a) == in_number(b));
    runs.map(|run| str::from_utf8(run).unwrap()).collect()
}

fn same_piece(wanted: &str, found: &str) -> bool {
    match (wanted.parse::<f64>(), found.parse::<f64>()) {
        (Ok(wanted), Ok(found)) => (wanted - found).abs() <= LAST_DIGIT * wanted.abs(),
        _ => wanted == found,
    }
}

/// For a line such as "between 1 and 2".
fn lies_between(wanted: &str, found: &str) -> Option<bool> {
    let (low, high) = wanted.strip_prefix("between ")?.split_once(" and ")?;
    Some((low.parse::<f64>().ok()?..=high.parse().ok()?).contains(&found.parse().ok()?))
}

fn same_line(wanted: &str, found: &str) -> bool {
    if let Some(does) = lies_between(wanted, found) {
        return does;
    }
    let wanted = pieces(wanted);
    let found = pieces(found);
    wanted.len() == found.len() && wanted.iter().zip(found).all(|(a, b)| same_piece(a, b))
}

pub fn first_difference(wanted: &str, found: &str) -> Option<String> {
    let mut wanted = wanted.lines();
    let mut found = found.lines();
    let mut number = 1;
    loop {
        match (wanted.next(), found.next()) {
            (None, None) => return None,
            (Some(a), Some(b)) if a == b || same_line(a, b) => number += 1,
            (a, b) => {
                return Some(format!(
                    "line {number}:\nwanted {a:.300?}\nfound  {b:.300?}"
                ));
            }
        }
    }
}
