//! Shapes that are the Takagi-Sugeno mean of their points.

use super::params::{Lines, Params, Weighted};
use super::sugeno::Sugeno;
use super::{AxisOptions, Direction, Provenance, Rule, Shape};
use crate::base::sorting::SortByNumber;
use crate::base::{Result, Shared, fail};
use crate::fuzzy::equalities::Equalities;
use crate::fuzzy::{Array, Item};
use std::sync::Arc;

/// A curve from a list or a surface from a grid, with nodes from `params`.
pub fn parametric(points: &Array, equalities: Equalities, params: &[Params]) -> Result<Shape> {
    let mut points = Weighted {
        data: points.clone(),
        weights: None,
        tangents: None,
    };
    let mut nodes = Vec::new();
    for (&direction, params) in Direction::all(params.len()).iter().zip(params) {
        AxisOptions::default().degree_for(points.data.counts()[direction.axis()], direction)?;
        let stated = points.stated_params(params, false, direction);
        let stated = stated.map_err(|fault| direction.locate(fault).blame("params"))?;

        let lines = Lines::new(&points.data, direction);
        let measured = || lines.by_chords(&lines.chords(), params, false);
        nodes.push(Shared::from(stated.map_or_else(measured, Ok)?));
    }

    let sugeno = Sugeno::new(equalities, nodes, points.data.clone(), Vec::new())?;
    Ok(shape(sugeno, points.data))
}

/// y(x) from 2D points, or z(x, y) from scattered 3D points.
pub fn function(points: &Array, equalities: Equalities) -> Result<Shape> {
    let layout = points.layout;
    let axes = layout.dim() - 1;
    if axes > 2 || points.is_empty() {
        fail!("form=\"function\" needs 2D or 3D points");
    }

    let mut order: Vec<usize> = (0..points.len()).collect();
    let x: Vec<f64> = points.crisps().map(|point| point[0]).collect();
    order.sort_by_number(|&index| x[index]);
    let data = points.flat().select(&order);

    let along = |axis: usize| data.crisps().map(|point| point[axis]).collect::<Vec<f64>>();
    let nodes = (0..axes).map(|axis| along(axis).into()).collect();

    let offsets = data.map(layout, |row, out| {
        out.copy_from_slice(row);
        for (axis, node) in layout.crisp(row)[..axes].iter().enumerate() {
            for channel in layout.channels_of(axis) {
                out[channel] -= node;
            }
        }
    });

    let mut slopes = vec![Item::zero(layout); axes];
    for (axis, slope) in slopes.iter_mut().enumerate() {
        for channel in layout.channels_of(axis) {
            slope.row_mut()[channel] = 1.0;
        }
    }

    let sugeno = Sugeno::new(equalities.reordered(&order), nodes, offsets, slopes)?;
    Ok(shape(sugeno, data).with_graph(true))
}

fn shape(sugeno: Sugeno, data: Array) -> Shape {
    let params = (!sugeno.is_scattered()).then(|| sugeno.nodes.clone());
    Shape::new(
        Rule::Sugeno(Arc::new(sugeno)),
        Provenance::Computed { data, params },
    )
}
