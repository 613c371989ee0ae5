//! What is saved comes back whole, and text stays text. `tests/readers/` has other programs read
//! the geometry formats.

use crate::support::{Scratch, files, root};

fn with_values(code: &str) -> String {
    std::fs::read_to_string(root().join("tests/fixtures/values.fzs")).unwrap() + code
}

/// A shape that remembers its data is still the same after a cut.
const SAME: &str =
    "fn same(a, b, k) = a ~= b and (k < 7 or k > 19 or (a |> cut 0.25) ~= (b |> cut 0.25))\n";

#[test]
fn json_and_csv_keep_every_bit() {
    let code =
        "for k in range(len(values)) { assert (values[k] |> save '{k}.json') == load('{k}.json'), k
            load '{k}.json' |> save 'again/{k}.json' }
        for table in tables { assert (table |> save 't.csv') == load('t.csv') }
        let lines = interpolate G |> contours [0.2, 0.4] |> save 'lines.json'
        assert lines == load('lines.json')";
    let scratch = Scratch::new();
    scratch.eval(&with_values(code)).succeeds();
    for k in 0..24 {
        assert_eq!(
            scratch.read(&format!("{k}.json")),
            scratch.read(&format!("again/{k}.json"))
        );
    }
}

#[test]
fn an_edited_shape_keeps_its_envelope_in_a_file() {
    let code = format!(
        "let c = bezier [(0, 0), (1, 1), (2, 0)] weights=[1, fuzzy(0.5, 1, 3), 1]
        c |> insert_knot 0.5 |> save 'a.json'
        for file in ['a.json', '{}'] {{ assert (load(file) |> envelope |> at 0.5) ~= (1, fuzzy(1 / 3, 0.5, 0.75)) }}",
        root().join("tests/fixtures/v1/edited.json").display()
    );
    Scratch::new().eval(&code).succeeds();
}

#[test]
fn a_latex_table_has_its_parameters_decimals_and_letters() {
    let scratch = Scratch::new();
    scratch
        .eval("[(0, -0.001), (1, 2 / 3)] |> bezier |> save 'a.tex' samples=3 decimals=2 title='σΩ ≤ 1'")
        .succeeds();
    assert!(
        scratch
            .read("a.tex")
            .contains(r"\caption{$\sigma$$\Omega$ $\le$ 1}")
    );
    assert!(
        scratch
            .read("a.tex")
            .contains("0 & $(0.00, 0.00)$ \\\\\n0.5 & $(0.50, 0.33)$")
    );
}

#[test]
fn a_survey_keeps_its_zone_beside_typed_points_and_its_raster_lies_on_whole_cells() {
    let scratch = Scratch::new();
    let code =
        "concat(project [(9, 0.001, 1), (9.001, 0.002, 2), (9.001, 0.001, 2)], [(499987, 203, 0)])
        fit_surface |> defuzz |> save 'a.asc' cell=20 |> save 'b.asc' zone='33S'";
    scratch.eval(code).succeeds();
    assert!(
        scratch
            .read("a.asc")
            .contains("xllcorner 499980\nyllcorner 100\n")
    );
    assert!(
        scratch.read("a.prj").contains("Zone_32N") && scratch.read("b.prj").contains("Zone_33S")
    );
}

#[test]
fn a_plot_takes_limits_and_a_resolution() {
    let scratch = Scratch::new();
    let code = "[(0, 0), (10, 10 +/- 1)] |> bezier |> plot 'a.svg' xlim=(2, 3) legend=false |> plot 'a.png' size=(200, 100) dpi=192";
    scratch.eval(code).succeeds();
    let svg = scratch.read("a.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let ticks = document
        .descendants()
        .filter(|node| node.is_text())
        .filter_map(|node| node.text()?.trim().parse::<f64>().ok());
    assert!((3.0..3.5).contains(&ticks.fold(0.0, f64::max)) && !svg.contains("crisp"));
    assert_eq!(
        std::fs::read(scratch.path("a.png")).unwrap()[16..24],
        [0, 0, 1, 144, 0, 0, 0, 200]
    );
}

#[test]
fn a_long_curve_keeps_its_peak_in_a_plot_and_its_detail_in_a_table() {
    let scratch = Scratch::new();
    let code = "[(i, 70 * max(0, 1 - abs(i - 7007))) for i in range(9000)] |> interpolate params='x' |> plot 'a.svg' data=false |> save 'a.csv'
        assert max(load('a.csv').y) > 65";
    scratch.eval(code).succeeds();
    let svg = scratch.read("a.svg");
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .any(|node| node.text().map(str::trim) == Some("70"))
    );
}

#[test]
fn version_1_files_still_open() {
    let folder = root().join("tests/fixtures/v1");
    assert_eq!(files(&folder, "json").len(), 25);
    // Items 12 and 15 have fitted bands, which a better method may change; their data may not.
    let code = format!(
        "{SAME}for k in range(24) {{ let old = load '{}/{{k}}.json'
        assert if k == 12 or k == 15 {{ old.data == values[k].data }} else {{ same(old, values[k], k) }}, k }}",
        folder.display()
    );
    Scratch::new().eval(&with_values(&code)).succeeds();
}

#[test]
fn a_newer_or_damaged_file_is_named_as_such() {
    let good = std::fs::read_to_string(root().join("tests/fixtures/v1/7.json")).unwrap();
    let load = |text: &str| Scratch::new().file("a.json", text).eval("load 'a.json'");
    load(&good.replace("\"version\":1", "\"version\":2")).fails(1, "newer");
    load(&good[..100]).fails(1, "damaged");
    load(&good.replace("\"degree\":3", "\"degree\":2")).fails(1, "damaged");
    load("{\"type\": \"FeatureCollection\"}").fails(1, "not written by fzs");
}

#[test]
fn users_text_stays_text() {
    let scratch = Scratch::new();
    let code = "let t = \"</script><b a='1'>&\u{7}\\input{{x}}_%é\"; let c = [(0, 0), (1, 1)] |> bezier
        c |> plot 'a.svg' title=t xlabel=t labels=t |> plot 'a.html' title=t xlabel=t |> plot 'a.png' title=t size=(300, 200)
        c |> save 'a.tex' title=t samples=2 |> save 'a.step' title=t";
    scratch.eval(code).succeeds();
    let svg = scratch.read("a.svg");
    let texts = roxmltree::Document::parse(&svg)
        .unwrap()
        .descendants()
        .filter(|node| node.is_text() && node.text() == Some("</script><b a='1'>& \\input{x}_%é"))
        .count();
    assert_eq!(texts, 3);
    let html = scratch.read("a.html");
    assert!(html.matches("</script>").count() == 2 && !html.contains("<b a"));
    assert!(scratch.read("a.tex").contains(r"\caption{\textless{}/script\textgreater{}\textless{}b a='1'\textgreater{}\& \textbackslash{}input\{x\}\_\%é}"));
    assert!(scratch.read("a.tex").contains("1 & $(1, 1)$ \\\\"));
    assert!(
        scratch
            .read("a.step")
            .contains(r"a=''1''>& \\input{x}_%\X2\00E9\X0\'")
    );
    assert_eq!(
        std::fs::read(scratch.path("a.png")).unwrap()[16..24],
        [0, 0, 1, 44, 0, 0, 0, 200]
    );
}

#[test]
fn a_failed_save_leaves_every_old_file_whole() {
    let scratch = Scratch::new()
        .file("s_left.asc", "old")
        .file("s_right.asc/in the way", "");
    scratch
        .eval("[[(i, j, 1 +/- 1) for j in [0, 1]] for i in [0, 1]] |> bezier |> save 's.asc' cell=0.5")
        .fails(1, "cannot write");
    assert_eq!(scratch.read("s_left.asc"), "old");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 2);
}

#[test]
#[cfg(unix)]
fn an_interrupted_save_leaves_the_old_file_whole() {
    let scratch = Scratch::new().file("big.csv", "old");
    let mut child = scratch
        .command(&[
            "-e",
            "[(0, 0), (1, 1 +/- 1)] |> bezier |> save 'big.csv' samples=3e6",
        ])
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while files(&scratch.path(""), "part").is_empty() {
        assert!(child.try_wait().unwrap().is_none());
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(
        (
            scratch.read("big.csv").as_str(),
            files(&scratch.path(""), "part").len()
        ),
        ("old", 0)
    );
}
