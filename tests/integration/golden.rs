//! Comparing with recorded output. `FZS_UPDATE=1 cargo test` records it anew.

#[path = "similar.rs"]
mod similar;

use roxmltree::{Document, Node};
use std::path::Path;
use std::{env, fs};

/// Attributes whose whole numbers are all coordinates.
const COORDINATES: [&str; 6] = ["x", "y", "cx", "cy", "points", "d"];

/// Numbers may differ in their last printed digit.
#[track_caller]
pub fn compare_text(path: &Path, actual: &str) {
    compare_with(path, actual, similar::first_difference);
}

/// Coordinates may differ by one unit, a tenth of a pixel, since libraries
/// round sin and exp differently. All else must be equal.
#[track_caller]
pub fn compare_svg(path: &Path, actual: &str) {
    compare_with(path, actual, svg_difference);
}

#[track_caller]
fn compare_with(path: &Path, actual: &str, difference: fn(&str, &str) -> Option<String>) {
    if env::var_os("FZS_UPDATE").is_some() {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        return fs::write(path, actual).unwrap();
    }

    let problem = match fs::read_to_string(path) {
        Ok(recorded) => difference(&recorded, actual),
        Err(error) => Some(error.to_string()),
    };
    if let Some(problem) = problem {
        panic!(
            "{} is stale; if the change is right, run `FZS_UPDATE=1 cargo test`\n{problem}",
            path.display()
        );
    }
}

fn svg_difference(wanted: &str, found: &str) -> Option<String> {
    match [wanted, found].map(Document::parse) {
        [Ok(wanted), Ok(found)] => node_difference(wanted.root(), found.root()),
        [Err(error), _] => Some(format!("the record is not XML: {error}")),
        [_, Err(error)] => Some(format!("the picture is not XML: {error}")),
    }
}

fn node_difference(wanted: Node, found: Node) -> Option<String> {
    if !same_node(wanted, found) {
        return Some(format!(
            "wanted {}\nfound  {}",
            quoted(wanted),
            quoted(found)
        ));
    }

    let mut wanted = wanted.children();
    let mut found = found.children();
    loop {
        let difference = match (wanted.next(), found.next()) {
            (None, None) => return None,
            (Some(wanted), Some(found)) => node_difference(wanted, found),
            (Some(wanted), None) => Some(format!("missing {}", quoted(wanted))),
            (None, Some(found)) => Some(format!("extra {}", quoted(found))),
        };
        if difference.is_some() {
            return difference;
        }
    }
}

fn quoted(node: Node) -> String {
    let document = node.document();
    let line = document.text_pos_at(node.range().start).row;
    let source = &document.input_text()[node.range()];
    format!("on line {line}: {source:.300}")
}

/// But for their children.
fn same_node(wanted: Node, found: Node) -> bool {
    let same_attributes = wanted.attributes().all(|attribute| {
        let name = attribute.name();
        let found = found.attribute(name);
        found.is_some_and(|found| same_value(name, attribute.value(), found))
    });

    wanted.node_type() == found.node_type()
        && wanted.tag_name() == found.tag_name()
        && wanted.text() == found.text()
        && wanted.attributes().len() == found.attributes().len()
        && same_attributes
}

fn same_value(name: &str, wanted: &str, found: &str) -> bool {
    if COORDINATES.contains(&name) {
        return same_coordinates(wanted, found);
    }

    // In `rotate(angle, x, y)`, coordinates follow the first comma.
    match (name, wanted.split_once(','), found.split_once(',')) {
        ("transform", Some((wanted_turn, wanted_centre)), Some((turn, centre))) => {
            wanted_turn == turn && same_coordinates(wanted_centre, centre)
        }
        _ => wanted == found,
    }
}

fn same_coordinates(wanted: &str, found: &str) -> bool {
    let same_token = |(wanted, found): (&&str, &&str)| match (wanted.parse::<i64>(), found.parse())
    {
        (Ok(wanted), Ok(found)) => wanted.abs_diff(found) <= 1,
        _ => wanted == found,
    };

    let wanted = tokens(wanted);
    let found = tokens(found);
    wanted.len() == found.len() && wanted.iter().zip(&found).all(same_token)
}

/// Signed numbers, and the text between them.
fn tokens(value: &str) -> Vec<&str> {
    let in_number = |byte: &u8| matches!(byte, b'0'..=b'9' | b'-' | b'.');
    let runs = value
        .as_bytes()
        .chunk_by(|a, b| in_number(a) == in_number(b));
    runs.map(|run| str::from_utf8(run).unwrap()).collect()
}

mod tests {
    use super::svg_difference;

    const PICTURE: &str = r##"<svg width="720">
        <g opacity="0.2" fill="#0072B2"><path d="M0,50 70,50 70,90Z"/></g>
        <polyline stroke-width="8" stroke-dasharray="59 39" points="10,20 30,40"/>
        <circle cx="300" cy="400" r="33"/>
        <text x="190" y="224" transform="rotate(270, 190, 224)">5</text>
    </svg>"##;

    fn accepts(from: &str, to: &str) -> bool {
        assert!(PICTURE.contains(from), "no `{from}` to change");
        svg_difference(PICTURE, &PICTURE.replace(from, to)).is_none()
    }

    #[test]
    fn a_coordinate_may_move_by_one_unit() {
        assert!(accepts("30,40", "31,39"));
    }

    #[test]
    fn a_coordinate_may_move_across_zero() {
        assert!(accepts("M0,50", "M-1,50"));
    }

    #[test]
    fn turned_text_may_move_by_one_unit() {
        assert!(accepts("190", "191"));
    }

    macro_rules! rejected {
        ($($name:ident: $from:literal => $to:literal,)*) => {$(
            #[test]
            fn $name() {
                assert!(!accepts($from, $to));
            }
        )*};
    }

    rejected! {
        a_changed_opacity_is_rejected: "0.2" => "0.3",
        a_changed_tick_label_is_rejected: ">5<" => ">6<",
        a_changed_colour_is_rejected: "#0072B2" => "#0073B2",
        a_changed_width_is_rejected: r#"width="8""# => r#"width="9""#,
        a_changed_dash_is_rejected: "59 39" => "59 40",
        a_changed_radius_is_rejected: "33" => "34",
        a_changed_angle_is_rejected: "270" => "271",
        a_move_by_two_units_is_rejected: "30,40" => "32,40",
        an_extra_point_is_rejected: "30,40" => "30,40 30,40",
        an_extra_attribute_is_rejected: "<circle" => r#"<circle fill="none""#,
        an_extra_element_is_rejected: "</g>" => "<path/></g>",
        a_missing_element_is_rejected: r#"<path d="M0,50 70,50 70,90Z"/>"# => "",
        another_element_is_rejected: "polyline" => "polygon",
        broken_xml_is_rejected: "</svg>" => "",
    }
}
