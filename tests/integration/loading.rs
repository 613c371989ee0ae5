//! Files as people save them.

use crate::support::Scratch;

const POINTS: &str = "[(1.5, -2, 1030.25), (4, 5.125, 6)]";

fn load(content: impl AsRef<[u8]>, options: &str) -> crate::support::Outcome {
    Scratch::new()
        .file("in.csv", content)
        .eval(&format!("print load 'in.csv' {options}"))
}

#[test]
fn every_spelling_gives_the_same_points() {
    let clean = "x,y,z\n1.5,-2,1030.25\n4,5.125,6\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let texts = [
        "\u{feff}X , Y , Z\r\n1.5, -2, 1030.25\r\n\r\n4, 5.125, 6",
        "x,y,z\r1.5,-2,1030.25\r4,5.125,6\r",
        "sep=;\nx;y;z\n1,5;−2;1.030,25\n;;\n4;5,125;6\n",
        "\"x\",\"y\",\"z\"\n\"1.5\",\"-2\",\"1,030.25\"\n\"4\",\"5.125\",\"6\"\n",
        "x,y,z\n\"1,5\",-2,\"1030,25\"\n4,\"5,125\",6\n",
        "Survey of 12 May 2021,,\n\nx,y,z\nm,m,m\n1.5,-2,1030.25,\n4,5.125,6,\n",
        "# notes\n#   x    y    z\n  1.5   -2  1.03025D3\n# pause\n  4   5.125   6  # last\n",
        "1,5 -2 1030,25\n4 5,125 6\n",
        "1.5\t\t-2\t1030.25\n4\t5.125\t6\n",
        "Depth (m)\tnote\tLat\tLon\n1030.25\tbuoy 1\t-2\t1.5\n6\t\t5.125\t4\n",
        "\"z\" \"y\" \"x\"\n\"1\" 1030.25 -2 1.5\n\"2\" 6 5.125 4\n",
        "Survey of lake\n2020 05 17\nx y z\n1.5 -2 1030.25\n4 5.125 6\n",
        "# depth versus time\n1.5 -2 1030.25\n4 5.125 6\n",
        "lat,lon,depth,note\n-2,1.5,1030.25,start\n5.125,4,6\n",
        "1.5 -2 1030.25 top of bank\n4 5.125 6\n",
        "N,E,Z\n-2,1.5,1030.25\n5.125,4,6\n",
        "GPS Lat,GPS Lon,Depth\n-2,1.5,1030.25\n5.125,4,6\n",
        "note,x,y,z\n\"two\nlines, \"\"quoted\"\"\",1.5,-2,1030.25\nplain,4,5.125,6\n",
    ];
    let encoded = [
        utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        b"x (\xb0),y (\xb0),z\n1.5,-2,1030.25\n4,5.125,6".to_vec(),
    ];
    for content in texts
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain(encoded)
    {
        assert_eq!(
            load(&content, "").prints(POINTS).stderr,
            "",
            "{}",
            String::from_utf8_lossy(&content)
        );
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
fn a_guess_is_never_silent() {
    load("site,x,y\n#1,1,2\nBM,3,4\n#2,5,6\n", "")
        .prints("[(3, 4)]")
        .says("skipped 2 rows");
    load("depth,temp\n1,20\n", "")
        .prints("[(1, 20)]")
        .says("\"depth\" as x");
    load("year mean unc\n1 2 3\n", "")
        .prints("[(1, 2, 3)]")
        .says("`error=`");
    load("xl,yl,x,y,xr,yr\n1,2,3,4,5,6\n", "")
        .prints("[(3, 4)]")
        .says("x_left");
    load("site,x,y\nA,1,2\nB,3,4\nTotal,4,6\n", "")
        .prints("[(1, 2), (3, 4)]")
        .says("line 4");
    load("date,level,temp\n2024-01-01,3.5,10\n", "")
        .prints("[(3.5, 10)]")
        .says("\"level\" as x");
    load("lon;z\n10.123;3,5\n", "").fails(1, "thousands");
    load("x;y;z\n500.123;6.100.200;3,5\n", "").prints("[(500123, 6100200, 3.5)]");
    load("lat lon\n1 2 3\n4 5 6\n", "").fails(1, "2 names");
    load("site,2019,2020\n1,5,6\n2,7,8\n", "x='site' y='2020'").prints("[(1, 6), (2, 8)]");
}

#[test]
fn what_is_doubtful_is_refused_with_its_line() {
    load("x\ty\n1,234\t5\n2\t6\n", "")
        .fails(1, "decimal=")
        .says("in.csv:2:1");
    load("x\ty\n1,234\t5\n2\t6\n", "decimal=','").prints("[(1.234, 5), (2, 6)]");
    load("x,y\n1,5,2,5\n3,5,4,5\n", "").fails(1, "decimal marks");
    load("x;y\n1,5;2\n3.25;4\n", "").fails(1, "in.csv:3:1");
    load("x,y\n1,2\n3,4o\n", "").fails(1, "in.csv:3:3");
    load("x,y\n1,2\n3,4\n5,6,7\n", "").fails(1, "in.csv:4:1");
    load("a,b,c,d\n1,2,3,4\n", "").fails(1, "\"a\", \"b\", \"c\" and \"d\"");
    load("t,v,lo,hi\n1,2,3,4\n", "x='t' y='V' low='lo' high=4").fails(1, "ascend");
}

#[test]
fn uncertainty_comes_from_its_columns() {
    let table = "t,v,a,b,c,d,m,n\n1,5,2,4,6,9,0.5,0.25\n";
    load(table, "x=1 y=2 error='a'").prints("[fuzzy((1, 3), (1, 5), (1, 7))]");
    load(table, "x=1 y=2 low=3 inner_low=4 inner_high=5 high=6")
        .prints("[type2((1, 2), (1, 4), (1, 5), (1, 6), (1, 9))]");
    load(table, "x=1 y=2 mu='m' nu='n'").prints("[intuitionistic((1, 5), 0.5, 0.25)]");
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

#[test]
fn a_raster_gives_cell_centres() {
    let header =
        "NCOLS 2\r\nnrows 2\r\nxllcorner 10\r\nyllcenter 20\r\ncellsize 2\r\nNODATA_value -1\r\n";
    load(format!("{header}1 2\r\n3 4"), "")
        .prints("[[(11, 20, 3), (11, 22, 1)], [(13, 20, 4), (13, 22, 2)]]");
    load(format!("{header}1 -1 3 4"), "").prints("[(11, 20, 3), (11, 22, 1), (13, 20, 4)]");
    load(
        header.replace("-1", "-3.4028234663852886e+38") + "1 -3.402823e+38 3 4",
        "",
    )
    .says("no value in 1 cell");
    load(format!("{header}1 2 3"), "").fails(1, "only 3");
}

pub fn workbook() -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook
        .add_worksheet()
        .set_name("Notes")
        .unwrap()
        .write(0, 0, "nothing here")
        .unwrap();
    let sheet = workbook.add_worksheet().set_name("Soundings").unwrap();
    sheet
        .write(0, 0, "Lake survey")
        .unwrap()
        .write_row(2, 1, ["Easting", "Northing", "Depth"])
        .unwrap();
    sheet
        .write_row(3, 1, [1.5, -2.0, 1030.25])
        .unwrap()
        .write_row(5, 1, ["4", "5.125", "6"])
        .unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_keeps_its_numbers_beside_notes_and_typed_commas() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook
        .add_worksheet()
        .set_hidden(true)
        .write_row_matrix(0, 0, [[9, 9], [8, 8]])
        .unwrap();
    let sheet = workbook
        .add_worksheet()
        .set_active(true)
        .set_name("2024")
        .unwrap();
    sheet
        .write_row(0, 0, ["y", "x", "", "Draft"])
        .unwrap()
        .write_row(1, 0, [2.125, 1.0])
        .unwrap();
    sheet
        .write(1, 3, 0.4)
        .unwrap()
        .write_row(2, 0, [-0.375, 2.0])
        .unwrap()
        .write_row(3, 0, ["3,5", "3"])
        .unwrap();
    for options in ["", "sheet=2024"] {
        load(workbook.save_to_buffer().unwrap(), options)
            .prints("[(1, 2.125), (2, -0.375), (3, 3.5)]");
    }
}

#[test]
fn a_workbook_gives_its_table() {
    load(workbook(), "").prints(POINTS);
    load(workbook(), "sheet='soundings' x=2 y=3 z='depth'").prints(POINTS);
    load(workbook(), "sheet='Sounding'").fails(1, "`Soundings`");
    load(&workbook()[..300], "").fails(1, "workbook");
}
