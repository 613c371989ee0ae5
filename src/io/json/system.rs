//! A coordinate system in JSON, and back.

use super::v3::System;
use crate::base::Result;
use crate::geo::Crs;

const CALENDAR: &str = "calendar";

impl System {
    pub fn of(crs: Crs) -> Self {
        match (crs.epsg(), crs.definition()) {
            (Some(code), _) => Self::Epsg(code),
            (_, Some(definition)) => Self::Text(definition.wkt.clone()),
            (_, None) => Self::Text(CALENDAR.into()),
        }
    }

    pub fn crs(&self) -> Result<Crs> {
        match self {
            Self::Epsg(code) => Crs::from_epsg((*code).into()),
            Self::Text(text) if text == CALENDAR => Ok(Crs::Calendar),
            Self::Text(wkt) => Crs::from_wkt(wkt),
        }
    }
}
