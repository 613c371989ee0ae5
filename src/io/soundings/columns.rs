//! The columns of a survey: its places, its depths or heights, and its groups.

use super::request::{Grouping, SurveyRequest};
use crate::base::unit::Unit;
use crate::base::{Fault, Result, Warnings, fail, fault};
use crate::io::rows::axes::Free;
use crate::io::rows::names::Vertical;
use crate::io::rows::uncertainty::{Chosen, saved_plan};
use crate::io::rows::{Extra, Header, Plan, Sort};
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Sense {
    Depth,
    Height,
    /// Nothing says which it is.
    Unnamed,
}

pub struct Columns {
    pub plan: Plan,
    pub place: [usize; 2],
    /// Whether x and y are merely the first two columns.
    pub is_in_order: bool,
    pub vertical: usize,
    pub sense: Sense,
}

impl Columns {
    pub fn choose(
        header: &Header,
        request: &SurveyRequest,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let group = group_column(header, request)?;
        let is_plain = request.table.columns.is_empty() && request.depth.is_none();
        let saved = saved_plan(header, request.table.kind)
            .filter(|plan| is_plain && plan.layout.dim() == 3);

        let mut columns = match saved {
            Some(mut plan) => {
                plan.columns.truncate(plan.layout.width());
                let place = [plan.columns[0], plan.columns[1]];
                let vertical = plan.columns[plan.layout.channel(plan.layout.kind.core().left, 2)];
                Self {
                    plan,
                    place,
                    is_in_order: false,
                    vertical,
                    sense: Sense::Height,
                }
            }
            None => Self::find(header, request, group, warnings)?,
        };
        columns.plan.extra = group.map_or(Extra::Nothing, Extra::Group);

        // A raster has no header, and its name may be all that says "depth".
        let is_bare_z = header.position("z") == Some(columns.vertical);
        if is_plain && is_bare_z && is_named_for_depths(&header.file) {
            columns.sense = Sense::Unnamed;
        }
        Ok(columns)
    }

    pub fn says_degrees(&self, header: &Header) -> bool {
        let says =
            |&column: &usize| header.name(column).says_degrees() || header.sorts[column].is_angle();
        self.place.iter().any(says)
    }

    fn find(
        header: &Header,
        request: &SurveyRequest,
        group: Option<usize>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let chosen = Chosen::new(header, &request.table)?;
        let kind = chosen.kind(request.table.kind)?;
        let depth = request
            .depth
            .as_ref()
            .map(|choice| header.find("depth", choice))
            .transpose()?;
        let height = chosen.get("z").or(chosen.core(kind));

        let mut taken = chosen.columns();
        taken.extend(depth.iter().chain(&group));
        let mut free = Free::new(header, &taken);

        let named = [("x", 0), ("y", 1)]
            .map(|(option, axis)| chosen.get(option).or_else(|| free.by_name(axis)));
        let wanted = 2 + usize::from(depth.or(height).is_none());
        let mut listed_height = None;
        let place = match named {
            [Some(x), Some(y)] => [x, y],
            [None, None] if free.columns.len() == wanted => [free.columns[0], free.columns[1]],
            [None, None] if let Some(list) = free.point_list(warnings) => {
                listed_height = Some(list[2]);
                [list[0], list[1]]
            }
            _ => return Err(unclear(header)),
        };
        free.columns.retain(|column| !place.contains(column));

        let (vertical, sense) = match (depth, height.or(listed_height)) {
            (Some(_), Some(_)) if chosen.get("z").is_some() => {
                fail!("give `depth` or `z`, not both")
            }
            (Some(depth), _) => (depth, Sense::Depth),
            (_, Some(column)) if header.name(column).vertical() == Some(Vertical::Depth) => {
                (column, Sense::Depth)
            }
            (_, Some(height)) => (height, Sense::Height),
            _ => vertical(&free)?,
        };

        let plan = chosen.plan(kind, &[place[0], place[1], vertical]);
        let is_in_order = named == [None, None] && listed_height.is_none();
        Ok(Self {
            plan,
            place,
            is_in_order,
            vertical,
            sense,
        })
    }
}

fn is_named_for_depths(file: &str) -> bool {
    let name = Path::new(file).file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    ["depth", "bathy", "sounding"]
        .iter()
        .any(|word| name.contains(word))
}

fn unclear(header: &Header) -> Fault {
    header.about_columns(fault!(
        "it is not clear which columns of {} are the place and the depth", header.file;
        "name them with `x=` (the longitude), `y=`, and `depth=` or `z=`"
    ))
}

/// A depth wins over a height. An altitude may be the antenna's and a distance may
/// run along the line, so neither is taken without asking.
fn vertical(free: &Free<'_>) -> Result<(usize, Sense)> {
    let header = free.header;
    let with_role = |role: Vertical| -> Vec<usize> {
        let columns = free.columns.iter().copied();
        columns
            .filter(|&column| header.name(column).vertical() == Some(role))
            .collect()
    };

    let depths = with_role(Vertical::Depth);
    if !depths.is_empty() {
        return Ok((likeliest(header, &depths, "depth")?, Sense::Depth));
    }

    let heights = with_role(Vertical::Height);
    let distances = with_role(Vertical::Distance);
    let doubtful = [&distances[..], &with_role(Vertical::Altitude), &heights].concat();
    match (&doubtful[..], &free.columns[..]) {
        _ if !heights.is_empty() && distances.is_empty() => {
            Ok((likeliest(header, &heights, "z")?, Sense::Height))
        }
        ([first, ..], _) => Err(header.quote(fault!(
            "{} has no depth column, and {} may or may not give the bed",
            header.file, header.labels(&doubtful);
            "depth={} takes a distance below the water, and z={} a height of the ground",
            header.label(*first), header.label(doubtful[doubtful.len() - 1])
        ))),
        ([], &[only]) => Ok((only, Sense::Unnamed)),
        ([], _) => Err(header.about_columns(fault!(
            "no column of {} with numbers is named as a depth or a height", header.file;
            "name one with `depth=` or `z=`"
        ))),
    }
}

/// The only one, else the only one whose name is one word, else the only one with
/// a unit. Of one name in several units, that in metres.
fn likeliest(header: &Header, columns: &[usize], option: &str) -> Result<usize> {
    let mut left = columns.to_vec();
    let tests: [&dyn Fn(usize) -> bool; 2] =
        [&|column| header.name(column).is_exact(), &|column| {
            header.name(column).unit().is_some()
        }];
    for holds in tests {
        if left.iter().any(|&column| holds(column)) {
            left.retain(|&column| holds(column));
        }
    }

    let are_one = left
        .iter()
        .all(|&column| header.name(column).is_like(&header.name(left[0])));
    let in_metres = |&column: &usize| header.name(column).unit() == Some(Unit::METRE);
    if are_one && left.iter().any(in_metres) {
        left.retain(in_metres);
    }

    match left[..] {
        [only] => Ok(only),
        _ => Err(header.quote(fault!(
            "{} has several columns that could give the bed: {}", header.file, header.labels(&left);
            "choose one, as in {option}={}", header.label(left[0])
        ))),
    }
}

fn group_column(header: &Header, request: &SurveyRequest) -> Result<Option<usize>> {
    match &request.grouping {
        None | Some(Grouping::File) => Ok(None),
        Some(Grouping::Column(choice)) => header.find("group", choice).map(Some),
        Some(Grouping::Day) => {
            let dates = header.columns_of(|sort| sort == Sort::Date);
            let found = header.position("day").or(dates.first().copied());
            let fault = || fault!("{} has no dates to group by their day", header.file);
            found
                .map(Some)
                .ok_or_else(|| header.about_columns(fault()).blame("group"))
        }
    }
}
