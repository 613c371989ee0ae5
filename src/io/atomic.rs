//! Writing a file whole or not at all.

use crate::base::{Fault, Result, fault, work};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::NamedTempFile;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The parts that are being written, for an end that runs no destructors.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes unfinished files, for a process that is about to die. It keeps the list locked, so that
/// no other thread starts a part, and does not wait for a thread that ran out of memory with the
/// list in hand.
pub fn remove_unfinished() {
    for _ in 0..100 {
        if let Ok(parts) = UNFINISHED.try_lock() {
            for part in parts.iter() {
                drop(fs::remove_file(part));
            }
            return std::mem::forget(parts);
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

/// The system's reason, without its error number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

fn cannot_write(path: &Path, error: &io::Error) -> Fault {
    fault!("cannot write {}: {}", path.display(), reason(error))
}

pub fn folder_of(path: &Path) -> &Path {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}

/// Where links lead, whether or not a file is there yet.
fn followed(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&target) {
            Ok(next) => target = folder_of(&target).join(next),
            Err(_) => return Ok(target),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// A file that is written beside its place.
struct Part {
    file: NamedTempFile,
    target: PathBuf,
    /// As the script named it.
    path: PathBuf,
}

impl Part {
    fn create(path: &Path) -> io::Result<Self> {
        let target = followed(path)?;
        let old = fs::metadata(&target).ok();
        match &old {
            Some(old) if !old.is_file() => {
                return Err(io::Error::other("it is a folder or a device"));
            }
            Some(old) if old.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            _ => fs::create_dir_all(folder_of(&target))?,
        }

        let mut unfinished = unfinished();
        let mut names = tempfile::Builder::new();
        let file = names
            .prefix(".fzs-")
            .suffix(".part")
            .make_in(folder_of(&target), |path| File::create_new(path))?;
        unfinished.push(file.path().to_owned());

        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self {
            file,
            target,
            path: path.to_owned(),
        })
    }

    fn fill(&mut self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, Stoppable(self.file.as_file()));
        fill(&mut out)?;
        out.flush()?;
        // Else a crash could leave the new name on a file that never reached the disk.
        self.file.as_file().sync_all()
    }
}

/// Lets Ctrl-C end a long write.
struct Stoppable<'a>(&'a File);

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if work::stopped() {
            return Err(io::Error::other("interrupted"));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Files that move to their places only once all are complete.
#[derive(Default)]
pub struct Staged {
    parts: Vec<Part>,
    /// Files that would be wrong beside the new ones.
    stale: Vec<PathBuf>,
}

impl Staged {
    /// Makes missing folders. A link is followed, and a replaced file keeps its permissions.
    pub fn add(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let mut part = Part::create(path).map_err(|error| cannot_write(path, &error))?;
        part.fill(fill)
            .map_err(|error| cannot_write(path, &error))?;
        self.parts.push(part);
        Ok(())
    }

    pub fn remove(&mut self, stale: PathBuf) {
        self.stale.push(stale);
    }

    /// Gives the paths written.
    pub fn commit(self) -> Result<Vec<PathBuf>> {
        work::proceed()?;
        // A signal now waits for the last of the renames.
        let mut unfinished = unfinished();
        for stale in &self.stale {
            fs::remove_file(stale).map_err(|error| {
                fault!(
                    "cannot remove {}, which would be out of date: {}",
                    stale.display(),
                    reason(&error)
                )
            })?;
        }

        let mut written = Vec::new();
        for Part { file, target, path } in self.parts {
            file.persist(target)
                .map_err(|failed| cannot_write(&path, &failed.error))?;
            written.push(path);
        }
        unfinished.retain(|part| part.exists());
        Ok(written)
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut staged = Staged::default();
    staged.add(path, |out| out.write_all(bytes))?;
    staged.commit().map(drop)
}
