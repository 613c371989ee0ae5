//! The options of `plot` and of LaTeX tables, as the files show them.

use crate::support::{Scratch, assert_contains};
use roxmltree::{Document, Node};

const CURVE: &str =
    "let c = [(1, 10 +/- 5), (10, 100 +/- 50), (100, 1000 +/- 500)] |> interpolate degree=1\n";

fn drawn(subject: &str, options: &str) -> String {
    let scratch = Scratch::new();
    scratch
        .eval(&format!("{CURVE}{subject} |> plot 'a.svg' {options}"))
        .succeeds();
    scratch.read("a.svg")
}

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// The x, the y and the size of each text that reads so, in tenths of a pixel.
fn places(svg: &str, wanted: &str) -> Vec<[f64; 3]> {
    let document = Document::parse(svg).unwrap();
    let reads = |node: &Node| {
        let pieces = node
            .descendants()
            .filter(Node::is_text)
            .filter_map(|piece| piece.text());
        node.has_tag_name("text") && pieces.collect::<String>() == wanted
    };
    let found = document.descendants().filter(reads);
    found
        .map(|node| ["x", "y", "font-size"].map(|name| number(node, name)))
        .collect()
}

fn dots(svg: &str) -> Vec<[f64; 2]> {
    let document = Document::parse(svg).unwrap();
    let found = document
        .descendants()
        .filter(|node| node.attribute("r") == Some("33"));
    found
        .map(|node| ["cx", "cy"].map(|name| number(node, name)))
        .collect()
}

#[test]
fn powers_of_ten_are_evenly_spaced_on_logarithmic_axes() {
    let dots = dots(&drawn("c", "log='xy' legend=false"));
    for axis in 0..2 {
        let bend = dots[0][axis] - 2.0 * dots[1][axis] + dots[2][axis];
        assert!(bend.abs() <= 2.0, "{dots:?}");
    }
}

#[test]
fn a_logarithmic_axis_refuses_zero_unless_it_is_cut_off() {
    let code = "[(0, 1), (5, 2)] |> bezier |> plot 'a.svg' log='x'";
    Scratch::new().eval(code).fails(1, "xlim=");
    Scratch::new()
        .eval(&format!("{code} xlim=(1, 5)"))
        .succeeds();
}

#[test]
fn each_subject_takes_its_colour_style_and_width() {
    let svg = drawn(
        "[c.crisp, c.left]",
        "colours=['navy', '#123456'] styles=['dotted', 'solid'] widths=[1, 3]",
    );
    assert_contains(
        &svg,
        r##"stroke="#000080" stroke-width="10" stroke-dasharray="3 26""##,
    );
    assert_contains(&svg, r##"stroke="#123456" stroke-width="30" points"##);
}

#[test]
fn a_font_size_is_in_points() {
    let [_, _, size] = places(&drawn("c", "font_size=9"), "crisp")[0];
    assert_eq!(size, 120.0);
}

#[test]
fn the_legend_goes_where_it_is_sent() {
    let place = |name: &str| places(&drawn("c", &format!("legend='{name}'")), "band")[0];
    assert!(place("above")[1] < 400.0 && place("below")[1] > 4600.0);
    assert!(place("upper left")[0] < 2000.0 && place("lower right")[0] > 6000.0);
}

#[test]
fn a_type2_legend_takes_one_row_of_a_column() {
    let svg = drawn(
        "[(0, type2(1, 2, 3, 4, 5)), (9, 9)] |> interpolate",
        "size=(336, 260)",
    );
    assert_eq!(places(&svg, "crisp")[0][1], places(&svg, "data")[0][1]);
}

#[test]
fn a_label_stands_beside_its_point() {
    let svg = drawn("c", "point_labels=['', '$q_1$', ''] legend=false");
    let [x, y, _] = places(&svg, "q1")[0];
    let [dot_x, dot_y] = dots(&svg)[1];
    assert!((x - dot_x).hypot(y - dot_y) < 300.0);
}

#[test]
fn steps_of_one_shape_share_their_axes() {
    let heights = |options: &str| {
        let dots = dots(&drawn(
            "[c, defuzz(c)]",
            &format!("layout=(1, 2) equal=false {options}"),
        ));
        let last_of_first_panel = dots.iter().rfind(|dot| dot[0] < 4200.0 && dot[1] < 3000.0);
        [last_of_first_panel.unwrap()[1], dots[dots.len() - 1][1]]
    };

    let [first, second] = heights("legend=false");
    assert_eq!(first, second);
    let [first, second] = heights("legend=false share=false");
    assert_ne!(first, second);
}

#[test]
fn each_cut_is_a_band_of_its_own() {
    let bands = |cuts: &str| drawn("c", cuts).matches("<g fill=").count();
    assert_eq!(bands("cuts=[0, 0.3, 0.6, 0.9]"), bands("cuts=1") + 3);
}

#[test]
fn markup_in_a_formula_stays_text() {
    let svg = drawn("c", "title='$a<b_</tspan>&$'");
    assert_eq!(places(&svg, "a<b</tspan>&").len(), 1);
}

fn table(options: &str) -> String {
    let scratch = Scratch::new();
    let code = format!("[record('$x_0$', '$y₀⁻⁴$ √')] |> save 'a.tex' title='$a$ ∈' {options}");
    scratch.eval(&code).succeeds().says_nothing();
    scratch.read("a.tex")
}

#[test]
fn latex_passes_through_titles_and_headers_but_never_cells() {
    let cell = r"\$y${}_{0}$${}^{-4}$\$ $\surd$";
    let plain = table("");
    for wanted in [r"\caption{\$a\$ $\in$}", r"\$x\_0\$", cell] {
        assert_contains(&plain, wanted);
    }

    let passed = table("latex=true label='tab:a'");
    for wanted in [
        "\\caption{$a$ \\ensuremath{\\in}}\n\\label{tab:a}",
        "\n$x_0$ ",
        cell,
    ] {
        assert_contains(&passed, wanted);
    }
}

#[test]
fn a_table_says_what_latex_would_choke_on() {
    let saved = |options: &str| Scratch::new().eval(&format!("[(0, 1)] |> save 'a.tex' {options}"));
    saved("title='深さ'").succeeds().says("pdfLaTeX cannot set");
    saved("title='$a' latex=true").fails(1, "do not match");
    saved("label='a}b'").fails(1, "plain letters");
    saved("rows=['a', 'b']").fails(1, "1 row");
}
