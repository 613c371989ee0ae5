//! Every script in the README and the docs runs, and prints what its `#>` lines
//! say.

use crate::golden;
use crate::support::{Scratch, files, name, root};
use std::fs;
use std::path::PathBuf;

/// A test for each page with scripts, and one that the list is whole.
macro_rules! pages_with_scripts {
    ($($test:ident: $page:literal,)*) => {
        $(
            #[test]
            fn $test() {
                scripts_run_as_shown($page);
            }
        )*

        #[test]
        fn every_page_with_scripts_has_a_test() {
            let tested = [$(root().join($page)),*];
            for page in pages() {
                let has_scripts = !scripts(&fs::read_to_string(&page).unwrap()).is_empty();
                assert_eq!(tested.contains(&page), has_scripts, "{}", page.display());
            }
        }
    };
}

pages_with_scripts! {
    the_readme_runs_as_shown: "README.md",
    the_tutorial_runs_as_shown: "docs/tutorial.md",
    the_guide_to_figures_runs_as_shown: "docs/figures.md",
    the_gallery_runs_as_shown: "docs/gallery.md",
    the_language_guide_runs_as_shown: "docs/language.md",
    the_guide_to_fitting_runs_as_shown: "docs/fitting.md",
    the_guide_to_ranges_runs_as_shown: "docs/ranges.md",
    the_reference_runs_as_shown: "docs/reference.md",
    the_guide_to_solids_runs_as_shown: "docs/solids.md",
    the_survey_guide_runs_as_shown: "docs/survey.md",
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files(&root().join("docs"), "md");
    pages.push(root().join("README.md"));
    pages
}

fn scripts(markdown: &str) -> Vec<&str> {
    let from_fences = markdown.split("```fzs\n").skip(1);
    from_fences
        .filter_map(|rest| rest.split("```").next())
        .collect()
}

fn scripts_run_as_shown(page: &str) {
    let markdown = fs::read_to_string(root().join(page)).unwrap();

    for script in scripts(&markdown) {
        let scratch = Scratch::with_data().file("a.fzs", script);
        let run = scratch.run(&["a.fzs"]);
        assert_eq!(run.status, Some(0), "{}\nin:\n{script}", run.stderr);

        let shown: Vec<&str> = script
            .lines()
            .filter_map(|line| line.strip_prefix("#> "))
            .collect();
        assert_eq!(run.stdout.trim_end(), shown.join("\n"), "in:\n{script}");

        for picture in files(&scratch.path("out"), "svg") {
            let recorded = format!("pictures/{}", name(&picture));
            if markdown.contains(&recorded) {
                let svg = fs::read_to_string(&picture).unwrap();
                golden::compare_svg(&root().join("docs").join(recorded), &svg);
            }
        }
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let markdown = fs::read_to_string(&page).unwrap();
        let prose = markdown.split("```").step_by(2);
        let from_links = prose.flat_map(|text| text.split("](").skip(1));
        let targets = from_links.filter_map(|rest| rest.split([')', '#']).next());

        for target in targets.filter(|target| !target.contains("://")) {
            let file = page.parent().unwrap().join(target);
            assert!(file.exists(), "{}: {target}", page.display());
        }
    }
}
