//! Which columns make the points.

use super::dialect::Table;
use super::{Choice, Request};
use crate::base::words::{did_you_mean, listed, shortened};
use crate::base::{Fault, Result, Warnings, fault};
use crate::fuzzy::{Kind, Layout};
use crate::io::columns;

const AXES: [&str; 3] = ["x", "y", "z"];
const USUAL: [&[&str]; 3] = [
    &["x", "easting", "east", "lon", "longitude", "long", "lng"],
    &["y", "northing", "north", "lat", "latitude"],
    &["z", "depth", "elevation", "elev", "height", "altitude"],
];

/// Names that suggest uncertainty, which is read only when asked for.
const SPREADS: [&str; 12] = [
    "error",
    "err",
    "sigma",
    "sd",
    "std",
    "unc",
    "uncertainty",
    "low",
    "high",
    "xl",
    "yl",
    "x_left",
];

pub struct Plan {
    pub layout: Layout,
    /// The column of each channel, then those of a grid's i and j.
    pub columns: Vec<usize>,
    /// The outer tracks' last coordinate holds a half-width, still to be applied.
    pub has_error: bool,
    /// The tracks' last coordinates are limits, which must ascend.
    pub has_limits: bool,
}

pub fn same_name(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
}

/// The axis that a header usually means, and how strongly: "Depth (m)" and "lat_dd" count.
fn usual(name: &str) -> Option<(usize, usize)> {
    let lower = name.to_lowercase();
    let bare = lower
        .split(['(', '[', '/'])
        .next()
        .unwrap_or_default()
        .trim();
    let bare = bare
        .rsplit_once(['_', ' ', '.'])
        .filter(|(_, unit)| ["m", "ft", "km", "cm", "mm", "deg", "dd"].contains(unit))
        .map_or(bare, |(bare, _)| bare);
    // "GPS lat" is a latitude, but "start x" or "max depth" need not be the one meant.
    let last_word = bare
        .rsplit(['_', ' ', '.'])
        .next()
        .filter(|word| word.len() > 2 && USUAL[..2].concat().contains(word));
    let bare = last_word.unwrap_or(bare);
    USUAL
        .iter()
        .enumerate()
        .find_map(|(axis, names)| Some((axis, names.iter().position(|usual| *usual == bare)?)))
}

pub fn is_usual(name: &str) -> bool {
    usual(name).is_some()
}

impl Table<'_> {
    fn column_name(&self, column: usize) -> String {
        self.names
            .get(column)
            .filter(|name| !name.is_empty())
            .map_or((column + 1).to_string(), |name| {
                format!("\"{}\"", shortened(name, 40))
            })
    }

    fn about_columns(&self, fault: Fault) -> Fault {
        let all = match self.names.is_empty() {
            true => format!(
                "it has {} columns and no header; choose by number, as in x=1 y=2",
                self.width
            ),
            false => format!(
                "its columns are {}",
                listed(
                    (0..self.width.min(40)).map(|column| self.column_name(column)),
                    "and"
                )
            ),
        };
        self.file
            .quote(fault.hint(all), self.header_line.unwrap_or(self.start), "")
    }

    fn find(&self, option: &'static str, choice: &Choice) -> Result<usize> {
        let found: Vec<usize> = match choice {
            Choice::Number(number) => {
                Vec::from_iter(Some(number - 1).filter(|&column| column < self.width))
            }
            Choice::Name(name) => (0..self.names.len())
                .filter(|&column| same_name(&self.names[column], name))
                .collect(),
        };
        let fault = match (&found[..], choice) {
            ([column], _) => return Ok(*column),
            ([], Choice::Number(number)) => fault!("{} has no column {number}", self.file.name),
            ([], Choice::Name(name)) => fault!(
                "{} has no column \"{}\"",
                self.file.name,
                shortened(name, 40)
            )
            .maybe_hint(did_you_mean(name, self.names.iter().map(String::as_str))),
            (several, _) => {
                fault!("columns {} have the same name", listed(several.iter().map(|column| (column + 1).to_string()), "and"); "choose one by number: {option}={}", several[0] + 1)
            }
        };
        Err(self.about_columns(fault).blame(option))
    }

    /// The columns of `layout`, if the header has them all as `save` names them. A
    /// script that states the kind may name its grades as its options do.
    fn saved_columns(&self, layout: Layout, is_stated: bool) -> Option<Vec<usize>> {
        let find = |name: &str| self.names.iter().position(|own| same_name(own, name));
        let options = layout.kind.column_options();
        let column = |(channel, name): (usize, &String)| {
            let grade = channel
                .checked_sub(layout.coordinates())
                .filter(|_| is_stated);
            find(name).or_else(|| find(options[grade?].0))
        };
        columns::names(layout)
            .iter()
            .enumerate()
            .map(column)
            .collect()
    }

    /// The widest layout whose every column is in the header.
    fn saved_plan(&self, stated: Option<Kind>) -> Option<Plan> {
        let find = |name: &str| self.names.iter().position(|own| same_name(own, name));
        let kinds = Kind::all().filter(|&kind| stated.is_none_or(|stated| stated == kind));
        let layouts = kinds.flat_map(|kind| (1..=4).map(move |dim| Layout::new(kind, dim)));
        let (layout, mut columns) = layouts
            .filter(|layout| layout.is_possible())
            .filter_map(|layout| Some((layout, self.saved_columns(layout, stated.is_some())?)))
            .max_by_key(|(layout, _)| {
                (layout.kind.tracks(), layout.has_grades(), layout.width())
            })?;
        columns.extend(
            columns::GRID
                .iter()
                .map(|name| find(name))
                .collect::<Option<Vec<usize>>>()
                .unwrap_or_default(),
        );
        let has_height = layout.dim() > 2
            || !self
                .names
                .iter()
                .any(|name| usual(name).is_some_and(|(axis, _)| axis == 2));
        (columns.len() == self.width || (layout.kind != Kind::CRISP && has_height)).then_some(
            Plan {
                layout,
                columns,
                has_error: false,
                has_limits: layout.is_number(),
            },
        )
    }

    /// The columns of x, y and perhaps z: as asked, else by their usual names, else in order.
    fn axes(
        &self,
        asked: [Option<usize>; 3],
        taken: &[usize],
        warnings: &mut Warnings,
    ) -> Result<Vec<usize>> {
        let free: Vec<usize> = (0..self.width)
            .filter(|column| self.numeric[*column] && !taken.contains(column))
            .collect();
        // Alone, either letter could mean anything.
        let compass =
            ["e", "n"].map(|letter| self.names.iter().position(|name| same_name(name, letter)));
        let by_compass = |column: usize| {
            compass
                .iter()
                .position(|&own| own == Some(column))
                .filter(|_| !compass.contains(&None))
        };
        let meaning = |column: usize| {
            usual(self.names.get(column)?).or(by_compass(column).map(|axis| (axis, usize::MAX)))
        };
        let by_name = |axis: usize| {
            free.iter()
                .copied()
                .filter(|&column| meaning(column).is_some_and(|(own, _)| own == axis))
                .min_by_key(|&column| meaning(column))
        };
        let unclear = || {
            self.about_columns(fault!("it is not clear which columns of {} are the coordinates", self.file.name; "name them with `x=` and `y=`, and `z=` for 3D points"))
        };
        match (
            asked,
            [0, 1, 2].map(|axis| asked[axis].or_else(|| by_name(axis))),
        ) {
            ([Some(x), Some(y), None], _) => Ok(vec![x, y]),
            (_, [Some(x), Some(y), z]) => {
                if let (None, [_, _, other]) = (z, &free[..])
                    && ![x, y].contains(other)
                {
                    warnings.push(fault!("read 2D points, and left out the column {}", self.column_name(*other); "to make it the height, add z={}", self.column_name(*other)));
                }
                Ok([x, y].into_iter().chain(z).collect())
            }
            _ => {
                let mut rest = free.iter().copied();
                let columns: Vec<usize> = asked
                    .into_iter()
                    .map_while(|column| column.or_else(|| rest.next()))
                    .collect();
                // In a profile, depth is the second of two columns.
                let fits = |(axis, &column): (usize, &usize)| {
                    asked[axis].is_some()
                        || meaning(column).is_none_or(|(own, _)| own.min(columns.len() - 1) == axis)
                };
                let whole =
                    rest.next().is_none() && columns.len() >= 2 + usize::from(asked[2].is_some());
                if !whole {
                    return Err(unclear());
                }
                let skips_time = asked[0].is_none()
                    && columns[0] > 0
                    && self.names.first().is_some_and(|name| {
                        ["date", "time"]
                            .iter()
                            .any(|word| name.to_lowercase().contains(word))
                    });
                if skips_time || !columns.iter().enumerate().all(fits) {
                    let read = listed(
                        columns.iter().zip(AXES).map(|(&column, axis)| {
                            format!("{} as {axis}", self.column_name(column))
                        }),
                        "and",
                    );
                    warnings.push(
                        fault!("read the columns in order: {read}"; "`x=`, `y=` and `z=` choose others"),
                    );
                }
                Ok(columns)
            }
        }
    }
}

/// The kind whose limits or grades are just the `given` options.
fn kind_of(given: &[&str], stated: Option<Kind>) -> Result<Kind> {
    if given == ["error"] && stated.is_none_or(|kind| kind == Kind::TYPE1) {
        return Ok(Kind::TYPE1);
    }

    let options = |kind: Kind| kind.column_options().into_iter().map(|(option, _)| option);
    let suits = |&kind: &Kind| {
        options(kind).count() == given.len() && options(kind).all(|option| given.contains(&option))
    };
    let allowed = Kind::all().filter(|&kind| stated.is_none_or(|stated| stated == kind));
    let kinds: Vec<Kind> = allowed.clone().filter(suits).collect();

    // Options mean the kind whose saved columns have just their names.
    let owns_options = |kind: &&Kind| {
        columns::names(Layout::new(**kind, 2))
            .iter()
            .skip(2)
            .eq(options(**kind))
    };
    let quoted = |words: &[&str]| listed(words.iter().map(|word| format!("`{word}`")), "and");
    match kinds[..] {
        [kind] => Ok(kind),
        [] => {
            let ways = allowed
                .filter(|&kind| kind != Kind::CRISP)
                .map(|kind| quoted(&options(kind).collect::<Vec<_>>()));
            let mut ways: Vec<String> = ways.collect();
            ways.dedup();
            let given = if given.is_empty() {
                "these columns".into()
            } else {
                quoted(given)
            };
            Err(
                fault!("the uncertainty cannot be read from {given}"; "give `error`; or {}", ways.join("; or ")),
            )
        }
        _ => kinds.iter().find(owns_options).copied().ok_or_else(|| {
            let choices = kinds.iter().map(|kind| format!("kind=\"{}\"", kind.id()));
            fault!("{} suit several kinds of point", quoted(given); "add {}", listed(choices, "or"))
        }),
    }
}

/// Warns of a column that would make the points of another kind.
fn warn_of_other_grades(table: &Table<'_>, plan: &Plan, warnings: &mut Warnings) {
    let unused = (0..table.names.len()).filter(|column| !plan.columns.contains(column));
    for column in unused.filter(|_| plan.layout.has_grades()) {
        let is_option = |(option, _): &(&str, &str)| same_name(option, &table.names[column]);
        let kinds = Kind::all()
            .filter(|kind| kind.grading().is_some() && kind.column_options().iter().any(is_option));
        let choices: Vec<String> = kinds
            .map(|kind| format!("kind=\"{}\"", kind.id()))
            .collect();
        if !choices.is_empty() {
            warnings.push(fault!(
                "read {} points, and left out the column {}",
                plan.layout.kind.adjective(), table.column_name(column);
                "to read it too, add {}", listed(choices, "or")
            ));
        }
    }
}

pub fn plan(table: &Table<'_>, request: &Request, warnings: &mut Warnings) -> Result<Plan> {
    if let Some(plan) = table
        .saved_plan(request.kind)
        .filter(|_| request.columns.is_empty())
    {
        warn_of_other_grades(table, &plan, warnings);
        return Ok(plan);
    }

    let mut chosen: Vec<(&str, usize)> = Vec::new();
    for (option, choice) in &request.columns {
        chosen.push((option, table.find(option, choice)?));
    }
    let column = |option: &str| {
        chosen
            .iter()
            .find_map(|(own, column)| (*own == option).then_some(*column))
    };
    let options = chosen.iter().map(|(option, _)| *option);
    let kind = kind_of(
        &options
            .filter(|option| !AXES.contains(option))
            .collect::<Vec<_>>(),
        request.kind,
    )?;

    let mut asked = AXES.map(column);
    if kind.crisp_track().is_none() {
        // No column holds the crisp height, so one end of the core stands in for it.
        let names_y = |name: &String| usual(name).is_some_and(|(axis, _)| axis == 1);
        let has_y = asked[1].is_some() || (asked[0].is_none() && table.names.iter().any(names_y));
        asked[1 + usize::from(has_y)] = kind.track(kind.core().left).limit.and_then(column);
    }
    let taken: Vec<usize> = chosen.iter().map(|(_, column)| *column).collect();
    let axes = table.axes(asked, &taken, warnings)?;

    let spread = table
        .names
        .iter()
        .position(|name| SPREADS.contains(&name.to_lowercase().as_str()));
    if let Some(column) = spread.filter(|_| request.columns.is_empty() && warnings.is_empty()) {
        let fate = if axes.contains(&column) {
            "a coordinate"
        } else {
            "nothing"
        };
        warnings.push(fault!(
            "read crisp points, and took the column {} for {fate}", table.column_name(column);
            "`error=`, `low=` and `high=` read uncertainty; whole tracks are read from columns \
             such as x_left, y_left, x, y, x_right, y_right"
        ));
    }

    let (place, crisp_height) = axes.split_at(axes.len() - 1);
    let mut columns = Vec::new();
    for track in kind.definition().tracks {
        let limit = track
            .limit
            .and_then(|option| column(option).or(column("error")));
        columns.extend(place);
        columns.push(limit.unwrap_or(crisp_height[0]));
    }
    let grades = kind.grading().into_iter().flat_map(|grading| grading.given);
    columns.extend(grades.filter_map(|grade| column(grade.option)));

    Ok(Plan {
        layout: Layout::new(kind, axes.len()),
        columns,
        has_error: column("error").is_some(),
        has_limits: kind.is_fuzzy(),
    })
}
