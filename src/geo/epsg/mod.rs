//! What the EPSG dataset (© IOGP) says beyond a system's projection. `extract.py` writes the tables.

use super::Place;

const SYSTEMS: &str = include_str!("systems.txt");
const SHIFTS: &str = include_str!("shifts.txt");
const DATUMS: &str = include_str!("datums.txt");
const HEIGHTS: &str = include_str!("heights.txt");

/// The way from a datum to WGS 84.
#[derive(Clone, Copy)]
pub struct Shift {
    /// Its accuracy, in metres.
    pub accuracy: f64,
    /// As PROJ's `+towgs84`.
    pub terms: &'static str,
}

/// A system's datum, and where it is meant to be used.
#[derive(Clone, Copy)]
pub struct Usage {
    /// The code of its geographic system.
    pub datum: u16,
    pub shift: Option<Shift>,
    /// West, south, east and north.
    area: [f64; 4],
}

/// The rest of the line that starts with `key`.
fn row(table: &'static str, key: impl std::fmt::Display) -> Option<&'static str> {
    let (_, rest) = table.split_once(&format!("\n{key} "))?;
    rest.lines().next()
}

impl Usage {
    pub fn of(code: u16) -> Option<Self> {
        let mut cells = row(SYSTEMS, code)?.split(' ');
        let datum = cells.next()?.parse().ok()?;
        let shift = row(SHIFTS, cells.next()?).and_then(|shift| {
            let (accuracy, terms) = shift.split_once(' ')?;
            Some(Shift {
                accuracy: accuracy.parse().ok()?,
                terms,
            })
        });
        let area: Vec<f64> = cells.filter_map(|cell| cell.parse().ok()).collect();
        Some(Self {
            datum,
            shift,
            area: area.try_into().ok()?,
        })
    }

    /// How many degrees a longitude and latitude lie outside the area.
    pub fn degrees_outside(&self, [longitude, latitude]: Place) -> f64 {
        let [west, south, east, north] = self.area;
        let width = if east > west {
            east - west
        } else {
            east - west + 360.0
        };
        let eastward = (longitude - west).rem_euclid(360.0);
        let aside = (eastward - width).min(360.0 - eastward) * latitude.to_radians().cos();
        aside.max(south - latitude).max(latitude - north).max(0.0)
    }
}

/// The geographic system of the datum that ESRI names so.
pub fn esri_datum(name: &str) -> Option<u16> {
    row(DATUMS, name)?.parse().ok()
}

/// The codes of the systems on a datum.
pub fn on_datum(datum: u16) -> impl Iterator<Item = u16> {
    SYSTEMS.lines().filter_map(move |line| {
        let mut codes = line.split(' ').map(|cell| cell.parse().ok());
        let code = codes.next()??;
        (codes.next()?? == datum).then_some(code)
    })
}

/// The metres in a vertical system's unit, and whether its axis points down.
pub fn vertical(code: u16) -> Option<(f64, bool)> {
    let (metres, direction) = row(HEIGHTS, code)?.split_once(' ')?;
    Some((metres.parse().ok()?, direction == "down"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_area_may_cross_the_date_line() {
        let nad83 = Usage::of(4269).unwrap();
        assert_eq!(nad83.degrees_outside([175.0, 52.0]), 0.0);
        assert_eq!(nad83.degrees_outside([-100.0, 4.0]), 10.0);
        assert!(nad83.degrees_outside([10.0, 50.0]) > 20.0);
    }

    #[test]
    fn a_chart_datum_points_down() {
        assert_eq!(vertical(5866), Some((1.0, true)));
        assert_eq!(vertical(8228), Some((0.3048, false)));
    }
}
