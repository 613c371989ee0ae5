"""Values among NumPy's arrays.

A crisp value is an array to NumPy. An uncertain one is that only if `np.asarray` says so, since
NumPy would take its tracks for so many numbers.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Handle, Numbers, call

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
    "==": np.equal,
    "!=": np.not_equal,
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
# The parts of NumPy that compute on whatever they can make an array of.
MIXING = tuple(
    f"numpy.{part}"
    for part in ["ma.", "lib.", "linalg", "polynomial"]
    + [f"{core}.{module}" for core in ["core", "_core"] for module in ["fromnumeric", "_methods"]]
)
DOUBLE = 8


def copied(array: NDArray[Any]) -> Numbers:
    """With NaN for what is masked."""
    copy = Numbers(array.size)
    view = np.asarray(copy).reshape(array.shape)
    view[...] = array
    if hasattr(array, "mask"):
        view[np.ma.getmaskarray(array)] = np.nan
    return copy


def interface(value: Handle) -> dict[str, Any]:
    """(items, tracks, coordinates), less the axes that do not apply. Grades are stepped over."""
    memory = value._memory()
    if memory is None:
        raise AttributeError("__array_interface__")

    # NumPy does not tell us of `np.sum([a, b])`: it only asks each item for its numbers.
    asker = sys._getframe(2).f_globals.get("__name__", "")
    if memory["tracks"] > 1 and asker.startswith(MIXING):
        raise TypeError(
            "NumPy would take the tracks of an uncertain value for so many numbers; "
            "use `fzs.sum`, `fzs.mean` and the like, or give it `.crisp`"
        )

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


def is_for_numpy(symbol: str, value: Handle, other: object) -> bool:
    """With an array a crisp value is one too, and so is a list that is compared with a number."""
    is_comparison = symbol[0] in "<>=!" and isinstance(other, (int, float))
    is_array = isinstance(other, np.ndarray) or (is_comparison and value._kind() == "crisp")
    return is_array and not _is_uncertain(value)


def operand(value: Handle, other: object) -> Handle:
    """To NumPy a row goes with a point's coordinates, where to us it is a list."""
    memory = value._memory()
    is_point = memory is not None and not memory["counts"] and memory["dimension"] > 1
    if is_point and isinstance(other, np.ndarray) and other.shape == (value._length(),):
        return Handle(tuple(other))
    return Handle(other)


def operate(symbol: str, left: object, right: object) -> Any:
    return UFUNCS[symbol](_plain(left), _plain(right))


def _refusal(name: str) -> TypeError:
    own = f"see `fzs.{name}`; " if hasattr(sys.modules["fzs"], name) else ""
    return TypeError(
        f"NumPy's `{name}` takes no uncertain value and no shape; {own}`.crisp` is the crisp "
        "value, `fzs.extend` gives the range of a function, and `np.asarray` the tracks"
    )


def ufunc(function: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name = function.__name__
    if not _is_uncertain(inputs):
        plain = {option: _plain(value) for option, value in options.items()}
        return getattr(function, method)(*_plain(inputs), **plain)
    if method != "__call__" or options:
        raise _refusal(name)

    if name in SYMBOLS:
        left, right = inputs
        if isinstance(left, Handle):
            return left._operate(SYMBOLS[name], operand(left, right))
        return operand(right, left)._operate(SYMBOLS[name], right)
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
