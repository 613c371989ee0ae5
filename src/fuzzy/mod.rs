//! The kinds of uncertain value, as tracks of coordinates, and what can be done to them.

pub mod arithmetic;
pub mod array;
pub mod equality;
pub mod item;
pub mod kind;
pub mod treatment;

pub use array::{Array, Builder};
pub use item::Item;
pub use kind::{Kind, Layout, Zone};
pub use treatment::Treatment;
