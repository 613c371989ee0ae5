//! Coordinate reference systems, shared among the points that are in them.

use super::definition::Definition;
use super::{Place, Zone, wkt};
use crate::base::unit::Unit;
use crate::base::{Fault, Result, fault};
use std::fmt;
use std::sync::Arc;

const WGS84: u16 = 4326;

/// What x and y are measured in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Crs {
    /// x is a date, in days since 1970.
    Calendar,
    Map(Arc<Definition>),
}

impl Crs {
    pub fn from_epsg(code: u64) -> Result<Self> {
        let unknown = || {
            fault!(
                "EPSG:{code} is no coordinate system of a map that fzs knows";
                "4326 is longitude and latitude, and 32633 is UTM zone 33N"
            )
        };
        let code = u16::try_from(code).map_err(|_| unknown())?;
        let definition = Definition::from_epsg(code).ok_or_else(unknown)?;
        Ok(Self::Map(definition.into()))
    }

    pub fn from_wkt(text: &str) -> Result<Self> {
        Ok(Self::Map(Definition::from_wkt(text)?.into()))
    }

    /// A map of which only the unit is known.
    pub fn of_unit(unit: Unit) -> Result<Self> {
        Self::from_wkt(&format!(
            "PROJCS[\"an unknown system\",UNIT[\"{}\",{}]]",
            unit.name, unit.metres
        ))
    }

    pub fn from_zone(zone: Zone) -> Result<Self> {
        Self::from_epsg(zone.epsg().into())
    }

    /// Longitude and latitude on WGS 84.
    pub fn degrees() -> Result<Self> {
        Self::from_epsg(WGS84.into())
    }

    pub fn definition(&self) -> Option<&Definition> {
        match self {
            Self::Calendar => None,
            Self::Map(definition) => Some(definition),
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self, Self::Map(_))
    }

    pub fn is_geographic(&self) -> bool {
        self.definition().is_some_and(Definition::is_geographic)
    }

    /// The metres in a unit of x and y, if it is a projection.
    pub fn unit(&self) -> Option<f64> {
        self.definition()
            .filter(|definition| !definition.is_geographic())
            .map(Definition::unit)
    }

    pub fn epsg(&self) -> Option<u16> {
        self.definition()?.epsg
    }

    pub fn zone(&self) -> Option<Zone> {
        Zone::from_epsg(self.epsg()?)
    }

    /// Whether the same numbers mean the same place in both.
    #[inline]
    pub fn agrees_with(&self, other: &Self) -> bool {
        let both = || self.definition().zip(other.definition());
        self == other || both().is_some_and(|(own, other)| own.agrees_with(other))
    }

    /// The system of points that are used together. Points without one, such as
    /// a typed shoreline, are taken to be in that of the others.
    #[inline]
    pub fn joined(a: Option<Self>, b: Option<Self>) -> Result<Option<Self>> {
        match (&a, &b) {
            (Some(a), Some(b)) if !a.agrees_with(b) => Err(a.conflict(b)),
            _ => Ok(a.or(b)),
        }
    }

    #[cold]
    fn conflict(&self, other: &Self) -> Fault {
        let fault = fault!("points in {self} and points in {other} do not go together");
        let projected = [self, other].into_iter().find(|crs| crs.unit().is_some());
        match (
            projected.and_then(Self::zone),
            projected.and_then(Self::epsg),
        ) {
            _ if !(self.is_map() && other.is_map()) => fault,
            (Some(zone), _) => fault.hint(format!(
                "to project them alike, give each `project zone=\"{zone}\"`"
            )),
            (_, Some(code)) => fault.hint(format!(
                "to project them alike, give each `project crs={code}`"
            )),
            _ => fault.hint("to project them alike, give each the same `project crs=`"),
        }
    }

    /// The map of places from this system to `other`. It gives none for a place
    /// that either does not reach.
    pub fn transform_to(
        &self,
        other: &Self,
    ) -> Result<impl Fn(Place) -> Option<Place> + Sync + use<>> {
        let usable = |crs: &Self| match crs {
            Self::Map(definition) if definition.can_project() => Ok(definition.clone()),
            _ => Err(fault!(
                "fzs cannot compute places in {crs}";
                "convert the file in a GIS program, to UTM or to longitude and latitude"
            )),
        };
        let from = usable(self)?;
        let to = usable(other)?;
        Ok(move |place: Place| from.place_in(&to, place))
    }

    /// A warning if places that move between the two systems may be far off.
    pub fn datum_warning(&self, other: &Self) -> Option<Fault> {
        const GOOD_ENOUGH: f64 = 5.0;
        let (own, others) = self
            .definition()
            .zip(other.definition())
            .filter(|(own, other)| !own.shares_datum(other))?;
        let doubt = |definition: &Definition| definition.accuracy.unwrap_or(f64::INFINITY);
        let (crs, metres) = if doubt(own) >= doubt(others) {
            (self, doubt(own))
        } else {
            (other, doubt(others))
        };

        let fault = match metres {
            ..=GOOD_ENOUGH => return None,
            f64::INFINITY => fault!(
                "the datum of {crs} has no known shift, so moved places may be 100 m off or more"
            ),
            _ => fault!(
                "the datum of {crs} is moved by a mean shift, so places may be {metres} m off"
            ),
        };
        Some(fault.hint("convert the file in a GIS program that has the datum's grid"))
    }

    /// A warning if a place lies far from where the system is meant to be used.
    pub fn area_warning(&self, place: Place) -> Option<Fault> {
        // Countries stretch one UTM zone over their neighbours', and a grid over their sea.
        const FAR: f64 = 12.0;
        let definition = self
            .definition()
            .filter(|definition| definition.epsg.is_some() && definition.can_project())?;
        let in_degrees = definition.place_in(Self::degrees().ok()?.definition()?, place)?;
        (definition.usage?.degrees_outside(in_degrees) > FAR).then(|| {
            let [longitude, latitude] = in_degrees;
            fault!(
                "the points lie far outside the area of {self}, at longitude {longitude:.1} and latitude {latitude:.1}";
                "if that is wrong, `crs=` names their system, and crs=0 takes them for a local grid"
            )
        })
    }

    /// The same projection, counted in another unit.
    pub fn in_unit(&self, unit: Unit) -> Option<Self> {
        if Unit::of_size(self.unit()?) == Some(unit) {
            return Some(self.clone());
        }
        Self::from_wkt(&wkt::in_unit(&self.definition()?.wkt, unit)?).ok()
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.zone(), self.definition()) {
            (Some(zone), _) => write!(f, "UTM zone {zone}"),
            (
                _,
                Some(Definition {
                    epsg: Some(WGS84), ..
                }),
            ) => f.write_str("degrees"),
            (
                _,
                Some(Definition {
                    epsg: Some(code),
                    name,
                    ..
                }),
            ) => write!(f, "{name} (EPSG:{code})"),
            (_, Some(definition)) => f.write_str(&definition.name),
            (_, None) => f.write_str("days of the calendar"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn epsg(code: u64) -> Option<Crs> {
        Some(Crs::from_epsg(code).unwrap())
    }

    #[test]
    fn points_without_a_system_join_any() {
        assert_eq!(Crs::joined(None, epsg(32615)).unwrap(), epsg(32615));
        assert_eq!(Crs::joined(epsg(32615), None).unwrap(), epsg(32615));
    }

    #[test]
    fn the_hemispheres_of_one_zone_do_not_join() {
        let fault = Crs::joined(epsg(32615), epsg(32715)).unwrap_err();
        assert_eq!(
            fault.message,
            "points in UTM zone 15N and points in UTM zone 15S do not go together"
        );
    }

    #[test]
    fn one_zone_on_two_modern_datums_joins() {
        assert_eq!(Crs::joined(epsg(25833), epsg(32633)).unwrap(), epsg(25833));
    }

    #[test]
    fn one_zone_on_an_old_datum_does_not_join() {
        assert!(Crs::joined(epsg(23033), epsg(32633)).is_err());
    }

    #[test]
    fn the_meridian_of_a_zone_has_its_known_northing() {
        let (degrees, zone) = (Crs::degrees().unwrap(), epsg(32632).unwrap());
        let project = degrees.transform_to(&zone).unwrap();
        let [x, y] = project([9.0, 45.0]).unwrap();
        assert!((x - 500_000.0).abs() < 1e-6, "{x}");
        assert!((y - 0.9996 * 4_984_944.378).abs() < 0.002, "{y}");
    }
}
