"""What operations take."""

from __future__ import annotations

import datetime
import os
from collections.abc import Callable, Iterable
from typing import Any, Protocol, SupportsFloat, Union


class HasArray(Protocol):
    def __array__(self) -> Any: ...


Number = Union[SupportsFloat, datetime.date]
Text = Union[str, os.PathLike[str]]
Function = Callable[..., Any]
# A value, a tuple, a list, a dictionary, an array or a data frame.
Data = Union[Iterable[Any], HasArray]
