//! Restoring and checking the parts that values are made of.

use super::v3;
use crate::base::{Result, fault, limits};
use crate::fuzzy::affine::Affine;
use crate::fuzzy::equality::{Distance, Equality, Generator, Scale, Term};
use crate::fuzzy::moved::Moved;
use crate::fuzzy::{Array, Group, Item, Kind, Layout, Method, Reading, Treatment};
use crate::geo::Crs;
use crate::geo::Quantity;
use std::sync::Arc;

pub fn require(holds: bool, what: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(fault!("{what} do not fit the rest"))
    }
}

pub fn all<T, U>(stored: Vec<T>, restore: impl FnMut(T) -> Result<U>) -> Result<Vec<U>> {
    stored.into_iter().map(restore).collect()
}

pub fn kind(id: &str) -> Result<Kind> {
    Kind::with_id(id).ok_or_else(|| fault!("\"{id}\" is no kind of value"))
}

pub fn crs(stored: Option<v3::System>) -> Result<Option<Crs>> {
    stored.as_ref().map(v3::System::crs).transpose()
}

fn groups(runs: &[v3::Run], count: usize) -> Result<Arc<[Option<Group>]>> {
    let total = runs
        .iter()
        .fold(0_usize, |total, run| total.saturating_add(run.count));
    require(total == count, "the groups")?;

    let mut groups = Vec::new();
    for run in runs {
        let group = run.group.as_deref().map(Group::labelled);
        groups.resize(groups.len() + run.count, group);
    }
    Ok(groups.into())
}

pub fn items(stored: v3::Items) -> Result<Array> {
    let layout = Layout::new(kind(&stored.kind)?, stored.dim);
    require(
        layout.dim() == stored.dim && layout.is_possible(),
        "a dimension and its values",
    )?;

    let count = limits::check_points((stored.values.len() / layout.width()) as f64)?;
    let fills_rows = |columns: usize| count > 0 && count.is_multiple_of(columns);
    let is_whole =
        stored.values.len() == count * layout.width() && stored.columns.is_none_or(fills_rows);
    require(is_whole, "the counts of values")?;

    let moved = stored.moved.map(|stored| moved(*stored, layout, count));
    Ok(Array {
        reading: stored.reading.map(reading).transpose()?,
        quantity: stored.quantity.map(|quantity| match quantity {
            v3::Quantity::Height => Quantity::Height,
            v3::Quantity::Depth => Quantity::Depth,
            v3::Quantity::Thickness => Quantity::Thickness,
            v3::Quantity::Change => Quantity::Change,
        }),
        moved: moved.transpose()?,
        columns: stored.columns,
        crs: crs(stored.crs.clone())?,
        groups: stored.groups.map(|runs| groups(&runs, count)).transpose()?,
        ..Array::list(layout, stored.values)
    })
}

pub fn reading(stored: v3::Reading) -> Result<Reading> {
    Ok(match stored {
        v3::Reading::Tracks => Reading::Tracks,
        v3::Reading::Envelope => Reading::Envelope,
        v3::Reading::Confidence(share) => {
            require(0.0 < share && share < 1.0, "the shares")?;
            Reading::Confidence(share)
        }
    })
}

/// Behind `count` points of `layout`.
fn moved(stored: v3::Moved, layout: Layout, count: usize) -> Result<Arc<Moved>> {
    let source = items(stored.source)?;
    let treatments = treatments(stored.maps, source.layout)?;
    let image = Treatment::layout_after(&treatments, source.layout);
    let is_plain = source.moved.is_none() && source.columns.is_none() && source.len() == count;
    let suits =
        layout.kind.is_fuzzy() && image.dim() == layout.dim() && image.kind.widens_to(layout.kind);

    let maps = all(treatments, |treatment| match treatment {
        Treatment::Affine(map) if !map.of_boxes => Ok(map),
        _ => Err(fault!("points were moved by what is no map")),
    })?;
    require(is_plain && suits, "the points before their maps")?;
    Ok(Moved::new(source, maps))
}

pub fn only(array: &Array) -> Result<Item> {
    require(array.len() == 1, "the values of a single item")?;
    Ok(array.item(0))
}

pub fn item(stored: v3::Items) -> Result<Item> {
    only(&items(stored)?)
}

/// Treatments that follow one another, from values of `layout`.
pub fn treatments(stored: Vec<v3::Treatment>, mut layout: Layout) -> Result<Vec<Treatment>> {
    all(stored, |stored| {
        let treatment = treatment(stored, layout)?;
        layout = treatment.layout(layout);
        Ok(treatment)
    })
}

fn treatment(stored: v3::Treatment, layout: Layout) -> Result<Treatment> {
    match stored {
        v3::Treatment::Cut(alpha) => {
            require((0.0..=1.0).contains(&alpha), "the levels")?;
            Ok(Treatment::Cut(alpha))
        }
        v3::Treatment::Reduce => Ok(Treatment::Reduce),
        v3::Treatment::Defuzz => Ok(Treatment::Defuzz),
        v3::Treatment::Method(name) => Method::named(&name)
            .map(Treatment::Named)
            .ok_or_else(|| fault!("\"{name}\" is no method")),
        v3::Treatment::Enclose => Ok(Treatment::Enclose),
        v3::Treatment::WithGrade(index) => {
            let grade = layout
                .kind
                .grading()
                .and_then(|grading| grading.all().nth(index));
            require(grade.is_some(), "the grades")?;
            Ok(Treatment::WithGrade(index))
        }
        v3::Treatment::Track(name) => Treatment::field(&name, layout)
            .filter(|field| !field.layout(layout).is_number())
            .ok_or_else(|| fault!("\"{name}\" is no track")),
        v3::Treatment::Affine {
            matrix,
            offset,
            of_boxes,
        } => {
            let matrix = items(*matrix)?;
            require(matrix.layout.is_number(), "the matrix's entries")?;
            let mut map = Affine::new(&matrix, Some(&item(*offset)?), layout)?;
            map.of_boxes = of_boxes && layout.kind.is_fuzzy();
            Ok(Treatment::Affine(map))
        }
    }
}

pub fn equality(stored: Vec<v3::Term>) -> Result<Arc<Equality>> {
    require(
        (1..=limits::DEPTH).contains(&stored.len()),
        "the equality's terms",
    )?;
    Ok(Arc::new(Equality {
        terms: all(stored, term)?,
    }))
}

fn term(stored: v3::Term) -> Result<Term> {
    let is_known = Generator::NAMES.contains(&stored.generator.as_str());
    require(is_known && stored.width > 0.0, "a generator and its width")?;

    Ok(Term {
        generator: Generator::named(&stored.generator, stored.k)?,
        name: stored.generator,
        width: stored.width,
        distance: if stored.arctan {
            Distance::Arctan
        } else {
            Distance::Linear
        },
        scale: if stored.nodes {
            Scale::Nodes
        } else {
            Scale::Identity
        },
    })
}
