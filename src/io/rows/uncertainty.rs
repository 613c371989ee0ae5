//! The kind of a file's points, and the columns of their limits or grades.

use super::axes::AXES;
use super::names::same_name;
use super::{Extra, Header, Plan, Request};
use crate::base::words::listed;
use crate::base::{Fault, Result, fault};
use crate::fuzzy::{Kind, Layout};
use crate::io::columns;

/// The options that name columns, each with its column.
pub struct Chosen(Vec<(&'static str, usize)>);

impl Chosen {
    pub fn new(header: &Header, request: &Request) -> Result<Self> {
        let mut chosen = Vec::new();
        for (option, choice) in &request.columns {
            chosen.push((*option, header.find(option, choice)?));
        }
        Ok(Self(chosen))
    }

    pub fn get(&self, option: &str) -> Option<usize> {
        self.0
            .iter()
            .find_map(|(own, column)| (*own == option).then_some(*column))
    }

    pub fn columns(&self) -> Vec<usize> {
        self.0.iter().map(|(_, column)| *column).collect()
    }

    /// The kind whose limits or grades are just those that are chosen.
    pub fn kind(&self, stated: Option<Kind>) -> Result<Kind> {
        let is_of_place =
            |option: &&str| AXES.contains(option) || ["depth", "group"].contains(option);
        let given: Vec<&str> = self
            .0
            .iter()
            .map(|(option, _)| *option)
            .filter(|option| !is_of_place(option))
            .collect();
        if given == ["error"] && stated.is_none_or(|kind| kind == Kind::TYPE1) {
            return Ok(Kind::TYPE1);
        }

        let suits = |&kind: &Kind| {
            let options = options(kind);
            options.len() == given.len() && options.iter().all(|option| given.contains(option))
        };
        let kinds: Vec<Kind> = allowed(stated).filter(suits).collect();

        // Where several suit, the options mean the kind whose saved columns have their names.
        let owns_options =
            |kind: &&Kind| columns::names(Layout::new(**kind, 2))[2..] == options(**kind);
        match (&kinds[..], kinds.iter().find(owns_options)) {
            ([kind], _) | (_, Some(kind)) => Ok(*kind),
            ([], _) => Err(unreadable(&given, stated)),
            _ => Err(
                fault!("{} suit several kinds of point", quoted(&given); "add {}", choices(&kinds)),
            ),
        }
    }

    /// The column that stands for the height of a kind without a crisp track.
    pub fn core(&self, kind: Kind) -> Option<usize> {
        self.get(kind.track(kind.core().left).limit?)
    }

    /// The plan for points of `kind` whose crisp coordinates are in the columns `axes`.
    pub fn plan(&self, kind: Kind, axes: &[usize]) -> Plan {
        let (place, height) = axes.split_at(axes.len() - 1);
        let error = self.get("error");

        let mut columns = Vec::new();
        for track in kind.definition().tracks {
            let limit = track.limit.and_then(|option| self.get(option).or(error));
            columns.extend(place);
            columns.push(limit.unwrap_or(height[0]));
        }
        let grades = kind.grading().into_iter().flat_map(|grading| grading.given);
        columns.extend(grades.filter_map(|grade| self.get(grade.option)));

        Plan {
            layout: Layout::new(kind, axes.len()),
            columns,
            has_error: error.is_some(),
            has_limits: kind.is_fuzzy(),
            extra: Extra::Nothing,
        }
    }
}

fn allowed(stated: Option<Kind>) -> impl Iterator<Item = Kind> {
    Kind::all().filter(move |&kind| stated.is_none_or(|stated| stated == kind))
}

fn options(kind: Kind) -> Vec<&'static str> {
    kind.column_options()
        .into_iter()
        .map(|(option, _)| option)
        .collect()
}

fn quoted(words: &[&str]) -> String {
    listed(words.iter().map(|word| format!("`{word}`")), "and")
}

fn choices(kinds: &[Kind]) -> String {
    listed(
        kinds.iter().map(|kind| format!("kind=\"{}\"", kind.id())),
        "or",
    )
}

fn unreadable(given: &[&str], stated: Option<Kind>) -> Fault {
    let mut ways = Vec::from_iter(stated.is_none().then(|| quoted(&["error"])));
    for way in allowed(stated).map(|kind| quoted(&options(kind))) {
        if !way.is_empty() && !ways.contains(&way) {
            ways.push(way);
        }
    }

    let given = if given.is_empty() {
        "the header".into()
    } else {
        quoted(given)
    };
    let hint = (!ways.is_empty()).then(|| format!("give {}", ways.join("; or ")));
    fault!("the uncertainty cannot be read from {given}").maybe_hint(hint)
}

/// The columns of `layout`, if the header has them all as `save` names them. A
/// script that states the kind may name its grades as its options do.
fn saved_columns(header: &Header, layout: Layout, is_stated: bool) -> Option<Vec<usize>> {
    let options = options(layout.kind);
    let column = |(channel, name): (usize, &String)| {
        let grade = channel
            .checked_sub(layout.coordinates())
            .filter(|_| is_stated);
        header
            .position(name)
            .or_else(|| header.position(options[grade?]))
    };
    columns::names(layout)
        .iter()
        .enumerate()
        .map(column)
        .collect()
}

/// The plan for the widest layout whose every column is in the header, as `save` wrote it.
pub fn saved_plan(header: &Header, stated: Option<Kind>) -> Option<Plan> {
    let layouts = allowed(stated).flat_map(|kind| (1..=4).map(move |dim| Layout::new(kind, dim)));
    let (layout, mut columns) = layouts
        .filter(|layout| layout.is_possible())
        .filter_map(|layout| Some((layout, saved_columns(header, layout, stated.is_some())?)))
        .max_by_key(|(layout, _)| (layout.kind.tracks(), layout.has_grades(), layout.width()))?;

    let mut extra = Extra::Nothing;
    if let [Some(i), Some(j)] = columns::GRID.map(|name| header.position(name)) {
        columns.extend([i, j]);
        extra = Extra::GridPlace;
    }

    let is_height = |column: usize| {
        header
            .name(column)
            .usual()
            .is_some_and(|usual| usual.axis == 2)
    };
    let lacks_height = layout.dim() <= 2 && (0..header.width()).any(is_height);
    let is_whole = columns.len() == header.width() || (layout.kind != Kind::CRISP && !lacks_height);
    let is_blank = |&column: &usize| header.sorts[column] == super::Sort::Empty;
    (is_whole && !columns.iter().any(is_blank)).then_some(Plan {
        layout,
        columns,
        has_error: false,
        has_limits: layout.is_number(),
        extra,
    })
}

/// A warning of a column that would make graded points of another kind.
pub fn other_grades(header: &Header, plan: &Plan) -> Option<Fault> {
    let mut unused = (0..header.names.len())
        .filter(|column| plan.layout.has_grades() && !plan.columns.contains(column));
    unused.find_map(|column| {
        let is_named = |option: &&str| same_name(option, &header.names[column]);
        let has_option =
            |kind: &Kind| kind.grading().is_some() && options(*kind).iter().any(is_named);
        let kinds: Vec<Kind> = Kind::all().filter(has_option).collect();
        (!kinds.is_empty()).then(|| {
            fault!(
                "read {} points, and left out the column {}",
                plan.layout.kind.adjective(), header.label(column);
                "to read it too, add {}", choices(&kinds)
            )
        })
    })
}
