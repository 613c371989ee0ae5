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
