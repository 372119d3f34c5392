"""Pools that are cut from the grid's arrays, so that each question can afford one of its own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fdhcg.lp.interruption import Interrupt, uninterrupted
from fdhcg.model.problem import FLOAT_SAFE, Factors, Pool, Vector
from fdhcg.search.grid import Grid, Rows

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Arrays:
    """The grid as NumPy arrays, with a line for each variable and a last line of ones.

    `exact` holds Python integers. `floats` is None if an entry is too large for a float.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    @cached_property
    def exact(self) -> "NDArray[Any]":
        import numpy as np

        reference = self.grid.reference
        return np.array([*zip(*reference, strict=True), (1,) * len(reference)], object)

    @cached_property
    def floats(self) -> "NDArray[np.float64] | None":
        import numpy as np

        reference = self.grid.reference
        try:
            return np.vstack([np.array(reference, float).T, np.ones(len(reference))])
        except OverflowError:
            return None

    def pool(self, rows: Rows, units: Sequence[int], most_copies: int | None = None) -> "GridPool":
        """Return the pool of `units` with these rows. Its columns are worked out on demand."""
        plain = rows is self.grid.plain or rows.factors == self.grid.plain.factors
        columns = self.grid.reference if plain else _Columns(self.grid, rows)
        return GridPool(
            columns, units, rows.inputs, rows.outputs_end, most_copies, arrays=self, rows=rows
        )


class _Columns(Mapping[int, Vector]):
    """Any unit's column, worked out when it is first needed."""

    def __init__(self, grid: Grid, rows: Rows) -> None:
        self._reference, self._factors = grid.reference, rows.factors
        self._known: dict[int, Vector] = {}

    def __getitem__(self, unit: int) -> Vector:
        if (column := self._known.get(unit)) is None:
            usage, entries = (*self._reference[unit], 1), []
            for row in self._factors:
                entry = 0
                for at, k in row:
                    entry += k * usage[at]
                entries.append(entry)
            column = self._known[unit] = tuple(entries)
        return column

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __len__(self) -> int:
        return len(self._reference)


@dataclass(frozen=True, eq=False, repr=False)
class GridPool(Pool):
    """A pool that knows its grid and its rows, so that other pools are quickly cut from it."""

    arrays: Arrays = field(kw_only=True)
    rows: Rows = field(kw_only=True)

    @cached_property
    def variables(self) -> "NDArray[np.float64] | None":
        """The grid's floats for these units, and a last line of unit numbers."""
        import numpy as np

        if self.arrays.floats is None:
            return None
        places = np.fromiter(self.units, np.intp, len(self.units))
        return np.vstack([self.arrays.floats.take(places, axis=1), places])

    def with_rows(self, rows: Rows) -> "GridPool":
        """Return a pool of the same units with other rows."""
        return self._cut(rows, self.units, self.variables)

    def without(self, unit: int) -> "GridPool":
        """Return the pool less one unit, which need not be in it."""
        units, floats = list(self.units), self.floats
        if floats is None or len(units) == 1:
            others = [other for other in units if other != unit]
            return self.arrays.pool(self.rows, others, self.most_copies)
        import numpy as np

        places = (floats[-1] == unit).nonzero()[0]
        if not len(places):
            return self
        del units[place := int(places[0])]
        pool = self.arrays.pool(self.rows, units, self.most_copies)
        vars(pool)["floats"] = np.concatenate([floats[:, :place], floats[:, place + 1 :]], axis=1)
        return pool

    def within(self, rows: Rows, caps: Mapping[int, int]) -> "GridPool":
        """Return a pool with these `rows`, less the units that floats show to exceed a cap.

        `caps` maps a variable to the most that a unit may have of it, in steps. A unit that exceeds
        a cap very slightly may stay. `admitting` is the exact form of this.
        """
        safe = {at: float(cap) for at, cap in caps.items() if abs(cap) < FLOAT_SAFE}
        if (variables := self.variables) is None or not safe:
            return self.with_rows(rows)
        import numpy as np

        fits = (variables[list(safe)] <= np.array([*safe.values()])[:, None]).all(axis=0)
        variables = variables.compress(fits, axis=1)
        return self._cut(rows, variables[-1].astype(np.intp).tolist(), variables)

    def admitting(self, caps: Mapping[int, int]) -> "GridPool":
        """Return the pool of exactly those units that exceed none of `caps`, as in `within`."""
        pool, reference = self.within(self.rows, caps), self.arrays.grid.reference
        doubtful = pool.units
        if (variables := pool.variables) is not None and max(map(abs, caps.values())) < FLOAT_SAFE:
            ties: Any = sum(variables[at] == float(cap) for at, cap in caps.items())
            doubtful = [pool.units[place] for place in ties.nonzero()[0].tolist()]
        if over := {j for j in doubtful if any(reference[j][at] > cap for at, cap in caps.items())}:
            units = [unit for unit in pool.units if unit not in over]
            return self.arrays.pool(self.rows, units, self.most_copies)
        return pool

    def _cut(self, rows: Rows, units: Sequence[int], variables: Any) -> "GridPool":
        pool = self.arrays.pool(rows, units, self.most_copies)
        vars(pool)["variables"] = variables
        return pool

    def lines(self) -> "tuple[NDArray[np.float64], dict[int, Factors]]":
        """Return an unfinished copy of `floats`, and the factors of the rows left to fill in.

        Only the input and output rows that are a single variable are right already. The others are
        keyed by their place in the table.
        """
        assert self.variables is not None
        factors = self.rows.factors
        table = self.variables[[*(row[0][0] if row else 0 for row in factors), -1]]
        plain = [len(row) == 1 and row[0][1] == 1 for row in factors[: self.outputs_end]]
        return table, {at: row for at, row in enumerate(factors) if not any(plain[at : at + 1])}

    @cached_property
    def floats(self) -> "NDArray[np.float64] | None":
        return self._floats(uninterrupted)

    def prepare_floats(self, interrupt: Interrupt) -> None:
        if "floats" not in vars(self):
            vars(self)["floats"] = self._floats(interrupt)

    def _floats(self, interrupt: Interrupt) -> "NDArray[np.float64] | None":
        """Build `floats`. A row that is a sum is added in integers, and so rounded only once."""
        if self.variables is None or not self.units:
            return None
        table, sums = self.lines()
        try:
            for number, (place, factors) in enumerate(sums.items()):
                if number:  # One sum is always waited for, since even a weak bound needs it.
                    interrupt()
                table[place] = sum(self.arrays.exact[at, self.units] * k for at, k in factors)
        except OverflowError:
            return None
        return table if abs(table).max() < float(FLOAT_SAFE) else None
