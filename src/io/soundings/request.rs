//! What a script says about a survey's files.

use crate::base::unit::Unit;
use crate::io::rows::{Choice, Request};

#[derive(Clone)]
pub enum Grouping {
    File,
    /// The column of this name, or else the days of the first column of dates.
    Day,
    Column(Choice),
}

#[derive(Clone)]
pub struct SurveyRequest {
    pub table: Request,
    pub depth: Option<Choice>,
    /// The unit of depths or heights.
    pub unit: Option<Unit>,
    /// The unit of x and y, where they have no coordinate system.
    pub xy_unit: Option<Unit>,
    pub grouping: Option<Grouping>,
}
