//! `fit_surface` and `fit coverage=` on simulated ground, whose true shape and noise are known.

use crate::support::{Random, Scratch, numbers, quiet_session};

/// Franke's test function.
fn ground(x: f64, y: f64) -> f64 {
    let bump = |cx: f64, cy: f64, spread: f64| {
        (-((9.0 * x - cx).powi(2) + (9.0 * y - cy).powi(2)) / spread).exp()
    };
    0.75 * bump(2.0, 2.0, 4.0) + 0.5 * bump(7.0, 3.0, 4.0) - 0.2 * bump(4.0, 7.0, 1.0)
        + 0.75 * (-(9.0 * x + 1.0).powi(2) / 49.0 - (9.0 * y + 1.0) / 10.0).exp()
}

/// Points in UTM-like coordinates, five times as noisy in the east.
fn survey(count: usize, noise: f64, random: &mut Random) -> String {
    let point = |_| {
        let (x, y) = (random.uniform(), random.uniform());
        (
            5e5 + 1000.0 * x,
            5e6 + 1000.0 * y,
            ground(x, y) + noise * if x > 0.5 { 5.0 } else { 1.0 } * random.normal(),
        )
    };
    format!("{:?}", (0..count).map(point).collect::<Vec<_>>())
}

#[test]
fn the_band_holds_its_share_and_follows_the_scatter() {
    let (mut random, mut session) = (Random(7), quiet_session());
    let [seen, unseen, truth] = [(1500, 0.01), (3000, 0.01), (500, 0.0)]
        .map(|(count, noise)| survey(count, noise, &mut random));
    session.run("", &format!("let S = {seen}; let s = S |> fit_surface coverage=0.9 extent=[(499000, 4999900), (501100, 5001100)]")).unwrap();
    let found = numbers(
        &mut session,
        &format!("[(s |> validate {unseen}).coverage, (s |> validate {truth}).rms]"),
    );
    assert!(
        (0.87..0.93).contains(&found[0]) && found[1] < 0.012,
        "{found:?}"
    );
    let widths = numbers(
        &mut session,
        "[z.right - z.left for z in [height(s, x, 5000500) for x in [500200, 500800, 499100]]]",
    );
    assert!(
        widths[1] > 2.5 * widths[0] && widths[2] > 1.5 * widths[0],
        "{widths:?}"
    );
    session
        .run(
            "",
            "let c = concat(s.control); assert min([p.crisp.z - p.left.z for p in c]) >= 0",
        )
        .unwrap();
}

#[test]
fn exact_data_are_followed_closely_and_full_coverage_encloses_their_spread() {
    let (mut random, mut session) = (Random(3), quiet_session());
    let [seen, unseen] = [400, 500].map(|count| survey(count, 0.0, &mut random));
    let code = format!(
        "let S = [(p.x, p.y, p.z +/- (0.05 * abs(sin(p.x)))) for p in concat({seen}, [(520000, 5000000, 9)])]
        let s = S |> fit_surface coverage=1
        [(s |> validate {unseen}).rms, (s |> validate S.left).coverage, (s |> validate S.right).coverage]"
    );
    let found = numbers(&mut session, &code);
    assert!(found[0] < 0.0015 && found[1..] == [1.0, 1.0], "{found:?}");
}

#[test]
fn a_fitted_series_holds_its_share() {
    let (mut random, mut session) = (Random(5), quiet_session());
    let [seen, unseen] = [1000, 3000].map(|count| {
        let point = |_| {
            Some(10.0 * random.uniform())
                .map(|x| (x, x.sin() + 0.03 * (1.0 + x) * random.normal()))
                .unwrap()
        };
        format!("{:?}", (0..count).map(point).collect::<Vec<_>>())
    });
    let code = format!(
        "let c = {seen} |> fit params='x' coverage=0.8; [(c |> validate {unseen}).coverage, (c |> validate [(x, sin(x)) for x in range(1, 10)]).rms]"
    );
    let found = numbers(&mut session, &code);
    assert!(
        (0.76..0.84).contains(&found[0]) && found[1] < 0.04,
        "{found:?}"
    );
}

#[test]
fn repeated_measurements_do_not_close_the_band() {
    let (mut random, mut session) = (Random(11), quiet_session());
    let [seen, unseen] = [400, 2000].map(|count| survey(count, 0.01, &mut random));
    let code = format!(
        "let S = [p + (0.01 * k, 0, 0) for p in {seen} for k in range(3)]; let T = {unseen}
        fn profile(P) = [(p.x, p.z) for p in P]
        [(S |> fit_surface coverage=0.9 |> validate T).coverage, (profile(S) |> fit params='x' coverage=0.9 |> validate profile(T)).coverage]"
    );
    let found = numbers(&mut session, &code);
    assert!(
        found.iter().all(|share| (0.85..0.95).contains(share)),
        "{found:?}"
    );
}

#[test]
fn the_band_of_evenly_spaced_data_holds_between_them() {
    let (mut random, mut session) = (Random(2), quiet_session());
    let mut coverage = |_| {
        let [seen, unseen] = [80, 800].map(|count| {
            let point = |i: i32| {
                Some(10.0 * f64::from(i) / f64::from(count))
                    .map(|x| (x, x.sin() + 0.3 * random.normal()))
                    .unwrap()
            };
            format!("{:?}", (0..=count).map(point).collect::<Vec<_>>())
        });
        numbers(
            &mut session,
            &format!("({seen} |> fit params='x' coverage=0.95 |> validate {unseen}).coverage"),
        )[0]
    };
    let mean = (0..12).map(&mut coverage).sum::<f64>() / 12.0;
    assert!((0.925..0.97).contains(&mean), "{mean}");
}

#[test]
fn the_band_holds_between_survey_lines() {
    let code = "fn rough(x, y) = sum([sin(k * (x * cos(7 * k) + y * sin(7 * k)) + k * k) / k for k in range(3, 60, 2)]) + 0.1 * ((sin(1234.5 * x + 777 * y) * 43758.5453) % 1)
        fn line(y) = [(x, y + 0.03 * sin(5 * x + 40 * y), rough(x, y + 0.03 * sin(5 * x + 40 * y))) for x in linspace(0, 2, 200)]
        let s = concat([line(y) for y in linspace(0, 2, 16)]) |> fit_surface
        (s |> validate concat([line(y) for y in linspace(0.05, 1.95, 19)])).coverage";
    let found = numbers(&mut quiet_session(), code)[0];
    assert!((0.9..0.98).contains(&found), "{found}");
}

#[test]
fn a_narrow_channel_is_not_taken_for_noise() {
    let (mut random, mut session) = (Random(4), quiet_session());
    let [seen, unseen] = [600, 600].map(|count| {
        let point = |_| {
            let (along, across) = (1000.0 * random.uniform(), 2.0 * random.uniform() - 1.0);
            (
                along + 15.0 * across,
                along - 15.0 * across,
                3.0 * across * across + 0.05 * random.normal(),
            )
        };
        format!("{:?}", (0..count).map(point).collect::<Vec<_>>())
    });
    // A flat surface would miss by 0.9.
    let found = numbers(
        &mut session,
        &format!("({seen} |> fit_surface |> validate {unseen}).rms"),
    )[0];
    assert!(found < 0.25, "{found}");
}

#[test]
fn a_volume_in_degrees_draws_a_warning() {
    Scratch::with_data()
        .eval("load 'data/simulated_lake.csv' |> fit_surface cells=4 |> volume")
        .succeeds()
        .says("`project`");
}

#[test]
fn the_band_of_a_series_opens_over_a_gap() {
    let code = "fn y(x, k) = sin(x / 3 + k) + sin(x / 7.3 + 2 * k) + 0.1 * sin(x * x)
        fn fitted(k) = [(x, y(x, k)) for x in range(160) if x < 60 or x >= 72] |> fit params='x' coverage=0.9
        mean([(fitted(k) |> validate [(x, y(x, k)) for x in range(60, 72)]).coverage for k in range(12)])";
    let found = numbers(&mut quiet_session(), code)[0];
    assert!((0.8..0.98).contains(&found), "{found}");
}

#[test]
fn too_few_points_for_the_coverage_draw_a_warning() {
    Scratch::new()
        .eval("fit_surface [(0, 0, 1), (9, 1, 5), (2, 9, 3)]")
        .succeeds()
        .says("it takes 19");
}
