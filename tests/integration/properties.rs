//! What must hold for any input. Each property is a script whose assertions are the test.

use crate::support::{Random, holds, numbers, quiet_session};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A literal of 3D points of one kind, whose x rises.
fn points(counts: &[usize], tracks: usize, random: &mut Random) -> String {
    let mut point = |i: usize, j: usize| {
        let centre = [
            i as f64 + 0.6 * random.uniform(),
            j as f64 + 0.6 * random.uniform(),
            random.normal(),
        ];
        let track = |_| {
            format!(
                "{:?}",
                <(f64, f64, f64)>::from(centre.map(|c| c + 0.3 * random.uniform()))
            )
        };
        format!(
            "{}({})",
            ["", "fuzzy", "type2"][tracks / 2],
            (0..tracks).map(track).collect::<Vec<_>>().join(", ")
        )
    };
    let list = |items: Vec<String>| format!("[{}]", items.join(", "));
    match counts {
        [rows, columns] => list(
            (0..*rows)
                .map(|i| list((0..*columns).map(|j| point(i, j)).collect()))
                .collect(),
        ),
        _ => list((0..counts[0]).map(|i| point(i, 0)).collect()),
    }
}

prop_compose! {
    /// Defines a list P, a grid G that is not square, weights W and GW, a degree d, and t and u in (0, 1).
    fn scene()(seed: u64, count in 6..12usize, side in 0..3usize, degree in 1..5usize, t in 0.01..0.99, u in 0.01..0.99) -> String {
        let (mut random, tracks) = (Random(seed), 2 * side + 1);
        let (list, grid) = (points(&[count], tracks, &mut random), points(&[5, 6], tracks, &mut random));
        let mut weights = |count| (0..count).map(|_| 0.4 + 2.0 * random.uniform()).collect::<Vec<_>>();
        format!("let P = {list}\nlet G = {grid}\nlet W = {:?}\nlet GW = {:?}\nlet d = {degree}; let t = {t}; let u = {u}\n", weights(count), weights(30))
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn basis_functions_sum_to_one(scene in scene()) {
        holds(&(scene + "assert ([(1, 7) for p in P] |> nurbs degree=d weights=W |> at t) ~= (1, 7)
            assert ([[(1, 7) for p in row] for row in G] |> bspline degree=d |> at t u) ~= (1, 7)"));
    }

    #[test]
    fn interpolation_passes_through_its_data(scene in scene()) {
        holds(&(scene + "for c in [interpolate P degree=d, interpolate P degree=d weights=W params='centripetal', interpolate P degree=d closed=true weights=W] {
                assert (c |> at c.params) ~= P
            }
            for s in [interpolate G degree=(d, 2) weights=GW, interpolate G degree=d closed='v'] {
                assert [[at(s, a, b) for b in s.params[1]] for a in s.params[0]] ~= G
            }"));
    }

    #[test]
    fn cuts_nest(scene in scene()) {
        holds(&(scene + "let c = interpolate P degree=d |> reduce
            let wide = (c |> cut min(t, u) |> at t).z; let narrow = (c |> cut max(t, u) |> at t).z
            assert wide.left - 1e-12 <= narrow.left <= narrow.right <= wide.right + 1e-12
            assert (P |> cut 1) == P.crisp and (P |> cut 0) == P"));
    }

    #[test]
    fn printed_values_read_back(scene in scene(), scale in -300..300) {
        let mut session = quiet_session().with_digits(17);
        let value = session.run("", &format!("{scene}[G |> scale 1e{scale}, P.z, intuitionistic((t, u), t / 2, u / 2), 'a \"{{{{b']")).unwrap().unwrap();
        let again = session.run("", &value.to_string()).unwrap().unwrap();
        prop_assert_eq!(value.to_string(), again.to_string());
        prop_assert!(value.items().zip(again.items()).all(|(a, b)| a.numbers() == b.numbers()));
    }

    #[test]
    fn bezier_shapes_have_the_properties_that_the_paper_lists(scene in scene()) {
        holds(&(scene + "let s = bezier G weights=GW; let c = bezier P
            assert [at(s, a, b) for a in [0, 1] for b in [0, 1]] ~= [G[0][0], G[0][-1], G[-1][0], G[-1][-1]]
            let heights = concat(G.crisp |> rotate (360 * t) axis=(1, u, t)).z
            assert min(heights) <= (s.crisp |> at t u |> rotate (360 * t) axis=(1, u, t)).z <= max(heights)
            let M = [[fuzzy(1, 2, 3), t, 0], [u, 1, -2], [0, 1, 1]]
            assert (s |> affine M (1, 2 +/- 1, 3) |> at t u) ~= (s |> at t u |> affine M (1, 2 +/- 1, 3))
            assert (c |> derivative 0) ~= (len(P) - 1) * (P[1] - P[0]) and (c |> derivative 1) ~= (len(P) - 1) * (P[-1] - P[-2])
            assert (s |> casteljau t u)[-1][0] ~= (s |> at t u) and (c |> casteljau t)[-1][0] ~= (c |> at t)"));
    }

    #[test]
    fn edits_keep_the_shape(scene in scene()) {
        holds(&(scene + "for c in [nurbs P degree=d weights=[w +/- 0.2 for w in W], bspline P degree=d closed=true] {
                assert (c |> elevate) ~= c and (c |> insert_knot u) ~= c
                assert ((c |> split t)[0] |> at (t * u)) ~= (c |> at (t * u))
            }
            let s = nurbs G degree=(2, d) weights=GW
            assert (s |> elevate |> insert_knot u=u v=t) ~= s and (s |> iso v=u |> at t) ~= (s |> at t u)"));
    }

    #[test]
    fn equalities_are_reflexive_symmetric_and_transitive(x in -2.0..2.0, y in -2.0..2.0, z in -2.0..2.0, k in 0.3..3.0) {
        let generators = [("'lukasiewicz'", "1 - z"), ("'product'", "-ln(z)"), ("'gaussian'", "(-ln(z)) ^ 0.5"), ("'yager' k=k", "(1 - z) ^ k"),
            ("'schweizer' k=k", "1 - z ^ k"), ("'aczel' k=k", "(-ln(z)) ^ k"), ("t", "(1 - z) / z")];
        for (generator, formula) in generators {
            holds(&format!("let k = {k}; let x = {x}; let y = {y}; let z = {z}; fn t(z) = {formula}; fn cube(x) = x ^ 3 / 4
                let plain = equality {generator} width=3; let bent = equality {generator} width=4 distance='arctan' scale=cube
                for E in [plain, bent, equality {generator} width=9 distance=sqrt, meet(plain, bent)] {{
                    assert at(E, x, x) == 1 and at(E, x, y) == at(E, y, x)
                    assert t(at(E, x, z)) <= t(at(E, x, y)) + t(at(E, y, z)) + 1e-6
                }}"));
        }
    }

    /// The range is compared with one found without `envelope`: each input is moved alone, to learn
    /// its coefficient, and the worst choice is then built and evaluated as a crisp shape.
    #[test]
    fn no_choice_leaves_the_envelope_and_some_choice_touches_it(seed: u64, t in 0.0..1.0) {
        let builders = ["bspline", "interpolate params='uniform'", "interpolate params='uniform' closed=true degree=2", "fit params='uniform' count=5",
            "interpolate params='uniform' weights=[1 + i % 3 for i in range(12)]", "fit params='uniform' count=6 closed=true", "sugeno",
            "interpolate params='uniform' start_tangent=(1, 0, 2) weights=[1 + i % 3 for i in range(13)]",
            "grid 3 4 |> interpolate params='uniform' |> iso u=0.3", "grid 4 3 |> fit params='uniform' degree=1 count=2 |> iso v=0.8"];
        let (mut random, mut session) = (Random(seed), quiet_session());
        let list = points(&[12], 3, &mut random);
        for builder in builders {
            session.run("", &format!("let P = {list}; fn z(Q) = (Q |> {builder} |> at {t}).z
                fn moved(k) = [P[i].crisp + (0, 0, if i == k {{ 1 }} else {{ 0 }}) for i in range(12)]
                fn chosen(shares) = z([(P[i].x.crisp, P[i].y.crisp, P[i].z.left + shares[i] * (P[i].z.right - P[i].z.left)) for i in range(12)])
                let ups = [if z(moved(k)) > z(P.crisp) {{ 1 }} else {{ 0 }} for k in range(12)]")).unwrap();
            let range = numbers(&mut session, &format!("(P |> {builder} |> envelope |> at {t}).z"));
            let shares: Vec<f64> = (0..12).map(|_| random.uniform()).collect();
            let found = numbers(&mut session, &format!("[chosen(1 - ups), chosen({shares:?}), chosen(ups)]"));
            prop_assert!((found[0] - range[0]).abs() < 1e-9 && (found[2] - range[2]).abs() < 1e-9, "{builder}: {found:?} {range:?}");
            prop_assert!((range[0]..=range[2]).contains(&found[1]));
        }
    }

    #[test]
    fn the_fuzzy_weighted_average_is_the_extreme_over_all_corners(scene in scene()) {
        holds(&(scene + "let Q = P[:4] |> reduce; let V = [w +/- 0.3 for w in W[:4]]
            let corners = [[a, b, c, e] for a in [V[0].left, V[0].right] for b in [V[1].left, V[1].right] for c in [V[2].left, V[2].right] for e in [V[3].left, V[3].right]]
            let range = (Q |> bezier weights=V |> envelope |> at t).z
            assert range.left ~= min([(bezier [(0, q.z.left) for q in Q] weights=w |> at t).y for w in corners])
            assert range.right ~= max([(bezier [(0, q.z.right) for q in Q] weights=w |> at t).y for w in corners])"));
    }
}
