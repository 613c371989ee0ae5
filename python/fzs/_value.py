"""The class of every result that is no crisp number, date, text or truth."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import Any

from . import _arrays, _display, _exports
from ._messages import Error
from ._native import Handle
from ._operations import Methods

# A longer list shows only its ends, unless it is printed.
MOST_SHOWN = 20


def _binary(symbol: str, *, is_reflected: bool = False) -> Callable[[Value, object], Any]:
    def apply(self: Value, other: object) -> Any:
        if _arrays.is_for_numpy(symbol, self, other):
            return _arrays.operate(symbol, *((other, self) if is_reflected else (self, other)))
        try:
            operand = _arrays.operand(self, other)
        except TypeError:
            return NotImplemented
        return operand._operate(symbol, self) if is_reflected else self._operate(symbol, operand)

    return apply


class Value(Handle, Methods):
    """A fuzzy number, a point, a list, a record, a region, a curve or a surface.

    It never changes. Its fields are attributes, and operations are its methods. `Value(data)`
    makes one of anything that an operation takes.
    """

    __slots__ = ()
    __module__ = "fzs"

    __add__, __radd__ = _binary("+"), _binary("+", is_reflected=True)
    __sub__, __rsub__ = _binary("-"), _binary("-", is_reflected=True)
    __mul__, __rmul__ = _binary("*"), _binary("*", is_reflected=True)
    __truediv__, __rtruediv__ = _binary("/"), _binary("/", is_reflected=True)
    __mod__, __rmod__ = _binary("%"), _binary("%", is_reflected=True)
    __pow__, __rpow__ = _binary("^"), _binary("^", is_reflected=True)
    __lt__, __le__ = _binary("<"), _binary("<=")
    __gt__, __ge__ = _binary(">"), _binary(">=")

    def __ne__(self, other: object) -> Any:
        equal = self == other
        return not equal if isinstance(equal, bool) else ~equal

    def __eq__(self, other: object) -> Any:
        if _arrays.is_for_numpy("==", self, other):
            return _arrays.operate("==", self, other)
        try:
            return self._operate("==", Handle(other))
        except (TypeError, Error):
            return NotImplemented

    def __neg__(self) -> Any:
        return self._operate("*", Handle(-1))

    def __pos__(self) -> Value:
        return self

    def __abs__(self) -> Any:
        return self.abs()

    def __round__(self, digits: int | None = None) -> Any:
        return self.round(digits)

    def __float__(self) -> float:
        raise TypeError(
            f"{self._describe()} is no crisp number; `.crisp` and `.defuzz()` give one, "
            "and `fzs.extend` applies a function of crisp numbers"
        )

    def __bool__(self) -> bool:
        return self._length() != 0

    def __len__(self) -> int:
        length = self._length()
        if length is None:
            raise TypeError(f"{self._describe()} has no items")
        return length

    def __iter__(self) -> Iterator[Any]:
        return map(self._index, range(len(self)))

    def __contains__(self, item: object) -> bool:
        return bool(Handle(item)._operate("in", self))

    def __getitem__(self, key: float | str | slice | tuple[Any, ...]) -> Any:
        if isinstance(key, str):
            if not self._has_field(key):
                raise KeyError(key)
            return self._field(key)
        if isinstance(key, slice):
            return self._sliced(range(len(self))[key])
        if isinstance(key, tuple):
            raise TypeError("a value takes one index; `.x` and `np.asarray` give its columns")

        whole: Any = int(key) if isinstance(key, float) and key % 1 == 0 else key
        index = operator.index(whole)
        if not -len(self) <= index < len(self):
            raise IndexError(f"index {index} is out of range for {self._describe()}")
        return self._index(index)

    def _sliced(self, indexes: range) -> Any:
        if indexes.step == 1:
            return self._slice(indexes.start, indexes.stop)
        return Value([self._index(index) for index in indexes])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") and not self._has_field(name):
            raise AttributeError(name)
        try:
            return self._field(name)
        except Error as error:
            if self._has_field(name):
                raise
            raise AttributeError(str(error)) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._field_names()]

    def __str__(self) -> str:
        return self._text(None)

    def __repr__(self) -> str:
        return self._text(MOST_SHOWN)

    def __format__(self, specification: str) -> str:
        return _display.formatted(self, specification) if specification else str(self)

    def __reduce__(self) -> tuple[Callable[[str], Any], tuple[str]]:
        return from_json, (self._json(),)

    def __copy__(self) -> Value:
        return self

    def __deepcopy__(self, memo: object) -> Value:
        return self

    @property
    def __array_interface__(self) -> dict[str, Any]:
        return _arrays.interface(self)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return _arrays.ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        return _arrays.function(function, inputs, options)

    def _repr_svg_(self) -> str | None:
        return _display.svg(self)

    def _repr_html_(self) -> str | None:
        return _display.table(self)

    def to_dict(self) -> dict[str, Any]:
        """The fields of a record."""
        return _exports.to_dict(self)

    def to_pandas(self) -> Any:
        """Records, numbers or points as a data frame, with the columns that `save` writes."""
        return _exports.to_pandas(self)

    def to_scipy(self) -> Any:
        """A crisp spline without weights, as SciPy's `BSpline`, or `NdBSpline` for a surface."""
        return _exports.to_scipy(self)


def from_json(text: str) -> Any:
    """Pickles name this function, so it stays where it is."""
    return Handle._from_json(text)


def plus_minus(value: object, spread: object) -> Any:
    """`value +/- spread`: a number or a point with limits, or a list of them."""
    return Handle(value)._operate("+/-", Handle(spread))


def near(one: object, other: object) -> bool:
    """`one ~= other`: whether they are equal within 1e-9."""
    return bool(Handle(one)._operate("~=", Handle(other)))
