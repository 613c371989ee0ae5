//! What is saved comes back whole, and text stays text. `tests/readers/` has other programs read
//! the geometry formats.

use crate::support::{Scratch, files, root};

fn with_values(code: &str) -> String {
    std::fs::read_to_string(root().join("tests/fixtures/values.fzs")).unwrap() + code
}

/// A shape that remembers its data is still the same after a cut.
const SAME: &str = "fn same(a, b, k) = a ~= b and (k < 7 or k > 19 or (a |> cut 0.25) ~= (b |> cut 0.25))\n";

#[test]
fn json_and_csv_keep_every_bit() {
    let code = "for k in range(len(values)) { assert (values[k] |> save '{k}.json') == load('{k}.json'), k
            load '{k}.json' |> save 'again/{k}.json' }
        for table in tables { assert (table |> save 't.csv') == load('t.csv') }
        let lines = interpolate G |> contours [0.2, 0.4] |> save 'lines.json'
        assert lines == load('lines.json')";
    let scratch = Scratch::new();
    scratch.eval(&with_values(code)).succeeds();
    for k in 0..24 {
        assert_eq!(scratch.read(&format!("{k}.json")), scratch.read(&format!("again/{k}.json")));
    }
}

#[test]
fn version_1_files_still_open() {
    let folder = root().join("tests/fixtures/v1");
    assert_eq!(files(&folder, "json").len(), 24);
    // Item 15 is a fitted surface, which a better method may change; its data may not.
    let code = format!(
        "{SAME}for k in range(24) {{ let old = load '{}/{{k}}.json'
        assert if k == 15 {{ old.data == values[k].data }} else {{ same(old, values[k], k) }}, k }}",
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
    assert!(scratch.read("a.step").contains(r"a=''1''>& \\input{x}_%\X2\00E9\X0\'"));
    assert_eq!(std::fs::read(scratch.path("a.png")).unwrap()[16..24], [0, 0, 1, 44, 0, 0, 0, 200]);
}

#[test]
fn a_failed_save_leaves_every_old_file_whole() {
    let scratch = Scratch::new().file("s_left.asc", "old").file("s_right.asc/in the way", "");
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
        .command(&["-e", "[(0, 0), (1, 1 +/- 1)] |> bezier |> save 'big.csv' samples=3e6"])
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    while files(&scratch.path(""), "part").is_empty() {
        assert!(child.try_wait().unwrap().is_none());
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!((scratch.read("big.csv").as_str(), files(&scratch.path(""), "part").len()), ("old", 0));
}
