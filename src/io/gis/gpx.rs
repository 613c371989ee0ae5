//! GPX: the points of tracks and routes, and waypoints, with their depths.

use crate::base::{Result, fail, fault};
use crate::geo::Crs;
use crate::io::rows::{DataFrame, Datum};
use crate::io::xml::{self, Tag};

const POINTS: [&str; 3] = ["trkpt", "rtept", "wpt"];

pub fn read(file: &str, text: &str) -> Result<DataFrame> {
    let mut frame = DataFrame::new(file, Some(Crs::degrees()?));
    let mut in_point = false;
    xml::walk(file, text, |step| {
        match step {
            Tag::Open(element) if POINTS.contains(&element.name()) => {
                in_point = true;
                frame.add_row()?;
                for (attribute, column) in [("lon", "longitude"), ("lat", "latitude")] {
                    let degrees = element
                        .attribute(attribute)
                        .and_then(|text| text.trim().parse().ok());
                    let degrees = degrees
                        .ok_or_else(|| fault!("this point has no number for `{attribute}`"))?;
                    let column = frame.column(column)?;
                    frame.set(column, Datum::Number(degrees))?;
                }
            }
            Tag::Close { name, .. } if POINTS.contains(&name) => in_point = false,
            Tag::Close { name, text } if in_point && !text.is_empty() => {
                let column = frame.column(column_name(name))?;
                frame.set(column, Datum::Text(text.into()))?;
            }
            _ => {}
        }
        Ok(())
    })?;

    if frame.len() == 0 {
        fail!("there are no tracks, routes or waypoints");
    }
    Ok(frame)
}

/// GPX is in metres, and its elevation is that of the receiver.
fn column_name(element: &str) -> &str {
    match element {
        "ele" => "altitude (m)",
        "depth" | "Depth" | "WaterDepth" => "depth (m)",
        other => other,
    }
}
