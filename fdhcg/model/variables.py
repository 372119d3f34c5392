"""What each input and output is to the model, and the rows that most questions are made of."""

from functools import cached_property

from fdhcg.model.errors import FdhcgError
from fdhcg.model.question import Row
from fdhcg.model.request import Model
from fdhcg.model.table import Table
from fdhcg.model.weights import extreme_rays

_MOST_RAYS_ON_FRH, _MOST_RAYS = 64, 512  # The kernel takes little more than 64 rows.


class Variables:
    """A study's variables, each known by its place among the inputs, bad outputs and outputs.

    `signs` says how each counts in a portfolio's usage: 1 where less is better, and else -1.
    `ratios` are those of --ratio, and `fixed` all that no measure moves, the ratios included.
    With --weights, `rays` has a row for each extreme set of allowed weights.
    """

    def __init__(self, table: Table, peer_table: Table, model: Model) -> None:
        """Raise FdhcgError if an option of the model does not fit the table's columns."""
        self._table, self._peer_table = table, peer_table
        self.signs = (1,) * table.capped + (-1,) * len(table.outputs)
        held = frozenset(table.find_variables(model.fixed, "--fixed"))
        self.ratios = frozenset(table.find_variables(model.ratio, "--ratio"))
        self.fixed = held | self.ratios
        self.rays = self._find_rays(model)

    @property
    def negative(self) -> list[int]:
        """The outputs that are negative for some unit, or if there is none, for some peer."""
        return self._table.negative or self._peer_table.negative

    @cached_property
    def clipped_end(self) -> int:
        """The place of the first output that adds up and is negative for some peer, if any.

        A search may clip an output before it, which means counting no more of it than is demanded.
        """
        return min(set(self._peer_table.negative) - self.ratios, default=len(self.signs))

    @cached_property
    def lack_of_volumes(self) -> str | None:
        """Why no portfolio of several units makes sense, if ratios leave too little to add up."""
        if not self.ratios:
            return None
        table = self._peer_table
        inputs = set(range(len(table.inputs))) - self.ratios
        if not inputs or self.ratios.issuperset(range(table.capped, len(self.signs))):
            return f"--ratio names every {'output' if inputs else 'input'}"
        rows = zip(table.names, table.rows, strict=True)
        free = next((name for name, row in rows if not any(row[at] for at in inputs)), None)
        return free and f"{free!r} has no input above zero but those of --ratio"

    @cached_property
    def plain_rows(self) -> tuple[Row, ...]:
        """A row for each variable. Code that is given this very tuple may take a faster path."""
        return tuple(Row(((at, 1),), at) for at in range(len(self.signs)))

    @cached_property
    def volume_rows(self) -> tuple[Row, ...]:
        """A row for each variable that adds up."""
        return tuple(row for at, row in enumerate(self.plain_rows) if at not in self.ratios)

    @property
    def count_row(self) -> Row:
        """The row of a portfolio's number of copies, which comes last in its usage."""
        return Row(((len(self.signs), 1),))

    @property
    def shared_rows(self) -> int:
        """How many rows every radial question has. Any further row is one question's own."""
        return len(self.rays or self.plain_rows) - len(self.ratios)

    def _find_rays(self, model: Model) -> tuple[Row, ...]:
        table, ranges = self._table, model.ranges
        for each in ranges:
            places = table.find_variables(each[:2], "--weights")
            if not self.ratios.isdisjoint(places):
                raise FdhcgError(f"--weights {each}: a column of --ratio has no weight.")
            if len(places) < 2 or not any(
                {*each[:2]} <= {*side} for side in (table.inputs, table.outputs)
            ):
                raise FdhcgError(f"--weights {each}: a range needs two inputs, or two outputs.")
        most = _MOST_RAYS_ON_FRH if model.hull.whole_copies else _MOST_RAYS
        rays = extreme_rays(ranges, table.variables, most) if ranges else ()
        return tuple(Row(tuple((at, w) for at, w in enumerate(ray) if w)) for ray in rays)
