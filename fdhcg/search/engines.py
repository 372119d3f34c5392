"""Chooses the engine that searches: the compiled kernel, or branch-and-price in plain Python."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from fdhcg.compiled import fallback
from fdhcg.model.request import Method, Solver
from fdhcg.search.engine_interface import Outcome, Task
from fdhcg.search.master_batches import Steps

if TYPE_CHECKING:
    from fdhcg.search.kernel.engine import NativeEngine
    from fdhcg.search.reference.branch_and_price import BranchAndPrice

# `python` stands in for `native` where the kernel cannot be had. Its masters are in fractions.
SolverInUse = Solver | Literal["python"]


def resolve_solver(solver: Solver, method: Method) -> SolverInUse:
    """Return the solver that will run, given the options --solver and --method.

    The kernel makes no cuts, so a method with cuts goes to CBC. If CBC is missing too, the result
    is "auto", under which the masters are solved in fractions.
    """
    if solver == "cbc":
        return solver
    if method == "branch":
        return "python" if "kernel" in fallback.causes else "native"
    from fdhcg.lp import cbc

    return "cbc" if cbc.available() else "auto"


class Engines:
    """An engine that hands each task to the solver in use, which it loads on first need.

    `on_compile` is called if the kernel has to be compiled. Setting `stop` ends the searches.
    """

    def __init__(
        self, solver: SolverInUse, method: Method, on_compile: Callable[[], None] = lambda: None
    ) -> None:
        self.solver, self.method = solver, method
        self.stop = threading.Event()
        self._on_compile = on_compile
        self._native: NativeEngine | None = None
        self._loading = threading.Lock()

    def __reduce__(self) -> tuple[type["Engines"], tuple[SolverInUse, Method]]:
        """Another process gets engines of its own."""
        return Engines, (self.solver, self.method)

    @cached_property
    def _cbc(self) -> "BranchAndPrice":
        from fdhcg.search.reference.branch_and_price import BranchAndPrice

        return BranchAndPrice(self.stop, self.method)

    @cached_property
    def _exact(self) -> "BranchAndPrice":
        """The search in fractions. It is imported late, since most runs never need it."""
        from fdhcg.search.reference.branch_and_price import BranchAndPrice

        return BranchAndPrice(self.stop, exact=True)

    def prepare(self) -> None:
        """Load the kernel if it is the solver in use. If that fails, fall back on plain Python."""
        with self._loading:
            if self.solver == "native" and self._native is None:
                from fdhcg.compiled.loader import load
                from fdhcg.search.kernel.engine import KERNEL, NativeEngine

                if entry := load(KERNEL, self._on_compile):
                    self._native = NativeEngine(self.stop, entry, lambda: self._exact)
                else:
                    self.solver = "python"

    def interrupt(self) -> None:
        """Ask every running search to stop. Another thread may call this."""
        self.stop.set()
        if self._native:
            self._native.interrupt()

    def search(self, task: Task) -> Steps[Outcome]:
        if self._native is None:
            self.prepare()
        if self._native:
            return self._native.search(task)
        if self.solver == "python":
            return self._exact.search(task)
        if self.solver == "cbc":
            self.require_cbc()
        return self._cbc.search(task)

    def require_cbc(self) -> None:
        """Raise an error if CBC cannot be found. This is for a user who asked for it by name."""
        from fdhcg.lp import cbc

        cbc.find_program(self.stop)
