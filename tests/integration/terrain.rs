//! `fit_surface` and `fit coverage=` on simulated ground, whose true shape and
//! noise are known.

use crate::support::{Random, Scratch, number, quiet_session, run};
use fzs::Session;
use std::fmt::Debug;
use std::ops::Range;

/// Franke's test function.
fn ground(x: f64, y: f64) -> f64 {
    let bump = |cx: f64, cy: f64, spread: f64| {
        (-((9.0 * x - cx).powi(2) + (9.0 * y - cy).powi(2)) / spread).exp()
    };
    0.75 * bump(2.0, 2.0, 4.0) + 0.5 * bump(7.0, 3.0, 4.0) - 0.2 * bump(4.0, 7.0, 1.0)
        + 0.75 * (-(9.0 * x + 1.0).powi(2) / 49.0 - (9.0 * y + 1.0) / 10.0).exp()
}

/// A list of `count` points, as a script writes it.
fn literal<T: Debug>(count: usize, point: impl FnMut(usize) -> T) -> String {
    format!("{:?}", (0..count).map(point).collect::<Vec<_>>())
}

/// Points in UTM-like coordinates, five times as noisy in the east.
fn survey(count: usize, noise: f64, random: &mut Random) -> String {
    literal(count, |_| {
        let x = random.uniform();
        let y = random.uniform();
        let scatter = if x > 0.5 { 5.0 * noise } else { noise };
        let z = ground(x, y) + scatter * random.normal();
        (5e5 + 1000.0 * x, 5e6 + 1000.0 * y, z)
    })
}

/// A session with the lists `seen`, to fit, and `unseen`, to validate with.
fn session_with([seen, unseen]: [String; 2]) -> Session {
    let mut session = quiet_session();
    run(
        &mut session,
        &format!("let seen = {seen}; let unseen = {unseen}"),
    );
    session
}

#[track_caller]
fn assert_coverage(coverage: f64, wanted: Range<f64>) {
    assert!(
        wanted.contains(&coverage),
        "coverage {coverage} is outside {wanted:?}"
    );
}

/// Defines the surface `s`, and `truth` without noise.
fn noisy_survey() -> Session {
    let mut random = Random(7);
    let mut session = session_with([1500, 3000].map(|count| survey(count, 0.01, &mut random)));
    let truth = survey(500, 0.0, &mut random);
    let code = format!(
        "let truth = {truth}
        let s = seen |> fit_surface coverage=0.9 extent=[(499000, 4999900), (501100, 5001100)]
        fn width(x) = height(s, x, 5000500).right - height(s, x, 5000500).left"
    );
    run(&mut session, &code);
    session
}

#[test]
fn the_band_holds_its_share() {
    let coverage = number(&mut noisy_survey(), "(s |> validate unseen).coverage");
    assert_coverage(coverage, 0.87..0.93);
}

#[test]
fn the_surface_finds_the_ground_under_the_noise() {
    let rms = number(&mut noisy_survey(), "(s |> validate truth).rms");
    // The noise is 0.036 rms.
    assert!(rms < 0.015, "rms {rms}");
}

#[test]
fn the_band_follows_the_scatter() {
    let ratio = number(&mut noisy_survey(), "width(500800) / width(500200)");
    assert!(ratio > 2.5, "the east is {ratio} times as wide");
}

#[test]
fn the_band_opens_beyond_the_data() {
    let ratio = number(&mut noisy_survey(), "width(499100) / width(500200)");
    assert!(ratio > 1.5, "it is {ratio} times as wide");
}

#[test]
fn the_tracks_of_the_band_do_not_cross() {
    let code = "min([p.crisp.z - p.left.z for p in concat(s.control)])";
    let least_gap = number(&mut noisy_survey(), code);
    assert!(least_gap >= 0.0, "least gap {least_gap}");
}

/// Defines `S`, exact points with a spread and one stray, and its surface `s`.
fn exact_survey() -> Session {
    let mut random = Random(3);
    let mut session = session_with([400, 500].map(|count| survey(count, 0.0, &mut random)));
    let code = "let all = concat(seen, [(520000, 5000000, 9)])
        let S = [(p.x, p.y, p.z +/- (0.05 * abs(sin(p.x)))) for p in all]
        let s = S |> fit_surface coverage=1";
    run(&mut session, code);
    session
}

#[test]
fn exact_data_are_followed_closely() {
    let rms = number(&mut exact_survey(), "(s |> validate unseen).rms");
    assert!(rms < 0.0015, "rms {rms}");
}

#[test]
fn full_coverage_encloses_the_spread_of_the_data() {
    let mut session = exact_survey();
    for track in ["left", "right"] {
        let coverage = number(&mut session, &format!("(s |> validate S.{track}).coverage"));
        assert_eq!(coverage, 1.0, "coverage of the {track} track");
    }
}

/// Defines the curve `c`, fitted to a sine whose noise grows with x.
fn noisy_series() -> Session {
    let mut random = Random(5);
    let mut point = |_| {
        let x = 10.0 * random.uniform();
        (x, x.sin() + 0.03 * (1.0 + x) * random.normal())
    };
    let mut session = session_with([1000, 3000].map(|count| literal(count, &mut point)));
    run(&mut session, "let c = seen |> fit params='x' coverage=0.8");
    session
}

#[test]
fn a_fitted_series_holds_its_share() {
    let coverage = number(&mut noisy_series(), "(c |> validate unseen).coverage");
    assert_coverage(coverage, 0.76..0.84);
}

#[test]
fn a_fitted_series_finds_the_curve_under_the_noise() {
    let code = "(c |> validate [(x, sin(x)) for x in range(1, 10)]).rms";
    let rms = number(&mut noisy_series(), code);
    assert!(rms < 0.04, "rms {rms}");
}

/// Defines `S`, in which each measurement stands three times.
fn repeated_survey() -> Session {
    let mut random = Random(11);
    let mut session = session_with([400, 2000].map(|count| survey(count, 0.01, &mut random)));
    let code = "let S = [p + (0.01 * k, 0, 0) for p in seen for k in range(3)]";
    run(&mut session, code);
    session
}

#[test]
fn repeated_measurements_do_not_close_the_band_of_a_surface() {
    let code = "(S |> fit_surface coverage=0.9 |> validate unseen).coverage";
    assert_coverage(number(&mut repeated_survey(), code), 0.85..0.95);
}

#[test]
fn repeated_measurements_do_not_close_the_band_of_a_series() {
    let code = "fn profile(P) = [(p.x, p.z) for p in P]
        (profile(S) |> fit params='x' coverage=0.9 |> validate profile(unseen)).coverage";
    assert_coverage(number(&mut repeated_survey(), code), 0.85..0.95);
}

#[test]
fn the_band_of_evenly_spaced_data_holds_between_them() {
    const TRIALS: u32 = 12;
    let mut random = Random(2);
    let mut series = |steps: usize| {
        literal(steps + 1, |i| {
            let x = 10.0 * i as f64 / steps as f64;
            (x, x.sin() + 0.3 * random.normal())
        })
    };

    let code = "(seen |> fit params='x' coverage=0.95 |> validate unseen).coverage";
    let mut total = 0.0;
    for _ in 0..TRIALS {
        total += number(&mut session_with([80, 800].map(&mut series)), code);
    }
    assert_coverage(total / f64::from(TRIALS), 0.925..0.97);
}

#[test]
fn the_band_holds_between_survey_lines() {
    let code = "fn wave(x, y, k) = sin(k * (x * cos(7 * k) + y * sin(7 * k)) + k * k) / k
        fn noise(x, y) = (sin(1234.5 * x + 777 * y) * 43758.5453) % 1
        fn rough(x, y) = sum([wave(x, y, k) for k in range(3, 60, 2)]) + 0.1 * noise(x, y)
        fn sounding(x, y) = (x, y, rough(x, y))
        fn line(y) = [sounding(x, y + 0.03 * sin(5 * x + 40 * y)) for x in linspace(0, 2, 200)]
        let s = concat([line(y) for y in linspace(0, 2, 16)]) |> fit_surface
        (s |> validate concat([line(y) for y in linspace(0.05, 1.95, 19)])).coverage";
    assert_coverage(number(&mut quiet_session(), code), 0.9..0.98);
}

#[test]
fn a_narrow_channel_is_not_taken_for_noise() {
    let mut random = Random(4);
    let mut point = |_| {
        let along = 1000.0 * random.uniform();
        let across = 2.0 * random.uniform() - 1.0;
        let z = 3.0 * across * across + 0.05 * random.normal();
        (along + 15.0 * across, along - 15.0 * across, z)
    };
    let mut session = session_with([600, 600].map(|count| literal(count, &mut point)));

    // A flat surface would miss by 0.9.
    let rms = number(&mut session, "(seen |> fit_surface |> validate unseen).rms");
    assert!(rms < 0.25, "rms {rms}");
}

#[test]
fn the_band_of_a_series_opens_over_a_gap() {
    let code = "fn y(x, k) = sin(x / 3 + k) + sin(x / 7.3 + 2 * k) + 0.1 * sin(x * x)
        fn seen(k) = [(x, y(x, k)) for x in range(160) if x < 60 or x >= 72]
        fn gap(k) = [(x, y(x, k)) for x in range(60, 72)]
        fn held(k) = (seen(k) |> fit params='x' coverage=0.9 |> validate gap(k)).coverage
        mean([held(k) for k in range(12)])";
    assert_coverage(number(&mut quiet_session(), code), 0.85..0.999);
}

#[test]
fn a_volume_in_degrees_draws_a_warning() {
    Scratch::with_data()
        .eval("load 'data/simulated_lake.csv' |> fit_surface cells=4 |> volume")
        .succeeds()
        .says("`project`");
}

#[test]
fn too_few_points_for_the_coverage_draw_a_warning() {
    Scratch::new()
        .eval("fit_surface [(0, 0, 1), (9, 1, 5), (2, 9, 3)]")
        .succeeds()
        .says("it takes 19");
}

#[test]
fn a_single_track_is_checked_on_left_out_points() {
    Scratch::new()
        .eval("fit_surface [(t, 300 * sin(t / 700), sin(t / 90) - 10) for t in range(6000)]")
        .succeeds()
        .says("left-out ones");
}

/// Lines across a bowl with hills that lie between them, each lake with its own.
fn lake_script(seed: usize) -> String {
    format!(
        "fn along(x, y, k) = x * cos(7 * k + {seed}) + y * sin(7 * k + {seed})
        fn hills(x, y) = sum([sin(k * along(x, y, k) / 90 + k * k) / k for k in range(2, 26, 3)])
        fn bed(x, y) = -6 * (1 - (x ^ 2 + y ^ 2) / 1e4) * exp(0.3 * hills(x, y))
        fn noise(x, y) = 0.1 * ((sin(1234.5 * x + 777 * y) * 43758.5453) % 1 - 0.5)
        let lines = [(x, y, bed(x, y)) for y in range(-90, 91, 20) for x in range(-99, 100, 2)]
        let shore = [(100 * cos(t), 100 * sin(t)) for t in linspace(0, 2 * pi, 361)]
        let s = [p + (0, 0, noise(p.x, p.y)) for p in lines if p.z < -0.3]
            |> fit_surface shore=shore
        let all = [(x, y, bed(x, y)) for x in range(-99, 100, 3) for y in range(-99, 100, 3)]
        let truth = [p for p in all if p.z < 0]
        let error = abs((s |> volume).crisp + 9 * sum(truth.z))
        let V = s |> volume coverage=0.95"
    )
}

#[test]
fn the_band_holds_the_bed_of_a_lake_and_the_interval_its_volume() {
    const LAKES: usize = 5;
    let mut held = 0.0;
    let mut volumes_held = 0;
    for seed in 0..LAKES {
        let mut session = quiet_session();
        run(&mut session, &lake_script(seed));
        held += number(&mut session, "(s |> validate truth).coverage") / LAKES as f64;
        volumes_held += usize::from(number(&mut session, "error / (V.right - V.crisp)") <= 1.0);

        let margin = number(&mut session, "V.right / V.crisp - 1");
        assert!(margin < 0.05, "the interval is ±{margin}");
    }
    assert_coverage(held, 0.9..0.995);
    assert!(volumes_held >= LAKES - 1, "{volumes_held} intervals hold");
}

#[test]
fn a_mesh_ends_at_the_shore() {
    let scratch = Scratch::new();
    let script = format!("{}\ns.crisp |> save 'bed.obj' samples=40", lake_script(0));
    scratch.eval(&script).succeeds();

    let radius = |line: &str| {
        let mut numbers = line.strip_prefix("v ")?.split(' ').map(str::parse::<f64>);
        Some(numbers.next()?.ok()?.hypot(numbers.next()?.ok()?))
    };
    let mesh = scratch.read("bed.obj");
    let farthest = mesh.lines().filter_map(radius).fold(0.0, f64::max);
    assert!((farthest - 100.0).abs() < 0.01, "it reaches {farthest}");
}
