//! A scene in three dimensions, z upward, drawn from back to front.

use super::flat::draw_marks;
use super::ink::{Align, Frame, Ink, Pixel, thinned};
use super::page::{AXIS, LABEL_SIZE, Page, TICK_SIZE};
use super::scene::{Figure, Mark, Point, Scene, Sheet};
use super::style::{Colour, FAINT, INK, Stroke};
use super::ticks::ticks;
use crate::base::number::extent;
use nalgebra::{Matrix3, Vector3};

const PANE: Colour = Colour([248, 248, 248]);
const SHELL_OPACITY: f64 = 0.23;
/// Lines are sorted among faces in pieces of this length, in a box whose longest side is 1.
const PIECE: f64 = 0.05;

struct Camera {
    ranges: [[f64; 2]; 3],
    /// The sides of the box; the longest is 1.
    sides: [f64; 3],
    /// Its rows point right, up and toward the viewer.
    rotation: Matrix3<f64>,
    zoom: f64,
    centre: Pixel,
}

/// True proportions where they show the shape; otherwise each axis gets a side that does.
pub fn box_sides(ranges: &[[f64; 2]; 3], equal: Option<bool>) -> [f64; 3] {
    let widths = ranges.map(|[low, high]| high - low);
    let ground = widths[0].max(widths[1]);
    let sides = match equal {
        Some(true) => widths,
        None if ground < 6.0 * widths[0].min(widths[1]) => [
            widths[0],
            widths[1],
            widths[2].clamp(0.42 * ground, 1.2 * ground),
        ],
        _ => [1.0, 1.0, 0.7],
    };
    sides.map(|side| side / extent(sides)[1])
}

impl Camera {
    fn view(&self, point: &Point) -> Vector3<f64> {
        let share = |axis: usize| {
            (point[axis] - self.ranges[axis][0]) / (self.ranges[axis][1] - self.ranges[axis][0])
                - 0.5
        };
        self.rotation * Vector3::from_fn(|axis, _| share(axis) * self.sides[axis])
    }

    fn flatten(&self, view: &Vector3<f64>) -> Pixel {
        [
            self.centre[0] + self.zoom * view.x,
            self.centre[1] - self.zoom * view.y,
        ]
    }

    fn pixel(&self, point: &Point) -> Pixel {
        self.flatten(&self.view(point))
    }

    fn corner(&self, ends: [usize; 3]) -> Point {
        [0, 1, 2].map(|axis| self.ranges[axis][ends[axis]])
    }
}

/// Draws within `outer`, and gives the frame that a colour bar may stand beside.
pub fn draw(page: &mut Page, scene: &Scene, outer: Frame, figure: &Figure) -> Frame {
    let ranges = scene.ranges();
    let ((sin_a, cos_a), (sin_e, cos_e)) = (
        figure.azimuth.to_radians().sin_cos(),
        figure.elevation.to_radians().sin_cos(),
    );
    let rotation = Matrix3::new(
        -sin_a,
        cos_a,
        0.0,
        -sin_e * cos_a,
        -sin_e * sin_a,
        cos_e,
        cos_e * cos_a,
        cos_e * sin_a,
        sin_e,
    );
    let sides = box_sides(&ranges, scene.equal);
    let reach = rotation.abs() * Vector3::from(sides);
    let label_width = |axis: usize| page.widest(&ticks(ranges[axis], 6));
    let (left, right) = (
        label_width(2).max(label_width(0)) + 32.0,
        label_width(0).max(label_width(1)) + 18.0,
    );
    let room = Frame {
        left: outer.left + left,
        right: outer.right - right,
        top: outer.top + 12.0,
        bottom: outer.bottom - 34.0,
    };
    let zoom = (room.width() / reach.x).min(room.height() / reach.y);
    let camera = Camera {
        ranges,
        sides,
        rotation,
        zoom,
        centre: room.centre(),
    };
    draw_box(page, scene, &camera);
    let has_faces = !page.terminal
        && scene
            .marks
            .iter()
            .any(|mark| matches!(mark, Mark::Sheet(_)));
    if has_faces {
        let mut layers = Vec::new();
        scene
            .marks
            .iter()
            .for_each(|mark| add_layers(&mut layers, mark, &camera));
        layers.sort_by(|a, b| a.0.total_cmp(&b.0));
        page.ink.extend(layers.into_iter().map(|(_, ink)| ink));
    } else {
        draw_marks(page, &scene.marks, &|point| camera.pixel(point));
    }
    let ([x, y], half) = (camera.centre, 0.36 * zoom * reach.y);
    Frame {
        left: room.left,
        right: x + zoom * reach.x / 2.0 + right,
        top: y - half,
        bottom: y + half,
    }
}

/// The three far walls with their grid, and the ticks along edges that the shape does not hide.
fn draw_box(page: &mut Page, scene: &Scene, camera: &Camera) {
    let far = [0, 1, 2].map(|axis| usize::from(camera.rotation[(2, axis)] < 0.0));
    let with = |mut point: Point, axis: usize, value: f64| {
        point[axis] = value;
        point
    };
    let length =
        |axis: usize| camera.zoom * camera.sides[axis] * camera.rotation.column(axis).xy().norm();
    let spacing = |axis: usize| {
        if axis == 2 {
            32.0
        } else {
            26.0 + page.widest(&ticks(camera.ranges[axis], 6)) * 0.8
        }
    };
    let all_ticks = [0, 1, 2].map(|axis| {
        ticks(
            camera.ranges[axis],
            ((length(axis) / spacing(axis)) as usize).min(7),
        )
    });
    for wall in (0..3).filter(|_| !page.terminal) {
        let (a, b, base) = ((wall + 1) % 3, (wall + 2) % 3, camera.corner(far));
        let at = |i: usize, j: usize| {
            camera.pixel(&with(
                with(base, a, camera.ranges[a][i]),
                b,
                camera.ranges[b][j],
            ))
        };
        let outline = vec![at(0, 0), at(1, 0), at(1, 1), at(0, 1), at(0, 0)];
        page.ink.extend([
            Ink::Face(outline.clone(), PANE, 1.0),
            Ink::Line(outline, Stroke::solid(Colour([200; 3]), 0.7)),
        ]);
        for (along, across) in [(a, b), (b, a)] {
            let line = |tick: f64| {
                camera.ranges[across]
                    .map(|end| camera.pixel(&with(with(base, along, tick), across, end)))
                    .to_vec()
            };
            page.ink.extend(
                all_ticks[along]
                    .iter()
                    .map(|(tick, _)| Ink::Line(line(*tick), Stroke::solid(FAINT, 0.6))),
            );
        }
    }
    let left_edge = [0, 1].map(|axis| usize::from(camera.rotation[(0, axis)] < 0.0));
    let edges = [
        [0, 1 - far[1], far[2]],
        [1 - far[0], 0, far[2]],
        [left_edge[0], left_edge[1], 0],
    ];
    for axis in (0..3).filter(|&axis| length(axis) > 20.0) {
        let at = |value: f64| camera.pixel(&with(camera.corner(edges[axis]), axis, value));
        let [start, end] = camera.ranges[axis].map(at);
        let middle = [start[0].midpoint(end[0]), start[1].midpoint(end[1])];
        let normal = [
            (end[1] - start[1]) / length(axis),
            (start[0] - end[0]) / length(axis),
        ];
        let side = ((middle[0] - camera.centre[0]) * normal[0]
            + (middle[1] - camera.centre[1]) * normal[1])
            .signum();
        let out = |from: Pixel, distance: f64| {
            [
                from[0] + side * normal[0] * distance,
                from[1] + side * normal[1] * distance,
            ]
        };
        // How far a label of this width reaches in the outward direction.
        let half_reach = |width: f64| normal[0].abs() * width / 2.0 + normal[1].abs() * 6.0;
        page.ink.push(Ink::Line(vec![start, end], AXIS));
        // At the near corner, the labels of x and y would run into each other.
        let corner = at(camera.ranges[axis][1 - far[axis]]);
        let is_clear =
            |tick: f64| axis != 1 || (at(tick)[0] - corner[0]).hypot(at(tick)[1] - corner[1]) > 8.0;
        for (tick, label) in all_ticks[axis].iter().filter(|(tick, _)| is_clear(*tick)) {
            page.ink
                .push(Ink::Line(vec![at(*tick), out(at(*tick), 4.0)], AXIS));
            page.text(
                label,
                out(
                    at(*tick),
                    8.0 + half_reach(page.text_width(label, TICK_SIZE)),
                ),
                TICK_SIZE,
                Align::Middle,
            );
        }
        let (name, beyond) = (
            &scene.axis_labels[axis],
            14.0 + 2.0 * half_reach(page.widest(&all_ticks[axis])),
        );
        match axis {
            2 => page.side_label(
                name,
                out(middle, beyond + 6.0)[0],
                extent([start[1], end[1]]),
            ),
            _ => page.text(
                name,
                out(
                    middle,
                    beyond + half_reach(page.text_width(name, LABEL_SIZE)),
                ),
                LABEL_SIZE,
                Align::Middle,
            ),
        }
    }
}

/// Each piece of the mark with its nearness to the viewer. Lines and dots are brought forward a
/// little, so that those on a surface show.
fn add_layers(layers: &mut Vec<(f64, Ink)>, mark: &Mark, camera: &Camera) {
    match mark {
        Mark::Sheet(sheet) => add_faces(layers, sheet, camera),
        Mark::Line(points, stroke) => {
            let views: Vec<Vector3<f64>> = points.iter().map(|point| camera.view(point)).collect();
            let (mut piece, mut run) = (Vec::from_iter(views.first().copied()), 0.0);
            for (index, pair) in views.windows(2).enumerate() {
                let length = (pair[1] - pair[0]).norm();
                let parts = (length / PIECE).ceil().max(1.0) as usize;
                for part in 1..=parts {
                    piece.push(pair[0].lerp(&pair[1], part as f64 / parts as f64));
                    run += length / parts as f64;
                    if run >= PIECE / 2.0 || index + 2 == views.len() {
                        let nearest = extent(piece.iter().map(|view| view.z))[1];
                        layers.push((
                            nearest + PIECE,
                            Ink::Line(
                                piece.iter().map(|view| camera.flatten(view)).collect(),
                                *stroke,
                            ),
                        ));
                        piece.drain(..piece.len() - 1);
                        run = 0.0;
                    }
                }
            }
        }
        Mark::Dots(points, marker) => {
            let mut slabs = std::collections::BTreeMap::<i32, Vec<Pixel>>::new();
            for view in points
                .iter()
                .step_by(points.len().div_ceil(20_000).max(1))
                .map(|point| camera.view(point))
            {
                slabs
                    .entry((view.z * 100.0).ceil() as i32)
                    .or_default()
                    .push(camera.flatten(&view));
            }
            layers.extend(slabs.into_iter().map(|(slab, dots)| {
                (
                    f64::from(slab) / 100.0 + 1.6 * PIECE,
                    Ink::Dots(thinned(dots), *marker),
                )
            }));
        }
        Mark::Areas(..) => {}
    }
}

fn add_faces(layers: &mut Vec<(f64, Ink)>, sheet: &Sheet, camera: &Camera) {
    let (columns, rows) = (sheet.columns, sheet.points.len() / sheet.columns);
    let light = Vector3::new(-0.45, 0.65, 0.61);
    for (i, j) in (0..rows - 1).flat_map(|i| (0..columns - 1).map(move |j| (i, j))) {
        let corners = [
            i * columns + j,
            (i + 1) * columns + j,
            (i + 1) * columns + j + 1,
            i * columns + j + 1,
        ];
        // For the side from each corner to the next: its row or column, and the last of those.
        let sides = [(j, columns), (i + 1, rows), (j + 1, columns), (i, rows)];
        let face = |points: &[Point]| {
            let views = corners.map(|corner| camera.view(&points[corner]));
            let normal = (views[2] - views[0])
                .cross(&(views[3] - views[1]))
                .try_normalize(0.0)
                .unwrap_or(Vector3::z());
            (
                views,
                views.iter().sum::<Vector3<f64>>() / 4.0,
                normal * normal.z.signum(),
            )
        };
        let mut add = |views: [Vector3<f64>; 4],
                       nearness: f64,
                       colour: Colour,
                       opacity: f64,
                       edge: &dyn Fn(usize, usize) -> Option<Stroke>| {
            let pixels = views.map(|view| camera.flatten(&view));
            // A face with a ridge along its diagonal, as E(x, y) has, is no flat outline.
            let halves = [1, 3].map(|k| (views[k] - views[0]).cross(&(views[2] - views[0])).z);
            let folds = halves[0] * halves[1] > 0.0;
            let outlines = if folds {
                [1, 3].map(|k| vec![pixels[0], pixels[k], pixels[2]]).into()
            } else {
                vec![pixels.to_vec()]
            };
            layers.extend(
                outlines
                    .into_iter()
                    .map(|outline| (nearness, Ink::Face(outline, colour, opacity))),
            );
            let edges = sides
                .iter()
                .enumerate()
                .filter_map(|(k, &(index, count))| Some((k, edge(index, count)?)));
            layers.extend(edges.map(|(k, stroke)| {
                (
                    nearness,
                    Ink::Line(vec![pixels[k], pixels[(k + 1) % 4]], stroke),
                )
            }));
        };
        let (views, centre, normal) = face(&sheet.points);
        let colour = corners.map(|corner| sheet.colours[corner % sheet.colours.len()]);
        let colour = colour[0]
            .mixed(colour[2], 0.5)
            .mixed(colour[1].mixed(colour[3], 0.5), 0.5);
        // Colours that stand for values are shaded less, so that they can still be read.
        let shade =
            (1.0 - normal.dot(&light).max(0.0)) * if sheet.colours.len() > 1 { 0.22 } else { 0.55 };
        let colour = colour.mixed(INK, shade);
        add(
            views,
            centre.z,
            colour,
            sheet.opacity,
            &|index, count| match index {
                _ if index == 0 || index + 1 == count => {
                    Some(Stroke::solid(colour.mixed(INK, 0.8), 1.0))
                }
                _ => (index % sheet.iso_step == 0)
                    .then(|| Stroke::solid(colour.mixed(INK, 0.4), 0.6)),
            },
        );
        // A shell nearer to its surface than a face is wide would otherwise alternate with it like scales.
        let size = (views[2] - views[0])
            .norm()
            .max((views[3] - views[1]).norm());
        for (points, colour) in &sheet.shells {
            let (views, own_centre, _) = face(points);
            let nearness = own_centre.z + size * (own_centre - centre).dot(&normal).signum();
            let opacity = SHELL_OPACITY * if sheet.shells.len() > 2 { 0.6 } else { 1.0 };
            add(views, nearness, *colour, opacity, &|index, count| {
                (index == 0 || index + 1 == count).then(|| Stroke::solid(*colour, 0.9))
            });
        }
    }
}
