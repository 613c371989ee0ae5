//! A surface from above: filled contours, and beside them the width of its band.

use super::elevation::{Elevation, STEPS};
use super::options::{Options, View};
use super::scene::{ColourBar, Mark, Point, Scene};
use super::style::{Colour, INK, Look, Marker, Ramp, Stroke, Symbol, VERMILION, WHITE};
use super::{points, relief, ticks};
use crate::base::number::in_space;
use crate::base::{Interval, Num, Rect, Result};
use crate::fuzzy::Array;
use crate::fuzzy::definition::Side;
use crate::geo::{Crs, Place, Quantity, Region};
use crate::model::Shape;
use crate::survey::contour::Isolines;
use crate::survey::mesh::mesh;
use crate::survey::{ground, projection};

const LAND: Colour = Colour([243, 238, 224]);
const SHORE: Stroke = Stroke::solid(INK, 0.9);
const EDGE: Stroke = Stroke::solid(Colour([106, 106, 106]), 0.5);
/// The frame's margin, as a share of the map's side.
const MARGIN: f64 = 0.02;

/// The width and the height of the corner that a scale bar takes, as shares of that side.
const SCALE_BAR: [f64; 2] = [0.32, 0.1];

/// A narrower figure has no room for the band's panel.
const TWO_PANELS: f64 = 500.0;

pub struct Map<'a> {
    surface: &'a Shape,
    mesh: Array,
    ground: Option<Region>,
    /// The mesh points over the ground, which alone set the colour scale.
    covered: Vec<usize>,
}

pub fn suits(shape: &Shape, options: &Options) -> bool {
    options.view == Some(View::Map) && shape.axes() == 2 && shape.layout().dim() == 3
}

pub fn panels(surface: &Shape, options: &Options) -> Result<Vec<Scene>> {
    let map = Map::new(surface)?;
    let mut heights = Scene::default();
    map.add_heights(&mut heights, options);
    let is_narrow = options.size.is_some_and(|[width, _]| width < TWO_PANELS);
    if !surface.layout().kind.is_fuzzy() || is_narrow {
        return Ok(vec![heights]);
    }

    let mut widths = Scene::default();
    map.add_widths(&mut widths, options);
    Ok(vec![heights, widths])
}

impl<'a> Map<'a> {
    pub fn new(surface: &'a Shape) -> Result<Self> {
        let ground = ground::covered(surface);
        let mesh = mesh(surface, ground.as_ref(), 200..=480)?;

        let interior = ground.as_ref().map(Region::interior);
        let is_covered = |&i: &usize| {
            interior
                .as_ref()
                .is_none_or(|interior| interior.contains(mesh.place(i)))
        };
        let mut covered: Vec<usize> = (0..mesh.len()).filter(is_covered).collect();
        if covered.is_empty() {
            covered.extend(0..mesh.len());
        }

        Ok(Self {
            surface,
            mesh,
            ground,
            covered,
        })
    }

    pub fn add_heights(&self, scene: &mut Scene, options: &Options) {
        let elevation = Elevation::of(self.surface, options);
        let value = |i: usize| elevation.shown(self.mesh.crisp(i)[2]);
        let bar = elevation.colour_bar(self.range(&value), options);
        self.fill(scene, &bar, &value);

        let survey = self.surface.provenance.survey();
        if let Some((_, ground)) = survey.zip(self.ground.as_ref()) {
            relief::add_shading(scene, &self.mesh, &self.covered);
            let levels = relief::levels(&bar.edges, &elevation.levels(options));
            relief::add_contours(scene, &self.mesh, &value, levels, &ground.interior());
            scene.has_scale_bar = self.has_scale_bar();
        }
        self.frame(scene, bar);

        let Some(data) = self
            .surface
            .data()
            .filter(|data| data.quantity != Some(Quantity::Change))
        else {
            return;
        };
        if options
            .data
            .unwrap_or(self.ground.is_some() || data.len() <= 400)
        {
            add_data(scene, data);
            if let Some(survey) = survey.filter(|survey| !survey.rejected.is_empty()) {
                add_rejected(scene, &data.select(&survey.rejected));
            }
        }
    }

    fn add_widths(&self, scene: &mut Scene, options: &Options) {
        let width = |i: usize| {
            let heights = self.mesh.row(i).iter().skip(2).step_by(3);
            Interval::spanning(heights.copied()).width()
        };
        let bar = ColourBar {
            label: format!(
                "width of the band{}",
                Elevation::of(self.surface, options).unit(options)
            ),
            ramp: Ramp::Spread,
            edges: ticks::steps(self.range(&width).ends(), STEPS),
        };
        self.fill(scene, &bar, &width);
        self.frame(scene, bar);
    }

    fn range(&self, value: &dyn Fn(usize) -> f64) -> Interval {
        without_spikes(self.covered.iter().map(|&i| value(i)).collect())
    }

    fn fill(&self, scene: &mut Scene, bar: &ColourBar, value: &dyn Fn(usize) -> f64) {
        for step in 0..bar.edges.len() - 1 {
            let floor = if step == 0 { f64::MIN } else { bar.edges[step] };
            let area = relief::area(&relief::rings(&self.mesh, value, floor));
            scene
                .marks
                .push(Mark::Areas(vec![area], bar.step_colour(step), 1.0));
        }
    }

    /// Whether a scale bar in the lower right corner would hide any of the ground.
    fn is_under_scale_bar(&self, frame: Rect) -> bool {
        let [width, height] = SCALE_BAR.map(|share| share * frame.longer_side());
        let is_under = |[x, y]: Place| x > frame.x.high - width && y < frame.y.low + height;
        self.has_scale_bar() && self.covered.iter().any(|&i| is_under(self.mesh.place(i)))
    }

    fn has_scale_bar(&self) -> bool {
        let is_survey = self.surface.provenance.survey().is_some() && self.ground.is_some();
        is_survey && self.mesh.crs.as_ref().and_then(Crs::unit) == Some(1.0)
    }

    /// Covers all but the ground, and sets the axes around it.
    fn frame(&self, scene: &mut Scene, bar: ColourBar) {
        let meshed = self.mesh.footprint();
        let mut frame = Rect::from_fn(|axis| meshed[axis].padded(MARGIN * meshed[axis].width()));
        if self.is_under_scale_bar(frame) {
            frame.y.low -= SCALE_BAR[1] * frame.longer_side();
        }
        if let Some(ground) = &self.ground {
            let has_shore = self
                .surface
                .provenance
                .survey()
                .is_some_and(|survey| survey.level.is_some());
            let (outside, edge) = if has_shore {
                (LAND, SHORE)
            } else {
                (WHITE, EDGE)
            };
            cover_outside(scene, ground, frame, outside, edge);
        }

        let limits = |side: Interval| (side.width() > 0.0).then_some(side.ends());
        scene.limits = [limits(frame.x), limits(frame.y), None];
        scene.label_ground(self.mesh.crs.clone());
        scene.colour_bar = Some(bar);
    }
}

/// The crisp points that lie within the scene's limits.
fn within_limits(scene: &Scene, data: &Array) -> Vec<Point> {
    let is_shown = |dot: &Point| {
        let is_within = |axis: usize, [low, high]: [f64; 2]| (low..=high).contains(&dot[axis]);
        (0..2).all(|axis| scene.limits[axis].is_none_or(|limits| is_within(axis, limits)))
    };
    points::crisp(data).into_iter().filter(is_shown).collect()
}

fn add_rejected(scene: &mut Scene, rejected: &Array) {
    let marker = Marker {
        symbol: Symbol::Diamond,
        colour: VERMILION,
        radius: if rejected.len() > 500 { 0.9 } else { 2.2 },
        hollow: false,
    };
    scene.dots(
        within_limits(scene, rejected),
        marker,
        Some("rejected".into()),
    );
}

fn add_data(scene: &mut Scene, data: &Array) {
    let dots = within_limits(scene, data);
    let marker = Look::default().marker(4 * dots.len());
    let shrink = if dots.len() > 3000 { 0.4 } else { 0.75 };
    let radius = marker.radius.min(2.1) * shrink;
    scene.dots(dots, Marker { radius, ..marker }, Some("data".into()));
}

fn cover_outside(scene: &mut Scene, ground: &Region, frame: Rect, colour: Colour, edge: Stroke) {
    let Rect { x, y } = frame;
    let inside = |place: &Place| [x.clamp(place[0]), y.clamp(place[1]), 0.0];
    let closed = |ring: &Vec<Place>| ring.iter().chain(ring.first()).map(inside).collect();
    let rings: Vec<Vec<Point>> = ground.rings().iter().map(closed).collect();

    // A clockwise frame, less the ground.
    let mut blank = rings.clone();
    blank.push(vec![
        [x.low, y.low, 0.0],
        [x.low, y.high, 0.0],
        [x.high, y.high, 0.0],
        [x.high, y.low, 0.0],
    ]);
    scene.marks.push(Mark::Areas(vec![blank], colour, 1.0));

    for ring in rings {
        scene.line(ring, edge, None);
    }
}

/// A pale fill inside its outline, in the scene's own system.
pub fn add_region(scene: &mut Scene, region: &Region, look: &Look) -> Result<()> {
    let region = projection::aligned(region, scene.crs.clone(), &mut Vec::new())?;
    let closed = |ring: &Vec<Place>| {
        ring.iter()
            .chain(ring.first())
            .map(|place| in_space(place))
            .collect()
    };
    let rings: Vec<Vec<Point>> = region.rings().iter().map(closed).collect();

    if scene.colour_bar.is_none() {
        scene
            .marks
            .push(Mark::Areas(vec![rings.clone()], look.colour(), 0.15));
    }
    for ring in rings {
        scene.line(ring, look.outline_stroke(), look.label.clone());
    }
    Ok(())
}

/// The values' range, less any thin tail that would leave one colour for all the rest.
fn without_spikes(mut values: Vec<f64>) -> Interval {
    values.sort_by(f64::total_cmp);
    let tail = values.len() / 100;
    let last = values.len() - 1;
    let bulk = Interval::new(values[tail], values[last - tail]);

    let end = |extreme: f64, usual: f64| {
        let is_spike = bulk.width() > 0.0 && (extreme - usual).abs() > bulk.width() / 4.0;
        if is_spike { usual } else { extreme }
    };
    Interval::new(end(values[0], bulk.low), end(values[last], bulk.high))
}

/// The contour lines of one level: the crisp ones in full, the other tracks' thinner.
pub fn add_lines(scene: &mut Scene, level: &Isolines, look: &Look) {
    let look = Look {
        label: Some(format!("z = {}", Num(level.height))),
        ..look.clone()
    };

    for (track, lines) in level.tracks.iter().enumerate() {
        let label = match level.kind.track(track).side {
            Side::Core => look.main(None),
            _ => look.part(level.kind.track(track).name),
        };
        let mut stroke = look.stroke(level.kind, track);
        // Over a map's colours, only the dashes can tell levels apart.
        if scene.colour_bar.is_some() {
            stroke.colour = INK;
        }

        for line in lines {
            scene.line(points::track(line, 0), stroke, label.clone());
        }
    }
}
