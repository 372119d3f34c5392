"""The decorator that marks a function for Numba. Only code being compiled imports this."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime there is no reference counting, which would cost more than a node.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}


def step(function: Function) -> Function:
    """Compile a function that only other compiled code calls, with strict IEEE arithmetic."""
    return cast(Function, numba.njit(**OPTIONS)(function))
