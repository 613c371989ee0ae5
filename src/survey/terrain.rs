//! `fit_surface`: a height field with a band, from scattered points.

use super::band::banded;
use super::evidence::Evidence;
use super::places;
use super::tiles::parts;
use super::trend::fit_core;
use crate::base::number::{self, distance, extent, median};
use crate::base::words::counted;
use crate::base::{Fault, Num, Result, Warnings, fail, fault, limits};
use crate::fuzzy::Array;
use crate::geo::Place;
use crate::geo::neighbours::Tree;
use crate::model::{Provenance, Shape, Spline};
use crate::spline::{Basis, Net, refine};
use crate::survey::scattered::{Fitted, Folds, Wishes};

const MARGIN: f64 = 0.05;
/// Strays are the farthest tenth at most, beyond a gap as wide as twice all the rest.
const STRAY_SHARE: f64 = 0.1;
const STRAY_GAP: f64 = 3.0;
/// So many points are rather a second site, or a sparse survey around a dense patch, unless they lie this far out.
const MANY: usize = 20;
const GAP_OF_MANY: f64 = 20.0;
const MOST_CELLS: usize = 4_000_000;

pub struct Options {
    pub coverage: f64,
    pub wishes: Wishes,
    /// The range of x, and of y.
    pub extent: Option<[[f64; 2]; 2]>,
}

/// Which points lie far from all the rest.
pub fn strays(places: &[Place]) -> Vec<bool> {
    let centre = [0, 1]
        .map(|axis| median(&mut places.iter().map(|place| place[axis]).collect::<Vec<f64>>()));
    let radii: Vec<f64> = places
        .iter()
        .map(|place| distance(place, &centre))
        .collect();
    let (mut sorted, core) = (
        radii.clone(),
        ((1.0 - STRAY_SHARE) * places.len() as f64).ceil() as usize - 1,
    );
    sorted.select_nth_unstable_by(core, f64::total_cmp);
    sorted[core..].sort_by(f64::total_cmp);
    let gap = |i: usize| {
        if places.len() - 1 - i < MANY {
            STRAY_GAP
        } else {
            GAP_OF_MANY
        }
    };
    let edge = (core..places.len() - 1)
        .find(|&i| sorted[i] > 0.0 && sorted[i + 1] > gap(i) * sorted[i])
        .map_or(f64::INFINITY, |i| sorted[i]);
    radii.into_iter().map(|radius| radius > edge).collect()
}

fn with_margin(places: impl Iterator<Item = Place> + Clone) -> [[f64; 2]; 2] {
    [0, 1]
        .map(|axis| extent(places.clone().map(|place| place[axis])))
        .map(|[low, high]| [low - MARGIN * (high - low), high + MARGIN * (high - low)])
}

pub fn fit_surface(points: &Array, options: &Options, warnings: &mut Warnings) -> Result<Shape> {
    let data = points.flat();
    if data.layout.dim() != 3 || data.layout.has_grades() {
        fail!("`fit_surface` needs crisp or fuzzy 3D points, but these are {}s", data.layout.noun();
            "name the height's column with `z=` in `load`; `fit` makes a curve of 2D points");
    }
    if data.len() < 3 {
        fail!(
            "a surface needs at least 3 points, but is given {}",
            data.len()
        );
    }
    if let Some(cells) = options
        .wishes
        .cells
        .filter(|cells| cells[0].saturating_add(3).saturating_mul(cells[1] + 3) > MOST_CELLS)
    {
        limits::check_points(cells[0] as f64 * cells[1] as f64)
            .map_err(|fault| fault.blame("cells"))?;
        return Err(fault!(
            "{} × {} cells are more than the limit of 4 million",
            cells[0],
            cells[1]
        )
        .blame("cells"));
    }
    let sites = places(&data);
    let is_stray = strays(&sites);
    let (far, core): (Vec<usize>, Vec<usize>) = (0..data.len()).partition(|&i| is_stray[i]);
    if let Some(&first) = far.first() {
        warnings.push(fault!("found {} far from the rest; the first is item {first}, at {}", counted(far.len(), "stray point"), number::point(&sites[first]);
            "they count for nothing in the main surface, its maps or its volume, but samples and meshes stretch out to them; a slice such as S[6:] or a comprehension drops them"));
    }
    let core_box = with_margin(core.iter().map(|&i| sites[i]));
    let tree = Tree::new(sites.iter().copied());
    let parts = parts(
        &core.iter().map(|&i| sites[i]).collect::<Vec<Place>>(),
        &tree,
    );
    let (
        Fitted {
            net: mut heights,
            folds: core_folds,
            mut alone,
            mut in_tiles,
        },
        plane,
    ) = fit_core(&data, &core, core_box, &parts, options.wishes)?;
    let whole = with_margin(sites.iter().copied());
    let domain = options.extent.unwrap_or(whole);
    // The band is set on all the data, even those that a smaller extent leaves out.
    let needed = [0, 1].map(|axis| extent(domain[axis].into_iter().chain(whole[axis])));
    for (axis, range) in needed.into_iter().enumerate() {
        heights = continued(&heights, axis, range)?;
    }
    // The trend goes on as far as the script asks, but not all the way out to stray points.
    let trusted = [0, 1].map(|axis| {
        extent(
            core_box[axis]
                .into_iter()
                .chain(options.extent.into_iter().flat_map(|extent| extent[axis])),
        )
    });
    heights = plane.added_to(
        heights,
        if far.is_empty() {
            [[f64::MIN, f64::MAX]; 2]
        } else {
            trusted.map(|[low, high]| [low - (high - low) / 4.0, high + (high - low) / 4.0])
        },
    );
    warnings.extend(too_few(data.len(), options.coverage));
    heights = restricted(&through_strays(heights, &data, &far, core_box), needed)?;
    alone
        .iter_mut()
        .chain(&mut in_tiles)
        .for_each(|point| point.index = core[point.index]);
    let mut folds = vec![(Folds::NONE, u32::MAX); data.len()];
    core.iter()
        .enumerate()
        .for_each(|(k, &i)| folds[i] = (core_folds[k], parts.stations.of_points[k]));
    let spline = banded(
        &heights,
        &Evidence {
            data: &data,
            sites,
            tree,
            alone,
            in_tiles,
            station: &|i| folds[i].1,
            lacks: &|fit, i| folds[i].0.is_left_out_of(fit),
        },
        options.coverage,
    )?;
    let spline = if needed == domain {
        spline
    } else {
        Spline::from_parts(
            spline.layout(),
            vec![restricted(&spline.parts()[0], domain)?],
        )?
    };
    Ok(Shape::new(spline, Provenance::Surveyed { data }).with_graph(true))
}

/// The largest of n misses is exceeded once in n + 1, so no higher coverage can be calibrated.
fn too_few(count: usize, coverage: f64) -> Option<Fault> {
    ((count as f64 + 1.0) * (1.0 - coverage) < 1.0 - 1e-9 && coverage < 1.0).then(|| {
        fault!("{} are too few to calibrate a coverage of {}, so the band may hold less", counted(count, "point"), Num(coverage);
            "it takes {}", Num((coverage / (1.0 - coverage) - 1e-9).ceil()))
    })
}

/// Carries the edge heights outward, on ever longer spans, until the domain holds `wanted`.
fn continued(net: &Net, axis: usize, wanted: [f64; 2]) -> Result<Net> {
    let mut knots: std::collections::VecDeque<f64> =
        net.bases[axis].knots().iter().copied().collect();
    let (mut before, count) = (0, net.bases[axis].count());
    while knots[3] > wanted[0] {
        knots.push_front(knots[0] - 1.3 * (knots[1] - knots[0]));
        before += 1;
    }
    while knots[knots.len() - 4] < wanted[1] {
        knots.push_back(
            knots[knots.len() - 1] + 1.3 * (knots[knots.len() - 1] - knots[knots.len() - 2]),
        );
    }
    let mut bases = net.bases.clone();
    bases[axis] = Basis::new(3, Vec::from(knots))?;
    let indexes: Vec<usize> = (0..bases[axis].count())
        .map(|i| i.saturating_sub(before).min(count - 1))
        .collect();
    let heights = Array::with_counts(
        crate::fuzzy::Layout::NUMBER,
        &net.counts(),
        net.rows.clone(),
    );
    Ok(Net {
        bases,
        rows: heights.select_along(axis, &indexes).values,
        width: 1,
    })
}

/// Gives each control point that acts at stray points, and not among the rest, their mean height.
fn through_strays(net: Net, data: &Array, strays: &[usize], core: [[f64; 2]; 2]) -> Net {
    let mut sums = std::collections::BTreeMap::<usize, (f64, f64)>::new();
    let is_outside = |axis: usize, i: usize| {
        net.bases[axis].knots()[i] >= core[axis][1]
            || net.bases[axis].knots()[i + 4] <= core[axis][0]
    };
    for point in strays.iter().map(|&i| data.crisp(i)) {
        let [rows, columns] = [0, 1]
            .map(|axis| net.bases[axis].span(point[axis]))
            .map(|span| span - 3..=span);
        for (i, j) in rows
            .flat_map(|i| columns.clone().map(move |j| (i, j)))
            .filter(|&(i, j)| is_outside(0, i) || is_outside(1, j))
        {
            let (sum, count) = sums.entry(i * net.bases[1].count() + j).or_default();
            (*sum, *count) = (*sum + point[2], *count + 1.0);
        }
    }
    let mut rows = net.rows.to_vec();
    sums.into_iter()
        .for_each(|(index, (sum, count))| rows[index] = sum / count);
    Net {
        rows: rows.into(),
        ..net
    }
}

/// The ranges of x and y from a low and a high corner.
pub fn checked_extent(corners: &Array) -> Result<[[f64; 2]; 2]> {
    if corners.len() != 2 {
        fail!("an extent is two corners, but here are {}", corners.len(); "as in extent=[(0, 0), (100, 50)]");
    }
    let ranges = [0, 1].map(|axis| [corners.crisp(0)[axis], corners.crisp(1)[axis]]);
    match ranges
        .iter()
        .zip(["x", "y"])
        .find(|([low, high], _)| low >= high || high - low > 1e150)
    {
        Some(([low, high], name)) => fail!(
            "an extent runs from its low corner to its high one, but {name} goes from {} to {}",
            Num(*low),
            Num(*high)
        ),
        None => Ok(ranges),
    }
}

/// The part over `domain`, on clamped knots.
fn restricted(net: &Net, domain: [[f64; 2]; 2]) -> Result<Net> {
    (0..2).try_fold(net.clone(), |net, axis| {
        net.rebased(
            axis,
            Basis::new(3, refine::restricted(&net.bases[axis], domain[axis]))?,
        )
    })
}
