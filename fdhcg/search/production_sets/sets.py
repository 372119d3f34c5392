"""Production sets as programs, checked to be neither empty nor unbounded."""

import threading
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor

from fdhcg.model.errors import FdhcgError, StoppedError
from fdhcg.model.technology import ProductionSet
from fdhcg.search.production_sets.milp import MilpRelaxation
from fdhcg.search.production_sets.programs import Milp, MilpPoint, Terms, whole_row

# Without a bound, the search for a whole point need not end.
_NODES_IF_UNBOUNDED = 500
_FEW_VALUES = 100


@dataclass(frozen=True)
class PreparedSet:
    """A production set with its MILP. `most` is each variable's maximum over the relaxation."""

    source: ProductionSet
    program: Milp
    most: tuple[Fraction, ...]


def prepare(
    source: ProductionSet, inputs: int, outputs_end: int, stop: threading.Event
) -> PreparedSet:
    """Turn a set into a MILP. Its first `inputs` variables are inputs, and the outputs follow.

    Raises FdhcgError if the set is empty, is unbounded, or makes output from no input.
    """

    def interrupt() -> None:
        if stop.is_set():
            raise StoppedError

    program = _to_program(source)
    subject = f"--technology: the production set {source.name!r}"
    empty = FdhcgError(f"{subject} is empty: no unit meets all of its bounds and constraints.")
    relaxed, most = MilpRelaxation(program, interrupt), []
    for at, name in enumerate(source.variables):
        if relaxed.maximise({at: Fraction(1)}) == "optimal":
            most.append(relaxed.value)
            continue
        relaxed.maximise({})
        found = relaxed.branch_and_bound(Fraction(-1), 0, _NODES_IF_UNBOUNDED)
        if found.ceiling is None:
            raise empty
        raise FdhcgError(
            f"{subject} is {'unbounded' if found.points else 'either empty or unbounded'}: nothing "
            f"limits {name!r}. Give it a max or a constraint (max: 0 if the set has none of it)."
        )
    # A narrow variable is mostly a decision, on which the wide ones depend.
    narrowest = sorted(program.integers, key=lambda at: most[at] - program.lower[at])
    narrow = frozenset(at for at in narrowest if most[at] - program.lower[at] < _FEW_VALUES)
    program = replace(program, integers=tuple(narrowest), narrow=narrow)

    def find(within: Milp, objective: Terms, above: int) -> list[MilpPoint]:
        relaxation = MilpRelaxation(within, interrupt)
        relaxation.maximise(objective)
        return relaxation.branch_and_bound(Fraction(above), 0, None).points

    if not find(program, {}, -1):
        raise empty
    idle = program.capped(dict.fromkeys(range(inputs), Fraction(0)))
    if free := find(idle, dict.fromkeys(range(inputs, outputs_end), Fraction(1)), 0):
        values = zip(source.variables, free[0], strict=True)
        example = ", ".join(f"{name} = {x}" for name, x in values if x)
        raise FdhcgError(
            f"{subject} makes output from no input ({example}), so scores would mean nothing. "
            "Give an input a min above zero, or tie it to the outputs."
        )
    return PreparedSet(source, program, tuple(most))


def _to_program(source: ProductionSet) -> Milp:
    position = {name: at for at, name in enumerate(source.variables)}
    lower, upper = [], []
    for name in source.variables:
        low, high = source.bounds[name]
        whole = name in source.integers
        lower.append(Fraction(ceil(low)) if whole else low)
        upper.append(Fraction(floor(high)) if whole and high is not None else high)
    rows = tuple(
        whole_row({position[name]: a for name, a in each.coefficients.items()}, each.limit)
        for each in source.constraints
    )
    return Milp(tuple(lower), tuple(upper), tuple(map(position.__getitem__, source.integers)), rows)
