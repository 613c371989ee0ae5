//! A y(x) curve or a height field against points.

use crate::base::number::extent;
use crate::base::parallel::InParallel;
use crate::base::{Result, fail, work};
use crate::fuzzy::Array;
use crate::geo::Crs;
use crate::model::Shape;
use crate::model::height::Heights;

/// A point this near the band's edge, as a share of its height, is on it.
const ON_EDGE: f64 = 1e-12;

pub struct Validation {
    pub rms: f64,
    pub max: f64,
    pub coverage: f64,
    /// The band's mean width.
    pub width: f64,
    /// The points that were compared.
    pub count: usize,
    /// The points that the shape does not reach.
    pub outside: usize,
}

pub fn validate(shape: &Shape, points: &Array) -> Result<Validation> {
    let (heights, axes) = (Heights::new(shape)?, shape.axes());
    if points.layout.dim() != axes + 1 {
        fail!(
            "a {} is validated against {}D points, but these are {}D",
            shape.noun(),
            axes + 1,
            points.layout.dim()
        );
    }
    Crs::joined(shape.crs.clone(), points.crs.clone())?;
    let slack = ON_EDGE * extent((0..points.len()).map(|i| points.crisp(i)[axes].abs()))[1];
    // The miss, the band's width, and whether the band holds the point.
    let compare = |i: usize| -> Result<Option<(f64, f64, bool)>> {
        work::proceed()?;
        let (place, height) = (points.crisp(i), points.crisp(i)[axes]);
        Ok(heights.above(&place[..axes])?.heights().map(|tracks| {
            let [low, high] = extent(tracks.iter().copied());
            (
                height - shape.layout().kind.core().halfway(|track| tracks[track]),
                high - low,
                (low - slack..=high + slack).contains(&height),
            )
        }))
    };

    let results: Vec<Result<Option<(f64, f64, bool)>>> = (0..points.len()).map_in_parallel(compare);
    let compared: Vec<(f64, f64, bool)> = results
        .into_iter()
        .filter_map(Result::transpose)
        .collect::<Result<_>>()?;
    if compared.is_empty() {
        fail!("all {} points lie outside the {}", points.len(), shape.noun(); "check that both are in the same coordinates; `extent=` widens a fitted surface");
    }
    let count = compared.len() as f64;
    Ok(Validation {
        rms: (compared.iter().map(|(miss, ..)| miss * miss).sum::<f64>() / count).sqrt(),
        max: extent(compared.iter().map(|(miss, ..)| miss.abs()))[1],
        coverage: compared.iter().filter(|(.., held)| *held).count() as f64 / count,
        width: compared.iter().map(|(_, width, _)| width).sum::<f64>() / count,
        count: compared.len(),
        outside: points.len() - compared.len(),
    })
}
