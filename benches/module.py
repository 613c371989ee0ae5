"""The Python module beside the same work in a script. Run as a program, it times one job."""

import resource
import sys
import timeit
from collections.abc import Callable, Iterator

from measure import MIB, fastest, fzs, ms, process, self_timed, table

MILLION = 1_000_000
POINTS = f"let P = [(i / 20 + cos(i / 20), sin(i / 20)) for i in range({MILLION})]"
CURVE = "let c = interpolate [(0, 0), (1, 1), (2, 0), (3, 1)]"


def peak() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024


def child(job: str) -> None:
    """Prints the seconds of one call, and the bytes that it added to the peak."""
    import numpy as np

    import fzs as module

    xy = np.empty((MILLION, 2))
    for start in range(0, MILLION, 10_000):
        t = np.arange(start, start + 10_000) / 20
        xy[start : start + 10_000] = np.c_[t + np.cos(t), np.sin(t)]
    curve = module.Session().run(f"{CURVE}\nc")
    jobs: dict[str, tuple[Callable[[], object], int]] = {
        "interpolate": (lambda: module.interpolate(xy), 1),
        "sample": (lambda: np.asarray(curve.sample(MILLION)), 1),
        "at": (lambda: curve.at(0.3), MILLION),
    }

    call, count = jobs[job]
    before = peak()
    print(timeit.timeit(call, number=count) / count, peak() - before)


def rows() -> Iterator[list[str]]:
    idle = fzs("", "0").peak
    for job, name, setup, script in [
        ("interpolate", "`interpolate` an array of 1,000,000 points", POINTS, "interpolate P"),
        ("sample", "`sample` 1,000,000 points as an array", CURVE, f"sample c {MILLION}"),
    ]:
        rounds = [
            (self_timed([sys.executable, __file__, job]), fzs(setup, script)) for _ in range(7)
        ]
        ours, own = map(fastest, zip(*rounds, strict=True))
        times = [f"{ms(run.seconds)} ms" for run in (ours, own)]
        memory = [f"{size / MIB:.0f}" for size in (ours.numbers[0], own.peak - idle)]
        yield [name, *times, f"{ours.seconds / own.seconds:.2f}×", *memory]

    seconds, added = process([sys.executable, __file__, "at"]).numbers
    own_seconds = fzs(CURVE, f"len([at(c, 0.3).x for i in range({MILLION})])").seconds / MILLION
    times = [f"{each * 1e6:.1f} µs" for each in (seconds, own_seconds)]
    yield ["`at`, each of 1,000,000 calls", *times, "", f"{added / MIB:.0f}", ""]


def report(only: str) -> None:
    if not only:
        table(
            ["job", "Python", "script", "ratio", "Python, MiB added", "script, MiB added"], rows()
        )


if __name__ == "__main__":
    child(sys.argv[1])
