//! Surfaces made from others: the change between two, and the base within a rim.

use super::nodes::{self, Nodes};
use super::{ground, mesh, shore, triangulation};
use crate::base::parallel::InParallel;
use crate::base::{Result, buffer, fail, work};
use crate::fuzzy::{Array, Item, Kind, Layout};
use crate::geo::neighbours::Tree;
use crate::geo::{Crs, Place, Quantity, Region};
use crate::model::height::Heights;
use crate::model::survey::{Patch, Survey, VolumeError};
use crate::model::{Axis, Provenance, Shape, Spline};
use std::sync::Arc;

/// A rim is levelled at about so many places.
const RIM_POINTS: f64 = 400.0;
/// Its errors average out as so many independent ones would.
const RIM_WITNESSES: f64 = 8.0;

fn ground_of(surface: &Shape) -> Result<Region> {
    let footprint = || {
        Ok(Region::rectangle(
            mesh::mesh(surface, None, 16..=16)?.footprint(),
        ))
    };
    ground::covered(surface).map_or_else(footprint, Ok)
}

/// The tracks of a surface at each place, which lies on it or beside it.
fn heights_at(surface: &Shape, places: &[Place], kind: Kind) -> Result<Array> {
    let (heights, layout) = (Heights::new(surface)?, Layout::new(kind, 1));
    let at = |place: &Place| {
        work::proceed()?;
        let Some(tracks) = heights.near(place)?.heights() else {
            fail!(
                "this {} has no height at some places; it must be a z(x, y) over all of them",
                surface.noun()
            );
        };
        Ok(Item::enclosing(surface.layout().kind, &tracks)
            .widened(layout)
            .row()
            .to_vec())
    };
    let rows: Vec<Vec<f64>> = places.try_in_parallel(at)?;
    Ok(Array::list(layout, rows.concat()))
}

/// Over the ground that both cover, on a grid as fine as either. Two calibrated bands add in
/// squares, and other tracks in full.
pub fn difference(after: &Shape, before: &Shape) -> Result<Shape> {
    let crs = Crs::joined(after.crs.clone(), before.crs.clone())?;
    let mut ground = ground_of(after)?.intersection(&ground_of(before)?);
    if ground.area() == 0.0 {
        fail!("the two surfaces have no ground in common");
    }
    ground.crs = crs.clone();

    let [own, other] =
        [after, before].map(|surface| mesh::mesh_params(surface, Some(&ground), 256..=1600));
    let (own, other, bounds) = (own?, other?, ground.bounds());
    let basis = |axis: usize| {
        nodes::basis(
            bounds[axis],
            own[axis].len().max(other[axis].len()) / 2,
            bounds[axis],
        )
    };
    let bases = vec![basis(0)?, basis(1)?];
    let nodes = Nodes::new(&bases);
    let places: Vec<Place> = (0..nodes.len()).map(|index| nodes.place(index)).collect();

    let kind = after
        .layout()
        .kind
        .without_grades()
        .joined(before.layout().kind.without_grades())?;
    let (high, low) = (
        heights_at(after, &places, kind)?,
        heights_at(before, &places, kind)?,
    );
    let crisp = nodes.control(
        &bases,
        (0..places.len())
            .map(|i| high.crisp(i)[0] - low.crisp(i)[0])
            .collect(),
    );
    let are_bands = after.provenance.has_band() && before.provenance.has_band();

    let layout = Layout::new(kind, 3);
    let control = buffer::build_rows(places.len(), layout.width(), |i, out| {
        for (track, point) in out.chunks_exact_mut(3).enumerate() {
            let own = high.row(i)[track] - high.crisp(i)[0];
            let other = low.crisp(i)[0] - low.row(i)[kind.tracks() - 1 - track];
            let offset = if are_bands {
                own.hypot(other).copysign(own + other)
            } else {
                own + other
            };
            point.copy_from_slice(&[places[i][0], places[i][1], crisp[i] + offset]);
        }
    });
    let counts: Vec<usize> = bases.iter().map(|basis| basis.count()).collect();
    let spline = Spline::new(
        bases.into_iter().map(Axis::crisp).collect(),
        Array::with_counts(layout, &counts, control),
        None,
    )?;

    let corners = spline.control().select(&[0, places.len() - 1]);
    let survey = Survey {
        ground: Some(ground),
        error: joint_error([after, before]),
        is_exact: !after.provenance.has_band() && !before.provenance.has_band(),
        ..Survey::default()
    };
    let provenance = Provenance::Surveyed {
        data: Array {
            quantity: Some(Quantity::Change),
            ..corners.with_crs(crs)
        },
        survey: survey.into(),
    };
    Ok(Shape::new(spline, provenance).with_graph(true))
}

/// None if a surface has a spread but no error of its own.
fn joint_error(surfaces: [&Shape; 2]) -> Option<VolumeError> {
    let errors = surfaces.map(|surface| {
        surface
            .provenance
            .survey()
            .and_then(|survey| survey.error.as_ref())
    });
    let [Some(one), Some(other)] = errors else {
        let is_known = |k: usize| errors[k].is_some() || !surfaces[k].layout().kind.is_fuzzy();
        return errors[0]
            .or(errors[1])
            .filter(|_| is_known(0) && is_known(1))
            .cloned();
    };

    let tree = Tree::new(other.patches.iter().map(|patch| patch.centre));
    let joined = |own: &Patch| {
        let nearest = tree.nearest(own.centre, 1, |_| true).into_indexes().next();
        nearest.map_or(own.clone(), |index| {
            let (both, deviation) = (
                [own, &other.patches[index]],
                own.deviation.hypot(other.patches[index].deviation),
            );
            let weighted = |patch: &Patch| {
                patch.correlated_area * (patch.deviation / deviation.max(f64::MIN_POSITIVE)).powi(2)
            };
            Patch {
                centre: own.centre,
                deviation,
                correlated_area: both.map(weighted).iter().sum(),
            }
        })
    };
    Some(VolumeError {
        patches: one.patches.iter().map(joined).collect(),
        shared: one.shared.hypot(other.shared),
        own_spread: one.own_spread + other.own_spread,
    })
}

/// Triangles between the surface's own heights along the edge of a region, or of its ground.
pub fn rim(surface: &Shape, within: Option<&Region>) -> Result<Shape> {
    let region = within.cloned().map_or_else(|| ground_of(surface), Ok)?;
    let mut places = region.rings().concat();
    places.extend(shore::along(
        &region,
        4.0 * region.bounds().longer_side() / RIM_POINTS,
    ));

    let kind = surface.layout().kind.without_grades();
    let (heights, layout) = (heights_at(surface, &places, kind)?, Layout::new(kind, 3));
    let point = |index: usize| {
        heights
            .row(index)
            .iter()
            .flat_map(|&z| [places[index][0], places[index][1], z])
            .collect::<Vec<f64>>()
    };
    let points = Array::list(
        layout,
        (0..places.len()).flat_map(point).collect::<Vec<f64>>(),
    )
    .with_crs(surface.crs.clone());
    let mut base = triangulation::triangulate(&points, &[], None, &mut Vec::new())?;

    if let (Provenance::Surveyed { survey, .. }, true) =
        (&mut base.provenance, surface.provenance.has_band())
    {
        let mean_width = heights
            .rows()
            .map(|row| row[row.len() - 1] - row[0])
            .sum::<f64>()
            / places.len() as f64;
        Arc::make_mut(survey).error = Some(VolumeError {
            patches: Vec::new(),
            shared: mean_width / 4.0 / RIM_WITNESSES.sqrt(),
            own_spread: 0.0,
        });
    }
    Ok(base)
}
