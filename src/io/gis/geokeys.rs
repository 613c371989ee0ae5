//! The keys in which GeoTIFF and LAS state a coordinate system.

use crate::base::unit::Unit;
use crate::base::{Fault, Warnings, fault};
use crate::geo::Crs;
use crate::io::rows::{Heights, System};

const MODEL: u16 = 1024;
const RASTER: u16 = 1025;
const GEOGRAPHIC: u16 = 2048;
const DATUM: u16 = 2050;
const RADIUS: u16 = 2057;
const FLATNESS: u16 = 2059;
const PROJECTED: u16 = 3072;
const CITATION: u16 = 3073;
const CONVERSION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const VERTICAL: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
const USER_DEFINED: u16 = 32767;
/// The tag that holds the keys' texts.
const TEXTS: u16 = 34737;
/// The tag that holds their fractional numbers.
const NUMBERS: u16 = 34736;
/// How GDAL and ArcGIS cite a system that has no code.
const CITED_WKT: &str = "ESRI PE String = ";

/// The projections by GeoTIFF's numbers, as well-known text names them.
const METHODS: [(u16, &str); 8] = [
    (1, "Transverse_Mercator"),
    (7, "Mercator_1SP"),
    (8, "Lambert_Conformal_Conic_2SP"),
    (9, "Lambert_Conformal_Conic_1SP"),
    (10, "Lambert_Azimuthal_Equal_Area"),
    (11, "Albers_Conic_Equal_Area"),
    (16, "Oblique_Stereographic"),
    (18, "Cassini_Soldner"),
];
/// Each with the keys that may hold it: for a natural origin, a false one and a centre.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("standard_parallel_1", &[3078]),
    ("standard_parallel_2", &[3079]),
    ("central_meridian", &[3080, 3084, 3088]),
    ("latitude_of_origin", &[3081, 3085, 3089]),
    ("false_easting", &[3082, 3086, 3090]),
    ("false_northing", &[3083, 3087, 3091]),
    ("scale_factor", &[3092, 3093]),
];

#[derive(Default)]
pub struct GeoKeys {
    /// Four numbers of a header, then four for each key: its name, its value's tag
    /// or 0, a count, and its value.
    pub directory: Vec<u16>,
    pub numbers: Vec<f64>,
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

        let keys = match crs.as_ref().and_then(Crs::definition) {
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
        Self {
            directory,
            numbers: Vec::new(),
            texts,
        }
    }

    fn get(&self, name: u16) -> Option<u16> {
        let mut keys = self.directory.chunks_exact(4).skip(1);
        keys.find(|key| key[0] == name && key[1] == 0)
            .map(|key| key[3])
    }

    fn number(&self, name: u16) -> Option<f64> {
        let mut keys = self.directory.chunks_exact(4).skip(1);
        let key = keys.find(|key| key[0] == name && key[1] == NUMBERS)?;
        self.numbers.get(usize::from(key[3])).copied()
    }

    fn unit(&self, name: u16) -> Option<Unit> {
        Unit::named(match self.get(name)? {
            9001 => "m",
            9002 => "ft",
            9003 => "usft",
            9014 => "fathom",
            9036 => "km",
            _ => return None,
        })
    }

    /// The geographic system by its code or its datum's, or else by its ellipsoid alone.
    fn geographic(&self) -> Option<String> {
        let codes = [
            self.get(GEOGRAPHIC),
            self.get(DATUM).and_then(|datum| datum.checked_sub(2000)),
        ];
        let mut known = codes
            .into_iter()
            .flatten()
            .filter_map(|code| Crs::from_epsg(code.into()).ok());
        known.find(Crs::is_geographic).and_then(|known| Some(known.definition()?.wkt.clone())).or_else(|| {
            let (radius, flatness) = (self.number(RADIUS)?, self.number(FLATNESS)?);
            Some(format!(
                "GEOGCS[\"unnamed\",DATUM[\"unknown\",SPHEROID[\"unnamed\",{radius},{flatness}]],\
                 PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433]]"
            ))
        })
    }

    /// The system that is spelt out key by key.
    fn spelt_out(&self) -> Option<Crs> {
        let geographic = self.geographic()?;
        if self.get(MODEL) == Some(2) {
            return Crs::from_wkt(&geographic).ok();
        }

        let unit = self
            .unit(LINEAR_UNIT)
            .or(self.get(LINEAR_UNIT).is_none().then_some(Unit::METRE))?;
        let (method, parameters) = match self.get(CONVERSION) {
            Some(utm @ (16001..=16060 | 16101..=16160)) => {
                let northing = if utm > 16100 { 1e7 } else { 0.0 };
                let meridian = 6.0 * f64::from(utm % 100) - 183.0;
                (
                    1,
                    vec![
                        ("central_meridian", meridian),
                        ("scale_factor", 0.9996),
                        ("false_easting", 5e5 / unit.metres),
                        ("false_northing", northing / unit.metres),
                    ],
                )
            }
            _ => {
                let given = |(name, keys): (&'static str, &[u16])| {
                    Some((name, keys.iter().find_map(|&key| self.number(key))?))
                };
                (
                    self.get(METHOD)?,
                    PARAMETERS.into_iter().filter_map(given).collect(),
                )
            }
        };
        let (_, method) = METHODS.into_iter().find(|(number, _)| *number == method)?;
        let parameters: String = parameters
            .iter()
            .map(|(name, value)| format!("PARAMETER[\"{name}\",{value}],"))
            .collect();
        Crs::from_wkt(&format!("PROJCS[\"the file's own system\",{geographic},PROJECTION[\"{method}\"],{parameters}UNIT[\"{}\",{}]]", unit.name, unit.metres)).ok()
    }

    pub fn system(&self, file: &str, warnings: &mut Warnings) -> System {
        let code = match self.get(MODEL) {
            Some(2) => self.get(GEOGRAPHIC),
            _ => self.get(PROJECTED),
        };
        let cited = || {
            let (_, rest) = self.texts.split_once(CITED_WKT)?;
            System::from_wkt(rest.split('|').next()?).ok()
        };
        let named = code
            .and_then(|code| System::from_epsg(code.into()).ok())
            .or_else(cited)
            .unwrap_or_default();
        let crs = named.crs.clone().or_else(|| self.spelt_out());
        if crs.is_none() && (code.is_some() || self.get(MODEL) == Some(1)) {
            warnings.push(unknown_system(file));
        }

        // A key for the unit overrides the system's own.
        let crs = match (crs, self.unit(LINEAR_UNIT)) {
            (Some(crs), Some(unit)) => crs.in_unit(unit).or(Some(crs)),
            (None, Some(unit)) if unit != Unit::METRE => Crs::of_unit(unit).ok(),
            (crs, _) => crs,
        };
        let vertical = self
            .get(VERTICAL)
            .map(|code| Heights::from_epsg(code.into()))
            .unwrap_or_default();
        let heights = Heights {
            unit: self.unit(VERTICAL_UNIT).or(vertical.unit),
            ..vertical
        };
        System { crs, heights }.or(named)
    }

    /// Whether a raster's coordinates are those of its cells' centres.
    pub fn cells_are_points(&self) -> bool {
        self.get(RASTER) == Some(2)
    }

    pub fn has_vertical_system(&self) -> bool {
        self.get(VERTICAL).is_some()
    }
}
