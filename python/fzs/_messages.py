"""Where a call's results, errors, warnings, notes and figures go."""

from __future__ import annotations

import functools
import logging
import sys
import warnings
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any


class _Report(Exception):
    def __init__(
        self,
        report: str,
        message: str | None = None,
        hints: Sequence[str] = (),
        position: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(report.strip().removeprefix("error: ").removeprefix("warning: "))
        self.message = message or report
        self.hints = list(hints)
        self.position = position


class Error(_Report):
    """What an operation or a script refuses.

    `message` says what is wrong, `hints` what to do, and `position` the line and column in a
    script.
    """

    __module__ = "fzs"


class Warning(_Report, UserWarning):
    """A reason to doubt a result, with a `message`, `hints` and a `position` as an `Error` has."""

    __module__ = "fzs"


def write(text: str) -> None:
    print(text, end="")


def warn(warning: Warning) -> None:
    """Blames the first caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == "fzs":
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)


def note(text: str) -> None:
    log = logging.getLogger("fzs")
    if log.hasHandlers():
        log.info("%s", text)
    elif log.level <= logging.INFO and not log.disabled:
        # What was assumed is worth seeing, even if nobody has set up logging.
        print(f"note: {text}", file=sys.stderr)


def shell() -> Any:
    """IPython's, if this runs in it."""
    ipython = sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


def viewer() -> Callable[[str], object] | None:
    """What shows an SVG, in a notebook."""
    return _show if hasattr(shell(), "kernel") else None


class _Figures:
    """`plot` gives back its subject, which as a cell's result would be drawn a second time."""

    count = 0
    last_subject: object = None
    last_cell: object = None


def _cell() -> object:
    return getattr(shell(), "execution_count", None)


def _show(svg: str) -> None:
    _Figures.count += 1
    shell().display_pub.publish({"image/svg+xml": svg, "text/plain": "<figure>"})


def drawing(work: Callable[..., Any]) -> Callable[..., Any]:
    """The same work, which notes its result if it shows a figure."""

    @functools.wraps(work)
    def noting(*arguments: object, **options: object) -> Any:
        before = _Figures.count
        result = work(*arguments, **options)
        if _Figures.count > before:
            _Figures.last_subject, _Figures.last_cell = result, _cell()
        return result

    return noting


def is_just_drawn(value: object) -> bool:
    return value is _Figures.last_subject and _Figures.last_cell == _cell()
