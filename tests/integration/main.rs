//! Every integration test, in one binary.

mod command;
mod diagnostics;
mod documents;
mod examples;
mod figures;
mod formats;
mod fuzz;
mod golden;
mod kinds;
mod limits;
mod loading;
mod properties;
mod samples;
mod saving;
mod soundings;
mod support;
mod terminal;
mod terrain;
