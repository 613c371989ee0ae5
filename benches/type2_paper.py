"""examples/type2_paper.fzs in Python: the same tables and the same two figures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.interpolate import BSpline, make_interp_spline

DATA = np.array(
    [
        [(2.2, 0), (2.5, 0), (3, 0), (3.5, 0), (3.8, 0)],
        [(0, 5), (0, 4.5), (0, 4), (0, 3.6), (0, 3.2)],
        [(3, 5.5), (3.5, 5.7), (4, 6), (4.2, 6.2), (5, 6.5)],
        [(6.9, 4), (7.3, 4), (8, 4), (8.3, 4), (8.6, 4)],
        [(9.3, 6), (9.5, 6), (10, 6), (10.2, 6), (10.5, 6)],
        [(7, 9.1), (7, 9.3), (7, 10), (7, 10.5), (7, 10.9)],
    ]
)
KNOTS = np.array([0, 0, 0, 0, 0.35, 0.7, 1, 1, 1, 1])
WEIGHT = BSpline(KNOTS, [1, 1, 1, 1, 1.5, 1], 3)
LENGTHS = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(DATA[:, 2], axis=0), axis=1))])
PARAMS, STATIONS = LENGTHS / LENGTHS[-1], np.linspace(0, 1, 200)


def draw(axes: Axes, data: NDArray[np.float64], title: str) -> None:
    numerator = make_interp_spline(PARAMS, data * WEIGHT(PARAMS)[:, None, None], t=KNOTS)
    tracks = (numerator(STATIONS) / WEIGHT(STATIONS)[:, None, None]).swapaxes(0, 1)
    for index, track in enumerate(tracks):
        axes.plot(*track.T, label=f"track {index}")
        axes.plot(*data[:, index].T, "o")
    for one, other in zip(tracks[:-1], tracks[1:], strict=True):
        axes.fill(*np.vstack([one, other[::-1]]).T, alpha=0.2)
    axes.set(title=title, xlabel="x", ylabel="y", aspect="equal")
    axes.legend()


def main() -> None:
    narrowed = DATA + 0.5 * (DATA[:, 2:3] - DATA)
    reduced = np.stack(
        [narrowed[:, :2].mean(axis=1), narrowed[:, 2], narrowed[:, 3:].mean(axis=1)], axis=1
    )
    crisp = reduced.mean(axis=1, keepdims=True)
    print(narrowed.tolist(), reduced.tolist(), crisp.tolist(), sep="\n")
    single, steps = Figure(), Figure(figsize=(9, 8))
    draw(single.add_subplot(), DATA, "Type-2 fuzzy NURBS interpolation")
    for index, data in enumerate([DATA, narrowed, reduced, crisp]):
        draw(steps.add_subplot(2, 2, index + 1), data, f"Step {index + 1}")
    single.savefig("interpolation.svg")
    steps.savefig("steps.svg")


if __name__ == "__main__":
    main()
