//! A small file of each format, built from its specification.

pub const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"depth": 2},
     "geometry": {"type": "Point", "coordinates": [9, 45]}}]}"#;

pub const GPX: &str = r#"<gpx version="1.1"><trk><trkseg><trkpt lat="45" lon="9">
    <ele>312</ele><extensions><depth>2</depth></extensions></trkpt></trkseg></trk></gpx>"#;

pub const KML: &str = "<kml><Placemark><Polygon>
    <outerBoundaryIs><LinearRing><coordinates>0,0 0.01,0 0.01,0.01 0,0.01 0,0</coordinates>
    </LinearRing></outerBoundaryIs></Polygon></Placemark></kml>";

/// Sentences with their checksums.
pub fn nmea(sentences: &[&str]) -> String {
    let line = |body: &&str| {
        let checksum = body.bytes().fold(0, |sum, byte| sum ^ byte);
        format!("${body}*{checksum:02X}\r\n")
    };
    sentences.iter().map(line).collect()
}

pub const GGA: &str = "GPGGA,120000,4500.000,N,00900.000,E,1,08,0.9,312.0,M,47.0,M,,";
pub const DPT: &str = "SDDPT,2.0,0.0";

pub fn patched(mut file: Vec<u8>, at: usize, bytes: &[u8]) -> Vec<u8> {
    file[at..at + bytes.len()].copy_from_slice(bytes);
    file
}

fn doubles(numbers: &[f64]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

fn integers(numbers: &[i32]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

pub const LAS_COUNT: usize = 107;

/// Version 1.2, with the point (101, 202, -3).
pub fn las() -> Vec<u8> {
    let fields = [
        (0, b"LASF".to_vec()),
        (24, vec![1, 2]),
        (94, vec![227, 0]),
        (96, integers(&[227])),
        (105, vec![20, 0]),
        (LAS_COUNT, integers(&[1])),
        (131, doubles(&[0.01, 0.01, 0.01, 100.0, 200.0, 0.0])),
        (227, integers(&[100, 200, -300])),
    ];
    fields
        .iter()
        .fold(vec![0; 247], |file, (at, bytes)| patched(file, *at, bytes))
}

pub const SHAPEFILE_COUNTS: [usize; 2] = [144, 148];

/// One polygon: a right triangle with sides of 3 and 4.
pub fn shapefile() -> Vec<u8> {
    const POLYGON: i32 = 5;
    let shape = [
        integers(&[POLYGON]),
        doubles(&[0.0, 0.0, 4.0, 3.0]),
        integers(&[1, 4, 0]),
        doubles(&[0.0, 0.0, 0.0, 3.0, 4.0, 0.0, 0.0, 0.0]),
    ]
    .concat();

    // Lengths are big-endian, and count pairs of bytes.
    let words = shape.len() as i32 / 2;
    let header = [9994, 0, 0, 0, 0, 0, 54 + words]
        .map(i32::to_be_bytes)
        .concat();
    let record = [1, words].map(i32::to_be_bytes).concat();
    [
        header,
        integers(&[1000, POLYGON]),
        vec![0; 64],
        record,
        shape,
    ]
    .concat()
}

/// The places of the values of a TIFF's width, height and rows in a strip.
pub const TIFF_COUNTS: [usize; 3] = [18, 30, 90];

/// A row of two cells of 2 m, with the heights 7 and 8 and its corner at (10, 20).
pub fn geotiff() -> Vec<u8> {
    const SHORT: i32 = 3;
    const LONG: i32 = 4;
    const DOUBLE: i32 = 12;
    const DATA: i32 = 134;
    let entries = [
        [256, LONG, 1, 2],
        [257, LONG, 1, 1],
        [258, SHORT, 1, 8],
        [259, SHORT, 1, 1],
        [262, SHORT, 1, 1],
        [273, LONG, 1, DATA + 72],
        [278, LONG, 1, 1],
        [279, LONG, 1, 2],
        [33550, DOUBLE, 3, DATA],
        [33922, DOUBLE, 6, DATA + 24],
    ];

    let mut file = b"II*\0\x08\0\0\0\x0a\0".to_vec();
    for [tag, sort, count, value] in entries {
        file.extend(integers(&[tag | sort << 16, count, value]));
    }
    file.extend([0; 4]);
    file.extend(doubles(&[2.0, 2.0, 0.0, 0.0, 0.0, 0.0, 10.0, 20.0, 0.0]));
    file.extend([7, 8]);
    file
}

/// Those whose end can be told, by their extensions.
pub fn closed_formats() -> [(&'static str, Vec<u8>); 6] {
    [
        ("geojson", GEOJSON.into()),
        ("gpx", GPX.into()),
        ("kml", KML.into()),
        ("las", las()),
        ("shp", shapefile()),
        ("tif", geotiff()),
    ]
}
