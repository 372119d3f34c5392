"""A pool that is cut from the grid: cheap to make, since many questions need one of their own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fdhcg.model.problem import FLOAT_SAFE, Pool, Vector
from fdhcg.search.grid import Grid, Rows

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Arrays:
    """The grid with a line for each variable, and a last line of ones."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    @cached_property
    def exact(self) -> "NDArray[Any]":
        import numpy as np

        reference = self.grid.reference
        return np.array([*zip(*reference, strict=True), (1,) * len(reference)], object)

    @cached_property
    def floats(self) -> "NDArray[np.float64] | None":
        try:
            return self.exact.astype(float)
        except OverflowError:
            return None

    def within(self, units: Sequence[int], caps: Mapping[int, int]) -> list[int]:
        """The units that are at most these amounts, and perhaps some that floats cannot tell."""
        import numpy as np

        places = np.fromiter(units, np.intp, len(units))
        for at, cap in caps.items():
            if self.floats is not None and abs(cap) < FLOAT_SAFE:
                places = places[self.floats[at, places] <= float(cap)]
        fitting: list[int] = places.tolist()
        return fitting

    def pool(self, rows: Rows, units: Sequence[int], most_copies: int | None = None) -> Pool:
        plain = rows.factors == self.grid.plain.factors
        columns = self.grid.reference if plain else _Columns(self.grid, rows)
        return _DerivedPool(columns, units, rows.inputs, rows.outputs_end, most_copies, self, rows)


class _Columns(Mapping[int, Vector]):
    """Any unit's column, worked out when it is first needed."""

    def __init__(self, grid: Grid, rows: Rows) -> None:
        self._reference, self._factors = grid.reference, rows.factors
        self._known: dict[int, Vector] = {}

    def __getitem__(self, unit: int) -> Vector:
        if (column := self._known.get(unit)) is None:
            usage = (*self._reference[unit], 1)
            column = tuple(sum(k * usage[at] for at, k in row) for row in self._factors)
            self._known[unit] = column
        return column

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __len__(self) -> int:
        return len(self._reference)


@dataclass(frozen=True, eq=False, repr=False)
class _DerivedPool(Pool):
    arrays: Any = None
    rows: Any = None

    @cached_property
    def floats(self) -> "NDArray[np.float64] | None":
        """A sum is taken in integers and rounded once, as the kernel's error bound assumes."""
        import numpy as np

        arrays, places = self.arrays, np.fromiter(self.units, np.intp, len(self.units))
        table = np.zeros((len(self.rows.factors) + 1, len(places)))
        table[-1] = places
        try:
            for line, factors in zip(table, self.rows.factors, strict=False):
                if len(factors) == 1 and arrays.floats is not None:
                    line[:] = arrays.floats[factors[0][0], places]
                elif factors:
                    line[:] = sum(arrays.exact[at, places] * k for at, k in factors)
        except OverflowError:
            return None
        return table if len(places) and np.abs(table).max() < float(FLOAT_SAFE) else None
