//! Picking facts out of a coordinate system's well-known text.

use crate::base::unit::Unit;
use std::ops::Range;

/// The first quoted text after `keyword`.
pub fn quoted_after<'a>(wkt: &'a str, keyword: &str) -> Option<&'a str> {
    wkt[wkt.find(keyword)?..].split('"').nth(1)
}

/// Where the number stands that follows the name of the node at `start`.
fn number_at(wkt: &str, start: usize) -> Option<(Range<usize>, f64)> {
    let from = start + wkt[start..].find("\",")? + 2;
    let range = from..from + wkt[from..].find([',', ']'])?;
    let number: f64 = wkt[range.clone()].trim().parse().ok()?;
    number.is_finite().then_some((range, number))
}

/// The code that a text gives as its own, which is the last thing in it.
pub fn stated_code(wkt: &str) -> Option<u16> {
    let (before, last) = wkt.rsplit_once('[')?;
    let closes_whole = last.matches(']').count() == 2;
    let is_identifier = before.ends_with("AUTHORITY") || before.ends_with("ID");
    let code = last
        .strip_prefix("\"EPSG\"")
        .filter(|_| closes_whole && is_identifier)?;
    code.trim_matches(|c: char| !c.is_ascii_digit())
        .parse()
        .ok()
}

/// The first node that opens with one of the `keywords`.
pub fn node<'a>(wkt: &'a str, keywords: &[&str]) -> Option<&'a str> {
    let start = keywords
        .iter()
        .filter_map(|keyword| wkt.find(keyword))
        .min()?;
    let mut depth = 0;
    for (at, c) in wkt[start..].char_indices() {
        depth += i32::from(c == '[') - i32::from(c == ']');
        if c == ']' && depth == 0 {
            return Some(&wkt[start..=start + at]);
        }
    }
    None
}

/// The part of a system that gives places.
pub fn horizontal(wkt: &str) -> &str {
    node(wkt, &["PROJCS[", "PROJCRS[", "GEOGCS[", "GEOGCRS["]).unwrap_or(wkt)
}

/// The part that gives heights.
pub fn vertical(wkt: &str) -> Option<&str> {
    node(wkt, &["VERT_CS[", "VERTCS[", "VERTCRS["])
}

/// The metres in the unit of a projected or a vertical system, which is its last.
pub fn unit(wkt: &str) -> Option<f64> {
    number_at(wkt, wkt.rfind("UNIT[")?)
        .map(|(_, metres)| metres)
        .filter(|&metres| metres > 0.0)
}

/// Whether a vertical system counts depths.
pub fn is_downward(wkt: &str) -> bool {
    let wkt = wkt.to_lowercase().replace(' ', "");
    wkt.contains(",down") || wkt.contains("\"direction\",-1")
}

/// Whether x is a southing and y a westing, as in Křovák's projection.
pub fn counts_south_then_west(wkt: &str) -> bool {
    let wkt = wkt.to_lowercase();
    wkt.find(",south")
        .zip(wkt.find(",west"))
        .is_some_and(|(south, west)| south < west)
}

/// The ellipsoid in PROJ's notation.
pub fn ellipsoid(wkt: &str) -> Option<String> {
    let node = node(wkt, &["SPHEROID[", "ELLIPSOID["])?;
    let (at, radius) = number_at(node, 0)?;
    let flatness: f64 = node
        .get(at.end + 1..)?
        .split([',', ']'])
        .next()?
        .trim()
        .parse()
        .ok()?;
    Some(if flatness > 0.0 {
        format!("+a={radius} +rf={flatness}")
    } else {
        format!("+R={radius}")
    })
}

/// The same projection, counted in another `unit`. Only the first version of the text will do.
pub fn in_unit(wkt: &str, unit: Unit) -> Option<String> {
    let factor = self::unit(wkt).filter(|_| wkt.starts_with("PROJCS["))? / unit.metres;
    let mut text = format!(
        "{}UNIT[\"{}\",{}]]",
        &wkt[..wkt.rfind("UNIT[")?],
        unit.name,
        unit.metres
    );
    for parameter in ["\"false_easting\"", "\"false_northing\""] {
        if let Some((range, number)) = text
            .to_ascii_lowercase()
            .find(parameter)
            .and_then(|at| number_at(&text, at))
        {
            text.replace_range(range, &(number * factor).to_string());
        }
    }
    let name = quoted_after(wkt, "[")?;
    Some(text.replacen(name, &format!("{name} in {}", unit.name), 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_unit_keeps_the_false_origin_in_place() {
        let metres =
            r#"PROJCS["a",PARAMETER["False_Easting",3048],UNIT["metre",1],AUTHORITY["EPSG","1"]]"#;
        let feet = in_unit(metres, Unit::named("ft").unwrap()).unwrap();
        assert_eq!(unit(&feet), Some(0.3048));
        assert!((number_at(&feet, feet.find("PARAM").unwrap()).unwrap().1 - 10_000.0).abs() < 1e-9);
        assert_eq!(stated_code(&feet), None);
    }
}
