"""A function and a method for each row of the table of built-ins."""

from __future__ import annotations

from collections.abc import Callable
from inspect import Parameter, Signature
from types import MethodType
from typing import TYPE_CHECKING, Any

from ._messages import drawing
from ._native import Handle, call, operations

if TYPE_CHECKING:
    from ._native import _Description

PASSING = {
    "Subject": (Parameter.POSITIONAL_ONLY, Parameter.empty),
    "Required": (Parameter.POSITIONAL_OR_KEYWORD, Parameter.empty),
    "Optional": (Parameter.POSITIONAL_OR_KEYWORD, None),
    "Rest": (Parameter.VAR_POSITIONAL, Parameter.empty),
    "Named": (Parameter.KEYWORD_ONLY, None),
    "AnyNames": (Parameter.VAR_KEYWORD, Parameter.empty),
}


def _function(operation: _Description) -> Callable[..., Any]:
    name, has_subject = operation["name"], operation["has_subject"]

    def function(*arguments: object, **options: object) -> Any:
        return call(name, has_subject, arguments, options)

    parameters = [
        Parameter(own, PASSING[passing][0], default=PASSING[passing][1])
        for own, passing in operation["parameters"]
    ]
    function.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    function.__name__ = function.__qualname__ = name
    function.__module__ = "fzs"
    function.__doc__ = operation["help"].replace("\nExample\n", "\nExample, as a script\n")
    return drawing(function) if name == "plot" else function


class _Method:
    """An operation on a value, unless that is a record with a field of the same name."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.name = function.__name__

    def __get__(self, value: Handle | None, owner: type) -> Any:
        if value is None:
            return self.function
        if value._kind() is None and value._has_field(self.name):
            return value._field(self.name)
        return MethodType(self.function, value)


class Methods:
    """The operations, as methods of their subjects."""

    __slots__ = ()


__all__ = []
for _operation in operations():
    _name = _operation["name"]
    __all__.append(_name)
    globals()[_name] = _function(_operation)
    if _operation["is_stage"]:
        setattr(Methods, _name, _Method(globals()[_name]))
