"""Arrays, dates, paths and functions, in forms that the compiled part knows."""

from __future__ import annotations

import dataclasses
import datetime
import inspect
import numbers
import os
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _dates, _tables
from ._native import Handle


def plainer(data: Any) -> object:
    """`data` as a handle, or else as something nearer to one."""
    if isinstance(data, np.ndarray):
        return _of_array(data)
    if isinstance(data, np.generic):
        return _of_array(np.asarray(data))
    if isinstance(data, datetime.date):
        if data != data:
            raise TypeError("fzs has no value for NaT")
        return Handle._of_date(_dates.to_days(data))
    if isinstance(data, os.PathLike):
        return os.fsdecode(data)
    if isinstance(data, numbers.Number) and not isinstance(data, complex):
        return float(data)  # type: ignore[arg-type]
    if hasattr(type(data), "columns"):
        return _tables.of_frame(data)
    if callable(data):
        return _of_function(data)
    if hasattr(data, "__array__"):
        return np.asarray(data)
    if isinstance(data, Mapping):
        return dict(data)
    if isinstance(data, tuple):
        return tuple(data)
    if dataclasses.is_dataclass(data):
        return {field.name: getattr(data, field.name) for field in dataclasses.fields(data)}
    if isinstance(data, Iterable) and not isinstance(data, (bytes, bytearray, Set)):
        return list(data)
    raise TypeError(f"fzs has no value for {'None' if data is None else type(data).__name__}")


def _of_array(array: NDArray[Any]) -> object:
    sort = array.dtype.kind
    if array.dtype.names and array.ndim == 1:
        return _tables.of_records(array)
    if sort == "M" and array.ndim == 0:
        return Handle._of_date(float(_dates.array_to_days(array)))
    if sort == "M" and array.ndim == 1:
        return Handle._of_dates(_arrays.copied(_dates.array_to_days(array)))
    if sort in "MmcV":
        raise TypeError(f"fzs has no value for an array of {array.dtype}")
    if array.ndim == 0 and sort == "f":
        return float(array)
    if sort not in "fiu" or array.ndim == 0:
        return array.tolist()

    if array.ndim in (2, 3) and array.shape[-1] in (2, 3):
        return Handle._of_numbers(_arrays.copied(array), array.shape[-1], list(array.shape[:-1]))
    if array.ndim <= 2:
        return Handle._of_numbers(_arrays.copied(array), 1, list(array.shape))
    raise TypeError(
        f"an array of shape {array.shape} is no list or grid of numbers or points; "
        "the coordinates of a point lie along the last axis"
    )


def _of_function(function: Callable[..., Any]) -> Handle:
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    names = [
        parameter.name
        for parameter in parameters
        if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD
        and parameter.default is parameter.empty
    ]
    return Handle._of_function(function, getattr(function, "__name__", "function"), names)
