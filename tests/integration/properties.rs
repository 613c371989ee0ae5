//! What must hold for any input. Most properties are scripts whose assertions
//! are the test.

use crate::support::{Random, holds, number, numbers, quiet_session, run};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Tries `property` on the same 24 inputs in every run.
#[track_caller]
fn for_any<S: Strategy>(inputs: S, property: impl Fn(S::Value)) {
    let mut runner = TestRunner::new(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    });
    let result = runner.run(&inputs, |input| {
        property(input);
        Ok(())
    });
    if let Err(error) = result {
        panic!("{error}");
    }
}

/// A literal of a 3D point near (i, j), with 1, 3 or 5 tracks.
fn point(i: usize, j: usize, tracks: usize, random: &mut Random) -> String {
    let centre = [
        i as f64 + 0.6 * random.uniform(),
        j as f64 + 0.6 * random.uniform(),
        random.normal(),
    ];
    let track = |_| {
        let [x, y, z] = centre.map(|c| c + 0.3 * random.uniform());
        format!("{:?}", (x, y, z))
    };

    let kind = ["", "fuzzy", "type2"][tracks / 2];
    let tracks: Vec<String> = (0..tracks).map(track).collect();
    format!("{kind}({})", tracks.join(", "))
}

fn list(count: usize, item: impl FnMut(usize) -> String) -> String {
    let items: Vec<String> = (0..count).map(item).collect();
    format!("[{}]", items.join(", "))
}

prop_compose! {
    /// Defines a list P whose x rises, a grid G that is not square, weights W
    /// and GW, a degree d, and t and u in (0, 1).
    fn scene()(
        seed: u64,
        count in 6..12usize,
        side in 0..3usize,
        degree in 1..5usize,
        t in 0.01..0.99,
        u in 0.01..0.99,
    ) -> String {
        let mut random = Random(seed);
        let tracks = 2 * side + 1;
        let points = list(count, |i| point(i, 0, tracks, &mut random));
        let grid = list(5, |i| list(6, |j| point(i, j, tracks, &mut random)));

        let mut weight = |_| (0.4 + 2.0 * random.uniform()).to_string();
        let weights = list(count, &mut weight);
        let grid_weights = list(30, &mut weight);

        format!(
            "let P = {points}\nlet G = {grid}\nlet W = {weights}\nlet GW = {grid_weights}\n\
            let d = {degree}; let t = {t}; let u = {u}\n"
        )
    }
}

#[track_caller]
fn holds_in_any_scene(code: &str) {
    for_any(scene(), |scene| holds(&(scene + code)));
}

#[test]
fn basis_functions_sum_to_one() {
    holds_in_any_scene(
        "assert ([(1, 7) for p in P] |> nurbs degree=d weights=W |> at t) ~= (1, 7)
        assert ([[(1, 7) for p in row] for row in G] |> bspline degree=d |> at t u) ~= (1, 7)",
    );
}

#[test]
fn an_interpolating_curve_passes_through_its_data() {
    holds_in_any_scene(
        "let curves = [
            interpolate P degree=d,
            interpolate P degree=d weights=W params='centripetal',
            interpolate P degree=d closed=true weights=W,
        ]
        for c in curves { assert (c |> at c.params) ~= P }",
    );
}

#[test]
fn an_interpolating_surface_passes_through_its_data() {
    holds_in_any_scene(
        "for s in [interpolate G degree=(d, 2) weights=GW, interpolate G degree=d closed='v'] {
            assert [[at(s, a, b) for b in s.params[1]] for a in s.params[0]] ~= G
        }",
    );
}

#[test]
fn cuts_nest() {
    holds_in_any_scene(
        "let c = interpolate P degree=d |> reduce
        let wide = (c |> cut min(t, u) |> at t).z
        let narrow = (c |> cut max(t, u) |> at t).z
        assert wide.left - 1e-12 <= narrow.left <= narrow.right <= wide.right + 1e-12",
    );
}

#[test]
fn cuts_run_from_the_whole_to_the_crisp_track() {
    holds_in_any_scene(
        "assert (P |> cut 0) == P
        assert (P |> cut 1) == P.crisp",
    );
}

#[test]
fn printed_values_read_back() {
    for_any((scene(), -300..300), |(scene, scale)| {
        let mut session = quiet_session().with_digits(17);
        let code = format!(
            "{scene}[G |> scale 1e{scale}, P.z, intuitionistic((t, u), t / 2, u / 2), 'a \"{{{{b']"
        );
        let value = run(&mut session, &code).unwrap();
        let again = run(&mut session, &value.to_string()).unwrap();

        assert_eq!(value.to_string(), again.to_string());
        for (item, read_back) in value.items().zip(again.items()) {
            assert_eq!(item.numbers(), read_back.numbers());
        }
    });
}

#[test]
fn a_bezier_surface_passes_through_its_corners() {
    holds_in_any_scene(
        "let s = bezier G weights=GW
        let corners = [G[0][0], G[0][-1], G[-1][0], G[-1][-1]]
        assert [at(s, a, b) for a in [0, 1] for b in [0, 1]] ~= corners",
    );
}

#[test]
fn a_bezier_surface_lies_in_the_hull_of_its_control_points() {
    holds_in_any_scene(
        "fn turned(points) = points |> rotate (360 * t) axis=(1, u, t)
        let s = bezier G weights=GW
        let heights = concat(turned(G.crisp)).z
        assert min(heights) <= turned(s.crisp |> at t u).z <= max(heights)",
    );
}

#[test]
fn a_bezier_surface_commutes_with_an_affine_map() {
    holds_in_any_scene(
        "let s = bezier G weights=GW
        let M = [[fuzzy(1, 2, 3), t, 0], [u, 1, -2], [0, 1, 1]]
        let shift = (1, 2 +/- 1, 3)
        assert (s |> affine M shift |> at t u) ~= (s |> at t u |> affine M shift)",
    );
}

#[test]
fn a_bezier_curve_ends_along_its_control_polygon() {
    holds_in_any_scene(
        "let c = bezier P
        assert (c |> derivative 0) ~= (len(P) - 1) * (P[1] - P[0])
        assert (c |> derivative 1) ~= (len(P) - 1) * (P[-1] - P[-2])",
    );
}

#[test]
fn de_casteljaus_algorithm_ends_on_the_shape() {
    holds_in_any_scene(
        "let s = bezier G weights=GW
        let c = bezier P
        assert (s |> casteljau t u)[-1][0] ~= (s |> at t u)
        assert (c |> casteljau t)[-1][0] ~= (c |> at t)",
    );
}

#[test]
fn edits_keep_a_curve() {
    holds_in_any_scene(
        "let rational = nurbs P degree=d weights=[w +/- 0.2 for w in W]
        for c in [rational, bspline P degree=d closed=true] {
            assert (c |> elevate) ~= c
            assert (c |> insert_knot u) ~= c
            assert ((c |> split t)[0] |> at (t * u)) ~= (c |> at (t * u))
        }",
    );
}

#[test]
fn edits_keep_a_surface() {
    holds_in_any_scene(
        "let s = nurbs G degree=(2, d) weights=GW
        assert (s |> elevate |> insert_knot u=u v=t) ~= s
        assert (s |> iso v=u |> at t) ~= (s |> at t u)",
    );
}

/// The arguments of `equality`, each with the formula of its generator.
const GENERATORS: [(&str, &str); 7] = [
    ("'lukasiewicz'", "1 - z"),
    ("'product'", "-ln(z)"),
    ("'gaussian'", "(-ln(z)) ^ 0.5"),
    ("'yager' k=k", "(1 - z) ^ k"),
    ("'schweizer' k=k", "1 - z ^ k"),
    ("'aczel' k=k", "(-ln(z)) ^ k"),
    ("t", "(1 - z) / z"),
];

/// `assertion` may use an equality E, its generator t, and numbers x, y and z.
#[track_caller]
fn holds_for_any_equality(assertion: &str) {
    let place = || -2.0..2.0;
    for_any((place(), place(), place(), 0.3..3.0), |(x, y, z, k)| {
        for (generator, formula) in GENERATORS {
            holds(&format!(
                "let k = {k}; let x = {x}; let y = {y}; let z = {z}
                fn t(z) = {formula}
                fn cube(x) = x ^ 3 / 4
                let plain = equality {generator} width=3
                let bent = equality {generator} width=4 distance='arctan' scale=cube
                let rooted = equality {generator} width=9 distance=sqrt
                for E in [plain, bent, rooted, meet(plain, bent)] {{ {assertion} }}"
            ));
        }
    });
}

#[test]
fn equalities_are_reflexive() {
    holds_for_any_equality("assert at(E, x, x) == 1");
}

#[test]
fn equalities_are_symmetric() {
    holds_for_any_equality("assert at(E, x, y) == at(E, y, x)");
}

#[test]
fn equalities_are_transitive() {
    holds_for_any_equality("assert t(at(E, x, z)) <= t(at(E, x, y)) + t(at(E, y, z)) + 1e-6");
}

/// Ways from 12 points to a curve that is linear in them.
const BUILDERS: [&str; 10] = [
    "bspline",
    "interpolate params='uniform'",
    "interpolate params='uniform' closed=true degree=2",
    "fit params='uniform' count=5",
    "interpolate params='uniform' weights=[1 + i % 3 for i in range(12)]",
    "fit params='uniform' count=6 closed=true",
    "sugeno",
    "interpolate params='uniform' start_tangent=(1, 0, 2) weights=[1 + i % 3 for i in range(13)]",
    "grid 3 4 |> interpolate params='uniform' |> iso u=0.3",
    "grid 4 3 |> fit params='uniform' degree=1 count=2 |> iso v=0.8",
];

/// Finds the range without `envelope`: each input is moved alone, to learn the
/// sign of its coefficient. `chosen` then evaluates a choice as a crisp shape.
const CHOICES: &str = "
    fn moved(k) = [P[i].crisp + (0, 0, if i == k { 1 } else { 0 }) for i in range(12)]
    fn pick(p, share) = (p.x.crisp, p.y.crisp, p.z.left + share * (p.z.right - p.z.left))
    fn chosen(shares) = z([pick(P[i], shares[i]) for i in range(12)])
    let ups = [if z(moved(k)) > z(P.crisp) { 1 } else { 0 } for k in range(12)]";

#[test]
fn no_choice_leaves_the_envelope_and_some_choice_touches_it() {
    for_any((any::<u64>(), 0.0..1.0), |(seed, t)| {
        let mut random = Random(seed);
        let mut session = quiet_session();
        let points = list(12, |i| point(i, 0, 3, &mut random));

        for builder in BUILDERS {
            let height = format!("fn z(Q) = (Q |> {builder} |> at {t}).z");
            run(
                &mut session,
                &format!("let P = {points}; {height}{CHOICES}"),
            );
            let envelope = format!("(P |> {builder} |> envelope |> at {t}).z");
            let [low, _, high] = numbers(&mut session, &envelope).try_into().unwrap();

            let low_error = (number(&mut session, "chosen(1 - ups)") - low).abs();
            assert!(low_error < 1e-9, "{builder}: low is off by {low_error}");
            let high_error = (number(&mut session, "chosen(ups)") - high).abs();
            assert!(high_error < 1e-9, "{builder}: high is off by {high_error}");

            let shares = list(12, |_| random.uniform().to_string());
            let inner = number(&mut session, &format!("chosen({shares})"));
            assert!(
                (low..=high).contains(&inner),
                "{builder}: {inner} is outside"
            );
        }
    });
}

#[test]
fn the_fuzzy_weighted_average_is_the_extreme_over_all_corners() {
    holds_in_any_scene(
        "let Q = P[:4] |> reduce
        let V = [w +/- 0.3 for w in W[:4]]
        fn ends(i) = [V[i].left, V[i].right]
        let corners = [[a, b, c, e]
            for a in ends(0) for b in ends(1) for c in ends(2) for e in ends(3)]
        let lows = [(bezier [(0, q.z.left) for q in Q] weights=w |> at t).y for w in corners]
        let highs = [(bezier [(0, q.z.right) for q in Q] weights=w |> at t).y for w in corners]
        let range = (Q |> bezier weights=V |> envelope |> at t).z
        assert range.left ~= min(lows)
        assert range.right ~= max(highs)",
    );
}
