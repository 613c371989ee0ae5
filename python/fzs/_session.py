"""Scripts, run from Python."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from typing import Any

from . import _messages
from ._native import Runner


class Session:
    """Runs scripts, and keeps their variables and functions as `session["name"]`.

    Relative paths start from `folder`, and `print` writes `digits` significant digits.
    """

    __module__ = "fzs"

    def __init__(self, folder: str | os.PathLike[str] = "", digits: int | None = None) -> None:
        self._runner = Runner(folder, digits, _messages.viewer())

    def run(self, script: str, name: str = "script") -> Any:
        """The value of the script's last line, if that is an expression.

        Messages call the script `name`. After an error, variables are as they were before.
        """
        return _messages.drawing(self._runner.run)(name, script)

    def call(self, operation: str, /, *arguments: object, **options: object) -> Any:
        """Calls a script's function, or a built-in."""
        return self._runner.call(operation, arguments, options)

    def __getitem__(self, name: str) -> Any:
        value = self._runner.get(name)
        if value is None and name not in self:
            raise KeyError(name)
        return partial(self.call, name) if value is None else value

    def __setitem__(self, name: str, value: object) -> None:
        self._runner.set(name, value)

    def __contains__(self, name: object) -> bool:
        return name in self._runner.names()

    def __iter__(self) -> Iterator[str]:
        return iter(self._runner.names())
