//! A fitted y(x) with the band of new readings, to which points add their spread as a survey's do.

use super::band::Band;
use crate::base::{Interval, Result, buffer, fail};
use crate::fuzzy::Treatment;
use crate::model::{Provenance, Shape};
use crate::regression::Limits;
use crate::spline::Net;
use crate::spline::functional::{self, Term};

/// A band that is to hold every point starts from this share, and widens around the rest.
const NEARLY_ALL: f64 = 0.99;

/// The same fit, whose tracks hold the share `coverage` of unseen points. `are_bars_noise`
/// says that the points' own spread is their error, which the band has in it already.
pub fn with_band(fitted: &Shape, coverage: f64, are_bars_noise: bool) -> Result<Shape> {
    let layout = fitted.layout();
    let spline = fitted.need_spline()?;
    let suits = fitted.graph && layout.dim() == 2 && !layout.has_grades() && spline.shares_basis();
    let Some(fit) = fitted.provenance.fit().filter(|_| suits) else {
        fail!(
            "`coverage` needs y as a function of x: a list of 2D points, params=\"x\" and crisp \
             knots";
            "`fit_surface` gives 3D points a band"
        );
    };

    let (basis, posterior) = (&fit.model().basis, fit.of_scatter()?);
    let reach = posterior.reach_of_new_readings(if coverage == 1.0 {
        NEARLY_ALL
    } else {
        coverage
    });
    let period = basis.count()
        - if fitted.is_periodic() {
            basis.degree()
        } else {
            0
        };
    let half_widths = buffer::build_rows(basis.count(), 1, |index, out| {
        let (domain, t) = (fitted.domain(0), basis.greville(index % period));
        let t = if fitted.is_periodic() {
            domain.wrap(t)
        } else {
            domain.clamp(t)
        };
        out[0] = reach(
            t,
            posterior.variance(
                &functional::coefficients(basis, &[Term { t, ..Term::UNIT }]),
                0,
            ),
        );
    });

    let half_widths = keeping_tops(&half_widths, fitted.is_periodic().then_some(period));

    let heights = Net {
        bases: vec![basis.clone()],
        rows: spline
            .control()
            .crisps()
            .map(|point| point.height())
            .collect::<Vec<f64>>()
            .into(),
        width: 1,
    };
    let data = match are_bars_noise && coverage < 1.0 {
        true => fit.solution.data.treated(&Treatment::Crisp).widened(layout),
        false => fit.solution.data.clone(),
    };
    let mut band = Band::new(&heights, &data, &half_widths)?;
    if coverage == 1.0 {
        band.enclose_all();
    }

    // Limits hold the true curve, and new readings only if they held the old ones.
    let limits = fit.model().limits.heights;
    let holds_all = Interval::ends(data.extent(1))
        .iter()
        .all(|&end| limits.contains(end));
    let spline = band.spline(if holds_all {
        limits
    } else {
        Limits::NONE.heights
    })?;
    Ok(Shape::new(
        spline,
        Provenance::Predicted(Box::new(fit.solution.clone())),
    )
    .with_graph(true))
}

/// Control points whose cubic keeps the tops of these `values`, which it would round off.
fn keeping_tops(values: &[f64], period: Option<usize>) -> Vec<f64> {
    let raised = |index: usize| {
        let beside = match period {
            Some(period) => [index + period - 1, index + 1].map(|other| values[other % period]),
            None if index == 0 || index + 1 == values.len() => return values[index],
            None => [values[index - 1], values[index + 1]],
        };
        values[index] + (values[index] - beside[0].midpoint(beside[1])).max(0.0) / 2.0
    };
    (0..values.len()).map(raised).collect()
}
