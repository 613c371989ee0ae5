//! Running the real command in a scratch folder, and running code in this
//! process.

use fzs::{Session, Value};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const FZS: &str = env!("CARGO_BIN_EXE_fzs");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The text of one of the project's files.
pub fn source(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// The files of a folder with this extension, in order.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = all
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect();
    files.sort();
    files
}

pub fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the examples' data in `data/`.
    pub fn with_data() -> Self {
        let mut scratch = Self::new();
        let of_type = |extension| files(&root().join("examples/data"), extension);
        for file in ["csv", "geojson"].into_iter().flat_map(of_type) {
            let copy = format!("data/{}", name(&file));
            scratch = scratch.file(&copy, fs::read(&file).unwrap());
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(FZS);
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("FZS_HISTORY", self.path("history"));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        outcome(self.command(arguments), "")
    }

    pub fn eval(&self, code: &str) -> Outcome {
        self.run(&["-e", code])
    }
}

pub fn outcome(mut command: Command, input: &str) -> Outcome {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdin.take().unwrap().write_all(input.as_bytes()));

    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!(self.stdout.trim_end(), expected, "{}", self.stderr);
        self.succeeds()
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.stderr.contains(words),
            "no `{words}` in:\n{}",
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn says_nothing(self) -> Self {
        assert_eq!(self.stderr, "");
        self
    }

    #[track_caller]
    pub fn fails(self, status: i32, words: &str) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self.says(words)
    }
}

pub fn quiet_session() -> Session {
    Session::new()
        .with_output(io::sink())
        .with_warnings(drop)
        .with_notes(|_| {})
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text:.2000}");
}

/// Runs code that must succeed, and gives the value of its last statement.
#[track_caller]
pub fn run(session: &mut Session, code: &str) -> Option<Value> {
    match session.run("test", code) {
        Ok(last) => last,
        Err(error) => panic!("{error}\nin:\n{code:.5000}"),
    }
}

/// Runs code whose assertions are the test.
#[track_caller]
pub fn holds(code: &str) {
    run(&mut quiet_session(), code);
}

#[track_caller]
pub fn number(session: &mut Session, code: &str) -> f64 {
    run(session, code).unwrap().as_number().unwrap()
}

#[track_caller]
pub fn numbers(session: &mut Session, code: &str) -> Vec<f64> {
    run(session, code).unwrap().numbers().unwrap().to_vec()
}

/// A small generator with a fixed sequence.
pub struct Random(pub u64);

impl Random {
    pub fn uniform(&mut self) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn normal(&mut self) -> f64 {
        (0..12).map(|_| self.uniform()).sum::<f64>() - 6.0
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

/// Runs a script with 600 MB of memory, where the system can enforce that.
pub fn capped(scratch: &Scratch, script: &str) -> Outcome {
    fs::write(scratch.path("a.fzs"), script).unwrap();
    if !cfg!(target_os = "linux") {
        return scratch.run(&["a.fzs"]);
    }

    let mut command = Command::new("sh");
    command
        .args(["-c", "ulimit -v 600000; exec \"$0\" \"$1\"", FZS])
        .arg(scratch.path("a.fzs"))
        .env("RAYON_NUM_THREADS", "2");
    outcome(command, "")
}
