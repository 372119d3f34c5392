"""Generated units, the boxes that group them, and the rows that count a group's copies."""

from dataclasses import dataclass
from functools import cached_property

from fdhcg.search.production_sets.programs import MilpPoint


@dataclass(frozen=True)
class Generated:
    """A unit that pricing has found: a point of the production set with this number."""

    production_set: int
    point: MilpPoint

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Fractions are slow to hash."""
        return hash((self.production_set, self.point))


MasterColumn = int | Generated  # an observed unit, or a generated one


@dataclass(frozen=True)
class Box:
    """The part of a set that is left by halving it, once for each (variable, low, high)."""

    production_set: int
    ranges: tuple[tuple[int, int | None, int | None], ...] = ()

    @cached_property
    def bounds(self) -> dict[tuple[int, int], int]:
        """The most that sign·variable can be, by variable and sign."""
        lows = {(at, -1): -low for at, low, _ in self.ranges if low is not None}
        return lows | {(at, 1): high for at, _, high in self.ranges if high is not None}

    def holds(self, member: "MasterColumn | Box") -> bool:
        """Return whether a unit lies in this box, or a box is this one or was halved from it."""
        if isinstance(member, int) or member.production_set != self.production_set:
            return False
        if isinstance(member, Box):
            return member.ranges[: len(self.ranges)] == self.ranges
        point = member.point
        return all(s * point[at].numerator <= limit for (at, s), limit in self.bounds.items())

    def halves(self, variable: int, threshold: int) -> tuple["Box", "Box"]:
        """Return the box in which the variable is below the threshold, and the box of the rest."""
        return (
            Box(self.production_set, (*self.ranges, (variable, None, threshold - 1))),
            Box(self.production_set, (*self.ranges, (variable, threshold, None))),
        )


@dataclass(frozen=True)
class Count:
    """The row sign·(copies from the group) <= sign·limit; sign is -1 for 'at least'."""

    group: int | Box
    sign: int
    limit: int

    @property
    def bars(self) -> bool:
        """Whether the row allows no copy at all from the group."""
        return self.sign > 0 and self.limit == 0

    def coefficient(self, member: MasterColumn | Box) -> int:
        """Return the row's entry for a unit, or for the points of a box."""
        group = self.group
        return self.sign * (group == member if isinstance(group, int) else group.holds(member))

    def forbids(self, member: MasterColumn | Box) -> bool:
        return self.bars and self.coefficient(member) > 0
