//! Seeded fuzzing: nothing may panic, and no result may be NaN or infinite.
//! `FZS_FUZZ=100000 cargo test fuzz` runs longer, and `FZS_FUZZ_SEED` elsewhere.

use crate::support::{Random, Scratch, files, quiet_session, root};
use std::panic::{AssertUnwindSafe, catch_unwind};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name)
        .ok()
        .and_then(|value| value.parse().ok())
        .unwrap_or(default)
}

/// Runs what `next` makes up, and reports every input that went wrong.
fn fuzz(session: &mut fzs::Session, mut next: impl FnMut(&mut Random) -> (String, String)) {
    let (mut random, mut faults, mut succeeded) =
        (Random(setting("FZS_FUZZ_SEED", 1)), Vec::new(), 0);
    for _ in 0..setting("FZS_FUZZ", 1500) {
        let (code, context) = next(&mut random);
        let started = std::time::Instant::now();
        let result = catch_unwind(AssertUnwindSafe(|| {
            session
                .run("fuzz", &code)
                .map(|value| value.map(|value| value.to_string()))
        }));
        if started.elapsed().as_secs() > 2 {
            eprintln!("slow: {code}");
        }
        match result {
            Ok(Ok(Some(shown))) if shown.contains("more than 1e308") => {
                faults.push(format!("not finite: {code} {context:.600}"))
            }
            Ok(Ok(_)) => succeeded += 1,
            Ok(Err(error)) => assert!(error.to_string().contains("error")),
            Err(_) => faults.push(format!("panic: {code} {context:.600}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(succeeded > 0, "nothing got as far as a result");
}

fn mutated(original: &[u8], random: &mut Random) -> Vec<u8> {
    let pieces = [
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
    let mut bytes = original.to_vec();
    for _ in 0..=random.below(3) {
        let at = random.below(bytes.len());
        let end = (at + random.below(3).pow(3)).min(bytes.len());
        let from = random.below(bytes.len());
        let new = if random.below(4) == 0 {
            bytes[from..(from + 12).min(bytes.len())].to_vec()
        } else {
            random.pick(&pieces).as_bytes().to_vec()
        };
        bytes.splice(at..end, new);
    }
    bytes
}

#[test]
fn mutated_scripts() {
    let text = ["language", "papers", "refused"]
        .map(|name| {
            std::fs::read_to_string(root().join(format!("tests/scripts/{name}.fzs"))).unwrap()
        })
        .concat();
    let (lines, mut session): (Vec<&str>, _) = (text.lines().collect(), quiet_session());
    session
        .run(
            "",
            &std::fs::read_to_string(root().join("tests/scripts/papers.fzs")).unwrap(),
        )
        .unwrap();
    fuzz(&mut session, |random| {
        let start = random.below(lines.len() - 3);
        (
            String::from_utf8_lossy(&mutated(
                lines[start..=start + random.below(3)].join("\n").as_bytes(),
                random,
            ))
            .into(),
            String::new(),
        )
    });
}

#[test]
fn operations_on_awkward_arguments() {
    let scratch = Scratch::new();
    let mut session = quiet_session().with_folder(scratch.path(""));
    let awkward = "let values = concat(values, [[], [(0, 0)], [(1, 1), (1, 1), (1, 1)], P |> scale 1e300, P |> scale 1e-300, G |> scale 1e-300, G |> scale 1e154, [G[0]], [p for p in concat(G) for k in range(40)], [(i % 17, i % 19, i % 5) for i in range(300)],
        [[(0, 0, 0) for j in range(3)] for i in range(3)], G |> scale (1, 0, 1), concat(G), [[(i, j) for j in range(3)] for i in range(2)], ['a', 1], [[]],
        [intuitionistic(p.crisp, 0.5, 0.5) for p in concat(G)] |> grid 3 4], [bezier [(1, 1), (1, 1)], bezier P |> scale 1e300, bezier G |> scale 0, bezier G |> scale 1e300])";
    session
        .run(
            "",
            &(std::fs::read_to_string(root().join("tests/fixtures/values.fzs")).unwrap() + awkward),
        )
        .unwrap();
    let count = session.get("values").unwrap().items().count();
    let numbers = [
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
    let stages = [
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
    ];
    let dear = [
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
    fuzz(&mut session, |random| {
        let chosen: Vec<&str> = (0..=random.below(3))
            .map(|_| {
                if random.below(60) == 0 {
                    *random.pick(&dear)
                } else {
                    *random.pick(&stages)
                }
            })
            .collect();
        let filled = |c| match c {
            'N' => random.pick(&numbers).to_string(),
            'V' => format!("values[{}]", random.below(count)),
            _ => c.to_string(),
        };
        (
            format!("V |> {}", chosen.join(" |> "))
                .chars()
                .map(filled)
                .collect(),
            String::new(),
        )
    });
}

#[test]
fn mutated_files() {
    let scratch = Scratch::new();
    let tables = [
        "Title\nx,y,z\n1.5,2,3\n\"4\",5,6\n",
        "# x y\n1 2\n3 4\n",
        "i;j;x;y\n0;0;1,5;2\n0;1;3;4\n",
        "x,y,mu,nu\n1,2,0.5,0.1\n",
        "value\n1\n2\n",
        "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n",
    ];
    let saved: Vec<Vec<u8>> = files(&root().join("tests/fixtures/v1"), "json")
        .iter()
        .map(|file| std::fs::read(file).unwrap())
        .collect();
    let workbook = crate::loading::workbook();
    fuzz(
        &mut quiet_session().with_folder(scratch.path("")),
        |random| {
            let original = match random.below(10) {
                0 => &workbook,
                1..5 => random.pick(&tables).as_bytes(),
                _ => random.pick(&saved),
            };
            let bytes = mutated(original, random);
            std::fs::write(scratch.path("in"), &bytes).unwrap();
            let then = random.pick(&[
                "",
                "",
                " |> cut 0.5 |> defuzz |> sample 3",
                " |> envelope |> sample 3",
                " |> plot",
            ]);
            (
                format!("load 'in'{then}"),
                String::from_utf8_lossy(&bytes).into(),
            )
        },
    );
}
