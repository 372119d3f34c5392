"""The checks of `PlainChecker`, compiled.

Compiled code only ever confirms a proof. Whatever it cannot confirm goes to the plain checker,
which decides, and which words the error.
"""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from fdhcg.certificates.tree import longest_number
from fdhcg.checker.fast import encoding
from fdhcg.checker.fast.memory import DEPTH, NODE, STATE
from fdhcg.checker.plain.checks import Cover, PlainChecker
from fdhcg.compiled.loader import CompiledError, load
from fdhcg.compiled.program import Array, Program

_FLOAT, _INTEGER = np.dtype(np.float64), np.dtype(np.int64)
_NO_UNITS = encoding.encode_units(())

CHECKER = Program(
    "checker",
    "fdhcg.checker.fast.replay",
    (
        *(Array(STATE), Array(NODE), Array(_FLOAT, 2)),
        *(Array(_FLOAT, 2), Array(_FLOAT), Array(_INTEGER, 3)),
        *(Array(_INTEGER), Array(_INTEGER), int),
        *(bytes, bytes, int, int, int),
    ),
)


class _Memory(threading.local):
    """One thread's working arrays. Most of their pages are never touched, and so cost nothing."""

    def __init__(self) -> None:
        self.states = np.zeros(1, STATE)
        self.nodes = np.zeros(DEPTH, NODE)
        self.lines = np.empty((0, 0))


_memory = _Memory()


class FastChecker(PlainChecker):
    """A checker that tries compiled code first. Threads may share it.

    `on_compile` is called if the code has to be compiled.
    """

    def __init__(self, on_compile: Callable[[], None] = lambda: None) -> None:
        self._entry = load(CHECKER, on_compile)

    @property
    def compiled(self) -> bool:
        """Whether the compiled code was loaded. If not, the plain checker does all the work."""
        return self._entry is not None

    def no_portfolio(self, cover: Cover, caps: Sequence[int], tree: bytes) -> int:
        if tree and (text := _encode(cover, caps)):
            text += encoding.encode_number(cover.most_copies or max(caps[: cover.inputs]))
            longest = longest_number(len(caps), max(map(abs, caps)).bit_length())
            for exactly in (False, True):
                leaves = self._run(cover, len(caps), text, tree, longest, exactly)
                if leaves is not None:
                    return leaves
        return super().no_portfolio(cover, caps, tree)

    def no_single_unit(self, cover: Cover, caps: Sequence[int]) -> None:
        text = _encode(cover, caps)
        if text is None or self._run(cover, len(caps), text) is None:
            super().no_single_unit(cover, caps)

    def no_profit(self, cover: Cover, duals: Sequence[int], u0: int) -> None:
        """Check the duals by making the reduced cost a row, in which no unit may reach -1."""
        if cover.base and len(duals) == len(cover.rows):
            reduced_cost = [0] * len(cover.base[0])
            for row, variable, factor in encoding.list_terms(cover.rows):
                reduced_cost[variable] += duals[row] * factor
            reduced_cost[-1] += u0
            text = encoding.encode_digits(1, 0, 0) + encoding.encode_row(reduced_cost)
            if self._run(cover, 1, text + encoding.encode_number(-1)) is not None:
                return
        super().no_profit(cover, duals, u0)

    def _run(
        self,
        cover: Cover,
        rows: int,
        text: bytes,
        tree: bytes = b"",
        longest: int = 0,
        exactly: bool = False,
    ) -> int | None:
        """Run the compiled check. Return the number of leaves, or None if it confirms nothing."""
        amounts = encoding.shared_base(cover.base)
        if amounts is None or self._entry is None:
            return None
        kept = encoding.shared_units(cover.kept)
        revived = encoding.encode_units(cover.revived) if cover.revived else _NO_UNITS
        without = -1 if cover.without is None else cover.without
        memory, units = _memory, len(kept) + len(revived)
        height, width = memory.lines.shape
        if height < 2 * rows or width < units:
            memory.lines = np.empty((max(height, 2 * rows), max(width, units + units // 4 | 8)))
        try:
            return self._entry(
                *(memory.states, memory.nodes, memory.lines, *amounts, kept, revived, without),
                *(text, tree, len(cover.names), longest, exactly),
            )
        except CompiledError:
            return None


def _encode(cover: Cover, caps: Sequence[int]) -> bytes | None:
    """Encode the rows and caps as question.py reads them. Return None if they are ill formed."""
    rows, outputs_end = cover.rows, cover.outputs_end
    if not 0 < cover.inputs <= outputs_end <= len(rows) == len(caps):
        return None
    return b"".join(
        (
            encoding.encode_digits(len(rows), cover.inputs, outputs_end),
            encoding.encode_rows(rows[:outputs_end]),
            *map(encoding.encode_row, rows[outputs_end:]),
            *map(encoding.encode_number, caps),
        )
    )
