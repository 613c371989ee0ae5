"""Each main job in fzs and in its peer, with a check that both give the same numbers."""

import math
import shutil
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from measure import (
    FZS,
    HERE,
    MIB,
    Run,
    fastest,
    fzs,
    ms,
    process,
    python_peer,
    rust_peer,
    self_timed,
    table,
)

MILLION = 1_000_000
ROUNDS = 7
CRISP = "[(i / 20 + cos(i / 20), sin(i / 20)) for i in range({})]"
TYPE2 = (
    "let spread = type2(-0.3, -0.1, 0, 0.2, 0.4)\n"
    "let P = [(i / 20 + cos(i / 20), sin(i / 20) + spread) for i in range({})]"
)
GRID = (
    "let s = bspline [[(i, j, (sin(i / 5) * cos(j / 7)) {}) for j in range(64)] for i in range(64)]"
)
SPLIT = """let S = load 'soundings.xyz'
let seen = [S[i] for i in range(len(S)) if i % 5 != 4]
let unseen = [S[i] for i in range(len(S)) if i % 5 == 4]"""
COLLATZ = """fn next(n) = if n % 2 == 0 { n / 2 } else { 3 * n + 1 }
fn steps(n) {
  let count = 0
  while n > 1 { let n = next(n); let count = count + 1 }
  count
}"""


RING = """let angles = [2 * pi * k / 50 for k in range(50)]
let P = [(10 + sin(3 * a)) * (cos(a), sin(a)) +/- (0.1, 0.1) for a in angles]"""


def same(ours: Run, theirs: Run) -> bool:
    pairs = zip(ours.numbers, theirs.numbers, strict=True)
    return all(math.isclose(a, b, rel_tol=1e-8, abs_tol=1e-8) for a, b in pairs)


def same_last_table(*runs: Run) -> bool:
    return same(*(replace(run, numbers=run.numbers[-12:]) for run in runs))


def same_range(ours: Run, theirs: Run) -> bool:
    """The peer's search may stop a little short."""
    pairs = zip(ours.numbers, theirs.numbers, strict=True)
    return all(math.isclose(a, b, rel_tol=1e-5) for a, b in pairs)


def as_accurate(ours: Run, theirs: Run) -> bool:
    return ours.numbers[0] <= 1.05 * theirs.numbers[0]


@dataclass(frozen=True)
class Job:
    name: str
    ours: Callable[[], Run]
    peer: str
    theirs: Callable[[], Run]
    # Bytes in and out, where they outweigh the program itself.
    data: Callable[[], int] | None = None
    agree: Callable[[Run, Run], bool] = same


def sample_curve() -> Run:
    return fzs(
        TYPE2.format(1000) + "\nlet c = bspline P", f"c |> sample {MILLION}", "r[333333], mean(r)"
    )


def sample_surface() -> Run:
    return fzs(GRID.format("+/- 0.1"), "s |> sample 1000 1000", "r[333][7], mean(r[500])")


CLOUD = """let u = random(3000000, seed=1)
let P = [(1000 * u[3 * i], 1000 * u[3 * i + 1], u[3 * i + 2]) for i in range(1000000)]
P |> save 'cloud.csv'"""
NOISY = """let e = random(1000, seed=1, distribution="normal")
let P = [(i, sin(i / 50) + 0.2 * e[i]) for i in range(1000)] |> save 'series.csv'"""


def automatic_fit() -> Run:
    miss = "sqrt(mean([(height(r.crisp, i) - sin(i / 50)) ^ 2 for i in range(1000)]))"
    return fzs(NOISY, "fit P params='x' coverage=0.95", miss)


def paper() -> Run:
    # The peer writes no LaTeX and no PDF.
    script = (HERE.parent / "examples/type2_paper.fzs").read_text(encoding="utf-8")
    Path("type2_paper.fzs").write_text(script.split("# For an article")[0], encoding="utf-8")
    return process([FZS, "--digits", "17", "type2_paper.fzs"])


JOBS = [
    Job(
        "sample a type-2 curve, 1,000,000 points",
        sample_curve,
        "`BSpline`",
        lambda: python_peer("sample_curve"),
        lambda: 80 * MILLION,
    ),
    Job(
        "interpolate 1,000,000 type-2 points",
        lambda: fzs(TYPE2.format(MILLION), "interpolate P", "r |> at 0.3"),
        "`make_interp_spline`",
        lambda: python_peer("interpolate"),
        lambda: 176 * MILLION,
    ),
    Job(
        "fit them with 1,000 control points",
        lambda: fzs(TYPE2.format(MILLION), "fit P count=1000", "r |> at 0.3"),
        "`make_lsq_spline`",
        lambda: python_peer("fit"),
        lambda: 88 * MILLION,
    ),
    Job(
        "sample a fuzzy surface, 1,000 × 1,000",
        sample_surface,
        "`BSpline`, axis by axis",
        lambda: python_peer("sample_surface"),
        lambda: 72 * MILLION,
    ),
    Job(
        "load a CSV of 1,000,000 rows",
        lambda: fzs("", "load 'rows.csv'", "len(r), mean(r)"),
        "`pandas.read_csv`",
        lambda: python_peer("load"),
        lambda: Path("rows.csv").stat().st_size + 24 * MILLION,
    ),
    Job(
        "the type-2 paper, process start to SVG",
        paper,
        "SciPy and Matplotlib",
        lambda: process([sys.executable, str(HERE / "type2_paper.py")]),
        agree=same_last_table,
    ),
    Job(
        "`fit_surface` and predict a fifth",
        lambda: fzs(SPLIT, "seen |> fit_surface |> validate unseen", "r.rms"),
        "`RBFInterpolator`",
        lambda: python_peer("neighbourly_rbf"),
        agree=as_accurate,
    ),
    Job(
        "`triangulate` 1,000,000 points",
        lambda: fzs(CLOUD, "P |> triangulate |> height 500 500", "r"),
        "`LinearNDInterpolator`",
        lambda: python_peer("linear_triangles"),
    ),
    Job(
        "a comprehension of 1,000,000 points",
        lambda: fzs("", CRISP.format(MILLION), "r[333333]"),
        "CPython",
        lambda: python_peer("comprehension"),
        lambda: 24 * MILLION,
    ),
    Job(
        "the same with type-2 points",
        lambda: fzs(
            "",
            f"[(i, type2(i - 2, i - 1, i, i + 1, i + 3)) for i in range({MILLION})]",
            "r[333333].y",
        ),
        "CPython",
        lambda: python_peer("type2_comprehension"),
        lambda: 88 * MILLION,
    ),
    Job(
        "loops and calls: 10,000 Collatz chains",
        lambda: fzs(COLLATZ, "sum([steps(n) for n in range(1, 10001)])", "r"),
        "CPython",
        lambda: python_peer("collatz"),
    ),
    Job(
        "the automatic fit and its band, 1,000 points",
        automatic_fit,
        "mgcv's REML",
        lambda: self_timed(["Rscript", str(HERE / "reml.R")]),
        agree=as_accurate,
    ),
    Job(
        "the envelope's area through 50 uncertain points",
        lambda: fzs(RING, "P |> interpolate closed=true |> envelope |> enclosed", "r"),
        "`CubicSpline` under L-BFGS-B",
        lambda: python_peer("envelope_area"),
        agree=same_range,
    ),
    Job(
        "sample a type-2 curve: the limit",
        sample_curve,
        "filling 80 MB",
        lambda: rust_peer("fill", 10 * MILLION),
        agree=lambda *_: True,
    ),
    Job(
        "sample a fuzzy surface: the limit",
        sample_surface,
        "filling 72 MB",
        lambda: rust_peer("fill", 9 * MILLION),
        agree=lambda *_: True,
    ),
    Job(
        "sample a crisp curve, 1,000,000 points",
        lambda: fzs(f"let c = bspline {CRISP.format(1000)}", f"c |> sample {MILLION}", "r[333333]"),
        "curvo",
        lambda: rust_peer("curve", MILLION),
    ),
    Job(
        "interpolate 1,000 crisp points",
        lambda: fzs(f"let P = {CRISP.format(1000)}", "interpolate P", "r |> at 0.3"),
        "curvo",
        lambda: rust_peer("interpolate", 1000),
    ),
    Job(
        "sample a crisp surface, 1,000 × 1,000",
        lambda: fzs(GRID.format(""), "s |> sample 1000 1000", "r[333][7]"),
        "curvo",
        lambda: rust_peer("surface", 1000),
    ),
]


def rows(only: str) -> Iterator[list[str]]:
    for job in (job for job in JOBS if only in job.name):
        if "mgcv" in job.peer and not shutil.which("Rscript"):
            continue
        if "CSV" in job.name:
            python_peer("write_rows", MILLION)
        # Taking turns spreads the machine's moods over both sides.
        rounds = [(job.ours(), job.theirs()) for _ in range(ROUNDS)]
        ours, theirs = map(fastest, zip(*rounds, strict=True))
        if not job.agree(ours, theirs):
            sys.exit(f"{job.name}: fzs gives {ours.numbers}, but {job.peer} gives {theirs.numbers}")
        ratio = theirs.seconds / ours.seconds
        share = f" ({ours.peak / job.data():.1f}× data)" if job.data else ""
        errors = (
            f" (rms {ours.numbers[0]:.4g} and {theirs.numbers[0]:.4g})"
            if job.agree is as_accurate
            else ""
        )
        yield [
            job.name + errors,
            ms(ours.seconds),
            job.peer,
            ms(theirs.seconds),
            f"**{ratio:.{1 if ratio < 20 else 0}f}×**",
            f"{ours.peak / MIB:.0f}{share}",
            f"{theirs.peak / MIB:.0f}",
        ]


def report(only: str) -> None:
    table(
        ["job", "fzs, ms", "peer", "peer, ms", "ratio", "fzs, MiB", "peer, MiB"],
        rows(only),
    )
