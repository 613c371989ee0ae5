//! Keeping the files that are generated from the built-ins current.

use std::path::Path;
use std::{env, fs};

/// Compares `file` with its `fresh` text, after rewriting it if `FZS_UPDATE` is set.
pub fn assert_current(file: &str, fresh: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    if env::var_os("FZS_UPDATE").is_some() {
        fs::write(&path, fresh).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == fresh,
        "{file} is stale: run `FZS_UPDATE=1 cargo test`"
    );
}
