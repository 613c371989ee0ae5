"""Curves and surfaces over fuzzy, type-2 and intuitionistic data.

Every operation of the fzs language is a function here, and a method of its subject:

    >>> import fzs
    >>> bed = fzs.interpolate([(0, 0), (1, fzs.fuzzy(1, 2, 3)), (2, 0)], params="x")
    >>> bed.height(1)
    fuzzy(1, 2, 3)
"""

from typing import TYPE_CHECKING

from ._messages import Error as Error
from ._messages import Warning as Warning
from ._native import VERSION
from ._notebook import load_ipython_extension as load_ipython_extension
from ._operations import *  # noqa: F403
from ._session import Session as Session
from ._value import Value as Value
from ._value import near as near
from ._value import plus_minus as plus_minus

__version__ = VERSION

if not TYPE_CHECKING:
    import builtins

    from . import _operations

    # `from fzs import *` must not replace Python's own `range`, `len` and `max`.
    __all__ = ["Error", "Session", "Value", "near", "plus_minus"]
    __all__ += [name for name in _operations.__all__ if not hasattr(builtins, name)]
