"""The Python side of each job. Tracks are stacked as columns, so that SciPy is called once.

Each prints its seconds, after a warm-up if it is quick, and then the numbers to compare.
"""

import sys
import time
from collections.abc import Callable
from math import cos, sin
from typing import TypeVar

import laspy
import numpy as np
import pandas
from numpy.typing import ArrayLike
from scipy.interpolate import (
    BSpline,
    CubicSpline,
    LinearNDInterpolator,
    RBFInterpolator,
    make_interp_spline,
    make_lsq_spline,
)
from scipy.optimize import minimize

import lake
import terrain
from terrain import Floats

Result = TypeVar("Result")
MILLION = 1_000_000


def timed(job: Callable[[], Result], warm_up: bool = True) -> Result:
    if warm_up:
        job()
    started = time.perf_counter()
    result = job()
    print(time.perf_counter() - started)
    return result


def show(*values: ArrayLike) -> None:
    print(*(number for value in values for number in np.ravel(value)))


def type2_points(count: int) -> Floats:
    t = np.arange(count) / 20
    return np.column_stack(
        [
            column
            for offset in [-0.3, -0.1, 0, 0.2, 0.4]
            for column in (t + np.cos(t), np.sin(t) + offset)
        ]
    )


def clamped(inner: Floats) -> Floats:
    return np.concatenate([np.zeros(4), inner, np.ones(4)])


def uniform(count: int) -> Floats:
    return clamped(np.linspace(0, 1, count - 2)[1:-1])


def averaged(params: Floats) -> Floats:
    return clamped((params[1:-3] + params[2:-2] + params[3:-1]) / 3)


def chords(points: Floats) -> Floats:
    lengths: Floats = np.concatenate(
        [[0], np.cumsum(np.hypot(np.diff(points[:, 4]), np.diff(points[:, 5])))]
    )
    lengths /= lengths[-1]
    return lengths


def sample_curve() -> None:
    curve, params = BSpline(uniform(1000), type2_points(1000), 3), np.linspace(0, 1, MILLION)
    points = timed(lambda: curve(params))
    show(points[333333], points.mean(axis=0))


def interpolate() -> None:
    points = type2_points(MILLION)

    def job() -> BSpline:
        params = chords(points)
        return make_interp_spline(params, points, t=averaged(params), check_finite=False)

    show(timed(job)(0.3))


def fit() -> None:
    points = type2_points(MILLION)

    def job() -> BSpline:
        params = chords(points)
        ranks = np.linspace(0, MILLION - 1, 1000)
        below = np.minimum(ranks.astype(int), MILLION - 2)
        spread = params[below] + (ranks - below) * (params[below + 1] - params[below])
        return make_lsq_spline(
            params, points, averaged(spread), method="norm-eq", check_finite=False
        )

    show(timed(job)(0.3))


def sample_surface() -> None:
    i, j = np.indices((64, 64), dtype=float)
    net = np.dstack(
        [
            part
            for offset in [-0.1, 0, 0.1]
            for part in (i, j, np.sin(i / 5) * np.cos(j / 7) + offset)
        ]
    )
    knots, params = uniform(64), np.linspace(0, 1, 1000)
    grid = timed(lambda: BSpline(knots, BSpline(knots, net, 3, axis=1)(params), 3)(params))
    show(grid[333, 7], grid[500].mean(axis=0))


def load() -> None:
    rows = timed(lambda: pandas.read_csv("rows.csv"))
    show(len(rows), rows.mean().to_numpy())


def neighbourly_rbf() -> None:
    """With the linear kernel, which is both its quickest and its most accurate on survey lines."""
    points = np.loadtxt("soundings.xyz")
    seen, unseen = np.delete(points, np.s_[4::5], axis=0), points[4::5]
    # Conflicting depths at one position make the system singular without a little smoothing.
    found = timed(
        lambda: RBFInterpolator(seen[:, :2], seen[:, 2], 50, 1e-3, "linear")(unseen[:, :2]),
        warm_up=False,
    )
    show(np.sqrt(np.mean((found - unseen[:, 2]) ** 2)))


def comprehension() -> None:
    show(timed(lambda: [(i / 20 + cos(i / 20), sin(i / 20)) for i in range(MILLION)])[333333])


def type2_comprehension() -> None:
    show(timed(lambda: [(i, (i - 2, i - 1, i, i + 1, i + 3)) for i in range(MILLION)])[333333][1])


def collatz() -> None:
    def following(n: int) -> int:
        return n // 2 if n % 2 == 0 else 3 * n + 1

    def steps(n: int) -> int:
        count = 0
        while n > 1:
            n = following(n)
            count += 1
        return count

    show(timed(lambda: sum([steps(n) for n in range(1, 10001)])))


def envelope_area() -> None:
    angles = 2 * np.pi * np.arange(50) / 50
    crisp = (10 + np.sin(3 * angles))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    steps = np.linalg.norm(np.roll(crisp, -1, axis=0) - crisp, axis=1)
    params = np.concatenate([[0], np.cumsum(steps)])
    nodes, weights = np.polynomial.legendre.leggauss(3)
    places = (params[:-1, None] + steps[:, None] * (nodes + 1) / 2).ravel()
    lengths = (steps[:, None] * weights / 2).ravel()

    def area(flat: Floats, sign: float = 1) -> float:
        points = flat.reshape(-1, 2)
        curve = CubicSpline(params, np.vstack([points, points[0]]), bc_type="periodic")
        return sign * float(lengths @ (curve(places)[:, 0] * curve(places, 1)[:, 1]))

    def end(sign: float) -> float:
        bounds = [(x - 0.1, x + 0.1) for x in crisp.ravel()]
        return sign * float(minimize(area, crisp.ravel(), sign, "L-BFGS-B", bounds=bounds).fun)

    show(timed(lambda: [end(1), area(crisp.ravel()), end(-1)]))


def write_rows(count: str) -> None:
    rows = terrain.survey("hills", "scattered", int(count)) * [9e3, 9e3, 1] + [5e5, 5e6, 0]
    timed(
        lambda: np.savetxt("rows.csv", rows, "%.3f", ",", header="x,y,z", comments=""),
        warm_up=False,
    )


def compress(laz: str) -> None:
    timed(lambda: laspy.read(laz.replace(".laz", ".las")).write(laz), warm_up=False)


def write_soundings(count: str) -> None:
    timed(
        lambda: np.savetxt("soundings.xyz", terrain.survey("ridges", "lines", int(count)), "%.6f"),
        warm_up=False,
    )


def write_lake(seed: str) -> None:
    """Prints the true volume, and the rms of triangulating the raw log."""
    random = np.random.default_rng(int(seed))
    basin = lake.Lake.random(random)
    log, days = lake.survey(basin, random)
    shore = basin.shore()
    save_csv("log.csv", "x,y,z,day", np.column_stack([log, days]))
    save_csv("shore.csv", "x,y", shore)

    grid = np.mgrid[0 : lake.SIDE : 2, 0 : lake.SIDE : 2].reshape(2, -1).T
    heights = basin.height(grid)
    bed = np.column_stack([grid, heights])[heights < 0]
    save_csv("bed.csv", "x,y,z", bed[::17])

    known = np.concatenate([log, np.column_stack([shore, np.zeros(len(shore))])])
    flat = LinearNDInterpolator(known[:, :2], known[:, 2], fill_value=0)
    errors = timed(lambda: flat(bed[::17, :2]) - bed[::17, 2], warm_up=False)
    show(-4 * bed[:, 2].sum(), np.sqrt(np.mean(errors**2)))


def write_dense(count: str) -> None:
    points = terrain.survey("hills", "scattered", int(count)) * [1e3, 1e3, 0.1] - [0, 0, 20]
    timed(lambda: save_csv("dense.csv", "x,y,z", points), warm_up=False)


def save_csv(name: str, header: str, rows: Floats) -> None:
    pandas.DataFrame(rows, columns=header.split(",")).round(3).to_csv(name, index=False)


def linear_triangles() -> None:
    points = pandas.read_csv("cloud.csv").to_numpy()
    places, heights = points[:, :2], points[:, 2]
    show(timed(lambda: LinearNDInterpolator(places, heights)(500, 500), warm_up=False))


def best_interpolator(ground: str, pattern: str, count: str) -> None:
    """Writes a simulated survey, and prints SciPy's least rms on its unseen fifth."""
    points = terrain.survey(ground, pattern, int(count))
    np.savetxt("survey.xyz", points)
    show(
        timed(
            lambda: terrain.least_error(np.delete(points, np.s_[4::5], axis=0), points[4::5]),
            warm_up=False,
        )
    )


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
