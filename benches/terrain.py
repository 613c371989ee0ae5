"""Simulated surveys, and the best that SciPy makes of them."""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import (
    CloughTocher2DInterpolator,
    LinearNDInterpolator,
    NearestNDInterpolator,
    RBFInterpolator,
)

Floats = NDArray[np.float64]

# The power by which amplitude falls with frequency, and the noise of a measurement.
GROUNDS = {
    "hills": (2.5, 0.0),
    "noisy hills": (2.5, 2.0),
    "ridges": (0.9, 1.0),
    "cliff": (2.0, 0.3),
}


def survey(ground: str, pattern: str, count: int) -> Floats:
    random = np.random.default_rng(1)
    (fall, noise), (x, y) = GROUNDS[ground], places(pattern, count, random).T
    z = random.normal(0, noise, count)
    for frequency in np.geomspace(3, 400, 90):
        angle, phase = random.uniform(0, 2 * np.pi, 2)
        z += (
            20
            * (frequency / 3) ** -fall
            * np.sin(frequency * (x * np.cos(angle) + y * np.sin(angle)) + phase)
        )
    if ground == "cliff":
        z += 30 * np.tanh(60 * (x - 0.5 + 0.2 * np.sin(5 * y)))
    return np.column_stack([x, y, z])


def places(pattern: str, count: int, random: np.random.Generator) -> Floats:
    if pattern == "scattered":
        return random.random((count, 2))
    if pattern == "clusters":
        return random.random((25, 2))[random.integers(25, size=count)] + random.normal(
            0, 0.04, (count, 2)
        )
    # A wandering ship that turns back at the edges of the square.
    heading = np.cumsum(random.normal(0, 0.03, count))
    path = (
        np.cumsum(np.column_stack([np.cos(heading), np.sin(heading)]), axis=0)
        * 0.3
        / np.sqrt(count)
    )
    return np.asarray(np.abs((path + 0.5) % 2 - 1))


def least_error(seen: Floats, unseen: Floats) -> float:
    """Chooses method and smoothing by the unseen points themselves, which no user could."""
    places, heights, wanted = seen[:, :2], seen[:, 2], unseen[:, :2]
    nearest = NearestNDInterpolator(places, heights)(wanted)
    found = [
        method(places, heights)(wanted)
        for method in [LinearNDInterpolator, CloughTocher2DInterpolator]
    ]
    neighbours = None if len(seen) <= 2000 else 50
    for kernel, strengths in [
        ("linear", [1e-6, 1e-2, 1e-1]),
        ("thin_plate_spline", [1e-9, 1e-5, 1e-4, 1e-3, 1e-2]),
        ("cubic", [1e-12, 1e-6, 1e-4]),
    ]:
        found += [
            RBFInterpolator(places, heights, neighbours, strength, kernel)(wanted)
            for strength in strengths
        ]
    return min(
        float(np.sqrt(np.mean((np.where(np.isnan(z), nearest, z) - unseen[:, 2]) ** 2)))
        for z in found
    )
