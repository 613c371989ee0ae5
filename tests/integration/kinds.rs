//! Every kind goes from a script to every picture and file, and back.

use crate::support::Scratch;

const SCRIPT: &str = r#"
let G = [[of_kind((x, y, x * y)) for y in range(3)] for x in range(3)]
let s = G |> interpolate
let c = G[1] |> interpolate
assert (s |> at 0 0) ~= G[0][0]

G[1] |> save "points.csv"
assert load("points.csv") == G[1]
s |> save "s.json"
assert (load("s.json") |> at 0.3 0.6) == (s |> at 0.3 0.6)

for format in ["tex", "dxf", "step", "obj"] {
  c |> save "c.{format}"
  s |> save "s.{format}" samples=4
}
s |> save "s.stl" samples=4
s |> save "s.asc" cell=0.5
for format in ["svg", "html"] {
  c |> plot "c.{format}"
  s |> plot "s.{format}"
}
"#;

macro_rules! kinds {
    ($($kind:ident: $literal:literal,)*) => {
        $(
            #[test]
            fn $kind() {
                goes_everywhere($literal);
            }
        )*
    };
}

kinds! {
    type_1: "fuzzy(p - d, p, p + 2 * d)",
    trapezoidal: "trapezoid(p - d, p, p + d, p + 3 * d)",
    type_2: "type2(p - 2 * d, p - d, p, p + d, p + 3 * d)",
    seven_track: "type2(p - 4 * d, p - 2 * d, p - d, p, p + d, p + 2 * d, p + 3 * d)",
    intuitionistic: "intuitionistic(p, 0.5, p.x / 8)",
    neutrosophic: "neutrosophic(p, 0.5, p.x / 8, 0.9)",
    pythagorean: "pythagorean(p, 0.5, p.x / 8)",
    picture: "picture(p, 0.5, p.x / 8, 0.125)",
    spherical: "spherical(p, 0.5, p.x / 8, 0.125)",
}

fn goes_everywhere(literal: &str) {
    let script = format!("let d = (0, 0, 0.25)\nfn of_kind(p) = {literal}{SCRIPT}");
    let scratch = Scratch::new().file("kind.fzs", script);
    scratch.run(&["kind.fzs"]).succeeds();
}
