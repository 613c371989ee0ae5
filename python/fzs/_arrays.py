"""Values among NumPy's arrays.

A crisp value is an array to NumPy. An uncertain one is that only if `np.asarray` says so, since
NumPy would take its tracks for so many numbers.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ._native import Handle, call

UFUNCS = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.true_divide,
    "%": np.remainder,
    "^": np.power,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
}
SYMBOLS = {ufunc.__name__: symbol for symbol, ufunc in UFUNCS.items()}
# NumPy's names for operations that mean the same. Its `std` divides by n, and ours by n - 1.
OPERATIONS = {
    **{name: name for name in ["sqrt", "exp", "log10", "sin", "cos", "tan", "floor", "ceil"]},
    **{name: name for name in ["sign", "sum", "mean", "min", "max", "median"]},
    **{f"arc{name}": f"a{name}" for name in ["sin", "cos", "tan", "tan2"]},
    **{"absolute": "abs", "log": "ln", "amin": "min", "amax": "max"},
}
# These mix no tracks.
HARMLESS = {"allclose", "isclose", "array_equal", "shape", "ndim", "size", "copy"}
DOUBLE = 8


def interface(value: Handle) -> dict[str, Any]:
    """(items, tracks, coordinates), less the axes that do not apply. Grades are stepped over."""
    memory = value._memory()
    if memory is None:
        raise AttributeError("__array_interface__")

    counts, dimension = memory["counts"], memory["dimension"]
    item = DOUBLE * memory["length"] // max(math.prod(counts), 1)
    axes = [(count, item * math.prod(counts[axis + 1 :])) for axis, count in enumerate(counts)]
    inner = [(memory["tracks"], DOUBLE * dimension), (dimension, DOUBLE)]
    axes += [(count, stride) for count, stride in inner if count > 1]
    return {
        "version": 3,
        "typestr": "f8",
        "data": (memory["address"], True),
        "shape": tuple(count for count, _ in axes),
        "strides": tuple(stride for _, stride in axes),
    }


def _is_uncertain(data: object) -> bool:
    if isinstance(data, (list, tuple)):
        return any(map(_is_uncertain, data))
    return isinstance(data, Handle) and (data._kind() != "crisp" or data._is_shape())


def _plain(data: Any) -> Any:
    if type(data) in (list, tuple):
        return type(data)(map(_plain, data))
    return np.asarray(data) if isinstance(data, Handle) else data


def is_for_numpy(value: Handle, other: object) -> bool:
    return isinstance(other, np.ndarray) and not _is_uncertain(value)


def operate(symbol: str, left: object, right: object) -> Any:
    return UFUNCS[symbol](_plain(left), _plain(right))


def _refusal(name: str) -> TypeError:
    return TypeError(
        f"NumPy's `{name}` takes no uncertain value and no shape; `fzs.extend` gives the range "
        "of a function, and `np.asarray` a value's tracks as plain numbers"
    )


def ufunc(function: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name = function.__name__
    if not _is_uncertain(inputs):
        plain = {option: _plain(value) for option, value in options.items()}
        return getattr(function, method)(*_plain(inputs), **plain)
    if method != "__call__" or options:
        raise _refusal(name)

    if name in SYMBOLS:
        return Handle(inputs[0])._operate(SYMBOLS[name], Handle(inputs[1]))
    if name in OPERATIONS:
        return call(OPERATIONS[name], False, inputs, {})
    raise _refusal(name)


def function(own: Any, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name = own.__name__
    if name in HARMLESS or not _is_uncertain([inputs, list(options.values())]):
        plain = {option: _plain(value) for option, value in options.items()}
        # A value may remain in a container of another type, and must not lead back here.
        return getattr(own, "__wrapped__", own)(*_plain(inputs), **plain)
    if name in OPERATIONS and len(inputs) == 1 and not options:
        return call(OPERATIONS[name], False, inputs, {})
    raise _refusal(name)
