//! What is saved comes back whole, and text stays text. `tests/readers/` has
//! other programs read the geometry formats.

use crate::support::{Outcome, Scratch, assert_contains, files, root, source};
use roxmltree::Document;
use std::fs;

fn with_values(code: &str) -> String {
    source("tests/fixtures/values.fzs") + code
}

/// The folder after `code` has run in it.
#[track_caller]
fn after(code: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.eval(code).succeeds();
    scratch
}

fn svg_texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let nodes = document.descendants().filter(|node| node.is_text());
    nodes
        .filter_map(|node| Some(node.text()?.trim().to_owned()))
        .collect()
}

/// The width and the height.
fn png_size(scratch: &Scratch, name: &str) -> [u32; 2] {
    let bytes = fs::read(scratch.path(name)).unwrap();
    [16, 20].map(|at| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()))
}

#[test]
fn json_keeps_every_bit() {
    let code = "for k in range(len(values)) {
            assert (values[k] |> save '{k}.json') == load('{k}.json'), k
            load '{k}.json' |> save 'again/{k}.json'
        }";
    let scratch = after(&with_values(code));

    for k in 0..24 {
        let first = scratch.read(&format!("{k}.json"));
        let again = scratch.read(&format!("again/{k}.json"));
        assert_eq!(first, again, "value {k}");
    }
}

#[test]
fn json_keeps_contours() {
    let code = "let lines = interpolate G |> contours [0.2, 0.4] |> save 'lines.json'
        assert lines == load('lines.json')";
    Scratch::new().eval(&with_values(code)).succeeds();
}

#[test]
fn csv_keeps_every_bit() {
    let code = "for table in tables { assert (table |> save 't.csv') == load('t.csv') }";
    Scratch::new().eval(&with_values(code)).succeeds();
}

const EDITED_ENVELOPE: &str =
    "assert (load('a.json') |> envelope |> at 0.5) ~= (1, fuzzy(1 / 3, 0.5, 0.75))";

#[test]
fn an_edited_shape_keeps_its_envelope_in_a_file() {
    let code = "let c = bezier [(0, 0), (1, 1), (2, 0)] weights=[1, fuzzy(0.5, 1, 3), 1]
        c |> insert_knot 0.5 |> save 'a.json'";
    after(code).eval(EDITED_ENVELOPE).succeeds();
}

#[test]
fn an_edited_shape_keeps_its_envelope_in_a_version_1_file() {
    let scratch = Scratch::new().file("a.json", source("tests/fixtures/v1/edited.json"));
    scratch.eval(EDITED_ENVELOPE).succeeds();
}

#[test]
fn a_latex_table_has_its_parameters_and_decimals() {
    let scratch = after("[(0, -0.001), (1, 2 / 3)] |> bezier |> save 'a.tex' samples=3 decimals=2");
    let rows = "0 & $(0.00, 0.00)$ \\\\\n0.5 & $(0.50, 0.33)$";
    assert_contains(&scratch.read("a.tex"), rows);
}

#[test]
fn decimals_go_by_column_or_coordinate_and_spare_counts() {
    let rows = "[record(name='a', n=3, mean=1 / 3), record(name='b', n=12, mean=2)]";
    for (script, row) in [
        (
            format!("{rows} |> save 'a.tex' decimals=2"),
            "b & $12$ & $2.00$",
        ),
        (
            format!("{rows} |> save 'a.tex' decimals=[1, 3]"),
            "a & $3.0$ & $0.333$",
        ),
        (
            "[(1, 2 / 3)] |> save 'a.tex' decimals=[0, 1]".into(),
            "$(1, 0.7)$",
        ),
    ] {
        assert_contains(&after(&script).read("a.tex"), row);
    }
}

#[test]
fn a_latex_caption_spells_greek_letters_and_signs() {
    let scratch = after("[(0, 0), (1, 1)] |> bezier |> save 'a.tex' title='σΩ ≤ 1'");
    let caption = r"\caption{$\sigma$$\Omega$ $\le$ 1}";
    assert_contains(&scratch.read("a.tex"), caption);
}

/// Saves a surface of three projected points and one typed in metres.
fn saved_raster(options: &str) -> Scratch {
    after(&format!(
        "let projected = project [(9, 0.001, 1), (9.001, 0.002, 2), (9.001, 0.001, 2)]
        concat(projected, [(499987, 203, 0)]) |> fit_surface |> defuzz |> save 'a.asc' {options}"
    ))
}

#[test]
fn a_raster_lies_on_whole_cells() {
    let raster = saved_raster("cell=20").read("a.asc");
    assert_contains(&raster, "xllcorner 499980\nyllcorner 100\n");
}

#[test]
fn a_survey_keeps_its_zone_beside_typed_points() {
    assert_contains(&saved_raster("cell=20").read("a.prj"), "UTM zone 32N");
}

#[test]
fn a_raster_without_a_system_takes_the_zone_that_is_given() {
    let scratch = after(
        "bezier [[(i, j, 1) for j in [0, 1]] for i in [0, 1]]
        |> save 'a.asc' zone='33S'",
    );
    assert_contains(&scratch.read("a.prj"), "UTM zone 33S");
}

fn plotted(arguments: &str) -> Scratch {
    after(&format!(
        "[(0, 0), (10, 10 +/- 1)] |> bezier |> plot {arguments}"
    ))
}

#[test]
fn a_plot_takes_limits() {
    let texts = svg_texts(&plotted("'a.svg' xlim=(2, 3) legend=false").read("a.svg"));
    let ticks = texts.iter().filter_map(|text| text.parse().ok());
    let highest = ticks.fold(0.0, f64::max);
    assert!((3.0..3.5).contains(&highest), "highest tick {highest}");
}

#[test]
fn a_plot_can_leave_out_its_legend() {
    let svg = plotted("'a.svg' legend=false").read("a.svg");
    assert!(!svg.contains("crisp"), "a track is named");
}

#[test]
fn a_plot_takes_a_resolution() {
    let scratch = plotted("'a.png' size=(200, 100) dpi=192");
    assert_eq!(png_size(&scratch, "a.png"), [400, 200]);
}

/// 9000 points, of which one rises to 70.
const SPIKE: &str =
    "[(i, 70 * max(0, 1 - abs(i - 7007))) for i in range(9000)] |> interpolate params='x'";

#[test]
fn a_long_curve_keeps_its_peak_in_a_plot() {
    let scratch = after(&format!("{SPIKE} |> plot 'a.svg' data=false"));
    let texts = svg_texts(&scratch.read("a.svg"));
    assert!(texts.contains(&"70".into()), "no tick at 70 in {texts:?}");
}

#[test]
fn a_long_curve_keeps_its_peak_in_a_table() {
    let scratch = after(&format!("{SPIKE} |> save 'a.csv'"));
    scratch.eval("assert max(load('a.csv').y) > 65").succeeds();
}

#[test]
fn version_1_files_still_open() {
    let folder = root().join("tests/fixtures/v1");
    assert_eq!(files(&folder, "json").len(), 25);

    let code = "for k in range(24) {
            let old = load '{folder}/{k}.json'
            if k == 11 or k == 12 or k == 15 {
                # A better method may change an automatic fit, but not its data.
                assert old.data == values[k].data, k
            } else if k == 16 {
                # A turned envelope is searched anew, so its band has other knots.
                assert sample(old, 9) ~= sample(values[k], 9), k
            } else {
                assert old ~= values[k], k
                # A shape that remembers its data is still the same after a cut.
                if 7 <= k <= 19 { assert (old |> cut 0.25) ~= (values[k] |> cut 0.25), k }
            }
        }";
    let code = format!("let folder = '{}'\n{code}", folder.display());
    Scratch::new().eval(&with_values(&code)).succeeds();
}

#[test]
fn version_2_files_still_open() {
    let folder = root().join("tests/fixtures/v2");
    assert_eq!(files(&folder, "json").len(), 35);

    let code = "for k, new in enumerate(concat(values, added)) {
            let old = load '{folder}/{k}.json'
            if k == 11 or k == 12 or k == 15 {
                # A better method may change an automatic fit, but not its data.
                assert old.data == new.data, k
            } else if k == 16 or k == 32 or k == 34 {
                assert sample(old, 9) ~= sample(new, 9), k
            } else {
                assert old ~= new, k
                if 7 <= k <= 19 or k >= 29 { assert (old |> cut 0.25) ~= (new |> cut 0.25), k }
            }
            assert (old |> save 'again.json') == load('again.json'), k
        }";
    let added = source("tests/fixtures/added_in_2.fzs");
    let code = format!("{added}let folder = '{}'\n{code}", folder.display());
    Scratch::new().eval(&with_values(&code)).succeeds();
}

/// Loads a saved curve after `change`.
fn load_changed(change: impl Fn(&str) -> String) -> Outcome {
    let changed = change(&source("tests/fixtures/v1/7.json"));
    Scratch::new().file("a.json", changed).eval("load 'a.json'")
}

#[test]
fn a_newer_file_is_named_as_such() {
    load_changed(|good| good.replace("\"version\":1", "\"version\":4")).fails(1, "newer");
}

#[test]
fn a_truncated_file_is_damaged() {
    load_changed(|good| good[..100].into()).fails(1, "damaged");
}

#[test]
fn a_file_that_contradicts_itself_is_damaged() {
    load_changed(|good| good.replace("\"degree\":3", "\"degree\":2")).fails(1, "damaged");
}

#[test]
fn other_json_is_named_as_such() {
    let scratch = Scratch::new().file("a.json", "{\"type\": \"Settings\"}");
    scratch.eval("load 'a.json'").fails(1, "not written by fzs");
}

/// Passes a curve to `stage`, in which `t` is text full of markup.
fn with_markup(stage: &str) -> Scratch {
    let text = "</script><b a='1'>&\u{7}\\input{{x}}_%é";
    after(&format!(
        "let t = \"{text}\"; [(0, 0), (1, 1)] |> bezier |> {stage}"
    ))
}

#[test]
fn text_stays_text_in_svg() {
    let svg = with_markup("plot 'a.svg' title=t xlabel=t labels=t").read("a.svg");
    let mut texts = svg_texts(&svg);
    texts.retain(|text| text == "</script><b a='1'>& \\input{x}_%é");
    assert_eq!(texts.len(), 3);
}

#[test]
fn text_stays_text_in_html() {
    let html = with_markup("plot 'a.html' title=t xlabel=t").read("a.html");
    assert_eq!(html.matches("</script>").count(), 2);
    assert!(!html.contains("<b a"), "the text became a tag");
}

#[test]
fn text_stays_text_in_png() {
    let scratch = with_markup("plot 'a.png' title=t size=(300, 200)");
    assert_eq!(png_size(&scratch, "a.png"), [300, 200]);
}

#[test]
fn text_stays_text_in_latex() {
    let table = with_markup("save 'a.tex' title=t samples=2").read("a.tex");
    let caption = concat!(
        r"\caption{\textless{}/script\textgreater{}\textless{}b a='1'\textgreater{}",
        r"\& \textbackslash{}input\{x\}\_\%é}",
    );
    assert_contains(&table, caption);
    assert_contains(&table, r"1 & $(1, 1)$ \\");
}

#[test]
fn text_stays_text_in_step() {
    let step = with_markup("save 'a.step' title=t").read("a.step");
    assert_contains(&step, r"a=''1''>& \\input{x}_%\X2\00E9\X0\'");
}

#[test]
fn a_failed_save_leaves_every_old_file_whole() {
    let scratch = Scratch::new()
        .file("s_left.asc", "old")
        .file("s_right.asc/in the way", "");
    let code = "let s = bezier [[(i, j, 1 +/- 1) for j in [0, 1]] for i in [0, 1]]
        s |> save 's.asc' cell=0.5";
    scratch.eval(code).fails(1, "cannot write");

    assert_eq!(scratch.read("s_left.asc"), "old");
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

/// Sends a signal, by its number, in the middle of a save.
#[cfg(unix)]
fn stop_a_save(signal: i32) {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    let scratch = Scratch::new().file("big.csv", "old");
    let unfinished = || files(&scratch.path(""), "part").len();
    let code = "[(0, 0), (1, 1 +/- 1)] |> bezier |> save 'big.csv' samples=3e6";
    let mut command = scratch.command(&["-e", code]);
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();

    while unfinished() == 0 {
        assert_eq!(child.try_wait().unwrap(), None, "it ended too soon");
    }
    let kill = format!("kill -{signal} {}", child.id());
    Command::new("sh").args(["-c", &kill]).status().unwrap();

    assert_eq!(child.wait().unwrap().signal(), Some(signal));
    assert_eq!(scratch.read("big.csv"), "old");
    assert_eq!(unfinished(), 0);
}

#[test]
#[cfg(unix)]
fn an_interrupted_save_leaves_the_old_file_whole_and_dies_by_the_signal() {
    stop_a_save(2);
}

#[test]
#[cfg(unix)]
fn a_terminated_save_leaves_no_part() {
    stop_a_save(15);
}

#[test]
#[cfg(unix)]
fn a_hang_up_leaves_no_part() {
    stop_a_save(1);
}

#[test]
#[cfg(unix)]
fn an_interrupt_that_the_parent_ignores_is_ignored() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let scratch = Scratch::new();
    let code = "load 'begun.csv'; while len(files('sent*')) == 0 { }; print 'lived'";
    fs::write(scratch.path("begun.csv"), "1,2\n3,4\nBREAK\n5,6\n").unwrap();
    let mut child = Command::new("sh")
        .args([
            "-c",
            "trap '' INT; exec \"$@\"",
            "sh",
            env!("CARGO_BIN_EXE_fzs"),
            "-e",
            code,
        ])
        .current_dir(scratch.path(""))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();

    // The warning of the skipped row shows that the script is running.
    let mut warnings = BufReader::new(child.stderr.take().unwrap());
    assert!(warnings.read_line(&mut String::new()).unwrap() > 0);
    let kill = format!("kill -2 {} && touch sent", child.id());
    Command::new("sh")
        .args(["-c", &kill])
        .current_dir(scratch.path(""))
        .status()
        .unwrap();

    assert_eq!(child.wait_with_output().unwrap().stdout, b"lived\n");
}

#[test]
fn a_read_only_file_is_kept() {
    let scratch = Scratch::new().file("a.csv", "old");
    let mut permissions = fs::metadata(scratch.path("a.csv")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(scratch.path("a.csv"), permissions).unwrap();

    scratch
        .eval("[(1, 2)] |> save 'a.csv'")
        .fails(1, "read-only");
    assert_eq!(scratch.read("a.csv"), "old");
}

#[test]
#[cfg(unix)]
fn a_dangling_link_is_followed() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("target.csv", scratch.path("a.csv")).unwrap();
    scratch.eval("[(1, 2)] |> save 'a.csv'").succeeds();

    assert!(scratch.path("a.csv").is_symlink());
    assert_contains(&scratch.read("target.csv"), "1,2");
}

#[test]
#[cfg(unix)]
fn a_tilde_is_the_home_folder() {
    let scratch = Scratch::new();
    let mut command = scratch.command(&["-e", "[(1, 2)] |> save '~/a.csv'; print load '~/a.csv'"]);
    command.env("HOME", scratch.path("home"));

    crate::support::outcome(command, "").prints("[(1, 2)]");
    assert!(scratch.path("home/a.csv").exists());
}

#[test]
fn no_stale_prj_stays_beside_a_raster() {
    let scratch = after(
        "let s = bezier [[(i, j, 1) for j in [0, 1]] for i in [0, 1]]
        s |> save 'a.asc' zone=33
        s |> save 'a.asc'",
    );
    assert!(!scratch.path("a.prj").exists());
}

const LOOP: &str = "[(0, 0), (4, 0), (4, 4), (0, 4)] |> bspline closed=true";

#[test]
fn a_closed_curve_is_marked_closed_in_step() {
    let step = after(&format!("{LOOP} |> save 'a.step'")).read("a.step");
    assert_contains(&step, ".UNSPECIFIED.,.T.");
}

/// The value of the first group with this code after the line `start`.
fn dxf_value(dxf: &str, start: &str, code: &str) -> f64 {
    let lines: Vec<&str> = dxf
        .lines()
        .map(str::trim)
        .skip_while(|line| *line != start)
        .collect();
    let group = lines[1..].chunks(2).find(|group| group[0] == code);
    group.unwrap()[1].parse().unwrap()
}

#[test]
fn a_closed_curve_is_marked_closed_in_dxf() {
    let dxf = after(&format!("{LOOP} |> save 'a.dxf'")).read("a.dxf");
    assert_eq!(dxf_value(&dxf, "AcDbSpline", "70") % 2.0, 1.0);
}

#[test]
fn a_dxf_has_its_extents() {
    let dxf = after("[(1, 7), (5, 2)] |> save 'a.dxf'").read("a.dxf");
    let corner = |name| ["10", "20"].map(|code| dxf_value(&dxf, name, code));
    assert_eq!(["$EXTMIN", "$EXTMAX"].map(corner), [[1.0, 2.0], [5.0, 7.0]]);
}
