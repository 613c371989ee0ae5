//! Every script in the README and the docs runs, and prints what its `#>` lines say.

use crate::golden;
use crate::support::{Scratch, files, root};

fn pages() -> Vec<std::path::PathBuf> {
    files(&root().join("docs"), "md")
        .into_iter()
        .chain([root().join("README.md")])
        .collect()
}

#[test]
fn every_script_runs_as_shown() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for block in text
            .split("```fzs\n")
            .skip(1)
            .filter_map(|rest| rest.split("```").next())
        {
            let expected: Vec<&str> = block
                .lines()
                .filter_map(|line| line.strip_prefix("#> "))
                .collect();
            let scratch = Scratch::with_data().file("a.fzs", block);
            scratch.run(&["a.fzs"]).prints(&expected.join("\n"));
            if scratch.path("out/readme.svg").exists() {
                golden::compare(
                    &root().join("docs/pictures/readme.svg"),
                    &scratch.read("out/readme.svg"),
                    1.0,
                );
            }
        }
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(
                page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
