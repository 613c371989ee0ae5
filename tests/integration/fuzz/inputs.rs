//! What the fuzzer makes its inputs from.

use crate::support::Random;

/// What a mutation may insert.
const PIECES: &[&str] = &[
    "0",
    "-1",
    "1e308",
    "1e-320",
    "9999999999",
    "null",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    ",",
    ";",
    " ",
    "\n",
    "\r",
    "\t",
    "#",
    "−",
    ".",
    "|>",
    "=",
    "\0",
    "é",
    "true",
    "7",
];

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "0.5",
    "0.5",
    "-1",
    "1e-320",
    "1e308",
    "-1e308",
    "7",
    "(2 +/- 1)",
];

/// `N` stands for a number, and `V` for a value.
const STAGES: &[&str] = &[
    "bezier",
    "bspline degree=N",
    "bspline closed=true",
    "interpolate",
    "interpolate degree=N closed=true",
    "interpolate params='x'",
    "interpolate end_tangent=(N, N)",
    "interpolate params=[N, N, N, N, N]",
    "interpolate knots=[0, 0, 0, 0, N, 3, 3, 3, 3]",
    "nurbs weights=[N, N, 1, N, 1]",
    "interpolate tangents=V",
    "interpolate params='x' tangents=[N, N, 1, N, 0]",
    "blend basis=(fn(t) = [N, t, 1 - t, N * t ^ 2, 0])",
    "basis N",
    "basis N N",
    "basis |> plot 'a.svg' xlim=(N, N)",
    "histogram bins=N |> plot 'a.svg'",
    "histogram edges=[N, N, N]",
    "enclosed level=N",
    "moments",
    "defuzz method='bisector'",
    "fit",
    "fit count=N",
    "fit closed=true",
    "fit tolerance=N",
    "fit knots=[N, 1, 2, N] closed=true degree=N",
    "fit degree=N params='x' coverage=N",
    "sugeno",
    "sugeno form='function' equality=(equality 'aczel' k=N width=N)",
    "sugeno params='chord'",
    "cut N",
    "reduce",
    "defuzz",
    "envelope",
    "at N",
    "at N N",
    "sample 3",
    "sample 3 by='length'",
    "derivative N order=N",
    "derivative N N dv=N",
    "normal N N",
    "curvature N",
    "length",
    "bounds",
    "closest N N",
    "closest N N N",
    "height N",
    "height N N",
    "casteljau N",
    "casteljau N N",
    "elevate",
    "insert_knot N",
    "insert_knot v=N",
    "split N",
    "split u=N",
    "iso v=N",
    "boundary",
    "translate N N",
    "scale N",
    "rotate N",
    "rotate N axis='x'",
    "affine [[N, N], [N, N], [N, N]]",
    "affine [[N, N, N], [N, N, N]]",
    "deviation V",
    "project",
    "triangulate",
    "revolve N",
    "loft",
    "sweep V",
    "sweep V tolerance=N",
    "offset N",
    "offset N tolerance=N",
    "cap",
    "bin N N",
    "fit_surface cells=2 smooth=N",
    "fit_surface cells=3 extent=[(N, N), (N, N)]",
    "validate V",
    "grid N N",
    "sum",
    "mean",
    "min",
    "tan",
    "round N",
    "concat V",
    "grade N",
    "plot",
    "plot 'a.svg' elevation=N",
    "plot 'a.svg' xlim=(N, N) ylim=(N, N)",
    "save 'a.tex' decimals=N",
    "save 'a.csv' samples=2",
    "save 'a.tex'",
    "save 'a.json'",
    "save 'a.obj' samples=3",
    "save 'a.stl' samples=3",
    "save 'a.dxf' samples=3",
    "save 'a.asc' cell=N",
    "save 'a.tif' cell=N",
    "save 'a.geojson'",
    "save 'a.geojson' crs=32633",
    "project crs=3857",
    "region",
    "region |> area",
    "region |> project |> save 'a.geojson'",
    "date",
];

const SLOW_STAGES: &[&str] = &[
    "volume level=N",
    "area within=[(N, N), (N, 1), (0, N)]",
    "contours N",
    "plot 'a.svg' view='map'",
    "plot 'a.svg' view='map' zlim=(N, N)",
    "plot 'a.png' size=(100, 100) dpi=N",
    "plot 'a.html'",
    "save 'a.step'",
    "fit_surface",
];

pub const TABLES: &[&str] = &[
    "Title\nx,y,z\n1.5,2,3\n\"4\",5,6\n",
    "# x y\n1 2\n3 4\n",
    "i;j;x;y\n0;0;1,5;2\n0;1;3;4\n",
    "x,y,mu,nu\n1,2,0.5,0.1\n",
    "lat,ns,lon,ew,Depth (ft),unit\n45.5,S,9.25,W,2,ft\n0,N,0,E,3,ft\n",
    "date,level\n2021-03-01 12:00,1\n2021-03-02,2\n",
    "45°30'15\"N;9°15.5'W;2,5\n45°30'16\"N;9°15.6'W;3\n",
    "value\n1\n2\n",
    "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n",
];

/// Adds to the `values` of `tests/fixtures/values.fzs`.
pub const AWKWARD_VALUES: &str = "
    let lists = [
        [], [(0, 0)], [(1, 1), (1, 1), (1, 1)], P |> scale 1e300, P |> scale 1e-300,
        G |> scale 1e-300, G |> scale 1e154, [G[0]],
        [p for p in concat(G) for k in range(40)], [(i % 17, i % 19, i % 5) for i in range(300)],
        [[(0, 0, 0) for j in range(3)] for i in range(3)], G |> scale (1, 0, 1), concat(G),
        [[(i, j) for j in range(3)] for i in range(2)], ['a', 1], [[]],
        [record(a=1, b='c'), record(a=P[0])], [(date('2021-03-01') + i, i) for i in range(5)],
        [intuitionistic(p.crisp, 0.5, 0.5) for p in concat(G)] |> grid 3 4,
    ]
    let shapes = [
        bezier [(1, 1), (1, 1)], bezier P |> scale 1e300,
        bezier G |> scale 0, bezier G |> scale 1e300,
    ]
    let values = concat(values, lists, shapes)";

/// `original` with one to three small changes.
pub fn mutated(original: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..=random.below(3) {
        let start = random.below(bytes.len());
        let end = (start + random.below(3).pow(3)).min(bytes.len());

        let from = random.below(bytes.len());
        let inserted = if random.below(4) == 0 {
            bytes[from..(from + 12).min(bytes.len())].to_vec()
        } else {
            random.pick(PIECES).as_bytes().to_vec()
        };
        bytes.splice(start..end, inserted);
    }
    bytes
}

/// `code` with an awkward number in place of one of its own, which keeps its
/// syntax whole.
pub fn with_other_number(code: &str, random: &mut Random) -> String {
    let digits: Vec<_> = code.match_indices(|c: char| c.is_ascii_digit()).collect();
    if digits.is_empty() {
        return code.into();
    }

    let (at, _) = *random.pick(&digits);
    let in_number = |c: char| c.is_ascii_digit() || c == '.';
    let before = code[..at].trim_end_matches(in_number);
    let after = code[at..].trim_start_matches(in_number);
    format!("{before}{}{after}", random.pick(NUMBERS))
}

/// One of the first `values`, passed through one to three operations.
pub fn pipeline(values: usize, random: &mut Random) -> String {
    let mut template = String::from("V");
    for _ in 0..=random.below(3) {
        let is_slow = random.below(60) == 0;
        let stage = random.pick(if is_slow { SLOW_STAGES } else { STAGES });
        template += &format!(" |> {stage}");
    }

    let filled = |c| match c {
        'N' => random.pick(NUMBERS).to_string(),
        'V' => format!("values[{}]", random.below(values)),
        _ => c.to_string(),
    };
    template.chars().map(filled).collect()
}
