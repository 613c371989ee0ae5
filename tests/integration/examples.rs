//! Each example prints and draws what its golden files record. `cases/papers.fzs` checks the
//! same numbers against the papers.

use crate::golden;
use crate::support::{Scratch, files, name, outcome, root};

#[test]
fn examples_match_their_golden_files() {
    for example in files(&root().join("examples"), "fzs") {
        let scratch = Scratch::with_data().file(name(&example), std::fs::read(&example).unwrap());
        let run = scratch.run(&[name(&example)]).succeeds();
        golden::compare(
            &root()
                .join("tests/golden")
                .join(name(&example))
                .with_extension("txt"),
            &(run.stdout + &run.stderr),
            0.0,
        );
        for picture in files(&scratch.path("out"), "svg") {
            let svg = std::fs::read_to_string(&picture).unwrap();
            assert!(
                roxmltree::Document::parse(&svg)
                    .unwrap()
                    .descendants()
                    .any(|node| node.has_tag_name("polyline"))
            );
            golden::compare(
                &root().join("docs/pictures").join(name(&picture)),
                &svg,
                1.0,
            );
        }
    }
}

#[test]
fn results_depend_on_neither_threads_nor_vector_instructions() {
    let code = "let P = [(t, sin(t) +/- 0.1) for t in linspace(0, 90, 70000)]
        print sum(P |> interpolate |> sample 90000), sum(P |> fit count=50 |> envelope |> sample 9)
        let s = load 'data/simulated_lake.csv' |> project |> fit_surface cells=40
        print s |> volume, sum(s |> sample 200)";
    let scratch = Scratch::with_data();
    let with = |variable, value| {
        let mut command = scratch.command(&["--digits", "17", "-e", code]);
        command.env(variable, value);
        outcome(command, "").succeeds().stdout
    };
    let alone = with("RAYON_NUM_THREADS", "1");
    assert_eq!(alone, with("RAYON_NUM_THREADS", "5"));
    assert_eq!(alone, with("FZS_NO_SIMD", "1"));
}
