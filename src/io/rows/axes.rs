//! The columns of x, y and z: as asked, else by their names, else in order.

use super::names::Usual;
use super::{Header, Sort};
use crate::base::words::listed;
use crate::base::{Fault, Result, Warnings, fault};

pub const AXES: [&str; 3] = ["x", "y", "z"];

/// The columns that are still to be given a meaning.
pub struct Free<'a> {
    pub header: &'a Header,
    /// Those that hold measures.
    pub columns: Vec<usize>,
}

impl<'a> Free<'a> {
    pub fn new(header: &'a Header, taken: &[usize]) -> Self {
        let mut columns = header.columns_of(Sort::is_measure);
        columns.retain(|column| !taken.contains(column));
        Self { header, columns }
    }

    /// What a column's name or its hemispheres say that it is.
    pub fn meaning(&self, column: usize) -> Option<Usual> {
        let header = self.header;
        // Alone, either letter could mean anything.
        let compass = header.position("e").zip(header.position("n"));
        let axis = match header.sorts[column] {
            Sort::Longitude => Some(0),
            Sort::Latitude => Some(1),
            _ => compass
                .and_then(|(east, north)| [east, north].iter().position(|&own| own == column)),
        };

        let last_resort = axis.map(|axis| Usual {
            axis,
            is_qualified: true,
            rank: usize::MAX,
        });
        header.name(column).usual().or(last_resort)
    }

    /// The likeliest column of an axis.
    pub fn by_name(&self, axis: usize) -> Option<usize> {
        let dates = self
            .header
            .columns_of(|sort| sort == Sort::Date && axis == 0);
        let meanings = self
            .columns
            .iter()
            .chain(&dates)
            .filter_map(|&column| Some((self.meaning(column)?, column)));
        meanings
            .filter(|(usual, _)| usual.axis == axis)
            .min()
            .map(|(_, column)| column)
    }

    /// The columns of x, y and z in a surveyor's list without a header: point,
    /// northing, easting, height and description. Some put the easting first.
    pub fn point_list(&self, warnings: &mut Warnings) -> Option<Vec<usize>> {
        let header = self.header;
        let measures = header.columns_of(Sort::is_measure);
        let has_shape = matches!(measures[..], [0, 1, 2, 3] | [1, 2, 3]) && header.width() <= 5;
        if !(header.names.is_empty() && has_shape) {
            return None;
        }

        let file = header.file.to_lowercase();
        if file.contains("penz") {
            return Some(vec![1, 2, 3]);
        }
        if !file.contains("pnez") {
            warnings.push(fault!(
                "read the columns of {} as point, northing, easting and height", header.file;
                "if the easting comes first, add x=2 y=3 z=4; if not, x=3 y=2 z=4 settles it"
            ));
        }
        Some(vec![2, 1, 3])
    }

    pub fn unclear(&self) -> Fault {
        let fault = fault!(
            "it is not clear which columns of {} are the coordinates", self.header.file;
            "name them with `x=` and `y=`, and `z=` for 3D points"
        );
        self.header.about_columns(fault)
    }

    /// Two or three columns, for `load`.
    pub fn axes(&self, asked: [Option<usize>; 3], warnings: &mut Warnings) -> Result<Vec<usize>> {
        if let [Some(x), Some(y), None] = asked {
            return Ok(vec![x, y]);
        }

        let named = [0, 1, 2].map(|axis| asked[axis].or_else(|| self.by_name(axis)));
        if let [Some(x), Some(y), z] = named {
            warnings.extend(z.is_none().then(|| self.lacking_height([x, y])).flatten());
            return Ok([x, y].into_iter().chain(z).collect());
        }

        warnings.extend(self.unreadable_place(asked));
        let date = self
            .header
            .columns_of(|sort| sort == Sort::Date)
            .first()
            .copied();
        match (date, asked, &self.columns[..]) {
            (Some(date), [None, Some(y), None], _) | (Some(date), [None, None, None], &[y]) => {
                Ok(vec![date, y])
            }
            (_, [None, None, None], [0, 1, 2, 3]) if self.is_described() => {
                self.point_list(warnings).ok_or_else(|| self.unclear())
            }
            _ => self.in_order(asked, warnings),
        }
    }

    /// A warning about a longitude or a latitude that is passed over as text.
    fn unreadable_place(&self, asked: [Option<usize>; 3]) -> Option<Fault> {
        let header = self.header;
        let texts = header.columns_of(|sort| sort == Sort::Text && asked[0].is_none());
        let is_place = |&column: &usize| header.name(column).says_degrees();
        let column = texts.into_iter().find(is_place)?;
        Some(fault!(
            "passed over the column {}, which holds no numbers or angles", header.label(column);
            "an angle reads as in -33.51, 33°30.6'S or 33 30 36 S"
        ))
    }

    /// Whether four numbers a row are plainly a surveyor's list.
    fn is_described(&self) -> bool {
        let file = self.header.file.to_lowercase();
        self.header.sorts.get(4) == Some(&Sort::Text)
            || file.contains("pnez")
            || file.contains("penz")
    }

    /// A warning about the column that would have made 2D points 3D.
    fn lacking_height(&self, place: [usize; 2]) -> Option<Fault> {
        let header = self.header;
        let others: Vec<usize> = self
            .columns
            .iter()
            .copied()
            .filter(|column| !place.contains(column))
            .collect();
        let is_vertical = |column: &usize| header.name(*column).vertical().is_some();

        let blank = header
            .columns_of(|sort| !sort.is_measure())
            .into_iter()
            .find(is_vertical);
        let left_out = match others[..] {
            [only] => Some(only),
            _ => others.iter().copied().find(is_vertical),
        };
        match (left_out, blank) {
            (Some(column), _) => Some(fault!(
                "read 2D points, and left out the column {}", header.label(column);
                "to make it the height, add z={}", header.label(column)
            )),
            (_, Some(column)) => Some(fault!(
                "read 2D points, since the column {} holds no numbers",
                header.label(column)
            )),
            _ => None,
        }
    }

    fn in_order(&self, asked: [Option<usize>; 3], warnings: &mut Warnings) -> Result<Vec<usize>> {
        let header = self.header;
        let mut rest = self.columns.iter().copied();
        let columns: Vec<usize> = asked
            .into_iter()
            .map_while(|column| column.or_else(|| rest.next()))
            .collect();
        if rest.next().is_some() || columns.len() < 2 + usize::from(asked[2].is_some()) {
            return Err(self.unclear());
        }

        // In a profile, depth is the second of two columns.
        let fits = |(axis, &column): (usize, &usize)| {
            let is_meant = |usual: Usual| usual.axis.min(columns.len() - 1) == axis;
            asked[axis].is_some() || self.meaning(column).is_none_or(is_meant)
        };
        let times = header.columns_of(|sort| matches!(sort, Sort::Date | Sort::Clock));
        let passed_time = times.first().filter(|_| asked[0].is_none());
        if passed_time.is_none() && columns.iter().enumerate().all(fits) {
            return Ok(columns);
        }

        let read = columns
            .iter()
            .zip(AXES)
            .map(|(&column, axis)| format!("{} as {axis}", header.label(column)));
        let hint = match passed_time {
            Some(&time) => format!(
                "for a series over time, add x={} y={}",
                header.label(time),
                header.label(columns[0])
            ),
            None => "`x=`, `y=` and `z=` choose others".into(),
        };
        warnings.push(fault!("read the columns in order: {}", listed(read, "and")).hint(hint));
        Ok(columns)
    }
}
