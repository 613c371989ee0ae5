"""Simulated lakes: a raw log and a shoreline, beside triangulation and GMT."""

import shutil
from collections.abc import Iterator
from statistics import geometric_mean, mean

from measure import FZS, MIB, Run, fastest, fzs, process, python_peer, table

LAKES = range(8)
FIT = "load_survey 'log.csv' group='day' crs=0 |> fit_surface shore=load('shore.csv')"
GMT = """frame='-R0/1000/0/1000 -I2'
gmt blockmedian dense.csv -h1 $frame | gmt surface $frame -T0.35 -Gbed.nc
gmt grdmath bed.nc NEG = depth.nc && gmt grdvolume depth.nc -C0 -o2"""


def lake(seed: int) -> list[float]:
    """The rms over triangulation's, the bed's share in the band, and the volume's figures."""
    volume, triangles = python_peer("write_lake", seed).numbers[-2:]
    setup = f"let s = {FIT}\nlet V = s |> volume coverage=0.95"
    probe = "r.rms, r.coverage, V.left, V.crisp, V.right"
    rms, held, low, found, high = fzs(setup, "s |> validate load('bed.csv')", probe).numbers
    return [
        rms / triangles,
        held,
        abs(found / volume - 1),
        (high - low) / (2 * volume),
        low <= volume <= high,
    ]


def accuracy(only: str) -> Iterator[list[str]]:
    if only not in "simulated lakes":
        return
    ratios, held, off, margins, holds = zip(*map(lake, LAKES), strict=True)
    yield [
        f"{len(LAKES)} simulated lakes",
        f"{geometric_mean(ratios):.2f}",
        f"{mean(held):.1%}, least {min(held):.1%}",
        f"{mean(off):.2%}",
        f"±{mean(margins):.1%}, holds in {sum(holds)}",
    ]


def ours() -> Run:
    return process([FZS, "-e", "print (load 'dense.csv' |> fit_surface |> volume).crisp"])


def speed(only: str) -> Iterator[list[str]]:
    for count in [10**6, 10**7] if shutil.which("gmt") and only in "CSV to volume" else []:
        python_peer("write_dense", count)
        rounds = [(ours(), process(["sh", "-c", GMT])) for _ in range(3)]
        own, gmt = map(fastest, zip(*rounds, strict=True))
        yield [
            f"{count:,}",
            f"{own.seconds:.2f}",
            f"{gmt.seconds:.2f}",
            f"**{gmt.seconds / own.seconds:.1f}×**",
            f"{own.peak / MIB:.0f}",
            f"{own.numbers[0] / gmt.numbers[0] - 1:+.2%}",
        ]


def report(only: str) -> None:
    table(
        ["raw logs", "rms / triangulation's", "bed in the band", "volume off", "its interval"],
        accuracy(only),
    )
    table(["CSV to volume", "fzs, s", "GMT, s", "ratio", "fzs, MiB", "volume / GMT's"], speed(only))
