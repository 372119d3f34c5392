"""How compiled code gives up: by any exception, an index out of bounds included."""

from typing import cast

import numba

from fdhcg.compiled.jit import OPTIONS, Function


def checked(function: Function) -> Function:
    """Compile with a test on every index, so that no bytes can lead outside an array."""
    return cast(Function, numba.njit(boundscheck=True, **OPTIONS)(function))


@checked
def require(condition: bool) -> None:
    """Give up on the proof unless the condition holds. The plain checker then decides."""
    if not condition:
        raise ValueError
