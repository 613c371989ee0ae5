"""Dates as the language counts them: in days since 1970, in UTC."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

EPOCH = datetime.datetime(1970, 1, 1)
DAY = datetime.timedelta(days=1)
MILLISECONDS = 86_400_000


def to_days(date: datetime.date) -> float:
    if not isinstance(date, datetime.datetime):
        return (date - EPOCH.date()) / DAY
    offset = date.utcoffset() or datetime.timedelta()
    return (date.replace(tzinfo=None) - offset - EPOCH) / DAY


def from_days(days: float) -> datetime.datetime:
    # A double holds today's date to a third of a microsecond, so finer digits are rounding.
    return EPOCH + datetime.timedelta(milliseconds=round(days * MILLISECONDS))


def array_to_days(dates: NDArray[Any]) -> NDArray[np.float64]:
    since = dates.astype("datetime64[us]") - np.datetime64(EPOCH, "us")
    return np.asarray(since / np.timedelta64(1, "D"))


def array_from_days(days: NDArray[np.float64]) -> NDArray[Any]:
    return np.asarray(np.rint(days * MILLISECONDS).astype("int64").astype("datetime64[ms]"))
