"""What became of one case, and of all cases together."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fdhcg.model.answer import Status


class CaseResult(NamedTuple):
    """What became of one case.

    `found` has an entry for each analysis. `status` and `nodes` are those of the lead's first
    stage, and `limited` says whether a limit stopped any search at all.
    """

    found: tuple[Any, ...]
    status: Status
    nodes: int
    limited: bool


class Results(NamedTuple):
    """The same for all cases, in their order. `found` has a column for each analysis."""

    found: Sequence[Sequence[Any]]
    statuses: Sequence[Status]
    nodes: int
    limited: Sequence[bool]

    @classmethod
    def of(cls, results: Sequence[CaseResult]) -> "Results":
        found, statuses, nodes, limited = zip(*results, strict=True)
        return cls(list(zip(*found, strict=True)), statuses, sum(nodes), limited)
