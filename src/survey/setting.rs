//! Where a survey lies: its ground, its domain, and how finely that is divided.

use super::cells;
use super::channel::Channel;
use super::frame::UnitBox;
use super::ground;
use super::nodes;
use super::options::Options;
use super::strays::Core;
use crate::base::number::{median, point};
use crate::base::parallel::InParallel;
use crate::base::words::counted;
use crate::base::{Rect, Result, Warnings, fail, fault};
use crate::fuzzy::Array;
use crate::geo::neighbours::Tree;
use crate::geo::{Place, Region};
use crate::spline::Basis;

/// The domain reaches this share of its side beyond the data.
const MARGIN: f64 = 0.05;
/// The spline has about so many spans for each point, within these bounds. A shore
/// needs more of them to show its shape.
const SPANS_A_POINT: f64 = 16.0;
const FEWEST_SPANS: f64 = 4096.0;
const FEWEST_WITH_SHORE: f64 = 20_000.0;
const MOST_SPANS: f64 = 400_000.0;
/// Points close together on far sections need two spans a step, up to so many each.
const MOST_SPANS_A_POINT: f64 = 150.0;
/// A river leaves most of its box dry, where spans cost no kriging.
const MOST_IN_BOX: f64 = 600_000.0;
/// Soundings are averaged in cells as large as the spans, or in larger ones if there
/// would be more sites than this.
const MOST_SITES: usize = 50_000;
/// A very large survey is allowed a site for so many pings.
const PINGS_A_SITE: usize = 40;
/// A small survey that leaves most of its box empty can afford smaller cells.
const SMALL_SURVEY: usize = 20_000;
const FEW_SITES: usize = 3000;
const GROUND_SAMPLE: usize = 1000;

pub struct Setting {
    pub ground: Region,
    /// A fair sample of it.
    pub sample: Vec<Place>,
    /// Whether each point counts; empty if all do.
    in_water: Vec<bool>,
    /// Around the ground, with the margin.
    pub bounds: Rect,
    /// That, and all the points, and the extent that was asked for.
    pub domain: Rect,
    pub frame: UnitBox,
    /// The side of the cells in which soundings are averaged, scaled.
    pub cell: f64,
    spans: [usize; 2],
}

fn with_margin(rect: Rect) -> Rect {
    Rect::from_fn(|axis| rect[axis].padded(MARGIN * rect[axis].width()))
}

fn joined(a: Rect, b: Rect) -> Rect {
    Rect::from_fn(|axis| a[axis].including(b[axis].low).including(b[axis].high))
}

impl Setting {
    pub fn new(points: &Array, options: &Options, warnings: &mut Warnings) -> Result<Self> {
        let (ground, in_water) = match &options.shore {
            Some(shore) => {
                water(points, &shore.region, warnings).map_err(|fault| fault.blame("shore"))?
            }
            None => match (&options.within, &options.along) {
                (Some(within), _) => (
                    near_points(within, points).map_err(|fault| fault.blame("within"))?,
                    Vec::new(),
                ),
                (_, Some(line)) => {
                    let places = (0..points.len())
                        .step_by(points.len().div_ceil(MOST_SITES))
                        .map(|i| points.place(i));
                    let strip = Channel::new(line)
                        .and_then(|channel| channel.ground(places, points.crs.clone()));
                    (strip.map_err(|fault| fault.blame("along"))?, Vec::new())
                }
                _ => (covered(points, warnings)?, Vec::new()),
            },
        };

        let bounds = with_margin(ground.bounds());
        let counted = (0..points.len())
            .filter(|&i| in_water.get(i) != Some(&false) || options.coverage == 1.0);
        let domain = joined(
            bounds,
            with_margin(Rect::around(counted.map(|i| points.place(i)))),
        );
        if domain.longer_side() > 1e150 {
            fail!("these points lie too far apart to compute with"; "scale them down");
        }

        let frame = UnitBox::new(
            bounds,
            points.crs.is_some()
                || options.shore.is_some()
                || options.within.is_some()
                || options.along.is_some(),
        );
        let sides = [0, 1].map(|axis| bounds[axis].width() / frame.units[axis]);
        let fewest = if options.shore.is_some() {
            FEWEST_WITH_SHORE
        } else {
            FEWEST_SPANS
        };
        let wanted = SPANS_A_POINT
            * points.len() as f64
            * if options.is_exact() {
                SPANS_A_POINT
            } else {
                1.0
            };
        let box_over_ground = (bounds.x.width() * bounds.y.width() / ground.area()).max(1.0);
        let by_steps = ground.area() * (2.0 / usual_step(points, frame)).powi(2)
            / (frame.units[0] * frame.units[1]);
        let on_ground = wanted
            .max(by_steps.min(MOST_SPANS_A_POINT * points.len() as f64))
            .clamp(fewest, MOST_SPANS / 2.0);
        let count = (on_ground * box_over_ground)
            .min(MOST_SPANS.max(MOST_IN_BOX.min(on_ground * box_over_ground / 2.0)));
        let finest = (sides[0] * sides[1] / count)
            .sqrt()
            .max(sides[0].max(sides[1]) / count.sqrt() / 8.0);

        // Kriging reaches only so many cells, so a long smoothing needs large ones.
        let least = options
            .smoothing
            .map_or(0.0, |distance| distance / frame.units[0] / 4.0)
            .min(0.25);
        let cell_for = |most: usize, side: f64| {
            side * cells::growth(points, bounds, frame.units.map(|unit| side * unit), most)
        };
        let mut cell = cell_for(
            MOST_SITES
                .max(points.len() / PINGS_A_SITE)
                .min(MOST_SPANS as usize / 2),
            finest,
        );
        if points.len() <= SMALL_SURVEY {
            cell = cell.min(cell_for(FEW_SITES, finest / 4.0));
        }
        let cell = cell.max(least);
        let span = finest.max(0.7 * cell);

        Ok(Self {
            sample: ground::sample(&ground, GROUND_SAMPLE),
            ground,
            in_water,
            bounds,
            domain: options
                .extent
                .map_or(domain, |extent| joined(domain, extent)),
            frame,
            cell,
            spans: options
                .cells
                .unwrap_or(sides.map(|side| (side / span).ceil().max(4.0) as usize)),
        })
    }

    pub fn counts(&self, index: usize) -> bool {
        self.in_water.get(index) != Some(&false)
    }

    pub fn bases(&self) -> Result<Vec<Basis>> {
        (0..2)
            .map(|axis| nodes::basis(self.bounds[axis], self.spans[axis], self.domain[axis]))
            .collect()
    }

    /// The longer side of a span, scaled.
    pub fn span(&self) -> f64 {
        let along = |axis: usize| {
            self.bounds[axis].width() / self.frame.units[axis] / self.spans[axis] as f64
        };
        along(0).max(along(1))
    }
}

/// The median scaled distance from a point to the nearest other. 0 for very many points.
fn usual_step(points: &Array, frame: UnitBox) -> f64 {
    if points.len() > SMALL_SURVEY {
        return 0.0;
    }
    let places: Vec<Place> = (0..points.len())
        .map(|i| frame.scaled(points.place(i)))
        .collect();
    let tree = Tree::new(places.iter().copied());
    median(
        &mut places
            .iter()
            .step_by(places.len().div_ceil(GROUND_SAMPLE))
            .map(|&place| tree.reach(place, 2))
            .collect::<Vec<f64>>(),
    )
}

fn near_points(within: &Region, points: &Array) -> Result<Region> {
    let bounds = with_margin(within.bounds());
    if !(0..points.len()).any(|i| bounds.contains(points.place(i))) {
        fail!("no point lies in this region"; "the first is at {}; `crs=` names a file's system", point(&points.place(0)));
    }
    Ok(within.clone())
}

fn covered(points: &Array, warnings: &mut Warnings) -> Result<Region> {
    let core = Core::of(points);
    let mut strays = (0..points.len()).filter(|&i| !core.contains(points.place(i)));
    if let Some(first) = strays.next() {
        warnings.push(fault!(
            "found {} far from the rest; the first is item {first}, at {}",
            counted(1 + strays.count(), "stray point"), point(&points.place(first));
            "they count for nothing in the main surface, its maps or its volume, but samples stretch \
             out to them; a slice such as S[6:] or a comprehension drops them"
        ));
    }

    let ground = ground::enclosed(points, core).filter(|ground| {
        let bounds = ground.bounds();
        ground.area() > 1e-9 * bounds.x.width() * bounds.y.width()
    });
    ground.ok_or_else(|| {
        fault!(
            "the points lie on one line in x and y, so they do not determine a surface";
            "for a profile, use `fit` with params=\"x\""
        )
    })
}

/// The polygons of the shore that hold soundings, and which soundings those hold.
fn water(points: &Array, shore: &Region, warnings: &mut Warnings) -> Result<(Region, Vec<bool>)> {
    let interior = shore.interior();
    // Rounding may put a section that lies along a wall just behind it.
    let slack = 1e-6 * shore.bounds().longer_side();
    let nudges = [
        [0.0, 0.0],
        [slack, 0.0],
        [-slack, 0.0],
        [0.0, slack],
        [0.0, -slack],
    ];
    let is_wet = |[x, y]: Place| {
        nudges
            .iter()
            .any(|[dx, dy]| interior.contains([x + dx, y + dy]))
    };
    let in_water: Vec<bool> = (0..points.len()).map_in_parallel(|i| is_wet(points.place(i)));
    let wet = (0..points.len()).filter(|&i| in_water[i]);
    let ground = shore.holding(wet.map(|i| points.place(i)));

    let on_land = in_water.iter().filter(|&&is| !is).count();
    if on_land == points.len() {
        let bounds = shore.bounds();
        fail!(
            "no sounding lies within the shore";
            "the first sounding is at {}, and the shore lies around {}; `crs=` names a file's system",
            point(&points.place(0)), point(&[bounds.x.middle(), bounds.y.middle()])
        );
    }
    if let Some(first) = in_water.iter().position(|&is| !is) {
        warnings.push(fault!(
            "left out {} on land; the first is item {first}, at {}",
            counted(on_land, "sounding"), point(&points.place(first));
            "the shoreline may be from a time of lower water, or the positions may be off"
        ));
    }
    Ok((ground, in_water))
}
