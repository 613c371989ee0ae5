//! Writing a file whole or not at all.

use crate::base::{Fault, Result, fault, work};
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// The system's reason, without its error number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

fn cannot_write(path: &Path, error: &io::Error) -> Fault {
    fault!("cannot write {}: {}", path.display(), reason(error))
}

/// Files that are written beside their places, and moved there only once all are complete.
#[derive(Default)]
pub struct Staged(Vec<(NamedTempFile, PathBuf, PathBuf)>);

/// Lets Ctrl-C end a long write.
struct Stoppable<'a>(&'a mut NamedTempFile);

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if work::stopped() {
            Err(io::Error::other("interrupted"))
        } else {
            self.0.as_file_mut().write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Staged {
    /// Makes missing folders. A link is followed, and a replaced file keeps its permissions.
    pub fn add(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let staged = || {
            let folder = target
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new("."));
            fs::create_dir_all(folder)?;
            let old = fs::metadata(&target).ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return Err(io::Error::other("it is a folder or a device"));
            }
            let create = |path: &Path| fs::File::create_new(path);
            let mut file = tempfile::Builder::new()
                .prefix(".fzs-")
                .suffix(".part")
                .make_in(folder, create)?;
            let mut out = BufWriter::with_capacity(1 << 16, Stoppable(&mut file));
            fill(&mut out)?;
            out.flush()?;
            drop(out);
            if let Some(old) = old {
                file.as_file().set_permissions(old.permissions())?;
            }
            Ok(file)
        };
        let file = staged().map_err(|error| cannot_write(path, &error))?;
        self.0.push((file, target, path.to_owned()));
        Ok(())
    }

    /// Gives the paths written.
    pub fn commit(self) -> Result<Vec<PathBuf>> {
        work::proceed()?;
        let persist =
            |(file, target, path): (NamedTempFile, PathBuf, PathBuf)| match file.persist(target) {
                Ok(_) => Ok(path),
                Err(failed) => Err(cannot_write(&path, &failed.error)),
            };
        self.0.into_iter().map(persist).collect()
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut staged = Staged::default();
    staged.add(path, |out| out.write_all(bytes))?;
    staged.commit().map(drop)
}
