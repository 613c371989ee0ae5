//! Files in and out: one module a format.

mod approximation;
mod archive;
mod asc;
pub mod atomic;
mod columns;
pub mod content;
mod csv;
mod dxf;
mod gis;
mod json;
mod latex;
pub mod load;
mod mesh;
mod obj;
mod open;
mod raster;
mod records;
pub mod rows;
pub mod save;
mod sheet;
pub mod soundings;
mod step;
mod stl;
mod table;
mod tabular;
pub mod text;
mod xml;
