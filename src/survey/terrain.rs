//! `fit_surface`: a height field with a band, from scattered points.

use super::band::Band;
use super::bed::{Bed, Surface};
use super::check::{self, Check};
use super::options::{Options, Shore};
use super::screening::{Groups, Screening};
use super::setting::Setting;
use super::shore;
use crate::base::number::point;
use crate::base::words::counted;
use crate::base::{Fault, Num, Rect, Result, Warnings, fail, fault};
use crate::fuzzy::{Array, MOST_GROUPS};
use crate::geo::Place;
use crate::model::survey::Survey;
use crate::model::{Provenance, Shape, Spline};
use crate::spline::{Basis, refine};

/// The squares of heights must be numbers too.
const GREATEST_HEIGHT: f64 = 1e150;
/// A band that is to hold every point starts from this share, and is widened where
/// it misses one.
const NEARLY_ALL: f64 = 0.99;

/// The surface, with a note of how well it does.
pub fn fit_surface(
    points: &Array,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<(Shape, String)> {
    let data = points.flat();
    options.check(&data)?;
    let level = options.shore.as_ref().map_or(0.0, |shore| shore.level);
    if data.extent(2).including(level).magnitude() > GREATEST_HEIGHT {
        fail!("these heights are too large to compute with"; "scale them down");
    }
    if let Some(shore) = &options.shore {
        check_below(&data, shore)?;
        check_walls(shore)?;
    }
    if data.crs.as_ref().is_some_and(|crs| crs.is_geographic()) {
        warnings.push(fault!("x and y are degrees, which are longer one way than the other"; "`load_survey` or `project` gives metres"));
    }
    let groups = Groups::new(&data);
    if groups.len() > MOST_GROUPS {
        fail!("the points have more than {MOST_GROUPS} groups");
    }

    let setting = Setting::new(&data, options, warnings)?;
    let screening = Screening {
        points: &data,
        groups: &groups,
        frame: setting.frame,
        bounds: setting.bounds,
        cell: setting.frame.units.map(|unit| setting.cell * unit),
        ground: &setting.sample,
    };
    let holds_all = options.coverage == 1.0;
    let mut cells = screening.cells(|i| setting.counts(i));
    let rejected = if options.robust && !holds_all && !options.is_exact() {
        screening.reject(&mut cells)
    } else {
        Vec::new()
    };
    warnings.extend(rejections(&data, &rejected));
    warnings.extend(too_few(cells.len(), options.coverage));

    let bed = Bed::fit(&data, &cells, &groups, &setting, options)?;
    let coverage = if holds_all {
        NEARLY_ALL
    } else {
        options.coverage
    };
    let Surface {
        heights,
        half_widths,
        mut error,
    } = bed.surface(coverage, options.hard_limits(), options.is_exact())?;

    let is_kept = |index: &usize| {
        setting.counts(*index)
            && rejected.binary_search(index).is_err()
            && setting.domain.contains(data.place(*index))
    };
    let offsets = bed.offsets();
    let levelled = |index: usize| {
        (
            data.place(index),
            data.height(index) - offsets[groups.of(index)],
        )
    };
    let kept: Vec<(Place, f64)> = Check::sample(data.len())
        .filter(is_kept)
        .map(levelled)
        .collect();
    let check = Check::new(&heights, &kept, bed.noise(), bed.misses());
    let of_shore = options
        .shore
        .as_ref()
        .and_then(|shore| check::contradicted_shore(&data, shore, &setting.ground));
    warnings.extend(of_shore.or_else(|| check.warning()));

    let mut band = Band::new(&heights, &data, &half_widths)?;
    if holds_all {
        band.enclose_all();
    }
    error.own_spread = band.own_spread;
    let mut spline = band.spline(options.hard_limits())?;
    if let Some(extent) = options.extent.filter(|&extent| extent != setting.domain) {
        spline = restricted(&spline, extent)?;
    }

    let crs = data.crs.clone().or(setting.ground.crs.clone());
    let survey = Survey {
        offsets,
        noise: Some(bed.noise()),
        is_exact: false,
        ground: Some(setting.ground),
        level: options.shore.as_ref().map(|shore| shore.level),
        rejected,
        error: Some(error),
    };
    let provenance = Provenance::Surveyed {
        data,
        survey: survey.into(),
    };
    Ok((
        Shape::new(spline, provenance)
            .with_graph(true)
            .with_crs(crs),
        check.note(),
    ))
}

/// Depths that are positive, or heights above the sea, would make a lake of nothing.
fn check_below(data: &Array, shore: &Shore) -> Result<()> {
    let above = data.crisps().filter(|point| point[2] > shore.level).count();
    if 2 * above > data.len() {
        let fault = fault!(
            "{above} of {} lie above the water's level, {}", counted(data.len(), "sounding"), Num(shore.level);
            "if they are depths, `load_survey depth=` makes them negative; if they are heights, give \
             the water's as `level=`"
        );
        return Err(fault.blame("shore"));
    }
    Ok(())
}

fn check_walls(shore: &Shore) -> Result<()> {
    for (index, wall) in shore.walls.iter().enumerate() {
        let (on_wall, _) = shore::parted(&shore.region, std::slice::from_ref(wall), 0.0);
        if on_wall.is_empty() {
            return Err(fault!("this wall lies nowhere on the shore"; "draw it along the part that is to be free").at_item(index).blame("walls"));
        }
    }
    Ok(())
}

fn rejections(data: &Array, rejected: &[usize]) -> Option<Fault> {
    let &first = rejected.first()?;
    Some(fault!(
        "set aside {} of {} as blunders; the first is item {first}, at {}",
        rejected.len(), counted(data.len(), "point"), point(&data.crisp(first));
        "`.rejected` lists them, and robust=false keeps them"
    ))
}

/// The largest of n errors is exceeded once in n + 1, so no higher coverage can be calibrated.
fn too_few(count: usize, coverage: f64) -> Option<Fault> {
    ((count as f64 + 1.0) * (1.0 - coverage) < 1.0 - 1e-9 && coverage < 1.0).then(|| {
        fault!(
            "{} are too few to calibrate a coverage of {}, so the band may hold less",
            counted(count, "point"), Num(coverage);
            "it takes {}", Num((coverage / (1.0 - coverage) - 1e-9).ceil())
        )
    })
}

/// The part over `extent`, on clamped knots.
fn restricted(spline: &Spline, extent: Rect) -> Result<Spline> {
    let mut net = spline.parts()[0].clone();
    for axis in 0..2 {
        let knots = refine::restricted(&net.bases[axis], extent[axis].ends());
        net = net.rebased(axis, Basis::new(3, knots)?)?;
    }
    Spline::from_parts(spline.layout(), vec![net])
}
