"""Running fzs in a scratch folder, and reading its numbers back."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

ROOT = Path(__file__).resolve().parents[2]
FZS = os.environ.get("FZS", str(ROOT / "target" / "debug" / "fzs"))
SOUNDINGS = ROOT / "examples/data/simulated_lake.csv"
LAKE = f"let lake = load '{SOUNDINGS}' |> project |> fit_surface cells=24\n"
HOSTILE = "</script><b>&'α\\ 5% _"
BLADE = "interpolate([(2, 0), (1, 1), (0, 0), (1, 0.8)], closed=true, params='uniform')"
CHANNEL = (
    "bspline([(0, 0), (5, 0), (5, 1), (1, 1), (1, 9), (5, 9), (5, 10), (0, 10)],"
    " degree=1, closed=true)"
)
I_BEAM = (
    "bspline([(-5, 0), (5, 0), (5, 1), (1, 1), (1, 9), (5, 9), (5, 10), (-5, 10), (-5, 9),"
    " (-1, 9), (-1, 1), (-5, 1)], degree=1, closed=true)"
)
HOOK = (
    "join(arc(3, 0, 270), bezier([(0, -3), (0, -2)]), reverse(arc(2, 0, 270)),"
    " bezier([(2, 0), (3, 0)]))"
)
SOLIDS = [
    "arc 2 -90 90 |> revolve",
    "circle 1 centre=(3, 0) |> revolve",
    "circle 1 centre=(3, 0) |> revolve 100 |> cap",
    "bspline [(0, 0), (2, 0), (2, 3), (0, 3)] degree=1 closed=true |> revolve",
    "interpolate [(2, 0), (3, 2), (1, 5), (1.5, 7)] |> revolve |> cap |> mirror 'x'",
    "loft [(0, 0, -1), circle(1), circle(2, centre=(1, 0, 2)), (0, 0, 5)]",
    f"loft [{BLADE}, {BLADE} |> scale 0.6 |> translate (1, 0, 5)] |> cap",
    f"{CHANNEL} |> extrude 30 |> cap",
    f"{I_BEAM} |> extrude 30 |> rotate 40 axis='x' |> cap",
    f"loft [{CHANNEL}, {CHANNEL} |> scale 0.6 |> rotate 10 |> translate (1, 0, 9)] |> cap",
    f"{HOOK} |> extrude 2 |> cap",
    "circle 0.4 |> sweep bezier([(0, 0, 0), (0, 0, 3), (3, 0, 3), (3, 3, 4)]) |> cap",
]


class Case(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def fzs(self, code: str) -> "subprocess.CompletedProcess[str]":
        command = [FZS, "--digits", "17", "-e", code]
        run = subprocess.run(
            command, cwd=self.folder, capture_output=True, encoding="utf-8", check=False
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        return run

    def numbers(self, code: str) -> Floats:
        """Every number that the code prints."""
        return np.array(
            re.findall(r"(?<![\w.])-?\d[\d.]*(?:e-?\d+)?", self.fzs(code).stdout), dtype=float
        )

    def path(self, name: str) -> str:
        return str(self.folder / name)

    def close(self, found: ArrayLike, expected: ArrayLike, tolerance: float = 1e-9) -> None:
        self.assertGreater(np.size(found), 0)
        np.testing.assert_allclose(np.asarray(found), np.asarray(expected), rtol=0, atol=tolerance)
