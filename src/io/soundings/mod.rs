//! A surveyor's files as 3D points in metres, z upward, with an account of what
//! was assumed.

mod account;
mod columns;
mod doubts;
mod labels;
mod placing;
mod request;
mod scale;

use super::load::with_points;
use super::open::{Source, open};
use super::rows::points::{gather, no_rows};
use super::rows::{Filter, Request, Rows};
use crate::base::number::median;
use crate::base::unit::Unit;
use crate::base::{Result, Warnings, fault};
use crate::fuzzy::{Array, Builder, Group};
use crate::geo::{Crs, Quantity};
use account::Account;
use columns::{Columns, Sense};
pub use request::{Grouping, SurveyRequest};
use std::path::Path;

/// The sign of a column is judged by about this many of its numbers.
const SAMPLE: usize = 10_000;

pub struct Survey {
    pub points: Array,
    /// One line for the user.
    pub note: String,
}

/// There is at least one source. All files go to the system of the first.
pub fn load(
    sources: &[Source],
    request: &SurveyRequest,
    mut filter: Option<Filter<'_>>,
    warnings: &mut Warnings,
) -> Result<Survey> {
    let mut account = Account::new(sources);
    let mut parts: Vec<Array> = Vec::new();
    // `where` sees every point, and may want those too.
    let table = Request {
        without_noise: filter.is_none(),
        ..request.table.clone()
    };
    for source in sources {
        let name = source.name();
        let opened = open(source, &table, warnings)?;
        let target = parts.iter().find_map(|part| part.crs.clone());
        let filter = filter.as_mut().map(|filter| &mut **filter as Filter<'_>);

        let mut reader = Reader {
            request,
            target,
            account: &mut account,
            warnings,
        };
        let points = with_points(&name, opened, &request.table, |rows| {
            reader.read(rows, filter)
        })?;
        if !points.is_empty() {
            parts.push(grouped_by_file(points, Path::new(&name), request));
        }
    }

    let points = match &parts[..] {
        [] => return Err(account.nothing_left()),
        [only] => only.clone(),
        [first, ..] => {
            let mut all = Builder::new(first.layout);
            parts.iter().try_for_each(|part| all.push_all(part))?;
            Array {
                quantity: first.quantity,
                ..all.finish()
            }
        }
    };
    Ok(Survey {
        note: account.note(&points),
        points,
    })
}

fn grouped_by_file(points: Array, path: &Path, request: &SurveyRequest) -> Array {
    if !matches!(request.grouping, Some(Grouping::File)) {
        return points;
    }
    let group = Group::labelled(&path.file_name().unwrap_or_default().to_string_lossy());
    Array {
        groups: Some(vec![Some(group); points.len()].into()),
        ..points
    }
}

struct Reader<'a> {
    request: &'a SurveyRequest,
    target: Option<Crs>,
    account: &'a mut Account,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn read(&mut self, rows: &dyn Rows, filter: Option<Filter<'_>>) -> Result<Array> {
        let header = rows.header();
        let mut columns = Columns::choose(header, self.request, self.warnings)?;
        if let Some(in_degrees) = scale::truer_columns(rows, &columns, self.request) {
            let [x, y] = columns.place.map(|column| header.label(column));
            self.account
                .assume(format!("{x} and {y} are no metres on the ground"));
            columns = Columns::choose(header, &in_degrees, &mut Vec::new())?;
        }
        let is_filtered = filter.is_some();
        let gathered = gather(rows, &columns.plan, filter, self.warnings)?;
        if gathered.points.is_empty() && gathered.filtered == 0 && self.account.files == 1 {
            return Err(no_rows(header));
        }

        if !is_filtered {
            self.warnings.extend(header.doubts.iter().cloned());
        }
        self.account.losses.extend(header.losses.iter().cloned());
        self.account.drop(
            "without a value",
            gathered.skipped.map_or(0, |skipped| skipped.count),
        );
        self.account.drop("by `where`", gathered.filtered);

        let fixed = placing::with_a_fix(&gathered.points.flat(), header, &columns);
        self.account
            .drop("at 0°, 0°", gathered.points.len() - fixed.len());
        drop(gathered.points);
        if fixed.is_empty() {
            return Ok(fixed);
        }

        self.warnings
            .extend(doubts::unstated_mark(&fixed, header, &columns));
        let placed = placing::placed(
            labels::in_hemispheres(fixed, rows, &columns)?,
            header,
            &columns,
            self.request,
            self.target.clone(),
            self.warnings,
        )?;
        let (points, heights) = self.upward(placed.points, rows, &columns, placed.unit)?;
        self.account
            .assume(format!("{}; {heights}", placed.account));
        for remark in &header.remarks {
            self.account.assume(remark.clone());
        }
        Ok(points)
    }

    /// With heights in metres, and the words for what was done to them.
    fn upward(
        &mut self,
        points: Array,
        rows: &dyn Rows,
        columns: &Columns,
        ground_unit: Unit,
    ) -> Result<(Array, String)> {
        let header = rows.header();
        let label = header.label(columns.vertical);
        let (unit, unit_words) = self.vertical_unit(rows, columns.vertical, ground_unit)?;
        self.warnings
            .extend(doubts::limit_in_other_unit(header, columns, unit));

        let is_positive = is_mostly_positive(&points);
        // The system speaks of the file's own z, and a column's name of that column.
        let is_stated_down =
            header.heights.is_downward && header.position("z") == Some(columns.vertical);
        if columns.sense == Sense::Unnamed && is_positive && !is_stated_down {
            self.warnings.push(fault!(
                "column {label} of {} is positive, and is taken for heights", header.file;
                "if it holds depths, add depth={label}; if not, z={label} settles it"
            ));
        }

        let sense = if is_stated_down {
            Sense::Depth
        } else {
            columns.sense
        };
        let is_downward = is_stated_down || (sense == Sense::Depth && is_positive);
        let words = match sense {
            Sense::Depth if is_downward => {
                format!("depth from {label} {unit_words}, made negative")
            }
            Sense::Depth => format!("depth from {label} {unit_words}, already negative"),
            _ => format!("height from {label} {unit_words}, upward"),
        };
        let factor = if is_downward {
            -unit.metres
        } else {
            unit.metres
        };
        let name = header.name(columns.vertical);
        let quantity = match sense {
            _ if name.says_thickness() => Some(Quantity::Thickness),
            Sense::Depth => Some(Quantity::Depth),
            Sense::Height if header.position("z") != Some(columns.vertical) => {
                Some(Quantity::Height)
            }
            _ => None,
        };
        Ok((
            Array {
                quantity,
                ..scaled(points, factor)
            },
            words,
        ))
    }

    fn vertical_unit(
        &mut self,
        rows: &dyn Rows,
        column: usize,
        ground_unit: Unit,
    ) -> Result<(Unit, String)> {
        let header = rows.header();
        let label = header.label(column);
        let own = match self.request.unit {
            Some(_) => header.name(column).unit(),
            None => labels::unit_of(rows, column)?,
        };
        let own = own.or(header.heights.unit);
        if let Some((own, stated)) = own
            .zip(self.request.unit)
            .filter(|(own, stated)| own != stated)
        {
            let fault = fault!(
                "the column {label} says that it is in {}, and is read in {}",
                own.name,
                stated.name
            );
            self.warnings.push(fault.blame("unit"));
        }
        if let Some(unit) = self.request.unit.or(own) {
            return Ok((unit, format!("in {}", unit.name)));
        }

        // Where x and y are in kilometres, heights seldom are.
        let is_in_feet = (0.3..0.31).contains(&ground_unit.metres);
        let assumed = if is_in_feet { ground_unit } else { Unit::METRE };
        if is_in_feet {
            self.warnings.push(fault!(
                "x and y of {} are in {}, so the column {label} is taken to be too",
                header.file, assumed.name;
                "unit=\"{}\" or unit=\"m\" settles it", assumed.name
            ));
        }
        Ok((assumed, format!("assumed in {}", assumed.name)))
    }
}

/// Zeros are no evidence: a sounder writes them when it hears nothing.
fn is_mostly_positive(points: &Array) -> bool {
    let heights = points
        .crisps()
        .map(|point| point[2])
        .filter(|&height| height != 0.0);
    let mut sample: Vec<f64> = heights.step_by(points.len().div_ceil(SAMPLE)).collect();
    !sample.is_empty() && median(&mut sample) > 0.0
}

/// A negative factor also turns the tracks round, so that the left stays the lower.
fn scaled(points: Array, factor: f64) -> Array {
    if factor == 1.0 {
        return points;
    }

    let layout = points.layout;
    let last = layout.kind.tracks() - 1;
    points.map(layout, |row, out| {
        out.copy_from_slice(row);
        for track in 0..=last {
            let source = if factor < 0.0 { last - track } else { track };
            out[layout.track(track)].copy_from_slice(&row[layout.track(source)]);
            // Adding 0 turns −0 into 0.
            out[layout.channel(track, 2)] = row[layout.channel(source, 2)] * factor + 0.0;
        }
    })
}
