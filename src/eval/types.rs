//! Sets of kinds of value, for saying what a parameter takes.

use super::Value;
use super::list::Element;
use crate::base::words::listed;
use crate::fuzzy::{Kind, Layout};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Type(u32);

impl Type {
    pub const NUMBER: Self = Self(1);
    const UNCERTAIN_NUMBER: Self = Self(1 << 1);
    pub const CRISP_POINT: Self = Self(1 << 2);
    const UNCERTAIN_POINT: Self = Self(1 << 3);
    pub const NUMBER_LIST: Self = Self(1 << 4);
    pub const NUMBER_GRID: Self = Self(1 << 5);
    pub const POINT_LIST: Self = Self(1 << 6);
    pub const GRID: Self = Self(1 << 7);
    pub const CURVE: Self = Self(1 << 8);
    pub const SURFACE: Self = Self(1 << 9);
    pub const TEXT: Self = Self(1 << 10);
    pub const BOOL: Self = Self(1 << 11);
    pub const FUNCTION: Self = Self(1 << 12);
    pub const EQUALITY: Self = Self(1 << 13);
    pub const RECORD: Self = Self(1 << 14);
    pub const OTHER_LIST: Self = Self(1 << 15);
    pub const REGION: Self = Self(1 << 16);
    /// Only a program has one, so messages do not name it.
    pub const TABLE: Self = Self(1 << 17);

    pub const FUZZY_NUMBER: Self = Self::NUMBER.or(Self::UNCERTAIN_NUMBER);
    pub const POINT: Self = Self::CRISP_POINT.or(Self::UNCERTAIN_POINT);
    /// One number, or two as in `(2, 3)`.
    pub const PAIR: Self = Self::NUMBER.or(Self::CRISP_POINT);
    pub const NUMBERS: Self = Self::NUMBER_LIST.or(Self::NUMBER_GRID);
    pub const POINTS: Self = Self::POINT_LIST.or(Self::GRID);
    pub const LIST: Self = Self::NUMBERS.or(Self::POINTS).or(Self::OTHER_LIST);
    pub const SHAPE: Self = Self::CURVE.or(Self::SURFACE);
    /// Whatever has tracks.
    pub const TRACKED: Self = Self::FUZZY_NUMBER
        .or(Self::POINT)
        .or(Self::LIST)
        .or(Self::SHAPE);

    /// Wider sets first, so that each kind is named once.
    const NAMES: [(Self, &str); 20] = [
        (Self::FUZZY_NUMBER, "a number of any kind"),
        (Self::PAIR, "a number or a pair"),
        (Self::NUMBER, "a number"),
        (Self::POINT, "a point"),
        (Self::CRISP_POINT, "a pair"),
        (Self::LIST, "a list"),
        (Self::NUMBERS, "a list or grid of numbers"),
        (Self::NUMBER_LIST, "a list of numbers"),
        (Self::NUMBER_GRID, "a list of rows of numbers"),
        (Self::POINTS, "a list or grid of points"),
        (Self::POINT_LIST, "a list of points"),
        (Self::CURVE, "a curve"),
        (Self::SURFACE, "a surface"),
        (Self::OTHER_LIST, "a list"),
        (Self::TEXT, "text"),
        (Self::BOOL, "true or false"),
        (Self::FUNCTION, "a function"),
        (Self::EQUALITY, "an equality"),
        (Self::RECORD, "a record"),
        (Self::REGION, "a region"),
    ];

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn accepts(self, value: &Value) -> bool {
        self.overlaps(Self::of(value))
    }

    #[inline]
    fn of_item(layout: Layout) -> Self {
        match (layout.is_number(), layout.kind) {
            (true, Kind::CRISP) => Self::NUMBER,
            (true, _) => Self::UNCERTAIN_NUMBER,
            (false, Kind::CRISP) => Self::CRISP_POINT,
            (false, _) => Self::UNCERTAIN_POINT,
        }
    }

    /// That of a list whose items have this type.
    #[inline]
    fn in_list(self) -> Self {
        if self.overlaps(Self::FUZZY_NUMBER) {
            Self::NUMBER_LIST
        } else if self.overlaps(Self::POINT) {
            Self::POINT_LIST
        } else if self.overlaps(Self::POINT_LIST) {
            Self::GRID
        } else if self.overlaps(Self::NUMBER_LIST) {
            Self::NUMBER_GRID
        } else {
            Self::OTHER_LIST
        }
    }

    /// A list that is not packed counts as what its first item suggests, so that the error can
    /// name the item that spoils it.
    #[inline]
    fn of(value: &Value) -> Self {
        match value {
            Value::Number(_) | Value::Date(_) => Self::NUMBER,
            Value::Nothing => Self(0),
            Value::Region(_) => Self::REGION,
            Value::Table(_) => Self::TABLE,
            Value::Point(..) => Self::CRISP_POINT,
            Value::Item(item) => Self::of_item(item.layout),
            Value::Curved(item) => Self::of_item(item.tracks.layout),
            Value::Array(array) if array.is_empty() => Self::NUMBER_LIST.or(Self::POINT_LIST),
            Value::Array(array) if array.columns.is_some() => {
                Self::of_item(array.layout).in_list().in_list()
            }
            Value::Array(array) => Self::of_item(array.layout).in_list(),
            Value::List(list) => Self::of(&list.items()[0]).in_list().or(Self::OTHER_LIST),
            Value::Shape(shape) if shape.axes() == 1 => Self::CURVE,
            Value::Shape(_) => Self::SURFACE,
            Value::Text(_) => Self::TEXT,
            Value::Bool(_) => Self::BOOL,
            Value::Function(_) => Self::FUNCTION,
            Value::Equality(_) => Self::EQUALITY,
            Value::Record(_) => Self::RECORD,
        }
    }

    pub fn describe(self) -> String {
        let mut unnamed = self.0;
        let mut names = Vec::new();
        for (Self(kinds), name) in Self::NAMES {
            if unnamed & kinds == kinds {
                unnamed &= !kinds;
                names.push(name);
            }
        }
        listed(names, "or")
    }
}

/// What `list` seems to hold. An empty list counts as one of points.
pub fn element_of(list: &Value) -> Element {
    if Type::POINTS.accepts(list) {
        Element::Point
    } else {
        Element::Number
    }
}

#[cfg(test)]
mod tests {
    use super::Type;
    use crate::eval::testing::value;

    #[test]
    fn a_wide_set_is_named_once() {
        assert_eq!(Type::LIST.describe(), "a list");
    }

    #[test]
    fn several_sets_are_listed() {
        let takes = Type::SHAPE.or(Type::TEXT);
        assert_eq!(takes.describe(), "a curve, a surface or text");
    }

    #[test]
    fn whatever_has_tracks_is_described_in_full() {
        assert_eq!(
            Type::TRACKED.describe(),
            "a number of any kind, a point, a list, a curve or a surface"
        );
    }

    #[test]
    fn a_fuzzy_number_is_no_plain_number() {
        let number = value("1 +/- 1");
        assert!(Type::FUZZY_NUMBER.accepts(&number));
        assert!(!Type::NUMBER.accepts(&number));
    }

    #[test]
    fn an_empty_list_holds_numbers_or_points() {
        let empty = value("[]");
        assert!(Type::NUMBER_LIST.accepts(&empty));
        assert!(Type::POINT_LIST.accepts(&empty));
    }

    #[test]
    fn a_mixed_list_counts_as_its_first_item_suggests() {
        let mixed = value("[(0, 0), 5]");
        assert!(Type::POINT_LIST.accepts(&mixed));
        assert!(!Type::NUMBER_LIST.accepts(&mixed));
    }
}
