"""How well `fit_surface` predicts unseen points, and what its 95% band holds."""

from collections.abc import Iterator

from measure import fzs, python_peer, table

SURVEYS = [
    ("hills", "scattered", 500),
    ("hills", "scattered", 10_000),
    ("noisy hills", "scattered", 200),
    ("noisy hills", "clusters", 2500),
    ("noisy hills", "lines", 10_000),
    ("ridges", "scattered", 2500),
    ("ridges", "clusters", 10_000),
    ("ridges", "lines", 10_000),
    ("cliff", "scattered", 2500),
    ("cliff", "lines", 10_000),
]


def held_out(file: str, run: int) -> list[float]:
    """The rms, coverage and width with every fifth run of so many rows left out."""
    pick = "[S[i] for i in range(len(S)) if floor(i / {}) % 5 {} 4]".format
    job = f"{pick(run, '!=')} |> fit_surface |> validate {pick(run, '==')}"
    return fzs(f"let S = load '{file}'", job, "r.rms, r.coverage, r.width").numbers


def surveys(only: str) -> Iterator[list[str]]:
    for ground, pattern, count in SURVEYS:
        if only in (name := f"{ground}, {pattern}, {count:,}"):
            (best,) = python_peer("best_interpolator", ground, pattern, count).numbers
            rms, coverage, width = held_out("survey.xyz", 1)
            yield [
                name,
                f"{rms:.3g}",
                f"{best:.3g}",
                f"{rms / best:.2f}",
                f"{coverage:.1%}",
                f"{width / rms:.1f}",
            ]


def gaps(only: str) -> Iterator[list[str]]:
    for run in [1, 10, 100, 1000] if only in "runs left out" else []:
        rms, coverage, width = held_out("soundings.xyz", run)
        yield [f"{run:,}", f"{rms:.4g}", f"{coverage:.1%}", f"{width:.4g}"]


def report(only: str) -> None:
    table(
        [
            "simulated survey",
            "fzs, rms",
            "SciPy's best, rms",
            "ratio",
            "in the band",
            "width / rms",
        ],
        surveys(only),
    )
    table(["runs left out, in soundings", "rms", "in the band", "mean width"], gaps(only))
