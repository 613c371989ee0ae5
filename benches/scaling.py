"""What ten times the size costs."""

from collections.abc import Iterator

from measure import MIB, Run, fastest, fzs, ms, python_peer, table
from speed import CRISP, TYPE2

POINTS = TYPE2.format("n")
CURVE = POINTS + "\nlet c = interpolate P"
SERIES = "let P = [(i, sin(i / 20) +/- 0.1) for i in range(n)]"
NOISY = (
    "let e = random(n, seed=1, distribution='normal')\n"
    "let P = [(i, sin(20 * i / n) + 0.2 * e[i]) for i in range(n)]"
)
ROWS = "let S = load 'rows.csv'"
SURFACE = (
    "let m = round(sqrt(n))\n"
    "let G = [[(i, j, (sin(i / 5) * cos(j / 7)) +/- 0.1) for j in range(m)] for i in range(m)]\n"
    "let s = interpolate G params='x'"
)

# The name, the smaller n, the setup and the job.
JOBS = [
    ("comprehension", 100_000, "", CRISP.format("n")),
    ("`load` CSV", 100_000, "", "load 'rows.csv'"),
    ("`interpolate`", 100_000, POINTS, "interpolate P"),
    ("`interpolate`, closed", 100_000, POINTS, "interpolate P closed=true"),
    ("`interpolate`, a grid", 100_000, SURFACE, "interpolate G"),
    ("`fit count=1000`", 100_000, POINTS, "fit P count=1000"),
    ("`fit coverage=0.95`, noisy", 100_000, NOISY, "fit P params='x' coverage=0.95"),
    ("`fit coverage=0.95`", 100_000, SERIES, "fit P params='x' coverage=0.95"),
    ("`sample`", 100_000, CURVE, "c |> sample n"),
    ("`sample` by length", 10_000, CURVE, "c |> sample n by='length'"),
    (
        "`height` at n places of a parametric curve",
        10_000,
        SERIES + "\nlet c = interpolate P",
        "[c |> height p.crisp.x for p in P]",
    ),
    ("`cut`, `reduce`, `defuzz`", 100_000, CURVE, "c |> cut 0.5 |> reduce |> defuzz"),
    ("`envelope`, sampled", 10_000, CURVE, "c |> envelope |> sample n"),
    ("`envelope` of a surface, sampled", 1000, SURFACE, "s |> envelope |> sample m m"),
    ("`sugeno`, sampled", 100_000, POINTS, "sugeno P |> sample n"),
    (
        "`sugeno` of scattered points, sampled",
        10_000,
        ROWS,
        "sugeno S form='function' |> sample (round(sqrt(n)))",
    ),
    ("`fit_surface`", 100_000, ROWS, "fit_surface S"),
    ("`volume`", 100_000, SURFACE, "s |> volume level=0"),
    ("`plot` a curve", 100_000, CURVE, "c |> plot 'a.svg'"),
    ("`plot` points", 100_000, ROWS, "S |> plot 'a.png'"),
    ("`plot` a map", 100_000, SURFACE, "s |> plot 'a.svg' view='map'"),
    ("`plot` a page", 100_000, CURVE, "c |> plot 'a.html'"),
    *[
        (f"`save` .{extension}", 10_000, CURVE, f"c |> save 'a.{extension}' {samples}")
        for extension, samples in [("csv", "samples=n"), ("json", ""), ("dxf", ""), ("step", "")]
    ],
    *[
        (f"`save` .{extension}", 10_000, SURFACE, f"s |> save 'a.{extension}' {size}")
        for extension, size in [("obj", "samples=m"), ("stl", "samples=m"), ("asc", "cell=1")]
    ],
]


def at_size(size: int, setup: str, job: str) -> Run:
    if "rows.csv" in setup + job:
        python_peer("write_rows", size)
    return fastest(fzs(f"let n = {size}\n{setup}", job) for _ in range(3))


def rows(only: str) -> Iterator[list[str]]:
    for name, size, setup, job in JOBS:
        if only in name:
            small, large = at_size(size, setup, job), at_size(10 * size, setup, job)
            yield [
                name,
                f"{size:,}",
                ms(small.seconds),
                ms(large.seconds),
                f"{large.seconds / small.seconds:.1f}×",
                f"{large.peak / MIB:.0f}",
            ]


def report(only: str) -> None:
    table(["job", "n", "at n, ms", "at 10 n, ms", "growth", "at 10 n, MiB"], rows(only))
