//! A surface from above: filled contours, and beside them the width of its band.

use super::scene::{ColourBar, Mark, Point, Scene, point};
use super::style::{INK, Look, Marker, Ramp, Stroke, WHITE};
use super::{Options, View, points, ticks};
use crate::base::Result;
use crate::base::number::extent;
use crate::fuzzy::Array;
use crate::fuzzy::definition::Side;
use crate::model::Shape;
use crate::survey::contour::{Corner, Level, outlines};
use crate::survey::ground::{self, Region};

const STEPS: usize = 14;

pub struct Map<'a> {
    surface: &'a Shape,
    mesh: Array,
    region: Option<Region>,
    /// The mesh points over covered ground, which alone set the colour scale.
    covered: Vec<usize>,
}

pub fn suits(shape: &Shape, options: &Options) -> bool {
    options.view == Some(View::Map) && shape.axes() == 2 && shape.layout().dim() == 3
}

pub fn panels(surface: &Shape, options: &Options) -> Result<Vec<Scene>> {
    let (map, mut heights, mut widths) = (Map::new(surface)?, Scene::default(), Scene::default());
    map.add_heights(&mut heights, options);
    if !surface.layout().kind.is_fuzzy() {
        return Ok(vec![heights]);
    }
    let width = |i: usize| {
        let [low, high] = extent(map.mesh.row(i).iter().skip(2).step_by(3).copied());
        high - low
    };
    let unit = options.axis_labels[2]
        .as_ref()
        .and_then(|name| Some(&name[name.rfind(" (")?..]));
    map.fill(
        &mut widths,
        format!("width of the band{}", unit.unwrap_or_default()),
        Ramp::Spread,
        None,
        &width,
    );
    Ok(vec![heights, widths])
}

impl<'a> Map<'a> {
    pub fn new(surface: &'a Shape) -> Result<Self> {
        let region = Region::covered(surface);
        let mesh = ground::mesh(surface, region.as_ref(), [200, 320])?;
        let covers = region.as_ref().map(Region::tester);
        let covered = (0..mesh.len())
            .filter(|&i| covers.as_ref().is_none_or(|covers| covers(&mesh.crisp(i))))
            .collect();
        Ok(Self {
            surface,
            mesh,
            region,
            covered,
        })
    }

    pub fn add_heights(&self, scene: &mut Scene, options: &Options) {
        self.fill(
            scene,
            options.axis_labels[2].clone().unwrap_or("z".into()),
            Ramp::Height,
            options.limits[2],
            &|i| self.mesh.crisp(i)[2],
        );
        if let Some(data) = self.surface.data().filter(|data| {
            options
                .data
                .unwrap_or(self.region.is_some() || data.len() <= 400)
        }) {
            let shown = |dot: &Point| {
                (0..2).all(|axis| {
                    scene.limits[axis].is_none_or(|[low, high]| (low..=high).contains(&dot[axis]))
                })
            };
            let dots: Vec<Point> = points::crisp(data).into_iter().filter(shown).collect();
            let count = dots.len();
            let marker = Look {
                index: None,
                label: None,
            }
            .marker(4 * count);
            scene.dots(
                dots,
                Marker {
                    radius: marker.radius.min(2.1) * if count > 3000 { 0.45 } else { 0.75 },
                    ..marker
                },
                Some("data".into()),
            );
        }
    }

    fn fill(
        &self,
        scene: &mut Scene,
        label: String,
        ramp: Ramp,
        range: Option<[f64; 2]>,
        value: &dyn Fn(usize) -> f64,
    ) {
        let mut values: Vec<f64> = if self.covered.is_empty() {
            (0..self.mesh.len()).map(value).collect()
        } else {
            self.covered.iter().map(|&i| value(i)).collect()
        };
        values.sort_by(f64::total_cmp);
        let bar = ColourBar {
            label,
            ramp,
            edges: ticks::steps(range.unwrap_or_else(|| without_spikes(&values)), STEPS),
        };
        let place = |i: usize| [self.mesh.crisp(i)[0], self.mesh.crisp(i)[1]];
        for step in 0..bar.edges.len() - 1 {
            let rings = outlines(
                self.mesh.len(),
                self.mesh.counts()[1],
                place,
                value,
                if step == 0 { f64::MIN } else { bar.edges[step] },
            );
            let rings = rings
                .iter()
                .map(|ring| {
                    ring.iter()
                        .map(|corner: &Corner| point(&corner.place))
                        .collect()
                })
                .collect();
            scene
                .marks
                .push(Mark::Areas(vec![rings], bar.step_colour(step), 1.0));
        }
        let meshed = [0, 1].map(|axis| extent((0..self.mesh.len()).map(|i| place(i)[axis])));
        let [x, y] =
            meshed.map(|[low, high]| [low - 0.02 * (high - low), high + 0.02 * (high - low)]);
        if let Some(region) = &self.region {
            // A clockwise frame, less the region, is the ground to leave blank.
            let frame = vec![
                [x[0], y[0], 0.0],
                [x[0], y[1], 0.0],
                [x[1], y[1], 0.0],
                [x[1], y[0], 0.0],
            ];
            let inside =
                |place: &[f64; 2]| [place[0].clamp(x[0], x[1]), place[1].clamp(y[0], y[1]), 0.0];
            let rings: Vec<Vec<Point>> = region
                .rings
                .iter()
                .map(|ring| ring.iter().chain(ring.first()).map(inside).collect())
                .collect();
            scene.marks.push(Mark::Areas(
                vec![rings.iter().cloned().chain([frame]).collect()],
                WHITE,
                1.0,
            ));
            rings.into_iter().for_each(|ring| {
                scene.line(ring, Stroke::solid(INK.mixed(WHITE, 0.35), 0.5), None)
            });
        }
        scene.label_ground(self.mesh.crs);
        scene.limits = [x, y, [0.0, 0.0]].map(|range| Some(range).filter(|[low, high]| low < high));
        scene.colour_bar = Some(bar);
    }
}

/// The range of ascending values, less any thin tail that would leave one colour for all the rest.
fn without_spikes(values: &[f64]) -> [f64; 2] {
    let (tail, last) = (values.len() / 100, values.len() - 1);
    let (low, high) = (values[tail], values[last - tail]);
    let end = |extreme: f64, bulk: f64| {
        if (extreme - bulk).abs() > (high - low) / 4.0 && low < high {
            bulk
        } else {
            extreme
        }
    };
    [end(values[0], low), end(values[last], high)]
}

/// The contour lines of one level: the crisp ones in full, the other tracks' thinner.
pub fn add_lines(scene: &mut Scene, level: &Level, look: &Look) {
    let look = Look {
        label: Some(format!("z = {}", crate::base::Num(level.height))),
        index: look.index,
    };
    for (track, lines) in level.tracks.iter().enumerate() {
        let label = if level.kind.track(track).side == Side::Core {
            look.main(None)
        } else {
            look.part(level.kind.track(track).name)
        };
        lines.iter().for_each(|line| {
            let stroke = look.stroke(level.kind, track);
            // Over a map's colours, only the dashes can tell levels apart.
            let colour = if scene.colour_bar.is_some() {
                INK
            } else {
                stroke.colour
            };
            scene.line(
                points::track(line, 0),
                Stroke { colour, ..stroke },
                label.clone(),
            )
        });
    }
}
