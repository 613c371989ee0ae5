//! Seeded fuzzing of scripts, arguments and files.
//!
//! `FZS_FUZZ=100000 cargo test fuzz` runs longer, and `FZS_FUZZ_SEED` elsewhere.

mod checks;
mod inputs;

use crate::loading::workbook;
use crate::samples::{self, DPT, GGA};
use crate::support::{Random, Scratch, files, quiet_session, root, run, source};
use fzs::Session;
use inputs::{AWKWARD_VALUES, TABLES, mutated, pipeline, with_other_number};
use std::time::Instant;
use std::{env, fs};

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn input_count() -> usize {
    setting("FZS_FUZZ", 1500)
}

fn seeded() -> Random {
    Random(setting("FZS_FUZZ_SEED", 1) as u64)
}

#[derive(Default)]
struct Tally {
    inputs: usize,
    results: usize,
    faults: Vec<String>,
}

impl Tally {
    /// `file` is the text that `code` loads.
    fn run(&mut self, session: &mut Session, code: &str, file: &str) {
        let started = Instant::now();
        match checks::run(session, code, file) {
            Ok(has_result) => self.results += usize::from(has_result),
            Err(fault) => self.faults.push(format!("{fault}\nin: {code} {file:.600}")),
        }
        self.inputs += 1;

        if started.elapsed().as_secs() > 2 {
            eprintln!("slow: {code}");
        }
    }

    /// Inputs that are all refused at the door would test little, so
    /// `least_share` of them must get as far as a result.
    #[track_caller]
    fn finish(self, least_share: f64) {
        let share = self.results as f64 / self.inputs as f64;
        eprintln!("{} of {} inputs gave a result", self.results, self.inputs);

        assert!(self.faults.is_empty(), "{}", self.faults.join("\n\n"));
        assert!(share >= least_share, "only {share} gave a result");
    }
}

/// The script of every case, without its lines of comment.
fn corpus() -> Vec<String> {
    let mut paths = files(&root().join("tests/cases"), "fzs");
    paths.push(root().join("tests/scripts/refused.fzs"));

    let mut scripts = Vec::new();
    for path in paths {
        for case in fs::read_to_string(path).unwrap().split("#--- ").skip(1) {
            let lines = case.lines().skip(1);
            let code = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
            scripts.push(code.collect::<Vec<_>>().join("\n"));
        }
    }
    scripts.retain(|script| !script.is_empty());
    scripts
}

/// A mutation can turn a file's name into a path outside the scratch folder.
fn may_write_elsewhere(code: &str) -> bool {
    let writes = code.contains("save") || code.contains("plot");
    writes && code.replace("+/-", "").contains(['/', '\\'])
}

#[test]
fn mutated_scripts() {
    const LEAST_MUTATIONS: usize = 8;
    let corpus = corpus();
    let mut random = seeded();
    let mut tally = Tally::default();

    // Running a case costs more than several of its mutations, so a short fuzz takes only some.
    let step = (LEAST_MUTATIONS * corpus.len()).div_ceil(input_count());
    for script in corpus.iter().skip(random.below(step)).step_by(step) {
        let scratch = Scratch::new();
        let mut session = quiet_session().with_folder(scratch.path(""));
        // This defines the names that its lines use, unless it is meant to fail.
        drop(session.run("case", script));

        let lines: Vec<&str> = script.lines().collect();
        for _ in 0..(input_count() * step).div_ceil(corpus.len()) {
            let start = random.below(lines.len());
            let end = (start + 1 + random.below(3)).min(lines.len());
            let original = lines[start..end].join("\n");

            let code = if random.below(3) == 0 {
                with_other_number(&original, &mut random)
            } else {
                String::from_utf8_lossy(&mutated(original.as_bytes(), &mut random)).into()
            };
            if !may_write_elsewhere(&code) {
                tally.run(&mut session, &code, "");
            }
        }
    }
    tally.finish(0.05);
}

#[test]
fn operations_on_awkward_arguments() {
    let scratch = Scratch::new();
    let mut session = quiet_session().with_folder(scratch.path(""));
    run(&mut session, &source("tests/fixtures/values.fzs"));
    run(&mut session, AWKWARD_VALUES);
    let values = session.get("values").unwrap().items().count();

    let mut random = seeded();
    let mut tally = Tally::default();
    for round in 0..input_count() {
        // The `let` gives an error something to undo.
        let code = format!("let attempt = {round}; {}", pipeline(values, &mut random));
        tally.run(&mut session, &code, "");
    }
    tally.finish(0.05);
}

#[test]
fn mutated_files() {
    const USES: [&str; 5] = [
        "",
        "",
        " |> cut 0.5 |> defuzz |> sample 3",
        " |> envelope |> sample 3",
        " |> plot",
    ];
    let workbook = workbook();
    let saved = files(&root().join("tests/fixtures/v1"), "json");
    let saved: Vec<Vec<u8>> = saved.iter().map(|file| fs::read(file).unwrap()).collect();

    let scratch = Scratch::new();
    let mut session = quiet_session().with_folder(scratch.path(""));
    let mut random = seeded();
    let mut tally = Tally::default();
    for _ in 0..input_count() {
        let original = match random.below(10) {
            0 => &workbook,
            1..5 => random.pick(TABLES).as_bytes(),
            _ => random.pick(&saved),
        };
        let bytes = mutated(original, &mut random);
        fs::write(scratch.path("in"), &bytes).unwrap();

        let code = format!("load 'in'{}", random.pick(&USES));
        tally.run(&mut session, &code, &String::from_utf8_lossy(&bytes));
    }
    tally.finish(0.05);
}

#[test]
fn mutated_surveys() {
    const READERS: [&str; 4] = [
        "load 'in'",
        "load_survey 'in'",
        "read 'in'",
        "load 'in' |> plot",
    ];
    let mut originals = Vec::from_iter(samples::all().into_iter().map(|(_, file)| file));
    originals.push(samples::nmea(&[GGA, DPT, GGA, DPT]).into());
    originals.extend(TABLES.iter().map(|table| table.as_bytes().to_vec()));

    let scratch = Scratch::new();
    let mut session = quiet_session().with_folder(scratch.path(""));
    let mut random = seeded();
    let mut tally = Tally::default();
    for _ in 0..input_count() {
        let mut bytes = random.pick(&originals).clone();
        if bytes.contains(&0) {
            // An insertion would spoil every offset of a binary file at once.
            let at = random.below(bytes.len());
            bytes[at] = *random.pick(&[0, 1, 2, 3, 8, 0x7f, 0x80, 0xff]);
        } else {
            bytes = mutated(&bytes, &mut random);
        }
        fs::write(scratch.path("in"), &bytes).unwrap();

        let code = *random.pick(&READERS);
        tally.run(&mut session, code, &String::from_utf8_lossy(&bytes));
    }
    tally.finish(0.05);
}
