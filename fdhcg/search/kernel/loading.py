"""The kernel as a compiled program: what it takes, and how to get it."""

from collections.abc import Callable

import numpy as np

from fdhcg.compiled.loader import load
from fdhcg.compiled.program import Array, Program
from fdhcg.search.kernel.workspace import JOB, NODE

_FLOAT, _BYTE = np.dtype(np.float64), np.dtype(np.uint8)

KERNEL = Program(
    "kernel",
    "fdhcg.search.kernel.passes",
    (Array(JOB), Array(NODE), Array(_FLOAT, 2), Array(_FLOAT, 2), int, Array(_BYTE), Array(_FLOAT)),
)


def load_kernel(on_compile: Callable[[], None]) -> Callable[..., int] | None:
    return load(KERNEL, on_compile)
