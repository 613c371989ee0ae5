//! Checking a table's x and y against the degrees beside them.

use super::columns::Columns;
use super::request::SurveyRequest;
use crate::base::number::distance;
use crate::geo::utm::could_be_degrees;
use crate::geo::{Place, SCALE_ERROR};
use crate::io::rows::axes::Free;
use crate::io::rows::{Choice, Datum, Rows};
use geo::{Distance, Geodesic, Point};

const SAMPLE: usize = 5000;
/// The metres that rounded degrees lose.
const ROUNDING: f64 = 15.0;

/// The request for the columns of degrees, if x and y are not true to scale, as a chart
/// plotter's Mercator is not.
pub fn truer_columns(
    rows: &dyn Rows,
    columns: &Columns,
    request: &SurveyRequest,
) -> Option<SurveyRequest> {
    let header = rows.header();
    let is_chosen = request
        .table
        .columns
        .iter()
        .any(|(option, _)| matches!(*option, "x" | "y"));
    let is_stated = header.crs.is_some()
        || request.table.crs.is_some()
        || request.xy_unit.is_some()
        || header.name(columns.place[0]).unit().is_some();
    if is_chosen || is_stated || columns.says_degrees(header) {
        return None;
    }
    let mut free = Free::new(header, &columns.place);
    free.columns
        .retain(|&column| header.name(column).says_degrees());
    let degrees = [free.by_name(0)?, free.by_name(1)?];

    let mut pairs: Vec<[Place; 2]> = Vec::new();
    rows.glance(&mut |cells| {
        let place = |columns: [usize; 2]| match columns.map(|column| &cells[column]) {
            [Datum::Number(x), Datum::Number(y)] => {
                Some([*x, *y]).filter(|place| *place != [0.0, 0.0])
            }
            _ => None,
        };
        pairs.extend(
            place(columns.place)
                .zip(place(degrees).filter(|&place| could_be_degrees(place)))
                .map(<[Place; 2]>::from),
        );
        pairs.len() < SAMPLE
    });

    let [on_map, on_globe] = *pairs.first()?;
    let farthest = pairs
        .iter()
        .max_by(|a, b| distance(&a[0], &on_map).total_cmp(&distance(&b[0], &on_map)))?;
    let metres = Geodesic.distance(Point::from(on_globe), Point::from(farthest[1]));
    let is_off = (distance(&farthest[0], &on_map) - metres).abs() > SCALE_ERROR * metres + ROUNDING;
    (metres > 0.0 && is_off).then(|| {
        let mut request = request.clone();
        request.table.columns.extend([
            ("x", Choice::Number(degrees[0] + 1)),
            ("y", Choice::Number(degrees[1] + 1)),
        ]);
        request
    })
}
