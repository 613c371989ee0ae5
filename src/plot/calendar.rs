//! Ticks on an axis of days since 1970.

use super::ticks::{Tick, ticks};
use crate::base::Interval;
use crate::base::date::{self, SECONDS_A_DAY};

const DAYS_A_MONTH: f64 = 30.44;
const MONTH_STEPS: [i32; 14] = [
    1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 24_000,
];
const SECOND_STEPS: [f64; 18] = [
    1.0,
    5.0,
    15.0,
    30.0,
    60.0,
    120.0,
    300.0,
    900.0,
    1800.0,
    3600.0,
    7200.0,
    10_800.0,
    21_600.0,
    43_200.0,
    86_400.0,
    172_800.0,
    604_800.0,
    1_209_600.0,
];

/// Plain numbers beyond the calendar, and within a few seconds.
pub fn date_ticks(range: Interval, most: usize) -> Vec<Tick> {
    let least_step = range.width() / most.max(3) as f64;
    let found = match SECOND_STEPS
        .into_iter()
        .find(|step| step / SECONDS_A_DAY >= least_step)
    {
        Some(step) => every_few_seconds(range, step),
        None => every_few_months(range, least_step / DAYS_A_MONTH),
    };
    found
        .filter(|ticks| !ticks.is_empty())
        .unwrap_or_else(|| ticks(range, most))
}

/// The first tick and each midnight show their date, and the others their time.
fn every_few_seconds(range: Interval, step: f64) -> Option<Vec<Tick>> {
    date::to_civil(range.low).and(date::to_civil(range.high))?;
    let first = (range.low * SECONDS_A_DAY / step).ceil() as i64;
    let last = (range.high * SECONDS_A_DAY / step).floor() as i64;
    let has_midnight = range.high.floor() >= range.low;

    let tick = |count: i64| {
        let value = count as f64 * step / SECONDS_A_DAY;
        let moment = date::to_civil(value)?;
        let mut clock = format!("{:02}:{:02}", moment.hour(), moment.minute());
        if step < 60.0 {
            clock += &format!(":{:02}", moment.second());
        }

        let label = match value.fract() {
            0.0 => moment.date().to_string(),
            _ if count == first && !has_midnight => format!("{} {clock}", moment.date()),
            _ => clock,
        };
        Some(Tick { value, label })
    };
    (first..=last).map(tick).collect()
}

fn every_few_months(range: Interval, least_step: f64) -> Option<Vec<Tick>> {
    let step = MONTH_STEPS
        .into_iter()
        .find(|&step| f64::from(step) >= least_step)?;
    let months = |days: f64| {
        date::to_civil(days)
            .map(|moment| 12 * i32::from(moment.year()) + i32::from(moment.month()) - 1)
    };

    let tick = |months: i32| {
        let year = (months / 12) as i16;
        let month = (months % 12 + 1) as i8;
        let value = date::from_civil(year, month, 1).filter(|&days| range.contains(days))?;
        let label = if step < 12 {
            format!("{year}-{month:02}")
        } else {
            year.to_string()
        };
        Some(Tick { value, label })
    };
    let all = months(range.low)?..=months(range.high)?;
    Some(
        all.filter(|months| months % step == 0)
            .filter_map(tick)
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(from: &str, to: &str) -> Vec<String> {
        let [low, high] = [from, to].map(|text| date::parse(text, date::Order::DayFirst).unwrap());
        let ticks = date_ticks(Interval::new(low, high), 4);
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn years_are_round() {
        assert_eq!(
            labels("1958-03-01", "2024-01-01"),
            ["1960", "1980", "2000", "2020"]
        );
    }

    #[test]
    fn months_start_on_their_first_day() {
        assert_eq!(
            labels("2020-12-20", "2021-08-15"),
            ["2021-01", "2021-03", "2021-05", "2021-07"]
        );
    }

    #[test]
    fn hours_name_their_day_once() {
        assert_eq!(
            labels("2021-03-01T17:00", "2021-03-02T04:00"),
            ["18:00", "21:00", "2021-03-02", "03:00"]
        );
    }
}
