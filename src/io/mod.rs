//! Files in and out: one module a format.

pub mod atomic;
pub mod text;

/// In lower case; empty if there is none.
pub fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
