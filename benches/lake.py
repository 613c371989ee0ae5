"""A simulated lake, and the log that a small boat would bring back from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Days = NDArray[np.int64]

SIDE = 1000.0
PING_SPACING = 2.0
DAYS = 3


@dataclass(frozen=True)
class Lake:
    """A bowl with a wavy shore, under hills of many sizes that fade toward the shore."""

    bays: Floats
    waves: Floats
    depth: float

    @staticmethod
    def random(random: np.random.Generator) -> "Lake":
        numbers = np.geomspace(0.006, 0.2, 60)
        angles, phases = random.uniform(0, 2 * np.pi, (2, len(numbers)))
        sizes = 0.09 * (numbers / numbers[0]) ** -0.9
        waves = np.column_stack([numbers * np.cos(angles), numbers * np.sin(angles), phases, sizes])
        return Lake(random.uniform(0, 2 * np.pi, 4), waves, random.uniform(8, 25))

    def radius(self, angle: Floats) -> Floats:
        bays = sum(np.sin((k + 2) * angle + phase) / (k + 2) for k, phase in enumerate(self.bays))
        return np.asarray(0.38 * SIDE * (1 + 0.2 * bays))

    def shore(self) -> Floats:
        angle = np.linspace(0, 2 * np.pi, 720, endpoint=False)
        outward = np.column_stack([np.cos(angle), np.sin(angle)])
        return np.asarray(SIDE / 2 + self.radius(angle)[:, None] * outward)

    def height(self, places: Floats) -> Floats:
        x, y = (places - SIDE / 2).T
        bowl = 1 - (np.hypot(x, y) / self.radius(np.arctan2(y, x))) ** 2
        hills = sum(size * np.sin(u * x + v * y + phase) for u, v, phase, size in self.waves)
        return np.asarray(-self.depth * bowl * np.exp(hills))


def survey(lake: Lake, random: np.random.Generator) -> tuple[Floats, Days]:
    """Parallel lines and a cross line a day, with noise, water levels and bursts of blunders."""
    heading, count = random.uniform(0, np.pi), int(random.integers(14, 26))
    offsets = np.linspace(-SIDE / 2, SIDE / 2, count)
    plan = [(heading, offset, DAYS * k // count) for k, offset in enumerate(offsets)]
    plan += [(heading + np.pi / 2, 150.0 * (day - 1), day) for day in range(DAYS)]

    along = np.arange(-SIDE / 2, SIDE / 2, PING_SPACING)
    lines, days = [], []
    for angle, offset, day in sorted(plan, key=lambda line: line[2]):
        aside = offset + 5 * np.sin(along / 40 + random.uniform(0, 7))
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        line = SIDE / 2 + np.column_stack([along, aside]) @ turn
        lines.append(line[lake.height(line) < -0.5])
        days.append(np.full(len(lines[-1]), day))

    places, day_of = np.concatenate(lines), np.concatenate(days)
    heights = lake.height(places)
    heights += (0.03 - 0.005 * heights) * random.normal(size=len(heights))
    heights += np.r_[0, random.uniform(-0.4, 0.4, DAYS - 1)][day_of]
    for start in random.choice(len(heights), len(heights) // 200):
        heights[start : start + random.integers(1, 9)] *= random.choice([0, 0.5, 2])
    return np.column_stack([places, heights]), day_of
