"""What an engine, which searches a tree of whole portfolios, takes and gives."""

import time
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple, Protocol

from fdhcg.model.problem import Pool, Portfolio, Problem, Vector
from fdhcg.search.master_batches import Steps

UNLIMITED = 1 << 60


class Goal(Enum):
    """When an engine may stop."""

    FIRST = auto()  # Stop at the first portfolio that beats the task's value.
    PROOF = auto()  # As FIRST, but if there is no such portfolio, record the tree as proof.
    BEST = auto()  # Keep improving until no better portfolio exists.


class Budget:
    """The nodes and the time that the searches of one problem may spend together.

    Engines add to `nodes` as they work. The `deadline` is on the clock of `time.monotonic`.
    """

    def __init__(
        self, node_limit: int = UNLIMITED, deadline: float | None = None, nodes: int = 0
    ) -> None:
        self.node_limit, self.deadline, self.nodes = node_limit, deadline, nodes

    def share(self, nodes: int) -> "Budget":
        """Return a budget for at most `nodes` more nodes. What it spends is not counted here."""
        return Budget(min(self.nodes + nodes, self.node_limit), self.deadline, self.nodes)

    @property
    def spent(self) -> bool:
        return self.nodes >= self.node_limit or self.late

    @property
    def late(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline


@dataclass(eq=False, repr=False)
class WarmStart:
    """The master's columns and the root's duals, handed from one search to the next."""

    columns: set[int] = field(default_factory=set)
    duals: Vector | None = None


class Task(NamedTuple):
    """A request to find, among pool.units[start:], a portfolio whose t is below `value`.

    With `certify`, an engine records its tree under Goal.BEST too, if it can.
    """

    pool: Pool
    problem: Problem
    value: Fraction
    goal: Goal
    budget: Budget
    start: int = 0
    warm_start: WarmStart | None = None
    certify: bool = False


class Outcome(NamedTuple):
    """What an engine found for a task.

    `portfolio` is the best one found that beats the task's value, and `value` is its t, if the
    engine has that at hand. `closed` means that nothing beats the portfolio or, if there is none,
    the task's value. `tree` is the proof of that, if one was recorded. `stopped` means that the
    search gave up, mostly at a limit.
    """

    portfolio: Portfolio | None = None
    closed: bool = False
    stopped: bool = False
    tree: bytes | None = None
    value: Fraction | None = None


class Engine(Protocol):
    """Anything that can carry out a task, such as the kernel or the reference search."""

    def search(self, task: Task) -> Steps[Outcome]: ...
