//! Maps from one item's channels to another's. They apply alike to a value, an
//! array and a shape.

use super::affine::Affine;
use super::definition::Side;
use super::item::enclose;
use super::kind::MOST_TRACKS;
use super::profile::Profile;
use super::{Array, Item, Kind, Layout, Method};
use crate::base::Interval;
use crate::geo::Crs;

#[derive(Clone, Debug, PartialEq)]
pub enum Treatment {
    Cut(f64),
    Reduce,
    Defuzz,
    /// Each coordinate by a named method, which need not be linear in the tracks.
    Named(Method),
    Crisp,
    /// A track of this kind; a narrower value gives the track that it would
    /// have once widened.
    Track(Kind, usize),
    /// The position, with the grade of this index as one more coordinate.
    WithGrade(usize),
    Grade(usize),
    /// One coordinate as a fuzzy number.
    Coordinate(usize),
    /// Every coordinate from the least to the greatest of its tracks.
    Enclose,
    Affine(Affine),
}

impl Treatment {
    /// Leaves every value as it is.
    pub const NONE: Self = Self::Cut(0.0);

    /// The field of this name, if values of `layout` have it.
    pub fn field(name: &str, layout: Layout) -> Option<Self> {
        let mut fields = Self::fields(layout).into_iter();
        fields.find_map(|(field, treatment)| (field == name).then_some(treatment))
    }

    /// Each track of `kind` under its name.
    pub fn tracks(kind: Kind) -> impl Iterator<Item = (&'static str, Self)> {
        let names = kind.track_names().enumerate();
        names.map(move |(track, name)| (name, Self::Track(kind, track)))
    }

    pub fn fields(layout: Layout) -> Vec<(&'static str, Self)> {
        let kind = layout.kind;
        let mut fields: Vec<(&'static str, Self)> = Self::tracks(kind).collect();
        if kind.crisp_track().is_none() {
            fields.insert(kind.core().right, ("crisp", Self::Crisp));
        }
        if kind == Kind::CRISP {
            fields.extend(Self::tracks(Kind::TYPE1).filter(|(name, _)| *name != "crisp"));
        }

        if !layout.is_number() {
            let coordinates = (0..layout.dim()).map(Self::Coordinate);
            fields.extend(["x", "y", "z"].into_iter().zip(coordinates));
        }

        if let Some(grading) = kind.grading() {
            let grades = grading.all().enumerate();
            fields.extend(
                grades
                    .clone()
                    .map(|(i, grade)| (grade.name, Self::Grade(i))),
            );
            fields.extend(grades.map(|(i, grade)| (grade.field, Self::WithGrade(i))));
        }
        fields
    }

    /// Whether knots and weights take this treatment too.
    pub fn reaches_parameters(&self) -> bool {
        matches!(
            self,
            Self::Cut(_)
                | Self::Reduce
                | Self::Defuzz
                | Self::Named(_)
                | Self::Crisp
                | Self::Track(..)
        )
    }

    /// Whether values of `layout` pass unchanged.
    pub fn keeps(&self, layout: Layout) -> bool {
        match self {
            Self::Cut(alpha) => *alpha == 0.0 || !layout.kind.is_fuzzy(),
            Self::Enclose | Self::Named(Method::KarnikMendel) => !layout.kind.is_fuzzy(),
            Self::Reduce => layout.kind.reduced() == layout.kind,
            Self::Defuzz | Self::Named(_) | Self::Crisp | Self::Track(..) => {
                layout.kind == Kind::CRISP
            }
            _ => false,
        }
    }

    /// As it applies to tracks that are corners of boxes.
    pub fn of_boxes(&self) -> Self {
        let mut treatment = self.clone();
        if let Self::Affine(map) = &mut treatment {
            map.of_boxes = true;
        }
        treatment
    }

    /// Whether it has to wait until points are blended: the root in a
    /// Pythagorean remainder cannot be taken of control points, nor can the product
    /// of two ranges.
    pub fn follows_blending(&self, layout: Layout) -> bool {
        match (self, layout.kind.grading()) {
            (Self::WithGrade(i) | Self::Grade(i), Some(grading)) => !grading.is_linear(*i),
            (Self::Affine(map), _) => map.of_boxes && map.has_fuzzy_matrix(),
            _ => false,
        }
    }

    pub fn layout(&self, from: Layout) -> Layout {
        match self {
            Self::Cut(_) | Self::Enclose => from,
            Self::Reduce => from.with_kind(from.kind.reduced()),
            Self::Defuzz | Self::Crisp | Self::Track(..) => from.with_kind(Kind::CRISP),
            Self::Named(method) => from.with_kind(method.kind()),
            Self::WithGrade(_) => Layout::new(Kind::CRISP, from.dim() + 1),
            Self::Grade(_) => Layout::NUMBER,
            Self::Coordinate(_) => Layout::new(from.kind.without_grades(), 1),
            Self::Affine(map) => map.layout(from),
        }
    }

    pub fn layout_after(treatments: &[Self], from: Layout) -> Layout {
        treatments
            .iter()
            .fold(from, |layout, treatment| treatment.layout(layout))
    }

    /// The coordinate system of the result.
    pub fn crs(&self, from: Option<Crs>) -> Option<Crs> {
        match self {
            Self::Coordinate(0) => from.filter(|crs| !crs.is_map()),
            Self::Grade(_) | Self::Coordinate(_) => None,
            Self::Affine(map) if from == Some(Crs::Calendar) => {
                from.filter(|_| map.only_shifts_x())
            }
            Self::Affine(map) => from.filter(|_| map.keeps_places()),
            _ => from,
        }
    }

    pub fn item(&self, item: &Item) -> Item {
        if self.keeps(item.layout) {
            return item.clone();
        }
        let mut out = Item::zero(self.layout(item.layout)).with_crs(self.crs(item.crs.clone()));
        out.group = item.group.clone().filter(|_| !out.layout.is_number());
        self.apply(item.layout, item.row(), out.row_mut());
        out
    }

    /// Treats a direction such as a tangent, which no offset moves.
    pub fn vector(&self, vector: &Item) -> Item {
        let mut moved = self.item(vector);
        let origin = self.item(&Item::zero(vector.layout));
        for (value, origin) in moved.row_mut().iter_mut().zip(origin.row()) {
            *value -= origin;
        }
        moved
    }

    pub fn vectors(&self, vectors: &Array) -> Array {
        let moved = |index| self.vector(&vectors.item(index)).row().to_vec();
        let values: Vec<f64> = (0..vectors.len()).flat_map(moved).collect();
        Array::list(self.layout(vectors.layout), values)
    }

    /// Treats a row of a layout that this treatment does not [keep](Self::keeps).
    ///
    /// Tracks that agree stay exactly equal, as the ends of a knot vector must,
    /// and rounding cannot reorder a fuzzy number.
    pub fn apply(&self, from: Layout, row: &[f64], out: &mut [f64]) {
        let grade = |index: usize| {
            let grading = from.kind.grading();
            grading.map_or(0.0, |grading| grading.value(index, from.grades(row)))
        };

        match self {
            Self::Cut(alpha) => cut(from, row, *alpha, out),
            Self::Reduce => reduce(from, row, out),
            Self::Defuzz => defuzz(from, row, out),
            Self::Named(method) => by_method(*method, from, row, out),
            Self::Crisp => out.copy_from_slice(&from.crisp(row)),
            Self::Track(kind, track) => {
                out.copy_from_slice(&from.widened_track(row, *kind, *track))
            }
            Self::WithGrade(index) => {
                out[..from.dim()].copy_from_slice(&from.crisp(row));
                out[from.dim()] = grade(*index);
            }
            Self::Grade(index) => out[0] = grade(*index),
            Self::Coordinate(axis) => coordinate(from, row, *axis, out),
            Self::Enclose => enclose_each_axis(from, row, out),
            Self::Affine(map) => map.apply(from, row, out),
        }
    }
}

fn cut(layout: Layout, row: &[f64], alpha: f64, out: &mut [f64]) {
    for (index, track) in layout.kind.definition().tracks.iter().enumerate() {
        let targets = &row[layout.track(track.toward)];
        for (channel, target) in layout.track(index).zip(targets) {
            let reach = row[channel] - target;
            out[channel] = match reach.is_finite() {
                true => target + (1.0 - alpha) * reach,
                false => alpha * target + (1.0 - alpha) * row[channel],
            };
        }
    }
}

/// It never leaves the range of the values, nor overflows.
fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let count = values.clone().count() as f64;
    let sum: f64 = values.clone().sum();
    let mean = match sum.is_finite() {
        true => sum / count,
        false => values.clone().map(|value| value / count).sum(),
    };
    Interval::spanning(values).clamp(mean)
}

/// The mean of the tracks on each side.
fn reduce(from: Layout, row: &[f64], out: &mut [f64]) {
    let sides = [Side::Left, Side::Core, Side::Right];
    for (side, out) in sides.into_iter().zip(out.chunks_exact_mut(from.dim())) {
        for (axis, out) in out.iter_mut().enumerate() {
            let tracks = from.kind.tracks_on(side);
            *out = mean(tracks.map(|track| row[from.channel(track, axis)]));
        }
    }
}

/// The mean of the tracks, after any reduction.
fn defuzz(from: Layout, row: &[f64], out: &mut [f64]) {
    if from.kind.definition().reduces_to.is_some() {
        let reduced = Treatment::Reduce.item(&Item::new(from, row));
        return defuzz(reduced.layout, reduced.row(), out);
    }

    let crisp = from.crisp(row);
    for (axis, out) in out.iter_mut().enumerate() {
        let offsets = from
            .channels_of(axis)
            .map(|channel| row[channel] - crisp[axis]);
        *out = crisp[axis] + offsets.sum::<f64>() / from.kind.tracks() as f64;
    }
}

fn by_method(method: Method, from: Layout, row: &[f64], out: &mut [f64]) {
    let point = Item::new(from, row);
    for axis in 0..from.dim() {
        let number = Treatment::Coordinate(axis).item(&point);
        let result = method.apply(&Profile::straight(&number));
        for (out, value) in out[axis..].iter_mut().step_by(from.dim()).zip(result.row()) {
            *out = *value;
        }
    }
}

fn coordinate(from: Layout, row: &[f64], axis: usize, out: &mut [f64]) {
    for (out, channel) in out.iter_mut().zip(from.channels_of(axis)) {
        *out = row[channel];
    }
    enclose(out);
}

fn enclose_each_axis(layout: Layout, row: &[f64], out: &mut [f64]) {
    let mut room = [0.0; MOST_TRACKS];
    let number = &mut room[..layout.kind.tracks()];
    for axis in 0..layout.dim() {
        coordinate(layout, row, axis, number);
        for (channel, value) in layout.channels_of(axis).zip(&*number) {
            out[channel] = *value;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A number of each fuzzy kind, with tracks at 0, 1, 4, 9 and so on.
    fn numbers() -> impl Iterator<Item = Item> {
        Kind::all().filter(|kind| kind.is_fuzzy()).map(|kind| {
            let squares: Vec<f64> = (0..kind.tracks()).map(|k| (k * k) as f64).collect();
            Item::new(Layout::new(kind, 1), &squares)
        })
    }

    #[test]
    fn a_cut_keeps_the_crisp_value_and_the_order_of_the_tracks() {
        for number in numbers() {
            let cut = Treatment::Cut(0.3).item(&number);
            assert_eq!(cut.crisp(), number.crisp());
            assert!(cut.row().is_sorted(), "{cut:?}");
        }
    }

    #[test]
    fn the_cut_at_one_is_the_core() {
        for number in numbers() {
            let core = number.layout.kind.core();
            let cut = Treatment::Cut(1.0).item(&number);
            let range = Interval::spanning(cut.row().iter().copied());
            assert_eq!(
                range.ends(),
                [number.row()[core.left], number.row()[core.right]]
            );
        }
    }

    #[test]
    fn equal_tracks_stay_exactly_equal() {
        for number in numbers() {
            let flat = Item::crisp_from(&[0.1]).widened(number.layout);
            for treatment in [Treatment::Cut(0.37), Treatment::Reduce, Treatment::Defuzz] {
                let treated = treatment.item(&flat);
                assert!(
                    treated.row().iter().all(|&value| value == 0.1),
                    "{treated:?}"
                );
            }
        }
    }

    #[test]
    fn type2_is_reduced_before_it_is_defuzzified() {
        let layout = Layout::new(Kind::with_id("type2").unwrap(), 1);
        let number = Item::new(layout, &[0.0, 1.0, 2.0, 3.0, 10.0]);
        assert_eq!(Treatment::Reduce.item(&number).row(), [0.5, 2.0, 6.5]);
        assert_eq!(Treatment::Defuzz.item(&number).row(), [3.0]);
    }

    #[test]
    fn reducing_the_largest_numbers_does_not_overflow() {
        for number in numbers() {
            let huge = Item::crisp_from(&[f64::MAX]).widened(number.layout);
            assert_eq!(Treatment::Reduce.item(&huge).row()[0], f64::MAX);
        }
    }
}
