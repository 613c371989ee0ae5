//! Files in and out: one module a format.

pub mod atomic;
pub mod text;
