//! The kinds of uncertain value, as tracks of coordinates, and what can be done
//! to them.

pub mod affine;
pub mod arithmetic;
mod array;
pub mod curved;
pub mod definition;
pub mod equalities;
pub mod equality;
pub mod extension;
pub mod grading;
mod group;
pub mod histogram;
pub mod item;
mod kind;
mod layout;
mod method;
pub mod moved;
pub mod order;
pub mod outline;
pub mod profile;
mod reading;
pub mod sets;
mod spelling;
pub mod statistics;
mod table;
mod treatment;

pub use array::{Array, Builder};
pub use curved::Curved;
pub use group::{Group, MOST_GROUPS};
pub use item::Item;
pub use kind::{Kind, MOST_TRACKS};
pub use layout::{Coordinates, Layout};
pub use method::Method;
pub use reading::Reading;
pub use spelling::Spelling;
pub use treatment::Treatment;
