"""Values as pandas and SciPy hold them."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _dates
from ._messages import Error
from ._native import Handle


def to_dict(record: Handle) -> dict[str, Any]:
    if not record._is_record():
        raise TypeError(f"{record._describe()} is no record")
    return {name: record._field(name) for name in record._field_names()}


def records(value: Handle) -> range | None:
    """The indexes of a list that starts with a record."""
    indexes = range(value._length() or 0)
    first = value._index(0) if indexes else None
    return indexes if isinstance(first, Handle) and first._is_record() else None


def _columns(value: Handle) -> dict[str, Any] | None:
    def cells(sort: str, given: Any) -> Any:
        if sort == "cells":
            return given
        return _dates.array_from_days(np.asarray(given)) if sort == "dates" else np.asarray(given)

    columns = value._columns()
    return None if columns is None else {name: cells(*column) for name, column in columns}


def _row(record: Any) -> dict[str, Any]:
    """A point or a fuzzy number takes a column for each of its numbers. No text is no value."""
    if not isinstance(record, Handle):
        raise TypeError(f"{record!r} is no record, so it makes no row")

    row = {}
    for name, field in to_dict(record).items():
        memory = field._memory() if isinstance(field, Handle) else None
        if memory is None or memory["counts"]:
            row[name] = None if isinstance(field, str) and not field else field
            continue
        for own, cells in (_columns(field) or {}).items():
            suffix = own.removeprefix("value") if own.startswith("value") else f"_{own}"
            row[name + suffix] = cells[0]
    return row


def _table(rows: list[dict[str, Any]]) -> Any:
    import pandas

    # A crisp cell in a column of fuzzy numbers is each of its own tracks.
    names = dict.fromkeys(name for row in rows for name in row)
    for name in names:
        crisp, _, track = name.partition("_left" if "_left" in name else "_right")
        if crisp != name and crisp in names and track in ("", "_inner", "_outer"):
            for row in rows:
                row.setdefault(name, row.get(crisp))
    return pandas.DataFrame(rows, columns=list(names))


def to_pandas(value: Handle) -> Any:
    import pandas

    if value._is_record():
        return _table([_row(value)])
    if indexes := records(value):
        return _table([_row(value._index(index)) for index in indexes])
    if (columns := _columns(value)) is not None:
        return pandas.DataFrame(columns)

    hint = "; `.sample(n)` gives its points" if value._is_shape() else ""
    raise Error(f"{value._describe()} makes no table{hint}")


def to_scipy(shape: Handle) -> Any:
    from scipy import interpolate

    if not shape._is_shape():
        raise Error(f"{shape._describe()} is no spline")
    if shape._kind() != "crisp":
        raise Error("SciPy's splines are crisp; take `.crisp`, `.defuzz()` or a track of this one")

    control, weights = (np.array(shape._field(name)) for name in ["control", "weights"])
    if np.ptp(weights) > 0:
        raise Error("SciPy's splines have no weights; `.sample(n)` gives points of this one")

    # Beyond its domain SciPy would continue the last polynomial, even of a shape that repeats.
    degree = shape._field("degree")
    if control.ndim == 2:
        knots = np.array(shape._field("knots"))
        return interpolate.BSpline(knots, control, int(degree), extrapolate=False)
    both = tuple(np.array(shape._field(name)) for name in ["knots_u", "knots_v"])
    return interpolate.NdBSpline(both, control, tuple(map(int, degree)), extrapolate=False)
