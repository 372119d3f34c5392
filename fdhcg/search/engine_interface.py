"""What a search is asked, and what it answers."""

import time
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple, Protocol

from fdhcg.model.problem import Pool, Portfolio, Problem, Vector
from fdhcg.search.master_batches import Steps

UNLIMITED = 1 << 60


class Goal(Enum):
    FIRST = auto()  # stop at the first portfolio that beats the value
    PROOF = auto()  # the same, and record the tree if there is none
    BEST = auto()  # keep improving


class Budget:
    """Shared by the searches of one problem."""

    def __init__(
        self, node_limit: int = UNLIMITED, deadline: float | None = None, nodes: int = 0
    ) -> None:
        self.node_limit, self.deadline, self.nodes = node_limit, deadline, nodes

    def share(self, nodes: int) -> "Budget":
        """At most so many more nodes. Its count is not added to this one's."""
        return Budget(min(self.nodes + nodes, self.node_limit), self.deadline, self.nodes)

    @property
    def spent(self) -> bool:
        return self.nodes >= self.node_limit or self.late

    @property
    def late(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline


@dataclass
class WarmStart:
    """The master's columns and the root's duals, handed from one search to the next."""

    columns: set[int] = field(default_factory=set)
    duals: Vector | None = None


class Task(NamedTuple):
    """Look among pool.units[start:] for a portfolio whose t is below `value`."""

    pool: Pool
    problem: Problem
    value: Fraction
    goal: Goal
    budget: Budget
    start: int = 0
    warm_start: WarmStart | None = None
    certify: bool = False  # with Goal.BEST: record the tree too, if the engine can


class Outcome(NamedTuple):
    """`closed`: nothing beats `portfolio`, or the task's value if there is no portfolio."""

    portfolio: Portfolio | None = None
    closed: bool = False
    stopped: bool = False
    tree: bytes | None = None
    value: Fraction | None = None  # of the portfolio, if the engine has it at hand


class Engine(Protocol):
    def search(self, task: Task) -> Steps[Outcome]: ...
