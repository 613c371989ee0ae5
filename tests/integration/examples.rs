//! Each example prints and draws what its golden files record.
//! `tests/cases/papers.fzs` checks the same numbers against the papers.

use crate::golden;
use crate::support::{Scratch, files, name, outcome, root};
use roxmltree::Document;
use std::fs;

/// A test for each example, and one that the list is whole.
macro_rules! examples {
    ($($example:ident,)*) => {
        $(
            #[test]
            fn $example() {
                matches_its_golden_files(stringify!($example));
            }
        )*

        #[test]
        fn every_example_has_a_test() {
            let scripts = files(&root().join("examples"), "fzs");
            let found: Vec<&str> = scripts.iter().map(|path| name(path)).collect();
            assert_eq!(found, [$(concat!(stringify!($example), ".fzs")),*]);
        }
    };
}

examples! {
    airfoil,
    batch,
    bezier_paper,
    envelope,
    export,
    fuzzy_curves,
    fuzzy_knots_and_weights,
    graded,
    intuitionistic_paper,
    lake,
    lakebed_paper,
    neutrosophic,
    series,
    seven_tracks,
    simulate,
    sugeno_paper,
    surfaces,
    threshold,
    tour,
    trapezoids,
    type2_paper,
    vase,
    wing,
}

fn matches_its_golden_files(example: &str) {
    let script = format!("{example}.fzs");
    let code = fs::read(root().join("examples").join(&script)).unwrap();
    let scratch = Scratch::with_data().file(&script, code);
    let run = scratch.run(&[&script]).succeeds();

    let printed = root().join(format!("tests/golden/{example}.txt"));
    golden::compare_text(&printed, &(run.stdout + &run.stderr));

    for picture in files(&scratch.path("out"), "svg") {
        let svg = fs::read_to_string(&picture).unwrap();
        assert!(has_lines(&svg), "{} is blank", name(&picture));

        let recorded = root().join("docs/pictures").join(name(&picture));
        golden::compare_svg(&recorded, &svg);
    }
}

fn has_lines(svg: &str) -> bool {
    let document = Document::parse(svg).unwrap();
    document
        .descendants()
        .any(|node| node.has_tag_name("polyline"))
}

/// Every digit of some large sums, with one variable of the environment set.
fn sums_with(variable: &str, value: &str) -> String {
    let code = "let P = [(t, sin(t) +/- 0.1) for t in linspace(0, 90, 70000)]
        print sum(P |> interpolate |> sample 90000), sum(P |> fit count=50 |> envelope |> sample 9)
        let s = load 'data/simulated_lake.csv' |> project |> fit_surface cells=40
        print s |> volume, sum(s |> sample 200)";
    let scratch = Scratch::with_data();

    let mut command = scratch.command(&["--digits", "17", "-e", code]);
    command.env(variable, value);
    outcome(command, "").succeeds().stdout
}

#[test]
fn results_depend_on_neither_threads_nor_vector_instructions() {
    let alone = sums_with("RAYON_NUM_THREADS", "1");
    assert_eq!(alone, sums_with("RAYON_NUM_THREADS", "5"), "on 5 threads");
    assert_eq!(alone, sums_with("FZS_NO_SIMD", "1"), "without SIMD");
}
