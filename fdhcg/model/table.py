"""A table of units, holding the decimals exactly as they were typed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from fdhcg.model.errors import FdhcgError, suggestion


@dataclass(frozen=True)
class Table:
    """Each row holds a unit's inputs, then its outputs."""

    names: tuple[str, ...]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    rows: tuple[tuple[Decimal, ...], ...]

    @property
    def measures(self) -> tuple[str, ...]:
        return self.inputs + self.outputs

    def find_units(self, names: Sequence[str], flag: str) -> list[int]:
        """Return the positions of the named units, in the table's order."""
        return _find(names, self.names, flag, "unit")

    def find_measures(self, names: Sequence[str], flag: str) -> list[int]:
        return _find(names, self.measures, flag, "input or output")

    def joined(self, other: "Table") -> "Table":
        return replace(self, names=self.names + other.names, rows=self.rows + other.rows)


def _find(wanted: Sequence[str], names: Sequence[str], flag: str, kind: str) -> list[int]:
    positions = {name: position for position, name in enumerate(names)}
    for name in wanted:
        if name not in positions:
            raise FdhcgError(f"{flag}: no {kind} is named {name!r}.{suggestion(name, names)}")
    return sorted({positions[name] for name in wanted})
