//! What `load_survey` assumes, and when it asks.

use crate::support::{Outcome, Scratch};

fn heights(table: &str, options: &str) -> Outcome {
    let script = format!("print (load_survey 'log.csv' {options}).z");
    Scratch::new().file("log.csv", table).eval(&script)
}

/// 45° N on the meridian of zone 32, where UTM has a closed form.
const ON_MERIDIAN: &str = "(500000, 4982950.4, -2)";

fn first_point(table: &str, options: &str) -> Outcome {
    let script = format!("print round((load_survey 'log.csv' {options})[0], 1)");
    Scratch::new().file("log.csv", table).eval(&script)
}

#[test]
fn the_note_gives_columns_unit_sign_system_and_dropped_rows() {
    first_point("Lat,Lon,Depth (cm)\n0,0,5\n45,9,200\n45,9,\n", "")
        .prints(ON_MERIDIAN)
        .says(
            "note: 1 point from log.csv: x and y from \"Lon\" and \"Lat\", projected from degrees \
             to UTM zone 32N; depth from \"Depth (cm)\" in cm, made negative; dropped 1 row \
             without a value and 1 row at 0°, 0°\n",
        );
}

#[test]
fn a_depth_ends_below_zero_whichever_way_it_was_written() {
    heights("x,y,depth\n0,0,2\n1,0,3\n0,1,-0.1\n", "").prints("[-2, -3, 0.1]");
    heights("x,y,depth\n0,0,-2\n1,0,-3\n0,1,0.1\n", "").prints("[-2, -3, 0.1]");
}

#[test]
fn each_unit_has_its_size() {
    for (unit, metres) in [
        ("cm", "0.01"),
        ("ft", "0.3048"),
        ("usft", "0.3048006096"),
        ("fathom", "1.8288"),
    ] {
        heights("x,y,z\n0,0,1\n", &format!("unit='{unit}'")).prints(&format!("[{metres}]"));
    }
}

#[test]
fn a_depth_wins_over_a_height() {
    heights("x,y,z,water depth\n0,0,30,2\n", "").prints("[-2]");
}

#[test]
fn the_exact_name_wins_and_then_the_only_unit() {
    heights("x,y,BT depth (m),depth\n0,0,1,2\n", "").prints("[-2]");
    heights("x,y,DEPTH,DEPTH_M\n0,0,1,2\n", "").prints("[-2]");
}

#[test]
fn two_like_depths_are_asked_about() {
    heights("x,y,BT depth,VB depth\n0,0,1,2\n", "").fails(1, "depth=\"BT depth\"");
}

#[test]
fn an_altitude_alone_is_asked_about() {
    heights("lat,lon,altitude\n45,9,300\n", "").fails(1, "z=\"altitude\"");
}

#[test]
fn limits_of_a_depth_still_ascend() {
    heights("x,y,depth,lo,hi\n0,0,2,1,4\n", "low='lo' high='hi'").prints("[fuzzy(-4, -2, -1)]");
}

#[test]
fn x_and_y_are_never_degrees_unless_the_script_says_so() {
    let table = "x,y,depth\n9,45,2\n9.0001,45.0001,2\n";
    first_point(table, "")
        .prints("(9, 45, -2)")
        .says("crs=4326");
    first_point(table, "crs=4326").prints(ON_MERIDIAN);
}

#[test]
fn degrees_without_a_header_draw_a_warning_whose_hint_works() {
    let table = "45,9,-2\n45.0001,9.0001,-2\n";
    first_point(table, "").says("x=2 y=1");
    first_point(table, "x=2 y=1").prints(ON_MERIDIAN);
}

#[test]
fn the_origin_of_a_local_grid_is_kept() {
    heights("x,y,z\n0,0,1\n5,0,2\n0,5,3\n", "").prints("[1, 2, 3]");
}

#[test]
fn a_system_in_feet_comes_out_in_metres() {
    // New York's Long Island zone: its origin is 300 km east, in either unit.
    first_point("E,N,depth_m\n984250,0,2\n", "crs=2263")
        .prints("(300000, 0, -2)")
        .says("EPSG:32118");
}

#[test]
fn web_mercator_is_left_for_a_map_that_is_true_to_scale() {
    first_point("x,y,depth\n1001875.4171,5621521.4862,2\n", "crs=3857").prints(ON_MERIDIAN);
}

#[test]
fn files_are_read_in_name_order_into_the_zone_of_the_first() {
    Scratch::new()
        .file("logs/b.csv", "lon,lat,depth\n18.001,60,2\n")
        .file("logs/a.csv", "lon,lat,depth\n17.999,60,1\n")
        .eval(
            "let S = load_survey 'logs/*.csv' group='file'
            print S.z, S.group, round(S[1].x - S[0].x)",
        )
        .prints("[-1, -2] [\"a.csv\", \"b.csv\"] 111");
}

#[test]
fn a_group_stays_with_its_point() {
    let script = "let S = load_survey 'log.csv' group='day'
        let picked = concat(S[2:], [p + (0, 0, 1) for p in S if p.z < -1.5 and p.x < 2])
        picked |> save 'a.json'
        print load('a.json').group";
    Scratch::new()
        .file(
            "log.csv",
            "time,x,y,depth\n2021-03-01 09:00,0,0,1\n\
             2021-03-01 17:00,1,0,2\n2021-03-02 09:00,2,0,3\n",
        )
        .eval(script)
        .prints("[\"2021-03-02\", \"2021-03-01\"]");
}

#[test]
fn a_wildcard_that_matches_nothing_is_an_error() {
    Scratch::new()
        .eval("load_survey 'logs/*.csv'")
        .fails(1, "no file matches");
}

#[test]
fn hemispheres_may_have_columns_of_their_own() {
    first_point("lat,ns,lon,ew,depth\n45,S,9,W,2\n", "").prints("(500000, 5017049.6, -2)");
    heights("lat,ns,lon,ew,depth\n0.1,S,9,W,2\n0.1,N,9,W,2\n", "").fails(1, "both hemispheres");
}

#[test]
fn the_unit_may_have_a_column_of_its_own() {
    heights("lon,lat,depth,unit\n9,45,10,ft\n", "").prints("[-3.048]");
    heights("lon,lat,depth,unit\n9,45,10,ft\n9,45,3,m\n", "").fails(1, "both ft and m");
}

#[test]
fn inches_are_told_from_the_word_in() {
    heights("lon,lat,depth (in)\n9,45,100\n", "").prints("[-2.54]");
    heights("lon,lat,depth (in feet)\n9,45,100\n", "").prints("[-30.48]");
}

#[test]
fn an_error_in_another_unit_draws_a_warning() {
    heights("lon,lat,depth_m,sd_cm\n9,45,10,5\n", "error='sd_cm'").says("it is in cm");
}

#[test]
fn a_mark_for_no_value_draws_a_warning_whose_hint_works() {
    let table = "lon,lat,depth\n9,45,1\n9,45,-9999\n9,45,3\n";
    heights(table, "").says("missing=-9999");
    heights(table, "missing=-9999").prints("[-1, -3]");
}

#[test]
fn degrees_run_together_with_minutes_draw_a_warning() {
    heights("lat,lon,depth\n4530.25,915.5,2\n", "").says("too large for degrees");
}

#[test]
fn a_row_without_a_fix_is_dropped_also_across_the_date_line() {
    heights("lon,lat,depth\n0,0,9\n179.999,45,1\n-179.999,45,3\n", "").prints("[-1, -3]");
}

#[test]
fn positive_heights_in_a_file_named_for_depths_draw_a_warning_whose_hint_works() {
    let grid = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n";
    let scratch = Scratch::new().file("depths.asc", grid);
    scratch.eval("load_survey 'depths.asc'").says("depth=\"z\"");
    scratch
        .eval("print (load_survey 'depths.asc' depth='z').z")
        .prints("[-1, -2]");
}

#[test]
fn a_point_list_has_its_northing_first() {
    first_point("1,5000,2000,101.5,TOP\n2,5010,2003,100.5,TOE\n", "")
        .prints("(2000, 5000, 101.5)")
        .says("x=2 y=3 z=4");
}
