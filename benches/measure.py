"""Timing one process.

This side imports no NumPy, since a child starts with its parent's peak memory.
"""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent
FZS = os.environ.get("FZS", str(HERE.parent / "target/release/fzs"))
MIB = 1 << 20


@dataclass(frozen=True)
class Run:
    seconds: float
    peak: int
    numbers: list[float]
    log: str


def process(command: Sequence[str]) -> Run:
    """From start to exit."""
    with open("stdout", "w") as out, open("stderr", "w") as errors:
        started = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=out, stderr=errors).pid, 0)
        seconds = time.perf_counter() - started
    printed, log = (Path(name).read_text(encoding="utf-8") for name in ["stdout", "stderr"])
    if status:
        sys.exit(f"{command} failed:\n{log}")
    numbers = [float(text) for text in re.findall(r"(?<![\w.])-?\d[\d.]*(?:e-?\d+)?", printed)]
    return Run(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), numbers, log)


def fzs(setup: str, job: str, probe: str = "0") -> Run:
    """Times `let r = job` in a new process, and prints `probe`."""
    run = process(
        [FZS, "--timings", "--digits", "17", "-e", f"{setup}\nlet r = {job}\nprint {probe}"]
    )
    return replace(
        run, seconds=float(re.findall(r"([\d.]+) ms  line \d+: let r =", run.log)[0]) / 1000
    )


def self_timed(command: Sequence[str]) -> Run:
    """For a peer that prints its own seconds first."""
    run = process(command)
    return replace(run, seconds=run.numbers[0], numbers=run.numbers[1:])


def python_peer(job: str, *arguments: object) -> Run:
    return self_timed([sys.executable, str(HERE / "peers.py"), job, *map(str, arguments)])


def rust_peer(job: str, count: int) -> Run:
    return self_timed([str(HERE.parent / "target/peer/release/examples/peer"), job, str(count)])


def fastest(runs: Iterable[Run]) -> Run:
    return min(runs, key=lambda run: run.seconds)


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.{0 if seconds >= 0.1 else 1}f}"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints each row as it is measured, and nothing if there is none."""
    for index, row in enumerate(rows):
        if index == 0:
            print(f"\n| {' | '.join(head)} |\n|{'---|' * len(head)}")
        print(f"| {' | '.join(row)} |", flush=True)
