//! Files as people save them.

use crate::support::{Outcome, Scratch};
use rust_xlsxwriter::{Formula, Workbook, XlsxError};

const POINTS: &str = "[(1.5, -2, 1030.25), (4, 5.125, 6)]";

fn load(content: impl AsRef<[u8]>, options: &str) -> Outcome {
    Scratch::new()
        .file("in.csv", content)
        .eval(&format!("print load 'in.csv' {options}"))
}

/// Each gives [`POINTS`], without a warning.
mod spellings {
    use super::{POINTS, load};

    const CLEAN: &str = "x,y,z\n1.5,-2,1030.25\n4,5.125,6\n";

    #[track_caller]
    fn reads(content: impl AsRef<[u8]>) {
        load(content, "").prints(POINTS).says_nothing();
    }

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn a_byte_order_mark_spaces_and_blank_lines() {
        reads("\u{feff}X , Y , Z\r\n1.5, -2, 1030.25\r\n\r\n4, 5.125, 6");
    }

    #[test]
    fn bare_carriage_returns() {
        reads("x,y,z\r1.5,-2,1030.25\r4,5.125,6\r");
    }

    #[test]
    fn a_sep_line_with_decimal_commas() {
        reads("sep=;\nx;y;z\n1,5;−2;1.030,25\n;;\n4;5,125;6\n");
    }

    #[test]
    fn quoted_thousands() {
        reads("\"x\",\"y\",\"z\"\n\"1.5\",\"-2\",\"1,030.25\"\n\"4\",\"5.125\",\"6\"\n");
    }

    #[test]
    fn quoted_decimal_commas() {
        reads("x,y,z\n\"1,5\",-2,\"1030,25\"\n4,\"5,125\",6\n");
    }

    #[test]
    fn a_title_units_and_trailing_commas() {
        reads("Survey of 12 May 2021,,\n\nx,y,z\nm,m,m\n1.5,-2,1030.25,\n4,5.125,6,\n");
    }

    #[test]
    fn comments_and_fortran_exponents() {
        reads(
            "# notes\n#   x    y    z\n  1.5   -2  1.03025D3\n# pause\n  4   5.125   6  # last\n",
        );
    }

    #[test]
    fn spaces_with_decimal_commas() {
        reads("1,5 -2 1030,25\n4 5,125 6\n");
    }

    #[test]
    fn doubled_tabs() {
        reads("1.5\t\t-2\t1030.25\n4\t5.125\t6\n");
    }

    #[test]
    fn named_columns_in_any_order() {
        reads("Depth (m)\tnote\tLat\tLon\n1030.25\tbuoy 1\t-2\t1.5\n6\t\t5.125\t4\n");
    }

    #[test]
    fn row_names_from_r() {
        reads("\"z\" \"y\" \"x\"\n\"1\" 1030.25 -2 1.5\n\"2\" 6 5.125 4\n");
    }

    #[test]
    fn a_date_above_the_header() {
        reads("Survey of lake\n2020 05 17\nx y z\n1.5 -2 1030.25\n4 5.125 6\n");
    }

    #[test]
    fn a_comment_that_is_no_header() {
        reads("# depth versus time\n1.5 -2 1030.25\n4 5.125 6\n");
    }

    #[test]
    fn a_short_last_row() {
        reads("lat,lon,depth,note\n-2,1.5,1030.25,start\n5.125,4,6\n");
    }

    #[test]
    fn words_after_the_numbers() {
        reads("1.5 -2 1030.25 top of bank\n4 5.125 6\n");
    }

    #[test]
    fn northing_before_easting() {
        reads("N,E,Z\n-2,1.5,1030.25\n5.125,4,6\n");
    }

    #[test]
    fn prefixed_names() {
        reads("GPS Lat,GPS Lon,Depth\n-2,1.5,1030.25\n5.125,4,6\n");
    }

    #[test]
    fn a_quoted_note_of_two_lines() {
        reads("note,x,y,z\n\"two\nlines, \"\"quoted\"\"\",1.5,-2,1030.25\nplain,4,5.125,6\n");
    }

    #[test]
    fn big_endian_utf16() {
        reads(utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes));
    }

    #[test]
    fn utf16_without_a_mark() {
        reads(utf16(CLEAN, u16::to_le_bytes));
    }

    #[test]
    fn windows_1252() {
        reads(b"x (\xb0),y (\xb0),z\n1.5,-2,1030.25\n4,5.125,6");
    }
}

#[test]
fn gaps_and_markers_are_counted_in_one_warning() {
    load(
        "x,y,z\n7,,\n1.5,-2,1030.25\nBREAK\n8,NA,9\n4,5.125,6\n1,2,-99\n",
        "missing=-99",
    )
    .prints(POINTS)
    .says("skipped 4 rows")
    .says("line 2");
}

#[test]
fn a_label_may_start_like_a_comment() {
    load("site,x,y\n#1,1,2\nBM,3,4\n#2,5,6\n", "").prints("[(1, 2), (3, 4), (5, 6)]");
}

#[test]
fn a_guess_of_x_is_announced() {
    load("depth,temp\n1,20\n", "")
        .prints("[(1, 20)]")
        .says("\"depth\" as x");
}

#[test]
fn an_unused_uncertainty_column_is_pointed_out() {
    load("year mean unc\n1 2 3\n", "")
        .prints("[(1, 2, 3)]")
        .says("`error=`");
}

#[test]
fn unknown_track_names_are_pointed_out() {
    load("xl,yl,x,y,xr,yr\n1,2,3,4,5,6\n", "")
        .prints("[(3, 4)]")
        .says("x_left");
}

#[test]
fn a_row_of_totals_is_skipped_aloud() {
    load("site,x,y\nA,1,2\nB,3,4\nTotal,4,6\n", "")
        .prints("[(1, 2), (3, 4)]")
        .says("line 4");
}

#[test]
fn a_date_column_is_passed_over_aloud() {
    load("date,level,temp\n2024-01-01,3.5,10\n", "")
        .prints("[(3.5, 10)]")
        .says("\"level\" as x");
}

#[test]
fn a_point_that_may_group_thousands_is_refused() {
    load("lon;z\n10.123;3,5\n", "").fails(1, "thousands");
}

#[test]
fn points_that_must_group_thousands_are_read() {
    load("x;y;z\n500.123;6.100.200;3,5\n", "").prints("[(500123, 6100200, 3.5)]");
}

#[test]
fn a_header_with_too_few_names_is_refused() {
    load("lat lon\n1 2 3\n4 5 6\n", "").fails(1, "2 names");
}

#[test]
fn a_column_may_be_named_by_a_year() {
    load("site,2019,2020\n1,5,6\n2,7,8\n", "x='site' y='2020'").prints("[(1, 6), (2, 8)]");
}

#[test]
fn a_doubtful_comma_is_refused_with_its_line() {
    load("x\ty\n1,234\t5\n2\t6\n", "")
        .fails(1, "decimal=")
        .says("in.csv:2:1");
}

#[test]
fn decimal_settles_a_doubtful_comma() {
    load("x\ty\n1,234\t5\n2\t6\n", "decimal=','").prints("[(1.234, 5), (2, 6)]");
}

#[test]
fn commas_as_both_separator_and_decimal_mark_are_refused() {
    load("x,y\n1,5,2,5\n3,5,4,5\n", "").fails(1, "decimal marks");
}

#[test]
fn mixed_decimal_marks_in_a_column_are_announced_with_their_line() {
    load("x;y\n1,5;2\n3.25;4\n", "")
        .prints("[(1.5, 2), (3.25, 4)]")
        .says("in.csv:3:1");
}

#[test]
fn a_mistyped_number_is_refused_with_its_column() {
    load("x,y\n1,2\n3,4o\n", "").fails(1, "in.csv:3:3");
}

#[test]
fn a_long_row_is_refused_with_its_line() {
    load("x,y\n1,2\n3,4\n5,6,7\n", "").fails(1, "in.csv:4:1");
}

#[test]
fn four_unknown_columns_are_listed() {
    load("a,b,c,d\n1,2,3,4\n", "").fails(1, "\"a\", \"b\", \"c\" and \"d\"");
}

#[test]
fn bounds_that_do_not_ascend_are_refused() {
    load("t,v,lo,hi\n1,2,3,4\n", "x='t' y='V' low='lo' high=4").fails(1, "ascend");
}

const UNCERTAIN: &str = "t,v,a,b,c,d,m,n\n1,5,2,4,6,9,0.5,0.25\n";

#[test]
fn an_error_column_gives_fuzzy_points() {
    load(UNCERTAIN, "x=1 y=2 error='a'").prints("[fuzzy((1, 3), (1, 5), (1, 7))]");
}

#[test]
fn four_bounds_give_type2_points() {
    load(UNCERTAIN, "x=1 y=2 low=3 inner_low=4 inner_high=5 high=6")
        .prints("[type2((1, 2), (1, 4), (1, 5), (1, 6), (1, 9))]");
}

#[test]
fn two_grades_give_intuitionistic_points() {
    load(UNCERTAIN, "x=1 y=2 mu='m' nu='n'").prints("[intuitionistic((1, 5), 0.5, 0.25)]");
}

#[test]
fn a_large_file_keeps_its_order_across_threads() {
    let rows: String = (0..150_000)
        .map(|i| {
            if i % 40_000 == 7 {
                "gap\n".into()
            } else {
                format!("{i},{}\n", 2 * i)
            }
        })
        .collect();
    Scratch::new()
        .file("in.csv", rows)
        .eval("assert load('in.csv') == [(i, 2 * i) for i in range(150000) if i % 40000 != 7]")
        .succeeds()
        .says("skipped 4 rows");
}

const RASTER: &str =
    "NCOLS 2\r\nnrows 2\r\nxllcorner 10\r\nyllcenter 20\r\ncellsize 2\r\nNODATA_value -1\r\n";

#[test]
fn a_raster_gives_cell_centres() {
    load(format!("{RASTER}1 2\r\n3 4"), "")
        .prints("[[(11, 20, 3), (11, 22, 1)], [(13, 20, 4), (13, 22, 2)]]");
}

#[test]
fn a_raster_with_a_gap_gives_a_list() {
    load(format!("{RASTER}1 -1 3 4"), "").prints("[(11, 20, 3), (11, 22, 1), (13, 20, 4)]");
}

#[test]
fn a_rounded_nodata_value_is_recognised() {
    load(
        RASTER.replace("-1", "-3.4028234663852886e+38") + "1 -3.402823e+38 3 4",
        "",
    )
    .says("no value in 1 cell");
}

#[test]
fn a_short_raster_is_refused() {
    load(format!("{RASTER}1 2 3"), "").fails(1, "only 3");
}

/// A sheet of notes, then [`POINTS`] under a title.
pub fn workbook() -> Vec<u8> {
    let build = || {
        let mut workbook = Workbook::new();
        let notes = workbook.add_worksheet().set_name("Notes")?;
        notes.write(0, 0, "nothing here")?;

        let sheet = workbook.add_worksheet().set_name("Soundings")?;
        sheet.write(0, 0, "Lake survey")?;
        sheet.write_row(2, 1, ["Easting", "Northing", "Depth"])?;
        sheet.write_row(3, 1, [1.5, -2.0, 1030.25])?;
        sheet.write_row(5, 1, ["4", "5.125", "6"])?;
        workbook.save_to_buffer()
    };
    build().unwrap()
}

#[test]
fn a_workbook_keeps_its_numbers_beside_notes_and_typed_commas() -> Result<(), XlsxError> {
    let mut workbook = Workbook::new();
    let hidden = workbook.add_worksheet().set_hidden(true);
    hidden.write_row_matrix(0, 0, [[9, 9], [8, 8]])?;

    let sheet = workbook.add_worksheet().set_active(true).set_name("2024")?;
    sheet.write_row(0, 0, ["y", "x", "", "Draft"])?;
    sheet.write_row(1, 0, [2.125, 1.0])?;
    sheet.write(1, 3, 0.4)?;
    sheet.write_row(2, 0, [-0.375, 2.0])?;
    sheet.write_row(3, 0, ["3,5", "3"])?;

    let bytes = workbook.save_to_buffer()?;
    for options in ["", "sheet=2024"] {
        load(&bytes, options).prints("[(1, 2.125), (2, -0.375), (3, 3.5)]");
    }
    Ok(())
}

#[test]
fn a_workbook_gives_its_table() {
    load(workbook(), "").prints(POINTS);
}

#[test]
fn a_sheet_and_its_columns_can_be_chosen() {
    load(workbook(), "sheet='soundings' x=2 y=3 z='depth'").prints(POINTS);
}

#[test]
fn a_misspelt_sheet_draws_a_suggestion() {
    load(workbook(), "sheet='Sounding'").fails(1, "`Soundings`");
}

#[test]
fn a_truncated_workbook_is_refused() {
    load(&workbook()[..300], "").fails(1, "workbook");
}

#[test]
fn a_column_about_a_coordinate_does_not_outrank_it() {
    load("lon,lat,sd_north,sd_east\n10,60,0.1,0.2\n", "").prints("[(10, 60)]");
}

#[test]
fn a_hash_inside_a_cell_starts_no_comment() {
    load("x,y,site,z\n1,2,T1 #1,3\n4,5,T1 #2,6\n", "").prints("[(1, 2, 3), (4, 5, 6)]");
}

#[test]
fn the_index_of_a_data_frame_is_no_coordinate() {
    load(",year,value\n0,1990,2\n1,1991,3\n", "").prints("[(1990, 2), (1991, 3)]");
}

#[test]
fn a_short_first_row_is_announced() {
    load("1 2\n3 4 5\n6 7 8\n", "")
        .prints("[(3, 4, 5), (6, 7, 8)]")
        .says("warning");
}

#[test]
fn a_label_with_a_space_shifts_no_column() {
    load("site    x  y\nPier 1  3  4\nQuay    5  6\n", "").prints("[(3, 4), (5, 6)]");
}

#[test]
fn each_column_has_its_own_decimal_mark() {
    load("1.25;2,5\n3.5;4,75\n", "").prints("[(1.25, 2.5), (3.5, 4.75)]");
}

#[test]
fn no_data_is_found_in_single_precision() {
    let grid = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 2\n\
        NODATA_value -3.4028234663852886e+38\n-3.4028235e+38 7\n";
    load(grid, "").prints("[(3, 1, 7)]");
}

#[test]
fn a_height_in_feet_is_announced() {
    load("x,y,depth_ft\n1,2,3\n", "")
        .prints("[(1, 2, 3)]")
        .says("`load_survey` does");
}

#[test]
fn a_second_height_is_announced() {
    load("x,y,elev,depth\n1,2,3,4\n", "")
        .prints("[(1, 2, 4)]")
        .says("passed over \"elev\"");
}

#[test]
fn an_unreadable_latitude_is_announced() {
    load("lat,lon,depth\n45°70'N,9°15'W,2\n", "").says("passed over the column \"lat\"");
}

/// A sheet with the points (1, 2) and (3, 4) in rows 1 and 2, and then changed.
fn load_changed_workbook(change: impl Fn(&mut Workbook) -> Result<(), XlsxError>) -> Outcome {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["site", "x", "y"]).unwrap();
    sheet.write_column(1, 0, ["a", "b"]).unwrap();
    sheet.write_row_matrix(1, 1, [[1, 2], [3, 4]]).unwrap();

    change(&mut workbook).unwrap();
    load(workbook.save_to_buffer().unwrap(), "")
}

#[test]
fn a_hidden_row_is_left_out_and_counted() {
    load_changed_workbook(|book| book.worksheet_from_index(0)?.set_row_hidden(1).map(drop))
        .prints("[(3, 4)]")
        .says("1 hidden row");
}

#[test]
fn a_row_of_maxima_is_no_point() {
    load_changed_workbook(|book| {
        let sheet = book.worksheet_from_index(0)?;
        sheet.write(3, 0, "Max")?.write_row(3, 1, [3, 4]).map(drop)
    })
    .prints("[(1, 2), (3, 4)]")
    .says("skipped 1 row");
}

#[test]
fn another_sheet_with_numbers_is_mentioned() {
    load_changed_workbook(|book| {
        let sheet = book.add_worksheet().set_name("More")?;
        sheet.write_row_matrix(0, 0, [[5, 6], [7, 8]]).map(drop)
    })
    .says("sheet=\"More\"");
}

#[test]
fn formulas_without_results_are_refused() {
    load_changed_workbook(|book| {
        let sheet = book.worksheet_from_index(0)?;
        sheet.write(0, 3, "z")?.write_row(3, 1, [5, 6])?;
        let formulas = ["=B2", "=B3", "=B4"].map(Formula::new);
        sheet.write_column(1, 3, formulas).map(drop)
    })
    .fails(1, "without a stored result");
}
