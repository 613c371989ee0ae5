//! The volume and the map area where a surface lies below a level, or above it.

use super::interval::{Margins, margins};
use super::mesh::{above_level, mesh};
use super::prisms::{Depths, Sums, Vertex};
use super::{ground, precision, trim};
use crate::base::parallel::InParallel;
use crate::base::{Fault, Interval, Num, Result, Warnings, fail, fault, work};
use crate::fuzzy::{Array, Item, Kind, Layout};
use crate::geo::network::Face;
use crate::geo::{Crs, Place, Region};
use crate::model::Shape;
use crate::model::height::Heights;
use crate::model::quadrature::Care;
use crate::model::survey::VolumeError;

/// A share of the map area this small may be covered twice without counting as a fold.
const FOLD: f64 = 1e-3;

/// The side of the level on which the surface is measured.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Below,
    Above,
}

#[derive(Clone, Copy)]
pub enum Reference<'a> {
    Flat(f64),
    /// Another survey of the same ground, or a design.
    Surface(&'a Shape),
}

pub struct Request<'a> {
    pub levels: Vec<Reference<'a>>,
    pub side: Side,
    pub within: Option<Region>,
    /// Without one, a measure runs from the least to the greatest of the tracks.
    pub coverage: Option<f64>,
    pub care: Care,
}

pub struct Measures {
    pub volume: Item,
    pub area: Item,
}

impl Measures {
    fn rounded(self, [of_volume, of_area]: [f64; 2]) -> Self {
        Self {
            volume: precision::rounded(self.volume, of_volume),
            area: precision::rounded(self.area, of_area),
        }
    }
}

/// A surface's mesh over the region to measure in.
struct Gauge<'a> {
    surface: &'a Shape,
    request: &'a Request<'a>,
    region: Option<Region>,
    mesh: Array,
    /// The triangles of the mesh, unless it is a grid.
    faces: Option<&'a [Face]>,
    /// Far from the origin, as in UTM, areas would lose their digits. So places are
    /// measured from here.
    origin: Place,
}

/// Those of each level.
pub fn measure(
    surface: &Shape,
    request: &Request<'_>,
    warnings: &mut Warnings,
) -> Result<Vec<Measures>> {
    let region = region(surface, request, warnings)?;
    let least_faces = if request.care == Care::Full { 500 } else { 48 };
    let are_flat = request
        .levels
        .iter()
        .all(|level| matches!(level, Reference::Flat(_)));
    let triangles = surface
        .form
        .triangles()
        .filter(|_| are_flat && request.coverage.is_none());
    let mesh = match triangles {
        Some(triangles) => triangles.vertices.clone().with_crs(surface.crs.clone()),
        None => mesh(surface, region.as_ref(), least_faces..=2000)?,
    };

    // Triangles end at their own edge, which needs no cutting, and on a grid they must.
    let region = match (region, surface.form.triangles()) {
        (Some(_), Some(_))
            if triangles.is_some() && request.within.is_none() && trim::is_whole(surface) =>
        {
            None
        }
        (Some(within), Some(_))
            if request.within.is_some() && !(triangles.is_some() && trim::is_whole(surface)) =>
        {
            ground::covered(surface).map(|ground| ground.intersection(&within))
        }
        (region, _) => region,
    };
    if looks_like_degrees(&mesh) {
        warnings.push(fault!(
            "x and y look like degrees, which gives a volume or an area no unit";
            "`project` the points to metres first"
        ));
    }

    let gauge = Gauge {
        surface,
        request,
        region,
        faces: triangles.map(|triangles| triangles.network.faces()),
        origin: mesh.place(0),
        mesh,
    };
    request
        .levels
        .iter()
        .map(|&level| gauge.measure(level, warnings))
        .collect()
}

/// The one that was asked for, or else the ground that both surfaces cover.
fn region(
    surface: &Shape,
    request: &Request<'_>,
    warnings: &mut Warnings,
) -> Result<Option<Region>> {
    let other = match request.levels[..] {
        [Reference::Surface(other)] => Some(other),
        _ => None,
    };
    Crs::joined(
        surface.crs.clone(),
        other.and_then(|other| other.crs.clone()),
    )
    .map_err(|fault| fault.blame("level"))?;
    let footprint = |shape: &Shape| -> Result<Region> {
        Ok(Region::rectangle(mesh(shape, None, 16..=16)?.footprint()))
    };
    if let Some(within) = &request.within {
        // A level goes on beyond its edge, where nothing must be counted.
        let reach = |other: &Shape| {
            other
                .form
                .triangles()
                .and(ground::covered(other))
                .map_or_else(|| footprint(other), Ok)
        };
        let reach = other.filter(|other| other.graph).map(reach).transpose()?;
        return Ok(Some(
            reach.map_or(within.clone(), |reach| reach.intersection(within)),
        ));
    }

    let own = ground::covered(surface);
    let Some(other) = other else { return Ok(own) };
    let own = own.map_or_else(|| footprint(surface), Ok)?;
    let other = ground::covered(other).map_or_else(|| footprint(other), Ok)?;

    let common = own.intersection(&other);
    let share = common.area() / own.area().min(other.area());
    if share == 0.0 || share.is_nan() {
        return Err(fault!("the two surfaces have no ground in common").blame("level"));
    }
    if share < 0.9 {
        let fault = fault!(
            "the surfaces share only {}% of the smaller one's ground; the rest is not counted",
            percent(share)
        );
        warnings.push(fault.blame("level"));
    }
    Ok(Some(common))
}

fn percent(share: f64) -> Num {
    Num((1000.0 * share).floor() / 10.0)
}

impl Gauge<'_> {
    fn measure(&self, level: Reference<'_>, warnings: &mut Warnings) -> Result<Measures> {
        work::proceed()?;
        let (kind, tracks) = self.depths(level)?;
        let shifted = |ring: Vec<Place>| ring.iter().map(|place| self.shifted(place)).collect();
        let rings: Option<Vec<Vec<Place>>> = self
            .region
            .as_ref()
            .map(|region| region.rings().into_iter().map(shifted).collect());
        let mut sums: Vec<Sums> = tracks.map_in_parallel(|depths| match self.faces {
            Some(faces) => depths.sums_over(&mut faces.to_vec(), rings.as_deref()),
            None => depths.sums(rings.as_deref()),
        });

        let core = sums[kind.core().left];
        let ground = Interval::spanning([core.ground_up, core.ground_down]);
        if ground.low > FOLD * ground.high {
            fail!(
                "the surface folds over itself, so it has no single height to measure from";
                "`surface_area` gives the area of a surface itself, and `enclosed` the volume inside it";
                "`split` it into pieces that do not overhang"
            );
        }
        if let Some(within) = &self.request.within {
            check_overlap(ground.high / within.area(), warnings)?;
        }

        // A mesh is right to some five digits. Where no better sums can be had, the rest go.
        let mut steps = [0.0; 2];
        if self.request.care == Care::Full && self.faces.is_none() {
            match level {
                Reference::Flat(level) if self.can_be_exact() => {
                    sums = precision::exact(self.surface, level, self.request.side == Side::Above)?;
                }
                _ => steps = precision::steps(&tracks[kind.core().left], core, rings.as_deref()),
            }
        }

        let of_tracks = |pick: fn(&Sums) -> f64| {
            let values: Vec<f64> = sums.iter().map(|sums| pick(sums).max(0.0)).collect();
            Item::enclosing(kind, &values)
        };
        let measures = Measures {
            volume: of_tracks(|sums| sums.volume),
            area: of_tracks(|sums| sums.area),
        };
        let Some(coverage) = self.request.coverage else {
            return Ok(measures.rounded(steps));
        };

        let margins = self
            .margins(&tracks[kind.core().left], level, coverage)
            .map_err(|fault| fault.blame("coverage"))?;
        let around = |number: Item, margin: f64, most: f64| {
            let crisp = number.crisp()[0];
            Item::enclosing(
                Kind::TYPE1,
                &[
                    (crisp - margin).max(0.0),
                    crisp,
                    (crisp + margin).min(most.max(crisp)),
                ],
            )
        };
        let measures = Measures {
            volume: around(measures.volume, margins.volume, f64::MAX),
            area: around(measures.area, margins.area, ground.high),
        };
        Ok(measures.rounded(steps))
    }

    /// Whether it is a whole spline, and so small that its own sums take about a second at most.
    fn can_be_exact(&self) -> bool {
        const MOST_CELLS: usize = 20_000;
        let spans = |axis: usize| self.surface.breaks(axis).len().max(4);
        let passes = self.request.levels.len() * self.surface.layout().kind.tracks();
        self.region.is_none()
            && self.surface.spline().is_some()
            && spans(0) * spans(1) * passes <= MOST_CELLS
    }

    fn shifted(&self, place: &[f64]) -> Place {
        [place[0] - self.origin[0], place[1] - self.origin[1]]
    }

    /// Those of each track. Against a fuzzy surface, a track meets the opposite one.
    fn depths(&self, level: Reference<'_>) -> Result<(Kind, Vec<Depths>)> {
        let levels = match level {
            Reference::Flat(height) => Array::numbers(vec![height]),
            Reference::Surface(other) => self
                .heights_of(other)
                .map_err(|fault| fault.blame("level"))?,
        };
        let layout = self.mesh.layout;
        let kind = if levels.layout.kind.is_fuzzy() {
            layout.kind.without_grades().joined(levels.layout.kind)?
        } else {
            layout.kind
        };
        let sign = if self.request.side == Side::Above {
            1.0
        } else {
            -1.0
        };
        let size = self.mesh.extent(2).magnitude();

        let of_track = |track: usize| {
            let vertex = |(i, row): (usize, &[f64])| {
                let point = layout.widened_track(row, kind, track);
                let level = levels.layout.widened_track(
                    levels.row(i % levels.len()),
                    kind.without_grades(),
                    kind.tracks() - 1 - track,
                );
                Vertex {
                    place: self.shifted(&point),
                    depth: sign * above_level(point[2], level[0], size),
                }
            };
            Depths {
                vertices: self.mesh.rows().enumerate().map(vertex).collect(),
                columns: self.mesh.columns.unwrap_or(1),
            }
        };
        Ok((kind, (0..kind.tracks()).map_in_parallel(of_track)))
    }

    /// At each place of the mesh. Off the other surface they are this one's own, so
    /// that nothing is counted there.
    fn heights_of(&self, other: &Shape) -> Result<Array> {
        let heights = Heights::new(other)?;
        let kind = other.layout().kind.without_grades();
        let above = |i: usize| {
            work::proceed()?;
            let tracks = heights.near(&self.mesh.place(i))?.heights();
            let tracks = tracks.unwrap_or_else(|| vec![self.mesh.crisp(i)[2]; kind.tracks()]);
            Ok(Item::enclosing(kind, &tracks).row().to_vec())
        };
        let rows: Vec<Vec<f64>> = (0..self.mesh.len()).try_in_parallel(above)?;
        Ok(Array::list(Layout::new(kind, 1), rows.concat()))
    }

    fn margins(&self, depths: &Depths, level: Reference<'_>, coverage: f64) -> Result<Margins> {
        let mut errors = Vec::from_iter(error_of(self.surface)?);
        if let Reference::Surface(other) = level {
            errors.extend(error_of(other)?);
        }
        if errors.is_empty() {
            return Err(not_surveyed());
        }

        let mut margins = margins(depths, self.origin, self.region.as_ref(), &errors, coverage);
        // At the water's level and above it, the area is the shore's own.
        let shore = self
            .surface
            .provenance
            .survey()
            .and_then(|survey| survey.level);
        if matches!((level, shore), (Reference::Flat(level), Some(shore)) if level >= shore) {
            margins.area = 0.0;
        }
        Ok(margins)
    }
}

fn not_surveyed() -> Fault {
    fault!(
        "`coverage` needs a surface from `fit_surface` that has not been tilted";
        "without `coverage`, the spread is that of the tracks, which for `triangulate` is a true range";
        "if an earlier fzs saved it, fit it again"
    )
}

/// None for a crisp design, which has no error.
fn error_of(surface: &Shape) -> Result<Option<&VolumeError>> {
    match surface
        .provenance
        .survey()
        .and_then(|survey| survey.error.as_ref())
    {
        None if surface.layout().kind.is_fuzzy() => Err(not_surveyed()),
        error => Ok(error),
    }
}

/// `share` is that of the polygon which lies over the surface.
fn check_overlap(share: f64, warnings: &mut Warnings) -> Result<()> {
    if share == 0.0 {
        return Err(fault!("the polygon lies outside the surface"; "`plot` shows both; `crs=` names the system of a file that has none").blame("within"));
    }
    if share < 1.0 - FOLD {
        let fault = fault!(
            "only {}% of the polygon lies over the surface; the rest is not counted",
            percent(share)
        );
        warnings.push(fault.blame("within"));
    }
    Ok(())
}

/// A small place on the globe, far from (0, 0), whose relief dwarfs its width.
fn looks_like_degrees(mesh: &Array) -> bool {
    let footprint = mesh.footprint();
    let width = footprint.longer_side();
    let distance = footprint.x.low.abs().max(footprint.y.low.abs());
    let is_on_globe =
        -180.0 <= footprint.x.low && footprint.x.high <= 360.0 && footprint.y.magnitude() <= 90.0;
    let seems_so = is_on_globe && distance > 5.0 * width && mesh.extent(2).width() > 10.0 * width;
    mesh.crs.as_ref().map_or(seems_so, Crs::is_geographic)
}
