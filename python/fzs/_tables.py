"""Data frames and arrays of records, as the columns of a table."""

from __future__ import annotations

import datetime
import numbers
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _dates
from ._native import Handle

# A name, with the column's sort and its cells.
Column = tuple[str, tuple[str, object]]
COORDINATES = {"x", "y", "z"}


def of_records(array: NDArray[Any]) -> Handle:
    return Handle._of_columns([_column(name, array[name]) for name in array.dtype.names or ()])


def of_frame(frame: Any) -> Handle:
    labels = list(frame.columns)
    if len(set(labels)) < len(labels):
        raise TypeError("the columns of a data frame need different names")

    columns = [_column(_name(label), _cells(frame[label])) for label in labels]
    index = getattr(frame, "index", None)
    return Handle._of_columns(columns if index is None else _index(index, labels) + columns)


def _name(label: object) -> str:
    return "_".join(filter(None, map(str, label))) if isinstance(label, tuple) else str(label)


def _index(index: Any, labels: list[object]) -> list[Column]:
    """It is a coordinate if it holds dates, is named as one, or goes with a single column."""
    levels = []
    for level, label in enumerate(index.names):
        name, (sort, cells) = _column(str(label or "index"), _cells(index.get_level_values(level)))
        only_counts = label is None and index.dtype.kind in "iu"
        is_coordinate = sort == "dates" or name.lower() in COORDINATES or len(labels) == 1
        if name in labels or only_counts or (label is None and index.nlevels > 1):
            continue
        levels.append((name, ("index" if sort == "numbers" and not is_coordinate else sort, cells)))
    return levels


def _cells(series: Any) -> NDArray[Any]:
    cells = np.asarray(series)
    pandas = sys.modules.get("pandas")
    if cells.dtype != object or not pandas:
        return cells
    if isinstance(series.dtype, pandas.PeriodDtype):
        return np.asarray(series.array.to_timestamp())
    return np.where(pandas.isna(cells), np.array(None), cells)


def _column(name: str, cells: NDArray[Any]) -> Column:
    if cells.dtype.kind in "fiu":
        return name, ("numbers", _arrays.copied(cells))
    if cells.dtype.kind == "M":
        return name, ("dates", _arrays.copied(_dates.array_to_days(cells)))
    if cells.dtype.kind == "m":
        return name, ("numbers", _arrays.copied(cells / np.timedelta64(1, "D")))
    return name, ("cells", [_cell(cell) for cell in cells.tolist()])


def _cell(cell: object) -> object:
    """What has no value is text, as in a CSV, so that an unused column is no obstacle."""
    has_value = isinstance(cell, (str, numbers.Number, np.bool_, datetime.date, Handle))
    return cell if cell is None or (has_value and not isinstance(cell, complex)) else str(cell)
