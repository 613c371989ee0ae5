//! `triangulate`: the exact surface through scattered points.

use crate::base::number::point;
use crate::base::words::counted;
use crate::base::{Fault, Result, Warnings, fail, fault};
use crate::fuzzy::{Array, Builder};
use crate::geo::network::{self, Network};
use crate::geo::{Place, Region};
use crate::model::survey::Survey;
use crate::model::triangles::Triangles;
use crate::model::{Provenance, Rule, Shape};

pub fn triangulate(
    points: &Array,
    breaklines: &[Array],
    within: Option<Region>,
    warnings: &mut Warnings,
) -> Result<Shape> {
    let mut all = Builder::new(points.layout);
    let (mut edges, mut count) = (Vec::new(), points.len());
    for line in [points].into_iter().chain(breaklines) {
        if line.layout.dim() != 3 {
            fail!("`triangulate` needs 3D points, but here are {}s", line.layout.noun(); "name the height's column with `z=` in `load`");
        }
        all.push_all(line)?;
    }
    for line in breaklines {
        edges.extend((1..line.len()).map(|index| [count + index - 1, count + index]));
        count += line.len();
    }
    if count < 3 {
        fail!("a surface needs at least 3 points, but is given {count}");
    }

    let all = if breaklines.is_empty() {
        points.flat()
    } else {
        Array {
            quantity: points.quantity,
            ..all.finish()
        }
    };
    let (vertices, vertex_of) = distinct(&all, warnings);
    edges
        .iter_mut()
        .flatten()
        .for_each(|end| *end = vertex_of[*end]);
    let places = (0..vertices.len())
        .map(|index| vertices.place(index))
        .collect();
    let network = Network::delaunay(places, &edges);
    let network = network.map_err(|fault| {
        if edges.is_empty() {
            fault
        } else {
            fault.blame("breaklines")
        }
    })?;

    warnings.extend(bent_breakline(&network, &vertices, &edges));

    let mut ground = network.ground(all.crs.clone())?;
    if let Some(within) = within {
        ground = ground.intersection(&within);
        match ground.area() / within.area() {
            0.0 => return Err(fault!("the points lie outside this region"; "`crs=` names the system of a file that has none").blame("within")),
            share @ ..0.999 => warnings.push(fault!(
                "the triangles cover only {}% of this region", (100.0 * share).floor();
                "they end at the outermost points; `fit_surface within=` goes on to the edge"
            ).blame("within")),
            _ => {}
        }
    }
    Ok(surface(network, vertices, ground))
}

/// A point that lies on a breakline becomes part of it, whatever its height.
fn bent_breakline(network: &Network, vertices: &Array, edges: &[[usize; 2]]) -> Option<Fault> {
    let slack = 1e-6 * vertices.extent(2).width() + 1e-12 * vertices.extent(2).magnitude();
    let is_bent = |&&[from, to]: &&[usize; 2]| {
        [0.25, 0.5, 0.75].into_iter().any(|share| {
            let between = |a: f64, b: f64| a + share * (b - a);
            let place =
                [0, 1].map(|axis| between(vertices.place(from)[axis], vertices.place(to)[axis]));
            let height = network.foot(place).blend(|corner| vertices.height(corner));
            (height - between(vertices.height(from), vertices.height(to))).abs() > slack
        })
    };
    let &[from, to] = edges.iter().find(is_bent)?;
    Some(fault!(
        "the line from {} to {} runs over a point of another height, and bends to it", point(&vertices.place(from)), point(&vertices.place(to));
        "leave that point out if the line is right"
    ).blame("breaklines"))
}

/// `vertices` lie at the network's places.
pub fn surface(network: Network, vertices: Array, ground: Region) -> Shape {
    let survey = Survey {
        ground: Some(ground),
        is_exact: true,
        ..Survey::default()
    };
    let triangles = Triangles::new(network.into(), vertices.clone().with_crs(None));
    let provenance = Provenance::Surveyed {
        data: vertices,
        survey: survey.into(),
    };
    Shape::new(Rule::Triangles(triangles.into()), provenance).with_graph(true)
}

/// The first point at each place, and the index among those for each of `points`.
fn distinct(points: &Array, warnings: &mut Warnings) -> (Array, Vec<usize>) {
    let places: Vec<Place> = (0..points.len()).map(|index| points.place(index)).collect();
    let (mut kept, mut vertex_of, mut differing) = (Vec::new(), Vec::new(), Vec::new());
    for (index, first) in network::firsts(&places)
        .into_iter()
        .map(|first| first as usize)
        .enumerate()
    {
        vertex_of.push(if first == index {
            kept.len()
        } else {
            vertex_of[first]
        });
        kept.extend((first == index).then_some(index));
        differing.extend((points.height(first) != points.height(index)).then_some(index));
    }

    if let Some(&first) = differing.first() {
        warnings.push(fault!(
            "left out {} at the place of an earlier one with another height; the first is at {}",
            counted(differing.len(), "point"), point(&places[first]);
            "a surface has one height at a place; `fit_surface` takes their mean"
        ));
    }
    (
        if kept.len() == points.len() {
            points.clone()
        } else {
            points.select(&kept)
        },
        vertex_of,
    )
}
