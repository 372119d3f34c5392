"""What a search is asked, and what it answers."""

import time
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from typing import Protocol

from fdhcg.model.problem import Pool, Portfolio, Problem, Vector
from fdhcg.search.steps import Steps

UNLIMITED = 1 << 60


class Goal(Enum):
    FIRST = auto()  # stop at the first portfolio that beats the value
    PROOF = auto()  # the same, and record the tree if there is none
    BEST = auto()  # keep improving


@dataclass
class Budget:
    """Shared by the searches of one problem."""

    node_limit: int = UNLIMITED
    deadline: float | None = None
    nodes: int = 0

    @property
    def spent(self) -> bool:
        return self.nodes >= self.node_limit or self.late

    @property
    def late(self) -> bool:
        return self.deadline is not None and time.monotonic() >= self.deadline


@dataclass
class Carried:
    """The master's columns and the root's prices, handed from one search to the next."""

    columns: set[int] = field(default_factory=set)
    prices: Vector | None = None


@dataclass(frozen=True)
class Task:
    """Look among pool.units[start:] for a portfolio whose t is below `value`."""

    pool: Pool
    problem: Problem
    value: Fraction
    goal: Goal
    budget: Budget
    start: int = 0
    carried: Carried | None = None


@dataclass(frozen=True)
class Outcome:
    """`closed`: nothing beats `portfolio`, or the task's value if there is no portfolio."""

    portfolio: Portfolio | None = None
    closed: bool = False
    stopped: bool = False
    tree: bytes | None = None


class Engine(Protocol):
    def search(self, task: Task) -> Steps[Outcome]: ...
