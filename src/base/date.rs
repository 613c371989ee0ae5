//! Dates and times as days since 1970-01-01 UTC, and as people write them.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::Offset;
use smallvec::SmallVec;

pub const SECONDS_A_DAY: f64 = 86_400.0;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// A year of two digits below this lies in the 2000s, as POSIX has it.
const CENTURY_PIVOT: i16 = 69;

/// Which comes first in 01/02/2021.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

pub fn from_civil(year: i16, month: i8, day: i8) -> Option<f64> {
    let date = Date::new(year, month, day).ok()?;
    let since = date.duration_since(Date::constant(1970, 1, 1));
    Some(since.as_secs() as f64 / SECONDS_A_DAY)
}

pub fn full_year(two_digits: i16) -> i16 {
    two_digits
        + if two_digits < CENTURY_PIVOT {
            2000
        } else {
            1900
        }
}

/// To the nearest millisecond, if the calendar reaches so far.
pub fn to_civil(days: f64) -> Option<jiff::civil::DateTime> {
    let milliseconds = (days * SECONDS_A_DAY * 1000.0).round() as i64;
    let moment = Offset::UTC.to_datetime(Timestamp::from_millisecond(milliseconds).ok()?);
    (moment.year() > 0).then_some(moment)
}

/// The date in ISO 8601, without a time at midnight. Beyond the calendar, the number.
pub fn format(days: f64) -> String {
    match to_civil(days) {
        Some(moment) if moment.time() == jiff::civil::Time::midnight() => moment.date().to_string(),
        Some(moment) => moment.to_string(),
        None => super::number::Exact(days).to_string(),
    }
}

/// A date with or without a time, such as `2021-03-01T12:00+01:00`, `1.3.21`,
/// `3/1/2021 4:05 PM` or `1 Mar 2021`. Without a zone it is in UTC.
pub fn parse(text: &str, order: Order) -> Option<f64> {
    let text = text.trim();
    if !(6..=48).contains(&text.len()) {
        return None;
    }

    let Some(colon) = text.find(':') else {
        return parse_day(text, order);
    };
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let clock = parse_clock(&text[day.len()..])?;
    Some(
        parse_day(
            day.strip_suffix(['T', ' ', '_'])?
                .trim_end_matches([',', ' ']),
            order,
        )? + clock,
    )
}

fn parse_day(text: &str, order: Order) -> Option<f64> {
    let parts = text
        .split(['-', '/', '.', ' ', ','])
        .filter(|part| !part.is_empty());
    let parts: SmallVec<[&str; 4]> = parts.take(4).collect();
    let [a, b, c] = parts[..] else { return None };

    let (year, month, day) = match (month_named(a), month_named(b)) {
        (Some(month), _) => (c, month, b),
        (_, Some(month)) if a.len() == 4 => (a, month, c),
        (_, Some(month)) => (c, month, a),
        _ if !has_one_separator(text) => return None,
        _ if a.len() == 4 => (a, small(b)?, c),
        _ if order == Order::DayFirst => (c, small(b)?, a),
        _ => (c, small(a)?, b),
    };

    let number: i16 = year.parse().ok().filter(|_| is_digits(year))?;
    let year = match year.len() {
        4 => number,
        2 => full_year(number),
        _ => return None,
    };
    from_civil(year, month, small(day)?)
}

/// Three numbers between spaces are a row, or an angle, and no date.
fn has_one_separator(text: &str) -> bool {
    let only = |separator: char| text.chars().all(|c| c.is_ascii_digit() || c == separator);
    only('-') || only('/') || only('.')
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number of one or two digits.
fn small(text: &str) -> Option<i8> {
    text.parse()
        .ok()
        .filter(|_| text.len() <= 2 && is_digits(text))
}

fn month_named(word: &str) -> Option<i8> {
    let starts = |month: &&str| {
        month
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    let index = MONTHS.iter().position(starts).filter(|_| word.len() >= 3)?;
    Some(index as i8 + 1)
}

/// A time of day, such as `16:03:47.5Z` or `4:03 PM`, in days from midnight UTC.
pub fn parse_clock(text: &str) -> Option<f64> {
    let text = text.trim();
    let is_of_clock = |c: char| c.is_ascii_digit() || matches!(c, ':' | '.' | ',');
    let (clock, suffix) = text.split_at(text.find(|c| !is_of_clock(c)).unwrap_or(text.len()));

    let mut parts = clock.splitn(3, ':');
    let mut hours = f64::from(small(parts.next()?)?);
    let minutes = f64::from(small(parts.next()?)?);
    let seconds: f64 = parts
        .next()
        .map_or(Some(0.0), |part| part.replace(',', ".").parse().ok())?;
    if hours > 24.0 || minutes >= 60.0 || seconds >= 61.0 {
        return None;
    }

    let suffix = suffix.trim().to_ascii_uppercase();
    let mut zone = suffix.as_str();
    for (half, start) in [("AM", 0.0), ("PM", 12.0)] {
        if let Some(rest) = zone.strip_prefix(half).filter(|_| hours <= 12.0) {
            hours = hours % 12.0 + start;
            zone = rest.trim();
        }
    }
    Some((3600.0 * hours + 60.0 * (minutes - minutes_ahead(zone)?) + seconds) / SECONDS_A_DAY)
}

/// The offset from UTC of a zone such as `Z`, `UTC` or `+01:00`.
fn minutes_ahead(zone: &str) -> Option<f64> {
    let offset = zone.trim_start_matches("UTC").trim_start_matches("GMT");
    let sign = match offset.chars().next() {
        None => return Some(0.0),
        Some('Z') if offset.len() == 1 => return Some(0.0),
        Some('+') => 1.0,
        Some('-') => -1.0,
        _ => return None,
    };

    let digits = offset[1..].replace(':', "");
    let (hours, minutes) = digits.split_at_checked(
        digits
            .len()
            .checked_sub(2)
            .filter(|&at| at > 0)
            .unwrap_or(digits.len()),
    )?;
    let minutes = if minutes.is_empty() {
        0
    } else {
        small(minutes)?
    };
    Some(sign * (60.0 * f64::from(small(hours)?) + f64::from(minutes)))
}

/// What a text shows of the order of day and month.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Evidence {
    NoDate,
    /// It is the same date either way.
    Either,
    Only(Order),
    Ambiguous,
}

pub fn evidence(text: &str) -> Evidence {
    match (parse(text, Order::DayFirst), parse(text, Order::MonthFirst)) {
        (None, None) => Evidence::NoDate,
        (Some(_), None) => Evidence::Only(Order::DayFirst),
        (None, Some(_)) => Evidence::Only(Order::MonthFirst),
        (a, b) if a == b => Evidence::Either,
        _ => Evidence::Ambiguous,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 51 years with 13 leap days, January and February.
    const FIRST_OF_MARCH_2021: f64 = 51.0 * 365.0 + 13.0 + 59.0;

    #[test]
    fn a_day_has_many_spellings() {
        for text in [
            "2021-03-01",
            "2021/3/1",
            "01.03.2021",
            "1/3/21",
            "1 Mar 2021",
            "01-MAR-21",
            "March 1, 2021",
        ] {
            assert_eq!(
                parse(text, Order::DayFirst),
                Some(FIRST_OF_MARCH_2021),
                "{text}"
            );
        }
    }

    #[test]
    fn noon_has_many_spellings() {
        for text in [
            "2021-03-01T12:00",
            "2021-03-01 12:00:00.000Z",
            "2021-03-01T13:30+01:30",
            "2021-03-01 07:00 -0500",
            "3/1/2021 12:00:00 PM",
        ] {
            assert_eq!(
                parse(text, Order::MonthFirst),
                Some(FIRST_OF_MARCH_2021 + 0.5),
                "{text}"
            );
        }
    }

    #[test]
    fn twelve_in_the_morning_is_midnight() {
        assert_eq!(parse_clock("12:00 AM"), Some(0.0));
    }

    #[test]
    fn what_is_no_date_is_refused() {
        for text in [
            "2021-02-29",
            "6.100.200",
            "52 20 32",
            "2021-03-01T25:00",
            "2021-03-01T12:00 CET",
            "1.2.3",
        ] {
            assert_eq!(evidence(text), Evidence::NoDate, "{text}");
        }
    }

    #[test]
    fn only_a_day_above_twelve_shows_the_order() {
        assert_eq!(evidence("13/02/2021"), Evidence::Only(Order::DayFirst));
        assert_eq!(evidence("01/02/2021"), Evidence::Ambiguous);
        assert_eq!(evidence("02/02/2021"), Evidence::Either);
    }

    #[test]
    fn dates_are_written_as_they_are_read() {
        for text in [
            "1969-12-31",
            "2021-03-01T12:00:07",
            "2021-03-01T00:00:00.25",
        ] {
            assert_eq!(format(parse(text, Order::DayFirst).unwrap()), text);
        }
    }
}
