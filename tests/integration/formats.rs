//! The readers of maps, rasters, clouds and logs, on whole and on damaged files.

use crate::samples::{self, DPT, GGA, nmea, patched};
use crate::support::{Outcome, Scratch, capped, quiet_session};
use std::fs;

fn eval(file: impl AsRef<[u8]>, code: &str) -> Outcome {
    capped(&Scratch::new().file("in", file), code)
}

/// The file holds a depth of 2 m at 9° E, 45° N, on the meridian of zone 32.
#[track_caller]
fn has_the_sounding(file: &str) -> Outcome {
    eval(file, "print [round(p, 1) for p in load_survey('in')]").prints("[(500000, 4982950.4, -2)]")
}

#[test]
fn geojson_has_its_depths_among_its_properties() {
    has_the_sounding(samples::GEOJSON);
}

#[test]
fn gpx_gives_its_depths_and_not_its_elevations() {
    has_the_sounding(samples::GPX);
}

#[test]
fn nmea_pairs_any_position_with_any_depth() {
    let positions = [
        GGA,
        "GPGLL,4500.000,N,00900.000,E,120000,A",
        "GPRMC,120000,A,4500.000,N,00900.000,E,1.0,0.0,010321,,",
    ];
    for position in positions {
        for depth in [DPT, "SDDBT,6.56,f,2.0,M,1.09,F"] {
            has_the_sounding(&nmea(&[position, depth]));
        }
    }
}

#[test]
fn nmea_counts_its_bad_checksums() {
    let log = nmea(&[GGA, DPT, GGA]) + "$SDDPT,9.0,0.0*00\r\n";
    has_the_sounding(&log).says("1 sentence with a bad checksum");
}

#[test]
fn a_log_that_is_cut_short_gives_no_part_of_a_depth() {
    has_the_sounding(&(nmea(&[GGA, DPT, GGA]) + "$SDDPT,1"));
}

#[test]
fn kml_gives_a_region() {
    // At the equator a hundredth of a degree is 1113.195 m by 1105.743 m.
    eval(samples::KML, "print round((load 'in' |> area) / 100)").prints("12309");
}

#[test]
fn a_shapefile_gives_a_region() {
    eval(samples::shapefile(), "print load 'in' |> area").prints("6");
}

#[test]
fn las_is_scaled_and_offset() {
    eval(samples::las(), "print load 'in'").prints("[(101, 202, -3)]");
}

#[test]
fn packed_points_are_those_of_the_plain_file() {
    for packed in [samples::laz(), samples::zip()] {
        eval(packed, "print load 'in'").prints("[(101, 202, -3)]");
    }
}

#[test]
fn a_geopackage_gives_its_point() {
    eval(samples::geopackage(), "print load 'in'").prints("[(500000, 5600000, -3)]");
}

#[test]
fn a_geotiff_gives_the_centres_of_its_cells() {
    eval(samples::geotiff(), "print concat(load 'in')").prints("[(11, 19, 7), (13, 19, 8)]");
}

#[test]
fn every_truncation_is_refused() {
    let scratch = Scratch::new();
    let mut session = quiet_session().with_folder(scratch.path(""));
    for (extension, file) in samples::closed_formats() {
        let name = format!("in.{extension}");
        for length in 0..file.len() {
            fs::write(scratch.path(&name), &file[..length]).unwrap();
            let loaded = session.run("test", &format!("load '{name}'"));
            assert!(loaded.is_err(), "{length} bytes of {name}");
        }
    }
}

/// The counts at `places` are refused for what they are, and not for lack of memory.
#[track_caller]
fn refuses_lying_counts(file: &[u8], places: &[usize]) {
    for count in [7000, 40_000_000, u32::MAX] {
        let lie = |file, &at: &usize| patched(file, at, &count.to_le_bytes());
        let lying = places.iter().fold(file.to_vec(), lie);
        let outcome = eval(lying, "load 'in'").fails(1, "in, ");
        assert!(!outcome.stderr.contains("memory"), "{}", outcome.stderr);
    }
}

#[test]
fn las_cannot_lie_about_its_points() {
    refuses_lying_counts(&samples::las(), &[samples::LAS_COUNT]);
}

#[test]
fn a_shapefile_cannot_lie_about_its_parts_or_points() {
    for place in samples::SHAPEFILE_COUNTS {
        refuses_lying_counts(&samples::shapefile(), &[place]);
    }
}

#[test]
fn a_geotiff_cannot_lie_about_its_size() {
    refuses_lying_counts(&samples::geotiff(), &samples::TIFF_COUNTS);
    refuses_lying_counts(&samples::geotiff(), &samples::TIFF_COUNTS[..1]);
}

#[test]
fn a_known_format_that_is_not_read_is_refused_by_name() {
    for name in ["a.obj", "a.sl2"] {
        let scratch = Scratch::new().file(name, "v 1 2 3\nv 4 5 6\n");
        scratch
            .eval(&format!("load '{name}'"))
            .fails(1, "does not read");
    }
}
