//! The keys in which GeoTIFF and LAS state a coordinate system.

use crate::base::unit::Unit;
use crate::base::{Fault, Warnings, fault};
use crate::geo::Crs;

const MODEL: u16 = 1024;
const RASTER: u16 = 1025;
const GEOGRAPHIC: u16 = 2048;
const PROJECTED: u16 = 3072;
const CITATION: u16 = 3073;
const VERTICAL: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
const USER_DEFINED: u16 = 32767;
/// The tag that holds the keys' texts.
const TEXTS: u16 = 34737;
/// How GDAL and ArcGIS cite a system that has no code.
const CITED_WKT: &str = "ESRI PE String = ";

#[derive(Default)]
pub struct GeoKeys {
    /// Four numbers of a header, then four for each key: its name, its value's tag
    /// or 0, a count, and its value.
    pub directory: Vec<u16>,
    pub texts: String,
}

pub fn unknown_system(file: &str) -> Fault {
    fault!(
        "fzs does not know the coordinate system of {file}";
        "`crs=` names it by its EPSG number"
    )
}

impl GeoKeys {
    pub fn new(crs: Option<Crs>) -> Self {
        let key = |name: u16, value: u16| [name, 0, 1, value];
        let cells_are_areas = key(RASTER, 1);
        let mut texts = String::new();

        let keys = match crs.and_then(Crs::definition) {
            None => vec![cells_are_areas],
            Some(system) => match system.epsg {
                Some(code) if system.is_geographic() => {
                    vec![key(MODEL, 2), cells_are_areas, key(GEOGRAPHIC, code)]
                }
                Some(code) => vec![key(MODEL, 1), cells_are_areas, key(PROJECTED, code)],
                None => {
                    texts = format!(
                        "{CITED_WKT}{}|",
                        system
                            .wkt
                            .replace(|c: char| !c.is_ascii() || c == '\0', "_")
                    );
                    vec![
                        key(MODEL, USER_DEFINED),
                        cells_are_areas,
                        [CITATION, TEXTS, texts.len() as u16, 0],
                    ]
                }
            },
        };

        let mut directory = vec![1, 1, 0, keys.len() as u16];
        directory.extend(keys.concat());
        Self { directory, texts }
    }

    fn get(&self, name: u16) -> Option<u16> {
        let mut keys = self.directory.chunks_exact(4).skip(1);
        keys.find(|key| key[0] == name && key[1] == 0)
            .map(|key| key[3])
    }

    pub fn crs(&self, file: &str, warnings: &mut Warnings) -> Option<Crs> {
        let code = match self.get(MODEL) {
            Some(2) => self.get(GEOGRAPHIC),
            _ => self.get(PROJECTED),
        };
        let cited = || {
            let (_, rest) = self.texts.split_once(CITED_WKT)?;
            Crs::from_wkt(rest.split('|').next()?).ok()
        };

        let crs = code
            .and_then(|code| Crs::from_epsg(code.into()).ok())
            .or_else(cited);
        if crs.is_none() && (code.is_some() || self.get(MODEL) == Some(1)) {
            warnings.push(unknown_system(file));
        }
        crs
    }

    /// Whether a raster's coordinates are those of its cells' centres.
    pub fn cells_are_points(&self) -> bool {
        self.get(RASTER) == Some(2)
    }

    pub fn has_vertical_system(&self) -> bool {
        self.get(VERTICAL).is_some()
    }

    /// As a key states it, or else that of a common vertical system: NAVD88, NGVD29
    /// and mean sea level each have EPSG numbers in feet.
    pub fn vertical_unit(&self) -> Option<Unit> {
        Unit::named(match (self.get(VERTICAL_UNIT), self.get(VERTICAL)) {
            (Some(9001), _) | (None, Some(5703 | 5714 | 5715 | 6357 | 7968)) => "m",
            (Some(9002), _) | (None, Some(8050 | 8051 | 8228)) => "ft",
            (Some(9003), _) | (None, Some(5702 | 6358..=6360 | 8052 | 8053)) => "usft",
            (Some(9014), _) => "fathom",
            _ => return None,
        })
    }
}
