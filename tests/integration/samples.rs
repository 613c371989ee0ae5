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

/// The LAS sample's point, compressed.
pub fn laz() -> Vec<u8> {
    let items = laz::LazItemRecordBuilder::default_for_point_format_id(0, 0).unwrap();
    let layout = laz::LazVlr::from_laz_items(items);
    let mut body = Vec::new();
    layout.write_to(&mut body).unwrap();

    let plain = las();
    let record = patched(vec![0; 54], 2, b"laszip encoded");
    let record = patched(
        record,
        18,
        &[22204, body.len() as u16].map(u16::to_le_bytes).concat(),
    );
    let head = [&plain[..227], &record, &body].concat();
    let start = head.len();
    let head = patched(
        head,
        96,
        &[integers(&[start as i32, 1]), vec![0x80]].concat(),
    );

    let mut file = std::io::Cursor::new(head);
    file.set_position(start as u64);
    let mut compressor = laz::LasZipCompressor::new(file, layout).unwrap();
    compressor.compress_one(&plain[227..]).unwrap();
    compressor.done().unwrap();
    compressor.into_inner().into_inner()
}

/// One layer, with the point (500000, 5600000, -3).
pub fn geopackage() -> Vec<u8> {
    const POINT_Z: i32 = 1001;
    let point = [
        b"GP\0\x01".to_vec(),
        integers(&[25832]),
        vec![1],
        integers(&[POINT_Z]),
        doubles(&[5e5, 5.6e6, -3.0]),
    ];
    let tables = "pragma page_size = 512;
        create table gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        create table gpkg_geometry_columns (table_name, column_name, srs_id);
        create table bed (geom);
        insert into gpkg_spatial_ref_sys values (25832, 'EPSG', 25832, '');
        insert into gpkg_geometry_columns values ('bed', 'geom', 25832);";

    let mut database = rusqlite::Connection::open_in_memory().unwrap();
    database.execute_batch(tables).unwrap();
    database
        .execute("insert into bed values (?)", [point.concat()])
        .unwrap();
    database.serialize(rusqlite::MAIN_DB).unwrap().to_vec()
}

/// The attributes of one shape: a depth of 2.5.
pub fn dbf() -> Vec<u8> {
    let header = patched(vec![0; 32], 0, &[3, 126, 1, 1, 1, 0, 0, 0, 65, 0, 5, 0]);
    let field = patched(vec![0; 32], 0, b"depth\0\0\0\0\0\0N\0\0\0\0\x04\x01");
    [header, field, b"\r  2.5".to_vec()].concat()
}

/// The LAS sample in an archive.
pub fn zip() -> Vec<u8> {
    use std::io::Write;
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("bed.las", stored).unwrap();
    archive.write_all(&las()).unwrap();
    archive.finish().unwrap().into_inner()
}

/// Those whose end can be told, by their extensions.
pub fn closed_formats() -> [(&'static str, Vec<u8>); 7] {
    [
        ("geojson", GEOJSON.into()),
        ("gpx", GPX.into()),
        ("kml", KML.into()),
        ("las", las()),
        ("shp", shapefile()),
        ("tif", geotiff()),
        ("zip", zip()),
    ]
}

/// With those that may lose their last bytes and still be whole.
pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    let others = [("dbf", dbf()), ("gpkg", geopackage()), ("laz", laz())];
    closed_formats().into_iter().chain(others).collect()
}
