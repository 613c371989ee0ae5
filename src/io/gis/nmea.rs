//! Logs of NMEA 0183. Each depth takes the position of the latest fix.

use crate::base::date::{self, SECONDS_A_DAY};
use crate::base::words::counted;
use crate::base::{Result, fail, fault};
use crate::geo::{Crs, Place};
use crate::io::rows::{DataFrame, Datum};
use std::collections::HashSet;

/// The greatest age of a fix, in seconds. An older fix no longer says where the boat is.
const OLDEST_FIX: f64 = 10.0;
/// Where no clock tells its age, a fix serves so many depths.
const DEPTHS_A_FIX: usize = 30;
const COLUMNS: [&str; 3] = ["longitude", "latitude", "depth (m)"];

/// From its talker to the line's end. A logger may put a time before the `$`.
fn sentence(line: &str) -> Option<&str> {
    let rest = line[line.rfind('$').or(line.find('!'))? + 1..].trim_end();
    let (address, _) = rest.split_once(',')?;
    let is_address = address.len() >= 4
        && address
            .bytes()
            .all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
    (is_address && address.starts_with(char::is_alphabetic)).then_some(rest)
}

pub fn is_log(text: &str) -> bool {
    let lines = || text.lines().filter(|line| !line.trim().is_empty()).take(50);
    2 * lines().filter_map(sentence).count() > lines().count()
}

/// The text of a log that has a receiver's binary messages among its sentences.
pub fn among_binary(bytes: &[u8]) -> Option<String> {
    let head = &bytes[..bytes.len().min(1 << 16)];
    let ascii = |bytes: &[u8]| -> String {
        bytes
            .iter()
            .map(|&byte| {
                if (32..127).contains(&byte) {
                    byte.into()
                } else {
                    '\n'
                }
            })
            .collect()
    };
    let is_checked = |line: &&str| sentence(line).is_some_and(|sentence| sentence.contains('*'));
    (head.contains(&0) && ascii(head).lines().filter(is_checked).count() >= 2).then(|| ascii(bytes))
}

struct Sounding {
    place: Place,
    depth: f64,
    /// Its time, in days since 1970, if the log has told the date.
    time: Option<f64>,
}

#[derive(Default)]
struct Log<'a> {
    fix: Option<Place>,
    /// Seconds from the fix to the latest time that the log told.
    age: f64,
    day: Option<f64>,
    /// Its time of day, in days from midnight.
    clock: f64,
    /// Those of DPT, which may know the transducer's depth, of DBS, from the surface, and of DBT.
    soundings: [Vec<Sounding>; 3],
    /// Those since the latest time, whose own is still to be judged.
    pending: [Vec<Sounding>; 3],
    without_fix: [usize; 3],
    has_draught: bool,
    has_local_datum: bool,
    bad_checksums: usize,
    /// The addresses that have come with a checksum, and so must always have one.
    checked: HashSet<&'a str>,
}

impl<'a> Log<'a> {
    /// The sentence without its checksum, unless that is wrong.
    fn verified(&mut self, sentence: &'a str) -> Option<&'a str> {
        let address = sentence.split(',').next()?;
        let Some((body, checksum)) = sentence.split_once('*') else {
            return (!self.checked.contains(address)).then_some(sentence);
        };

        let stated = u8::from_str_radix(checksum.get(..2)?, 16).ok()?;
        self.checked.insert(address);
        (body.bytes().fold(0, |sum, byte| sum ^ byte) == stated).then_some(body)
    }

    fn add(&mut self, body: &str) {
        let fields: Vec<&str> = body.split(',').collect();
        let field = |index: usize| fields.get(index).map_or("", |field| field.trim());
        let number = |index: usize| {
            field(index)
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
        };
        let place = |first: usize| {
            Some([
                angle(field(first + 2), field(first + 3))?,
                angle(field(first), field(first + 1))?,
            ])
        };

        match field(0).get(2..).unwrap_or_default() {
            "GGA" => self.set_fix(place(2).filter(|_| field(6) != "0"), field(1)),
            "GLL" => self.set_fix(place(1).filter(|_| field(6) != "V"), field(5)),
            "RMC" => {
                self.set_fix(place(3).filter(|_| field(2) != "V"), field(1));
                let day = pairs(field(9)).and_then(|[day, month, year]| {
                    date::from_civil(date::full_year(year.into()), month, day)
                });
                self.day = day.or(self.day);
            }
            "ZDA" => {
                let day = || {
                    date::from_civil(
                        field(4).parse().ok()?,
                        field(3).parse().ok()?,
                        field(2).parse().ok()?,
                    )
                };
                self.set_clock(field(1));
                self.day = day().or(self.day);
            }
            "DTM" => self.has_local_datum |= !matches!(field(1), "W84" | ""),
            "DPT" => {
                // A negative offset is to the keel, and says nothing of the surface.
                let draught = number(2).unwrap_or(0.0).max(0.0);
                self.has_draught |= draught > 0.0;
                self.add_depth(0, number(1).map(|depth| depth + draught));
            }
            kind @ ("DBS" | "DBT") => {
                let feet = number(1).map(|feet| 0.3048 * feet);
                let fathoms = number(5).map(|fathoms| 1.8288 * fathoms);
                self.add_depth(
                    if kind == "DBS" { 1 } else { 2 },
                    number(3).or(feet).or(fathoms),
                );
            }
            _ => {}
        }
    }

    fn set_fix(&mut self, fix: Option<Place>, clock: &str) {
        self.set_clock(clock);
        self.fix = fix;
        self.age = 0.0;
    }

    /// Keeps the pending depths whose fix was fresh, were they spread evenly over these `seconds`.
    fn settle(&mut self, seconds: Option<f64>) {
        for (source, pending) in self.pending.iter_mut().enumerate() {
            let step = seconds.map_or(OLDEST_FIX / DEPTHS_A_FIX as f64, |seconds| {
                seconds / pending.len() as f64
            });
            let fresh = (0..pending.len())
                .take_while(|&k| self.age + k as f64 * step < OLDEST_FIX)
                .count();
            self.without_fix[source] += pending.len() - fresh;
            self.soundings[source].extend(pending.drain(..).take(fresh));
        }
        self.age += seconds.unwrap_or(0.0);
    }

    fn set_clock(&mut self, text: &str) {
        let Some([hours, minutes, seconds]) = pairs(text).map(|parts| parts.map(f64::from)) else {
            return self.settle(None);
        };
        let clock = (3600.0 * hours + 60.0 * minutes + seconds) / SECONDS_A_DAY;
        let apart = (clock - self.clock).abs();
        self.settle(Some(apart.min(1.0 - apart) * SECONDS_A_DAY));

        let passed_midnight = clock < self.clock - 0.5;
        self.day = self
            .day
            .map(|day| day + f64::from(u8::from(passed_midnight)));
        self.clock = clock;
    }

    fn add_depth(&mut self, source: usize, depth: Option<f64>) {
        let Some(depth) = depth else { return };
        match self.fix {
            Some(place) => {
                let time = self.day.map(|day| day + self.clock);
                self.pending[source].push(Sounding { place, depth, time });
            }
            None => self.without_fix[source] += 1,
        }
    }
}

/// The three numbers of `hhmmss` or `ddmmyy`.
fn pairs(text: &str) -> Option<[i8; 3]> {
    let pair = |index: usize| text.get(2 * index..2 * index + 2)?.parse().ok();
    Some([pair(0)?, pair(1)?, pair(2)?])
}

/// From `dddmm.mmm` and a hemisphere.
fn angle(text: &str, hemisphere: &str) -> Option<f64> {
    let (sign, most) = match hemisphere {
        "N" => (1.0, 90.0),
        "S" => (-1.0, 90.0),
        "E" => (1.0, 180.0),
        "W" => (-1.0, 180.0),
        _ => return None,
    };
    let packed: f64 = text.parse().ok()?;
    let minutes = packed % 100.0;
    let degrees = (packed / 100.0).floor() + minutes / 60.0;
    (minutes < 60.0 && (0.0..=most).contains(&degrees)).then_some(sign * degrees)
}

pub fn read(name: &str, text: &str) -> Result<DataFrame> {
    let mut log = Log::default();
    for sentence in text.lines().filter_map(sentence) {
        match log.verified(sentence) {
            Some(body) => log.add(body),
            None => log.bad_checksums += 1,
        }
    }

    log.settle(None);

    // A sounder that sends several would count each ping twice.
    let most = log.soundings.iter().map(Vec::len).max().unwrap_or(0);
    let order = if log.has_draught {
        [0, 1, 2]
    } else {
        [1, 0, 2]
    };
    let source = order
        .into_iter()
        .find(|&source| 2 * log.soundings[source].len() > most)
        .unwrap_or(0);
    if log.soundings[source].is_empty() {
        let spoilt = match log.bad_checksums {
            1 => "1 sentence has".into(),
            count => format!("{count} sentences have"),
        };
        fail!(
            "no depth comes with a position, and {spoilt} a bad checksum";
            "a log needs GGA, GLL or RMC for positions, and DPT, DBS or DBT for depths"
        );
    }

    let mut frame = DataFrame::new(name, Some(Crs::degrees()?));
    for column in COLUMNS {
        frame.column(column)?;
    }
    for Sounding { place, depth, time } in &log.soundings[source] {
        frame.add_row()?;
        for (column, number) in [place[0], place[1], *depth].into_iter().enumerate() {
            frame.set(column, Datum::Number(number))?;
        }
        if let Some(time) = time {
            let column = frame.column("time")?;
            frame.set(column, Datum::Date(*time))?;
        }
    }

    let header = &mut frame.header;
    if source == 2 || (source == 0 && !log.has_draught) {
        header
            .remarks
            .push("depths are from the transducer, whose own depth is not logged".into());
    }
    if log.has_local_datum {
        header.doubts.push(fault!(
            "{name} names another datum than WGS 84, which its positions are taken for";
            "`load crs=` names their system by its EPSG number"
        ));
    }
    let losses = [
        (log.bad_checksums, "sentence", "with a bad checksum"),
        (log.without_fix[source], "depth", "without a fix"),
    ];
    for (count, noun, reason) in losses.into_iter().filter(|(count, ..)| *count > 0) {
        header
            .losses
            .push(format!("{} {reason}", counted(count, noun)));
    }
    Ok(frame)
}
