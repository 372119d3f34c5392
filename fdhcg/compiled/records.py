"""Records for compiled code, declared as classes so that mypy sees their fields."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[Any]  # of any width
Bytes: TypeAlias = NDArray[np.uint8]


def stored_as(kind: "str | np.dtype[Any]", *shape: int) -> Any:
    """Declare the NumPy type and shape of a field that is not one 64-bit int or float."""
    return (kind, shape) if shape else (kind,)


def dtype_of(record: type) -> "np.dtype[Any]":
    """Return the NumPy record type that has the fields of a class.

    Compiled code is handed records of this type. The class itself is never instantiated.
    """
    fields = record.__annotations__.items()
    plain = {int: ("i8",), float: ("f8",)}
    return np.dtype([(n, *vars(record).get(n, plain.get(kind))) for n, kind in fields], align=True)
