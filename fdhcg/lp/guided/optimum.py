"""An LP by way of floats: guess the basis, confirm it in integers, and repair it if need be."""

from collections.abc import Callable

from fdhcg.lp.guided.float_table import FloatTable, Guess
from fdhcg.lp.guided.square_system import solve_square
from fdhcg.lp.restricted_master import RestrictedMaster
from fdhcg.lp.revised_simplex import Optimum, Start, pivot_to_optimum
from fdhcg.model.problem import dot


def guided_optimum(
    table: FloatTable, master: RestrictedMaster, interrupt: Callable[[], None]
) -> Optimum:
    """Solve a master without upper bounds exactly. `table` holds its columns in floats.

    If the guessed basis is wrong, exact pivots go on from it.
    """
    guess = table.guess(master.rhs, master.direction)
    if guess is None:
        return pivot_to_optimum(master, interrupt, table.shortlist)
    if optimum := _confirm(table, master, guess, interrupt):
        return optimum
    t = [len(master.columns) + guess.negative] if guess.feasible else []
    start = Start(guess.columns + t, guess.tight_rows)
    return pivot_to_optimum(master, interrupt, table.shortlist, start)


def _confirm(
    table: FloatTable, master: RestrictedMaster, guess: Guess, interrupt: Callable[[], None]
) -> Optimum | None:
    """The guessed basis in integers, if it is optimal or proves that nothing is feasible."""
    limits, direction = master.rhs, master.direction
    if not guess.feasible:  # the shortfall stands in t's place
        direction = tuple(
            0 if w else max(-limit, 0) for limit, w in zip(limits, direction, strict=True)
        )
    basic = [master.columns[at] for at in guess.columns]
    rows = list(zip(*basic, [-component for component in direction], limits, strict=True))
    if len(guess.tight_rows) != len(basic) + 1:
        return None
    solution = solve_square([rows[row] for row in guess.tight_rows], interrupt)
    if solution is None or max(solution.last_line) > 0:
        return None
    duals = [0] * len(limits)
    for row, entry in zip(guess.tight_rows, solution.last_line, strict=True):
        duals[row] = -entry
    if any(dot(duals, master.columns[at]) < 0 for at in table.suspects(guess, duals)):
        return None
    *amounts, t = solution.values
    if not guess.feasible:
        return Optimum(duals, None, 1) if t > 0 and not dot(duals, master.direction) else None
    point = [*solution.values, -solution.divisor]
    loose = (line for row, line in enumerate(rows) if row not in guess.tight_rows)
    if min(amounts, default=0) < 0 or any(dot(line, point) > 0 for line in loose):
        return None
    return Optimum(duals, dict(zip(guess.columns, amounts, strict=True)), solution.divisor)
