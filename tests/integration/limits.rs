//! What is too large or too deep is refused, even with little memory.
#![cfg(target_os = "linux")]

use crate::support::{Scratch, capped};

const SURFACE: &str = "let s = [[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]] |> bezier\n";

/// Runs `script` in 600 MB of address space.
#[track_caller]
fn refused(script: &str, words: &str) {
    capped(&Scratch::new(), script).fails(1, words);
}

#[test]
fn a_long_script() {
    refused(&"#".repeat((16 << 20) + 1), "16 MiB");
}

#[test]
fn deep_brackets() {
    let script = format!("print {}1{}", "(".repeat(5000), ")".repeat(5000));
    refused(&script, "200");
}

#[test]
fn a_long_run_of_signs() {
    refused(&format!("print {}1", "-".repeat(5000)), "200");
}

#[test]
fn a_tower_of_powers() {
    refused(&format!("print 2{}", "^2".repeat(5000)), "200");
}

#[test]
fn a_long_run_of_indices() {
    refused(&format!("print [1]{}", "[0]".repeat(5000)), "200");
}

#[test]
fn a_long_run_of_ifs() {
    refused(
        &format!("let a = {}true", "if ".repeat(100_000)),
        "a.fzs:1:",
    );
}

#[test]
fn nested_words_that_could_be_calls() {
    let opening = "a -(f 1 -(".repeat(90);
    let closing = "))".repeat(90);
    let script = format!("let a = 1; print {opening}*{closing}");
    refused(&script, "cannot stand here");
}

#[test]
fn endless_recursion() {
    refused("fn f(x) = f(x); f(1)", "200");
}

#[test]
fn a_list_nested_in_a_loop() {
    refused("let a = ['x']; for i in range(300) { let a = [a] }", "200");
}

#[test]
fn a_list_doubled_in_a_loop() {
    refused(
        "let a = ['x']; for i in range(99) { let a = [a, a] }",
        "50 million",
    );
}

#[test]
fn text_doubled_in_a_loop() {
    refused(
        "let a = 'x'; for i in range(99) { let a = '{a}{a}' }",
        "16 MiB",
    );
}

#[test]
fn a_high_degree() {
    refused("[(i, 0) for i in range(102)] |> bezier", "limit of 100");
}

#[test]
fn a_huge_range() {
    refused("range(1e300)", "50 million");
}

#[test]
fn a_huge_list() {
    refused(
        "[(i, j) for i in range(1e5) for j in range(1e5)]",
        "50 million",
    );
}

#[test]
fn a_huge_grid() {
    refused(
        "[[(i, j) for j in range(1e5)] for i in range(1e5)]",
        "50 million",
    );
}

#[test]
fn too_many_samples() {
    refused(&format!("{SURFACE}s |> sample 1e5 1e5"), "50 million");
}

#[test]
fn a_huge_raster() {
    refused(
        &format!("{SURFACE}s |> save 'a.asc' cell=1e-9"),
        "50 million",
    );
}

#[test]
fn a_huge_mesh() {
    refused(
        &format!("{SURFACE}s |> save 'a.stl' samples=1e6"),
        "50 million",
    );
}

#[test]
fn a_huge_picture() {
    refused(
        &format!("{SURFACE}s |> plot 'a.png' size=(1e6, 1e6)"),
        "8000",
    );
}

#[test]
fn too_many_bins() {
    refused(&format!("{SURFACE}s.control |> bin 1e6 1e6"), "50 million");
}

#[test]
fn too_many_cells() {
    refused(
        &format!("{SURFACE}s.control |> fit_surface cells=5000"),
        "4 million",
    );
}

#[test]
fn more_than_memory_holds() {
    refused(&format!("{SURFACE}s |> sample 7000 7000"), "out of memory");
}

#[test]
fn what_was_printed_outlasts_the_memory() {
    let script = "print 7; let c = bezier [(0, 0), (1, 1 +/- 1)]; c |> sample 4e7";
    let outcome = capped(&Scratch::new(), script).fails(1, "memory");
    assert_eq!(outcome.stdout, "7\n");
}
