//! A surface from above: filled contours, and beside them the width of its band.

use super::scene::{ColourBar, Mark, Point, Scene, point};
use super::style::{INK, Look, Marker, Ramp, Stroke, WHITE};
use super::{Options, View, points, ticks};
use crate::base::{Interval, Num, Rect, Result};
use crate::fuzzy::Array;
use crate::fuzzy::definition::Side;
use crate::geo::{Place, Region};
use crate::model::Shape;
use crate::survey::contour::{Corner, Level, outlines};
use crate::survey::mesh::mesh;
use crate::survey::{ground, projection};

const STEPS: usize = 14;
/// The frame's margin, as a share of the map's side.
const MARGIN: f64 = 0.02;

pub struct Map<'a> {
    surface: &'a Shape,
    mesh: Array,
    ground: Option<Region>,
    /// The mesh points over the ground, which alone set the colour scale.
    covered: Vec<usize>,
}

/// What the colours of a map show.
struct Quantity<'a> {
    label: String,
    ramp: Ramp,
    range: Option<[f64; 2]>,
    at_mesh_point: &'a dyn Fn(usize) -> f64,
}

pub fn suits(shape: &Shape, options: &Options) -> bool {
    options.view == Some(View::Map) && shape.axes() == 2 && shape.layout().dim() == 3
}

pub fn panels(surface: &Shape, options: &Options) -> Result<Vec<Scene>> {
    let map = Map::new(surface)?;
    let mut heights = Scene::default();
    map.add_heights(&mut heights, options);
    if !surface.layout().kind.is_fuzzy() {
        return Ok(vec![heights]);
    }

    let mut widths = Scene::default();
    map.add_widths(&mut widths, options);
    Ok(vec![heights, widths])
}

impl<'a> Map<'a> {
    pub fn new(surface: &'a Shape) -> Result<Self> {
        let ground = ground::covered(surface);
        let mesh = mesh(surface, ground.as_ref(), 200..=320)?;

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
        let heights = Quantity {
            label: options.axis_labels[2].clone().unwrap_or("z".into()),
            ramp: Ramp::Height,
            range: options.limits[2],
            at_mesh_point: &|i| self.mesh.crisp(i)[2],
        };
        self.fill(scene, heights);

        if let Some(data) = self.surface.data() {
            let is_usual = self.ground.is_some() || data.len() <= 400;
            if options.data.unwrap_or(is_usual) {
                add_data(scene, data);
            }
        }
    }

    fn add_widths(&self, scene: &mut Scene, options: &Options) {
        let unit = options.axis_labels[2]
            .as_ref()
            .and_then(|name| Some(&name[name.rfind(" (")?..]));
        let width = |i: usize| {
            let heights = self.mesh.row(i).iter().skip(2).step_by(3);
            Interval::spanning(heights.copied()).width()
        };

        let widths = Quantity {
            label: format!("width of the band{}", unit.unwrap_or_default()),
            ramp: Ramp::Spread,
            range: None,
            at_mesh_point: &width,
        };
        self.fill(scene, widths);
    }

    fn fill(&self, scene: &mut Scene, quantity: Quantity<'_>) {
        let value = quantity.at_mesh_point;
        let range = quantity.range.unwrap_or_else(|| {
            without_spikes(self.covered.iter().map(|&i| value(i)).collect()).ends()
        });
        let bar = ColourBar {
            label: quantity.label,
            ramp: quantity.ramp,
            edges: ticks::steps(range, STEPS),
        };

        let columns = self.mesh.counts()[1];
        let place = |i: usize| self.mesh.place(i);
        let corners = |ring: &Vec<Corner>| ring.iter().map(|corner| point(&corner.place)).collect();
        for step in 0..bar.edges.len() - 1 {
            let floor = if step == 0 { f64::MIN } else { bar.edges[step] };
            let rings = outlines(self.mesh.len(), columns, place, value, floor);
            let area = rings.iter().map(corners).collect();
            let mark = Mark::Areas(vec![area], bar.step_colour(step), 1.0);
            scene.marks.push(mark);
        }

        let meshed = self.mesh.footprint();
        let frame = Rect::from_fn(|axis| meshed[axis].padded(MARGIN * meshed[axis].width()));
        if let Some(ground) = &self.ground {
            blank_outside(scene, ground, frame);
        }

        let limits = |side: Interval| (side.width() > 0.0).then_some(side.ends());
        scene.limits = [limits(frame.x), limits(frame.y), None];
        scene.label_ground(self.mesh.crs);
        scene.colour_bar = Some(bar);
    }
}

fn add_data(scene: &mut Scene, data: &Array) {
    let is_shown = |dot: &Point| {
        let is_within = |axis: usize, [low, high]: [f64; 2]| (low..=high).contains(&dot[axis]);
        (0..2).all(|axis| scene.limits[axis].is_none_or(|limits| is_within(axis, limits)))
    };
    let dots: Vec<Point> = points::crisp(data).into_iter().filter(is_shown).collect();

    let look = Look {
        index: None,
        label: None,
    };
    let marker = look.marker(4 * dots.len());
    let shrink = if dots.len() > 3000 { 0.45 } else { 0.75 };
    let radius = marker.radius.min(2.1) * shrink;
    scene.dots(dots, Marker { radius, ..marker }, Some("data".into()));
}

fn blank_outside(scene: &mut Scene, ground: &Region, frame: Rect) {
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
    scene.marks.push(Mark::Areas(vec![blank], WHITE, 1.0));

    for ring in rings {
        scene.line(ring, Stroke::solid(INK.mixed(WHITE, 0.35), 0.5), None);
    }
}

/// A pale fill inside its outline, in the scene's own system.
pub fn add_region(scene: &mut Scene, region: &Region, look: &Look) -> Result<()> {
    let region = projection::aligned(region, scene.crs, &mut Vec::new())?;
    let closed = |ring: &Vec<Place>| {
        ring.iter()
            .chain(ring.first())
            .map(|place| point(place))
            .collect()
    };
    let rings: Vec<Vec<Point>> = region.rings().iter().map(closed).collect();

    if scene.colour_bar.is_none() {
        scene
            .marks
            .push(Mark::Areas(vec![rings.clone()], look.colour(), 0.15));
    }
    for ring in rings {
        scene.line(ring, Stroke::solid(look.colour(), 1.2), look.label.clone());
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
pub fn add_lines(scene: &mut Scene, level: &Level, look: &Look) {
    let look = Look {
        label: Some(format!("z = {}", Num(level.height))),
        index: look.index,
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
